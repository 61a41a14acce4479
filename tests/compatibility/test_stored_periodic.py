"""A file of format 1 from `periodic`, with basins. Never write it again."""

from pathlib import Path

import hullwave as hw


def test_periodic_motions_of_format_1_open_and_are_drawn():
    result = hw.open_result(Path(__file__).with_name("files") / "periodic_v1.nc")
    assert result["bifurcation_kind"].values.tolist() == ["period_doubling", "fold", "fold", "fold"]
    assert result["value"].long_name == "sea.amplitude" and result["basin"].dims == ("heel", "roll_rate")
    assert len(hw.plot(result).axes) == 2

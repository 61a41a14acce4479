"""What the linear analyses refuse, and what they warn of."""

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from reference.ships import bundled

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
SEA = {"model": "jonswap", "hs": 3, "tp": 12, "heading": 90}
LOLLING = bundled(
    "c11",
    loading={"gm": -0.3, "allow_negative_gm": True},
    sea=SEA,
    forces={"d": {"model": "roll_damping", "b1": 1e9}},
)


@pytest.mark.parametrize(
    "analysis", [hw.seakeeping, lambda c: hw.rao(c, [1]), lambda c: hw.resistance(c, [1])]
)
def test_a_ship_that_lolls_is_warned_of_unless_its_roll_is_locked(analysis):
    assert "unstable upright" in analysis(LOLLING).attrs["warnings"]
    assert (
        "unstable upright"
        not in analysis(LOLLING.updated({"run.free": ["heave", "pitch"]})).attrs["warnings"]
    )


@pytest.mark.parametrize(
    ("gm", "added", "lolls"), [(0.5, -0.6, True), (0.5, -0.4, False), (-0.3, 0.4, False)]
)
def test_a_force_may_take_the_stability_away_or_give_it(gm, added, lolls):
    weight = hw.setup_of(bundled("c11")).ship.mass * hw.GRAVITY
    spring = {"forces.spring": lambda state: hw.Wrench(roll=-added * weight * state.roll), "loading.gm": gm}
    assert ("unstable upright" in hw.rao(LOLLING.updated(spring), [1]).attrs["warnings"]) is lolls


@pytest.mark.parametrize(
    "arguments",
    [
        "rao --lengths 0.2:9:0.001 --headings 0:360:0.1",
        "rao --speeds 0:10:0.01",
        "seakeeping --headings 0:360:0.1 --speeds 0:10:1",
        "resistance --froudes 0:0.3:0.001",
    ],
)
def test_lists_that_are_too_long_are_refused(tmp_path, arguments):
    (case := tmp_path / "case.toml").write_text('hull.builtin = "c11"')
    command, *options = arguments.split()
    outcome = run_command(command, case, *options, "-o", tmp_path / "out.nc")
    assert outcome.code == 2 and "past the limit" in outcome.err


def test_a_long_duration_only_raises_the_most_probable_maximum():
    case = bundled("c11", sea=SEA)
    hour, years = (
        hw.seakeeping(case.updated({"run.duration": time})).sel(motion="heave") for time in (3600, 1e8)
    )
    assert years["std"] == hour["std"] and years.attrs["duration"] == 1e8
    expected = hour["std"] * np.sqrt(2 * np.log(1e8 / hour["zero_crossing_period"]))
    assert years["most_probable_max"].item() == pytest.approx(expected.item())
    assert hw.rao(case.updated({"run.duration": 1e8}), [1])["amplitude"].size == 6

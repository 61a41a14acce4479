import numpy as np
import pytest

import hullwave as hw
from reference.ships import regular

# The file's declaration, its draught, and a GM
WITH_TOPSIDES = {
    "dtc_openfoam.stl.gz": ({"scale": 59.407, "lpp": 355}, 14.5, 2.0),
    "kcs_shipbuilder.stl": ({"up": "-z"}, 10.8, 1.5),
    "ropax1_shipbuilder.stl": ({"up": "-z"}, 7.1, 2.0),
    "dtmb5415_navaltoolbox.stl": ({"baseline": 0}, 6.15, 1.9),
    "wigley_openfoam.stl.gz": ({"scale": 100}, 6.25, 0.8),
    "capytaine_boat_200.mar": ({}, 4.72, 1.5),
}
WITHOUT = {
    "s175_shipx.mgf": ({"bow": "-x"}, 9.5, 1.5),
    "mss_tanker.gdf": ({}, 10, 8.0),
    "bemrosetta_Ship.hst": ({}, 11.5, 4.0),
    "pdstrip_geomet.out": ({}, 0.964, 0.6),
}
pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


def in_oblique_waves(data, name):
    declared, draught, gm = (WITH_TOPSIDES | WITHOUT)[name]
    return hw.Case(
        hull={"file": data / "hulls" / name, **declared},
        loading={"draught": draught, "gm": gm},
        sea=regular(draught / 20, 20 * draught, 135),
        run={"duration": 600, "froude": 0.2},
        forces={"damping": {"model": "roll_damping", "ratio": 0.08}},
    )


def assert_stays_near_stage_one(result):
    assert result.attrs["status"] == "completed"
    late = result.sel(time=slice(400, None))
    for name in "heave", "pitch":
        assert late[name].std() == pytest.approx(late[f"{name}_linear"].std().item(), rel=0.1)
    assert np.abs(late["yaw"]).max() < 5


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_TOPSIDES)
def test_each_hull_with_topsides_runs_ten_minutes_in_oblique_waves_at_speed(data, name):
    assert_stays_near_stage_one(hw.simulate(in_oblique_waves(data, name)))


@pytest.mark.slow
@pytest.mark.parametrize("name", WITHOUT)
def test_a_hull_without_topsides_asks_for_a_deck_height_and_then_runs(data, name):
    case = in_oblique_waves(data, name)
    assert hw.hydrostatics(case)["gm"] == pytest.approx(case.loading.gm)
    with pytest.raises(hw.InputError, match="deck_height = ") as refusal:
        hw.simulate(case)
    result = hw.simulate(case.updated({"hull.deck_height": float(str(refusal.value).rpartition("=")[2])}))
    assert "Extended the sides" in result.attrs["repairs"]
    assert_stays_near_stage_one(result)

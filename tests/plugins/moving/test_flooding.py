"""Flow through openings, and over a bulwark."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import hullwave as hw
from barges import DRAUGHT, HULL, barge, last, opening, room
from hullwave_plugins.moving.bernoulli import through_slot
from reference.liquids import lost_buoyancy
from reference.ships import regular

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
slow = pytest.mark.slow
G, HELD = hw.GRAVITY, {"free": []}
HEADS = st.tuples(st.floats(-3, 3), st.floats(-3, 3))


@settings(deadline=None)
@given(HEADS, HEADS)
def test_a_tall_openings_flow_is_the_sum_of_its_points(first, second):
    a, b = (np.interp((np.arange(20000) + 0.5) / 20000, [0, 1], ends).clip(0) for ends in (first, second))
    expected = np.mean(np.sign(a - b) * np.sqrt(2 * G * np.abs(a - b)))
    assert through_slot(first, second)[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("space", "permeability"),
    [
        ([[15, 30], [-10, 10], [0, 16]], 0.85),
        pytest.param([[-35, 5], [-10, -2], [0, 16]], 1.0, marks=slow),
        pytest.param([[-20, 20], [-10, -4], [0, 4]], 1.0, marks=slow),
    ],
)
def test_a_flooded_barge_floats_as_by_lost_buoyancy(space, permeability):
    hole = opening("sea", "hold", [np.mean(space[0]), -10, 1], 8)
    case = barge(6, {"duration": 500}, hold=room(*space, permeability=permeability), hole=hole)
    heave, heel, pitch = lost_buoyancy(HULL, DRAUGHT, 6, space, permeability)
    expected = [heave, math.degrees(heel), math.degrees(pitch)]
    np.testing.assert_allclose(
        last(hw.simulate(case), "heave", "roll", "pitch"), expected, rtol=3e-3, atol=1e-3
    )
    statics = hw.hydrostatics(case)
    found = [
        -statics["sinkage_damaged"],
        statics["list_damaged"],
        -np.degrees(np.arctan(statics["trim_damaged"] / 100)),
    ]
    np.testing.assert_allclose(found, expected, rtol=3e-3, atol=1e-3)


def test_the_damaged_barges_gm_and_gz_are_those_of_what_is_left_of_her():
    statics = hw.hydrostatics(barge(hold=room([-10, 10]), hole=opening("sea", "hold", [0, -10, 1], 2)))
    draught = DRAUGHT / 0.8
    radius, heel = 400 / 12 / draught, math.radians(20)
    assert statics["gm_damaged"] == pytest.approx(gm := draught / 2 + radius - 6, rel=1e-3)
    assert statics["gz_damaged"].sel(heel=20) == pytest.approx(
        math.sin(heel) * (gm + radius / 2 * math.tan(heel) ** 2), rel=1e-3
    )


def test_a_room_fills_by_torricellis_law_and_rests_at_the_seas_level():
    case = barge(
        6,
        HELD | {"duration": 500},
        hold=room([-10, 10]),
        hole=opening("sea", "hold", [0, -10, 0], 2, opens_at=20),
    )
    result = hw.simulate(case)
    whole = 2 * 400 * math.sqrt(DRAUGHT) / (0.6 * 2 * math.sqrt(2 * G))
    expected = 400 * DRAUGHT * (1 - (1 - np.clip((result["time"] - 20) / whole, 0, 1)) ** 2)
    np.testing.assert_allclose(result["hold_volume"], expected, atol=1e-3 * 2400)
    assert abs(result["hole_flow"][-20:]).max() < 1e-6


def test_a_full_room_passes_the_seas_pressure_on():
    rooms = {"low": room([-10, 10], z=[0, 2]), "next": room([10, 30], z=[0, 16])}
    holes = {"hole": opening("sea", "low", [0, -10, 0], 3), "door": opening("low", "next", [10, 0, 0], 1)}
    result = hw.simulate(barge(6, HELD | {"duration": 900}, **rooms, **holes))
    assert result["low_volume"].max() < 1.002 * 800
    now = result.sel(time=250, method="nearest")
    # Two openings in a row have the area (A⁻² + B⁻²)^(−1/2).
    flow = 0.6 * (1 / 9 + 1) ** -0.5 * math.sqrt(2 * G * (DRAUGHT - now["next_volume"] / 400))
    np.testing.assert_allclose([now["hole_flow"], now["door_flow"]], flow, rtol=0.01)
    np.testing.assert_allclose(last(result, "low_volume", "next_volume"), [800, 2400], rtol=1e-4)


@slow
@pytest.mark.parametrize("area", [0.5, 30])
def test_water_is_conserved_between_closed_rooms_as_she_rolls(area):
    rooms = {
        "port": room([-10, 10], [0, 10], [0, 5], fill=1),
        "starboard": room([-10, 10], [-10, 0], [0, 5], fill=0.4),
    }
    rooms |= {
        "above": room([-10, 10], z=[5, 9], fill=0.1),
        "door": opening("port", "starboard", [0, 0, 2], area, height=3),
    }
    case = barge(6, {"duration": 400}, **rooms, hatch=opening("above", "port", [0, 5, 5], area))
    result = hw.simulate(case.updated({"sea": regular(2.5, 150, 80)}))
    volumes = np.array([result[f"{name}_volume"] for name in ("port", "starboard", "above")])
    np.testing.assert_allclose(volumes.sum(axis=0), volumes[:, 0].sum(), rtol=1e-12)
    assert volumes.min() > -1e-6 and volumes[:2].max() < 1010 and np.ptp(volumes[1]) > 300


def test_a_door_collapses_at_its_head():
    rooms = {"hold": room([-10, 10]), "next": room([10, 30]), "hole": opening("sea", "hold", [0, -10, 0], 4)}
    result = hw.simulate(
        barge(6, HELD, **rooms, door=opening("hold", "next", [10, 0, 1], 1, collapse_head=2.5))
    )
    first = int(np.argmax(result["door_is_open"].values))
    assert result["hold_volume"][first] / 400 == pytest.approx(3.5, abs=0.03)
    assert not result["next_volume"][: first + 1].any() and result["next_volume"][-1] > 100


@slow
def test_a_wave_drives_water_through_a_hole_by_its_pressure_there():
    case = barge(
        6,
        HELD | {"ramp": 0, "duration": 12},
        hold=room([-40, 40]),
        hole=opening("sea", "hold", [20, -10, 2], 0.1),
    )
    result, number = hw.simulate(case.updated({"sea": regular(1, 100)})), 2 * math.pi / 100
    surface = np.cos(math.sqrt(G * number) * result["time"] + 20 * number)
    head = 4 + surface * np.exp(-number * (4 + surface))
    np.testing.assert_allclose(result["hole_flow"], 0.06 * np.sqrt(2 * G * head), rtol=1e-3)


def test_a_ship_that_sinks_is_lost_and_a_linear_answer_warns_of_the_flooding():
    case = barge(
        3, {"duration": 900}, hold=room([-45, 45], [-10, 10]), hole=opening("sea", "hold", [0, 0, 0], 30)
    )
    result = hw.simulate(case.updated({"run.free": ["heave"]}))
    assert result.attrs["status"] == "capsized" and "sank" in result.attrs["message"]
    with pytest.warns(hw.HullwaveWarning, match=r"as she starts, which .*forces\.hole"):
        hw.rao(case, [1.0])


@pytest.mark.parametrize(
    ("hole", "message"),
    [
        (opening("sea", "hold", [0, 0, 5], 1), r"forces\.hole.*not on a wall of \[forces\.hold\]"),
        (opening("sea", "hold", [20, -10, 5], 1), "not on a wall"),
        (opening("sea", "holt", [0, -10, 5], 1), "no room 'holt'. Choose from: sea, hold, oil"),
        (opening("hold", "oil", [10, 0, 5], 1), "cannot be mixed"),
    ],
)
def test_an_opening_that_cannot_be_is_refused_by_name(hole, message):
    with pytest.raises(hw.InputError, match=message):
        hw.setup_of(barge(hold=room([-10, 10]), oil=room([10, 20], density=900), hole=hole))


def low_barge(draught, run, **keys):
    well = {"model": "deck_well", "x": [-20, 20], "bulwark": 1.0} | keys
    return barge(6, run, well=well).updated({"loading.draught": draught})


@slow
def test_a_well_drains_through_its_ports_by_torricellis_law():
    result = hw.simulate(low_barge(6, HELD | {"duration": 150}, fill=0.8, freeing_ports=2))
    whole = 2 * 800 * math.sqrt(0.8) / (0.6 * 4 * math.sqrt(2 * G))
    np.testing.assert_allclose(
        result["well_volume"], 640 * (1 - (result["time"] / whole).clip(0, 1)) ** 2, atol=2
    )


@slow
def test_a_wave_over_the_rail_comes_in_as_over_a_weir_and_wets_a_vent():
    case = low_barge(15.5, HELD | {"ramp": 0, "duration": 9, "time_step": 0.05}, bulwark=2.0)
    vents = {"model": "downflooding", "points": [[0, -10, 17], [0, 0, 20]]}
    result = hw.simulate(
        case.updated({"sea": regular(2.7, 400, 90) | {"phase": -150}, "observers.vents": vents})
    )
    number, frequency = 2 * math.pi / 400, math.sqrt(G * 2 * math.pi / 400)
    sides = 2.7 * np.cos(
        frequency * result["time"].values - math.radians(150) + number * np.array([[-10], [10]])
    )
    weir = 2 / 3 * 0.6 * 40 * math.sqrt(2 * G) * ((sides - 2.5).clip(0) ** 1.5).sum(axis=0)
    np.testing.assert_allclose(result["well_over_rail"], weir, atol=1e-3 * weir.max())
    first = (math.radians(150) - math.acos(1.5 / 2.7) - 10 * number) / frequency
    np.testing.assert_allclose(result["vents_time"][-1], [first, np.nan], atol=2e-3)


@slow
def test_a_well_that_is_full_and_under_water_weighs_nothing():
    case = low_barge(15, {"free": [], "duration": 100}, freeing_ports=20)
    result = hw.simulate(case.updated({"prescribed.heave": {"mean": -4}}))
    assert result["well_volume"][-1] == pytest.approx(800, rel=1e-3)
    assert abs(result["force"].sel(model="well")[-1]).max() < 1e-5 * 800 * 1025 * G


@slow
def test_a_flooding_run_is_continued_to_the_last_bit_and_is_drawn(tmp_path):
    case = barge(6, {"duration": 60}, hold=room([-10, 10]), hole=opening("sea", "hold", [0, -10, 1], 20))
    case = case.updated({"sea": regular(1, 100, 90), "observers.girder": "girder_loads"})
    whole = hw.simulate(case)
    joined = hw.simulate(case, continue_from=hw.simulate(case, until=23))
    np.testing.assert_array_equal(joined["roll"], whole["roll"])
    # The stations beyond her ends have the whole ship to one side, and no load.
    assert (
        abs(whole["girder_vertical_bending"][:, [0, -1]]).max()
        < 0.01 * abs(whole["girder_vertical_bending"]).max()
    )

    def liquid(start, end):
        hw.write_animation(whole, tmp_path / "still.png", start=start, end=end)
        corner = np.asarray(Image.open(tmp_path / "still.png"))[190:375, 15:200].astype(int)
        return np.count_nonzero(abs(corner - [49, 135, 179]).sum(axis=2) < 12)

    assert liquid(0, 0.1) < 20 and liquid(55, 60) > 1500

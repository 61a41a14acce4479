import numpy as np
import pytest
import trimesh

import hullwave as hw
from hullwave.testing import check_force
from plugin_cases import load_of
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
LENGTH, DRAUGHT, SLOPE = 40.0, 1.0, 2.0  # the half-breadth is SLOPE times the height


def wedge(pile_up=1.0, **tables):
    corners = [(x, y * SLOPE, z) for x in (-LENGTH / 2, LENGTH / 2) for y, z in ((0, 0), (3, 3), (-3, 3))]
    case = hw.Case(
        hull={"mesh": trimesh.convex.convex_hull(corners), "panels": 400},
        loading={"draught": DRAUGHT, "kg": 1.0},
        **tables,
    )
    return case.updated({"forces.slam": {"model": "slamming", "start": -1, "pile_up": pile_up}})


def added_mass(depth, pile_up=1.0):
    return np.pi / 2 * 1025 * (pile_up * SLOPE * depth) ** 2 * LENGTH


@pytest.mark.slow
@pytest.mark.parametrize("pile_up", [1.0, np.pi / 2])
def test_a_wedge_at_a_steady_speed_meets_the_closed_form_on_entry_and_nothing_on_exit(tmp_path, pile_up):
    time = np.linspace(0, 1, 11)
    for speed in 2.5, -2.5:
        depth = 1.45 + speed * (time - 0.5)
        np.savetxt(tmp_path / "drop.txt", np.column_stack([time, DRAUGHT - depth]))
        tables = {"prescribed": {"heave": {"file": tmp_path / "drop.txt"}}, "run": {"free": []}}
        result = hw.simulate(wedge(pile_up, **tables))
        depth = DRAUGHT - result["heave"].values
        expected = np.pi * 1025 * (pile_up * SLOPE * speed) ** 2 * depth * LENGTH * (speed > 0)
        assert load_of(result, "slam", "heave") == pytest.approx(expected, rel=0.01, abs=1)


def test_a_wedge_that_falls_freely_shares_its_momentum_with_the_water():
    """Von Kármán's V (M + m) = constant, which holds where weight and buoyancy can be neglected."""
    mass, thrown = 1025 * SLOPE * DRAUGHT**2 * LENGTH, 0.01

    class StillWater:
        inertia = np.diag([0, 0, added_mass(DRAUGHT), 0, 0, 0])

        def load(self, state):
            return hw.Wrench()

    def thrower(state):
        return hw.Wrench(heave=mass * hw.GRAVITY - 2e8 * np.sin(np.pi * min(state.t / thrown, 1)) ** 2)

    run = {"free": ["heave"], "duration": 0.2, "time_step": 2e-4}
    case = wedge(forces={"radiation": StillWater, "pressure": thrower}, run=run)
    result = hw.simulate(case).sel(time=slice(thrown, None))
    depth, speed = DRAUGHT - result["heave"].values, -result["w"].values
    assert speed[-1] < 0.6 * speed[0]
    assert speed == pytest.approx(2e8 * thrown / 2 / (mass + added_mass(depth)), rel=0.005)


@pytest.mark.parametrize("pointed", [False, True])
def test_a_hull_towed_bow_up_has_the_lift_of_the_momentum_that_leaves_its_ends(pointed):
    """By slender-body theory that is U² θ m. A hull with two pointed ends sheds none."""
    tables = {
        "prescribed": {"pitch": {"mean": -1}, "heave": {"mean": -0.8}},
        "run": {"free": [], "speed": 6, "duration": 1},
    }
    case = wedge(**tables)
    if pointed:
        corners = [(x, 0, z) for x in (-20, 20) for z in (0, 3)] + [(0, -6, 3), (0, 6, 3)]
        case = case.updated({"hull.mesh": trimesh.convex.convex_hull(corners)})
    result, slope = hw.simulate(case).isel(time=-1), np.radians(1)
    shed = (added_mass(1.8 + 20 * slope) - added_mass(1.8 - 20 * slope)) / LENGTH
    assert result["slam_load_up"].item() == pytest.approx(
        0 if pointed else 36 * slope * shed, abs=0.02 * 36 * slope * shed
    )
    assert abs(result["slam_section_load"]).mean() * LENGTH > 0.9 * 36 * slope * shed


def test_the_load_is_of_second_order_in_the_waves():
    def deviation(amplitude):
        run = {"speed": 10, "duration": 150, "free": ["heave", "pitch"]}
        case = bundled("c11", None, sea=regular(amplitude, 280), run=run, forces={"slam": "slamming"})
        return hw.simulate(case)["slam_load_up"].sel(time=slice(100, None)).std().item()

    assert deviation(0.2) == pytest.approx(4 * deviation(0.1), rel=0.1)


@pytest.mark.slow
def test_it_passes_the_checks_of_any_force():
    check_force("slamming", case=bundled("c11", None, run={"speed": 8}))


def test_a_wedge_in_forced_heave_has_the_whole_formula():
    prescribed = {"heave": {"amplitude": 0.6, "period": 2}}
    result = hw.simulate(wedge(prescribed=prescribed, run={"free": [], "duration": 4, "ramp": 0}))
    phase = np.pi * result["time"].values
    depth, sinking, gaining = (
        DRAUGHT - 0.6 * np.cos(phase),
        0.6 * np.pi * np.sin(phase),
        0.6 * np.pi**2 * np.cos(phase),
    )
    inertial = (added_mass(depth) - added_mass(DRAUGHT)) * gaining
    expected = inertial + 2 * added_mass(depth) / depth * np.maximum(sinking, 0) ** 2
    for found in load_of(result, "slam", "heave"), result["slam_load_up"]:
        np.testing.assert_allclose(found, expected, atol=0.01 * np.abs(inertial).max())


SEVERE = {
    "light C11": ("c11", 6.9, 262, 13.27, 1.0),
    "Wagner's RoPax": ("ropax", None, 158, 6.5, 1.57),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SEVERE)
def test_severe_slamming_converges_and_lasts_through_a_storm(name):
    hull, draught, length, height, pile_up = SEVERE[name]
    case = bundled(hull, None, sea=regular(height / 2, length), run={"speed": 8, "duration": 120})
    case = case.updated(
        {"loading.draught": draught, "forces.slam": {"model": "slamming", "pile_up": pile_up}}
    )
    peaks = [
        hw.simulate(case.updated({"run.time_step": step}))["slam_load_up"].values.max()
        for step in (0.15, 0.075, 0.04)
    ]
    assert peaks[:2] == pytest.approx([peaks[2]] * 2, rel=0.05)
    storm = case.updated({"sea": {"model": "jonswap", "hs": 6, "tp": 10}, "run.duration": 600})
    assert hw.simulate(storm).attrs["status"] == "completed"

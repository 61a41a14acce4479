"""A closed tank's liquid."""

import math

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import hullwave as hw
from barges import BM, MASS, VOLUME, barge, last, room
from hullwave_plugins.moving import spaces
from hullwave_plugins.moving.surface import CUT_SIZE, cut_at, walls_of
from reference.liquids import under, vertical
from reference.ships import bundled

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
slow = pytest.mark.slow
GM = 3 + BM - 6


@settings(max_examples=25, deadline=None)
@given(st.floats(-1.2, 1.2), st.floats(-0.5, 0.5), st.floats(-4, 4))
def test_the_liquid_under_any_plane_is_that_of_thin_columns(heel, pitch, level):
    # An L of two boxes is not convex, and its walls have the folded fans of a cut.
    parts = np.array([[[-5, 0], [-3, 3], [-2, 2]], [[0, 6], [-3, 1], [-2, 0.5]]], float)
    limits = np.array([[-4, 9], [-9, 9], [-1, 9]])
    space = spaces.within(np.concatenate([spaces.box(part) for part in parts]), limits)
    cut, up = np.zeros(CUT_SIZE), vertical(heel, pitch)
    cut_at(walls_of(space), len(space), tuple(up), level, cut)
    expected = sum(under(np.clip(part, limits[:, :1], limits[:, 1:]), up, level) for part in parts)
    np.testing.assert_allclose(cut[4:8], expected, atol=0.01)


def test_a_full_boxs_inertia_is_a_solids():
    cut = np.zeros(CUT_SIZE)
    cut_at(walls_of(spaces.box(np.array([[-3, 3], [-2, 2], [-1, 5]]))), 12, (0.0, 0.0, 1.0), 1.0, cut)
    np.testing.assert_allclose(cut[4:14], 48 * np.array([1, 0, 0, 0, 3, 4 / 3, 1 / 3, 0, 0, 0]), atol=1e-9)


def test_the_free_surface_takes_its_moment_of_inertia_from_gm():
    tank = room([-10, 10], [-4, 10], [0, 8], fill=0.5, density=900, permeability=0.8)
    loss, case = 0.8 * 900 * 20 * 14**3 / 12 / MASS, barge(tank=tank).updated({"loading.tcg": -0.02})
    assert hw.hydrostatics(case)["free_surface_correction"] == pytest.approx(loss, rel=1e-3)
    assert hw.simulate(case)["roll"][-1] == pytest.approx(math.degrees(0.02 / (GM - loss)), rel=3e-3)


@pytest.mark.parametrize("fill", [0.1, pytest.param(0.9, marks=slow)])
def test_it_is_exact_when_the_surface_meets_the_floor_or_the_top(fill):
    tank, heel = [[-15, 15], [-8, 8], [1, 7]], math.radians(25)
    up, volume = vertical(heel, 0), fill * 30 * 16 * 6
    level = brentq(lambda at: under(tank, up, at)[0] - volume, -20, 20)
    _, _, y, z = under(tank, up, level) - volume * np.array([0, 0, 0, 1 + 3 * fill])
    lever = (
        math.sin(heel) * (GM + BM / 2 * math.tan(heel) ** 2)
        + (y * math.cos(heel) - z * math.sin(heel)) / VOLUME
    )
    case = barge(tank=room(*tank, fill=fill))
    assert hw.hydrostatics(case)["gz_fluid"].sel(heel=25) == pytest.approx(lever, rel=1e-3)
    result = hw.simulate(case.updated({"loading.tcg": -lever / math.cos(heel)}))
    assert result["roll"][-1] == pytest.approx(25, rel=3e-3)


def test_a_free_surface_that_takes_all_of_gm_gives_the_wall_sided_angle_of_loll():
    loss = 40 * 20**3 / 12 / VOLUME
    case = barge(3 + BM - loss + 0.1, {"initial_heel": 3, "duration": 600}, tank=room([-20, 20], fill=0.3))
    loll = math.degrees(math.atan(math.sqrt(2 * 0.1 / (BM - loss))))
    assert hw.hydrostatics(case)["list_fluid"] == pytest.approx(loll, abs=0.05)
    assert hw.simulate(case)["roll"][-1] == pytest.approx(loll, abs=0.05)


@pytest.mark.parametrize("fill", [0, 1])
def test_a_full_tank_is_solid_and_an_empty_one_is_nothing(fill):
    case = barge(6, {"initial_heel": 25, "duration": 40, "time_step": 0.2}, False)
    result = hw.simulate(case.updated({"forces.tank": room([10, 30], [0, 10], [0, 5], fill=fill)}))
    np.testing.assert_allclose(result["roll"], hw.simulate(case)["roll"], atol=1e-8)


class Dry:
    """Radiation with no damping."""

    def __init__(self, setup):
        self.inertia = np.diag(0.3 * setup.ship.inertia)

    def load(self, state):
        return hw.Wrench()


@slow
@pytest.mark.parametrize(("z", "fill", "heel"), [([0, 4], 0.5, 3), ([0, 4], 0.2, 20), ([11, 16], 0.3, 15)])
def test_with_no_damping_roll_keeps_its_energy_for_a_hundred_periods(z, fill, heel):
    run = {"free": ["roll"], "initial_heel": heel, "duration": 1500}
    result = hw.simulate(barge(6, run, False, tank=room([-10, 10], z=z, fill=fill), radiation=Dry))
    energy = result["p"].values ** 2
    turns = np.flatnonzero(np.diff(np.sign(result["roll"].values)))
    assert len(turns) > 200
    assert energy[turns[-41] : turns[-1]].mean() == pytest.approx(
        energy[turns[0] : turns[40]].mean(), rel=0.005
    )


@slow
def test_a_room_is_the_part_of_its_box_inside_the_hull():
    case = bundled("ropax", run={"duration": 1})
    ship = hw.ship_of(case)
    wet = {"model": "compartment", "z": [-5, ship.draught], "fill": 0.3}
    case = case.updated({"forces.aft": wet | {"x": [-99, 20]}, "forces.fore": wet | {"x": [20, 99]}})
    assert last(hw.simulate(case), "aft_volume", "fore_volume").sum() == pytest.approx(
        0.3 * ship.volume, rel=3e-3
    )


def test_a_room_may_be_a_closed_mesh(tmp_path):
    tank = trimesh.creation.cylinder(6, 8, sections=64).apply_translation([10, 0, 5])
    tank.export(tmp_path / "tank.stl")
    case = barge(tank={"model": "compartment", "file": tmp_path / "tank.stl", "fill": 0.5})
    assert hw.hydrostatics(case)["free_surface_correction"] == pytest.approx(
        math.pi * 6**4 / 4 / VOLUME, rel=5e-3
    )
    tank.copy().apply_translation([0, 7, 0]).export(tmp_path / "tank.stl")
    with pytest.raises(hw.InputError, match=r"forces\.tank.*lies outside the hull"):
        hw.setup_of(case)
    trimesh.Trimesh(tank.vertices, tank.faces[1:]).export(tmp_path / "tank.stl")
    with pytest.raises(hw.InputError, match="is not closed"):
        hw.setup_of(case)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (room([9, 20]), r"forces\.other.*overlaps \[forces\.hold\] by about 3\.2e\+02 m³"),
        (room([60, 70]), r"forces\.other.*outside the hull"),
        (room([20, 30], z=[16, 20]), "outside the hull"),
        (room([30, 20]), r"\[low, high\]"),
    ],
)
def test_a_room_that_cannot_be_is_refused_by_name(other, message):
    with pytest.raises(hw.InputError, match=message):
        hw.setup_of(barge(hold=room([-10, 10]), other=other))


def test_there_is_a_warning_near_the_liquids_own_period():
    own = 2 * math.pi / math.sqrt(hw.GRAVITY * math.pi / 20 * math.tanh(math.pi * 1.6 / 20))
    with pytest.warns(hw.HullwaveWarning, match=f"sloshes across the ship in {own:.3g} s"):
        hw.setup_of(barge(hold=room([-10, 10], fill=0.1)))
    result = hw.simulate(barge(6, {"duration": 1}, hold=room([-10, 10], [-3, 3], fill=0.5)))
    assert result.attrs["warnings"] == "[]"

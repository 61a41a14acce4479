"""Methods that were made for deep water say so where the depth matters."""

import numpy as np
import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.errors import collecting
from hullwave.statics.stability import FrozenWave, balance
from hullwave_hulls.geometry.mesh import Mesh
from reference.ships import box, bundled

SHALLOW, DEEP = 12.0, 1000.0  # the RoPax draws 6.1 m


def doubts(ask, depth, **tables):
    with collecting([]) as notes:
        ask(bundled("ropax", water={"depth": depth}, **tables))
    return [note for note in notes if "only in deep water" in note]


pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


@pytest.mark.slow
def test_each_estimated_force_names_itself():
    forces = {name: {"model": name} for name in ("holtrop_mennen", "mmg_hull", "propeller")}
    forces["damping"] = {"model": "ikeda", "wave": "ikeda"}
    tables = {"forces": forces, "run": {"speed": 5.0, "mode": "free_running"}}
    said = " ".join(doubts(prepare, SHALLOW, **tables))
    assert all(name in said for name in ("Holtrop", "derivatives", "Taylor", "wave damping", "Ikeda formula"))
    assert not doubts(prepare, DEEP, **tables)
    forces = {name: {"model": name} for name in ("ikeda_sections", "cross_flow_drag")}
    said = " ".join(doubts(prepare, SHALLOW, forces=forces))
    assert "Ikeda's method" in said and "cross-flow" in said


@pytest.mark.slow
@pytest.mark.parametrize("method", ["snnm", "stawave2"])
def test_a_formula_for_sea_trials_warns_of_waves_that_feel_the_bottom(method):
    def at(length):
        return lambda case: hw.resistance(case, [length], method=method)

    assert any(method in note for note in doubts(at(1.0), 50.0, run={"speed": 8.0}))
    assert not any(method in note for note in doubts(at(0.4), 50.0, run={"speed": 8.0}))


@pytest.mark.slow
def test_the_criteria_warn():
    found = hw.criteria(bundled("ropax", water={"depth": 50.0}, criteria={"service_speed": 8.0}))
    assert "criteria holds only in deep water" in found.attrs["warnings"]
    assert "keel_clearance" not in found.attrs["warnings"]


@pytest.mark.slow
def test_the_default_speeds_of_the_damping_stay_well_below_the_critical_one():
    speeds = hw.damping(bundled("ropax", water={"depth": SHALLOW}))["speed"]
    assert 0.5 < speeds.max() / np.sqrt(hw.GRAVITY * SHALLOW) < 0.7


def test_a_table_of_periods_is_read_in_the_depth_of_the_case(tmp_path):
    file = tmp_path / "table.csv"
    file.write_text("period [s],coefficient\n8,1\n10,5\n12,2\n")
    case = bundled("ropax", water={"depth": 50.0}, resistance={"model": "table", "file": file})
    # A wave of 10 s is 151.3 m long in 50 m of water, and 156.1 m in deep water.
    found = hw.resistance(case, [151.3 / 158])
    assert found["coefficient"].item() == pytest.approx(5, abs=0.01)


@pytest.mark.parametrize("depth", [6.0, 30.0, np.inf])
def test_a_barge_on_a_frozen_wave_rises_by_the_pressure_at_her_keel(depth):
    solid, number = box().subdivide().subdivide().subdivide().subdivide(), 2 * np.pi / 300
    # G is at her middle, and she draws 5 m.
    found = balance(Mesh(solid.vertices, solid.faces), -3.0, 10_000, 0.0, FrozenWave(0.1, 300, 0, depth))
    at_keel = np.cosh(5 * number) - np.tanh(number * depth) * np.sinh(5 * number)
    assert found.heave == pytest.approx(0.1 * np.sinc(1 / 3) * at_keel, rel=0.005)

"""The weight table, and the girder loads in still water."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.statics.girder import Girder
from hullwave.statics.masses import weights_of
from reference.hull_loads import still_water_errors, write_weights
from reference.ships import box

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
BARGE = hw.Case(hull={"mesh": box(), "panels": 400, "sections": 11})
ROWS = [[-50, 50, 6000, 5, 7], [-30, 10, 4000, 9, 6], [20, 20, 250, 12, 0]]


def barge(folder, rows=ROWS, **loading):
    table = write_weights(folder / "weights.csv", rows)
    return BARGE.updated({"loading": {"weights": table, **loading}})


@pytest.mark.slow
def test_a_box_and_a_wigley_hull_have_their_closed_forms(tmp_path):
    assert still_water_errors(tmp_path).max() < 0.005


def test_the_table_sets_what_the_loading_leaves_out(tmp_path):
    ship = hw.ship_of(barge(tmp_path))
    lcg, kg = (-40_000 + 5000) / 10_250, (30_000 + 36_000 + 3000) / 10_250
    along = (6000 * 100**2 / 12 + 4000 * (40**2 / 12 + 100) + 250 * 400) / 10_250 - lcg**2
    up = (6000 * 25 + 4000 * 81 + 250 * 144) / 10_250 - kg**2
    assert (ship.mass, ship.draught, ship.kg) == pytest.approx((10_250e3, 5, kg), rel=1e-3)
    assert ship.from_g(lcg, 0, kg) == pytest.approx((0, 0, 0), abs=0.005)
    assert ship.trim == pytest.approx(-100 * lcg / (100**2 / 12 / 5 + 2.5 - kg), rel=0.01)
    assert (ship.kyy**2, ship.kzz**2) == pytest.approx((along + up, along))
    assert ship.kxx**2 == pytest.approx((6000 * 49 + 4000 * 36) / 10_250 + up)
    assert ship.ixz == pytest.approx(1000 * (4000 * -10 * 9 + 250 * 20 * 12 - 10_250 * lcg * kg))


def test_units_and_a_column_of_names_are_understood(tmp_path):
    (tmp_path / "w.csv").write_text("Item;Mass [kg];X_fore [mm];X_aft [mm]\nhull;10250000;50000;-50000\n")
    ship = hw.ship_of(BARGE.updated({"loading": {"weights": tmp_path / "w.csv", "kg": 6}}))
    assert (ship.draught, ship.trim, ship.kyy) == pytest.approx((5, 0, 100 / 12**0.5), abs=1e-6)


@pytest.mark.parametrize(
    ("loading", "said"),
    [
        ({"draught": 5.1}, "a mass of 10250 t"),
        ({"trim": 0}, "G -3.415 m forward of midships"),
        ({"kg": 7}, "a KG of 6.732 m"),
        ({"kyy": 25.5}, "a kyy of 24.1"),
        ({"kxx": 8}, "a kxx of 6.8"),
    ],
)
def test_a_table_that_contradicts_the_loading_is_refused(tmp_path, loading, said):
    with pytest.raises(hw.InputError, match=f"loading.weights gives {said}"):
        hw.ship_of(barge(tmp_path, **loading))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([[-50, 50, 9000], [10, 5, 100]], "line 3: x_fore lies aft of x_aft"),
        ([[-50, 50, 9000], [5, 10, -100]], "line 3: the mass is negative"),
        ([[0, 0, 9000]], "no mass that is spread"),
        ([[0, 100, 9000]], "its centre 50 m forward of midships"),
        ([[-80, 80, 9000]], "Measure x forward from midships"),
        ([[-50, 50, 9e6]], "The mass of loading.weights needs"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(tmp_path, rows, said):
    with pytest.raises(hw.InputError, match=said):
        hw.ship_of(barge(tmp_path, rows, kg=6))


@pytest.mark.slow
@given(st.floats(15, 35), st.floats(-2e9, 2e9), st.floats(-0.3, 0.3), st.floats(-60, 60))
def test_the_assumed_weights_have_the_ships_mass_matrix_and_a_cut_parts_it(kyy, ixz, tcg, cut):
    ship = hw.ship_of(BARGE.updated({"loading": {"draught": 5, "trim": 1, "kg": 6}}))
    ship = replace(ship, kyy=kyy, ixz=ixz, tcg=tcg)
    masses = weights_of(ship)
    whole, forward = masses.matrices(np.array([-np.inf, cut]))
    assert whole == pytest.approx(ship.mass_matrix, rel=1e-9, abs=1e-3)
    x = masses.ends.mean(axis=1)
    assert masses.mass.min() > 0 and masses.mass @ x**2 == pytest.approx(ship.mass * kyy**2, rel=1e-3)
    assert abs(forward[0, 0] - masses.mass[x > cut].sum()) <= masses.mass.max()


def test_a_listed_ship_is_in_balance_and_is_twisted_only_where_weight_and_buoyancy_differ(tmp_path):
    rows = [[-50, 50, 5125], [-25, 25, 5125]]
    ship = hw.ship_of(barge(tmp_path, rows, kg=6, tcg=0.3))
    loads = Girder(ship, [-60, 0, 25, 60]).in_still_water()
    # Forward of 25 m lie a quarter of the buoyancy, which acts through G, and an eighth of the weight.
    lift = ship.mass * hw.GRAVITY / 8
    assert loads[2, 1:4] == pytest.approx(
        lift * np.r_[np.sin(ship.list_angle), np.cos(ship.list_angle) * np.r_[1, 0.3]], rel=1e-3
    )
    assert np.abs(loads[[0, 3]]).max() < 1e-6 * lift and np.abs(loads[1, 1:4]).max() < 1e-4 * lift

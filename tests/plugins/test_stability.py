"""GM and GZ in time."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.statics.stability import balance
from reference.ships import box, bundled, regular
from reference.stability_in_time import gm_beside_statics

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
OBSERVED = {"observers": {"stability": "stability"}}
SPREAD = {"model": "jonswap", "hs": 7, "tp": 12, "heading": 130, "spreading": 2}


@cache
def in_a_storm(is_spread):
    sea = SPREAD | ({} if is_spread else {"spreading": None})
    simulator = hw.Simulator(bundled("c11", sea=sea, run={"duration": 100, "ramp": 0}))
    simulator.step(50)
    return simulator.state, hw.ship_of(bundled("c11")).mass * hw.GRAVITY


@pytest.mark.parametrize("heave", [-2.0, 0.0, 1.5])
def test_a_box_held_at_any_draught_has_the_stiffness_of_its_closed_form(heave):
    run, loading = {"duration": 1, "free": []}, {"draught": 6, "kg": 7}
    case = hw.Case(
        hull={"mesh": box(), "panels": 400}, loading=loading, run=run, initial={"heave": heave}, **OBSERVED
    )
    draught = 6 - heave
    expected = (draught / 2 + 20**2 / 12 / draught - 7) * draught / 6
    np.testing.assert_allclose(hw.simulate(case)["stability_gm"], expected, atol=2e-3)


@given(st.floats(-4, 4), st.floats(-0.06, 0.06), st.floats(-0.6, 0.6), st.booleans())
def test_gm_is_the_slope_of_the_upright_roll_moment_whatever_the_heel(heave, pitch, roll, is_spread):
    state, weight = in_a_storm(is_spread)
    state = state._replace(z=heave, pitch=pitch, roll=roll)
    port, starboard = (hw.pressure_load(state._replace(roll=heel)).roll for heel in (-0.004, 0.004))
    assert hw.metacentric_height(state) == pytest.approx((port - starboard) / 0.008 / weight, abs=0.02)


@pytest.mark.parametrize("name", ["c11", "ropax"])
def test_gm_in_slow_following_waves_is_that_of_a_static_balance(name):
    simulated, static = gm_beside_statics(bundled(name))
    assert np.ptp(static) > 1 and np.abs(simulated - static).max() < 0.1 * np.ptp(static)


@pytest.mark.parametrize(("heel", "tcg"), [(25, 0), (-40, 0), (10, 0.3)])
def test_gz_of_a_ship_that_floats_at_a_heel_is_that_of_her_curve(heel, tcg):
    case = bundled("c11", loading={"tcg": tcg}, run={"duration": 1, "initial_heel": heel}, **OBSERVED)
    ship = hw.ship_of(case)
    static = balance(
        ship.panels.with_mirror_image(), ship.water_level, ship.volume, np.radians(heel), tcg=tcg
    )
    assert hw.simulate(case)["stability_gz"][0] == pytest.approx(static.righting_lever, abs=2e-3)


def test_watching_changes_no_bit_of_the_run_and_a_snapshot_gives_the_same_gm():
    case = bundled("c11", sea=regular(3, 262, 160), run={"duration": 40, "initial_heel": 20, "ramp": 0})
    watched, plain = hw.Simulator(case.updated(OBSERVED)), hw.Simulator(case)
    watched.step(20)
    saved = watched.snapshot()
    watched.step(30), plain.step(50)
    first = watched.result()
    watched.restore(saved), watched.step(30)
    assert first.equals(watched.result()) and first["force"].equals(plain.result()["force"])


@pytest.mark.slow
def test_under_way_in_calm_water_gm_is_that_on_the_ships_own_wave():
    case = bundled("ropax", run={"froude": 0.26, "steady_flow": True, "duration": 5}, **OBSERVED)
    statics = hw.hydrostatics(case)
    expected = statics["running_gm"].sel(speed=statics["set_speed"].item()).item()
    assert abs(expected - statics["gm"]) > 0.1
    np.testing.assert_allclose(hw.simulate(case)["stability_gm"], expected, atol=0.03)


def test_a_state_without_a_hull_is_refused():
    with pytest.raises(ValueError, match="no hull"):
        hw.metacentric_height(hw.State())

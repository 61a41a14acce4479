"""What the models share: the wetted hull, the water's acceleration, stage 1's motion and the ramp."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave_hulls.geometry.immersion import immersion
from plugin_cases import calm, in_both_forms, load_of
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
SEA = {"model": "jonswap", "hs": 6, "tp": 10, "heading": 130}


@cache
def at_rest(name):
    case = bundled(name)
    return hw.ship_of(case), hw.Simulator(case).state


@given(st.sampled_from(["c11", "ropax"]), st.floats(-3, 3), st.floats(-0.05, 0.05), st.floats(-3, 3))
def test_the_wet_panels_in_still_water_are_the_clipped_mesh(name, roll, pitch, heave):
    ship, state = at_rest(name)
    state = state._replace(roll=roll, pitch=pitch, z=heave)
    hull, turned, lift = hw.wetted_hull(state), np.array(hw.attitude(state)), heave - ship.water_level
    exact = immersion(ship.panels.with_mirror_image().moved(turned, np.array([0, 0, lift])))
    weight, wet = ship.density * hw.GRAVITY, hull.area > 0
    assert hull.area.sum() == pytest.approx(exact.wetted_area, rel=1e-5)
    np.testing.assert_allclose(hull.pressure[wet], -weight * (hull.centre[wet] @ turned[2] + lift), atol=1)
    forces = -(hull.pressure * hull.area)[:, None] * hull.normal
    buoyancy = weight * exact.volume * turned[2]
    moment = np.cross((exact.centre - [0, 0, lift]) @ turned, buoyancy)
    whole = np.r_[forces.sum(axis=0), np.cross(hull.centre_of_pressure, forces).sum(axis=0) / ship.lpp]
    for found in whole, np.array(list(hw.pressure_load(state))) / np.repeat([1, ship.lpp], 3):
        np.testing.assert_allclose(
            found, np.r_[buoyancy, moment / ship.lpp], atol=1e-5 * weight * ship.volume
        )


class ByPanels:
    stage_one_term, is_panel_pressure = "pressure", True

    def load(self, state):
        hull, total = hw.wetted_hull(state), np.zeros(6)
        for axis in range(3):
            force = -hull.pressure * hull.area * hull.normal[:, axis]
            total[axis] += force.sum()
            total[3 + (axis + 1) % 3] += (hull.centre_of_pressure[:, (axis + 2) % 3] * force).sum()
            total[3 + (axis + 2) % 3] -= (hull.centre_of_pressure[:, (axis + 1) % 3] * force).sum()
        return hw.Wrench(total[0], total[1], total[2], total[3], total[4], total[5])


@pytest.mark.parametrize("form", [ByPanels, pytest.param(in_both_forms(ByPanels)[1], marks=pytest.mark.slow)])
def test_a_sum_over_the_wet_panels_moves_the_ship_as_the_built_in_pressure_does(form):
    case = bundled("c11", sea=SEA, run={"duration": 60, "speed": 5, "ramp": 10})
    found, expected = hw.simulate(case.updated({"forces.pressure": form})), hw.simulate(case)
    for motion in hw.MOTIONS:
        np.testing.assert_allclose(
            found[motion], expected[motion], atol=1e-3 * np.ptp(expected[motion].values)
        )


def test_a_state_keeps_its_own_wetted_hull_when_the_run_has_gone_on():
    sim = hw.Simulator(bundled("c11", sea=SEA, run={"duration": 100}))
    sim.step(200)
    state = sim.state
    then, load = hw.wetted_hull(state), sim["force.pressure"]
    sim.step(17)
    np.testing.assert_array_equal(hw.wetted_hull(state).pressure, then.pressure)
    np.testing.assert_allclose(list(hw.pressure_load(state)), load, rtol=1e-6, atol=100)
    with pytest.raises(ValueError, match="has no hull"):
        hw.wetted_hull(hw.State())


def test_the_waters_acceleration_is_the_rate_of_its_velocity():
    run = {"duration": 1, "ramp": 0, "time_step": 0.01, "free": [], "initial_heel": 20}
    sim, velocities = hw.Simulator(bundled("c11", sea=SEA | {"hs": 0.01}, run=run)), []
    points = np.array([-60.0, 0.0, 90.0]), 10.0, -12.0
    for _ in range(3):
        velocities.append(np.array(hw.wave_at(sim.state, *points)[4:]))
        if len(velocities) == 2:
            found, single = (
                np.array(hw.wave_acceleration(sim.state, *points)),
                hw.wave_acceleration(sim.state, 0, 10, -12),
            )
        sim.step()
    np.testing.assert_allclose(found, (velocities[2] - velocities[0]) / 0.02, atol=2e-3 * np.abs(found).max())
    assert single == pytest.approx(found[:, 1], rel=1e-5)


def reports(state):
    return hw.Wrench(surge=state.ramp, heave=hw.stage_one(state).motion[2])


@pytest.mark.parametrize("form", in_both_forms(reports))
def test_a_model_sees_the_ramp_and_stage_ones_motion(form):
    case = calm(
        {"f": form},
        30,
        {"ramp": 20, "free": ["heave"]},
        sea={"model": "regular", "amplitude": 1, "period": 9},
    )
    result = hw.simulate(case)
    wave = load_of(result, "f", "surge") * np.cos(2 * np.pi * result["time"] / 9)
    np.testing.assert_allclose(wave, result["wave_elevation"], atol=1e-5)
    np.testing.assert_array_equal(load_of(result, "f", "heave"), result["heave_linear"])
    assert "computes from `stage_one`" in hw.rao(case, [1]).attrs["warnings"]


@hw.force("level", compile=True)
def level(state):
    """As a plugin was written when a State ended with its waves."""
    o = 0.0
    upright = hw.State(o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, o, waves=state.waves)
    return hw.Wrench(surge=hw.wave_at(upright, 0.0, 0.0, 0.0).elevation)


def test_compiled_code_may_make_a_state_of_its_own():
    result = hw.simulate(calm({"f": level}, sea=regular(1, 100)))
    np.testing.assert_allclose(load_of(result, "f", "surge"), result["wave_elevation"], atol=1e-6)

"""Waves in water of finite depth, the limits that it sets, and its bottom."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from reference.ships import bundled

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
G = hw.GRAVITY


@given(st.floats(0.01, 30), st.floats(0.5, 1e4))
def test_the_dispersion_relation_is_solved_and_its_slope_is_the_group_velocity(frequency, depth):
    number = hw.wave_number(frequency, depth)
    assert G * number * math.tanh(number * depth) == pytest.approx(frequency**2, rel=1e-10)
    assert hw.wave_frequency(number, depth) == pytest.approx(frequency, rel=1e-10)
    lower, upper = hw.wave_frequency(number * np.array([0.9999, 1.0001]), depth)
    assert hw.group_velocity(frequency, depth) == pytest.approx((upper - lower) / (2e-4 * number), rel=1e-6)


@pytest.mark.parametrize(
    "sea",
    [
        {"model": "regular", "amplitude": 0.02, "period": 14, "heading": 130},
        {"model": "jonswap", "hs": 0.05, "tp": 12, "heading": 130, "seed": 1},
    ],
)
def test_small_waves_have_airys_pressure_and_velocities_at_points_and_on_the_hull(sea, depth=9.0):
    run = {"free": [], "ramp": 0, "duration": 60, "speed": 3}
    case = bundled("ropax", None, sea=sea, water={"depth": depth}, run=run)
    sim, waves = hw.Simulator(case), hw.setup_of(case).waves
    sim.step(23)
    state, panels = sim.state, hw.wetted_hull(sim.state)
    low = (panels.area > 0) & (panels.area < 3) & (panels.centre[:, 2] < state.water_level - 3)
    x, y, z = (panels.centre[low] - [0, 0, state.water_level]).T[..., None]
    k, w, heading = waves.wave_number, waves.frequency, math.radians(130)
    np.testing.assert_allclose(G * k * np.tanh(k * depth), w**2)
    phase = w * state.t - k * ((x + 3 * state.t) * math.cos(heading) + y * math.sin(heading)) + waves.phase
    own = waves.amplitude * np.exp(1j * phase) / np.cosh(k * depth)
    head = (own * np.cosh(k * (z + depth))).real.sum(axis=1)
    along = (own * G * k / w * np.cosh(k * (z + depth))).real.sum(axis=1)
    upward = -(own * G * k / w * np.sinh(k * (z + depth))).imag.sum(axis=1)
    found = hw.wave_at(state, *panels.centre[low].T)
    on_hull = panels.pressure[low] / (1025 * G) + z[:, 0]
    pairs = (found.head, head), (on_hull, head), (found.v, along * math.sin(heading)), (found.w, upward)
    for value, expected in pairs:
        assert np.linalg.norm(value - expected) < 0.02 * np.linalg.norm(expected)


def test_the_tma_spectrum_is_jonswaps_times_kitaigorodskiis_factor():
    def waves(model):
        sea = {"model": model, "hs": 2, "tp": 10, "seed": 1}
        return hw.setup_of(bundled("ropax", None, sea=sea, water={"depth": 12})).waves

    def density(found, at):
        order = np.argsort(found.frequency)
        energy = np.cumsum(found.amplitude[order] ** 2 / 2)
        return np.diff(np.interp(at, found.frequency[order], energy))

    edges = np.array([0.55, 0.7, 0.9, 1.2, 1.6])
    kh = 12 * hw.wave_number(np.array([0.63, 0.785, 1.02, 1.36]), 12)  # at the bands' centres of energy
    factor = np.tanh(kh) ** 2 / (1 + 2 * kh / np.sinh(2 * kh))
    ratio = density(waves("tma"), edges) / density(waves("jonswap"), edges) / factor
    np.testing.assert_allclose(ratio, ratio.mean(), rtol=0.06)
    assert 4 * math.sqrt(waves("tma").variance) == pytest.approx(2, rel=0.01)


def test_the_clearance_is_that_of_the_hulls_lowest_point_and_she_grounds_when_it_is_gone():
    sea = {"model": "regular", "amplitude": 1.2, "period": 16, "heading": 120}
    case = bundled("ropax", sea=sea, water={"depth": 7.4}, run={"duration": 200, "speed": 0})
    result, ship = hw.simulate(case), hw.setup_of(case).ship
    roll, pitch = (np.radians(result[name].values) for name in ("roll", "pitch"))
    up = np.array([-np.sin(pitch), np.cos(pitch) * np.sin(roll), np.cos(pitch) * np.cos(roll)])
    expected = (ship.mesh.vertices @ up).min(axis=0) + result["heave"].values - ship.water_level + 7.4
    np.testing.assert_allclose(result["keel_clearance"], expected, atol=0.03)
    assert expected[0] == pytest.approx(7.4 - ship.draught, abs=0.03)
    assert result.attrs["status"] == "grounded"
    assert result["keel_clearance"][-1] <= 0 < result["keel_clearance"][:-1].min()


@pytest.mark.parametrize(
    ("depth", "speed", "message"), [(6, 0, "depth"), (10, 9, r"depth Froude number is 0\.91")]
)
def test_too_little_water_is_refused(depth, speed, message):
    with pytest.raises(hw.InputError, match=message):
        hw.simulate(bundled("ropax", water={"depth": depth}, run={"speed": speed, "duration": 1}))


def test_a_run_warns_as_the_depth_froude_number_nears_one():
    with pytest.warns(hw.HullwaveWarning, match=r"depth Froude number is 0\.76"):
        hw.simulate(bundled("ropax", water={"depth": 10}, run={"speed": 7.5, "duration": 1}))

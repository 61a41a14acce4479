from typing import ClassVar

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.compiled.lanes import WIDTH
from hullwave.compiled.lanes_math import aligned
from plugin_cases import calm, in_both_forms, rotations
from reference.ships import bundled, regular

POINT = (50, -8.0, -9.5)
NAMES = ("elevation", "envelope", "depth", "head", "u", "v", "w")
SEAS = {
    "regular": (hw.Waves(0.6, 1.5, 0.4, np.radians(130)), 1e-4),
    "irregular": (hw.Waves(np.linspace(0.4, 1.1, 60), 0.1, np.arange(60) ** 2, np.radians(130)), 0.01),
}


class Probe:
    outputs: ClassVar = dict.fromkeys(NAMES, "1")

    def load(self, state):
        wave = hw.wave_at(state, *POINT)
        self.elevation, self.envelope, self.depth, self.head, self.u, self.v, self.w = wave
        return hw.Wrench()


@pytest.mark.parametrize("sea", SEAS)
@pytest.mark.parametrize("model", in_both_forms(Probe), ids=["plain", "compiled"])
def test_the_wave_at_a_moving_point_is_airys(model, sea):
    waves, tolerance = SEAS[sea]
    result = hw.simulate(calm({"f": model}, 30, {"speed": 5, "ramp": 0, "initial_heel": 10}), waves=waves)
    turned = rotations(result)
    x, y, z = (np.column_stack([result[name] for name in ("x", "y", "heave")]) + turned @ POINT).T
    number, cos, sin = waves.frequency**2 / hw.GRAVITY, np.cos(waves.direction), np.sin(waves.direction)
    phase = np.outer(result["time"], waves.frequency) - np.outer(x, number * cos) - np.outer(y, number * sin)
    surface = waves.amplitude * np.exp(1j * (phase + waves.phase))
    depth = result.encoding["setup"]["water_level"].item() + surface.real.sum(axis=1) - z
    below = surface * np.exp(-np.outer(np.maximum(depth, 0), number))
    velocity = (below @ (waves.frequency * [cos, sin, 1j + 0 * cos]).T).real
    expected = surface.real.sum(axis=1), abs(surface.sum(axis=1)), depth, below.real.sum(axis=1)
    expected += tuple(np.einsum("tij,ti->jt", turned, velocity))
    for name, values in zip(NAMES, expected, strict=True):
        assert result[f"f_{name}"].values == pytest.approx(values, abs=tolerance), name


@given(st.tuples(*[st.floats(-1, 1)] * 7))
def test_the_mirror_image_of_a_point_meets_the_mirror_image_of_the_wave(numbers):
    roll, pitch, yaw, heading, x, y, z = numbers

    def met(side):
        waves = np.zeros((5, WIDTH), np.float32)
        waves[:, 0] = 0.8, -0.5, 0.05, np.cos(3 * heading), side * np.sin(3 * heading)
        state = hw.State(roll=side * roll, pitch=pitch, yaw=side * yaw, waves=waves)
        return hw.wave_at(state, 50 * x, side * 10 * y, 10 * z)

    assert met(-1) == pytest.approx(met(1)._replace(v=-met(1).v), abs=1e-5)


def test_calm_water_has_only_a_depth():
    assert hw.wave_at(hw.State(water_level=2.0, z=-1.0), 3.0, 0.0, 0.5) == (0, 0, 2.5, 0, 0, 0, 0)


class Rake:
    outputs: ClassVar = {"depths": "m", "single": "m"}

    def __init__(self, setup):
        self.x, self.depths = np.array([-40.0, 0.0, 55.0]), np.zeros(3)

    def load(self, state):
        depths = hw.wave_at(state, self.x, 4, -2.0).depth
        for index in range(3):
            self.depths[index] = depths[index]
        self.single = hw.wave_at(state, 55, 4, -2).depth
        return hw.Wrench()


@pytest.mark.parametrize("model", in_both_forms(Rake), ids=["plain", "compiled"])
def test_an_array_of_points_gives_each_points_wave(model):
    result = hw.simulate(calm({"f": model}, run={"ramp": 0}), waves=SEAS["regular"][0])
    assert result["f_depths"].values[:, 2] == pytest.approx(result["f_single"].values, abs=1e-6)
    assert np.ptp(result["f_depths"].values, axis=1).max() > 1


def test_arrays_are_broadcast():
    depth = hw.wave_at(hw.State(water_level=2.0), np.zeros((3, 1)), 0, np.arange(2)).depth
    assert depth.tolist() == [[2, 1]] * 3


@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_immersion_has_the_waves_that_are_too_short_for_the_mesh():
    sea = {"model": "jonswap", "hs": 1, "tp": 4.5, "heading": 150, "spreading": 2}
    case = calm({"rudder": "rudder"}, 60, {"speed": 6, "ramp": 0}, sea=sea)
    result = hw.simulate(
        case.updated({"observers.bow": {"model": "point", "position": POINT, "origin": "g"}})
    )
    waves = hw.setup_of(case).waves
    x, y, z = (np.column_stack([result[name] for name in ("x", "y", "heave")]) + rotations(result) @ POINT).T
    number, direction = waves.wave_number, waves.direction
    phase = np.outer(result["time"], waves.frequency) + waves.phase
    phase -= np.outer(x, number * np.cos(direction)) + np.outer(y, number * np.sin(direction))
    expected = hw.ship_of(case).water_level + np.cos(phase) @ waves.amplitude - z
    assert (result["bow_immersion"].values - expected).std() < 0.005 * expected.std()
    assert (result["force"] == hw.simulate(case)["force"]).all()


@pytest.mark.parametrize("count", [1536, 4000])
def test_thousands_of_waves_give_the_plain_sum(count):
    random = np.random.default_rng(count)
    waves = aligned(5, count)
    number, direction = random.uniform(0.01, 0.2, count), random.uniform(0, 7, count)
    waves[:] = *random.normal(0, 0.02, (2, count)), number, np.cos(direction), np.sin(direction)
    state = hw.Simulator(bundled("ropax", sea=regular(1, 150, 150), run={"duration": 10})).state
    wave = hw.wave_at(state._replace(waves=waves, z=0.0, roll=0.0, pitch=0.0, yaw=0.0), 30.0, -8.0, -9.0)
    each = (waves[0] + 1j * waves[1]) * np.exp(-1j * number * (30 * waves[3] - 8 * waves[4]))
    depth = state.water_level + each.real.sum() + 9
    each *= np.exp(-number * depth)
    expected = depth, each.real.sum(), (np.sqrt(hw.GRAVITY * number) * waves[3]) @ each.real
    np.testing.assert_allclose((wave.depth, wave.head, wave.u), expected, atol=1e-4)

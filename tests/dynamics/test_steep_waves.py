"""Stream-function and second-order waves, at points and on the hull."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import skew

import hullwave as hw
from hullwave.sea.second_order import Pairs, taking_part
from hullwave.sea.stream_function import highest_wave, steady_wave
from reference.ships import bundled
from reference.steep_waves import Fenton, bound_elevation, kernels, skewness

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
slow = pytest.mark.slow
G = hw.GRAVITY


def held(sea, theory, depth=None, **run):
    water = {"wave_theory": theory} | ({"depth": depth} if depth else {})
    return bundled("ropax", None, sea=sea, water=water, run={"free": [], "ramp": 0, "duration": 60} | run)


def wave(height, length, heading=0, **keys):
    return {"model": "regular", "height": height, "length": length, "heading": heading, **keys}


def components(frequency, amplitude, phase, direction):
    return {"model": "components"} | {
        "frequency": frequency,
        "amplitude": amplitude,
        "phase": phase,
        "direction": direction,
    }


@pytest.mark.parametrize(
    ("height", "depth", "crest", "period"), [(10, math.inf, 5.917, 7.618), (6, 20, 3.543, 8.444)]
)
def test_a_steady_wave_has_its_published_crest_and_period(height, depth, crest, period):
    found = steady_wave(height, depth, 100.0)
    assert found.elevation(np.zeros(1)) == pytest.approx(crest, abs=1e-3)
    assert 2 * math.pi / found.frequency == pytest.approx(period, abs=1e-3)
    assert 2 * math.pi / steady_wave(height, depth, None, found.frequency).number == pytest.approx(100)


@settings(max_examples=10)
@given(st.floats(0.3, 30), st.floats(0.01, 0.93))
def test_it_is_solved_from_deep_to_shallow_water_and_nearly_to_breaking(length_over_depth, share):
    depth = 100 / length_over_depth
    found = steady_wave(height := share * highest_wave(100, depth), depth, 100.0)
    phase = np.linspace(0, math.pi, 200)
    surface = found.elevation(phase)
    assert np.ptp(surface) == pytest.approx(height, rel=1e-3)
    np.testing.assert_allclose(found.flow(phase, surface)[0], surface, atol=0.005 * height)


@slow
@pytest.mark.parametrize(("height", "depth"), [(10, None), (6, 20), (3.5, 8)])
def test_pressure_and_velocity_are_the_stream_functions_at_points_and_on_the_hull(height, depth):
    reference = Fenton(height, depth, 100.0)
    sim = hw.Simulator(held(wave(height, 100, 30), "stream_function", depth))
    sim.step(17)
    state, (cos, sin) = sim.state, (math.cos(math.radians(30)), 0.5)
    along = (
        reference.celerity * state.t
        + np.array([[0.0], [23.0], [-50.0]])
        - 100 * round(reference.celerity * state.t / 100)
    )
    surface = reference.elevation(along, state.t)
    z = surface - np.linspace(0.02, 1, 9) * (surface + 6.1)
    found = hw.wave_at(state, cos * along + 0 * z, sin * along, z + state.water_level)
    head, u, w = reference.flow(along + 0 * z, z, state.t)
    np.testing.assert_allclose(found.elevation, surface + 0 * z, atol=1e-3 * height)
    np.testing.assert_allclose(found.head, head, atol=1e-3 * height)
    np.testing.assert_allclose(
        [found.u, found.v, found.w], [cos * u, sin * u, w], atol=2e-3 * np.abs(u).max()
    )

    panels = hw.wetted_hull(state)
    x, y, z = (panels.centre - [0, 0, state.water_level]).T
    # Pressure is linear over a panel, so only the small ones that are wholly wet show it at their centres.
    chosen = (panels.area < 3) & (panels.area > 0) & (z < reference.elevation(cos * x + sin * y, state.t) - 2)
    expected = (reference.flow(cos * x + sin * y, z, state.t)[0] - z)[chosen]
    assert np.sqrt(np.mean((panels.pressure[chosen] / (1025 * G) - expected) ** 2)) < 0.005 * height
    result = hw.simulate(held(wave(height, 100, 30), "stream_function", depth))
    np.testing.assert_allclose(
        result["wave_elevation"], reference.elevation(0.0, result["time"].values), atol=2e-3 * height
    )
    assert result.attrs["encounter_period"] == pytest.approx(100 / reference.celerity, rel=1e-4)


@given(st.floats(0.3, 1.5), st.floats(0.3, 1.5), st.sampled_from([15.0, 60.0, 3000.0]))
def test_the_bound_waves_are_sharma_and_deans(first, second, depth):
    frequency = np.array([first, second + 0.01 * (abs(first - second) < 0.005)])
    vectors = hw.wave_number(frequency, depth) * np.array([[1], [0]])
    for sign, expected in zip((1, -1), kernels(frequency, depth), strict=True):
        assert Pairs(vectors[:, 0], vectors[:, 1], sign, depth).head(0.0) == pytest.approx(
            expected[0, 1], rel=5e-3, abs=2e-5
        )


def test_two_waves_at_right_angles_bind_longuet_higgins_wave():
    # For equal deep waves at 90°, the sum's potential is forced by 2ω³, and is 4 − √2 times ω² off resonance.
    number = 0.05
    found = Pairs(np.array([number, 0]), np.array([0, number]), 1, math.inf).head(0.0)
    assert found == pytest.approx(number / 2 * (1.5 - 4 / (4 - math.sqrt(2))))


@slow
@pytest.mark.parametrize("depth", [None, 25])
def test_two_components_give_their_bound_waves(depth):
    frequency, amplitude, phase = np.array([0.6, 0.85]), np.array([1.0, 0.7]), np.array([20.0, 100.0])
    sea = components(frequency, amplitude, phase, [180, 180])
    both = [hw.simulate(held(sea, theory, depth, speed=3)) for theory in ("second_order", "linear")]
    time, number = both[0]["time"].values, hw.wave_number(frequency, depth or math.inf)
    expected = bound_elevation(
        frequency, amplitude, np.outer(time, frequency + 3 * number) + np.radians(phase), depth
    )
    found = both[0]["wave_elevation"].values - both[1]["wave_elevation"].values
    np.testing.assert_allclose(found, expected, atol=0.002 * np.abs(expected).max())


@slow
@pytest.mark.parametrize("depth", [None, 20])
def test_a_second_order_wave_leaves_only_the_third_order_of_the_stream_function(depth):
    def fields(theory, height):
        state = hw.Simulator(held(wave(height, 100, 150), theory, depth)).state
        x, z = np.linspace(-50, 50, 21)[:, None], state.water_level - np.array([1.5, 3, 6])
        panels, water = hw.wetted_hull(state), hw.wave_at(state, x + 0 * z, 3.0, z)
        return [
            panels.pressure * panels.area,
            *(getattr(water, name) for name in ("elevation", "head", "u", "v", "w")),
        ]

    # The steepness ka is 0.03, which is about the ratio of the third order to the second.
    for exact, second, linear in zip(
        *(fields(t, 1.0) for t in ("stream_function", "second_order", "linear")), strict=True
    ):
        assert np.linalg.norm(second - exact) < 0.15 * np.linalg.norm(linear - exact)


@slow
@pytest.mark.parametrize(("depth", "spreading"), [(None, None), (30, None), (40, 4)])
def test_a_random_sea_has_the_double_sum_at_g_and_the_same_on_the_hull(depth, spreading):
    sea = {"model": "jonswap", "hs": 4, "tp": 11, "heading": 150, "seed": 1, "spreading": spreading}
    case = held(sea, "second_order", depth, duration=120)
    sims = hw.Simulator(case), hw.Simulator(case.updated({"water.wave_theory": "linear"}))
    waves = hw.setup_of(case).waves
    waves = waves.select(waves.wave_number < 2 * math.pi * 16 / 158)
    share = taking_part(waves.wave_number, 4)
    vectors = waves.wave_number * np.array([np.cos(waves.direction), np.sin(waves.direction)])
    pairs = [Pairs(vectors[:, :, None], vectors[:, None], sign, waves.depth).head(0.0) for sign in (1, -1)]
    np.fill_diagonal(pairs[1], 0)
    found, expected, on_hull, at_points = [], [], [], []
    for steps in range(5, 25):  # uneven, so that the instants do not keep time with the waves
        for sim in sims:
            sim.step(steps)
        states = [sim.state for sim in sims]
        now = share * waves.amplitude * np.exp(1j * (waves.frequency * states[0].t + waves.phase))
        expected.append((now @ pairs[0] @ now + now @ pairs[1] @ now.conj()).real)
        found.append(np.subtract(*(hw.wave_at(state, 0.0, 0.0, 0.0).elevation for state in states)))
        panels = [hw.wetted_hull(state) for state in states]
        deep = (
            (panels[0].area > 0) & (panels[1].area > 0) & (panels[0].centre[:, 2] < states[0].water_level - 5)
        )
        # The hull does not feel the shortest bound waves, so its loads are compared, and not each panel.
        centre = panels[0].centre[deep].T
        levers = panels[0].area[deep] * np.array([centre[0] ** 0, centre[0] / 50, centre[1] / 8])
        on_hull.append(levers @ (panels[0].pressure - panels[1].pressure)[deep] / (1025 * G))
        at_points.append(levers @ np.subtract(*(hw.wave_at(state, *centre).head for state in states)))
    assert np.linalg.norm(np.subtract(found, expected)) < 0.05 * np.linalg.norm(expected)
    assert np.linalg.norm(np.subtract(on_hull, at_points)) < 0.05 * np.linalg.norm(at_points)


@slow
@pytest.mark.parametrize("depth", [None, 30])
def test_a_second_order_sea_has_the_skewness_of_theory(depth):
    sea = {"model": "jonswap", "hs": 5, "tp": 11, "seed": 2}
    case = held(sea, "second_order", depth, duration=7200, time_step=0.4)
    second, linear = (
        hw.simulate(c)["wave_elevation"].values for c in (case, case.updated({"water.wave_theory": "linear"}))
    )
    # The linear record's own skewness is chance, and is taken out.
    assert skew(second) - skew(linear) == pytest.approx(skewness(5, 11, depth), rel=0.1)
    assert abs(np.mean(second - linear)) < 0.005


@slow
@pytest.mark.parametrize("theory", ["second_order", "stream_function"])
def test_a_run_in_steep_waves_is_continued_to_the_last_bit_and_stays_upright_in_head_seas(theory):
    sea = wave(5, 150, 180) if theory == "stream_function" else {"model": "tma", "hs": 3, "tp": 9, "seed": 1}
    case = bundled(
        "ropax", sea=sea, water={"depth": 30, "wave_theory": theory}, run={"duration": 100, "speed": 4}
    )
    whole, joined = hw.simulate(case), hw.simulate(case, continue_from=hw.simulate(case, until=37))
    np.testing.assert_array_equal(joined["pitch"], whole["pitch"])
    assert not whole["roll"].values.any()


@pytest.mark.parametrize(
    ("sea", "theory", "depth", "message"),
    [
        (wave(14.5, 100), "stream_function", None, r"would break.* 14\.1 m"),
        (wave(12, 100), "stream_function", 20, r"would break.* 11\.4 m"),
        (wave(7, 100), "linear", 8, r"over the 6\.63 m that this depth allows"),
        (wave(4, 150), "second_order", 12, r"Ursell number of 52\.1 .* height of 2 m"),
        ({"model": "jonswap", "hs": 3, "tp": 9}, "stream_function", None, "for one regular wave"),
    ],
)
def test_a_wave_beyond_its_theory_is_refused_with_the_limit(sea, theory, depth, message):
    with pytest.raises(hw.InputError, match=message):
        hw.simulate(held(sea, theory, depth))


@slow
def test_stage_one_meets_a_steep_wave_at_its_own_period():
    run = {"free": ["heave", "pitch"], "duration": 200}
    case = bundled("ropax", sea=wave(9, 90, 120), water={"wave_theory": "stream_function"}, run=run)
    late = hw.simulate(case.updated({"forces.pressure": "linear_pressure"})).sel(time=slice(150, None))
    # With linear loads there is no remainder. The wave is 5 % quicker than a small one.
    np.testing.assert_allclose(late["heave"], late["heave_linear"], atol=0.02 * late["heave"].max().item())

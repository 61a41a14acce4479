"""Added resistance over a bottom, on strip theory."""

from dataclasses import replace

import numpy as np
import pytest

import hullwave as hw
from hullwave_plugins.added_resistance.kochin import standing_wave
from hullwave_plugins.added_resistance.quadrature import wave_rule
from reference.in_depth import capytaines, drift, over_a_bottom
from reference.ships import regular, wigley
from reference.tank_tests import STRIPS

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


@pytest.mark.parametrize("frequency", [0.3, -0.3, 1.0])
@pytest.mark.parametrize("speed", [0.0, 1e-300, 7.0, 3.0])
def test_the_rule_is_an_integral_over_the_waves_directions(frequency, speed):
    depth, rule = 10.0, wave_rule(frequency, speed, 100.0, 8.0, 1.0, 10.0)
    # ∫ δ(κ tanh κh − σ²/g) d²κ, with a narrow bell for δ, and a weight that leaves out the short waves.
    number, angle = np.linspace(1e-4, 0.5, 2000)[:, None], (np.arange(600) + 0.5) * np.pi / 600
    felt, own = frequency + speed * number * np.cos(angle), hw.wave_frequency(number, depth)
    bell = np.exp(-(((own - np.abs(felt)) / 0.004) ** 2)) / (0.004 * np.sqrt(np.pi))
    density = np.sign(felt) * bell * hw.GRAVITY / (2 * own) * number * np.exp(-20 * number)
    expected = np.trapezoid(density.mean(axis=1), number[:, 0]) / 4
    assert rule.action @ np.exp(-20 * rule.number) == pytest.approx(expected, rel=0.01)


def test_a_line_of_sources_has_the_standing_wave_of_its_eigenfunctions():
    rule = wave_rule(0.5, 3.0, 100.0, 0.3, depth=10.0)
    depth, deep, decay = 10.0, rule.frequency[:, None] ** 2 / hw.GRAVITY, np.arange(1, 400) * np.pi / 10
    numbers = decay
    for _ in range(20):
        numbers = decay - np.arctan(deep / numbers) / depth
    weights = numbers**2 / (depth * (numbers**2 + deep**2) - deep)
    local = (weights * (1 / np.hypot(numbers, rule.along[:, None]) - 1 / numbers)).sum(axis=1)
    expected = 1j * (1 / np.sqrt(1 - rule.cosine**2 + 0j).conj() - 1) / rule.shoaling - local
    assert standing_wave(rule) == pytest.approx(expected, rel=1e-3, abs=1e-3)
    far, none = (standing_wave(replace(rule, depth=each)) for each in (1e6, np.inf))
    waves = np.abs(np.abs(replace(rule, depth=np.inf).cosine) - 1) > 0.01
    assert far[waves] == pytest.approx(none[waves], rel=1e-3, abs=2e-3)


@pytest.mark.slow
def test_maruo_at_rest_in_shallow_water_is_near_capytaine():
    theirs = capytaines("Wigley III", 1.5)["drift"][..., :1]
    ours = drift(over_a_bottom("Wigley III", 1.5), names=["coefficient"])
    assert np.abs(ours - theirs).max() < 0.2 * theirs.max()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["maruo", "gerritsma_beukelman", "reflection"])
def test_a_distant_bottom_changes_no_method_under_way(method):
    case = wigley(0.2, kg=0.13).updated(STRIPS | {"sea": regular(1e-4, 3.0, 150)})
    over, deep = (
        hw.resistance(each, [0.6, 0.9, 1.2], method=method)["coefficient"].values
        for each in (case.updated({"water.depth": 3.0}), case)
    )
    assert over == pytest.approx(deep, abs=0.005 * deep.max())


def test_a_wall_in_shallow_water_feels_the_radiation_stress():
    case = over_a_bottom("Wigley III", 1.02).updated({"sea": regular(1e-4, 3.0, 135)})
    over, deep = (
        hw.resistance(each, [0.2], method="reflection")["coefficient"].item()
        for each in (case, case.updated({"water": {}}))
    )
    twice = 4 * np.pi * case.water.depth / 0.6
    assert over / deep == pytest.approx(1 + twice / np.sinh(twice))

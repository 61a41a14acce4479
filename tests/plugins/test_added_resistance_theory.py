"""Added resistance in the frequency domain."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_plugins.added_resistance.kochin import kochin_function
from hullwave_plugins.added_resistance.maruo import maruo
from hullwave_plugins.added_resistance.quadrature import wave_rule
from hullwave_plugins.added_resistance.reflection import reflection
from validation.added_resistance import curve, drift_at_rest, peak, s175_under_way, share_of_peak
from validation.wigley_motions import capytaine

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
G = hw.GRAVITY
HEAVE = np.eye(6, dtype=complex)[2]


def wigley(model=3, heading=180, **run):
    sea = {"model": "regular", "amplitude": 0.01, "length": 3, "heading": heading}
    return hw.Case(
        hull={"builtin": f"wigley{model}", "panels": 1000},
        sea=sea,
        run={"free": ["heave", "pitch"], **run},
        hydrodynamics="strip_theory",
    )


@cache
def held_wigley():
    problem = prepare(wigley())
    return hw.Encounter(problem.ship, problem.system.hydrodynamics, 5.0, 0.0, np.pi, 1.0, 0 * HEAVE)


def radiated_damping(frequency):
    """Of heave at rest, from the energy in the ship's Kochin function."""
    encounter = replace(held_wigley(), frequency=frequency, amplitude=0.0, motion=HEAVE)
    rule = wave_rule(frequency, 0, 3, 100)
    return 2000 * rule.action @ np.abs(kochin_function(encounter, rule)[1]) ** 2 / frequency


@pytest.mark.parametrize("tau", [0.02, 0.2, 0.249, 0.251, 0.3, 1.5])
def test_the_rule_in_m_is_maruos_pair_of_integrals_over_direction(tau):
    speed, length, incident = 1.0, 3.0, -2.0

    def kochin_squared(number, along):
        return np.exp(-number / 6) * (1.5 + np.cos(along * length / 2))

    def integrand(angle, sign):
        cosine = np.cos(angle)
        root = np.sqrt(1 - 4 * tau * cosine)
        number = G / speed**2 * (1 - 2 * tau * cosine + sign * root) / (2 * cosine**2)
        return kochin_squared(number, number * cosine) * number * (number * cosine - incident) / root

    def both_sides(start, end, sign):
        return 2 * quad(integrand, start, end, (sign,), limit=200)[0]

    first = np.arccos(min(1 / (4 * tau), 1))
    k1 = both_sides(first, np.pi / 2, 1) - both_sides(np.pi / 2, np.pi, 1)
    k2 = both_sides(first, np.pi / 2, -1) + both_sides(np.pi / 2, np.pi, -1)
    rule = wave_rule(tau * G / speed, speed, length, 80)
    computed = rule.action @ (kochin_squared(rule.number, rule.along) * (rule.along - incident))
    assert computed == pytest.approx((k1 + k2) / (8 * np.pi), rel=2e-3)


@pytest.mark.parametrize("hull, heading", [("wigley", 180), ("c11", 180), ("c11", 135)])
def test_the_quadrature_has_converged(hull, heading):
    case = wigley(heading=heading).updated({"hull.builtin": hull})
    results = [
        hw.resistance(case, [0.4, 1, 1.3], froudes=[0, 0.07, 0.2, 0.4], method={"resolution": resolution})
        for resolution in (1, 3)
    ]
    coarse, fine = (result["coefficient"].values for result in results)
    assert (np.abs(coarse - fine) < 0.01 * fine.max(axis=1, keepdims=True)).all()


def test_resistance_is_continuous_from_rest_and_finite_through_the_critical_speed():
    at_rest, creeping = hw.resistance(wigley(), [0.8], froudes=[0, 1e-5])["coefficient"].values[:, 0]
    assert creeping == pytest.approx(at_rest, rel=1e-3)
    frequency = np.sqrt(2 * np.pi / 0.8)  # in √(g/L); then Ω = Fn ω + (Fn ω)²
    froudes = (np.sqrt(1 + 4 * np.array([0.24, 0.2499, 0.25, 0.2501, 0.26])) - 1) / (2 * frequency)
    with pytest.warns(hw.HullwaveWarning, match="singular"):
        values = hw.resistance(wigley(), [0.8], froudes=froudes)["coefficient"].values[:, 0]
    assert values == pytest.approx(values[[0, -1]].mean(), rel=0.15)


def test_energy_in_the_kochin_function_agrees_with_strip_damping_in_short_waves():
    frequency = np.array([8.0, 10.0, 12.0])
    damping = -frequency * held_wigley().hydrodynamics.radiation(frequency)[0][:, 2, 2].imag
    assert [radiated_damping(each) for each in frequency] == pytest.approx(damping, rel=0.05)


def test_energy_in_the_kochin_function_agrees_with_three_dimensional_damping_in_long_waves_too(data):
    lengths, damping = capytaine(data, "radiation_damping", "heave")
    computed = [radiated_damping(each) for each in np.sqrt(2 * np.pi * G / (3 * lengths))]
    assert computed == pytest.approx(damping.real, rel=0.05)


@pytest.mark.parametrize("heading, kg", [(180, 0.17), (150, 0.13), (120, 0.13)])
def test_drift_at_rest_agrees_with_three_dimensional_panels(data, heading, kg):
    assert share_of_peak(*drift_at_rest(data, "maruo", heading, kg)) < 0.2


def test_peaks_under_way_agree_with_journees_measurements():
    # Journée, Delft report 0909 (1992): hulls I and III.
    measured = {(1, 0.2): 31.8, (3, 0.2): 22.2, (1, 0.3): 27.6, (3, 0.3): 20.2}
    errors = [peak(*test) / value - 1 for test, value in measured.items()]
    assert np.mean(np.abs(errors)) < 0.3


@pytest.mark.parametrize("method", ["maruo", "gerritsma_beukelman"])
def test_s175_under_way_agrees_with_veres(data, method):
    for knots in 15, 20:
        assert share_of_peak(*s175_under_way(data, knots, method)) < 0.2


@pytest.mark.parametrize("method", ["maruo", "gerritsma_beukelman"])
def test_a_ship_that_follows_very_long_waves_meets_no_resistance(method):
    resonant, long = curve(wigley(froude=0.2, free=["surge", "heave", "pitch"]), [0.9, 12], method=method)
    assert abs(long) < 1e-3 * resonant


@settings(max_examples=8)
@given(st.floats(0.5, 2), st.floats(0, 0.4), st.floats(90, 180))
def test_resistance_obeys_froudes_law_and_is_the_same_from_either_side(length, froude, heading):
    model = wigley(heading=heading, froude=froude)
    ship = model.updated({"hull.scale": 50, "sea.heading": 360 - heading})
    assert curve(ship, [length]) == pytest.approx(curve(model, [length]), rel=5e-3, abs=1e-3)


def test_a_symmetric_ship_at_rest_drifts_with_the_waves():
    head, beam, following = (curve(wigley(heading=heading), [0.7])[0] for heading in (180, 90, 0))
    assert head > 0
    assert (beam, following) == pytest.approx((0, -head), abs=0.01 * head)


def test_a_harmonic_takes_its_share_of_the_incident_waves_momentum():
    # At rest the waves of a heaving Wigley hull carry no net momentum, so R = k P/ωe with P = ½ b (nωe)².
    half = replace(held_wigley(), frequency=10.0, amplitude=0.0, motion=HEAVE, harmonic=0.5)
    power = radiated_damping(5.0) * 5.0**2 / 2
    assert sum(maruo(half).values()) == pytest.approx(half.wave_number * power / 10, rel=5e-3)


def test_reflection_from_a_fine_bow_is_faltinsens_integral():
    encounter = replace(held_wigley(), frequency=30.0, speed=0.5)
    x = np.linspace(0, 1, 2001)
    slope = np.gradient(0.15 * (1 - x**2) * (1 + 0.2 * x**2), 1.5 * x)
    expected = 1000 * G * (1 + 2 * 30 * 0.5 / G) * np.trapezoid(-(slope**3) / (1 + slope**2), 1.5 * x)
    assert reflection(encounter)["reflection"] == pytest.approx(expected, rel=0.03)
    assert reflection(replace(encounter, frequency=1.0))["reflection"] < 1e-3 * expected

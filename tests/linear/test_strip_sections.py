"""The two-dimensional flow round one section."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import exp1, i1, k1

from hullwave.linear.strip.boundary import rising_wave_numbers, solve_section, solve_section_in_bands
from hullwave.linear.strip.green import add_wave_layers
from hullwave.linear.strip.panels import panel_contours
from hullwave_hulls.geometry.sections import Section
from reference.strip_shapes import CONTOURS
from validation.cylinders import coefficient, ursell_error, vugts_error

WAVE_NUMBERS = rising_wave_numbers(0.001, 52)


def solved(contours, panels=20):
    return solve_section(panel_contours(contours, panels), WAVE_NUMBERS[0], len(WAVE_NUMBERS))


def diagonal(flow):
    return np.einsum("fii->fi", flow.added_mass)


def test_heaving_semicircle_agrees_with_points_of_ursells_series():
    # Ursell's series, as evaluated by R. Castro.
    frequency = np.array([0.1, 0.5, 1.0, 1.5])
    added_mass, damping = (coefficient("semicircle", quantity, frequency) for quantity in ("a33", "b33"))
    assert added_mass == pytest.approx([3.2618, 0.8780, 0.6050, 0.7527], rel=0.005)
    assert damping == pytest.approx([0.2380, 0.6224, 0.3965, 0.1404], rel=0.01)


def test_heaving_semicircle_follows_ursell_through_its_irregular_frequency(data):
    assert ursell_error(data, "a33") < 0.005
    assert ursell_error(data, "b33") < 0.015


@pytest.mark.parametrize("quantity", ["a22", "b22"])
def test_swaying_semicircle_follows_vugts(data, quantity):
    assert vugts_error(data, "semicircle", [quantity], "theory_curve") < 0.03


def test_rectangle_agrees_with_vugts_measurements(data):
    assert vugts_error(data, "rectangle") < 0.1


@pytest.mark.parametrize("motion", [0, 1])
def test_rectangle_has_no_spike_at_its_irregular_frequencies(motion):
    # The water inside would slosh at K = κ coth κT, with κ = π/2 in heave and π in sway.
    inside = np.pi / (motion + 1)
    frequency = np.sqrt(inside / np.tanh(inside) * np.linspace(0.97, 1.03, 31))
    for quantity in [("a22", "b22"), ("a33", "b33")][motion]:
        values = coefficient("rectangle", quantity, frequency)
        assert np.abs(np.diff(values, 2)).max() < 1e-3 * values.max()


def test_limits_of_frequency_are_those_of_the_double_body():
    semicircle = solved(CONTOURS["semicircle"]).added_mass.real
    assert semicircle[0, 0, 0] == pytest.approx(np.pi / 2, rel=0.005)
    assert np.diag(semicircle[-1]) == pytest.approx([2 / np.pi, np.pi / 2, 0], abs=0.003)
    # Half of a square's 1.513 π a² (Newman, Marine Hydrodynamics).
    assert solved(CONTOURS["rectangle"]).added_mass[-1, 1, 1] == pytest.approx(1.513 * np.pi / 2, rel=0.005)


def test_plate_of_no_thickness_reflects_as_in_ursells_solution():
    flow = solved((np.array([[0, -1], [0, 0.0]]),))
    exact = np.pi * i1(WAVE_NUMBERS) / np.hypot(np.pi * i1(WAVE_NUMBERS), k1(WAVE_NUMBERS))
    assert np.abs(flow.scattering[:, 0]) == pytest.approx(exact, abs=0.01)


def test_submerged_circle_has_the_same_added_mass_in_sway_and_heave():
    values = diagonal(solved(CONTOURS["submerged bulb"]))  # Ogilvie's theorem
    assert values[:, 0] == pytest.approx(values[:, 1], rel=0.01)


@pytest.mark.parametrize("name", CONTOURS)
def test_damping_from_pressure_agrees_with_radiated_energy(name):
    panels = panel_contours(CONTOURS[name], 20)
    flow = solved(CONTOURS[name])
    pressure = 2 * np.einsum("fjp,jp->fj", flow.potentials[:-1].imag, panels.fluxes)
    assert (np.abs(pressure - np.abs(flow.kochin) ** 2) <= 0.015 * pressure.max(axis=0) + 1e-9).all()


@pytest.mark.parametrize("name", CONTOURS)
def test_default_panels_have_converged(name):
    coarse, fine = diagonal(solved(CONTOURS[name])), diagonal(solved(CONTOURS[name], 60))
    error = np.abs(coarse - fine) / (np.abs(fine).max(axis=0) + 1e-3)
    # The water between twin hulls resonates sharply, where the least shift of frequency shows.
    assert np.quantile(error, 0.95 if name == "twin hulls" else 1) < 0.04


@pytest.mark.parametrize("name", CONTOURS)
def test_panels_keep_the_area(name):
    panels = panel_contours(CONTOURS[name], 20)
    area = 2 * panels.centres.real @ panels.chords.imag
    assert area == pytest.approx(Section(0, 1, CONTOURS[name]).area, rel=1e-3)


def test_bands_blunt_the_sloshing_between_twin_hulls_and_leave_the_rest():
    panels = panel_contours(CONTOURS["twin hulls"], 20)
    assert panels.has_gap and not panel_contours(CONTOURS["hull and pods"], 20).has_gap
    sharp, blunt = (diagonal(solve(panels, 0.001, 52)) for solve in (solve_section, solve_section_in_bands))
    assert np.abs(np.diff(blunt[:, 0], 2)).max() < 0.3 * np.abs(np.diff(sharp[:, 0], 2)).max()
    assert blunt[:20] == pytest.approx(sharp[:20], rel=0.01)
    assert blunt[-1] == pytest.approx(sharp[-1])


def test_panels_keep_corners_and_drop_slivers():
    (skeg,) = CONTOURS["skeg"]
    sliver = np.array([[0, -1.2], [1e-5, -1.2], [0, -1.19999]])
    nodes = panel_contours((np.repeat(skeg, 2, axis=0), sliver), 20).nodes
    assert np.abs(nodes[:, None] - skeg @ [1, 1j]).min(axis=0).max() < 1e-9
    assert nodes.imag.min() == pytest.approx(-1)
    assert panel_contours((), 20) is None


@given(st.lists(st.floats(0.02, 1.5), min_size=2, max_size=6), st.floats(0.5, 2))
def test_any_section_conserves_the_energy_of_a_standing_wave(breadths, draught):
    contour = np.c_[[0, *breadths], np.linspace(-draught, 0, len(breadths) + 1)]
    flow = solved((contour,), 40)
    assert np.isfinite(flow.added_mass).all()
    assert np.abs(1 + 2j * flow.scattering[WAVE_NUMBERS < 2]) == pytest.approx(1, abs=0.05)


def test_compiled_wave_terms_agree_with_gauss_quadrature_of_the_green_function():
    panels, k = panel_contours(CONTOURS["parabola"], 8), rising_wave_numbers(0.05, 24)
    points, size = panels.collocation[:-2], len(panels.first)
    system = np.zeros((2, len(points), size + 2, len(k)))
    waves, fluxes = np.exp(-1j * np.r_[panels.nodes, points][:, None] * k), panels.fluxes[[[0, 2], [1, 1]]]
    add_wave_layers(system, panels, points, k, waves, fluxes)

    places, weights = np.polynomial.legendre.leggauss(20)
    sources = panels.centres[:, None] + panels.chords[:, None] * places / 2
    sides = np.array([points, -points.conj()])[..., None, None]
    across = (sides.real - sources.real)[..., None]
    z = k * ((sides.imag + sources.imag)[..., None] + 1j * np.abs(across))
    wave = np.exp(z) * (exp1(z) + 1j * np.pi)
    # The kernel's double layer is that of −2 Re wave − 2 ln r₁.
    slope = (
        k
        * wave
        * (-panels.chords.real[:, None, None] - 1j * np.sign(across) * panels.chords.imag[:, None, None])
    )
    double = -np.einsum("sipqf,q->sipf", slope.real, weights)
    single = -np.einsum("sipqf,q,jp->jsif", wave.real, weights, panels.fluxes)
    assert system[0, :, :size] == pytest.approx(double[0] - double[1], abs=1e-4)
    assert system[1, :, :size] == pytest.approx(double[0] + double[1], abs=1e-4)
    assert system[1, :, size] == pytest.approx(single[1].sum(axis=0), abs=1e-4)
    odd = (single[::2, 0] - single[::2, 1]).swapaxes(0, 1)
    assert system[0, :, size:] == pytest.approx(odd, abs=1e-4)

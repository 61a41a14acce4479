"""Strip theory over a level bottom."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.constants import GRAVITY, HEAVE, PITCH
from hullwave.hull_loads.surface import unit_loads
from hullwave.linear.strip.boundary import rising_wave_numbers, solve_section
from hullwave.linear.strip.panels import panel_contours
from hullwave.linear.strip.theory import StripTheory
from reference.rectangle import panel_errors
from reference.ships import bundled, motions, wigley
from reference.strip_shapes import CONTOURS, prism
from reference.strips_in_depth import departure_from_rao, in_depth, left_of_a_push

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
NUMBERS = rising_wave_numbers(0.001, 52)
LENGTH, DRAUGHT = 3.0, 0.1875  # of the Wigley


def solved(contours, depth, panels=20):
    return solve_section(panel_contours(contours, panels), NUMBERS[0], len(NUMBERS), depth)


def over(depth, froude=0.0):
    return wigley(froude, kg=0.13).updated({"water.depth": depth} if depth < np.inf else {})


def theory_of(depth):
    return hw.strip_theory(hw.ship_of(over(depth)))


@pytest.mark.parametrize(
    ("half_beam", "depth"), [(0.4, 1.02), (1, 1.1), (1.6, 1.5), (2.3, 1.05), (5, 1.2), (5, 20)]
)
def test_a_rectangle_agrees_with_matched_eigenfunctions(half_beam, depth):
    assert panel_errors(half_beam, depth, modes=200).max() < 0.02


@pytest.mark.parametrize("name", [name for name in CONTOURS if name != "flat stern"])
def test_panels_have_converged_close_to_the_bottom(name):
    depth = -1.1 * min(contour[:, 1].min() for contour in CONTOURS[name])
    coarse, fine = (np.einsum("fii->fi", solved(CONTOURS[name], depth, n).added_mass) for n in (20, 50))
    error = np.abs(coarse - fine) / (np.abs(fine) + 0.1 * np.abs(fine.real).max(axis=0) + 1e-3)
    assert np.quantile(error, 0.9 if name == "twin hulls" else 1) < 0.05


@given(st.lists(st.floats(0.02, 1.5), min_size=2, max_size=6), st.floats(1.05, 5))
def test_any_section_conserves_energy(breadths, depth):
    contours = (np.c_[[0, *breadths], np.linspace(-1, 0, len(breadths) + 1)],)
    flow, slow = solved(contours, depth, 40), NUMBERS < 2
    assert np.abs(1 + 2j * flow.scattering[slow]) == pytest.approx(1, abs=0.05)
    pressure = 2 * flow.potentials[:-1, 1].imag @ panel_contours(contours, 40).fluxes[1]
    damping = np.sqrt(NUMBERS) * np.array([pressure, np.abs(flow.kochin[:, 1]) ** 2])
    assert damping[0] == pytest.approx(damping[1], abs=0.03 * damping.max())


def test_heave_damping_tends_to_that_of_a_piston_in_a_canal():
    # Each side takes the flow b w, in a wave of the height b w / √(gh) that presses on the whole beam.
    added_mass = solved(CONTOURS["semicircle"], 1.5).added_mass[0, 1, 1]
    assert -np.sqrt(GRAVITY * NUMBERS[0]) * added_mass.imag == pytest.approx(
        2 * np.sqrt(GRAVITY / 1.5), rel=0.01
    )


@pytest.mark.parametrize("name", ["semicircle", "rectangle", "bulb with a neck", "skeg"])
def test_excitation_in_beam_seas_obeys_the_haskind_relation(name):
    solution = prism(name, depth=1.2)
    theory, frequency = StripTheory(solution, (0, 0), 1), solution.frequencies[:46]
    chords, centres, k = solution.chords[0], solution.centres[0], hw.wave_number(frequency, 1.2)[:, None]
    wave = np.cosh(k * (centres.imag + 1.2)) / np.cosh(k * 1.2) * np.exp(-1j * k * centres.real)
    odd = 2j * wave.imag @ np.array([chords.imag, -(centres * chords.conj()).real]).T
    load = -GRAVITY * np.c_[odd[:, 0], -2 * wave.real @ chords.real, odd[:, 1]]
    load += theory.diffraction(frequency, 0, np.pi / 2)[:, 1:4] / 20
    damping = -frequency[:, None] * np.einsum("fii->fi", theory.radiation(frequency)[0].imag)[:, 1:4] / 20
    expected = np.sqrt(2 * GRAVITY * hw.group_velocity(frequency, 1.2)[:, None] * damping)
    assert (np.abs(np.abs(load) - expected) < 0.015 * expected.max(axis=0) + 1e-3).all()


def test_a_fixed_section_scatters_a_beam_wave_as_it_does_the_two_standing_waves():
    strips = StripTheory(prism("rectangle", depth=1.2), (0, 0), 1).strips
    for frequency in 0.5, 2.0, 3.0:
        # The wave's potential is (ig/ω)(cos ky − i sin ky) at the surface, where ψ is √(g / 2ωc) times those.
        size = GRAVITY / frequency * np.sqrt(2 * frequency * hw.group_velocity(frequency, 1.2) / GRAVITY)
        expected = size * strips.scattering(frequency)[0, 0] * [1, 1j]
        assert strips.wave_kochin(frequency, frequency, np.pi / 2)[0, 0] == pytest.approx(expected, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("depth", "froude"), [(0.8 * LENGTH, 0.0), (0.8 * LENGTH, 0.2), (1e4, 0.2)])
def test_waves_that_do_not_feel_the_bottom_move_her_as_in_deep_water(depth, froude):
    found, deep = (motions(over(h, froude), [0.4, 0.5, 0.75, 1.0], 135) for h in (depth, np.inf))
    assert (np.abs(found - deep) < 0.005 * np.abs(deep).max(axis=0)).all()


@pytest.mark.slow
def test_the_wigley_agrees_with_capytaine(data):
    table = np.genfromtxt(data / "wigley" / "capytaine_shallow.csv", delimiter=",", names=True)
    for depth in 9.375, 18.75:
        rows, own = table[(table["depth"] == depth) & (table["heading"] == 180)], depth * LENGTH / 100
        found = np.abs(motions(over(own), rows["length_ratio"], 180))
        assert found[:, [HEAVE, PITCH]] == pytest.approx(np.c_[rows["heave"], rows["pitch"]], abs=0.05)
        ship, frequency = hw.ship_of(over(own)), rows["frequency"] * np.sqrt(100 / LENGTH)
        heave = theory_of(own).radiation(frequency)[0][:, HEAVE, HEAVE] / ship.mass
        # The reference has 800 panels, and is good to a few per cent.
        assert heave == pytest.approx(rows["a33"] - 1j * rows["b33"] / (frequency * ship.time_scale), rel=0.1)


def test_the_steady_moment_on_a_trimmed_hull_is_that_of_tucks_shallow_water_theory():
    theory = theory_of(1.5 * DRAUGHT)
    strips = theory.strips
    # The sources are U θ (Bx)′, with the potential ln r / 2πh. Tuck leaves out the flow within a beam of each.
    sources, step = np.diff(strips.beam * strips.x), strips.x[1] - strips.x[0]
    apart = np.abs(strips.x[1:, None] - strips.x[1:]) + np.exp(-1.5) * step * np.eye(len(sources))
    tuck = strips.density * sources @ np.log(apart) @ sources / (2 * np.pi * 1.5 * DRAUGHT)
    assert theory.radiation(np.zeros(1))[1][0, PITCH, HEAVE].real == pytest.approx(tuck, rel=0.3)


def test_under_way_she_obeys_timman_and_newman():
    theory, frequency = theory_of(1.5 * DRAUGHT), np.array([0.5, 1.0, 1.5, 4.0])
    ahead, astern = (theory.impedance_at_speed(frequency, speed) for speed in (0.7, -0.7))
    assert ahead[:, HEAVE, PITCH] == pytest.approx(
        astern[:, PITCH, HEAVE], rel=0.03
    )  # the stern has a little beam


@pytest.mark.parametrize("speed", [0.0, 0.7])
def test_the_pressures_add_up_to_the_loads(speed):
    theory, frequency = theory_of(1.5 * DRAUGHT), np.geomspace(0.2, 10, 12)
    (pressure,), motion = theory.pressures(speed), np.array([0, 1, 1j, 3, 1, 1j])
    weights = unit_loads(pressure.corners)[1]
    pairs = [
        (pressure.diffraction(frequency, h), theory.diffraction(frequency, speed, h)) for h in (2.5, -0.5)
    ]
    radiated = -theory.impedance_at_speed(frequency, speed) @ motion
    for found, wanted in [*pairs, (pressure.radiation(frequency, np.tile(motion, (12, 1))), radiated)]:
        # Strip theory has no pressure in surge, and so none of the moment that goes with it.
        assert (np.abs(found @ weights - wanted).max(axis=0) < 0.03 * np.abs(wanted).max(axis=0))[1:].all()
        assert (found @ weights)[:6, HEAVE] == pytest.approx(wanted[:6, HEAVE], rel=0.01)


def test_a_keel_that_nearly_touches_is_doubted_and_then_refused():
    with pytest.warns(hw.HullwaveWarning, match="below the keel"):
        theory_of(1.005 * DRAUGHT)
    with pytest.raises(hw.InputError, match="under the keel"):
        theory_of(1.001 * DRAUGHT)


@pytest.mark.slow
@pytest.mark.parametrize(("draughts", "depth_froude"), [(1.5, 0), (1.5, 0.85), (3, 0), (3, 0.5)])
def test_the_fluid_memory_gives_the_motions_of_stage_one_and_is_stable(draughts, depth_froude):
    case = in_depth(bundled("ropax"), draughts, depth_froude)
    assert departure_from_rao(case, 1.2, 150, "two_stage") < 0.01
    # Under way, stage 1 is not quite causal.
    assert departure_from_rao(case, 1.2, 150, "direct") < (0.08 if depth_froude else 0.01)
    assert left_of_a_push(case) < 0.01

"""The parts of the Rankine method, against closed forms. Lpp, g and the density are one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import i0e

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.linear.strip.theory import spheroid_added_mass
from hullwave_plugins.rankine._method import matrix
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.far_field import Kochin, fan_of
from hullwave_plugins.rankine._method.hull_flow import EVEN, MODES, ODD, HullFlow, hull_flow
from hullwave_plugins.rankine._method.hull_grid import hull_grid
from hullwave_plugins.rankine._method.influence import influence
from hullwave_plugins.rankine._method.lines import Lines, lines_of
from hullwave_plugins.rankine._method.panels import panels_of
from hullwave_plugins.rankine._method.scattering import along, on_probes, probes_of
from hullwave_plugins.rankine._method.solution import FREQUENCIES, at_frequency, spline_weights
from reference.ships import bundled

X, ROUND = np.linspace(-0.499, 0.499, 201), np.linspace(0, np.pi / 2, 33)


def elliptic(breadths, draughts):
    """A hull of half ellipses."""
    pairs = np.broadcast(breadths, draughts, X)
    return Lines(X, [[np.c_[b * np.sin(ROUND), -d * np.cos(ROUND).round(12)]] for b, d, _ in pairs])


def spheroid(radius):
    return elliptic(*[radius * np.sqrt(1 - 4 * X**2)] * 2)


def radiation(hull, frequency, speed, symmetry):
    """The impedance (3, 3), and the damping times frequency (3,) that the far field accounts for."""
    domain, modes, fan = Domain(hull, frequency, speed, 0.8), MODES[symmetry], fan_of(frequency, speed, 0.5)
    equations, probes = Equations(domain, symmetry), probes_of(domain)
    moving = probes.feel_motions(frequency, speed)[modes]
    load = moving @ on_probes(domain, probes, equations.weights(domain.loads(symmetry)))
    known = along(hull.panels.centre, hull.disturbance, frequency, speed)[modes] * hull.panels.area
    waves = moving @ Kochin(domain, fan).weights(equations, probes, symmetry)
    return (2 * speed * known @ hull.normals[:, modes] - load).T, 4 * np.abs(waves) ** 2 @ fan.action


@given(st.integers(0, 999), st.floats(0.3, 12))
def test_a_twisted_panels_potentials_are_their_integrals(seed, distance):
    generator = np.random.default_rng(seed)
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]) + 0.1 * generator.normal(
        size=(4, 3)
    ).clip(-1, 1)
    panel, point = (
        panels_of(corners[None, None]),
        np.array([0.5, 0.5, 0]) + distance * np.array([0.4, 0.3, -1]),
    )
    u, v = (each.ravel()[:, None] for each in np.meshgrid(*[(np.arange(60) + 0.5) / 60] * 2))
    expected = np.zeros(2)
    for first, second in zip(
        corners - panel.centre, np.roll(corners, -1, axis=0) - panel.centre, strict=True
    ):
        arm, vector = point - panel.centre - u * (first + v * (second - first)), np.cross(second, first)
        r = np.linalg.norm(arm, axis=1)
        expected += np.mean(u.T * [np.linalg.norm(vector) / r, arm @ vector / r**3], axis=1) / (4 * np.pi)
    assert influence(panel, point[None])[:, 0, 0] == pytest.approx(expected, rel=0.02)


def test_a_spheroid_has_lambs_added_masses_and_steady_flow():
    hull, volume = HullFlow(hull_grid(spheroid(0.1), 1.0)), np.pi * 0.1**2 / 3
    ratio = spheroid_added_mass(1.0, volume)
    across = 1 / (1 + 2 * ratio)  # the three coefficients of an ellipsoid's potential sum to two
    assert hull.limit(EVEN, 1)[0, 0] == pytest.approx(ratio * volume, rel=0.05)
    assert hull.limit(ODD, 1)[0, 0] == pytest.approx(across * volume, rel=0.03)
    assert hull.limit(EVEN, -1)[1, 1] == pytest.approx(across * volume, rel=0.03)
    amidships = np.abs(hull.panels.centre[:, 0]) < 0.03
    assert -hull.disturbance[amidships, 0] == pytest.approx(ratio, rel=0.05)


def test_slow_heave_radiates_as_a_point_source_and_the_beach_takes_it():
    frequency, waterplane = 0.45, np.pi * 0.5 * 0.06
    impedance, waves = radiation(HullFlow(hull_grid(spheroid(0.06), 0.6)), frequency, 0.0, EVEN)
    # Its own added mass weakens the source by some K B.
    assert impedance[1, 1].imag == pytest.approx(frequency**4 * waterplane**2 / 2, rel=0.15)
    # A beach that sends back a twentieth of the wave changes the damping by a tenth.
    assert impedance[1, 1].imag == pytest.approx(waves[1], rel=0.12)


@pytest.mark.slow
@pytest.mark.parametrize(("frequency", "speed"), [(3.0, 0.0), (1.6, 0.15), (3.0, 0.2), (4.5, 0.4)])
@pytest.mark.parametrize("stern", ["pointed", "flat", "transom"])
def test_the_damping_is_the_energy_of_the_waves(stern, frequency, speed):
    taper = np.sqrt(1 - 4 * X**2) * np.where(X > 0, np.sqrt(1 - 4 * X**2), 1)
    aft = {"pointed": (taper, taper), "flat": (1, 1 - 4 * X**2), "transom": (1, 1 - 3 * X**2)}[stern]
    lines = elliptic(
        *(size * np.where(X > 0, taper, shape) for size, shape in zip((0.07, 0.045), aft, strict=True))
    )
    impedance, waves = radiation(HullFlow(hull_grid(lines, 0.8)), frequency, speed, EVEN)
    assert np.abs(np.diag(impedance).imag - waves)[1:] == pytest.approx(0, abs=0.1 * np.abs(impedance[1, 1]))
    assert impedance[2, 2].imag == pytest.approx(waves[2], rel=0.3)


@pytest.mark.parametrize(("frequency", "speed", "depth"), [(3.0, 0.4, np.inf), (7.0, 0.0, 0.07)])
def test_iterating_agrees_with_the_factorisation_that_stands_in_if_it_fails(
    monkeypatch, frequency, speed, depth
):
    hull = HullFlow(hull_grid(elliptic(0.05 * (1 - 4 * X**2), 0.05), 0.5), depth)
    monkeypatch.setattr(matrix, "_FEWEST", -np.inf)
    with monkeypatch.context() as failing:
        failing.setattr(matrix.Matrix, "_iterated", lambda *_: None)
        exact, _, _, waves = at_frequency(hull, hull, frequency, speed, 0.5)
    monkeypatch.setattr(matrix.Matrix, "_factors", None)
    found, _, _, their_waves = at_frequency(hull, hull, frequency, speed, 0.5)
    size = np.sqrt(np.abs(np.diag(exact)))
    # The equations magnify a residual some tenfold.
    assert np.abs((found - exact) / np.outer(size, size)).max() < 20 * matrix.TOLERANCE
    assert np.abs((their_waves - waves) / size**2).max() < 20 * matrix.TOLERANCE


def test_a_deep_sharp_stern_has_the_lift_of_a_slender_wing_and_sway_has_no_stiffness():
    draught, speed, frequency = 0.05, 0.03, 0.05
    hull = HullFlow(hull_grid(elliptic(0.02 * (1 - 4 * X**2), draught), 1.0))
    domain = Domain(hull, 0.5, speed, 0.6)
    # At so low a frequency and speed the surface is a rigid lid.
    domain.frequency, domain.flux = frequency * speed, 0 * domain.flux
    potential = Equations(domain, ODD).solve(
        np.r_[hull.normals[:, 1], np.zeros(len(domain.grid.panels))][:, None]
    )
    force = domain.loads(ODD)[:, 0] @ potential[:, 0]
    assert -force.real == pytest.approx(speed * np.pi * draught**2 / 2, rel=0.25)
    assert not probes_of(domain).feel_motions(0.0, speed)[:2].any()


def test_the_cubic_follows_a_smooth_coefficient_of_either_sign_of_frequency():
    wanted = np.linspace(FREQUENCIES[0], FREQUENCIES[-1], 200)
    solved, exact = (frequency**2 * i0e(frequency) for frequency in (FREQUENCIES, wanted))
    assert spline_weights(-wanted) @ solved == pytest.approx(exact, rel=2e-3)


def test_twin_hulls_are_refused_and_a_loose_rudder_is_left_out():
    hull = spheroid(0.06)
    twins = Lines(X, [[np.r_[c[::-1] * [-1, 1], c] + [0.2, 0] for c in each] for each in hull.contours])
    with pytest.raises(hw.InputError, match="monohull"):
        hull_grid(twins, 1.0)
    gap = Lines(X, [[] if 4 <= index < 7 else each for index, each in enumerate(hull.contours)])
    assert hull_grid(gap, 1.0).nodes[..., 0].min() == X[7]


def test_the_lift_of_a_real_skeg_does_not_depend_on_where_the_stations_fall():
    lines = lines_of(prepare(bundled("c11")).ship)
    hulls = (hull_flow(lines.wetted(0 * lines.x), resolution) for resolution in (0.8, 1.0, 1.2))
    lifts = [radiation(hull, 2.0, 0.25, ODD)[0][0, 0].imag for hull in hulls]
    assert np.ptp(lifts) < 0.1 * np.mean(lifts)

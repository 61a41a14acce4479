"""The Rankine panels in finite depth. The grids are coarse, to be quick."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_plugins.rankine._method.at_speed import AtSpeed
from hullwave_plugins.rankine._method.equations import Domain
from hullwave_plugins.rankine._method.hull_flow import hull_flow
from hullwave_plugins.rankine._method.images import repeated
from hullwave_plugins.rankine._method.influence import influence
from hullwave_plugins.rankine._method.limits import warn_of_hull
from hullwave_plugins.rankine._method.lines import lines_of
from hullwave_plugins.rankine._method.panels import panels_of
from hullwave_plugins.rankine._method.running import steady_wave
from hullwave_plugins.rankine._method.solution import at_frequency
from reference.in_depth import capytaines, coefficient_errors, drift, motion_errors, over_a_bottom, squat
from reference.ships import bundled, first_harmonic, motions, regular, wigley

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
COARSE = {"hydrodynamics": {"model": "rankine", "resolution": 0.5}}
SHALLOW = over_a_bottom("Wigley III", 1.5)


@pytest.fixture(scope="module")
def lines():
    return lines_of(hw.setup_of(wigley(kg=0.13)).ship)


def hull_in(lines, depth, sinkage=0.0):
    return hull_flow(replace(lines, depth=depth).wetted(0 * lines.x + sinkage), 0.6)


@pytest.mark.slow
@given(st.floats(0.03, 0.5), st.floats(0.01, 0.5), st.floats(0, 1))
def test_the_endless_images_are_the_sum_of_many(depth, size, distance):
    corners = np.array(
        [[0, 0, 0], [size, 0, 0], [size, size, -0.3 * min(size, depth)], [0, size, -0.3 * min(size, depth)]]
    )
    panel, point, far = panels_of(corners[None, None]), np.array([[size / 2, distance, 0]]), 2.0
    heights = 2 * depth * np.r_[-3000:0, 1:3001]
    many = influence(panel, point + np.outer(heights, [0, 0, 1]), flat=True).sum(axis=2, dtype=float)[:, 0]
    many[0] -= panel.area[0] * np.sum(1 / np.hypot(heights, far)) / (4 * np.pi)
    found = repeated(panel, point, depth, far, flat=True)[:, 0, 0]
    assert found[0] == pytest.approx(many[0], rel=0.02)
    if size < depth:  # as the hull's panels are, which alone have dipoles that count
        assert found[1] == pytest.approx(many[1], abs=0.002 * panel.area[0] / depth**2)


def test_slow_heave_in_shallow_water_sends_out_a_long_wave(lines):
    depth, frequency, waterplane = 0.09, 0.1, lines.wetted(0 * lines.x).beams @ np.gradient(lines.x)
    hull = hull_in(lines, depth)
    impedance, _, _, waves = at_frequency(hull, hull, frequency, 0.0, 0.6)
    # A source of this volume has the potential H₀(kr)/4ih.
    expected = (frequency * waterplane) ** 2 / (4 * depth)
    assert waves[2] == pytest.approx(expected, rel=0.06)
    # A beach that sends back a twentieth of the wave changes the damping by a tenth.
    assert impedance[2, 2].imag == pytest.approx(expected, rel=0.12)


def test_slow_heave_under_way_meets_the_change_of_squat(lines):
    depth, speed, step = 0.094, 0.15, 0.003
    lower, higher = (
        steady_wave(Domain(hull_in(lines, depth, each), 0.0, speed, 0.6))[1][0] for each in (step, -step)
    )
    hull = hull_in(lines, depth)
    # Without the sea bed's sources it is 40 % too small.
    assert at_frequency(hull, hull, 0.03, speed, 0.6)[0][2, 2].real == pytest.approx(
        (lower - higher) / (2 * step), rel=0.12
    )


@pytest.mark.parametrize(("frequency", "speed"), [(1.5, 0.15), (3.0, 0.24)])
def test_under_way_the_damping_is_the_energy_of_the_waves(lines, frequency, speed):
    hull = hull_in(lines, 0.094)
    impedance, _, _, waves = at_frequency(hull, hull, frequency, speed, 0.8)
    assert np.diag(impedance).imag[2::2] == pytest.approx(waves[2::2], rel=0.15)


def test_a_distant_bottom_changes_nothing(lines):
    # The longest waves that she makes, those astern, have a kh of 5.
    hulls = hull_in(lines, 1.12), hull_in(lines, np.inf)
    over, deep = (at_frequency(hull, hull, 3.0, 0.2, 0.6)[0] for hull in hulls)
    assert np.diag(over) == pytest.approx(np.diag(deep), rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("depth_froude", [0.2, 0.85])
def test_a_slender_ship_squats_as_in_tucks_theory(depth_froude):
    sinkage, tucks = squat(SHALLOW, depth_froude)[:, 0]
    assert sinkage == pytest.approx(tucks, rel=0.06)


@pytest.mark.slow
def test_at_rest_the_loads_motions_and_drift_are_capytaines():
    case, theirs = SHALLOW.updated(COARSE | {"hydrodynamics.resolution": 0.75}), capytaines("Wigley III", 1.5)
    assert coefficient_errors(case, theirs).max() < 0.1
    assert motion_errors(case, theirs).max() < 0.04
    largest = np.abs(theirs["drift"]).max(axis=(0, 1))
    assert (np.abs(drift(case) - theirs["drift"]) < 0.12 * largest).all()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["two_stage", "direct"])
def test_a_run_under_way_in_shallow_water_gives_the_transfer_functions(method):
    run = {"froude": 0.12, "duration": 700, "method": method}
    case = bundled("ropax", 0.08, sea=regular(0.05, 200.0, 150), run=run, water={"depth": 11}, **COARSE)
    problem, result = prepare(case), hw.simulate(case)
    met, expected = (
        problem.waves.encounter_frequency(problem.speed).item(),
        motions(case, [200 / 158], 150)[0],
    )
    for name, scale in ("heave", 0.05), ("pitch", 0.05 * 360 / 200):
        found = abs(first_harmonic(result, name, met, 450)) / scale
        assert found == pytest.approx(abs(expected[hw.MOTIONS.index(name)]), rel=0.04)


@pytest.mark.slow
def test_a_squat_that_reaches_the_bottom_is_warned_of(lines):
    # By Tuck's theory she sinks 0.004 Lpp.
    solved = AtSpeed(replace(lines, depth=0.0655, digest="close"), 0.21, 0.5)
    assert np.isfinite(solved.solution.impedance).all()
    with pytest.warns(hw.HullwaveWarning, match="into the bottom"):
        warn_of_hull(hw.setup_of(wigley(kg=0.13)).ship, solved)

"""The panels on chines and transoms, and their estimate of their own error. Lpp, g and the density are one."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_plugins.rankine._method import grid_error
from hullwave_plugins.rankine._method.equations import Domain
from hullwave_plugins.rankine._method.hull_flow import EVEN, hull_flow
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.running import _lift_of_flare, steady_wave
from reference.ships import motions, regular
from reference.tank_tests import frigate
from reference.under_way import kcs_attitude_errors, steady_state, wigley_profile_errors

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
X, ROUND = np.linspace(-0.499, 0.499, 441), np.linspace(0, np.pi / 2, 17)


def barge(resolution):
    return hw.Case(
        hull={"file": Path(__file__).with_name("shoulder_barge.csv")},
        loading={"draught": 8, "gm": 1.6},
        sea=regular(0.01, 200),
        run={"froude": 0.2},
        hydrodynamics={"model": "rankine", "resolution": resolution},
    )


def transom_hull(rounding=0.0):
    """Half ellipses, with a transom 0.006 deep. Its corners may be rounded in plan, over this length."""
    bow, run = 1 - 4 * X.clip(0) ** 2, 4 * X.clip(max=0) ** 2
    sections = []
    for x, breadth, depth in zip(X, 0.065 * bow * (1 - 0.4 * run), 0.045 * (1 - 0.867 * run), strict=True):
        y, z = breadth * np.sin(ROUND), -depth * np.cos(ROUND).round(12)
        wall = breadth * np.sqrt(min((x + 0.5) / rounding, 1)) if rounding else breadth
        edge = [[wall, np.interp(wall, y, z)], [wall, 0]] if wall < breadth else [[breadth, 0]]
        sections.append([np.r_[np.c_[y, z][y < wall], edge]])
    return Lines(X, sections)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.floats(0.03, 0.06), st.floats(0, 0.5), st.floats(0, 0.4), st.sampled_from([0.5, 0.75, 1.0]))
def test_a_chined_body_has_munks_moment(draught, deadrise, flare, resolution):
    section = np.array([[0, -draught], [0.08 * (1 - flare), -draught * (1 - deadrise)], [0.08, 0]])
    hull = hull_flow(Lines(X, [[section * [1 - 4 * x**2, 1]] for x in X]), resolution)
    # The double body heaves in an unbounded stream, where Kirchhoff's equations give the moment (A33 − A11) U w.
    source, dipole = hull.on_itself[EVEN] - hull.from_above[EVEN]
    potential = np.linalg.solve(np.eye(len(source)) / 2 - dipole.T, -source.T @ hull.normals[:, 2])
    moment = (hull.convection[0] @ potential - hull.disturbance[:, 2] * hull.panels.area) @ hull.normals[:, 4]
    # With no allowance for the corner, a rectangle's is 20 to 30 % too small.
    assert 2 * moment == pytest.approx(hull.limit(EVEN, -1)[1, 1] - hull.limit(EVEN, 1)[0, 0], rel=0.1)


def test_one_line_of_the_grid_follows_a_chine_as_the_bottom_narrows():
    lines = Lines(X, [[np.array([[0, -0.04], [b, -0.04], [b, 0]])] for b in 0.08 * (1 - 3.6 * X**2)])
    nodes = hull_flow(lines, 1.0).grid.nodes[5:-5]
    on_chine = np.isclose(nodes[..., 1], nodes[:, -1:, 1]) & np.isclose(nodes[..., 2], -0.04)
    assert on_chine.all(axis=0).sum() == 1


def test_a_transom_that_is_curved_in_plan_sheds_the_steady_wave_of_a_flat_one():
    speed = 0.28
    flat, curved = (
        steady_wave(Domain(hull_flow(transom_hull(rounding), 0.75), 0.0, speed, 0.75))
        for rounding in (0, 0.008)
    )
    assert np.abs(curved[0]).max() < speed**2 / 2
    # The two hulls differ by a three-hundredth of their length.
    assert curved[1][0] == pytest.approx(flat[1][0], rel=0.05)
    assert curved[1][1] == pytest.approx(flat[1][1], abs=0.03 * abs(flat[1][0]))


@pytest.mark.parametrize(("speed", "fall"), [(0.15, 0.1 * 0.15**2), (0.35, 0.006), (0.45, 0.006)])
def test_the_water_behind_a_transom_falls_with_speed_until_it_is_dry(speed, fall):
    domain = Domain(hull_flow(transom_hull(), 1.0), 0.0, speed, 1.0)
    behind = domain.grid.panels.index[[domain.grid.first_row - 1, domain.grid.first_row - 2], 0]
    first, second = steady_wave(domain)[0][behind]
    assert 1.5 * first - 0.5 * second == pytest.approx(-fall, rel=0.35)


def test_flare_lifts_a_hull_in_a_crest_and_in_a_trough():
    lines = Lines(X, [[np.array([[0, -0.05], [0.08, 0.03]])]] * len(X))
    # Sides at 45° add a triangle of half the level squared on each side.
    assert _lift_of_flare(lines, 0.02 * X) == pytest.approx([0.02**2 / 12, 0], abs=3e-7)
    assert _lift_of_flare(lines, 0.02 * X.clip(0)) == pytest.approx([0.02**2 / 24, -(0.02**2) / 64], rel=0.01)


@pytest.mark.slow
def test_a_coarse_grid_on_a_barge_is_warned_of(monkeypatch):
    with pytest.warns(hw.HullwaveWarning, match="grid error .* Raise hydrodynamics.resolution"):
        assert hw.wave_pattern(barge(0.5)).attrs["grid_error"] > 0.1
    # Head seas do not move a ship that is free only to roll.
    assert prepare(barge(0.5).updated({"run.free": ["roll"]})).system.hydrodynamics.grid_error == 0

    monkeypatch.setattr(
        "hullwave_plugins.rankine._method.at_speed.AtSpeed.grid_errors", lambda *_: np.full(6, np.nan)
    )
    with pytest.warns(hw.HullwaveWarning, match="cannot estimate"):
        assert "grid_error" not in hw.wave_pattern(barge(0.5)).attrs


@pytest.mark.slow
def test_the_estimate_solves_the_same_ship_as_stage_one():
    case = barge(0.5).updated({"run.spring_period": 1e5})
    source = prepare(case).system.hydrodynamics._source
    solved, (inertia, stiffness) = source._at(0.2), source._body()
    (impedance, loads), _ = grid_error.samples(source._lines, 0.2, 0.5, solved.solution, lambda _: None)
    met = solved.frequencies[list(grid_error._NODES)]
    number = (2 * met / (1 + np.sqrt(1 + 4 * met * 0.2))) ** 2
    found = np.linalg.solve(stiffness - met[:, None, None] ** 2 * inertia + impedance, loads[:, 0, :, None])
    # Its Froude-Krylov load is that of a coarse grid.
    assert np.abs(found[:, 4, 0]) / number == pytest.approx(
        np.abs(motions(case, 2 * np.pi / number, 180)[:, 4]), abs=0.05
    )


@pytest.mark.slow
def test_the_barges_heave_converges_and_the_estimate_covers_the_change():
    coarse, fine = (np.abs(motions(barge(each), np.linspace(0.8, 2, 13), 180)[:, 2]) for each in (0.5, 1))
    assert (change := np.abs(fine - coarse).max()) < 0.15
    assert 0.7 * change < prepare(barge(0.5)).system.hydrodynamics.grid_error < 3 * change
    assert prepare(barge(1)).system.hydrodynamics.grid_error < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("hull", ["barge", "frigate"])
def test_the_trim_behind_a_transom_does_not_depend_on_the_grid(hull, request):
    case = barge(1) if hull == "barge" else frigate(request.getfixturevalue("data"), 0.28)
    ship = prepare(case.updated({"hydrodynamics": {}})).ship
    trims = np.degrees([steady_state(ship, case.run.froude, each)[1].pitch for each in (0.75, 1, 1.5)])
    assert np.ptp(trims) < 0.05


@pytest.mark.slow
def test_the_steady_wave_sinkage_and_trim_are_as_measured(data):
    assert (np.array(kcs_attitude_errors(data)) < [0.1, 0.04]).all()
    assert max(wigley_profile_errors(data)) < 0.15

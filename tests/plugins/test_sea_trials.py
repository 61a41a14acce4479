"""SNNM and STAWAVE-2, against the worked example of SINTEF's shipdesignlab (Apache-2.0)."""

import math
import warnings

import numpy as np
import pytest
import trimesh

import hullwave as hw
from hullwave_plugins.added_resistance.sea_trials import (
    Particulars,
    snnm_motions,
    snnm_reflection,
    stawave2_parts,
)
from reference.ships import bundled, regular

CARGO = Particulars(32.266 / 194, 12.64 / 194, 0.79, 0.25, 0.0, 38.51 / 194, 32.31 / 194)


def c11(heading=180, froude=0.2):
    return bundled("c11", sea=regular(1, 262, heading), run={"froude": froude})


@pytest.mark.parametrize(
    ("length", "angle", "motions", "reflection"),
    [
        (0.3, 0, 0.0349, 3.1247),
        (1.2, 0, 8.6006, 0.7056),
        (1.0, 30, 6.9765, 1.2192),
        (0.8, 60, 5.4389, 2.2342),
        (0.5, 90, 2.1562, 2.6614),
        (0.8, 120, 0.7672, 0.1717),
        (1.2, 150, 0.6991, -0.3225),
        (1.2, 180, 0.9866, -0.0663),
    ],
)
def test_snnm_gives_the_worked_example(length, angle, motions, reflection):
    found = [part(CARGO, 0.182, length, math.radians(angle)) for part in (snnm_motions, snnm_reflection)]
    assert found == pytest.approx([motions, reflection], rel=1e-3, abs=5e-5)


def test_it_does_so_at_every_wave_length_from_head_to_beam_seas(data):
    rows = np.loadtxt(data / "added_resistance/snnm_general_cargo.csv", delimiter=",", skiprows=1)
    for column, angle in zip((3, 6, 9, 12), np.radians([0, 30, 60, 90]), strict=True):
        found = [
            sum(part(CARGO, 0.182, row[0], angle) for part in (snnm_motions, snnm_reflection)) for row in rows
        ]
        assert found == pytest.approx(rows[:, column], rel=1e-3)


@pytest.mark.parametrize(
    ("length", "parts"), [(0.3, (0.1467, 2.6595)), (1.0, (6.8088, 1.0397)), (1.5, (2.8576, 0.2321))]
)
def test_stawave2_gives_the_figures_worked_from_its_formula(length, parts):
    assert stawave2_parts(0.182, 0.79, CARGO.beam, CARGO.draught, 0.25, length) == pytest.approx(
        parts, rel=1e-3
    )


def test_entrance_and_run_are_measured_on_the_waterline():
    plan = [(-100, 0), (-80, 15), (40, 15), (100, 0), (40, -15), (-80, -15)]
    prism = trimesh.convex.convex_hull([(x, y, z) for x, y in plan for z in (0, 20)])
    case = hw.Case(
        hull={"mesh": prism}, loading={"draught": 10, "kg": 8}, run={"froude": 0.2}, sea=regular(1, 99, 100)
    )
    measured, given = (
        hw.resistance(case, [0.3, 0.6], method={"model": "snnm", **keys})["coefficient"].values
        for keys in ({}, {"entrance": 0.99 * 60, "run": 0.99 * 20})
    )
    assert measured == pytest.approx(given, rel=0.01)


def test_each_warns_outside_its_range_and_not_within_it():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        hw.resistance(c11(), [1], method=["snnm", "stawave2"])
    with pytest.warns(hw.HullwaveWarning, match="is outside.*Fn is under"):
        assert np.isfinite(hw.resistance(c11(froude=0), [1], method=["snnm", "stawave2"])["by_method"]).all()
    with pytest.warns(hw.HullwaveWarning, match="more than 45°"):
        assert hw.resistance(c11(120), [1], method="stawave2")["coefficient"].item() == 0


def test_maruo_on_strips_says_that_it_is_low_on_a_broad_hull_and_what_to_use():
    with pytest.warns(hw.HullwaveWarning, match="about half the peak.*rankine"):
        hw.resistance(
            hw.Case(hull={"builtin": "wigley4"}, run={"froude": 0.2}, hydrodynamics="strip_theory"), [1]
        )

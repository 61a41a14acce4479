"""Axes of case keys, and curves with jumps."""

from typing import Annotated

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.kit.catalogue import describe_key
from hullwave.plots.marks import broken, in_multiples, jumps, with_units
from hullwave.studies.common.keys import _OWN, quantity_of, units_of
from reference.ships import bundled, regular


def drag(state, b2: Annotated[float, "N m s2, at the bilge"] = 0.0, factor: float = 1.0):
    return hw.Wrench()


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("run.speed", "speed (m/s)"),
        ("loading.tcg", "TCG, to port (m)"),
        ("loading.ixz", "product of inertia Ixz (kg m²)"),
        ("initial.p", "initial roll velocity (°/s)"),
        ("prescribed.heave.amplitude", "amplitude of the prescribed heave (m)"),
        ("Sea.Heading", "wave heading (°)"),
        ("forces.keel.b2", "keel b2 (N m s²)"),
        ("forces.keel.factor", "keel factor"),
        ("forces.fins.z", "fins z (m)"),
        ("forces.fins.gain", "fins gain (°/(°/s))"),
        ("forces.damping.ratio", "damping ratio"),
        ("forces.damping.b1", "damping b1 (N m s)"),
        ("hydrodynamics.model", "hydrodynamics model"),
    ],
)
def test_a_key_has_a_quantity_and_a_unit(key, words):
    case = bundled("c11", sea=regular(1, 200))
    case = case.updated({"forces.keel": drag, "forces.fins": {"model": "fins", "area": 9}})
    assert with_units(quantity_of(key), units_of(case, key)) == words


@pytest.mark.parametrize("table", ["hull", "loading", "run", "initial", "study"])
def test_every_number_of_the_cases_own_tables_is_named(table):
    fields = hw.Case.model_fields[table].annotation.model_fields
    numbers = [
        name for name, f in fields.items() if describe_key(f)["type"].startswith(("number", "integer"))
    ]
    assert numbers and [name for name in numbers if f"{table}.{name}" not in _OWN] == []


def test_a_fold_is_a_jump_and_a_resonance_or_a_smooth_onset_is_none():
    x = np.linspace(0.5, 1.5, 21)
    assert np.flatnonzero(jumps(x, np.where(x < 1.02, 20 * x, 2.0))).tolist() == [10]
    assert not jumps(x, 1 / np.hypot(1 - x**2, 0.1 * x)).any()
    assert not jumps(x, np.sqrt(np.maximum(x - 1, 0))).any()
    np.testing.assert_equal(broken(x[:3], x[:3], np.array([False, True]))[1], [x[0], x[1], np.nan, x[2]])


@given(st.floats(1e-5, 1e14))
def test_a_multiple_leaves_numbers_that_need_no_exponent(size):
    divisor, units = in_multiples([np.nan, -size], "J")
    assert 1.999 <= size / divisor < 2001
    assert divisor == pytest.approx(
        {"µ": 1e-6, "m": 1e-3, "J": 1, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}[units[0]]
    )

"""The parts of shooting that need no ship."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hullwave.studies.periodic.boundaries import Mark, curves, further_rows
from hullwave.studies.periodic.floquet import Derivative, renewed

DOUBLING = "period_doubling", 1


@given(st.integers(0, 1000), st.floats(0.9, 3), st.floats(0, np.pi), st.sampled_from([20, 170]))
def test_roll_multipliers_are_found_from_a_stale_jacobian(seed, size, angle, count):
    random = np.random.default_rng(seed)
    true, error = random.normal(size=(2, count, count)) / np.sqrt(count)
    true = np.diag(random.uniform(0, 0.3, count)) + 0.15 * true
    true[:2, :2] = size * np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    stale = true + 0.1 * error
    # The square would spoil a one-sided difference.
    derivative = Derivative(lambda x: true @ x + 10 * x**2, np.zeros(count), 1)
    found = renewed(derivative, stale, 4, np.arange(2))
    exact = np.linalg.eigvals(true)
    exact = exact[np.argsort(-np.abs(exact))[:2]]
    assert np.sort_complex(found.multipliers[found.rolling]) == pytest.approx(
        np.sort_complex(exact), rel=0.01
    )


def test_the_two_sides_of_a_tongue_are_one_boundary_and_rows_are_added_at_its_tip():
    widths = None, 0.05, 0.1, 0.15
    rows = [[Mark(DOUBLING, side, 0.5 - side * w, 0.0) for side in (1, -1)] if w else [] for w in widths]
    (curve,) = curves(rows)
    places = sorted([rows[row][mark].place for row, mark in curve])
    assert [rows[row][mark].place for row, mark in curve] in (places, places[::-1]) and len(places) == 6
    assert further_rows([0, 1, 2, 3], rows) == [0.5]

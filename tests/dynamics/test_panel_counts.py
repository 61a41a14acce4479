"""The working mesh must not move the answer. benchmarks/panel_counts.py tries every count."""

from functools import cache

import pytest

from reference.mesh_cases import FINE_PANELS, REAL, TOLERANCE, roll_amplitude, rolling_case


def slow(name, *counts):
    return [pytest.param(name, panels, marks=pytest.mark.slow) for panels in counts]


@cache
def fine_roll(name, data):
    return roll_amplitude(rolling_case(name, data), FINE_PANELS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "panels"),
    [
        *(("c11", panels) for panels in (None, 2200, 2600, 3100)),
        *(("dtc", panels) for panels in (None, 2600)),
        *slow("c11", 2300, 2500, 2700, 2800, 2900, 3500, 4200, 5000),
        *slow("dtc", 2200, 2800, 3000, 3700, 5000),
        *slow("ropax", None, 2200, 2700, 3600),
        *slow("kcs", None, 2200, 2700, 3600),
    ],
)
def test_parametric_roll_is_that_of_a_fine_mesh(request, name, panels):
    data = request.getfixturevalue("data") if name in REAL else None
    fine = fine_roll(name, data)
    assert fine > 10
    assert roll_amplitude(rolling_case(name, data), panels) == pytest.approx(fine, rel=TOLERANCE)

"""Transfer functions against measurements and other codes."""

import numpy as np
import pytest

from reference.ships import REAL_HULLS, motions, real_hull, wigley
from validation import s175, wigley_loads, wigley_motions
from validation.wigley_motions import pdstrip

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


def test_wigley_at_rest_heaves_and_pitches_as_in_another_strip_code(data):
    assert wigley_motions.difference_from_pdstrip(data) < 0.05


def test_wigley_at_rest_heaves_and_pitches_as_in_three_dimensions(data):
    assert wigley_motions.difference_from_capytaine(data) < 0.05


@pytest.mark.parametrize("froude", [0.2, 0.3])
def test_wigley_under_way_heaves_and_pitches_as_journee_measured(data, froude):
    assert (wigley_motions.measured_errors(data, froude) < wigley_motions.TARGETS[froude]).all()


def test_wigley_heave_coefficients_agree_with_journees_measurements(data):
    errors = []
    for froude in 0.2, 0.3:
        frequency, measured = wigley_loads.measured_coefficients(data, "33", froude)
        errors.extend(wigley_loads.coefficients("33", froude, frequency) / measured - 1)
    assert np.mean(np.abs(errors)) < 0.12


def test_wigley_wave_loads_agree_with_journees_measurements(data):
    assert wigley_loads.wave_load_errors(data, 0.2).max() < 0.1


@pytest.mark.parametrize("heading", [90, 120, 150])
def test_wigley_in_oblique_seas_moves_as_in_another_strip_code(data, heading):
    lengths, expected = pdstrip(data, 0.13, 0, heading)
    calm_roll = np.abs(expected[:, 3]) < 6  # nothing but waves damps the resonance, which is 40 times kζ
    computed = motions(wigley(kg=0.13), lengths, heading)
    assert calm_roll.mean() > 0.7
    assert computed[calm_roll][:, [0, 1, 2, 4, 5]] == pytest.approx(
        expected[calm_roll][:, [0, 1, 2, 4, 5]], abs=0.03
    )
    assert computed[calm_roll, 3] == pytest.approx(expected[calm_roll, 3], rel=0.1, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("knots", s175.KNOTS)
def test_s175_heaves_and_pitches_as_in_veres_from_head_to_following_seas(data, knots):
    assert (s175.worst_rms(s175.curves(data, knots)) < 0.1).all()


@pytest.mark.slow
@pytest.mark.parametrize("file", REAL_HULLS)
def test_real_hulls_have_transfer_functions_without_spikes(data, file):
    run = {"froude": 0.15, "free": ["surge", "sway", "heave", "pitch", "yaw"]}
    case = real_hull(data, file, panels=1000).updated({"run": run})
    # A spike between lengths 1.4 % apart stands far off the mean of its neighbours.
    values = motions(case, np.geomspace(0.15, 4, 240), 135)
    assert np.abs(np.diff(values, 2, axis=0)).max() / 2 < 0.01

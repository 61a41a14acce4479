"""What any parametric-roll code must show: the backbone, the response about it, and Mathieu's zone."""

import numpy as np
import pytest

from validation.roll_theory import (
    RESPONSE_WAVE,
    backbone,
    free_roll,
    growth,
    mathieu_excess,
    response,
    threshold,
    zone,
)


@pytest.mark.filterwarnings("ignore:The roll damping ratio")
def test_the_backbone_is_that_integrated_from_gz():
    amplitudes, frequencies = free_roll()
    assert amplitudes.max() > 30
    assert frequencies.max() > 1.05
    assert frequencies == pytest.approx(backbone(amplitudes), rel=0.005)


@pytest.mark.slow
def test_the_response_curve_bends_about_the_backbone():
    tunings = np.array([0.93, 0.97, 1, 1.03, 1.06, 1.08, 1.1, 1.12])
    steady = response(tunings)
    top = steady.argmax()
    assert steady[[0, -1]].max() < 0.1
    # The stable branch climbs on the backbone's low side, and closes on it.
    assert (np.diff(steady[: top + 1]) > 0).all()
    gaps = backbone(steady[1 : top + 1]) / tunings[1 : top + 1] - 1
    assert gaps[0] > 0.03
    assert (np.diff(gaps) < 0).all()
    assert abs(gaps[-1]) < 0.02
    # It overhangs the zone in which an upright ship is unstable.
    assert mathieu_excess(tunings[top], RESPONSE_WAVE) < 0


@pytest.mark.slow
@pytest.mark.parametrize("tuning", [0.97, 1, 1.03])
def test_roll_starts_at_the_wave_height_of_mathieus_threshold(tuning):
    assert threshold(growth, tuning) == pytest.approx(threshold(mathieu_excess, tuning), rel=0.05)


@pytest.mark.slow
def test_the_unstable_zone_has_mathieus_place_and_width():
    simulated, theory = zone(growth, 0.5), zone(mathieu_excess, 0.5)
    assert simulated == pytest.approx(theory, abs=0.003)
    assert np.ptp(simulated) == pytest.approx(np.ptp(theory), rel=0.05)

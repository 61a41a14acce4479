"""The README's errors against measurements. None may grow by more than a tenth unnoticed."""

import re
from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from validation import drift, head_seas, large_roll, roll_damping

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
README = (Path(__file__).parents[1] / "README.md").read_text("utf-8")


def assert_within_a_tenth(row, found):
    claim = re.search(rf"^\| {row}[^|]*\|(.*)\|$", README, re.MULTILINE)[1]
    claimed = [
        float(number) / (100 if percent else 1) for number, percent in re.findall(r"([\d.]*\d)( %)?", claim)
    ]
    assert len(claimed) == len(found) and (np.abs(found) <= 1.1 * np.array(claimed)).all(), (found, claimed)


def test_roll_of_the_anthineas(data):
    rows, found = large_roll.amplitudes(data)
    assert_within_a_tenth("Roll of the Anthineas", [large_roll.mean_error(rows, found["roll"], "roll")])


def test_heave_and_pitch_of_the_kcs(data):
    tests = head_seas.model_tests(data)
    strips, panels = np.transpose(
        [head_seas.rms_errors(*tests["KCS", 0.26, name]) for name in ("heave", "pitch")]
    )
    assert_within_a_tenth("Heave and pitch of the KCS", [*panels, *strips])


def test_added_resistance_of_the_wigley_hulls(data):
    errors = [np.divide(*drift.wigley_errors(data, series)) for series in drift.WIGLEY_SERIES]
    assert_within_a_tenth("Added resistance of the Wigley", np.mean(errors, axis=0)[::-1])


def test_ikeda_on_a_tanker_at_rest(data):
    test = next(test for test, (knots, _) in roll_damping.RECORDS.items() if not knots)
    measured = hw.decay(roll_damping.record(data, test), scale=roll_damping.SCALE)["damping_ratio"].item()
    found = roll_damping.predicted_ratio(
        roll_damping.tanker(0, 1 / roll_damping.SCALE), "ikeda", np.array([5])
    )
    assert_within_a_tenth("Where it is worst", found / measured - 1)

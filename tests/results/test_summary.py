import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.results.summary import heading_in_words
from reference.ships import bundled, regular

TIME = np.arange(0, 1000, 0.7)
ATTRIBUTES = {
    "status": "completed",
    "natural_roll_period": 0,
    "encounter_period": 0,
    "panels": 1,
    "time_step": 0.7,
    "warnings": "[]",
}


def summary_of(roll):
    return hw.summarise(xr.Dataset({"roll": ("time", roll)}, {"time": TIME[: len(roll)]}, ATTRIBUTES))


@given(st.floats(0.1, 40), st.floats(10, 60), st.floats(-20, 20), st.floats(0, 6))
def test_a_sine_about_a_steady_heel_gives_its_amplitude_and_period(amplitude, period, heel, phase):
    found = summary_of(heel + amplitude * np.sin(2 * np.pi * TIME / period + phase))
    assert (found["roll_amplitude"], found["roll_period"]) == pytest.approx((amplitude, period), rel=2e-3)
    assert found["max_roll"] == pytest.approx(abs(heel) + amplitude, rel=2e-3)


def test_onset_is_when_a_growing_roll_passes_five_degrees():
    found = summary_of(np.minimum(0.1 * np.exp(TIME / 100), 20) * np.cos(TIME))
    assert found["onset_time"] == pytest.approx(100 * np.log(50), abs=4)


@pytest.mark.parametrize("length", [0, 1, 50])
def test_no_roll_has_no_period_or_onset(length):
    found = summary_of(np.zeros(length))
    assert (found["roll_amplitude"], found["roll_period"], found["onset_time"]) == (0, None, None)


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        (180, "head seas"),
        (-170, "head seas"),
        (135, "bow seas from starboard"),
        (270, "beam seas from port"),
        (30, "stern quartering seas from starboard"),
        (355, "following seas"),
    ],
)
def test_the_heading_is_said_in_words(heading, words):
    assert heading_in_words(heading) == words


@pytest.mark.parametrize(
    ("envelope", "how", "ends"),
    [
        (np.minimum(0.1 * np.exp(TIME / 60), 20), "building up", (290, 330)),
        (np.exp(TIME / 400), "building up", (600, 1000)),
        (10 * np.exp(-TIME / 200), "dying out", (600, 1000)),
        (5 + 20 * np.exp(-TIME / 50), "dying out", (190, 240)),
        (np.where(TIME < 200, 0.01, 10 + 8 * np.sin(TIME / 37)), "building up", (200, 215)),
    ],
)
def test_a_transient_is_named_with_its_end(envelope, how, ends):
    found = summary_of(envelope * np.cos(TIME / 2))
    assert how in found["transient"] and ends[0] < found["transient_end"] < ends[1]


@given(st.integers(0, 1000), st.floats(-10, 10))
def test_steady_and_gaussian_roll_hold_no_transient(seed, heel):
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, 100)
    gaussian = np.cos(np.outer(TIME, np.linspace(0.25, 0.35, 100)) + phases).sum(axis=1)
    for roll in gaussian, 10 * np.cos(TIME / 4 + phases[0]), 0 * TIME:
        assert summary_of(heel + roll)["transient"] is None


def test_the_growth_of_parametric_roll_and_a_ramp_are_transients():
    case = bundled("c11", 0.03, sea=regular(2.62, 262), run={"duration": 900, "initial_heel": 1})
    found = hw.summarise(hw.simulate(case))
    assert "building up" in found["transient"] and found["onset_time"] < found["transient_end"] < 600
    assert (
        "waves are still growing"
        in hw.summarise(hw.simulate(case.updated({"run.duration": 90})))["transient"]
    )
    assert found["peak_encounter_period"] == pytest.approx(found["encounter_period"], rel=1e-3)


def test_in_quartering_seas_the_peak_is_where_the_encounter_frequency_is_greatest():
    """The spectrum on board is singular at g/(4U cos χ), and the short waves that the ship overtakes set its mean."""
    sea = {"model": "jonswap", "hs": 2, "tp": 11, "heading": 30}
    found = hw.summarise(hw.simulate(bundled("ropax", sea=sea, run={"speed": 10, "duration": 1200})))
    assert found["peak_encounter_period"] == pytest.approx(
        8 * np.pi * 10 * np.cos(np.pi / 6) / 9.81, rel=0.06
    )
    assert found["encounter_period"] < 0.8 * found["peak_encounter_period"]
    assert summary_of(np.cos(TIME))["peak_encounter_period"] is None


def test_all_six_motions_have_statistics_after_the_ramp():
    case = bundled("ropax", 0.3, sea=regular(0.02, 200, 120), run={"duration": 900, "ramp": 150})
    summary, number = hw.summarise(hw.simulate(case)), 2 * np.pi / 200
    amplitudes = (
        0.02 * hw.rao(case, [200 / 158])["amplitude"].values[0] * np.repeat([1, np.degrees(number)], 3)
    )
    for motion, amplitude in zip(hw.MOTIONS, amplitudes, strict=True):
        expected = {"mean": 0, "std": amplitude / np.sqrt(2), "min": -amplitude, "max": amplitude}
        assert summary["statistics"][motion] == pytest.approx(expected, abs=0.05 * amplitude)
    assert (summary["heading"], summary["heading_words"]) == (pytest.approx(120), "bow seas from starboard")

import numpy as np
import pytest

import hullwave as hw
from hullwave.discovery.dropouts import find_dropouts
from hullwave.sea.measured import record


def sea(step=0.5, seed=0, count=1200, focused=False):
    """Hs 2 m and Tp 10 s, with the broad spectrum of Pierson and Moskowitz."""
    random = np.random.default_rng(seed)
    frequency = random.uniform(0.3, 3, 300)
    amplitude = np.sqrt(frequency**-5 * np.exp(-1.25 * (0.628 / frequency) ** 4))
    amplitude *= 0.5 / np.sqrt(amplitude @ amplitude / 2)
    phases = np.outer(step * (np.arange(count) - count // 2), frequency)
    freak = 2.5 * np.cos(phases) @ amplitude**2 / (amplitude @ amplitude)
    return np.cos(phases + random.uniform(0, 2 * np.pi, 300)) @ amplitude + focused * freak


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.05, 0.4, 0.78, 1.0])
@pytest.mark.parametrize(
    "change",
    [
        lambda eta: eta,
        lambda eta: eta.round(2),
        lambda eta: eta + 0.15 * eta**2,
        lambda eta: eta + np.random.default_rng(1).normal(0, 0.03, len(eta)),
        lambda eta: (eta * np.clip(np.linspace(-3, 3, len(eta)), 0, 1)).round(3),
    ],
    ids=["plain", "rounded", "sharp crests", "noisy", "calm at first"],
)
def test_waves_are_no_dropouts_and_nor_is_a_freak(step, change):
    for seed in range(4):
        assert not find_dropouts(change(sea(step, seed, focused=seed % 2))).any()


@pytest.mark.parametrize("value", [25, -999, -4])
@pytest.mark.parametrize(
    "rows", [[400], [0], [1199], [400, 401, 402], [400, 402], range(300, 360), range(7, 1200, 23)]
)
def test_just_the_bad_samples_are_found(value, rows):
    elevation = sea()
    elevation[list(rows)] = value
    assert np.flatnonzero(find_dropouts(elevation)).tolist() == list(rows)


def test_a_sensor_that_falls_to_zero_is_found():
    elevation = sea()
    crest, trough = elevation[20:500].argmax() + 20, elevation[600:-20].argmin() + 600
    rows = [crest, *range(trough, trough + 10)]
    elevation[rows] = 0
    assert np.flatnonzero(find_dropouts(elevation)).tolist() == rows


def test_a_dropout_is_named_and_can_be_removed(tmp_path):
    elevation = sea()
    rows = np.column_stack([0.5 * np.arange(1200), np.where(np.arange(1200) == 400, 9, elevation)])
    np.savetxt(tmp_path / "probe.csv", rows, delimiter=",", header="time [s],elevation [m]", comments="")
    with pytest.warns(hw.HullwaveWarning, match=r"9 at 200 s \(line 402\).*remove_dropouts"):
        record(hw.Voyage(), tmp_path / "probe.csv")
    with pytest.warns(hw.HullwaveWarning, match="removed as dropouts|interpolated"):
        waves = record(hw.Voyage(), tmp_path / "probe.csv", remove_dropouts=True)
    assert np.sqrt(waves.variance) == pytest.approx(elevation.std(), rel=0.005)

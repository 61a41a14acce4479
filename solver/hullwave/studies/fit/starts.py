"""How a record begins: the stretch of it that a simulation can follow, and what is unknown about its start."""

import math
from typing import NamedTuple

import numpy as np

from hullwave.analyses.decay.peaks import Peaks, find_peaks, free_decay
from hullwave.studies.fit.reading import History


class Release(NamedTuple):
    """A decay, as a ship that is let go from rest. All are first guesses, on the record's clock."""

    time: float
    angle: float  # or distance, from the offset
    offset: float
    first: float  # the stretch that is free
    last: float


def period_of(history: History) -> float:
    """That of the highest peak of its spectrum, and at most a third of its length."""
    time, count = history.time, min(len(history.time), 1 << 16)
    even = np.linspace(time[0], time[-1], count)
    values = np.interp(even, time, history.values)
    power = np.abs(np.fft.rfft(values - np.polyval(np.polyfit(even, values, 1), even), 4 * count))
    return float(4 * np.ptp(time) / (12 + power[12:].argmax()))


def smoothed(history: History, period: float) -> np.ndarray:
    """Over a tenth of the period."""
    time, total = history.time, np.r_[0, history.values.cumsum()]
    first, last = (
        np.searchsorted(time, time - period / 20),
        np.searchsorted(time, time + period / 20, "right"),
    )
    return (total[last] - total[first]) / (last - first)


def release_of(history: History, period: float, given: float | None) -> Release:
    """`given` is the case's own start. A record may begin before its release, and go on after the model is caught."""
    time, values = history.time, smoothed(history, period)
    offset = float(np.median(values[len(values) // 3 :]))
    away, decays = values - offset, free_decay(find_peaks(time, history.values))
    last = time[-1]
    if decays:
        peaks = decays[0]
        last = peaks.time[-1] if _is_disturbed(time, away, peaks, period) else last
    size = np.abs(away[time <= last]).max()
    is_given = bool(given) and abs(values[0] - (given or 0)) < 0.2 * abs(given or 0)
    if abs(away[0]) >= 0.85 * size or is_given:
        # It may be held for a while, and it takes a sixth of a period to fall half way.
        falls = time[np.argmax(away / away[0] < 0.5)] - period / 6
        start = float(falls if falls > time[0] + period / 8 else time[0])
        return Release(start, float(away[0]), offset, start, float(last))
    if decays:
        # A period earlier, so that the fluid's memory and the models' states are under way where the match begins.
        heights = peaks.value - offset
        growth = min(abs(heights[0] / heights[2]), 1.5)
        return Release(
            float(2 * peaks.time[0] - peaks.time[2]),
            float(growth * heights[0]),
            offset,
            float(peaks.time[0]),
            float(last),
        )
    top = int(np.abs(away).argmax())
    return Release(float(time[top]), float(away[top]), offset, float(time[top]), float(last))


def _is_disturbed(time: np.ndarray, away: np.ndarray, peaks: Peaks, period: float) -> bool:
    """Whether the model is caught or pushed again after these peaks. If not, a tail in the noise is matched too."""
    swings, periods = peaks.swings[-7:], (time - peaks.time[-1]) / period
    kept = (swings[-1] / swings[0]) ** (2 / (len(swings) - 1))  # in a period
    for number in range(int(periods[-1])):
        values = away[(periods >= number) & (periods < number + 1)]
        if len(values) > 3 and math.sqrt(2) * values.std() < 0.55 * swings[-1] * kept ** (number + 0.75):
            return True
    return bool(np.abs(away[periods > 0]).max(initial=0) > max(2 * swings[-1], 0.5 * peaks.swings[0]))


def state_at(history: History, period: float, moment: float) -> tuple[float, float]:
    """The value and its rate, from the sine that fits best about this time."""
    near = np.argsort(np.abs(history.time - moment))[
        : max(np.count_nonzero(np.abs(history.time - moment) < period / 3), 4)
    ]
    phase = 2 * math.pi * (history.time[near] - moment) / period
    value, rate = np.linalg.lstsq(np.c_[np.cos(phase), np.sin(phase)], history.values[near])[0]
    return float(value), float(rate * 2 * math.pi / period)

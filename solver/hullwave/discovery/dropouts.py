"""Samples of a measured record that no wave or motion can have made: a sensor's spikes and dropouts."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_REACH = 20  # samples to each side, which show what is usual at a place
_JUMP = 6  # times the upper quartile of the steps nearby
_KINK = 14  # times the median miss of a cubic through each sample's neighbours
_LONGEST_SPIKE, _SHORTEST_STUCK = 8, 4  # samples
_MOST_NAMED = 5


def find_dropouts(values: np.ndarray) -> np.ndarray:
    """Which samples are bad. A freak wave is not, however high, because the record leads up to it smoothly."""
    bad = np.zeros(len(values), bool)
    for find in _between_jumps, _stuck, _lone_spikes:
        good = np.flatnonzero(np.isfinite(values) & ~bad)
        steps = np.abs(np.diff(values[good]))
        if len(good) > 2 * _LONGEST_SPIKE and steps.any():
            # A fault below this matters little, and may be noise or the last digit of a quiet stretch.
            size = np.quantile(np.abs(values[good] - np.median(values[good])), 0.75)
            least = max(0.4 * size, 3 * steps[steps > 0].min())
            # Samples that are missing are bridged, so that their neighbours make no jump.
            span = np.arange(good[0], good[-1] + 1)
            bad[span] |= find(np.interp(span, good, values[good]), least)
    return bad & np.isfinite(values)


def in_words(bad: np.ndarray, time: np.ndarray, values: np.ndarray, lines: Sequence[int]) -> str:
    """The first few bad samples, each with its line in the file."""
    rows = np.flatnonzero(bad)
    named = [f"{values[row]:.4g} at {time[row]:.6g} s (line {lines[row]})" for row in rows[:_MOST_NAMED]]
    return ", ".join(named) + (f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else "")


def _between_jumps(values: np.ndarray, least: float) -> np.ndarray:
    """Short or constant stretches that the record jumps to and back from, or that begin or end it."""
    steps, bad = np.diff(values), np.zeros(len(values), bool)
    jumps = _unusual(np.abs(steps), least, 0.75, _JUMP) + 1
    middle = np.median(values)
    for start, end in pairwise([0, *jumps, len(values)] if len(jumps) else []):
        stretch = values[start:end]
        beside = values[[n for n in (start - 1, end) if 0 <= n < len(values)]]
        if len(stretch) <= _LONGEST_SPIKE or not np.ptp(stretch):
            # The good samples between two dropouts lie between jumps as well.
            is_farther = np.abs(stretch - middle).min() > np.abs(beside - middle).min()
            bad[start:end] = is_farther
    return bad


def _stuck(values: np.ndarray, least: float) -> np.ndarray:
    """Stretches of one value inside the record, with a large step at either end."""
    steps, bad = np.diff(values), np.zeros(len(values), bool)
    changes = np.flatnonzero(steps)
    is_long = np.diff(changes) >= _SHORTEST_STUCK
    for into, out in zip(changes[:-1][is_long], changes[1:][is_long], strict=True):
        bad[into + 1 : out + 1] = max(abs(steps[into]), abs(steps[out])) > least
    return bad


def _lone_spikes(values: np.ndarray, least: float) -> np.ndarray:
    """Single samples far from the cubic through their neighbours, such as a zero on a crest."""
    miss, bad = np.abs(np.diff(values, 4)) / 6, np.zeros(len(values), bool)
    for at in _unusual(miss, least, 0.5, _KINK):
        bad[at + 2] = miss[at] == miss[max(at - 2, 0) : at + 3].max()
    return bad


def _unusual(sizes: np.ndarray, least: float, quantile: float, times: float) -> np.ndarray:
    """The places where a size is above `least`, and many times those around it."""
    large = np.flatnonzero(sizes > least)
    around = sliding_window_view(np.pad(sizes, _REACH, "reflect"), 2 * _REACH + 1)[large]
    return large[sizes[large] > times * np.quantile(around, quantile, axis=1)] if len(large) else large

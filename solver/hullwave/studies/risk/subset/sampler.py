"""Climbing from common peaks to a rare one.

Time is cut into windows of about one period. The share of windows whose peak passes a high threshold is the share
that passes a lower one, times the share of those that pass the higher. Markov chains give the samples for each
factor. Their two moves leave the law of a settled motion in a Gaussian sea unchanged, given that its window passes.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile
from typing import Any, NamedTuple, Protocol

import numpy as np

CHAIN = 6  # samples from each seed, itself included
REACH = 12  # the most windows among which a sample may slide
_ACCEPTED, _FIRST_STEP = 0.4, 0.6


class Window(NamedTuple):
    """A stretch of a run, and through `before` all its past. A cluster begins in it if floor < level < peak."""

    number: int
    peak: float
    floor: float
    before: "Window | None"
    end: Any  # what the run goes on from

    def back(self, count: int) -> "Window | None":
        """The window so many before this one."""
        window: Window | None = self
        for _ in range(count):
            window = window and window.before
        return window

    def followed_by(self, peak: float, centre: float, end: Any) -> "Window":
        """The next. A cluster ends at a peak that is less than half way from the centre to its level."""
        floor = min(2 * self.peak - centre, max(self.peak, self.floor))
        return Window(self.number + 1, peak, floor, self, end)


class Sea(Protocol):
    """One record of the waves, with a ship in it."""

    def changed(self, after: Window, step: float, random: np.random.Generator) -> "Sea":
        """With this share of fresh noise, in amplitude, in the waves that come after the window."""

    def windows(self, after: Window) -> Iterator[Window]:
        """Those that follow, for as long as the run lasts."""


class Sample(NamedTuple):
    """A window in its sea."""

    sea: Sea
    window: Window


class Stage(NamedTuple):
    """Samples of the windows above a threshold, and the share of all windows that those are."""

    threshold: float
    share: float
    peak: np.ndarray
    floor: np.ndarray


class Sampler:
    """A chain runs up to `depth` windows again. Without a depth it runs from rest."""

    def __init__(self, depth: int | None, random: np.random.Generator) -> None:
        self._depth, self._random = depth, random
        self._step, self._accepted = _FIRST_STEP, list[bool]()

    def climb(
        self, first: Iterable[Sample], limit: float, count: int, least_share: float
    ) -> tuple[list[Stage], list[Sample]]:
        """Stages of about `count` samples, and the highest samples of the last.

        They end when many pass the limit, or none rises above the others, or they are rarer than `least_share`.
        """
        stages, threshold, share, samples, wanted = [], -math.inf, 1.0, first, count // CHAIN
        while True:
            highest, peak, floor = _highest(samples, wanted + 1)
            stages.append(Stage(threshold, share, peak, floor))
            # The next peak below the seeds, as a threshold, leaves the product of the shares unbiased.
            threshold = min((sample.window.peak for sample in highest), default=math.inf)
            seeds = [sample for sample in highest if sample.window.peak > threshold]
            if threshold >= limit or not seeds or share < least_share:
                return stages, highest
            share *= len(seeds) / len(peak)
            if self._accepted:
                self._step = min(self._step * math.exp(2 * (np.mean(self._accepted) - _ACCEPTED) - 0.05), 1.5)
                self._accepted.clear()
            samples = self._chains(seeds, threshold, round(count / len(seeds)))

    def _chains(self, seeds: list[Sample], threshold: float, length: int) -> Iterator[Sample]:
        for sample in seeds:
            yield sample
            for _ in range(length - 1):
                sample = self._stirred(self._slid(sample, threshold) if self._depth else sample, threshold)
                yield sample

    def _stirred(self, sample: Sample, threshold: float) -> Sample:
        """Mix noise into the waves that lead up to the window, and keep them if it still passes."""
        number = sample.window.number
        depth = (
            int(self._random.integers((2 * self._depth + 2) // 3, self._depth + 1)) if self._depth else number
        )
        start = sample.window.back(depth + 1)
        if start is None:
            return sample
        step = min(self._step * 2 ** self._random.uniform(-0.7, 0.7), 1.0)
        sea = sample.sea.changed(start, step, self._random)
        window = next(islice(sea.windows(start), depth, None), None)
        self._accepted.append(window is not None and window.peak > threshold)
        return Sample(sea, window) if window and self._accepted[-1] else sample

    def _slid(self, sample: Sample, threshold: float) -> Sample:
        """Draw the waves after the window anew, and move to any of the neighbours that pass without a break.

        This lets a response go on growing for far longer than any one run lasts.
        """
        sea, behind = sample.sea.changed(sample.window, 1.0, self._random), int(self._random.integers(REACH))
        earlier = (sample.window.back(count) for count in range(behind + 1))
        later = islice(sea.windows(sample.window), REACH - 1 - behind)
        passing = [
            window
            for part in (earlier, later)
            for window in takewhile(lambda window: window and window.peak > threshold, part)
            if window
        ]
        return Sample(sea, passing[self._random.integers(len(passing))])


def _highest(samples: Iterable[Sample], count: int) -> tuple[list[Sample], np.ndarray, np.ndarray]:
    """So many of the highest, since all their states would fill the memory, and the peaks and floors of all."""
    numbers: list[tuple[float, float]] = []

    def noted(sample: Sample) -> float:
        numbers.append((sample.window.peak, sample.window.floor))
        return sample.window.peak

    highest = heapq.nlargest(count, samples, key=noted)
    peak, floor = np.array(numbers).reshape(-1, 2).T
    return highest, peak, floor

"""A measurement as something to match: the runs that it needs, and what they miss it by."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from scipy.interpolate import CubicSpline

from hullwave.studies.fit.reading import History
from hullwave.studies.fit.starts import period_of, smoothed
from hullwave.studies.runner import Task

Values = Mapping[str, np.ndarray]
_BINS_IN_PERIOD, _FEWEST_BINS = 16, 400
_FIRST_PERIODS, _GROWTH = 1.5, 2.5


@dataclass(eq=False)
class Series:
    """Measured values along time, or along a table's rows. Neighbours in time are averaged in bins."""

    record: str
    channel: str
    units: str
    along: np.ndarray
    measured: np.ndarray
    period: float | None = None  # None for a table
    weight: float = 1.0

    def __post_init__(self) -> None:
        self.bins = np.arange(len(self.along))
        if self.period:
            width = min(self.period / _BINS_IN_PERIOD, np.ptp(self.along) / _FEWEST_BINS)
            self.bins = np.unique((self.along - self.along[0]) // width, return_inverse=True)[1]

    def binned(self, values: np.ndarray) -> np.ndarray:
        """Of the first so many samples. White noise keeps its variance."""
        bins = self.bins[: len(values)]
        return np.bincount(bins, values) / np.sqrt(np.bincount(bins))


@dataclass(frozen=True)
class Unknown:
    """A number of one target that is fitted with the keys."""

    start: float
    scale: float


class Target(Protocol):
    """`values` are the changes that set the keys, and `own` its unknowns. Early stages match only a beginning."""

    name: str
    along: str  # what its series lie along, in words
    rows: list[dict[str, Any]]  # the changes of each of its runs
    series: list[Series]
    unknowns: dict[str, Unknown]
    time_steps: list[float]  # of each of its runs, which must not jump as the keys move

    @property
    def stages(self) -> int:
        """The stage from which all of it is matched."""

    def tasks(self, values: Mapping[str, Any], own: Mapping[str, float], stage: int) -> list[Task]:
        """Its runs."""

    def simulated(self, made: list[Values], own: Mapping[str, float], stage: int) -> list[np.ndarray]:
        """For each series, as far as the stage goes."""


@dataclass(eq=False)
class Timed:
    """Histories of one run. Its unknowns are keys of `[initial]`, the `start` of the run, and each `offset`."""

    name: str
    changes: dict[str, Any]
    histories: list[History]
    start: float  # of the run, on the record's clock
    unknowns: dict[str, Unknown] = field(default_factory=dict)
    time_steps: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.rows, self.along = [self.changes], "time (s)"
        self.series = [
            Series(self.name, h.channel, h.units, h.time, h.values, period_of(h)) for h in self.histories
        ]
        # A wrong period soon puts a run out of phase, so the match begins with the first swings, and grows.
        lead, self._period = self.histories[0], self.series[0].period or 0.0
        away = np.abs((values := smoothed(lead, self._period)) - np.median(values))
        self._begins = lead.time[np.argmax(away > 0.3 * away.max())]
        self._ends = max(history.time[-1] for history in self.histories)

    @property
    def stages(self) -> int:
        """See `Target`."""
        periods = max((self._ends - self._begins) / self._period / _FIRST_PERIODS, 1)
        return max(math.ceil(math.log(periods, _GROWTH) - 0.3), 0)

    def _until(self, stage: int) -> float:
        return (
            self._ends
            if stage >= self.stages
            else self._begins + _FIRST_PERIODS * _GROWTH**stage * self._period
        )

    def tasks(self, values: Mapping[str, Any], own: Mapping[str, float], stage: int) -> list[Task]:
        """See `Target`."""
        values = {**values, **{key: value for key, value in own.items() if key.startswith("initial.")}}
        values["run.time_step"] = self.time_steps[0]
        until = float(self._until(stage) - self.start + self._period * ("start" in own))
        channels = [series.channel for series in self.series]
        return [Task(self.changes, {"values": values, "channels": channels, "until": until})]

    def simulated(self, made: list[Values], own: Mapping[str, float], stage: int) -> list[np.ndarray]:
        """See `Target`. A run is held at its first value before it starts, and at its last if it ends early."""
        time, found = made[0]["time"], []
        for series, values in zip(self.series, made[0]["series"], strict=True):
            at = np.clip(
                series.along[series.along <= self._until(stage)] - own.get("start", self.start), 0, time[-1]
            )
            values = CubicSpline(time, values)(at) if len(time) > 1 else np.full(len(at), values[0])
            found.append(values + own.get(f"offset.{series.channel}", 0.0))
        return found


class Steady:
    """A table with a run for each row."""

    stages = 0

    def __init__(
        self, name: str, rows: list[dict[str, Any]], along: tuple[str, np.ndarray], amplitudes: Values
    ) -> None:
        self.name, self.rows, self.along = name, rows, along[0]
        self.unknowns: dict[str, Unknown] = {}
        self.time_steps: list[float] = []
        self._known = [np.isfinite(values) for values in amplitudes.values()]
        self.series = [
            Series(
                name,
                motion,
                "m" if motion in ("surge", "sway", "heave") else "degree",
                along[1][known],
                values[known],
            )
            for (motion, values), known in zip(amplitudes.items(), self._known, strict=True)
        ]

    def tasks(self, values: Mapping[str, Any], own: Mapping[str, float], stage: int) -> list[Task]:
        """See `Target`."""
        steps = [{"run.time_step": step} for step in self.time_steps]
        shared = {"channels": [series.channel for series in self.series], "until": None}
        return [
            Task(row, {"values": {**values, **step}, **shared})
            for row, step in zip(self.rows, steps, strict=True)
        ]

    def simulated(self, made: list[Values], own: Mapping[str, float], stage: int) -> list[np.ndarray]:
        """See `Target`."""
        columns = np.transpose([each["series"] for each in made])
        return [values[known] for values, known in zip(columns, self._known, strict=True)]

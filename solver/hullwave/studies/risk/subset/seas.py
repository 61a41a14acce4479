"""The ship in a Gaussian sea whose coefficients the sampler may change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.contract.state import POSE, TIME
from hullwave.contract.waves import Waves, travel
from hullwave.dynamics.run import RUNNING, Run, RunState
from hullwave.errors import ComputationError
from hullwave.sea.records import complex_normal, with_coefficients
from hullwave.studies.common.channels import Reader, channels_of
from hullwave.studies.risk.channel import OVERLAP, Response
from hullwave.studies.risk.subset.packets import Packets, mixed
from hullwave.studies.risk.subset.sampler import Window

AT_REST = Window(-1, -math.inf, -math.inf, None, None)


class End(NamedTuple):
    """A run at the end of a window."""

    state: RunState
    last_values: np.ndarray
    memory: np.ndarray  # the models', as they were set up


@dataclass
class Work:
    """What a population's runs have in common, and what they came to."""

    response: Response
    steps: int  # in a window
    centre: float  # the score of the channel's mean
    packets: Packets | None  # None if every run starts from rest
    is_sea_read: bool  # whether a model takes the waves from its set-up
    last_window: int
    runs: int = 0
    windows: int = 0
    failures: list[str] = field(default_factory=list)
    stops: list[tuple[float, str]] = field(default_factory=list)  # the last peak of a run that ended, and why


class Record:
    """One realisation of a case. It is set up once, unless its models must be told of each new sea."""

    def __init__(self, case: Case, spectrum: Waves, work: Work) -> None:
        self.case, self.spectrum, self.work = case, spectrum, work
        self._wave_vector = spectrum.wave_number * travel(spectrum.direction)
        self._run: Run | None = None
        self._reader: Reader | None = None

    def first_sea(self) -> "GaussianSea":
        """The one that `sea.calibrate = false` gives."""
        random = np.random.default_rng([self.spectrum.seed or 0, self.case.run.realisation])
        return GaussianSea(self, complex_normal(random, len(self.spectrum)))

    def phase_at(self, window: Window) -> np.ndarray:
        """Of each component at G, at the window's end."""
        row = window.end.state.arrays["row"]
        place = row[POSE : POSE + 2] - np.multiply(
            self.case.water.current_velocity, row[TIME]
        )  # in the water
        return self.spectrum.frequency * row[TIME] - place @ self._wave_vector

    def windows(self, coefficients: np.ndarray, after: Window, saved_from: int = 0) -> Iterator[Window]:
        """In the sea of these coefficients. A capsize passes every level."""
        work, window = self.work, after
        if after.number >= work.last_window or (after.end and after.end.state.status != RUNNING):
            return
        run = self._started(coefficients, after.end)
        read = self._reader = self._reader or Reader(channels_of(run), work.response.channel)
        values, work.runs = after.end.last_values if after.end else read(run.row[None])[:0], work.runs + 1
        while run.status == RUNNING and window.number < work.last_window:
            until = (window.number + 2) * work.steps
            values = np.concatenate([values[-OVERLAP:], *(read(rows) for rows in run.advance(until))])
            peak = work.response.peak(values)
            if run.status != RUNNING:
                last = work.response.score(np.r_[values[-2:], read(run.row[None])]).max()
                peak = math.inf if run.status == "capsized" else max(peak, float(last))
                work.stops.append((peak, run.message))
            if math.isnan(peak):
                raise ComputationError(f"{work.response.channel} is not a number at t = {run.row[0]:g} s.")
            is_saved = work.packets is not None and window.number + 1 >= saved_from
            end = End(run.save(), values[-OVERLAP:].copy(), self._memory) if is_saved else None
            window, work.windows = window.followed_by(peak, work.centre, end), work.windows + 1
            if window.number == saved_from > 0:
                window = window._replace(before=None)
            yield window

    def _started(self, coefficients: np.ndarray, end: End | None) -> Run:
        if self._run and end and not self.work.is_sea_read:
            self._run.redraw(self.spectrum.amplitude * np.abs(coefficients), np.angle(coefficients))
            self._run.restore(end.state)
            return self._run
        run = Run(prepare(self.case, with_coefficients(self.spectrum, coefficients)))
        self._memory = run.forces.memory.copy()
        self._run = run if self.work.packets and not self.work.is_sea_read else None
        if end:
            # What a model has not changed since its set-up may have come from the other sea.
            memory = end.state.arrays["memory"]
            memory = np.where(memory == end.memory, self._memory, memory)
            run.restore(end.state._replace(arrays=end.state.arrays | {"memory": memory}))
        return run


@dataclass(frozen=True, eq=False)
class GaussianSea:
    """A record's spectrum, with standard complex Gaussian coefficients."""

    record: Record
    coefficients: np.ndarray

    @property
    def waves(self) -> Waves:
        """Its components."""
        return with_coefficients(self.record.spectrum, self.coefficients)

    def changed(self, after: Window, step: float, random: np.random.Generator) -> "GaussianSea":
        """See `sampler.Sea`."""
        packets = self.record.work.packets
        if packets is None:
            return replace(self, coefficients=mixed(self.coefficients, step, random))
        phase = self.record.phase_at(after)
        return replace(self, coefficients=packets.stirred(self.coefficients, phase, step, random))

    def windows(self, after: Window) -> Iterator[Window]:
        """See `sampler.Sea`. A run that fails is noted, and gives no more."""
        try:
            yield from self.record.windows(self.coefficients, after)
        except ComputationError as error:
            self.record.work.failures.append(str(error))

"""One run of a study, and the figures that are kept of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import GRAVITY, PITCH, ROLL
from hullwave.contract.state import ACCELERATION, POSE, TIME, VELOCITY
from hullwave.dynamics.doubts import warn_if_undamped
from hullwave.dynamics.loop import ROW_LINEAR
from hullwave.dynamics.run import Run
from hullwave.errors import InputError, warn
from hullwave.results.grid_error import grid_attributes
from hullwave.results.summary import largest, turning_points
from hullwave.studies.common.disturbance import prepare_disturbed
from hullwave.studies.common.settling import lengthened, settling_time, starts_late, trends

# Stage 1's damping is right only on average, so a synchronous roll may be this many times the linear one.
_MOST_GAIN = 2.0
PARAMETRIC_BELOW = 0.5


@dataclass(frozen=True, eq=False)
class Record:
    """A finished run. `rows` are the loop's, as far as stage 1's motions, in SI units and radians."""

    run: Run
    rows: np.ndarray
    settle: float  # seconds at the start that are not counted

    @property
    def time(self) -> np.ndarray:
        """Seconds."""
        return self.rows[:, TIME]

    @cached_property
    def roll(self) -> np.ndarray:
        """Degrees."""
        return np.degrees(self.rows[:, POSE + ROLL])

    @property
    def capsized(self) -> bool:
        """Whether that is how it ended."""
        return self.run.status == "capsized"

    @property
    def has_settled(self) -> bool:
        """Whether it outlasted its settling."""
        return bool(self.time[-1] >= self.settle)

    @cached_property
    def counted(self) -> slice:
        """The rows over which maxima are taken. A run that ends while settling gives all, so that its end shows."""
        return slice(int(np.searchsorted(self.time, self.settle)) if self.has_settled else 0, None)

    @cached_property
    def steady(self) -> slice:
        """The rows of the statistics, which may be none: after the settling, and up to any capsizing swing.

        The ramp is left out too, or the first half of the run if that is shorter.
        """
        crossings = np.flatnonzero(np.diff(self.roll > 0))
        end = crossings[-1] + 1 if self.capsized and len(crossings) else len(self.rows)
        settled, ramped = np.searchsorted(self.time, [self.settle, self.run.ramp]).tolist()
        return slice(max(settled, min(ramped, end // 2)), end)

    def statistic(self, of: Callable[..., Any]) -> np.ndarray:
        """That of each motion over the steady rows, or NaN if there are none."""
        motions = self.motions()[self.steady]
        return of(motions, axis=0) if len(motions) else np.full(6, np.nan)

    def motions(self) -> np.ndarray:
        """The six motions (rows, 6) about the set track, in metres and degrees."""
        pose = self.rows[:, POSE : POSE + 6]
        ahead = np.outer(self.time, np.r_[self.run.problem.track_velocity, 0])
        return np.hstack([pose[:, :3] - ahead, np.degrees(pose[:, 3:])])

    def figures(self) -> dict[str, Any]:
        """What every study keeps: see `gathering.FIGURES`."""
        roll, problem = self.roll[self.counted], self.run.problem
        # A ship that is lost while settling still shows which kind of roll it had.
        telling = self.steady if self.steady.start < self.steady.stop else slice(self.steady.stop)
        linear = np.degrees(self.rows[telling, ROW_LINEAR + ROLL])
        has_stage_one = problem.case.run.method == "two_stage" and problem.waves.variance > 0
        return self.settling() | {
            "max_roll": largest(roll, turning_points(self.time[self.counted], roll)[1]),
            "roll_std": self.statistic(np.std)[ROLL],
            "linear_share": linear_share(self.roll[telling], linear) if has_stage_one else math.nan,
            "duration": max(self.time[-1] - self.settle, 0.0),
            "capsize_time": self.time[-1] if self.capsized else math.nan,
            "natural_roll_period": problem.natural_roll_period or math.nan,
        }

    def settling(self) -> dict[str, Any]:
        """What the `Tally` needs of every record.

        A run that was cut short is not judged, since it ends on its largest roll. Nor is one in a regular wave or
        calm water that was not asked to settle, since its transient is part of the answer.
        """
        is_irregular = np.count_nonzero(self.run.problem.waves.amplitude) > 1
        is_judged = self.run.status == "completed" and (is_irregular or self.settle > 0)
        return {
            "settle": self.settle,
            "capsized": self.capsized,
            "end_time": self.time[-1],
            **grid_attributes(self.run.problem),
            "trends": trends(self.motions()[self.steady if is_judged else slice(0)]),
            "starts_late": starts_late(self.time, self.roll, self.settle),
        }


def start_record(case: Case, heading: float | None = None) -> tuple[Run, float]:
    """Record `run.realisation` of a case with the studies' disturbance, and the seconds for which it is to settle."""
    settle = settling_time(case)
    try:
        whole = lengthened(case, settle).updated({"run.output_every": None})
        return Run(prepare_disturbed(whole, heading)), settle
    except InputError as error:
        if not settle:
            raise
        raise InputError(
            f"{error} The run is {settle:g} s longer than run.duration, by study.settle."
        ) from None


def kept(window: np.ndarray) -> np.ndarray:
    """The columns of the loop's rows that a record holds."""
    return window[:, : ROW_LINEAR + 6].copy()


def record(case: Case, heading: float | None = None) -> Record:
    """Run such a record to its end."""
    run, settle = start_record(case, heading)
    rows = np.concatenate([kept(window) for window in run.windows()])
    if run.status in ("stopped", "grounded"):
        warn(f"{run.message} The figures of such a run cover only its `duration`.")
    warn_if_undamped(run.problem, np.abs(rows[:, POSE + ROLL]).max())
    return Record(run, rows, settle)


def linear_share(roll: np.ndarray, linear: np.ndarray) -> float:
    """The share of the roll's variance that its stage-1 part explains, given any phase and a limited gain.

    It is the squared coherence of the two, as long as the roll is not far larger than the linear one. Synchronous
    roll has a share near 1. Parametric roll has one near 0: it is at another frequency than the waves that feed it,
    or else it is out of all proportion to their heeling moment.
    """
    actual, expected = (np.fft.rfft(signal)[1:] for signal in (roll, linear))
    size, power = np.vdot(actual, actual).real, np.vdot(expected, expected).real
    if not size or not power:
        return 0.0 if size else math.nan
    common = float(np.abs(np.vdot(expected, actual)))
    gain = min(common / float(power), _MOST_GAIN)
    return float((2 * gain * common - gain**2 * power) / size)


def lateral_acceleration(rows: np.ndarray, point: np.ndarray) -> np.ndarray:
    """What an accelerometer reads along the ship's y axis at this point from G, in m/s²."""
    velocity, turning = rows[:, VELOCITY : VELOCITY + 3], rows[:, VELOCITY + 3 : VELOCITY + 6]
    rate = rows[:, ACCELERATION : ACCELERATION + 3]
    turning_rate = rows[:, ACCELERATION + 3 : ACCELERATION + 6]
    inertial = rate + np.cross(turning_rate, point) + np.cross(turning, velocity + np.cross(turning, point))
    return inertial[:, 1] + GRAVITY * np.sin(rows[:, POSE + ROLL]) * np.cos(rows[:, POSE + PITCH])

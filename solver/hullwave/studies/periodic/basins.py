"""Which motion a start leads to. Each start is an ordinary run, with `[initial]` imposed after the ramp."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import POSE
from hullwave.dynamics.run import RUNNING, Run
from hullwave.studies.periodic.job import without_watchers

CAPSIZE, UNSETTLED, AGROUND = -1, -2, -3
FAILURES = {CAPSIZE: "capsized", UNSETTLED: "unsettled", AGROUND: "grounded"}
_OTHER = -4  # a steady roll that shooting did not find
_SIZE = 31  # starts along each axis
_LEAST_HEEL = 45.0  # degrees
_MOST_STRETCHES, _STEADY = 100, 3
_NEAR, _NUDGE = 0.5, 0.01  # degrees


def outcomes_of(found: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The stable motions among those that were found, from the smallest. One that leans to a side counts twice."""
    motions = []
    for point in np.flatnonzero(found["stable"]):
        amplitude, mean, largest = (found[n][point] for n in ("roll_amplitude", "mean_roll", "max_roll"))
        middle = math.copysign(largest - amplitude, mean)
        for side in (1, -1) if found["has_mirror_image"][point] and abs(middle) > _NEAR / 4 else (1,):
            motions.append((amplitude, side * middle, found["periods"][point]))
    columns = np.array(sorted(motions)).reshape(-1, 3).T
    return dict(zip(("roll_amplitude", "middle", "periods"), columns, strict=True))


def default_heels(case: Case, outcomes: dict[str, np.ndarray]) -> np.ndarray:
    """To a little beyond the largest steady roll, in degrees."""
    largest = (outcomes["roll_amplitude"] + np.abs(outcomes["middle"])).max(initial=0)
    reach = min(max(15 * math.ceil(1.2 * largest / 15), _LEAST_HEEL), 0.9 * case.run.capsize_angle)
    return np.linspace(-reach, reach, _SIZE)


def row(case: Case, heel: float, rates: list[float], ranges: np.ndarray, stretch: float) -> dict[str, Any]:
    """A job: the starts at one heel. `ranges` (motions, 2) has the least and the greatest roll of each stable motion.

    Roll is watched for one `stretch` of seconds after another, until it stays in such a range.
    """
    start = {
        "initial.after_ramp": True,
        "run.output_every": 1,
        "run.initial_heel": None,
        "run.initial_roll_rate": None,
    }
    case, ranges = without_watchers(case.updated(start)), np.reshape(ranges, (-1, 2))
    # An upright ship in head seas would stay so, even where that is unstable.
    starts = [{"initial.roll": heel if heel or rate else _NUDGE, "initial.p": rate} for rate in rates]
    ends = [_end(case.updated(each), ranges, stretch) for each in starts]
    return dict(zip(("outcome", "range"), map(np.array, zip(*ends, strict=True)), strict=True))


def _end(case: Case, ranges: np.ndarray, stretch: float) -> tuple[int, np.ndarray]:
    run = Run(replace(prepare(case), duration=(case.run.ramp or 0) + 10 * _MOST_STRETCHES * stretch))
    seen = np.zeros((_MOST_STRETCHES, 2))
    for number in range(_MOST_STRETCHES):
        last = run.step_at(run.ramp + (number + 1) * stretch)
        rolls = [rows[:, POSE + ROLL].copy() for rows in run.advance(last)]
        if run.status != RUNNING:
            return next((n for n, name in FAILURES.items() if name == run.status), UNSETTLED), np.full(
                2, math.nan
            )
        roll = np.degrees(np.concatenate(rolls))
        seen[number] = roll.min(), roll.max()
        if number >= _STEADY and len(ranges):
            gaps = np.abs(seen[number + 1 - _STEADY : number + 1, None] - ranges).max(axis=2)
            late = gaps[:, nearest := int(gaps[-1].argmin())]
            # A roll that only passes through that size is on its way to another.
            if late.max() < _NEAR and (late[-1] < _NEAR / 3 or (np.diff(late) < 0).all()):
                return nearest, seen[number]
    is_steady = np.ptp(seen[-_MOST_STRETCHES // 4 :], axis=0).max() < _NEAR / 5
    return _OTHER if is_steady else UNSETTLED, seen[-1]


def with_others(
    outcomes: dict[str, np.ndarray], basin: np.ndarray, ranges: np.ndarray
) -> dict[str, np.ndarray]:
    """The outcomes, and then the steady rolls that only a start led to, whose numbers go into `basin`."""
    while (left := basin == _OTHER).any():
        low, high = ranges[left][0]
        basin[left & (np.abs(ranges - [low, high]).max(axis=-1) < _NEAR)] = len(outcomes["middle"])
        other = {"roll_amplitude": (high - low) / 2, "middle": (high + low) / 2, "periods": 0}
        outcomes = {name: np.append(outcomes[name], each) for name, each in other.items()}
    return outcomes

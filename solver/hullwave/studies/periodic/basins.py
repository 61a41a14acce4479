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

CAPSIZE, UNSETTLED = -1, -2
_SIZE = 31  # starts along each axis
_LEAST_HEEL = 45.0  # degrees
_MOST_STRETCHES, _STEADY = 100, 3
_NEAR = 0.5  # degrees


def outcomes_of(found: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The stable motions among those that were found, from the smallest. One that leans to a side counts twice."""
    motions = []
    for point in np.flatnonzero(found["stable"]):
        amplitude, mean, largest = (found[n][point] for n in ("roll_amplitude", "mean_roll", "max_roll"))
        middle = math.copysign(largest - amplitude, mean)
        for side in (1, -1) if found["has_mirror_image"][point] and abs(middle) > _NEAR / 4 else (1,):
            motions.append((amplitude, side * middle, found["periods"][point], found["period"][point]))
    columns = np.array(sorted(motions)).reshape(-1, 4).T
    return dict(zip(("roll_amplitude", "middle", "periods", "period"), columns, strict=True))


def default_heels(case: Case, outcomes: dict[str, np.ndarray]) -> np.ndarray:
    """To a little beyond the largest steady roll, in degrees."""
    largest = (outcomes["roll_amplitude"] + np.abs(outcomes["middle"])).max(initial=0)
    reach = min(max(15 * math.ceil(1.2 * largest / 15), _LEAST_HEEL), 0.9 * case.run.capsize_angle)
    return np.linspace(-reach, reach, _SIZE)


def row(case: Case, heel: float, rates: list[float], ranges: np.ndarray, stretch: float) -> dict[str, Any]:
    """A job: the starts at one heel. `ranges` (motions, 2) has the least and the greatest roll of each stable motion.

    Roll is watched for one `stretch` of seconds after another, until it stays in such a range.
    """
    start = {"initial.roll": heel, "initial.after_ramp": True, "run.output_every": 1}
    case = without_watchers(
        case.updated(start | dict.fromkeys(["run.initial_heel", "run.initial_roll_rate"]))
    )
    ends = [_end(case.updated({"initial.p": rate}), np.reshape(ranges, (-1, 2)), stretch) for rate in rates]
    return dict(zip(("outcome", "roll_amplitude"), map(np.array, zip(*ends, strict=True)), strict=True))


def _end(case: Case, ranges: np.ndarray, stretch: float) -> tuple[int, float]:
    problem = prepare(case)
    run = Run(replace(problem, duration=(case.run.ramp or 0) + 10 * _MOST_STRETCHES * stretch))
    gaps: list[np.ndarray] = []
    for number in range(1, _MOST_STRETCHES + 1):
        rolls = [
            rows[:, POSE + ROLL].copy() for rows in run.advance(run.step_at(run.ramp + number * stretch))
        ]
        if run.status != RUNNING:
            return (CAPSIZE if run.status == "capsized" else UNSETTLED), math.nan
        roll = np.degrees(np.concatenate(rolls))
        gaps.append(np.abs(ranges - [roll.min(), roll.max()]).max(axis=1))
        if len(gaps) > _STEADY and len(ranges):
            late = np.array(gaps[-_STEADY:])[:, nearest := int(gaps[-1].argmin())]
            # A roll that only passes through that size is on its way to another.
            if late.max() < _NEAR and (late[-1] < _NEAR / 3 or (np.diff(late) < 0).all()):
                return nearest, float(np.ptp(roll)) / 2
    return UNSETTLED, float(np.ptp(roll)) / 2

"""The damping that a simulated free decay shows, which is more than that of roll alone.

A heeled hull displaces another volume, so roll drives heave and pitch at twice its frequency. Their waves take
energy from it.
"""

import math

import numpy as np

from hullwave.assembly.problem import Problem, prepare
from hullwave.constants import ROLL
from hullwave.contract.state import POSE, TIME
from hullwave.dynamics.run import Run
from hullwave.errors import ComputationError, InputError, warn
from hullwave.results.summary import turning_points
from hullwave_hulls.errors import unheard

_MOST_PERIODS, _LARGEST_HEEL = 100, 40.0


def decay_ratios(
    problem: Problem, amplitudes: np.ndarray, largest_ratio: float, left_out: list[str]
) -> np.ndarray:
    """The damping ratio at these degrees, without the forces `left_out`. NaN at those that the decay does not pass."""
    assert problem.roll is not None
    # A ratio needs a swing on either side of its amplitude.
    heel = min(1.15 * amplitudes.max() * math.exp(min(2 * math.pi * largest_ratio, 1.0)), _LARGEST_HEEL)
    changes = {f"forces.{name}": None for name in left_out if name not in ("pressure", "radiation")} | {
        "initial": None,
        "loading.tcg": None,
    }
    run = {
        "mode": "moored",
        "initial_heel": heel,
        "initial_roll_rate": None,
        "capsize_angle": None,
        "output_every": None,
        "duration": _MOST_PERIODS * 2 * math.pi / problem.roll.frequency,
    }
    try:
        with unheard():
            case = problem.case.updated(changes | {f"run.{key}": value for key, value in run.items()})
            swings = _swings(Run(prepare(case)), 2 * math.pi / problem.roll.frequency, amplitudes.min() / 2)
    except (InputError, ComputationError) as error:
        warn(f"No free decay could be simulated. {error}")
        swings = np.zeros(0)
    # Only as far as they fall: what is left is no free roll.
    swings = swings[: np.argmax(np.r_[np.diff(swings) >= 0, True]) + 1]
    if len(swings) < 2:
        return np.full(len(amplitudes), np.nan)
    decrement = np.log(swings[:-1] / swings[1:])
    ratios = decrement / np.hypot(math.pi, decrement)
    return np.interp(
        amplitudes, np.sqrt(swings[:-1] * swings[1:])[::-1], ratios[::-1], left=np.nan, right=np.nan
    )


def _swings(run: Run, period: float, least: float) -> np.ndarray:
    """Half of each swing, in degrees, until roll has stayed within `least` for two periods."""
    rows, quiet_from, level = [], 0.0, math.inf
    for window in run.windows():
        rows.append(np.column_stack([window[:, TIME], np.degrees(window[:, POSE + ROLL])]))
        if len(window) and np.abs(rows[-1][:, 1] - level).max() > least:
            quiet_from, level = rows[-1][-1]
        if run.step * run.time_step > quiet_from + 2 * period:
            break
    if run.status == "capsized":
        raise ComputationError("The ship capsizes from its starting heel. Ask for smaller amplitudes.")
    time, roll = np.concatenate(rows).T
    return np.abs(np.diff(np.r_[roll[0], turning_points(time, roll)[1]])) / 2

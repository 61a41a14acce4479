"""How waves and prescribed motions grow at the start of a run."""

import math

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.compiled.kernel import inlined


def ramp_length(problem: Problem) -> float:
    """Seconds: the case's own, or five periods of the waves and at least two of each prescribed motion."""
    if problem.case.run.ramp is not None:
        return problem.case.run.ramp
    frequency = problem.waves.mean_frequency
    forced = [4 * math.pi / motion.frequency for motion in problem.prescribed.values() if motion.amplitude]
    return max([10 * math.pi / frequency if frequency else 0.0, *forced])


@inlined
def grown(share: float) -> float:
    """From nothing to one as the share of the ramp does, with no jump in slope or curvature."""
    return share**3 * (10 - 15 * share + 6 * share**2)


def growth(time: np.ndarray, length: float) -> np.ndarray:
    """The ramp and its first two rates, (3, n)."""
    share = np.minimum(time / length, 1) if length else np.ones_like(time)
    return np.array([curve(share) / (length or 1) ** order for order, curve in enumerate(_CURVES)])


_CURVES = [grown(np.polynomial.Polynomial([0, 1])).deriv(order) for order in range(3)]  # type: ignore[arg-type, attr-defined]

"""Numerical decay tests, repeated until they give a decrement line."""

import math
import warnings
from contextvars import Context, ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from hullwave.analyses.decay.line import Decay, damping_ratio, fit_decay
from hullwave.analyses.decay.peaks import FEWEST_PEAKS, find_peaks
from hullwave.analyses.simulate import simulate
from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.discovery.choices import choose_models
from hullwave.errors import ComputationError, HullwaveWarning, InputError, collecting, suggestion, warn
from hullwave.statics.geometry import hull_key

MOST_ITERATIONS = 6
SOLVER_FORCES = ("pressure", "gravity", "radiation", "diffraction")
_AIM, _ENOUGH = 0.002, 0.02
_TABLE = "calibrated_damping"
_is_calibrating = ContextVar("is_calibrating", default=False)


@dataclass(frozen=True)
class Target:
    """A decrement line, and the stretch of decay over which it is to hold."""

    slope: float
    intercept: float
    amplitude: float  # of the first peak, in degrees
    peaks: int

    def decrement(self, amplitude: float) -> float:
        """D on the line."""
        return self.slope * amplitude + self.intercept


@dataclass(frozen=True, eq=False)
class Calibration:
    """The coefficients of `roll_damping`, and the numerical test that they give."""

    b1: float
    b2: float
    iterations: int
    decay: Decay
    time: np.ndarray
    roll: np.ndarray
    speed: float
    supplied: tuple[str, ...]  # what the included models declare that they supply


@dataclass(frozen=True)
class _Basin:
    """A calm-water case, equal to any other that would decay alike."""

    identity: tuple[Any, ...]
    case: Case = field(compare=False)


def target_of_line(slope: float, intercept: float, amplitude: float) -> Target:
    """For a line without a record: a decay from this amplitude to a quarter of it."""
    if not (math.isfinite(slope) and math.isfinite(intercept) and 0 < amplitude < 60):
        raise InputError("slope and intercept must be finite, and amplitude between 0° and 60°.")
    decrements = [slope * amplitude * share + intercept for share in (1, 0.5, 0.25)]
    if min(decrements) <= 0 or max(decrements) >= 1:
        raise InputError(
            f"That line gives a decrement of {decrements[0]:.3g} at {amplitude:g}° and {decrements[2]:.3g} at a "
            "quarter of it, where it must lie between 0 and 1. The slope is per degree."
        )
    return Target(slope, intercept, amplitude, min(max(round(math.log(4) / decrements[1]), 6), 40))


def calibrate(case: Case, target: Target, include: tuple[str, ...] = ()) -> Calibration:
    """Calibrate the hull, with the case's force tables in `include`. Each result is kept for the process."""
    if _is_calibrating.get():
        raise InputError("include names the damping that is being calibrated: take it out.")
    if "roll" not in case.run.free:
        raise InputError("A decay test needs roll among the motions in run.free.")
    for name in include:
        if name not in case.forces:
            raise InputError(f"include: the case has no [forces.{name}]. {suggestion(name, case.forces)}")
    forces = {n: table for n, table in case.forces.items() if n in include or n.lower() in SOLVER_FORCES}
    kept = "speed", "froude", "time_step", "free", "spring_period", "method"
    run = {key: value for key, value in case.given().get("run", {}).items() if key in kept}
    calm = case.updated(
        dict.fromkeys(("sea", "observers", "polar", "initial")) | {"run": run, "forces": forces}
    )
    choices = choose_models(calm)
    with np.printoptions(threshold=10**9, floatmode="unique"):
        models = tuple((chosen.offer.model, repr(chosen.keys)) for chosen in choices)
    tables = calm.hull.model_dump_json(exclude={"mesh"}), repr(calm.loading), repr(calm.run), calm.folder
    basin = _Basin((hull_key(calm, choices.registry), tables, models), calm)
    # The test is always moored, which a propeller or an autopilot would blame on the user's case.
    calibration, notes = Context().run(_quietly, basin, target)
    for note in notes:
        if "run.mode" not in note:
            warn(note)
    return calibration


def _quietly(basin: _Basin, target: Target) -> tuple[Calibration, list[str]]:
    _is_calibrating.set(True)  # in a context of its own
    with collecting([]) as notes, warnings.catch_warnings():
        warnings.simplefilter("ignore", HullwaveWarning)
        return _calibrate(basin, target), notes


@lru_cache(maxsize=128)
def _calibrate(basin: _Basin, target: Target) -> Calibration:
    problem = prepare(basin.case)
    if (mode := problem.roll) is None:
        raise InputError(
            f"At a GM of {problem.gm:.3g} m the ship has no natural roll to decay. Lower loading.kg."
        )
    # Averaged over a cycle, intercept = π b1 / critical, and slope = (8/3) ω b2 / critical per radian.
    response = np.diag([math.pi, math.radians(8 / 3 * mode.frequency)]) / mode.critical_damping
    wanted = np.array([target.intercept, target.slope])
    coefficients = np.linalg.solve(response, wanted) - [mode.potential_damping, 0]
    # A term that is nearly zero cannot be matched to a share of itself.
    first = target.decrement(target.amplitude)
    scale = np.maximum(np.abs(wanted), 0.02 * abs(first) / np.array([1, target.amplitude]))

    for iteration in range(1, MOST_ITERATIONS + 1):
        decay, time, roll = _decay_test(basin.case, target, 2 * math.pi / mode.frequency, coefficients)
        miss = wanted - [decay.intercept, decay.slope]
        if (error := np.abs(miss / scale).max()) < _AIM or iteration == MOST_ITERATIONS:
            break
        coefficients = coefficients + np.linalg.solve(response, miss)
    if error > _ENOUGH:
        raise ComputationError(
            f"After {iteration} decay tests the line is still {error:.0%} off: slope {decay.slope:.4g} for "
            f"{target.slope:.4g}, intercept {decay.intercept:.4g} for {target.intercept:.4g}. The damping "
            f"ratio is {damping_ratio(first):.2g} at {target.amplitude:.3g}°: try a smaller amplitude."
        )
    b1, b2 = coefficients.tolist()
    supplied = tuple(each for member in problem.forces.members for each in member.supplies)
    return Calibration(b1, b2, iteration, decay, time, roll, problem.speed, supplied)


def _decay_test(
    case: Case, target: Target, period: float, coefficients: np.ndarray
) -> tuple[Decay, np.ndarray, np.ndarray]:
    """Release the ship a little before the target's first peak, so that the start's transient has passed."""
    heel, lead = target.amplitude, 0
    while lead == 0 or (lead < 3 and heel < min(1.2 * target.amplitude, 25)):
        loss = min(target.decrement(1.05 * heel), 1.0)
        heel, lead = heel * (2 + loss) / (2 - loss), lead + 1
    changes = {
        "run.initial_heel": min(heel, 80),
        "run.duration": 0.65 * period * (lead + target.peaks + 1),
        f"forces.{_TABLE}": {"model": "roll_damping", "b1": coefficients[0], "b2": coefficients[1]},
    }
    result = simulate(case.updated(changes))
    time, roll = result["time"].values, result["roll"].values
    peaks = find_peaks(time, roll)
    peaks = peaks[int(np.searchsorted(peaks.time, period / 8)) + lead - 1 :][: target.peaks]
    peaks = peaks[: int(np.isfinite(np.r_[peaks.value, np.nan]).argmin())]
    if result.attrs["status"] != "completed" or len(peaks) < FEWEST_PEAKS:
        raise ComputationError(
            f"Released from {heel:.3g}°, the ship of this case does not roll back and forth. "
            f"{result.attrs['message']} Check its loading, and the units of the record."
        )
    return fit_decay(peaks), time, roll

"""The direct stability assessment: first failures, counted in the design situations."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from hullwave.analyses.criteria import constants as rule
from hullwave.analyses.criteria.assessment import Assessment
from hullwave.analyses.criteria.pure_loss import failure_angle
from hullwave.case.schema import Case
from hullwave.constants import GRAVITY, ROLL
from hullwave.contract.state import POSE, TIME
from hullwave.discovery.choices import choose_models
from hullwave.dynamics.run import Run
from hullwave.errors import InputError, warn
from hullwave.results.labels import labelled
from hullwave.sea.spectra import peak_over_zero_crossing_period
from hullwave.studies.common.changes import at_speed
from hullwave.studies.common.disturbance import heading_offset, prepare_disturbed, sample_sea
from hullwave.studies.common.gathering import Tally
from hullwave.studies.common.record import lateral_acceleration
from hullwave.studies.criteria.simulated import for_simulation
from hullwave.studies.runner import Task

REALISATIONS = 8  # hours without a failure that show the standard to be met
PASSES, FAILS, UNDECIDED = "passes", "fails", "undecided"
_ROUNDS, _RECORD, _RAMP_PERIODS = 4, 3600.0, 5
_NONE, _BY_ROLL, _BY_ACCELERATION = range(3)


class Situation(NamedTuple):
    """A design situation."""

    mode: str
    hs: float
    tz: float
    speed: float
    heading: float


def design_situations(
    seas: Sequence[tuple[float, float]], length: float, period: float, speed: float
) -> list[Situation]:
    """A mode whose range of periods holds none of the design seas gets the nearest."""
    if not seas:
        raise InputError(
            "No sea state in the scatter table has the probability density of a design situation. Check that "
            "the table is in metres and seconds."
        )
    tz = np.array(seas)[:, 1]

    def within(values: np.ndarray, bounds: tuple[float, float]) -> list[tuple[float, float]]:
        distance = np.abs(np.log(values / np.clip(values, *bounds)))
        return [seas[n] for n in np.flatnonzero(distance == distance.min()).tolist()]

    peak_length = GRAVITY * (tz * peak_over_zero_crossing_period(1.0)) ** 2 / (2 * math.pi)
    return [
        *(Situation("parametric roll", *sea, 0.0, heading) for heading in (180.0, 0.0) for sea in seas),
        *(
            Situation("pure loss", *sea, speed, 0.0)
            for sea in within(peak_length / length, rule.LOSS_WAVE_LENGTHS)
        ),
        *(Situation("beam seas", *sea, 0.0, 90.0) for sea in within(tz / period, rule.BEAM_PERIODS)),
    ]


def failure_rate(failures: int, time: float, records: int) -> np.ndarray:
    """With its 95 % bounds. If any record ended without one, the next failure may have been imminent."""
    lower = special.gammaincinv(failures, 0.025) if failures else 0.0
    upper = special.gammaincinv(failures + (failures < records), 0.975)
    return np.array([failures, lower, upper]) / time if time else np.array([np.nan, 0, np.inf])


def assess_directly(
    found: Assessment, seas: Sequence[tuple[float, float]], records: range, runs: Tally
) -> dict[str, Any]:
    """A situation gets further rounds of records while the standard lies within its bounds."""
    ship, points = found.problem.ship, [point.position for point in found.case.polar.points.values()]
    situations = design_situations(
        seas, ship.lpp, float(found["natural_roll_period"]), float(found["service_speed"])
    )
    if not points:
        warn("Lateral acceleration is not assessed. Give the highest manned places under [polar.points].")
    own = choose_models(found.case).sea.keys
    sea = {key: own[key] for key in ("seed", "spreading") if own.get(key) is not None}
    case = for_simulation(found.case).updated(
        {"sea": {"model": "bretschneider", "hs": 1.0, "tz": 10.0, **sea}}
    )
    failure = {"limit": failure_angle(case, ship), "points": points}

    def task(situation: Situation, number: int) -> Task:
        ramp = _RAMP_PERIODS * situation.tz
        waves = {"sea.hs": situation.hs, "sea.tz": situation.tz, "sea.heading": situation.heading}
        run = {"run.realisation": number, "run.duration": ramp + _RECORD, "run.ramp": ramp}
        return Task(at_speed(situation.speed) | waves | run, failure)

    ends, hours = np.zeros((len(situations), 3), int), np.zeros(len(situations))
    lost, verdicts = np.zeros(len(situations), bool), np.full(len(situations), UNDECIDED)
    for number in range(_ROUNDS):
        wanted = [
            (row, n + number * len(records)) for row in np.flatnonzero(verdicts == UNDECIDED) for n in records
        ]
        tasks = [task(situations[row], n) for row, n in wanted]
        for values, (row, _) in zip(runs.each(case, _first_failure, tasks), wanted, strict=True):
            if values is None:
                lost[row] = True
            else:
                ends[row, values["end"]] += 1
                hours[row] += values["time"] / 3600
        rates = np.array([failure_rate(e[1:].sum(), t, e.sum()) for e, t in zip(ends, hours, strict=True)])
        standard = 3600 * rule.DESIGN_RATE
        # A run that broke down may have been a failure.
        verdicts = np.select(
            [rates[:, 1] > standard, (rates[:, 2] <= standard) & ~lost], [FAILS, PASSES], UNDECIDED
        )
        if not (verdicts == UNDECIDED).any():
            break

    mode, hs, tz, speed, heading = zip(*situations, strict=True)
    along: dict[str, tuple] = {
        "mode": (mode, "1", "mode of failure"),
        "hs": (hs, "m", "Hs"),
        "tz": (tz, "s", "Tz"),
        "speed": (speed, "m/s", "speed"),
        "heading": (heading, "degree", "heading"),
        "records": (ends.sum(axis=1), "1", "records"),
        "hours": (hours, "h", "time before the first failures"),
        "roll_failures": (ends[:, _BY_ROLL], "1", "failures by roll"),
        "acceleration_failures": (ends[:, _BY_ACCELERATION], "1", "failures by lateral acceleration"),
        "rate": (rates[:, 0], "1/h", "rate of failure"),
        "verdict": (verdicts, "1", "verdict"),
    }
    return {
        f"direct_{name}": labelled("situation", np.array(v), *rest) for name, (v, *rest) in along.items()
    } | {
        "bound": labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
        "direct_interval": labelled(("situation", "bound"), rates[:, 1:], "1/h", "bounds of the rate"),
        "direct_failure_angle": labelled((), failure["limit"], "degree", "roll that is a failure"),
        "direct_passes": labelled((), (verdicts == PASSES).all(), "1", "every design situation passes"),
        "disturbance": heading_offset(case, sample_sea(case)[0]),
    }


def _first_failure(case: Case, limit: float, points: Sequence[tuple[float, float, float]]) -> dict[str, Any]:
    """How a record ends, and after how many seconds in the full sea. Each point counts on both sides of the ship."""
    run = Run(prepare_disturbed(case))
    places = [np.array(run.problem.ship.from_g(x, side * y, z)) for x, y, z in points for side in (1, -1)]
    for rows in run.windows():
        rolled = np.abs(rows[:, POSE + ROLL]) > math.radians(limit)
        jolts = [np.abs(lateral_acceleration(rows, place)) > rule.FAILURE_ACCELERATION for place in places]
        if (failed := np.any([rolled, *jolts], axis=0)).any():
            first = failed.argmax()
            time = max(rows[first, TIME] - run.ramp, run.time_step)
            return {"end": _BY_ROLL if rolled[first] else _BY_ACCELERATION, "time": time}
    return {"end": _NONE, "time": run.step * run.time_step - run.ramp}

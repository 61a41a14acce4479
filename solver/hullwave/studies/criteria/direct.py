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
from hullwave.errors import InputError, warn
from hullwave.results.labels import labelled
from hullwave.sea.spectra import peak_over_zero_crossing_period
from hullwave.studies.common.changes import at_speed
from hullwave.studies.common.disturbance import heading_offset, sample_sea
from hullwave.studies.common.gathering import Tally
from hullwave.studies.common.record import Record, kept, lateral_acceleration, start_record
from hullwave.studies.common.settling import check_stationary, settling_time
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

    def __str__(self) -> str:
        return f"Hs {self.hs:.3g} m, Tz {self.tz:.3g} s, {self.speed:.3g} m/s and heading {self.heading:g}°"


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
    settle = settling_time(case)

    def task(situation: Situation, number: int) -> Task:
        ramp = _RAMP_PERIODS * situation.tz
        waves = {"sea.hs": situation.hs, "sea.tz": situation.tz, "sea.heading": situation.heading}
        run = {"run.realisation": number, "run.duration": _RECORD, "run.ramp": ramp}
        return Task(at_speed(situation.speed) | waves | run | {"study.settle": max(settle, ramp)}, failure)

    ends, hours = np.zeros((len(situations), 3), int), np.zeros(len(situations))
    lost, verdicts = np.zeros(len(situations), bool), np.full(len(situations), UNDECIDED)
    early, made = np.zeros(len(situations), int), []
    for number in range(_ROUNDS):
        wanted = [
            (row, n + number * len(records)) for row in np.flatnonzero(verdicts == UNDECIDED) for n in records
        ]
        tasks = [task(situations[row], n) for row, n in wanted]
        for values, (row, _) in zip(runs.each(case, _first_failure, tasks), wanted, strict=True):
            made.append(values)
            if values is None:
                lost[row] = True
            else:
                ends[row, values["end"]] += 1
                hours[row] += values["time"] / 3600
                early[row] += values["capsized"] & (values["end_time"] < values["settle"])
        rates = np.array([failure_rate(e[1:].sum(), t, e.sum()) for e, t in zip(ends, hours, strict=True)])
        standard = 3600 * rule.DESIGN_RATE
        # A run that broke down may have been a failure.
        verdicts = np.select(
            [rates[:, 1] > standard, (rates[:, 2] <= standard) & ~lost], [FAILS, PASSES], UNDECIDED
        )
        if not (verdicts == UNDECIDED).any():
            break

    # The first round has as many records of each situation.
    first = runs.stacked(iter(made[: len(situations) * len(records)]), len(situations) * len(records))
    check_stationary(first, len(records), lambda row: str(situations[row]))
    runs.settles.append(settle)
    if early.any():
        warn(
            f"{early.sum()} records of the direct assessment capsized while settling. Each counts as a failure."
        )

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
        "settling_capsizes": (early, "1", "capsizes while settling, which are among the failures by roll"),
        "rate": (rates[:, 0], "1/h", "rate of failure"),
        "verdict": (verdicts, "1", "verdict"),
    }
    return {
        f"direct_{name}": labelled("situation", np.array(v), *rest) for name, (v, *rest) in along.items()
    } | {
        "bound": labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
        "direct_interval": labelled(("situation", "bound"), rates[:, 1:], "1/h", "bounds of the rate"),
        "direct_failure_angle": labelled((), failure["limit"], "degree", "roll that is a failure"),
        "direct_settle": labelled((), settle, "s", "time before each record that is not counted"),
        "direct_passes": labelled((), (verdicts == PASSES).all(), "1", "every design situation passes"),
        "disturbance": heading_offset(case, sample_sea(case)[0]),
    }


def _first_failure(case: Case, limit: float, points: Sequence[tuple[float, float, float]]) -> dict[str, Any]:
    """How a record ends, and after how many seconds from its settling. Each point counts on both sides of the ship.

    A capsize while settling is a failure too, after the time that the ship lasted in the full sea.
    """
    run, settle = start_record(case)
    windows: list[np.ndarray] = []
    places = [np.array(run.problem.ship.from_g(x, side * y, z)) for x, y, z in points for side in (1, -1)]

    def ended(how: int, time: float) -> dict[str, Any]:
        return Record(run, np.concatenate(windows), settle).settling() | {"end": how, "time": time}

    for window in run.windows():
        windows.append(kept(window))
        if not len(rows := window[window[:, TIME] >= settle]):
            continue
        rolled = np.abs(rows[:, POSE + ROLL]) > math.radians(limit)
        jolts = [np.abs(lateral_acceleration(rows, place)) > rule.FAILURE_ACCELERATION for place in places]
        if (failed := np.any([rolled, *jolts], axis=0)).any():
            first = failed.argmax()
            time = max(rows[first, TIME] - settle, run.time_step)
            return ended(_BY_ROLL if rolled[first] else _BY_ACCELERATION, time)
    end = run.step * run.time_step
    if run.status == "capsized":
        return ended(_BY_ROLL, max(end - run.ramp, run.time_step))
    return ended(_NONE, max(end - settle, 0.0))

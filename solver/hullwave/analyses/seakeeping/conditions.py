"""The speeds and headings at which stage 1 is asked, and what it should warn of there."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.constants import GRAVITY, ROLL
from hullwave.discovery.choices import choose_models
from hullwave.dynamics.measured import Measured
from hullwave.errors import InputError, warn
from hullwave.linear.system import Response
from hullwave.results.grid_error import grid_attributes
from hullwave.results.labels import labelled
from hullwave.statics.ship import load_ship

Numbers = Sequence[float] | np.ndarray
Speeds = Sequence[float | str] | np.ndarray
_LIMITS = {
    ("speeds",): 200,
    ("waves",): 20_000,
    ("speeds", "headings"): 10_000,
    ("speeds", "headings", "waves"): 1_000_000,
}
_LONGEST_SEA = 300  # √(Lpp/g)


def numbers(given: Numbers, what: str, *, positive: bool = True) -> np.ndarray:
    """One row of finite numbers. `what` is the sentence that says so."""
    try:
        values = np.atleast_1d(np.asarray(given, float))
    except (TypeError, ValueError):
        raise InputError(what) from None
    if (
        values.ndim != 1
        or not values.size
        or not np.isfinite(values).all()
        or (positive and values.min() <= 0)
    ):
        raise InputError(what)
    return values


def for_stage_one(case: Case) -> Case:
    """The case with a short run. Stage 1 needs the sea's spectrum, and not the many components of a long record."""
    case = case.updated({"sea.calibrate": None})
    if case.run.duration is None:
        return case
    longest = _LONGEST_SEA * load_ship(case, choose_models(case).registry).time_scale
    return case.updated({"run.duration": min(case.run.duration, longest)})


def check_size(headings: Numbers | None, speeds: Speeds | None, waves: Numbers | None = None) -> None:
    """Refuse, before any work, lists that are too long to be meant."""
    lists = {"speeds": speeds, "headings": headings, "waves": waves}
    counts = {name: np.asarray(given, object).size for name, given in lists.items() if given is not None}
    for names, most in _LIMITS.items():
        if (size := math.prod(counts.get(name, 1) for name in names)) > most:
            asked = " by ".join(f"{counts[name]:,} {name}" for name in names if name in counts)
            made = f", which make {size:,}," if " by " in asked else ""
            raise InputError(
                f"{asked}{made} are past the limit of {most:,}. Take larger steps, or split them up."
            )


class Conditions:
    """The case, set up at each speed in the same waves. A list that is given becomes a dimension."""

    def __init__(self, case: Case, headings: Numbers | None, speeds: Speeds | None) -> None:
        if headings is not None:
            headings = numbers(headings, "Headings are in degrees, such as 0,90,180.", positive=False)
        short = for_stage_one(case)
        first = prepare(short, is_run=False)
        self.duration = case.run.duration or first.duration
        self.problems = [first]
        if speeds is not None:
            listed = [speeds] if np.ndim(speeds) == 0 else list(speeds)
            cases = [short.updated({"run.froude": None, "run.speed": speed}) for speed in listed]
            self.problems = [prepare(each, first.waves, is_run=False) for each in cases]
        self.degrees = np.array([math.degrees(first.waves.heading)]) if headings is None else headings
        self.headings = [first.waves.heading] if headings is None else np.radians(headings).tolist()
        self.speeds = np.array([problem.set_speed for problem in self.problems])
        for name, values in ("speeds", self.speeds), ("headings", self.degrees):
            if len(set(values)) < max(len(values), 1):
                raise InputError(f"Give one or more {name}, and each only once.")
        given = {"speed": speeds, "heading": headings}
        self.dimensions = tuple(name for name in given if given[name] is not None)
        self.measured = [Measured(problem) for problem in self.problems]
        self.problems = [each.problem for each in self.measured]
        warn_of_loll(self.problems[0])

    def stacked(self, each: Sequence[dict[str, tuple]], shared: Sequence[str] = ()) -> dict[str, Any]:
        """From the variables of each heading at each speed, those of all. The `shared` ones do not vary."""
        sizes = {"speed": len(self.speeds), "heading": len(self.degrees)}
        coordinates = {
            "speed": labelled("speed", self.speeds, "m/s", "speed"),
            "heading": labelled("heading", self.degrees, "degree", "the waves' direction of travel"),
        }
        variables = {name: coordinates[name] for name in self.dimensions} | each[0]
        for name, (own, first, attributes) in each[0].items():
            if name not in shared:
                shape = *(sizes[dimension] for dimension in self.dimensions), *np.shape(first)
                dimensions = *self.dimensions, *([own] if isinstance(own, str) else own)
                variables[name] = dimensions, np.reshape([one[name][1] for one in each], shape), attributes
        return variables

    @property
    def attributes(self) -> dict[str, float]:
        """The speed and the heading, where there is only the case's own, and any grid error."""
        single = {"speed": float(self.speeds[0]), "heading": float(self.degrees[0])}
        own = {name: value for name, value in single.items() if name not in self.dimensions}
        return own | grid_attributes(*self.problems)


def is_held(problem: Problem, response: Response) -> np.ndarray:
    """For each wave, whether the springs of stage 1 bear on a free motion."""
    return response.share[:, problem.system.free].min(axis=1, initial=1) < 0.99


def warn_of_loll(problem: Problem) -> None:
    """Linear theory is about upright, where a ship without stability does not stay."""
    ship, system = problem.ship, problem.system
    if not system.free[ROLL]:
        return
    # A force may take stability away, as a tank does, or give it.
    slowly = system.forces(np.array([1e-3 / ship.time_scale]), problem.speed)
    if (gm := problem.gm + slowly[0, ROLL, ROLL].real / (ship.mass * GRAVITY)) <= 0:
        warn(
            f"With a GM of {gm:.3g} m, its forces included, the ship is unstable upright, and lolls or capsizes. These "
            "linear results are about upright, so they do not describe it. Simulate it with `hullwave run`."
        )


def warn_of_springs(where: str) -> None:
    """Say that surge, sway and yaw are not a free ship's."""
    warn(
        f"{where} the encounter frequency is low, and surge, sway and yaw are those of a ship held by soft springs. "
        "A free ship's grow without bound as that frequency nears zero. With a longer "
        "run.spring_period, fewer waves are affected."
    )

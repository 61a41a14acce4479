"""The study of periodic motions: its keys, its tasks and its dataset."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from pydantic import TypeAdapter

from hullwave.case.initial import VELOCITIES
from hullwave.case.quantities import Speed
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.discovery.choices import choose_models
from hullwave.errors import ComputationError, InputError, collecting, warn
from hullwave.studies.common.changes import making_way
from hullwave.studies.common.gathering import Running, Tally, bare_problem
from hullwave.studies.common.keys import units_of
from hullwave.studies.periodic import basins as starts
from hullwave.studies.periodic.boundaries import FIRST_ROWS, MOST_ROWS, ROUNDS, further_rows
from hullwave.studies.periodic.dataset import (
    Columns,
    basin_variables,
    branch_variables,
    marks_of,
    plane_variables,
)
from hullwave.studies.periodic.job import diagram
from hullwave.studies.periodic.section import forcing_of
from hullwave.studies.runner import Job, Task

if TYPE_CHECKING:
    import xarray as xr

_IDLE = (
    "run.duration",
    "run.ramp",
    "run.initial_",
    "run.realisation",
    "run.output_every",
    "study.",
    "polar.",
    "criteria.",
)
_MOST_NOTES = 6


def periodic(
    case: Case,
    values: Mapping[str, Iterable[Any]] | None = None,
    *,
    basins: bool = False,
    heels: Iterable[float] | None = None,
    roll_rates: Iterable[float] | None = None,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """The periodic motions in a regular wave, stable or not, over a range such as {"sea.amplitude": (0.2, 3)}.

    By default the wave grows from nothing to the case's own. A second key, with a range or with a list of three or
    more values, gives the boundaries in the plane of both. `basins` maps the motion that the case as it is settles
    to, from these `heels` in degrees and `roll_rates` in degrees per second.
    """
    tally, grid = Tally.of(running), (_grid("heels", heels), _grid("roll_rates", roll_rates))
    basins = basins or heels is not None or roll_rates is not None
    if basins and ("roll" not in case.run.free or "roll" in case.prescribed):
        raise InputError("Basins are mapped over the initial roll, so roll must be free: see run.free.")
    with collecting([]) as notes:
        (key, ends), *second = _ranges(case, values).items()
        fixed = making_way(case, [key, *dict(second)])
        corners = [
            fixed | {key: end} | {name: each[at] for name, each in second} for end in ends for at in (0, -1)
        ]
        for corner in corners:
            choose_models(case.updated(corner))
        first = case.updated(corners[0])
        forcing_of(problem := bare_problem(first))
        span, arguments = (ends[0], ends[1]), {"key": key, "ends": (ends[0], ends[1])}
        if second:
            rows = _rows(tally, case, corners[0], arguments, *second[0])
            variables = plane_variables(rows, span, second[0][0], units_of(first, second[0][0]))
        else:
            rows, variables = {0.0: _results(tally, case, diagram, [Task(corners[0], arguments)])[0]}, {}
        variables |= branch_variables(list(rows.values()), key, units_of(first, key))
        _tell(rows, key, second[0][0] if second else None)
        if basins:
            variables |= _basins(tally, case, *grid)
        # The stored case is the one that the basins are for, unless it lacks a key that only the range gives.
        with suppress(InputError):
            choose_models(case)
            first, problem = case, bare_problem(case)
    dataset = tally.dataset("periodic", variables, first, problem, 0.0, notes)
    return dataset.assign_attrs(range=list(span))


def _grid(name: str, given: Iterable[float] | None) -> np.ndarray | None:
    if given is None:
        return None
    values = list(given) if isinstance(given, Iterable) else []
    if not values or not all(isinstance(each, Real) and math.isfinite(each) for each in values):
        raise InputError(f"{name} must be a list of numbers, not {given!r}.")
    return np.unique(np.array(values, float))


def _ranges(case: Case, values: Mapping[str, Iterable[Any]] | None) -> dict[str, list[float]]:
    """Each key with its rising values."""
    if not values:
        keys = choose_models(case).sea.keys
        if not (name := next((name for name in ("amplitude", "height") if keys.get(name)), None)):
            forcing_of(bare_problem(case))
            raise InputError(
                "The sea has no amplitude to vary. Name a key and its range, as in run.speed=0:5."
            )
        values = {f"sea.{name}": (0.0, keys[name])}
    ranges: dict[str, list[float]] = {}
    for key, given in values.items():
        table, dot, rest = key.partition(".")
        key = table.lower() + dot + (rest if table.lower() in ("forces", "observers") else rest.lower())
        starting = [
            name
            for pair in zip(MOTIONS, VELOCITIES, strict=True)
            if pair[0] in case.run.free
            for name in pair
        ]
        if key.startswith(_IDLE) or key in (f"initial.{name}" for name in starting):
            raise InputError(
                f"A periodic motion does not depend on {key}. To vary the start, ask for basins."
            )
        listed = [] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
        if any(isinstance(each, str) for each in listed) and units_of(case, key) == "m/s":
            with suppress(ValueError):
                listed = TypeAdapter(list[Speed]).validate_python(listed)
        are_numbers = all(
            isinstance(n, Real) and not isinstance(n, bool) and math.isfinite(n) for n in listed
        )
        if not are_numbers or len(set(listed)) < max(len(listed), 2) or (len(listed) > 2 and not ranges):
            more = (
                ", or a list of values" if ranges else ". The steps between them are chosen along each branch"
            )
            raise InputError(
                f"Give {key} two different numbers, the ends of its range{more}. It has {given!r}."
            )
        ranges[key] = sorted(map(float, listed))
    if len(ranges) > 2 or len(ranges) < len(values):
        raise InputError("Vary one key, or two different ones.")
    return ranges


def _results(
    tally: Tally, case: Case, job: Job, tasks: Sequence[Task], *, may_fail: bool = False
) -> list[Any]:
    """The values of each task, or None for one that `may_fail` and did. A model that is refused ends the study."""
    found: list[Columns | None] = []
    for outcome, task in zip(tally.runner.run(case, job, tasks), tasks, strict=True):
        tally.runs, tally.reused = tally.runs + 1, tally.reused + outcome.reused
        if outcome.failure is not None:
            if outcome.bad_input or not may_fail:
                raise (InputError if outcome.bad_input else ComputationError)(outcome.failure)
            name = str(
                Task({key: each for key, each in task.changes.items() if key != task.arguments["key"]})
            )
            tally.failures.append({"run": name, "message": outcome.failure})
            warn(f"The diagram with {name} failed: {outcome.failure}")
        found.append(None if outcome.failure is not None else outcome.values)
    return found


def _rows(
    tally: Tally, case: Case, changes: dict, arguments: dict, key: str, values: list[float]
) -> dict[float, Columns]:
    """Diagrams at the values of the second key. In a range they are added where the boundaries need them."""
    is_range, rows, tried = len(values) == 2, dict[float, Columns](), set[float]()
    wanted = np.linspace(values[0], values[1], FIRST_ROWS).tolist() if is_range else values
    for _ in range(1 + ROUNDS * is_range):
        tasks = [Task(changes | {key: value}, arguments) for value in wanted]
        found = zip(wanted, _results(tally, case, diagram, tasks, may_fail=True), strict=True)
        rows = dict(sorted((rows | {value: row for value, row in found if row}).items()))
        if not rows:
            raise ComputationError(f"Every diagram failed. The first: {tally.failures[0]['message']}")
        tried.update(wanted)
        further = further_rows(list(rows), [marks_of(row, arguments["ends"]) for row in rows.values()])
        room = min(MOST_ROWS - len(tried), FIRST_ROWS)
        if not (wanted := [value for value in further if value not in tried][: max(room, 0)]):
            break
    return rows


def _tell(rows: Mapping[float, Columns], key: str | None, second: str | None) -> None:
    """Of whatever is missing from the diagrams."""
    notes = []
    for other, row in rows.items():
        parts = (row.get(f"note_{name}", ()) for name in ("what", "value", "roll_amplitude", "why"))
        for what, value, roll, why in zip(*parts, strict=True):
            where = Task({name: float(each) for name, each in ((key, value), (second, other)) if name})
            notes.append(f"{what} with a roll of {roll:.1f}°, for {where}: {why}.")
    for note in notes[:_MOST_NOTES]:
        warn(note)
    if len(notes) > _MOST_NOTES:
        warn(f"{len(notes) - _MOST_NOTES} more branches end early, or are left out.")


def _basins(tally: Tally, case: Case, heels: np.ndarray | None, rates: np.ndarray | None) -> dict[str, tuple]:
    found = _results(tally, case, diagram, [Task()])[0]
    outcomes = starts.outcomes_of(found)
    reach = starts.default_heels(case, outcomes)
    roll = (problem := bare_problem(case)).roll
    heels = reach if heels is None else heels
    rates = (
        reach * float(f"{roll.frequency if roll else 1 / problem.ship.time_scale:.2g}")
        if rates is None
        else rates
    )
    if np.abs(heels).max() >= case.run.capsize_angle:
        raise InputError(f"The heels reach past run.capsize_angle, which is {case.run.capsize_angle:g}°.")
    # Long enough for a whole cycle of any motion, and for a whole natural roll.
    stretch = max(
        4.5 * (found["period"] / found["periods"]).max(), 2.5 * math.pi / roll.frequency if roll else 0
    )
    ranges = outcomes["middle"][:, None] + np.outer(outcomes["roll_amplitude"], [-1, 1])
    shared = {"rates": rates.tolist(), "ranges": ranges, "stretch": float(stretch)}
    ends = _results(tally, case, starts.row, [Task({}, {"heel": heel} | shared) for heel in heels.tolist()])
    basin, final = (np.array([row[name] for row in ends]) for name in ("outcome", "range"))
    outcomes = starts.with_others(outcomes, basin, final)
    return basin_variables(heels, rates, outcomes, basin, np.ptp(final, axis=-1) / 2)

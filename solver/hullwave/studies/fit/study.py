"""Adjusting keys of a case until its simulations match measurements."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.case.schema import Case
from hullwave.errors import ComputationError, InputError, collecting
from hullwave.studies.common.changes import making_way
from hullwave.studies.common.gathering import Running, Tally, bare_problem
from hullwave.studies.fit.answer import answer
from hullwave.studies.fit.keys import changes_for, keys_to_adjust
from hullwave.studies.fit.misfit import Misfit
from hullwave.studies.fit.reading import Reading
from hullwave.studies.fit.search import polish, search
from hullwave.studies.fit.setting_up import Options, Setter
from hullwave.studies.fit.targets import Values
from hullwave.studies.fit.trial import trial
from hullwave.studies.runner import Task
from hullwave.studies.runner.session import Session
from hullwave_hulls.errors import unheard

if TYPE_CHECKING:
    import xarray as xr


def fit(
    case: Case,
    record: Any,
    adjust: str | Sequence[str] | Mapping[str, float | None],
    *,
    changes: Sequence[Mapping[str, Any]] | None = None,
    column: str | int | Mapping[str, str | int] | None = None,
    time_column: str | int | None = None,
    units: str | None = None,
    scale: float = 1.0,
    start: float | None = None,
    end: float | None = None,
    shift: float | None = None,
    offsets: bool | None = None,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """The `values` of the keys in `adjust` that best match the records, their 95 % `intervals`, and the `rms_error`.

    `record` is a file, a result, a pair (time, roll), a dict of arrays by their names, or a list of such records.
    `changes` has the keys that differ in each. `adjust` may be a dict that gives each key its start. `column` is that
    of roll, or a dict by channel. The other options are those of `hullwave fit`. The fitted case is returned in
    `encoding["case"]`.
    """
    sources, runs = _listed(record), Tally.of(running)
    each = [dict(own) for own in changes] if changes is not None else [{} for _ in sources]
    if len(each) != len(sources):
        raise InputError(
            f"There are {len(sources)} records and {len(each)} sets of changes. Give one for each."
        )
    if not 0 < scale < math.inf:
        raise InputError(f"The scale is the ship's length over the model's, such as 68, not {scale:g}.")
    if not all(math.isfinite(time) for time in (start, end, shift) if time is not None):
        raise InputError("start, end and shift must be finite times, in full-scale seconds.")
    columns = dict(column) if isinstance(column, Mapping) else {} if column is None else {"roll": column}
    reading = Reading(columns | ({} if time_column is None else {"time": time_column}), units, scale)
    names = adjust.split(",") if isinstance(adjust, str) else adjust

    with collecting([]) as notes:
        opened = [reading.opened(source) for source in sources]
        each = [_alternatives(case, own) | own for own in each]
        tables = {
            number: reading.amplitudes(source, case.updated(each[number]))
            for number, source in enumerate(opened)
            if reading.is_steady(source)
        }
        with unheard():
            starts = names if isinstance(names, Mapping) else dict.fromkeys(names)
            keys = keys_to_adjust(case, bare_problem(case), starts)
        values = changes_for(keys, [key.start for key in keys])
        if both := {name.lower() for name in values} & {name.lower() for own in each for name in own}:
            raise InputError(f"{both.pop()} is set for one record, so it cannot be adjusted.")
        case = case.updated(_alternatives(case, values) | values)
        if (
            case.loading.roll_period
            and "loading.roll_period" not in values
            and values.keys() & {"loading.gm", "loading.kg"}
        ):
            reading.assumed.append(
                "The case gives loading.roll_period, so that period stays, and kxx follows GM."
            )

        with Session(runs.runner, case, trial, 64) as session:
            setter = Setter(
                case,
                values,
                Options(reading, start, end, shift, offsets),
                lambda task: _made(session, [task])[0],
            )
            timed = [number for number in range(len(sources)) if number not in tables]
            facts = dict(
                zip(timed, _made(session, [Task(each[n], {"values": values}) for n in timed]), strict=True)
            )
            targets = [
                setter.timed(source, opened[number], each[number], facts[number])
                if number in facts
                else setter.steady(source, *tables[number], each[number])
                for number, source in enumerate(sources)
            ]
            misfit = Misfit(keys, targets, session.run, runs.runner.progress)
            _choose_time_steps(session, misfit, misfit.start)
            point = search(misfit)[0]
            _choose_time_steps(session, misfit, point)
            point, has_converged = polish(misfit, point)
            variables, attributes = answer(misfit, point, has_converged)
        runs.runs, runs.reused, fitted = session.runs, session.reused, case.updated(misfit.changes(point))
        with unheard():
            problem = bare_problem(fitted)
    if runs.runner.progress:
        runs.runner.progress(1.0)
    result = runs.dataset("fit", variables, fitted, problem, 0.0, notes)
    result.attrs |= attributes | {
        "scale": float(scale),
        "assumed": json.dumps(list(dict.fromkeys(reading.assumed))),
    }
    result.encoding["case"] = fitted
    return result


def _listed(record: Any) -> list[Any]:
    def is_one(item: Any) -> bool:
        return isinstance(item, str | Path | Mapping) or (len(item) == 2 and np.ndim(item[0]) == 1)

    try:
        is_several = isinstance(record, list | tuple) and all(map(is_one, record))
    except TypeError:
        is_several = False
    if is_several and not record:
        raise InputError("Give at least one record to fit.")
    return list(record) if is_several else [record]


def _alternatives(case: Case, keys: Mapping[str, Any]) -> dict[str, Any]:
    """Removed. A roll period that the case gives is a measurement, and stays whatever GM becomes."""
    return dict.fromkeys(making_way(case.updated({"loading.roll_period": None}), keys))


def _made(session: Session, tasks: Sequence[Task]) -> list[Values]:
    outcomes = session.run(tasks)
    for outcome in outcomes:
        if outcome.failure is not None:
            raise (InputError if outcome.bad_input else ComputationError)(outcome.failure)
    return [outcome.values for outcome in outcomes]


def _choose_time_steps(session: Session, misfit: Misfit, point: np.ndarray) -> None:
    """Those that the runs would choose at this point."""
    for target in misfit.targets:
        tasks = [Task(row, {"values": misfit.changes(point)}) for row in target.rows]
        target.time_steps = [float(facts["time_step"]) for facts in _made(session, tasks)]

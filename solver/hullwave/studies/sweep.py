"""Sweeps of case keys, for response curves and stability charts."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from numbers import Real
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import MOTIONS, ROLL
from hullwave.errors import InputError, collecting
from hullwave.results.labels import labelled
from hullwave.results.summary import final_amplitude, turning_points
from hullwave.studies.common.changes import making_way
from hullwave.studies.common.disturbance import heading_offset, sample_sea
from hullwave.studies.common.gathering import Running, Tally, bare_problem, figure_variables, realisations_of
from hullwave.studies.common.keys import units_of
from hullwave.studies.common.record import record
from hullwave.studies.runner import Task
from hullwave.studies.runner.dispatch import check_count

if TYPE_CHECKING:
    import xarray as xr


def sweep(
    case: Case, values: Mapping[str, Iterable[Any]], realisations: int = 1, **running: Unpack[Running]
) -> "xr.Dataset":
    """The motions at every combination of the values of one or two keys, such as {"sea.length": [200, 250]}.

    Each key becomes a dimension, with underscores in place of its dots. When GM, KG or the draught varies, kxx
    stays the same and the roll period changes.
    """
    tally, axes = Tally.of(running), _axes(values)
    records = realisations_of(case, realisations)
    shape = (*map(len, axes.values()), len(records))
    check_count(math.prod(shape))
    with collecting([]) as notes:
        fixed = making_way(case, axes)
        points = [fixed | dict(zip(axes, point, strict=True)) for point in product(*axes.values())]
        tasks = [Task({**point, "run.realisation": number}) for point in points for number in records]
        offset = max(abs(heading_offset(each, sample_sea(each)[0])) for each in map(case.updated, points))
        flat = tally.stacked(tally.each(case, _figures, tasks), len(tasks))
        named = [str(Task({key: point[key] for key in axes})) for point in points]
        tally.check_settling(flat, len(records), named.__getitem__)
        first = case.updated(points[0])
        problem = bare_problem(first)
    columns = {name: column.reshape(shape + column.shape[1:]) for name, column in flat.items()}
    dimensions = (*(key.replace(".", "_") for key in axes), "realisation")
    variables = figure_variables(columns, dimensions)
    for (key, axis), dimension in zip(axes.items(), dimensions, strict=False):
        variables[dimension] = _coordinate(first, key, axis, dimension)
    variables["realisation"] = labelled("realisation", np.array(records), "1", "number of the record")
    for index, motion in enumerate(MOTIONS):
        units = "m" if index < ROLL else "degree"
        late, spread = columns["amplitude"][..., index], columns["std"][..., index]
        variables[f"{motion}_amplitude"] = labelled(dimensions, late, units, f"final {motion} amplitude")
        variables[f"{motion}_std"] = labelled(dimensions, spread, units, f"standard deviation of {motion}")
    regular = np.count_nonzero(problem.waves.amplitude) <= 1
    dataset = tally.dataset("sweep", variables, first, problem, offset, notes)
    return dataset.assign_attrs(response="amplitude" if regular else "std")


def _axes(values: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    axes = {}
    for key, given in values.items():
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"Give {key} a list of values, not {given!r}.")
        axis = [value.item() if isinstance(value, np.generic) else value for value in given]
        if not axis or any(value is None for value in axis):
            raise InputError(f"{key} lacks a value: give it a list such as 1,2,3.")
        if len(set(map(repr, axis))) < len(axis):
            raise InputError(f"{key} has a value twice: keep one.")
        table, dot, rest = key.partition(".")
        key = key.lower() if table.lower() not in ("forces", "observers") else table.lower() + dot + rest
        if key == "run.realisation" or key.startswith("polar"):
            raise InputError(f"A sweep cannot vary {key}. For several records, give it realisations.")
        axes[key] = axis
    if not 1 <= len(axes) <= 2 or len(axes) < len(values):
        raise InputError("A sweep varies one key, or two different ones.")
    return axes


def _coordinate(case: Case, key: str, axis: Sequence[Any], dimension: str) -> tuple:
    if key == "run.speed":
        axis = [case.updated({key: value}).run.speed for value in axis]
    numeric = all(isinstance(value, Real) and not isinstance(value, bool) for value in axis)
    labels = [getattr(value, "__name__", None) or str(value) for value in axis]
    return labelled(dimension, np.array(axis, float) if numeric else labels, units_of(case, key), key)


def _figures(case: Case) -> dict[str, Any]:
    """One run. A ship that capsizes, or is stopped while settling, has no final amplitudes."""
    made = record(case)
    time, has_none = made.time[made.counted] - made.settle, made.capsized or not made.has_settled
    amplitudes = [
        math.nan if has_none else final_amplitude(time, *turning_points(time, motion))
        for motion in made.motions()[made.counted].T
    ]
    return made.figures() | {"amplitude": amplitudes, "std": made.statistic(np.std)}

"""A record of roll against time, from a file, a result or a pair of arrays."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hullwave.discovery.clocks import CHANNELS, chosen_column, clock_of, only_series
from hullwave.errors import InputError, warn
from hullwave.files import is_netcdf
from hullwave_hulls.text.headings import names_another_quantity
from hullwave_hulls.text.tables import Table, read_table
from hullwave_hulls.text.units import conversion

ROLL_NAMES = ("roll", "roll angle", "phi", "φ", "ϕ", "fi", "heel", "heel angle", "eta4", "angle")
_FEWEST_SAMPLES = 20


@dataclass(frozen=True, eq=False)
class Record:
    """Roll at rising times in seconds. `degrees` is the size of its unit, if that is known."""

    name: str
    time: np.ndarray
    roll: np.ndarray
    degrees: float | None
    assumed: tuple[str, ...] = ()


def read_record(
    source: Any,
    column: str | int | None = None,
    units: str | None = None,
    time_column: str | int | None = None,
) -> Record:
    """Each column is a name, or a position counted from 1. `units` overrules what the source says."""
    degrees = conversion(units, "deg") if units else None
    if units and degrees is None:
        raise InputError(f"The units of roll are deg or rad, not '{units}'.")
    name = "the record"
    if isinstance(source, str | Path):
        name = str(source)
        if not is_netcdf(Path(source)):
            return _from_table(read_table(source), column, time_column, degrees)
        from hullwave.results.file import open_result

        source = open_result(source)
    if time_column is not None:
        raise InputError(f"A column of time can be chosen only in a table, and {name} is none. Leave it out.")
    if hasattr(source, "data_vars"):
        variable = str(column or "roll")
        if variable not in source or source[variable].dims != ("time",):
            raise InputError(f"{name} has no {variable} along time: it is not the result of a run.")
        degrees = degrees or conversion(source[variable].attrs.get("units", ""), "deg")
        source = source["time"], source[variable]
    try:
        time, roll = np.array(source, float).reshape(len(source), -1)
    except (TypeError, ValueError):
        raise InputError("A record is a file, a result, or a pair (time, roll) of equal length.") from None
    return _tidied(name, time, roll, degrees, [], np.arange(len(time)) + 1, "sample")


def _from_table(
    table: Table, column: str | int | None, time_column: str | int | None, degrees: float | None
) -> Record:
    assumed = []
    if table.width < 2:
        raise InputError(f"{table.name} has one column. A decay record needs two: time and roll.")
    roll = table.find(*ROLL_NAMES) if column is None else chosen_column(table, column)
    if roll is None:
        roll = only_series(table, time_column)
        if roll is None or (table.names and names_another_quantity(table.names[roll], ROLL_NAMES)):
            columns = ", ".join(table.headings) or f"1 to {table.width}"
            raise InputError(
                f"{table.name}: which column is roll? Give `column` (--column), from: {columns}."
            )
        assumed.append(f"Roll is taken from {table.title(roll)}.")
        if table.names:
            table.take_for(roll, ROLL_NAMES)
    time = clock_of(table, roll, time_column, "`time_column` (--time-column)")
    if not table.names and time_column is None:
        assumed.insert(0, f"Time is taken from {table.title(time)}.")
    if column is None:
        table.leave_out([time, roll], CHANNELS)

    unit = table.unit(roll) or "-"
    stated = conversion(unit, "deg")
    if unit not in ("-", "t") and not (stated or degrees):
        raise InputError(
            f"{table.name}: {table.title(roll)} is in '{unit}', which is no unit of angle. Give another "
            "`column` (--column), or `units` (--units) as deg or rad."
        )
    if degrees and unit not in ("-", "t") and stated != degrees:
        warn(
            f"{table.name} says that {table.title(roll)} is in {unit}, but the units that were given are used."
        )
    times, rolls = table.quantity(time, unit="s", gaps=True), table.column(roll, gaps=True)
    return _tidied(table.name, times, rolls, degrees or stated, assumed, np.array(table.lines), "line")


def _tidied(
    name: str,
    time: np.ndarray,
    roll: np.ndarray,
    degrees: float | None,
    assumed: list[str],
    rows: np.ndarray,
    row: str,
) -> Record:
    known = np.isfinite(time) & np.isfinite(roll)
    if not known.all():
        assumed.append(f"Rows without a time or a roll are left out: {np.sum(~known)}.")
    time, roll, rows = time[known], roll[known], rows[known]
    if len(time) and (np.diff(time) <= 0).all():
        time, roll, rows = time[::-1], roll[::-1], rows[::-1]
    if (back := np.flatnonzero(np.diff(time) < 0)).size:
        raise InputError(
            f"{name}, {row} {rows[back[0] + 1]}: time goes back from {time[back[0]]:g} to {time[back[0] + 1]:g} s. "
            "Sort the rows by time, or keep one test to a file."
        )
    # Some trackers report a small negative angle as nearly a full turn.
    for turn in 360, 2 * math.pi:
        if (
            len(roll)
            and roll.min() >= 0
            and roll.max() <= turn
            and np.abs(np.diff(roll)).max(initial=0) > 0.9 * turn
        ):
            roll = np.where(roll > turn / 2, roll - turn, roll)
    # A coarse clock stamps several samples alike.
    time, group, counts = np.unique(time, return_inverse=True, return_counts=True)
    if len(time) < _FEWEST_SAMPLES:
        raise InputError(
            f"{name} has {len(time)} rows with both a time and a roll: too few for a decay test."
        )
    return Record(name, time, np.bincount(group, roll) / counts, degrees, tuple(assumed))


def guess_unit(record: Record, amplitude: float) -> tuple[float, str]:
    """The unit in degrees, and a sentence that says so, where the first amplitude can only be the one."""
    if amplitude >= 1.0:
        return 1.0, f"Roll is taken to be in degrees, since it starts from {amplitude:.3g}."
    if amplitude <= 0.55:
        in_degrees = math.degrees(amplitude)
        return (
            180 / math.pi,
            f"Roll is taken to be in radians, since it starts from {amplitude:.3g} ({in_degrees:.3g}°).",
        )
    raise InputError(
        f"{record.name}: roll starts from {amplitude:.2g}, which could be degrees or radians. Give `units` "
        "(--units) as deg or rad."
    )

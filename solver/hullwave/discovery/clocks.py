"""Which columns of a measured record hold a series and its time."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.errors import InputError, warn
from hullwave_hulls.text.headings import folded, names_another_quantity, split_trailing_unit, words
from hullwave_hulls.text.tables import Table, read_table

TIME = (
    "time",
    "t",
    "times",
    "timestamp",
    "elapsed time",
    "elapsed",
    "seconds",
    "secs",
    "sec",
    "zeit",
    "temps",
    "tid",
)
# Other channels of a test, which need no warning when they are left out.
CHANNELS = (
    *TIME,
    *MOTIONS,
    "x",
    "y",
    "z",
    "phi",
    "theta",
    "psi",
    "u",
    "v",
    "w",
    "p",
    "q",
    "r",
    "wave_elevation",
)


def read_measured(path: Path) -> Table:
    """A table of few columns, whose first row would pass for the header if one of its cells were spoilt."""
    table = read_table(path)
    if table.titles and any(re.fullmatch(r"[-+]?\d+[.,]\d+", name) for name in table.names):
        raise InputError(
            f"{table.name}: the first row, {', '.join(table.names)}, is not all numbers. Correct it."
        )
    return table


def chosen_column(table: Table, column: str | int) -> int:
    """The column that a user gave, by its name or its number from 1."""
    position = table.find(str(column))
    if position is None and str(column).isdecimal() and 1 <= int(column) <= table.width:
        return int(column) - 1
    if position is None:
        names = f", or one of: {', '.join(table.headings)}" if table.names else ""
        raise InputError(
            f'{table.name} has no column "{column}". Give a number from 1 to {table.width}{names}.'
        )
    return position


def only_series(table: Table, time_column: str | int | None = None) -> int | None:
    """The one column beside time and any row numbers, if there is only one."""
    clocks = _clocks(table) if time_column is None else [chosen_column(table, time_column)]
    others = [n for n in range(table.width) if n not in clocks]
    if table.names and (clocks or table.width > 2):
        others = [n for n in others if not table.is_counter(n)]
    return others[-1] if len(others) == (1 if clocks else 2) else None


def clock_of(table: Table, series: int, time_column: str | int | None, key: str) -> int:
    """The column that holds the time of a series. `key` is how the user chooses it, for messages."""
    clock = _likeliest(table, series, key) if time_column is None else chosen_column(table, time_column)
    if clock == series:
        raise InputError(f"{table.name}: {table.title(clock)} cannot be both the time and the values.")
    return clock


def _likeliest(table: Table, series: int, key: str) -> int:
    clocks = [n for n in _clocks(table) if n != series]
    if len(clocks) == 1 and folded(split_trailing_unit(table.names[clocks[0]])[0]) in map(folded, TIME):
        return clocks[0]
    clock = _among(table, series, clocks) if clocks else _unnamed(table, series)
    if clock is None and (named := table.find(*TIME)) is not None:
        return named  # whose cells are then refused
    if clock is None:
        columns = ", ".join(f'"{heading}"' for heading in table.headings) or f"1 to {table.width}"
        raise InputError(f"{table.name}: which column is time? Give {key}, from: {columns}.")
    if table.names:
        others = "".join(f", and not {table.title(n)}" for n in clocks if n != clock)
        unit = "" if table.unit(clock) else ", in seconds"
        warn(
            f"{table.name}: the time of {table.title(series)} is taken from {table.title(clock)}{unit}{others}. "
            f"Give {key} to confirm that, or to choose another."
        )
    else:
        table.doubt_title("time and the values")
    return clock


def _clocks(table: Table) -> list[int]:
    """The columns whose names or units say that they are times."""
    named = {word for name in TIME for word in words(name)} - {"t"}
    return [
        n
        for n, name in enumerate(table.names)
        if (words(name) & named or _is_t(name) or table.is_in(n, unit="s"))
        and not names_another_quantity(name, TIME)
        and table.is_numeric(n)
        and not table.is_counter(n)
    ]


def _is_t(name: str) -> bool:
    """As in "t" and "t_model", but not in "eta(t)"."""
    return name[:1] in "tT" and "t" in words(name)


def _among(table: Table, series: int, clocks: Sequence[int]) -> int:
    """The clock that shares its label with the series, as "tank time" does; or else the one that heads its block."""
    labels = {n: words(table.names[n]).difference(*map(words, TIME)) for n in clocks}
    if len(sharing := [n for n in clocks if labels[n] and labels[n] <= words(table.names[series])]) == 1:
        return sharing[0]
    # Where the table begins with a series, each clock follows its own.
    leads = all(table.is_counter(n) or not table.is_numeric(n) for n in range(clocks[0]))
    before, after = [n for n in clocks if n < series], [n for n in clocks if n > series]
    nearest = before[-1] if before and (leads or not after) else after[0]
    adjoining = [n for n in clocks if all(m in clocks for m in range(min(n, nearest), max(n, nearest)))]
    return min(adjoining, key=lambda n: bool(labels[n]))


def _unnamed(table: Table, series: int) -> int | None:
    """The one column that could be time, though its heading does not say so."""
    others = [n for n in range(table.width) if n != series and table.is_numeric(n)]
    if not table.names:
        is_numbered = len(others) > 1 and table.is_counter(others[0]) and _is_steady(table, others[1])
        return None if is_numbered or not others else others[0]
    others = [n for n in others if not (table.is_counter(n) or names_another_quantity(table.names[n], TIME))]
    others = [n for n in others if _is_steady(table, n)]
    return others[0] if len(others) == 1 else None


def _is_steady(table: Table, position: int) -> bool:
    """Whether a column runs one way, but for a few rows."""
    steps = np.diff(table.column(position, gaps=True))
    rising, falling = (steps > 0).sum(), (steps < 0).sum()
    return bool(max(rising, falling) > 20 * min(rising, falling))

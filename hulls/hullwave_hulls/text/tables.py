"""The one reader of tables, as spreadsheets, loggers and people save them."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.limits import MAX_TEXT_BYTES, read_bytes
from hullwave_hulls.text.decoding import decode
from hullwave_hulls.text.headings import (
    COUNTER_WORDS,
    QUANTITY_WORDS,
    folded,
    names_another_quantity,
    split_bracketed_unit,
    split_trailing_unit,
    words,
)
from hullwave_hulls.text.numerals import Notation, is_number
from hullwave_hulls.text.table_layout import MISSING, find_layout
from hullwave_hulls.text.units import conversion
from hullwave_hulls.text.workbooks import is_workbook, sheet_text

_ARGUMENTS = "f", "w", "ω", "omega", "t"  # in brackets, as in S(f)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of cells. A column is chosen by its position from 0, or by any of several names.

    Names match whatever their letter case and spacing, with or without a unit: "roll" finds "Roll [deg]"
    and "roll_deg".

    Every bundled reader keeps one rule: a heading is understood and its unit converted, or a message names it.
    `locate` finds the columns, `quantity` converts one, and `leave_out` names those that remain.
    """

    name: str  # of the file, for messages
    names: tuple[str, ...]  # of the columns, without bracketed units; empty if there is no header
    units: tuple[str | None, ...]
    rows: tuple[tuple[str, ...], ...]  # all equally long
    lines: tuple[int, ...]  # each row's line in the file
    titles: tuple[str, ...] = ()  # the lines above the header
    headings: tuple[str, ...] = ()  # as they are written

    conversion = staticmethod(conversion)  # for units that are written in cells

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.units)

    def find(self, *keys: str | int) -> int | None:
        """The position of the first of `keys` that the table has. Positions count only without a match."""
        for key in keys:
            if isinstance(key, str) and (position := self._named(key)) is not None:
                return position
        positions = (key for key in keys if not isinstance(key, str) and -self.width <= key < self.width)
        return next((position % self.width for position in positions), None)

    def column(self, *keys: str | int, gaps: bool = False) -> np.ndarray:
        """A column's numbers. An empty cell, or one like "-" or "n/a", is NaN with `gaps`, else an error."""
        position = self._position(keys)
        cells = self.text(position)
        if self._notation.decimal_marks <= {"."} and "_" not in "".join(cells):
            try:
                if np.isfinite(values := np.array(list(map(float, cells)))).all():
                    return values
            except ValueError:
                pass
        label = f'"{self.names[position]}"' if self.names else position + 1
        values = np.full(len(cells), np.nan)
        for row, (cell, line) in enumerate(zip(cells, self.lines, strict=True)):
            if cell.lower() not in MISSING:
                values[row] = self.number(cell, f"line {line}, column {label}")
            elif not gaps:
                found = f'"{cell}" is not a number' if cell else "the cell is empty"
                raise InputError(
                    f"{self.name}, line {line}, column {label}: {found}. Fill it or remove the row."
                )
        return values

    def quantity(self, *keys: str | int, unit: str, gaps: bool = False) -> np.ndarray:
        """A column's numbers in this unit, such as "m/s" or "1". One that states no unit is taken to be in it."""
        return self.column(*keys, gaps=gaps) * (self.factor(*keys, unit=unit) or 1.0)

    def factor(self, *keys: str | int, unit: str) -> float | None:
        """What converts a column to this unit, or None if it states none. A unit of another kind is refused."""
        if (written := self.unit(*keys)) is None:
            return None
        if (factor := conversion(written, unit)) is None and written not in _ARGUMENTS:
            wanted = "a pure number" if unit == "1" else unit
            raise InputError(
                f"{self.name}: {self.title(*keys)} is in '{written}'. Convert it to {wanted}, or if that is not its "
                "unit, take it out of the heading."
            )
        return factor

    def is_in(self, *keys: str | int, unit: str) -> bool:
        """Whether a column states a unit of the same kind as this one."""
        return conversion(self.unit(*keys) or "", unit) is not None

    def locate(self, *wanted: Sequence[str], guess: bool = False) -> list[int]:
        """The position of each wanted column, which is given as the names that it may have.

        A table without a header must have just these columns, in this order. With `guess`, columns that are not
        found are taken from those left over, with a warning, unless their headings name other quantities.
        """
        if not self.names and self.width == len(wanted):
            self.doubt_title(" and ".join(names[0] for names in wanted))
            return list(range(self.width))
        found = [self.find(*names) for names in wanted]
        spare = [n for n in range(len(self.names)) if n not in found and not self.is_counter(n)]
        if guess and len(spare) == found.count(None):
            found = [
                self.take_for(spare.pop(0), names) if n is None else n
                for n, names in zip(found, wanted, strict=True)
            ]
        return [
            self._position(tuple(names)) if n is None else n for n, names in zip(found, wanted, strict=True)
        ]

    def take_for(self, position: int, names: Sequence[str]) -> int:
        """Take a column for a quantity whose names it lacks, with a warning. Refuse if it names another."""
        if self.names and names_another_quantity(self.names[position], names):
            raise InputError(
                f'{self.name} has no column "{names[0]}", and {self.title(position)} is another quantity. '
                "Convert it, or rename it if it is the one."
            )
        warn(
            f'{self._short_name}: {self.title(position)} is taken as "{names[0]}". Rename it to confirm that.'
        )
        return position

    def leave_out(self, used: Iterable[int], understood: Iterable[str] = ()) -> None:
        """Name in a warning the columns that are not `used`, apart from row numbers and the `understood` names."""
        known, used = set(map(folded, understood)), set(used)
        unused = [
            f'"{self.headings[n]}"' if name else f"column {n + 1}"
            for n, name in enumerate(self.names)
            if n not in used
            and not known & {folded(name), folded(split_trailing_unit(name)[0])}
            and not self.is_counter(n)
        ]
        if unused:
            warn(f"{self._short_name}: these columns are not used: {', '.join(unused)}.")

    def doubt_title(self, order: str) -> None:
        """Warn if the last title of a table without a header may be a header that does not fit its columns."""
        last = self.titles[-1] if self.titles and not self.names else ""
        if words(last) & QUANTITY_WORDS or re.search(r"[\[(/]", last):
            warn(
                f'{self._short_name}: "{last}" is taken as a title, and the columns as {order}. If it is the header, '
                "separate its headings as the cells are separated."
            )

    def is_counter(self, position: int) -> bool:
        """Whether a column only numbers the rows, as the index that pandas writes does."""
        own = {word for word in words(self.names[position]) if not word.isdecimal()} if self.names else set()
        if self.unit(position) or (own and not own & COUNTER_WORDS):
            return False
        cells = self.text(position)
        steps = set(np.diff(list(map(int, cells)))) if all(map(str.isdecimal, cells)) else set()
        return steps == {1} or (bool(own) and own <= COUNTER_WORDS)

    def is_numeric(self, position: int) -> bool:
        """Whether most of a column's first filled cells are numbers."""
        cells = [row[position] for row in self.rows[:200] if row[position].lower() not in MISSING]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def title(self, *keys: str | int) -> str:
        """A column as a message names it."""
        position = self._position(keys)
        return (
            f'column "{self.headings[position]}"'
            if self.names and self.names[position]
            else f"column {position + 1}"
        )

    def text(self, *keys: str | int) -> tuple[str, ...]:
        """A column's cells as they are written."""
        position = self._position(keys)
        return tuple(row[position] for row in self.rows)

    def unit(self, *keys: str | int) -> str | None:
        """A column's unit as it is written, from its heading or a row of units."""
        position = self._position(keys)
        return self.units[position] or (split_trailing_unit(self.names[position])[1] if self.names else None)

    def number(self, cell: str, place: str = "header") -> float:
        """One cell or heading as a number, in this table's notation."""
        try:
            return self._notation.value(cell)
        except ValueError as error:
            raise InputError(f"{self.name}, {place}: {error}.") from None

    def with_first_row_as_header(self) -> "Table":
        """For a grid whose header is all numbers, and so was taken for a row."""
        if len(self) < 2:
            raise InputError(f"{self.name} has a single row. It needs a header and rows under it.")
        header = _header(self.rows[0], self.units)
        return replace(self, **header, rows=self.rows[1:], lines=self.lines[1:])

    @property
    def _short_name(self) -> str:
        return Path(self.name).name

    @cached_property
    def _notation(self) -> Notation:
        return Notation.of(cell for row in (self.names, *self.rows) for cell in row)

    def _named(self, key: str) -> int | None:
        # Letter case decides only between columns that differ in nothing else.
        for wanted, forms in (
            (key, self.names),
            (folded(key), map(folded, self.names)),
            (folded(key), (folded(split_trailing_unit(name)[0]) for name in self.names)),
            (folded(key), map(folded, self.headings)),
        ):
            found = [i for i, form in enumerate(forms) if form == wanted]
            if len(found) > 1:
                raise InputError(f'{self.name} has {len(found)} columns called "{key}". Rename all but one.')
            if found:
                return found[0]
        return None

    def _position(self, keys: tuple[str | int, ...]) -> int:
        position = self.find(*keys)
        if position is not None:
            return position
        names = [key for key in keys if isinstance(key, str)]
        if not names:
            raise InputError(f"{self.name} has only {self.width} columns, and needs more. Check the file.")
        wanted = " or ".join(f'"{name}"' for name in names[:3])
        if not self.names:
            raise InputError(f"{self.name} has no header. Add a row that names the columns, one as {wanted}.")
        near = difflib.get_close_matches(names[0].lower(), [name.lower() for name in self.names], 1)
        cure = f'If "{near[0]}" is the one, rename it.' if near else "Rename the one that is meant."
        raise InputError(
            f"{self.name} has no column {wanted}. Its columns are: {', '.join(self.headings)}. {cure}"
        )


def read_table(path: str | Path) -> Table:
    """Read a table from a text file or an Excel workbook, finding its notation, header and units."""
    return table_in(read_bytes(Path(path), MAX_TEXT_BYTES), str(path))


def table_in(content: bytes, name: str) -> Table:
    """The table in the bytes of the file `name`."""
    if is_workbook(content):
        return parse_table(sheet_text(content, name), name, "\t")
    return parse_table(decode(content, name), name)


def parse_table(text: str, name: str, delimiter: str | None = None) -> Table:
    """The table in the text of the file `name`."""
    layout = find_layout(text, name, delimiter)
    units = [cell.strip("[](){} ") or None for cell in layout.units] or [None] * len(layout.rows[0])
    return Table(
        name, rows=layout.rows, lines=layout.lines, titles=layout.titles, **_header(layout.header, units)
    )


def _header(headings: Sequence[str], units: Sequence[str | None]) -> dict[str, Any]:
    """A unit in a heading comes before one in the row under it."""
    parts = [split_bracketed_unit(heading) for heading in headings]
    units = [own or under for (_, own), under in zip(parts, units, strict=False)] or units
    return {"headings": tuple(headings), "names": tuple(name for name, _ in parts), "units": tuple(units)}

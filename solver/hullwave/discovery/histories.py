"""Measured time histories, brought to full scale and to the units of a result."""

import math
from pathlib import Path

import numpy as np

from hullwave.discovery.clocks import CHANNELS, chosen_column, clock_of, only_series, read_measured
from hullwave.discovery.dropouts import find_dropouts, in_words
from hullwave.errors import InputError, warn
from hullwave_hulls.text.units import froude_power

_FEWEST_ROWS = 4
_SYMBOLS = {"roll": ("phi", "heel"), "pitch": ("theta", "trim"), "yaw": ("psi", "heading")}


class Histories:
    """A table of a test at this model scale. `time_key` is how the user names the column of time."""

    def __init__(
        self, path: Path, scale: float = 1.0, time_column: str | None = None, time_key: str = "time_column"
    ) -> None:
        if not 0 < scale < math.inf:
            raise InputError(f"The model scale is a number above zero, such as 50, not {scale:g}.")
        self.table = read_measured(path)
        self._scale, self._time_column, self._time_key = scale, time_column or None, time_key

    def column_for(self, name: str) -> int:
        """The column of this name, or else the only one beside time, unless that names another quantity."""
        table = self.table
        if (found := table.find(name)) is not None:
            table.leave_out([found, self.clock(found)], CHANNELS)
            return found
        if (only := only_series(table, self._time_column)) is None:
            return chosen_column(table, name)
        return table.take_for(only, [name, *_SYMBOLS.get(name, ())]) if table.names else only

    def clock(self, column: int) -> int:
        """The column that holds another's time."""
        return clock_of(self.table, column, self._time_column, self._time_key)

    def series(self, column: str | int, units: str, *, gaps: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Full-scale seconds, as the file counts them, and a column in these units.

        `column` is a name, or a position from 0. A minus before a name changes the sign. With `gaps`, an empty cell
        is NaN.
        """
        table, sign = self.table, 1
        if isinstance(column, str):
            if column.startswith("-") and table.find(column.lstrip("-")) is not None:
                column, sign = column.lstrip("-"), -1
            column = chosen_column(table, column)
        clock = self.clock(column)
        time, values = self._scaled(clock, "s"), sign * self._scaled(column, units)
        # Beside a longer series, this one's last rows are empty.
        rows = np.flatnonzero(np.isfinite(time) | np.isfinite(values))
        time, values, lines = time[rows], values[rows], np.array(table.lines)[rows].tolist()
        for position, own in [(clock, time)] + ([] if gaps else [(column, values)]):
            if len(empty := np.flatnonzero(np.isnan(own))):
                raise InputError(
                    f"{table.name}, line {lines[empty[0]]}: {table.title(position)} is empty. Remove the row."
                )
        if len(time) < _FEWEST_ROWS:
            raise InputError(
                f"{table.name} has {len(time)} rows, and a history needs at least {_FEWEST_ROWS}."
            )
        if len(wrong := np.flatnonzero(np.diff(time) <= 0)):
            raise InputError(f"{table.name}, line {lines[wrong[0] + 1]}: time must rise from row to row.")
        # Loads and accelerations may have real spikes.
        if units in ("m", "degree") and (bad := find_dropouts(values)).any():
            warn(
                f"{Path(table.name).name}: {table.title(column)} seems to have dropouts of its sensor, which are "
                f"used as they are: {in_words(bad, time, values, lines)}. Remove those rows."
            )
        return time, values

    def _scaled(self, column: int, units: str) -> np.ndarray:
        table, power = self.table, froude_power(units)
        name = f"{Path(table.name).name}, {table.title(column)}"
        if power is None and self._scale != 1:
            raise InputError(f"{name}: there is no rule for scaling {units}. Give it at full scale.")
        if table.unit(column) is None and "degree" in units:
            warn(f"{name} has no unit, and is taken to be in {units}. Write the unit in its heading.")
        return table.quantity(column, unit=units, gaps=True) * self._scale ** (power or 0)

"""What was measured: histories of channels, or a table of steady amplitudes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hullwave.analyses.decay.record import ROLL_NAMES, guess_unit, read_record
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.discovery.clocks import TIME, chosen_column, read_measured
from hullwave.discovery.dropouts import find_dropouts
from hullwave.discovery.histories import Histories
from hullwave.errors import InputError, suggestion, warn
from hullwave.files import is_netcdf
from hullwave.results.file import open_result
from hullwave.studies.common.keys import units_of
from hullwave.studies.compare.measured import channel_of
from hullwave_hulls.text.tables import Table
from hullwave_hulls.text.units import froude_power

_NOT_RESPONSES = "x", "y", "wave_elevation"
_DRIFTING = "surge", "sway", "yaw", "u", "v", "r"
_SHORT_KEYS = {
    "sea.amplitude": ("wave amplitude",),
    "sea.height": ("wave height",),
    "sea.period": ("wave period", "period"),
    "sea.length": ("wave length", "wavelength"),
    "sea.heading": ("heading",),
    "run.speed": ("speed",),
}
_FEWEST_SAMPLES = 20


@dataclass(frozen=True, eq=False)
class History:
    """One channel of a record, in a result's units, at full-scale seconds as the record counts them."""

    channel: str
    units: str
    time: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class Reading:
    """How records are read. `columns` maps channels, keys and `time` to a table's own names for them."""

    columns: Mapping[str, str | int]
    units: str | None  # of roll
    scale: float
    assumed: list[str] = field(default_factory=list)

    def opened(self, source: Any) -> Any:
        """A table, a dataset, or the source as it is."""
        if isinstance(source, str | Path):
            return open_result(source) if is_netcdf(Path(source)) else read_measured(Path(source))
        return source

    def is_steady(self, opened: Any) -> bool:
        """Whether it is a table of amplitudes."""
        if isinstance(opened, Table):
            has_amplitudes = any(self._place(opened, f"{motion}_amplitude") is not None for motion in MOTIONS)
            return (
                has_amplitudes
                and "time" not in self.columns
                and (bool(self.columns) or opened.find(*TIME[:1]) is None)
            )
        if isinstance(opened, Mapping) and not hasattr(opened, "attrs"):
            return "time" not in opened
        return getattr(opened, "attrs", {}).get("kind") == "sweep"

    def histories(self, source: Any, opened: Any, case: Case, known: Mapping[str, str]) -> list[History]:
        """The channels that were named, or else those that the source has. `known` gives each channel's units."""
        wanted: dict[str, Any] = {name: column for name, column in self.columns.items() if name != "time"}
        for name in wanted:
            if name.partition("[")[0] not in known:
                raise InputError(f"The case has no channel '{name}'. {suggestion(name, known)}")
        wanted = wanted or self._found(opened, case, known)
        found = [
            self._history(source, opened, name, column, known[name.partition("[")[0]])
            for name, column in wanted.items()
        ]
        if not (moving := [each for each in found if np.ptp(each.values)]):
            raise InputError(
                f"{name_of(source)} has a constant {found[0].channel}, so there is nothing to fit."
            )
        return moving

    def _found(self, opened: Any, case: Case, known: Mapping[str, str]) -> dict[str, Any]:
        """A table's columns that have the names of responses. Of anything else, the roll or the forcing loads."""
        moved = [motion for motion in MOTIONS if motion in case.prescribed or motion not in case.run.free]
        names = [name for name in known if name not in (*_NOT_RESPONSES, *moved)]
        if isinstance(opened, Table):
            places = {name: opened.find(*(ROLL_NAMES if name == "roll" else (name,))) for name in names}
            found = {name: place + 1 for name, place in places.items() if place is not None}
            drifting = [name for name in _DRIFTING if name in found]
            if case.run.mode == "moored" and 0 < len(drifting) < len(found):
                self.assumed.append(
                    f"What depends on the mooring is matched only if its column is named: {', '.join(drifting)}."
                )
                found = {name: place for name, place in found.items() if name not in drifting}
            # Roll alone is read as `decay` reads it, which would warn that a column of waves is not used.
            if set(found) - {"roll"} or (found and case.sea.get("file")):
                return dict(sorted(found.items(), key=lambda item: item[0] != "roll"))
        elif isinstance(opened, Mapping) and not hasattr(opened, "attrs"):
            return {name: name for name in opened if name != "time" and name not in (*_NOT_RESPONSES, *moved)}
        elif hasattr(opened, "attrs") and case.prescribed:
            return {(name := f"force.restraint.{motion}"): name for motion in case.prescribed}
        if "roll" in moved:
            raise InputError(
                "Roll is locked or prescribed, and the record has no column with the name of another channel. Say "
                "which it holds, as in --column force.restraint.roll=NAME."
            )
        return {"roll": None}

    def _history(self, source: Any, opened: Any, channel: str, column: Any, units: str) -> History:
        clock, name = self.columns.get("time"), name_of(source)
        sign = (
            -1
            if isinstance(column, str)
            and column.startswith("-")
            and (not isinstance(opened, Table) or opened.find(column[1:]) is not None)
            else 1
        )
        column = column[1:] if sign < 0 else column
        if isinstance(opened, Mapping) and not hasattr(opened, "attrs"):
            if column not in opened:
                raise InputError(f"The record has no '{column}'. {suggestion(str(column), opened)}")
            time, values = (np.asarray(opened[each], float) for each in ("time", column))
        elif channel == "roll":
            record = read_record(source if isinstance(opened, Table) else opened, column, self.units, clock)
            degrees, self.assumed[len(self.assumed) :] = record.degrees, record.assumed
            if degrees is None:
                degrees, guess = guess_unit(
                    record, float(np.ptp(np.quantile(record.roll, [0.002, 0.998]))) / 2
                )
                self.assumed.append(guess)
            time, values = record.time, degrees * record.roll
        elif isinstance(opened, Table):
            histories = Histories(Path(source), 1.0, None if clock is None else str(clock), "--time-column")
            time, values = histories.series(chosen_column(opened, column), units, gaps=True)
        elif hasattr(opened, "attrs"):
            variable, _, index = str(column).rstrip("]").partition("[")
            try:
                values = channel_of(opened, variable).values
                time, values = opened["time"].values, values[:, int(index)] if index else values
            except (KeyError, IndexError, ValueError):
                raise InputError(f"{name} has no {column} along time.") from None
        else:
            raise InputError(f'A pair of arrays is a record of roll. Give {{"time": ..., "{channel}": ...}}.')
        if time.shape != values.shape or time.ndim != 1 or (np.diff(time) <= 0).any():
            raise InputError(f"{name} needs one {channel} at each time, and times that rise.")
        is_good = np.isfinite(values) & np.isfinite(time)
        if channel in MOTIONS and isinstance(opened, Table) and (bad := find_dropouts(values)).any():
            # A model that is held before its release looks like a sensor that is stuck.
            bad &= np.cumsum(np.diff(values, prepend=values[0]) != 0) > 0
            self.assumed.extend(
                [f"{name}: {bad.sum()} spikes or dropouts of {channel} are left out."] * bool(bad.any())
            )
            is_good &= ~bad
        if is_good.sum() < _FEWEST_SAMPLES:
            raise InputError(f"{name} has {is_good.sum()} values of {channel}: too few for a fit.")
        return History(
            channel, units, self._full(time[is_good], "s"), sign * self._full(values[is_good], units)
        )

    def amplitudes(self, opened: Any, case: Case) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
        """The values of the keys, and the amplitudes by motion, in each row. A missing amplitude is NaN."""
        names = {f"{motion}_amplitude": "m" if motion in MOTIONS[:3] else "degree" for motion in MOTIONS}
        if isinstance(opened, Table):
            keys = [name for name in (*(self.columns or opened.names), *_SHORT_KEYS) if "." in name]
            units = names | {key: units_of(case, key) for key in keys}
            places = {name: place for name in units if (place := self._place(opened, name)) is not None}
            if not self.columns:
                opened.leave_out(places.values())
            if "roll_amplitude" in places and self.units:
                raise InputError(
                    "Write the unit of the roll's amplitude in its heading, and leave `units` out."
                )
            columns = {
                name: opened.quantity(place, unit=units[name], gaps=name in names)
                if units[name] != "1"
                else opened.column(place)
                for name, place in places.items()
            }
        elif hasattr(opened, "attrs"):
            chosen = [name for name in self.columns if name in names] or ["roll_amplitude"]
            rows = opened[chosen].isel(realisation=0).stack(row=opened["roll_amplitude"].dims[:-1])
            columns = {name: rows[name].values for name in chosen}
            columns |= {
                opened[name].long_name: rows[name].values for name in opened["roll_amplitude"].dims[:-1]
            }
        else:
            columns = {name: np.atleast_1d(np.asarray(values, float)) for name, values in opened.items()}
        for name in self.columns.keys() - columns.keys():
            raise InputError(
                f"A table of amplitudes holds keys of the case and {', '.join(names)}, and not '{name}'."
            )
        if len({np.shape(values) for values in columns.values()}) > 1 or not columns.keys() & names.keys():
            raise InputError(
                "A table of amplitudes needs columns of one length, and one such as roll_amplitude."
            )
        columns = {
            name: self._full(values, names.get(name) or units_of(case, name))
            for name, values in columns.items()
        }
        found = {name.removesuffix("_amplitude"): columns.pop(name) for name in names if name in columns}
        if any((values < 0).any() for values in found.values()):
            raise InputError("An amplitude cannot be negative. Leave a missing one empty.")
        if not columns:
            warn(
                "The table has no column with the name of a key, such as sea.period, so every row is the same test."
            )
        return columns, found

    def _place(self, table: Table, name: str) -> int | None:
        if self.columns:
            return chosen_column(table, self.columns[name]) if name in self.columns else None
        return table.find(name, *_SHORT_KEYS.get(name, ()))

    def _full(self, values: np.ndarray, units: str) -> np.ndarray:
        """By Froude's law."""
        if self.scale == 1:
            return values
        if (power := froude_power(units)) is None:
            raise InputError(f"There is no rule for scaling {units}. Give the record at full scale.")
        return values * math.pow(self.scale, power)


def name_of(source: Any) -> str:
    """For messages."""
    return Path(source).name if isinstance(source, str | Path) else "the record"

"""Measured time histories, laid over the variants of a comparison."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.discovery.histories import Histories
from hullwave.errors import InputError, suggestion, warn
from hullwave.results.budget import settled_from
from hullwave.results.labels import labelled

if TYPE_CHECKING:
    import xarray as xr

ERRORS = {
    "rms_error": "root mean square of simulated less measured",
    "relative_error": "the same over the measured deviation",
    "mean_error": "mean of simulated less measured",
    "std_ratio": "simulated deviation over measured",
    "correlation": "correlation of simulated and measured",
}
_WAVES = "elevation", "wave", "eta", "zeta", "η", "ζ"
_LEAST_OVERLAP = 0.7  # of the shorter record, while aligning


class Measured:
    """A test's file. `columns` maps channels of a result, and `time`, to the file's own names for them."""

    def __init__(self, path: Path, scale: float, columns: Mapping[str, str], shift: float | None) -> None:
        if shift is not None and not math.isfinite(shift):
            raise InputError("The shift must be a finite time, in full-scale seconds.")
        self._columns, self._shift = dict(columns), shift
        self._file = Histories(path, scale, self._columns.pop("time", None), "--column time=NAME")

    def variables(self, runs: list["xr.Dataset"]) -> dict[str, Any]:
        """The records at full scale on the runs' clock, and each run's errors after its ramp."""
        channels = [_channels(run) for run in runs]
        units = {name: unit for each in channels for name, (_, unit) in each.items()}
        series = {
            name: self._file.series(column, units[name], gaps=True) for name, column in self._named(units)
        }
        clock, records = next(iter(series.values()))[0], {name: own[1] for name, own in series.items()}
        if not all(np.array_equal(own[0], clock) for own in series.values()):
            raise InputError(
                f"{self._file.table.name} has different times for {' and '.join(series)}. Compare them one at a "
                "time, as in --column roll=NAME."
            )
        if empty := [name for name, values in records.items() if np.isfinite(values).sum() < 2]:
            raise InputError(f"{self._file.table.name} has no values of {empty[0]}.")
        shift = self._shift
        if shift is None:
            # The waves are the cause, so they leave any lag of the response to be seen as an error.
            lead = min(records, key=lambda name: name != "wave_elevation" or not np.nanstd(records[name]))
            run, own = next(pair for pair in zip(runs, channels, strict=True) if lead in pair[1])
            shift = _best_shift(run["time"].values, own[lead][0].values, clock, records[lead])
        time, errors = clock + shift, np.full((len(runs), len(records), len(ERRORS)), np.nan)
        for row, run, own in zip(errors, runs, channels, strict=True):
            for found, (name, values) in zip(row, records.items(), strict=True):
                if name in own:
                    found[:] = _errors(run, own[name][0].values, time, values)
        if np.isnan(errors).all():
            warn(
                "The measured record does not overlap the runs after their ramp. Check the scale and the shift."
            )
        each, mixed = ("variant", "channel"), "m or degree or the channel's own"
        return {
            "channel": labelled("channel", list(records), "1", "measured channel"),
            "channel_units": labelled(
                "channel", np.array([units[name] for name in records], object), "1", "units"
            ),
            "measured_time": labelled("measured_time", time, "s", "time of each sample, scaled and shifted"),
            "measured": labelled(
                ("channel", "measured_time"), np.array(list(records.values())), mixed, "measured"
            ),
            "shift": labelled((), shift, "s", "time added to the file's, at full scale"),
        } | {
            name: labelled(each, values, mixed if name in ("rms_error", "mean_error") else "1", meaning)
            for (name, meaning), values in zip(ERRORS.items(), np.moveaxis(errors, -1, 0), strict=True)
        }

    def _named(self, known: Mapping[str, str]) -> list[tuple[str, str | int]]:
        """The channels that were named; or else every column that has a channel's name."""
        table = self._file.table
        for name in self._columns.keys() - known.keys():
            raise InputError(f"The runs have no channel '{name}'. {suggestion(name, known)}")
        if self._columns:
            return list(self._columns.items())
        names = {name: (name, *_WAVES) if name == "wave_elevation" else (name,) for name in known}
        found = {place: name for name in names if (place := table.find(*names[name])) is not None}
        if not found:
            raise InputError(
                f"No column of {table.name} has the name of a channel, such as roll. Rename one, or say which it is, "
                f"as in --column roll=NAME. Its columns are: {', '.join(table.headings)}."
            )
        table.leave_out([*found, *map(self._file.clock, found)])
        return [(found[place], place) for place in sorted(found)]


def channel_of(result: "xr.Dataset", name: str) -> "xr.DataArray":
    """A record by its name, which for a load is `force.TABLE.COMPONENT`."""
    if name in result:
        return result[name]
    table, _, component = name.removeprefix("force.").rpartition(".")
    return result["force"].sel(model=table, component=component)


def _channels(run: "xr.Dataset") -> dict[str, tuple["xr.DataArray", str]]:
    found = {str(name): (each, each.units) for name, each in run.data_vars.items() if each.dims == ("time",)}
    for name in (f"force.{table}.{motion}" for table in run["model"].values for motion in MOTIONS):
        found[name] = channel_of(run, name), "N" if name.endswith(MOTIONS[:3]) else "N m"
    return found


def _errors(run: "xr.Dataset", simulated: np.ndarray, time: np.ndarray, measured: np.ndarray) -> Any:
    from scipy.interpolate import CubicSpline

    own = run["time"].values
    used = (time >= settled_from(run)) & (time <= own[-1]) & np.isfinite(measured)
    if used.sum() < 2 or len(own) < 2 or not np.isfinite(simulated).all():
        return np.nan
    simulated, measured = CubicSpline(own, simulated)(time[used]), measured[used]
    rms, deviation = math.sqrt(np.mean((simulated - measured) ** 2)), measured.std() or math.nan
    correlation = np.cov(simulated, measured, bias=True)[0, 1] / ((simulated.std() or math.nan) * deviation)
    return rms, rms / deviation, np.mean(simulated - measured), simulated.std() / deviation, correlation


def _best_shift(own: np.ndarray, simulated: np.ndarray, time: np.ndarray, measured: np.ndarray) -> float:
    """The shift with the least squared difference, as a share of the two records' squares where they overlap."""
    from scipy.interpolate import CubicSpline
    from scipy.signal import correlate

    time, measured = time[np.isfinite(measured)], measured[np.isfinite(measured)]
    if len(own) < 3 or not (np.ptp(simulated) > 0 and np.ptp(measured) > 0):
        warn("The record that should align the measurement is constant, so it is not shifted. Give a shift.")
        return 0.0
    step = float(own[1] - own[0]) / 2
    if time[-1] - time[0] > 1e7 * step:
        raise InputError(
            f"The measured record lasts {time[-1] - time[0]:.3g} s at full scale. Check its time's unit."
        )
    first = CubicSpline(own, simulated - simulated.mean())(np.arange(own[0], own[-1], step))
    second = np.interp(np.arange(time[0], time[-1], step), time, measured - measured.mean())
    ones = np.ones_like(first), np.ones_like(second)
    squares = correlate(first**2, ones[1]) + correlate(ones[0], second**2)
    misfit = 1 - 2 * correlate(first, second) / np.maximum(squares, 1e-12 * squares.max())
    shifts = own[0] - time[0] + step * (np.arange(len(misfit)) - len(second) + 1)
    # Of shifts that fit alike, as in a regular wave, the least is taken.
    cost = misfit + 1e-3 * np.abs(shifts - own[0] + time[0]) / np.ptp(shifts)
    best = int(np.where(correlate(*ones) >= _LEAST_OVERLAP * min(map(len, ones)), cost, np.inf).argmin())
    before, middle, after = misfit[np.clip([best - 1, best, best + 1], 0, len(misfit) - 1)]
    bend = before - 2 * middle + after
    return float(shifts[best] + step * (np.clip((before - after) / (2 * bend), -1, 1) if bend > 0 else 0))

"""Spectra and records of elevation, from users' tables."""

import math
import re
from pathlib import Path

import numpy as np

from hullwave.discovery.clocks import CHANNELS, chosen_column, clock_of, only_series, read_measured
from hullwave.discovery.dropouts import find_dropouts, in_words
from hullwave.errors import InputError, warn
from hullwave_hulls.text.headings import words
from hullwave_hulls.text.tables import Table

_CIRCULAR = "omega", "ω", "w", "angular frequency", "circular frequency"
_FREQUENCY = "frequency", "freq", "wave frequency", "f", *_CIRCULAR
_DENSITY = (
    *("density", "spectral density", "spectrum", "s", "energy", "energy density", "variance density", "psd"),
    *("wave spectrum", "power spectral density", "e", "S(f)", "E(f)", "S(w)", "S(ω)", "S(omega)"),
)
_ELEVATION = "elevation", "wave_elevation", "surface elevation", "eta", "zeta", "wave", "η", "ζ"
_RADIANS = {"hz": 2 * math.pi, "rad/s": 1.0}
_LONGEST_GAP = 4  # sampling intervals


def read_spectrum(path: Path, frequency_unit: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Rising frequencies in rad/s, and densities in m² s/rad."""
    table = read_measured(path)
    periods = [n for n, name in enumerate(table.names) if re.match(r"(?i)(wave.?)?period|t$", name)]
    if periods and table.find(*_FREQUENCY) is None:
        raise InputError(
            f"{path} has periods, in {table.title(periods[0])}. Give the spectrum against frequency, in Hz or rad/s."
        )
    across, up = table.locate(_FREQUENCY, _DENSITY, guess=True)
    table.leave_out([across, up], [*_FREQUENCY, "period"])
    radians = _frequency_unit(table, across, up, frequency_unit)
    frequency, density = table.column(across) * radians, table.column(up) * _density_unit(table, up, radians)
    if len(wrong := np.flatnonzero((frequency < 0) | (density < 0))):
        raise InputError(f"{path}, line {table.lines[wrong[0]]}: frequency and density cannot be negative.")
    frequency, first = np.unique(frequency, return_index=True)
    if len(frequency) < max(len(table), 3):
        raise InputError(f"{path} must have three or more frequencies, each on one row only.")
    return frequency, density[first]


def _frequency_unit(table: Table, across: int, up: int, given: str | None) -> float:
    """The size of the frequencies' unit, in rad/s."""
    is_circular = bool(
        table.names and words(table.names[across]) & {"omega", "ω", "w", "angular", "circular"}
    )
    if table.is_in(across, unit="1/s") and not table.is_in(across, unit="rad/s"):
        written = (table.factor(across, unit="1/s") or 1) * (1 if is_circular else 2 * math.pi)
    else:
        written = table.factor(across, unit="rad/s") or 0
    if written and given and not math.isclose(written, _RADIANS[given]):
        raise InputError(
            f"{table.name}: {table.title(across)} has frequencies in {table.unit(across)}: remove sea.frequency_unit."
        )
    if size := written or _RADIANS.get(given or ""):
        if is_circular and not written and given == "hz":
            warn(f"{table.name}: {table.title(across)} is taken to be in Hz, as sea.frequency_unit says.")
        return size
    if table.is_in(up, unit="m2 s/rad"):
        return 1.0 if is_circular or not table.is_in(up, unit="m2 s") else 2 * math.pi
    raise InputError(
        f"{table.name} does not say whether {table.title(across)} is in Hz or rad/s. Set sea.frequency_unit = "
        '"Hz" or "rad/s", or head the column "frequency [Hz]".'
    )


def _density_unit(table: Table, up: int, radians: float) -> float:
    """The size of the densities' unit, in m² s/rad. Both a bare m² s and no unit go with the frequencies' unit."""
    if table.is_in(up, unit="m2 s/rad"):
        return table.factor(up, unit="m2 s/rad") or 1.0
    is_circular = table.names and re.search(r"\((ω|w|omega)\)", table.headings[up])
    return (table.factor(up, unit="m2 s") or 1.0) / (1.0 if is_circular else radians)


def read_elevation(
    path: Path, column: str | None, time_column: str | None = None, remove_dropouts: bool = False
) -> tuple[float, np.ndarray]:
    """A sampling interval in seconds, and elevations in metres. Uneven times and short gaps are interpolated."""
    table = read_measured(path)
    up = chosen_column(table, column) if column else table.find(*_ELEVATION)
    if up is None:
        if (up := only_series(table, time_column)) is None:
            columns = f": {', '.join(table.headings)}" if table.names else ""
            raise InputError(
                f"{path} needs 'time' and 'elevation', and has {table.width} columns{columns}. Set sea.column to "
                "the elevation's name."
            )
        up = table.take_for(up, _ELEVATION) if table.names else up
    across = clock_of(table, up, time_column, "sea.time_column")
    if not column:
        table.leave_out([across, up], CHANNELS)
    time, elevation = table.quantity(across, unit="s", gaps=True), table.quantity(up, unit="m", gaps=True)
    if len(wrong := np.flatnonzero(np.isnan(time) & np.isfinite(elevation))):
        raise InputError(f"{path}, line {table.lines[wrong[0]]} has no time. Fill it or remove the row.")
    time, elevation, lines = (each[np.isfinite(time)] for each in (time, elevation, np.array(table.lines)))
    if len(wrong := np.flatnonzero(np.diff(time) <= 0)):
        raise InputError(
            f"{path}, line {lines[wrong[0] + 1]}: time must rise from row to row. Sort the rows."
        )
    if (bad := find_dropouts(elevation)).any():
        named = in_words(bad, time, elevation, lines.tolist())
        if remove_dropouts:
            warn(f"{path.name}: these elevations are removed as dropouts of the sensor: {named}.")
            elevation[bad] = np.nan
        else:
            warn(
                f"{path.name} seems to have dropouts of its sensor, which are simulated as waves: {named}. Set "
                "sea.remove_dropouts = true to interpolate across them."
            )
    return _evenly(path, time, elevation, lines)


def _evenly(
    path: Path, time: np.ndarray, elevation: np.ndarray, lines: np.ndarray
) -> tuple[float, np.ndarray]:
    known = np.flatnonzero(np.isfinite(elevation))
    if len(known) < 16:
        raise InputError(f"{path} has {len(known)} elevations, and a record needs at least 16.")
    usual, time, elevation = float(np.median(np.diff(time))), time[known] - time[known[0]], elevation[known]
    steps = np.diff(time)
    if steps.max() > (_LONGEST_GAP + 0.5) * usual:
        raise InputError(
            f"{path} has a gap of {steps.max():g} s before line {lines[known[steps.argmax() + 1]]}. "
            "Fill it, or cut the record there."
        )
    if steps.max() > 1.75 * usual:
        warn(f"{path.name} has gaps of up to {steps.max():g} s, which are interpolated.")
    # Counting the steps, since rounded times would bias the median.
    even = np.linspace(0, time[-1], int(np.maximum(np.rint(steps / usual), 1).sum()) + 1)
    if len(even) != len(time) or np.abs(even - time).max() > 1e-3 * usual:
        from scipy.interpolate import CubicSpline

        elevation = CubicSpline(time, elevation)(even)
    return float(even[1]), elevation

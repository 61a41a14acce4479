"""Added resistance from the user's own figures."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import hullwave as hw

_WAVES, _HULLS = ("lambda", "λ", "Lw", "wave length"), ("L", "Lpp", "Lbp")
_RATIO = (
    "length_ratio",
    "wave length ratio",
    *(f"{a}{over}{b}" for a in _WAVES for b in _HULLS for over in ("/", "_", "_over_")),
)
_INVERSE = tuple(f"{b}{over}{a}" for a in _WAVES for b in _HULLS for over in ("/", "_over_"))
_FREQUENCY, _PERIOD = ("omega", "ω", "frequency", "wave frequency"), ("period", "wave period")
_FROUDE, _SPEED = (
    ("froude", "froude number", "froude no", "Fn", "Fr"),
    ("speed", "ship speed", "V", "Vs", "U"),
)
_HEADING = "heading", "wave heading"
_COEFFICIENT, _RESISTANCE = ("coefficient", "Caw"), ("added resistance", "Raw")
_LIKE_AN_AXIS = re.compile(
    r"(?i)(?<![a-z])(froude|fn|fr|speed|velocity|heading|direction|angle|mu|chi)(?![a-z])"
)


@hw.resistance_method("table")
def table(encounter: hw.Encounter, file: Path) -> dict[str, float]:
    """R = coefficient · ρ g ζ² B²/Lpp, interpolated linearly in a table of measured or computed values.

    Its columns are `length_ratio` and `coefficient`, and optionally `froude` and `heading` (degrees, 0 to
    180). Each speed and heading may have its own wave lengths. Beyond the table its last value is held,
    with a warning.

    The waves may instead be given as `L/lambda`, or at full scale as `wave length [m]`, `period [s]` or
    `omega [rad/s]`, and the speed as `speed [kn]`. A coefficient in a unit such as kN/m2 is R/ζ² at full scale.
    The table is taken to be for the case's depth of water.
    """
    ship, scale = encounter.ship, encounter.amplitude**2
    if not scale:
        return {"table": 0.0}
    wanted = {
        "length_ratio": 2 * math.pi / (encounter.wave_number * ship.lpp),
        "froude": encounter.speed * ship.time_scale / ship.lpp,
        "heading": math.degrees(math.acos(encounter.direction[0])),
    }
    unit = ship.density * hw.GRAVITY * ship.beam**2 / ship.lpp
    modified = file.stat().st_mtime_ns if file.exists() else 0
    names, rows, leave_out = _read(file, modified, ship.lpp, unit, ship.water_depth)
    leave_out()
    return {"table": _interpolated(rows, [(name, wanted[name]) for name in names], file.name) * scale * unit}


@lru_cache(maxsize=8)
def _read(
    file: Path, modified: int, lpp: float, unit: float, depth: float
) -> tuple[list[str], np.ndarray, Callable[[], None]]:
    """The names of the axes, wave length last; rows of their values and the coefficient; and what warns of the rest.

    The time at which the file was `modified` serves only as a key of the cache.
    """
    source = hw.read_table(file)
    if not source.names and source.width == 2:
        rows = _checked(file, ["length_ratio"], [source.column(0), source.column(1)])
        return ["length_ratio"], rows, partial(source.doubt_title, "length_ratio and coefficient")
    result = source.find(*_COEFFICIENT, *_RESISTANCE)
    if result is None:
        raise hw.InputError(
            f"{file.name} needs a header with the columns length_ratio and coefficient. It has: "
            f"{', '.join(source.headings) or 'none'}."
        )
    axes = {}
    if (at := source.find(*_HEADING)) is not None:
        axes["heading"] = at, source.quantity(at, unit="deg")
    if (at := source.find(*_FROUDE)) is not None:
        axes["froude"] = at, source.quantity(at, unit="1")
    elif (at := source.find(*_SPEED)) is not None:
        axes["froude"] = at, _stated(source, at, "m/s") / math.sqrt(hw.GRAVITY * lpp)
    axes["length_ratio"] = _length_ratios(source, lpp, depth)
    if source.is_in(result, unit="N/m2") or source.find(*_COEFFICIENT) is None:
        coefficient = _stated(source, result, "N/m2") / unit
    else:
        coefficient = source.quantity(result, unit="1")
    used = [result, *(at for at, _ in axes.values())]
    for at, heading in enumerate(source.headings):
        if at not in used and _LIKE_AN_AXIS.search(heading) and at != source.find(*_SPEED):
            raise hw.InputError(
                f'{file.name}: "{heading}" may be a speed or a heading, without which rows would be mixed. Rename '
                "it froude, speed or heading, or remove it."
            )
    source.leave_out(used)
    rows = _checked(file, list(axes), [*(values for _, values in axes.values()), coefficient])
    return list(axes), rows, partial(source.leave_out, used)


def _length_ratios(source: Any, lpp: float, depth: float) -> tuple[int, np.ndarray]:
    """The column that gives the waves, and their lengths over Lpp in this depth."""
    at = source.find(*_RATIO, *_INVERSE, *_WAVES, *_PERIOD, *_FREQUENCY)
    if at is None:
        raise hw.InputError(
            f"{source.name} has no column length_ratio, L/lambda, wave length, period or omega. It has: "
            f"{', '.join(source.headings)}."
        )
    if (source.column(at) <= 0).any():
        raise hw.InputError(f"{source.name}: each value in {source.title(at)} must be above zero.")
    if at == source.find(*_RATIO):
        return at, source.quantity(at, unit="1")
    if at == source.find(*_INVERSE):
        return at, 1 / source.quantity(at, unit="1")
    if at == source.find(*_WAVES):
        return at, _stated(source, at, "m") / lpp
    is_period = at == source.find(*_PERIOD)
    frequency = 2 * math.pi / _stated(source, at, "s") if is_period else _stated(source, at, "rad/s")
    return at, 2 * math.pi / (hw.wave_number(frequency, depth) * lpp)


def _stated(source: Any, at: int, unit: str) -> np.ndarray:
    """A column that needs its unit, since tables often give the same name to a pure number."""
    if source.factor(at, unit=unit) is None:
        raise hw.InputError(
            f"{source.name}: {source.title(at)} needs its unit, such as [{unit}], in its heading."
        )
    return source.quantity(at, unit=unit)


def _checked(file: Path, names: list[str], columns: list[np.ndarray]) -> np.ndarray:
    rows = np.column_stack(columns)
    if "froude" in names and not (0 <= (froude := columns[-3]).min() <= froude.max() < 2):
        raise hw.InputError(
            f"{file.name} has Froude numbers from {froude.min():g} to {froude.max():g}. Check them."
        )
    if names[0] == "heading":
        rows[:, 0] = np.abs((rows[:, 0] + 180) % 360 - 180)
    if (columns[-2] <= 0).any():
        raise hw.InputError(
            f"{file.name}: each length_ratio is a wave length over Lpp, and must be above zero."
        )
    if len(np.unique(rows[:, :-1], axis=0)) < len(rows):
        raise hw.InputError(
            f"{file.name} gives some wave twice at one speed and heading. Keep one row of each."
        )
    return rows


def _interpolated(rows: np.ndarray, wanted: list[tuple[str, float]], source: str) -> float:
    if not wanted:
        return float(rows[0, 0])
    (name, value), levels = wanted[0], np.unique(rows[:, 0])
    slack = {"length_ratio": 1e-6, "froude": 0.015, "heading": 10.001}[name]
    if not levels[0] - slack <= value <= levels[-1] + slack:
        hw.warn(
            f"{source} covers {name} from {levels[0]:g} to {levels[-1]:g}; beyond, its last value is held."
        )
    place = float(np.interp(value, levels, np.arange(len(levels))))
    shares = {math.ceil(place): place % 1, math.floor(place): 1 - place % 1}
    return sum(
        share * _interpolated(rows[rows[:, 0] == levels[level], 1:], wanted[1:], source)
        for level, share in shares.items()
    )

"""A ship's MMG coefficients, from a file of names and values."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import hullwave as hw

DERIVATIVES = (
    *("x_vv", "x_vr", "x_rr", "x_vvvv"),
    *(f"{load}_{of}" for load in "yn" for of in ("v", "r", "vvv", "vvr", "vrr", "rrr")),
)
# The power of length in each name's unit.
_DIMENSIONS = {"l_pp": 1, "b": 1, "d": 1, "nabla": 3, "x_g": 1, "d_p": 1, "h_r": 1, "a_r": 2}
_NAMES = (
    *DERIVATIVES,
    *_DIMENSIONS,
    *("m_x", "m_y", "j_z", "r_0"),
    *("t_p", "w_p0", "x_p", "k_0", "k_1", "k_2", "c_1", "c_2_plus", "c_2_minus"),
    *("t_r", "x_r", "a_h", "x_h", "gamma_r_plus", "gamma_r_minus", "l_r", "epsilon", "kappa", "f_alpha"),
)
_SPELLINGS = {name.replace("_", ""): name for name in _NAMES} | {"l": "l_pp", "volume": "nabla"}
_POSITIONS = "x_p", "x_r", "x_h", "l_r"  # in Lpp forward of midships
_NAME_HEADINGS = "name", "symbol", "parameter", "coefficient", "key", "variable", "quantity", "item"
# The ranges of the keys that these values stand for, which a test compares with the models' own.
_CLOSED_RANGES = {
    **dict.fromkeys(("x_r", "x_h", "l_r"), (-2.0, 0.0)),
    **dict.fromkeys(("t_r", "a_h", "gamma_r_plus", "gamma_r_minus", "epsilon", "kappa"), (0.0, 2.0)),
    "x_p": (-1.0, 0.5),
    "f_alpha": (-math.inf, 10.0),
}
_OPEN_RANGES = {
    **dict.fromkeys((*DERIVATIVES, "m_x", "m_y", "j_z", "r_0"), (-50.0, 50.0)),
    **dict.fromkeys(("c_1", "c_2_plus", "c_2_minus", "f_alpha"), (0.0, math.inf)),
    **dict.fromkeys(("t_p", "w_p0"), (-0.5, 0.9)),
}


@dataclass(frozen=True)
class Coefficients:
    """Values by their lower-case MMG symbols, with dimensions at the ship's scale."""

    values: dict[str, float] = field(default_factory=dict)

    def choose(self, key: float | None, name: str, estimate: float) -> float:
        """A key of the case, or else the file's value, or else the estimate."""
        return float(self.values.get(name, estimate) if key is None else key)


def coefficients_of(setup: hw.Setup) -> Coefficients:
    """Those of the file that the hull's model has read, if it has."""
    found = (getattr(model, "mmg_coefficients", None) for model in setup.models.values())
    return next(filter(None, found), Coefficients())


def read_coefficients(file: Path, column: str | None, ship: hw.Ship) -> Coefficients:
    """An empty cell is a value that is not given. A unit may follow a name, or have a column of its own."""
    table = hw.read_table(file)
    if table.width < 2:
        raise hw.InputError(f"{file} needs a column of names and a column of values.")
    names = max(
        range(table.width), key=lambda at: sum(bool(_symbol(_split(cell)[0])) for cell in table.text(at))
    )
    units = table.find("unit", "units")
    cells = table.column(chosen := _values_column(table, column, names), gaps=True).tolist()
    rows = list(
        zip(table.text(names), cells, [""] * len(table) if units is None else table.text(units), strict=True)
    )
    if table.names and _symbol(table.names[names]) and column is None:  # a first row that passed for a header
        rows.insert(0, (table.headings[names], table.number(table.names[chosen]), ""))

    values: dict[str, float] = {}
    in_metres, unknown = [], []
    for written, value, unit in rows:
        bare, own_unit = _split(written)
        if (name := _symbol(bare)) is None:
            unknown += [written] if written else []
        elif name in values:
            raise hw.InputError(f"{file} gives {written} twice: keep one.")
        elif not np.isnan(value):
            unit = own_unit or unit
            if name in _POSITIONS and (metres := table.conversion(unit, "m")):
                values[name] = value * metres
                in_metres.append(name)
            else:
                values[name] = value * _factor(table, written, name, unit)
    if not values:
        raise hw.InputError(f"{file} has no MMG coefficient. It needs a column of names such as Y_v and N_r.")
    if unknown:
        hw.warn(f"{file.name}: {', '.join(unknown)} is not used. The names are: {', '.join(_NAMES)}.")
    if in_metres and "l_pp" not in values:
        hw.warn(
            f"{file.name} has no L_pp, so the lengths {', '.join(in_metres)} are taken to be at full scale."
        )
    scaled = _at_scale(values, ship, file)
    scaled |= {name: values[name] / values.get("l_pp", ship.lpp) for name in in_metres}
    _check_ranges(scaled, file)
    return Coefficients(scaled)


def _values_column(table: Any, column: str | None, names: int) -> int:
    if column:
        table.column(column, gaps=True)  # which refuses a name that the table lacks
    if (chosen := table.find(column or "value")) is None:
        numeric = [at for at in range(table.width) if at != names and table.is_numeric(at)]
        chosen, *others = [at for at in numeric if not table.is_counter(at)] or numeric or [int(names == 0)]
        if others:
            hw.warn(
                f"{Path(table.name).name}: {table.title(chosen)} is read, and not "
                f"{' or '.join(map(table.title, others))}. Set `column` to choose by name."
            )
    elif not column:
        table.leave_out(
            [names, chosen], ("unit", "units", "description", "note", "notes", "source", *_NAME_HEADINGS)
        )
    unit = table.unit(chosen) or "-"
    if re.search(r"\b[x×]?10+(\b|[²³⁴⁵⁶])|\de[-+]?\d|%", unit.lower()):
        raise hw.InputError(
            f"{table.name}: {table.title(chosen)} has a multiplier. Write the values in full."
        )
    if table.conversion(unit, "1") != 1:
        hw.warn(
            f"{Path(table.name).name}: '{unit}' in {table.title(chosen)} is not applied. Give each row its unit."
        )
    return chosen


def _split(written: str) -> tuple[str, str]:
    """The name and the unit of "D_p [mm]"."""
    match = re.fullmatch(r"(.*?)\s*[\[(](.*)[\])]", written)
    return (match[1], match[2]) if match else (written, "")


def _factor(table: Any, written: str, name: str, unit: str) -> float:
    wanted = {0: "1/rad" if name == "f_alpha" else "1", 1: "m", 2: "m2", 3: "m3"}[_DIMENSIONS.get(name, 0)]
    is_plain = name not in _DIMENSIONS and unit.lower() in (
        "-",
        "1",
        *(("l", "lpp") if name in _POSITIONS else ()),
    )
    factor = 1.0 if not unit or is_plain else table.conversion(unit, wanted)
    if factor is None:
        raise hw.InputError(
            f"{table.name}: {written} is in '{unit}'. Give it {'non-dimensional' if wanted == '1' else f'in {wanted}'}."
        )
    return factor


def _check_ranges(values: dict[str, float], file: Path) -> None:
    for name, value in values.items():
        (least, most), (above, below) = (
            ranges.get(name, (-math.inf, math.inf)) for ranges in (_CLOSED_RANGES, _OPEN_RANGES)
        )
        cure = "Give it as a share of Lpp, or write its unit, as in x_R [m]" if name in _POSITIONS else ""
        if not (least <= value <= most and above < value < below):
            raise hw.InputError(
                f"{file}: {name} is {value:g}, and must be between {max(least, above):g} and {min(most, below):g}. "
                f"{cure or 'It is a pure number, not a percentage'}."
            )
        if name in ("x_r", "x_h") and value < -0.7:
            hw.warn(f"{file.name}: {name} = {value:g} lies far behind the stern. {cure}.")


def _symbol(written: str) -> str | None:
    return _SPELLINGS.get(re.sub(r"dash|prime|[\s_'′’]", "", written.lower()))


def _at_scale(values: dict[str, float], ship: hw.Ship, file: Path) -> dict[str, float]:
    """Dimensions go from the file's L_pp to the ship's, and are then compared with the ship's."""
    if wrong := [name for name in _DIMENSIONS if name != "x_g" and values.get(name, 1) <= 0]:
        raise hw.InputError(f"{file}: {' and '.join(wrong)} must be positive.")
    scale = ship.lpp / values.get("l_pp", ship.lpp)
    values = {name: value * scale ** _DIMENSIONS.get(name, 0) for name, value in values.items()}
    own = {
        "b": (ship.beam, 0.05 * ship.beam),
        "d": (ship.draught, 0.05 * ship.draught),
        "nabla": (ship.volume, 0.05 * ship.volume),
        "x_g": (-ship.midships, 0.02 * ship.lpp),
    }
    for name, (value, tolerance) in own.items():
        if abs(values.get(name, value) - value) > tolerance:
            hw.warn(
                f"{file.name} is for {name} = {values[name]:.4g} at this scale, and the ship has {value:.4g}. "
                "The ship's own is used: check that the coefficients are for this hull and loading."
            )
    return values

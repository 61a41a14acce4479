"""`loading.weights`: the table, the keys that it sets, and whether it agrees with those that are given."""

import math
from pathlib import Path

import numpy as np

from hullwave.contract.ship import Ship
from hullwave.errors import InputError

AFT, FORE, MASS, HEIGHT, KXX = range(5)
_NAMES = (
    ("x_aft", "aft", "x_start", "x_from", "x_min", "start", "from"),
    ("x_fore", "fore", "x_fwd", "fwd", "x_forward", "forward", "x_end", "x_to", "x_max", "end", "to"),
    ("mass", "weight"),
    ("z", "vcg", "zg", "height"),
    ("kxx", "k_xx", "rxx"),
)
_UNITS = "m", "m", "t", "m", "m"
_LABELS = "name", "item", "description", "label", "comment", "note"


def read_weights(path: Path) -> np.ndarray:
    """The rows, as `Ship.weights` has them."""
    from hullwave_hulls.text.tables import read_table

    if not path.is_file():
        raise InputError(f"loading.weights: there is no file {path}. Paths are relative to the case file.")
    table = read_table(path)
    count = 3 if table.names else min(max(table.width, 3), 5)
    columns = [*table.locate(*_NAMES[:count]), *(table.find(*names) for names in _NAMES[count:])]
    table.leave_out([column for column in columns if column is not None], _LABELS)
    rows = np.full((len(table), 5), math.nan)
    for place, (column, unit) in enumerate(zip(columns, _UNITS, strict=True)):
        if column is not None:
            rows[:, place] = table.quantity(column, unit=unit)
    rows[:, MASS] *= 1000
    for wrong, fault in (
        (rows[:, FORE] < rows[:, AFT], "x_fore lies aft of x_aft. Both are in metres forward of midships"),
        (rows[:, MASS] < 0, "the mass is negative. Take it off another row"),
        (rows[:, KXX] < 0, "kxx is negative"),
    ):
        if wrong.any():
            raise InputError(f"{table.name}, line {table.lines[wrong.argmax()]}: {fault}.")
    rows = rows[rows[:, MASS] > 0]
    if not len(rows) or rows[:, FORE].max() == rows[:, AFT].min():
        raise InputError(f"{table.name} has no mass that is spread along the ship.")
    return rows


def centre_of(rows: np.ndarray) -> float:
    """The LCG, from midships."""
    return float(np.average(rows[:, :2].mean(axis=1), weights=rows[:, MASS]))


def keys_of(rows: np.ndarray) -> dict[str, float]:
    """The keys of `[loading]` that follow from the rows, but for the LCG. Each row is a line along the ship."""
    aft, fore, mass, height, kxx = rows.T
    share = mass / mass.sum()
    x = (aft + fore) / 2 - centre_of(rows)
    z = np.nan_to_num(height - share @ height)
    along, up = share @ (x**2 + (fore - aft) ** 2 / 12), share @ z**2
    keys = {
        "displacement": mass.sum() / 1000,
        "kg": share @ height,
        "kxx": math.sqrt(share @ kxx**2 + up) or math.nan,
        "kyy": math.sqrt(along + up),
        "kzz": math.sqrt(along),
        "ixz": mass @ (x * z) if up > 1e-18 * along else math.nan,
    }
    return {name: float(value) for name, value in keys.items() if not math.isnan(value)}


def refuse_contradictions(ship: Ship) -> None:
    """The ship is what `[loading]` says. Her table must describe the same one."""
    rows = ship.weights
    assert rows is not None
    ends = ship.mesh.vertices[:, 0] - ship.midships
    if rows[:, AFT].min() < ends.min() - 0.1 * ship.lpp or rows[:, FORE].max() > ends.max() + 0.1 * ship.lpp:
        raise InputError(
            f"loading.weights runs from x = {rows[:, AFT].min():.4g} to {rows[:, FORE].max():.4g} m, and the hull from "
            f"{ends.min():.4g} to {ends.max():.4g} m. Measure x forward from midships."
        )
    own, slope = keys_of(rows), math.atan2(ship.trim, ship.lpp)
    lcg = -ship.midships * math.cos(slope) - ship.water_level * math.sin(slope)
    kxx = own.get("kxx", ship.kxx) if ship.loading.kxx else ship.kxx
    # A line lacks the inertia of its sections' own breadth and depth, so a given radius may be somewhat larger.
    depth, breadth = 0.005 * ship.kyy, (math.hypot(own["kzz"], 0.38 * ship.beam) - own["kzz"]) / 2
    for what, found, given, allowed, keys in (
        (
            "a mass of {:.6g} t",
            own["displacement"],
            ship.mass / 1000,
            ship.mass * 5e-6,
            "draught or displacement",
        ),
        ("G {:.4g} m forward of midships", centre_of(rows), lcg, 0.001 * ship.lpp, "trim or lcg"),
        ("a KG of {:.4g} m", own.get("kg", ship.kg), ship.kg, 0.002 * ship.beam, "gm or kg"),
        ("a kyy of {:.4g} m", own["kyy"], ship.kyy, 0.01 * ship.kyy + depth, "kyy"),
        ("a kzz of {:.4g} m", own["kzz"], ship.kzz, 0.01 * ship.kzz + breadth, "kzz"),
        ("a kxx of {:.4g} m", kxx, ship.kxx, 0.02 * ship.kxx, "kxx"),
    ):
        if abs(given - found - {"kyy": depth, "kzz": breadth}.get(keys, 0)) > allowed:
            raise InputError(
                f"loading.weights gives {what.format(found)}, and the rest of [loading] gives {what.format(given)}. "
                f"Mend the table, or remove {keys} from [loading] so that the table sets it."
            )

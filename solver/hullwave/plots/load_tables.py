"""Girder loads and hull pressures as a short table, for the commands and the report."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.plots.marks import in_multiples
from hullwave.results.hull_loads import figures_of, observers_of

if TYPE_CHECKING:
    import xarray as xr

TITLES = {"girder_loads": "Girder loads", "hull_pressure": "Hull pressure"}
_MOST_ROWS = 21


def tabulated(found: "xr.Dataset", table: str) -> tuple[str, list[str], list[tuple]]:
    """What the numbers are, the headings and the rows, for the observer of this table."""
    figures, is_girder = figures_of(found, table), observers_of(found)[table] == "girder_loads"
    words, columns = _COLUMNS[found.attrs["kind"]](figures, is_girder)
    heads, values = ["x (m)" if is_girder else "point"], [figures["x"] if is_girder else figures["point"]]
    for head, (column, units) in columns.items():
        size, units = in_multiples(column, units)
        heads.append(f"{head} ({units})")
        values.append((column / size).round(3) + 0.0)
    rows = list(zip(*values, strict=True))
    return words, heads, rows[:: (len(rows) - 2) // (_MOST_ROWS - 1) + 1 or 1]


Columns = tuple[str, dict[str, tuple[np.ndarray, str]]]
_GIRDER = {"vertical_shear": "N", "vertical_bending": "N m", "horizontal_bending": "N m", "torsion": "N m"}


def _of_run(figures: dict[str, Any], is_girder: bool) -> Columns:
    shown = {"vertical_bending": "N m", "vertical_shear": "N"} if is_girder else {"pressure": "Pa"}
    words = "the extremes after the ramp" + ", with hogging positive" * is_girder
    return words, {
        f"{end} {n.split('_')[-1]}": (figures[n][end], units)
        for n, units in shown.items()
        for end in ("min", "max")
    }


def _of_statics(figures: dict[str, Any], _: bool) -> Columns:
    shown = list(_GIRDER.items())[:2]
    return "the loads in still water, with hogging positive", {
        n.replace("_", " "): (figures[n], units) for n, units in shown
    }


def _largest(key: str, words: str, per: str = "") -> Callable[[dict[str, Any], bool], Columns]:
    def columns(figures: dict[str, Any], is_girder: bool) -> Columns:
        each = (
            (name, figures[name][key], units)
            for name, units in (_GIRDER if is_girder else {"pressure": "Pa"}).items()
        )
        return words, {
            n.replace("_", " "): (v.reshape(-1, v.shape[-1]).max(axis=0), u + per) for n, v, u in each
        }

    return columns


_COLUMNS = {
    "simulation": _of_run,
    "hydrostatics": _of_statics,
    "rao": _largest("amplitude", "the largest amplitude over ζ in any of these waves", "/m"),
    "seakeeping": _largest(
        "significant_amplitude", "the significant amplitude, in the worst of these conditions"
    ),
}

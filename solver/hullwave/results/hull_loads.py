"""Finding girder loads, hull pressures and GM in a dataset. It serves a file that was read without xarray too."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.results.budget import settled_from
from hullwave.results.summary import STATISTICS
from hullwave.statics.girder import LOADS

if TYPE_CHECKING:
    import xarray as xr

PRESSURES = "pressure", "hydrostatic", "froude_krylov", "diffraction", "radiation", "steady"
_ENDINGS = {
    "rao": ("amplitude", "phase", "still_water"),
    "seakeeping": (
        "std",
        "significant_amplitude",
        "zero_crossing_period",
        "most_probable_max",
        "still_water",
    ),
}


def observers_of(found: "xr.Dataset") -> dict[str, str]:
    """For each table that has them, "girder_loads" or "hull_pressure"."""
    return json.loads(found.attrs.get("hull_loads", "{}"))


def stability_tables(found: "xr.Dataset") -> list[str]:
    """The names of the observers that have recorded GM and GZ in a run."""
    observers = json.loads(found.attrs.get("case", "{}")).get("observers", {})
    names = [name for name in observers if f"{name}_gm" in found and f"{name}_gz" in found]
    return names if found.attrs["kind"] == "simulation" else []


def stations_in(found: "xr.Dataset", table: str) -> np.ndarray:
    """The x of a table's girder loads."""
    return found[f"{table}_station" if f"{table}_station" in found else "station"].values


def settled_rows(result: "xr.Dataset") -> slice:
    """A run's instants after its ramp."""
    time = result["time"].values
    return slice(int(np.searchsorted(time, settled_from(result))), None)


def figures_of(found: "xr.Dataset", table: str) -> dict[str, Any]:
    """Where a table's outputs are, and each one's numbers. Of a run, they are the statistics after its ramp."""
    figures: dict[str, Any]
    if observers_of(found)[table] == "girder_loads":
        figures, names = {"x": stations_in(found, table)}, tuple(LOADS)
    else:
        positions = found[f"{table}_position"].values
        figures, names = {"point": np.arange(len(positions)), "position": positions}, PRESSURES
    kind = found.attrs["kind"]
    for name, channel in ((name, f"{table}_{name}") for name in names):
        if kind in _ENDINGS:
            each = {
                end: found[f"{channel}_{end}"].values for end in _ENDINGS[kind] if f"{channel}_{end}" in found
            }
            figures |= {name: each} if each else {}
        elif kind != "simulation":
            figures[name] = found[channel].values
        elif channel in found:
            values = found[channel].values[settled_rows(found)]
            figures[name] = {key: of(values, axis=0) for key, of in STATISTICS.items()}
    return figures

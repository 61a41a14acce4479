"""The units, names and provenance that every dataset carries."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from hullwave import __version__
from hullwave.case.schema import Case
from hullwave.contract.ship import Ship
from hullwave.discovery.choices import Choices, Chosen
from hullwave.results.units import unit_attributes

FORMAT_VERSION = 1
CONVENTIONS = (
    "x forward, y to port, z up; roll starboard down, pitch bow down, yaw bow to port. Motions and loads are at "
    "G, loads in body axes. Heading is the waves' direction of travel: 180 head seas, 90 from starboard. "
    "SI units and degrees."
)
PARTICULARS = {
    "lpp": ("m", "length between perpendiculars"),
    "beam": ("m", "waterline beam"),
    "depth": ("m", "height of the hull above the baseline"),
    "draught": ("m", "draught amidships"),
    "trim": ("m", "trim by the stern"),
    "volume": ("m3", "displaced volume"),
    "mass": ("kg", "mass"),
    "density": ("kg/m3", "water density"),
    "block_coefficient": ("1", "block coefficient"),
    "midship_coefficient": ("1", "midship coefficient"),
    "wetted_area": ("m2", "wetted area"),
    "waterplane_area": ("m2", "waterplane area"),
    "kb": ("m", "KB"),
    "km": ("m", "KM"),
    "kg": ("m", "KG"),
    "gm": ("m", "GM"),
    "longitudinal_gm": ("m", "longitudinal GM"),
    "lcg": ("m", "LCG from the hull's origin"),
    "midships": ("m", "midships forward of G"),
    "water_level": ("m", "still water above G"),
}


def labelled(dimensions: str | tuple[str, ...], values: Any, units: str, long_name: str) -> tuple:
    """A variable, as xarray's constructors take it. `units` may be in words, such as "N or N m"."""
    if " or " in units and units not in long_name:
        long_name = f"{long_name}, in {units}"
    return dimensions, values, {**unit_attributes(units), "long_name": long_name}


def particulars(ship: Ship) -> dict[str, tuple]:
    """The ship's hydrostatic figures, as scalars."""
    return {name: labelled((), getattr(ship, name), *labels) for name, labels in PARTICULARS.items()}


def mesh_variables(ship: Ship) -> dict[str, tuple]:
    """The port half of the working mesh."""
    faces = ship.panels.faces.astype(np.int32)
    return {
        "vertices": labelled(
            ("vertex", "axis"), ship.panels.vertices, "m", "port half of the panels, from G"
        ),
        "faces": labelled(("face", "corner"), faces, "1", "vertices of each panel, counted from 0"),
    }


def format_attributes(kind: str) -> dict[str, Any]:
    """What every dataset says of itself."""
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "conventions": CONVENTIONS,
        "hullwave_version": __version__,
    }


def dataset_attributes(
    kind: str, case: Case, choices: Choices, ship: Ship, notes: Iterable[str]
) -> dict[str, Any]:
    """What a dataset is, and all that it was made from."""
    versions = {chosen.offer.origin: chosen.offer.version for chosen in choices}
    water = {"water_depth": ship.water_depth} if case.water.depth else {}
    return (
        format_attributes(kind)
        | water
        | {
            "case": json.dumps(resolved_case(case, choices, ship), default=_as_json),
            "stage_one_named": int(choices.is_stage_one_named),
            "hull_name": ship.name,
            "hull_hash": ship.hull.mesh.digest,
            "repairs": json.dumps(ship.hull.repairs),
            "panels": 2 * len(ship.panels.faces),
            "plugins": json.dumps(versions),
            "warnings": json.dumps(list(notes)),
        }
    )


def resolved_case(case: Case, choices: Choices, ship: Ship) -> dict[str, Any]:
    """The case's tables with their defaults filled in. `Case(**tables)` gives the same numbers."""

    def table(chosen: Chosen) -> dict[str, Any]:
        keys = {key: value for key, value in chosen.keys.items() if value is not None}
        return {"model": chosen.offer.label.name, **keys}

    tables = case.model_dump(exclude_none=True, exclude={"hull": {"mesh"}, "sea": True, "forces": True})
    return tables | {
        "loading": {"kyy": ship.kyy, "kzz": ship.kzz} | ship.loading.model_dump(exclude_none=True),
        "sea": table(choices.sea),
        "hydrodynamics": table(choices.hydrodynamics),
        "forces": {name: table(chosen) for name, chosen in choices.forces.items()},
        "observers": {name: table(chosen) for name, chosen in choices.observers.items()},
    }


def _as_json(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if hasattr(value, "model_dump"):
        return value.model_dump(by_alias=True)
    return str(value) if isinstance(value, Path) else repr(value)

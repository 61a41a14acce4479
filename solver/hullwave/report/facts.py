"""What a report says in words and figures."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import KNOT, MOTIONS
from hullwave.report.scene import Scene
from hullwave.results.budget import settled_from
from hullwave.results.summary import HEADLINES, summarise

if TYPE_CHECKING:
    import xarray as xr

_SEAS = {0.0: "following", 90.0: "beam", 180.0: "head", 270.0: "beam"}
_UNITS = {
    "1": "",
    "degree": "°",
    "degree/s": "°/s",
    "degree/s2": "°/s²",
    "m2": "m²",
    "m3": "m³",
    "kg/m3": "kg/m³",
}
_OWN_CHANNELS = {"x", "y", "wave_elevation", *"uvwpqr", *MOTIONS, *(f"{motion}_linear" for motion in MOTIONS)}


def number(value: Any, digits: int = 4) -> str:
    """A figure as people read it."""
    if value is None or not np.isfinite(value):
        return "–"
    whole = 10**digits <= abs(value) + 0.5 < 1e9
    return (f"{value:,.0f}" if whole else f"{round(value, 9):z.{digits}g}").replace("-", "−")


def units_of(variable: "xr.DataArray") -> str:
    """As they are printed."""
    units = str(variable.attrs.get("units", ""))
    return _UNITS.get(units, units)


def conditions(result: "xr.Dataset") -> str:
    """The speed and the sea of a simulation, in a line."""
    attributes, setup = result.attrs, result.encoding.get("setup")
    speed = f"{attributes['speed'] / KNOT:.3g} kn" if attributes["speed"] else "At rest"
    heading = round(float(attributes["heading"]), 1) % 360
    waves = f"{_SEAS[heading]} seas" if heading in _SEAS else f"seas of heading {heading:g}°"
    if setup is None:
        return f"{speed} in {waves if attributes['encounter_period'] else 'calm water'}"
    amplitude = setup["wave_amplitude"].values
    if not amplitude.any():
        return f"{speed} in calm water"
    if len(amplitude) == 1:
        period = 2 * np.pi / setup["wave_frequency"].item()
        return f"{speed} in regular {waves}, H {2 * abs(amplitude[0]):.3g} m, T {period:.3g} s"
    return f"{speed} in irregular {waves}, Hs {8**0.5 * np.linalg.norm(amplitude):.3g} m"


def missing_waves(scene: Scene) -> str:
    """A sentence, if the picture leaves out enough of the sea to be seen."""
    lost = 1 - scene.surface.energy_share
    if lost <= 0.02:
        return ""
    return f"The picture omits waves too short or too many to draw: {lost:.0%} of the sea's energy."


def headlines(result: "xr.Dataset") -> list[tuple[str, str]]:
    """The summary's figures, and those of the plugins."""
    summary = summarise(result)
    shown = [(name, summary[key], units.replace("s", " s")) for key, (name, units) in HEADLINES.items()]
    for name, value in summary["figures"].items():
        shown.append(
            (result[name].attrs["long_name"], value, f" {units_of(result[name])}".replace(" °", "°"))
        )
    return [(name, number(value, 3) + units) for name, value, units in shown if value is not None]


def closure(budget: "xr.Dataset") -> str:
    """A sentence on how much of the energy is unaccounted for, if that is known."""
    gaps = np.abs([budget["closure"].values, budget["roll_closure"].values])
    if not gaps.size or not np.isfinite(gaps).all():
        return ""
    share = number(100 * gaps.max(), 1 if gaps.max() < 0.01 else 2)
    return f"In every cycle the work equals the gain in kinetic energy within {share} % of the largest term."


def plugin_outputs(result: "xr.Dataset") -> list[str]:
    """The channels that forces and observers added."""
    return [str(n) for n in result.data_vars if result[n].dims == ("time",) and n not in _OWN_CHANNELS]


def statistics(result: "xr.Dataset") -> list[list[str]]:
    """For each motion and plugin output: its name, units, mean, standard deviation, least and greatest value."""
    settled, rows = result["time"].values >= settled_from(result), []
    for name in "wave_elevation", *MOTIONS, *plugin_outputs(result):
        values = result[name].values[settled]
        values = values[np.isfinite(values)]
        figures = [f(values) if len(values) else None for f in (np.mean, np.std, np.min, np.max)]
        rows.append([name, units_of(result[name]), *map(number, figures)])
    return rows


def scalars(dataset: "xr.Dataset") -> list[list[str]]:
    """The name, value and units of each single number."""
    return [
        [variable.attrs.get("long_name", name), number(variable.item()), units_of(variable)]
        for name, variable in dataset.data_vars.items()
        if not variable.ndim and variable.dtype.kind in "fiu"
    ]


def provenance(dataset: "xr.Dataset") -> list[tuple[str, str]]:
    """Every attribute but those that the page shows elsewhere."""
    rows = []
    for name, value in dataset.attrs.items():
        if name == "plugins":
            value = ", ".join(f"{origin} {version}" for origin, version in json.loads(value).items())
        elif name == "repairs":
            value = " ".join(json.loads(value))
        text = number(value, 6) if isinstance(value, float) else str(value)
        if text and name not in ("case", "warnings", "figures", "message"):
            rows.append((name.replace("_", " "), text))
    return rows


def case_keys(dataset: "xr.Dataset") -> list[tuple[str, str]]:
    """The resolved case, a key to a row, as `--set` would name it."""

    def keys(place: str, value: Any) -> Iterator[tuple[str, str]]:
        if isinstance(value, dict):
            for key, item in value.items():
                yield from keys(f"{place}.{key}" if place else key, item)
        else:
            yield place, json.dumps(value, ensure_ascii=False)

    return list(keys("", json.loads(dataset.attrs.get("case", "{}"))))

"""A run's time histories."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.constants import KNOT, MOTIONS
from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, new_figure, thinned
from hullwave.plots.marks import in_multiples, legend, short
from hullwave.results.cycles import imposed_at
from hullwave.results.hull_loads import stability_tables

if TYPE_CHECKING:
    import xarray as xr

_ROWS = (
    ("roll (°)", {"roll": RED}),
    ("height (m)", {"wave_elevation": SKY, "heave": BLUE}),
    ("pitch (°)", {"pitch": GREEN}),
    ("yaw (°)", {"yaw": ORANGE}),
    ("offset (m)", {"surge": BLUE, "sway": ORANGE}),
)
_DIGITS = 8  # decimals: a locked motion has only rounding, which would otherwise fill its panel
_LOAD_COLOURS = SKY, GREEN, PURPLE, RED, ORANGE, BLUE, GREY
_WORDS = {"u": "forward", "v": "to port", "wave_elevation": "wave at G"}


def draw(result: "xr.Dataset") -> Figure:
    """Roll above the other motions. A ship that runs free has its speed and its track, and a captive one its loads."""
    attributes, time = result.attrs, result["time"].values
    title = f"{attributes['hull_name']} at {attributes['speed'] / KNOT:.3g} kn, "
    title += f"heading {attributes['heading']:.4g}°" if attributes["encounter_period"] else "in calm water"
    title += "" if attributes["status"] == "completed" else f": {attributes['status']}"
    captive, jump = "force_mean" in result, imposed_at(attributes["case"])
    runs_free = "mooring" not in result["model"].values and not captive
    rows = [*_ROWS[:-1], ("velocity (m/s)", {"u": BLUE, "v": ORANGE})] if runs_free else list(_ROWS)
    if "rudder_angle" in result:  # a broach is yaw that grows against the rudder
        rows[3] = "angle (°)", {"yaw": ORANGE, "rudder_angle": BLUE}
    rows[1:1] = [("GM (m)", {f"{name}_gm": PURPLE}) for name in stability_tables(result)[:1]]
    rows[1:1] = _on_board(result)
    height = 1.5 + 1.25 * len(rows)
    # Fixed margins: a layout engine would double the time that this figure takes.
    figure = new_figure(title, 14 if runs_free or captive else 10, height, layout=None)
    margins = {
        "left": 0.07 if runs_free or captive else 0.09,
        "right": 0.5 if captive else 0.66 if runs_free else 0.975,
        "bottom": 0.55 / height,
        "top": 1 - (0.9 if captive else 0.55) / height,
        "hspace": 0.24,
    }
    panels = figure.subplots(
        len(rows), sharex=True, height_ratios=(2, *[1] * (len(rows) - 1)), gridspec_kw=margins
    )
    for axes, (units, colours) in zip(panels, rows, strict=True):
        for name, colour in colours.items():
            words = _WORDS.get(name, name.replace("_", " "))
            axes.plot(*thinned(time, result[name].values.round(_DIGITS), jump), colour, lw=0.8, label=words)
        _finish(axes, units, has_legend=len(colours) > 1)
    panels[-1].set_xlabel("time (s)")
    for axes in panels:
        axes.yaxis.set_label_coords(
            -0.62 / (figure.bbox.width / figure.dpi * (margins["right"] - margins["left"])), 0.5
        )
    if runs_free:
        track = figure.add_axes((0.725, margins["bottom"], 0.255, margins["top"] - margins["bottom"]))
        y, x = result["y"].values, result["x"].values
        divisor, units = (1000, "km") if np.abs([x, y]).max(initial=0) > 2000 else (1, "m")
        track.plot(y / divisor, x / divisor, BLUE)
        track.set_aspect("equal", adjustable="datalim")
        track.invert_xaxis()
        track.locator_params("x", nbins=4)
        label(track, f"distance to port ({units})", f"distance ahead ({units})", "Track")
    if captive:
        _draw_loads(figure, result, jump, margins | {"left": 0.57, "right": 0.98, "hspace": 0.3})
    return figure


def _on_board(result: "xr.Dataset") -> list[tuple[str, dict[str, str]]]:
    """The rows of the water under the keel, and of what the models hold."""
    rows = {"clearance (m)": {"keel_clearance": BLUE}} if "keel_clearance" in result else {}
    for table, shown in json.loads(result.attrs.get("pictured", "{}")).items():
        if name := shown.get("plotted"):
            units = result[f"{table}_{name}"].attrs["units"].replace("3", "³")
            row = rows.setdefault(f"{name} ({units})", {})
            if len(row) < len(_LOAD_COLOURS):
                row[f"{table}_{name}"] = _LOAD_COLOURS[len(row)]
    return list(rows.items())


def _finish(axes: Any, units: str, has_legend: bool) -> None:
    label(axes, y=units)
    axes.margins(x=0)
    if has_legend:
        legend(axes)


def _draw_loads(figure: Figure, result: "xr.Dataset", jump: float | None, margins: dict[str, float]) -> None:
    """Each model's load along each prescribed motion. Sway or yaw brings all three of the level plane."""
    motions = list(json.loads(result.attrs["case"])["prescribed"])
    if {"sway", "yaw"} & set(motions):
        motions += ["surge", "sway", "yaw"]
    motions = [motion for motion in MOTIONS if motion in motions]
    panels = figure.subplots(len(motions), sharex=True, squeeze=False, gridspec_kw=margins)[:, 0]
    lines = {}
    for axes, motion in zip(panels, motions, strict=True):
        force = result["force"].sel(component=motion)
        loads = dict(zip(force["model"].values.tolist(), force.values.T, strict=True))
        loads["pressure and gravity"] = loads.pop("pressure") + loads.pop("gravity")
        kind, units = ("force", "N") if motion in MOTIONS[:3] else ("moment", "N m")
        divisor, units = in_multiples(list(loads.values()), units)
        for number, (name, values) in enumerate(loads.items()):
            if values.any():
                curve = thinned(result["time"].values, values / divisor, jump)
                colour = "black" if number == len(loads) - 1 else _LOAD_COLOURS[number % len(_LOAD_COLOURS)]
                dashes = "--" if len(_LOAD_COLOURS) <= number < len(loads) - 1 else "-"
                (lines[name],) = axes.plot(*curve, dashes, color=colour, lw=0.8, label=short(name, 24))
        _finish(axes, f"{motion} {kind} ({units})", has_legend=False)
    legend(panels[0], lines.values())
    panels[-1].set_xlabel("time (s)")

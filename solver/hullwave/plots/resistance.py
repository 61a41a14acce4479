"""Added resistance."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, new_figure
from hullwave.plots.marks import broken, jumps, legend

if TYPE_CHECKING:
    import xarray as xr

_NAMES = {"length_ratio": "λ / Lpp", "froude": "Fn"}
_COEFFICIENT = "R / (ρ g ζ² B² / Lpp)"
_SIDEWAYS = {"side_force": "Y / (ρ g ζ² B² / Lpp)", "yaw_moment": "N / (ρ g ζ² B²)"}
_UPRIGHT = {"roll_locked": ("--", "simulated with roll locked"), "without_roll": (":", "linear theory")}
_DASHES = "-.", ":", (0, (6, 2, 1, 2, 1, 2)), (0, (8, 3))
_COLOURS = BLUE, RED, GREEN, ORANGE, SKY, PURPLE, GREY


def draw(result: "xr.Dataset") -> Figure:
    """The curves, their parts where they are highest, and the roll and the sea's mean if there are any."""
    result = result.sortby("length_ratio").sortby("froude")
    along, across = sorted(_NAMES, key=lambda name: -result.sizes[name])
    x, rolling = result[along].values, "roll_amplitude" in result
    style = {"marker": "o" if len(x) < 30 else "", "markersize": 3}
    sideways = [name for name in _SIDEWAYS if name in result and result[name].any()]
    count = 2 + rolling + bool(sideways) + ("mean_resistance" in result)
    facts = result.attrs
    title = f"{facts['hull_name']}: added resistance by {facts['method']}, heading {facts['heading']:.4g}°"
    figure = new_figure(title, 4.6 * count, 4.8)
    curves, parts, *rest = figure.subplots(1, count)

    for index, colour in zip(range(result.sizes[across]), cycle(_COLOURS)):
        one = result.isel({across: index})
        name = f"{_NAMES[across]} = {one[across].item():.3g}"
        name = (
            f"{facts['method']}, {name}" if "by_method" in one else f"simulated, {name}" if rolling else name
        )
        gaps = jumps(x, one["roll_amplitude"].values) if rolling else np.zeros(len(x) - 1, bool)
        curves.plot(*broken(x, one["coefficient"].values, gaps), color=colour, label=name, **style)
        for other, dashes in zip(one["by_method"][1:] if "by_method" in one else (), cycle(_DASHES)):
            shown = None if index else other["methods"].item()
            curves.plot(x, other, linestyle=dashes, color=colour, label=shown, **style)
        for key, dashes in zip(sideways, ("-", "--"), strict=False):
            rest[rolling].plot(
                x, one[key], dashes, color=colour, label=None if index else _SIDEWAYS[key], **style
            )
        if rolling:
            for key, (dashes, words) in _UPRIGHT.items():
                if key in one:
                    curves.plot(x, one[key], dashes, color=colour, label=None if index else words, **style)
            rest[0].plot(*broken(x, one["roll_amplitude"].values, gaps), color=colour, **style)
    if rolling:
        rest[0].axhline(0, color=GREY, linewidth=0.6)
        label(rest[0], _NAMES[along], "roll amplitude (°)", "Roll")
    if sideways:
        label(rest[rolling], _NAMES[along], "coefficient", "Side force and yaw moment, to port")
        legend(rest[rolling])
    label(curves, _NAMES[along], _COEFFICIENT, "Total")

    highest = result.isel({across: int(result["coefficient"].fillna(0).max(along).values.argmax())})
    for part, colour in zip(highest["parts"], cycle(_COLOURS)):
        if part.any() or len(parts.lines) == 0:
            parts.plot(x, part, color=colour, label=part["part"].item().replace("_", " "), **style)
    label(parts, _NAMES[along], _COEFFICIENT, f"Parts at {_NAMES[across]} = {highest[across].item():.3g}")
    for axes in curves, parts:
        axes.axhline(0, color=GREY, linewidth=0.6)
        legend(axes)

    if "mean_resistance" in result:
        _mean(rest[-1], result)
    return figure


def _mean(axes: Any, result: "xr.Dataset") -> None:
    means = {result.attrs["method"]: result["mean_resistance"].values / 1000}
    for other in result["mean_by_method"][1:] if "by_method" in result else ():
        means[other["methods"].item()] = other.values / 1000
    froude = result["froude"].values
    if len(froude) == 1:
        axes.bar_label(axes.bar(list(means), np.ravel(list(means.values())), 0.5, color=GREY), fmt="%.3g")
        axes.set(xlim=(-0.7, len(means) - 0.3), axisbelow=True)
        label(axes, "method", "added resistance (kN)", f"Mean in the sea, at Fn = {froude[0]:.3g}")
        return
    for (name, values), dashes in zip(means.items(), cycle(("-", *_DASHES))):
        axes.plot(froude, values, linestyle=dashes, marker="o", markersize=3, color="black", label=name)
    axes.locator_params(axis="x", nbins=4)
    axes.axhline(0, color=GREY, linewidth=0.6)
    label(axes, "Fn", "added resistance (kN)", "Mean in the sea")
    if len(means) > 1:
        legend(axes)

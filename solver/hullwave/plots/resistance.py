"""Added resistance."""

from itertools import cycle
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, new_figure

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
    figure = new_figure(title, 4.6 * count, 4.2)
    curves, parts, *rest = figure.subplots(1, count)

    for index, colour in zip(range(result.sizes[across]), cycle(_COLOURS)):
        one = result.isel({across: index})
        name = f"{_NAMES[across]} = {one[across].item():.3g}"
        name = f"{facts['method']}, {name}" if "by_method" in one else name
        curves.plot(x, one["coefficient"], color=colour, label=name, **style)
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
            rest[0].plot(x, one["roll_amplitude"], color=colour, **style)
    if rolling:
        rest[0].axhline(0, color=GREY, linewidth=0.6)
        label(rest[0], _NAMES[along], "amplitude (°)", "Roll")
    if sideways:
        label(rest[rolling], _NAMES[along], "", "Side force and yaw moment, to port")
        rest[rolling].legend(fontsize=8)
    label(curves, _NAMES[along], _COEFFICIENT, "Total")

    highest = result.isel({across: int(result["coefficient"].fillna(0).max(along).values.argmax())})
    for part, colour in zip(highest["parts"], cycle(_COLOURS)):
        if part.any() or len(parts.lines) == 0:
            parts.plot(x, part, color=colour, label=part["part"].item().replace("_", " "), **style)
    label(parts, _NAMES[along], _COEFFICIENT, f"Parts at {_NAMES[across]} = {highest[across].item():.3g}")
    for axes in curves, parts:
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.legend(fontsize=8)

    if "mean_resistance" in result:
        rest[-1].plot(
            result["froude"], result["mean_resistance"] / 1000, "o-", color="black", label=facts["method"]
        )
        rest[-1].locator_params(axis="x", nbins=4)
        for other, dashes in zip(
            result["mean_by_method"][1:] if "by_method" in result else (), cycle(_DASHES)
        ):
            rest[-1].plot(
                result["froude"], other / 1000, linestyle=dashes, marker="s", label=other["methods"].item()
            )
            rest[-1].legend(fontsize=8)
        rest[-1].axhline(0, color=GREY, linewidth=0.6)
        label(rest[-1], "Fn", "kN", "Mean in the sea")
    return figure

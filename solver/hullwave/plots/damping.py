"""The parts of the roll damping, against amplitude and against speed."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

from matplotlib.figure import Figure

from hullwave.constants import KNOT
from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, new_figure

if TYPE_CHECKING:
    import xarray as xr


def draw(damping: "xr.Dataset") -> Figure:
    """Against amplitude at the case's speed, and against speed at a small and a large roll."""
    period = float(damping["natural_roll_period"])
    figure = new_figure(f"{damping.attrs['hull_name']}: roll damping at a period of {period:.3g} s", 13, 4.6)
    first, *others = figure.subplots(1, 3, sharey=True)
    damping = damping.sel(part=damping["ratio"].any(["speed", "amplitude"]))
    own = damping.sel(speed=damping.attrs["speed"], method="nearest")
    _stack(first, own["amplitude"].values, own)
    if "decay" in own and own["decay"].notnull().any():
        first.plot(
            own["amplitude"], own["decay"], "k--", marker="x", markersize=3, linewidth=1, label="free decay"
        )
    label(
        first,
        "roll amplitude (°)",
        "damping ratio (share of critical)",
        f"At {float(own['speed']) / KNOT:.3g} kn",
    )
    for axes, angle in zip(others, (5, 20), strict=True):
        near = damping.sel(amplitude=angle, method="nearest")
        _stack(axes, near["speed"].values / KNOT, near)
        label(axes, "speed (kn)", "", f"At an amplitude of {float(near['amplitude']):g}°")
    handles, names = first.get_legend_handles_labels()
    figure.legend(handles[::-1], names[::-1], loc="outside right center", frameon=False)
    return figure


def _stack(axes: Any, along: Any, damping: "xr.Dataset") -> None:
    below, colours = 0 * along, cycle((SKY, GREY, ORANGE, GREEN, BLUE, PURPLE, RED))
    for name, ratio in zip(damping["part"].values, damping["ratio"].values, strict=True):
        style = {"color": next(colours), "alpha": 0.8, "label": str(name).replace("_", " "), "linewidth": 0}
        if len(along) > 1:
            axes.fill_between(along, below, below + ratio, **style)
        else:
            axes.bar(along, ratio, bottom=below, **style)
        below = below + ratio
    axes.plot(along, damping["total"], "k.-", markersize=3, linewidth=1, label="total of roll alone")
    axes.margins(x=0)

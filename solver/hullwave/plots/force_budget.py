"""What feeds the roll and what drains it, cycle by cycle, and each force's mean power and resistance."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, new_figure
from hullwave.plots.marks import in_multiples, legend, short

if TYPE_CHECKING:
    import xarray as xr

_COLOURS = RED, SKY, ORANGE, BLUE, GREEN, PURPLE, GREY, "#F0E442", "#8C564B"
_VISIBLE = 0.002  # of the largest work: a force that does less gets no colour
_MOST_DOTS = 150


def draw(budget: "xr.Dataset") -> Figure:
    """The work in each roll cycle under the roll's amplitude, beside the means. Without cycles, the means alone."""
    name, models = budget.attrs["hull_name"], budget.sizes["model"]
    if not budget.sizes.get("cycle"):
        figure = new_figure(f"{name}: the forces' means", 9, 1.6 + 0.3 * models)
        _means(figure.subplots(1, 2), budget)
        return figure
    figure = new_figure(f"{name}: the energy of roll, and the forces' means", 12, max(6, 1.6 + 0.5 * models))
    grid: Any = figure.add_gridspec(1, 2, width_ratios=(3, 1))
    above, below = grid[0].subgridspec(2, 1, height_ratios=(1, 2.4)).subplots(sharex=True)
    middle = (budget["cycle_start"].values + budget["cycle_end"].values) / 2
    above.plot(
        middle, budget["cycle_amplitude"].values, ".", color="black", ms=5 if len(middle) < _MOST_DOTS else 2
    )
    above.set_ylim(0, 1.1 * float(budget["cycle_amplitude"].max()))
    label(above, y="roll amplitude (°)")
    _cycles(below, budget, middle)
    _means(grid[1].subgridspec(2, 1).subplots(), budget)
    return figure


def _cycles(axes: Any, budget: "xr.Dataset", middle: np.ndarray) -> None:
    works = dict(zip(budget["model"].values.tolist(), budget["roll_work"].values.T, strict=True))
    works["inertial coupling"] = np.nan_to_num(budget["roll_coupling"].values)
    largest = np.abs(list(works.values())).max()
    divisor, units = in_multiples(largest, "J")
    edges = np.column_stack(
        [budget[name].values for name in ("cycle_start", "cycle_end", "cycle_end")]
    ).ravel()
    edges[2::3] = np.nan  # each cycle is a block of its own
    given, taken, colours = np.zeros(len(middle)), np.zeros(len(middle)), cycle(_COLOURS)
    for name, work in works.items():
        if np.abs(work).max() > _VISIBLE * largest:
            base = np.where(work > 0, given, taken)
            ends = (np.repeat(each / divisor, 3) for each in (base, base + work))
            line = {"edgecolor": "white", "linewidth": 0.5 * (len(middle) < _MOST_DOTS)}
            axes.fill_between(edges, *ends, facecolor=next(colours), label=short(name), **line)
            given, taken = given + np.maximum(work, 0), taken + np.minimum(work, 0)
    if len(middle) < _MOST_DOTS:
        axes.plot(middle, budget["roll_energy_change"].values / divisor, "k.", label="gain in energy")
    axes.axhline(0, color="black", lw=0.6)
    axes.margins(x=0.01)
    axes.set_axisbelow(True)
    label(axes, "time (s)", f"work on roll in each cycle ({units})")
    legend(axes, [*axes.collections, *(line for line in axes.lines if line.get_marker() == ".")])


def _means(panels: Any, budget: "xr.Dataset") -> None:
    names = [short(str(name), 24) for name in budget["model"].values]
    bars = [("power", budget["mean_power"], "W")]
    if "track_force" in budget:
        bars += [("force along the track", budget["track_force"].sel(direction="along"), "N")]
    else:  # a budget from before version 0.3
        bars += [("surge force", budget["mean_load"].sel(component="surge"), "N")]
    for axes, (quantity, values, units) in zip(panels, bars, strict=True):
        shown = values.values.round(6)
        divisor, units = in_multiples(shown, units)
        axes.barh(range(len(names)), shown / divisor, color=GREY)
        axes.axvline(0, color="black", lw=0.6)
        axes.locator_params("x", nbins=4)
        axes.set_yticks(range(len(names)), names, parse_math=False)
        axes.invert_yaxis()
        axes.set_axisbelow(True)
        label(axes, f"{quantity} ({units})")
    panels[0].set_title(
        f"Means from {budget.attrs['start']:.0f} s to {budget.attrs['end']:.0f} s", fontsize=10
    )

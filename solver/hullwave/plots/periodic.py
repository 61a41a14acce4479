"""Periodic motions: the bifurcation diagram, or the boundaries in two keys, and the basins beside it."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hullwave.errors import InputError, suggestion
from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, key_label, label, new_figure
from hullwave.plots.marks import legend, with_units
from hullwave.studies.periodic import summary
from hullwave.studies.periodic.basins import AGROUND, CAPSIZE, FAILURES, UNSETTLED

if TYPE_CHECKING:
    import xarray as xr

_CYCLES = {1: BLUE, 2: RED, 3: GREEN, 4: PURPLE}
_KINDS = {
    "period_doubling": ("s", "-"),
    "fold": ("o", "--"),
    "torus": ("D", "-."),
    "symmetry_breaking": ("^", ":"),
}
_REGIONS = {
    summary.COEXISTING: ("#F5DFA8", "stable motions coexist"),
    summary.SUBHARMONIC: ("#EFBE99", "parametric roll only"),
    summary.NONE_STABLE: ("#D9D9D9", "no stable periodic motion"),
}
_FAILURES = {CAPSIZE: "black", UNSETTLED: "#D9D9D9", AGROUND: "#6B4F2A"}
_OUTCOMES = SKY, RED, GREEN, ORANGE, PURPLE, BLUE


def draw(dataset: "xr.Dataset", quantity: str | None = None) -> Figure:
    """`quantity` is any variable of the points, such as `growth_rate`. It is drawn alone, against the first key."""
    known = [
        str(n) for n, each in dataset.data_vars.items() if each.dims == ("point",) and each.dtype.kind == "f"
    ]
    if quantity is not None and quantity not in known:
        raise InputError(f"The branches have no quantity '{quantity}'. {suggestion(quantity, known)}")
    has_basins = "basin" in dataset and quantity is None
    figure = new_figure(str(dataset.attrs["hull_name"]), 12 if has_basins else 7, 5)
    axes = figure.subplots(1, 1 + has_basins, squeeze=False)[0]
    if "second_value" in dataset and quantity is None:
        _plane(axes[0], dataset)
    else:
        is_locked = dataset["growth_rate"].isnull().all()
        _branches(
            axes[0], dataset, dataset[quantity or ("heave_amplitude" if is_locked else "roll_amplitude")]
        )
    if has_basins:
        _basins(axes[1], dataset)
    return figure


def _branches(axes: Any, dataset: "xr.Dataset", quantity: "xr.DataArray") -> None:
    x, y, periods = dataset["value"].values, quantity.values, dataset["periods"].values
    # −1 between two branches, and otherwise whether the branch is stable there.
    sorts = np.where(np.diff(dataset["branch"].values), -1, summary.stable_segments(dataset))
    for first, last in pairwise([0, *np.flatnonzero(np.diff(sorts)) + 1, len(sorts)]):
        if last > first and sorts[first] >= 0:
            style = (
                {"linestyle": "-", "linewidth": 1.8}
                if sorts[first]
                else {"linestyle": "--", "linewidth": 1.2}
            )
            axes.plot(x[first : last + 1], y[first : last + 1], color=_CYCLES[periods[first]], **style)
    handles = [
        Line2D(
            [], [], color=_CYCLES[count], label=f"repeats every {f'{count} waves' if count > 1 else 'wave'}"
        )
        for count in np.unique(periods)
    ]
    handles.append(Line2D([], [], color=GREY, linestyle="--", linewidth=1.2, label="unstable"))
    for kind, (marker, _) in _KINDS.items():
        if len(at := dataset["bifurcation_point"].values[dataset["bifurcation_kind"].values == kind]):
            style = {"markerfacecolor": "white", "markersize": 5.5, "label": kind.replace("_", " ")}
            handles += axes.plot(x[at], y[at], marker, color="black", zorder=3, **style)
    if "second_value" not in dataset:
        colour, name = _REGIONS[summary.COEXISTING]
        spans = [each[:2] for each in summary.regions(dataset) if each[2] == summary.COEXISTING]
        handles += [axes.axvspan(*each, color=colour, alpha=0.5, linewidth=0, label=name) for each in spans][
            :1
        ]
    if quantity.name == "growth_rate":
        axes.axhline(0, color=GREY, linewidth=0.5)
    elif str(quantity.name).endswith("amplitude"):
        top = max(1.05 * y.max(), 1.0 if quantity.name == "roll_amplitude" else 1e-3)
        axes.set_ylim(-0.03 * top, top)
    axes.set_xlim(*dataset.attrs["range"])
    label(axes, key_label(dataset["value"]), with_units(quantity.long_name, quantity.units))
    legend(axes, handles)


def _plane(axes: Any, dataset: "xr.Dataset") -> None:
    rows = {value: summary.regions(row) for value, row in summary.rows_of(dataset).items()}
    for (low, below), (high, above) in pairwise(rows.items()):
        middle, is_alike = (low + high) / 2, [each[2] for each in below] == [each[2] for each in above]
        strips = (
            [(low, below, high, above)]
            if is_alike
            else [(low, below, middle, below), (middle, above, high, above)]
        )
        for bottom, lower, top, upper in strips:
            for (a, b, sort), (c, d, _) in zip(lower, upper, strict=True):
                if sort in _REGIONS:
                    axes.fill(
                        [a, b, d, c], [bottom, bottom, top, top], color=_REGIONS[sort][0], lw=0.4, zorder=0
                    )
    lines = {}
    for each in summary.summary_of(dataset)["boundaries"]:
        (marker, dashes), name = _KINDS[each["kind"]], each["kind"].replace("_", " ")
        style = {"linestyle": dashes, "marker": marker, "markersize": 2.5, "linewidth": 1.3, "label": name}
        lines[name] = axes.plot(each["value"], each["second_value"], color="black", **style)[0]
    shown = {sort for row in rows.values() for *_, sort in row}
    patches = [Patch(color=colour, label=name) for sort, (colour, name) in _REGIONS.items() if sort in shown]
    axes.set_xlim(*dataset.attrs["range"])
    if len(rows) > 1:
        axes.set_ylim(min(rows), max(rows))
    label(axes, key_label(dataset["value"]), key_label(dataset["second_value"]))
    legend(axes, [*lines.values(), *patches])


def _basins(axes: Any, dataset: "xr.Dataset") -> None:
    motions = (dataset[f"outcome_{name}"].values.tolist() for name in ("roll_amplitude", "heel"))
    names = FAILURES | dict(enumerate(map(summary.outcome_name, *motions)))
    colours = [_FAILURES.get(number) or _OUTCOMES[number % len(_OUTCOMES)] for number in sorted(names)]
    outcome, limits = dataset["basin"].values, {"vmin": min(names) - 0.5, "vmax": max(names) + 0.5}
    heel, rate = dataset["heel"], dataset["roll_rate"]
    axes.pcolormesh(
        _edges(heel.values), _edges(rate.values), outcome.T, cmap=ListedColormap(colours), **limits
    )
    label(axes, with_units(heel.long_name, heel.units), with_units(rate.long_name, rate.units))
    axes.grid(False)
    shown = sorted(np.unique(outcome), key=lambda number: (number < 0, abs(number)))
    legend(axes, [Patch(color=colours[number - min(names)], label=names[number]) for number in shown])


def _edges(middles: np.ndarray) -> np.ndarray:
    if len(middles) == 1:
        return middles + np.array([-0.5, 0.5])
    inner = (middles[1:] + middles[:-1]) / 2
    return np.r_[2 * middles[0] - inner[0], inner, 2 * middles[-1] - inner[-1]]

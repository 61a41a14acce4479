"""Girder loads along the ship."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREY, RED, label, new_figure, thinned
from hullwave.plots.marks import in_multiples, legend
from hullwave.plots.rao import ALONG, add_legend, conditions_of, title_of
from hullwave.results.hull_loads import figures_of, stations_in
from hullwave.statics.girder import LOADS

if TYPE_CHECKING:
    import xarray as xr

_X = "distance forward of midships (m)"
_WORDS = {
    "vertical_bending": "vertical bending",
    "horizontal_bending": "horizontal bending",
    "torsion": "torsion",
    "vertical_shear": "vertical shear",
    "horizontal_shear": "horizontal shear",
    "axial": "axial force",
}


def girder_figure(found: "xr.Dataset", table: str) -> Figure:
    """Of a simulation, of hydrostatics, of transfer functions or of seakeeping."""
    draw = {"simulation": _in_time, "hydrostatics": _still, "rao": _transfer, "seakeeping": _in_sea}
    return draw[found.attrs["kind"]](found, table)


def _scaled(axes: Any, name: str, values: Any, per: str = "") -> float:
    """Label the axes, and return the divisor. What is only rounding is drawn as zero."""
    size, units = in_multiples(values, LOADS[name] + per)
    label(axes, y=f"{_WORDS[name]}{' / ζ' * bool(per)} ({units})")
    return size


def _cleaned(loads: dict[str, np.ndarray], x: np.ndarray) -> dict[str, np.ndarray]:
    """Without loads that are only rounding beside the others."""
    levers = {name: max(np.abs(x).max(), 1e-3) if LOADS[name] == "N m" else 1.0 for name in loads}
    largest = max(np.abs(values).max() / levers[name] for name, values in loads.items())
    return {
        name: values * (np.abs(values).max() > 1e-7 * largest * levers[name])
        for name, values in loads.items()
    }


def _style(x: np.ndarray) -> dict[str, Any]:
    return {"marker": "o" if len(x) < 12 else "", "markersize": 3}


def _still(statics: "xr.Dataset", table: str) -> Figure:
    figures = figures_of(statics, table)
    order, is_assumed = np.argsort(x := figures["x"]), statics.attrs["weights"] == "assumed"
    names = ["vertical_shear", "vertical_bending", *["torsion"] * bool(statics["tcg"])]
    figure = new_figure(f"{statics.attrs['hull_name']} in still water", 7, 2.3 + 2.1 * len(names))
    top, *panels = figure.subplots(1 + len(names), sharex=True)
    size, units = in_multiples(statics["weight_per_length"].values, "N/m")
    for name, colour in ("weight", RED), ("buoyancy", BLUE):
        words = "assumed weight" if is_assumed and name == "weight" else name
        top.plot(statics["length"], statics[f"{name}_per_length"] / size, color=colour, label=words)
    label(top, y=f"load ({units})")
    top.set_ylim(bottom=0)
    legend(top)
    for axes, name in zip(panels, names, strict=True):
        axes.plot(
            x[order], figures[name][order] / _scaled(axes, name, figures[name]), color=BLUE, **_style(x)
        )
        axes.axhline(0, color=GREY, linewidth=0.6)
    panels[1].set_title("hogging is positive", fontsize=10)
    panels[-1].set_xlabel(_X)
    return figure


def _in_time(result: "xr.Dataset", table: str) -> Figure:
    figures, time = figures_of(result, table), result["time"].values
    order = np.argsort(x := figures["x"])
    figure = new_figure(f"{result.attrs['hull_name']}: girder loads", 11, 8.2)
    grid = figure.add_gridspec(3, 3)
    ranges = _cleaned(
        {name: np.array([figures[name][k] for k in ("max", "mean", "min")]) for name in _WORDS}, x
    )
    for index, (name, values) in enumerate(ranges.items()):
        axes = figure.add_subplot(grid[1 + index // 3, index % 3])
        high, mean, low = values[:, order] / _scaled(axes, name, values)
        axes.fill_between(x[order], low, high, color=BLUE, alpha=0.15, linewidth=0)
        for each, colour, words in (high, RED, "greatest"), (mean, GREY, "mean"), (low, BLUE, "least"):
            axes.plot(x[order], each, color=colour, label=f"{words} after the ramp", **_style(x))
        axes.set_xlabel(_X if index > 2 else "")
    add_legend(figure, axes)

    worst, axes = np.ptp(ranges["vertical_bending"], axis=0).argmax(), figure.add_subplot(grid[0, :])
    record = result[f"{table}_vertical_bending"].values[:, worst]
    axes.plot(*thinned(time, record / _scaled(axes, "vertical_bending", record)), color=BLUE, linewidth=0.8)
    axes.set_title(f"at x = {x[worst]:.4g} m, where it varies most; hogging is positive", fontsize=10)
    axes.set_xlabel("time (s)")
    axes.margins(x=0)
    return figure


def _transfer(rao: "xr.Dataset", table: str) -> Figure:
    along, x = str(rao["frequency"].dims[0]), stations_in(rao, table)
    rao, figure = rao.sortby(along), new_figure(f"{title_of(rao)}: girder loads", 11, 6.2)
    panels, curves = figure.subplots(2, 3, sharex=True), conditions_of(rao)
    every = _cleaned({name: rao[f"{table}_{name}_amplitude"].values for name in _WORDS}, x)
    for axes, (name, values) in zip(panels.flat, every.items(), strict=True):
        worst, size = values.reshape(-1, len(x)).max(axis=0).argmax(), _scaled(axes, name, values, "/m")
        for one, style in curves:
            own = one[f"{table}_{name}_amplitude"].values[:, worst] * values.any()
            axes.plot(rao[along], own / size, **style, marker="o" if len(own) < 30 else "", markersize=3)
        axes.set_title(f"at x = {x[worst]:.4g} m, where it is largest" if values.any() else "", fontsize=10)
        axes.set_ylim(0, None if values.any() else 1)
    for axes in panels[-1]:
        axes.set_xlabel(ALONG[along])
    if len(curves) > 1:
        add_legend(figure, panels[0, 0])
    return figure


def _in_sea(found: "xr.Dataset", table: str) -> Figure:
    order = np.argsort(x := stations_in(found, table))
    figure = new_figure(f"{title_of(found)}: significant amplitudes of the girder loads", 11, 6.2)
    panels, curves = figure.subplots(2, 3, sharex=True), conditions_of(found)
    every = _cleaned({name: found[f"{table}_{name}_significant_amplitude"].values for name in _WORDS}, x)
    for axes, (name, values) in zip(panels.flat, every.items(), strict=True):
        size = _scaled(axes, name, values)
        for one, style in curves:
            own = one[f"{table}_{name}_significant_amplitude"].values * values.any()
            axes.plot(x[order], own[order] / size, **style, **_style(x))
        axes.set_ylim(0, None if values.any() else 1)
    for axes in panels[-1]:
        axes.set_xlabel(_X)
    if len(curves) > 1:
        add_legend(figure, panels[0, 0])
    return figure

"""The pressure at points on the hull."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, RED, label, new_figure, thinned
from hullwave.plots.rao import ALONG, add_legend, conditions_of, title_of

if TYPE_CHECKING:
    import xarray as xr

_MOST_POINTS, _PERIODS = 6, 6
_PARTS = {
    "pressure": ("total", "black"),
    "hydrostatic": ("hydrostatic", GREY),
    "froude_krylov": ("Froude-Krylov", BLUE),
    "diffraction": ("diffraction", GREEN),
    "radiation": ("radiation", RED),
    "steady": ("steady wave", ORANGE),
}


def pressure_figure(found: "xr.Dataset", table: str) -> Figure:
    """Of a simulation, of transfer functions or of seakeeping. Of many points, it shows those that vary most."""
    return {"simulation": _in_time, "rao": _transfer, "seakeeping": _in_sea}[found.attrs["kind"]](
        found, table
    )


def _shown(found: "xr.Dataset", table: str, sizes: np.ndarray) -> dict[int, str]:
    positions = found[f"{table}_position"].values
    chosen = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_POINTS]).tolist()
    return {n: f"point {n}, at ({', '.join(f'{each:.4g}' for each in positions[n])}) m" for n in chosen}


def _in_time(result: "xr.Dataset", table: str) -> Figure:
    time, whole = result["time"].values, result[f"{table}_pressure"].values
    shown = _shown(result, table, np.ptp(whole, axis=0))
    figure = new_figure(f"{result.attrs['hull_name']}: hull pressure", 11, 1.2 + 2 * len(shown))
    panels = figure.subplots(len(shown), 2, sharex="col", squeeze=False)
    period = result.attrs["encounter_period"] or result.attrs["natural_roll_period"] or time[-1]
    late = time >= time[-1] - _PERIODS * period
    parts = {name: result[f"{table}_{name}"].values[late] for name in _PARTS if f"{table}_{name}" in result}
    for (left, right), (point, words) in zip(panels, shown.items(), strict=True):
        left.plot(*thinned(time, whole[:, point] / 1000), color="black", linewidth=0.7)
        for name, values in parts.items():
            right.plot(*thinned(time[late], values[:, point] / 1000), **_line(name))
        label(left, y="pressure (kPa)", title=words)
        label(right, title="its parts, at the end of the run")
    for axes in panels[-1]:
        axes.set_xlabel("time (s)")
        axes.margins(x=0)
    add_legend(figure, panels[0, 1])
    return figure


def _line(part: str) -> dict[str, Any]:
    return {"label": _PARTS[part][0], "color": _PARTS[part][1], "linewidth": 1.4 if part == "pressure" else 1}


def _transfer(rao: "xr.Dataset", table: str) -> Figure:
    along, whole = str(rao["frequency"].dims[0]), rao[f"{table}_pressure_amplitude"].values
    rao, shown = rao.sortby(along), _shown(rao, table, whole.reshape(-1, whole.shape[-1]).max(axis=0))
    columns = len(shown) if len(shown) < 4 else 2 + (len(shown) > 4)
    rows, curves = -(-len(shown) // columns), conditions_of(rao)
    figure = new_figure(f"{title_of(rao)}: hull pressure", max(3.7 * columns, 7), 1 + 2.7 * rows)
    for place, (point, words) in enumerate(shown.items()):
        axes = figure.add_subplot(rows, columns, place + 1)
        lines = [(one[f"{table}_pressure_amplitude"], style) for one, style in curves]
        if len(curves) == 1:
            names = {name: f"{table}_{name}_amplitude" for name in _PARTS}
            lines = [
                (curves[0][0][channel], _line(name)) for name, channel in names.items() if channel in rao
            ]
        for values, style in lines:
            axes.plot(
                rao[along],
                values.values[:, point] / 1000,
                **style,
                marker="o" * (rao.sizes[along] < 30),
                markersize=3,
            )
        label(axes, ALONG[along], "pressure / ζ (kPa/m)", words)
        axes.set_ylim(bottom=0)
    add_legend(figure, axes)
    return figure


def _in_sea(found: "xr.Dataset", table: str) -> Figure:
    figure, curves = new_figure(f"{title_of(found)}: hull pressure", 7, 4.2), conditions_of(found)
    axes = figure.subplots()
    for one, style in curves:
        values = one[f"{table}_pressure_significant_amplitude"].values / 1000
        axes.plot(values, "o", color=style["color"], label=style.get("label"))
    label(axes, "pressure point", "significant amplitude (kPa)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_ylim(bottom=0)
    if len(curves) > 1:
        add_legend(figure, axes)
    return figure

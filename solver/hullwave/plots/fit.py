"""A fit: each measurement under its simulation, what is left, and the keys with their intervals."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREY, RED, label, new_figure, thinned
from hullwave.plots.marks import in_multiples, legend, printed, with_units

if TYPE_CHECKING:
    import xarray as xr

_MOST_SERIES = 6


def draw(fit: "xr.Dataset", diagnostics: bool = False) -> Figure:
    """With `diagnostics`, also the simulations that the search started from."""
    rows, keys = min(fit.sizes["series"], _MOST_SERIES), fit.sizes["key"]
    more = f": the first {rows} of {fit.sizes['series']} series" if fit.sizes["series"] > rows else ""
    heights = [2.9] * rows + [0.5 + 0.3 * keys]
    figure = new_figure(f"{fit.attrs['hull_name']}, fitted to measurements{more}", 12, sum(heights) + 0.8)
    grid = figure.add_gridspec(rows + 1, 2, height_ratios=heights, width_ratios=(2, 1))
    for row in range(rows):
        own = fit.isel(series=row, sample=fit["sample_series"].values == row)
        _series(figure.add_subplot(grid[row, 0]), figure.add_subplot(grid[row, 1]), own, diagnostics, not row)
    _values(figure.add_subplot(grid[rows, :]), fit)
    return figure


def _series(axes: Any, left: Any, own: "xr.Dataset", diagnostics: bool, has_legend: bool) -> None:
    channel, units, along = (str(own[f"series_{name}"].item()) for name in ("channel", "units", "along"))
    order = np.argsort(own["sample_place"].values, kind="stable")
    place, measured, fitted, first = (
        own[n].values[order] for n in ("sample_place", "measured", "fitted", "at_start")
    )
    divisor, units = in_multiples(measured, units) if units.startswith(("N", "Pa")) else (1.0, units)
    quantity = channel.removeprefix("force.").replace("_", " ").replace(".", " ")
    if along == "time (s)":
        styles: list[dict[str, Any]] = [
            {"linewidth": 2.2, "alpha": 0.6},
            {"linewidth": 1},
            {"linewidth": 0.8},
        ]
    else:
        quantity += " amplitude"
        styles = [{"marker": marker, "linestyle": "none", "fillstyle": "none"} for marker in "ox+"]
    curves = (measured, GREY, "measured"), (fitted, BLUE, "fitted"), (first, RED, "at the start")
    for (values, colour, name), style in zip(curves[: 2 + diagnostics], styles, strict=False):
        axes.plot(*thinned(place, values / divisor), color=colour, label=name, **style)
    left.axhline(0, color=GREY, linewidth=0.8)
    left.plot(*thinned(place, (fitted - measured) / divisor), color=BLUE, **styles[1] | {"linewidth": 0.6})
    error = f"{own['series_rms_error'].item() / divisor:.3g} {printed(units)}".replace(" °", "°")
    name = str(own["series_name"].item()).replace("the record", f"Record {own['series_record'].item()}")
    label(axes, along, with_units(quantity, units), name)
    label(left, along, with_units("fitted less measured", units), f"RMS error {error}")
    if along == "row":
        for each in axes, left:
            each.locator_params(axis="x", integer=True)
    if has_legend:
        legend(axes)


def _values(axes: Any, fit: "xr.Dataset") -> None:
    rows = [
        [
            str(name),
            f"{start:.4g}",
            f"{value:.5g}",
            f"{lower:.5g} to {upper:.5g}" if np.isfinite(upper - lower) else "not fixed by the data",
            printed(str(units)),
        ]
        for name, start, value, (lower, upper), units in zip(
            *(fit[name].values for name in ("key_quantity", "starts", "values", "intervals", "key_units")),
            strict=True,
        )
    ]
    axes.axis("off")
    table = axes.table(
        rows,
        colLabels=["", "start", "fitted", "95 % interval", "units"],
        bbox=(0, 0, 1, 1),
        cellLoc="center",
        edges="horizontal",
    )
    table.auto_set_font_size(False)
    table.set_fontsize(9)
    for cell in table.get_celld().values():
        cell.set_linewidth(0.4)
        cell.get_text().set_parse_math(False)

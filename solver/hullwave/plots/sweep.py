"""A sweep: response curves for one key, and a stability chart beside them for two."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hullwave.constants import MOTIONS
from hullwave.plots.figures import BLUE, GREY, RED, label, new_figure, study_notes

if TYPE_CHECKING:
    import xarray as xr

_MOST_CURVES = 8


def draw(dataset: "xr.Dataset") -> Figure:
    """Final amplitudes in a regular sea, and standard deviations in an irregular one, as means over the records."""
    keys = [str(name) for name in dataset["max_roll"].dims[:-1]]
    dataset = dataset.sortby([key for key in keys if dataset[key].dtype.kind == "f"])
    capsized = dataset["capsized"].any("realisation")
    figure = new_figure(str(dataset.attrs["hull_name"]), 11, 6 if len(keys) == 1 else 4.8)

    def response(motion: str) -> "xr.DataArray":
        return dataset[f"{motion}_{dataset.attrs['response']}"].mean("realisation", keep_attrs=True)

    if len(keys) == 1:
        for axes, motion in zip(figure.subplots(2, 3, sharex=True).flat, MOTIONS, strict=True):
            _curve(axes, response(motion), capsized, BLUE)
            axes.axhline(0, color=GREY, linewidth=0.5)
        if capsized.any():
            figure.axes[0].legend(fontsize=8)
    else:
        chart, curves = figure.subplots(1, 2)
        _chart(chart, response("roll"), capsized)
        shown = np.unique(np.linspace(0, dataset.sizes[keys[1]] - 1, _MOST_CURVES).round().astype(int))
        for index, colour in zip(shown, colormaps["viridis"](np.linspace(0, 0.9, len(shown))), strict=True):
            value = dataset[keys[1]].values[index]
            name = value if isinstance(value, str) else f"{value:.4g}"
            _curve(curves, response("roll")[:, index], capsized[:, index], colour, name)
        curves.legend(title=_title(dataset[keys[1]]), fontsize=8, title_fontsize=8)
    figure.supxlabel("\n".join(study_notes(dataset)), size=8)
    return figure


def _title(variable: "xr.DataArray") -> str:
    units = {"1": "", "degree": ", °"}.get(variable.units, f", {variable.units}")
    return f"{variable.long_name}{units}"


def _curve(axes: Any, values: "xr.DataArray", capsized: "xr.DataArray", colour: Any, name: str = "") -> None:
    key = values[values.dims[0]]
    axes.plot(key.values, values.values, "o-", color=colour, markersize=3, label=name)
    if capsized.any():
        at, style = key.values[capsized.values], {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(
            at, np.ones(len(at)), "X", color=colour if name else RED, label="" if name else "capsize", **style
        )
    label(axes, _title(key), _title(values))


def _chart(axes: Any, values: "xr.DataArray", capsized: "xr.DataArray") -> None:
    keys, places = [values[name] for name in values.dims], []
    for key, axis in zip(keys, (axes.xaxis, axes.yaxis), strict=True):
        numeric = key.dtype.kind == "f" and len(key) > 1
        places.append(key.values if numeric else np.arange(len(key)))
        if not numeric:
            axis.set_ticks(places[-1], key.values)
    ramp = colormaps["viridis"].with_extremes(bad=GREY)
    mesh = axes.pcolormesh(*places, values.values.T, cmap=ramp, vmin=0, shading="nearest")
    axes.figure.colorbar(mesh, ax=axes, label=_title(values))
    if capsized.any():
        across, up = np.nonzero(capsized.values)
        axes.plot(places[0][across], places[1][up], "X", color=RED, label="capsize")
        axes.legend(fontsize=8)
    axes.set(xlabel=_title(keys[0]), ylabel=_title(keys[1]))

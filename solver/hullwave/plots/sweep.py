"""A sweep: response curves for one key, and a stability chart beside them for two."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hullwave.constants import MOTIONS
from hullwave.plots.figures import BLUE, GREY, RED, key_label, label, new_figure, study_notes
from hullwave.plots.marks import broken, jumps, legend, power_of_ten, with_units

if TYPE_CHECKING:
    import xarray as xr

_MOST_CURVES = 8


def draw(dataset: "xr.Dataset") -> Figure:
    """Final amplitudes in a regular sea, and standard deviations in an irregular one, as means over the records."""
    keys = [str(name) for name in dataset["max_roll"].dims[:-1]]
    dataset = dataset.sortby([key for key in keys if dataset[key].dtype.kind == "f"])
    dataset = dataset.assign_coords({key: _in_small_numbers(dataset[key]) for key in keys})
    capsized = dataset["capsized"].any("realisation")
    figure = new_figure(str(dataset.attrs["hull_name"]), 11, 6 if len(keys) == 1 else 4.8)

    def response(motion: str) -> "xr.DataArray":
        return dataset[f"{motion}_{dataset.attrs['response']}"].mean("realisation", keep_attrs=True)

    if len(keys) == 1:
        for axes, motion in zip(figure.subplots(2, 3, sharex=True).flat, MOTIONS, strict=True):
            _curve(axes, response(motion), response("roll"), capsized, BLUE)
            axes.set_xlabel(axes.get_xlabel() * (motion in MOTIONS[3:]))
            axes.axhline(0, color=GREY, linewidth=0.5)
        legend(figure.axes[0])
    else:
        chart, curves = figure.subplots(1, 2)
        _chart(chart, response("roll"), capsized)
        shown = np.unique(np.linspace(0, dataset.sizes[keys[1]] - 1, _MOST_CURVES).round().astype(int))
        for index, colour in zip(shown, colormaps["viridis"](np.linspace(0, 0.9, len(shown))), strict=True):
            value = dataset[keys[1]].values[index]
            name = value if isinstance(value, str) else f"{value:.4g}"
            roll = response("roll")[:, index]
            _curve(curves, roll, roll, capsized[:, index], colour, name)
        legend(curves, title=key_label(dataset[keys[1]]))
    figure.supxlabel("\n".join(study_notes(dataset)), size=8)
    return figure


def _in_small_numbers(key: "xr.DataArray") -> "xr.DataArray":
    """With a power of ten in its units, where its ticks would need one."""
    if key.dtype.kind != "f" or abs(key).max() < 1e5:
        return key
    power = 3 * int(np.log10(float(abs(key).max())) // 3)
    units = f"{power_of_ten(power)} {key.units}".removesuffix(" 1")
    return key.copy(data=key.values / 10.0**power).assign_attrs(units=units)


def _title(variable: "xr.DataArray") -> str:
    return with_units(variable.long_name, variable.units)


def _curve(
    axes: Any,
    values: "xr.DataArray",
    roll: "xr.DataArray",
    capsized: "xr.DataArray",
    colour: Any,
    name: str = "",
) -> None:
    """No line joins choices, nor crosses a jump. Where roll jumps, every motion is on another branch."""
    key, style = values[values.dims[0]], {"color": colour, "markersize": 3, "label": name}
    if key.dtype.kind == "f":
        gaps = jumps(key.values, values.values) | jumps(key.values, roll.values)
        axes.plot(*broken(key.values, values.values, gaps), "o-", **style)
    else:
        axes.plot(key.values, values.values, "o", **style | {"markersize": 6})
        axes.margins(x=0.2)
        if sum(map(len, key.values)) > 24:
            axes.tick_params("x", labelrotation=30)
    if capsized.any():
        axes.set_ymargin(0.1)
        at, style = key.values[capsized.values], {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(
            at,
            np.full(len(at), 0.97),
            "X",
            color=colour if name else RED,
            label="" if name else "capsize",
            **style,
        )
    label(axes, key_label(key), _title(values))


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
        legend(axes)
    label(axes, *map(key_label, keys))
    axes.grid(False)

"""Transfer functions."""

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hullwave.constants import KNOT, MOTIONS
from hullwave.plots.figures import BLUE, GREY, label, new_figure

if TYPE_CHECKING:
    import xarray as xr

ALONG = {"length_ratio": "λ / Lpp", "period": "wave period (s)", "frequency": "wave frequency (rad/s)"}
_AT_POINTS = {
    "immersion": "relative motion / ζ",
    "acceleration_z": "vertical acceleration / ζ (1/s²)",
    "apparent_y": "lateral acceleration / ζ (1/s²)",
}
_DASHES = "-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 4))


def draw(rao: "xr.Dataset") -> Figure:
    """Amplitude above phase, for each of the six motions; then each point's relative motion and accelerations."""
    along = str(rao["frequency"].dims[0])
    rao, points = rao.sortby(along), rao["point"].values.tolist() if "point" in rao.dims else []
    figure = new_figure(title_of(rao), 11, 7.5 + 2.6 * len(points))
    panels = figure.subplots(
        4 + len(points), 3, sharex=True, height_ratios=(2, 1, 2, 1, *[2.3] * len(points))
    )
    at, curves = rao[along].values, conditions_of(rao)
    for one, style in curves:
        style |= {"marker": "o" if len(at) < 30 else "", "markersize": 3}
        for index, motion in enumerate(MOTIONS):
            above, below = panels[2 * (index // 3) :, index % 3][:2]
            amplitude, phase = (one[part].sel(motion=motion).values for part in ("amplitude", "phase"))
            above.plot(at, amplitude, **style)
            above.set_ylim(0, max(1.1 * float(rao["amplitude"].sel(motion=motion).max()), 0.1))
            label(above, y=f"{motion} / {'ζ' if index < 3 else 'kζ'}")
            colour = style["color"] if len(curves) > 1 else GREY
            below.plot(at, np.where(amplitude > 1e-6, phase, np.nan), ".", color=colour, markersize=3)
            below.set(ylim=(-190, 190), yticks=(-180, 0, 180))
            label(below, y="phase (°)")
        for row, name in zip(panels[4:], points, strict=True):
            for axes, (quantity, words) in zip(row, _AT_POINTS.items(), strict=True):
                axes.plot(at, one["point_amplitude"].sel(point=name, quantity=quantity).values, **style)
                label(axes, y=words, title=name)
    for axes in panels[-1]:
        axes.set_xlabel(ALONG[along])
    if len(curves) > 1:
        add_legend(figure, panels[0, 0])
    return figure


def title_of(found: "xr.Dataset") -> str:
    """The ship, with its speed and heading where it has only one."""
    known: dict[Any, Any] = found.attrs | {
        name: float(found[name]) for name in ("speed", "heading") if name in found and not found[name].ndim
    }
    title = known["hull_name"] + (f" at {known['speed'] / KNOT:.3g} kn" if "speed" in known else "")
    return title + (f", heading {known['heading']:.4g}°" if "heading" in known else "")


def conditions_of(found: "xr.Dataset") -> list[tuple["xr.Dataset", dict[str, Any]]]:
    """The dataset at each speed and heading, with a line's style. Headings have colours, and speeds then dashes."""
    varied = [name for name in ("heading", "speed") if name in found.dims]
    curves = []
    for place in product(*(range(found.sizes[name]) for name in varied)):
        one, style = found.isel(dict(zip(varied, place, strict=True))), {"color": BLUE}
        if varied:
            words = [
                f"{float(one[n]):.4g}°" if n == "heading" else f"{float(one[n]) / KNOT:.3g} kn"
                for n in varied
            ]
            colour = colormaps["viridis"](0.9 * place[0] / max(found.sizes[varied[0]] - 1, 1))
            # The legend names each colour once, and each dash once.
            named = "" if all(place) and len(place) > 1 else ", ".join(words)
            style = {"color": colour, "linestyle": _DASHES[sum(place[1:]) % len(_DASHES)], "label": named}  # type: ignore[dict-item]
        curves.append((one, style))
    return curves


def add_legend(figure: Figure, axes: Any) -> None:
    """Below the panels, for the lines of one of them."""
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=7, fontsize=8, frameon=False
    )

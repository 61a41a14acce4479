"""The probability of a large response."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.constants import KNOT
from hullwave.plots.figures import BLUE, GREEN, GREY, RED, label, new_figure
from hullwave.plots.marks import in_multiples, legend, printed, with_units
from hullwave.plots.risk_diagnostics import draw_diagnostics
from hullwave.plots.risk_events import draw_events, draw_populations

if TYPE_CHECKING:
    import xarray as xr

_METHODS = {
    "groups": "wave groups",
    "direct": "direct simulation",
    "subset": "subset simulation",
    "paper": "independent groups",
    "extrapolated": "extrapolation",
}


def draw(risk: "xr.Dataset", diagnostics: bool = False) -> Figure:
    """The probability against the limit, with its interval; or with `diagnostics`, how it was reached."""
    attributes = risk.attrs
    title = (
        f"{attributes['hull_name']} at {attributes['speed'] / KNOT:.3g} kn, heading {attributes['heading']:g}°, "
        f"Hs {attributes['hs']:.3g} m, Tz {attributes['tz']:.3g} s"
    )
    if diagnostics and "population" not in risk.dims:
        return draw_diagnostics(risk, title)
    units = risk["level"].attrs["units"]
    divisor, units = (
        in_multiples(attributes["limit"], units) if units.startswith(("N", "Pa")) else (1.0, units)
    )
    name = attributes.get("channel", "roll").replace("_", " ")
    if diagnostics or "event" not in risk.dims:
        figure = new_figure(title, 7.5, 5.2)
        axes = figure.subplots()
    else:
        figure = new_figure(title, 13, 5.2)
        panels = figure.subplot_mosaic("PR;PW", width_ratios=(1, 1.15))
        axes = panels["P"]
        draw_events(panels["R"], panels["W"], risk, divisor, with_units(name, units))
    (draw_populations if diagnostics else _curves)(axes, risk, divisor)
    shown = f"{attributes['limit'] / divisor:g} {printed(units)}".replace(" °", "°").strip()
    label(
        axes,
        with_units(f"{name} limit", units),
        "clusters an hour" if diagnostics else f"probability of exceedance within {attributes['hours']:g} h",
        "The independent estimates" if diagnostics else f"With 95 % intervals. The figures are for {shown}",
    )
    legend(axes)
    return figure


def _curves(axes: Any, risk: "xr.Dataset", divisor: float) -> None:
    level, limit, least = risk["level"].values / divisor, risk.attrs["limit"] / divisor, 1e-2
    shown = level == limit
    for prefix, method in (
        ("", risk.attrs["method"]),
        ("direct_", "direct"),
        ("extrapolated_", "extrapolated"),
    ):
        if f"{prefix}probability" in risk:
            curve, colour = (
                risk[f"{prefix}curve_probability"].values,
                {"direct": RED, "extrapolated": GREEN}.get(method, BLUE),
            )
            low, high = risk[f"{prefix}interval"].values
            name = f"{_METHODS[method]}: {float(risk[prefix + 'probability']):.2g} ({low:.2g} to {high:.2g})"
            name = name if np.isfinite(low) else f"{_METHODS[method]}: none at the limit"
            axes.fill_between(
                level, *risk[f"{prefix}curve_interval"].values.T, color=colour, alpha=0.2, linewidth=0
            )
            axes.plot(level, np.where(curve > 0, curve, np.nan), color=colour, label=name)
            least, shown = curve[curve > 0].min(initial=least), shown | (curve > 0)
    axes.axvline(limit, color=GREY, linestyle="--")
    step = level[1] - level[0] if len(level) > 1 else level[0]
    ends = level[0] - step, level[shown][-1] + 3 * step
    axes.set(yscale="log", ylim=(least / 3, 1.3), xlim=sorted(ends))

"""The probability of large roll."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.constants import KNOT
from hullwave.plots.figures import BLUE, GREEN, GREY, RED, label, new_figure
from hullwave.plots.marks import legend
from hullwave.plots.risk_diagnostics import draw_diagnostics

if TYPE_CHECKING:
    import xarray as xr

_METHODS = {
    "groups": "wave groups",
    "direct": "direct simulation",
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
    if diagnostics:
        return draw_diagnostics(risk, title)
    figure = new_figure(title, 7.5, 5.2)
    _curves(figure.subplots(), risk)
    return figure


def _curves(axes: Any, risk: "xr.Dataset") -> None:
    level, least, widest = risk["level"].values, 1e-2, risk.attrs["limit"]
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
            least, widest = curve[curve > 0].min(initial=least), level[curve > 0].max(initial=widest)
    axes.axvline(risk.attrs["limit"], color=GREY, linestyle="--")
    axes.set(yscale="log", ylim=(least / 3, 1.3), xlim=(0, widest + 3))
    label(
        axes,
        "roll limit (°)",
        f"probability of exceedance within {risk.attrs['hours']:g} h",
        f"With 95 % intervals. The figures are for {risk.attrs['limit']:g}°",
    )
    legend(axes)

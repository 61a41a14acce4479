"""How a risk was reached: the iteration, the extrapolation, and the envelope and groups of the waves."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.errors import InputError
from hullwave.plots.figures import BLUE, GREEN, GREY, RED, label, new_figure
from hullwave.plots.marks import legend

if TYPE_CHECKING:
    import xarray as xr

_SOURCES = {
    "theory": ("theory", "black", "-"),
    "record": ("the record", GREY, ":"),
    "crests": ("crests and crossings", RED, "--"),
    "hilbert": ("Hilbert transform", BLUE, "-."),
}


def draw_diagnostics(risk: "xr.Dataset", title: str) -> Figure:
    """Each panel that the dataset has the variables for."""
    own = "I" * ("iteration_gap" in risk) + "E" * ("ladder_hs" in risk)
    rows = ["".join(key * (4 // len(own)) for key in own)] if own else []
    rows += ["esra", "pjgc"] * ("lag" in risk.dims)
    if not rows:
        raise InputError(
            "This risk has no diagnostics: they come from wave groups, or from an extrapolation."
        )
    figure = new_figure(title, 14, 3.4 * len(rows) + 0.4)
    panels = figure.subplot_mosaic(";".join(rows))
    if "I" in panels:
        _iteration(panels["I"], risk["iteration_gap"].values)
    if "E" in panels:
        _ladder(panels["E"], risk.sel(level=risk.attrs["limit"]))
    if "e" in panels:
        _envelope(panels, risk)
        _groups(panels, risk)
    return figure


def _iteration(axes: Any, gaps: np.ndarray) -> None:
    axes.plot(np.arange(len(gaps)) + 1, gaps, "o-", label=["entries and exits", "two starts"])
    axes.set_ylim(0)
    axes.locator_params(axis="x", integer=True)
    label(axes, "round", "distance between distributions", "The iteration")
    legend(axes)


def _ladder(axes: Any, risk: "xr.Dataset") -> None:
    """The rate at the limit against 1/Hs², on which the law is a straight line."""
    counts, hours, used = (risk[f"ladder_{name}"].values for name in ("exceedances", "exposure", "used"))
    heights, own = risk["ladder_hs"].values, risk.attrs["hs"]
    for chosen, face, name in (used & (counts > 0), GREEN, "fitted to"), (~used, "white", "too frequent"):
        if chosen.any():
            rate, error = (each[chosen] / hours[chosen] for each in (counts, np.sqrt(counts)))
            axes.errorbar(heights[chosen] ** -2.0, rate, error, fmt="o", color=GREEN, mfc=face, label=name)
    for prefix, colour, shift in ("extrapolated_", GREEN, 1), ("", BLUE, 1.02):
        axes.vlines(shift / own**2, *risk[f"{prefix}rate_interval"].values, color=colour)
        axes.plot(shift / own**2, risk[f"{prefix}rate"], "s", color=colour)
    ticks = np.unique(np.r_[own, heights[:1], heights[-1:]])
    axes.set_xticks(ticks**-2.0, [f"{tick:.2g}" for tick in ticks])
    axes.set_yscale("log")
    label(axes, "Hs (m), on a scale of 1/Hs²", "clusters an hour", "The extrapolation")
    legend(axes)


def _envelope(panels: Any, risk: "xr.Dataset") -> None:
    for key, name, x, y, title in (
        (
            "e",
            "elevation_autocorrelation",
            "lag (s)",
            "autocorrelation",
            "Elevation, and rebuilt from its envelope",
        ),
        ("s", "spectrum", "encounter frequency (rad/s)", "density (m² s/rad)", "Spectrum, and rebuilt"),
        (
            "r",
            "amplitude_exceedance",
            "amplitude (m)",
            "share of the time above",
            "Amplitude, beside Rayleigh's law",
        ),
        ("a", "amplitude_autocorrelation", "lag (s)", "autocorrelation", "Amplitude"),
    ):
        for source, (words, colour, style) in _SOURCES.items():
            values = risk[name].sel(source=source)
            panels[key].plot(values[values.dims[0]], values, style, color=colour, label=words, linewidth=1.2)
        label(panels[key], x, y, title)
    panels["r"].set(yscale="log", ylim=(1e-3, 1.3))
    legend(panels["e"])
    for name, words, colour in ("phase", "cos Φ", RED), ("phase_shift", "cos(Φ − ωt)", GREEN):
        panels["p"].plot(
            risk["lag"], risk[f"{name}_autocorrelation"].sel(source="crests"), color=colour, label=words
        )
    label(panels["p"], "lag (s)", "autocorrelation", "Phase")
    legend(panels["p"])


def _groups(panels: Any, risk: "xr.Dataset") -> None:
    dots = panels["j"].scatter(
        risk["group_length"], risk["group_height"], 8, risk["group_period"], cmap="cividis"
    )
    panels["j"].figure.colorbar(dots, ax=panels["j"], label="period (s)")
    label(panels["j"], "length (s)", "height (m)", "Merged groups")
    for key, name in ("g", "height"), ("c", "length"):
        values = risk[f"group_{name}_autocorrelation"].values.T
        panels[key].plot(risk["group_lag"], values, "o-", markersize=3, label=list(risk["rule"].values))
        label(panels[key], "groups apart", "autocorrelation", f"Group {name}")
    legend(panels["g"])

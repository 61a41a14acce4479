"""A roll decay, with its peaks and its decrement line."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREY, RED, label, new_figure, thinned
from hullwave.plots.marks import legend

if TYPE_CHECKING:
    import xarray as xr


def draw(decay: "xr.Dataset") -> Figure:
    """The record and the numerical test beside their decrements."""
    measured, simulated = "roll" in decay, "simulated_roll" in decay
    figure = new_figure(
        f"Roll decay: {Path(decay.attrs['record']).name}" if measured else "Roll decay", 12, 4.8
    )
    history, chart = figure.subplots(1, 2, width_ratios=(3, 2))
    largest = 1.1 * max(
        float(decay[name].max()) for name in ("amplitude", "simulated_amplitude") if name in decay
    )
    if measured:
        history.plot(*thinned(decay["time"].values, decay["roll"].values), color=BLUE, lw=0.9, label="record")
        history.plot(decay["peak_time"], decay["peak_roll"], "o", color=BLUE, ms=3.5, label="peaks used")
        history.axhline(float(decay["offset"]), color=GREY, lw=0.6)
        chart.plot(decay["amplitude"], decay["decrement"], "o", color=BLUE, ms=3.5)
    _line(chart, decay, "", largest, "record" if measured else "given", color=BLUE)
    if simulated:
        time, roll, name = decay["simulated_time"].values, decay["simulated_roll"].values, "simulated"
        if measured:
            time, roll = _laid_over(decay)
            name += ", at the record's period"
        history.plot(time, roll, color=RED, lw=0.9, ls="--" if measured else "-", label=name)
        chart.plot(decay["simulated_amplitude"], decay["simulated_decrement"], "x", color=RED, ms=4)
        _line(chart, decay, "simulated_", largest, "simulated", color=RED, ls="--")
    periods = [
        f"{name} {float(decay[key]):.4g} s"
        for key, name in (("period", "Period"), ("simulated_period", "Simulated period"))
        if key in decay
    ]
    label(history, "time (s)", "roll (°)", ".  ".join(periods))
    label(
        chart,
        "mean amplitude A (°)",
        "decrement per half cycle D",
        f"Damping ratio at 5°: {float(decay['damping_ratio']):.3g}",
    )
    chart.set(xlim=(0, largest), ylim=(min(0, chart.get_ylim()[0]), 1.15 * chart.get_ylim()[1]))
    legend(history)
    legend(chart)
    return figure


def _line(axes: Any, decay: "xr.Dataset", prefix: str, largest: float, name: str, **style: Any) -> None:
    slope, intercept = float(decay[f"{prefix}slope"]), float(decay[f"{prefix}intercept"])
    text = f"{name}: D = {slope:.3g} A {'+' if intercept >= 0 else '−'} {abs(intercept):.3g}"
    axes.plot([0, largest], [intercept, intercept + slope * largest], label=text, **style)


def _laid_over(decay: "xr.Dataset") -> tuple[np.ndarray, np.ndarray]:
    """The numerical test with the record's first peak, side, offset and period, so that amplitudes compare."""
    time = decay["simulated_time"].values - decay["simulated_peak_time"].values[0]
    time = decay["peak_time"].values[0] + time * float(decay["period"] / decay["simulated_period"])
    side = np.sign(np.diff(decay["peak_roll"][:2]) * np.diff(decay["simulated_peak_roll"][:2]))
    shown = time <= decay["peak_time"].values[-1] + float(decay["period"]) / 4
    return time[shown], (float(decay["offset"]) + side * decay["simulated_roll"].values)[shown]

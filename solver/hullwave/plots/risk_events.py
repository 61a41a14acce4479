"""What a subset simulation adds to the figures of a risk: its events, and its populations."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.plots.figures import BLUE, GREY, RED, label
from hullwave.plots.marks import legend

if TYPE_CHECKING:
    import xarray as xr


def draw_events(response: Any, waves: Any, risk: "xr.Dataset", divisor: float, quantity: str) -> None:
    """The response and the waves of each event, about its peak."""
    lag, limit = (risk["event_clock"] - risk["event_time"]).values, risk.attrs["limit"] / divisor
    pairs = (response, risk["event_response"].values / divisor), (waves, risk["event_elevation"].values)
    for axes, values in pairs:
        for number in reversed(range(len(lag))):
            style = {"color": GREY, "linewidth": 0.5, "alpha": 0.45} if number else {"color": BLUE}
            name = {0: "event 1", 1: "the other events"}.get(number)
            axes.plot(lag[number], values[number], **style, label=name)
        axes.set_xlim(lag.min(), lag.max())
    for side in (1, -1) if risk.attrs["side"] == "both" else (1,):
        response.axhline(side * limit, color=RED, linestyle="--", linewidth=1, label="limit" * (side > 0))
    response.tick_params(labelbottom=False)
    label(response, "", quantity, "Events, run again from rest")
    label(waves, "time from the peak (s)", "wave elevation at G (m)")
    legend(response)


def draw_populations(axes: Any, risk: "xr.Dataset", divisor: float) -> None:
    """Each population's rate, beside their mean and its interval."""
    level, mean = risk["level"].values / divisor, risk["curve_rate"].values
    for number, rate in enumerate(risk["population_rate"].values):
        name = None if number else "each population"
        axes.plot(level, np.where(rate > 0, rate, np.nan), color=GREY, linewidth=0.7, label=name)
    lower, upper = np.where(mean > 0, risk["curve_rate_interval"].values.T, np.nan)
    axes.fill_between(level, lower, upper, color=BLUE, alpha=0.2, linewidth=0)
    axes.plot(level, np.where(mean > 0, mean, np.nan), color=BLUE, label="their mean, with its 95 % interval")
    axes.axvline(risk.attrs["limit"] / divisor, color=GREY, linestyle="--")
    axes.set_yscale("log")

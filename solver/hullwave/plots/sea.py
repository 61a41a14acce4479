"""A sea's spectra, directions and autocorrelation."""

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from hullwave.constants import KNOT
from hullwave.plots.figures import BLUE, GREEN, RED, label, new_figure, thinned
from hullwave.plots.marks import legend

if TYPE_CHECKING:
    import xarray as xr


def draw(sea: "xr.Dataset") -> Figure:
    """The spectrum at rest and on board, with the roll resonances; then the record and its autocorrelation."""
    attributes, time = sea.attrs, sea["time"].values
    title = (
        f"Hs {float(sea['hs']):.3g} m, Tz {float(sea['tz']):.3g} s, heading {attributes['heading']:.4g}°, "
        f"met at {attributes['speed'] / KNOT:.3g} kn"
    )
    figure = new_figure(title, 11, 8)
    panels = figure.subplot_mosaic("sed;rrr;nff", per_subplot_kw={"d": {"projection": "polar"}})
    panels["s"].plot(sea["frequency"], sea["spectrum"], color=BLUE)
    label(panels["s"], "wave frequency (rad/s)", "density (m² s/rad)", "Spectrum")
    panels["e"].plot(sea["encounter_frequency"], sea["encounter_spectrum"], color=BLUE)
    label(panels["e"], "encounter frequency (rad/s)", "density (m² s/rad)", "Encounter spectrum")
    if period := attributes["natural_roll_period"]:
        for multiple, colour, name in (1, GREEN, "synchronous roll"), (2, RED, "parametric roll"):
            panels["e"].axvline(multiple * 2 * math.pi / period, color=colour, linestyle="--", label=name)
        legend(panels["e"])

    rose = panels["d"]
    rose.bar(np.radians(sea["direction"].values), sea["energy_share"].values, width=0.12, color=BLUE)
    rose.set_theta_zero_location("S")  # type: ignore[attr-defined]
    rose.set_yticklabels([])
    label(rose, title="Where the energy comes from, bow up")

    panels["r"].plot(*thinned(time, sea["wave_elevation"].values), color=BLUE, linewidth=0.5)
    label(
        panels["r"], "time (s)", "elevation (m)", f"The record on board: Hs {float(sea['realised_hs']):.3g} m"
    )
    correlation, near = sea["autocorrelation"].values, time <= 8 * float(sea["tz"])
    panels["n"].plot(time[near], correlation[near], color=BLUE)
    label(panels["n"], "lag (s)", "autocorrelation", "Over a few waves")
    repeat = float(sea["repeat_time"])
    verdict = "no repeat" if math.isnan(repeat) else f"it repeats after {repeat:.0f} s"
    panels["f"].plot(*thinned(time, correlation), color=BLUE if math.isnan(repeat) else RED, linewidth=0.6)
    label(
        panels["f"],
        "lag (s)",
        "autocorrelation",
        "Over the run" + (f": {verdict}" if attributes["components"] > 1 else ""),
    )
    return figure

"""GM and GZ as a run met them."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREY, PURPLE, RED, label, new_figure, thinned
from hullwave.plots.marks import legend
from hullwave.results.cycles import imposed_at
from hullwave.statics.stability import righting_levers
from hullwave_hulls.geometry.mesh import Mesh

if TYPE_CHECKING:
    import xarray as xr

_PERIODS = 3  # of roll, to each side of the largest


def stability_figure(result: "xr.Dataset", table: str) -> Figure:
    """Round the largest roll: the roll above GM, and the lever against the roll beside the still-water curve."""
    time, roll, attributes = result["time"].values, result["roll"].values, result.attrs
    setup, jump = result.encoding.get("setup"), imposed_at(attributes["case"])
    reach = _PERIODS * max(attributes["natural_roll_period"], attributes["encounter_period"]) or time[-1]
    peak = time[np.abs(roll).argmax()] if np.ptp(roll) else time[-1]
    first = max(
        min(peak - reach, time[-1] - 2 * reach), jump * (1 - 1e-9) if jump and jump < peak + 1e-6 else 0
    )
    shown = (time >= first) & (time <= first + 2 * reach)
    time, roll, gm, gz = (
        result[name].values[shown] for name in ("time", "roll", f"{table}_gm", f"{table}_gz")
    )

    figure = new_figure(f"{attributes['hull_name']}: stability round the largest roll", 11, 4.8)
    grid: Any = figure.add_gridspec(1, 2, width_ratios=(3, 2))
    (above, below), levers = grid[0].subgridspec(2, 1).subplots(sharex=True), figure.add_subplot(grid[1])
    above.plot(*thinned(time, roll, jump), color=RED, lw=1)
    below.plot(*thinned(time, gm, jump), color=PURPLE, lw=1, label="upright, at each instant")
    below.margins(x=0)
    gap = np.searchsorted(time, [jump * (1 - 1e-9)] if jump else [])
    levers.plot(
        np.insert(roll, gap, np.nan), np.insert(gz, gap, np.nan), color=BLUE, lw=0.8, label="in the run"
    )
    if setup is not None:
        below.axhline(float(setup["gm"].values), color=GREY, linestyle="--", lw=1, label="still water")
        levers.plot(*_still_water(setup, roll), "k--", lw=1, label="still water")
    label(above, y="roll (°)")
    label(below, "time (s)", "GM (m)")
    label(levers, "roll (°)", "GZ (m)")
    for axes in below, levers:
        legend(axes)
    return figure


def _still_water(setup: "xr.Dataset", roll: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    mesh = Mesh(setup["vertices"].values, setup["faces"].values).with_mirror_image()
    level, volume, tcg = (float(setup[name].values) for name in ("water_level", "volume", "tcg"))
    heels = np.linspace(0, min(max(1.1 * np.abs(roll).max(), 2), 90), 13)
    levers = righting_levers(mesh, level, volume, np.radians(heels))
    heels, levers = np.r_[-heels[:0:-1], heels], np.r_[-levers[:0:-1], levers]
    return heels, levers + tcg * np.cos(np.radians(heels))

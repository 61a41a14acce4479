"""The variants of a comparison, overlaid."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, new_figure, thinned
from hullwave.plots.marks import in_multiples, short, with_units
from hullwave.results.cycles import imposed_at
from hullwave.studies.compare.measured import channel_of

if TYPE_CHECKING:
    import xarray as xr

_COLOURS, _DASHES = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY), ("-", "--", ":", "-.")
_ROWS = {"roll": "roll (°)", "heave": "heave (m)", "pitch": "pitch (°)", "yaw": "yaw (°)"}


def draw(comparison: "xr.Dataset") -> Figure:
    """The motions against time, or the channels that were measured, beside the largest roll and each force's power."""
    attributes, time = comparison.attrs, comparison["time"].values
    title = attributes["hull_name"] + ("" if attributes["same_waves"] else ", in different waves")
    rows, heights = _ROWS, [2, 1, 1, 1]
    if is_measured := "measured" in comparison:
        named = zip(comparison["channel"].values.tolist(), comparison["channel_units"].values, strict=True)
        rows = {name: with_units(re.sub("[._]", " ", name), units) for name, units in named}
        heights = [1] * len(rows)
    figure = new_figure(title, 13, max(2 * len(rows), 6))
    grid: Any = figure.add_gridspec(1, 2, width_ratios=(3, 1))
    panels = (
        grid[0].subgridspec(len(rows), 1, height_ratios=heights).subplots(sharex=True, squeeze=False)[:, 0]
    )
    largest, power = grid[1].subgridspec(2, 1, height_ratios=(2, 3)).subplots()
    count, models = comparison.sizes["variant"], comparison["model"].values
    divisor, watts = in_multiples(comparison["mean_power"].values, "W")
    for number in range(count):
        variant = comparison.isel(variant=number)
        colour, dash = _COLOURS[number % len(_COLOURS)], _DASHES[number // len(_COLOURS) % len(_DASHES)]
        status = variant["status"].item()
        name = variant["variant"].item() + ("" if status == "completed" else f" ({status})")
        jump = imposed_at(variant["case"].item())
        for axes, channel in zip(panels, rows, strict=True):
            axes.plot(
                *thinned(time, channel_of(variant, channel).values, jump),
                dash,
                color=colour,
                lw=0.8,
                alpha=0.85,
                label=name,
            )
        largest.bar_label(
            largest.bar(number, variant["max_roll"].item(), color=colour), fmt="%.3g", fontsize=8
        )
        places = np.arange(len(models)) + 0.8 * ((number + 0.5) / count - 0.5)
        power.barh(places, variant["mean_power"].values / divisor, 0.8 / count, color=colour)
    for axes, (channel, units) in zip(panels, rows.items(), strict=True):
        errors = ""
        if is_measured:
            one = comparison.sel(channel=channel)
            axes.plot(
                *thinned(one["measured_time"].values, one["measured"].values), "k.", ms=2, label="measured"
            )
            errors = "RMS error over the measured deviation: " + ", ".join(
                f"{e:.1%}" for e in one["relative_error"].values
            )
        label(axes, y=units, title=errors)
        axes.margins(x=0)
    panels[-1].set_xlabel("time (s)")
    label(largest, y="largest roll (°)")
    largest.set_xticks([])
    largest.margins(y=0.1)
    label(power, f"mean power ({watts})")
    power.locator_params("x", nbins=4)
    power.set_yticks(range(len(models)), [short(name, 24) for name in models], parse_math=False)
    power.invert_yaxis()
    lines = panels[0].get_lines()
    columns = int(np.clip(140 // (max(len(line.get_label()) for line in lines) + 8), 1, len(lines)))
    legend = figure.legend(lines, [""] * len(lines), loc="outside lower center", ncols=columns, frameon=False)
    # Names that users chose may begin with an underscore, or hold a dollar sign.
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set(text=line.get_label(), parse_math=False)
    return figure

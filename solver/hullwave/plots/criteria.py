"""The stability criteria: a row of charts for each part that the result has."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hullwave.analyses.criteria import constants as rule
from hullwave.constants import KNOT
from hullwave.plots.figures import BLUE, GREEN, GREY, ORANGE, RED, SKY, label, new_figure
from hullwave.plots.marks import broken, jumps, legend

if TYPE_CHECKING:
    import xarray as xr

_SPEED = "speed (kn)\n← following seas, head seas →"


def draw(criteria: "xr.Dataset", part: str | None = None) -> Figure:
    """All of it, or one `part`: "roll", "loss", "simulated", "limits" or "direct"."""
    rows: dict[str, tuple[str, Callable[[Any, Any], None]]] = {
        "roll": ("c2", _roll),
        "loss": ("cr1", _loss),
        "simulated": ("simulated_c2", _simulated),
        "limits": ("limit_gm", _limits),
        "direct": ("direct_rate", _direct),
    }
    chosen = [row for name, (needs, row) in rows.items() if needs in criteria and part in (None, name)]
    title = (
        f"{criteria.attrs['hull_name']}: draught {float(criteria['draught']):.3g} m, GM {float(criteria['gm']):.3g} m. "
        "After MSC.1/Circ.1627, from second-hand formulas: not for approval"
    )
    figure = new_figure(title, 13, 4 * len(chosen) + 0.3)
    grid = figure.add_gridspec(len(chosen), 1)
    for number, row in enumerate(chosen):
        row(figure.add_subfigure(grid[number]), criteria)
    return figure


def _signed_knots(criteria: "xr.Dataset") -> np.ndarray:
    knots = criteria["course_speed"].values / KNOT
    # The two courses at rest lie side by side.
    return np.where(criteria["course_heading"] == 180, 1, -1) * np.maximum(knots, 0.03 * knots.max() or 1)


def _roll(figure: Any, criteria: "xr.Dataset") -> None:
    waves, roll, shares = figure.subplots(1, 3)
    length, counts = criteria["wave_length"].values, criteria["wave_counts"].values
    ratio = (criteria["wave_gm_change"] / criteria["wave_mean_gm"].where(criteria["wave_mean_gm"] > 0)).values
    waves.plot(length, ratio, color=GREY, linewidth=1)
    for chosen, colour, name in (counts, RED, "counts"), (~counts, BLUE, "does not count"):
        sizes = 8 + 600 * criteria["wave_weight"].values[chosen]
        waves.scatter(length[chosen], ratio[chosen], sizes, colour, label=name, zorder=3)
    waves.axhline(float(criteria["roll_standard"]), color="black", linestyle="--", label="standard")
    legend(waves)
    label(
        waves,
        "wave length (m); area shows weight",
        "δGM/GM",
        f"Parametric roll: C1 = {float(criteria['c1']):.3g}",
    )
    _roll_map(roll, criteria, "course_roll", "The single equation")
    shares.plot(_signed_knots(criteria), criteria["course_c2"], ".-", color=BLUE)
    shares.axhline(rule.C2_STANDARD, color="black", linestyle="--", label="standard for the mean")
    legend(shares)
    label(
        shares,
        _SPEED,
        f"share of seas with roll above {rule.C2_ROLL:g}°",
        f"C2 = {float(criteria['c2']):.3g}",
    )


def _roll_map(axes: Any, criteria: "xr.Dataset", name: str, title: str) -> None:
    roll = criteria[name].dropna("steepness", how="all")
    grid = _signed_knots(criteria), roll["steepness"].values, roll.values.T
    cells = axes.pcolormesh(*grid, cmap="cividis", vmin=0, vmax=2 * rule.C2_ROLL)
    rows, columns = np.nonzero(grid[2] > rule.C2_ROLL)
    axes.plot(grid[0][columns], grid[1][rows], ".", color=RED, markersize=3)
    axes.figure.colorbar(
        cells, ax=axes, extend="max", label=f"steady roll (°), dotted above {rule.C2_ROLL:g}"
    )
    label(axes, _SPEED, "wave height over length", title)
    axes.grid(False)


def _loss(figure: Any, criteria: "xr.Dataset") -> None:
    levers, angles, seas = figure.subplots(1, 3)
    heel, steepness = criteria["heel"].values, criteria["steepness"].values
    for row, colour in (6, SKY), (3, BLUE):
        gz = criteria["gz"].values[row]
        levers.fill_between(
            heel, gz.min(axis=0), gz.max(axis=0), color=colour, alpha=0.5, label=f"H/L {steepness[row]:g}"
        )
    calm = criteria["gz"].values[0, 0]
    levers.plot(heel, calm, color="black", label="still water")
    levers.set_ylim(-0.5 * np.nanmax(calm), 1.05 * np.nanmax(criteria["gz"].values[:7]))
    legend(levers)
    label(levers, "heel (°)", "GZ (m)", "Pure loss: GZ as a wave of the ship's length passes")
    for name, limit, colour in (
        ("vanishing_angle", rule.LOSS_VANISHING_ANGLE, BLUE),
        ("static_heel", float(criteria["allowed_heel"]), RED),
    ):
        values = criteria[name].values
        angles.plot(
            *broken(steepness, values, jumps(steepness, values)),
            ".-",
            color=colour,
            label=criteria[name].long_name,
        )
        angles.axhline(limit, color=colour, linestyle="--", linewidth=1)
    legend(angles)
    title = f"CR1 = {float(criteria['cr1']):.3g}, CR2 = {float(criteria['cr2']):.3g}"
    label(
        angles,
        "wave height over length",
        "angle (°)",
        title + ("" if criteria["loss_applies"] else "; too slow to apply"),
    )
    for mode, name, colour in ("roll", "parametric roll", BLUE), ("loss", "pure loss", RED):
        heights = criteria[f"{mode}_effective_height"].values.ravel() / float(criteria["lpp"])
        order = np.argsort(-heights)
        seas.semilogy(
            heights[order], criteria["sea_weight"].values.ravel()[order].cumsum(), color=colour, label=name
        )
    seas.set_ylim(1e-4, 1.2)
    legend(seas)
    label(seas, "effective wave height over length", "share of seas above it", criteria.attrs["climate"])


def _simulated(figure: Any, criteria: "xr.Dataset") -> None:
    ruled, roll, shares = figure.subplots(1, 3)
    shown = criteria.sel(steepness=criteria["simulated_roll"].notnull().any("course"))
    _roll_map(ruled, shown, "course_roll", "The single equation, in the waves that occur")
    _roll_map(roll, shown, "simulated_roll", "The full solver")
    for prefix, name, colour in ("", "single equation", BLUE), ("simulated_", "full solver", RED):
        name += f": C2 = {float(criteria[prefix + 'c2']):.3g}"
        shares.plot(_signed_knots(criteria), criteria[f"{prefix}course_c2"], ".-", color=colour, label=name)
    legend(shares)
    label(shares, _SPEED, f"share of seas with roll above {rule.C2_ROLL:g}°", "Where they disagree")


def _limits(figure: Any, criteria: "xr.Dataset") -> None:
    names = "passes level 1", "passes level 2", "vulnerable", "no positive GM", "no answer"
    colours = GREEN, SKY, ORANGE, GREY, "white"
    edges = [_edges(criteria[name].values) for name in ("limit_draught", "limit_kg")]
    for axes, mode, title in zip(
        figure.subplots(1, 2), ("roll", "loss"), ("Parametric roll", "Pure loss"), strict=True
    ):
        first, both = (criteria[f"limit_{mode}_{key}"].values for key in ("level_1_vulnerable", "vulnerable"))
        applies = mode == "roll" or bool(criteria["loss_applies"])
        unstable = criteria["limit_gm"].values < 2e-3 * float(criteria["beam"])
        kind = np.select([first == 0, both == 0, both == 1, unstable], [0, 1 if applies else 0, 2, 3], 4)
        axes.pcolormesh(*edges, kind.T, cmap=ListedColormap(colours), vmin=-0.5, vmax=4.5)
        axes.plot(float(criteria["draught"]), float(criteria["kg"]), "k*", markersize=10)
        label(
            axes,
            "draught (m); the star is this loading",
            "KG (m)",
            title + ("" if applies else ": too slow to apply"),
        )
    handles = [Patch(color=colour, label=name) for colour, name in zip(colours[:4], names, strict=False)]
    axes.legend(handles=handles, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, frameon=False)


def _edges(centres: np.ndarray) -> np.ndarray:
    gaps = np.diff(centres) if len(centres) > 1 else np.array([0.02 * abs(centres[0]) or 0.1])
    return np.r_[centres[0] - gaps[0] / 2, (centres[1:] + centres[:-1]) / 2, centres[-1] + gaps[-1] / 2]


def _direct(figure: Any, criteria: "xr.Dataset") -> None:
    axes, (mode, heading) = (
        figure.subplots(),
        (criteria[f"direct_{key}"].values for key in ("mode", "heading")),
    )
    kinds = dict.fromkeys(zip(mode.tolist(), heading.tolist(), strict=True))
    for number, ((name, angle), colour) in enumerate(zip(kinds, (BLUE, RED, GREEN, ORANGE), strict=False)):
        own = criteria.isel(situation=(mode == name) & (heading == angle))
        tz, rate, (low, high) = (
            own["direct_tz"].values + 0.12 * (number - 1.5),
            own["direct_rate"],
            own["direct_interval"].values.T,
        )
        axes.vlines(tz, np.maximum(low, 1e-9), high, color=colour)
        axes.plot(tz, rate.where(rate > 0), "o", color=colour, label=f"{name}, heading {angle:g}°")
        axes.plot(tz[rate == 0], high[rate == 0], "v", color=colour, markerfacecolor="white")
    axes.axhline(3600 * rule.DESIGN_RATE, color="black", linestyle="--", label="standard for the upper bound")
    axes.set(yscale="log", ylim=(0.02, None))
    axes.legend(fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    title = "Direct assessment, with 95 % bounds. A triangle is the upper bound where nothing failed"
    label(axes, "Tz of the design sea (s)", "failure rate (1/h)", title)

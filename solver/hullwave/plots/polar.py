"""The polar diagram. Head seas are at the top, and waves from starboard on the right."""

import json
import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from hullwave.constants import KNOT
from hullwave.contract.dispersion import wave_number
from hullwave.plots.figures import PURPLE, SKY, new_figure, study_notes
from hullwave.studies.common.record import PARAMETRIC_BELOW

if TYPE_CHECKING:
    import xarray as xr

_DARK, _UNKNOWN = "#14141e", "#b4b4b4"
_REDDEST = 40.0  # degrees
_RARE = 0.01  # the probability below which a cell is dark
_WIDEST = 22.5  # degrees to each side that one heading may stand for
_SIDES = {180: "180° head seas", 90: "90°\nstbd", 0: "0° following seas", 270: "270°\nport"}


def draw(dataset: "xr.Dataset", colour_blind: bool | None = None) -> Figure:
    """The largest roll of all the records at each speed and heading: dark within the criteria, coloured beyond."""
    if "probability" in dataset:
        return _draw_probability(dataset, colour_blind)
    limits = json.loads(dataset.attrs["roll_limits"])
    lowest = min(limits.values())
    highest = _REDDEST if lowest < 0.9 * _REDDEST else 1.5 * lowest
    scale = Normalize(lowest, highest)
    count, seconds = dataset.sizes["realisation"], dataset.attrs["record_duration"]
    length = f"{seconds / 3600:.3g} h" if seconds >= 3600 else f"{seconds:.4g} s"
    dial = Dial(dataset, f"Largest roll in {length}" + (f", of {count} records" if count > 1 else ""))

    largest, capsized = (
        dataset["max_roll"].max("realisation").values,
        dataset["capsized"].any("realisation").values,
    )
    bar = dial.fill(
        np.where(capsized, np.fmax(largest, highest), largest), scale, colours(dataset, colour_blind)
    )
    bar.set_label("largest roll (°)")
    for name, limit in limits.items():
        if limit <= highest:
            bar.ax.axhline(limit, color="black", linewidth=1)
            bar.ax.annotate(
                f"{name} {limit:g}° ", (0, limit), ha="right", va="center", size=7, parse_math=False
            )

    worst = dataset["max_roll"].fillna(-1).argmax("realisation")
    share, beyond = dataset["linear_share"].isel(realisation=worst).values, (largest > lowest) & ~capsized
    dial.mark(beyond & (share < PARAMETRIC_BELOW), "parametric", "o", "black")
    dial.mark(beyond & (share >= PARAMETRIC_BELOW), "synchronous", "^", "white")
    dial.mark(capsized, "capsize", "X", "black", size=60)
    if "lateral_acceleration" in dataset:
        jolted = (dataset["lateral_acceleration"] > dataset["acceleration_limit"]).any(
            ["realisation", "point"]
        )
        dial.hatch(jolted.values, "lateral acceleration")
    dial.mark(dataset["failed"].any("realisation").values, "failed run", "s", _UNKNOWN)
    return dial.finished()


def _draw_probability(dataset: "xr.Dataset", colour_blind: bool | None) -> Figure:
    attributes, probability = dataset.attrs, dataset["probability"].values
    dial = Dial(
        dataset, f"Probability of roll above {attributes['limit']:g}° within {attributes['hours']:g} h"
    )
    bar = dial.fill(np.maximum(probability, _RARE / 2), LogNorm(_RARE, 1), colours(dataset, colour_blind))
    bar.set_label("probability")
    unsure = (probability < _RARE) & (dataset["interval"].values[..., 1] > _RARE)
    dial.hatch(unsure, f"may be above {_RARE:g}")
    dial.mark(dataset["capsized"].any("realisation").values, "capsize", "X", "black", size=60)
    dial.mark(np.isnan(probability), "no answer", "s", _UNKNOWN)
    return dial.finished()


def colours(dataset: "xr.Dataset", colour_blind: bool | None) -> Colormap:
    """Yellow to red, or a scale that rises in lightness alone. Below it is dark."""
    if dataset.attrs.get("colours") == "colour_blind" if colour_blind is None else colour_blind:
        ramp: Colormap = ListedColormap(colormaps["cividis"](np.linspace(0.35, 1, 256)))
    else:
        ramp = LinearSegmentedColormap.from_list("roll", ["#fff200", "#ff8c00", "#e00000"])
    return ramp.with_extremes(under=_DARK, bad=_UNKNOWN)


class Dial:
    """Cells over speed and heading, for any quantity. Values are arrays (speed, heading) in the dataset's order.

    The dataset needs `speed`, `heading`, `asymmetry`, `gm`, `wave_height`, `wave_period` and `natural_roll_period`.
    """

    def __init__(self, dataset: "xr.Dataset", quantity: str) -> None:
        self._dataset, self._knots = dataset, dataset["speed"].values / KNOT
        self._periods = dataset["natural_roll_period"].groupby("speed").mean(...).dropna("speed")
        sea = ", ".join(
            f"{dataset[name].long_name} {float(dataset[name]):.3g} {dataset[name].units}"
            for name in ("gm", "wave_height", "wave_period")
        )
        period = f", roll period {float(self._periods[0]):.3g} s" if len(self._periods) else ""
        height = 8.1 if "avoid" in dataset else 7.6  # the guidance adds notes
        self.figure = new_figure(f"{dataset.attrs['hull_name']}: {sea}{period}\n{quantity}", 8.2, height)
        self._axes: Any = self.figure.add_subplot(projection="polar")

        # Each angle on the dial, with the heading that is shown there.
        own = {round(angle % 360, 9): n for n, angle in enumerate(dataset["heading"].values.tolist())}
        mirrored = {} if dataset["asymmetry"].item() else {round(-a % 360, 9): n for a, n in own.items()}
        angles, self._columns = map(np.array, zip(*sorted((mirrored | own).items()), strict=True))
        after = np.diff(angles, append=angles[0] + 360) / 2
        before = np.roll(after, 1)
        # Beside a wide gap, a cell reaches no further than it does on its other side.
        narrow = np.minimum(np.minimum(before, after), _WIDEST)
        before, after = (np.where(half > _WIDEST, narrow, half) for half in (before, after))
        self._angles = np.radians(angles)
        arcs = np.radians(np.linspace(angles - before, angles + after, 12).T)

        speeds = np.sort(self._knots)
        gaps = np.diff(speeds) if len(speeds) > 1 else np.ones(1)
        edges = np.r_[speeds[0] - gaps[0] / 2, (speeds[1:] + speeds[:-1]) / 2, speeds[-1] + gaps[-1] / 2]
        rings = [edges[rank : rank + 2] for rank in np.searchsorted(speeds, self._knots)]
        self._cells = np.array(
            [[np.c_[np.r_[arc, arc[::-1]], np.repeat(ring, len(arc))] for arc in arcs] for ring in rings]
        )
        self._frame(speeds, edges)

    def _frame(self, speeds: np.ndarray, edges: np.ndarray) -> None:
        axes = self._axes
        axes.set_theta_zero_location("S")
        axes.set_ylim(edges[0], edges[-1])
        # Rest is a ring and not a point, since the heading matters there too.
        axes.set_rorigin(min(edges[0], 0) - 0.15 * (edges[-1] - min(edges[0], 0)))
        axes.set_thetagrids(range(0, 360, 30), [_SIDES.get(a, f"{a}°") for a in range(0, 360, 30)], size=9)
        axes.tick_params(axis="x", pad=12)
        axes.set_yticks([])
        axes.grid(False)
        box = {"facecolor": "white", "alpha": 0.85, "pad": 1, "linewidth": 0}
        for speed in speeds[:: math.ceil(len(speeds) / 8)]:
            axes.text(
                math.radians(262.5),
                speed,
                f"{speed:.3g}",
                size=7,
                ha="center",
                va="center",
                bbox=box,
                zorder=5,
            )
        axes.text(0.5, 0.5, "speed\nin kn", size=8, ha="center", va="center", transform=axes.transAxes)

    def fill(self, values: np.ndarray, scale: Normalize, ramp: Colormap) -> Any:
        """Colour the cells. Returns the colour bar."""
        faces = ramp(scale(np.ma.masked_invalid(values[:, self._columns].ravel())))
        cells = self._cells.reshape(-1, *self._cells.shape[2:])
        self._axes.add_collection(
            PolyCollection(list(cells), facecolors=faces, edgecolors="#505050", linewidths=0.3)
        )
        return self.figure.colorbar(
            ScalarMappable(scale, ramp), ax=self._axes, extend="both", shrink=0.6, pad=0.08
        )

    def mark(self, where: np.ndarray, name: str, marker: str, colour: str, size: float = 22) -> None:
        """Put a symbol into some cells."""
        rows, columns = np.nonzero(where[:, self._columns])
        if len(rows):
            edge = "white" if colour == "black" else "black"
            style = {"marker": marker, "edgecolors": edge, "linewidths": 0.5, "zorder": 4}
            self._axes.scatter(self._angles[columns], self._knots[rows], size, colour, label=name, **style)

    def hatch(self, where: np.ndarray, name: str, colour: str = SKY, pattern: str = "///") -> None:
        """Hatch some cells."""
        if len(cells := self._cells[where[:, self._columns]]):
            style: dict[str, Any] = {
                "facecolors": "none",
                "edgecolors": colour,
                "linewidths": 0,
                "hatch": pattern,
            }
            self._axes.add_collection(PolyCollection(list(cells), label=name, **style))

    def finished(self) -> Figure:
        """The figure, with its resonance lines and its legend."""
        if len(self._periods):
            speeds = np.linspace(max(self._axes.get_ylim()[0], 0), self._axes.get_ylim()[1], 2000)[1:]
            periods = np.interp(speeds * KNOT, self._periods["speed"], self._periods)
            for ratio, style in (2, "-"), (1, "--"):
                name: str | None = f"{ratio}:1 resonance"
                for sign in 1, -1:
                    met = sign * ratio * 2 * math.pi / periods
                    depth = self._dataset.attrs.get("water_depth", math.inf)
                    angles = resonant_heading(float(self._dataset["wave_period"]), met, speeds * KNOT, depth)
                    if (on := np.isfinite(angles)).any():
                        line = np.r_[angles[on][::-1], -angles[on]], np.r_[speeds[on][::-1], speeds[on]]
                        self._axes.plot(
                            np.unwrap(line[0]), line[1], style, color=SKY, linewidth=1.5, label=name
                        )
                        name = None
        notes = study_notes(self._dataset)
        if "avoid" in self._dataset:
            self.hatch(self._dataset["avoid"].values, "avoid", PURPLE, "xxx")
            notes += [
                self._dataset.attrs["guidance"],
                "After MSC.1/Circ.1627, from second-hand formulas: not for approval.",
            ]
        if self._axes.get_legend_handles_labels()[0]:
            self.figure.legend(loc="outside lower center", ncols=4, fontsize=9, frameon=False)
        self._axes.set_xlabel("\n".join(notes), size=7)
        return self.figure


def resonant_heading(
    wave_period: float, met: np.ndarray, speed: np.ndarray, depth: float = math.inf
) -> np.ndarray:
    """The heading in radians at which waves are met at this frequency, or NaN where there is none."""
    frequency = 2 * math.pi / wave_period
    cosine = (frequency - met) / (wave_number(frequency, depth) * speed)
    return np.arccos(np.where(np.abs(cosine) <= 1, cosine, np.nan))

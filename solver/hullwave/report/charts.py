"""The figures that a simulation's page has beyond those of `hullwave.plots`."""

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import mlab
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hullwave.plots import rao
from hullwave.plots.figures import BLUE, GREEN, GREY, RED, SKY, label, new_figure, thinned
from hullwave.plots.hydrostatics import draw_lines
from hullwave.plots.marks import legend, short
from hullwave.report.facts import units_of
from hullwave.results.budget import settled_from
from hullwave.results.cycles import imposed_at
from hullwave.statics.stability import FrozenWave, righting_levers
from hullwave_hulls.geometry.mesh import Mesh

if TYPE_CHECKING:
    import xarray as xr

FEWEST_FOR_SPECTRA = 32
_SPECTRA = {"wave_elevation": SKY, "roll": RED, "heave": BLUE, "pitch": GREEN}
_WIDTH, _MOST_IN_PORTRAIT = 11, 50_000


def lines_and_stability(setup: "xr.Dataset") -> Figure:
    """The working mesh's lines, and its GZ in still water and on a wave Lpp long and Lpp/50 high."""
    figure = _figure(9, hspace=0.55)
    layout = [["profile"] * 2, ["plan"] * 2, ["body", "gz"]]
    axes = figure.subplot_mosaic(layout, height_ratios=(1, 1.2, 2.3))  # type: ignore[arg-type]
    draw_lines(setup, axes["profile"], axes["plan"], axes["body"])
    axes["profile"].set_title("Profile", fontsize=10)

    mesh = Mesh(setup["vertices"].values, setup["faces"].values).with_mirror_image()
    lpp, midships, level, volume = (setup[n].item() for n in ("lpp", "midships", "water_level", "volume"))
    heels, depth = np.arange(0.0, 91.0, 5.0), setup.attrs.get("water_depth", np.inf)
    for name, colour, style, wave in (
        ("still water", BLUE, "-", None),
        ("crest amidships", RED, "--", FrozenWave(lpp / 100, lpp, midships, depth)),
        ("trough amidships", GREEN, "--", FrozenWave(lpp / 100, lpp, midships + lpp / 2, depth)),
    ):
        levers = righting_levers(mesh, level, volume, np.radians(heels), wave)
        axes["gz"].plot(heels, levers, style, color=colour, label=name)
    axes["gz"].axhline(0, color="black", lw=0.6)
    legend(axes["gz"])
    label(
        axes["gz"],
        "heel (°)",
        "GZ (m)",
        f"Righting lever; the wave is {lpp:.4g} m long, {lpp / 50:.3g} m high",
    )
    return figure


def transfer_functions(result: "xr.Dataset") -> Figure:
    """Stage 1, at the run's set speed and mean heading."""
    return rao.draw(result.encoding["setup"].assign_attrs(result.attrs))


def spectrum(result: "xr.Dataset", name: str) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies in rad/s and the variance for each rad/s, after the ramp, by Welch's method."""
    time = result["time"].values
    values, step = result[name].values[time >= settled_from(result)], time[1] - time[0]
    longest = max(result.attrs["natural_roll_period"], result.attrs["encounter_period"])
    length = min(len(values), max(int(24 * longest / step), 512))
    density, frequency = mlab.psd(
        values, length, 2 * math.pi / step, "mean", noverlap=3 * length // 4, pad_to=4 * length
    )
    return np.asarray(frequency), np.asarray(density)


def spectra(result: "xr.Dataset") -> Figure:
    """Of the wave at G and the three motions that have a restoring force."""
    figure = _figure(5.4, hspace=0.22, top=0.55)
    marks = {
        name: (2 * math.pi / result.attrs[key], style)
        for name, key, style in (
            ("natural roll", "natural_roll_period", "--"),
            ("encounter", "encounter_period", ":"),
        )
        if result.attrs[key]
    }
    panels = figure.subplots(2, 2, sharex=True).ravel()
    highest = max((frequency for frequency, _ in marks.values()), default=0.0)
    for axes, (name, colour) in zip(panels, _SPECTRA.items(), strict=True):
        frequency, density = spectrum(result, name)
        axes.fill_between(frequency, density, color=colour, alpha=0.25, lw=0)
        axes.plot(frequency, density, colour, lw=1.2)
        axes.set_ylim(0, None if density.any() else 1)
        highest = max(highest, frequency[np.argmax(np.cumsum(density) >= 0.97 * density.sum())])
        for title, (place, style) in marks.items():
            axes.axvline(place, color=GREY, ls=style, lw=1, label=title)
        units = "deg" if name in ("roll", "pitch") else "m"
        label(
            axes,
            "frequency on board (rad/s)" * (axes in panels[2:]),
            f"density ({units}² s/rad)",
            name.replace("_", " "),
        )
    panels[0].set_xlim(0, 1.6 * highest or None)
    if marks:
        legend(panels[1])
    return figure


def phase_portrait(result: "xr.Dataset") -> Figure:
    """Roll against its rate, and against pitch, where a figure of two loops shows parametric roll."""
    figure, jump = _figure(4.4), imposed_at(result.attrs["case"])
    panels = figure.subplots(1, 2)
    # Thinning would cut the orbits' corners, so a very long record shows the part round its largest roll.
    first = max(int(np.abs(result["roll"].values).argmax()) - _MOST_IN_PORTRAIT // 2, 0)
    shown = result.isel(time=slice(first, first + _MOST_IN_PORTRAIT))
    starts = range(0, shown.sizes["time"] - 1, max(shown.sizes["time"] // 300, 1))
    for axes, name, title in zip(panels, ("p", "pitch"), ("roll rate (°/s)", "pitch (°)"), strict=True):
        points = np.column_stack([shown["roll"].values, shown[name].values])
        if jump is not None:
            points[np.flatnonzero(shown["time"].values < jump * (1 - 1e-9))[-1:]] = np.nan
        pieces = [points[start : start + starts.step + 1] for start in starts]
        orbit = LineCollection(pieces, array=shown["time"].values[starts], cmap="viridis_r", linewidths=0.8)
        axes.add_collection(orbit)
        axes.autoscale_view()
        label(axes, "roll (°)", title)
    figure.colorbar(orbit, ax=panels, label="time (s)", fraction=0.07, pad=0.02)
    return figure


def outputs(result: "xr.Dataset", names: list[str]) -> Figure:
    """These channels against time."""
    columns, jump = min(len(names), 2), imposed_at(result.attrs["case"])
    rows = math.ceil(len(names) / columns)
    figure = _figure(0.5 + 1.6 * rows, hspace=0.55)
    for index, name in enumerate(names):
        axes, units = figure.add_subplot(rows, columns, index + 1), units_of(result[name])
        axes.plot(*thinned(result["time"].values, result[name].values, jump), BLUE, lw=0.8)
        axes.set_xlim(0, result["time"].values[-1])
        title = short(name) + f" ({short(units)})" * bool(units)
        label(axes, "time (s)" * (index >= len(names) - columns), title=title)
    return figure


def _figure(height: float, hspace: float = 0.0, top: float = 0.35) -> Figure:
    """With fixed margins, since a layout engine would double the time that a figure takes."""
    figure = new_figure("", _WIDTH, height, layout=None)
    figure.subplots_adjust(0.08, 0.55 / height, 0.98, 1 - top / height, 0.2, hspace)
    return figure

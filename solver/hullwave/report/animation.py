"""The ship in its waves above its roll history: a GIF for slides, or one still."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from PIL import Image

from hullwave.analyses.replay import Replay
from hullwave.case.schema import Case
from hullwave.contract.ship import Ship
from hullwave.errors import InputError, warn
from hullwave.files import replacing
from hullwave.plots.figures import RED, label, thinned
from hullwave.report.facts import conditions, missing_waves
from hullwave.report.inside import draw_inside, inside_of
from hullwave.report.picture import draw_picture
from hullwave.report.scene import PRESSURE_COLOURS, VIEWS, Scene, rounded_up, scene_of
from hullwave.report.source import opened_for
from hullwave.results.file import writing

if TYPE_CHECKING:
    import xarray as xr

_WIDTH, _PICTURE_HEIGHT, _HEIGHT = 960, 390, 540
MOST_FRAMES, _MILLISECONDS = 300, 70
_ENOUGH = 40_000  # the palette is refined until fewer pixels than this change their colour
_STRETCH, FRAME_STEP = 15.0, 0.14  # the default length, and the time between frames, in √(Lpp/g)
_TO_SEE_PRESSURE = 50, 5


class _Colouring(NamedTuple):
    name: str
    at: Callable[[float], np.ndarray]  # Pa at the corners
    most: float


def write_animation(
    result: "xr.Dataset | str | Path",
    path: str | Path,
    *,
    start: float | None = None,
    end: float | None = None,
    view: Sequence[float] | None = None,
    progress: Callable[[float], None] | None = None,
    pressure: bool | Literal["total"] = False,
    case: Case | None = None,
) -> None:
    """Write a GIF from `start` to `end` seconds, by default round the largest roll.

    A path that ends in .png gets one frame, at the largest roll in that interval. `view` is the camera's bearing to
    port of the bow and its angle above the horizon, in degrees. `progress` is called with the fraction that is
    done. With `pressure`, the hull is coloured by the hydrostatic and Froude-Krylov pressure. For "total", the
    run is made again as in `export`, which also says when to give the `case`.
    """
    if pressure not in (False, True, "total"):
        raise InputError(f'pressure is True, False or "total", not {pressure!r}.')
    path, view = (
        Path(path),
        (_TO_SEE_PRESSURE if pressure else next(iter(VIEWS.values()))) if view is None else view,
    )
    if path.suffix.lower() not in (".gif", ".png"):
        raise InputError(f"Cannot write {path}: end its name with .gif, or with .png for a still.")
    if len(view) != 2 or not (math.isfinite(view[0]) and 0 <= view[1] <= 90):
        raise InputError(
            "The view is a bearing from the bow and a height of 0 to 90, in degrees, such as 30,15."
        )
    dataset = opened_for(result, path)
    scene = scene_of(dataset)
    start, end = stretch(scene.track["time"], scene.track["roll"], _STRETCH * scene.time_scale, start, end)
    if note := missing_waves(scene):
        warn(note)
    if is_still := path.suffix.lower() == ".png":
        time = scene.track["time"]
        times = np.r_[end, time[(time > start) & (time < end)], start]
        times = times[[np.abs(np.interp(times, time, scene.track["roll"])).argmax()]]
    else:
        count = math.ceil((end - start) / (FRAME_STEP * scene.time_scale)) + 1
        if count > 2 * MOST_FRAMES:
            warn(
                f"{MOST_FRAMES} frames are too few to follow the waves for {end - start:g} s. Choose a shorter stretch."
            )
        times = np.linspace(start, end, min(count, MOST_FRAMES))
    colouring = None
    if pressure == "total":
        times, colouring = _made_again(replay := Replay(dataset, case), times)
        scene = scene.with_hull(replay.ship.panels)
    elif pressure:
        colouring = _Colouring("hydrostatic and Froude-Krylov", scene.pressure, scene.most_pressure)
    frame, frames = _frames(scene, dataset, view, colouring), []
    if is_still:
        return _save_still(frame(times[0]), path)
    for t in times:
        frames.append(frame(t).quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=_ENOUGH))
        if progress:
            progress(len(frames) / len(times))
    with writing(path), replacing(path) as temporary:
        frames[0].save(temporary, save_all=True, append_images=frames[1:], duration=_MILLISECONDS, loop=0)


def _made_again(replay: Replay, times: np.ndarray) -> tuple[np.ndarray, _Colouring]:
    """Evenly spaced steps near these times, and the total pressure at each."""
    first, last = np.rint(times[[0, -1]] / replay.time_step).astype(int)
    steps = range(first, last + 1, max(round((last - first) / max(len(times) - 1, 1)), 1))
    found = {state.t: _at_corners(hull) for state, hull in replay.frames(steps, None)}
    return np.array(list(found)), _total(found)


def _at_corners(hull: "xr.Dataset") -> np.ndarray:
    return hull["vertex_pressure"].values[hull["faces"].values].ravel().astype(np.float32)


def _total(pressures: dict[float, np.ndarray]) -> _Colouring:
    return _Colouring("total", pressures.__getitem__, rounded_up(max(map(np.max, pressures.values()))))


def _save_still(still: Image.Image, path: Path) -> None:
    with writing(path), replacing(path) as temporary:
        still.save(temporary, optimize=True)


def write_still(result: "xr.Dataset", path: Path, ship: Ship, t: float, hull: "xr.Dataset") -> None:
    """One frame, with the total pressure that `Simulator.hull_pressure` gave at this time."""
    scene = scene_of(result, near=t).with_hull(ship.panels)
    _save_still(_frames(scene, result, _TO_SEE_PRESSURE, _total({t: _at_corners(hull)}))(t), path)


def stretch(
    time: np.ndarray, roll: np.ndarray, length: float, start: float | None, end: float | None
) -> tuple[float, float]:
    """The start and the end. Those that are not given make it this long, and round the largest roll."""
    peak = time[np.abs(roll).argmax() if roll.any() else -1]
    for name, value in ("start", start), ("end", end):
        if value is not None and not time[0] <= value <= time[-1] * (1 + 1e-6):
            raise InputError(f"{name} = {value:g} s lies outside the run, which ends at {time[-1]:g} s.")
    if end is None:
        end = min(max(peak + length / 2, length) if start is None else start + length, time[-1])
    if start is None:
        start = max(end - length, time[0])
    if start > end:
        raise InputError(f"start = {start:g} s is after end = {end:g} s: swap them.")
    return start, end


def _frames(
    scene: Scene, result: "xr.Dataset", view: Sequence[float], colouring: _Colouring | None
) -> Callable[[float], Image.Image]:
    """What draws the frame for a time. The history is drawn once; only the picture and the marks change."""
    figure = Figure(figsize=(_WIDTH / 100, _HEIGHT / 100), dpi=100)
    canvas, axes = FigureCanvasAgg(figure), figure.add_axes((0.065, 0.082, 0.92, 0.175))
    axes.plot(*thinned(scene.track["time"], scene.track["roll"], scene.jump), RED, lw=1)
    axes.margins(x=0, y=0.12)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    label(axes, "time (s)", "roll (°)")
    axes.xaxis.labelpad = 1
    canvas.draw()
    backdrop = np.array(canvas.buffer_rgba())
    (dot,) = axes.plot([], [], "o", color="#14212e", markersize=6, clip_on=False)
    style = {"va": "top", "color": "#14212e", "fontsize": 11, "linespacing": 1.4, "parse_math": False}
    heading = figure.text(0.015, 0.975, f"{result.attrs['hull_name']}\n{conditions(result)}", style)
    clock = figure.text(0.985, 0.975, "", style, ha="right")
    marks: list[Any] = [dot, heading, clock]
    if colouring:
        ramp = LinearSegmentedColormap.from_list("pressure", np.array(PRESSURE_COLOURS) / 255)
        marks.append(bar := figure.add_axes((0.57, 0.935, 0.28, 0.02)))
        colours = ScalarMappable(Normalize(0, colouring.most / 1000), ramp)
        figure.colorbar(
            colours, bar, orientation="horizontal", ticks=np.linspace(0, colouring.most / 1000, 5)
        )
        bar.tick_params(labelsize=9)
        bar.set_title(f"{colouring.name} pressure (kPa)", fontsize=9, pad=3)

    inside = inside_of(result, scene)

    def frame(t: float) -> Image.Image:
        shares = colouring.at(t).astype(float) / colouring.most if colouring else None
        picture = Image.fromarray(draw_picture(scene, t, view, 2 * _WIDTH, 2 * _PICTURE_HEIGHT, shares))
        if inside:
            draw_inside(picture, inside, scene, t)
        pixels = np.asarray(canvas.buffer_rgba())
        pixels[:] = backdrop
        pixels[:_PICTURE_HEIGHT, :, :3] = np.asarray(picture.reduce(2))
        roll = scene.at(t)["roll"]
        dot.set_data([t], [roll])
        clock.set_text(f"t = {t:.1f} s\nroll {roll:z.1f}°".replace("-", "−"))
        for artist in marks:
            figure.draw_artist(artist)
        return Image.fromarray(pixels).convert("RGB")

    return frame

"""The liquids and cargo on board, seen from astern in a corner of the picture. `inside.js` draws the same."""

import json
import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PIL import Image, ImageChops, ImageDraw

from hullwave.report.scene import PALETTE, Scene

if TYPE_CHECKING:
    import xarray as xr

SHARE = 0.5  # of the picture's height
COLOURS = {
    "hull": PALETTE[6],
    "line": PALETTE[5],
    "sea": PALETTE[2],
    "liquid": (0, 114, 178),
    "cargo": PALETTE[4],
}


class Held(NamedTuple):
    """In metres to port of G and above it."""

    outline: np.ndarray  # (n, 2)
    across: np.ndarray  # where a liquid's surface is given; empty for a solid
    values: np.ndarray  # (rows, len(across)) the heights of that surface, or (rows, 1) a solid's shift


class Inside(NamedTuple):
    """The hull's outline, and what the models hold in it at each row of a scene."""

    hull: np.ndarray
    held: list[Held]

    @property
    def reach(self) -> float:
        """From G to the edge of the view."""
        return 1.1 * max(
            float(np.hypot(*each.T).max()) for each in (self.hull, *(part.outline for part in self.held))
        )


def inside_of(result: "xr.Dataset", scene: Scene) -> Inside | None:
    """If any model is `pictured`."""
    from scipy.spatial import ConvexHull

    def round_(points: np.ndarray) -> np.ndarray:
        return points[ConvexHull(points).vertices]

    first = int(np.searchsorted(result["time"].values, scene.track["time"][0]))
    rows, held = slice(first, first + len(scene.track["time"])), []
    for table, shown in json.loads(result.attrs.get("pictured", "{}")).items():
        outline, kind = (
            round_(np.array(shown["outline"])),
            next(key for key in ("head", "depths", "shift") if key in shown),
        )
        values, (low, high) = result[f"{table}_{shown[kind]}"][rows].values, np.sort(outline, axis=0)[[0, -1]]
        if kind == "shift":
            held.append(Held(outline, np.zeros(0), values[:, None]))
        elif kind == "depths":
            held.append(Held(outline, np.linspace(low[0], high[0], values.shape[1]), low[1] + values))
        else:
            across, x = np.array([low[0], high[0]]), result[f"{table}_{shown['centre']}"][rows].values[:, :1]
            heights = (values[:, 3:] - values[:, :1] * x - values[:, 1:2] * across) / np.maximum(
                values[:, 2:3], 1e-3
            )
            held.append(Held(outline, across, np.where(values.any(axis=1, keepdims=True), heights, low[1])))
    return Inside(round_(scene.corners[:, 1:]), held) if held else None


def draw_inside(picture: Image.Image, inside: Inside, scene: Scene, t: float) -> None:
    """Into the lower left corner."""
    size, pose, time = round(SHARE * picture.height), scene.at(t), scene.track["time"]
    cos, sin, scale = math.cos(roll := math.radians(pose["roll"])), math.sin(roll), size / 2 / inside.reach

    def pixels(points: np.ndarray) -> list[float]:
        return (size / 2 - scale * points @ [[cos, sin], [-sin, cos]]).ravel().tolist()

    def mask(points: np.ndarray) -> Image.Image:
        ImageDraw.Draw(found := Image.new("L", (size, size))).polygon(pixels(points), 200)
        return found

    view = Image.new("RGB", (size, size), "white")
    draw, surface = ImageDraw.Draw(view), scene.water_level + pose["wave_elevation"] - pose["heave"]
    draw.rectangle((0, min(size / 2 - scale * surface, size), size, size), COLOURS["sea"])
    draw.polygon(pixels(inside.hull), COLOURS["hull"], COLOURS["line"], 3)
    for outline, across, values in inside.held:
        now = np.array([np.interp(t, time, column) for column in values.T])
        if len(across):
            floor = min(outline[:, 1].min(), now.min())
            wet = np.r_[np.c_[across, now], [[across[-1], floor], [across[0], floor]]]
            view.paste(COLOURS["liquid"], mask=ImageChops.darker(mask(wet), mask(outline)))
            draw.polygon(pixels(outline), None, COLOURS["line"], 2)
        else:
            draw.polygon(pixels(outline + np.r_[now, 0]), COLOURS["cargo"])
    draw.rectangle((0, 0, size - 1, size - 1), None, COLOURS["line"], 2)
    draw.text((10, 6), "from astern", COLOURS["line"], font_size=size // 16)
    picture.paste(view, (size // 20, picture.height - size - size // 20))

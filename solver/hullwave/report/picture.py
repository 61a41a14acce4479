"""One picture of the ship in its waves. `picture.js` draws the same in a browser.

Hull and sea each go into a layer that holds their distance at every pixel, so they cut each other exactly.
"""

import math
from collections.abc import Sequence

import numpy as np

from hullwave.compiled.kernel import kernel
from hullwave.frames import rotation
from hullwave.report.scene import CAMERA_DISTANCE, PALETTE, PRESSURE_COLOURS, SUN, Scene, turn_of
from hullwave.report.surface import CELLS

_HAZE, _TROUGH, _CREST, _FOAM, _BOTTOM, _TOPSIDES, _DECK = range(7)


def draw_picture(
    scene: Scene, t: float, view: Sequence[float], width: int, height: int, pressure: np.ndarray | None = None
) -> np.ndarray:
    """The pixels, (height, width, 3), as seen from a bearing off the bow and a height, in degrees.

    With a `pressure` at each corner, as a share of the greatest, that colours the hull, and the sea hides little of it.
    """
    pose, radius = scene.at(t), scene.surface.radius
    course = math.radians(pose["course"])
    towards = np.array(rotation(0.0, -math.radians(view[1]), course + math.radians(view[0])))
    sun = np.array(rotation(0.0, 0.0, course)) @ SUN
    scale = min(np.divide((width, height), scene.field_of_view(*view)))

    def layer(points: np.ndarray, faces: np.ndarray, *carried: np.ndarray) -> np.ndarray:
        near, right, up = ((points - [0, 0, max(-scene.water_level, 0)]) @ towards).T
        nearness = 1 / (CAMERA_DISTANCE * radius - near)
        size = scale * CAMERA_DISTANCE * radius * nearness
        pixels = np.zeros((height, width, 5), np.float32)
        _fill(
            np.column_stack([width / 2 + right * size, 0.43 * height - up * size, nearness, *carried]),
            faces,
            pixels,
        )
        return pixels

    normals = scene.normals @ turn_of(pose).T
    hull = layer(
        scene.placed(pose),
        np.arange(len(normals)).reshape(-1, 3),
        0.62 + 0.3 * normals @ sun + 0.28 * np.abs(normals @ towards[:, 0]),
        scene.corners[:, 0] / scene.lpp,
        scene.corners[:, 2] - scene.water_level if pressure is None else pressure,
        scene.normals[:, 2],
    )

    line = np.linspace(-radius, radius, CELLS + 1)
    x, y = np.meshgrid(line, line, indexing="ij")
    elevation = scene.heads(t, x, y, 1)[0]
    slope_x, slope_y = np.gradient(elevation, line, line)
    facing = -(slope_x * towards[0, 0] + slope_y * towards[1, 0])
    spacing = scene.lpp / 10
    sea = layer(
        np.column_stack([x.ravel(), y.ravel(), elevation.ravel()]),
        _cells(np.hypot(x, y) <= radius),
        (0.45 + 0.4 * elevation / scene.crest - 1.6 * facing).ravel(),
        (x + pose["x"] % spacing).ravel() / spacing,
        (y + pose["y"] % spacing).ravel() / spacing,
        np.hypot(x, y).ravel() / radius,
    )
    ramp = np.array(PRESSURE_COLOURS, float)[: 0 if pressure is None else None]
    image = np.empty((height, width, 3), np.uint8)
    _paint(hull, sea, np.array(PALETTE, float), ramp, radius, image)
    return image


def _cells(inside: np.ndarray) -> np.ndarray:
    """Two triangles for each cell of the grid whose corners are all inside."""
    row = len(inside)
    i, j = np.nonzero(inside[:-1, :-1] & inside[1:, :-1] & inside[:-1, 1:] & inside[1:, 1:])
    return ((i * row + j)[:, None] + [0, row, row + 1, 0, row + 1, 1]).reshape(-1, 3)


@kernel
def _fill(points: np.ndarray, faces: np.ndarray, pixels: np.ndarray) -> None:
    """Keep in pixels (height, width, 5) what is nearest. points (n, 7): column, row, 1/distance, four values."""
    for face in range(len(faces)):
        a, b, c = points[faces[face, 0]], points[faces[face, 1]], points[faces[face, 2]]
        area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
        if area == 0 or min(a[2], b[2], c[2]) <= 0:
            continue
        left, right = max(min(a[0], b[0], c[0]), 0.0), min(max(a[0], b[0], c[0]), pixels.shape[1] - 1.0)
        top, bottom = max(min(a[1], b[1], c[1]), 0.0), min(max(a[1], b[1], c[1]), pixels.shape[0] - 1.0)
        for row in range(math.ceil(top), math.floor(bottom) + 1):
            for column in range(math.ceil(left), math.floor(right) + 1):
                u = ((column - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (row - a[1])) / area
                v = ((b[0] - a[0]) * (row - a[1]) - (column - a[0]) * (b[1] - a[1])) / area
                w = 1 - u - v
                near = w * a[2] + u * b[2] + v * c[2]
                if min(u, v, w) >= -1e-9 and near > pixels[row, column, 0]:
                    pixels[row, column, 0] = near
                    # In perspective, it is a value over its distance that is linear on the screen.
                    w, u, v = w * a[2] / near, u * b[2] / near, v * c[2] / near
                    for k in range(1, 5):
                        pixels[row, column, k] = w * a[k + 2] + u * b[k + 2] + v * c[k + 2]


@kernel
def _paint(
    hull: np.ndarray, sea: np.ndarray, palette: np.ndarray, ramp: np.ndarray, radius: float, image: np.ndarray
) -> None:
    """Colour image (height, width, 3) from two layers (height, width, 5), each led by 1/distance.

    The hull's values are light, x/Lpp, height above the waterline at rest, and the normal's z. The sea's are
    light, x and y in grid squares, and the share of the radius. With a `ramp` of colours, the hull's third value is
    its place on that.
    """
    for row in range(image.shape[0]):
        for column in range(image.shape[1]):
            ship, water = hull[row, column], sea[row, column]
            paint, light, cover, foam = _HAZE, 1.0, 1.0 if water[0] > ship[0] else 0.0, 0.0
            is_ramp, place, low = len(ramp) > 0 and ship[0] > 0, 0.0, 0
            if ship[0] > 0:
                paint = _BOTTOM if ship[3] < 0 else _DECK if ship[4] > 0.8 else _TOPSIDES
                light = min(ship[1], 1.05) * (0.86 if abs(ship[2] * 10 % 1 - 0.5) > 0.488 else 1.0)
                if cover:
                    depth = (1 / ship[0] - 1 / water[0]) / radius
                    cover, foam = 1 - 0.42 * math.exp(-16 * depth), 0.9 * math.exp(-260 * depth)
            if is_ramp:
                place = min(max(ship[3], 0.0), 1.0) * (len(ramp) - 1)
                low = min(int(place), len(ramp) - 2)
                # Shade is kept for the dry part, where it cannot be taken for pressure.
                light, cover, foam = 1 + (light - 1) * max(1 - place, 0.1), 0.0, 0.7 * foam
            shade = min(max(water[1], 0.0), 1.0)
            line = 0.14 if max(abs(water[2] % 1 - 0.5), abs(water[3] % 1 - 0.5)) > 0.492 else 0.0
            haze = min(max((water[4] - 0.62) / 0.35, 0.0), 1.0) ** 2
            for k in range(3):
                colour = palette[_TROUGH, k] + shade * (palette[_CREST, k] - palette[_TROUGH, k])
                colour += line * (palette[_FOAM, k] - colour)
                colour += haze * (palette[_HAZE, k] - colour)
                own = (
                    ramp[low, k] + (place - low) * (ramp[low + 1, k] - ramp[low, k])
                    if is_ramp
                    else palette[paint, k]
                )
                colour = cover * colour + (1 - cover) * light * own
                image[row, column, k] = min(colour + foam * (palette[_FOAM, k] - colour) + 0.5, 255.0)

"""The images that make a flat bottom.

Green's identity at a point of the hull needs only one, in the bottom. At a point of the surface that would leave long
waves to the small difference between neighbouring dipoles, which a cell wider than the depth cannot give. There the
point is repeated upwards and downwards without end, two depths apart, so that the surface has no dipoles.
"""

import math

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.influence import influence
from hullwave_plugins.rankine._method.panels import Panels

_NEAR, _MOST = 0.04, 5  # images are summed one by one until the depths add up to this, or they are so many
_PLACES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def in_bottom(panels: Panels, points: np.ndarray, depth: float, *, flat: bool = False) -> np.ndarray:
    """The `influence` of the panels' image in the bottom."""
    return influence(panels, points * [1, 1, -1] - [0, 0, 2 * depth], flat=flat)


def in_layer(
    panels: Panels, points: np.ndarray, depth: float, far: float, *, flat: bool = False
) -> np.ndarray:
    """`influence` at points of the surface, with all their images. See `repeated`."""
    found = influence(panels, points, flat=flat)
    if depth < math.inf:
        found += repeated(panels, points, depth, far, flat=flat)
    return found


def repeated(
    panels: Panels, points: np.ndarray, depth: float, far: float, least: int = 1, *, flat: bool = False
) -> np.ndarray:
    """The sum of `influence` at the points' images, at least so many of which are taken one by one on each side.

    A source's sum is infinite by a constant. It is taken to be zero at the distance `far`, which must be beyond
    every point, or else some spread of sources would have no potential.
    """
    count = int(np.clip(math.ceil(_NEAR / depth), least, _MOST))
    heights, start = 2 * depth * np.arange(1, count + 1), (2 * count + 1) * depth
    found = _smeared(panels, points, depth, start, far)
    found[0] -= (panels.area * np.sum(1 / np.hypot(heights, far)) / (2 * math.pi)).astype(np.float32)[:, None]
    is_level = not (panels.corners[..., 2].any() or points[:, 2].any())
    for height in heights:
        above = influence(panels, points + np.array([0, 0, height]), flat=flat)
        found += above
        if is_level:
            found[0] += above[0]
            found[1] -= above[1]
        else:
            found += influence(panels, points - np.array([0, 0, height]), flat=flat)
    return found


def alternating(panels: Panels, points: np.ndarray, depth: float) -> np.ndarray:
    """The same with alternating signs, as under a surface that has no potential. Euler's weights sum the series."""
    found = np.zeros((2, len(panels), len(points)), np.float32)
    for step, weight in enumerate((-1, 1, -0.875, 0.5, -0.125), 1):
        for way in 1, -1:
            found += np.float32(weight) * influence(panels, points + np.array([0, 0, 2 * depth * step * way]))
    return found


def _smeared(panels: Panels, points: np.ndarray, depth: float, start: float, far: float) -> np.ndarray:
    """The further images, as two vertical lines that begin at this height, with Euler and Maclaurin's correction."""
    found, scale = np.empty((2, len(panels), len(points)), np.float32), panels.area / (8 * math.pi * depth)
    unit = _growth(start, math.hypot(start, far), depth**2 / 6)
    each = np.c_[panels.centre, panels.normal * scale[:, None]].astype(np.float32)
    sizes = np.array([start, depth**2 / 6, unit**-2], np.float32)
    _from_centres(each, np.ascontiguousarray(points.T, np.float32), sizes, found)
    np.log(found[0], out=found[0])
    if len(wide := np.flatnonzero(np.ptp(panels.corners, axis=1).max(axis=1) > start / 2)):
        u, v = (each.ravel() for each in np.meshgrid(*[(1 + _PLACES) / 2] * 2))
        samples = np.array([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]).T @ panels.corners[wide]
        weights = np.outer(_WEIGHTS, _WEIGHTS).ravel() / 4
        _from_samples(wide, samples, weights, np.ascontiguousarray(points), sizes.astype(float), found[0])
    found[0] *= -scale.astype(np.float32)[:, None]
    return found


@hw.kernel
def _growth(height: float, distance: float, correction: float) -> float:
    """A line's potential is minus the logarithm of this, over twice the depth."""
    return (height + distance) * (1 + correction * height / distance**3)


@hw.kernel
def _from_centres(panels: np.ndarray, points: np.ndarray, sizes: np.ndarray, found: np.ndarray) -> None:
    """The product of both lines' `_growth`, and their dipoles' potential."""
    (start, correction, unit), one, three = sizes, np.float32(1), np.float32(3)
    for panel in range(len(panels)):
        cx, cy, cz, nx, ny, nz = panels[panel]
        product, dipole = found[0, panel], found[1, panel]
        for point in range(points.shape[1]):
            x, y, z = points[0, point] - cx, points[1, point] - cy, points[2, point] - cz
            level, outward, growth, slope = x * x + y * y, nx * x + ny * y, unit, one - one
            for way in (one, -one):
                height = start + way * z
                distance = np.sqrt(height * height + level)
                inverse, both = one / distance, height + distance
                small = correction * inverse * inverse * inverse
                growth *= both * (one + small * height)
                slope += (outward / both + way * nz) * inverse
                slope += small * (
                    way * nz - three * height * (outward + height * way * nz) * inverse * inverse
                )
            product[point], dipole[point] = growth, slope


@hw.kernel
def _from_samples(
    chosen: np.ndarray,
    samples: np.ndarray,
    weights: np.ndarray,
    points: np.ndarray,
    sizes: np.ndarray,
    found: np.ndarray,
) -> None:
    """The mean of that product's logarithm over the chosen panels, at the points that are near them."""
    start, correction, unit = sizes
    for index, panel in enumerate(chosen):
        own = samples[index]
        cx, cy = own[:, 0].mean(), own[:, 1].mean()
        near = 16 * ((own[:, 0] - cx) ** 2 + (own[:, 1] - cy) ** 2).max() - start**2
        for point in range(len(points)):
            x, y, z = points[point]
            if (x - cx) ** 2 + (y - cy) ** 2 < near:
                total = 0.0
                for at in range(len(own)):
                    level, growth = (x - own[at, 0]) ** 2 + (y - own[at, 1]) ** 2, unit
                    for height in (start + z - own[at, 2], start - z + own[at, 2]):
                        growth *= _growth(height, math.sqrt(height**2 + level), correction)
                    total += weights[at] * math.log(growth)
                found[panel, point] = total

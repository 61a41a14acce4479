"""The liquid under a plane in a closed space: the exact sum of a tetrahedron for each wet triangle."""

import math

import numpy as np

import hullwave as hw
from hullwave_plugins.moving.carried import MOMENTS, Vector

# The rows of a table of walls, which has a column for each triangle: nine of corners, the ten moments of its
# tetrahedron, and room for its number of wet corners.
_OWN, _WET, _ROWS = 9, 19, 20
# A cut: the plane n · r = h, the ten moments of the volume under it, and those of its surface.
UP, LEVEL, UNDER, SURFACE, CUT_SIZE = 0, 3, 4, 14, 24
# A plane that has moved by less than this share of the liquid's depth is found from the last, to first order.
_NEAR = 2e-3


def walls_of(space: np.ndarray) -> np.ndarray:
    """The table of a space. It is padded, so that rooms of a like size share their machine code."""
    walls = np.zeros((_ROWS, 16 * 4 ** max(math.ceil(math.log(len(space) / 16, 4)), 0)))
    volume, total = np.linalg.det(space) / 6, space.sum(axis=1)
    second = (space.swapaxes(1, 2) @ space + total[:, :, None] * total[:, None])[
        :, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
    ]
    walls[:_WET, : len(space)] = np.vstack(
        [space.reshape(-1, 9).T, volume, volume * total.T / 4, volume * second.T / 20]
    )
    return walls


def whole(walls: np.ndarray) -> np.ndarray:
    """The moments of the whole space."""
    return walls[_OWN:_WET].sum(axis=1)


@hw.kernel
def cut_at(walls: np.ndarray, count: int, up: Vector, level: float, cut: np.ndarray) -> None:
    """Fill `cut` for this plane, from the first `count` triangles."""
    x, y, z = up
    for face in range(count):
        wet = 0.0
        for corner in range(0, 9, 3):
            wet += x * walls[corner, face] + y * walls[corner + 1, face] + z * walls[corner + 2, face] < level
        walls[_WET, face] = wet
    for moment in range(MOMENTS):
        total = 0.0
        for face in range(count):
            total += walls[_OWN + moment, face] if walls[_WET, face] > 1.5 else 0.0
        cut[UNDER + moment], cut[SURFACE + moment] = total, 0.0
    foot = level * x, level * y, level * z
    for face in range(count):
        if not 0.5 < walls[_WET, face] < 2.5:
            continue
        # The corner that is alone on its side is added if it is wet, and otherwise taken off.
        sign = 1.0 if walls[_WET, face] < 1.5 else -1.0
        a = walls[0, face], walls[1, face], walls[2, face]
        b = walls[3, face], walls[4, face], walls[5, face]
        c = walls[6, face], walls[7, face], walls[8, face]
        at_a, at_b, at_c = _dot(up, a) - level, _dot(up, b) - level, _dot(up, c) - level
        if sign * at_b < min(sign * at_a, sign * at_c):
            a, b, c, at_a, at_b, at_c = b, c, a, at_b, at_c, at_a
        elif sign * at_c < sign * at_a:
            a, b, c, at_a, at_b, at_c = c, a, b, at_c, at_a, at_b
        to_b, to_c = _crossing(at_a, at_b), _crossing(at_a, at_c)
        p = a[0] + to_b * (b[0] - a[0]), a[1] + to_b * (b[1] - a[1]), a[2] + to_b * (b[2] - a[2])
        q = a[0] + to_c * (c[0] - a[0]), a[1] + to_c * (c[1] - a[1]), a[2] + to_c * (c[2] - a[2])
        volume = sign * to_b * to_c * walls[_OWN, face]
        area = (
            sign
            * _dot(up, (q[1] * p[2] - q[2] * p[1], q[2] * p[0] - q[0] * p[2], q[0] * p[1] - q[1] * p[0]))
            / 2
        )
        corner_of, slice_of = _simplex(a, p, q, 4.0), _simplex(foot, p, q, 3.0)
        for moment in range(MOMENTS):
            cut[UNDER + moment] += volume * corner_of[moment]
            cut[SURFACE + moment] += area * slice_of[moment]
    # The cone from the origin to the surface closes the sum.
    for moment in range(MOMENTS):
        cut[UNDER + moment] += level * cut[SURFACE + moment] / (3 if moment == 0 else 4 if moment < 4 else 5)
    cut[UP], cut[UP + 1], cut[UP + 2], cut[LEVEL] = x, y, z, level


@hw.kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@hw.kernel
def _crossing(start: float, end: float) -> float:
    return min(max(start / (start - end), 0.0), 1.0) if start != end else 0.0


@hw.kernel
def _simplex(a: Vector, b: Vector, c: Vector, corners: float) -> tuple[float, ...]:
    """The moments, over its size, of a triangle, or with four `corners` of its tetrahedron to the origin."""
    x, y, z = a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2]
    xs, ys, zs = (a[0], b[0], c[0]), (a[1], b[1], c[1]), (a[2], b[2], c[2])
    first, second = 1 / corners, 1 / (corners * (corners + 1))
    return (
        1.0,
        first * x,
        first * y,
        first * z,
        second * (_dot(xs, xs) + x * x),
        second * (_dot(ys, ys) + y * y),
        second * (_dot(zs, zs) + z * z),
        second * (_dot(xs, ys) + x * y),
        second * (_dot(xs, zs) + x * z),
        second * (_dot(ys, zs) + y * z),
    )


@hw.kernel
def tilted(cut: np.ndarray, by: Vector) -> Vector:
    """The surface's second moment of area about its own centre, times a vector."""
    first = cut[SURFACE + 1], cut[SURFACE + 2], cut[SURFACE + 3]
    along, s = _dot(first, by) / max(cut[SURFACE], 1e-100), SURFACE + 4
    return (
        _dot((cut[s], cut[s + 3], cut[s + 4]), by) - first[0] * along,
        _dot((cut[s + 3], cut[s + 1], cut[s + 5]), by) - first[1] * along,
        _dot((cut[s + 4], cut[s + 5], cut[s + 2]), by) - first[2] * along,
    )


@hw.kernel
def settle(
    walls: np.ndarray,
    count: int,
    radius: float,
    up: Vector,
    volume: float,
    spare: float,
    cut: np.ndarray,
    out: np.ndarray,
) -> float:
    """The level under which this volume lies, with its moments in `out`. `cut` is the last, and is brought near."""
    low, high = -radius, radius
    for attempt in range(100):
        area, lacking = max(cut[SURFACE], 1e-100), volume - cut[UNDER]
        centre = cut[SURFACE + 1] / area, cut[SURFACE + 2] / area, cut[SURFACE + 3] / area
        turn = up[0] - cut[UP], up[1] - cut[UP + 1], up[2] - cut[UP + 2]
        moved, level = tilted(cut, turn), _dot(up, centre) + lacking / area
        if math.sqrt(abs(_dot(turn, moved)) * area) + abs(lacking) < _NEAR * min(volume, spare):
            break
        if attempt:
            low, high = (cut[LEVEL], high) if lacking > 0 else (low, cut[LEVEL])
        # Newton's method alone may go to and fro across a step in the walls.
        cut_at(walls, count, up, level if low < level < high and attempt % 4 < 3 else (low + high) / 2, cut)
    shift = lacking * centre[0] - moved[0], lacking * centre[1] - moved[1], lacking * centre[2] - moved[2]
    out[0] = volume
    for axis in range(3):
        one, other = (0, 0, 1)[axis], (1, 2, 2)[axis]
        out[1 + axis] = cut[UNDER + 1 + axis] + shift[axis]
        out[4 + axis] = cut[UNDER + 4 + axis] + centre[axis] * (shift[axis] - moved[axis])
        out[7 + axis] = cut[UNDER + 7 + axis] + centre[one] * shift[other] - centre[other] * moved[one]
    return level

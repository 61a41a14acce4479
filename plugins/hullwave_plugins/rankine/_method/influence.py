"""The potentials of panels with a uniform source or dipole."""

import math

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.panels import Panels

_NEAR_FLAT, _NEAR_TWISTED = 3.5, 6.0  # in radii of a panel: within this, its integrals are exact


def influence(panels: Panels, points: np.ndarray, *, flat: bool = False) -> np.ndarray:
    """The integrals of 1/4πr and of its normal derivative, as (2, panels, points).

    A panel that is not `flat` is four triangles that meet at its centre, so that a twisted grid has no gaps.
    """
    corners, centre = np.ascontiguousarray(panels.corners[:, ::-1]), np.ascontiguousarray(panels.centre)
    if flat:
        pieces = corners[:, None]
    else:
        apex = np.broadcast_to(centre[:, None], corners.shape)
        pieces = np.stack([apex, corners, np.roll(corners, -1, axis=1)], axis=2)
    moments, radii = np.zeros((len(panels), 16)), np.zeros(len(panels))
    moments[:, :3], moments[:, 3:6] = centre, panels.normal * panels.area[:, None]
    _spread(corners - centre[:, None], moments, radii)
    near = ((_NEAR_FLAT if flat else _NEAR_TWISTED) * radii).astype(np.float32) ** 2
    found = np.empty((2, len(panels), len(points)), np.float32)
    is_near = np.empty(found.shape[1:], bool)
    _from_afar(moments.astype(np.float32), near, np.ascontiguousarray(points.T, np.float32), found, is_near)

    pairs = np.flatnonzero(is_near)
    starts = np.searchsorted(pairs, len(points) * np.arange(len(panels) + 1))
    _from_near(pieces, starts, pairs, np.ascontiguousarray(points), found, np.empty((9, len(points))))
    return found


@hw.kernel
def _spread(arms: np.ndarray, moments: np.ndarray, radii: np.ndarray) -> None:
    """From the arms to each panel's corners: its area and second moments, in the last ten places, and its radius."""
    for panel in range(len(arms)):
        for corner in range(4):
            a, b = arms[panel, corner], arms[panel, (corner + 1) % 4]
            x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
            area = math.sqrt(x * x + y * y + z * z) / 2
            moments[panel, 6] += area
            for i in range(3):
                for j in range(3):
                    products = a[i] * a[j] + b[i] * b[j] + (a[i] + b[i]) * (a[j] + b[j])
                    moments[panel, 7 + 3 * i + j] += area / 12 * products
            radii[panel] = max(radii[panel], math.sqrt(a[0] ** 2 + a[1] ** 2 + a[2] ** 2))


@hw.kernel
def _from_afar(
    moments: np.ndarray, near: np.ndarray, points: np.ndarray, found: np.ndarray, is_near: np.ndarray
) -> None:
    """A point dipole, and a point source with its quadrupole. It marks where the distance's square is under `near`."""
    one, scale = np.float32(1), np.float32(1 / (4 * math.pi))
    for panel in range(len(moments)):
        cx, cy, cz, nx, ny, nz, area, xx, xy, xz, _, yy, yz, _, _, zz = moments[panel]
        trace, limit = np.float32(0.5) * (xx + yy + zz), near[panel]
        source, dipole, marks = found[0, panel], found[1, panel], is_near[panel]
        for point in range(points.shape[1]):
            x, y, z = points[0, point] - cx, points[1, point] - cy, points[2, point] - cz
            square = x * x + y * y + z * z + np.float32(1e-12)
            inverse = one / square
            mixed = x * (xy * y + xz * z) + yz * y * z
            second = (
                np.float32(1.5) * (xx * x * x + yy * y * y + zz * z * z + mixed + mixed) * inverse - trace
            )
            reach = scale * np.sqrt(inverse)
            source[point] = reach * (area + second * inverse)
            dipole[point] = reach * inverse * (x * nx + y * ny + z * nz)
            marks[point] = square < limit


@hw.kernel
def _from_near(
    pieces: np.ndarray,
    starts: np.ndarray,
    pairs: np.ndarray,
    points: np.ndarray,
    found: np.ndarray,
    work: np.ndarray,
) -> None:
    """The exact integrals over plane polygons (panels, pieces, corners, 3), at these places in (panels, points)."""
    for panel in range(len(pieces)):
        many = starts[panel + 1] - starts[panel]
        for i in range(many):
            point = pairs[starts[panel] + i] - panel * len(points)
            work[0, i], work[1, i], work[2, i] = points[point, 0], points[point, 1], points[point, 2]
            work[3, i] = work[4, i] = 0.0
        for piece in range(pieces.shape[1] if many else 0):
            _add_polygon(pieces[panel, piece], work, many)
        for i in range(many):
            point = pairs[starts[panel] + i] - panel * len(points)
            found[0, panel, point] = work[3, i] / (4 * math.pi)
            found[1, panel, point] = work[4, i] / (4 * math.pi)


@hw.kernel
def _add_polygon(c: np.ndarray, work: np.ndarray, many: int) -> None:
    """Add the integrals over the polygon with these corners, at so many points.

    The rows of `work` are the points' x, y and z, the two integrals, and the distances to the corners.
    """
    count, x, y, z, source, dipole = len(c), work[0], work[1], work[2], work[3], work[4]
    ux, uy, uz = c[2, 0] - c[0, 0], c[2, 1] - c[0, 1], c[2, 2] - c[0, 2]
    vx, vy, vz = c[3 % count, 0] - c[1, 0], c[3 % count, 1] - c[1, 1], c[3 % count, 2] - c[1, 2]
    nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    size = math.sqrt(nx * nx + ny * ny + nz * nz)
    if size < 1e-14:
        return
    nx, ny, nz = nx / size, ny / size, nz / size
    for a in range(count):
        ax, ay, az = c[a, 0], c[a, 1], c[a, 2]
        for i in range(many):
            work[5 + a, i] = math.sqrt((ax - x[i]) ** 2 + (ay - y[i]) ** 2 + (az - z[i]) ** 2)

    # The solid angle of each triangle that has the first corner, by Van Oosterom and Strackee's formula.
    ox, oy, oz = c[0, 0], c[0, 1], c[0, 2]
    for a in range(1, count - 1):
        ax, ay, az, bx, by, bz = c[a, 0], c[a, 1], c[a, 2], c[a + 1, 0], c[a + 1, 1], c[a + 1, 2]
        first, second, third = work[5], work[5 + a], work[6 + a]
        for i in range(many):
            px, py, pz = ox - x[i], oy - y[i], oz - z[i]
            ux, uy, uz = ax - x[i], ay - y[i], az - z[i]
            vx, vy, vz = bx - x[i], by - y[i], bz - z[i]
            triple = px * (uy * vz - uz * vy) + py * (uz * vx - ux * vz) + pz * (ux * vy - uy * vx)
            below = first[i] * (second[i] * third[i] + ux * vx + uy * vy + uz * vz)
            below += second[i] * (px * vx + py * vy + pz * vz) + third[i] * (px * ux + py * uy + pz * uz)
            height = -(px * nx + py * ny + pz * nz)
            angle = -2 * _atan2(triple, below) * (abs(height) > 1e-11)
            dipole[i] += angle
            source[i] -= height * angle

    for a in range(count):
        b, ax, ay, az = (a + 1) % count, c[a, 0], c[a, 1], c[a, 2]
        ux, uy, uz = c[b, 0] - ax, c[b, 1] - ay, c[b, 2] - az
        length, first, second = math.sqrt(ux * ux + uy * uy + uz * uz) + 1e-30, work[5 + a], work[5 + b]
        vx, vy, vz = (uy * nz - uz * ny) / length, (uz * nx - ux * nz) / length, (ux * ny - uy * nx) / length
        for i in range(many):
            both, inside = first[i] + second[i], (ax - x[i]) * vx + (ay - y[i]) * vy + (az - z[i]) * vz
            source[i] += inside * _log((both + length) / max(both - length, 1e-15))


# A loop that calls the C library is not vectorised. These two are arithmetic alone, and right to 1e-9.


@hw.kernel
def _log(value: float) -> float:
    power = (np.float64(value * math.sqrt(2)).view(np.int64) >> 52) - 1023
    rest = np.int64(np.float64(value).view(np.int64) - (power << 52)).view(np.float64)
    ratio = (rest - 1) / (rest + 1)
    return np.int32(power) * math.log(2) + 2 * ratio * _series(ratio * ratio)


@hw.kernel
def _atan2(y: float, x: float) -> float:
    small, large = min(abs(x), abs(y)), max(abs(x), abs(y)) + 1e-300
    is_wide = small > (math.sqrt(2) - 1) * large
    ratio = (small - large * is_wide) / (large + small * is_wide)
    angle = is_wide * math.pi / 4 + ratio * _series(-ratio * ratio)
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)


@hw.kernel
def _series(square: float) -> float:
    """atanh(t) / t, of t²."""
    total = 0.0
    for odd in range(19, 0, -2):
        total = total * square + 1 / odd
    return total

"""Closed spaces on board, as triangles (n, 3, 3) that are wound anticlockwise as seen from outside."""

from itertools import product
from pathlib import Path

import numpy as np

import hullwave as hw

_CONVEX, _NEARLY = (
    4e-3,
    2e-4,
)  # shares of a volume: the hollows that may be filled, and the corners that may be cut


def to_body(ship: hw.Ship, points: np.ndarray) -> np.ndarray:
    """From midships and the baseline to body axes at G."""
    origin, axes = _frame(ship)
    return origin + points @ axes


def hull_of(ship: hw.Ship) -> np.ndarray:
    """The working mesh, which carries her in a simulation, from midships and the baseline."""
    origin, axes = _frame(ship)
    return (ship.panels.with_mirror_image().triangles - origin) @ axes.T


def _frame(ship: hw.Ship) -> tuple[np.ndarray, np.ndarray]:
    origin = np.array(ship.from_g(0.0, 0.0, 0.0))
    return origin, np.array([ship.from_g(*unit) for unit in np.eye(3)]) - origin


def volume_of(space: np.ndarray) -> float:
    """In m³."""
    return float(np.linalg.det(space - space[:1, :1]).sum() / 6)


def convex(points: np.ndarray) -> np.ndarray:
    """The least convex space that holds these points (n, 3)."""
    from scipy.spatial import ConvexHull

    size = np.ptp(points, axis=0).max()
    # Rounding would leave a corner wherever a flat wall has a point.
    found = ConvexHull(points, qhull_options=f"Qt C-{1e-7 * size:.3g}")
    space = points[found.simplices]
    inward = np.linalg.det(space - points[found.vertices].mean(axis=0)) < 0
    space[inward] = space[inward, ::-1]
    return space


def box(ranges: np.ndarray) -> np.ndarray:
    """Between the limits (3, 2) on each axis."""
    return convex(np.array(list(product(*ranges)), float))


def _between(space: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    for axis, (low, high) in enumerate(ranges):
        for side, limit in (-1, low), (1, high):
            space = _cut(space, side * (space[..., axis] - limit))
    if len(space) < 4 or volume_of(space) < 1e-5 * np.ptp(space.reshape(-1, 3), axis=0).max() ** 3:
        return space[:0]
    return space


def within(space: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    """The part of a space between the limits (3, 2) on each axis. It may have no triangle."""
    if not len(space := _between(space, ranges)):
        return space
    # A convex space needs far fewer triangles. The fans of a cut reach no further than its edge.
    simple, volume = convex(space.reshape(-1, 3)), volume_of(space)
    return (
        _thinned(np.unique(simple.reshape(-1, 3), axis=0), volume)
        if volume_of(simple) < (1 + _CONVEX) * volume
        else space
    )


def _thinned(points: np.ndarray, volume: float) -> np.ndarray:
    """The convex space of as few of these points as give nearly this volume. The furthest out are taken first."""
    from scipy.spatial import ConvexHull

    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    kept = set((scaled @ np.transpose(list(product((-1, 0, 1), repeat=3)))).argmax(axis=0).tolist())
    while True:
        # With their mirror images, so that a room on the centreplane stays symmetric.
        kept |= {int(np.abs(points - points[each] * [1, -1, 1]).sum(axis=1).argmin()) for each in kept}
        found = ConvexHull(scaled[sorted(kept)], qhull_options="QJ")
        outside = (scaled @ found.equations[:, :3].T + found.equations[:, 3]).max(axis=1)
        if found.volume * np.ptp(points, axis=0).prod() > (1 - _NEARLY) * volume or outside.max() < 1e-6:
            return convex(points[sorted(kept)])
        kept.add(int(outside.argmax()))


def _cut(space: np.ndarray, height: np.ndarray) -> np.ndarray:
    """The part where this linear function of the corners is negative, closed by a fan whose folds cancel."""
    kept = height < 0
    count = kept.sum(axis=1)
    crossed = np.flatnonzero((count == 1) | (count == 2))
    if not len(crossed):
        return space[count == 3]
    is_corner = count[crossed] == 1
    order = ((kept[crossed] == is_corner[:, None]).argmax(axis=1)[:, None] + np.arange(3)) % 3
    (a, b, c), levels = space[crossed[:, None], order].swapaxes(0, 1), height[crossed[:, None], order].T
    p, q = (
        a + (levels[0] / (levels[0] - level))[:, None] * (end - a)
        for end, level in zip((b, c), levels[1:], strict=True)
    )
    hub = np.broadcast_to(p[0], p.shape)
    parts = ((a, p, q), (hub, q, p)), ((p, b, c), (p, c, q), (hub, p, q))
    pieces = [
        np.stack(part, axis=1)[rows]
        for group, rows in zip(parts, (is_corner, ~is_corner), strict=True)
        for part in group
    ]
    space = np.concatenate([space[count == 3], *pieces])
    areas = np.linalg.norm(np.cross(space[:, 1] - space[:, 0], space[:, 2] - space[:, 0]), axis=1)
    return space[areas > 1e-13 * areas.sum()]


def read_space(file: Path) -> np.ndarray:
    """From a closed mesh in a format of trimesh."""
    import trimesh

    if not file.is_file():
        raise hw.InputError(f"there is no file {file}.")
    try:
        mesh = trimesh.load_mesh(file)
        mesh.merge_vertices(merge_tex=True, merge_norm=True)
    except Exception as error:
        raise hw.InputError(f"{file} cannot be read as a mesh, such as STL, OBJ or PLY: {error}") from None
    if not (len(mesh.faces) and mesh.is_watertight):
        raise hw.InputError(f"the mesh in {file} is not closed, so it holds no liquid. Close its holes.")
    if not mesh.is_winding_consistent:
        raise hw.InputError(f"the triangles in {file} do not all face the same way. Unify their normals.")
    space = np.array(mesh.triangles, float)
    return space if volume_of(space) > 0 else space[:, ::-1]


def holds(space: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Whether each point (n, 3) is inside, by the solid angle that the walls fill."""
    found = []
    for point in points:
        corners = space - point
        sizes = np.linalg.norm(corners, axis=2)
        dots = (np.roll(corners, 1, axis=1) * np.roll(corners, 2, axis=1)).sum(axis=2)
        found.append(
            np.arctan2(np.linalg.det(corners), sizes.prod(axis=1) + (dots * sizes).sum(axis=1)).sum() > np.pi
        )
    return np.array(found, bool)


def limits_of(space: np.ndarray) -> np.ndarray:
    """(3, 2)."""
    return np.array([space.min(axis=(0, 1)), space.max(axis=(0, 1))]).T


def shared_volume(first: np.ndarray, second: np.ndarray) -> float:
    """Roughly, by points that are spread through the box where both could be."""
    both = np.array([limits_of(first), limits_of(second)])
    low, high = both[..., 0].max(axis=0), both[..., 1].min(axis=0)
    if (high - low <= 1e-6 * np.ptp(both)).any():
        return 0.0
    points = low + (high - low) * spread(300)
    points = points[holds(first, points)]
    return float(np.prod(high - low) * holds(second, points).sum() / 300)


def spread(count: int) -> np.ndarray:
    """Points (count, 3) that fill the unit cube evenly."""
    return (0.5 + np.arange(1, count + 1)[:, None] / 1.2207440846 ** np.arange(1, 4)) % 1


def is_at_wall(space: np.ndarray, point: np.ndarray, reach: float) -> bool:
    """Whether there is both inside and outside within this distance of a point, along each axis."""
    part = _between(space, point[:, None] + reach * np.array([-1, 1]))
    return bool(len(part) and volume_of(part) < (1 - 1e-6) * (2 * reach) ** 3)

"""From a source's panels to places on the working mesh."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from hullwave.contract.dispersion import pressure_decay, wave_number
from hullwave.contract.ship import Ship
from hullwave.contract.waves import travel
from hullwave.frames import rotation
from hullwave.linear.system import LinearSystem
from hullwave.statics.bays import clipped
from hullwave.statics.weights import area_vectors
from hullwave_hulls.geometry.mesh import Mesh

_WIDTH = 0.4  # of the kernel, in panels
_FACING = 4.0  # a panel that faces the other way counts exp(−2 × this) as much
_RIDGE, _FARTHEST = 0.01, 3.0  # in the panels' own sizes squared, and in deviations of the weights
_AT_ONCE = 500  # points


def unit_loads(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centres (n, 3) of panels with three or four corners, and the loads (n, 6) of a unit pressure on each."""
    middle, following = corners.mean(axis=1, keepdims=True), np.roll(corners, -1, axis=1)
    parts = np.cross(corners - middle, following - middle) / 2
    shares = np.linalg.norm(parts, axis=2, keepdims=True) + 1e-100
    centre, area = (
        (shares * (corners + following + middle)).sum(axis=1) / (3 * shares.sum(axis=1)),
        parts.sum(axis=1),
    )
    return centre, -np.c_[area, np.cross(centre, area)]


def normalised(vectors: np.ndarray) -> np.ndarray:
    """Each row at a length of one, unless it has none."""
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-100)


def nearest_on(mesh: Mesh, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The place on the mesh that is nearest to each point, and the normal there."""
    from scipy.spatial.distance import cdist
    from trimesh.triangles import closest_point

    triangles, found, faces = mesh.triangles, [], []
    centre = triangles.mean(axis=1)
    radius = np.linalg.norm(triangles - centre[:, None], axis=2).max(axis=1)
    for some in np.array_split(points, len(points) // _AT_ONCE + 1):
        away = cdist(some, centre)
        point, face = np.nonzero(away - radius <= away.min(axis=1, keepdims=True))
        # trimesh's tolerances are absolute, so each triangle is brought to a size of one.
        size, origin = radius[face, None], centre[face]
        local = (triangles[face] - origin[:, None]) / size[..., None]
        places = origin + size * closest_point(local, (some[point] - origin) / size)
        order = np.lexsort((np.linalg.norm(places - some[point], axis=1), point))
        best = order[np.unique(point[order], return_index=True)[1]]
        found.append(places[best])
        faces.append(face[best])
    return np.concatenate(found), normalised(area_vectors(mesh)[np.concatenate(faces)])


def interpolation(corners: np.ndarray, points: np.ndarray, normals: np.ndarray) -> sparse.csr_array:
    """The weights (points, panels) of a plane fitted to the panels near each point, as their own sizes measure it.

    A point above the panels takes the value at their top.
    """
    centre, loads = unit_loads(corners)
    a, b, c, d = corners.swapaxes(0, 1)
    first, second, facing = (b - a + c - d) / 2, (d - a + c - b) / 2, -normalised(loads[:, :3])
    size = np.maximum(np.linalg.norm(first, axis=1), np.linalg.norm(second, axis=1))[:, None]
    to_own = np.linalg.pinv(np.stack([first, second, size * facing], axis=2)).swapaxes(0, 1) / _WIDTH
    origin, empty = (to_own * centre).sum(axis=2), np.where(loads.any(axis=1), 0, np.inf)
    points, blocks = np.minimum(points, [np.inf, np.inf, corners[..., 2].max()]), []
    for start in range(0, len(points), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        away = ((points[some] @ to_own.swapaxes(1, 2) - origin[:, None]) ** 2).sum(axis=0) / 2
        away += empty - _FACING * normals[some] @ facing.T
        away -= away.min(axis=1, keepdims=True)
        weights = np.exp(-away, out=np.zeros(away.shape), where=away < 8)
        blocks.append(sparse.csr_array(weights / weights.sum(axis=1, keepdims=True)))
    near = sparse.csr_array(sparse.vstack(blocks))
    (point, panel), starts = near.tocoo().coords, near.indptr[:-1]

    def mean(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat((near.data * values.T).T, starts)

    # Tilt the weights, so that they follow a slope along the hull. The ridge keeps them from following it far.
    offset = centre[panel] - points[point]
    offset -= normals[point] * (offset * normals[point]).sum(axis=1, keepdims=True)
    middle, sizes = mean(offset), np.stack([first, second, size * facing], axis=2)
    offset -= middle[point]
    spread = mean(offset[:, :, None] * offset[:, None] + _RIDGE * (sizes @ sizes.swapaxes(1, 2))[panel])
    slope = np.linalg.solve(spread, middle[..., None])[..., 0]
    slope /= np.maximum(np.sqrt((slope * middle).sum(axis=1, keepdims=True)) / _FARTHEST, 1) ** 2
    near.data *= 1 - (slope[point] * offset).sum(axis=1)
    return near


def least_pressure(ship: Ship, loads: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The matrix (6, 6) that takes a unit area's own loads to the least pressure there that gives each of six loads.

    The surface is made of these areas, with these loads (n, 6) under a unit pressure.
    """
    scale = np.array([1, 1, 1, ship.beam, ship.lpp, ship.lpp])
    gram = (loads / scale).T @ (loads / scale / (areas[:, None] + 1e-100))
    return np.linalg.pinv(gram, 1e-6) / np.outer(scale, scale)


class Points:
    """Places on the hull, with its normals there, at which the pressure is wanted."""

    def __init__(self, ship: Ship, points: np.ndarray, normals: np.ndarray) -> None:
        self._points, self._normals, loads = points, normals, unit_loads(wet_at_rest(ship)[0])[1]
        below = np.minimum(points, [np.inf, np.inf, ship.water_level])
        #: (points, 6): the least pressure that gives a load.
        self.spreading = -np.c_[normals, np.cross(below, normals)] @ least_pressure(
            ship, loads, np.linalg.norm(loads[:, :3], axis=1)
        )

    def weights(self, corners: np.ndarray) -> sparse.csr_array:
        """See `interpolation`."""
        return interpolation(corners, self._points, self._normals)

    def receiver(self, corners: np.ndarray) -> LinearOperator:
        """See `Disturbance`."""
        return less_whole(self.weights(corners), self.spreading, unit_loads(corners)[1].T)


def less_whole(weights: sparse.csr_array, spreading: np.ndarray, whole: np.ndarray) -> LinearOperator:
    """weights − spreading @ whole, without making it dense."""
    return aslinearoperator(weights) - aslinearoperator(spreading) @ aslinearoperator(whole)


def running(system: LinearSystem, speed: float, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where these points lie at the steady sinkage and trim, and the head of the ship's own wave at each."""
    if not (steady := system.steady):
        return points, np.zeros(len(points))
    heave, pitch = steady.pose(speed)
    shares = [np.interp(speed, steady.speeds, each) for each in np.eye(len(steady.speeds))]
    return points @ np.transpose(rotation(0.0, pitch, 0.0)) + [0, 0, heave], shares @ steady.heights(
        points[:, 0]
    )


def linear_head(ship: Ship, points: np.ndarray, frequency: np.ndarray, heading: float) -> np.ndarray:
    """The pressure over ρg (n, points) of unit waves with a crest at G. Above the water it is that at the surface."""
    number, below = (
        wave_number(frequency, ship.water_depth)[:, None],
        np.maximum(ship.water_level - points[:, 2], 0),
    )
    return pressure_decay(number, below, ship.water_depth) * np.exp(
        -1j * number * (points[:, :2] @ travel(heading))
    )


def rise(points: np.ndarray) -> np.ndarray:
    """How far (6, points) each of them rises in each small unit motion."""
    x, y, _ = points.T
    return np.array([0 * x, 0 * x, 1 + 0 * x, y, -x, 0 * x])


def wet_at_rest(ship: Ship) -> tuple[np.ndarray, np.ndarray]:
    """The triangles of both sides of the working mesh that lie under still water, and the face that each is from."""
    triangles = ship.panels.with_mirror_image().triangles
    return clipped(triangles, triangles[..., 2] - ship.water_level)

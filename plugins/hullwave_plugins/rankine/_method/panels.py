"""Quadrilateral panels on a structured grid, and differences between neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

_CORNER = 0.1, 0.3  # the turn between two panels in radians, from a smooth hull to a corner
_SHARPEST = 2.0  # towards a knife's edge, the integral of `flux_round_corners` grows without bound


@dataclass(frozen=True, eq=False)
class Panels:
    """Those cells of a grid that have an area. Normals point into the water."""

    corners: np.ndarray  # (n, 4, 3), clockwise from the water; two of them may coincide
    centre: np.ndarray
    normal: np.ndarray
    area: np.ndarray
    index: np.ndarray  # (rows, columns): each cell's panel, or −1

    def __len__(self) -> int:
        return len(self.area)

    def __getitem__(self, some: slice) -> "Panels":
        """These panels, as a grid of one row."""
        area = self.area[some]
        return Panels(
            self.corners[some], self.centre[some], self.normal[some], area, np.arange(len(area))[None]
        )


def cells_of(nodes: np.ndarray) -> np.ndarray:
    """Corners (rows, columns, 4, 3). The first edge runs along a column, and the last along a row."""
    return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)


def panels_of(cells: np.ndarray, wanted: np.ndarray | bool = True) -> Panels:
    """The panels of these cells."""
    vector = np.cross(cells[..., 3, :] - cells[..., 1, :], cells[..., 2, :] - cells[..., 0, :]) / 2
    area = np.linalg.norm(vector, axis=-1)
    kept = wanted & (area > 1e-10)
    corners, normal = cells[kept], vector[kept] / area[kept, None]
    middle, following = corners.mean(axis=1, keepdims=True), np.roll(corners, -1, axis=1)
    shares = np.linalg.norm(np.cross(corners - middle, following - middle), axis=2, keepdims=True)
    centre = (shares * (corners + following + middle)).sum(axis=1) / (3 * shares.sum(axis=1))
    return Panels(
        corners, centre, normal, area[kept], np.where(kept, kept.cumsum().reshape(kept.shape) - 1, -1)
    )


@dataclass(frozen=True, eq=False)
class Faces:
    """The edges between neighbouring panels."""

    line: np.ndarray  # (4, n): the panel before the first, the first, the second and the one after; or −1
    middle: np.ndarray
    across: np.ndarray  # in the surface, from the first panel to the second, as long as the edge
    share: np.ndarray  # of the second panel, in a value on the edge


def faces_of(panels: Panels, index: np.ndarray) -> Faces:
    """The faces between the panels that this index holds."""
    padded, lines, ends = np.pad(index, 1, constant_values=-1), [], []
    for grid, corners in (padded[:, 1:-1], [1, 2]), (padded.T[:, 1:-1], [2, 3]):
        line = np.array([grid[:-3], grid[1:-2], grid[2:-1], grid[3:]]).reshape(4, -1)
        lines.append(line[:, (line[1:3] >= 0).all(axis=0)])
        ends.append(panels.corners[lines[-1][1]][:, corners])
    line, (start, end) = np.hstack(lines), np.concatenate(ends).transpose(1, 0, 2)
    middle, normal = (start + end) / 2, panels.normal[line[1]] + panels.normal[line[2]]
    across = np.cross(start - end, normal / (np.linalg.norm(normal, axis=1, keepdims=True) + 1e-12))
    first, second = np.linalg.norm(panels.centre[line[1:3]] - middle, axis=2)
    return Faces(line, middle, across, first / (first + second))


def gradient(panels: Panels, faces: Faces, values: np.ndarray) -> np.ndarray:
    """The gradient along the surface at each panel, by least squares over its neighbours."""
    own, other = np.hstack([faces.line[1:3], faces.line[2:0:-1]])
    step, normal = panels.centre[other] - panels.centre[own], panels.normal[own]
    distance = np.linalg.norm(step, axis=1, keepdims=True)
    step -= normal * (step * normal).sum(axis=1, keepdims=True)
    step /= np.linalg.norm(step, axis=1, keepdims=True) + 1e-12
    # A direction in which a panel has no neighbour gets no gradient.
    matrix, known = np.tile(1e-3 * np.eye(3), (len(panels), 1, 1)), np.zeros((len(panels), 3))
    np.add.at(matrix, own, step[:, :, None] * step[:, None])
    np.add.at(known, own, step * (values[other] - values[own])[:, None] / distance)
    return np.linalg.solve(matrix, known[..., None])[..., 0]


def face_flux(faces: Faces, flow: np.ndarray) -> np.ndarray:
    """The flux of a flow, given at the panels, through each face."""
    share = faces.share[:, None]
    return (((1 - share) * flow[faces.line[1]] + share * flow[faces.line[2]]) * faces.across).sum(axis=1)


def flux_round_corners(
    panels: Panels, faces: Faces, flow: np.ndarray, potential: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`face_flux` and `Faces.share` for the flow of this potential, as they count in its product with another flow.

    At a distance r from an edge that turns by δ, each potential goes as r^λ, with λ = π/(π + δ). The product of two
    such velocities is integrated exactly, from the edge to the centre of each panel.
    """
    pair, flux = faces.line[1:3], face_flux(faces, flow)
    (first, second), arms = panels.normal[pair], panels.centre[pair] - faces.middle
    edge = np.cross(first + second, faces.across)
    edge /= np.linalg.norm(edge, axis=1, keepdims=True) + 1e-30
    along = (arms * edge).sum(axis=2)
    distance = np.linalg.norm(arms - along[..., None] * edge, axis=2) + 1e-12
    rise = np.diff(potential[pair] - along * (flow[pair].mean(axis=0) * edge).sum(axis=1), axis=0)[0]
    is_convex = ((second - first) * (arms[1] - arms[0])).sum(axis=1) > 0
    turn = is_convex * np.arccos((first * second).sum(axis=1).clip(-1, 1)).clip(max=_SHARPEST)
    power = np.pi / (np.pi + turn)
    parts = power**2 * distance ** (2 * power - 1) / (2 * power - 1) / (distance**power).sum(axis=0) ** 2
    singular = parts.sum(axis=0) * rise * np.linalg.norm(faces.across, axis=1)
    blend = np.interp(turn, _CORNER, [0, 1])
    return flux + blend * (singular - flux), faces.share + blend * (
        parts[0] / parts.sum(axis=0) - faces.share
    )


def outflow(faces: Faces, flux: np.ndarray, weights: np.ndarray, count: int) -> sparse.csr_array:
    """The matrix that gives what leaves each panel, of a quantity whose face values have these weights (4, n)."""
    each = np.arange(len(flux))
    on_faces = sparse.csr_array(
        ((weights * flux).ravel(), (np.tile(each, 4), faces.line.clip(0).ravel())), (len(flux), count)
    )
    sides = sparse.csr_array(
        (np.repeat([1.0, -1.0], len(flux)), (faces.line[1:3].ravel(), np.tile(each, 2))), (count, len(flux))
    )
    return sides @ on_faces

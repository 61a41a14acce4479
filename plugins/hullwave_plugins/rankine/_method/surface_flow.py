"""The steady flow along the water's surface, as finite volumes, and where it meets the hull."""

import numpy as np
from scipy import sparse

from hullwave_plugins.rankine._method.hull_flow import STREAM, HullFlow
from hullwave_plugins.rankine._method.panels import Faces, face_flux, faces_of, gradient, outflow
from hullwave_plugins.rankine._method.surface_grid import SurfaceGrid


class SurfaceFlow:
    """Operators for unit speed. Those with two parts act on the hull's panels and then on the surface's."""

    def __init__(self, hull: HullFlow, grid: SurfaceGrid, potential: np.ndarray | None) -> None:
        """`potential` is that of the steady disturbance at each cell, or None at rest."""
        panels, count, on_hull = grid.panels, len(grid.panels), len(hull.panels)
        if potential is None:
            self.disturbance, self.spreading = np.zeros((count, 3)), np.zeros(count)
            self.shed = self.swallowed = sparse.csr_array((count, on_hull))
            self.transport = self.uniform = sparse.csr_array((count, count))
            self.convection = sparse.csr_array((count, on_hull + count))
            return
        faces = faces_of(panels, panels.index)
        self.disturbance = gradient(panels, faces, potential)
        flux = face_flux(faces, self.disturbance + STREAM)
        leaving = outflow(faces, flux, _upwind(faces, flux, panels.centre), count)

        stream = faces.across @ STREAM
        uniform = outflow(faces, stream, _upwind(faces, stream, panels.centre), count)
        aftmost, foremost = (row[row >= 0] for row in panels.index[[0, -1]])
        widths = panels.corners[:, 3, 1] - panels.corners[:, 0, 1]
        out, entering = np.zeros((2, count))
        out[aftmost], entering[foremost] = widths[aftmost], widths[foremost]

        crossing = _crossing(hull, grid)
        self.shed, self.swallowed = crossing.maximum(0), (-crossing).maximum(0)
        leaving = leaving + sparse.diags_array(out + self.swallowed.sum(axis=1))
        per_area = sparse.diags_array(1 / panels.area)
        self.shed = per_area @ self.shed  # (surface, hull): the rate at which the hull's water fills a panel
        self.transport = per_area @ leaving  # div(W f), were f zero in all water that enters
        # The same in a uniform stream, for an f that is also zero within the waterline.
        self.uniform = per_area @ (uniform + sparse.diags_array(out))
        self.spreading = self.transport.sum(axis=1) - self.shed.sum(axis=1) - entering / panels.area  # div W
        self.convection = sparse.hstack(
            [-self.shed, self.transport - sparse.diags_array(self.spreading)]
        )  # W·∇


def _upwind(faces: Faces, flux: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """Weights (4, n) of third order that lean upstream, and so damp the waves that are too short for the grid."""
    line = np.where(flux > 0, faces.line[:3], faces.line[:0:-1])
    behind, ahead = np.linalg.norm(np.diff(centre[line], axis=0), axis=2)
    to_face = ahead * np.where(flux > 0, faces.share, 1 - faces.share)
    back, forth = (line[0] >= 0) * to_face / [3 * behind + 1e-30, 1.5 * ahead]
    back = np.minimum(back, 0.5)
    weights = np.array([-back, 1 + back - forth, forth, 0 * back])
    return np.where(flux > 0, weights, weights[::-1])


def _crossing(hull: HullFlow, grid: SurfaceGrid) -> sparse.csr_array:
    """The flux (surface, hull) from each panel of the hull to those of the surface beside or behind it."""
    index, corners = grid.panels.index, grid.panels.corners
    rows = np.nonzero(hull.panels.index >= 0)[0][hull.waterline.panel] - hull.grid.transom
    on_side = rows < len(hull.grid.waterline) - 1
    beside = index[np.arange(len(index)), (index >= 0).argmax(axis=1)]
    from_sides = (
        hull.waterline.flux[on_side],
        beside[grid.first_row + rows[on_side]],
        hull.waterline.panel[on_side],
    )

    astern = index[: grid.first_row + hull.grid.first_washed - hull.grid.transom][::-1]
    behind = astern[(astern >= 0).argmax(axis=0), np.arange(index.shape[1])]
    behind = behind[behind >= 0]
    low, high = np.sort(hull.transom.ends[..., 1], axis=1).T
    inside, outside = corners[behind, 0, 1, None], corners[behind, 3, 1, None]
    overlap = (np.minimum(high, outside) - np.maximum(low, inside)).clip(0)
    # Only the width of an edge feeds the surface. What leaves the sides stays under water.
    length = np.linalg.norm(np.diff(hull.transom.ends, axis=1)[:, 0], axis=1)
    leaving = overlap * hull.transom.flux.clip(0) / (length + 1e-30)
    from_stern = np.broadcast_arrays(leaving, behind[:, None], hull.transom.panel)
    flux, *places = (np.append(*each) for each in zip(from_sides, from_stern, strict=True))
    return sparse.csr_array((flux, places), (len(grid.panels), len(hull.panels)))

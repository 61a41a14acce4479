"""The sources that keep the bottom tight under a moving hull.

The steady disturbance w moves with the hull, and so through the bottom: a rise α of the hull leaves a flux
−div(α w) there for the rest of the potential. This is how squat changes with heave, roll and pitch.
"""

from functools import lru_cache

import numpy as np

from hullwave_plugins.rankine._method.hull_flow import HullFlow
from hullwave_plugins.rankine._method.hull_grid import HullGrid
from hullwave_plugins.rankine._method.panels import cells_of, faces_of, panels_of

RISING = [2, 3, 4]  # the motions that have sources
_NEAR = 0.25, 0.5  # from the hull: between these distances the steady flow is taken to become uniform
_FINEST, _COARSEST, _GROWTH = 0.02, 0.08, 1.25


def nearness(hull: HullGrid, points: np.ndarray) -> np.ndarray:
    """The share of the steady disturbance that counts at these points of the surface or the bottom."""
    (x, y, _), nodes = points.T, hull.nodes
    beyond = np.maximum(x - nodes[..., 0].max(), nodes[..., 0].min() - x)
    return np.interp(np.hypot(beyond.clip(0), (y - nodes[..., 1].max()).clip(0)), _NEAR, [1, 0])


class SeaBed:
    """Panels on the port half of the bottom, and their flux (RISING, panels) for unit motions at unit speed."""

    def __init__(self, hull: HullFlow) -> None:
        (aft, _, keel), (fore, side, _) = (end(hull.grid.nodes, axis=(0, 1)) for end in (np.min, np.max))
        size = float(np.clip((hull.depth + keel) / 2, _FINEST, _COARSEST))
        out = np.cumsum(size * _GROWTH ** np.arange(30))
        out = out[: np.searchsorted(out, _NEAR[1]) + 2]
        x = np.r_[aft - out[::-1], np.linspace(aft, fore, round((fore - aft) / size) + 1), fore + out]
        y = np.r_[np.linspace(0, side, round(1.5 * side / size) + 2), side + out]
        nodes = np.stack(np.broadcast_arrays(x[:, None], y, -hull.depth), axis=-1)
        self.panels = panels = panels_of(cells_of(nodes))

        faces = faces_of(panels, panels.index)
        pair, potential = faces.line[1:3], hull.potential_at(panels.centre)
        distance = np.linalg.norm(np.diff(panels.centre[pair], axis=0)[0], axis=1)
        through = np.diff(potential[pair], axis=0)[0] / distance * np.linalg.norm(faces.across, axis=1)
        rises = 1, faces.middle[:, 1], -faces.middle[:, 0]
        entering = [
            np.bincount(pair[1], rise * through, len(panels))
            - np.bincount(pair[0], rise * through, len(panels))
            for rise in rises
        ]
        self.flux = (entering * nearness(hull.grid, panels.centre) / panels.area).astype(np.float32)

    def flux_of(self, symmetry: int) -> np.ndarray:
        """`flux`, with zeros for the motions of the other symmetry."""
        return self.flux * (np.array(RISING)[:, None] % 2 == symmetry)


@lru_cache(maxsize=1)
def sea_bed(hull: HullFlow) -> SeaBed:
    """Kept from one frequency to the next."""
    return SeaBed(hull)

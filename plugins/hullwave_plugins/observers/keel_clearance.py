"""The water under the keel."""

from functools import lru_cache
from typing import ClassVar

import numpy as np

import hullwave as hw


@hw.observer("keel_clearance", compile=True)
class KeelClearance:
    """The height of the hull's lowest point above the bottom. The run ends as "grounded" when it is zero.

    A case with `water.depth` has it without a table, as the channel `keel_clearance`. It includes the ship's squat
    only with `run.steady_flow`.
    """

    outputs: ClassVar = {"clearance": "m"}
    long_waves_only = True
    is_active_device = False
    stop_means = "grounded"

    def __init__(self, setup: hw.Setup) -> None:
        ship = setup.ship
        if ship.water_depth == np.inf:
            raise hw.InputError("the water has no bottom. Set water.depth.")
        # The working mesh may round a bilge or a skeg off, so the points are the whole hull's, one to a small cell.
        points = _outermost(np.asarray(ship.mesh.vertices, float).tobytes())
        points = np.c_[points[:, 0], np.abs(points[:, 1]), points[:, 2]][np.argsort(points[:, 2])]
        cells = np.floor(points / [ship.lpp / 40, ship.beam / 200, ship.beam / 200])
        points = points[np.unique(cells, axis=0, return_index=True)[1]]
        # Repeats bring the count to a round number, so that other hulls can use the same machine code.
        self.points = np.resize(points, (256 * -(-len(points) // 256), 3)).T.astype(np.float32, order="C")
        self.bottom = float(ship.water_level - ship.water_depth)

    def sample(self, state: hw.State) -> bool:
        along, across, up = hw.attitude(state)[2]
        x, y, z = np.float32(along), np.float32(abs(across)), np.float32(up)
        lowest = np.float32(1e30)
        for point in range(self.points.shape[1]):
            lowest = min(
                lowest, x * self.points[0, point] - y * self.points[1, point] + z * self.points[2, point]
            )
        self.clearance = state.z + lowest - self.bottom
        return bool(self.clearance <= 0)


@lru_cache(maxsize=2)
def _outermost(vertices: bytes) -> np.ndarray:
    """Those of the convex hull. Each run of a study would find the same."""
    from scipy.spatial import ConvexHull

    points = np.frombuffer(vertices).reshape(-1, 3)
    return points[ConvexHull(points).vertices]

"""Each panel's wet part, for a model that loads the hull panel by panel."""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, kernel
from hullwave.compiled.lanes import WIDTH
from hullwave.contract.context import attitude
from hullwave.contract.state import State
from hullwave.wetted.hull import unpack, update_wave_head
from hullwave.wetted.panels import AREA, EDGE_B, EDGE_C, TIP
from hullwave.wetted.waterline import lone_corner

Moments = tuple[float, float, float, float, float, float]


class WettedHull(NamedTuple):
    """Arrays over the working mesh's panels, those to port first, in body axes from G."""

    centre: np.ndarray  # (n, 3) m: the centroid of the wet part, or of a dry panel as a whole
    normal: np.ndarray  # (n, 3) the outward unit normal
    area: np.ndarray  # (n,) m² that are wet
    pressure: np.ndarray  # (n,) Pa: the mean hydrostatic and Froude-Krylov pressure on the wet part
    centre_of_pressure: np.ndarray  # (n, 3) m: where the force −pressure · area · normal acts


@kernel
def wetted_hull(state: State) -> WettedHull:
    """The panels, clipped at the instantaneous wave surface. Their forces add up to `pressure_load`."""
    update_wave_head(state)
    panels, up = unpack(state.hull).panels, attitude(state)[2]
    corners, count, head = panels.corners, len(panels.corners), np.empty(panels.wave_head.shape[1])
    centre, normal, acting = np.empty((2 * count, 3)), np.empty((2 * count, 3)), np.empty((2 * count, 3))
    area, pressure, faces = np.empty(2 * count), np.empty(2 * count), panels.faces
    for side in range(2):
        mirror = (1.0, 1.0 - 2.0 * side, 1.0)
        for vertex in range(len(head)):
            head[vertex] = panels.water_level - state.z + panels.wave_head[side, vertex]
            head[vertex] += panels.steady_head[vertex]
            for axis in range(3):
                head[vertex] -= up[axis] * mirror[axis] * panels.points[vertex // WIDTH, axis, vertex % WIDTH]
        for triangle in range(count):
            row, wet = side * count + triangle, 0
            for corner in range(3):
                wet += (head[faces[triangle, corner]] > 0) << corner
            tip, whole = lone_corner(wet), 0.0
            share, on_b, on_c, lift, lift_b, lift_c = _wet_part(
                head[faces[triangle, tip]], head[faces[triangle, tip + 1]], head[faces[triangle, tip + 2]]
            )
            for axis in range(3):
                whole += np.float64(corners[triangle, tip, AREA + axis]) ** 2
            whole, each = math.sqrt(whole), 1 / share if share > 0 else 0.0
            area[row], pressure[row] = share * whole, panels.specific_weight * lift * each
            on_b, on_c = (on_b * each, on_c * each) if share > 0 else (1 / 3, 1 / 3)
            lift_b, lift_c = (lift_b / lift, lift_c / lift) if lift > 0 else (on_b, on_c)
            for axis in range(3):
                start = corners[triangle, tip, TIP + axis]
                to_b, to_c = corners[triangle, tip, EDGE_B + axis], corners[triangle, tip, EDGE_C + axis]
                centre[row, axis] = mirror[axis] * (start + on_b * to_b + on_c * to_c)
                acting[row, axis] = mirror[axis] * (start + lift_b * to_b + lift_c * to_c)
                normal[row, axis] = mirror[axis] * corners[triangle, tip, AREA + axis] / max(whole, 1e-300)
    return WettedHull(centre, normal, area, pressure, acting)


@inlined
def _wet_part(a: float, b: float, c: float) -> Moments:
    """The moments of the wet part of a triangle with these heads, of which only `a` may differ in sign."""
    if (a > 0) == (b > 0):
        return _moments(1.0 if a > 0 else 0.0, 1.0, a, b, c)
    s, t = a / (a - b), a / (a - c)
    if a > 0:
        return _moments(s, t, a, 0.0, 0.0)
    whole, dry = _moments(1.0, 1.0, a, b, c), _moments(s, t, a, 0.0, 0.0)
    return (
        whole[0] - dry[0],
        whole[1] - dry[1],
        whole[2] - dry[2],
        max(whole[3] - dry[3], 0.0),
        whole[4] - dry[4],
        whole[5] - dry[5],
    )


@inlined
def _moments(s: float, t: float, a: float, b: float, c: float) -> Moments:
    """For the part within these shares of the two edges from the tip, with these heads at its own corners.

    They are its share of the area and that share's moments along the two edges, and then the same weighted by head.
    """
    share, summed = s * t, a + b + c
    return (
        share,
        share * s / 3,
        share * t / 3,
        share * summed / 3,
        share * s * (summed + b) / 12,
        share * t * (summed + c) / 12,
    )

"""Pressure integrated over the panels, each clipped where the pressure falls to zero.

Pressure is linear over a triangle, so the load is a fixed weighted sum of the positive vertex pressures, plus a
correction for the triangles that the surface cuts. The list of those is mended as vertices get wet or dry.
Both sides use the port half's data, so a symmetric state gives exactly symmetric loads.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    WIDTH,
    Lanes,
    absolute,
    gather,
    load,
    lowest_bit,
    maximum,
    minimum,
    padded,
    positive_bits,
    splat,
    store,
    total,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.constants import GRAVITY
from hullwave.contract.ship import Ship
from hullwave.frames import Vector
from hullwave.statics.weights import area_vectors, wet_weights
from hullwave_hulls.geometry.mesh import Mesh

# A cut triangle's fields: its vertices from the one alone on its side, area vector, that vertex, two edges.
_VERTICES, _AREA, _TIP, _EDGE_B, _EDGE_C, _FIELDS = 0, 3, 6, 9, 12, 15
_ALL_WET = 0b111


class Panels(NamedTuple):
    """The port half of the working mesh, and for each side the state of its wetting."""

    points: np.ndarray  # (blocks, 3, WIDTH) vertices from G
    weights: np.ndarray  # (blocks, 6, WIDTH) load of a unit head at each vertex of a wholly wet hull
    corners: np.ndarray  # (triangles, 3, WIDTH) the fields of each triangle, with each corner as its tip
    first_touch: np.ndarray  # (vertices + 1,) where each vertex's entries in `touches` begin
    touches: np.ndarray  # 4 × triangle + corner
    water_level: float
    specific_weight: float
    wave_head: np.ndarray  # (2, vertices) the incident wave's pressure over ρg
    head: np.ndarray  # (2, vertices) the whole pressure over ρg; negative in the air
    wet: np.ndarray  # (2, blocks) a bit for each vertex
    wet_words: np.ndarray  # (2, words) the same memory, 64 vertices at a time
    followed: np.ndarray  # (2, words) the bits that the cut triangles were last brought up to
    wet_corners: np.ndarray  # (2, triangles) a bit for each corner
    slot: np.ndarray  # (2, triangles) where a cut triangle is in `cut`
    owner: np.ndarray  # (2, triangles) the reverse
    cut_count: np.ndarray  # (2,)
    cut: np.ndarray  # (2, blocks of triangles, _FIELDS, WIDTH)


def make_panels(ship: Ship) -> Panels:
    """All dry, until the first call of `pressure_load`."""
    # Sorted along the ship, a block of vertices looks up neighbouring columns of the wave's grid.
    order = np.argsort(ship.panels.vertices[:, 0], kind="stable")
    # Every three blocks are then sorted by height, so that the top one is mostly in the air.
    order = order[np.lexsort((ship.panels.vertices[order, 2], np.arange(len(order)) // (3 * WIDTH)))]
    mesh = Mesh(ship.panels.vertices[order], np.argsort(order)[ship.panels.faces])
    count, triangles = padded(len(order)), len(mesh.faces)

    def in_blocks(values: np.ndarray, filling: str) -> np.ndarray:
        blocks = aligned(count // WIDTH, values.shape[1], WIDTH)
        whole = np.pad(values, ((0, count - len(values)), (0, 0)), filling)  # type: ignore[call-overload]
        blocks[:] = whole.reshape(-1, WIDTH, values.shape[1]).transpose(0, 2, 1)
        return blocks

    corners = aligned(triangles, 3, WIDTH)
    for tip in range(3):
        faces = np.roll(mesh.faces, -tip, axis=1)
        a, b, c = mesh.vertices[faces.T]
        corners[:, tip, :_FIELDS] = np.hstack([faces, area_vectors(mesh), a, b - a, c - a])
    by_vertex = np.argsort(mesh.faces.ravel(), kind="stable")
    wet_words, followed = np.zeros((2, 2, -(-count // 64)), np.int64)
    return Panels(
        in_blocks(mesh.vertices, "edge"),
        in_blocks(wet_weights(mesh, np.ones(len(order))), "constant"),
        corners,
        np.searchsorted(mesh.faces.ravel()[by_vertex], np.arange(count + 1)).astype(np.uint32),
        (by_vertex // 3 * 4 + by_vertex % 3).astype(np.uint32),
        ship.water_level,
        ship.density * GRAVITY,
        aligned(2, count),
        aligned(2, count),
        wet_words.view(np.uint16),
        wet_words,
        followed,
        np.zeros((2, triangles), np.uint8),
        np.zeros((2, triangles), np.uint32),
        np.zeros((2, triangles), np.uint32),
        np.zeros(2, np.int64),
        aligned(2, padded(triangles) // WIDTH, _FIELDS, WIDTH),
    )


@inner
def pressure_load(panels: Panels, up: Vector, heave: float, out: np.ndarray) -> None:
    """The load (6,) in body axes, but for a constant. `up` is the earth's z axis in body axes.

    Summing the departure from rest, and not the whole pressure, keeps small motions exact in single precision.
    """
    whole = _vertex_sum(panels, (up[0], up[1], up[2] - 1), heave)
    for side in range(2):
        _follow_waterline(panels, side)
    port, starboard = (
        _cut_correction(panels.cut[0], panels.cut_count[0], panels.head[0]),
        _cut_correction(panels.cut[1], panels.cut_count[1], panels.head[1]),
    )
    for motion in range(6):
        # Sway, roll and yaw change sign in a mirror.
        cut = port[motion] - starboard[motion] if motion % 2 else port[motion] + starboard[motion]
        out[motion] = panels.specific_weight * (total(whole[motion]) + total(cut))


@inner
def vertices(points: np.ndarray, block: int, mirror: float) -> tuple[Lanes, Lanes, Lanes]:
    """The x, y and z of a block. `mirror` is 1 to port and −1 to starboard."""
    return load(points, (block, 0, 0)), mirror * load(points, (block, 1, 0)), load(points, (block, 2, 0))


@inlined
def _vertex_sum(panels: Panels, tilt: Vector, heave: float) -> tuple[Lanes, ...]:
    points, weights, wave_head = panels.points, panels.weights, panels.wave_head
    fx = fy = fz = mx = my = mz = splat(0.0)
    for block in range(len(points)):
        x, y, z = vertices(points, block, 1.0)
        rise, heel, at_rest = heave + tilt[0] * x + tilt[2] * z, tilt[1] * y, panels.water_level - z
        port = load(wave_head, (0, block * WIDTH)) - rise - heel
        starboard = load(wave_head, (1, block * WIDTH)) - rise + heel
        store(panels.head, (0, block * WIDTH), at_rest + port)
        store(panels.head, (1, block * WIDTH), at_rest + starboard)
        panels.wet[0, block] = positive_bits(at_rest + port)
        panels.wet[1, block] = positive_bits(at_rest + starboard)
        # What each side gains in positive head.
        dry, least = minimum(at_rest, 0.0), minimum(0.0 - at_rest, 0.0)
        port, starboard = maximum(port + dry, least), maximum(starboard + dry, least)
        both, difference = port + starboard, port - starboard
        fx += both * load(weights, (block, 0, 0))
        fy += difference * load(weights, (block, 1, 0))
        fz += both * load(weights, (block, 2, 0))
        mx += difference * load(weights, (block, 3, 0))
        my += both * load(weights, (block, 4, 0))
        mz += difference * load(weights, (block, 5, 0))
    return fx, fy, fz, mx, my, mz


@inlined
def _follow_waterline(panels: Panels, side: int) -> None:
    cut, corners, slots, owners = panels.cut[side], panels.corners, panels.slot[side], panels.owner[side]
    wet_corners, count = panels.wet_corners[side], panels.cut_count[side]
    for word in range(panels.followed.shape[1]):
        changed = panels.wet_words[side, word] ^ panels.followed[side, word]
        panels.followed[side, word] = panels.wet_words[side, word]
        while changed:
            vertex = 64 * word + lowest_bit(changed)
            changed &= changed - 1
            for entry in range(panels.first_touch[vertex], panels.first_touch[vertex + 1]):
                triangle, corner = panels.touches[entry] >> 2, panels.touches[entry] & 3
                before = wet_corners[triangle]
                wet_corners[triangle] = now = before ^ (1 << corner)
                if not 0 < before < _ALL_WET:
                    slots[triangle], owners[count] = count, triangle
                    count += 1
                slot = slots[triangle]
                if not 0 < now < _ALL_WET:
                    # The last triangle of the list fills the gap.
                    count -= 1
                    triangle = owners[slot] = owners[count]
                    slots[triangle], now = slot, wet_corners[triangle]
                # Unsigned, an index needs no test for counting from the end.
                tip, row, lane = np.uint64(_tip(now)), np.uint64(slot >> 4), np.uint64(slot & 15)
                for field in range(_FIELDS):
                    cut[row, field, lane] = corners[np.uint64(triangle), tip, field]
    panels.cut_count[side] = count
    # What is left in the last block must add nothing.
    for slot in range(count, (count + 15) & ~15):
        for field in range(_AREA, _TIP):
            cut[slot >> 4, field, slot & 15] = 0.0


@inner
def _tip(wet_corners: int) -> int:
    """The corner that differs from the other two."""
    return max(min(wet_corners, _ALL_WET - wet_corners) - 1, 0)


@inner
def _cut_correction(cut: np.ndarray, count: int, head: np.ndarray) -> tuple[Lanes, ...]:
    fx = fy = fz = mx = my = mz = splat(0.0)
    for block in range((count + WIDTH - 1) // WIDTH):
        a = absolute(gather(head, (0,), load(cut, (block, _VERTICES, 0)))) + 1e-20
        b = absolute(gather(head, (0,), load(cut, (block, _VERTICES + 1, 0))))
        c = absolute(gather(head, (0,), load(cut, (block, _VERTICES + 2, 0))))
        # The surface crosses the two edges at these shares of their length from the tip.
        s, t = a / (a + b), a / (a + c)
        # Whether the tip is wet or dry, the vertex sum is out by the same amount.
        excess, on_b, on_c = (
            a * (1 - s * t) * (1 / 3),
            a * (1 - s * s * t) * (1 / 12),
            a * (1 - s * t * t) * (1 / 12),
        )
        x = excess * load(cut, (block, _TIP, 0)) + on_b * load(cut, (block, _EDGE_B, 0))
        y = excess * load(cut, (block, _TIP + 1, 0)) + on_b * load(cut, (block, _EDGE_B + 1, 0))
        z = excess * load(cut, (block, _TIP + 2, 0)) + on_b * load(cut, (block, _EDGE_B + 2, 0))
        x += on_c * load(cut, (block, _EDGE_C, 0))
        y += on_c * load(cut, (block, _EDGE_C + 1, 0))
        z += on_c * load(cut, (block, _EDGE_C + 2, 0))
        ax, ay, az = (
            load(cut, (block, _AREA, 0)),
            load(cut, (block, _AREA + 1, 0)),
            load(cut, (block, _AREA + 2, 0)),
        )
        fx += excess * ax
        fy += excess * ay
        fz += excess * az
        mx += y * az - z * ay
        my += z * ax - x * az
        mz += x * ay - y * ax
    return fx, fy, fz, mx, my, mz

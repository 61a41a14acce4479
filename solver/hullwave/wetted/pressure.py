"""Pressure integrated over the panels, each clipped where the pressure falls to zero.

Pressure is linear over a triangle, so the load is a fixed weighted sum of the positive vertex pressures, plus a
correction for the triangles that the surface cuts. The list of those is mended as vertices get wet or dry. Its
order thus depends on history, so it is summed in whole numbers, where the order cannot change a bit.
Both sides use the port half's data, so a symmetric state gives exactly symmetric loads.
"""

import math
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
    no_tally,
    padded,
    positive_bits,
    splat,
    store,
    tallied,
    tally_total,
    total,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.constants import GRAVITY
from hullwave.frames import Vector
from hullwave.statics.weights import area_vectors, wet_weights
from hullwave_hulls.geometry.mesh import Mesh

# A cut triangle's fields: its vertices from the one alone on its side, area vector, that vertex, two edges.
VERTICES, AREA, TIP, EDGE_B, EDGE_C, _FIELDS = 0, 3, 6, 9, 12, 15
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
    counts: float  # whole numbers to a unit of the cut triangles' load over ρg
    wave_head: np.ndarray  # (2, vertices) the incident wave's pressure over ρg
    steady_head: np.ndarray  # (vertices,) the height of the ship's own steady wave
    head: np.ndarray  # (2, vertices) the whole pressure over ρg; negative in the air
    wet: np.ndarray  # (2, 4 × words) a bit for each vertex
    followed: np.ndarray  # (2, words) the bits that the cut triangles were last brought up to
    wet_corners: np.ndarray  # (2, triangles) a bit for each corner
    slot: np.ndarray  # (2, triangles) where a cut triangle is in `cut`
    owner: np.ndarray  # (2, triangles) the reverse
    cut_count: np.ndarray  # (2,)
    cut: np.ndarray  # (2, blocks of triangles, _FIELDS, WIDTH)


def vertex_order(half: Mesh) -> np.ndarray:
    """The mesh's vertices as `Panels` has them."""
    # Sorted along the ship, a block of vertices looks up neighbouring columns of the wave's grid.
    order = np.argsort(half.vertices[:, 0], kind="stable")
    # Every three blocks are then sorted by height, so that the top one is mostly in the air.
    return order[np.lexsort((half.vertices[order, 2], np.arange(len(order)) // (3 * WIDTH)))]


def make_panels(half: Mesh, water_level: float, density: float) -> Panels:
    """All dry, until the first call of `summed_pressure`."""
    order = vertex_order(half)
    mesh = Mesh(half.vertices[order], np.argsort(order)[half.faces])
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
    words, size = -(-count // 64), 2 * float(np.linalg.norm(mesh.vertices, axis=1).max())
    return Panels(
        in_blocks(mesh.vertices, "edge"),
        in_blocks(wet_weights(mesh, np.ones(len(order))), "constant"),
        corners,
        np.searchsorted(mesh.faces.ravel()[by_vertex], np.arange(count + 1)).astype(np.uint32),
        (by_vertex // 3 * 4 + by_vertex % 3).astype(np.uint32),
        float(water_level),
        density * GRAVITY,
        2.0 ** round(56 - 4 * math.log2(size)),
        aligned(2, count),
        aligned(count),
        aligned(2, count),
        np.zeros((2, 4 * words), np.uint16),
        np.zeros((2, words), np.int64),
        np.zeros((2, triangles), np.uint8),
        np.zeros((2, triangles), np.uint32),
        np.zeros((2, triangles), np.uint32),
        np.zeros(2, np.int64),
        aligned(2, padded(triangles) // WIDTH, _FIELDS, WIDTH),
    )


@inner
def summed_pressure(panels: Panels, up: Vector, heave: float, out: np.ndarray) -> None:
    """The load (6,) in body axes, but for a constant. `up` is the earth's z axis in body axes.

    Summing the departure from rest, and not the whole pressure, keeps small motions exact in single precision.
    """
    whole = _vertex_sum(panels, (up[0], up[1], up[2] - 1), heave)
    for motion in range(6):
        out[motion] = total(whole[motion])
    for side in range(2):
        follow_waterline(panels, side)
    port, starboard = (
        _cut_correction(panels.cut[0], panels.cut_count[0], panels.head[0], panels.counts),
        _cut_correction(panels.cut[1], panels.cut_count[1], panels.head[1], panels.counts),
    )
    for motion in range(6):
        # Sway, roll and yaw change sign in a mirror.
        cut = port[motion] - starboard[motion] if motion % 2 else port[motion] + starboard[motion]
        out[motion] = panels.specific_weight * (out[motion] + cut / panels.counts)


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
        rise = rise - load(panels.steady_head, (block * WIDTH,))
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
def follow_waterline(panels: Panels, side: int) -> None:
    """Mend the list of cut triangles, for the vertices that have got wet or dry."""
    cut, corners, slots, owners = panels.cut[side], panels.corners, panels.slot[side], panels.owner[side]
    wet_corners, count = panels.wet_corners[side], panels.cut_count[side]
    for word in range(panels.followed.shape[1]):
        wet = np.int64(0)
        for part in range(4):
            wet |= np.int64(panels.wet[side, np.uint64(4 * word + part)]) << WIDTH * part
        changed, panels.followed[side, word] = wet ^ panels.followed[side, word], wet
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
                tip, row, lane = np.uint64(lone_corner(now)), np.uint64(slot >> 4), np.uint64(slot & 15)
                for field in range(_FIELDS):
                    cut[row, field, lane] = corners[np.uint64(triangle), tip, field]
    panels.cut_count[side] = count
    # What is left in the last block must add nothing.
    for slot in range(count, (count + 15) & ~15):
        for field in range(AREA, TIP):
            cut[slot >> 4, field, slot & 15] = 0.0


@inner
def lone_corner(wet_corners: int) -> int:
    """The corner that differs from the other two."""
    return max(min(wet_corners, _ALL_WET - wet_corners) - 1, 0)


@inner
def _cut_correction(cut: np.ndarray, count: int, head: np.ndarray, counts: float) -> tuple[float, ...]:
    fx = fy = fz = mx = my = mz = no_tally()
    for block in range((count + WIDTH - 1) // WIDTH):
        a = absolute(gather(head, (0,), load(cut, (block, VERTICES, 0)))) + 1e-20
        b = absolute(gather(head, (0,), load(cut, (block, VERTICES + 1, 0))))
        c = absolute(gather(head, (0,), load(cut, (block, VERTICES + 2, 0))))
        # The surface crosses the two edges at these shares of their length from the tip.
        s, t = a / (a + b), a / (a + c)
        a *= counts
        # Whether the tip is wet or dry, the vertex sum is out by the same amount.
        excess, on_b, on_c = (
            a * (1 - s * t) * (1 / 3),
            a * (1 - s * s * t) * (1 / 12),
            a * (1 - s * t * t) * (1 / 12),
        )
        x = excess * load(cut, (block, TIP, 0)) + on_b * load(cut, (block, EDGE_B, 0))
        y = excess * load(cut, (block, TIP + 1, 0)) + on_b * load(cut, (block, EDGE_B + 1, 0))
        z = excess * load(cut, (block, TIP + 2, 0)) + on_b * load(cut, (block, EDGE_B + 2, 0))
        x += on_c * load(cut, (block, EDGE_C, 0))
        y += on_c * load(cut, (block, EDGE_C + 1, 0))
        z += on_c * load(cut, (block, EDGE_C + 2, 0))
        ax, ay, az = (
            load(cut, (block, AREA, 0)),
            load(cut, (block, AREA + 1, 0)),
            load(cut, (block, AREA + 2, 0)),
        )
        fx, fy, fz = tallied(fx, excess * ax), tallied(fy, excess * ay), tallied(fz, excess * az)
        mx, my, mz = tallied(mx, y * az - z * ay), tallied(my, z * ax - x * az), tallied(mz, x * ay - y * ax)
    return (
        tally_total(fx),
        tally_total(fy),
        tally_total(fz),
        tally_total(mx),
        tally_total(my),
        tally_total(mz),
    )

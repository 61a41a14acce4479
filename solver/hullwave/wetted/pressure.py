"""Pressure integrated over the panels, each clipped where the pressure falls to zero.

Pressure is linear over a triangle, so the load is a fixed weighted sum of the positive vertex pressures, plus a
correction for the triangles that the surface cuts. The list of those is mended as vertices get wet or dry. Its
order thus depends on history, so it is summed in whole numbers, where the order cannot change a bit.
Both sides use the port half's data, so a symmetric state gives exactly symmetric loads.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    PART,
    WIDTH,
    Lanes,
    absolute,
    load,
    load_part,
    lowest_bit,
    maximum,
    minimum,
    padded,
    positive_bits,
    splat_part,
    store,
    total,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.compiled.look_up import look_up
from hullwave.compiled.tally import counts_for, no_tally, tallied, tally_total
from hullwave.constants import GRAVITY
from hullwave.frames import Vector
from hullwave.statics.weights import area_vectors, wet_weights
from hullwave_hulls.geometry.mesh import Mesh

# A cut triangle's fields: its area, area vector, the vertex that is alone on its side, and the two edges from there.
_SIZE, AREA, TIP, EDGE_B, EDGE_C, _FIELDS = 0, 1, 4, 7, 10, 13
_ALL_WET = 0b111


class Panels(NamedTuple):
    """The port half of the working mesh, and for each side the state of its wetting."""

    points: np.ndarray  # (blocks, 3, WIDTH) vertices from G
    weights: np.ndarray  # (blocks, 6, WIDTH) load of a unit head at each vertex of a wholly wet hull
    corners: np.ndarray  # (triangles, 3, _FIELDS) the fields of each triangle, with each corner as its tip
    faces: np.ndarray  # (triangles, 5) its vertices, and the first two again
    first_touch: np.ndarray  # (vertices + 1,) where each vertex's entries in `touches` begin
    touches: np.ndarray  # 4 × triangle + corner
    water_level: float
    specific_weight: float
    radius: float  # of the vertex that is farthest from G
    wave_head: np.ndarray  # (2, vertices) the incident wave's pressure over ρg
    steady_head: np.ndarray  # (vertices,) the height of the ship's own steady wave
    head: np.ndarray  # (2, vertices) the whole pressure over ρg; negative in the air
    wet: np.ndarray  # (2, 4 × words) a bit for each vertex
    followed: np.ndarray  # (2, words) the bits that the cut triangles were last brought up to
    wet_corners: np.ndarray  # (2, triangles) a bit for each corner
    slot: np.ndarray  # (2, triangles) where a cut triangle is in `cut`
    owner: np.ndarray  # (2, triangles) the reverse
    cut_count: np.ndarray  # (2,)
    cut: np.ndarray  # (2, parts of triangles, _FIELDS, PART)
    cut_faces: np.ndarray  # (2, parts of triangles, 3, PART) their vertices, from the tip
    lacking: np.ndarray  # (2, parts of triangles, 3, PART) as `_find_lacking` leaves it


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

    corners, areas = aligned(triangles, 3, _FIELDS), area_vectors(mesh)
    for tip in range(3):
        a, b, c = mesh.vertices[np.roll(mesh.faces, -tip, axis=1).T]
        corners[:, tip] = np.c_[np.linalg.norm(areas, axis=1), areas, a, b - a, c - a]
    by_vertex = np.argsort(mesh.faces.ravel(), kind="stable")
    words, parts = -(-count // 64), padded(triangles) // PART
    return Panels(
        in_blocks(mesh.vertices, "edge"),
        in_blocks(wet_weights(mesh, np.ones(len(order))), "constant"),
        corners,
        mesh.faces[:, [0, 1, 2, 0, 1]].astype(np.uint32, order="C"),
        np.searchsorted(mesh.faces.ravel()[by_vertex], np.arange(count + 1)).astype(np.uint32),
        (by_vertex // 3 * 4 + by_vertex % 3).astype(np.uint32),
        float(water_level),
        density * GRAVITY,
        float(np.linalg.norm(mesh.vertices, axis=1).max()),
        aligned(2, count),
        aligned(count),
        aligned(2, count),
        np.zeros((2, 4 * words), np.uint16),
        np.zeros((2, words), np.int64),
        np.zeros((2, triangles), np.uint8),
        np.zeros((2, triangles), np.uint32),
        np.zeros((2, triangles), np.uint32),
        np.zeros(2, np.int64),
        aligned(2, parts, _FIELDS, PART),
        aligned(2, parts, 3, PART).view(np.uint32),
        aligned(2, parts, 3, PART),
    )


@inner
def summed_pressure(panels: Panels, up: Vector, heave: float, out: np.ndarray) -> None:
    """The load (6,) in body axes, but for a constant. `up` is the earth's z axis in body axes.

    Summing the departure from rest, and not the whole pressure, keeps small motions exact in single precision.
    """
    whole = _vertex_sum(panels, (up[0], up[1], up[2] - 1), heave)
    bounds = splat_part(0.0)
    for side in range(2):
        follow_waterline(panels, side)
        bounds = _find_lacking(panels, side, bounds)
    of_force = counts_for(bounds, (max(panels.cut_count[0], panels.cut_count[1]) + PART - 1) // PART)
    # The mean head acts at the tip, and each moment over an edge, which is at most twice the radius.
    of_moment = of_force / (2 * panels.radius)
    fx = fy = fz = mx = my = mz = 0
    for side in range(2):
        own = _cut_correction(
            panels.cut[side], panels.lacking[side], panels.cut_count[side], of_force, of_moment
        )
        # Sway, roll and yaw change sign in a mirror.
        mirror = 1 - 2 * side
        fx, fy, fz = fx + own[0], fy + mirror * own[1], fz + own[2]
        mx, my, mz = mx + mirror * own[3], my + own[4], mz + mirror * own[5]
    for motion, counted in enumerate((fx, fy, fz, mx, my, mz)):
        cut = counted / (of_force if motion < 3 else of_moment)
        out[motion] = panels.specific_weight * (total(whole[motion]) + cut)


@inner
def vertices(points: np.ndarray, block: int, mirror: float) -> tuple[Lanes, Lanes, Lanes]:
    """The x, y and z of a block. `mirror` is 1 to port and −1 to starboard."""
    at = block * 3 * WIDTH
    return (
        load(points, (0, 0, at)),
        mirror * load(points, (0, 0, at + WIDTH)),
        load(points, (0, 0, at + 2 * WIDTH)),
    )


@inlined
def part_of(blocks: np.ndarray, rows: int, block: int, row: int, lane: int) -> Lanes:
    """From an array (blocks, `rows`, WIDTH). Given as a constant, the shape saves the arithmetic of an address."""
    return load_part(blocks, (0, 0, (block * rows + row) * WIDTH + lane))


@inlined
def position(points: np.ndarray, block: int, lane: int) -> tuple[Lanes, Lanes, Lanes]:
    """The x, y and z of a part of a block to port."""
    return (
        part_of(points, 3, block, 0, lane),
        part_of(points, 3, block, 1, lane),
        part_of(points, 3, block, 2, lane),
    )


@inlined
def _vertex_sum(panels: Panels, tilt: Vector, heave: float) -> tuple[Lanes, ...]:
    weights, wave_head = panels.weights, panels.wave_head
    fx = fy = fz = mx = my = mz = splat_part(0.0)
    for block in range(len(weights)):
        wet_to_port = wet_to_starboard = 0
        for part in range(WIDTH // PART):
            lane, first = part * PART, block * WIDTH + part * PART
            x, y, z = position(panels.points, block, lane)
            sinkage, heel = (
                (load_part(panels.steady_head, (first,)) - tilt[0] * x) - (heave + tilt[2] * z),
                tilt[1] * y,
            )
            port = load_part(wave_head, (0, first)) - heel + sinkage
            starboard = load_part(wave_head, (1, first)) + heel + sinkage
            at_rest = panels.water_level - z
            store(panels.head, (0, first), at_rest + port)
            store(panels.head, (1, first), at_rest + starboard)
            wet_to_port |= positive_bits(at_rest + port) << lane
            wet_to_starboard |= positive_bits(at_rest + starboard) << lane
            # What each side gains in positive head.
            dry = minimum(at_rest, 0.0)
            port, starboard = maximum(port + dry, dry - at_rest), maximum(starboard + dry, dry - at_rest)
            both, difference = port + starboard, port - starboard
            fx += both * part_of(weights, 6, block, 0, lane)
            fy += difference * part_of(weights, 6, block, 1, lane)
            fz += both * part_of(weights, 6, block, 2, lane)
            mx += difference * part_of(weights, 6, block, 3, lane)
            my += both * part_of(weights, 6, block, 4, lane)
            mz += difference * part_of(weights, 6, block, 5, lane)
        panels.wet[0, block], panels.wet[1, block] = wet_to_port, wet_to_starboard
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
                tip, row, lane = np.uint64(lone_corner(now)), np.uint64(slot // PART), np.uint64(slot % PART)
                for field in range(_FIELDS):
                    cut[row, field, lane] = corners[np.uint64(triangle), tip, field]
                for each in range(np.uint64(3)):
                    panels.cut_faces[side, row, each, lane] = panels.faces[np.uint64(triangle), tip + each]
    panels.cut_count[side] = count
    # What is left in the last part must add nothing.
    for spare in range(np.uint64(count % PART or PART), np.uint64(PART)):
        for field in range(TIP):
            cut[np.uint64(count // PART), field, spare] = 0.0


@inner
def lone_corner(wet_corners: int) -> int:
    """The corner that differs from the other two."""
    return max(min(wet_corners, _ALL_WET - wet_corners) - 1, 0)


@inlined
def at_corners(values: np.ndarray, faces: np.ndarray, part: int) -> tuple[Lanes, Lanes, Lanes]:
    """The vertices' values at the three corners of a part of one side's cut triangles."""
    first = part * 3 * PART
    return (
        look_up(values, faces, (0, 0, first)),
        look_up(values, faces, (0, 0, first + PART)),
        look_up(values, faces, (0, 0, first + 2 * PART)),
    )


@inlined
def crossings(heads: tuple[Lanes, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    """The surface crosses the two edges at these shares of their length from the tip."""
    a = absolute(heads[0]) + 1e-20
    return a / (a + absolute(heads[1])), a / (a + absolute(heads[2]))


@inlined
def vectors(parts: np.ndarray, part: int, first: int, fields: int = _FIELDS) -> tuple[Lanes, Lanes, Lanes]:
    """Three neighbouring fields, from an array (parts, `fields`, PART)."""
    at = (part * fields + first) * PART
    return (
        load_part(parts, (0, 0, at)),
        load_part(parts, (0, 0, at + PART)),
        load_part(parts, (0, 0, at + 2 * PART)),
    )


@inlined
def _find_lacking(panels: Panels, side: int, bounds: Lanes) -> Lanes:
    """What the vertex sum lacks of each cut triangle's mean head, and of its moments along the two edges.

    Whether the tip is wet or dry, the sum is out by the same amount. Returns `bounds`, raised to the forces of this.
    """
    cut, lacking = panels.cut[side], panels.lacking[side]
    for part in range((panels.cut_count[side] + PART - 1) // PART):
        heads = at_corners(panels.head[side], panels.cut_faces[side], part)
        s, t = crossings(heads)
        third, twelfth, share = absolute(heads[0]) * (1 / 3), absolute(heads[0]) * (1 / 12), s * t
        store(lacking, (0, 0, 3 * part * PART), third - third * share)
        store(lacking, (0, 0, (3 * part + 1) * PART), twelfth - twelfth * s * share)
        store(lacking, (0, 0, (3 * part + 2) * PART), twelfth - twelfth * t * share)
        bounds = maximum(third * vectors(cut, part, _SIZE)[0], bounds)
    return bounds


@inlined
def _cut_correction(
    cut: np.ndarray, lacking: np.ndarray, count: int, of_force: float, of_moment: float
) -> tuple[int, ...]:
    """One side's force and moment, in so many whole numbers to a unit."""
    fx = fy = fz = mx = my = mz = no_tally()
    for part in range((count + PART - 1) // PART):
        excess, on_b, on_c = vectors(lacking, part, 0, 3)
        tip, b, c = vectors(cut, part, TIP), vectors(cut, part, EDGE_B), vectors(cut, part, EDGE_C)
        x = (excess * tip[0] + on_b * b[0] + on_c * c[0]) * of_moment
        y = (excess * tip[1] + on_b * b[1] + on_c * c[1]) * of_moment
        z = (excess * tip[2] + on_b * b[2] + on_c * c[2]) * of_moment
        (ax, ay, az), excess = vectors(cut, part, AREA), excess * of_force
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

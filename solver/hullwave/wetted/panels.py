"""The working mesh as the kernels hold it, with the state of its wetting."""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    PART,
    WIDTH,
    Lanes,
    load,
    load_part,
    padded,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.constants import GRAVITY
from hullwave.statics.weights import area_vectors, wet_weights
from hullwave_hulls.geometry.mesh import Mesh

# A cut triangle's fields: its area, area vector, the vertex that is alone on its side, and the two edges from there.
SIZE, AREA, TIP, EDGE_B, EDGE_C, FIELDS = 0, 1, 4, 7, 10, 13


class Panels(NamedTuple):
    """The port half of the working mesh, and for each side the state of its wetting."""

    points: np.ndarray  # (blocks, 3, WIDTH) vertices from G
    weights: np.ndarray  # (blocks, 6, WIDTH) load of a unit head at each vertex of a wholly wet hull
    corners: np.ndarray  # (triangles, 3, FIELDS) the fields of each triangle, with each corner as its tip
    faces: np.ndarray  # (triangles, 5) its vertices, and the first two again
    first_touch: np.ndarray  # (vertices + 1,) where each vertex's entries in `touches` begin
    touches: np.ndarray  # 4 × triangle + corner
    water_level: float
    specific_weight: float
    radii: tuple[float, float]  # how far the hull reaches from G, and from the x axis
    wave_head: np.ndarray  # (2, vertices) the incident wave's pressure over ρg
    steady_head: np.ndarray  # (vertices,) the height of the ship's own steady wave
    head: np.ndarray  # (2, vertices) the whole pressure over ρg; negative in the air
    wet: np.ndarray  # (2, 4 × words) a bit for each vertex
    followed: np.ndarray  # (2, words) the bits that the cut triangles were last brought up to
    wet_corners: np.ndarray  # (2, triangles) a bit for each corner
    slot: np.ndarray  # (2, triangles) where a cut triangle is in `cut`
    owner: np.ndarray  # (2, triangles) the reverse
    cut_count: np.ndarray  # (2,)
    cut: np.ndarray  # (2, parts of triangles, FIELDS, PART)
    cut_faces: np.ndarray  # (2, parts of triangles, 3, PART) their vertices, from the tip
    lacking: np.ndarray  # (2, parts of triangles, 3, PART) what the sum over the vertices lacks of them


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

    corners, areas = aligned(triangles, 3, FIELDS), area_vectors(mesh)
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
        (float(np.linalg.norm(mesh.vertices, axis=1).max()), float(np.hypot(*mesh.vertices.T[1:]).max())),
        aligned(2, count),
        aligned(count),
        aligned(2, count),
        np.zeros((2, 4 * words), np.uint16),
        np.zeros((2, words), np.int64),
        np.zeros((2, triangles), np.uint8),
        np.zeros((2, triangles), np.uint32),
        np.zeros((2, triangles), np.uint32),
        np.zeros(2, np.int64),
        aligned(2, parts, FIELDS, PART),
        aligned(2, parts, 3, PART).view(np.uint32),
        aligned(2, parts, 3, PART),
    )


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

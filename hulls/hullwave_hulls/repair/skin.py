"""The outside of each shell, wound outwards.

Triangles joined two to an edge form a patch, which has two sides. Where more meet, the sides that face each
other round the edge are joined. Each group of joined sides then bounds one space, and the group that
encloses the greatest volume is the one the sea touches. What it does not include is inside the hull, and
what it includes twice has no thickness.
"""

from collections import defaultdict

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.limits import MAX_SHELLS
from hullwave_hulls.repair.topology import (
    ShapeError,
    centroids,
    compacted,
    components,
    counted,
    edge_ends,
    group_edges,
    half_edges,
    vector_areas,
)

_MOST_JUNCTIONS = 200_000


def outer_skins(mesh: Mesh, notes: list[str]) -> list[Mesh]:
    """One mesh for each shell, the largest first. They may still have holes."""
    order, first, uses = group_edges(mesh.faces)
    patch, is_flipped = _patches(mesh, order[first[uses == 2]], order[first[uses == 2] + 1])
    if (uses > 2).sum() > _MOST_JUNCTIONS:
        raise ShapeError(
            "it has too much inner structure for its outer surface to be found. Export the outer shell alone."
        )
    junctions = [order[at : at + count] for at, count in zip(first[uses > 2], uses[uses > 2], strict=True)]
    count = int(patch.max()) + 1
    # Side 2p is the front of patch p, and 2p + 1 its back.
    links = np.array(_facing_sides(mesh, junctions, patch, is_flipped), np.int64).reshape(-1, 2).T
    space, shell = components(2 * count, *links), components(count, *(links // 2))

    normals, middles = vector_areas(mesh) * np.where(is_flipped, -1, 1)[:, None], centroids(mesh)
    areas = np.linalg.norm(normals, axis=1) + 1e-300
    area = np.bincount(patch, areas)
    moments = np.column_stack([np.bincount(patch, areas * coordinate) for coordinate in middles.T])
    flux = np.bincount(patch, np.einsum("ij,ij->i", normals, middles))
    opening = np.column_stack([np.bincount(patch, component) for component in normals.T])

    def outer_sides() -> np.ndarray:
        centre = np.column_stack([np.bincount(shell, m) / np.bincount(shell, area) for m in moments.T])
        volume = flux - (opening * centre[shell]).sum(axis=1)
        enclosed = np.bincount(space, np.column_stack([volume, -volume]).ravel())
        ranked = np.argsort(-enclosed[space], kind="stable")
        outer = space[ranked[np.unique(shell[ranked // 2], return_index=True)[1]]]
        return space.reshape(-1, 2) == outer[shell, None]

    outside = outer_sides()
    # If the sea reaches both sides of much of a shell it has leaked in: close each patch by itself instead.
    twice, once = (
        np.bincount(shell, area * (outside.sum(axis=1) == n)) / np.bincount(shell, area) for n in (2, 1)
    )
    leaks = ((twice > 0.3) | (once < 0.1))[shell]
    if leaks.any():
        space = np.where(leaks.repeat(2), space.max() + 1 + np.arange(2 * count), space)
        shell = np.unique(np.where(leaks, count + np.arange(count), shell), return_inverse=True)[1]
        outside = outer_sides()

    sides = outside.sum(axis=1)[patch]
    is_flipped ^= outside[patch, 1]
    _report(notes, len(junctions), sides, is_flipped)
    faces = np.where(is_flipped[:, None], mesh.faces[:, ::-1], mesh.faces)[sides == 1]
    shells = _separated(mesh.vertices, faces, shell[patch][sides == 1], areas[sides == 1])
    if litter := len(faces) - sum(len(shell.faces) for shell in shells):
        notes.append(f"Removed {counted(litter, 'loose triangle')}.")
    return shells


def _patches(mesh: Mesh, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each face's patch, and whether it must be flipped to agree with the rest of it."""
    count, start = len(mesh.faces), half_edges(mesh.faces)[0]
    a, b, disagree = one // 3, other // 3, start[one] == start[other]
    if not disagree.any():
        return components(count, a, b), np.zeros(count, bool)
    front, back = _sides(count, a, b, disagree)
    if (front == back).any():
        # A tangle of slivers has twisted the surface. Trust its longest edges, and leave the twist as a hole.
        lengths = np.linalg.norm(np.diff(mesh.vertices[edge_ends(mesh.faces, one)], axis=1)[:, 0], axis=1)
        by_length = np.argsort(-lengths)
        ends = np.array([a[by_length], b[by_length]], np.int32)  # older SciPy takes no wider index here
        ranks = coo_array((np.arange(1.0, len(a) + 1), tuple(ends)), shape=(count, count))
        tree = by_length[minimum_spanning_tree(ranks).data.astype(int) - 1]
        front, back = _sides(count, a[tree], b[tree], disagree[tree])
    return np.unique(np.minimum(front, back), return_inverse=True)[1], front > back


def _sides(count: int, a: np.ndarray, b: np.ndarray, disagree: np.ndarray) -> np.ndarray:
    """Labels (2, count) of the faces' fronts and backs, given pairs of neighbours."""
    across = np.concatenate([b + count * disagree, b + count * ~disagree])
    return components(2 * count, np.concatenate([a, a + count]), across).reshape(2, -1)


def _facing_sides(
    mesh: Mesh, junctions: list[np.ndarray], patch: np.ndarray, is_flipped: np.ndarray
) -> list[tuple[int, int]]:
    """The pairs of sides that face each other round the edges where more than two triangles meet."""
    if not junctions:
        return []
    edges = np.concatenate(junctions)
    sizes = np.array([len(junction) for junction in junctions])
    starts = np.cumsum(sizes) - sizes
    ends = edge_ends(mesh.faces, edges)
    low, high = mesh.vertices[ends.min(axis=1)], mesh.vertices[ends.max(axis=1)]
    axis = (high - low) / np.maximum(np.linalg.norm(high - low, axis=1, keepdims=True), 1e-300)
    wing = np.cross(axis, mesh.vertices[mesh.faces[edges // 3, (edges + 2) % 3]] - low)
    zero = np.cross(axis, [0.36, 0.48, 0.8])
    angle = np.arctan2((np.cross(zero, wing) * axis).sum(axis=1), (zero * wing).sum(axis=1))
    faces_onward = (ends[:, 0] < ends[:, 1]) ^ is_flipped[edges // 3]
    owner = patch[edges // 3]
    # Patches that coincide are lifted off each other, so that they have one order at every edge.
    angle += np.where(faces_onward, 1e-5, -1e-5) * (owner + 1) / (owner.max() + 1)
    onward_side = (2 * owner + ~faces_onward).tolist()

    links = []
    for start, size in zip(starts.tolist(), sizes.tolist(), strict=True):
        by_patch = defaultdict(list)
        for i in range(start, start + size):
            by_patch[onward_side[i] // 2].append(i)
        # A patch that runs on across the edge is whole there, whatever else touches it.
        ring = [
            i
            for own in by_patch.values()
            if len(own) != 2 or onward_side[own[0]] == onward_side[own[1]]
            for i in own
        ]
        ring.sort(key=angle.__getitem__)
        if len(ring) > 1:
            links += [
                (onward_side[i], onward_side[j] ^ 1) for i, j in zip(ring, ring[1:] + ring[:1], strict=True)
            ]
    return links


def _report(notes: list[str], junctions: int, sides: np.ndarray, is_flipped: np.ndarray) -> None:
    if junctions:
        notes.append(f"Sorted out {counted(junctions, 'non-manifold edge')}.")
    if inner := int((sides == 0).sum()):
        notes.append(f"Removed {counted(inner, 'triangle')} of inner decks and bulkheads.")
    if fins := int((sides == 2).sum()):
        notes.append(f"Removed {counted(fins, 'triangle')} of plates with no thickness.")
    if flipped := int(is_flipped[sides == 1].sum()):
        notes.append(f"Turned {counted(flipped, 'inward-facing triangle')} outwards.")


def _separated(vertices: np.ndarray, faces: np.ndarray, shell: np.ndarray, areas: np.ndarray) -> list[Mesh]:
    sizes = np.bincount(shell)
    # Fewer than four triangles are litter, whether closed or not.
    labels = [label for label in np.argsort(-np.bincount(shell, areas)) if sizes[label] > 3]
    if not labels or len(labels) > MAX_SHELLS or np.bincount(shell, areas)[labels].sum() < 0.9 * areas.sum():
        raise ShapeError(
            f"it falls into {counted(int((sizes > 0).sum()), 'loose piece')}, which make no hull. "
            "Join the surfaces before exporting them, and leave out the fittings."
        )
    if len(sizes) == 1:
        return [compacted(vertices, faces)]
    groups = np.split(faces[np.argsort(shell, kind="stable")], np.cumsum(sizes)[:-1])
    shells = []
    for label in labels:
        used, renumbered = np.unique(groups[label], return_inverse=True)
        shells.append(Mesh(vertices[used], renumbered.reshape(-1, 3)))
    return shells

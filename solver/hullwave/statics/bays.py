"""Triangles cut into the bays between transverse planes, and the load of a pressure on each piece."""

import numpy as np

from hullwave.statics.weights import PRODUCTS
from hullwave_hulls.geometry.immersion import clip_below


def in_bays(triangles: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Triangles (m, 3, 3 + k), with k pressures at each corner, cut at these rising x.

    It gives each piece's triangle, its bay, and its loads (pieces, k, 6) about the origin.
    """
    x = triangles[..., 0]
    first, last = np.searchsorted(edges, x.min(axis=1)), np.searchsorted(edges, x.max(axis=1))
    whole, counts = np.flatnonzero(first == last), (last - first + 1) * (first < last)
    owner = np.repeat(np.arange(len(x)), counts)
    bay = first[owner] + np.arange(len(owner)) - np.repeat(counts.cumsum() - counts, counts)
    pieces, number = triangles[owner], np.arange(len(owner))
    limits = np.r_[x.min(initial=0) - 1, edges, x.max(initial=0) + 1]
    for side, sign in (0, -1), (1, 1):
        pieces, kept = clipped(pieces, sign * (pieces[..., 0] - limits[bay[number] + side, None]))
        number = number[kept]
    loads = np.concatenate([loads_on(triangles[whole]), loads_on(pieces)])
    return np.r_[whole, owner[number]], np.r_[first[whole], bay[number]], loads


def clipped(triangles: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `clip_below`, with the triangle that each piece is from."""
    numbers = np.broadcast_to(np.arange(len(levels))[:, None, None], (*levels.shape, 1))
    pieces = clip_below(np.concatenate([triangles, numbers], axis=2), levels)
    return pieces[..., :-1], np.rint(pieces[:, 0, -1]).astype(int)


def loads_on(triangles: np.ndarray) -> np.ndarray:
    """The loads (m, k, 6) of pressures that vary linearly, on triangles as for `in_bays`."""
    corners, weights = triangles[..., :3], triangles[..., 3:].swapaxes(1, 2) @ PRODUCTS
    area = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, None] / 2
    return -np.concatenate([weights.sum(axis=2)[..., None] * area, np.cross(weights @ corners, area)], axis=2)


def with_shapes(triangles: np.ndarray) -> np.ndarray:
    """Triangles (m, 3, 3) with three pressures, each of which is one at a corner and zero at the others."""
    return np.concatenate([triangles, np.broadcast_to(np.eye(3), triangles.shape)], axis=2)

"""The load on a mesh as a weighted sum of the pressures at its vertices, in plain NumPy."""

import numpy as np

from hullwave_hulls.geometry.mesh import Mesh

# The integrals of the products of a triangle's three linear shape functions, over its area.
PRODUCTS = (1 + np.eye(3)) / 12


def area_vectors(mesh: Mesh) -> np.ndarray:
    """Each triangle's outward normal times its area, (m, 3)."""
    corners = mesh.triangles
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def wet_weights(mesh: Mesh, level: np.ndarray) -> np.ndarray:
    """Weights (n, 6) that take vertex pressures to force and moment about the origin.

    Pressure varies linearly over each triangle, and acts only where `level`, given at the vertices, is positive.
    """
    mesh = Mesh(mesh.vertices, mesh.faces[(level[mesh.faces] > 0).any(axis=1)])
    levels = level[mesh.faces]
    wet = levels > 0
    products = np.tile(PRODUCTS, (len(levels), 1, 1))

    # A cut triangle has one corner alone on its side: the tip there is either all that is wet, or all that is dry.
    cut = ~wet.all(axis=1)
    tip_is_wet = wet[cut].sum(axis=1) == 1
    tip = wet[cut] == tip_is_wet[:, None]
    at_tip = levels[cut][tip][:, None]
    reach = np.divide(at_tip, at_tip - levels[cut], out=np.ones(tip.shape), where=~tip)
    corners = reach[:, :, None] * np.eye(3) + (1 - reach[:, :, None]) * tip[:, None, :]
    over_tip = reach.prod(axis=1)[:, None, None] * (corners.transpose(0, 2, 1) @ PRODUCTS @ corners)
    products[cut] = np.where(tip_is_wet[:, None, None], over_tip, PRODUCTS - over_tip)

    areas = area_vectors(mesh)[:, None]
    loads = np.concatenate(
        [products.sum(axis=2)[..., None] * areas, np.cross(products @ mesh.triangles, areas)], 2
    )
    columns = loads.reshape(-1, 6).T
    return -np.stack([np.bincount(mesh.faces.ravel(), column, len(level)) for column in columns], axis=1)

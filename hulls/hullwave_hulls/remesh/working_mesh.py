"""The mesh on which pressure is integrated: few triangles, short edges, and the hull's own hydrostatics."""

import numpy as np

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.limits import FEWEST_PANELS, MOST_PANELS
from hullwave_hulls.remesh.clustering import clustered
from hullwave_hulls.remesh.collapse import reduced
from hullwave_hulls.remesh.edges import area_vectors, split_edges, squared_sides
from hullwave_hulls.remesh.quadrics import Frame
from hullwave_hulls.remesh.unit_hull import UnitHull, unit_hull

_PANEL_LADDER = (2400, 3600, 5400, 8000, 12_000)
# What counts as converged: KM at other draughts as a share of itself, and righting levers in beams.
_KM_TOLERANCE, _LEVER_TOLERANCE = 3e-3, 4e-4
_WARNING_MISMATCH = 3e-4
_DRAUGHT_CHANGES, _HEELS = (-0.4, -0.2, 0.2, 0.4), np.radians([15, 30, 50, 80])


def working_mesh(placed_mesh: Mesh, panels: int | None = None) -> Mesh:
    """The port half, open along the centreplane, of a closed symmetric mesh whose still water is z = 0.

    With its mirror image it has at most `panels` triangles; by default, as many as its stability needs.
    """
    if panels is not None and not FEWEST_PANELS <= panels <= MOST_PANELS:
        raise InputError(
            f"panels = {panels} is outside {FEWEST_PANELS} to {MOST_PANELS:,}: "
            "about 3,000 suit most hulls, or leave it out."
        )
    if not placed_mesh.vertices[:, 2].min() < 0:
        raise InputError("No part of the hull is under water: check the draught and the baseline.")
    hull = unit_hull(placed_mesh)
    mesh = _converged(hull) if panels is None else _remeshed(hull, panels)
    if (mismatch := hull.matcher.mismatch(mesh)) > _WARNING_MISMATCH:
        warn(
            f"The working mesh of {2 * len(mesh.faces):,} panels differs from the hull in volume or waterplane by "
            f"{mismatch:.2%}, so its GM is not the hull's. Set panels higher."
        )
    return hull.full_size(mesh)


def _remeshed(hull: UnitHull, panels: int) -> Mesh:
    count = panels // 2
    mesh = reduced(_evened(hull.half, count, hull.frame), count, hull.frame)
    return hull.matcher.matched(mesh)


def _evened(mesh: Mesh, count: int, frame: Frame) -> Mesh:
    """A mesh a few times finer than the one wanted, with neither long edges nor minute ones."""
    extent = np.array([1, frame.beam / 2, min(frame.top + frame.draught, frame.beam + frame.draught)])
    cell = np.minimum(extent / [6, 1, 1], 1 / 6) / np.sqrt(max(count, 1000))
    mesh = clustered(mesh, cell, frame)
    longest = 1.4 * np.sqrt(np.linalg.norm(area_vectors(mesh.triangles), axis=1).sum() / count)
    limit = _longest_edge(mesh)
    while (limit := limit / 2) > longest:
        mesh = split_edges(mesh, limit)
        # Slivers multiply as they are split. Clustering them again would fold them over one another.
        if len(mesh.faces) > 10 * count:
            mesh = reduced(mesh, 6 * count, frame)
    while (length := _longest_edge(mesh)) > longest or len(mesh.faces) < 2 * count:
        mesh = split_edges(mesh, min(longest, 0.8 * length))
    return mesh


def _longest_edge(mesh: Mesh) -> float:
    return float(np.sqrt(squared_sides(mesh.triangles).max()))


def _converged(hull: UnitHull) -> Mesh:
    reference = _stability(hull.half, hull.frame)
    for panels in _PANEL_LADDER:
        mesh = _remeshed(hull, panels)
        excess = np.abs(_stability(mesh, hull.frame) - reference).max()
        if excess <= 1:
            return mesh
    warn(
        f"With {panels:,} panels the working mesh still differs from the hull in stability by {excess:.1f} times "
        "the usual tolerance. Set panels higher, or remove fine detail from the mesh."
    )
    return mesh


def _stability(half: Mesh, frame: Frame) -> np.ndarray:
    """KM at other draughts and the lever of buoyancy at several heels, each in units of its tolerance."""
    hull, measures = half.with_mirror_image(), []
    for rise in np.multiply(_DRAUGHT_CHANGES, frame.draught):
        body = immersion(Mesh(hull.vertices - [0, 0, min(rise, frame.top / 2)], hull.faces))
        km = (
            frame.draught
            + min(rise, frame.top / 2)
            + body.centre[2]
            + body.waterplane_inertia[0] / body.volume
        )
        measures.append(np.log(km) / _KM_TOLERANCE)
    for sin, cos in zip(np.sin(_HEELS), np.cos(_HEELS), strict=True):
        body = immersion(hull.moved(np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]), np.zeros(3)))
        measures.append(body.centre[1] / frame.beam / _LEVER_TOLERANCE)
    return np.array(measures)

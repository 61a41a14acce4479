"""Rhino's files, through rhino3dm. That library cannot divide a surface, so it takes the meshes that are stored."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.geometry.surface import Surface, checked_mesh
from hullwave_hulls.limits import check_triangle_count

_UNITS = {
    "Millimeters": 1e-3,
    "Centimeters": 1e-2,
    "Decimeters": 0.1,
    "Meters": 1.0,
    "Inches": 0.0254,
    "Feet": 0.3048,
    "Yards": 0.9144,
    "Microns": 1e-6,
    "Mils": 2.54e-5,
    "Dekameters": 10.0,
    "Hectometers": 100.0,
    "Kilometers": 1e3,
    "Miles": 1609.344,
    "NauticalMiles": 1852.0,
}
_END_MARK = b"\xff\x7f\x00\x00"  # the code of the last chunk
_DEEPEST_BLOCK = 16


def read_3dm(content: bytes, name: str) -> Surface:
    """The visible meshes; or, if there are none, the meshes with which Rhino shades the visible surfaces."""
    try:
        rhino3dm = import_module("rhino3dm")  # whose own type stubs are wrong
    except ImportError:
        raise InputError(
            f'{name} needs the optional Rhino reader. Install it with `pip install "hullwave[rhino]"`.'
        ) from None
    # The last chunk holds the file's length.
    is_whole = content.startswith(b"3D Geometry File Format") and any(
        content[-4 - 2 * size :].startswith(_END_MARK)
        and int.from_bytes(content[-size:], "little") == len(content)
        for size in (4, 8)
    )
    model = rhino3dm.File3dm.FromByteArray(content) if is_whole else None
    if model is None:
        raise InputError(f"{name} is truncated, or is not a Rhino file. Copy or save it again.")
    shown = list(
        _shown(
            model, [item for item in model.Objects if not item.Attributes.IsInstanceDefinitionObject], name
        )
    )
    meshes = [(shape, place) for shape, place in shown if isinstance(shape, rhino3dm.Mesh)]
    shaded = [(mesh, place) for shape, place in shown for mesh in _shading(shape)]
    notes: tuple[str, ...] = ()
    if meshes and shaded:
        notes = (f"Took the file's meshes, and left out its {len(shaded):,} surfaces.",)
    elif shaded:
        if bare := sum(mesh is None for mesh, _ in shaded):
            raise InputError(
                f"{name} has {bare:,} surfaces that are stored without a mesh. In Rhino, run Mesh on the hull and "
                "save the file again; or export it as IGES or STEP."
            )
        meshes, notes = (
            shaded,
            ("Took the meshes with which Rhino shades the surfaces, which may be coarse.",),
        )
    parts: list[Mesh] = []
    count = 0
    for mesh, place in meshes:
        check_triangle_count(count := count + len(mesh.Faces), name)
        if len(mesh.Faces):
            points = np.array([(point.X, point.Y, point.Z, 1.0) for point in mesh.Vertices]) @ place.T
            parts.append(
                checked_mesh(points[:, :3], np.array([mesh.Faces[i] for i in range(len(mesh.Faces))]), name)
            )
    if not parts:
        raise InputError(
            f"{name} holds no visible mesh or surface. Show the hull's layer, and save it again."
        )
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    faces = np.vstack([part.faces + start for part, start in zip(parts, starts, strict=False)])
    whole = checked_mesh(np.vstack([part.vertices for part in parts]), faces, name)
    unit = model.Settings.ModelUnitSystem.name
    if unit not in (*_UNITS, "None", "Unset"):
        warn(f'{name} is in "{unit}", which is not applied. Give its size in metres as hull.scale.')
    return Surface(whole, notes, _UNITS.get(unit))


def _shown(model: Any, items: list[Any], name: str, depth: int = 0) -> Iterator[tuple[Any, np.ndarray]]:
    """Each visible shape, with the matrix (4, 4) by which the blocks that hold it place it."""
    if depth > _DEEPEST_BLOCK:
        raise InputError(f"{name} has blocks that hold themselves. Explode them, and save it again.")
    layers = {layer.Id: layer for layer in model.Layers}
    by_index = {layer.Index: layer for layer in layers.values()}
    for item in items:
        layer, is_visible = by_index.get(item.Attributes.LayerIndex), item.Attributes.Visible
        for _ in layers:
            if layer is not None:
                is_visible, layer = is_visible and layer.Visible, layers.get(layer.ParentLayerId)
        shape = item.Geometry
        if is_visible and hasattr(shape, "ParentIdefId"):
            place = np.array([[getattr(shape.Xform, f"M{i}{j}") for j in range(4)] for i in range(4)])
            block = model.InstanceDefinitions.FindId(shape.ParentIdefId)
            members = [model.Objects.FindId(member) for member in block.GetObjectIds()] if block else []
            yield from ((inner, place @ own) for inner, own in _shown(model, members, name, depth + 1))
        elif is_visible:
            yield shape, np.eye(4)


def _shading(shape: Any) -> list[Any]:
    """The stored mesh of each surface in a shape, or None where it has none."""
    rhino3dm = import_module("rhino3dm")
    if isinstance(shape, rhino3dm.Brep):
        return [shape.Faces[i].GetMesh(rhino3dm.MeshType.Any) for i in range(len(shape.Faces))]
    if isinstance(shape, rhino3dm.Extrusion):
        return [shape.GetMesh(rhino3dm.MeshType.Any)]
    return [None] if isinstance(shape, rhino3dm.Surface | rhino3dm.SubD) else []

import sys
from pathlib import Path

import pytest
from pytest import approx

from hullwave_hulls.errors import InputError
from hullwave_hulls.loading import load_hull
from untidy import box, particulars, shifted, ship

rhino = pytest.importorskip("rhino3dm")


def as_rhino(mesh, scale=1.0):
    made = rhino.Mesh()
    for point in scale * mesh.vertices:
        made.Vertices.Add(*point)
    for face in mesh.faces.tolist():
        made.Faces.AddFace(*face)
    return made


def saved(model, folder, unit="Meters", version=7):
    model.Settings.ModelUnitSystem = getattr(rhino.UnitSystem, unit)
    assert model.Write(str(folder / "hull.3dm"), version)
    return folder / "hull.3dm"


def brep_box():
    return rhino.Brep.CreateFromBox(rhino.Box(rhino.BoundingBox(0, -5, 0, 40, 5, 9)))


@pytest.mark.parametrize("version", [4, 8])
def test_visible_meshes_are_read_in_the_files_unit(tmp_path, version):
    model, hidden, attributes = rhino.File3dm(), rhino.Layer(), rhino.ObjectAttributes()
    hidden.Name, hidden.Visible = "dock", False
    model.Layers.AddLayer("hull", (0, 0, 0, 255))
    attributes.LayerIndex = model.Layers.Add(hidden)
    model.Objects.AddMesh(as_rhino(ship(), 1000))
    model.Objects.AddMesh(as_rhino(box([0, -30, 0], [100, 30, 5]), 1000), attributes)
    model.Objects.AddPoint(0, 0, -9000)
    hull = load_hull(saved(model, tmp_path, "Millimeters", version))
    assert particulars(hull.mesh) == approx(particulars(ship()), rel=1e-5)


def test_a_block_is_read_where_it_is_placed(tmp_path):
    model = rhino.File3dm()
    shapes = (as_rhino(shifted(ship(), [-30, 0, 0])),), (rhino.ObjectAttributes(),)
    index = model.InstanceDefinitions.Add("hull", "", "", "", rhino.Point3d(0, 0, 0), *shapes)
    placed = rhino.InstanceReference(
        model.InstanceDefinitions[index].Id, rhino.Transform.Translation(30, 0, 0)
    )
    model.Objects.AddInstanceObject(placed)
    hull = load_hull(saved(model, tmp_path))
    assert particulars(hull.mesh) == approx(particulars(ship()), rel=1e-5)
    assert hull.mesh.vertices[:, 0].max() == approx(100)


def test_surfaces_are_read_only_through_their_stored_meshes(tmp_path):
    model = rhino.File3dm()
    model.Objects.AddBrep(brep_box())
    with pytest.raises(InputError, match="6 surfaces that are stored without a mesh"):
        load_hull(saved(model, tmp_path))
    # The same box, with a mesh on each face.
    assert particulars(load_hull(Path(__file__).parents[1] / "files/shaded_box.3dm").mesh)[0] == approx(2400)


def test_a_truncated_foreign_or_empty_file_is_refused(tmp_path, monkeypatch):
    model = rhino.File3dm()
    with pytest.raises(InputError, match="no visible mesh"):
        load_hull(saved(model, tmp_path))
    model.Objects.AddMesh(as_rhino(ship()))
    whole = (path := saved(model, tmp_path)).read_bytes()
    for content in whole[:100], whole[:-200], whole[:200] + whole[-200:], b"solid hull":
        path.write_bytes(content)
        with pytest.raises(InputError, match="truncated, or is not a Rhino file"):
            load_hull(path)
    monkeypatch.setitem(sys.modules, "rhino3dm", None)
    with pytest.raises(InputError, match=r"hullwave\[rhino\]"):
        load_hull(path)


@pytest.mark.parametrize(("unit", "size"), [("Yards", 0.9144), ("Kilometers", 1e3)])
def test_a_rare_unit_is_applied_too(tmp_path, unit, size):
    model = rhino.File3dm()
    model.Objects.AddMesh(as_rhino(ship(), 1 / size))
    assert particulars(load_hull(saved(model, tmp_path, unit)).mesh) == approx(particulars(ship()), rel=1e-5)

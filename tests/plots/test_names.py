"""What heads a figure or a report."""

import json

import pytest
import trimesh

import hullwave as hw
from commands import run_command
from reference.ships import bundled

CASE = '[hull]\nfile = "barge.stl"\npanels = 400\n[loading]\ndraught = 6\nkg = 7\n'


def test_a_case_names_its_ship_and_the_name_changes_no_number():
    plain = bundled("c11", run={"duration": 5, "initial_heel": 3})
    named, unnamed = hw.simulate(plain.updated({"hull.name": "M/V $ea_Star"})), hw.simulate(plain)
    assert hw.plot(named).get_suptitle().startswith("M/V $ea_Star at")
    assert hw.case_of(named).hull.name == "M/V $ea_Star" and "C11" in unnamed.attrs["hull_name"]
    assert named.equals(unnamed)


@pytest.mark.slow
@pytest.mark.parametrize(("yaw", "is_warned"), [(0, False), (0.05, True)])
def test_only_a_repair_that_changes_the_hull_is_a_warning(yaw, is_warned, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    box = trimesh.creation.box(bounds=[(-50, -10, 0), (50, 10, 14)])
    box.apply_transform(trimesh.transformations.rotation_matrix(yaw, (0, 0, 1)))
    trimesh.Trimesh(box.vertices, box.faces[:, ::-1]).export("barge.stl")
    (tmp_path / "barge.toml").write_text(CASE)
    outcome = run_command("hydrostatics", "barge.toml")
    assert "inward-facing" in outcome.out and "inward-facing" not in outcome.err
    assert ("Straightened" in outcome.err) == is_warned
    assert "inward-facing" in " ".join(json.loads(hw.open_result("barge_hydrostatics.nc").attrs["repairs"]))

"""One pass through every library that Hullwave uses. `.ci/lowest` runs it at their lowest declared versions."""

from pathlib import Path

import pytest
import trimesh

import hullwave as hw
from commands import run_command
from hullwave.cli import COMMANDS
from hullwave_hulls.loading import load_hull
from untidy import box, joined, particulars

DEMO = Path(__file__).parents[1] / "examples/c11_parametric_roll.toml"


def test_every_command_has_its_help_and_a_wrong_flag_is_named():
    for name in COMMANDS:
        outcome = run_command(name, "--help")
        assert (outcome.code, "Usage" in outcome.out) == (0, True)
    assert "--nonsense" in run_command("run", DEMO, "--nonsense").err
    assert "CASE" in run_command("run").err


def test_a_glb_of_overlapping_blocks_is_united(tmp_path):
    blocks = joined(box([0, -5, 0], [30, 5, 9]), box([20, -4, 1], [50, 4, 8]))
    trimesh.Trimesh(blocks.vertices, blocks.faces).export(tmp_path / "hull.glb")
    assert particulars(load_hull(tmp_path / "hull.glb").mesh)[0] == pytest.approx(1800 + 20 * 8 * 5)


def test_the_demo_is_run_stored_drawn_and_reported(tmp_path):
    summary = run_command(
        "run", DEMO, "-o", tmp_path / "demo.nc", "--set", "run.initial_heel=3", "--json"
    ).json
    assert summary["roll_period"] == pytest.approx(2 * summary["encounter_period"], rel=0.02)
    assert hw.summarise(hw.open_result(tmp_path / "demo.nc"))["max_roll"] == summary["max_roll"]
    assert run_command("report", tmp_path / "demo.nc", "-o", tmp_path / "demo.html").code == 0
    assert "<canvas" in (tmp_path / "demo.html").read_text("utf-8")
    assert run_command("export", tmp_path / "demo.nc", "-o", tmp_path / "demo.pvd", "--end", "1").code == 0

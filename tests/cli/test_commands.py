import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hullwave as hw
from commands import run_command
from reference.ships import box

DEMO = Path(__file__).parents[2] / "examples" / "c11_parametric_roll.toml"
SHORT = "--set", "run.duration=60"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_demo_rolls_parametrically_and_leaves_a_result_and_a_plot():
    found = run_command("run", DEMO, "--json").json
    assert found["roll_amplitude"] > 10
    assert found["roll_period"] == pytest.approx(2 * np.sqrt(2 * np.pi * 262 / 9.81), rel=0.005)
    assert {"max_roll", "encounter_period", "onset_time", "capsized", "panels", "time_step"} <= found.keys()
    roll = xr.load_dataset("c11_parametric_roll.nc")["roll"]
    assert abs(roll).max() == pytest.approx(found["max_roll"], rel=0.005)
    assert Path("c11_parametric_roll.png").read_bytes().startswith(b"\x89PNG")


def test_a_capsize_exits_with_zero():
    assert run_command("run", DEMO, "--set", "run.initial_heel=80", "--json").json["capsized"] is True


@pytest.mark.slow
def test_hydrostatics_and_rao_give_what_python_gives():
    case = hw.load_case(DEMO)
    statics = run_command("hydrostatics", DEMO, "--json", "-o", "out/lines.pdf").json
    assert statics["volume"] == pytest.approx(67508, rel=0.01)
    assert statics["gm"] == pytest.approx(1.928)
    assert statics["gz"]["heel"] == list(range(0, 91, 5))
    assert statics["gz"]["lever"] == pytest.approx(hw.hydrostatics(case)["gz"].values)
    assert Path("out/lines.pdf").read_bytes().startswith(b"%PDF")
    rao = run_command("rao", DEMO, "--lengths", "1.5,0.5", "--json", "-o", "rao.json").json
    assert rao["length_ratio"] == [1.5, 0.5]
    assert rao["pitch"]["phase"] == pytest.approx(
        hw.rao(case, [1.5, 0.5])["phase"].sel(motion="pitch").values
    )
    assert json.loads(Path("rao.json").read_text()) == rao


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("run", "nowhere.toml"), "nowhere.toml does not exist"),
        (("run", DEMO, "--set", "hull.builtin=", "--set", "hull.file=lost.stl"), "lost.stl does not exist"),
        (("run", DEMO, "--set", "run.duraton=5"), "Did you mean 'duration'"),
        (("run", DEMO, "--set", "run.duration"), "table.key=value"),
        (("run", DEMO, "--set", "sea.height=40"), "steeper than 1/7"),
        (("run", DEMO, "--set", "loading.draught=30"), "above the deck"),
        (("run", DEMO, "-o", "."), "is a folder"),
        (("run", DEMO, "-o", "new.toml"), "end its name with"),
        (("rao", DEMO, "--lengths", "1,x"), "--lengths takes numbers"),
        (("rao", DEMO, "--lengths", "0,1"), "above zero"),
    ],
)
def test_bad_input_exits_with_two_and_writes_nothing(arguments, cause, tmp_path):
    outcome = run_command(*arguments, "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
    assert not list(tmp_path.iterdir())


def test_warnings_and_a_plugins_prints_stay_out_of_the_json():
    Path("chatty.py").write_text("print('hello')\n")
    plugins = f"plugins=[{json.dumps(str(Path('chatty.py').absolute()))}]"
    outcome = run_command("run", DEMO, *SHORT, "--set", plugins, "--set", "run.initial_heel=0", "--json")
    assert "initial_heel" in outcome.json["warnings"][0]
    assert outcome.err.count("Warning: The ship is upright") == 1
    assert "hello" in outcome.err


@pytest.mark.slow
def test_init_writes_a_case_that_runs_and_never_overwrites_one():
    box(60_000, 12_000, 8_000).export("my barge.stl")
    assert (
        run_command("init", "my barge.stl", "--set", "loading.kg=3.5", "--set", "run.duration=30").code == 0
    )
    text = Path("my barge.toml").read_text()
    assert "GUESS" in text
    statics = run_command("hydrostatics", "my barge.toml", "--json").json
    assert (statics["beam"], statics["kg"]) == pytest.approx((12, 3.5))
    assert run_command("run", "my barge.toml", "--json").json["status"] == "completed"
    assert run_command("init", "my barge.stl").code == 2
    assert Path("my barge.toml").read_text() == text


def test_init_guesses_at_the_scale_that_it_is_given():
    box(3, 0.6, 0.4).export("model.stl")
    model = run_command("init", "model.stl", "--json").json
    ship = run_command("init", "model.stl", "--set", "hull.scale=50", "-o", "ship.toml", "--json").json
    assert ship["hull"]["lpp"] == pytest.approx(150)
    assert ship["loading"] == pytest.approx({key: 50 * value for key, value in model["loading"].items()})
    assert hw.load_case("ship.toml").sea["length"] == pytest.approx(150)


@pytest.mark.slow
def test_the_demo_is_converged_and_a_coarse_run_is_told_that_it_is_not():
    found = run_command("run", DEMO, "--check-convergence", "--json").json["convergence"]
    assert found["converged"]
    assert found["refinements"]["time_step"]["refined"] == found["refinements"]["time_step"]["setting"] / 2
    assert found["refinements"]["mesh"]["changes"]["roll_amplitude"] != 0
    coarse = run_command("run", DEMO, "--check-convergence", "--set", "hull.sections=5")
    assert "Not converged" in coarse.out
    assert "refining the sections" in coarse.err


def test_help_imports_nothing_heavy():
    script = (
        "import sys, atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from hullwave.cli import main; sys.argv[1:] = ['--help']; main()"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "hydrostatics" in done.stdout
    assert not {"numpy", "numba", "pydantic", "xarray", "matplotlib"} & set(done.stderr.split())

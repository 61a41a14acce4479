"""No command writes over a file that it reads, or over one that the user did not name."""

import os
import shutil
from pathlib import Path

import netCDF4
import pytest
from matplotlib.figure import Figure
from PIL import Image

import hullwave as hw
from commands import run_command
from hullwave.cli import COMMANDS
from hullwave.cli.options import Request

OFFSETS = "x,0,4,8\n0,6,6,6\n30,6,6,6\n60,6,6,6\n"
CASE = """
plugins = ["own.py"]
hull.file = "ship.csv"
loading = { draught = 4, gm = 1 }
sea = { model = "regular", height = 1, period = 8 }
run.duration = 20
forces.own = { model = "own", table = "keyed.json" }
"""
PLUGIN = """
import hullwave as hw
import helper

@hw.force("own")
def own(state, table: str = "", other: str = "in_source.json"):
    return hw.Wrench()
"""
OF_CASE = ["case.toml", "ship.csv", "own.py", "helper.py", "keyed.json", "in_source.json", "in_helper.svg"]
# Each command, with the inputs that it has besides its case's.
LINES = dict.fromkeys(COMMANDS, "case.toml") | {
    "init": "ship.csv",
    "new-plugin": "keels",
    "run": "result.nc --set plugins=['own.py']",
    "resistance": "case.toml --table extra.json",
    "decay": "extra.json --case case.toml",
    "risk": "case.toml --responses result.nc",
    "criteria": "case.toml --scatter extra.json",
    "booklet": "case.toml --scatter extra.json",
    "sweep": "case.toml --vary forces.own.table=keyed.json,varied.json",
    "compare": "case.toml result.nc --measured extra.json --vary forces.own.table=keyed.json,varied.json",
    "report": "result.nc",
    "export": "result.nc --set plugins=['own.py']",
    "fit": "case.toml --record extra.json --adjust loading.kg",
}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    texts = {"ship.csv": OFFSETS, "case.toml": CASE, "own.py": PLUGIN, "helper.py": "FILE = 'in_helper.svg'"}
    for name in *OF_CASE, "extra.json", "varied.json":
        (folder / name).write_text(texts.get(name, name))
    hw.simulate(hw.load_case(folder / "case.toml", {"forces.own": None}), folder / "result.nc")
    return folder


@pytest.fixture
def folder(prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.mark.parametrize("command", COMMANDS)
def test_an_output_aimed_at_an_input_is_refused(command, folder):
    line, before = LINES[command], contents(folder)
    inputs = [name for name in before if name in line or (name in OF_CASE and "case.toml" in line)]
    inputs += ["ship.csv", "in_source.json"] if "result.nc" in line else []
    for name in inputs or ["ship.csv"]:
        outcome = run_command(command, *line.split(), "-o", folder / name)
        assert outcome.code == 2, name
        assert any(cause in outcome.err for cause in ("overwrite", "exists", "end its name with")), name
    assert contents(folder) == before


@pytest.mark.parametrize("named", ["nc", "png", "pdf", "svg", "json", "html", None])
def test_no_side_file_lands_on_an_input_or_on_a_users_file(named, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    taken = [Path(f"a{ending}") for ending in (".nc", ".png", ".html", ".csv", "_set.nc", ".rao.nc")]
    for path in taken:
        path.write_text("mine")
    output = named and Path(f"a.{named}")
    with pytest.warns(hw.HullwaveWarning, match="left as it is"):
        files = Request(output=output).files("rao", "a", page=True)
        places = {files.data, files.picture, files.page, files.beside(".csv"), files.beside("_set.nc")}
    assert len(places) == 5
    assert places & set(taken) <= {output}


@pytest.mark.slow
def test_the_coefficients_table_leaves_the_offsets_alone_and_replaces_only_its_like(folder):
    arguments = (
        "coefficients",
        "case.toml",
        "--set",
        "forces.own=",
        "--frequencies",
        "1",
        "-o",
        "ship.nc",
        "--json",
    )
    for _ in range(2):
        outcome = run_command(*arguments)
        assert (outcome.json["csv"], outcome.json["plot"]) == ("ship.coefficients.csv", "ship.png")
        assert "ship.csv is an input" in outcome.err
    assert Path("ship.csv").read_text() == OFFSETS
    Image.open("ship.png").verify()


@pytest.mark.slow
def test_a_side_file_never_replaces_another_kind_of_result(folder):
    before = Path("result.nc").read_bytes()
    for source in "result.nc", "case.toml":
        line = f"rao {source} --set plugins=[] --set forces.own= --lengths 1 -o result.png --json"
        assert run_command(*line.split()).json["output"] == "result.rao.nc"
    assert Path("result.nc").read_bytes() == before


@pytest.mark.slow
def test_a_page_replaces_only_an_earlier_page(folder):
    Path("result.html").write_text("my notes on Hullwave")
    for _ in range(2):
        assert run_command("report", "result.nc", "--json").json["output"] == "result.simulation.html"
    assert Path("result.html").read_text() == "my notes on Hullwave"


def test_a_picture_of_version_0_2_is_known_by_the_result_beside_it(folder):
    Figure().savefig("result.png")
    with netCDF4.Dataset("result.nc", "a") as file:
        file.hullwave_version = "0.2.0"
    assert Request().files("simulation", "result").picture == Path("result.png")
    os.utime("result.nc", (0, 0))
    with pytest.warns(hw.HullwaveWarning, match="not an earlier output"):
        assert Request().files("simulation", "result").picture == Path("result.simulation.png")

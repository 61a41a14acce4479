"""The manual's commands, cases and code, run as they are printed."""

import re
import runpy
import shlex
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
import trimesh

import hullwave as hw
from commands import run_command
from hullwave_hulls.generated.bundled import bundled_hull

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These need more than a folder of files, and have tests of their own.
TESTED_ELSEWHERE = {"plugins.md", "capytaine.md"}
SLOW = {
    "girder-loads.md",
    "liquids.md",
    "hull-pressure.md",
    "water.md",
    "added-resistance.md",
    "comparing.md",
    "criteria.md",
    "fitting.md",
    "rankine.md",
    "report.md",
    "periodic.md",
    "risk.md",
    "seakeeping.md",
    "steady-flow.md",
    "subset.md",
    "your-hull.md",
}
BLOCK = re.compile(r"([^\n]*)\n\n```(toml|python|sh|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
CASE = """
[hull]
builtin = "c11"
[sea]
model = "regular"
amplitude = 2
length = 262
[run]
duration = 400
initial_heel = 2
[forces.damping]
model = "roll_damping"
ratio = 0.03
"""
pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """The files that the pages take a reader to have."""
    folder = tmp_path_factory.mktemp("samples")
    shutil.copytree(ROOT / "examples", folder / "examples")
    for name in "case", "first", "second", "tanker":
        (folder / f"{name}.toml").write_text(CASE)
    hw.simulate(hw.load_case(folder / "case.toml"), folder / "earlier_result.nc").close()
    mesh = bundled_hull("c11").hull.mesh
    # With z down, as many files have it: the tutorial must keep the axes that `init` finds.
    trimesh.Trimesh(mesh.vertices * [1, -1, -1], mesh.faces).export(folder / "ship.stl")

    def save(name, header, *columns):
        np.savetxt(folder / name, np.transpose(columns), delimiter=",", header=header, comments="")

    time, hertz = np.arange(0, 600, 0.05), np.linspace(0.03, 0.3, 28)
    roll = np.radians(10) * np.exp(-0.04 * time[:800]) * np.cos(2 * np.pi * time[:800] / 3)
    for name in "test.csv", "at_rest.csv", "under_way.csv":
        save(name, "time [s],roll [rad]", time[:800], roll)
    density = 10 * np.exp(-(((hertz - 0.1) / 0.03) ** 2))
    save("spectrum.csv", "frequency [Hz],density [m2/Hz]", hertz, density)
    save("probe.csv", "time [s],elevation [m]", time[::10], np.sin(0.6 * time[::10]))
    header = " ".join(["#YY MM DD hh mm", *(f"{value:.4f}" for value in hertz)])
    for letter, values in zip("wdijk", np.broadcast_arrays(density, 20, 20, 85, 60), strict=True):
        row = " ".join(["2019 02 06 01 40", *(f"{value:.2f}" for value in values)])
        (folder / f"41010{letter}2019.txt").write_text(f"{header}\n{row}\n")
    return folder


def run_tables(text):
    tables = tomllib.loads(text)
    if "loading" in tables and Path("ship.toml").exists():
        written = Path("ship.toml").read_text("utf-8")
        Path("ship.toml").write_text(written[: written.index("[loading]")] + text, "utf-8")
        assert hw.ship_of(hw.load_case("ship.toml")).volume == pytest.approx(67_508, rel=0.01)
        return
    case = hw.Case(**tomllib.loads(CASE) | tables).updated({"run.duration": 10})
    assert hw.simulate(case).attrs["status"] == "completed"


def run_commands(text):
    for line in text.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True) or [""]
        if Path(program).name == "hullwave":
            outcome = run_command(*arguments)
            assert outcome.code == 0, f"{line}\n{outcome.err}"
        elif program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(p, marks=[pytest.mark.slow] * (p.name in SLOW))
        for p in PAGES
        if p.name not in TESTED_ELSEWHERE and BLOCK.search(p.read_text("utf-8"))
    ],
    ids=lambda p: p.name,
)
def test_every_snippet_of_a_page_runs(page, samples, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(samples, tmp_path / "work"))
    names = {"hw": hw, "case": hw.load_case("case.toml"), "result": hw.open_result("earlier_result.nc")}
    for lead, language, text in BLOCK.findall(page.read_text("utf-8")):
        if saved := re.search(r"Save this as `(.+)`", lead):
            Path(saved[1]).write_text(text)
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        else:
            (run_tables if language == "toml" else run_commands)(text)


@pytest.mark.slow
@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.toml")), ids=lambda path: path.name)
def test_every_example_case_runs(example):
    assert hw.simulate(hw.load_case(example)).attrs[
        "status"
    ] == "completed" or "until she capsizes" in example.read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_site_lists_every_page():
    listed = re.findall(r"([\w-]+\.md)$", (ROOT / "mkdocs.yml").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == [page.name for page in PAGES[1:]]


def test_every_public_name_and_member_has_a_documented_entry():
    entries = list(runpy.run_path(str(ROOT / "docs" / "make_api.py"))["entries"]())
    assert {name.partition(".")[0] for name, *_ in entries} >= set(hw.__all__)
    assert [name for name, _, _, text, _ in entries if not text] == []
    assert [
        (name, member) for name, *_, listed in entries for member, text in listed.items() if not text
    ] == []


def test_the_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "Run `make docs`."

"""The GIF, the CSV file, and what the command refuses."""

import csv

import numpy as np
import pytest
import xarray as xr
from PIL import Image, ImageSequence

import hullwave as hw
from commands import run_command
from reported_runs import capsize_in_calm_water, changed, short_crested


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC))


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hw.save_result(changed(capsize_in_calm_water(), hull_name="$\\no{$"), "run.nc")
    return tmp_path / "run.nc"


def test_csv_holds_every_channel_and_load_exactly(tmp_path):
    result = short_crested()
    hw.write_csv(result, tmp_path / "run.csv")
    headings, *rows = rows_of(tmp_path / "run.csv")
    columns = dict(zip(headings, np.array(rows).T, strict=True))
    assert headings[0] == "time [s]"
    assert np.array_equal(columns["roll [degree]"], result["roll"])
    assert np.array_equal(
        columns["force.damping.roll [N m]"], result["force"].sel(model="damping", component="roll")
    )
    assert np.array_equal(
        columns["force.pressure.sway [N]"], result["force"].sel(model="pressure", component="sway")
    )


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " \t=1", '=a,"b";\n=c'])
def test_names_are_no_formulas_in_a_spreadsheet(tmp_path, name):
    run = xr.Dataset({name: ("time", [-1.5])}, {"time": [0.0]}, {"kind": "simulation"})
    hw.write_csv(run, tmp_path / "run.csv")
    assert rows_of(tmp_path / "run.csv") == [["time", f"'{name}"], [0, -1.5]]

    study = xr.Dataset({name: ("case", [-2.0], {"units": name})}, {"case": [name]}, {"kind": "comparison"})
    hw.write_csv(study, tmp_path / "study.csv")
    assert rows_of(tmp_path / "study.csv")[1] == [f"'{name}", f"'{name}", -2, f"'{name}"]


def test_csv_of_a_study_has_a_row_for_each_value(tmp_path):
    variables = {"max_roll": (("speed", "heading"), [[1, 2], [3, 4]], {"units": "degree"}), "gm": ((), 1.9)}
    axes = {"speed": ("speed", [0, 5], {"units": "m/s"}), "heading": [90, 180]}
    hw.write_csv(xr.Dataset(variables, axes, {"kind": "polar"}), tmp_path / "polar.csv")
    rows = rows_of(tmp_path / "polar.csv")
    assert rows[0] == ["variable", "speed [m/s]", "heading", "value", "units"]
    assert rows[3] == ["max_roll", 5, 90, 3, "degree"]
    assert rows[5:] == [["gm", "", "", 1.9, ""]]


@pytest.mark.slow
def test_gif_loops_through_a_moving_ship(saved):
    assert (
        run_command("report", saved, "-o", "run.gif", "--start", 1, "--view", "180,6", "--json").json[
            "format"
        ]
        == "gif"
    )
    with Image.open("run.gif") as gif:
        frames = [np.asarray(frame.convert("RGB")).astype(int) for frame in ImageSequence.Iterator(gif)]
        assert (gif.size, gif.info["loop"]) == ((960, 540), 0)
    assert len(frames) >= 3
    assert (np.abs(frames[0] - frames[-1])[80:380].max(axis=2) > 40).mean() > 0.01


@pytest.mark.slow
def test_still_shows_the_largest_roll_of_its_stretch(saved):
    # The heel grows until the capsize, so the largest roll is the last.
    hw.write_animation(saved, "stretch.png", start=0.5, end=2)
    hw.write_animation(saved, "instant.png", start=2, end=2)
    assert saved.with_name("stretch.png").read_bytes() == saved.with_name("instant.png").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "run.nc"], "end its name with .html"),
        (["-o", "link.html"], "would overwrite a file that this command"),
        (["-o", "run.csv", "--start", 1], "are for an animation"),
        (["-o", "run.gif", "--start", 500], "outside the run"),
        (["-o", "run.gif", "--end", "nan"], "outside the run"),
        (["-o", "run.gif", "--start", 2, "--end", 1], "swap them"),
        (["-o", "run.png", "--view", 30], "a bearing from the bow and a height"),
    ],
)
def test_bad_request_is_refused_and_changes_nothing(saved, arguments, cause):
    saved.with_name("link.html").hardlink_to(saved)
    before = {path: path.read_bytes() for path in saved.parent.iterdir()}
    outcome = run_command("report", saved, *arguments)
    assert outcome.code == 2
    assert cause in outcome.err
    assert {path: path.read_bytes() for path in saved.parent.iterdir()} == before


def test_only_a_simulation_is_animated_and_no_result_file_is_written_over(tmp_path):
    with pytest.raises(hw.InputError, match="Only a simulation"):
        hw.write_animation(xr.Dataset(attrs={"kind": "polar"}), tmp_path / "polar.gif")
    with pytest.raises(hw.InputError, match="name of a result file"):
        hw.write_csv(short_crested(), tmp_path / "run.nc")
    with pytest.raises(hw.InputError, match="not one of Hullwave's"):
        hw.write_report(xr.Dataset(), tmp_path / "empty.html")

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.image import imread

import hullwave as hw
from commands import run_command
from hullwave.results import stream
from reference.ships import bundled

SEA = {"model": "jonswap", "hs": 3, "tp": 10, "heading": 140, "seed": 7}
CASE = bundled("ropax", loading={"gm": 1.8}, sea=SEA, run={"duration": 150, "speed": 5, "initial_heel": 1})
TEXT = (
    '[hull]\nbuiltin = "ropax"\n[sea]\nmodel = "regular"\namplitude = 1\nlength = 150\nheading = 140\n[run]\n'
)


@pytest.fixture(scope="module")
def result():
    return hw.simulate(CASE)


def test_a_result_has_the_promised_variables_units_and_provenance(result):
    expected = {
        "x",
        "y",
        *"uvwpqr",
        "wave_elevation",
        "force",
        *hw.MOTIONS,
        *(f"{m}_linear" for m in hw.MOTIONS),
    }
    assert expected <= set(result)
    assert result["force"].dims == ("time", "model", "component")
    assert all(
        variable.attrs["units"] and variable.attrs["long_name"] for variable in result.variables.values()
    )
    assert (result["roll"].attrs["units"], result["p"].attrs["units"]) == ("degree", "degree/s")
    np.testing.assert_allclose(result["x"] - result["surge"], 5 * result["time"])
    assert (result.attrs["format_version"], result.attrs["seed"], result.attrs["status"]) == (
        1,
        7,
        "completed",
    )
    assert json.loads(result.attrs["plugins"]) == {"hullwave": hw.__version__}
    assert json.loads(result.attrs["case"])["sea"]["gamma"] == 3.3


def test_a_streamed_result_equals_the_one_in_memory(result, tmp_path, monkeypatch):
    monkeypatch.setattr(stream, "_ROWS_PER_WRITE", 100)
    streamed = hw.simulate(CASE, tmp_path / "run.nc")
    xr.testing.assert_identical(streamed.load(), result)
    xr.testing.assert_identical(streamed.encoding["setup"], result.encoding["setup"])
    assert os.listdir(tmp_path) == ["run.nc"]


@pytest.mark.slow
@pytest.mark.parametrize("example", ["c11_parametric_roll", "ropax_turning_circle"])
def test_the_command_tells_and_draws_without_xarray_what_the_dataset_has(tmp_path, example):
    script = "import sys; sys.modules['xarray'] = None; from hullwave.cli import main; main()"
    case = Path(__file__).parents[2] / "examples" / f"{example}.toml"
    arguments = "run", case, "--set", "run.duration=200", "--json", "-o", tmp_path / "run.nc"
    told = json.loads(subprocess.check_output([sys.executable, "-c", script, *arguments]))
    stored = hw.open_result(tmp_path / "run.nc")
    assert hw.summarise(stored).items() <= told.items()
    hw.plot(stored, tmp_path / "stored.png")
    assert np.array_equal(imread(tmp_path / "stored.png"), imread(tmp_path / "run.png"))


def test_a_file_that_is_still_open_can_be_run_over(tmp_path):
    first = hw.simulate(CASE.updated({"run.duration": 10}), tmp_path / "run.nc")
    second = hw.simulate(CASE.updated({"run.duration": 20}), tmp_path / "run.nc")
    assert (first["time"][-1], second["time"][-1]) == pytest.approx((10, 20), abs=0.3)
    assert first["roll"].size == first["time"].size


def test_a_saved_result_is_rerun_to_the_same_numbers(result, tmp_path):
    hw.save_result(result, tmp_path / "run.nc")
    assert run_command("run", tmp_path / "run.nc", "-o", tmp_path / "again.nc").code == 0
    xr.testing.assert_equal(hw.open_result(tmp_path / "again.nc"), result)


def test_a_result_does_not_get_its_plugin_files_run(tmp_path):
    (tmp_path / "mine.py").write_text("pass")
    found = hw.simulate(CASE.updated({"plugins": [tmp_path / "mine.py"], "run.duration": 1}))
    (tmp_path / "mine.py").write_text("raise SystemError('this was run')")
    with pytest.raises(hw.InputError, match="name them again"):
        hw.case_of(found)


@pytest.mark.skipif(not shutil.which("ncdump"), reason="ncdump is not installed")
def test_a_result_opens_in_ncdump(result, tmp_path):
    hw.save_result(result, tmp_path / "run.nc")
    header = subprocess.run(
        ["ncdump", "-h", tmp_path / "run.nc"], capture_output=True, text=True, check=True
    ).stdout
    assert "double force(time, model, component)" in header
    assert 'roll:units = "degree"' in header


@pytest.mark.parametrize(
    ("attributes", "cause"), [({}, "not a Hullwave result"), ({"format_version": 99}, "upgrade")]
)
def test_a_foreign_or_newer_file_is_refused(tmp_path, attributes, cause):
    xr.Dataset(attrs=attributes).to_netcdf(tmp_path / "other.nc")
    with pytest.raises(hw.InputError, match=cause):
        hw.open_result(tmp_path / "other.nc")


def test_a_failed_run_keeps_what_it_had_and_replaces_no_file(tmp_path):
    (tmp_path / "bad.py").write_text(
        "import hullwave as hw\n@hw.force('bad')\ndef bad(state):\n"
        "    return hw.Wrench(roll=float('nan') if state.t > 20 else 0.0)\n"
    )
    (tmp_path / "case.toml").write_text(f'plugins = ["bad.py"]\n{TEXT}[forces.mine]\nmodel = "bad"\n')
    for kept in "run.nc", "run.partial.nc", "run.partial2.nc":
        before = {path: path.read_bytes() for path in tmp_path.glob("*.nc")}
        outcome = run_command("run", tmp_path / "case.toml", "-o", tmp_path / "run.nc")
        assert outcome.code == 1
        assert all(
            words in outcome.err for words in ("t = 20", "[forces.mine]", f"kept in {tmp_path / kept}")
        )
        assert all(path.read_bytes() == content for path, content in before.items())
        partial = hw.open_result(tmp_path / kept)
        assert partial.attrs["status"] == "diverged"
        assert partial["time"][-1] == pytest.approx(20, abs=0.3)


def start_long_run(folder, **options):
    # Undamped, the ship would capsize in these waves, and so end the run.
    damping = '[forces.damping]\nmodel = "roll_damping"\nratio = 0.2\n'
    (folder / "case.toml").write_text(f"{TEXT}duration = 1e7\n{damping}")
    (folder / "run.nc").write_bytes(b"earlier")
    # The first copy is made at once, and not after two seconds.
    script = "import hullwave.results.stream as s, hullwave.cli as c; s._SECONDS_PER_COPY = 0.02; c.main()"
    command = [sys.executable, "-c", script, "run", "case.toml", "-o", "run.nc"]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True, **options)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("sent", "status"), [("SIGINT", "interrupted"), ("SIGKILL", "incomplete")])
def test_a_stopped_run_leaves_its_part_readable_and_the_earlier_file_whole(result, tmp_path, sent, status):
    with start_long_run(tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        deadline = time.monotonic() + 200
        while (
            not (tmp_path / "run.partial.nc").exists()
            and process.poll() is None
            and time.monotonic() < deadline
        ):
            time.sleep(0.02)
        process.send_signal(getattr(signal, sent))
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode != 0
    assert (tmp_path / "run.nc").read_bytes() == b"earlier"
    partial = hw.open_result(tmp_path / "run.partial.nc")
    assert partial.attrs["status"] == status
    assert partial.sizes["time"] > 10
    assert np.isfinite(partial["force"]).all()


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs resource limits")
def test_a_full_disk_is_reported_and_damages_nothing(result, tmp_path):
    import resource

    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (8_000_000,) * 2)

    with start_long_run(tmp_path, preexec_fn=little_room) as process:
        error = process.communicate(timeout=200)[1]
    assert process.returncode == 1
    assert "Cannot write" in error
    assert sorted(os.listdir(tmp_path)) == ["case.toml", "run.nc", "run.partial.nc"]
    assert "Traceback" not in error
    assert (tmp_path / "run.nc").read_bytes() == b"earlier"
    partial = hw.open_result(tmp_path / "run.partial.nc")
    assert partial.sizes["time"] > 10
    assert np.isfinite(partial["force"]).all()

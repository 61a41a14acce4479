"""Windows' rules for files, consoles and processes, each imposed here by a stand-in."""

import os
import pickle
import subprocess
import sys
import tempfile
from multiprocessing.connection import wait
from pathlib import Path, PureWindowsPath

import netCDF4
import psutil
import pytest
import xarray as xr

import hullwave as hw
from commands import run_command
from hullwave import cache, files
from hullwave.results import stream
from hullwave.studies.runner import cluster, identity, local
from reference.ships import bundled, regular
from study_cases import c11

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
CASE = bundled("ropax", sea=regular(1, 150, 140), run={"duration": 10})
LONGER = CASE.updated({"run.duration": 20})


@pytest.fixture
def no_replacing_of_open_files(monkeypatch):
    replace = os.replace

    def as_on_windows(source, target):
        if os.path.realpath(target) in {file.path for file in psutil.Process().open_files()}:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))


@pytest.fixture
def netcdf_of_ascii_paths(monkeypatch):
    class Refusing(type):
        def __call__(cls, path, *arguments, **keywords):
            if "memory" not in keywords and not os.path.abspath(path).isascii():
                raise PermissionError(13, "Permission denied")
            return real(path, *arguments, **keywords)

        def __instancecheck__(cls, instance):
            return isinstance(instance, real)

    real = netCDF4.Dataset
    monkeypatch.setattr(netCDF4, "Dataset", Refusing("Dataset", (), {}))


def test_a_run_is_repeated_over_the_file_of_a_result_that_is_still_in_use(
    no_replacing_of_open_files, tmp_path
):
    first, second = (hw.simulate(case, tmp_path / "r.nc") for case in (CASE, LONGER))
    xr.testing.assert_equal(first, hw.simulate(CASE))
    xr.testing.assert_equal(second, hw.open_result(tmp_path / "r.nc"))
    assert os.listdir(tmp_path) == ["r.nc"]


def test_a_large_result_gives_up_its_file_and_never_reads_the_next_runs(
    no_replacing_of_open_files, tmp_path, monkeypatch
):
    monkeypatch.setattr(stream, "_READ_AT_ONCE", 0)
    first, second = (hw.simulate(case, tmp_path / "r.nc") for case in (CASE, LONGER))
    xr.testing.assert_equal(second, hw.simulate(LONGER))
    with pytest.raises(hw.InputError, match="written again"):
        first["roll"].load()


def test_a_finished_run_is_kept_if_another_program_holds_its_file(
    no_replacing_of_open_files, tmp_path, monkeypatch
):
    monkeypatch.setattr(stream, "_SECONDS_PER_COPY", 0.0)
    path = tmp_path / "r.nc"
    path.write_bytes(b"earlier")
    with (
        path.open(),
        pytest.raises(hw.ComputationError, match=r"open in another program.*r\.new\.nc") as caught,
    ):
        hw.simulate(CASE, path)
    assert "disk" not in str(caught.value)
    xr.testing.assert_equal(hw.open_result(tmp_path / "r.new.nc"), caught.value.result)
    assert caught.value.result.attrs["status"] == "completed"
    with path.open(), pytest.raises(hw.ComputationError, match=r"r\.new2\.nc"):
        hw.save_result(caught.value.result, path)
    assert sorted(os.listdir(tmp_path)) == ["r.nc", "r.new.nc", "r.new2.nc"]
    assert path.read_bytes() == b"earlier"


def test_a_look_at_the_partial_file_does_not_end_the_run(no_replacing_of_open_files, tmp_path, monkeypatch):
    monkeypatch.setattr(stream, "_SECONDS_PER_COPY", 0.0)
    monkeypatch.setattr(stream, "monotonic", iter(range(0, 10**9)).__next__)
    held, partial = [], tmp_path / "r.partial.nc"

    def look(share):
        held.extend([partial.open()] if partial.exists() and not held else [])

    result = hw.simulate(CASE.updated({"run.duration": 400}), tmp_path / "r.nc", progress=look)
    held[0].close()
    assert result.attrs["status"] == "completed"


@pytest.mark.parametrize("temporary", ["temp", "Bjørn/temp"])
def test_results_are_written_and_read_under_a_name_that_is_not_ascii(
    netcdf_of_ascii_paths, tmp_path, monkeypatch, temporary
):
    for folder in temporary, "public":
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / temporary))
    monkeypatch.setenv("PUBLIC", str(tmp_path / "public"))
    monkeypatch.setattr(stream, "_ROWS_PER_WRITE", 10)
    folder = tmp_path / "Bjørn/sjøgang"
    result = hw.simulate(CASE, folder / "første.nc")
    hw.save_result(result, folder / "andre.nc")
    again = hw.open_result(folder / "andre.nc")
    xr.testing.assert_identical(again, hw.simulate(CASE))
    assert again.encoding["setup"]["lpp"] == 158
    assert sorted(os.listdir(folder)) == ["andre.nc", "første.nc"]
    assert not os.listdir(tmp_path / temporary) + os.listdir(tmp_path / "public")


@pytest.mark.slow
@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_output_in_a_code_page_spells_out_what_it_lacks(code_page):
    arguments = ("plugins",)
    done = subprocess.run(
        [sys.executable, "-m", "hullwave", *arguments],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": code_page},
        check=True,
    )
    whole = run_command(*arguments).out
    assert "ζ" in whole
    assert done.stdout.decode(code_page).count("zeta") == whole.count("ζ")


def test_more_workers_than_windows_can_wait_on_are_all_heard(monkeypatch):
    def few_at_once(pipes, timeout):
        assert len(pipes) <= 2
        return wait(pipes, timeout)

    monkeypatch.setattr(local, "wait", few_at_once)
    monkeypatch.setattr(local, "_MOST_WATCHED", 2)
    xr.testing.assert_equal(hw.ensemble(c11(), 5, workers=5), hw.ensemble(c11(), 5, workers=1))


def test_a_worker_with_another_build_of_python_takes_the_study(tmp_path, monkeypatch):
    shipment = pickle.dumps((identity.own_source(), pickle.dumps(CASE.given()), "case", {}, []))
    monkeypatch.setattr(sys, "version", "3.11.0 [MSC v.1929 64 bit (AMD64)]")
    monkeypatch.chdir(tmp_path)
    cache.source_key.cache_clear()
    assert cluster._unpack(shipment, tmp_path).hull.builtin == "ropax"


def test_the_source_is_the_same_whatever_its_line_endings(tmp_path, monkeypatch):
    for name, ending in ("unix", b"\n"), ("dos", b"\r\n"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "code.py").write_bytes(b"x = 1" + ending)
        monkeypatch.setitem(sys.modules, name, type("Package", (), {"__path__": [tmp_path / name]}))
    assert cache.source_key("unix") == cache.source_key("dos")


def test_paths_reach_a_cluster_as_text_with_forward_slashes():
    pool = object.__new__(cluster.ClusterPool)
    pool._folder, pool._files = PureWindowsPath(r"C:\ships\case"), {}
    assert pool._shipped(PureWindowsPath(r"C:\ships\tables\drag.csv")) == "../tables/drag.csv"
    assert pool._shipped(PureWindowsPath(r"\\server\share\hull.stl")) == "../../../server/share/hull.stl"
    assert pool._relocated({"log": Path("out/log.txt")}) == {"log": "out/log.txt"}

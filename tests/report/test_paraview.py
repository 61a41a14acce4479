"""The export for ParaView, read back with VTK itself."""

import tracemalloc
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import hullwave as hw
from commands import run_command
from hullwave.frames import rotation
from reference.ships import bundled, regular
from reported_runs import capsize_in_calm_water, short_crested
from stateful_models import Keeper

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
CASE = bundled("c11", sea=regular(2, 200, 130), run={"duration": 20, "speed": 5, "ramp": 5})


@cache
def regular_run():
    return hw.simulate(CASE)


def read(index):
    """For each time, the hull and the sea: their points, point data, cell data, and VTK's own object."""
    readers = pytest.importorskip("vtkmodules.vtkIOXML")
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXMLParser import vtkXMLUtilities

    def arrays(data):
        return {data.GetArrayName(n): vtk_to_numpy(data.GetArray(n)) for n in range(data.GetNumberOfArrays())}

    root, frames = vtkXMLUtilities.ReadElementFromString(index.read_text("utf-8")), {}
    assert root.GetAttribute("type") == "Collection"
    for number in range((listed := root.GetNestedElement(0)).GetNumberOfNestedElements()):
        entry, reader = listed.GetNestedElement(number), readers.vtkXMLGenericDataObjectReader()
        reader.SetFileName(str(index.parent / entry.GetAttribute("file")))
        reader.Update()
        grid = reader.GetOutput()
        frames.setdefault(float(entry.GetAttribute("timestep")), {})[entry.GetAttribute("name")] = (
            vtk_to_numpy(grid.GetPoints().GetData()).astype(float),
            arrays(grid.GetPointData()),
            arrays(grid.GetCellData()),
            grid,
        )
    return frames


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    hw.save_result(short_crested(), folder / "run.nc")
    options = "--start", "20", "--end", "140", "--interval", "30", "--json"
    told = run_command("export", folder / "run.nc", "-o", folder / "a & b.pvd", *options).json
    assert told["frames"] == 5 and len(told["files"]) == 11 and told["warnings"] == []
    assert all(Path(file).is_file() for file in (*told["files"], told["plot"]))
    return read(folder / "a & b.pvd")


def test_the_pressures_on_the_moving_hull_give_the_recorded_loads(frames):
    from vtkmodules.util.numpy_support import vtk_to_numpy

    result, volume = short_crested(), short_crested().encoding["setup"]["volume"].item()
    assert list(frames) == pytest.approx([20, 50, 80, 110, 140], abs=0.5)
    for t, frame in frames.items():
        (points, at_points, parts, grid), now = frame["hull"], result.sel(time=t, method="nearest")
        turned = np.array(rotation(*np.radians([now[name] for name in ("roll", "pitch", "yaw")])))
        body = (points - [now["x"], now["y"], now["heave"]]) @ turned
        port = result.encoding["setup"]["vertices"].values
        np.testing.assert_allclose(
            [body.min(0)[::2], body.max(0)[::2]], [port.min(0)[::2], port.max(0)[::2]], atol=1e-3
        )
        a, b, c = body[vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 3).T]
        areas = np.cross(b - a, c - a) / 2
        assert (a * areas).sum() / 3 > volume and at_points["pressure"].min() == 0
        parts = parts | {"pressure": parts["hydrostatic"] + parts["froude_krylov"]}
        for model in "pressure", "diffraction", "radiation":
            recorded = result["force"].sel(model=model)[:, 1:3]
            error = -parts[model] @ areas[:, 1:] - recorded.sel(time=t, method="nearest")
            assert (abs(error) < 0.01 * np.ptp(recorded.values, axis=0)).all()


def test_the_sea_is_the_sum_of_the_results_waves_and_at_g_its_record(frames):
    result, setup = short_crested(), short_crested().encoding["setup"]
    frequency, amplitude = setup["wave_frequency"].values, setup["wave_amplitude"].values
    phase, direction = np.radians([setup["wave_phase"], setup["wave_direction"]])
    for t, frame in frames.items():
        points, elevation = frame["sea"][0], frame["sea"][1]["elevation"]
        np.testing.assert_allclose(points[:, 2], elevation + setup["water_level"].item(), atol=1e-4)
        assert elevation[len(points) // 2] == pytest.approx(
            result["wave_elevation"].sel(time=t, method="nearest").item(), abs=0.02
        )
        if t > result.attrs["ramp"]:
            along = points[::500, :2] @ [np.cos(direction), np.sin(direction)]
            expected = np.cos(frequency * t - frequency**2 / hw.GRAVITY * along + phase) @ amplitude
            np.testing.assert_allclose(elevation[::500], expected, atol=1e-3)


def test_with_follow_the_ship_stays_above_the_origin(tmp_path):
    hw.export(regular_run(), tmp_path / "run.pvd", start=19, follow=True)
    for frame in read(tmp_path / "run.pvd").values():
        assert abs(frame["sea"][0][:, :2].mean(axis=0)).max() < 1e-3 and frame["hull"][0][:, 0].max() < 150


def test_a_capsize_is_followed_to_its_end_and_a_later_export_replaces_only_frames(tmp_path):
    (tmp_path / "run_frames").mkdir()
    (tmp_path / "run_frames/notes.txt").write_text("mine")
    first = hw.export(capsize_in_calm_water(), tmp_path / "run.pvd", interval=1e-9, start=2)
    assert first["end"] == capsize_in_calm_water()["time"][-1] and first["warnings"] == []
    second = hw.export(regular_run(), tmp_path / "run.pvd", interval=10)
    assert {file for file in tmp_path.rglob("*") if file.is_file()} == {
        *second["files"],
        tmp_path / "run_frames/notes.txt",
    }


def test_a_users_model_with_states_and_a_sample_is_run_again_in_waves_from_python(tmp_path):
    case = CASE.updated({"forces.keeper": Keeper, "run.output_every": 3})
    result = hw.simulate(case, waves=hw.Waves([0.5, 0.6], 1.0, [0, 1], 2.0), until=15)
    assert hw.export(result, tmp_path / "run.pvd", case, interval=5)["warnings"] == []


def test_a_run_that_no_longer_gives_its_record_is_warned_of(tmp_path):
    with pytest.warns(hw.HullwaveWarning, match="differs from its record"):
        hw.export(regular_run(), tmp_path / "run.pvd", CASE.updated({"loading.gm": 1.0}), interval=10)


def test_a_failure_leaves_an_earlier_export_whole(tmp_path):
    def failing(state):
        return hw.Wrench(roll=np.nan if state.t > 12 else 0.0)

    hw.export(regular_run(), tmp_path / "run.pvd", interval=10)
    before = {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}
    with pytest.raises(hw.ComputationError):
        hw.export(regular_run(), tmp_path / "run.pvd", CASE.updated({"forces.failing": failing}), interval=5)
    assert before == {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}


def test_memory_grows_neither_with_the_frames_nor_with_the_steps_before_them(tmp_path):
    result, peaks = hw.simulate(CASE.updated({"run.duration": 10_000})), []
    for start, end in (1500, 1501), (1500, 1501), (9980, 10_000):
        tracemalloc.start()
        hw.export(result, tmp_path / "run.pvd", start=start, end=end)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 3e6  # the record alone has 20 MB


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run.nc -o run.vtk", "end its name with .pvd"),
        ("run.nc -o run.nc", "would overwrite"),
        ("run.nc --start 50", "outside the run"),
        ("run.nc --start 10 --end 5", "swap them"),
        ("run.nc --interval 0", "above zero"),
        ("budget.nc", "not the result of a simulation"),
        ("missing.nc", "no result file"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hw.save_result(regular_run(), "run.nc")
    hw.save_result(hw.force_budget(regular_run()), "budget.nc")
    outcome = run_command("export", *arguments.split())
    assert outcome.code == 2 and words in outcome.err and len(list(tmp_path.iterdir())) == 2


def test_an_animation_with_the_total_pressure_has_the_picture_of_an_export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hw.save_result(regular_run(), "run.nc")
    end, frames = regular_run()["time"].values[-1], []
    hw.export("run.nc", "run.pvd", start=end, picture="export.png")
    for flag in "--total-pressure", "--pressure":
        assert run_command("report", "run.nc", "-o", "run.png", "--start", str(end), flag).code == 0
        frames.append(np.asarray(Image.open("run.png"), int) - np.asarray(Image.open("export.png")))
    assert np.abs(frames[0]).max() <= 2 < np.abs(frames[1][100:]).max()
    hw.write_animation("run.nc", "run.gif", start=18.5, pressure="total")
    assert Image.open("run.gif").n_frames > 1

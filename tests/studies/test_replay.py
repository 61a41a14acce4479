"""A tank's records, played again and laid over the runs."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from reference.ships import bundled

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


def save(path, header, *columns):
    np.savetxt(path, np.transpose(columns), delimiter=",", header=header, comments="")
    return path


def probed(path, waves, probe, carriage):
    """The model's record in millimetres at 1:50, from 150 s before the run to well after it."""
    time = np.arange(-150, 1100, 0.4)
    along = (probe[0] + carriage * time[:, None]) * np.cos(waves.direction) + probe[1] * np.sin(
        waves.direction
    )
    elevation = (
        np.cos(np.outer(time, waves.frequency) - waves.wave_number * along + waves.phase) @ waves.amplitude
    )
    return save(path, "time [s],elevation [mm]", time / np.sqrt(50), elevation * 1000 / 50)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speed", "heading", "moves"),
    [(0, 130, False), (0, 90, False), (2, 120, False), (8, 130, True), (2, 70, True)],
)
def test_a_models_record_one_length_ahead_gives_the_full_scale_roll(tmp_path, speed, heading, moves):
    sea = {"model": "jonswap", "hs": 3, "tp": 13, "heading": heading}
    case, probe = bundled("ropax", sea=sea, run={"speed": speed, "duration": 600, "ramp": 60}), (158, -20)
    file = probed(tmp_path / "probe.csv", hw.setup_of(case).waves, probe, speed * moves)
    record = {
        "model": "record",
        "file": file,
        "scale": 50,
        "probe": probe,
        "probe_moves": moves,
        "start": 150,
    }
    first = hw.simulate(case)
    again = hw.simulate(
        case.updated({"sea": record | {"heading": heading}, "run.time_step": first.attrs["time_step"]})
    )
    assert (again["roll"] - first["roll"]).std() < 0.02 * first["roll"].std()


def test_a_record_that_cannot_serve_says_so(tmp_path):
    time = np.arange(0, 600, 0.25)
    file = save(tmp_path / "probe.csv", "time,elevation", time, np.sin(0.7 * time))
    case = bundled("ropax", sea={"model": "record", "file": file, "probe": [300, 0]}, run={"duration": 200})
    with pytest.warns(hw.HullwaveWarning, match="pass the probe at about -43 s"):
        hw.describe_sea(case)
    with pytest.raises(hw.InputError, match="no wave from astern"):
        hw.describe_sea(case.updated({"sea.heading": 0, "sea.probe_moves": True, "run.speed": 8}))
    assert hw.describe_sea(case.updated({"sea.scale": 4}))["hs"] == pytest.approx(
        4 * 4 / np.sqrt(2), rel=0.005
    )


@pytest.fixture(scope="module")
def result():
    sea = {"model": "jonswap", "hs": 3, "tp": 12, "heading": 110}
    return hw.simulate(bundled("ropax", sea=sea, run={"duration": 400, "time_step": 0.25}))


def test_a_measurement_is_scaled_and_aligned_by_its_waves_and_keeps_its_own_errors(result, tmp_path):
    part = result.sel(time=slice(83, 350)).isel(time=slice(None, None, 3))
    force = part["force"].sel(model="damping", component="roll") / 36**4
    columns = (
        part["wave_elevation"] * 100 / 36,
        np.radians(part["roll"]) / 1.1,
        part["heave"] / 36 + 0.01,
        part["q"] * 6,
    )
    header = "Time [s],eta [cm],Roll [rad],heave [m],q [deg/s],force.damping.roll [N m],remark"
    file = save(tmp_path / "test.csv", header, (part["time"] - 71.3) / 6, *columns, force, 0 * force)
    found = hw.compare(result, measured=file, scale=36).isel(variant=0)
    assert found["shift"].item() == pytest.approx(71.3, abs=0.01)
    assert found["relative_error"].sel(channel=["wave_elevation", "q", "force.damping.roll"]).max() < 0.005
    assert found["std_ratio"].sel(channel="roll").item() == pytest.approx(1.1, rel=0.001)
    assert found["mean_error"].sel(channel="heave").item() == pytest.approx(-0.36, rel=0.001)
    assert found["correlation"].min() > 0.9999


@pytest.mark.slow
def test_the_command_takes_the_files_own_names_and_signs(result, tmp_path):
    hw.save_result(result, tmp_path / "run.nc")
    roll = np.where(np.arange(result.sizes["time"]) == 900, np.nan, -result["roll"])
    file = save(tmp_path / "test.csv", "clock,phi [deg],other", result["time"], roll, 0 * result["time"])
    arguments = "compare", tmp_path / "run.nc", "--measured", file, "-o", tmp_path / "out.nc", "--json"
    told = run_command(*arguments, "--column", "time=clock", "--column", "roll=-phi", "--shift", "0").json
    assert told["shift"] == 0 and told["variants"][0]["errors"]["roll"]["rms_error"] < 1e-9
    for more, words in (
        ((), "clock, phi [deg], other"),
        (("--column", "time=clock"), "name of a channel"),
        (("--column", "time=clock", "--column", "rol=phi"), "Did you mean 'roll'"),
        (("--column", "time=clock", "--column", "heave=phi"), "Convert it to m"),
        (("--scale", "0"), "above zero"),
    ):
        outcome = run_command(*arguments, *more)
        assert outcome.code == 2 and words in outcome.err


@pytest.mark.slow
def test_the_anthineas_decays_are_overlaid(data, tmp_path):
    found = runpy.run_path(ROOT / "examples/anthineas_decays.py")["main"](data / "large_roll", tmp_path)
    assert found["roll"]["correlation"] > 0.9 and found["pitch"]["correlation"] > 0.8
    assert len(list(tmp_path.glob("*.png"))) == 2

"""Prescribed motions, and the loads that they meet."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from plugin_cases import write
from reference.ships import bundled, first_harmonic, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
MMG = {"y_v": -0.315, "y_r": 0.083, "n_v": -0.137, "n_r": -0.049, "y_vvv": -1.607, "n_vvv": -0.03}
MASSES = {"m_x": 0.01, "m_y": 0.12, "j_z": 0.007}


def captive(prescribed, name="ropax", forces=None, **run):
    return bundled(name, None, prescribed=prescribed, forces=forces or {}, run={"free": [], **run})


def parts(result, motion, models):
    """The complex load (6,) of these models for each metre or radian of this motion."""
    one = result.sel(prescribed=motion, model=models).sum("model")
    amplitude = one["prescribed_amplitude"].item() * (1 if motion in hw.MOTIONS[:3] else np.pi / 180)
    return (one["force_in_phase"].values + 1j * one["force_quadrature"].values) / amplitude


@pytest.mark.parametrize("motion", ["heave", "roll", "pitch"])
@pytest.mark.parametrize("froude", [0, 0.3])
@pytest.mark.parametrize(("name", "reduced"), [("ropax", 2.0), ("ropax", 4.5), ("wigley", 3.0)])
def test_forced_motions_give_back_the_exported_coefficients(name, reduced, froude, motion):
    ship, index = hw.ship_of(captive({}, name)), hw.MOTIONS.index(motion)
    frequency = reduced / ship.time_scale
    table = {
        "amplitude": ship.draught / 200 if index < 3 else 0.03,
        "period": 2 * np.pi / frequency,
        "phase": 40,
    }
    case = captive({motion: table}, name, froude=froude, duration=14 * table["period"])
    result, exported = hw.simulate(case), hw.coefficients(case, [frequency]).sel(motion=motion)
    load, rows = parts(result, motion, ["radiation"]), [1, 3] if motion == "roll" else [2, 4]
    assert load.real[rows] / frequency**2 == pytest.approx(exported["added_mass"].values[0, rows], rel=0.02)
    assert -load.imag[rows] / frequency == pytest.approx(exported["damping"].values[0, rows], rel=0.02)
    # The dynamometer carries it all, with the ship's own inertia.
    one = exported.isel(frequency=0, force=index)
    whole = (
        one["stiffness"] - frequency**2 * (one["mass"] + one["added_mass"]) + 1j * frequency * one["damping"]
    )
    assert abs(parts(result, motion, ["restraint"])[index] - whole) < 0.02 * max(
        abs(whole), abs(one["stiffness"])
    )


@pytest.fixture(scope="module")
def towed():
    """Runs at 8 m/s, and the units of force and moment. G is amidships."""
    ship = hw.ship_of(captive({}))

    def tow(prescribed, duration):
        forces = {"hull": {"model": "mmg_hull", **MMG, **MASSES}, "pressure": "linear_pressure"}
        return hw.simulate(captive(prescribed, forces=forces, speed=8, duration=duration))

    def about_midships(load):
        unit = ship.density / 2 * ship.lpp * ship.draught * 8**2
        return np.array([load[1], (load[5] - ship.midships * load[1]) / ship.lpp]) / unit

    return tow, about_midships, ship


@pytest.mark.slow
@pytest.mark.parametrize("angle", [3, -12])
def test_oblique_towing_gives_back_the_derivatives_by_drift(towed, angle):
    tow, about_midships, _ = towed
    load, v = (
        -tow({"yaw": {"mean": angle}}, 200)["force_mean"].sel(model="restraint").values,
        -np.sin(np.radians(angle)),
    )
    expected = [MMG[f"{name}_v"] * v + MMG[f"{name}_vvv"] * v**3 for name in "yn"]
    assert about_midships(load) == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_a_planar_motion_test_gives_back_the_linear_derivatives_and_the_added_masses(towed):
    (tow, about_midships, ship), period, models = towed, 400, ["radiation", "hull"]
    reduced = 2 * np.pi / period * ship.lpp / 8
    swaying = about_midships(parts(tow({"sway": {"amplitude": 3, "period": period}}, 2000), "sway", models))
    assert swaying.imag * ship.lpp / reduced == pytest.approx([MMG["y_v"], MMG["n_v"]], rel=0.01)
    assert swaying[0].real * ship.lpp / reduced**2 == pytest.approx(MASSES["m_y"], rel=0.02)
    # In pure yaw, midships moves along the ship's own heading.
    sway = np.radians(0.5) * (ship.lpp / (1j * reduced) - ship.midships)
    tables = {"yaw": {"amplitude": 0.5}, "sway": {"amplitude": abs(sway), "phase": np.angle(sway, deg=True)}}
    result = tow({name: table | {"period": period} for name, table in tables.items()}, 2000)
    yawing = about_midships(parts(result, "yaw", models))
    assert yawing.imag / reduced == pytest.approx([MMG["y_r"] - MASSES["m_x"], MMG["n_r"]], rel=0.01)
    assert yawing[1].real / reduced**2 == pytest.approx(MASSES["j_z"], rel=0.02)


def test_viscous_damping_acts_in_forced_roll_though_roll_is_not_free():
    forces = {"damping": {"model": "roll_damping", "ratio": 0.05, "b2": 1e9}}
    case = captive({"roll": {"amplitude": 10, "period": 20}}, forces=forces, duration=200)
    roll, frequency = hw.setup_of(case).roll, 2 * np.pi / 20
    expected = 0.05 * roll.critical_damping + 8 / (3 * np.pi) * 1e9 * frequency * np.radians(10)
    found = -parts(hw.simulate(case), "roll", ["damping", "radiation"])[3].imag / frequency
    assert found == pytest.approx(expected, rel=0.005)


def test_a_free_motion_answers_a_forced_one_as_the_coefficients_say():
    frequency, forces = 0.8, {"pressure": "linear_pressure"}
    case = captive(
        {"heave": {"amplitude": 0.1, "period": 2 * np.pi / frequency}}, forces=forces, speed=9, duration=150
    )
    found = hw.coefficients(case, [frequency]).isel(frequency=0, force=4)
    row = (
        found["stiffness"]
        - frequency**2 * (found["mass"] + found["added_mass"])
        + 1j * frequency * found["damping"]
    ).values
    pitch = first_harmonic(
        hw.simulate(case.updated({"run.free": ["heave", "pitch"]})), "pitch", frequency, 80
    )
    assert pitch * np.pi / 180 == pytest.approx(-0.1 * row[2] / row[4], rel=0.03)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.sampled_from(hw.MOTIONS), st.floats(-2, 2), st.floats(0, 3), st.floats(-180, 180))
def test_a_motion_is_followed_exactly_in_waves_and_the_loads_still_add_up(motion, mean, amplitude, phase):
    prescribed = {motion: {"mean": mean, "amplitude": amplitude, "period": 9, "phase": phase}}
    case = bundled("ropax", sea=regular(1, 150, 130), run={"speed": 4, "duration": 30, "ramp": 12})
    result = hw.simulate(case.updated({"prescribed": prescribed, "run.time_step": 0.05}))
    late = result.sel(time=slice(12, None))
    expected = mean + amplitude * np.cos(2 * np.pi * late["time"].values / 9 + np.radians(phase))
    assert late[motion].values == pytest.approx(expected, abs=1e-9)
    ship, (u, v, w), (p, q, r) = (
        hw.ship_of(case),
        (late[n].values for n in "uvw"),
        (np.radians(late[n].values) for n in "pqr"),
    )
    acceleration = np.gradient([u, v, w], 0.05, axis=1) + np.array(
        [q * w - r * v, r * u - p * w, p * v - q * u]
    )
    assert late["force"].sum("model").values[1:-1, :3] / ship.mass == pytest.approx(
        acceleration.T[1:-1], abs=0.005
    )


def history(path, scale=1.0, unit="deg", digits=9):
    time = np.arange(0, 120.01, 0.2)
    roll = 5 * np.cos(2 * np.pi * time / 12) * (np.pi / 180 if unit == "rad" else 1)
    rows = np.column_stack([time / np.sqrt(scale), roll.round(digits), 0 * time])
    np.savetxt(path, rows, delimiter=",", header=f"time [s],roll [{unit}],heave [mm]", comments="")
    return path


def test_a_motion_from_a_models_file_meets_the_loads_of_the_same_harmonic_motion(tmp_path):
    file = {"file": history(tmp_path / "roll.csv", 49, "rad"), "scale": 49, "period": 12}
    read = hw.simulate(captive({"roll": file}), tmp_path / "read.nc")
    harmonic = hw.simulate(captive({"roll": {"amplitude": 5, "period": 12}}, duration=120, method="direct"))
    assert read["roll"].values == pytest.approx(5 * np.cos(2 * np.pi * read["time"].values / 12), abs=1e-3)
    for models in ["radiation"], ["restraint"]:
        assert parts(read, "roll", models)[3] == pytest.approx(parts(harmonic, "roll", models)[3], rel=0.005)
    assert hw.simulate(hw.case_of(read))["force_in_phase"].equals(read["force_in_phase"])


def test_a_long_run_that_is_written_as_it_goes_has_its_reduction(tmp_path):
    case = captive(
        {"heave": {"amplitude": 1, "period": 8}}, forces={"pressure": "linear_pressure"}, duration=2400
    )
    written = hw.simulate(case, tmp_path / "long.nc")
    assert written.sizes["time"] > 8192
    assert written["force_quadrature"].values == pytest.approx(
        hw.simulate(case)["force_quadrature"].values, abs=1
    )


def test_what_would_spoil_the_loads_is_warned_of(tmp_path):
    with pytest.warns(hw.HullwaveWarning, match="at least 80"):
        assert (
            hw.simulate(captive({"roll": {"amplitude": 5, "period": 20}}, duration=60))["force_mean"]
            .isnull()
            .all()
        )
    with pytest.warns(hw.HullwaveWarning, match="mostly noise"):
        hw.ship_of(captive({"roll": {"file": history(tmp_path / "coarse.csv", digits=0)}}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"prescribed.rol.mean": 1}, "Did you mean 'roll'"),
        ({"prescribed.roll.amplitude": 1}, "period is missing"),
        ({"prescribed.roll.period": 1}, "amplitude is missing"),
        ({"prescribed.roll.scale": 50}, "describe a file"),
        ({"prescribed.roll.mean": 95}, "capsize_angle"),
        ({"prescribed.roll.mean": 5, "run.initial_heel": 3}, "contradicts"),
        ({"prescribed.roll.file": "roll.csv", "run.duration": 130}, "too short"),
        ({"prescribed.pitch.file": "roll.csv"}, 'no column "pitch"'),
        ({"prescribed.sway": {"file": "roll.csv", "column": "roll"}}, "Convert it to m"),
    ],
)
def test_a_motion_that_means_nothing_is_refused(tmp_path, changes, words):
    history(tmp_path / "roll.csv")
    with pytest.raises(hw.InputError, match=words):
        hw.simulate(captive({}).updated({"folder": tmp_path, **changes}))


def test_the_command_gives_the_parts(tmp_path):
    text = 'hull.builtin = "ropax"\nrun.duration = 100\nprescribed.roll = { amplitude = 10, period = 15 }'
    told = run_command("run", write(tmp_path / "case.toml", text), "-o", tmp_path / "out.nc", "--json").json
    assert told["statistics"]["roll"]["max"] == pytest.approx(10, rel=0.002)
    assert told["captive"]["roll"]["quadrature"]["radiation"]["roll"] < 0 < told["statistics"]["sway"]["std"]

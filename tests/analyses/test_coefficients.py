import csv

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from plugin_cases import write
from reference.ships import bundled, regular


@pytest.mark.slow
def test_the_exported_equations_give_the_transfer_functions():
    case = bundled("ropax", None, sea=regular(1, 100, 140), run={"speed": 8})
    rao = hw.rao(case, frequencies=[0.6, 0.8])
    met, waves = rao["encounter_frequency"].values, hw.coefficients(case, [0.6, 0.8]).sel(source="total")
    found, at = hw.coefficients(case, met), met[:, None, None]
    inertia = found["added_mass"].values + found["mass"].values
    matrix = found["stiffness"].values - at**2 * inertia + 1j * at * found["damping"].values
    load = waves["load_amplitude"].values * np.exp(1j * waves["load_phase"].values)
    motion = np.linalg.solve(matrix, load[..., None])[..., 0]
    motion[:, 3:] /= np.array([[0.6], [0.8]]) ** 2 / hw.GRAVITY
    assert motion == pytest.approx(rao["amplitude"].values * np.exp(1j * np.radians(rao["phase"].values)))


@pytest.mark.parametrize(
    ("speed", "motions"), [(0, ["sway", "heave", "roll", "pitch"]), (9, ["sway", "roll"])]
)
def test_the_retardation_functions_transform_into_added_mass_and_damping(speed, motions):
    frequency = np.array([0.5, 0.9, 1.3])
    found = hw.coefficients(bundled("ropax", run={"speed": speed}), frequency)
    for motion in motions:
        one, lag = found.sel(force=motion, motion=motion), found["lag"].values
        memory = np.trapezoid(one["retardation"].values * np.exp(-1j * np.outer(frequency, lag)), lag)
        given = memory + one["infinite_damping"].item() + 1j * frequency * one["infinite_added_mass"].item()
        assert given == pytest.approx(
            one["damping"].values + 1j * frequency * one["added_mass"].values, rel=0.02
        )


def test_a_force_in_the_place_of_radiation_gives_the_coefficients():
    class Water:
        inertia = np.diag([0, 0, 1e7, 0, 0, 0])

        def load(self, state):
            return hw.Wrench(heave=-3e6 * state.w)

    found = hw.coefficients(bundled("ropax", None, forces={"radiation": Water}), [0.7])
    assert [found[name].values[0, 2, 2] for name in ("added_mass", "damping")] == pytest.approx([1e7, 3e6])


def test_the_ship_and_the_setup_of_a_case():
    case = bundled("ropax", run={"speed": "10 kn"})
    ship, setup = hw.ship_of(case), hw.setup_of(case)
    assert isinstance(ship, hw.Ship) and ship.volume == pytest.approx(13_766, rel=0.01)
    assert setup.speed == pytest.approx(10 * hw.KNOT) and list(setup.models) == ["damping"]
    assert 2 * np.pi / setup.roll.frequency == pytest.approx(20, rel=0.01) and setup.ship.kxx == ship.kxx


@pytest.mark.slow
def test_the_command_writes_netcdf_and_csv(tmp_path):
    case = write(tmp_path / "case.toml", 'hull.builtin = "ropax"')
    told = run_command("coefficients", case, "--frequencies", "0.5,1", "-o", tmp_path / "c.nc", "--json").json
    assert np.shape(told["added_mass"]) == np.shape(told["damping"]) == (2, 6, 6)
    assert told["mass"][2][2] == pytest.approx(1025 * 13_766, rel=0.01)
    with (tmp_path / "c.csv").open(encoding="utf-8") as file:
        values = [float(row["value"]) for row in csv.DictReader(file) if row["variable"] == "damping"]
    assert values == hw.open_result(tmp_path / "c.nc")["damping"].values.ravel().tolist()

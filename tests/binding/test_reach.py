"""What a model can read, add to and replace."""

import subprocess
import sys
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from plugin_cases import calm, in_both_forms, load_of, write
from reference.ships import bundled, first_harmonic, free_decay, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
FORMS = {"ids": ["plain", "compiled"]}


class Actuator:
    inputs = ("moment",)

    def __init__(self, setup):
        self.moment = 5.0

    def load(self, state):
        return hw.Wrench(roll=self.moment)


class Controller:
    outputs: ClassVar = {"moment": "N m"}

    def load(self, state):
        self.moment = 1e3 * state.t
        return hw.Wrench()


class Damper:
    outputs: ClassVar = {"extra": "N m"}
    adds_to: ClassVar = {"extra": "moment"}

    def load(self, state):
        self.extra = -5e7 * state.p
        return hw.Wrench()


@pytest.mark.parametrize("ordered", [False, True])
def test_additions_join_an_order_or_the_inputs_own_value(ordered):
    forces = {"a": Actuator, "b": Damper, "c": in_both_forms(Damper)[1]} | (
        {"d": Controller} if ordered else {}
    )
    result = hw.simulate(calm(forces, run={"initial_heel": 3}))
    first = 1e3 * result["time"].values if ordered else 5.0
    assert load_of(result, "a") == pytest.approx(first - 1e8 * np.radians(result["p"].values))


def test_stage_one_has_an_addition():
    sea = regular(1, 600, 90)
    added = hw.rao(calm({"a": Actuator, "b": Damper}, sea=sea), [4])
    direct = hw.rao(calm({"a": lambda state: hw.Wrench(roll=-5e7 * state.p)}, sea=sea), [4])
    assert added["amplitude"].values == pytest.approx(direct["amplitude"].values, rel=1e-6)


def test_an_addition_that_nothing_takes_is_refused():
    with pytest.raises(hw.InputError, match="adds to 'moment', which no other model takes"):
        hw.simulate(calm({"b": Damper}))


@pytest.mark.slow
def test_the_rudder_damps_roll_while_the_autopilot_keeps_the_course():
    case = hw.load_case(Path(__file__).parents[2] / "examples/ropax_rudder_roll.toml")
    both = hw.compare(case, {"forces.stabiliser.gain": [0, 6]})
    assert both["roll_std"][1] < 0.85 * both["roll_std"][0] and abs(both["yaw"]).max() < 5


class Modes:
    """Two oscillators, and a table of their squares."""

    states: ClassVar = {"y": "m", "v": "m/s"}
    outputs: ClassVar = {"squares": "m2"}

    def __init__(self, setup):
        self.y, self.v, self.frequency, self.squares = (
            np.array([1, 2]),
            np.zeros(2),
            np.array([0.5, 1]),
            np.zeros((2, 2)),
        )

    def load(self, state):
        for index in range(2):
            self.d_y[index], self.d_v[index] = self.v[index], -(self.frequency[index] ** 2) * self.y[index]
            self.squares[index, 0], self.squares[index, 1] = self.y[index] ** 2, self.v[index] ** 2
        return hw.Wrench()


class Reader:
    inputs = ("y",)

    def load(self, state):
        return hw.Wrench(roll=self.y[1] - self.y[0])


@pytest.mark.parametrize("form", [0, 1], **FORMS)
def test_arrays_are_integrated_recorded_and_passed_on(form, tmp_path):
    case = calm({"r": in_both_forms(Reader)[form], "m": in_both_forms(Modes)[form]})
    result = hw.simulate(case, tmp_path / "out.nc")
    expected = [1, 2] * np.cos(np.outer(result["time"], [0.5, 1]))
    assert result["m_y"].values == pytest.approx(expected, abs=1e-4)
    assert result["m_squares"].values[..., 0] == pytest.approx(expected**2, abs=1e-3)
    assert load_of(result, "r") == pytest.approx(expected[:, 1] - expected[:, 0], abs=1e-4)
    assert hw.compare([result, calm()])["m_y"].shape == (2, len(expected), 2)
    hw.write_csv(result, tmp_path / "out.csv")
    assert hw.read_table(tmp_path / "out.csv").column("m_y.1") == pytest.approx(expected[:, 1], abs=1e-4)


def test_an_array_cannot_go_into_a_number():
    class Single(Reader):
        y = 0.0

    with pytest.raises(hw.InputError, match=r"is a single number.*shape \(2,\)"):
        hw.simulate(calm({"r": Single, "m": Modes}))


class Gauge:
    inputs: ClassVar = {"water": "force.radiation", "own": "force.lift.heave"}
    outputs: ClassVar = {"water": "N", "own": "N"}

    def sample(self, state):
        pass


class Lift:
    inputs: ClassVar = {"buoyancy": "force.pressure.heave"}

    def load(self, state):
        return hw.Wrench(heave=0.01 * self.buoyancy)


@pytest.mark.parametrize("form", [0, 1], **FORMS)
def test_models_read_the_solvers_loads_and_each_others(form):
    case = calm(
        {"lift": in_both_forms(Lift)[form]}, run={"ramp": 0}, sea=regular(1, 150, 130), observers={"g": Gauge}
    )
    result = hw.simulate(case)
    assert load_of(result, "lift", "heave") == pytest.approx(0.01 * load_of(result, "pressure", "heave"))
    assert (result["g_water"].values == result["force"].sel(model="radiation").values).all()
    assert (result["g_own"].values == load_of(result, "lift", "heave")).all()
    with pytest.warns(hw.HullwaveWarning, match="computes from the pressure load"):
        hw.rao(case, [1])


def test_a_force_stands_for_diffraction_in_both_stages():
    def scattered(state):
        return hw.Wrench(heave=-4e6 * hw.wave_at(state, 0, 0, -9).w)

    case = bundled("ropax", None, sea=regular(0.02, 200, 90), run={"duration": 150, "free": ["heave"]})
    own, frequency = case.updated({"forces.diffraction": scattered}), np.sqrt(2 * np.pi * hw.GRAVITY / 200)
    found = (
        hw.coefficients(case, [frequency])
        .sel(force="heave", motion="heave", source="froude_krylov")
        .squeeze()
    )
    depth = 9 + hw.ship_of(case).water_level
    load = found["load_amplitude"] * np.exp(1j * found["load_phase"])
    load -= 4e6j * frequency * np.exp(-2 * np.pi / 200 * depth)
    whole = (
        found["stiffness"]
        - frequency**2 * (found["mass"] + found["added_mass"])
        + 1j * frequency * found["damping"]
    )
    expected = (load / whole).item()
    assert hw.rao(own, [200 / 158])["amplitude"].values[0, 2] == pytest.approx(abs(expected), rel=1e-3)
    assert first_harmonic(hw.simulate(own), "heave", frequency, 100) / 0.02 == pytest.approx(
        expected, rel=0.01
    )


def test_a_force_stands_for_the_mooring():
    stiffness, damping = 1e5, 5e4

    def lines(state):
        return hw.Wrench(surge=1e4 - stiffness * state.x - damping * state.u)

    case = calm({"mooring": lines}, 500, {"free": ["surge"], "time_step": 0.25})
    found, result = hw.coefficients(case, [0.1]), hw.simulate(case)
    mass = found["mass"].values[0, 0] + found["added_mass"].values[0, 0, 0]
    period, ratio = free_decay(result, "surge")
    assert period == pytest.approx(2 * np.pi * np.sqrt(mass / stiffness), rel=0.005)
    assert ratio == pytest.approx(damping / 2 / np.sqrt(mass * stiffness), rel=0.02)
    assert load_of(result, "mooring", "surge")[0] == 1e4


class Renewing(Modes):
    def load(self, state):
        self.d_y, self.d_v, self.squares = self.v * 1.0, -self.y, np.zeros((2, 2))
        return hw.Wrench()


def test_a_compile_error_names_its_own_model_though_another_set_it_off():
    class Asking:
        order = 1

        def __init__(self, setup):
            setup.transfer_functions(np.ones(1), 0.0, 1.0)

        def load(self, state):
            return hw.Wrench()

    with pytest.raises(hw.ComputationError, match=r"^\[forces.f\] \(Renewing\) cannot be compiled") as caught:
        hw.simulate(calm({"f": in_both_forms(Renewing)[1], "innocent": Asking}))
    assert "innocent" not in str(caught.value) and "self.d_v[:] =" in str(caught.value)


@pytest.mark.slow
def test_a_recursive_kernel_and_object_mode_run_again_in_a_new_process(tmp_path):
    source = """
        import numba, hullwave as hw

        @hw.force("g", compile=True)
        def g(state):
            with numba.objmode(moment="float64"):
                moment = float("1.5")
            return hw.Wrench(roll=moment)

        @hw.kernel
        def factorial(n):
            return 1.0 if n < 1 else n * factorial(n - 1)

        @hw.force("f", compile=True)
        def f(state):
            return hw.Wrench(roll=factorial(3))

        result = hw.simulate(hw.Case(hull={"builtin": "ropax"}, run={"duration": 1}, forces={"f": f, "g": g}))
        assert result["force"].sel(model="f", component="roll")[0] == 6
    """
    for _ in range(2):
        subprocess.run([sys.executable, write(tmp_path / "script.py", source)], check=True)

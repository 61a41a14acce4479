"""Stage 1, and the reported roll period, have what a simulation has."""

import math
from functools import partial
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from reference.ships import bundled, first_harmonic, free_decay, motions, regular

EXAMPLES = Path(__file__).parents[2] / "examples"
SAILING = {"run.speed": "20 kn", "run.duration": 1200, "run.initial_heel": 0, "sea": regular(0.02, 237, 45)}


class RollingHelm:
    outputs: ClassVar = {"rudder_order": "rad"}
    order, supplies = 40, ("steering",)

    def __init__(self, setup, gain: float = 0.0):
        self.gain, self.rudder_order = gain, 0.0

    def load(self, state):
        self.rudder_order = state.mean_yaw + 10 * state.r + self.gain * state.p
        return hw.Wrench()


class AtOnePeriod:
    def __init__(self, setup, period: float):
        frequency = 2 * np.pi / period
        added = setup.hydrodynamics.radiation(np.array([frequency]))[0][0]
        self.inertia, self.damping = added.real, -frequency * added.imag

    def load(self, s):
        return hw.Wrench(*(-self.damping @ np.array([s.u, s.v, s.w, s.p, s.q, s.r])))


def assert_rao_is_simulated(case, names):
    sea, result = case.sea, hw.simulate(case)
    number = 2 * math.pi / sea["length"]
    met = math.sqrt(hw.GRAVITY * number) - number * result.attrs["speed"] * math.cos(
        math.radians(sea["heading"])
    )
    rao = hw.rao(case, [sea["length"] / 158])["amplitude"][0]
    for name in names:
        unit = sea["amplitude"] * (math.degrees(number) if name in hw.MOTIONS[3:] else 1)
        found = abs(first_harmonic(result, name, met, result["time"].values[-1] / 2)) / unit
        assert found == pytest.approx(float(rao.sel(motion=name)), rel=0.02), name
    return float(rao.sel(motion="roll"))


@pytest.mark.filterwarnings("error::hullwave.HullwaveWarning")
def test_a_continuous_controller_acts_through_the_rudder_in_stage_one():
    ship = hw.load_case(EXAMPLES / "ropax_free_running.toml", SAILING)
    cases = (
        ship.updated({"forces.autopilot": {"model": RollingHelm, "gain": gain}}) for gain in (0, -5, -15)
    )
    loose, firm, firmer = (assert_rao_is_simulated(case, ["roll", "yaw"]) for case in cases)
    assert loose > 3 * firm > 6 * firmer


def test_a_plain_force_that_feels_the_waves_through_a_state_of_its_own_is_in_stage_one():
    class Vane:
        states: ClassVar = {"flow": "m/s"}

        def __init__(self, setup):
            self.flow = 0.0

        def load(self, state):
            self.d_flow = (hw.wave_at(state, 60.0, 10.0, -8.0).w - self.flow) / 2
            return hw.Wrench(heave=5e6 * self.flow, roll=5e7 * self.flow)

    case = bundled("ropax", 0.1, sea=regular(0.02, 200), run={"froude": 0.1, "duration": 600})
    assert assert_rao_is_simulated(case.updated({"forces.vane": Vane}), ["heave", "roll", "pitch"]) > 0.1


@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_every_command_warns_of_what_it_cannot_see_as_a_run_does():
    class Stated:
        inputs = ("rudder_order",)

        def load(self, state):
            return hw.Wrench(roll=1e6 * self.rudder_order)

        def linearise(self, frequency):
            return np.zeros((6, 6))

    ship = hw.load_case(EXAMPLES / "ropax_free_running.toml", SAILING)
    with pytest.warns(hw.HullwaveWarning, match=r"mmg_hull\) uses the run's stage 1.* \[forces.autopilot\]"):
        hw.rao(ship.updated({"forces.autopilot.wave_filter": False}), [1])
    hidden = ship.updated(
        {"forces.autopilot": RollingHelm, "forces.flap": Stated, "hydrodynamics": "strip_theory"}
    )
    for command in hw.rao, hw.seakeeping, hw.resistance, partial(hw.damping, speeds=[10], amplitudes=[5]):
        with pytest.warns(hw.HullwaveWarning, match=r"feeds to \[forces.flap\]"):
            command(hidden)


@pytest.mark.parametrize("froude", [0, 0.1])
def test_a_radiation_model_of_ones_own_keeps_the_cases_roll_period_and_damping(froude):
    changes = {"forces.radiation": {"model": AtOnePeriod, "period": 12}, "sea": None}
    case = hw.load_case(EXAMPLES / "c11_parametric_roll.toml").updated(changes)
    result = hw.simulate(case.updated({"run": {"initial_heel": 1, "duration": 300, "froude": froude}}))
    period, ratio = free_decay(result)
    assert period == pytest.approx(24.68, rel=0.005) == result.attrs["natural_roll_period"]
    assert ratio == pytest.approx(0.03, rel=0.05)


def test_it_then_rolls_parametrically_as_with_the_built_in_model():
    case = hw.load_case(EXAMPLES / "c11_parametric_roll.toml")
    swapped = (
        case.updated({"forces.radiation": {"model": m, "period": 12}})
        for m in (AtOnePeriod, "constant_coefficients")
    )
    own, built_in = (hw.summarise(hw.simulate(each))["roll_amplitude"] for each in swapped)
    assert own == pytest.approx(built_in, rel=0.03)


class Flywheel:
    def __init__(self, setup):
        self.inertia = np.diag([0, 0, 0, 0.4 * setup.ship.inertia[3], 0, 0])

    def load(self, state):
        return hw.Wrench()


class StifferHull:
    def __init__(self, setup):
        self.weight, self.gm = setup.ship.mass * hw.GRAVITY, 2 * setup.ship.gm

    def load(self, state):
        up = self.weight * np.array([0, math.sin(state.roll), math.cos(state.roll)])
        return hw.Wrench(*up, roll=-self.weight * self.gm * state.roll)


@pytest.mark.parametrize(
    "force",
    [
        {"forces.wheel": Flywheel},
        {"forces.spring": lambda s: hw.Wrench(roll=-1e8 * s.roll)},
        {"forces.pressure": StifferHull},
    ],
)
def test_the_reported_roll_period_is_the_runs(force):
    case = bundled("ropax", 0.02, run={"initial_heel": 1, "duration": 250, "free": ["sway", "roll", "yaw"]})
    bare, result = hw.simulate(case), hw.simulate(case.updated(force))
    assert result.attrs["natural_roll_period"] == pytest.approx(free_decay(result)[0], rel=0.005)
    assert result.attrs["natural_roll_period"] != pytest.approx(bare.attrs["natural_roll_period"], rel=0.1)


@pytest.mark.filterwarnings("error::hullwave.HullwaveWarning")
def test_a_ship_at_rest_moves_with_the_water_in_very_long_waves():
    found = np.abs(motions(bundled("c11"), [25, 40, 100], 150))
    assert found[:, :3] == pytest.approx(np.tile([math.sqrt(3) / 2, 0.5, 1], (3, 1)), abs=0.015)
    # The water turns a slender ship by sin χ cos χ, and more or less as its inertia is spread.
    assert found[:, 5] == pytest.approx(found[-1, 5], rel=0.01) == pytest.approx(math.sqrt(3) / 4, rel=0.25)
    assert_rao_is_simulated(bundled("ropax", sea=regular(0.05, 30 * 158, 150)), ["surge", "sway", "yaw"])


def test_rao_says_where_the_springs_show():
    case = bundled("c11", sea=regular(1, 262, 20), run={"froude": 0.3})
    with pytest.warns(hw.HullwaveWarning, match="waves of 0.5 to 0.7 Lpp .* soft springs"):
        hw.rao(case, [0.2, 0.5, 0.7, 2.5])

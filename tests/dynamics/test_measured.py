"""What cannot be differentiated is measured by oscillation."""

import math
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.dynamics.measured import Measured
from reference.ships import bundled, first_harmonic, free_decay, regular
from zoo import Convolution, Delayed, Keel, Lag

EXAMPLES = Path(__file__).parents[2] / "examples"
ROLL_ALONE = bundled("ropax", run={"free": ["roll"]})
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::hullwave.HullwaveWarning")]


def measured(model, **keys):
    found = Measured(prepare(ROLL_ALONE.updated({"forces": {"own": {"model": model, **keys}}})))
    return found, found.problem.roll


def resonant_length():
    return 2 * math.pi * hw.GRAVITY / prepare(bundled("ropax")).roll.frequency ** 2


def roll_in(case, *, simulated):
    """Over the wave's slope, in a beam wave."""
    number = 2 * math.pi / case.sea["length"]
    frequency = math.sqrt(hw.GRAVITY * number)
    if not simulated:
        return hw.rao(case, frequencies=[frequency])["amplitude"].sel(motion="roll").item()
    result = hw.simulate(case.updated({"run.duration": 900}))
    return abs(first_harmonic(result, "roll", frequency, 450)) / math.degrees(number * case.sea["amplitude"])


@given(st.floats(0.1, 1.5), st.integers(0, 12))
def test_a_delayed_and_held_sample_has_its_phase_lag_in_a_pulse_and_in_an_oscillation(frequency, delay):
    found, roll = measured(Delayed, delay=delay)
    hold = np.sinc(frequency * 0.5 / (2 * math.pi)) * np.exp(-0.5j * frequency * (delay + 0.5))
    expected = 1j * frequency * 0.06 * roll.critical_damping * hold
    assert found.problem.system.forces(np.array([frequency]), 0.0)[0, 3, 3] == pytest.approx(
        expected, rel=2e-3
    )
    assert found.in_roll(frequency, np.array([0.1]))[0, 0] == pytest.approx(expected, rel=2e-3)


def test_a_saturation_has_its_describing_function():
    found, roll = measured(Delayed, delay=0, limit=2)
    share = np.array([1, 0.5, 0.1])
    expected = 2 / math.pi * (np.arcsin(share) + share * np.sqrt(1 - share**2))
    gain = np.abs(found.in_roll(roll.frequency, math.radians(2) / share)[:, 0])
    assert gain / (0.06 * roll.critical_damping * roll.frequency) == pytest.approx(expected, rel=0.01)


def test_a_sampled_integrator_is_measured_although_its_load_never_dies_out():
    class Integral:
        sample_period, total = 0.25, 0.0

        def sample(self, state):
            self.total += state.roll * self.sample_period

        def load(self, state):
            return hw.Wrench(roll=-1e7 * self.total)

    frequency = np.array([0.05, 0.3])
    assert measured(Integral)[0].problem.system.forces(frequency, 0.0)[:, 3, 3] == pytest.approx(
        1e7 / (1j * frequency), rel=1e-3
    )


def test_a_load_that_changes_by_itself_is_not_taken_for_a_response():
    class Humming(Lag):
        def load(self, state):
            return hw.Wrench(roll=super().load(state).roll + 1e7 * math.sin(state.t / self.time))

    found, roll = measured(Humming)
    expected = 0.08j * roll.frequency * roll.critical_damping / (1 + 1j)
    assert found.in_roll(roll.frequency, np.array([0.05]))[0, 0] == pytest.approx(expected, rel=2e-3)


def test_a_model_that_never_settles_is_named():
    class Growing:
        states: ClassVar = {"gain": "1"}

        def load(self, state):
            self.d_gain = state.p**2
            return hw.Wrench(roll=-1e8 * self.gain * state.p)

    found, roll = measured(Growing)
    with pytest.warns(hw.HullwaveWarning, match=r"\[forces.own\].* does not settle"):
        found.in_roll(roll.frequency, np.array([0.1]))


def test_measuring_leaves_no_trace_and_a_run_does_not_sample_before_it_starts():
    found, roll = measured(Keel)
    first, _, again = (found.in_roll(roll.frequency, np.array([angle])) for angle in (0.1, 0.4, 0.1))
    assert first == again and found.problem.forces.named("own").model.amplitude == 0

    times = []

    class Logging(Keel):
        def sample(self, state):
            times.append(state.t)

    result = hw.simulate(ROLL_ALONE.updated({"forces.own": Logging, "run.duration": 5}))
    assert times == result["time"].values.tolist()


def test_a_drag_in_heave_lowers_the_transfer_function_and_the_deviation_as_it_does_the_run():
    case = hw.Case(
        hull={"builtin": "c11"},
        sea={"model": "regular", "amplitude": 2.5, "length": 300, "heading": 180},
        run={"froude": 0.22, "duration": 600, "free": ["heave", "pitch"]},
    )

    def fall(heave, case):
        return 1 - heave(
            case.updated({"forces.drag": {"model": "cross_flow_drag", "vertical": 1.0}})
        ) / heave(case)

    def simulated(case):
        return hw.simulate(case)["heave"].sel(time=slice(200, None)).std().item()

    def linear(case):
        return hw.rao(case, [300 / 262])["amplitude"].sel(motion="heave").item()

    # With linear pressure, the two differ only by the higher harmonics of the drag.
    alike = case.updated({"forces.pressure": "linear_pressure"})
    assert fall(linear, case) == pytest.approx(fall(simulated, alike), rel=0.02)
    # The panels take a tenth off the heave in this wave, and so off the drag. In half of it they take 3 %.
    lower = case.updated({"sea.amplitude": 1.25})
    assert fall(linear, lower) == pytest.approx(fall(simulated, lower), rel=0.2)
    case = case.updated(
        {"sea": {"model": "jonswap", "hs": 6, "tp": 13, "heading": 180}, "run.duration": 3000}
    )
    assert fall(lambda c: hw.seakeeping(c)["std"].sel(motion="heave").item(), case) == pytest.approx(
        fall(simulated, case), rel=0.2
    )


@pytest.mark.parametrize("period", [None, 0.5])
def test_fins_that_saturate_leave_the_roll_that_a_run_has(period):
    fins = {"model": "fins", "area": 3, "max_angle": 5, "gain": 20, "sample_period": period}
    case = bundled("ropax", 0.05, sea=regular(1.5, resonant_length(), 90), run={"speed": 8}).updated(
        {"forces.fins": fins}
    )
    large, small = (roll_in(case.updated({"sea.amplitude": a}), simulated=False) for a in (1.5, 0.01))
    assert large == pytest.approx(roll_in(case, simulated=True), rel=0.05) and large > 1.5 * small


def test_dry_friction_does_not_lock_the_roll():
    case = bundled("ropax", 0.03, sea=regular(0.4, resonant_length(), 90))
    case = case.updated({"forces.friction": lambda state: hw.Wrench(roll=-4e5 * math.tanh(state.p / 2e-4))})
    assert roll_in(case, simulated=False) == pytest.approx(roll_in(case, simulated=True), rel=0.05)


def test_a_controller_that_samples_the_wave_is_in_regular_waves_and_is_named_in_a_sea():
    class Ahead:
        sample_period, moment = 0.25, 0.0

        def sample(self, state):
            self.moment = 2e6 * hw.wave_at(state, 0.0, 0.0, 0.0).elevation

        def load(self, state):
            return hw.Wrench(roll=self.moment)

    bare = bundled("ropax", 0.05, sea=regular(0.1, resonant_length(), 90))
    case = bare.updated({"forces.own": Ahead})
    roll = roll_in(case, simulated=False)
    assert roll == pytest.approx(roll_in(case, simulated=True), rel=0.02)
    assert roll != pytest.approx(roll_in(bare, simulated=False), rel=0.1)
    with pytest.warns(hw.HullwaveWarning) as heard:
        hw.seakeeping(case.updated({"sea": {"model": "jonswap", "hs": 1, "tp": 13, "heading": 90}}))
    assert any("by reading the waves in `sample`" in str(each.message) for each in heard)


def test_a_convolution_in_sample_gives_the_period_and_the_ratio_that_the_case_says():
    forces = {"radiation": Convolution, "damping": {"model": "roll_damping", "ratio": 0.02}}
    loading, run = {"kg": 11.5, "roll_period": 17.3}, {"duration": 200, "initial_heel": 1}
    period, ratio = free_decay(
        hw.simulate(hw.Case(hull={"builtin": "ropax"}, loading=loading, forces=forces, run=run))
    )
    assert period == pytest.approx(17.3, rel=0.003) and ratio == pytest.approx(0.02, rel=0.03)


def test_a_tank_at_its_stops_causes_the_same_resistance_at_a_stated_and_at_a_simulated_roll():
    tank = {"model": "u_tube_tank", "gm_loss": 0.02, "damping": 0.3}
    case = hw.load_case(EXAMPLES / "c11_parametric_roll.toml", {"forces.tank": tank})
    simulated = hw.resistance(case, [1.0], simulate=True)
    # A stated roll is a sine, and parametric roll has flatter peaks than that.
    amplitude = simulated["harmonics"].sel(harmonic=0.5, motion="roll").item()
    stated = hw.resistance(case, [1.0], roll_amplitude=amplitude)
    parts = [each["parts"].sel(part="roll_viscous").item() for each in (stated, simulated)]
    assert parts[0] == pytest.approx(parts[1], rel=0.05)


def test_damping_says_when_a_tuned_tank_leaves_no_single_natural_roll():
    case = bundled("ropax", 0.03).updated(
        {"forces.tank": {"model": "u_tube_tank", "gm_loss": 0.3, "damping": 0.1}}
    )
    with (
        pytest.warns(hw.HullwaveWarning, match="The total is that of steady forced roll"),
        pytest.warns(hw.HullwaveWarning, match=r"With \[forces.tank\].* no single natural roll"),
    ):
        hw.damping(case, speeds=[0], amplitudes=[1])

"""Under way, a plugin's load and the nonlinear remainder meet the added mass and damping of stage 1."""

import math
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.assembly.stability import false_instability
from reference.shaken import by_both_methods, response_error
from reference.ships import bundled, free_decay, real_hull, regular, wigley
from reference.under_way import left_of_a_disturbance, under_way

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
slow = pytest.mark.slow
ROPAX = hw.Case(hull={"builtin": "ropax"}, loading={"draught": 6.1, "kg": 11.5})
PANELS = ROPAX.updated({"hydrodynamics": {"model": "rankine", "resolution": 0.5}, "run.froude": 0.26})
SHAKEN = "heave", "roll", "pitch"


def assert_it_responds_as_predicted(case, froudes):
    for froude in froudes:
        for motion in SHAKEN:
            assert response_error(case.updated({"run.froude": froude}), motion) < 0.05, (froude, motion)


def test_a_plugins_load_gives_the_response_that_the_coefficients_predict():
    assert_it_responds_as_predicted(ROPAX, [0.26])


@slow
@pytest.mark.parametrize("case", [ROPAX, wigley(kg=0.12)], ids=["ropax", "wigley"])
def test_so_it_does_at_every_speed(case):
    assert_it_responds_as_predicted(case, [0, 0.13, 0.35])


@slow
def test_so_it_does_on_the_kcs(data):
    assert_it_responds_as_predicted(real_hull(data, "kcs_shipbuilder.stl"), [0.13, 0.35])


@slow
@pytest.mark.parametrize("motion", SHAKEN)
def test_so_it_does_with_the_rankine_panels(motion):
    assert response_error(PANELS, motion) < 0.1


@slow
def test_with_the_panels_every_motion_decays_and_roll_has_the_damping_that_was_asked_for():
    case = under_way(PANELS, 0.26, ratio=0.03)
    assert left_of_a_disturbance(case).max() < 0.02
    _, ratio = free_decay(hw.simulate(case.updated({"run.initial_heel": 1, "run.duration": 150})))
    assert ratio == pytest.approx(0.03, rel=0.05)


@hw.force("governor", compile=True)
def governor(state, speed: float = 0.0):
    return hw.Wrench(surge=2e6 * (speed - state.u))


@pytest.mark.parametrize(("first", "last"), [(0.33, 0.125), pytest.param(0.05, 0.27, marks=slow)])
def test_the_memory_follows_a_change_of_speed(first, last):
    reached = ROPAX.updated({"run.froude": last})
    run = {"froude": first, "mode": "free_running", "free": ["surge", "heave", "pitch"]}
    changing = ROPAX.updated(
        {"run": run, "forces.engine": {"model": governor, "speed": prepare(reached).speed}}
    )
    assert response_error(reached, "pitch", shaken=changing, start=200.0) < 0.05


@pytest.mark.parametrize("length", [1.0, 1.5])
def test_cummins_equation_agrees_with_the_two_stages_and_yet_takes_no_correction_from_stage_one(length):
    two_stage, direct = by_both_methods(under_way(ROPAX, 0.26), length, 150)
    assert np.abs(direct) == pytest.approx(np.abs(two_stage), rel=0.05)

    def correction(method):
        seen = []
        changes = {"sea": regular(1, 158 * length), "run": {"froude": 0.26, "duration": 20, "method": method}}
        hw.simulate(
            ROPAX.updated(changes | {"observers.o": lambda s: seen.append(hw.stage_one(s).radiation)})
        )
        return np.abs(seen).max()

    assert correction("direct") == 0 < correction("two_stage")


@pytest.mark.parametrize(("length", "heading", "is_off"), [(1.2, 180, False), (2.0, 100, True)])
def test_the_direct_method_says_when_its_linear_motions_are_not_those_of_stage_one(length, heading, is_off):
    case = under_way(ROPAX, 0.35).updated({"run.duration": 10})
    two_stage, direct = np.abs(by_both_methods(case, length, heading)[:, 4])
    assert (abs(direct / two_stage - 1) > 0.05) == is_off
    result = hw.simulate(case.updated({"sea": regular(0.1, 158 * length, heading), "run.method": "direct"}))
    assert ("the linear pitch in this sea" in result.attrs["warnings"]) == is_off


def test_a_steady_load_meets_nothing_of_the_fit_at_speed():
    at_rest, fast = (prepare(bundled("ropax", run={"froude": f})).radiation(np.zeros(1)) for f in (0, 0.35))
    np.testing.assert_array_equal(fast, at_rest)


def test_nor_does_the_sway_and_yaw_of_a_heeled_ship():
    problem, heel = prepare(bundled("ropax", None, run={"froude": 0.3})), 0.5
    forces, sin, cos = problem.simulated, math.sin(heel), math.cos(heel)
    state = hw.State(roll=heel, u=problem.speed, v=cos, w=-sin, q=0.02 * sin, r=0.02 * cos)
    rates = forces.evaluate(np.array(state[:22]), forces.initial_states)[1]
    at_rest = len(prepare(bundled("ropax", None)).simulated.initial_states)
    assert len(rates) > at_rest and rates[at_rest:] == pytest.approx(0, abs=1e-12)


class Abrupt:
    """Strip theory with a stiffness in pitch that no causal load could have: it is reversed in slow motion."""

    rolls_as_a_and_n = True

    def __init__(self, ship):
        theory = hw.strip_theory(ship)
        self.frequencies, self.radiation, self.diffraction = (
            theory.frequencies,
            theory.radiation,
            theory.diffraction,
        )
        self.given, self.ship = theory.impedance_at_speed, ship

    def impedance_at_speed(self, frequency, speed):
        found, ship = self.given(frequency, speed), self.ship
        found[:, 4, 4] -= (
            2 * ship.mass * hw.GRAVITY * ship.longitudinal_gm * (abs(frequency) * ship.time_scale > 0.5)
        )
        return found


def test_a_fit_that_would_be_unstable_is_weakened_with_a_warning():
    case = under_way(bundled("ropax", hydrodynamics=Abrupt), 0.2)
    with pytest.warns(hw.HullwaveWarning, match="since more would be unstable"):
        assert false_instability(prepare(case)) is None


class Costly:
    """Strip theory that notes each speed which it is asked for, and fails above a Froude number of 0.27."""

    froude_step, rolls_as_a_and_n = 0.1, True
    asked: ClassVar = set()

    def __init__(self, ship):
        self.theory, self.unit = hw.strip_theory(ship), ship.lpp / ship.time_scale
        self.frequencies, self.radiation = self.theory.frequencies, self.theory.radiation
        self.diffraction = self.theory.diffraction

    def impedance_at_speed(self, frequency, speed):
        self.asked.add(round(speed / self.unit, 6))
        if speed > 0.27 * self.unit:
            raise hw.InputError("too fast.")
        return self.theory.impedance_at_speed(frequency, speed)


@pytest.mark.slow
@pytest.mark.parametrize(("mode", "froudes"), [("moored", {0.22}), ("free_running", {0.1, 0.22, 0.3})])
def test_a_costly_source_is_asked_at_few_speeds_and_may_fail_at_one_that_is_not_reached(mode, froudes):
    Costly.asked.clear()
    result = hw.simulate(
        bundled("ropax", hydrodynamics=Costly, run={"froude": 0.22, "mode": mode, "duration": 5})
    )
    assert Costly.asked == froudes
    assert ("not fitted at 11.8 m/s" in result.attrs["warnings"]) == (mode == "free_running")

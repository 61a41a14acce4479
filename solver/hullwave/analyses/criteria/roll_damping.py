"""The case's roll damping as the rule's single equation takes it: a moment that depends on the roll rate alone."""

import math

import numpy as np

from hullwave.analyses.criteria.single_roll import RATES
from hullwave.analyses.criteria.vessel import Vessel
from hullwave.analyses.damping import rolling_freely
from hullwave.assembly.oscillator import POINTS
from hullwave.assembly.problem import Problem
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import MEAN_SPEED, STATE_SIZE, VELOCITY, WATER_LEVEL
from hullwave.dynamics.measured import Measured
from hullwave.errors import warn

_KEEL_LENGTH = 0.3  # over Lpp, where only their area is known
_SINES = np.sin(
    (np.arange(POINTS // 4) + 0.5) * 2 * math.pi / POINTS
)  # the oscillator's, over a quarter of a cycle
_AMPLITUDES = np.radians([0.5, 1, 2, 3.5, 5, 7.5, 10, 15, 20, 25, 32, 40, 50])
# A moment that grows as the rate to the power n + 1 is 1 + 0.175 n times its equivalent, within 2 % for n from 0 to 3.
_PEAK = 0.175


def with_damping(case: Case, vessel: Vessel) -> Case:
    """The case, with Ikeda's damping if it has none of its own."""
    at_rest, under_way = (
        rolling_freely(case, speed, steady_flow=False) for speed in (0.0, vessel.service_speed)
    )
    assert at_rest.roll is not None
    if any(_instant_moment(problem, RATES[1:]).any() for problem in (at_rest, under_way)):
        return case
    if _further_damping(at_rest).max() > 1e-3 * at_rest.roll.critical_damping:
        return case
    length = _KEEL_LENGTH * vessel.ship.lpp if vessel.bilge_keel_area else 0.0
    width = vessel.bilge_keel_area / (2 * length) if length else 0.0
    keels = f"bilge keels of {length:.3g} × {width:.2g} m" if length else "no bilge keels"
    warn(f"The case has no viscous roll damping, so the criteria take that of ikeda_sections, with {keels}.")
    model = {"model": "ikeda_sections", "bilge_keel_width": width, "bilge_keel_length": length}
    return case.updated({"forces.assumed_damping": model})


def tabulated_damping(case: Case, speed: float) -> np.ndarray:
    """As `steady_roll` takes it. The rule's equation has the GM at rest."""
    problem = rolling_freely(case, speed, steady_flow=False)
    assert problem.roll is not None
    rates, further = RATES * problem.roll.frequency, _further_damping(problem)
    further += _PEAK * _AMPLITUDES * np.gradient(further, _AMPLITUDES)
    linear = problem.roll.potential_damping + np.interp(RATES, _AMPLITUDES, further)
    return (linear * rates + _instant_moment(problem, rates)) / (
        problem.roll.critical_damping * problem.roll.frequency
    )


def equivalent_ratios(table: np.ndarray, amplitudes: np.ndarray) -> np.ndarray:
    """The share of critical damping that such a table gives at these radians."""
    rates = np.outer(amplitudes, _SINES)
    return _equivalent(np.interp(rates, RATES, table), rates)


def _equivalent(moments: np.ndarray, rates: np.ndarray) -> np.ndarray:
    return (moments * rates).sum(axis=1) / (rates**2).sum(axis=1)


def _instant_moment(problem: Problem, rates: np.ndarray) -> np.ndarray:
    """Against these roll rates of the upright ship, from the forces that have no memory and no input."""
    forces, state = problem.forces, np.zeros(STATE_SIZE)
    state[[VELOCITY, MEAN_SPEED, WATER_LEVEL]] = problem.speed, problem.speed, problem.ship.water_level
    instant = [
        not (m.states or m.inputs or "sample" in m.methods or m.chosen.name == "radiation")
        for m in forces.members
    ]
    with forces.trial(state, forces.initial_states):
        loads = forces.try_out(np.array([VELOCITY + ROLL]), np.outer([-1, 1], rates).reshape(-1, 1))[0]
    against, along = loads[:, instant, ROLL].sum(axis=1).reshape(2, *rates.shape)
    return (against - along) / 2


def _further_damping(problem: Problem) -> np.ndarray:
    """At each of `_AMPLITUDES`, what oscillation shows beyond that moment."""
    assert problem.roll is not None
    frequency, own = problem.roll.frequency, [m.chosen.name != "radiation" for m in problem.forces.members]
    measured = Measured(problem).in_roll(frequency, _AMPLITUDES)[:, own].imag.sum(axis=1) / frequency
    rates = frequency * np.outer(_AMPLITUDES, _SINES)
    return measured - _equivalent(_instant_moment(problem, rates), rates)

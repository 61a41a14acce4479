"""What parametric roll adds to the resistance, after Lu, Gu and Umeda. Parts are in newtons over ζ².

Roll at half the encounter frequency makes waves of its own and loses power P to viscosity. The incident wave
supplies that power, and with it loses the momentum k P/ωe, so the viscous part is −k cos χ P/ωe.
"""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hullwave.analyses.resistance.harmonics import HARMONICS, steady_state
from hullwave.assembly.oscillator import Sines
from hullwave.assembly.problem import Problem
from hullwave.binding.wiring import CORE_LOADS
from hullwave.constants import GRAVITY, ROLL
from hullwave.contract.encounter import Encounter
from hullwave.contract.waves import Waves
from hullwave.dynamics.measured import Measured
from hullwave.errors import InputError, warn
from hullwave.linear.drift import MEASURED, Drift
from hullwave.linear.roll_mode import RollEquation
from hullwave.linear.system import radiation_impedance

_LATERAL = np.array([0, 1, 0, 1, 0, 1])


class Simulated(NamedTuple):
    """What the runs in one wave give. What a capsize leaves unknown is NaN."""

    added: dict[str, float]  # to the linear parts
    roll_locked: float  # the whole resistance of the run with roll locked
    harmonics: np.ndarray
    roll_amplitude: float  # degrees


def given_roll(
    measured: Measured,
    drift: Drift,
    wave: Waves,
    in_wave: np.ndarray,
    amplitude: float,
    damping: float | None,
) -> dict[str, float]:
    """The parts for a roll of this amplitude in radians, with the sway and yaw that go with it.

    `in_wave` is the motion (6,) at the encounter frequency, in a unit wave.
    """
    problem = measured.problem
    still, system = _encounter(problem, drift, wave), problem.system
    frequency = still.encounter_frequency / 2
    if not (amplitude and frequency):
        return {}
    equation = RollEquation(
        system.ship, system.panels, system.radiation, system.free, problem.speed, system.mooring
    )
    if not problem.holds("radiation"):
        equation = replace(equation, radiation=partial(radiation_impedance, problem.radiation))
    shape = equation.condensed(frequency)[1]
    if damping is None:
        damping = _roll_damping(measured, wave, frequency, amplitude * shape, in_wave)
        if abs(damping * frequency) < 1e-9 * system.ship.mass * GRAVITY * system.ship.beam:
            warn(
                "No force damps roll, so the largest part of its resistance is missing. Add a roll_damping force."
            )
    motion = amplitude / wave.amplitude[0] * shape
    power = damping * (frequency * amplitude / wave.amplitude[0]) ** 2 / 2
    return {"roll_waves": _of_harmonic(drift, still, 0.5, motion), "roll_viscous": _viscous(still, power)}


def _roll_damping(
    measured: Measured, wave: Waves, frequency: float, roll: np.ndarray, in_wave: np.ndarray
) -> float:
    """Of the models that `steady_state` counts. Roll's timing in the wave is unknown, so two are averaged."""
    height, timings = wave.amplitude[0], np.array([1, 1j])
    motions = Sines(
        np.tile([frequency, 2 * frequency], (2, 1)),
        np.array([[roll, timing**2 * height * in_wave] for timing in timings]),
        np.outer(timings**2, [0, height]),
        np.full((2, 2), wave.frequency[0]),
        np.full((2, 2), wave.heading),
    )
    own = [member.chosen.name not in CORE_LOADS for member in measured.problem.forces.members]
    moment = measured.harmonic(motions)[:, own, ROLL].sum(axis=1).mean()
    return float(-(moment / roll[ROLL]).imag / frequency)


def simulated_roll(
    problem: Problem, drift: Drift, wave: Waves, in_wave: np.ndarray, linear: dict[str, float]
) -> Simulated:
    """What the simulated motions add to the `linear` parts, and their harmonics.

    A second run with roll locked tells what roll does to heave and pitch from what the wave's height does.
    """
    if linear.keys() & MEASURED:
        raise InputError(
            "A table or a sea-trial formula does not depend on the motions, so there is nothing to simulate. Use maruo."
        )
    still, amplitude = _encounter(problem, drift, wave), wave.amplitude[0]
    # The runs must have the stage 1 that was chosen for the resistance.
    case = problem.case.updated(
        {"hydrodynamics": problem.case.hydrodynamics or problem.choices.hydrodynamics.offer.label.name}
    )
    rolling = steady_state(case, wave, rolling=True)
    rolls = problem.system.free[ROLL] or ROLL in problem.prescribed
    upright = steady_state(case, wave, rolling=False) if rolls else rolling

    def resistance(motions: np.ndarray) -> float:
        pairs = zip(HARMONICS, motions / amplitude, strict=True)
        return sum(_of_harmonic(drift, still, harmonic, motion) for harmonic, motion in pairs)

    first_order = drift.parts(replace(still, motion=in_wave))
    uncoupled = resistance(upright.motions) if upright else math.nan
    nonlinear = uncoupled - sum(first_order.values())
    locked = sum(linear.values()) - linear["roll_viscous"] + nonlinear
    if rolling is None or upright is None:
        names = "roll_waves", "roll_viscous", "nonlinear_motions", "roll_coupling"
        return Simulated(
            dict.fromkeys(names, math.nan), locked, np.full((len(HARMONICS), 6), math.nan), math.nan
        )
    of_roll = np.outer(np.mod(HARMONICS, 1) > 0, _LATERAL)
    coupled = resistance(rolling.motions * (1 - of_roll))
    added = {
        "roll_waves": resistance(rolling.motions) - coupled,
        "roll_viscous": _viscous(still, rolling.roll_dissipation / amplitude**2) - linear["roll_viscous"],
        "nonlinear_motions": nonlinear,
        "roll_coupling": coupled - uncoupled,
    }
    return Simulated(added, locked, rolling.motions, rolling.roll_amplitude)


def _encounter(problem: Problem, drift: Drift, wave: Waves) -> Encounter:
    return drift.encounter(float(wave.frequency[0]), problem.speed, wave.heading, np.zeros(6, complex))


def _of_harmonic(drift: Drift, still: Encounter, harmonic: float, motion: np.ndarray) -> float:
    encounter = replace(still, amplitude=float(harmonic == 1), motion=motion, harmonic=harmonic)
    return sum(drift.parts(encounter).values())


def _viscous(encounter: Encounter, power: float) -> float:
    return -encounter.wave_number * encounter.direction[0] * power / encounter.encounter_frequency

"""The loads that the solver supplies itself, beside those of the plugins."""

import math
from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.binding.wiring import CORE_LOADS
from hullwave.compiled.kernel import inlined, inner
from hullwave.constants import GRAVITY, ROLL, SURGE, SWAY, YAW
from hullwave.dynamics import signal_tables as signal
from hullwave.dynamics.rigid_body import row_times
from hullwave.frames import Vector
from hullwave.linear.core_models import LinearPressure, NonlinearPressure

NAMES = CORE_LOADS
PRESSURE, WEIGHT, RADIATION, DIFFRACTION, MOORING, RESTRAINT = range(6)
REPLACED, NONLINEAR, LINEAR = range(3)


class OwnLoads(NamedTuple):
    """Their constants, and their present values."""

    values: np.ndarray  # (6 loads, 6) in body axes at G
    pressure_model: int
    stage_one: float  # 1 where stage 1's motion is radiated in the frequency domain, else 0
    weight: float
    speed: float
    tracking_rate: float  # 1/s, of the filters that find the mean speed and yaw
    stiffness: np.ndarray  # (6, 6) for linear pressure
    springs: np.ndarray  # (12, 6) stiffness, then damping
    added_mass: np.ndarray  # (6, 6) of the radiation model
    bias: np.ndarray  # (6,) the panels' sum at rest
    work: np.ndarray  # (3, 6)


def make_own_loads(problem: Problem) -> OwnLoads:
    """`bias` is left for the time loop to find."""
    ship, run, mooring = problem.ship, problem.case.run, problem.system.mooring
    pressure = problem.choices.forces["pressure"].offer.model
    left = ~np.isin(np.arange(6), list(problem.prescribed))  # a dynamometer must not feel the springs
    problem.forces.core_loads[:] = 0
    return OwnLoads(
        problem.forces.core_loads,
        NONLINEAR if pressure is NonlinearPressure else LINEAR if pressure is LinearPressure else REPLACED,
        float(run.method == "two_stage" and problem.has_core_radiation),
        ship.mass * GRAVITY,
        float(problem.speed),
        0.15 / ship.time_scale,
        problem.system.panels.stiffness,
        np.vstack(np.array([mooring.stiffness, mooring.damping]) * np.outer(left, left))
        * problem.has_springs,
        np.ascontiguousarray(problem.radiation.added_mass, float),
        np.zeros(6),
        np.zeros((3, 6)),
    )


@inlined
def simple_loads(
    own: OwnLoads, t: float, y: np.ndarray, up: Vector, to_rates: np.ndarray, signals: np.ndarray
) -> None:
    """Gravity, diffraction, the springs, and linear pressure if that is chosen. y[:12] is the pose and its rates."""
    values, departure, rate, pull = own.values, own.work[0], own.work[1], own.work[2]
    for axis in range(3):
        values[WEIGHT, axis] = -own.weight * up[axis]
    for motion in range(6):
        values[DIFFRACTION, motion] = signals[signal.DIFFRACTION + motion]
        departure[motion] = y[motion] - signals[signal.MOTION + motion]
        rate[motion] = y[6 + motion] - signals[signal.BODY_VELOCITY + motion]
        if own.pressure_model == LINEAR:
            # The stiffness includes the turning of the weight, so that is taken out again.
            values[PRESSURE, motion] = signals[signal.FROUDE_KRYLOV + motion] - row_times(
                own.stiffness, motion, y
            )
            values[PRESSURE, motion] -= values[WEIGHT, motion]
    departure[SURGE] -= own.speed * t
    rate[SURGE] -= own.speed
    rate[SWAY] -= own.speed * signals[signal.MOTION + YAW]
    for motion in range(6):
        pull[motion] = -row_times(own.springs, motion, departure) - row_times(own.springs, 6 + motion, rate)
    for motion in range(6):
        values[MOORING, motion] = 0.0
        for held in (SURGE, SWAY, ROLL, YAW):
            values[MOORING, motion] += to_rates[held, motion] * pull[held]


@inner
def departing_velocity(own: OwnLoads, velocity: np.ndarray, out: np.ndarray) -> None:
    """The body velocities less the set speed."""
    for motion in range(6):
        out[motion] = velocity[motion]
    out[SURGE] -= own.speed


@inner
def add_inertia_of_water(own: OwnLoads, acceleration: np.ndarray) -> None:
    """Complete the radiation load, once the acceleration is known."""
    for motion in range(6):
        own.values[RADIATION, motion] -= row_times(own.added_mass, motion, acceleration)


@inner
def track_mean_motion(
    own: OwnLoads, y: np.ndarray, mean: np.ndarray, signals: np.ndarray, rates: np.ndarray
) -> None:
    """The rates of the mean speed, yaw and turn rate. The mean yaw does not lag in a steady turn."""
    forward = y[6] * math.cos(mean[1]) + y[7] * math.sin(mean[1]) - signals[signal.BODY_VELOCITY + SURGE]
    lead = y[YAW] - signals[signal.MOTION + YAW] - mean[1]
    rates[0] = 2 * own.tracking_rate * (forward - mean[0])
    rates[1] = mean[2] + 2 * own.tracking_rate * lead
    rates[2] = own.tracking_rate**2 * lead

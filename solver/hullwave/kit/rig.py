"""Forced motions, as on a towing tank's oscillator, for trying a force without the ship's dynamics."""

import math
from dataclasses import dataclass

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.binding.driving import driving, wave_columns
from hullwave.binding.force_set import ForceSet
from hullwave.constants import MOTIONS, SURGE, YAW
from hullwave.contract.dispersion import wave_frequency
from hullwave.contract.state import STATE_SIZE
from hullwave.dynamics.time_step import choose_time_step
from hullwave.frames import rotate_back, rotation

_CYCLES = np.array([3, 2, 6, 3, 5, 2])  # of each motion
_PHASES = np.array([0.3, 1.1, 2.3, 0.9, 4.0, 5.2])
_WAVE_HEADING = math.radians(140)


@dataclass(frozen=True)
class Manoeuvre:
    """A burst of oscillation that starts and ends at rest. At size 1 the ship rolls to 34° and yaws to 17°."""

    motions: tuple[str, ...]
    size: float
    in_waves: bool = False
    mirrored: bool = False

    def __str__(self) -> str:
        motion = self.motions[0] if len(self.motions) == 1 else "motion"
        return f"{'large' if self.size > 0.5 else 'small'} forced {motion}{' in waves' * self.in_waves}"


def driven_loads(problem: Problem, forces: ForceSet, manoeuvre: Manoeuvre) -> tuple[np.ndarray, np.ndarray]:
    """The state (steps, STATE_SIZE) and each model's load (steps, members, 6), with its memory as in a run."""
    ship, step = problem.ship, choose_time_step(problem)
    steps = math.ceil(12 * ship.time_scale / step)
    states = _states(problem, manoeuvre, np.arange(2 * steps + 1) * step / 2)
    number, side = 2 * math.pi / ship.lpp, -1 if manoeuvre.mirrored else 1
    travel = math.cos(_WAVE_HEADING), side * math.sin(_WAVE_HEADING)
    phase = wave_frequency(number, ship.water_depth) * states[:, 0] - number * states[:, 1:3] @ travel
    elevation = manoeuvre.in_waves * manoeuvre.size * ship.lpp / 60 * np.exp(1j * phase)
    waves = wave_columns(np.array([number]), np.array([side * _WAVE_HEADING]))
    with driving(forces, step, forces.layout.loads[0].ravel(), waves) as drive:
        loads = drive(states, elevation[:, None])
    return states[:-1:2], loads[:, 0].reshape(steps, -1, 6)


def _states(problem: Problem, manoeuvre: Manoeuvre, time: np.ndarray) -> np.ndarray:
    ship, angle = problem.ship, 2 * np.pi * time[:, None] / time[-1]
    largest = np.array([ship.lpp / 50, ship.beam / 4, ship.draught / 2, 0.6, 0.08, 0.3])
    amplitude = manoeuvre.size * largest * np.isin(MOTIONS, manoeuvre.motions)
    amplitude *= [1, -1] * 3 if manoeuvre.mirrored else 1
    envelope, carrier = np.sin(angle / 2) ** 2, _CYCLES * angle + _PHASES
    pose = amplitude * envelope * np.sin(carrier)
    rate = amplitude * (np.sin(angle) / 2 * np.sin(carrier) + envelope * _CYCLES * np.cos(carrier))
    rate *= 2 * np.pi / time[-1]
    pose[:, SURGE] += problem.track_velocity[0] * time
    rate[:, SURGE] += problem.speed

    moving = [rotate_back(rotation(*at[3:]), tuple(by[:3])) for at, by in zip(pose, rate, strict=True)]
    (roll, pitch, _), (d_roll, d_pitch, d_yaw) = pose[:, 3:].T, rate[:, 3:].T
    p = d_roll - d_yaw * np.sin(pitch)
    q = d_pitch * np.cos(roll) + d_yaw * np.cos(pitch) * np.sin(roll)
    r = d_yaw * np.cos(pitch) * np.cos(roll) - d_pitch * np.sin(roll)
    velocity = np.column_stack([moving, p, q, r])
    steady = np.ones_like(time)
    columns = (
        time,
        pose,
        velocity,
        np.gradient(velocity, time, axis=0),
        problem.speed * steady,
        pose[:, YAW] / 2,
    )
    return np.column_stack([*columns, ship.water_level * steady]).reshape(-1, STATE_SIZE)

"""Prescribed motions as the time loop takes them: a table of each half step of a window."""

from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.compiled.kernel import inner
from hullwave.constants import HEAVE, PITCH, SWAY, YAW
from hullwave.dynamics.ramp import growth
from hullwave.dynamics.signal_tables import lacking_radiation
from hullwave.linear.system import body_impedance

_LOAD = 3


class Drive(NamedTuple):
    """Empty in a run that has no prescribed motion."""

    motions: np.ndarray  # their indices
    table: np.ndarray  # (half steps, 4, 6): the pose, its rate, its acceleration, and a load of radiation


class Driver:
    """Fills the table for each window."""

    def __init__(self, problem: Problem, time_step: float, steps: int, ramp: float) -> None:
        self._problem, self._ramp = problem, ramp
        self._offsets = np.arange(2 * steps + 1 if problem.prescribed else 0) * time_step / 2
        self.drive = Drive(np.array(list(problem.prescribed), np.int64), np.zeros((len(self._offsets), 4, 6)))
        self._lacking = {}
        # A manoeuvring model takes the place of the memory's own loads in sway and yaw.
        manoeuvres = any("manoeuvring forces" in member.supplies for member in problem.members)
        has_memory = bool(problem.declared("radiation", "states"))
        for index, motion in problem.prescribed.items():
            if motion.amplitude and has_memory and not (manoeuvres and index in (SWAY, YAW)):
                self._lacking[index] = _lacking(problem, index, motion.frequency) * motion.amplitude

    def open_window(self, t: float) -> None:
        """From this time on."""
        if not self._problem.prescribed:
            return
        time, table = t + self._offsets, self.drive.table
        grown = growth(time, self._ramp)
        table[:] = 0
        for index, motion in self._problem.prescribed.items():
            table[:, :_LOAD, index] = motion.at(time, grown).T
            if index in self._lacking:
                table[:, _LOAD] += np.outer(
                    grown[0] * np.exp(1j * motion.frequency * time), self._lacking[index]
                ).real
        table[:, 0, :2] += np.outer(time, self._problem.water_velocity)
        table[:, 1, :2] += self._problem.water_velocity


def _lacking(problem: Problem, index: int, frequency: float) -> np.ndarray:
    """The load (6,) that the memory misses in a unit oscillation, and in any free heave and pitch that it excites."""
    system, speed, at = problem.system, problem.speed, np.array([frequency])
    radiation, motion = system.radiation(at, speed), np.eye(6, dtype=complex)[index]
    whole = (body_impedance(system.ship, system.panels, at) + radiation + system.forces(at, speed))[0]
    if free := [each for each in (HEAVE, PITCH) if system.free[each]]:
        motion[free] = -np.linalg.solve(whole[np.ix_(free, free)], whole[free, index])
    return lacking_radiation(problem, at, speed, radiation)[0] @ motion


@inner
def impose(drive: Drive, instant: int, y: np.ndarray, acceleration: np.ndarray) -> None:
    """Set the prescribed parts of the pose and its rates, y[:12], and of the pose's acceleration."""
    for motion in drive.motions:
        y[motion], y[6 + motion] = drive.table[instant, 0, motion], drive.table[instant, 1, motion]
        acceleration[motion] = drive.table[instant, 2, motion]


@inner
def add_radiation(drive: Drive, instant: int, load: np.ndarray) -> None:
    """Add what stage 1 has, for harmonic motions, beyond the memory's load."""
    for motion in range(6 if len(drive.motions) else 0):
        load[motion] += drive.table[instant, _LOAD, motion]

"""Statistical linearisation: the models are driven through a Gaussian record of the ship's motion in a sea."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullwave.assembly.oscillator import MEMORY, Sines
from hullwave.assembly.problem import Problem
from hullwave.binding.driving import weighted
from hullwave.constants import HEAVE, PITCH, ROLL
from hullwave.linear.system import LinearSystem, Response, body_impedance, times

_SINES, _DRAWS, _PERIODS = 64, 32, 80  # in a record, the draws of their phases, and its length
_IS_SPRUNG = np.isin(np.arange(6), (HEAVE, ROLL, PITCH))


class Swell(NamedTuple):
    """The waves of one direction in a sea, and stage 1's response to them."""

    heading: float
    frequency: np.ndarray
    amplitude: np.ndarray
    response: Response


class Added(NamedTuple):
    """What the size of the motions in a sea adds to each motion's own coefficients."""

    damping: np.ndarray  # (6,)
    in_phase: np.ndarray  # (6,) a stiffness in heave, roll and pitch, and an inertia in the others

    def impedance(self, met: np.ndarray) -> np.ndarray:
        """(n, 6, 6)."""
        return (1j * met[:, None] * self.damping + _in_phase(met) * self.in_phase)[..., None] * np.eye(6)

    def motion(self, response: Response, free: np.ndarray) -> np.ndarray:
        """That of the response, once these are added."""
        if not (self.in_phase.any() or np.delete(self.damping, ROLL).any()):
            return response.damped(self.damping[ROLL])
        return response.changed(free, self.impedance(response.encounter_frequency))

    def to(self, system: LinearSystem) -> LinearSystem:
        """The system with these among its forces."""
        return replace(system, forces=lambda met, speed: system.forces(met, speed) + self.impedance(met))


class SeaRecord:
    """`guess` is the motion in each of the sea's waves, and `sizes` gives a scale for each of six motions."""

    def __init__(
        self, problem: Problem, sea: list[Swell], guess: np.ndarray, sizes: Callable[[np.ndarray], np.ndarray]
    ) -> None:
        self._problem, forces, random = problem, problem.linear_forces, np.random.default_rng(0)
        columns = [
            (s.amplitude, s.frequency, s.response.encounter_frequency, s.heading + 0 * s.frequency)
            for s in sea
        ]
        amplitude, frequency, met, heading = np.hstack(columns)
        rates = (amplitude * met)[:, None] * guess
        deviations = np.linalg.norm(rates, axis=0)
        self._moving = deviations > 1e-3 * sizes(deviations)
        # The sines lie thickest where the wave or a motion has its variance.
        rates = np.c_[amplitude * met, rates[:, self._moving]]
        energy = np.abs(rates) ** 2
        chance = (energy / energy.sum(axis=0)).mean(axis=1)
        self._picked = picked = np.searchsorted(np.cumsum(chance), (np.arange(_SINES) + 0.5) / _SINES)
        # Two sines of one frequency would never be independent.
        met, frequency, heading = (
            met[picked] * random.uniform(0.97, 1.03, _SINES),
            frequency[picked],
            heading[picked],
        )

        period = 2 * math.pi / max(np.quantile(np.abs(met), 0.25), 0.4 / problem.ship.time_scale)
        self._step, skipped = period / 12, 0
        if forces.oscillator.has_memory:
            self._step = forces.oscillator.time_step
            skipped = math.ceil(2 * MEMORY * problem.ship.time_scale / self._step)
        self._steps = skipped + math.ceil(_PERIODS * period / self._step)
        self._kept = np.arange(2 * skipped + 1, 2 * self._steps)
        self._shares = weighted(np.ones((self._steps, 4)))[self._kept, None]
        self._turns = np.exp(1j * np.outer(self._kept * self._step / 2, met))

        # Of several draws, the record is taken whose variances are nearest to the sea's.
        draws = np.exp(2j * math.pi * random.random((_DRAWS, _SINES))) / np.sqrt(_SINES * chance[picked])
        sparse = self._turns[:: max(len(self._turns) // 1500, 1)]
        found = np.array(
            [np.mean((sparse @ (draw[:, None] * rates[picked])).real ** 2, axis=0) for draw in draws]
        )
        best = np.abs(np.log(2 * found / energy.sum(axis=0))).max(axis=1).argmin()
        self._sines = Sines(met, np.zeros((_SINES, 6)), amplitude[picked] * draws[best], frequency, heading)

        self._impedance, self._load = np.zeros((_SINES, 6, 6), complex), np.zeros((_SINES, 6), complex)
        for each in np.unique(heading).tolist():
            own = heading == each
            self._impedance[own], self._load[own] = forces.oscillated_part(met[own], frequency[own], each)
        self._at_rest = self._loads(self._sines._replace(wave=np.zeros(_SINES)))
        self._left = 0 * self._at_rest

    def _loads(self, sines: Sines) -> np.ndarray:
        forces = self._problem.linear_forces
        loads = forces.oscillator.record(sines, self._step, self._steps)[:, :, forces.oscillated].sum(axis=2)
        return weighted(loads)[self._kept] / self._shares

    def equivalent(self, motion: np.ndarray) -> Added:
        """The coefficients that fit best what stage 1 lacks of the models' loads, with this motion in each wave."""
        met, wave = self._sines.met, self._sines.wave[:, None]
        pose = wave * motion[self._picked]
        parts = (
            1j * met[:, None] * pose,
            _in_phase(met) * pose,
            -times(self._impedance, pose),
            wave * self._load,
        )
        rate, in_phase, of_motion, of_waves = ((self._turns @ part).real for part in parts)
        excess = self._loads(self._sines._replace(pose=pose)) - self._at_rest - of_motion - of_waves
        excess -= excess.mean(axis=0)

        def slope(load: np.ndarray, signal: np.ndarray) -> np.ndarray:
            products = [(self._shares * signal * each).sum(axis=0) for each in (load, signal)]
            return -products[0] / (products[1] + 1e-30) * self._moving

        # A saturated model loses its own damping, and no more.
        least = -np.maximum(slope(of_motion, rate), 0)
        added = Added(np.maximum(slope(excess, rate), least), slope(excess, in_phase))
        self._left = excess + added.damping * rate + added.in_phase * in_phase
        return added

    def unexplained(self, added: Added) -> np.ndarray:
        """The deviations (6,) of the heave, roll and pitch that would come of the load which the last fit left."""
        problem, system, free = self._problem, added.to(self._problem.system), self._problem.system.free
        met = 4 * math.pi / self._step * np.fft.rfftfreq(len(self._left))
        wanted = (met > 0) & (met < 2 * problem.natural_frequency)
        met, load = met[wanted], np.fft.rfft(self._left, axis=0, norm="forward")[wanted]
        impedance = body_impedance(system.ship, system.panels, met) + system.mooring.impedance(met)
        impedance += system.radiation(met, problem.speed) + system.forces(met, problem.speed)
        deviations, motion = np.zeros(6), np.linalg.solve(impedance[:, free][:, :, free], load[:, free, None])
        deviations[free] = math.sqrt(2) * np.linalg.norm(motion[..., 0], axis=0)
        return deviations * _IS_SPRUNG


def _in_phase(met: np.ndarray) -> np.ndarray:
    return np.where(_IS_SPRUNG, 1, -(met[:, None] ** 2))

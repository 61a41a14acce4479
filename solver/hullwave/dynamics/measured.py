"""A case as the commands that do not simulate see it: each model has the linear load that is equivalent to its own.

The equivalent is measured by oscillation, at the motion which it lets the waves excite.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import compress

import numpy as np

from hullwave.assembly.linear_forces import RATES, LinearForces
from hullwave.assembly.oscillator import Sines
from hullwave.assembly.problem import Problem
from hullwave.constants import MOTIONS, ROLL
from hullwave.contract.dispersion import encounter_frequency
from hullwave.dynamics.sea_record import Added, SeaRecord, Swell
from hullwave.dynamics.time_step import choose_time_step
from hullwave.errors import warn
from hullwave.linear.system import Response, times
from hullwave_hulls.errors import unheard

_SLOWEST = 0.05  # over √(Lpp/g): a wave that is met more slowly keeps the loads of small motions
_OBLIQUE = 2.4  # radians: the heading of the trials' waves
_TOLERANCE, _ROUNDS, _WILDEST = 1e-3, 40, 100


class Measured:
    """Its `problem` has a stage 1 that includes what the models do in `sample`. It warns of whatever is left out."""

    def __init__(self, problem: Problem) -> None:
        with unheard():
            step = choose_time_step(replace(problem, duration=0.0))
        self._forces = forces = LinearForces(problem.forces, problem.ship, problem.speed, step, samples=True)
        system = replace(problem.system, forces=forces.impedance, wave_forces=forces.wave_load)
        self.problem = replace(problem, linear_forces=forces, system=system)
        self.harmonic = forces.oscillator.harmonic
        forces.warn_of_unseen()

    def in_roll(self, frequency: np.ndarray | float, amplitudes: np.ndarray) -> np.ndarray:
        """Each member's complex moment (n, members) against a unit of natural roll of these radians, in calm water."""
        shape = self.problem.roll_shape
        loads = self.harmonic(Sines.single(np.asarray(frequency), np.outer(amplitudes, shape)))
        return -(loads @ self.problem.roll_weights) / amplitudes[:, None]

    def response(self, frequency: np.ndarray, heading: float) -> tuple[Response, np.ndarray]:
        """In regular waves that each hold the energy of the case's sea, with the roll damping that their size adds."""
        problem, system = self.problem, self.problem.system
        first = small = system.respond(frequency, problem.speed, heading)
        if (damping := problem.roll_damping_in_regular_waves(small)).any():
            first = system.respond(frequency, problem.speed, heading, damping)
        height = math.sqrt(2 * problem.waves.variance) or 1e-5 * problem.ship.lpp * self._samples_waves.any()
        if not height or self._is_linear:
            return first, damping

        met, oscillated = small.encounter_frequency, self._forces.oscillated
        impedance, load = self._forces.oscillated_part(met, frequency, heading)
        rows = np.flatnonzero(np.abs(met) * problem.ship.time_scale > _SLOWEST)

        def improved(motion: np.ndarray, at: np.ndarray, *, in_phase: bool) -> np.ndarray:
            sines = Sines.single(met[at], height * motion, height, frequency[at], heading)
            excess = self.harmonic(sines)[:, oscillated].sum(axis=1) / height
            excess -= load[at] - times(impedance[at], motion)
            # Any impedance, added to both sides, has the same solution. The equivalent one finds it soonest.
            is_moved = np.abs(motion) > 1e-6 * self._sizes(motion)
            secant = -excess * is_moved / np.where(is_moved, motion, 1)
            equivalent, own = (
                each.imag / met[at, None] for each in (secant, np.diagonal(impedance[at], 0, 1, 2))
            )
            damping[at] = equivalent[:, ROLL]
            added = in_phase * secant.real + 1j * met[at, None] * np.maximum(equivalent, -np.maximum(own, 0))
            return small.take(at).changed(system.free, added[..., None] * np.eye(6), excess + added * motion)

        motion = first.motion.copy()
        # The part in phase helps where a motion causes its own load, and can mislead where the wave does.
        for in_phase in True, False:
            rows = _balance(partial(improved, in_phase=in_phase), motion, rows, self._sizes, _TOLERANCE)
        if len(rows):
            self._warn("In some waves no steady motion was found that balances the loads of {}")
        return replace(first, motion=motion), damping

    def loads_of(
        self, chosen: np.ndarray, motion: np.ndarray, frequency: np.ndarray, heading: float, *, regular: bool
    ) -> np.ndarray:
        """The load (n, 6) of the marked members in unit waves: as `response` has it if `regular`, else when small."""
        problem, forces = self.problem, self._forces
        met = encounter_frequency(
            frequency, problem.speed, heading, problem.ship.water_depth, problem.ship.slip
        )
        load = forces.wave_load(frequency, met, heading, chosen)
        load = load - times(forces.impedance_of(chosen, met, problem.speed), motion)
        height, at = math.sqrt(2 * problem.waves.variance), np.abs(met) * problem.ship.time_scale > _SLOWEST
        if regular and height and at.any() and forces.oscillated[chosen].all() and not self._is_linear:
            sines = Sines.single(met[at], height * motion[at], height, frequency[at], heading)
            load[at] = self.harmonic(sines)[:, chosen].sum(axis=1) / height
        return load

    def in_sea(self, sea: list[Swell]) -> Added:
        """The coefficients that take as much power as the models do from a Gaussian record of this sea."""
        problem, free = self.problem, self.problem.system.free
        damping = problem.roll_damping_in([(each.response, each.amplitude) for each in sea], together=True)
        added = Added(damping * np.eye(6)[ROLL], np.zeros(6))
        if self._is_linear and not self._is_one_sided:
            return added
        for member in compress(problem.forces.members, self._samples_waves):
            warn(
                f"In an irregular sea, stage 1 has only the damping and the stiffness that {member.chosen.title} gives "
                "by reading the waves in `sample`, and not its wave load. Read them in `load`, or simulate."
            )
        whole, amplitude = (
            Response.joined([each.response for each in sea]),
            np.concatenate([s.amplitude for s in sea]),
        )
        start = added.motion(whole, free)

        record = SeaRecord(problem, sea, start, self._sizes)

        def improved(motion: np.ndarray, _: np.ndarray) -> np.ndarray:
            nonlocal added
            added = record.equivalent(motion[0] / amplitude[:, None].clip(1e-30))
            return (added.motion(whole, free) * amplitude[:, None])[None]

        def sizes(motion: np.ndarray) -> np.ndarray:
            return self._sizes(np.linalg.norm(motion, axis=1))[:, None]

        motion = (start * amplitude[:, None])[None]
        if len(_balance(improved, motion, np.zeros(1, int), sizes, 5 * _TOLERANCE)):
            self._warn("In this sea no steady motion was found that balances the loads of {}")
        # Independent of the rest, such a share of a motion raises its deviation by 7 %.
        elif (unexplained := record.unexplained(added) > 0.38 * sizes(motion)[0, 0] / math.sqrt(2)).any():
            motions = " and ".join(compress(MOTIONS, unexplained))
            self._warn(f"In this sea the loads of {{}} cause {motions} that no equivalent linear load gives")
        return added

    def _warn(self, fault: str) -> None:
        members = compress(self.problem.forces.members, self._forces.oscillated)
        titles = " or ".join(member.chosen.title for member in members)
        warn(f"{fault.format(titles)}, so the answer is uncertain. Simulate it.")

    def _sizes(self, motion: np.ndarray) -> np.ndarray:
        """Of each motion (..., 6), with a floor at a hundredth of the one that has the most energy."""
        root = np.sqrt(self.problem.ship.inertia)
        return np.abs(motion) + 0.01 * np.abs(motion * root).max(axis=-1, keepdims=True) / root

    @cached_property
    def _trials(self) -> tuple[Sines, np.ndarray]:
        """Small to very large motions, at two frequencies for each roll rate, and the loads too small to matter."""
        ship = self.problem.ship
        met, angle = (
            np.tile([0.6, 1.7], 3) / ship.time_scale,
            np.outer(RATES[[3, 6, 8]], [1 / 0.6, 1 / 1.7]).ravel(),
        )
        shape = np.array([ship.beam / 4, ship.beam / 4, ship.draught, 1, 0.2, 0.2]) * np.exp(
            1j * np.arange(6) ** 2
        )
        pose = np.outer(angle, shape)
        slight = 1e-4 * ship.inertia * met[:, None] ** 2 * np.abs(pose)
        return Sines.single(met, pose, angle * ship.draught, met, _OBLIQUE), slight

    @cached_property
    def _is_linear(self) -> bool:
        """Whether stage 1 has every first harmonic: linear loads, and a damping that grows with the roll rate alone."""
        forces, (sines, slight) = self._forces, self._trials
        if not forces.oscillated.any():
            return True
        met, pose = sines.met[:, 0], sines.pose[:, 0]
        impedance, load = forces.oscillated_part(met, met, _OBLIQUE)
        linear, rate = sines.wave * load - times(impedance, pose), 1j * met * pose[:, ROLL]
        grown = -np.outer(rate * self.problem.added_roll_damping(np.abs(rate)), np.eye(6)[ROLL])
        misfit = np.abs(self.harmonic(sines)[:, forces.oscillated].sum(axis=1) - linear - grown)
        allowed = 0.01 * np.abs(grown) + 2e-3 * np.abs(linear) + slight
        return bool((misfit <= allowed).all()) and not self._samples_waves.any()

    @cached_property
    def _is_one_sided(self) -> bool:
        """Whether a load has a second harmonic. In a sea it then acts at the sums and differences of frequencies."""
        sines, slight = self._trials
        if not self._forces.oscillated.any():
            return False
        return bool(
            (np.abs(self.harmonic(sines, 2)[:, self._forces.oscillated].sum(axis=1)) > 20 * slight).any()
        )

    @cached_property
    def _samples_waves(self) -> np.ndarray:
        """For each member, whether a `sample` gives it a load in waves that its derivatives lack."""
        forces, ship = self._forces, self.problem.ship
        lacking = np.zeros(len(forces.oscillated), bool)
        if forces.pulsed.any():
            met, height = np.array([1.7 / ship.time_scale]), 1e-4 * ship.lpp
            found = self.harmonic(Sines.single(met, np.zeros((1, 6)), height, met, _OBLIQUE))[0] / height
            for number in np.flatnonzero(forces.pulsed):
                known = forces.wave_load(met, met, _OBLIQUE, np.arange(len(lacking)) == number)
                allowed = 0.02 * np.abs(known) + 1e-4 * np.sqrt(ship.mass * ship.inertia) * met**2
                lacking[number] = (np.abs(found[number] - known) > allowed).any()
        return lacking


def _balance(
    improved: Callable[[np.ndarray, np.ndarray], np.ndarray],
    motion: np.ndarray,
    rows: np.ndarray,
    sizes: Callable[[np.ndarray], np.ndarray],
    tolerance: float,
) -> np.ndarray:
    """Change these rows of `motion` until `improved` leaves them as they are, by Aitken's relaxation.

    Returns the rows that did not converge. They are left as they were.
    """
    start, last, relaxation = motion.copy(), np.zeros_like(motion), np.full(len(motion), 0.5)
    lost = rows[:0]
    for turn in range(_ROUNDS):
        if not len(rows):
            break
        change = improved(motion[rows], rows) - motion[rows]
        scale = sizes(motion[rows]) + sizes(motion[rows] + change) + 1e-300
        now, before = ((each / scale).reshape(len(rows), -1) for each in (change, last[rows]))
        if turn:
            gained = -(before.conj() * (now - before)).real.sum(axis=1)
            share = relaxation[rows] * gained / ((np.abs(now - before) ** 2).sum(axis=1) + 1e-300)
            # A long stride must not pass through zero.
            longest = np.clip(0.25 / (np.abs(now).max(axis=1) + 1e-9), 0.5, 5)
            relaxation[rows] = np.clip(np.where(share > 0, share, 1.5), 0.1, longest)
        last[rows] = change
        motion[rows] += (relaxation[rows] * change.T).T
        largest = [sizes(each[rows]).reshape(len(rows), -1).max(axis=1) for each in (motion, start)]
        # The tolerance widens, since a load that strikes a stop is measured with some noise.
        is_wild = ~(largest[0] < _WILDEST * largest[1] + 1e-300)
        lost, rows = (
            np.r_[lost, rows[is_wild]],
            rows[~is_wild & (2 * np.linalg.norm(now, axis=1) > tolerance * (1 + turn**2 / 50))],
        )
    lost = np.r_[lost, rows]
    motion[lost] = start[lost]
    return lost

"""Stage 1's signals in unit waves, for whatever mean speed and heading the ship comes to have."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.compiled.lanes_math import aligned
from hullwave.constants import MOTIONS
from hullwave.contract.waves import Waves
from hullwave.dynamics.carriers import CHANNELS
from hullwave.errors import warn
from hullwave.linear.system import Response, to_body_velocity

Place = tuple[float, float]  # in steps of speed and of heading
NOWHERE = math.inf, math.inf
_MOST_ROWS, _MOST_DIRECTIONS = 192, 36
# Tables are solved on a lattice through the set speed and course, and blended anew after a move of `_NOTICED`.
_HEADING_STEP, _FROUDE_STEP = math.radians(7.5), 0.025
_NOTICED = 0.15
_LEAST_DAMPING_RATIO = 0.01
_NOTABLE_MISFIT = 0.05


class SignalTables:
    """One table for each direction of the waves. Lattice points are solved when the ship first nears them."""

    def __init__(self, problem: Problem, waves: Waves) -> None:
        self._problem, self._system = problem, problem.system
        if waves.length:
            self._system = replace(self._system, quickening=(waves.frequency - waves.linear_frequency).item())
        self._frequency = np.unique(waves.linear_frequency)
        if len(self._frequency) > _MOST_ROWS:
            self._frequency = np.geomspace(self._frequency[0], self._frequency[-1], _MOST_ROWS)
        self._directions = np.unique(waves.direction)
        # With very many directions it is cheaper to put them all on one lattice.
        shared = len(self._directions) > _MOST_DIRECTIONS
        self._origins = np.full_like(self._directions, waves.heading) if shared else self._directions
        self.values = aligned(len(self._directions), len(self._frequency) + 1, 2, CHANNELS)

        self._speed_step = _FROUDE_STEP * problem.ship.lpp / problem.ship.time_scale
        self._solved: dict[tuple[int, float], np.ndarray] = {}
        self._blended_at = NOWHERE
        self._roll_damping = 0.0
        if len(waves):
            self._start(waves)

    def places(self, waves: Waves) -> tuple[np.ndarray, np.ndarray]:
        """Each wave's table, and its row there with a fraction."""
        rows = np.arange(len(self._frequency))
        row = np.interp(waves.linear_frequency, self._frequency, rows) if len(waves) else np.zeros(0)
        return np.searchsorted(self._directions, waves.direction), row

    def _start(self, waves: Waves) -> None:
        """Find the roll damping that is equivalent in this sea."""
        problem, origins = self._problem, np.unique(self._origins)
        responses = [self._system.respond(self._frequency, problem.speed, origin) for origin in origins]
        energy = np.zeros((len(origins), len(self._frequency)))
        table, row = self.places(waves)
        cells = np.searchsorted(origins, self._origins)[table], np.rint(row).astype(int)
        np.add.at(energy, cells, waves.amplitude**2)
        pairs = list(zip(responses, np.sqrt(energy), strict=True))
        equivalent = problem.roll_damping_in(pairs, together=len(waves) > 1).item()
        self._roll_damping = max(equivalent, _damping_short_of_least(problem))
        for origin, response in zip(origins, responses, strict=True):
            damped = replace(response, motion=response.damped(self._roll_damping))
            self._solved[0, lattice_key(origin)] = self._signals(damped, problem.speed, origin)
        if problem.case.run.method == "direct" and problem.holds("radiation"):
            self._warn_of_misfit(origins, responses, energy)

    def _warn_of_misfit(self, origins: np.ndarray, responses: list[Response], energy: np.ndarray) -> None:
        """If the radiation model alone, with no correction, gives other linear motions in this sea than stage 1."""
        problem, variances = self._problem, np.zeros((2, 6))
        alone = replace(self._system, radiation=problem.radiation_in_time)
        for origin, response, squares in zip(origins, responses, energy, strict=True):
            both = response, alone.respond(self._frequency, problem.speed, origin)
            variances += [
                squares @ np.abs(each.damped(self._roll_damping) * each.share) ** 2 for each in both
            ]
        # As the distances that the ship's ends and sides move. A slight motion is judged beside the largest.
        exact, given = np.sqrt(variances) * np.r_[1, 1, 1, problem.ship.beam / 2, [problem.ship.lpp / 2] * 2]
        error = np.abs(given - exact) / np.maximum(exact, 0.05 * exact.max() + 1e-100)
        if error.max() > _NOTABLE_MISFIT:
            warn(
                f'With run.method = "direct", the linear {MOTIONS[error.argmax()]} in this sea is {error.max():.0%} '
                "from stage 1's, because the radiation model does not have all of stage 1's added mass and damping. "
                "The two-stage method corrects that."
            )

    def followed(self, place: Place, speed: float, yaw: float) -> Place:
        """The place on the lattice for this mean speed and yaw. It stays until either has moved enough to matter."""
        new = (
            (speed - self._problem.speed - self._problem.ship.slip[0]) / self._speed_step,
            -yaw / _HEADING_STEP,
        )
        return place if max(abs(new[0] - place[0]), abs(new[1] - place[1])) < _NOTICED else new

    def settled(self, speed: float, yaw: float) -> Place:
        """A place at which `followed` could rest, as a smooth function. Near the set speed and course it is theirs."""
        place = np.array(self.followed(NOWHERE, speed, yaw))
        share = min(max(np.abs(place).max() / _NOTICED - 1, 0.0), 1.0)
        return tuple((place * share**2 * (3 - 2 * share) + 0.0).tolist())

    def blend(self, place: Place) -> None:
        """Bring `values` to this place."""
        if place == self._blended_at:
            return
        self._blended_at, self.values[:] = NOWHERE, 0
        for table, direction, origin in zip(self.values, self._directions, self._origins, strict=True):
            turned = place[1] + (direction - origin) / _HEADING_STEP
            for (speeds, first), (turns, second) in product(_neighbours(place[0]), _neighbours(turned)):
                table[:-1] += np.float32(first * second) * self._at(speeds, origin + turns * _HEADING_STEP)
        self._blended_at = place

    def _at(self, speed_steps: int, heading: float) -> np.ndarray:
        key = speed_steps, lattice_key(heading)
        if key not in self._solved:
            speed = self._problem.speed + speed_steps * self._speed_step
            # The same heading must have the same last bit, by whichever way the ship turned to it.
            heading = 2 * math.pi * key[1]
            response = self._system.respond(self._frequency, speed, heading, self._roll_damping)
            self._solved[key] = self._signals(response, speed, heading)
        return self._solved[key]

    def _signals(self, response: Response, speed: float, heading: float) -> np.ndarray:
        met = response.encounter_frequency
        motion = (response.motion * response.share)[..., None]
        velocity = (to_body_velocity(met, speed) @ motion)[..., 0]
        radiation = (lacking_radiation(self._problem, met, speed, response.radiation) @ motion)[..., 0]
        diffraction = response.diffraction
        if not self._problem.system.diffracts:  # the model in its place may still start from it
            diffraction = self._problem.system.diffraction(self._frequency, speed, heading)
        # In the order of `contract.context`.
        signals = np.hstack([motion[..., 0], velocity, diffraction, radiation, response.froude_krylov])
        table = np.zeros((len(met), 2, CHANNELS), np.float32)
        table[:, 0, : signals.shape[1]], table[:, 1, : signals.shape[1]] = signals.real, signals.imag
        return table


def lacking_radiation(problem: Problem, met: np.ndarray, speed: float, impedance: np.ndarray) -> np.ndarray:
    """The load (n, 6, 6) of a unit oscillation that stage 1 has, with this impedance, and the memory has not.

    The direct method is Cummins' equation as it stands, and takes none of it.
    """
    if problem.case.run.method == "direct" or not problem.holds("radiation"):
        return np.zeros_like(impedance)
    return problem.radiation_in_time(met, speed) - impedance


def _damping_short_of_least(problem: Problem) -> float:
    """Stage 2 holds for any stage-1 motion, but not accurately if it must undo a nearly undamped resonance."""
    if (roll := problem.roll) is None:
        return 0.0
    forces = problem.small_roll_damping(roll.frequency)
    return float(_LEAST_DAMPING_RATIO * roll.critical_damping - roll.potential_damping - forces)


def lattice_key(heading: float) -> float:
    """The heading in turns, rounded so that one heading has one key."""
    return round(heading / (2 * math.pi) % 1, 9) % 1


def _neighbours(place: float) -> list[tuple[int, float]]:
    below = math.floor(place)
    return [(below, 1.0)] if place == below else [(below, below + 1 - place), (below + 1, place - below)]

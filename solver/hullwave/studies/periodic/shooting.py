"""The period map of one case, and its fixed points by Newton's and Broyden's methods."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullwave.constants import ROLL
from hullwave.contract.state import ACCELERATION, POSE, TIME
from hullwave.results.summary import turning_points
from hullwave.studies.periodic.coordinates import Coordinates
from hullwave.studies.periodic.floquet import Derivative
from hullwave.studies.periodic.section import Lost, Section, Values
from hullwave.studies.periodic.slots import MOTION

_TOLERANCE, _NOISY = (
    2e-5,
    1e-4,
)  # of the miss before the last step: what is sought, and what serves if that fails
_LARGEST_CHANGE = 0.15  # in one iteration


class Pin(NamedTuple):
    """Holds the ship's state in one direction, so that a fold is no obstacle.

    A push in each cycle makes up for it. The motion is a true one where the case's key makes that push zero.
    """

    held: np.ndarray
    pushed: np.ndarray


class Solution(NamedTuple):
    """A fixed point of some periods, with an estimate of their Jacobian."""

    vector: np.ndarray
    jacobian: np.ndarray
    push: float


@dataclass(frozen=True, eq=False)
class Cycle:
    """What a periodic motion looks like, in SI units and radians."""

    period: float
    sections: np.ndarray  # (periods, free motions and rates) of the ship, each over its scale
    lowest: np.ndarray  # (6,) of each motion; surge and sway are from her mean track if she is adrift
    highest: np.ndarray
    mean_roll: float
    mean_speed: float
    start: np.ndarray  # (12,) the pose and the body velocities at t = 0
    vector: np.ndarray  # the loop's, at t = 0

    @property
    def roll_amplitude(self) -> float:
        """Half of its range."""
        return (self.highest[ROLL] - self.lowest[ROLL]) / 2


class Shooter:
    """`conserved` has a column for each combination of the state that the equations keep as it starts.

    With the signs of a `reflection`, each period ends in the mirror image. A fixed point is then a roll that each
    wave reverses, at half of the cost.
    """

    def __init__(
        self,
        section: Section,
        coordinates: Coordinates,
        conserved: np.ndarray | None = None,
        reflection: np.ndarray | None = None,
    ) -> None:
        self.section, self.coordinates, self.ship = section, coordinates, len(coordinates.ship)
        section.adrift = coordinates.adrift
        self._origin = coordinates.at_zero(section.origin, section.origin_time)
        self.rest = coordinates.vector(self._origin)
        self._conserved = np.zeros((len(self.rest), 0)) if conserved is None else conserved
        self._signs = 1.0 if reflection is None else reflection

    def values(self, vector: np.ndarray) -> Values:
        """A state by its slots, which another set-up can take."""
        return self.coordinates.values(vector, self._origin)

    def vector(self, values: Values) -> np.ndarray:
        """The reverse. A slot that was laid out in another way starts anew."""
        fitting = {n: each for n, each in values.items() if each.shape == np.shape(self._origin.get(n, 0))}
        return self.coordinates.vector(self._origin | fitting)

    def go_on(self) -> tuple[float, np.ndarray]:
        """The time and the state at the run's next section."""
        time, values = self.section.cross(self.coordinates.names)
        return time, self.coordinates.vector(self.coordinates.at_zero(values, time))

    def after(self, vector: np.ndarray, periods: int = 1) -> np.ndarray:
        """The map. What is conserved is put back as it started, so that it has no multiplier of one."""
        for _ in range(periods):
            self.section.start(self.values(vector))
            vector = self.go_on()[1] - self._conserved @ ((vector - self.rest) @ self._conserved)
            vector *= self._signs
        return vector

    @cached_property
    def mirror(self) -> np.ndarray:
        """The signs that reflect the ship's state, if an upright ship stays so. Otherwise they are all 1."""
        is_lateral = self.coordinates.ship % 2 == 1
        with suppress(Lost):
            if np.abs(self.after(self.rest)[: self.ship][is_lateral]).max(initial=0) < 1e-9:
                return 1 - 2 * is_lateral
        return np.ones(self.ship, int)

    def leaves_out(self) -> bool:
        """Whether a period of motion changes a part of a model's states that the coordinates lack."""
        start, section, scales = self.rest.copy(), self.section, self.coordinates.scales
        start[: self.ship] += 0.01
        with suppress(Lost):
            self.after(start)
            for name, now in section.read(self.coordinates.names).items():
                moved = np.abs(now - self._origin[name]) > 1e-6 * np.abs(now).max()
                if name != MOTION and not section.slots[name].is_held and moved[scales[name] == 0].any():
                    return True
        return False

    def reflection(self) -> np.ndarray | None:
        """The signs that reflect the whole state, if there are any. They are found from a roll to each side."""
        if not (len(self.coordinates.roll) and (self.mirror < 0).any()):
            return None
        starts = np.array([self.rest, self.rest])
        starts[:, : self.ship] += 0.01 * np.array([np.ones(self.ship), self.mirror])
        starts[:, self.coordinates.roll] = [[0.1], [-0.1]]
        with suppress(Lost):
            first = [self.after(start) for start in starts]
            ends = np.array([first, [self.after(each) for each in first]])
            signs = np.where((ends[:, 0] * ends[:, 1]).sum(axis=0) < 0, -1.0, 1.0)
            if np.abs(ends[:, 0] - signs * ends[:, 1]).max() < _TOLERANCE:
                return signs
        return None

    def jacobian(self, vector: np.ndarray, periods: int = 1) -> np.ndarray:
        """In every direction."""
        return np.transpose(list(map(Derivative(self.after, vector, periods), np.eye(len(vector)))))

    def pin(self, direction: np.ndarray, jacobian: np.ndarray) -> Pin:
        """Along this change of the ship's state, with the push to which it answers most."""
        held = np.r_[direction, np.zeros(len(jacobian) - self.ship)]
        pushed = np.linalg.solve(jacobian.T - np.eye(len(held)), held)[: self.ship]
        return Pin(direction / np.linalg.norm(direction), pushed / np.linalg.norm(pushed))

    def solve(self, guess: Solution, periods: int, pin: Pin | None = None) -> Solution:
        """The fixed point near a guess."""
        (vector, jacobian, push), size = guess, len(guess.vector)
        held, pushed = np.pad(pin, ((0, 0), (0, size - self.ship))) if pin else np.zeros((2, size))
        image, best, least, stalled, is_renewed = self.after(vector, periods), guess, math.inf, 0, False
        for _ in range(40):
            miss = image - vector + push * pushed
            error = np.abs(miss).max()
            stalled = 0 if error < 0.7 * least else stalled + 1
            if error < least:
                best, least = Solution(vector, jacobian, push), error
            if stalled > 3:
                if is_renewed:
                    break
                (vector, _, push), directions = best, np.eye(size)[:, : self.ship]
                jacobian = Derivative(self.after, vector, periods).imposed(guess.jacobian, directions)
                image = self.after(vector, periods)
                miss = image - vector + push * pushed
                stalled, is_renewed = 0, True
            system = np.block([[jacobian - np.eye(size), pushed[:, None]], [held, np.array(pin is None)]])
            # What symmetry keeps at zero stays there to the last bit.
            moved = np.flatnonzero(np.r_[(vector != 0) | (image != 0), True])
            change = np.zeros(size + 1)
            try:
                change[moved] = np.linalg.solve(system[np.ix_(moved, moved)], -np.r_[miss, 0][moved])
            except np.linalg.LinAlgError:
                break
            change /= max(np.abs(change[: self.ship]).max() / _LARGEST_CHANGE, 1)
            step, before = change[:-1], image
            vector, push = vector + step, push + change[-1]
            if error < _TOLERANCE and np.abs(step).max() < 20 * _TOLERANCE:
                return Solution(vector, jacobian, push)
            image = self.after(vector, periods)
            if step @ step > _TOLERANCE**2:
                jacobian = jacobian + np.outer(image - before - jacobian @ step, step / (step @ step))
        if least > _NOISY:
            raise Lost("Newton's method does not converge")
        return best

    def cycle(self, vector: np.ndarray, periods: int) -> Cycle:
        """Run through a periodic motion."""
        section, sections, parts, elapsed = self.section, [], list[np.ndarray](), 0.0
        section.start(self.values(vector))
        start, whole = section.run.row[POSE:ACCELERATION].copy(), section.run.vector.copy()
        section.rows, now = parts, vector
        try:
            for _ in range(periods):
                sections.append(now[: self.ship])
                elapsed, now = self.go_on()
        finally:
            section.rows = None
        if np.abs(self._conserved.T @ (now - vector)).max(initial=0) > 10 * _NOISY:
            name = self.coordinates.name_at(np.abs(now - vector).argmax())
            raise Lost(f"{name} drifts without bound, since nothing restores it")
        rows = np.concatenate(parts)
        time, pose = rows[:, TIME], rows[:, POSE : POSE + 6]
        problem = section.run.problem
        speeds = np.r_[problem.track_velocity, np.zeros(4)]
        for axis in np.flatnonzero(section.adrift):
            speeds[axis] = np.interp(elapsed, time, pose[:, axis]) / elapsed
        pose -= np.outer(time, speeds)
        extremes = [np.r_[each, turning_points(time, each)[1]] for each in pose.T]
        through = np.linspace(0, elapsed, 4 * len(time), endpoint=False)
        return Cycle(
            elapsed,
            np.array(sections),
            np.array([each.min() for each in extremes]),
            np.array([each.max() for each in extremes]),
            float(np.interp(through, time, pose[:, ROLL]).mean()),
            math.hypot(*(speeds[:2] - problem.ship.current)) if section.adrift.any() else problem.set_speed,
            start,
            whole,
        )

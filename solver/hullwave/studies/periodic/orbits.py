"""Periodic motions, the branches that they lie on, and how far apart two of them are."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullwave.studies.periodic.section import Values
from hullwave.studies.periodic.shooting import Cycle


class Guess(NamedTuple):
    """A state at the section, which may repeat after so many periods."""

    place: float
    periods: int
    values: Values
    jacobian: np.ndarray | None = None  # of a neighbouring motion
    is_reversed: bool = (
        False  # one wave turns it into its mirror image, and the Jacobian is that of both together
    )


@dataclass(frozen=True, eq=False)
class Orbit:
    """A periodic motion."""

    place: float
    periods: int  # of encounter, in one cycle
    values: Values
    cycle: Cycle
    multipliers: np.ndarray  # of a cycle, largest first
    modes: list[Values]  # of each
    roll_multipliers: np.ndarray  # two, the larger first; NaN if roll is locked
    jacobian: np.ndarray
    mirror: np.ndarray  # as `Shooter.mirror`
    roots: np.ndarray | None = (
        None  # if each wave reverses it, the multipliers of one wave and the reflection
    )

    @property
    def guess(self) -> Guess:
        """Itself."""
        return Guess(self.place, self.periods, self.values, self.jacobian, self.roots is not None)

    @cached_property
    def point(self) -> np.ndarray:
        """The place and the ship's state, by which lengths along a branch are measured."""
        return np.r_[self.place, self.cycle.sections[0]]

    @cached_property
    def images(self) -> np.ndarray:
        """The points of the same motion, begun at each of its waves, and of its mirror image."""
        states = np.vstack([self.cycle.sections, self.cycle.sections * self.mirror])
        return np.column_stack([np.full(len(states), self.place), states])

    def towards(self, other: "Orbit", share: float) -> Guess:
        """On the straight line through both."""
        values = {
            name: mine + share * (other.values[name] - mine)
            for name, mine in self.values.items()
            if mine.shape == np.shape(other.values.get(name, 0))
        }
        nearer = other if share > 0.5 else self
        place = min(max(self.place + share * (other.place - self.place), 0.0), 1.0)
        return nearer.guess._replace(place=place, values=nearer.values | values)

    def repeated(self, periods: int, reflection: np.ndarray | None = None) -> "Orbit":
        """The same motion, as one of a multiple of its periods; with a `reflection`, as one that each wave reverses."""
        times = periods // self.periods
        power = np.linalg.matrix_power(self.jacobian, times * (1 + self.guess.is_reversed))
        if reflection is not None and len(reflection) == len(power):  # otherwise it will be measured anew
            power = reflection[:, None] * self.jacobian
        return replace(
            self,
            periods=periods,
            cycle=replace(self.cycle, period=times * self.cycle.period),
            multipliers=self.multipliers**times,
            roll_multipliers=self.roll_multipliers**times,
            jacobian=power,
            roots=None if reflection is None else -self.multipliers,
        )


@dataclass(eq=False)
class Bifurcation:
    """An orbit at which a multiplier crosses the unit circle."""

    kind: str
    orbit: Orbit
    multiplier: int  # its number among the orbit's
    chord: np.ndarray  # of its branch
    is_followed: bool = False  # the branch that leaves it has been found


@dataclass(eq=False)
class Branch:
    """Orbits in their order. `ends` says why it stops on each side, unless the range ends or it meets another."""

    orbits: list[Orbit]
    ends: list[tuple[float, str]] = field(default_factory=list)  # each with its place
    junctions: list[Orbit] = field(
        default_factory=list
    )  # those of its orbits that are another's bifurcations
    bifurcations: list[Bifurcation] = field(default_factory=list)
    stable: list[bool] = field(default_factory=list)


def lengths_of(orbits: list[Orbit]) -> np.ndarray:
    """Along the line through them, from the first."""
    return np.cumsum([0, *(np.linalg.norm(a.point - b.point) for a, b in pairwise(orbits))])


def distance(points: np.ndarray, orbits: list[Orbit]) -> float:
    """From the nearest of these points to the line through the orbits."""
    if not orbits:
        return np.inf
    corners = np.array([orbit.point for orbit in (*orbits, orbits[-1])])
    sides, offsets = np.diff(corners, axis=0), points[:, None] - corners[:-1]
    shares = np.clip((offsets * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=1), 1e-30), 0, 1)
    return float(np.linalg.norm(offsets - shares[..., None] * sides, axis=2).min())

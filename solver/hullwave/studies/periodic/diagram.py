"""All the branches that can be found over the range of one key."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hullwave.errors import ComputationError, InputError
from hullwave.studies.periodic.bifurcations import examine
from hullwave.studies.periodic.checks import UNSTABLE
from hullwave.studies.periodic.continuation import leaving, through
from hullwave.studies.periodic.family import Family
from hullwave.studies.periodic.orbits import Branch, Guess, Orbit, distance, lengths_of
from hullwave.studies.periodic.section import Lost
from hullwave.studies.periodic.shooting import Shooter, Solution

MOST_PERIODS = 4  # in a cycle
_PLACES = 0.0, 1.0, 0.5, 0.25, 0.75
# A roll in degrees, and the phase of that roll at which she is let go.
_STARTS = (20, 0), (20, 120), (20, 240), (40, 60), (40, 180), (40, 300)
_LONGEST_RUN, _MOST_BRANCHES = 96, 24  # periods; branches
_SAME, _CAUGHT, _FRAGMENT = 0.008, 0.03, 0.1


class Diagram:
    """Starts from the motion that a ship at rest falls into, and from large rolls, at five values of the key."""

    def __init__(self, family: Family) -> None:
        self._family, self._why = family, ""
        self.branches: list[Branch] = []
        self.missed: list[tuple[float, float, str]] = []  # a place, a roll amplitude, and the reason
        places = _PLACES if family.key else _PLACES[:1]
        for place in places:
            self._try(place, None)
        for place in places:
            for start in _STARTS:
                self._try(place, start)
        if not self.branches:
            raise ComputationError(f"No periodic motion was found: {self._why}.")

    def _try(self, place: float, start: tuple[float, float] | None, is_patient: bool = False) -> None:
        family, guess = self._family, None
        try:
            shooter = family.at(place)
            guess = self._rolling(shooter, place, *start, is_patient) if start else _quiet(shooter, place)
            if guess is None or len(self.branches) >= _MOST_BRANCHES or self._leads_to_known(guess):
                return
            orbit = _shortest(family, family.corrected(guess))
        except Lost as lost:
            self._why = self._why or str(lost)
            if guess and start and not is_patient and not self._is_missed(place):
                # Just past a fold, a roll lingers long at the size that it had there.
                self._try(place, start, is_patient=True)
            elif guess:
                self._miss(guess, lost)
            return
        alike = [branch.orbits for branch in self.branches if branch.orbits[0].periods == orbit.periods]
        if all(distance(orbit.images, orbits) > _SAME for orbits in alike):
            branch = through(family, orbit, self.branches)
            if branch.ends and self.branches and lengths_of(branch.orbits)[-1] < _FRAGMENT and family.key:
                self._miss(orbit.guess, Lost(branch.ends[0][1]), is_sure=True)
            else:
                self._add(branch)

    def _is_missed(self, place: float) -> bool:
        return any(each == place for each, *_ in self.missed)

    def _miss(self, guess: Guess, lost: Lost, *, is_sure: bool = False) -> None:
        """Note a motion that the ship fell into, and that could not be followed."""
        if self._is_missed(guess.place):
            return
        fault = "" if is_sure else self._family.fault(guess, lost)
        if fault not in ("", UNSTABLE) and not self.branches:
            raise InputError(f"{fault}.") from None
        shooter = self._family.at(guess.place)
        with suppress(Lost):
            cycle = shooter.cycle(shooter.vector(guess.values), MOST_PERIODS)
            self.missed.append((guess.place, cycle.roll_amplitude, fault or str(lost)))

    def _leads_to_known(self, guess: Guess) -> bool:
        """A quick try, with the Jacobian of the nearest motion on each branch."""
        shooter = self._family.at(guess.place)
        for branch in self.branches:
            near = min(branch.orbits, key=lambda orbit: abs(orbit.place - guess.place))
            vector = shooter.vector(guess.values)
            if near.periods == guess.periods == 1 and len(near.jacobian) == len(vector):
                with suppress(Lost):
                    ship = shooter.solve(Solution(vector, near.jacobian, 0.0), 1).vector[: shooter.ship]
                    return distance(np.r_[guess.place, ship][None], branch.orbits) < _SAME
        return False

    def _add(self, branch: Branch) -> None:
        """And then every branch that leaves it."""
        examine(self._family, branch)
        self.branches.append(branch)
        for each in branch.bifurcations:
            doubles = each.kind == "period_doubling" and 2 * each.orbit.periods <= MOST_PERIODS
            senses = (1,) if doubles else (1, -1) if each.kind == "symmetry_breaking" else ()
            for sense in () if each.is_followed else senses:
                if len(self.branches) < _MOST_BRANCHES and (
                    found := leaving(self._family, each, sense, self.branches)
                ):
                    each.is_followed = True
                    self._add(found)

    def _rolling(
        self, shooter: Shooter, place: float, roll: float, phase: float, is_patient: bool
    ) -> Guess | None:
        """Where a large roll leads, unless that is to a known motion."""
        if not len(places := shooter.coordinates.roll):
            return None
        vector = shooter.rest.copy()
        vector[places] = math.radians(roll) * np.array([np.cos(np.radians(phase)), np.sin(np.radians(phase))])
        stable = list(self._stable_parts())
        states = [vector]
        while len(states) < _LONGEST_RUN * (4 if is_patient else 1):
            # Each period starts anew, so that stage 1 follows a ship that slows down.
            for _ in range(MOST_PERIODS):
                states.append(shooter.after(states[-1]))
            ships = np.array(states[-MOST_PERIODS - 1 :])[:, : shooter.ship]
            points = np.column_stack(
                [np.full(2 * len(ships), place), np.vstack([ships, ships * shooter.mirror])]
            )
            if any(distance(points, orbits) < _CAUGHT for orbits in stable):
                return None
            changes = np.abs(ships[-2::-1] - ships[-1]).max(axis=1)
            if changes.min() < (1e-5 if is_patient else 0.003):
                break
        periods = 1 + int(np.flatnonzero(changes < max(2 * changes.min(), 0.01))[0])
        is_reversed = periods == 2 and np.abs(ships[-1] - shooter.mirror * ships[-2]).max() < _CAUGHT
        is_reversed = is_reversed and self._family.reflection(place) is not None
        return Guess(place, periods, shooter.values(states[-1]), None, bool(is_reversed))

    def _stable_parts(self) -> Iterator[list[Orbit]]:
        for branch in self.branches:
            edges = np.flatnonzero(np.diff(np.r_[False, branch.stable, False]))
            yield from (branch.orbits[first:last] for first, last in edges.reshape(-1, 2))


def _quiet(shooter: Shooter, place: float) -> Guess:
    """After a few periods from rest. The mean of two leaves out a roll that has begun to grow."""
    states = [shooter.rest]
    with suppress(Lost):
        while len(states) < 7:
            states.append(shooter.after(states[-1]))
    return Guess(place, 1, shooter.values(np.mean(states[-2:] if len(states) == 7 else states[:2], axis=0)))


def _shortest(family: Family, orbit: Orbit) -> Orbit:
    """With as few periods as it needs."""
    sections = orbit.cycle.sections
    for periods in range(1, orbit.periods):
        if not orbit.periods % periods and np.abs(sections[periods] - sections[0]).max() < _SAME:
            return family.corrected(Guess(orbit.place, periods, orbit.values))
    is_reversed = orbit.periods == 2 and np.abs(sections[1] - orbit.mirror * sections[0]).max() < _SAME / 10
    if is_reversed and not orbit.guess.is_reversed and family.reflection(orbit.place) is not None:
        return family.corrected(Guess(orbit.place, 2, orbit.values, None, True))
    return orbit

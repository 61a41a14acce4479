"""A case over the range of one key: its set-ups, and the periodic motion nearest to a guess.

A place runs from 0 to 1 over the range. Nothing is differentiated with respect to it, because a model may lay its
states out anew for each value of a key, as the fluid memory does.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullwave.case.schema import Case
from hullwave.errors import ComputationError, InputError
from hullwave.studies.periodic.checks import (
    HIDDEN,
    ROUGH,
    UNSTABLE,
    blamed,
    forgets,
    forgets_at,
    is_too_unstable,
    roughness,
)
from hullwave.studies.periodic.coordinates import Coordinates, coordinates_of, kick, motion_scales
from hullwave.studies.periodic.floquet import Derivative, renewed
from hullwave.studies.periodic.orbits import Guess, Orbit
from hullwave.studies.periodic.section import Lost, Section
from hullwave.studies.periodic.shooting import Pin, Shooter, Solution

_NEUTRAL = 1e-3  # the most that a period changes a conserved quantity, for each unit of a disturbance
_MOST_WIDENINGS = 6
_PLACED = 1e-4  # of the range
_CHECKED = 0.12  # how far from a motion that was checked the models are trusted, as a length along a branch


class _Layout(NamedTuple):
    coordinates: Coordinates
    conserved: np.ndarray
    reflection: np.ndarray | None


class _Asymmetric(Exception):
    """The ship has no mirror image at some value of the key, such as a heading."""


class Doubtful(Lost):
    """A motion was found, but a model is not smooth there, or hides a state."""

    def __init__(self, guess: Guess) -> None:
        super().__init__("a model is not smooth")
        self.guess = guess


class Family:
    """`key` goes from `first` to `last`. Without one, every place is the case itself."""

    def __init__(self, case: Case, key: str | None, first: float, last: float) -> None:
        self._case, self.key, self._ends = case, key, (first, last)
        self._layouts: dict[tuple, _Layout] = {}
        self._checked: list[np.ndarray] | None = []  # None once a check has failed
        self._widenings = 0
        self._pull: np.ndarray | None = None  # the change of a pin's push with the place, as it last was
        self._at = lru_cache(6)(self._shooters)
        sections, why = [], ""
        for place in (0.5, 1.0, 0.0) if key else (0.0,):
            try:
                sections.append(self._section(place))
            except Lost as lost:
                why = str(lost)
        if sections:
            self._scales = motion_scales(sections[0])
        for kind in dict.fromkeys(map(_kind, sections)):
            try:
                self._survey([section for section in sections if _kind(section) == kind])
            except Lost as lost:
                why = str(lost)
        if not self._layouts:
            raise ComputationError(f"There is no periodic motion to start from: {why}.")

    def value(self, place: float) -> float:
        """Of the key."""
        return float((1 - place) * self._ends[0] + place * self._ends[1])

    def _section(self, place: float) -> Section:
        return Section(self._case.updated({self.key: self.value(place)}) if self.key else self._case)

    def at(self, place: float, is_reversed: bool = False) -> Shooter:
        """The period map there, which may end in the mirror image."""
        if is_reversed and self.reflection(place) is None:
            raise _Asymmetric
        return self._at(place)[is_reversed]

    def reflection(self, place: float) -> np.ndarray | None:
        """See `Shooter.reflection`."""
        shooter = self.at(place)
        return self._layouts[_kind(shooter.section)].reflection if (shooter.mirror < 0).any() else None

    def _shooters(self, place: float) -> tuple[Shooter, Shooter]:
        section = self._section(place)
        if _kind(section) not in self._layouts:
            self._survey([section])
        layout = self._layouts[_kind(section)]
        if self._widenings < _MOST_WIDENINGS and Shooter(section, layout.coordinates).leaves_out():
            # The fluid memory, for one, uses more of its states at some values of a key than at others.
            self._widenings += 1
            self._survey([self._section(place)], layout.coordinates)
            self._at.cache_clear()
            layout = self._layouts[_kind(section)]
        return Shooter(section, layout.coordinates, layout.conserved), Shooter(section, *layout)

    def _survey(self, sections: list[Section], *earlier: Coordinates) -> None:
        """Find the coordinates that serve all these set-ups, and check that they hold the whole state."""
        found, why = {}, Lost()
        for section in sections:
            try:
                found[section] = coordinates_of(section, self._scales)
            except Lost as lost:
                why = lost
        if not found:
            raise why
        coordinates, *others = found.values()
        for other in (*others, *earlier):
            if (other.adrift != coordinates.adrift).any():
                raise InputError(
                    f"In a part of the range of {self.key} the ship is held to a place, and in another she is "
                    "adrift. Give a range that has only one of the two."
                )
            coordinates |= other
        shooters = [Shooter(section, coordinates) for section in found]
        if not shooters[0].ship:
            raise InputError("No motion is free, so there is nothing to solve for: see run.free.")
        for shooter in shooters:
            if forgets(shooter):
                raise InputError(HIDDEN.format(who=blamed(shooter.section, forgets)) + ".")
        coordinates, jacobian = coordinates.balanced(_rolling_jacobian(shooters[0]))
        conserved = _conserved(changes := jacobian - np.eye(len(jacobian)))
        if conserved.size:  # it may be so by chance, or at one value only
            second = _rolling_jacobian(Shooter(shooters[-1].section, coordinates), 2)
            conserved = _conserved(np.hstack([changes, second - np.eye(len(second))]))
        reflections = (Shooter(section, coordinates, conserved).reflection() for section in found)
        reflection = next((each for each in reflections if each is not None), None)
        self._layouts[_kind(shooters[0].section)] = _Layout(coordinates, conserved, reflection)

    def corrected(self, guess: Guess, along: np.ndarray | None = None) -> Orbit:
        """At the guess's place; or, with the ship's state held `along` a direction, wherever that leads."""
        try:
            return self._corrected(guess, along)
        except _Asymmetric:
            twice = None if guess.jacobian is None else guess.jacobian @ guess.jacobian
            return self._corrected(guess._replace(jacobian=twice, is_reversed=False), along)

    def _corrected(self, guess: Guess, along: np.ndarray | None) -> Orbit:
        place, shooter = guess.place, self.at(guess.place, guess.is_reversed)
        maps = 1 if guess.is_reversed else guess.periods
        vector, jacobian = shooter.vector(guess.values), guess.jacobian
        if jacobian is None or len(jacobian) != len(vector):
            jacobian = shooter.jacobian(vector, maps)
        found = Solution(vector, jacobian, 0.0)
        if along is None:
            found = shooter.solve(found, maps)
        else:
            place, found = self._unpushed(guess, maps, found, shooter.pin(along, jacobian))
            shooter = self.at(place, guess.is_reversed)
        vector, start, plain = found.vector, shooter.values(found.vector), self.at(place)
        if not self._is_sound(place, vector, maps):
            raise Doubtful(Guess(place, guess.periods, start))
        cycle = plain.cycle(vector, guess.periods)
        # Broyden's updates serve the iteration, but are too rough to keep.
        jacobian = jacobian if len(jacobian) == len(vector) else found.jacobian
        spectrum = renewed(
            Derivative(shooter.after, vector, maps), jacobian, plain.ship, plain.coordinates.roll
        )
        modes = [shooter.values(vector + _real(mode)) for mode in spectrum.modes.T]
        multipliers = spectrum.multipliers
        if guess.is_reversed:
            multipliers = np.where(multipliers.real < 0, multipliers.conj(), multipliers) ** 2
        return Orbit(
            place,
            guess.periods,
            start,
            cycle,
            multipliers,
            [{name: mode[name] - start[name] for name in start} for mode in modes],
            np.r_[multipliers[spectrum.rolling], np.nan, np.nan][:2],
            spectrum.jacobian,
            plain.mirror,
            spectrum.multipliers if guess.is_reversed else None,
        )

    def _is_sound(self, place: float, vector: np.ndarray, periods: int) -> bool:
        """Whether the models are smooth on this motion, and hide no state. After one fault, every motion is checked."""
        shooter = self.at(place)
        point = np.r_[place, vector[: shooter.ship]]
        if any(np.linalg.norm(point - each) < _CHECKED for each in self._checked or ()):
            return True
        if roughness(shooter, vector, periods) >= 1 or forgets_at(shooter, vector, periods):
            self._checked = None
            return False
        if self._checked is not None:
            self._checked.append(point)
        return True

    def _unpushed(self, guess: Guess, periods: int, found: Solution, pin: Pin) -> tuple[float, Solution]:
        """The secant method, for the place at which a pinned motion needs no push."""
        place, shooter = guess.place, self.at(guess.place, guess.is_reversed)
        found = shooter.solve(found, periods, pin)
        slope, is_measured = float(self._pull @ pin.pushed) if self._pull is not None else 0.0, False
        for _ in range(10):
            move = -found.push / slope if slope else 0.01 if place < 0.5 else -0.01
            if abs(move) < _PLACED * (1 if is_measured else 0.1):
                break
            before, push, values = place, found.push, shooter.values(found.vector)
            place = min(max(place + min(max(move, -0.1), 0.1), 0.0), 1.0)
            if place == before and is_measured:  # the branch leaves the range
                return place, shooter.solve(found._replace(push=0.0), periods)
            if place == before:
                place += 0.01 if place < 0.5 else -0.01
            earlier, shooter = shooter, self.at(place, guess.is_reversed)
            if shooter.coordinates is not earlier.coordinates:
                vector = shooter.vector(values)
                found = Solution(vector, shooter.jacobian(vector, periods), push)
            found = shooter.solve(found, periods, pin)
            if abs(found.push - push) > 1e-5 or not is_measured:  # a smaller change is noise
                slope, is_measured = (found.push - push) / (place - before), True
            if abs(found.push) < 4e-6:
                break
        else:
            if abs(found.push) > 2e-4:
                raise Lost("Newton's method does not converge")
        self._pull = slope * pin.pushed
        return place, found

    def fault(self, guess: Guess, lost: Lost) -> str:
        """What is wrong with a model, if that is why this guess led to nothing."""
        guess = lost.guess if isinstance(lost, Doubtful) else guess
        with suppress(Lost):
            shooter = self.at(guess.place)
            for message, check in (
                (HIDDEN, lambda each: forgets_at(each, each.vector(guess.values), guess.periods)),
                (ROUGH, lambda each: roughness(each, each.vector(guess.values), guess.periods)),
            ):
                if check(shooter) >= 1:
                    if is_too_unstable(shooter, shooter.vector(guess.values), guess.periods):
                        return UNSTABLE
                    return message.format(who=blamed(shooter.section, check))
        return ""


def _kind(section: Section) -> tuple:
    return tuple((name, len(values)) for name, values in section.origin.items())


def _rolling_jacobian(shooter: Shooter, periods: int = 1) -> np.ndarray:
    """At a state in which every coupling acts, if she survives it."""
    with suppress(Lost):
        shooter.section.resume()
        kick(shooter.section)
        return shooter.jacobian([shooter.go_on()[1] for _ in range(periods)][-1])
    return shooter.jacobian(shooter.rest)


def _conserved(changes: np.ndarray) -> np.ndarray:
    combinations, sizes, _ = np.linalg.svd(changes, full_matrices=False)
    return combinations[:, sizes < _NEUTRAL]


def _real(mode: np.ndarray) -> np.ndarray:
    return (mode / np.exp(1j * np.angle(mode[np.abs(mode).argmax()]))).real

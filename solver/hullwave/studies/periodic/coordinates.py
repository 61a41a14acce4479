"""Which of a run's numbers make up its state at the section, and their scales. They are found by trial."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hullwave.constants import PITCH, ROLL, YAW
from hullwave.dynamics.loop import MEAN, MOVED, RATES
from hullwave.studies.periodic.section import Lost, Section, Values
from hullwave.studies.periodic.slots import MOTION

KICK = 0.15  # of a variable's scale, which for roll is a radian
_SHARES = np.array([0.1, 0.1, 0.15, 1, 0.15, 0.1])  # of the kick, for each motion
_SEEN = 48  # instants
_ROUNDING, _MOST_ENLARGED = 1e-9, 30


@dataclass(frozen=True, eq=False)
class Coordinates:
    """A state is a vector of the numbers that move and matter, each over its scale. The ship's motion is first."""

    scales: Values  # zero for a number that is left out
    clocks: Values  # true for a number that goes with the time, as that of the last sample does
    adrift: np.ndarray  # as `Section.adrift`

    @cached_property
    def names(self) -> list[str]:
        """The slots that are read and written."""
        return [n for n, scale in self.scales.items() if n == MOTION or scale.any() or self.clocks[n].any()]

    @cached_property
    def _parts(self) -> list[tuple[str, np.ndarray, np.ndarray, slice]]:
        parts, first = [], 0
        for name in self.names:
            used = np.flatnonzero(self.scales[name])
            parts.append((name, used, self.scales[name][used], slice(first, first := first + len(used))))
        return parts

    @cached_property
    def ship(self) -> np.ndarray:
        """Which of the pose and its rates the vector begins with."""
        return np.flatnonzero(self.scales[MOTION][:MEAN])

    @cached_property
    def roll(self) -> np.ndarray:
        """The places of roll and its rate, if it is free."""
        return np.flatnonzero(self.ship % RATES == ROLL)

    def name_at(self, place: int) -> str:
        """The slot of a place in the vector."""
        return next(name for name, *_, places in self._parts if place < places.stop)

    def vector(self, values: Values) -> np.ndarray:
        """From slots, at the section."""
        return np.concatenate([values[name][used] / scale for name, used, scale, _ in self._parts])

    def values(self, vector: np.ndarray, origin: Values) -> Values:
        """The reverse. What is left out is taken from `origin`."""
        values = {name: origin[name].copy() for name in self.names}
        for name, used, scale, places in self._parts:
            values[name][used] = vector[places] * scale
        return values

    def at_zero(self, values: Values, time: float) -> Values:
        """Slots that were read at this time, as they would be at t = 0."""
        moved = {name: values[name] - time * self.clocks[name] for name in self.names}
        moved[MOTION][:2][self.adrift] = 0.0
        return moved

    def balanced(self, jacobian: np.ndarray) -> tuple["Coordinates", np.ndarray]:
        """With each model's numbers scaled so that they act on the ship as much as she on them; and the Jacobian then.

        A slow integrator hardly moves in one period, and a step of that size would be lost in rounding.
        """
        ship = len(self.ship)
        driven, acting = np.linalg.norm(jacobian[:, :ship], axis=1), np.linalg.norm(jacobian[:ship], axis=0)
        factors = np.clip(np.sqrt(driven / np.maximum(acting, 1e-12)), 1, _MOST_ENLARGED)
        factors[: np.count_nonzero(self.scales[MOTION])] = 1.0
        scales = self.scales | self.values(factors, self.scales)
        return replace(self, scales=scales), jacobian * factors / factors[:, None]

    def __or__(self, other: "Coordinates") -> "Coordinates":
        """Those that serve for both."""
        scales = {name: np.maximum(scale, other.scales[name]) for name, scale in self.scales.items()}
        return replace(self, scales=scales, clocks={n: c | other.clocks[n] for n, c in self.clocks.items()})


def motion_scales(section: Section) -> np.ndarray:
    """Of the pose, its rates and the mean motion: as far as a radian of roll moves the ship's side."""
    problem = section.run.problem
    ship, slow = problem.ship, problem.roll.frequency if problem.roll else 1 / problem.ship.time_scale
    pose = np.r_[[ship.beam / 2] * 3, 1.0, [ship.beam / ship.lpp] * 2]
    frequency = np.full(6, max(slow, 0.5 / ship.time_scale))
    frequency[[ROLL - 1, PITCH]], frequency[ROLL] = problem.natural_frequency, slow
    rates = pose * frequency
    return np.r_[pose, rates, rates[0], pose[YAW], rates[YAW]]


def kick(section: Section, size: float = KICK) -> None:
    """Set every free motion going."""
    run = section.run
    run.vector[RATES:MEAN] += size * _SHARES * motion_scales(section)[RATES:MEAN] * run.problem.system.free
    run.evaluate_again(MOVED)


def coordinates_of(section: Section, scales: np.ndarray) -> Coordinates:
    """Those of a large motion and of a small one, in which no control is at its limit. The ship's have `scales`."""
    small = _tried(section, scales, KICK / 8)
    with suppress(Lost):
        return small | _tried(section, scales, KICK)
    return small


def _tried(section: Section, scales: np.ndarray, kicked: float) -> Coordinates:
    """Watch a run after a kick, and then try each slot that moved."""
    times, seen, crossed = _watched(section, kicked)
    found: Values = {}
    clocks: Values = {}
    for name in section.origin:
        if any(len(each[name]) != len(section.origin[name]) for each in seen):
            found[name], clocks[name] = (np.zeros(len(section.origin[name]), kind) for kind in (float, bool))
            continue
        values = np.array([each[name] for each in seen])
        with np.errstate(invalid="ignore"):  # a model may hold an infinity
            clocks[name] = np.ptp(values - times[:, None], axis=0) < 0.25 * np.ptp(times)
            clocks[name] &= section.slots[name].is_held
            spread = np.nan_to_num(np.ptp(values - np.outer(times, clocks[name]), axis=0), posinf=0)
        size = scales if name == MOTION else np.nan_to_num(np.abs(values), posinf=0).max()
        moves = spread > _ROUNDING * size
        found[name] = moves * (scales if name == MOTION else spread / (2 * KICK))
    found[MOTION][:MEAN] = scales[:MEAN] * np.tile(section.run.problem.system.free, 2)
    every = Coordinates(found, clocks, np.zeros(2, bool))
    start = every.at_zero(crossed[1], crossed[0])

    def end(name: str, change: np.ndarray) -> np.ndarray:
        """The ship's motion a period later, from where a model is given other values."""
        try:
            section.start(start | {name: start[name] + change})
            return section.cross([MOTION])[1][MOTION] / scales
        except Lost:
            return np.full(len(scales), math.inf)

    section.start(start)
    plain = section.cross([MOTION])[1][MOTION] / scales
    signs = np.random.default_rng(0).choice([-1.0, 1.0], max(map(len, found.values())))
    for name in every.names[1:]:
        change = 2 * KICK * found[name] * signs[: len(found[name])]
        if all(np.array_equal(end(name, sign * change), plain) for sign in (1, -1)):
            found[name] = 0 * change
    adrift = np.zeros(2, bool)
    for axis in np.flatnonzero(found[MOTION][:2]):
        # A whole wave further on, she goes through the same motion unless something holds her.
        number, shift = section.wave_vector[axis], np.zeros(len(scales))
        shift[axis] = 2 * math.pi / number if number else section.run.problem.ship.lpp
        adrift[axis] = np.abs(end(MOTION, shift) - shift / scales - plain).max() < 1e-4
    found[MOTION][:2][adrift] = 0.0
    return Coordinates(found, clocks, adrift)


def _watched(section: Section, kicked: float) -> tuple[np.ndarray, list[Values], tuple[float, Values]]:
    """Times and slots through a few rolls, and then a time and the slots at a section."""
    run, roll = section.run, section.run.problem.roll
    span = 2 * max(section.period, 2 * math.pi / roll.frequency if roll else 0.0)
    strides = max(round(span / _SEEN / run.time_step / section.stride), 1)
    section.resume()
    kick(section, kicked)
    times, seen = list[float](), []
    while len(times) < _SEEN and not (times and times[-1] - times[0] > 2 * span):
        section.advance(run.step + strides * section.stride)
        times.append(section.time)
        seen.append(section.read(section.origin))
    steady = [name for name, first in section.origin.items() if all(len(e[name]) == len(first) for e in seen)]
    with np.errstate(invalid="ignore"):
        section.cross([MOTION])
        return np.array(times), seen, section.cross(steady)

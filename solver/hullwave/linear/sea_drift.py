"""The mean resistance in each wave of a sea, and what a force is told of it."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from hullwave.contract.dispersion import frequency_of_length
from hullwave.contract.encounter import Encounter
from hullwave.contract.waves import Waves
from hullwave.errors import warn
from hullwave.linear.drift import LATERAL, Drift, Parts, resisting
from hullwave.linear.own_drift import OwnDrift


class SeaDrift:
    """The resistance in each component of a sea, interpolated from a few frequencies and directions."""

    _FREQUENCY_STEP, _DIRECTION_STEP = 0.04, math.radians(10)
    _NARROW = 3  # steps, from the first direction to the last
    _SHORTEST = 1 / 16  # of Lpp: shorter waves are reflected alike

    def __init__(
        self, drift: Drift, waves: Waves, roll_damping: float = 0.0, own: OwnDrift | None = None
    ) -> None:
        self._drift, self._waves, self._roll_damping, self._own = drift, waves, roll_damping, own
        self._highest = frequency_of_length(self._SHORTEST * drift.lpp, drift.depth)
        self._wanted = np.log(self._highest / np.minimum(waves.linear_frequency, self._highest))
        self._nodes = np.unique(self._wanted)
        if len(self._nodes) > 8:
            # All seas count down one lattice, so that a method's answers for one serve the next.
            first, last = self._nodes[[0, -1]] / self._FREQUENCY_STEP
            self._nodes = self._FREQUENCY_STEP * np.arange(math.floor(first), math.ceil(last) + 1)
        self._solved: dict[tuple[float, float], tuple[Parts, np.ndarray]] = {}

        directions = np.unique(waves.direction)
        if len(directions) <= 3:
            self._shares = {direction: 1.0 * (waves.direction == direction) for direction in directions}
        else:
            steps = np.angle(np.exp(1j * (waves.direction - waves.heading))) / self._DIRECTION_STEP
            # Counted from the bow, port and starboard share their answers. A narrow sea keeps its own heading.
            origin = waves.heading / self._DIRECTION_STEP
            if np.ptp(steps) > self._NARROW:
                steps, origin = steps + origin, 0.0
            steps = steps.round(9)
            self._shares = {
                (origin + step) * self._DIRECTION_STEP: np.maximum(1 - np.abs(steps - step), 0)
                for step in np.unique([np.floor(steps), np.ceil(steps)])
            }
        if waves.variance:
            drift.warn_of_short_waves(waves.frequency, waves.amplitude**2 / (2 * waves.variance))

    def parts(self, speed: float, yaw: float = 0.0) -> tuple[Parts, np.ndarray]:
        """For each component: the parts of `Drift.in_unit_waves`, and the time loop's own drift (3, n)."""
        parts: Parts = {}
        own = np.zeros((3, len(self._waves)))
        for direction, share in self._shares.items():
            # Waves from port act as the mirror images of those from starboard.
            heading = math.remainder(direction - yaw, 2 * math.pi)
            (known, known_own), side = self._at(speed, abs(heading)), math.copysign(1, heading)
            for name, values in known.items():
                found = share * np.interp(self._wanted, self._nodes, values)
                parts[name] = parts.get(name, 0) + (side * found if name in LATERAL else found)
            for total, sign, values in zip(own, (1, side, side), known_own, strict=True):
                total += sign * share * np.interp(self._wanted, self._nodes, values)
        return parts, own

    def _at(self, speed: float, heading: float) -> tuple[Parts, np.ndarray]:
        # The same heading must have the same last bit, by whatever sum it is reached.
        heading = math.radians(round(math.degrees(heading), 7))
        if (key := (speed, heading)) not in self._solved:
            frequency = self._highest * np.exp(-self._nodes)
            parts, response = self._drift.in_unit_waves(frequency, speed, heading, self._roll_damping)
            own = (
                self._own(frequency, speed, heading, response) if self._own else np.zeros((3, len(frequency)))
            )
            self._solved[key] = parts, own
        return self._solved[key]


class DriftForForces:
    """The `SeaResistance` of a `Setup`."""

    def __init__(self, drift: Callable[[], Drift], waves: Waves) -> None:
        self._make, self._waves = drift, waves

    @cached_property
    def _drift(self) -> Drift:
        return self._make()

    @cached_property
    def _sea(self) -> SeaDrift:
        return SeaDrift(self._drift, self._waves, own=self._drift.own)

    @property
    def has_panel_pressure(self) -> bool:
        return self._drift.own.nonlinear_pressure

    def resistance(self, encounter: Encounter) -> float:
        return sum(self._drift.parts(encounter).values()) + self._drift.unreflected(encounter)

    def missing(self, speed: float, yaw: float) -> np.ndarray:
        parts, own = self._sea.parts(speed, yaw)
        return sum(resisting(parts).values(), own[0]) * self.reliance(speed, yaw)

    def missing_sideways(self, speed: float, yaw: float) -> np.ndarray:
        parts, own = self._sea.parts(speed, yaw)
        return np.array([parts.get(name, loop) - loop for name, loop in zip(LATERAL, own[1:], strict=True)])

    def reliance(self, speed: float, yaw: float) -> np.ndarray:
        share = self._drift.reliance(speed, self._waves.direction - yaw)
        if (share < 1).any():
            warn(
                "For waves from astern of a ship under way, added_resistance fades out, and leaves the panels' drift."
            )
        return share

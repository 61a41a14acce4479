"""What the forces make of a small wave, on a ship that is held steady."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from hullwave.binding.calls import LOAD
from hullwave.binding.force_set import ForceSet
from hullwave.compiled.lanes import WIDTH
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.dispersion import wave_number
from hullwave.contract.ship import Ship
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER
from hullwave.contract.waves import travel

_PARTS = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])  # for central differences by the complex elevation


class WaveTrials:
    """Tries the models that feel the waves, such as a fin or a rudder. The others are not called again."""

    def __init__(self, forces: ForceSet, steady: np.ndarray, ship: Ship, counted: np.ndarray) -> None:
        self._forces, self._steady, self._depth = forces, steady, ship.water_depth
        self._amplitude, self._waves = 1e-5 * ship.lpp, aligned(5, WIDTH)
        with self._trial():
            forces.call(LOAD)
            self._memory, loads = forces.memory.copy(), forces.loads.copy()
            forces.show(self._waves)
            self._waves[:, 0] = *self._amplitude * np.array([0.6, 0.8]), 3 / ship.lpp, *travel(1.0)
            forces.call(LOAD)
            feeling = (forces.loads != loads).any(axis=1)
            # A model may only pass the wave on, as an output or as the rate of a state.
            changed = np.flatnonzero(forces.memory.view(np.int64) != self._memory.view(np.int64))
        starts = forces.layout.starts
        feeling[np.searchsorted(starts, changed[changed < starts[-1]], side="right") - 1] = True
        self._called = feeling & counted
        self.any = bool(self._called.any())

    @contextmanager
    def _trial(self) -> Iterator[None]:
        """Stage 1 is also solved during a run, and must not depend on how far that has come."""
        forces = self._forces
        with forces.plain.kept(as_at_start=True), forces.trial(self._steady, forces.initial_states):
            yield

    def response(self, frequency: np.ndarray, heading: float, counted: np.ndarray) -> np.ndarray:
        """The counted members' load and the states' rates, complex (n, 6 + states), in unit waves with a crest at G."""
        forces = self._forces
        self._waves[[TRAVEL_X, TRAVEL_Y], 0] = travel(heading)
        elevations = np.tile(self._amplitude * _PARTS, (len(frequency), 1))
        values = np.column_stack([elevations, np.repeat(wave_number(frequency, self._depth), len(_PARTS))])
        with self._trial():
            forces.memory[:] = self._memory
            forces.show(self._waves)
            places = np.array([REAL, IMAGINARY, WAVE_NUMBER]) - len(self._waves)
            loads, rates = forces.try_out(places, values, self._called, anew=False)
        found = np.hstack([counted.astype(float) @ loads, rates]).reshape(len(frequency), len(_PARTS), -1)
        return (found[:, 0] - found[:, 1] - 1j * (found[:, 2] - found[:, 3])) / (2 * self._amplitude)

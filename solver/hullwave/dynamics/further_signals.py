"""Further linear responses to the sea, such as sectional loads, carried through a run as stage 1's signals are."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import bound
from hullwave.compiled.lanes import padded
from hullwave.compiled.lanes_math import aligned
from hullwave.dynamics.carriers import Carriers, Shares, anchor
from hullwave.dynamics.signal_tables import NOWHERE, SignalTables, lattice_key

# Complex (n, channels), from the frequencies, a speed, a heading and stage 1's motion (n, 6) in those unit waves.
InWaves = Callable[[np.ndarray, float, float, np.ndarray], np.ndarray]


class Anchored(NamedTuple):
    """The signals of one window."""

    carriers: Carriers
    anchor: np.ndarray  # (3,) its time, x and y
    phases: np.ndarray  # (2, columns) room to work


class FurtherSignals:
    """`window` is the sea's own array, which says what they are to be anchored for."""

    def __init__(
        self,
        at_g: Carriers,
        shares: Shares,
        tables: SignalTables,
        window: np.ndarray,
        response: InWaves,
        channels: int,
    ) -> None:
        self._shares, self._window, self._tables = shares, window, _Tables(tables, response, channels)
        columns = len(at_g.frequency)
        now, responses = aligned(5, columns), aligned(columns, 2, padded(channels))
        now[:] = at_g.now
        carriers = at_g._replace(now=now, anchored=aligned(2, columns), responses=responses)
        self.anchored = Anchored(carriers, np.zeros(3), aligned(2, columns))

    @cached_property
    def _share_out(self) -> Callable[[np.ndarray], None]:
        """It is bound late, because `anchored` is first moved into the hull's block."""
        return bound(anchor, self.anchored.carriers, self._shares, self._tables.values, self._window)

    def open_window(self) -> None:
        """Bring `anchored` to the sea's window."""
        self.anchored.anchor[:] = self._window[:3]
        if self.anchored.carriers.size:
            self._tables.blend((self._window.item(4), self._window.item(5)))
            self._share_out(self._window)


class _Tables(SignalTables):
    """On the lattice of stage 1's own."""

    def __init__(self, tables: SignalTables, response: InWaves, channels: int) -> None:
        vars(self).update(vars(tables), _solved={}, _blended_at=NOWHERE)
        self.values = aligned(*tables.values.shape[:3], padded(channels))
        self._stage_one, self._response = tables, response

    def _at(self, speed_steps: int, heading: float) -> np.ndarray:
        if (key := (speed_steps, lattice_key(heading))) not in self._solved:
            real, imaginary = self._stage_one._at(speed_steps, heading)[..., :6].swapaxes(0, 1).astype(float)
            speed = self._problem.speed + speed_steps * self._speed_step
            found = self._response(self._frequency, speed, 2 * math.pi * key[1], real + 1j * imaginary)
            self._solved[key] = table = np.zeros((len(found), *self.values.shape[2:]), np.float32)
            table[:, 0, : found.shape[1]], table[:, 1, : found.shape[1]] = found.real, found.imag
        return self._solved[key]

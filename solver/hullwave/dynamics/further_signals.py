"""Further linear responses to the sea, such as sectional loads, carried through a run as stage 1's signals are."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, lean_kernel
from hullwave.compiled.lanes import WIDTH, Lanes, load, padded, splat, store
from hullwave.compiled.lanes_math import aligned
from hullwave.dynamics.carriers import Carriers, Shares
from hullwave.dynamics.signal_tables import NOWHERE, SignalTables, lattice_key

_NODES = 8  # the most carriers that one component feeds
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
        now, responses = aligned(5, columns), aligned(columns + _NODES, 2, padded(channels))
        now[:] = at_g.now
        carriers = at_g._replace(now=now, anchored=aligned(2, columns), responses=responses)
        self.anchored = Anchored(carriers, np.zeros(3), aligned(2, columns))
        self._weights = np.pad(shares.weights, ((0, 0), (0, _NODES - shares.weights.shape[1])))

    def open_window(self) -> None:
        """Bring `anchored` to the sea's window, for which the sea has found each component's elevation."""
        self.anchored.anchor[:], shares = self._window[:3], self._shares
        if len(self._weights):
            self._tables.blend((self._window.item(4), self._window.item(5)))
            responses, tables = self.anchored.carriers.responses, self._tables.values
            _share_out(responses, shares.places, self._weights, shares.between, shares.amplitudes, tables)


@lean_kernel
def _share_out(
    responses: np.ndarray,
    places: np.ndarray,
    weights: np.ndarray,
    between: np.ndarray,
    amplitudes: np.ndarray,
    tables: np.ndarray,
) -> None:
    """As `carriers.anchor`, for many channels. Components that feed the same carriers are summed in registers."""
    zero = splat(0.0)
    for column in range(len(responses)):
        for lane in range(0, responses.shape[2], WIDTH):
            store(responses, (column, 0, lane), zero)
            store(responses, (column, 1, lane), zero)
    start = 0
    while start < len(places):
        first, stop = places[start, 0], start
        while stop < len(places) and places[stop, 0] == first:
            stop += 1
        for lane in range(0, responses.shape[2], WIDTH):
            reals = imaginaries = zero, zero, zero, zero, zero, zero, zero, zero
            for index in range(np.uint64(start), np.uint64(stop)):
                table, row = places[index, 1], places[index, 2]
                a, b = load(tables, (table, row, 0, lane)), load(tables, (table, row, 1, lane))
                a += between[index] * (load(tables, (table, row + 1, 0, lane)) - a)
                b += between[index] * (load(tables, (table, row + 1, 1, lane)) - b)
                real, imaginary = amplitudes[1, index], amplitudes[2, index]
                reals = _added(reals, weights[index], a * real - b * imaginary)
                imaginaries = _added(imaginaries, weights[index], a * imaginary + b * real)
            for node in range(_NODES):
                column = first + node
                store(responses, (column, 0, lane), load(responses, (column, 0, lane)) + reals[node])
                store(responses, (column, 1, lane), load(responses, (column, 1, lane)) + imaginaries[node])
        start = stop


@inlined
def _added(sums: tuple[Lanes, ...], weights: np.ndarray, value: Lanes) -> Any:
    return (
        sums[0] + weights[0] * value,
        sums[1] + weights[1] * value,
        sums[2] + weights[2] * value,
        sums[3] + weights[3] * value,
        sums[4] + weights[4] * value,
        sums[5] + weights[5] * value,
        sums[6] + weights[6] * value,
        sums[7] + weights[7] * value,
    )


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

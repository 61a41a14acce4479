"""The girder loads at one step of a run."""

from functools import cache
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inner
from hullwave.compiled.packing import unpacking
from hullwave.constants import HEAVE, PITCH, SWAY, YAW
from hullwave.contract.state import State
from hullwave.frames import cross
from hullwave.hull_loads.bay_pressure import Bays, bay_loads, make_bays
from hullwave.hull_loads.linear_sum import Sum, evaluate, example_sum
from hullwave.wetted.hull import unpack, update_wetting
from hullwave.wetted.panels import make_panels
from hullwave_hulls.geometry.mesh import Mesh

# The terms that `sample` works out: G's acceleration and the spin's, the spin's products, and the bays' whole load.
SPINS = (0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)
_WHOLE, _OWN = 12, 18


class Tables(NamedTuple):
    """The sum's channels are (stations, 6)."""

    summed: Sum
    bays: Bays
    has_panels: int  # whether the pressure is that on the instantaneous wetted hull
    first_bay: np.ndarray  # (stations,) the first that lies forward of each
    x: np.ndarray  # (stations,)
    at_rest: np.ndarray  # (stations, 6)
    outputs: np.ndarray  # (6,) the place of each channel in the memory


def own_weights(matrices: np.ndarray, as_hull: np.ndarray) -> np.ndarray:
    """The weights (terms, stations, 6) of those terms, from the mass matrices forward of the cuts."""
    products = []
    for first, second in SPINS:
        each = np.zeros((len(matrices), 6))
        for one, other in {(first, second), (second, first)}:
            momenta = matrices[:, :, 3 + other].reshape(-1, 2, 3)
            each -= np.cross(np.eye(3)[one], momenta).reshape(-1, 6)
        products.append(each)
    return np.concatenate([-matrices.transpose(2, 0, 1), products, -as_hull.transpose(2, 0, 1)])


@cache
def _example() -> tuple:
    (anchored, summed), whole = example_sum(), np.zeros(1, np.int64)
    bays = make_bays(make_panels(Mesh(np.eye(3), np.array([[0, 1, 2]])), 0.5, 1.0), np.zeros(1))
    return anchored, Tables(summed, bays, 0, whole, np.zeros(1), np.zeros((1, 6)), whole)


_unpack = unpacking(_example)


def sample(block: int, state: State, memory: np.ndarray) -> None:
    """See `native_pointer`."""
    _sample(block, state, memory)


@inner
def _sample(block: int, state: State, memory: np.ndarray) -> None:
    anchored, tables = _unpack(state.hull[block:])
    terms, forward = tables.summed.terms, tables.bays.loads
    if tables.has_panels:
        update_wetting(state)
        bay_loads(unpack(state.hull).panels, tables.bays)
        for bay in range(len(forward) - 1, 0, -1):
            for motion in range(6):
                forward[np.uint64(bay - 1), motion] += forward[np.uint64(bay), motion]
    p, q, r = state.p, state.q, state.r
    turning = cross((p, q, r), (state.u, state.v, state.w))
    terms[0], terms[1], terms[2] = state.du + turning[0], state.dv + turning[1], state.dw + turning[2]
    terms[3], terms[4], terms[5] = state.dp, state.dq, state.dr
    terms[6], terms[7], terms[8], terms[9], terms[10], terms[11] = p * p, q * q, r * r, p * q, p * r, q * r
    for motion in range(6):
        terms[_WHOLE + motion] = forward[0, motion]
    evaluate(state, memory, anchored, tables.summed, _OWN)

    outputs, channels = tables.outputs, tables.summed.channels
    for station in range(len(tables.x)):
        own, first = np.uint64(station), np.uint64(tables.first_bay[np.uint64(station)])
        for motion in range(6):
            found = (
                tables.at_rest[own, motion]
                + forward[first, motion]
                + channels[np.uint64(6 * station + motion)]
            )
            if motion == PITCH:
                found += tables.x[own] * memory[np.uint64(outputs[HEAVE] + station)]
            elif motion == YAW:
                found -= tables.x[own] * memory[np.uint64(outputs[SWAY] + station)]
            memory[np.uint64(outputs[motion] + station)] = found

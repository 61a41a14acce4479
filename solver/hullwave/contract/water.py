"""What the kernels know of the water beside its waves. It stands at the head of the block `State.hull`."""

from typing import Any, NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined
from hullwave.compiled.lanes import Lanes, maximum
from hullwave.compiled.lanes_math import decay
from hullwave.compiled.late import call_late
from hullwave.compiled.packing import unpacking

# In `room`. At a point: its place from G in earth axes, and its wave. On the hull: the heave, and the attitude's rows.
RAMP, X, Y, ELEVATION, BELOW, HEAD, VELOCITY = range(7)
HEAVE, ATTITUDE, ROOM = 1, 2, 11


class Water(NamedTuple):
    """A theory of steep waves is reached through two slots, so that a linear sea does not wait for its compilation."""

    depth: float  # zero in deep water
    at_point: int  # corrects the linear wave that `wave_at` has left in `room`; zero in a linear sea
    on_hull: int  # adds to the linear head at the vertices
    theory: np.ndarray  # the block of that theory's own arrays
    room: np.ndarray  # (ROOM,) for the numbers that those two take and give


def still_water(depth: float = np.inf) -> Water:
    """With linear waves."""
    return Water(float(depth) if depth < np.inf else 0.0, 0, 0, np.zeros(0, np.int64), np.zeros(ROOM))


water_in = unpacking(still_water)


@inlined
def falls(number: Lanes, below: Any, depth: float) -> tuple[Lanes, Lanes, Lanes]:
    """cosh k(h − d) and sinh k(h − d), over cosh kh, and tanh kh. `below` is d, which is zero or more."""
    own, mirrored = decay(number * below), decay(maximum(number * (2 * depth - below), 0.0))
    bottom = decay(number * (2 * depth))
    share = 1 / (1 + bottom)
    return (own + mirrored) * share, (own - mirrored) * share, (1 - bottom) * share


@inlined
def steep_elevation(hull: np.ndarray, waves: np.ndarray, ramp: float, linear: float) -> float:
    """The elevation at G, from that of the linear waves."""
    water = water_in(hull)
    if not water.at_point:
        return linear
    for index in range(ROOM):
        water.room[index] = 0.0
    water.room[RAMP], water.room[ELEVATION] = ramp, linear
    call_late(water.at_point, hull, waves, waves)
    return float(water.room[ELEVATION])

"""The undisturbed wave at a point of the ship, for plain and compiled models alike."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from hullwave.compiled.kernel import OPTIONS, inner, kernel
from hullwave.compiled.lanes import WIDTH, load, splat, sqrt, total
from hullwave.compiled.lanes_math import cos_sin, decay
from hullwave.constants import GRAVITY
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER, State
from hullwave.frames import rotate, rotate_back, rotation


class Wave(NamedTuple):
    """The incident wave at a point."""

    elevation: float  # of the surface above still water, m
    envelope: float  # the amplitude of that elevation, m
    depth: float  # of the point below the surface, m; negative in the air
    head: float  # dynamic pressure over ρg, m
    u: float  # orbital velocity forward in body axes, m/s; in the air, that of the surface
    v: float  # the same to port
    w: float  # the same upward


@kernel
def wave_at(state: State, x: Any, y: Any, z: Any) -> Wave:
    """The incident wave at a point given in body axes from G. It holds within half a ship length of G.

    If any of x, y and z is an array, they are broadcast, and each field of the wave is an array.
    """
    return _at_any(state, x, y, z)


def _at_any(state: State, x: Any, y: Any, z: Any) -> Wave:
    return (_at_many if np.ndim(x + y + z) else _at_one)(state, x, y, z)


@overload(_at_any, jit_options=OPTIONS, strict=False)
def _by_type(state: Any, x: Any, y: Any, z: Any) -> Any:
    return _at_many if any(isinstance(each, types.Array) and each.ndim for each in (x, y, z)) else _at_one


def _at_one(state: State, x: Any, y: Any, z: Any) -> Wave:
    return _wave_at(state, float(x), float(y), float(z))


def _at_many(state: State, x: Any, y: Any, z: Any) -> Wave:
    zero = 0.0 * (x + y + z).astype(np.float64)
    xs, ys, zs = (x + zero).ravel(), (y + zero).ravel(), (z + zero).ravel()
    flat = np.empty((7, zero.size))
    for point in range(zero.size):
        wave = _wave_at(state, xs[point], ys[point], zs[point])
        for field in range(7):
            flat[field, point] = wave[field]
    out = flat.reshape((7, *zero.shape))
    return Wave(out[0], out[1], out[2], out[3], out[4], out[5], out[6])


@inner
def _wave_at(state: State, x: float, y: float, z: float) -> Wave:
    waves, attitude = state.waves, rotation(state.roll, state.pitch, state.yaw)
    x, y, z = rotate(attitude, (x, y, z))
    depth = elevation = envelope = 0.0
    head = along_x = along_y = upward = splat(0.0)
    # The first pass finds the surface; the second decays each wave with the depth below it.
    for below in (False, True):
        head = quadrature = along_x = along_y = upward = splat(0.0)
        for first in range(0, waves.shape[1], WIDTH):
            number = load(waves, (WAVE_NUMBER, first))
            travel_x, travel_y = load(waves, (TRAVEL_X, first)), load(waves, (TRAVEL_Y, first))
            cos, sin = cos_sin(number * (travel_x * x + travel_y * y))
            real, imaginary = load(waves, (REAL, first)), load(waves, (IMAGINARY, first))
            in_phase, lagging = real * cos + imaginary * sin, imaginary * cos - real * sin
            if below:
                share = decay(number * max(depth, 0.0))
                speed = share * sqrt(number * GRAVITY)
                head += share * in_phase
                along_x += speed * in_phase * travel_x
                along_y += speed * in_phase * travel_y
                upward -= speed * lagging
            else:
                head += in_phase
                quadrature += lagging
        if not below:
            elevation = total(head)
            envelope = math.sqrt(elevation**2 + total(quadrature) ** 2)
            depth = state.water_level + elevation - state.z - z
    u, v, w = rotate_back(attitude, (total(along_x), total(along_y), total(upward)))
    return Wave(float(elevation), float(envelope), depth, float(total(head)), u, v, w)

"""The undisturbed wave at a point of the ship, for plain and compiled models alike."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from hullwave.compiled.kernel import INNER, OPTIONS, inlined, inner, kernel
from hullwave.compiled.lanes import PART, load_part, maximum, splat_part, sqrt, store, total
from hullwave.compiled.lanes_math import cos_sin, decay, on_stack
from hullwave.compiled.late import call_late
from hullwave.constants import GRAVITY
from hullwave.contract.context import attitude
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER, State
from hullwave.contract.water import BELOW, ELEVATION, HEAD, RAMP, VELOCITY, X, Y, falls, water_in
from hullwave.frames import rotate, rotate_back

_KEPT = 1536  # waves whose phases at the point are kept from one pass to the next
_ROOM = 2 * _KEPT


class Wave(NamedTuple):
    """The incident wave at a point."""

    elevation: float  # of the surface above still water, m
    envelope: float  # the amplitude of that elevation, m
    depth: float  # of the point below the surface, m; negative in the air
    head: float  # dynamic pressure over ρg, m
    u: float  # orbital velocity forward in body axes, m/s; in the air, that of the surface
    v: float  # the same to port
    w: float  # the same upward


class WaveAcceleration(NamedTuple):
    """The acceleration of the incident wave's water at a point, in body axes. In the air it is that of the surface."""

    du: float  # m/s² forward
    dv: float  # m/s² to port
    dw: float  # m/s² upward


@kernel
def wave_at(state: State, x: Any, y: Any, z: Any) -> Wave:
    """The incident wave at a point given in body axes from G. It holds within half a ship length of G.

    If any of x, y and z is an array, they are broadcast, and each field of the wave is an array.
    """
    out = _at_any(state, x, y, z, False)
    return Wave(out[0], out[1], out[2], out[3], out[4], out[5], out[6])


@kernel
def wave_acceleration(state: State, x: Any, y: Any, z: Any) -> WaveAcceleration:
    """The water's acceleration, to first order, at a point or at arrays of points that are given as for `wave_at`."""
    out = _at_any(state, x, y, z, True)
    return WaveAcceleration(out[4], out[5], out[6])


def _at_any(state: State, x: Any, y: Any, z: Any, as_rate: bool) -> Any:
    return (_at_many if np.ndim(x + y + z) else _at_one)(state, x, y, z, as_rate)


def _has_array(*kinds: Any) -> bool:
    return any(isinstance(each, types.Array) and each.ndim for each in kinds)


@overload(_at_any, jit_options=OPTIONS, strict=False, prefer_literal=False)
def _for_arrays(state: Any, x: Any, y: Any, z: Any, as_rate: Any) -> Any:
    return _at_many if _has_array(x, y, z) else None


@overload(_at_any, jit_options=INNER | {"forceinline": True}, strict=False, prefer_literal=False)
def _for_numbers(state: Any, x: Any, y: Any, z: Any, as_rate: Any) -> Any:
    return None if _has_array(x, y, z) else _at_one


def _at_one(state: State, x: Any, y: Any, z: Any, as_rate: bool) -> Any:
    return _wave_at(state, float(x), float(y), float(z), as_rate)


def _at_many(state: State, x: Any, y: Any, z: Any, as_rate: bool) -> Any:
    zero = 0.0 * (x + y + z).astype(np.float64)
    xs, ys, zs = (x + zero).ravel(), (y + zero).ravel(), (z + zero).ravel()
    flat = np.empty((7, zero.size))
    for point in range(zero.size):
        wave = _wave_at(state, xs[point], ys[point], zs[point], as_rate)
        for field in range(7):
            flat[field, point] = wave[field]
    return flat.reshape((7, *zero.shape))


@inlined
def _wave_at(state: State, x: float, y: float, z: float, as_rate: bool) -> tuple[float, ...]:
    """The fields of a `Wave`, with the velocity's rate in its place if that is asked for."""
    waves, turned = state.waves, attitude(state)
    x, y, z = rotate(turned, (x, y, z))
    bottom, at_point = (
        (water_in(state.hull).depth, water_in(state.hull).at_point) if len(state.hull) else (0.0, 0)
    )
    count, phases = waves.shape[1], on_stack(_ROOM)
    # The first pass finds the surface; the second decays each wave with the depth below it.
    elevation = quadrature = 0.0
    for first in range(0, count, _KEPT):
        in_phase, lagging = _find_phases(waves, first, x, y, phases)
        elevation, quadrature = elevation + in_phase, quadrature + lagging
    envelope, depth = math.sqrt(elevation**2 + quadrature**2), state.water_level + elevation - state.z - z
    pressure, velocity = 0.0, (0.0, 0.0, 0.0)
    for first in range(0, count, _KEPT):
        if count > _KEPT:
            _find_phases(waves, first, x, y, phases)
        head, u, v, w = _decayed(waves, first, phases, max(depth, 0.0), bottom, as_rate)
        pressure, velocity = pressure + head, (velocity[0] + u, velocity[1] + v, velocity[2] + w)
    if at_point and not as_rate:
        room = water_in(state.hull).room
        room[X], room[Y], room[RAMP], room[ELEVATION], room[BELOW], room[HEAD] = (
            x,
            y,
            state.ramp,
            elevation,
            depth,
            pressure,
        )
        room[VELOCITY], room[VELOCITY + 1], room[VELOCITY + 2] = velocity
        call_late(at_point, state.hull, waves, waves)
        elevation, depth, pressure = room[ELEVATION], room[BELOW], room[HEAD]
        velocity = room[VELOCITY], room[VELOCITY + 1], room[VELOCITY + 2]
    u, v, w = rotate_back(turned, velocity)
    return float(elevation), float(envelope), depth, pressure, u, v, w


@inner
def _find_phases(
    waves: np.ndarray, start: int, x: float, y: float, phases: np.ndarray
) -> tuple[float, float]:
    """Each wave's elevation at a place from G, and that of a quarter of a period before; and their sums."""
    in_phases = laggings = splat_part(0.0)
    for first in range(0, min(waves.shape[1] - start, _KEPT), PART):
        at = start + first
        distance = load_part(waves, (TRAVEL_X, at)) * x + load_part(waves, (TRAVEL_Y, at)) * y
        cos, sin = cos_sin(load_part(waves, (WAVE_NUMBER, at)) * distance)
        real, imaginary = load_part(waves, (REAL, at)), load_part(waves, (IMAGINARY, at))
        in_phase, lagging = real * cos + imaginary * sin, imaginary * cos - real * sin
        store(phases, (first,), in_phase)
        store(phases, (_KEPT + first,), lagging)
        in_phases, laggings = in_phases + in_phase, laggings + lagging
    return total(in_phases), total(laggings)


@inlined
def _decayed(
    waves: np.ndarray, start: int, phases: np.ndarray, depth: float, bottom: float, as_rate: bool
) -> tuple[float, float, float, float]:
    """The head of those waves at this depth, and their velocity in earth axes or its rate."""
    head = along_x = along_y = upward = splat_part(0.0)
    for first in range(0, min(waves.shape[1] - start, _KEPT), PART):
        number = load_part(waves, (WAVE_NUMBER, start + first))
        in_phase, lagging = load_part(phases, (first,)), load_part(phases, (_KEPT + first,))
        if bottom:
            share, rising, tanh = falls(number, depth, bottom)
            tanh = maximum(tanh, 1e-9)
            frequency = sqrt(number * GRAVITY * tanh)
            level, rising = share * frequency / tanh, rising * frequency / tanh
        else:
            share, frequency = decay(number * depth), sqrt(number * GRAVITY)
            level = rising = share * frequency
        head += share * in_phase
        if as_rate:
            in_phase, lagging = 0.0 - frequency * lagging, frequency * in_phase
        along_x += level * (in_phase * load_part(waves, (TRAVEL_X, start + first)))
        along_y += level * (in_phase * load_part(waves, (TRAVEL_Y, start + first)))
        upward -= rising * lagging
    return total(head), total(along_x), total(along_y), total(upward)

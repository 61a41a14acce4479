"""A stream-function wave in the time loop. During the ramp, what it adds grows as the linear wave's square."""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inner
from hullwave.compiled.lanes_math import aligned
from hullwave.compiled.late import STREAM_AT_POINT, STREAM_ON_HULL, linked
from hullwave.compiled.packing import packed, unpacking
from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import pressure_decay
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y
from hullwave.contract.water import BELOW, ELEVATION, HEAD, RAMP, Water, X, Y, still_water
from hullwave.contract.waves import Waves
from hullwave.sea.stream_function import SteadyWave, steady_wave
from hullwave.wetted.hull import unpack
from hullwave.wetted.steep.table import LEVELS, Table, add_table, in_body_axes, levels

_COLUMNS = 256  # in a wave's length


class Stream(NamedTuple):
    """The numbers of a `SteadyWave`, and the head that it has beyond the linear wave's."""

    table: Table
    number: float
    celerity: float
    bernoulli: float
    terms: np.ndarray  # (2, n): the elevations, and the velocities over 1 + exp(−2jkh)


_own = unpacking(lambda: Stream(Table(aligned(1, 1, 1), 0.0, 0.0), 0.0, 0.0, 0.0, np.zeros((2, 1))))


def stream_water(waves: Waves, deepest: float) -> Water:
    """For a sea of one wave, and a hull that reaches this far below its surface."""
    amplitude = float(waves.amplitude[0])
    wave = steady_wave(2 * amplitude, waves.depth, waves.length)
    bottom = np.exp(-2 * wave.number * wave.depth * np.arange(1, len(wave.velocities) + 1))
    terms = np.array([wave.elevations, wave.velocities / (1 + bottom)])
    stream = Stream(_table(wave, amplitude, deepest), wave.number, wave.celerity, wave.bernoulli, terms)
    at_point, on_hull = linked(STREAM_AT_POINT, _at_point), linked(STREAM_ON_HULL, _on_hull)
    return still_water(waves.depth)._replace(theory=packed(stream), at_point=at_point, on_hull=on_hull)


def _table(wave: SteadyWave, amplitude: float, deepest: float) -> Table:
    phase = np.linspace(0, math.pi, _COLUMNS // 2 + 1)[:, None]
    surface, linear = wave.elevation(phase), amplitude * np.cos(phase)
    depths, scale = levels(float((linear - surface).min()) - 1e-6 * amplitude, deepest)
    # Find the height at which the linear pressure is that of each level.
    z = -depths + 0 * phase
    for _ in range(30):
        head = linear * pressure_decay(wave.number, np.clip(linear - z, 0, 2 * wave.depth), wave.depth)
        z = head - depths
    added = wave.flow(phase + 0 * z, np.clip(z, -wave.depth, surface))[0] - head
    values = aligned(LEVELS, 1, _COLUMNS + 2)
    values[:, 0] = np.r_[added, added[-2::-1], added[1:2]].T
    return Table(values, float(depths[0]), scale)


@inner
def _on_hull(block: np.ndarray, waves: np.ndarray, head: np.ndarray) -> None:
    hull = unpack(block)
    stream, room = _own(hull.water.theory), hull.water.room
    columns = _COLUMNS / (2 * math.pi)
    scale = -columns * stream.number
    along = in_body_axes(room, scale * waves[TRAVEL_X, 0], scale * waves[TRAVEL_Y, 0])
    origin = columns * math.atan2(float(waves[IMAGINARY, 0]), float(waves[REAL, 0])), 0.0
    add_table(stream.table, hull.panels, room, (along, along), origin, float(_COLUMNS), room[RAMP] ** 2, head)


@inner
def _at_point(block: np.ndarray, waves: np.ndarray, _: np.ndarray) -> None:
    water = unpack(block).water
    stream, room = _own(water.theory), water.room
    number, terms, ramp = stream.number, stream.terms, room[RAMP]
    phase = math.atan2(float(waves[IMAGINARY, 0]), float(waves[REAL, 0]))
    phase -= number * (waves[TRAVEL_X, 0] * room[X] + waves[TRAVEL_Y, 0] * room[Y])
    turn, power, surface = complex(math.cos(phase), math.sin(phase)), 1 + 0j, 0.0
    for term in range(terms.shape[1]):
        power *= turn
        surface += terms[0, term] * power.real
    rise = ramp**2 * surface - ramp * room[ELEVATION]
    room[ELEVATION] += rise
    room[BELOW] += rise
    z = surface - max(room[BELOW], 0.0)
    z = max(z, -water.depth) if water.depth else z
    # Each term falls from the surface, and from its image in the bottom.
    own, image = (
        turn * math.exp(number * z),
        turn * (math.exp(-number * (2 * water.depth + z)) if water.depth else 0.0),
    )
    power, mirrored, along, upward = 1 + 0j, 1 + 0j, 0.0, 0.0
    for term in range(terms.shape[1]):
        power, mirrored = power * own, mirrored * image
        along += terms[1, term] * (power.real + mirrored.real)
        upward -= terms[1, term] * (power.imag - mirrored.imag)
    head = stream.bernoulli - ((along - stream.celerity) ** 2 + upward**2) / (2 * GRAVITY)
    exact = head, along * waves[TRAVEL_X, 0], along * waves[TRAVEL_Y, 0], upward
    for field in range(4):
        room[HEAD + field] = (1 - ramp) * room[HEAD + field] + ramp**2 * exact[field]

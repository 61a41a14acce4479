"""The sea near the ship, for a short while, as a few carrier waves.

Within a window of time and space a wave's phase is a smooth function of its frequency, so each component can
be shared out over the nearest carriers by Lagrange interpolation. That is done once a window, and a step then
costs the same however many components there are. A sea of very few components is its own carriers.
"""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner, lean_kernel
from hullwave.compiled.lanes import HALF, WIDTH, load, load_half, padded, splat, splat_half, store, total
from hullwave.compiled.lanes_math import aligned, cos_sin
from hullwave.contract.dispersion import frequency_met_at, wave_number
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER
from hullwave.contract.waves import Waves, travel

CHANNELS = 2 * WIDTH
_STENCIL = HALF
# The most that neighbouring carriers differ in phase, at the window's far corner, where they err by 0.3 %.
_PHASE_STEP = 1.15
_FEW_PER_DIRECTION = 3


class Carriers(NamedTuple):
    """Free waves, in groups that share a direction."""

    now: np.ndarray  # (5, columns) as `State.waves`
    frequency: np.ndarray  # (columns,)
    anchored: np.ndarray  # (2, columns) complex elevation at the window's anchor
    responses: np.ndarray  # (columns, 2, channels) complex signals there, such as stage 1's
    groups: int
    size: int  # carriers in a group; each group begins on a multiple of WIDTH


class Shares(NamedTuple):
    """The sea's components, and how each is shared out."""

    waves: np.ndarray  # (4, components) frequency, wave vector x and y, and phase, in turns
    amplitudes: np.ndarray  # (3, components) the amplitude, and the complex elevation at the anchor
    places: np.ndarray  # (runs, 3) first carrier, table, row of the table
    weights: np.ndarray  # (components, _STENCIL) in the carriers from its first
    between: np.ndarray  # (components,) how far it lies towards the table's next row
    order: np.ndarray  # (components,) its place in the sea
    stops: np.ndarray  # where each run of components with the same `places` ends
    sums: np.ndarray  # (4, _STENCIL) room to work


def is_few(waves: Waves) -> bool:
    """Whether summing the components themselves is as cheap as going through carriers."""
    return len(waves) <= _FEW_PER_DIRECTION * len(np.unique(waves.direction))


def own_carriers(waves: Waves) -> tuple[Carriers, np.ndarray, np.ndarray]:
    """Each component as a carrier; with its place, and a weight of one."""
    return (
        _carriers(waves.frequency[None], waves.wave_number[None], waves.direction[None]),
        np.arange(len(waves)),
        np.ones((len(waves), 1)),
    )


def shared_carriers(waves: Waves, half_time: float, reach: float) -> tuple[Carriers, np.ndarray, np.ndarray]:
    """Carriers that give these waves within `reach`; with each component's first carrier, and its weights."""
    # The phase at the window's far corner is that of a wave which is met head on at this speed.
    rate, speed = half_time / _PHASE_STEP, reach / half_time
    position = rate * (waves.frequency + speed * waves.wave_number)
    start = max(position.min() - _STENCIL / 2 + 1, 0.05)
    count = max(math.floor(position.max() - start) + _STENCIL // 2 + 1, _STENCIL)
    steps = start + np.arange(count)
    frequency = frequency_met_at(steps / rate, -speed, waves.depth)

    first = np.clip(np.floor(position - start).astype(int) - _STENCIL // 2 + 1, 0, count - _STENCIL)
    weights = lagrange(waves.frequency, frequency[first + np.arange(_STENCIL)[:, None]])
    directions, group = np.unique(waves.direction, return_inverse=True)
    carriers = _carriers(
        *np.broadcast_arrays(frequency, wave_number(frequency, waves.depth), directions[:, None])
    )
    return carriers, first + group * padded(count), weights


def lagrange(at: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """The weights (n, nodes) that interpolate at n places, between their nodes (nodes, n or 1)."""
    weights = np.ones((len(nodes), len(at)))
    for other, node in enumerate(nodes):
        rest = np.arange(len(nodes)) != other
        weights[rest] *= (at - node) / (nodes[rest] - node)
    return weights.T


def _carriers(frequency: np.ndarray, number: np.ndarray, direction: np.ndarray) -> Carriers:
    groups, size = frequency.shape
    rows = aligned(6, groups, padded(size))
    rows[WAVE_NUMBER, :, :size], rows[-1, :, :size] = number, frequency
    rows[[TRAVEL_X, TRAVEL_Y], :, :size] = travel(direction)
    columns = groups * padded(size)
    rows = rows.reshape(6, columns)
    return Carriers(rows[:5], rows[5], aligned(2, columns), aligned(columns, 2, CHANNELS), groups, size)


def make_shares(
    waves: Waves,
    carriers: Carriers,
    first: np.ndarray,
    weights: np.ndarray,
    table: np.ndarray | int = 0,
    row: np.ndarray | int = 0,
) -> Shares:
    """`row` is each component's place among the table's frequencies, with a fraction."""
    # A whole stencil is always written, so the last ones are moved back.
    shift = np.maximum(first + _STENCIL - len(carriers.frequency), 0)
    wide = np.zeros((len(first), 2 * _STENCIL), np.float32)
    np.put_along_axis(wide, shift[:, None] + np.arange(weights.shape[1]), weights, axis=1)
    table, row = np.broadcast_to(table, first.shape), np.broadcast_to(row, first.shape)
    order = np.lexsort((row, first))
    places = np.column_stack([first - shift, table, np.floor(row)])[order].astype(np.uint32)
    stops = np.flatnonzero(np.diff(places, axis=0, append=[[-1] * 3]).any(axis=1)) + 1
    vector, amplitudes = waves.wave_number * travel(waves.direction), aligned(3, padded(len(waves)))
    amplitudes[0, : len(waves)] = waves.amplitude[order]
    return Shares(
        np.array([waves.frequency, *vector, waves.phase]).take(order, axis=1) / (2 * math.pi),
        amplitudes,
        np.ascontiguousarray(places[stops - 1]),
        wide[order, :_STENCIL],
        (row[order] % 1).astype(np.float32),
        order,
        stops.astype(np.uint32),
        aligned(4, _STENCIL),
    )


def redraw(shares: Shares, amplitude: np.ndarray, phase: np.ndarray) -> None:
    """Give the same components these amplitudes and phases."""
    shares.amplitudes[0, : len(amplitude)] = amplitude[shares.order]
    shares.waves[3] = phase[shares.order] / (2 * math.pi)


@lean_kernel
def anchor(carriers: Carriers, shares: Shares, tables: np.ndarray, at: np.ndarray) -> None:
    """Share the components out for a window about the time, x and y with which `at` begins.

    `tables` (tables, rows + 1, 2, channels) holds the signals in unit waves; it may have no tables.
    """
    anchored, responses, sums, start = carriers.anchored, carriers.responses, shares.sums, np.uint32(0)
    channels = responses.shape[2] if len(tables) else 0
    for column in range(anchored.shape[1]):
        anchored[0, column] = anchored[1, column] = 0.0
        for lane in range(0, channels, WIDTH):
            store(responses, (column, 0, lane), splat(0.0))
            store(responses, (column, 1, lane), splat(0.0))
    _elevations(shares.waves, at[0], at[1], at[2], shares.amplitudes)
    for run in range(len(shares.stops)):
        # What the run gives each carrier, and the part of that which goes with the table's next row.
        real = imaginary = next_real = next_imaginary = splat_half(0.0)
        for index in range(start, shares.stops[run]):
            weights = load_half(shares.weights, (index, 0))
            a, b = shares.amplitudes[1, index] * weights, shares.amplitudes[2, index] * weights
            real, next_real = real + a, next_real + shares.between[index] * a
            imaginary, next_imaginary = imaginary + b, next_imaginary + shares.between[index] * b
        start = shares.stops[run]
        first, table, row = shares.places[run, 0], shares.places[run, 1], shares.places[run, 2]
        store(anchored, (0, first), load_half(anchored, (0, first)) + real)
        store(anchored, (1, first), load_half(anchored, (1, first)) + imaginary)
        for index, values in enumerate(
            (real - next_real, imaginary - next_imaginary, next_real, next_imaginary)
        ):
            store(sums, (index, 0), values)
        for lane in range(0, channels, WIDTH):
            a, b = load(tables, (table, row, 0, lane)), load(tables, (table, row, 1, lane))
            c, d = load(tables, (table, row + 1, 0, lane)), load(tables, (table, row + 1, 1, lane))
            for node in range(_STENCIL):
                p, q, r, s, column = sums[0, node], sums[1, node], sums[2, node], sums[3, node], first + node
                store(
                    responses,
                    (column, 0, lane),
                    load(responses, (column, 0, lane)) + p * a - q * b + r * c - s * d,
                )
                store(
                    responses,
                    (column, 1, lane),
                    load(responses, (column, 1, lane)) + q * a + p * b + s * c + r * d,
                )


@inner
def _elevations(waves: np.ndarray, t: float, x: float, y: float, amplitudes: np.ndarray) -> None:
    for index in range(waves.shape[1]):
        # The phase grows without bound, so it is reduced in double precision.
        turns = waves[0, index] * t - waves[1, index] * x - waves[2, index] * y + waves[3, index]
        amplitudes[1, index] = 2 * math.pi * (turns - np.floor(turns))
    for first in range(0, amplitudes.shape[1], WIDTH):
        cos, sin = cos_sin(load(amplitudes, (1, first)))
        store(amplitudes, (1, first), cos * load(amplitudes, (0, first)))
        store(amplitudes, (2, first), sin * load(amplitudes, (0, first)))


@inlined
def carry(carriers: Carriers, offset: tuple[float, float, float], ramp: float, phases: np.ndarray) -> float:
    """Bring `now` to this time, x and y from the anchor, and return the elevation there.

    `phases` (2, columns) receives the ramped cosine and sine of each carrier's advance.
    """
    now, elevation = carriers.now, splat(0.0)
    for first in range(0, now.shape[1], WIDTH):
        distance = load(now, (TRAVEL_X, first)) * offset[1] + load(now, (TRAVEL_Y, first)) * offset[2]
        cos, sin = cos_sin(
            load(carriers.frequency, (first,)) * offset[0] - load(now, (WAVE_NUMBER, first)) * distance
        )
        cos, sin = ramp * cos, ramp * sin
        real, imaginary = load(carriers.anchored, (0, first)), load(carriers.anchored, (1, first))
        real, imaginary = real * cos - imaginary * sin, real * sin + imaginary * cos
        store(phases, (0, first), cos)
        store(phases, (1, first), sin)
        store(now, (REAL, first), real)
        store(now, (IMAGINARY, first), imaginary)
        elevation += real
    return total(elevation)


@inlined
def sum_responses(carriers: Carriers, phases: np.ndarray, signals: np.ndarray) -> None:
    """Stage 1's signals (CHANNELS,) at the instant that `carry` left in `phases`."""
    responses = carriers.responses
    low = high = low_lag = high_lag = splat(0.0)
    for group in range(carriers.groups):
        first = group * (len(responses) // carriers.groups)
        for wave in range(carriers.size):
            column = np.uint64(first + wave)
            low += phases[0, column] * load(responses, (column, 0, 0))
            high += phases[0, column] * load(responses, (column, 0, WIDTH))
            low_lag += phases[1, column] * load(responses, (column, 1, 0))
            high_lag += phases[1, column] * load(responses, (column, 1, WIDTH))
    store(signals, (0,), low - low_lag)
    store(signals, (WIDTH,), high - high_lag)

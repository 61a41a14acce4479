"""A second-order sea in the time loop.

The bound waves are a quadratic form in the carriers. A few sums of the carriers, its leading eigenvectors, stand for
them all. At each instant those sums are found on a level patch round G, and their products fill the table.
"""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import WIDTH, load, splat, store, total
from hullwave.compiled.lanes_math import aligned, cos_sin
from hullwave.compiled.packing import unpacking
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER
from hullwave.contract.water import ATTITUDE, BELOW, ELEVATION, HEAD, RAMP, X, Y
from hullwave.wetted.hull import unpack
from hullwave.wetted.steep.table import LEVELS, Table, add_table, in_body_axes

PROFILES, TOGETHER = 4, 4  # the kernels are written for four of each
_LANES = np.arange(WIDTH, dtype=np.float32)


class Bound(NamedTuple):
    """A sum's real and imaginary parts are A and B. A product is that of sum r with sum s ≤ r."""

    table: Table
    spacing: float  # m between its columns, and between its rows
    used: np.ndarray  # (n,) the carriers that take part
    by_carrier: np.ndarray  # (n, sums) the weights of the sums, whose number is a multiple of TOGETHER
    by_sum: np.ndarray  # (sums, columns of `State.waves`) the same
    on_hull: np.ndarray  # (products, 2, PROFILES) what AA and BB give of each profile
    profiles: np.ndarray  # (LEVELS, PROFILES)
    in_phase: np.ndarray  # (products, 2, 3, LEVELS) what AA and BB give of the head and the level velocities
    lagging: np.ndarray  # (sums, sums, LEVELS) what AB gives of the upward velocity
    means: np.ndarray  # (3,) of the elevation and the level flow, which are taken out
    carriers: np.ndarray  # (n, 2, WIDTH) room for them at a block of columns
    sums: np.ndarray  # (sums, 2, WIDTH) likewise
    at_point: np.ndarray  # (2, the larger of the columns of `State.waves` and 4 LEVELS) room


def _example() -> Bound:
    one, two, three, four = (aligned(*[1] * count) for count in range(1, 5))
    used = np.zeros(1, np.int64)
    return Bound(Table(three, 0.0, 0.0), 0.0, used, two, two, three, two, four, three, one, three, three, two)


_own = unpacking(_example)


@inner
def on_hull(block: np.ndarray, waves: np.ndarray, head: np.ndarray) -> None:
    """See `contract.water`. The patch lies along long-crested waves, and otherwise along the ship."""
    hull = unpack(block)
    bound, room = _own(hull.water.theory), hull.water.room
    rows, columns = bound.table.values.shape[1], bound.table.values.shape[2]
    x, y = float(waves[TRAVEL_X, bound.used[0]]), float(waves[TRAVEL_Y, bound.used[0]])
    if rows > 1:
        size = math.sqrt(room[ATTITUDE] ** 2 + room[ATTITUDE + 3] ** 2) + 1e-30
        x, y = room[ATTITUDE] / size, room[ATTITUDE + 3] / size
    origin = (columns - 1) / 2, (rows - 1) / 2
    for row in range(rows):
        for first in range(0, columns, WIDTH):
            _carry(bound, waves, x, y, first - origin[0], row - origin[1])
            _sum(bound)
            _fill(bound, row, first, room[RAMP] ** 2 * bound.means[0])
    x, y = x / bound.spacing, y / bound.spacing
    axes = in_body_axes(room, x, y), in_body_axes(room, -y, x)
    add_table(bound.table, hull.panels, room, axes, origin, 0.0, 1.0, head)


@inlined
def _carry(bound: Bound, waves: np.ndarray, x: float, y: float, column: float, row: float) -> None:
    along = (load(_LANES, (0,)) + column) * bound.spacing
    for index in range(len(bound.used)):
        wave = np.uint64(bound.used[index])
        number, to_x, to_y = waves[WAVE_NUMBER, wave], waves[TRAVEL_X, wave], waves[TRAVEL_Y, wave]
        across = (to_y * x - to_x * y) * row * bound.spacing
        cos, sin = cos_sin(along * (number * (to_x * x + to_y * y)) + number * across)
        store(bound.carriers, (index, 0, 0), waves[REAL, wave] * cos + waves[IMAGINARY, wave] * sin)
        store(bound.carriers, (index, 1, 0), waves[IMAGINARY, wave] * cos - waves[REAL, wave] * sin)


@inlined
def _sum(bound: Bound) -> None:
    for first in range(0, len(bound.sums), TOGETHER):
        a = b = c = d = e = f = g = h = splat(0.0)
        for index in range(len(bound.used)):
            real, imaginary = load(bound.carriers, (index, 0, 0)), load(bound.carriers, (index, 1, 0))
            weights = bound.by_carrier[index, first:]
            a, b = a + weights[0] * real, b + weights[0] * imaginary
            c, d = c + weights[1] * real, d + weights[1] * imaginary
            e, f = e + weights[2] * real, f + weights[2] * imaginary
            g, h = g + weights[3] * real, h + weights[3] * imaginary
        for place, value in enumerate((a, b, c, d, e, f, g, h)):
            store(bound.sums, (first + place // 2, place % 2, 0), value)


@inlined
def _fill(bound: Bound, row: int, first: int, mean: float) -> None:
    sums, product = bound.sums, np.uint64(0)
    a = b = c = d = e = f = g = h = splat(0.0)
    for one in range(len(sums)):
        real, imaginary = load(sums, (one, 0, 0)), load(sums, (one, 1, 0))
        for other in range(one + 1):
            both, lags = real * load(sums, (other, 0, 0)), imaginary * load(sums, (other, 1, 0))
            of_both, of_lags = bound.on_hull[product, 0], bound.on_hull[product, 1]
            a, b, c, d = (
                a + of_both[0] * both,
                b + of_both[1] * both,
                c + of_both[2] * both,
                d + of_both[3] * both,
            )
            e, f, g, h = (
                e + of_lags[0] * lags,
                f + of_lags[1] * lags,
                g + of_lags[2] * lags,
                h + of_lags[3] * lags,
            )
            product += np.uint64(1)
    a, b, c, d = a + e, b + f, c + g, d + h
    for level in range(LEVELS):
        share = bound.profiles[level]
        head = share[0] * a + share[1] * b + share[2] * c + share[3] * d
        store(bound.table.values, (level, row, first), head - mean)


@inner
def at_point(block: np.ndarray, waves: np.ndarray, _: np.ndarray) -> None:
    """See `contract.water`. Here the lanes are the levels."""
    water = unpack(block).water
    bound, room = _own(water.theory), water.room
    own, sums, columns = bound.at_point, bound.sums, bound.by_sum.shape[1]
    for first in range(0, columns, WIDTH):
        distance = load(waves, (TRAVEL_X, first)) * room[X] + load(waves, (TRAVEL_Y, first)) * room[Y]
        cos, sin = cos_sin(load(waves, (WAVE_NUMBER, first)) * distance)
        real, imaginary = load(waves, (REAL, first)), load(waves, (IMAGINARY, first))
        store(own, (0, first), real * cos + imaginary * sin)
        store(own, (1, first), imaginary * cos - real * sin)
    for one in range(len(sums)):
        real = imaginary = splat(0.0)
        for first in range(0, columns, WIDTH):
            real += load(bound.by_sum, (one, first)) * load(own, (0, first))
            imaginary += load(bound.by_sum, (one, first)) * load(own, (1, first))
        sums[one, 0, 0], sums[one, 1, 0] = total(real), total(imaginary)

    head = to_x = to_y = upward = splat(0.0)
    product = 0
    for one in range(len(sums)):
        for other in range(one + 1):
            for part in range(2):
                both = sums[one, part, 0] * sums[other, part, 0]
                head += both * load(bound.in_phase, (product, part, 0, 0))
                to_x += both * load(bound.in_phase, (product, part, 1, 0))
                to_y += both * load(bound.in_phase, (product, part, 2, 0))
            product += 1
        for other in range(len(sums)):
            upward += sums[one, 0, 0] * sums[other, 1, 0] * load(bound.lagging, (one, other, 0))
    for field, values in enumerate((head, to_x, to_y, upward)):
        store(own, (0, field * LEVELS), values)

    rise = own[0, 0] - room[RAMP] ** 2 * bound.means[0]
    room[ELEVATION] += rise
    room[BELOW] += rise
    square = min(room[BELOW] * bound.table.scale, (LEVELS - 1) ** 2 - 1e-3) if room[BELOW] > 0 else 0.0
    level = int(math.sqrt(square))
    deeper = (square - level * level) / (2 * level + 1)
    for field in range(4):
        upper, lower = own[0, field * LEVELS + level], own[0, field * LEVELS + level + 1]
        mean = room[RAMP] ** 2 * bound.means[field] if field < 3 else 0.0
        room[HEAD + field] += upper + deeper * (lower - upper) - mean

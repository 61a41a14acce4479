"""Reading the waves' grid with plain loads and shuffles, which every vector unit has.

Each column's amounts are made one row of eight lanes, and each vertex blends the two rows that it lies between.
Eight vertices' rows are turned over, so that their depths are dealt with together. The work is done in short passes
over a batch, because a processor overlaps the turns of a loop only if each is short.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined
from hullwave.compiled.lanes import HALF, WIDTH, Lanes, floor, load_half, maximum, minimum, splat_half, store
from hullwave.compiled.lanes_math import aligned
from hullwave.compiled.squares import load_columns, look_up_columns, store_columns
from hullwave.frames import Vector
from hullwave.wetted.wave_grid import POWERS, Amounts, Grid, quintic, reach, sunken

SIDE = 64  # vertices to port in a batch. Each eight are followed by their mirror images.
BATCH = 2 * SIDE


class Room(NamedTuple):
    """The grid as rows, and room to work on a batch."""

    rows: np.ndarray  # (directions × columns × HALF,) a column's amounts, and the last two of the next column
    places: np.ndarray  # (directions × BATCH,) where the row before each vertex begins
    shares: np.ndarray  # (directions × BATCH,) the share of the row after
    own: np.ndarray  # (BATCH × HALF,) each eight vertices' own rows, which are then turned into their amounts
    moved: np.ndarray  # as `shares`, the columns by which a heel moves each vertex
    changes: np.ndarray  # what that adds to `own`


def make_room(grid: Grid, points: np.ndarray) -> Room:
    """For `Panels.points`."""
    directions, columns = len(grid.amounts), 2 * WIDTH * len(grid.along)
    return Room(
        aligned(directions * columns * HALF),
        aligned(directions * BATCH).view(np.uint32),
        aligned(directions * BATCH),
        aligned(BATCH * HALF),
        aligned(directions * BATCH),
        aligned(BATCH * HALF),
    )


@inlined
def read_grid(
    room: Room, grid: Grid, axes: np.ndarray, points: np.ndarray, up: Vector, level: float, out: np.ndarray
) -> None:
    """The head (2 sides, vertices). `up` is the earth's z axis in body axes; the still water is `level` above G."""
    make_rows(room, grid, axes)
    for first in range(0, WIDTH * len(points), SIDE):
        eights = min(SIDE, WIDTH * len(points) - first) // HALF
        locate(room, axes, 2 * WIDTH * len(grid.along), points, first, eights)
        if len(axes) > 1:
            _sum_rows(room, len(axes), 2 * eights)
        else:
            _look_up_rows(room, 2 * eights)
        for index in range(eights):
            x, y, z = eight(points, first + index * HALF)
            depth, heel = level - up[0] * x - up[2] * z, up[1] * y
            port, starboard = amounts_of(room.own, 2 * index), amounts_of(room.own, 2 * index + 1)
            port_u, starboard_u = (
                sunken(grid, depth - heel + port[0]),
                sunken(grid, depth + heel + starboard[0]),
            )
            store(out, (0, first + index * HALF), quintic(port, port_u))
            store(out, (1, first + index * HALF), quintic(starboard, starboard_u))


@inlined
def eight(points: np.ndarray, first: int) -> tuple[Lanes, Lanes, Lanes]:
    """The x, y and z of eight vertices to port."""
    at = 3 * first - 2 * (first & HALF)
    return (
        load_half(points, (0, 0, at)),
        load_half(points, (0, 0, at + WIDTH)),
        load_half(points, (0, 0, at + 2 * WIDTH)),
    )


@inlined
def make_rows(room: Room, grid: Grid, axes: np.ndarray) -> None:
    """Fill `rows`, in the columns that the hull can reach."""
    amounts, middle = grid.amounts, WIDTH * len(grid.along)
    for direction in range(len(axes)):
        needed = (reach(grid, axes, direction) + HALF - 1) & -HALF
        for first in range(middle - needed, middle + needed, HALF):
            columns = (
                load_half(amounts, (direction, 0, first)),
                load_half(amounts, (direction, 1, first)),
                load_half(amounts, (direction, 2, first)),
                load_half(amounts, (direction, 3, first)),
                load_half(amounts, (direction, 4, first)),
                load_half(amounts, (direction, 5, first)),
                load_half(amounts, (direction, 4, first + 1)),
                load_half(amounts, (direction, 5, first + 1)),
            )
            store_columns(room.rows, ((2 * middle * direction + first) * HALF,), columns)


@inlined
def locate(room: Room, axes: np.ndarray, columns: int, points: np.ndarray, first: int, eights: int) -> None:
    """Find the two columns between which each vertex of a batch lies, in each direction's grid."""
    for direction in range(len(axes)):
        along, across, upward = axes[direction, 0], axes[direction, 1], axes[direction, 2]
        for index in range(eights):
            x, y, z = eight(points, first + index * HALF)
            middle, out = (columns - 1) / 2 + along * x + upward * z, across * y
            for side in range(2):
                place, at = (
                    middle - out if side else middle + out,
                    direction * BATCH + (2 * index + side) * HALF,
                )
                column = floor(minimum(maximum(place, 0.0), columns - 2))
                store(room.places, (at,), column * HALF + direction * columns * HALF)
                store(room.shares, (at,), place - column)


@inlined
def amounts_of(own: np.ndarray, index: int) -> Amounts:
    """Those of one eight in a batch."""
    at = index * HALF * HALF
    return (
        load_half(own, (at,)),
        load_half(own, (at + HALF,)),
        load_half(own, (at + 2 * HALF,)),
        load_half(own, (at + 3 * HALF,)),
        load_half(own, (at + 4 * HALF,)),
        load_half(own, (at + 5 * HALF,)),
    )


@inlined
def ends_of(room: Room, index: int) -> tuple[Amounts, Amounts]:
    """In long-crested waves, the amounts of the columns before and after one eight's vertices."""
    found = look_up_columns(room.rows, room.places, (index * HALF,))
    return found[:6], found[8:] + found[6:8]


@inlined
def _look_up_rows(room: Room, eights: int) -> None:
    for index in range(eights):
        (before, after), share = ends_of(room, index), load_half(room.shares, (index * HALF,))
        for power in range(POWERS):
            amount = before[power] + share * (after[power] - before[power])
            store(room.own, ((index * HALF + power) * HALF,), amount)


@inlined
def _sum_rows(room: Room, directions: int, eights: int) -> None:
    rows, places, shares = room.rows, room.places, room.shares
    for index in range(eights):
        a = b = c = d = splat_half(0.0), splat_half(0.0)
        for direction in range(directions):
            i = direction * BATCH + index * HALF
            a, b = _added(a, rows, places, shares, i), _added(b, rows, places, shares, i + 2)
            c, d = _added(c, rows, places, shares, i + 4), _added(d, rows, places, shares, i + 6)
        for vertex, row in enumerate(a + b + c + d):
            store(room.own, ((index * HALF + vertex) * HALF,), row)
    turn_over(room.own, eights)


@inlined
def turn_over(own: np.ndarray, eights: int) -> None:
    """Turn each eight's rows into their amounts."""
    for index in range(eights):
        amounts = load_columns(own, (index * HALF * HALF,))
        for power in range(POWERS):
            store(own, ((index * HALF + power) * HALF,), amounts[power])


@inlined
def _added(
    sums: tuple[Lanes, Lanes], rows: np.ndarray, places: np.ndarray, shares: np.ndarray, first: int
) -> tuple[Lanes, Lanes]:
    # Unsigned, an index needs no test for counting from the end.
    one, other = np.uint64(first), np.uint64(first + 1)
    return sums[0] + _between(rows, places[one], shares[one]), sums[1] + _between(
        rows, places[other], shares[other]
    )


@inlined
def _between(rows: np.ndarray, place: int, share: float) -> Lanes:
    before = load_half(rows, (place,))
    return before + share * (load_half(rows, (place + HALF,)) - before)

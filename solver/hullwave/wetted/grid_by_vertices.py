"""Reading the waves' grid a vertex at a time, which is the quicker way on narrower vector units.

Each column is spread out over its depths, as one set of lanes, and each vertex blends the two that it lies between.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inner
from hullwave.compiled.lanes import (
    WIDTH,
    Lanes,
    floor,
    load,
    maximum,
    minimum,
    splat,
    sqrt,
    store,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.frames import Vector
from hullwave.wetted.pressure import vertices
from hullwave.wetted.wave_grid import PROFILES, Grid, reach, squared_lane

BATCH = 8  # blocks of vertices
IN_BATCH = BATCH * WIDTH


class Room(NamedTuple):
    """The grid at each depth, and room to work on a batch of vertices."""

    values: np.ndarray  # (directions × columns × WIDTH,)
    own: np.ndarray  # (IN_BATCH, WIDTH) each vertex's column
    places: np.ndarray  # (directions, IN_BATCH) where the column before each vertex begins
    shares: np.ndarray  # (directions, 2 × IN_BATCH) the share of the column after, then of the one before
    ends: np.ndarray  # (4, IN_BATCH) the values above and below each vertex, and their changes with heel
    moved: np.ndarray  # (directions, IN_BATCH) the columns by which a heel moves each vertex
    changes: np.ndarray  # (IN_BATCH, WIDTH) what that adds to `own`
    lanes: np.ndarray  # (IN_BATCH,) the depth above each vertex


def make_room(grid: Grid, points: np.ndarray) -> Room:
    """For `Panels.points`."""
    directions, columns = len(grid.amounts), 2 * WIDTH * len(grid.along)
    return Room(
        aligned(directions * columns * WIDTH),
        aligned(IN_BATCH, WIDTH),
        aligned(directions, IN_BATCH).view(np.uint32),
        aligned(directions, 2 * IN_BATCH),
        aligned(4, IN_BATCH),
        aligned(directions, IN_BATCH),
        aligned(IN_BATCH, WIDTH),
        aligned(IN_BATCH).view(np.uint32),
    )


@inner
def read_grid(
    room: Room, grid: Grid, axes: np.ndarray, points: np.ndarray, up: Vector, level: float, out: np.ndarray
) -> None:
    """The head (2 sides, vertices). `up` is the earth's z axis in body axes; the still water is `level` above G."""
    spread_out(room, grid, axes)
    for side in range(2):
        # Each pass is made over a batch, so that it need not wait for what the one before has just stored.
        for first in range(0, len(points), BATCH):
            count = min(BATCH, len(points) - first)
            batch = out[side, first * WIDTH : (first + count) * WIDTH]
            for block in range(count):
                x, y, z = vertices(points, first + block, 1.0 - 2.0 * side)
                locate(room, axes, 2 * WIDTH * len(grid.along), block * WIDTH, x, y, z)
                store(batch, (block * WIDTH,), level - (up[0] * x + up[1] * y + up[2] * z))
            _sum_columns(room, len(batch))
            _read_columns(room, grid, batch)


@inner
def spread_out(room: Room, grid: Grid, axes: np.ndarray) -> None:
    """Fill `values`, in the columns that the hull can reach."""
    middle = WIDTH * len(grid.along)
    for direction in range(len(axes)):
        needed = reach(grid, axes, direction)
        for column in range(middle - needed, middle + needed):
            values = splat(0.0)
            for profile in range(PROFILES):
                values += grid.amounts[direction, profile, np.uint64(column)] * load(
                    grid.profiles, (profile, 0, 0)
                )
            store(room.values, ((2 * middle * direction + column) * WIDTH,), values)


@inner
def locate(room: Room, axes: np.ndarray, columns: int, first: int, x: Lanes, y: Lanes, z: Lanes) -> None:
    """Find the two columns between which these vertices lie, in each direction's grid."""
    for direction in range(len(axes)):
        place = (columns - 1) / 2 + axes[direction, 0] * x + axes[direction, 1] * y + axes[direction, 2] * z
        column = floor(minimum(maximum(place, 0.0), columns - 2))
        store(room.places, (direction, first), (column + direction * columns) * WIDTH)
        store(room.shares, (direction, first), place - column)
        store(room.shares, (direction, IN_BATCH + first), 1 - (place - column))


@inner
def _sum_columns(room: Room, count: int) -> None:
    """Give each vertex a column of its own, summed over the directions."""
    values, places, shares = room.values, room.places, room.shares
    for i in range(0, count, 4):
        a = b = c = d = splat(0.0)
        for direction in range(len(places)):
            a, b = (
                _add(a, values, places, shares, direction, i),
                _add(b, values, places, shares, direction, i + 1),
            )
            c, d = (
                _add(c, values, places, shares, direction, i + 2),
                _add(d, values, places, shares, direction, i + 3),
            )
        for offset, column in enumerate((a, b, c, d)):
            store(room.own, (i + offset, 0), column)


@inner
def _add(
    column: Lanes, values: np.ndarray, places: np.ndarray, shares: np.ndarray, row: int, vertex: int
) -> Lanes:
    # Unsigned, an index needs no test for counting from the end.
    place, after, before = places[row, np.uint64(vertex)], np.uint64(vertex), np.uint64(IN_BATCH + vertex)
    column += shares[row, before] * load(values, (place,))
    return column + shares[row, after] * load(values, (place + WIDTH,))


@inner
def _read_columns(room: Room, grid: Grid, values: np.ndarray) -> None:
    """Turn each vertex's depth below the still water into its head, from its own column."""
    own, lanes, share, upper, lower = room.own, room.places[0], room.shares[0], room.ends[0], room.ends[1]
    # Copying one value at a time is quicker here than the processor's own gather.
    for vertex in range(len(values)):
        upper[vertex] = own[vertex, 0]
    for i in range(0, len(values), WIDTH):
        square = squared_lane(grid, load(values, (i,)) + load(upper, (i,)))
        lane = floor(sqrt(square))
        store(lanes, (i,), lane)
        store(share, (i,), (square - lane * lane) / (lane + lane + 1))
    for vertex in range(len(values)):
        upper[vertex], lower[vertex] = own[vertex, lanes[vertex]], own[vertex, np.uint64(lanes[vertex] + 1)]
    for i in range(0, len(values), WIDTH):
        store(values, (i,), load(upper, (i,)) + load(share, (i,)) * (load(lower, (i,)) - load(upper, (i,))))

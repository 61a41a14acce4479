"""The incident wave's head at the vertices, at a small heel to each side.

Where the grid is read a vertex at a time, one reading gives the head and its change, for less than two would cost.
"""

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import PICKS_QUICKLY, WIDTH, Lanes, floor, load, splat, sqrt, store
from hullwave.frames import Matrix, Vector
from hullwave.wetted.grid_by_vertices import BATCH, IN_BATCH, Room, locate, spread_out
from hullwave.wetted.pressure import vertices
from hullwave.wetted.wave_grid import Grid, fill_grid, squared_lane
from hullwave.wetted.wave_head import Sampler, find_axes


@inlined
def _never(
    points: np.ndarray,
    now: np.ndarray,
    sampler: Sampler,
    upright: Matrix,
    level: float,
    heel: float,
    out: tuple,
) -> bool:
    return False


@inlined
def _by_vertices(
    points: np.ndarray,
    now: np.ndarray,
    sampler: Sampler,
    upright: Matrix,
    level: float,
    heel: float,
    out: tuple,
) -> bool:
    """Fill the two heads (2 sides, vertices), for +`heel` and −`heel`. False leaves them to `sample_wave_head`."""
    if not find_axes(now, sampler, upright):
        return False
    fill_grid(sampler.grid, now, sampler.axes)
    _read(sampler.room, sampler.grid, sampler.axes, points, upright[2], level, heel, out[0], out[1])
    return True


sample_both_heels = _never if PICKS_QUICKLY else _by_vertices


@inner
def _read(
    room: Room,
    grid: Grid,
    axes: np.ndarray,
    points: np.ndarray,
    up: Vector,
    level: float,
    heel: float,
    one: np.ndarray,
    other: np.ndarray,
) -> None:
    spread_out(room, grid, axes)
    for side in range(2):
        for first in range(0, len(points), BATCH):
            count = min(BATCH, len(points) - first)
            own = slice(first * WIDTH, (first + count) * WIDTH)
            depths, changes = one[side, own], other[side, own]
            for block in range(count):
                x, y, z = vertices(points, first + block, 1.0 - 2.0 * side)
                locate(room, axes, 2 * WIDTH * len(grid.along), block * WIDTH, x, y, z)
                # The heel moves a vertex by (0, −z, y) times itself.
                for direction in range(len(axes)):
                    moved = heel * axes[direction, 2] * y - heel * axes[direction, 1] * z
                    store(room.moved, (direction, block * WIDTH), moved)
                store(depths, (block * WIDTH,), level - (up[0] * x + up[1] * y + up[2] * z))
                store(changes, (block * WIDTH,), heel * up[1] * z - heel * up[2] * y)
            if len(axes) > 1:
                _sum_columns(room, len(depths))
            _read_columns(room, grid, depths, changes)


@inner
def _sum_columns(room: Room, count: int) -> None:
    values, places, shares, moved, own, changes = (
        room.values,
        room.places,
        room.shares,
        room.moved,
        room.own,
        room.changes,
    )
    for i in range(0, count, 2):
        first, second = np.uint64(i), np.uint64(i + 1)
        a = b = c = d = splat(0.0)
        for direction in range(len(places)):
            a, b = _add(
                a, b, values, places[direction, first], shares[direction, first], moved[direction, first]
            )
            c, d = _add(
                c, d, values, places[direction, second], shares[direction, second], moved[direction, second]
            )
        store(own, (first, 0), a)
        store(changes, (first, 0), b)
        store(own, (second, 0), c)
        store(changes, (second, 0), d)


@inner
def _add(
    column: Lanes, change: Lanes, values: np.ndarray, place: int, share: float, moved: float
) -> tuple[Lanes, Lanes]:
    before = load(values, (place,))
    step = load(values, (place + WIDTH,)) - before
    return column + (before + share * step), change + moved * step


@inner
def _read_columns(room: Room, grid: Grid, one: np.ndarray, other: np.ndarray) -> None:
    """Turn each vertex's depth below the still water, and its change, into the two heads."""
    ends, share, is_alone = room.ends, room.shares[0, IN_BATCH:], len(room.places) == 1
    if is_alone:
        _from_grid(room, len(one), ends[0], ends[2], 0, 0)
    else:
        _from_columns(room, len(one), ends[0], ends[2], 0, 0)
    for i in range(0, len(one), WIDTH):
        depth, sunk = load(one, (i,)) + load(ends, (0, i)), load(other, (i,)) + load(ends, (2, i))
        square = squared_lane(grid, depth)
        lane = floor(sqrt(square))
        scale = 1 / (lane + lane + 1)
        store(room.lanes, (i,), lane)
        store(share, (i,), (square - lane * lane) * scale)
        store(
            other, (i,), 0.5 * (squared_lane(grid, depth + sunk) - squared_lane(grid, depth - sunk)) * scale
        )
    for below in range(2):
        if is_alone:
            _from_grid(room, len(one), ends[below], ends[2 + below], 1, below)
        else:
            _from_columns(room, len(one), ends[below], ends[2 + below], 1, below)
    for i in range(0, len(one), WIDTH):
        step = load(ends, (1, i)) - load(ends, (0, i))
        head = load(ends, (0, i)) + load(share, (i,)) * step
        change = load(ends, (2, i)) + load(share, (i,)) * (load(ends, (3, i)) - load(ends, (2, i)))
        change += load(other, (i,)) * step
        store(one, (i,), head + change)
        store(other, (i,), head - change)


@inlined
def _from_columns(
    room: Room, count: int, value: np.ndarray, change: np.ndarray, is_deep: int, below: int
) -> None:
    """Each vertex's value and change at the surface, or if `is_deep`, so many lanes below its own."""
    own, changes, lanes = room.own, room.changes, room.lanes
    for vertex in range(count):
        lane = np.uint64(is_deep * lanes[vertex] + below)
        value[vertex], change[vertex] = own[vertex, lane], changes[vertex, lane]


@inlined
def _from_grid(
    room: Room, count: int, value: np.ndarray, change: np.ndarray, is_deep: int, below: int
) -> None:
    """The same in long-crested waves, where there is nothing to sum."""
    values, places, lanes = room.values, room.places[0], room.lanes
    for vertex in range(count):
        place = places[vertex] + is_deep * lanes[vertex] + below
        value[vertex], change[vertex] = values[np.uint64(place)], values[np.uint64(place + WIDTH)]
    for i in range(0, count, WIDTH):
        step = load(change, (i,)) - load(value, (i,))
        store(value, (i,), load(value, (i,)) + load(room.shares, (0, i)) * step)
        store(change, (i,), load(room.moved, (0, i)) * step)

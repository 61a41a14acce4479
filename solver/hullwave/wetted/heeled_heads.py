"""The incident wave's head at the vertices, at a small heel to each side.

Where the grid is read a vertex at a time, one reading gives the head and its change, for less than two would cost.
"""

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import HALF, PICKS_QUICKLY, WIDTH, Lanes, load_half, splat_half, store
from hullwave.frames import Matrix, Vector
from hullwave.wetted.grid_by_vertices import (
    BATCH,
    SIDE,
    Room,
    amounts_of,
    eight,
    ends_of,
    locate,
    make_rows,
    turn_over,
)
from hullwave.wetted.wave_grid import POWERS, Amounts, Grid, fill_grid, quintic, sunken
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
    _read(sampler.room, sampler.grid, sampler.axes, points, upright[2], level, heel, out)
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
    out: tuple,
) -> None:
    make_rows(room, grid, axes)
    for first in range(0, WIDTH * len(points), SIDE):
        eights = min(SIDE, WIDTH * len(points) - first) // HALF
        locate(room, axes, 2 * WIDTH * len(grid.along), points, first, eights)
        # The heel moves a vertex by (0, −z, y) times itself.
        for direction in range(len(axes)):
            of_y, of_z = heel * axes[direction, 2], -heel * axes[direction, 1]
            for index in range(eights):
                (_, y, z), at = eight(points, first + index * HALF), direction * BATCH + 2 * index * HALF
                store(room.moved, (at,), of_z * z + of_y * y)
                store(room.moved, (at + HALF,), of_z * z - of_y * y)
        if len(axes) > 1:
            _sum_rows(room, len(axes), 2 * eights)
        else:
            _look_up_rows(room, 2 * eights)
        for side in range(2):
            one, other, mirror = out[0][side], out[1][side], 1.0 - 2.0 * side
            # The depths first, because a processor overlaps the turns of a loop only if each is short.
            for index in range(eights):
                at, own = first + index * HALF, 2 * index + side
                x, y, z = eight(points, at)
                depth = level - up[0] * x - mirror * up[1] * y - up[2] * z + amounts_of(room.own, own)[0]
                sunk = heel * up[1] * z - mirror * heel * up[2] * y + amounts_of(room.changes, own)[0]
                store(one, (at,), sunken(grid, depth + sunk))
                store(other, (at,), sunken(grid, depth - sunk))
            for index in range(eights):
                at, own = first + index * HALF, 2 * index + side
                amounts, changes = amounts_of(room.own, own), amounts_of(room.changes, own)
                store(one, (at,), quintic(_plus(amounts, 1.0, changes), load_half(one, (at,))))
                store(other, (at,), quintic(_plus(amounts, -1.0, changes), load_half(other, (at,))))


@inlined
def _plus(a: Amounts, sign: float, b: Amounts) -> Amounts:
    return (
        a[0] + sign * b[0],
        a[1] + sign * b[1],
        a[2] + sign * b[2],
        a[3] + sign * b[3],
        a[4] + sign * b[4],
        a[5] + sign * b[5],
    )


@inlined
def _look_up_rows(room: Room, eights: int) -> None:
    for index in range(eights):
        before, after = ends_of(room, index)
        share, moved = load_half(room.shares, (index * HALF,)), load_half(room.moved, (index * HALF,))
        for power in range(POWERS):
            step, at = after[power] - before[power], (index * HALF + power) * HALF
            store(room.own, (at,), before[power] + share * step)
            store(room.changes, (at,), moved * step)


@inlined
def _sum_rows(room: Room, directions: int, eights: int) -> None:
    for four in range(2 * eights):
        a = b = c = d = splat_half(0.0), splat_half(0.0)
        for direction in range(directions):
            i = direction * BATCH + 4 * four
            a, b, c, d = (
                _added(a, room, i),
                _added(b, room, i + 1),
                _added(c, room, i + 2),
                _added(d, room, i + 3),
            )
        for vertex, (row, change) in enumerate((a, b, c, d)):
            store(room.own, ((4 * four + vertex) * HALF,), row)
            store(room.changes, ((4 * four + vertex) * HALF,), change)
    turn_over(room.own, eights)
    turn_over(room.changes, eights)


@inlined
def _added(sums: tuple[Lanes, Lanes], room: Room, at: int) -> tuple[Lanes, Lanes]:
    place, share, moved = room.places[np.uint64(at)], room.shares[np.uint64(at)], room.moved[np.uint64(at)]
    before = load_half(room.rows, (place,))
    step = load_half(room.rows, (place + HALF,)) - before
    return sums[0] + (before + share * step), sums[1] + moved * step

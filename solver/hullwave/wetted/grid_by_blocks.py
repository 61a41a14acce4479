"""Reading the waves' grid sixteen vertices at a time, on a processor that picks from sixteen lanes at once.

A block of vertices lies within a few columns, so one set of lanes holds all that it needs of each power. A block
that is in the air needs only the first, which is the elevation.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    WIDTH,
    Lanes,
    absolute,
    floor,
    load,
    maximum,
    minimum,
    padded,
    pick,
    positive_bits,
    splat,
    store,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.frames import Vector
from hullwave.wetted.panels import vertices
from hullwave.wetted.wave_grid import POWERS, Amounts, Grid, quintic, sunken

_LAST = WIDTH - 1


class Room(NamedTuple):
    """What is known of the blocks of vertices, and room to work on one side."""

    boxes: np.ndarray  # (2, 3, blocks) the middle of each block, and half its size
    origins: np.ndarray  # (directions, blocks) where G lies, in columns from the first that the block needs
    spans: np.ndarray  # (directions, 2, blocks) that column's place in `amounts`, and how many follow it


def make_room(grid: Grid, points: np.ndarray) -> Room:
    """For `Panels.points`."""
    low, high, boxes = points.min(axis=2).T, points.max(axis=2).T, aligned(2, 3, padded(len(points)))
    boxes[..., : len(points)] = (high + low) / 2, (high - low) / 2
    spans = aligned(len(grid.amounts), 2, boxes.shape[2]).view(np.uint32)
    return Room(boxes, aligned(len(grid.amounts), boxes.shape[2]), spans)


@inlined
def read_grid(
    room: Room, grid: Grid, axes: np.ndarray, points: np.ndarray, up: Vector, level: float, out: np.ndarray
) -> None:
    """The head (2 sides, vertices). `up` is the earth's z axis in body axes; the still water is `level` above G."""
    for side in range(2):
        mirror = 1.0 - 2.0 * side
        _find_spans(room, grid, axes, mirror)
        for block in range(len(points)):
            x, y, z = vertices(points, block, mirror)
            depth = level - (up[0] * x + up[1] * y + up[2] * z)
            if not positive_bits(depth):
                elevation = _amounts_at(room, grid, axes, block, x, y, z)[0]
                if not positive_bits(depth + elevation):
                    store(out, (side, block * WIDTH), elevation)
                    continue
            amounts = _amounts_at(room, grid, axes, block, x, y, z)
            store(out, (side, block * WIDTH), quintic(amounts, sunken(grid, depth + amounts[0])))


@inlined
def _find_spans(room: Room, grid: Grid, axes: np.ndarray, mirror: float) -> None:
    """The columns within which each block of one side's vertices lies. They are safe indices even for NaN."""
    boxes, last = room.boxes, 2 * WIDTH * len(grid.along) - 1
    for direction in range(len(axes)):
        for first in range(0, boxes.shape[2], WIDTH):
            place, reach = splat(last / 2), splat(0.01)
            for axis in range(3):
                place += (
                    axes[direction, axis] * (mirror if axis == 1 else 1.0) * load(boxes, (0, axis, first))
                )
                reach += abs(axes[direction, axis]) * load(boxes, (1, axis, first))
            start = floor(minimum(maximum(place - reach, 0.0), last))
            store(room.origins, (direction, first), last / 2 - start)
            store(room.spans, (direction, 0, first), start + direction * POWERS * grid.amounts.shape[2])
            store(room.spans, (direction, 1, first), minimum(maximum(place + reach + 1, start), last) - start)


@inlined
def _amounts_at(
    room: Room, grid: Grid, axes: np.ndarray, block: int, x: Lanes, y: Lanes, z: Lanes
) -> Amounts:
    """Summed over the directions. Those that the caller does not use cost nothing."""
    amounts, zero = grid.amounts, splat(0.0)
    sums = zero, zero, zero, zero, zero, zero
    # Unsigned, an index needs no test for counting from the end.
    own = np.uint64(block)
    for direction in range(np.uint64(len(axes))):
        place = (
            room.origins[direction, own]
            + axes[direction, 0] * x
            + axes[direction, 1] * y
            + axes[direction, 2] * z
        )
        first, count = room.spans[direction, 0, own], room.spans[direction, 1, own]
        lane = floor(place)
        after = place - lane
        if count <= _LAST:
            sums = _with_columns(sums, amounts, first, lane, 1 - after, after)
            continue
        # A block that is too wide for one set of lanes takes each vertex from the set that holds it.
        for start in range(first, first + count, _LAST):
            inside = minimum(maximum(WIDTH / 2 - absolute(lane - (_LAST - 1) / 2), 0.0), 1.0)
            sums = _with_columns(sums, amounts, start, lane, inside * (1 - after), inside * after)
            lane -= _LAST
    return sums


@inlined
def _with_columns(
    sums: Amounts, amounts: np.ndarray, first: int, lane: Lanes, before: Lanes, after: Lanes
) -> Amounts:
    """Add these shares of the columns `first + lane` and the next."""
    return (
        _between(sums[0], load(amounts, (0, 0, first)), lane, before, after),
        _between(sums[1], load(amounts, (0, 1, first)), lane, before, after),
        _between(sums[2], load(amounts, (0, 2, first)), lane, before, after),
        _between(sums[3], load(amounts, (0, 3, first)), lane, before, after),
        _between(sums[4], load(amounts, (0, 4, first)), lane, before, after),
        _between(sums[5], load(amounts, (0, 5, first)), lane, before, after),
    )


@inner
def _between(so_far: Lanes, columns: Lanes, lane: Lanes, before: Lanes, after: Lanes) -> Lanes:
    return so_far + before * pick(columns, lane) + after * pick(columns, lane + 1)

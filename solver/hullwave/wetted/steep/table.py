"""What a theory adds to the head, as a table over a level patch and the depth, in which the vertices interpolate.

The depth is a vertex's linear pressure over ρg, which the loop already has. The table's levels go as the square of
their number, so that they are closest at the surface.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined
from hullwave.compiled.lanes import (
    PART,
    WIDTH,
    Lanes,
    floor,
    load_part,
    maximum,
    minimum,
    sqrt,
    store,
)
from hullwave.compiled.lanes_math import on_stack
from hullwave.compiled.look_up import look_up_pairs
from hullwave.contract.water import ATTITUDE, HEAVE
from hullwave.frames import Vector
from hullwave.wetted.panels import Panels, position

LEVELS = WIDTH
_LAST = LEVELS - 1
_BATCH = 512  # vertices
_ROOM = 4 * _BATCH


class Table(NamedTuple):
    """A table of one row serves long-crested waves."""

    values: np.ndarray  # (LEVELS, rows, columns)
    top: float  # the depth of the first level
    scale: float  # the square of a level's number, for each metre below that


def levels(top: float, deepest: float) -> tuple[np.ndarray, float]:
    """Their depths, and `Table.scale`."""
    scale = _LAST**2 / (deepest - top)
    return top + np.arange(LEVELS) ** 2 / scale, scale


@inlined
def in_body_axes(room: np.ndarray, x: float, y: float) -> Vector:
    """A level vector, at the attitude in `Water.room`."""
    turned = room[ATTITUDE:]
    return x * turned[0] + y * turned[3], x * turned[1] + y * turned[4], x * turned[2] + y * turned[5]


@inlined
def add_table(
    table: Table,
    panels: Panels,
    room: np.ndarray,
    axes: tuple[Vector, Vector],
    origin: tuple[float, float],
    period: float,
    share: float,
    out: np.ndarray,
) -> None:
    """Add this share to `out` (2, vertices). G is at the column and row `origin`, and `axes` are in those a metre.

    With a `period`, the columns repeat.
    """
    values, (along, across), up = table.values, axes, room[ATTITUDE + 6 :]
    rows, columns, level = values.shape[1], values.shape[2], panels.water_level - room[HEAVE] - table.top
    places, count = on_stack(_ROOM), WIDTH * len(panels.points)
    for side in range(2):
        # In two passes, because a processor overlaps the turns of a loop only if each is short.
        for start in range(0, count, _BATCH):
            for i in range(0, min(count - start, _BATCH), PART):
                x, y, z = position(panels.points, (start + i) >> 4, i & (WIDTH - PART))
                y, head = (1.0 - 2.0 * side) * y, load_part(out, (side, start + i))
                square = (level + head - (up[0] * x + up[1] * y + up[2] * z)) * table.scale
                square = minimum(maximum(square, 0.0), _LAST**2 - 1e-3)
                store(places, (i,), square)
                store(places, (_BATCH + i,), floor(sqrt(square)))
                place = origin[0] + along[0] * x + along[1] * y + along[2] * z
                store(
                    places,
                    (2 * _BATCH + i,),
                    place - period * floor(place * (1 / period)) if period else place,
                )
                if rows > 1:
                    store(
                        places, (3 * _BATCH + i,), origin[1] + across[0] * x + across[1] * y + across[2] * z
                    )
            for i in range(0, min(count - start, _BATCH), PART):
                layer, place = load_part(places, (_BATCH + i,)), load_part(places, (2 * _BATCH + i,))
                deeper = (load_part(places, (i,)) - layer * layer) / (layer + layer + 1)
                column = floor(minimum(maximum(place, 0.0), columns - 2))
                first, after = column + layer * (rows * columns), place - column
                if rows > 1:
                    place = load_part(places, (3 * _BATCH + i,))
                    row = floor(minimum(maximum(place, 0.0), rows - 2))
                    first += row * columns
                    added = _in_row(values, first, after, deeper)
                    added += (place - row) * (_in_row(values, first + columns, after, deeper) - added)
                else:
                    added = _in_row(values, first, after, deeper)
                store(out, (side, start + i), load_part(out, (side, start + i)) + share * added)


@inlined
def _in_row(values: np.ndarray, first: Lanes, after: Lanes, deeper: Lanes) -> Lanes:
    upper, upper_next = look_up_pairs(values, (0, 0, 0), first)
    lower, lower_next = look_up_pairs(values, (1, 0, 0), first)
    upper, lower = upper + after * (upper_next - upper), lower + after * (lower_next - lower)
    return upper + deeper * (lower - upper)

"""The triangles that the surface cuts.

Their list is mended as vertices get wet or dry, so its order depends on history.
"""

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    PART,
    WIDTH,
    Lanes,
    absolute,
    load_part,
    lowest_bit,
)
from hullwave.compiled.look_up import look_up
from hullwave.wetted.panels import FIELDS, TIP, Panels

_ALL_WET = 0b111


@inlined
def follow_waterline(panels: Panels, side: int) -> None:
    """Mend the list of cut triangles, for the vertices that have got wet or dry."""
    cut, corners, slots, owners = panels.cut[side], panels.corners, panels.slot[side], panels.owner[side]
    wet_corners, count = panels.wet_corners[side], panels.cut_count[side]
    for word in range(panels.followed.shape[1]):
        wet = np.int64(0)
        for part in range(4):
            wet |= np.int64(panels.wet[side, np.uint64(4 * word + part)]) << WIDTH * part
        changed, panels.followed[side, word] = wet ^ panels.followed[side, word], wet
        while changed:
            vertex = 64 * word + lowest_bit(changed)
            changed &= changed - 1
            for entry in range(panels.first_touch[vertex], panels.first_touch[vertex + 1]):
                triangle, corner = panels.touches[entry] >> 2, panels.touches[entry] & 3
                before = wet_corners[triangle]
                wet_corners[triangle] = now = before ^ (1 << corner)
                if not 0 < before < _ALL_WET:
                    slots[triangle], owners[count] = count, triangle
                    count += 1
                slot = slots[triangle]
                if not 0 < now < _ALL_WET:
                    # The last triangle of the list fills the gap.
                    count -= 1
                    triangle = owners[slot] = owners[count]
                    slots[triangle], now = slot, wet_corners[triangle]
                # Unsigned, an index needs no test for counting from the end.
                tip, row, lane = np.uint64(lone_corner(now)), np.uint64(slot // PART), np.uint64(slot % PART)
                for field in range(FIELDS):
                    cut[row, field, lane] = corners[np.uint64(triangle), tip, field]
                for each in range(np.uint64(3)):
                    panels.cut_faces[side, row, each, lane] = panels.faces[np.uint64(triangle), tip + each]
    panels.cut_count[side] = count
    # What is left in the last part must add nothing.
    for spare in range(np.uint64(count % PART or PART), np.uint64(PART)):
        for field in range(TIP):
            cut[np.uint64(count // PART), field, spare] = 0.0


@inner
def lone_corner(wet_corners: int) -> int:
    """The corner that differs from the other two."""
    return max(min(wet_corners, _ALL_WET - wet_corners) - 1, 0)


@inlined
def at_corners(values: np.ndarray, faces: np.ndarray, part: int) -> tuple[Lanes, Lanes, Lanes]:
    """The vertices' values at the three corners of a part of one side's cut triangles."""
    first = part * 3 * PART
    return (
        look_up(values, faces, (0, 0, first)),
        look_up(values, faces, (0, 0, first + PART)),
        look_up(values, faces, (0, 0, first + 2 * PART)),
    )


@inlined
def crossings(heads: tuple[Lanes, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    """The surface crosses the two edges at these shares of their length from the tip."""
    a = absolute(heads[0]) + 1e-20
    return a / (a + absolute(heads[1])), a / (a + absolute(heads[2]))


@inlined
def vectors(parts: np.ndarray, part: int, first: int, fields: int = FIELDS) -> tuple[Lanes, Lanes, Lanes]:
    """Three neighbouring fields, from an array (parts, `fields`, PART)."""
    at = (part * fields + first) * PART
    return (
        load_part(parts, (0, 0, at)),
        load_part(parts, (0, 0, at + PART)),
        load_part(parts, (0, 0, at + 2 * PART)),
    )

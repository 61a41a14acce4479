"""Bifurcations in the plane of two keys, from diagrams in the first key at several values of the second.

Each point of a boundary is thus located as exactly as in one diagram, and the diagrams are made side by side.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

FIRST_ROWS, MOST_ROWS, ROUNDS = 7, 33, 4
# In shares of the first key's range: from one row to the next, and from the straight line through both neighbours.
_FARTHEST, _FAR, _BENT = 0.5, 0.15, 0.012
_LARGE_ROLL = 60.0  # degrees that count as much as that range


class Mark(NamedTuple):
    """A bifurcation in one row."""

    sort: tuple[str, int]  # its kind, and the periods of its orbit
    side: int
    place: float  # from 0 to 1
    roll: float


Link = tuple[int, int]  # the numbers of a row and of a mark in it


def _pairs(below: list[Mark], above: list[Mark]) -> dict[int, int]:
    """Which mark in the next row continues each. The nearest are paired first."""
    gaps = sorted(
        (float(np.hypot(a.place - b.place, (a.roll - b.roll) / _LARGE_ROLL)), i, j)
        for i, a in enumerate(below)
        for j, b in enumerate(above)
        if (a.sort, a.side) == (b.sort, b.side)
    )
    pairs: dict[int, int] = {}
    for gap, i, j in gaps:
        if gap < _FARTHEST and i not in pairs and j not in pairs.values():
            pairs[i] = j
    return pairs


def _strands(rows: list[list[Mark]]) -> list[list[Link]]:
    strands = [[(0, number)] for number in range(len(rows[0]))]
    for row, (below, above) in enumerate(pairwise(rows), 1):
        pairs = _pairs(below, above)
        for strand in strands:
            if strand[-1][0] == row - 1 and strand[-1][1] in pairs:
                strand.append((row, pairs[strand[-1][1]]))
        strands += [[(row, number)] for number in range(len(above)) if number not in pairs.values()]
    return strands


def further_rows(values: list[float], rows: list[list[Mark]]) -> list[float]:
    """Halfway between the rows where a boundary ends, moves far or bends. The most needed come first."""
    needs = np.zeros(len(rows) + 1)  # of the gap below each row
    for strand in _strands(rows):
        first, last = strand[0][0], strand[-1][0]
        places, at = np.array([rows[row][number].place for row, number in strand]), values[first : last + 1]
        needs[[first, last + 1]] += 3
        slopes, bends = np.diff(places) / np.diff(at), np.zeros(len(at))
        bends[1:-1] = np.abs(np.diff(slopes)) / (1 / np.diff(at)[1:] + 1 / np.diff(at)[:-1])
        own = np.maximum(np.abs(np.diff(places)) / _FAR, np.maximum(bends[1:], bends[:-1]) / _BENT)
        needs[first + 1 : last + 1] += own * (own > 1)
    order = np.argsort(-needs[1:-1], kind="stable")
    return [(values[gap] + values[gap + 1]) / 2 for gap in order if needs[gap + 1]]


def curves(rows: list[list[Mark]]) -> list[list[Link]]:
    """Each boundary. Two that face each other and end together, as in the tip of a tongue, are one."""
    found = _strands(rows)

    def gap(first: Link, second: Link, facing: int) -> float:
        (row, i), (other, j) = first, second
        a, b, is_inner = rows[row][i], rows[other][j], 0 <= row + facing < len(rows)
        if not (is_inner and row == other and a.sort == b.sort and a.side != b.side):
            return np.inf
        # One that is about to leave the range has ended for that reason.
        apart = float(np.hypot(a.place - b.place, (a.roll - b.roll) / _LARGE_ROLL))
        return apart if apart < min(2 * _FAR, 2 * min(a.place, b.place, 1 - a.place, 1 - b.place)) else np.inf

    ends = [(strand[at], facing) for strand in found for at, facing in ((0, -1), (-1, 1))]
    joins = sorted((gap(a, b, up), a, b, up) for a, up in ends for b, also in ends if a < b and up == also)
    for apart, a, b, up in joins:
        if apart < np.inf and (a, up) in ends and (b, up) in ends:
            ends.remove((a, up))
            ends.remove((b, up))
            left, right = (next(each for each in found if end in (each[0], each[-1])) for end in (a, b))
            if left is right:
                left.append(left[0])
                continue
            found.remove(right)
            left[:] = (left if left[-1] == a else left[::-1]) + (right if right[0] == b else right[::-1])
    return found

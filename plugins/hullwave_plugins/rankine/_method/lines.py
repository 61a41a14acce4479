"""The hull's sections, up to above the water, so that they can be cut at any waterline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import hullwave as hw

FREEBOARD = 0.03  # how far above the still water the sections reach
_COUNT = 441
_BOTTOMLESS = 200.0  # a depth that the longest waves of the panels do not feel


@dataclass(frozen=True, eq=False)
class Lines:
    """Closely spaced sections, each the contours of a `Section`. The origin is midships, in the water line."""

    x: np.ndarray
    contours: Sequence[Sequence[np.ndarray]]
    digest: str = ""  # tells one floating hull from another, and its water too
    depth: float = math.inf  # of the water

    @cached_property
    def areas(self) -> np.ndarray:
        """Of the whole sections."""
        return np.array([sum(map(area_of, each)) for each in self.contours], float)

    @cached_property
    def beams(self) -> np.ndarray:
        """Of wetted lines, in the water line."""
        ends = [[c[[0, -1]] for c in each] for each in self.contours]
        return np.array([sum((e[:, 0] * (e[:, 1] == 0)) @ [-2, 2] for e in each) for each in ends], float)

    @property
    def clearances(self) -> np.ndarray:
        """From each section's lowest point down to the bottom."""
        return self.depth + np.array(
            [min((c[:, 1].min() for c in each), default=0) for each in self.contours]
        )

    @cached_property
    def still(self) -> "Lines":
        """The part below the still water."""
        return self.wetted(0 * self.x)

    def wetted(self, level: np.ndarray) -> "Lines":
        """The part below this height at each section, lowered so that the height becomes zero."""
        pairs = zip(self.contours, level, strict=True)
        contours = [[p for c in each for p in _under_water(c - [0, z])] for each, z in pairs]
        return Lines(self.x, contours, depth=self.depth)


def area_of(contour: np.ndarray) -> float:
    """Of a contour and its mirror image."""
    return float((contour[1:, 0] + contour[:-1, 0]) @ (contour[1:, 1] - contour[:-1, 1]))


def lines_of(ship: hw.Ship) -> Lines:
    """The ship's lines, over its length."""
    # G may move, and leave the wetted hull as it is.
    digest = repr(
        (ship.hull.mesh.digest, *(round(each / ship.lpp, 9) for each in (ship.draught, ship.trim)), ship.lpp)
    )

    def compute(_: object) -> Lines:
        sections = ship.sections_below(FREEBOARD * ship.lpp, _COUNT)
        contours = [[contour / ship.lpp for contour in section.contours] for section in sections]
        # Above a low deck, such as the lid of a mesh that ends at the water, the sides are taken to be upright.
        deck = np.median([max(contour[:, 1].max() for contour in each) for each in contours if each])
        if deck < 0.999 * FREEBOARD:
            cut = np.array([0, 0.9 * max(deck, 0)])
            contours = [
                [_walled(piece) + cut for c in each for piece in _under_water(c - cut)] for each in contours
            ]
        return Lines(np.array([section.x for section in sections]) / ship.lpp, contours, digest)

    lines, depth = (
        hw.remembered("Cutting the hull", (digest,), compute),
        round(ship.water_depth / ship.lpp, 9),
    )
    return replace(lines, digest=repr((digest, depth)), depth=depth) if depth < _BOTTOMLESS else lines


def _walled(piece: np.ndarray) -> np.ndarray:
    return np.r_[piece, [[piece[-1, 0], FREEBOARD]]] if piece[-1, 1] == 0 else piece


def _under_water(contour: np.ndarray) -> list[np.ndarray]:
    wet, pieces = np.zeros(len(contour) + 2, bool), []
    wet[1:-1] = contour[:, 1] < -1e-9
    for start, stop in (wet[1:] != wet[:-1]).nonzero()[0].reshape(-1, 2).tolist():
        piece = contour[max(start - 1, 0) : stop + 1].copy()
        for end, inner, is_cut in (0, 1, start > 0), (-1, -2, stop < len(contour)):
            if is_cut:
                share = min(piece[inner, 1] / (piece[inner, 1] - piece[end, 1]), 1)
                piece[end] = piece[inner, 0] + share * (piece[end, 0] - piece[inner, 0]), 0
        pieces.append(piece)
    return pieces

"""A structured grid on the port half of any monohull, from closely spaced sections."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

import hullwave as hw
from hullwave_plugins.rankine._method.girth import girth_nodes
from hullwave_plugins.rankine._method.lines import Lines, area_of
from hullwave_plugins.rankine._method.stern import stern_of

_STATIONS, _GIRTH, _CAP = 40, 9, 3  # panels along the hull, round half a section, and across a blunt end
_ON_PLANE = 1e-7
_STEEPEST = 0.5  # the slope of a line of the grid


@dataclass(frozen=True, eq=False)
class HullGrid:
    """Nodes (stations, girth, 3), from aft to fore and from the keel up. The origin is midships, in the water line.

    A blunt end is closed by further stations at the same x, which shrink to a point.
    """

    nodes: np.ndarray
    transom: int  # how many of the first rows of cells close the stern
    bow: int  # and how many of the last close the bow
    first_washed: int  # the flow leaves the hull at the aft side of this row
    left_out: float  # the share of the volume that is in parts clear of the centreplane

    @property
    def waterline(self) -> np.ndarray:
        """x and y at each station but those of the closures; y is zero over a bulb."""
        return self.nodes[self.transom : len(self.nodes) - self.bow, -1, :2]


def hull_grid(lines: Lines, resolution: float) -> HullGrid:
    """The grid through some of these wetted sections."""
    x, contours = lines.x, lines.contours
    outlines = [_outline(each) for each in contours]
    whole = np.array([sum(map(area_of, each)) for each in contours])
    kept = np.array([area_of(outline) for outline in outlines])
    if (left_out := float(1 - kept.sum() / whole.sum())) > 0.03:
        raise hw.InputError(
            f"the grid needs a monohull, and {left_out:.0%} of this hull's volume is in sections that do not cross "
            "the centreplane, as with twin hulls or a moonpool. Use strip theory."
        )
    # A small part beyond a gap, such as a rudder, is left out. Other gaps are bridged.
    piece = np.cumsum(kept <= 0)
    body = np.flatnonzero((kept > 0) & (np.bincount(piece, kept)[piece] > 0.02 * kept.sum()))
    x, outlines, leaving = stern_of(x[body], [outlines[i] for i in body])
    # Where a skeg or a bulb ends, the grid's lines run on along the centreplane, and so stay level.
    apart = _STEEPEST * np.abs(x[:, None] - x)
    keel, top = np.array([outline[[0, -1], 1] for outline in outlines]).T
    spans = np.c_[(keel + apart).min(axis=1), (top - apart).max(axis=1)]
    chosen = _stations(x, outlines, round(_STATIONS * resolution), leaving)
    across = girth_nodes(
        x[chosen], [outlines[i] for i in chosen], spans[chosen], int(_GIRTH * resolution + 0.5)
    )
    nodes = np.insert(across, 0, x[chosen, None], axis=2)

    caps = []
    for end, inner in (0, 1), (-1, -2):
        is_sharp = nodes[end, :, 1].max() < 0.4 * abs(nodes[end, 0, 0] - nodes[inner, 0, 0])
        nodes[end, :, 1] *= not is_sharp
        caps.append(nodes[:0] if is_sharp else _closure(nodes[end], round(_CAP * resolution)))
    nodes, first_washed = np.concatenate([caps[0], nodes, caps[1][::-1]]), int((chosen < leaving).sum())
    return HullGrid(nodes, len(caps[0]), len(caps[1]), len(caps[0]) + first_washed, left_out)


def _closure(section: np.ndarray, count: int) -> np.ndarray:
    """Stations that fill a blunt end: towards one point or, if that would fold them, across or upwards."""
    wide = np.flatnonzero(section[:, 1])
    section[:] = section[np.arange(len(section)).clip(max(wide[0] - 1, 0), wide[-1] + 1)]
    hub = np.array([section[0, 0], 0, 0 if section[-1, 1] else section[wide, 2].mean()])
    if np.cross(section[:-1] - hub, section[1:] - hub)[:, 0].min() < 0:
        inwards, downwards = (-np.diff(section[:, 1:], axis=0)).clip(0).sum(axis=0)
        hub = section * ([1, 1, 0] if section[-1, 1] and inwards < downwards else [1, 0, 1])
    return hub + np.linspace(0, 1, count, endpoint=False)[:, None, None] * (section - hub)


def _outline(contours: Sequence[np.ndarray]) -> np.ndarray:
    """One line from the keel up, which joins a bulb to what is above it along the centreplane."""
    central = [c for c in contours if c[0, 0] < _ON_PLANE and area_of(c) > 0]
    if not central:
        return np.zeros((2, 2))
    line = np.concatenate(sorted(central, key=lambda contour: contour[0, 1]))
    wide = np.flatnonzero(line[:, 0] >= _ON_PLANE)
    return line[max(wide[0] - 1, 0) : wide[-1] + 2] if len(wide) else np.zeros((2, 2))


def _stations(x: np.ndarray, outlines: list[np.ndarray], count: int, leaving: int) -> np.ndarray:
    """Which sections to use: more where the shape changes quickly, the waterline's ends, and that at `leaving`."""
    shapes = np.array(
        [(line[-1, 0], np.sqrt(area_of(line)), line[0, 1] / 4, line[-1, 1]) for line in outlines]
    )
    change = np.linalg.norm(np.diff(shapes, axis=0), axis=1) / np.diff(x)
    ends = np.abs(np.linspace(-1, 1, len(change))) ** 8
    density = 1 + ends + np.minimum(1.5 * gaussian_filter1d(np.minimum(change, 4), len(x) / 70), 2.5)
    density *= np.diff(x)
    place = np.r_[0, density.cumsum()] * count / density.sum()
    afloat = np.flatnonzero(shapes[:, 0] > 0)
    if not len(afloat):
        raise hw.InputError("the grid needs a hull that pierces the surface.")
    tips = [i for i in (afloat[0] - 1, afloat[-1] + 1) if 0 < i < len(x) and 0.5 < place[i] < count - 0.5]
    knots = place[
        np.unique([0, leaving, *(i for i in tips if abs(place[i] - place[leaving]) > 0.5), len(x) - 1])
    ]
    order = np.arange(len(knots))
    numbers = np.maximum.accumulate(np.rint(knots) - order) + order
    wanted = np.interp(np.arange(numbers[-1] + 1), numbers, knots)
    return np.unique(np.rint(np.interp(wanted, place, np.arange(len(x)))).astype(int))

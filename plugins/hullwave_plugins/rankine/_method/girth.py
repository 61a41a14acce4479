"""The grid's nodes round each section. One line of the grid follows each chine."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

_THINNEST = 0.06  # of a panel's size: Green's identity says nothing of the flow across a thinner fin
_CHINE, _SHORTEST_CHINE = 0.5, 0.1  # its least turn in radians, and its least length
_GRADING = 0.5  # the flow round a chine is singular, so the nodes close up towards it
Chine = dict[int, float]  # by station, its distance along the girth


def girth_nodes(x: np.ndarray, outlines: Sequence[np.ndarray], spans: np.ndarray, count: int) -> np.ndarray:
    """y and z (stations, nodes, 2) along these outlines, and along the centreplane within these spans of z."""
    girths = [_Girth(outline, span) for outline, span in zip(outlines, spans, strict=True)]
    spacings = [_Spacing(girth, count) for girth in girths]
    for chine in _chines(x, girths):
        wanted = [np.interp(along, spacings[i].places, np.arange(count + 1)) for i, along in chine.items()]
        node = int(np.clip(round(np.average(wanted, weights=np.gradient(x)[list(chine)])), 1, count - 1))
        for station, along in chine.items():
            spacings[station].fix(node, along)
    return np.array([spacing.points() for spacing in spacings])


class _Girth:
    """A section's outline, by the distance along it. The hull itself lies between `start` and `end`."""

    def __init__(self, outline: np.ndarray, span: np.ndarray) -> None:
        self._line = np.r_[[[0, span[0]]], outline, [[outline[-1, 0], span[1]]]]
        self._along = np.r_[0, np.linalg.norm(np.diff(self._line, axis=0), axis=1).cumsum()]
        self.start, self.end, self.length = self._along[[1, -2, -1]]

    def at(self, along: np.ndarray | float) -> np.ndarray:
        return np.stack([np.interp(along, self._along, values) for values in self._line.T], axis=-1)

    def corners(self) -> list[float]:
        """Where the outline turns sharply round the hull, clear of the centreplane."""
        along, reach = self._along, 0.01 * (self.end - self.start)
        before, here, after = (self.at(along + step) @ [1, 1j] for step in (-reach, 0, reach))
        turn = np.angle((after - here) * (here - before).conj())
        turn[(along < self.start + reach) | (along > self.end - reach) | (here.real < reach)] = 0
        found = []
        while turn.max() > _CHINE:
            found.append(along[turn.argmax()])
            turn[np.abs(along - found[-1]) <= 4 * reach] = 0
        return found


def _chines(x: np.ndarray, girths: list[_Girth]) -> list[Chine]:
    """The corners that run on from station to station, the longest first."""
    chines: list[Chine] = []
    for station, girth in enumerate(girths):
        for along in girth.corners():
            aft = [chine for chine in chines if max(chine) == station - 1]
            gaps = [np.linalg.norm(girths[station - 1].at(c[station - 1]) - girth.at(along)) for c in aft]
            if aft and min(gaps) < 2 * (x[station] - x[station - 1]):
                aft[int(np.argmin(gaps))][station] = along
            else:
                chines.append({station: along})
    return sorted((chine for chine in chines if np.ptp(x[list(chine)]) > _SHORTEST_CHINE), key=len)[::-1]


class _Spacing:
    """The nodes' distances along one girth: closer at the waterline, and with one at each end of the hull's part."""

    def __init__(self, girth: _Girth, count: int) -> None:
        share = np.linspace(0, 1, count + 1)
        self._girth, self.places = girth, girth.length * (share + 0.45 * share**2 * (1 - share))
        first = min(int(np.abs(self.places - girth.start).argmin()), count - 3)
        last = max(int(np.abs(self.places - girth.end).argmin()), first + 3)
        self._fixed = {first: girth.start, last: girth.end}
        self.places[first : last + 1] = self._stretched(first, last)
        self.places[:first] = self.places[:first].clip(max=girth.start)
        self.places[last:] = self.places[last:].clip(girth.end)

    def _stretched(self, first: int, last: int) -> np.ndarray:
        ends = [self._fixed[first], self._fixed[last]]
        return np.interp(self.places[first : last + 1], self.places[[first, last]], ends)

    def fix(self, node: int, along: float) -> None:
        """Put a node on a chine, unless that would take it past another fixed one."""
        if all((node - other) * (along - place) > 0 for other, place in self._fixed.items()):
            self._fixed[node] = along

    def points(self) -> np.ndarray:
        places, fixed = self.places.copy(), sorted(self._fixed)
        for first, last in pairwise(fixed):
            even, length = self._stretched(first, last), self._fixed[last] - self._fixed[first]
            share = (even - even[0]) / (length + 1e-30)
            pull = share * (last < fixed[-1]) - (1 - share) * (first > fixed[0])
            places[first : last + 1] = even + _GRADING * length * share * (1 - share) * pull
        # Each other node slides to where the outline bulges most.
        points, nodes, shifts = self._girth.at(places), np.arange(len(places)), np.linspace(-0.5, 0.5, 21)
        for node in np.setdiff1d(nodes[fixed[0] : fixed[-1]], fixed):
            tried = self._girth.at(np.interp(node + shifts, nodes, places))
            chord = points[node + 1] - points[node - 1]
            bulge = np.abs((tried - points[node - 1]) @ [chord[1], -chord[0]]) / (chord @ chord + 1e-30)
            points[node] = tried[(bulge - 0.15 * shifts**2).argmax()]
        points[points[:, 0] < _THINNEST * self._girth.length / nodes[-1], 0] = 0
        return points

"""A few waves that stand in for a long record's many components, for a stretch of time.

A record that must not repeat has components in proportion to its length. Over a few minutes, all those in a narrow
band of frequency can be interpolated onto six. That is done once a stretch, and each window then works from those.
A band lies between two rows of stage 1's tables, so that the ship's response is as smooth across it as the phase.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import bound
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.waves import Waves, travel
from hullwave.dynamics.carriers import CHANNELS, Shares, anchor, lagrange, make_shares, own_carriers, redraw

_NODES = -np.cos(np.linspace(0, math.pi, 6))  # Chebyshev's, with the band's two ends
_BAND = 1.8  # rad: the most that phases differ across a band, at which it errs by 5e-5
_WINDOWS = 4, 8, 16, 32, 64, 128  # the lengths of stretch that are tried
_COST_IN_WINDOW = 4  # of a wave, over that of a component in a new stretch


class Reach(NamedTuple):
    """How far from an anchor waves must hold."""

    seconds: float
    metres: float


class StandIns:
    """`waves` are the stand-ins, or the components themselves where that is as quick. `followers` are made of them.

    The stretches lie on a lattice that moves with the ship's set velocity, so a window alone says which is in use.
    Each holds `stray` metres to any side of its course. No band spans two values of `cell`.
    """

    def __init__(
        self, waves: Waves, cell: np.ndarray, window: Reach, velocity: np.ndarray, stray: float
    ) -> None:
        self.waves, self._velocity, self._stray = waves, velocity.tolist(), stray
        self.followers: list[Shares] = []
        self._length, self._anchor = 0.0, np.full(3, math.nan)
        bands, least = _Bands(waves, cell), 0.8 * _COST_IN_WINDOW * len(waves)
        for windows in _WINDOWS if bands.is_crowded else ():
            half = windows * window.seconds
            reach = Reach(
                window.seconds + half, window.metres + math.hypot(*velocity) * half + stray * 2**0.5
            )
            if (cost := _COST_IN_WINDOW * bands.count(reach) + len(waves) / windows) < least:
                least, self._length, best = cost, 2 * half, reach
        if self._length:
            self.waves, first, weights = bands.condensed(best)
            self._carriers = own_carriers(self.waves)[0]
            self._shares = make_shares(waves, self._carriers, first, weights)
            self._share_out = bound(
                anchor, self._carriers, self._shares, aligned(0, 0, 2, CHANNELS), self._anchor
            )
            self._turning = np.array(
                [self.waves.frequency, *-self.waves.wave_number * travel(self.waves.direction)]
            )

    def bring_to(self, t: float, x: float, y: float) -> None:
        """Give the followers the amplitudes and phases that hold in a window with this anchor."""
        if not self._length:
            return
        middle, step, (u, v) = round(t / self._length) * self._length, 2 * self._stray, self._velocity
        place = [
            middle,
            u * middle + round((x - u * t) / step) * step,
            v * middle + round((y - v * t) / step) * step,
        ]
        if place != self._anchor.tolist():
            self._anchor[0] = math.nan  # until the work is done
            self._share_out(np.array(place))
            real, imaginary = self._carriers.anchored[:, : len(self.waves)].astype(float)
            amplitude, phase = (
                np.sqrt(real**2 + imaginary**2),
                np.arctan2(imaginary, real) - place @ self._turning,
            )
            for shares in self.followers:
                redraw(shares, amplitude, phase)
            self._anchor[:] = place

    def redraw(self, amplitude: np.ndarray, phase: np.ndarray) -> None:
        """Give the components these amplitudes and phases."""
        self._anchor[0] = math.nan
        for shares in [self._shares] if self._length else self.followers:
            redraw(shares, amplitude, phase)


def condensed(waves: Waves, reach: Reach) -> tuple[Waves, np.ndarray, np.ndarray]:
    """No more waves than hold within this reach; with each component's first among them, and its weights."""
    return _Bands(waves, np.zeros(len(waves), int)).condensed(reach)


class _Bands:
    """The components of one direction and one `cell`, split evenly into bands."""

    def __init__(self, waves: Waves, cell: np.ndarray) -> None:
        self._waves, self._order = waves, np.lexsort((waves.frequency, cell, waves.direction))
        self._frequency, self._number = waves.frequency[self._order], waves.wave_number[self._order]
        self._starts, self._sizes = _runs(waves.direction[self._order], cell[self._order])
        self.is_crowded = self._sizes.max(initial=0) > len(_NODES)

    def _split(self, reach: Reach) -> tuple[np.ndarray, np.ndarray]:
        phase = self._frequency * reach.seconds + self._number * reach.metres
        starts, sizes = self._starts, self._sizes
        spans = phase[starts + sizes - 1] - phase[starts] + 1e-9
        bands = (phase - phase[starts].repeat(sizes)) * (np.ceil(spans / _BAND) / spans).repeat(sizes)
        return _runs(starts.repeat(sizes), bands.astype(int))

    def count(self, reach: Reach) -> int:
        return int(np.minimum(self._split(reach)[1], len(_NODES)).sum())

    def condensed(self, reach: Reach) -> tuple[Waves, np.ndarray, np.ndarray]:
        waves, order = self._waves, self._order
        starts, sizes = self._split(reach)
        if sizes.max(initial=0) <= len(_NODES):
            return waves, np.arange(len(waves)), np.ones((len(waves), 1))
        kept, ends = np.minimum(sizes, len(_NODES)), self._frequency[[starts, starts + sizes - 1]]
        firsts, half = np.cumsum(kept) - kept, (ends[1] - ends[0]) / 2

        # A band of no more than six components keeps them.
        band = np.arange(len(starts)).repeat(kept)
        node = np.arange(len(band)) - firsts[band]
        own = order[starts[band] + node]
        nodes = np.minimum(ends[0, band] + half[band] * (1 + _NODES[node]), ends[1, band])
        is_kept = sizes <= len(_NODES)
        # Only their variance is of use, until a stretch gives them their amplitudes.
        amplitude = np.sqrt(np.add.reduceat(waves.amplitude[order] ** 2, starts) / kept)[band]
        frequency = np.where(is_kept[band], waves.frequency[own], nodes)
        few = replace(waves.select(own), frequency=frequency, amplitude=amplitude)

        band = np.arange(len(starts)).repeat(sizes)
        weights = lagrange((self._frequency - ends[0, band]) / (half[band] + 1e-300) - 1, _NODES[:, None])
        weights[is_kept[band]] = np.eye(len(_NODES))[(np.arange(len(band)) - starts[band])[is_kept[band]]]
        back = np.argsort(order)
        return few, firsts[band][back], weights[back]


def _runs(*keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each run of equal keys starts, and its length."""
    starts = np.flatnonzero(np.any([np.diff(key, prepend=math.nan) != 0 for key in keys], axis=0))
    return starts, np.diff(starts, append=len(keys[0]))

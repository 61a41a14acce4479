"""The ways in which a sea can change ahead of a ship, and leave all that she has met as it was.

They are wave packets of the sea's own components, so the changed sea is still one record that can be run from rest.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullwave.contract.dispersion import group_velocity
from hullwave.contract.waves import Waves, travel
from hullwave.sea.records import complex_normal
from hullwave.sea.series import WaveSum

_LEAK = 1e-3  # of a packet's height, in the ship's past
_FEWEST = 40  # components that can make packets


class Track(NamedTuple):
    """The ship's mean motion in a record."""

    velocity: tuple[float, float]  # m/s through the water, along the earth's x and y
    radius: float  # m, which holds the hull
    duration: float  # s


class Packets:
    """An orthonormal basis, in the sea's coefficients, of packets that reach the ship within `span` seconds."""

    def __init__(self, spectrum: Waves, track: Track, span: float) -> None:
        along = np.array(track.velocity) @ travel(spectrum.direction)
        self._spectrum, self._met = spectrum, spectrum.frequency - spectrum.wave_number * along
        self._blocks = [(own, self._basis(own, track, span)) for own in self._branches(along, track.duration)]

    def _branches(self, along: np.ndarray, duration: float) -> Iterator[np.ndarray]:
        """Components of one direction, close enough not to repeat, whose groups all overtake the ship or none."""
        waves = self._spectrum
        for direction in np.unique(waves.direction):
            own = np.flatnonzero(waves.direction == direction)
            if len(own) >= _FEWEST:
                own = own[np.argsort(waves.frequency[own])]
                closing = 1 - along[own] / group_velocity(waves.frequency[own], waves.depth)
                step = np.gradient(waves.frequency[own]) * np.maximum(np.abs(closing), 1)
                for side in closing > 0, closing <= 0:
                    if len(branch := own[side & (step * duration < 2.02 * math.pi)]) >= _FEWEST:
                        yield branch

    def _basis(self, own: np.ndarray, track: Track, span: float) -> np.ndarray:
        met, waves = self._met[own], self._spectrum.select(own)
        step = 5 / np.ptp(met)
        candidates = np.exp(-1j * np.outer(met, np.arange(-0.25 * span - 4 * step, span + 8 * step, step)))
        energy, mixes = np.linalg.eigh(candidates.conj().T @ candidates)
        is_kept = energy > 1e-8 * energy[-1]
        basis = candidates @ (mixes[:, is_kept] / np.sqrt(energy[is_kept]))

        # What each would add to the waves at the two ends of the hull, at all earlier times.
        past = WaveSum(-met, step, math.ceil(max(track.duration - 1.5 * span - 16 * step, span) / step))
        leak = np.zeros((basis.shape[1],) * 2, complex)
        for end in -track.radius, track.radius:
            there = waves.amplitude * np.exp(-1j * waves.wave_number * end)
            records = np.array([past(there * packet) for packet in basis.T])
            leak += records.conj() @ records.T * step
        energy, mixes = np.linalg.eigh(leak)
        is_absent = energy < (_LEAK * waves.amplitude.max()) ** 2 * track.duration
        return (basis @ mixes[:, is_absent]).astype(np.complex64)

    def frozen(self, lag: float) -> float:
        """The share of the variance of the waves at G, so many seconds ahead, that no packet can change."""
        ahead = self._spectrum.amplitude * np.exp(1j * self._met * lag)
        free = sum(np.linalg.norm(ahead[own] @ basis) ** 2 for own, basis in self._blocks)
        return float(1 - free / (2 * self._spectrum.variance))

    def stirred(
        self, coefficients: np.ndarray, phase: np.ndarray, step: float, random: np.random.Generator
    ) -> np.ndarray:
        """With a share `step` of fresh noise in the packets, which start where the components have this `phase`."""
        turn, changed = np.exp(1j * phase), coefficients.copy()
        for own, basis in self._blocks:
            part = ((coefficients[own] * turn[own]).conj().astype(np.complex64) @ basis).conj()
            changed[own] += basis @ (mixed(part, step, random) - part).astype(np.complex64) / turn[own]
        return changed


def mixed(coefficients: np.ndarray, step: float, random: np.random.Generator) -> np.ndarray:
    """Standard Gaussian numbers that are correlated with these (preconditioned Crank-Nicolson)."""
    return math.sqrt(1 - step**2) * coefficients + step * complex_normal(random, len(coefficients))

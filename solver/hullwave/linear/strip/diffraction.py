"""The momentum of the water that each section diffracts, from its radiation potentials.

By Green's identity, the momentum in motion j is ρ ∫ φⱼ ∂φ_wave/∂n ds, with φⱼ at the encounter frequency.
"""

import numpy as np

from hullwave.compiled.kernel import kernel
from hullwave.contract.dispersion import wave_number
from hullwave.linear.strip.bottom import images, orbital_speed
from hullwave.linear.strip.interpolation import frequency_weights
from hullwave.linear.strip.solutions import SectionSolutions

_BATCH = 64  # waves at a time, so that their values at the panels stay in the processor's cache
_DEEPEST = -40.0  # kz; single precision is slow on the tiny numbers below


class SectionDiffraction:
    """The sections' potentials, laid out to be summed along the hull's stations at once."""

    def __init__(self, solutions: SectionSolutions) -> None:
        def along_hull(*parts: np.ndarray) -> np.ndarray:
            return np.ascontiguousarray(np.swapaxes(parts, -1, -2), np.float32)

        self._frequencies, self._depth = solutions.frequencies, solutions.depth
        self._y, self._z = along_hull(solutions.centres.real, solutions.centres.imag)
        self._chords = along_hull(solutions.chords.real, solutions.chords.imag).reshape(2, -1)
        potentials = along_hull(solutions.potentials.real, solutions.potentials.imag)
        self._potentials = potentials.reshape(*potentials.shape[:3], -1)

    def momentum(self, frequency: np.ndarray, encounter: np.ndarray, sine: float) -> np.ndarray:
        """Sway, heave and roll momentum over ρ, and that of a potential of one: (n, 4, stations).

        The waves have a unit crest at each station.
        """
        rows, real, factor = frequency_weights(self._frequencies, encounter)
        weights = np.array([real, real * factor], np.float32)
        number = wave_number(frequency, self._depth).astype(np.float32)[:, None]
        sums = np.zeros((len(frequency), 4, 2, self._y.shape[1]), np.float32)
        work = np.empty((3, self._y.size), np.float32)
        for start in range(0, len(frequency), _BATCH):
            batch = slice(start, start + _BATCH)
            phase = number[batch] * (np.float32(sine) * self._y.ravel())
            cos, sin = np.cos(phase), np.sin(phase)
            for sign, height in images(self._z.ravel(), self._depth):
                decay = np.exp(np.maximum(number[batch] * height, _DEEPEST))
                _sum_over_panels(
                    self._potentials,
                    rows[batch],
                    np.ascontiguousarray(weights[:, batch]),
                    self._chords * np.array([[sign], [sine]], np.float32),
                    decay * cos,
                    decay * sin,
                    work,
                    sums[batch],
                )
        speed = orbital_speed(frequency, self._depth)[:, None, None]
        return (sums[:, :, 0] + 1j * sums[:, :, 1]) * (2 * speed * [[1], [-1j], [1], [-1j]])


@kernel
def _sum_over_panels(
    potentials: np.ndarray,  # (real and imaginary, frequencies, 3, panels · stations)
    rows: np.ndarray,  # (n, 4)
    weights: np.ndarray,  # (real and imaginary, n, 4)
    chords: np.ndarray,  # (2, panels · stations): Δy, and Δz sin β
    cosine: np.ndarray,  # (n, panels · stations): exp(kz) cos(ky sin β)
    sine: np.ndarray,  # the same with the sine
    work: np.ndarray,  # (3, panels · stations)
    sums: np.ndarray,  # (n, 4, real and imaginary, stations)
) -> None:
    """Σ φ times the odd or the even part of the wave's flow through the panels."""
    size, stations = chords.shape[1], sums.shape[3]
    for n in range(len(rows)):
        for p in range(size):
            work[0, p] = chords[1, p] * cosine[n, p] - chords[0, p] * sine[n, p]
            work[1, p] = chords[0, p] * cosine[n, p] + chords[1, p] * sine[n, p]
        for start in range(0, size, stations):
            panel = work[1, start:]
            for station in range(stations):
                sums[n, 3, 0, station] += panel[station]
        r0, r1, r2, r3 = rows[n, 0], rows[n, 1], rows[n, 2], rows[n, 3]
        for motion in range(3):
            for part in range(2):
                w0, w1 = weights[part, n, 0], weights[part, n, 1]
                w2, w3 = weights[part, n, 2], weights[part, n, 3]
                for p in range(size):
                    work[2, p] = work[motion % 2, p] * (
                        w0 * potentials[part, r0, motion, p]
                        + w1 * potentials[part, r1, motion, p]
                        + w2 * potentials[part, r2, motion, p]
                        + w3 * potentials[part, r3, motion, p]
                    )
                for start in range(0, size, stations):
                    panel = work[2, start:]
                    for station in range(stations):
                        sums[n, motion, part, station] += panel[station]

"""Interpolation between the solved frequencies, and integration between the stations."""

import math
from functools import lru_cache

import numpy as np

from hullwave.linear.strip.green import WAVE_NUMBER_STEP

_REFINEMENT = 4
_CATMULL_ROM = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2


def cubic_weights(place: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Rows and weights (n, 4) of a smooth cubic through `count` even samples, at fractional indices."""
    row = np.minimum(place.astype(int), count - 2)
    weights = np.vander(place - row, 4, increasing=True) @ _CATMULL_ROM
    # Beyond either end, the missing sample lies on the line through the last two.
    weights += np.where(row == 0, weights[:, 0], 0)[:, None] * [-1, 2, -1, 0]
    weights += np.where(row == count - 2, weights[:, 3], 0)[:, None] * [0, -1, 2, -1]
    return np.clip(row[:, None] + np.arange(-1, 3), 0, count - 1), weights


def frequency_weights(solved: np.ndarray, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows and weights (n, 4) of a table over the solved frequencies and infinity; and a factor on its imaginary part.

    Below the table the real part is held and the imaginary part falls linearly to zero. Above it they approach
    the limit, which is real, as ω⁻² and ω⁻⁴, as for a wall-sided section. A negative frequency conjugates.
    """
    size = np.abs(frequency)
    inside = np.clip(size, solved[0], solved[-1])
    rows, weights = cubic_weights(np.log(inside / solved[0]) / (WAVE_NUMBER_STEP / 2), len(solved))
    fading = (solved[-1] / np.maximum(size, solved[-1])) ** 2
    above = size > solved[-1]
    weights *= fading[:, None]
    rows[above, 3], weights[above, 3] = len(solved), 1 - fading[above]
    return rows, weights, (np.clip(frequency / solved[0], -1, 1) * fading)[:, None]


def at_frequencies(table: np.ndarray, solved: np.ndarray, frequency: np.ndarray) -> np.ndarray:
    """A complex table over the solved frequencies, at n others: (n, ...). A missing limit is zero."""
    matrix, factor = _matrix(solved.tobytes(), frequency.astype(float).tobytes())
    known = np.ascontiguousarray(table, complex).reshape(len(table), -1)
    values = (matrix[:, : len(table)] @ known.view(float)).view(complex)
    values.imag *= factor
    return values.reshape(len(frequency), *table.shape[1:])


@lru_cache(maxsize=1)  # several tables are read in a row at the same frequencies
def _matrix(solved: bytes, frequency: bytes) -> tuple[np.ndarray, np.ndarray]:
    known = np.frombuffer(solved)
    rows, weights, factor = frequency_weights(known, np.frombuffer(frequency))
    shape = len(rows), len(known) + 1
    places = (rows + shape[1] * np.arange(len(rows))[:, None]).ravel()
    return np.bincount(places, weights.ravel(), math.prod(shape)).reshape(shape), factor


class LengthRule:
    """Weights for ∫ f(x) exp(−iκx) dx from f at the stations, however short the wave.

    f is taken as the smooth cubic through the stations, refined to a broken line whose integral against
    the wave is exact (Filon's method). At κ = 0 the weights are the stations' own.
    """

    def __init__(self, x: np.ndarray, lengths: np.ndarray) -> None:
        overhang = max(lengths.sum() - (x[-1] - x[0]), 0) / 2
        self._x, self._step = np.linspace(
            x[0] - overhang, x[-1] + overhang, _REFINEMENT * (len(x) - 1) + 1, retstep=True
        )
        rows, weights = cubic_weights(np.interp(self._x, x, np.arange(len(x))), len(x))
        shapes = np.zeros((len(self._x), len(x)))
        np.add.at(shapes, (np.arange(len(self._x))[:, None], rows), weights)
        # What the stations' own weights add to the cubic's is spread out, so that short waves miss it.
        spread = np.exp(-(((self._x[:, None] - x) / (2 * _REFINEMENT * self._step)) ** 2)).round(8)
        spread *= (lengths - self._step * np.trapezoid(shapes, axis=0)) / np.trapezoid(spread, axis=0)
        self._shapes = (self._step * shapes + spread).astype(np.float32)

    def weights(self, wave_number: np.ndarray) -> np.ndarray:
        """(n, stations), for n wave numbers along the hull."""
        phase = np.multiply.outer(wave_number.astype(np.float32), -self._x.astype(np.float32))
        cosine, sine = np.cos(phase), np.sin(phase)
        turn = wave_number * self._step
        hat = np.sinc(turn / (2 * np.pi)) ** 2
        wide = np.where(np.abs(turn) < 1e-3, 1, turn)
        odd = np.where(np.abs(turn) < 1e-3, turn / 6, (wide - np.sin(wide)) / wide**2)
        for end, skew in ((0, -odd), (-1, odd)):  # the end points have only half a hat
            half = (hat / 2 + 1j * skew) * (cosine[:, end] + 1j * sine[:, end])
            cosine[:, end], sine[:, end] = half.real, half.imag
        weights = np.empty((len(turn), self._shapes.shape[1]), complex)
        for part, found in (cosine, weights.real), (sine, weights.imag):
            part[:, 1:-1] *= hat.astype(np.float32)[:, None]
            found[:] = part @ self._shapes
        return weights

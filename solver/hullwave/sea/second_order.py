"""The waves that pairs of linear waves bind to themselves, in any depth and at any angle.

Like the linear waves, they are given at a depth d below the surface. They therefore also hold the second-order part of
moving the linear field up to that surface, which the stretched pressure would otherwise count twice.
"""

import math
from functools import cached_property

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import pressure_decay, wave_frequency

_APART = 1 + 1e-5  # a wave's difference with itself is the limit of that with its neighbour


class Pairs:
    """For two sets of waves that broadcast, with θ = θ₁ + sign θ₂.

    Over all ordered pairs, the sum of a₁a₂ `head` cos θ is the pressure over ρg, and at d = 0 the elevation.
    """

    def __init__(self, first: np.ndarray, second: np.ndarray, sign: int, depth: float) -> None:
        """Each set is the wave vectors (2, ...)."""
        self._vectors, self._depth = (first, sign * second * (_APART if sign < 0 else 1)), depth
        self._numbers = [np.hypot(*vector) for vector in self._vectors]
        own, other = (wave_frequency(number, depth) for number in self._numbers)
        self._frequencies = own, sign * other
        self.vector = self._vectors[0] + self._vectors[1]
        self.number, self._frequency = np.hypot(*self.vector), own + sign * other

    @cached_property
    def _potential(self) -> np.ndarray:
        """P, where the bound wave's potential at the mean surface is −P sin θ / 2."""
        curved = sum(
            ((GRAVITY * k) ** 2 - w**4) / w for k, w in zip(self._numbers, self._frequencies, strict=True)
        )
        forcing = self._frequency * self._speeds(0.0) + curved / 2
        return forcing / (self._frequency**2 - wave_frequency(self.number, self._depth) ** 2)

    def _falls(self, number: np.ndarray, below: float) -> tuple[np.ndarray, np.ndarray]:
        """cosh k(h − d) / cosh kh, and its slope upwards."""
        cosh = pressure_decay(number, below, self._depth)
        return cosh, number * cosh * (
            1 if self._depth == math.inf else np.tanh(number * (self._depth - below))
        )

    def _speeds(self, below: float) -> np.ndarray:
        """The pair's part in the square of the linear velocity."""
        (cosh, slope), (other_cosh, other_slope) = (self._falls(number, below) for number in self._numbers)
        along = (self._vectors[0] * self._vectors[1]).sum(axis=0) * cosh * other_cosh
        return GRAVITY**2 / self._frequencies[0] / self._frequencies[1] * (along - slope * other_slope)

    def head(self, below: float) -> np.ndarray:
        """In 1/m."""
        bound = (
            self._frequency * self._potential * self._falls(self.number, below)[0] - self._speeds(below) / 2
        )
        return bound / (2 * GRAVITY) + sum(self._falls(number, below)[1] for number in self._numbers) / 4

    def flow(self, below: float) -> np.ndarray:
        """(2, ...): the horizontal velocity of the bound wave's own potential, which goes as cos θ."""
        return self.vector * self._potential * self._falls(self.number, below)[0] / 2

    def horizontal(self, below: float) -> np.ndarray:
        """(2, ...): the whole horizontal velocity."""
        each = zip(self._vectors, self._numbers, self._frequencies, strict=True)
        return self.flow(below) + GRAVITY / 4 * sum(v / w * self._falls(k, below)[1] for v, k, w in each)

    def vertical(self, below: float) -> np.ndarray:
        """The upward velocity, which goes as −sin θ."""
        each = zip(self._numbers, self._frequencies, strict=True)
        moved = GRAVITY / 4 * sum(k**2 / w * self._falls(k, below)[0] for k, w in each)
        return self._potential * self._falls(self.number, below)[1] / 2 + moved


def taking_part(number: np.ndarray, significant_height: float) -> np.ndarray:
    """Each wave's share in the bound waves. A wave that is short beside the sea's height only rides on it."""
    return fading(number * significant_height, 2.0, 4.0)


def fading(values: np.ndarray, start: float, end: float) -> np.ndarray:
    """Smoothly from one down to zero."""
    gone = np.clip((values - start) / (end - start), 0, 1)
    return 1 - gone**3 * (10 - 15 * gone + 6 * gone**2)

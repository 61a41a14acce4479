"""A causal curve through added mass and damping, for the time loop's retardation functions."""

import numpy as np

from hullwave_plugins.rankine._method.dispersion import as_if_deep, frequency_of

_LOWEST, _HIGHEST, _COUNT, _DAMPING_RATIO = 0.9, 7.5, 7, 0.45  # of the resonances, in deep water
# Over a bottom, the added mass of heave grows without end as the frequency falls. Below this, strip theory's does not.
SLOWEST = 0.25


def _resonances(depth: float) -> np.ndarray:
    """Over a bottom the same waves are slower, so there are more, as closely spaced."""
    lowest = max(frequency_of(_LOWEST**2, depth), 1.6 * SLOWEST)
    steps = (_COUNT - 1) * np.log(_HIGHEST / lowest) / np.log(_HIGHEST / _LOWEST)
    return np.geomspace(lowest, _HIGHEST, 1 + round(steps))


def _responses(frequency: np.ndarray, resonances: np.ndarray) -> np.ndarray:
    """Those of some damped oscillators, and their rates: (n, 2 × resonances)."""
    ratio = 1j * frequency.clip(-1e9, 1e9)[:, None] / resonances
    response = 1 / (1 + 2 * _DAMPING_RATIO * ratio + ratio**2)
    return np.hstack([response, ratio * response])


class CausalCurve:
    """Complex values (n, 6, 6), fitted by fixed stable poles. `limits` are at zero and at infinite frequency.

    `trust` (n, 6) is the share of each row that holds.
    """

    def __init__(
        self, frequency: np.ndarray, values: np.ndarray, limits: np.ndarray, trust: np.ndarray, depth: float
    ) -> None:
        # Where the values are not to be trusted, and beyond them, the curve keeps to its limit.
        at, self._limit = np.r_[0, frequency, frequency[-1] * np.array([1.3, 1.8, 3])], limits[1]
        excess = np.r_[limits[:1] - limits[1], trust[..., None] * (values - limits[1]), np.zeros((3, 6, 6))]
        self._resonances = _resonances(depth)
        basis, known = _responses(at, self._resonances), excess.reshape(len(at), -1)
        at = as_if_deep(at, depth)
        weight = np.maximum(1 / (1 + (at / 4) ** 2), 0.3)
        # Roll's damping at low frequency is small, and must not be lost in the error of the rest.
        weight = np.r_[weight, weight * (1 + 8 / (1 + at**4))][:, None]
        matrix, known = weight * np.r_[basis.real, basis.imag], weight * np.r_[known.real, known.imag]
        normal = matrix.T @ matrix + 1e-5 * np.eye(matrix.shape[1])
        self._weights = np.linalg.solve(normal, matrix.T @ known).reshape(-1, 6, 6)

    def __call__(self, frequency: np.ndarray) -> np.ndarray:
        return self._limit + np.tensordot(_responses(frequency, self._resonances), self._weights, 1)

"""Wave spectra: the standard shapes, and tables."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from hullwave.contract.dispersion import group_velocity, wave_number
from hullwave.sea.spreading import cosine_spreading

# In peak frequencies. The main band holds 98.5 % of the energy; the tail is there to give the right Tz.
_STANDARD_BAND = np.array([0.55, 3.0, 10.0])
_BELOW_BAND, _BELOW_TAIL = 1e-6, 0.985


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One system of waves."""

    hs: float
    shape: Callable[[np.ndarray], np.ndarray]  # the density at some frequencies, but for a factor
    band: np.ndarray  # the lowest frequency, where the tail begins, and the highest
    directions: np.ndarray
    # Of the energy at n frequencies: (directions,) or (n, directions).
    shares: Callable[[np.ndarray], np.ndarray]


def jonswap_shape(ratio: np.ndarray, gamma: float) -> np.ndarray:
    """The spectrum, but for a factor, at frequencies over the peak's. γ = 1 is Bretschneider's."""
    width = np.where(ratio < 1, 0.07, 0.09)
    return ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)


@cache
def spectral_moment(order: int, gamma: float) -> float:
    """The whole spectrum's moment of this order over its variance, with frequencies over the peak's."""
    ratio = np.geomspace(0.3, 1000, 4000)
    energy = jonswap_shape(ratio, gamma) * ratio
    return float((energy * ratio**order).sum() / energy.sum())


def peak_over_zero_crossing_period(gamma: float) -> float:
    """Tp/Tz of the whole spectrum."""
    return math.sqrt(spectral_moment(2, gamma))


def depth_factor(frequency: np.ndarray, depth: float) -> np.ndarray:
    """Kitaigorodskii's, which takes a spectrum's tail from deep water to this depth."""
    deep, number = wave_number(frequency), wave_number(frequency, depth)
    return (deep / number) ** 3 * group_velocity(frequency) / group_velocity(frequency, depth)


def tma_peak_period(tz: float, gamma: float, depth: float) -> float:
    """That of the JONSWAP spectrum which, with `depth_factor`, has this zero-crossing period."""
    ratio, tp = np.geomspace(0.3, 1000, 4000), tz * peak_over_zero_crossing_period(gamma)
    for _ in range(20):
        energy = jonswap_shape(ratio, gamma) * ratio * depth_factor(2 * math.pi / tp * ratio, depth)
        tp = tz * math.sqrt(energy @ ratio**2 / energy.sum())
    return tp


def jonswap_spectrum(hs: float, tp: float, gamma: float, heading: float, spreading: float | None) -> Spectrum:
    """`heading` is in radians, and `spreading` is the n of cosⁿ."""
    peak, (angles, shares) = 2 * math.pi / tp, cosine_spreading(spreading)
    return Spectrum(
        hs,
        lambda at: jonswap_shape(at / peak, gamma),
        peak * _STANDARD_BAND,
        heading + angles,
        lambda _: shares,
    )


def tabulated_spectrum(
    frequency: np.ndarray, density: np.ndarray, directions: np.ndarray, shares: np.ndarray
) -> Spectrum:
    """Linear between rising frequencies, and zero outside them. `shares` may have a row for each."""
    below = np.r_[0, np.cumsum(np.diff(frequency) * (density[1:] + density[:-1]) / 2)]
    lowest = frequency[np.searchsorted(below, _BELOW_BAND * below[-1]) - 1]
    highest = frequency[np.searchsorted(below, below[-1])]
    knee = float(np.interp(_BELOW_TAIL * below[-1], below, frequency))
    parts = (density[:, None] * shares).T

    def shares_at(at: np.ndarray) -> np.ndarray:
        between = np.column_stack([np.interp(at, frequency, part) for part in parts])
        return between / np.maximum(between.sum(axis=1, keepdims=True), 1e-300)

    return Spectrum(
        4 * math.sqrt(below[-1]),
        lambda at: np.interp(at, frequency, density, 0, 0),
        np.array([lowest, knee, highest]),
        directions,
        shares_at,
    )

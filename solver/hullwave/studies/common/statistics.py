"""Estimates across independent records, with 95 % intervals. Nothing here assumes that one record is ergodic."""

from collections.abc import Callable

import numpy as np
from scipy import special

_TAIL = 0.025


def jackknife(sums: np.ndarray, statistic: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """A statistic of the total of each record's sums (records, k), and its bounds from leaving out one at a time."""
    count, total = len(sums), sums.sum(axis=0)
    with np.errstate(all="ignore"):
        estimate = float(statistic(total))
        if count < 2:
            return np.array([estimate, np.nan, np.nan])
        error = np.sqrt((count - 1) * np.var(statistic((total - sums).T)))
        return estimate + special.stdtrit(count - 1, 1 - _TAIL) * error * np.array([0, -1, 1])


def central_moments(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The mean and the second to fourth central moments, from the integrals of the powers 0 to 4."""
    mean, second, third, fourth = sums[1:] / sums[0]
    return (
        mean,
        np.maximum(second - mean**2, 0),
        third - 3 * mean * second + 2 * mean**3,
        fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4,
    )


def shape_estimates(sums: np.ndarray) -> dict[str, np.ndarray]:
    """Variance, skewness and excess kurtosis with their bounds, from each record's integrals (records, 5)."""

    def standardised(order: int) -> Callable[[np.ndarray], np.ndarray]:
        return lambda total: central_moments(total)[order - 1] / central_moments(total)[1] ** (order / 2)

    # In logarithms, since these two are positive and their errors lean upwards.
    variance = np.exp(jackknife(sums, lambda total: np.log(central_moments(total)[1])))
    kurtosis = np.exp(jackknife(sums, lambda total: np.log(standardised(4)(total))))
    return {
        "variance": variance,
        "skewness": jackknife(sums, standardised(3)),
        "excess_kurtosis": kurtosis - 3,
    }


def mean_estimate(values: np.ndarray) -> np.ndarray:
    """The mean with Student's bounds."""
    return jackknife(np.column_stack([np.ones(len(values)), values]), lambda total: total[1] / total[0])


def count_clusters(peaks: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """How often successive peaks rise above each level, where they must fall below half of it to count again."""
    counts = []
    for level in levels:
        high = peaks[(peaks > level) | (peaks < level / 2)] > level
        counts.append(np.count_nonzero(np.diff(high.astype(int), prepend=0) == 1))
    return np.array(counts)


def rate_estimate(counts: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Events per unit of exposure with bounds (levels, 3), from each record's counts (records, levels).

    The bounds are Poisson's exact ones. Where records differ more than Poisson's law allows, the events are still
    not independent, and their number is discounted by that ratio of variances.
    """
    events, total = counts.sum(axis=0), exposure.sum() or np.nan
    expected = np.outer(exposure, events / total)
    misfit = np.divide((counts - expected) ** 2, expected, out=np.zeros(expected.shape), where=expected > 0)
    dispersion = np.maximum(misfit.sum(axis=0) / max(len(counts) - 1, 1), 1)
    lower = np.where(events > 0, special.gammaincinv(np.maximum(events / dispersion, 1e-9), _TAIL), 0)
    upper = special.gammaincinv(events / dispersion + 1, 1 - _TAIL)
    return np.column_stack([events, lower * dispersion, upper * dispersion]) / total


def distance_from_gaussian(edges: np.ndarray, below: np.ndarray, mean: float, deviation: float) -> float:
    """Kolmogorov's distance: the widest gap between the shares `below` these edges and a Gaussian's."""
    return float(np.abs(below - special.ndtr((edges - mean) / deviation)).max()) if deviation else np.nan

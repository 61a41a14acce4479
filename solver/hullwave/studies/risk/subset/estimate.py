"""From the stages of independent populations to the rate of clusters above each level, with its interval."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from hullwave.studies.risk.exceedance import Exceedances
from hullwave.studies.risk.subset.sampler import CHAIN, Stage

_NONE_SEEN = 3.7  # the mean that Poisson's law allows, at 97.5 %, when nothing is counted
_LEAST = 0.2  # of the mean. A lower population says nothing more of how high one may be
_GRID = (np.arange(200) + 0.5) / 200


def shares(stages: Sequence[Stage], levels: np.ndarray) -> np.ndarray:
    """(3, levels): the share of windows that begin a cluster, their samples, and one sample's share."""
    found = []
    for level in levels:
        stage = next(stage for stage in reversed(stages) if stage.threshold <= level)
        count, each = (
            np.count_nonzero((stage.floor < level) & (stage.peak > level)),
            stage.share / len(stage.peak),
        )
        # A chain's samples are worth little more than its seed.
        found.append((count * each, count, each * (1 if stage is stages[0] else CHAIN)))
    return np.transpose(found)


def mean_share(share: np.ndarray, count: np.ndarray, one: np.ndarray) -> np.ndarray:
    """The mean of the populations' shares at one level, and its 95 % bounds.

    Their scatter holds every error of sampling. They are nearly log-normal, so a few of them often lack the rare large
    one, and then have too low a mean and variance. The upper bound is therefore at least that of a log-normal mean.
    """
    number, mean, is_empty = len(share), share.mean(), count == 0
    unseen = _NONE_SEEN * one[is_empty].sum() / number / max(is_empty.sum(), 1)
    if is_empty.all():
        return np.array([0, 0, unseen])
    logs = np.log(np.maximum(share, _LEAST * mean))
    relative, scatter = share.var(ddof=1) / mean**2 / number, logs.var(ddof=1)
    variance = max(relative / (1 - min(relative, 0.75)), scatter / number, 1 / count.sum())
    spread = -special.stdtrit(number - 1, 0.025) * math.sqrt(variance)
    # Every variance of the logarithms that could have given theirs, with every error of their mean.
    possible = scatter * (number - 1) / special.chdtri(number - 1, _GRID)[:, None]
    means = logs.mean() + possible / 2 + np.sqrt(possible / number) * special.ndtri(_GRID)
    upper = max(math.log(mean) + spread, np.quantile(means, 0.975))
    return np.array([mean, mean * math.exp(-spread), math.exp(min(upper, 0)) + unseen])


def exceedances(
    populations: Sequence[Sequence[Stage]], levels: np.ndarray, limit: float, window: float, hours: float
) -> tuple[Exceedances, np.ndarray]:
    """For windows of so many seconds, with each population's rate (populations, levels).

    The levels end at the limit, or at the last above it that every population has sampled well.
    """
    each = np.array([shares(stages, levels) for stages in populations])
    is_known = (levels <= limit) | np.logical_and.accumulate(
        (levels <= limit) | (each[:, 1].min(axis=0) >= 3)
    )
    rate = np.array([mean_share(*level) for level in each.T[is_known]]) * 3600 / window
    floors = np.concatenate([stages[0].floor for stages in populations])
    inside = (floors >= levels[is_known, None]).mean(axis=1)
    if inside[at := int(np.searchsorted(levels, limit))] < 0.5:
        rate[at:] = np.minimum(
            rate[at:], rate[at]
        )  # lest the fewer samples beyond the limit raise its figures
    found = Exceedances(levels[is_known], each[:, 1, is_known].sum(axis=0).astype(int), rate, inside, hours)
    return found, np.where(is_known, each[:, 0], np.nan) * 3600 / window

"""Ships taken from group to group of a new sea, each exit being the next entry."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from hullwave.errors import ComputationError
from hullwave.studies.common.statistics import rate_estimate
from hullwave.studies.risk.exceedance import Exceedances, tally
from hullwave.studies.risk.forcing import ELEVATION, RECORD_PERIODS, Forcing, RandomRecords
from hullwave.studies.risk.groups import Groups, find_groups
from hullwave.studies.risk.schemes import Passage, Responder, Scheme

_BATCH, _FEWEST_BATCHES, _MOST_BATCHES = 32, 12, 64  # records, and batches of them
_ENOUGH = 200  # clusters above the limit
_SHIPS, _ROUND, _MOST_ROUNDS, _AGREED = 512, 8, 60, 0.07
_REPLICAS, _TELLING, _FAR = 12, 15, 1.15
# The allowance for the scheme's own error: on the rate, and on the angle for each unit of its typical miss.
_RATE_ERROR, _ANGLE_ERROR = math.log(1.3), 1.0


@dataclass(frozen=True, eq=False)
class Settled:
    """The entry conditions that equal the exits in distribution."""

    states: np.ndarray
    gaps: (
        np.ndarray
    )  # (rounds, 2) Kolmogorov's distance between entries and exits, and between the two starts


def settle(passage: Passage, count: int, starts: tuple[float, float] = (0.0, 0.9)) -> Settled:
    """Iterate two fleets, from these two amplitudes, over `count` groups, until neither changes and both agree."""
    order = np.tile(np.arange(_SHIPS) * count // _SHIPS, 2)[:, None] + np.arange(_ROUND)
    states = np.outer(starts, np.exp(2.4j * np.arange(_SHIPS))).ravel()
    gaps = []
    for number in range(_MOST_ROUNDS):
        exits = passage(states, (order + number * _ROUND) % count)[0][:, -1].copy()
        gaps.append((_distance(states, exits), _distance(exits[:_SHIPS], exits[_SHIPS:])))
        states = exits
        if max(gaps[-1]) < _AGREED:
            return Settled(states, np.array(gaps))
    raise ComputationError(
        f"The iteration did not converge: after {_MOST_ROUNDS * _ROUND} groups, the distributions of roll on entry "
        f"and exit differ by {gaps[-1][0]:.2f}, and those from two starts by {gaps[-1][1]:.2f}. The roll depends "
        "on its initial state, so no single probability can be given. Check its roll damping, or use --method direct."
    )


def _distance(first: np.ndarray, second: np.ndarray) -> float:
    # Rounded, so that ships which have all but come to rest count as alike.
    first, second = (np.sort(np.abs(states).round(4)) for states in (first, second))
    at = np.r_[first, second]
    return float(
        np.abs(np.searchsorted(first, at, "right") - np.searchsorted(second, at, "right")).max() / len(first)
    )


def follow_groups(
    scheme: Scheme, forcing: Forcing, levels: np.ndarray, limit: float, random: np.random.Generator
) -> tuple[Exceedances, Settled]:
    """Go on through new records of the sea until there are enough clusters above the limit, or enough hours."""
    stored = scheme.stored
    samples = RECORD_PERIODS * stored.per_period
    sea, responder = RandomRecords(forcing, samples), scheme.fit(np.ones(stored.records, int), random)
    found, settled = np.zeros((2, len(levels))), None
    followed, worst, worst_roll = 0, np.zeros((len(stored.signals), 0, samples), np.float32), np.zeros(0)
    for batch in range(_MOST_BATCHES):
        records = sea.draw(_BATCH, random)
        groups, passage = _passage(scheme, responder, records)
        settled = settled or settle(passage, len(groups))
        peaks = _peaks(passage, random.choice(settled.states), groups) * stored.top
        found += tally(peaks.ravel(), np.repeat(groups.samples / 3, 3), levels)
        followed += int(groups.samples.sum())

        largest = np.zeros(_BATCH)
        np.maximum.at(largest, groups.first // samples, peaks[:, 1])
        worse = largest > (worst_roll.min() if batch else -1)
        worst_roll = np.r_[worst_roll, largest[worse]]
        kept = np.argsort(worst_roll)[-_BATCH:]
        if worse.any():
            worst, worst_roll = np.concatenate([worst, records[:, worse]], axis=1)[:, kept], worst_roll[kept]
        # Higher levels count too: a low limit has few clusters, because the roll is seldom below it.
        if batch + 1 >= _FEWEST_BATCHES and found[0, levels >= min(limit, levels[-1])].max() >= _ENOUGH:
            break
    hours = followed * forcing.step / 3600
    margin = np.hypot(_set_margin(scheme, worst, levels, random), _scheme_margin(scheme, levels, found[0]))
    # Both margins stand for errors in the angle, and no such error reaches a level far above every roll.
    margin[levels > (_FAR + 2 * scheme.typical_miss) * worst_roll.max()] = _RATE_ERROR
    rate = _widened(rate_estimate(found[:1], np.array([hours])), margin)
    assert settled is not None
    return Exceedances(levels, found[0].astype(int), rate, found[1] / followed, hours), settled


def _passage(scheme: Scheme, responder: Responder, records: np.ndarray) -> tuple[Groups, Passage]:
    signals = records.reshape(len(records), -1)
    groups = find_groups(signals[ELEVATION], scheme.merge)
    if len(groups) < _SHIPS:
        raise ComputationError(
            "The ship meets too few wave groups to count, because it travels at about their speed. Use --method direct."
        )
    return groups, responder(signals, groups)


def _peaks(passage: Passage, entry: complex, groups: Groups) -> np.ndarray:
    """One ship's peaks (groups, 3)."""
    peaks = passage(np.array([entry], complex), np.arange(len(groups))[None])[1][0]
    if not np.isfinite(peaks).all():
        raise ComputationError("The response set gives no finite roll in this sea. Use --method direct.")
    return peaks


def _set_margin(
    scheme: Scheme, records: np.ndarray, levels: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """The set's own sampling error, as a 95 % margin on the log of each rate.

    Sets are drawn from its records with replacement, and all meet the same waves: the worst that were found.
    """
    stored, counts = scheme.stored, []
    for _ in range(_REPLICAS):
        weights = random.multinomial(stored.records, np.full(stored.records, 1 / stored.records))
        groups, passage = _passage(scheme, scheme.fit(weights, random), records)
        peaks = _peaks(passage, 0.0, groups).ravel() * stored.top
        counts.append(tally(peaks, np.ones(len(peaks)), levels)[0])
    mean, margin = np.mean(counts, axis=0), np.log(np.array(counts) + 0.5).std(axis=0, ddof=1)
    # Where even those waves give too few clusters to tell, it is no less than at the last level that did.
    telling = np.flatnonzero(mean >= min(_TELLING, mean.max()))[-1]
    margin[telling:] = np.maximum.accumulate(margin[telling:])
    return special.stdtrit(_REPLICAS - 1, 0.975) * margin


def _scheme_margin(scheme: Scheme, levels: np.ndarray, clusters: np.ndarray) -> np.ndarray:
    logs = np.log(clusters + 1)
    slope = np.maximum.accumulate(np.maximum(np.interp(0.9 * levels, levels, logs) - logs, 0)) / 0.1
    return np.hypot(_RATE_ERROR, slope * _ANGLE_ERROR * scheme.typical_miss)


def _widened(rate: np.ndarray, margin: np.ndarray) -> np.ndarray:
    """Poisson's bounds with a further, independent error in the logarithm."""
    estimate, lower, upper = rate.T
    with np.errstate(all="ignore"):
        down, up = (np.exp(np.hypot(np.log(bound / estimate), margin)) for bound in (lower, upper))
        return np.where(
            rate[:, :1] > 0,
            np.column_stack([estimate, estimate / down, estimate * up]),
            rate * np.exp(margin)[:, None],
        )

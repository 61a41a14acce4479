"""From clusters of large roll to the probability of meeting one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hullwave.errors import warn
from hullwave.results.labels import labelled
from hullwave.studies.common.statistics import count_clusters


@dataclass(frozen=True, eq=False)
class Exceedances:
    """What a method found at each level. A cluster begins above the level, and ends below half of it."""

    levels: np.ndarray  # rising
    clusters: np.ndarray
    rate: np.ndarray  # (levels, 3) clusters an hour, and their 95 % bounds
    inside: np.ndarray  # share of the time that is spent in clusters
    hours: float  # that were followed

    def probability(self, hours: float) -> np.ndarray:
        """Of an exceedance in this time (levels, 3). Clusters begin at random, but only while the ship is in none."""
        hazard = self.rate / np.maximum(1 - self.inside, 1e-9)[:, None]
        # Whatever passes a level has passed all those below it.
        return np.maximum.accumulate(-np.expm1(-hazard * hours)[::-1])[::-1]


def tally(peaks: np.ndarray, lengths: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The number of clusters and the time in them (2, levels), from peaks that each stand for a length of time."""
    clock, inside = np.r_[0, lengths.cumsum()], []
    for level in levels:
        telling = np.flatnonzero((peaks > level) | (peaks < level / 2))
        inside.append(np.diff(clock[telling], append=clock[-1])[peaks[telling] > level].sum())
    return np.array([count_clusters(peaks, levels), inside])


def exceedance_variables(
    found: Exceedances, levels: np.ndarray, limit: float, hours: float, prefix: str = ""
) -> dict[str, Any]:
    """What every method gives, at the limit and along the levels."""
    # A level beyond the highest that was counted is unknown, unless that one was never passed.
    rows = np.minimum(np.searchsorted(found.levels, levels), len(found.levels) - 1)
    known = np.where((levels > found.levels[-1]) & (found.clusters[-1] > 0), np.nan, 1.0)[:, None]
    probability, rate = found.probability(hours)[rows] * known, found.rate[rows] * known
    at, within = int(np.searchsorted(levels, limit)), f"within {hours:g} h"
    variables = {
        "probability": labelled((), probability[at, 0], "1", f"probability of exceeding the limit {within}"),
        "interval": labelled("bound", probability[at, 1:], "1", "its bounds"),
        "rate": labelled((), rate[at, 0], "1/h", "clusters above the limit"),
        "rate_interval": labelled("bound", rate[at, 1:], "1/h", "their bounds"),
        "exceedances": labelled((), found.clusters[rows[at]], "1", "clusters counted above the limit"),
        "exposure": labelled((), found.hours, "h", "time at sea that was followed"),
        "curve_probability": labelled(
            "level", probability[:, 0], "1", f"probability of exceeding the level {within}"
        ),
        "curve_interval": labelled(("level", "bound"), probability[:, 1:], "1", "its bounds"),
        "curve_rate": labelled("level", rate[:, 0], "1/h", "clusters above the level"),
        "curve_rate_interval": labelled(("level", "bound"), rate[:, 1:], "1/h", "their bounds"),
        "curve_exceedances": labelled("level", found.clusters[rows] * known[:, 0], "1", "clusters counted"),
    }
    return {prefix + name: variable for name, variable in variables.items()}


def remark(variables: dict[str, Any], what: str) -> None:
    """Warn if `what`, such as "Roll never passed 25°", is all that was found, or if two methods disagree."""
    if not variables["exceedances"][1]:
        warn(
            f"{what} in {variables['exposure'][1]:,.0f} h at sea. The probability is not zero, "
            f"but is below {variables['interval'][1][1]:.2g}."
        )
    for name, advice in ("direct", "Trust the direct one."), ("extrapolated", "Simulate more records."):
        if f"{name}_interval" in variables:
            (low, high), (other_low, other_high) = variables["interval"][1], variables[f"{name}_interval"][1]
            if low > other_high + 1e-3 * low or other_low > high + 1e-3 * other_low:
                warn(f"The probability and the {name} one disagree beyond their intervals. {advice}")

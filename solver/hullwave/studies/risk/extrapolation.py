"""Rates too low to count, from full simulations in higher seas: ln(rate) = A − B/Hs²."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullwave.case.schema import Case
from hullwave.contract.dispersion import wave_length
from hullwave.discovery.choices import choose_models
from hullwave.errors import ComputationError, InputError, warn
from hullwave.results.labels import labelled
from hullwave.studies.common.gathering import Tally
from hullwave.studies.risk.direct import simulate_directly
from hullwave.studies.risk.exceedance import Exceedances

_STEP, _MOST_STEPS, _STEEPEST = (
    1.12,
    14,
    1 / 8,
)  # of the ladder of heights; Hs over the length of a wave of period Tz
_FEWEST_HEIGHTS, _FEWEST_CLUSTERS, _ENOUGH = 3, 3, 20
_BUSIEST = 1 / 20  # clusters in a roll period, above which they are no longer rare events
# The allowance for the law itself, down and up, as a share of the logarithm's fall beyond the lowest sea. Roll
# saturates in high seas, which flattens the fitted line, so the law errs on the high side.
_LAW_ERROR = np.array([0.75, 0.15])


class Extrapolated(Exceedances):
    """Each level has its own fit, or NaN."""

    def probability(self, hours: float) -> np.ndarray:
        """Of an exceedance in this time (levels, 3)."""
        return -np.expm1(-self.rate * hours)


@dataclass(frozen=True, eq=False)
class Ladder:
    """What was counted at each height and level."""

    heights: np.ndarray
    clusters: np.ndarray  # (heights, levels)
    hours: np.ndarray  # (heights, levels) outside clusters
    used: np.ndarray  # (heights, levels) in the fit

    def variables(self) -> dict[str, tuple]:
        """For a dataset that has the levels."""
        grid = "ladder_hs", "level"
        return {
            "ladder_hs": labelled("ladder_hs", self.heights, "m", "Hs of the higher seas"),
            "ladder_exceedances": labelled(grid, self.clusters, "1", "clusters counted"),
            "ladder_exposure": labelled(grid, self.hours, "h", "time outside clusters"),
            "ladder_used": labelled(grid, self.used, "1", "whether they are rare enough for the fit"),
        }


def check_heights(case: Case, heights: Sequence[float] | None) -> None:
    """Refuse a sea that cannot be made higher, and heights that cannot be fitted."""
    if not (own := _nominal_height(case)):
        raise InputError(
            "Extrapolation raises the sea's hs, and this sea has no such key. Use a standard spectrum."
        )
    if heights is None:
        return
    if len(set(heights)) < _FEWEST_HEIGHTS or not all(own < height < math.inf for height in heights):
        raise InputError(
            f"Extrapolation needs at least {_FEWEST_HEIGHTS} heights above the case's Hs, {own:.3g} m."
        )
    choose_models(case.updated(_scaled(case, max(heights) / own)))


def extrapolated(
    case: Case,
    tz: float,
    period: float,
    levels: np.ndarray,
    limit: float,
    heights: Sequence[float] | None,
    realisations: int,
    runs: Tally,
) -> tuple[Exceedances, Ladder]:
    """To the case's Hs. Without `heights`, they rise until enough of them often pass the limit."""
    own, at = _nominal_height(case), int(np.searchsorted(levels, limit))
    rising = own * _STEP ** np.arange(1, _MOST_STEPS + 1)
    rising = (
        rising[
            rising
            < _STEEPEST
            * wave_length(2 * math.pi / tz, case.water.metres) ** 2
            / wave_length(2 * math.pi / tz)
        ]
        if heights is None
        else np.unique(heights)
    )
    found: list[Exceedances] = []
    for number, height in enumerate(rising.tolist()):
        # Each height has its own waves, or its count would not be independent of the others'.
        first = {"run.realisation": case.run.realisation + 10_000 * (number + 1)}
        higher = case.updated(_scaled(case, height / own) | first)
        found.append(simulate_directly(higher, period, levels, realisations, runs))
        if heights is None and sum(each.clusters[at] >= _ENOUGH for each in found) >= _FEWEST_HEIGHTS:
            break
    clusters = np.reshape([each.clusters for each in found], (-1, len(levels)))
    hours = np.reshape([each.hours * (1 - each.inside) for each in found], clusters.shape)
    ladder = Ladder(rising[: len(found)], clusters, hours, clusters < _BUSIEST * hours * 3600 / period)
    rate = np.array(
        [
            fitted_rate(own, ladder.heights[used], clusters[used, n], hours[used, n])
            for n, used in enumerate(ladder.used.T)
        ]
    )
    if np.isnan(rate[at, 0]):
        counts = ", ".join(
            f"{n} at {height:.3g} m" for n, height in zip(clusters[:, at], ladder.heights, strict=True)
        )
        warn(
            f"There is no extrapolated rate: it needs {_FEWEST_HEIGHTS} heights at which {limit:g}° is exceeded "
            "occasionally, and more often in the higher seas. The clusters were "
            f"{counts or 'none, since the sea can be no steeper'}."
        )
    counted, followed = (clusters * ladder.used).sum(axis=0), sum(each.hours for each in found)
    return Extrapolated(levels, counted, rate, np.zeros(len(levels)), followed), ladder


def fitted_rate(own: float, heights: np.ndarray, clusters: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """The rate at Hs `own` and its 95 % bounds, by Poisson regression. NaN if the counts give no rising law."""
    if np.count_nonzero(clusters >= _FEWEST_CLUSTERS) < _FEWEST_HEIGHTS:
        return np.full(3, np.nan)
    terms = np.column_stack([np.ones(len(heights)), 1 - (own / heights) ** 2])
    expected = clusters + 0.5
    for _ in range(100):
        information, before = terms.T * expected @ terms, expected
        law = np.linalg.solve(
            information, terms.T @ (expected * np.log(expected / hours) + clusters - expected)
        )
        expected = np.maximum(hours * np.exp(terms @ law), 1e-30)
        if np.allclose(expected, before, rtol=1e-8):
            break
    else:
        raise ComputationError("The fit of the rate over wave height did not converge. Give other heights.")
    if law[1] <= 0:
        return np.full(3, np.nan)
    # Counts that stray from the law by more than Poisson's error widen the interval.
    misfit = ((clusters - expected) ** 2 / np.maximum(expected, 1)).sum() / (len(heights) - 2)
    sampling = 1.96 * math.sqrt(max(misfit, 1) * np.linalg.inv(information)[0, 0])
    fall = law[1] * terms[clusters >= _FEWEST_CLUSTERS, 1].min()
    down, up = np.hypot(sampling, _LAW_ERROR * fall)
    return np.exp(law[0] + np.array([0, -down, up]))


def _scaled(case: Case, factor: float) -> dict[str, float]:
    keys = choose_models(case).sea.keys
    return {
        f"sea.{key}": factor * value for key, value in keys.items() if key.split("_")[-1] == "hs" and value
    }


def _nominal_height(case: Case) -> float:
    """Hs as the case gives it, which a record has only to within a percent or two."""
    return math.hypot(*_scaled(case, 1.0).values())

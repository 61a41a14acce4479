"""Ensembles: statistics across independent records, because parametric roll is not ergodic in practice."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, collecting, warn
from hullwave.results.labels import labelled
from hullwave.results.summary import CALM, STATISTICS, heading_in_words, turning_points
from hullwave.studies.common import statistics
from hullwave.studies.common.disturbance import heading_offset, sample_sea
from hullwave.studies.common.gathering import Running, Tally, bare_problem, figure_variables, realisations_of
from hullwave.studies.common.record import record
from hullwave.studies.common.settling import lengthened, sea_varies, settling_time, shortened
from hullwave.studies.runner import Task
from hullwave.studies.runner.dispatch import check_count

if TYPE_CHECKING:
    import xarray as xr

# Degrees. The bins widen with the angle, so that they resolve a small roll as well as a large one.
_EDGES = 1e-3 * np.sinh(np.linspace(-12.8, 12.8, 513))
_FEWEST = 10


def ensemble(
    case: Case, realisations: int = 20, *, levels: Sequence[float] | None = None, **running: Unpack[Running]
) -> "xr.Dataset":
    """Statistics of the motions in independent records of the case's sea. Those of roll have 95 % bounds along `bound`.

    Each record first settles for `study.settle`, which is not counted.
    `levels` are the roll angles, in degrees, whose rates of exceedance are wanted. Default: each degree up to 60.
    """
    tally, records = Tally.of(running), realisations_of(case, realisations)
    check_count(len(records))
    angles = np.arange(1.0, 61.0) if levels is None else np.unique(np.asarray(levels, float))
    if not (len(angles) and np.isfinite(angles).all() and angles[0] > 0):
        raise InputError("levels must be roll angles above zero, in degrees.")
    with collecting([]) as notes:
        _check_independent(case)
        columns, histogram = _gathered(case, records, angles, tally)
        settle = settling_time(case)
        if case.study.settle is None and (shorter := shortened(settle, columns["end_time"])) < settle:
            # The same runs, in the same seas.
            whole = lengthened(case, settle).run.duration or 0.0
            case, tally = (
                case.updated({"study.settle": shorter, "run.duration": whole - shorter}),
                Tally.of(running),
            )
            columns, histogram = _gathered(case, records, angles, tally)
        problem = bare_problem(case)
        good = {name: column[~columns["failed"]] for name, column in columns.items()}
        tally.check_settling(columns, len(records))
        if np.count_nonzero(good["exposure"]) < _FEWEST:
            warn(
                f"With fewer than {_FEWEST} records the confidence intervals are rough. Raise "
                "the number of realisations."
            )
        if capsizes := int(good["capsized"].sum()):
            warn(
                f"{capsizes} of {len(good['failed'])} records end in a capsize. Their largest roll is the capsize "
                "angle, and their other statistics leave out the last swing."
            )
        endless = angles[good["peaks"].any(axis=0) & ~good["clusters"].any(axis=0)]
        if levels is not None and len(endless):
            warn(
                f"Roll exceeds {endless[-1]:g}° only in clusters that began while settling, so its rate of clusters "
                "is zero. See peak_rate."
            )
    variables = figure_variables(columns, ("realisation",))
    variables["record_std"] = variables.pop("roll_std")
    with np.errstate(invalid="ignore"):  # all is NaN if no record outlasts its settling
        variables |= _estimates(good, angles) | _distribution(histogram, good["powers"].sum(axis=0))
        variables |= _of_all_motions(columns["motions"], good)
    variables |= _time_to_capsize(good)
    variables["realisation"] = labelled("realisation", np.array(records), "1", "number of the record")
    offset = heading_offset(case, sample_sea(case)[0])
    heading = math.degrees(problem.waves.heading)
    words = heading_in_words(heading) if problem.waves.variance else CALM
    dataset = tally.dataset("ensemble", variables, case, problem, offset, notes)
    return dataset.assign_attrs(heading=heading, heading_words=words)


def _time_to_capsize(good: dict[str, np.ndarray]) -> dict[str, tuple]:
    """The median by the records' order, which holds however the hazard changes with time."""
    from scipy.stats import binom

    times = np.sort(np.where(good["capsized"], good["capsize_time"], np.inf))
    rank = int(binom.ppf(0.025, len(times), 0.5))
    bounds = np.r_[0, times, np.inf][[rank, len(times) + 1 - rank]]
    meaning = "median time to capsize from the start; infinite if it is beyond the records' end"
    return {
        "median_capsize_time": labelled((), np.median(times), "s", meaning),
        "median_capsize_time_interval": labelled("bound", bounds, "s", "its 95 % confidence interval"),
    }


def _gathered(
    case: Case, records: range, angles: np.ndarray, tally: Tally
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Each record's figures and counts, and the histogram of all."""
    histogram = np.zeros(len(_EDGES) - 1)

    def reduced(each: Iterator[dict[str, np.ndarray] | None]) -> Iterator[dict[str, np.ndarray] | None]:
        for values in each:
            if values is not None:
                histogram[:] += values.pop("histogram")
                earlier, peaks = values.pop("earlier_peaks"), values.pop("peaks")
                values["peaks"] = (peaks[:, None] > angles).sum(axis=0)
                # A cluster that began while settling is not one of this record's.
                values["clusters"] = statistics.count_clusters(np.r_[earlier, peaks], angles)
                values["clusters"] -= statistics.count_clusters(earlier, angles)
            yield values

    tasks = [Task({"run.realisation": number}) for number in records]
    return tally.stacked(reduced(tally.each(case, _figures, tasks)), len(tasks)), histogram


def _check_independent(case: Case) -> None:
    if not sea_varies(case):
        message = "This sea is the same in every realisation"
        if all(chosen.offer.origin == "hullwave" for chosen in choose_models(case)):
            raise InputError(f'{message}, so an ensemble has nothing to vary. Use one like "bretschneider".')
        warn(f"{message}. Unless a force varies with run.realisation, the intervals mean nothing.")


def _figures(case: Case) -> dict[str, Any]:
    """One run. The capsizing swing is a peak, though it is in none of the moments."""
    made = record(case)
    steady, step = made.steady, made.run.time_step
    roll, times, peaks = made.roll[steady], *turning_points(made.time, made.roll)
    start = made.time[min(steady.start, len(made.time) - 1)]
    if made.capsized and made.has_settled:
        times, peaks = np.r_[times, made.time[-1]], np.r_[peaks, made.roll[-1]]
    return made.figures() | {
        "powers": [step * (roll**power).sum() for power in range(5)],
        "histogram": step * np.histogram(np.clip(roll, _EDGES[0], _EDGES[-1]), _EDGES)[0],
        "earlier_peaks": np.abs(peaks[times < start]),
        "peaks": np.abs(peaks[times >= start]),
        "motions": np.array([made.statistic(of) for of in STATISTICS.values()]),
        "exposure": made.time[-1] - start,
    }


def _estimates(good: dict[str, np.ndarray], levels: np.ndarray) -> dict[str, tuple]:
    counted, hours = good["exposure"] > 0, good["exposure"] / 3600
    shape = statistics.shape_estimates(good["powers"][counted])
    found = {
        "roll_variance": (shape["variance"], "degree2", "variance of roll"),
        "roll_std": (np.sqrt(shape["variance"]), "degree", "standard deviation of roll"),
        "mean_max_roll": (statistics.mean_estimate(good["max_roll"]).clip(0), "degree", "mean largest roll"),
        "skewness": (shape["skewness"], "1", "skewness of roll"),
        "excess_kurtosis": (shape["excess_kurtosis"], "1", "excess kurtosis of roll"),
        "exceedance_rate": (
            statistics.rate_estimate(good["clusters"][counted], hours[counted]),
            "1/h",
            "clusters above the level",
        ),
    }
    variables = {
        "bound": labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
        "level": labelled("level", levels, "degree", "roll angle, to either side"),
        "clusters": labelled("level", good["clusters"].sum(axis=0).astype(int), "1", "clusters counted"),
        "peak_rate": labelled(
            "level", good["peaks"].sum(axis=0) / hours.sum(), "1/h", "peaks above the level"
        ),
    }
    for name, (estimate, units, title) in found.items():
        along = ("level",) * (estimate.ndim - 1)
        variables[name] = labelled(along, estimate[..., 0], units, title)
        variables[f"{name}_interval"] = labelled(
            (*along, "bound"), estimate[..., 1:], units, f"bounds of {title}"
        )
    return variables


def _of_all_motions(each: np.ndarray, good: dict[str, np.ndarray]) -> dict[str, tuple]:
    """Each record's statistics (records, 4, 6), and those of all the records end to end."""
    means, deviations, least, greatest = good["motions"].swapaxes(0, 1)
    weights = good["powers"][:, 0] / good["powers"][:, 0].sum()
    mean = weights @ np.nan_to_num(means)
    variance = weights @ np.nan_to_num(deviations**2 + (means - mean) ** 2)
    pooled = mean, np.sqrt(variance), np.fmin.reduce(least), np.fmax.reduce(greatest)
    both, units = ("statistic", "motion"), "m or degree"
    return {
        "statistic": labelled("statistic", list(STATISTICS), "1", "statistic"),
        "motion": labelled("motion", list(MOTIONS), "1", "motion"),
        "statistics": labelled(both, np.array(pooled), units, "motions of all records after settling"),
        "record_statistics": labelled(("realisation", *both), each, units, "motions after settling"),
    }


def _distribution(histogram: np.ndarray, powers: np.ndarray) -> dict[str, tuple]:
    mean, variance, *_ = map(float, statistics.central_moments(powers))
    below = np.r_[0, histogram.cumsum()] / histogram.sum()
    distance = statistics.distance_from_gaussian(_EDGES, below, mean, variance**0.5)
    return {
        "angle": labelled("angle", _EDGES, "degree", "roll angle"),
        "roll_distribution": labelled("angle", below, "1", "share of the time below the angle"),
        "roll_mean": labelled((), mean, "degree", "mean roll"),
        "gaussian_distance": labelled((), distance, "1", "Kolmogorov distance of roll from a Gaussian"),
    }

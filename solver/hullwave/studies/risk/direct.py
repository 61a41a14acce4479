"""Exceedances counted in full simulations."""

from typing import Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.results.summary import turning_points
from hullwave.studies.common.gathering import Tally, realisations_of
from hullwave.studies.common.record import record
from hullwave.studies.common.settling import shortened
from hullwave.studies.common.statistics import rate_estimate
from hullwave.studies.risk.exceedance import Exceedances, tally
from hullwave.studies.risk.forcing import RECORD_PERIODS
from hullwave.studies.runner import Task
from hullwave.studies.runner.dispatch import check_count


def simulate_directly(
    case: Case, period: float, levels: np.ndarray, realisations: int, runs: Tally
) -> Exceedances:
    """In records of as many roll periods as those of the wave groups. A capsize passes every level."""
    numbers = realisations_of(case, realisations)
    check_count(len(numbers))
    tasks = [Task({"run.realisation": number, "run.duration": RECORD_PERIODS * period}) for number in numbers]
    made = list(filter(None, runs.each(case, _peaks, tasks)))
    histories = [(values.pop("times"), values.pop("peaks")) for values in made]
    columns = runs.stacked(iter(made), len(made))
    start = shortened(float(columns["settle"][0]), columns["end_time"])
    runs.check_settling(columns | {"settle": np.full(len(made), start)}, len(made))
    found, hours = [], []
    for times, peaks in histories:
        if (after := times > start).any():
            found.append(tally(peaks[after], np.diff(times[after], prepend=start) / 3600, levels))
            hours.append((times[-1] - start) / 3600)
    return counted(np.array(found), np.array(hours), levels)


def counted(found: np.ndarray, hours: np.ndarray, levels: np.ndarray) -> Exceedances:
    """From each record's tally (records, 2, levels) and length."""
    clusters, inside = found.sum(axis=0)
    total = float(hours.sum())
    return Exceedances(levels, clusters.astype(int), rate_estimate(found[:, 0], hours), inside / total, total)


def _peaks(case: Case) -> dict[str, Any]:
    """Each peak stands for the time since the one before. The last is at the end of the run."""
    made = record(case)
    times, peaks = turning_points(made.time, made.roll)
    last = np.inf if made.capsized else abs(peaks[-1] if len(peaks) else made.roll[-1])
    return made.settling() | {"times": np.r_[times, made.time[-1]], "peaks": np.r_[np.abs(peaks), last]}

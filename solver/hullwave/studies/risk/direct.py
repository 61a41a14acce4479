"""Exceedances counted in full simulations."""

import math
from typing import Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.results.summary import turning_points
from hullwave.studies.common.channels import Reader, channels_of
from hullwave.studies.common.gathering import Tally, realisations_of
from hullwave.studies.common.record import Record, kept, record, start_record
from hullwave.studies.common.settling import shortened
from hullwave.studies.common.statistics import rate_estimate
from hullwave.studies.risk.channel import OVERLAP, Response
from hullwave.studies.risk.exceedance import Exceedances, tally
from hullwave.studies.risk.forcing import RECORD_PERIODS
from hullwave.studies.runner import Job, Task
from hullwave.studies.runner.dispatch import check_count


def simulate_directly(
    case: Case, period: float, levels: np.ndarray, realisations: int, runs: Tally
) -> Exceedances:
    """In records of as many roll periods as those of the wave groups. A capsize passes every level."""
    return _count(
        case.updated({"run.duration": RECORD_PERIODS * period}), _peaks, {}, 0.0, levels, realisations, runs
    )


def count_channel(
    case: Case,
    response: Response,
    window: float,
    centre: float,
    levels: np.ndarray,
    realisations: int,
    runs: Tally,
) -> Exceedances:
    """The same for any channel, from its peak in each of so many windows. Its clusters are measured from `centre`."""
    arguments = {"response": response, "window": window}
    case = case.updated({"run.duration": RECORD_PERIODS * window})
    return _count(case, _window_peaks, arguments, centre, levels, realisations, runs)


def _count(
    case: Case,
    job: Job,
    arguments: dict[str, Any],
    centre: float,
    levels: np.ndarray,
    realisations: int,
    runs: Tally,
) -> Exceedances:
    numbers = realisations_of(case, realisations)
    check_count(len(numbers))
    tasks = [Task({"run.realisation": number}, arguments) for number in numbers]
    made = list(filter(None, runs.each(case, job, tasks)))
    histories = [(values.pop("times"), values.pop("peaks")) for values in made]
    columns = runs.stacked(iter(made), len(made))
    start = shortened(float(columns["settle"][0]), columns["end_time"])
    runs.check_settling(columns | {"settle": np.full(len(made), start)}, len(made))
    found, hours = [], []
    for times, peaks in histories:
        if (after := times > start).any():
            found.append(
                tally(peaks[after] - centre, np.diff(times[after], prepend=start) / 3600, levels - centre)
            )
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


def _window_peaks(case: Case, response: Response, window: float) -> dict[str, Any]:
    run, settle = start_record(case)
    read, steps = Reader(channels_of(run), response.channel), max(round(window / run.time_step), 1)
    rows, values = map(
        np.concatenate, zip(*((kept(part), read(part)) for part in run.windows()), strict=True)
    )
    made, firsts = Record(run, rows, settle), np.arange(0, len(rows), steps)
    peaks = [response.peak(values[max(first - OVERLAP, 0) : first + steps]) for first in firsts]
    peaks[-1] = math.inf if made.capsized else max(peaks[-1], response.score(values[-2:]).max())
    return made.settling() | {"times": made.time[np.minimum(firsts + steps, len(rows)) - 1], "peaks": peaks}

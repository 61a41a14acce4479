"""The job that makes one independent estimate, and runs one of its events again from rest."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.contract.waves import Waves
from hullwave.dynamics.loop import ROW_ELEVATION
from hullwave.dynamics.run import Run
from hullwave.errors import InputError
from hullwave.results.grid_error import grid_attributes
from hullwave.studies.common.channels import Reader, channels_of
from hullwave.studies.risk.channel import Response
from hullwave.studies.risk.subset.packets import Packets
from hullwave.studies.risk.subset.sampler import REACH, Sample, Sampler, Stage
from hullwave.studies.risk.subset.seas import AT_REST, GaussianSea, Record, Work
from hullwave.studies.risk.subset.survey import Plan, spectrum_of

BEFORE, AFTER = 20, 3  # windows of an event's history
_FIRST_WINDOWS, _FEWEST_RECORDS = 4, 4  # for each sample of a stage; in a population


def records_in(plan: Plan, samples: int) -> int:
    """How many realisations a population starts from."""
    return max(math.ceil(_FIRST_WINDOWS * samples / plan.counted), _FEWEST_RECORDS)


def population(
    case: Case, response: Response, plan: Plan, limit: float, samples: int, least_share: float
) -> dict[str, Any]:
    """From the records that begin at `run.realisation`. `limit` is a score."""
    case = case.updated({"run.duration": plan.track.duration})
    spectrum = spectrum_of(case, plan.track.duration, plan.speed)
    packets = Packets(spectrum, plan.track, plan.span) if plan.depth else None
    work = Work(response, plan.steps, plan.centre, packets, plan.is_sea_read, plan.last_window)
    trends: list[float] = []

    def settled() -> Iterator[Sample]:
        for number in range(records_in(plan, samples)):
            own = case.updated({"run.realisation": case.run.realisation + number})
            sea = Record(own, spectrum_of(own, plan.track.duration, plan.speed), work).first_sea()
            saved_from = max(plan.settle - plan.depth - REACH, 0) if plan.depth else 0
            windows = sea.record.windows(sea.coefficients, AT_REST, saved_from)
            counted = list(islice(windows, plan.settle, plan.settle + plan.counted))
            trends.append(_trend([window.peak - plan.centre for window in counted], plan.counted))
            yield from (Sample(sea, window) for window in counted)

    random = np.random.default_rng([spectrum.seed or 0, case.run.realisation, 3])
    stages, highest = Sampler(plan.depth or None, random).climb(settled(), limit, samples, least_share)
    if not highest:
        raise InputError("Every record ended while settling. That is no rare event: use `hullwave ensemble`.")
    passing = [sample for sample in highest if sample.window.floor < limit < sample.window.peak]
    events = []
    # A usual one first, and higher ones if that falls short when it is run from rest.
    for place in sorted({len(passing) - 1, len(passing) // 2, 0}, reverse=True) if passing else ():
        events.append(_replayed(passing[place], response, plan))
        if events[-1]["event_peak"] > limit:
            break
    return {
        "thresholds": [stage.threshold for stage in stages],
        "shares": [stage.share for stage in stages],
        "sizes": [len(stage.peak) for stage in stages],
        "peaks": np.concatenate([stage.peak for stage in stages]),
        "floors": np.concatenate([stage.floor for stage in stages]),
        "trends": trends,
        "runs": work.runs + len(events),
        "windows": work.windows,
        "failures": np.array(work.failures, str),
        "stops": np.array([message for peak, message in work.stops if peak <= limit], str),
        **(events[-1] if events else {}),
    }


def stages_in(values: dict[str, np.ndarray]) -> list[Stage]:
    """From what `population` gave."""
    parts = (np.split(values[name], values["sizes"].cumsum()[:-1]) for name in ("peaks", "floors"))
    return [Stage(*each) for each in zip(values["thresholds"], values["shares"], *parts, strict=True)]


def _trend(heights: list[float], count: int) -> float:
    """The logarithm of the growth of a whole record's peaks, from its first third to its last."""
    if len(heights) < count or not np.isfinite(heights).all():
        return math.nan
    before, after = (np.abs(part).mean() for part in (heights[: count // 3], heights[-(count // 3) :]))
    return math.log(after / before) if before and after else math.nan


def event_changes(waves: dict[str, Any], realisation: int, duration: float) -> dict[str, Any]:
    """The changes that make a case run an event, from the keys of its sea."""
    return {"sea": {"model": "components", **waves}, "run.realisation": realisation, "run.duration": duration}


def _keys_of(waves: Waves) -> dict[str, np.ndarray]:
    angles = {"phase": np.degrees(waves.phase), "direction": np.degrees(waves.direction)}
    return {"frequency": waves.frequency, "amplitude": waves.amplitude, **angles}


def _replayed(sample: Sample, response: Response, plan: Plan) -> dict[str, Any]:
    """The event as its own case gives it, from rest."""
    assert isinstance(sample.sea, GaussianSea)
    case, waves = sample.sea.record.case, _keys_of(sample.sea.waves)
    first, last = ((sample.window.number + shift) * plan.steps for shift in (-BEFORE, 1 + AFTER))
    run = Run(prepare(case.updated(event_changes(waves, case.run.realisation, last * plan.time_step))))
    read = Reader(channels_of(run), response.channel)
    values = np.concatenate([np.c_[rows[:, ROW_ELEVATION], read(rows)] for rows in run.windows()])
    history = np.full((last - first, values.shape[1]), np.nan)
    history[max(-first, 0) : max(len(values) - first, 0)] = values[max(first, 0) : last]
    scores = np.nan_to_num(response.score(history[:, 1:]), nan=-math.inf)
    row, column = np.unravel_index(scores.argmax(), scores.shape)
    return {
        "event_peak": math.inf if run.status == "capsized" and len(values) > first else scores.max(),
        "event_time": (first + row) * plan.time_step,
        "event_start": first * plan.time_step,
        "event_duration": last * plan.time_step,
        "event_realisation": case.run.realisation,
        "event_elevation": history[:, 0],
        "event_response": history[:, 1 + column],
        **{f"event_{key}": value for key, value in waves.items()},
        **grid_attributes(run.problem),
    }

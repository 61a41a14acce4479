"""The job of a fit: one simulation."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.state import TIME
from hullwave.dynamics.run import Run
from hullwave.errors import InputError
from hullwave.results.summary import final_amplitude, turning_points
from hullwave.studies.common.channels import Reader, channels_of
from hullwave.studies.common.record import record


def trial(
    case: Case, values: Mapping[str, Any], channels: Sequence[str] = (), until: float | None = 0.0
) -> dict[str, Any]:
    """The channels up to a time, with these values of the keys. Without a time, the motions' steady amplitudes.

    Without channels, it tells what the case has.
    """
    case = case.updated({**values, "run.output_every": None})
    if until is None:
        return _amplitudes(case, channels)
    run = Run(prepare(case))
    known, waves = channels_of(run), run.problem.waves
    if not channels:
        return {
            "names": list(known),
            "units": [labels["units"] for _, labels in known.values()],
            "time_step": run.time_step,
            "ramp": run.ramp,
            "duration": run.problem.duration,
            "waves": np.count_nonzero(waves.amplitude),
            "is_random": waves.seed is not None,
        }
    readers = [Reader(known, channel) for channel in channels]
    rows = np.concatenate([*(part.copy() for part in run.advance(run.step_at(until) + 2)), run.row[None]])
    series = np.hstack([read(rows) for read in readers])
    if series.shape[1] > len(channels):
        raise InputError(f"One of {', '.join(channels)} is an array. Name an element, as in NAME[0].")
    return {"time": rows[:, TIME], "series": series.T, "message": run.message}


def _amplitudes(case: Case, motions: Sequence[str]) -> dict[str, Any]:
    """As a sweep has them, and as they were a fifth of the run earlier."""
    made = record(case)
    time, series = made.time[made.counted] - made.settle, made.motions()[made.counted]
    found = [
        [
            final_amplitude(time[:end], *turning_points(time[:end], series[:end, MOTIONS.index(name)]))
            for name in motions
        ]
        for end in (len(time), max(len(time) * 4 // 5, 1))
    ]
    if made.capsized:
        found = [
            [
                case.run.capsize_angle if name == "roll" else value
                for name, value in zip(motions, found[0], strict=True)
            ]
        ] * 2
    return {"series": found[0], "earlier": found[1], "message": made.run.message}

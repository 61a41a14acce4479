"""The waves that led to an event: in a risk's dataset, and as cases."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.errors import InputError, warn
from hullwave.results.labels import labelled
from hullwave.results.rerun import case_of
from hullwave.studies.risk.channel import Response
from hullwave.studies.risk.subset.population import event_changes
from hullwave.studies.risk.subset.survey import Plan

if TYPE_CHECKING:
    import xarray as xr

_WAVES = {"frequency": "rad/s", "amplitude": "m", "phase": "degree", "direction": "degree"}


def event_variables(
    made: list[dict[str, np.ndarray]], response: Response, plan: Plan, limit: float
) -> dict[str, Any]:
    """Of each population's event, if it passed the limit again when it was run from rest."""
    tried = [each for each in made if "event_peak" in each]
    events = [each for each in tried if each["event_peak"] > limit]
    if 2 * len(events) < len(tried):
        warn(
            f"Only {len(events)} of {len(tried)} events passed the limit again when they were run from rest, and the "
            "others are left out. The motion is very sensitive to its past, or a model is not repeatable."
        )
    if not events:
        return {}

    def stacked(name: str) -> np.ndarray:
        return np.array([each[f"event_{name}"] for each in events])

    times = stacked("start")[:, None] + plan.time_step * np.arange(stacked("response").shape[1])
    along = "event", "instant"
    return {
        "event_peak": labelled(
            "event", response.sign * stacked("peak"), plan.units, "peak; infinite in a capsize"
        ),
        "event_time": labelled("event", stacked("time"), "s", "time of the peak"),
        "event_duration": labelled("event", stacked("duration"), "s", "duration of the event's case"),
        "event_realisation": labelled("event", stacked("realisation"), "1", "realisation of its case"),
        "event_clock": labelled(along, times, "s", "time"),
        "event_elevation": labelled(along, stacked("elevation"), "m", "wave elevation at G"),
        "event_response": labelled(along, stacked("response"), plan.units, plan.meaning),
        **{
            f"event_{name}": labelled(("event", "wave"), stacked(name), units, f"{name} of each component")
            for name, units in _WAVES.items()
        },
    }


def event_cases(risk: "xr.Dataset", case: Case | None = None) -> list[Case]:
    """For each event of a subset simulation, a case that runs it again from rest. It passes at its `event_time`.

    Give the study's own `case` if it has plugin files or Python objects, since a result never has code run.
    """
    if risk.attrs.get("method") != "subset":
        raise InputError('Only the result of hw.risk(case, method="subset") has events.')
    fixed = {"run.time_step": float(risk.attrs["time_step"]), "run.ramp": float(risk.attrs["ramp"])}
    case = (case_of(risk) if case is None else case).updated(fixed | {"run.output_every": None})
    events = (risk.isel(event=number) for number in range(risk.sizes.get("event", 0)))
    return [
        case.updated(
            event_changes(
                {name: event[f"event_{name}"].values for name in _WAVES},
                int(event["event_realisation"]),
                float(event["event_duration"]),
            )
        )
        for event in events
    ]

"""The variables of a fit's dataset, and what its user should be warned of."""

import json
import math
from typing import Any

import numpy as np

from hullwave.errors import warn
from hullwave.results.labels import labelled
from hullwave.studies.common.keys import quantity_of
from hullwave.studies.fit.intervals import Block, Uncertainty, uncertainty
from hullwave.studies.fit.misfit import WHOLE, Misfit

_STEP = 1e-3  # of a scale
_POOR, _UNSTEADY = 0.5, 0.02


def answer(misfit: Misfit, point: np.ndarray, has_converged: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    """The variables and attributes at the fitted point."""
    keys, count = misfit.keys, len(misfit.keys)
    misfit.scale[:count] = np.maximum(np.abs(point[:count]), 0.3 * misfit.scale[:count])
    _tell_of_runs(misfit, point)
    simulated, found = misfit.simulated([point])[0] or [], _uncertainty(misfit, point)
    values, half_width = point[:count], found.half_width * misfit.scale[:count]
    bounds = np.clip([values - half_width, values + half_width], misfit.lower[:count], misfit.upper[:count]).T
    groups = [[keys[place].name for place in group] for group in found.groups]
    _tell_of_keys(misfit, values, groups, has_converged)

    misses = [made - series.measured for made, series in zip(simulated, misfit.series, strict=True)]
    errors = np.array([math.sqrt(np.mean(miss**2)) for miss in misses])
    sizes = [s.measured.std() if s.period else math.sqrt(np.mean(s.measured**2)) for s in misfit.series]
    relative = errors / np.maximum(sizes, 1e-300)
    if relative[worst := relative.argmax()] > _POOR:
        series = misfit.series[worst]
        warn(
            f"The fit leaves {relative[worst]:.0%} of the {series.channel} in {series.record} unexplained, so the "
            "values mean little unless that is noise. Look at the figure, and check the scale, the units, the clock "
            "and the phase of any wave."
        )
    lead = misfit.series[0]
    pooled = np.concatenate(
        [miss for miss, s in zip(misses, misfit.series, strict=True) if s.channel == lead.channel]
    )
    own = "each key's own"
    variables = {
        "key": _texts("key", [key.name for key in keys], "adjusted key"),
        "other_key": _texts("other_key", [key.name for key in keys], "adjusted key"),
        "key_quantity": _texts("key", [quantity_of(key.name) for key in keys], "the key in words"),
        "key_units": _texts("key", [key.units for key in keys], "units"),
        "bound": labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
        "values": labelled("key", values, "1", f"fitted value, in {own} units"),
        "intervals": labelled(("key", "bound"), bounds, "1", f"95 % interval, in {own} units"),
        "starts": labelled("key", misfit.start[:count], "1", f"value at the start, in {own} units"),
        "correlation": labelled(("key", "other_key"), found.correlation, "1", "correlation of the estimates"),
        "rms_error": labelled((), math.sqrt(np.mean(pooled**2)), lead.units, f"RMS error of {lead.channel}"),
        "series_rms_error": labelled("series", errors, "1", "RMS error, in the series' units"),
        "series_relative_error": labelled("series", relative, "1", "the same, over the measurement's size"),
    }
    attributes = {"indistinguishable": json.dumps(groups), "converged": int(has_converged)}
    attributes["unknowns"] = json.dumps(misfit.own(point))
    return variables | _series(misfit, simulated), attributes


def _uncertainty(misfit: Misfit, point: np.ndarray) -> Uncertainty:
    residuals, sides, count = misfit.required(point), misfit.slopes(point, _STEP, both=True), len(misfit.keys)
    slopes = np.split(sides.mean(axis=0), np.cumsum([len(each) for each in residuals])[:-1])
    records = [number for number, target in enumerate(misfit.targets) for _ in target.series]
    timed = [series.period is not None for series in misfit.series]
    blocks = [Block(*each) for each in zip(records, residuals, slopes, timed, strict=True)]
    # What another step changes in a slope is rounding, or a jump in a model.
    shorter = misfit.slopes(point, _STEP / 2, both=True).mean(axis=0)
    roughness = np.linalg.norm(shorter - sides.mean(axis=0), axis=0)[:count] / 2
    return uncertainty(blocks, np.abs(point[:count]) / misfit.scale[:count], roughness)


def _series(misfit: Misfit, simulated: list[np.ndarray]) -> dict[str, Any]:
    each, alongs = misfit.series, [target.along for target in misfit.targets for _ in target.series]
    at_start = misfit.simulated([misfit.start])[0] or [np.full(len(values), np.nan) for values in simulated]
    numbers = [number + 1 for number, target in enumerate(misfit.targets) for _ in target.series]
    samples = {
        "sample_series": (
            [np.full(len(s.along), n) for n, s in enumerate(each)],
            "its series, counted from 0",
        ),
        "sample_place": ([s.along for s in each], "time on the record's clock, or the place in a table"),
        "measured": ([s.measured for s in each], "measured, at full scale"),
        "fitted": (simulated, "simulated with the fitted values"),
        "at_start": (at_start, "simulated with the values at the start"),
    }
    return {
        name: labelled("sample", np.concatenate(parts), "1", text) for name, (parts, text) in samples.items()
    } | {
        "series_record": labelled("series", numbers, "1", "its record, counted from 1"),
        "series_name": _texts("series", [s.record for s in each], "name of the record"),
        "series_channel": _texts("series", [s.channel for s in each], "channel"),
        "series_units": _texts("series", [s.units for s in each], "units"),
        "series_along": _texts("series", alongs, "what its places are"),
    }


def _texts(dimension: str, texts: list[str], meaning: str) -> tuple:
    return labelled(dimension, np.array(texts, object), "1", meaning)


def _tell_of_runs(misfit: Misfit, point: np.ndarray) -> None:
    """The warnings of the fitted case. Those of the trials on the way are dropped."""
    for target, outcomes in zip(misfit.targets, misfit.outcomes([point], WHOLE)[0], strict=True):
        for message in dict.fromkeys(message for outcome in outcomes for message in outcome.warnings):
            warn(message)
        made = [outcome.values for outcome in outcomes]
        for message in filter(None, dict.fromkeys(str(each["message"]) for each in made)):
            warn(f"With the fitted values, the run for {target.name} ends early. {message}")
        if "earlier" in made[0]:
            now, earlier = (np.array([each[name] for each in made]) for name in ("series", "earlier"))
            if moving := np.count_nonzero((np.abs(now - earlier) > _UNSTEADY * now.max(axis=0)).any(axis=1)):
                warn(
                    f"{moving} runs for {target.name} have not reached a steady amplitude. Raise run.duration."
                )


def _tell_of_keys(misfit: Misfit, values: np.ndarray, groups: list[list[str]], has_converged: bool) -> None:
    if not has_converged:
        warn("The search did not converge, so neither the values nor their intervals hold. Start nearer.")
    for group in groups:
        if len(group) > 1:
            warn(
                f"The data cannot tell {', '.join(group[:-1])} and {group[-1]} apart: a change of one is undone by "
                "the rest. Fix one of them, or add a record of another kind."
            )
        else:
            warn(
                f"The data do not fix {group[0]}: its effect on them is too slight or too rough, or is only that "
                "of a record's start or offset."
            )
    for key, value, scale in zip(misfit.keys, values, misfit.scale, strict=False):
        if min(value - key.lower, key.upper - value) < 1e-3 * scale:
            warn(f"{key.name} ends at the edge of its range, so the intervals are only rough.")

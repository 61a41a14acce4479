"""Operational guidance: the speeds and headings to avoid, after the second-generation stability criteria."""

from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.criteria import constants as rule
from hullwave.case.schema import Case
from hullwave.errors import warn
from hullwave.results.labels import labelled

if TYPE_CHECKING:
    import xarray as xr


def for_guidance(case: Case) -> Case:
    """The case with the rule's records, unless it sets its own."""
    duration = case.run.duration or 3600 * rule.GUIDANCE_HOURS
    records = (
        case.polar.realisations if "realisations" in case.polar.model_fields_set else rule.GUIDANCE_RECORDS
    )
    if duration != 3600 * rule.GUIDANCE_HOURS or records < rule.GUIDANCE_RECORDS:
        warn(
            f"The guidance is meant to rest on at least {rule.GUIDANCE_RECORDS} records of {rule.GUIDANCE_HOURS:g} h, "
            "and fewer or shorter records may miss conditions that should be avoided. Remove "
            "run.duration and polar.realisations."
        )
    return case.updated({"run.duration": duration, "polar.realisations": records})


def with_guidance(diagram: "xr.Dataset", angle: float) -> "xr.Dataset":
    """Roll is judged by its probability if the diagram has that. What has no answer is to be avoided."""

    def too_large(name: str, failure: float) -> "xr.DataArray":
        return ~(rule.GUIDANCE_FACTOR * diagram[name].mean("realisation") <= failure)

    if "probability" in diagram:
        allowed = -np.expm1(-rule.GUIDANCE_RATE * 3600 * diagram.attrs["hours"])
        avoid = ~(diagram["interval"].sel(bound="upper", drop=True) <= allowed)
        basis = f"roll may pass {angle:.3g}° more often than {rule.GUIDANCE_RATE:g} times a second"
    else:
        avoid = too_large("max_roll", angle)
        basis = f"the mean largest roll is above {angle / rule.GUIDANCE_FACTOR:.3g}°"
    avoid |= (diagram["capsized"] | diagram["failed"]).any("realisation")
    if "lateral_acceleration" in diagram:
        avoid |= too_large("lateral_acceleration", rule.FAILURE_ACCELERATION).any("point")
        most = rule.FAILURE_ACCELERATION / rule.GUIDANCE_FACTOR
        basis += f", or the mean largest lateral acceleration above {most:.2g} m/s²"
    return diagram.assign(
        avoid=labelled(("speed", "heading"), avoid.values, "1", "whether the guidance is to avoid it")
    ).assign_attrs(guidance=f"Avoid where {basis}.", notice=rule.NOTICE)

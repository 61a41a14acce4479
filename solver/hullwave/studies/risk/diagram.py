"""The probability of exceeding the roll limit, over the speeds and headings of a polar diagram."""

import json
from typing import TYPE_CHECKING, Unpack

import numpy as np
from scipy import special

from hullwave.analyses.criteria.pure_loss import failure_angle
from hullwave.case.schema import Case
from hullwave.errors import ComputationError, InputError, collecting, warn
from hullwave.results.labels import labelled
from hullwave.studies.common.changes import at_speed
from hullwave.studies.common.gathering import Running, Tally
from hullwave.studies.polar.guidance import with_guidance
from hullwave.studies.polar.study import polar
from hullwave.studies.risk.responses import build, check_design
from hullwave.studies.risk.study import check_request, from_groups, largest_entry
from hullwave.studies.risk.validity import Situation

if TYPE_CHECKING:
    import xarray as xr

RECORDS = 12


def risk_polar(
    case: Case,
    hours: float = 3.0,
    *,
    method: str = "groups",
    records: int = RECORDS,
    guidance: bool = False,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """`hw.polar`, with the `probability` and `interval` of exceeding the lowest of `polar.roll_limits` within `hours`.

    With `guidance`, the limit is the rule's angle of failure, and `avoid` holds the probabilistic operational
    guidance.
    """
    limit = min(case.polar.roll_limits.values())
    check_request(case, limit, hours, method)
    if method != "direct":
        check_design(case, records)
    at_rest = Situation.of(case.updated(at_speed(0.0)))
    if guidance:
        if method != "groups":
            raise InputError(
                "The guidance needs rates that are too low to count in a direct simulation. Use --method groups."
            )
        limit = failure_angle(case, at_rest.problem.ship)
        check_request(case, limit, hours, method)
    # Acceleration has no probability, so its guidance is the deterministic one.
    diagram, runs = polar(case, guidance=guidance and bool(case.polar.points), **running), Tally.of(running)
    with collecting(json.loads(diagram.attrs["warnings"])) as notes:
        if method == "direct":
            found = _from_records(diagram, limit, hours)
        else:
            found = np.full((diagram.sizes["speed"], diagram.sizes["heading"], 3), np.nan)
            angles, mirrored = diagram["heading"].values % 360, diagram["mirrored"].values
            for row, speed in enumerate(diagram["speed"].values.tolist()):
                for heading in np.unique(angles[~mirrored]).tolist():
                    served = np.isclose(np.where(mirrored, 360 - angles, angles), heading)
                    situation = Situation.of(case.updated(at_speed(speed)), heading)
                    found[row, served] = _from_groups(situation, runs, records, limit, hours, method)
    grid, title = ("speed", "heading"), f"probability that roll exceeds {limit:g}° within {hours:g} h"
    result = diagram.assign(
        bound=labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
        probability=labelled(grid, found[..., 0], "1", title),
        interval=labelled((*grid, "bound"), found[..., 1:], "1", "its bounds"),
    )
    failures = json.dumps(json.loads(diagram.attrs["failures"]) + runs.failures)
    result.attrs |= {"method": method, "limit": limit, "hours": float(hours), "warnings": json.dumps(notes)}
    result.attrs |= {"runs": diagram.attrs["runs"] + runs.runs, "failures": failures}
    result.encoding["reused"] = diagram.encoding["reused"] + runs.reused
    return with_guidance(result, limit) if guidance else result


def _from_groups(
    situation: Situation, runs: Tally, records: int, limit: float, hours: float, method: str
) -> np.ndarray:
    # The set serves one sea, so it need only reach up to that sea's rare groups.
    hs, tz = (0.9 * situation.hs, 1.3 * situation.hs), (0.95 * situation.tz, 1.05 * situation.tz)
    try:
        responses = build(situation, runs, hs, tz, records, largest=largest_entry(limit))
        found = from_groups(situation, responses, np.union1d(np.arange(1.0, limit), limit), limit, method)[0]
    except (ComputationError, InputError) as error:
        warn(
            f"There is no probability at {situation.problem.speed:.3g} m/s and heading {situation.heading:g}°. {error}"
        )
        return np.full(3, np.nan)
    return found.probability(hours)[min(int(np.searchsorted(found.levels, limit)), len(found.levels) - 1)]


def _from_records(diagram: "xr.Dataset", limit: float, hours: float) -> np.ndarray:
    """The share of the records that pass the limit, with Clopper and Pearson's bounds, compounded over the hours."""
    total = (~diagram["failed"]).sum("realisation").values
    passed = ((diagram["max_roll"] > limit) | diagram["capsized"]).sum("realisation").values
    if total.max() < 10:
        warn(
            "With fewer than 10 records at each point the probabilities are rough: raise polar.realisations."
        )
    lower = np.where(passed > 0, special.betaincinv(np.maximum(passed, 1), total - passed + 1, 0.025), 0)
    upper = np.where(passed < total, special.betaincinv(passed + 1, np.maximum(total - passed, 1), 0.975), 1)
    share = np.stack([passed / np.where(total, total, np.nan), lower, upper], axis=-1)
    return 1 - (1 - share) ** (hours * 3600 / diagram.attrs["record_duration"])

"""The probability that roll exceeds a limit within some hours."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.case.schema import Case
from hullwave.errors import InputError, collecting, suggestion, warn
from hullwave.results.labels import labelled
from hullwave.studies.common.gathering import Running, Tally, realisations_of
from hullwave.studies.risk import responses as sets
from hullwave.studies.risk.chain import Settled, follow_groups
from hullwave.studies.risk.direct import simulate_directly
from hullwave.studies.risk.exceedance import Exceedances
from hullwave.studies.risk.extrapolation import check_heights, extrapolated
from hullwave.studies.risk.forcing import RECORD_PERIODS, Forcing
from hullwave.studies.risk.groups import MERGE
from hullwave.studies.risk.restarts import roll_period
from hullwave.studies.risk.schemes import Independent, Interpolated, Scheme
from hullwave.studies.risk.validity import Situation, check_covered, check_same_ship
from hullwave.studies.risk.wave_statistics import wave_statistics

if TYPE_CHECKING:
    import xarray as xr

METHODS = ("groups", "direct", "paper")
REALISATIONS = 30
_POOR_FIT = 0.15


def risk(
    case: Case,
    limit: float = 25.0,
    hours: float = 3.0,
    *,
    method: str = "groups",
    check: bool = False,
    responses: "xr.Dataset | str | Path | None" = None,
    realisations: int = REALISATIONS,
    extrapolate: bool | Sequence[float] = False,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """The `probability` that roll exceeds `limit` degrees within `hours`, its 95 % `interval`, and both along `level`.

    The options are those of `hullwave risk`. If no `responses` are given, a set is made and returned in
    `encoding["responses"]`. `check` adds variables that begin with `direct_`. `extrapolate` is True or a list of Hs
    in metres, and adds variables that begin with `extrapolated_`.
    """
    check_request(case, limit, hours, method, check, responses is not None, realisations)
    heights = None if isinstance(extrapolate, bool) else list(extrapolate)
    if extrapolate is not False:
        check_heights(case, heights)
    runs = Tally.of(running)
    given = None if responses is None else sets.open_responses(responses)
    with collecting([]) as notes:
        situation = Situation.of(case)
        problem, period = situation.problem, roll_period(situation.problem)
        levels = np.union1d(np.arange(1.0, min(max(61, limit), case.run.capsize_angle)), limit)
        variables: dict[str, Any] = {}
        if method != "direct":
            given = sets.build(situation, runs, largest=largest_entry(limit)) if given is None else given
            by_groups, settled = from_groups(situation, given, levels, limit, method)
            variables |= _variables(by_groups, levels, limit, hours)
            variables["iteration_gap"] = labelled(
                ("round", "gap"),
                settled.gaps,
                "1",
                "distance between entries and exits, and between two starts",
            )
        if method == "direct" or check:
            direct = simulate_directly(case, period, levels, realisations, runs)
            variables |= _variables(direct, levels, limit, hours, "direct_" if check else "")
        if extrapolate is not False:
            records = math.ceil(realisations / 4)
            found, ladder = extrapolated(case, situation.tz, period, levels, limit, heights, records, runs)
            variables |= _variables(found, levels, limit, hours, "extrapolated_") | ladder.variables()
        _remark(variables, limit)
        merge = MERGE if given is None else float(given.attrs["merge"])
        variables |= wave_statistics(situation.waves, problem.speed, RECORD_PERIODS * period, merge)
    variables |= {
        "level": labelled("level", levels, "degree", "roll angle, to either side"),
        "bound": labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
    }
    result = runs.dataset("risk", variables, case, problem, situation.offset, notes)
    result.attrs |= {"method": method, "limit": float(limit), "hours": float(hours), "speed": problem.speed}
    result.attrs |= {"hs": situation.hs, "tz": situation.tz, "record_duration": RECORD_PERIODS * period}
    result.attrs["heading"] = situation.mean_heading
    if given is not None:
        result.encoding["responses"] = given
    return result


def check_request(
    case: Case,
    limit: float,
    hours: float,
    method: str,
    check: bool = False,
    has_set: bool = False,
    realisations: int = 1,
) -> None:
    """Refuse what cannot be meant, before any work."""
    if not 0 < limit < case.run.capsize_angle:
        raise InputError(
            f"The limit must be between 0 and {case.run.capsize_angle:g} degrees, not {limit:g}."
        )
    if not 0 < hours < math.inf:
        raise InputError(f"hours must be above zero, not {hours:g}.")
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. {suggestion(method, METHODS)}")
    if method == "direct" and (check or has_set):
        raise InputError(
            "The direct method uses no response set and needs no check. Leave out those "
            "options, or choose another method."
        )
    realisations_of(case, realisations)


def largest_entry(limit: float) -> float:
    """From which restarts leave enough responses above the limit."""
    return max(sets.LARGEST, 1.6 * limit)


def from_groups(
    situation: Situation, responses: "xr.Dataset", levels: np.ndarray, limit: float, method: str = "groups"
) -> tuple[Exceedances, Settled]:
    """At those of the levels that the set can speak for."""
    check_same_ship(responses, situation)
    forcing = Forcing.of(situation.problem, situation.waves, float(responses.attrs["sample_step"]))
    check_covered(responses, situation, forcing)
    stored = sets.stored_in(responses)
    scheme: Scheme = Interpolated(stored) if method == "groups" else Independent(stored)
    if method == "paper":
        warn(
            "The method of independent groups is for comparison only. The confidence interval does "
            "not include the method's error."
        )
    if scheme.typical_miss > _POOR_FIT:
        warn(
            "The fitted roll equation follows this ship poorly. Its error at the end of a typical wave group is "
            f"{scheme.typical_miss:.0%}. The confidence interval allows for that, but confirm the result with --check."
        )
    random = np.random.default_rng([situation.waves.seed or 0, situation.case.run.realisation, 2])
    found, settled = follow_groups(
        scheme, forcing, np.r_[levels[levels < stored.top], stored.top], limit, random
    )
    if limit >= stored.top and found.clusters[-1]:
        raise InputError(
            f"The limit of {limit:g}° is outside the response set, which has too few responses above "
            f"{stored.top:.3g}°. Roll exceeds that angle {found.rate[-1, 0]:.2g} times an hour, and the limit less "
            "often. Lower the limit, or use --method direct."
        )
    return found, settled


def _variables(
    found: Exceedances, levels: np.ndarray, limit: float, hours: float, prefix: str = ""
) -> dict[str, Any]:
    # A level beyond the highest that was counted is unknown, unless that one was never passed.
    rows = np.minimum(np.searchsorted(found.levels, levels), len(found.levels) - 1)
    known = np.where((levels > found.levels[-1]) & (found.clusters[-1] > 0), np.nan, 1.0)[:, None]
    probability, rate = found.probability(hours)[rows] * known, found.rate[rows] * known
    at, within = int(np.searchsorted(levels, limit)), f"within {hours:g} h"
    variables = {
        "probability": labelled((), probability[at, 0], "1", f"probability of exceeding the limit {within}"),
        "interval": labelled("bound", probability[at, 1:], "1", "its bounds"),
        "rate": labelled((), rate[at, 0], "1/h", "clusters above the limit"),
        "rate_interval": labelled("bound", rate[at, 1:], "1/h", "their bounds"),
        "exceedances": labelled((), found.clusters[rows[at]], "1", "clusters counted above the limit"),
        "exposure": labelled((), found.hours, "h", "time at sea that was followed"),
        "curve_probability": labelled(
            "level", probability[:, 0], "1", f"probability of exceeding the level {within}"
        ),
        "curve_interval": labelled(("level", "bound"), probability[:, 1:], "1", "its bounds"),
        "curve_rate": labelled("level", rate[:, 0], "1/h", "clusters above the level"),
        "curve_rate_interval": labelled(("level", "bound"), rate[:, 1:], "1/h", "their bounds"),
        "curve_exceedances": labelled("level", found.clusters[rows] * known[:, 0], "1", "clusters counted"),
    }
    return {prefix + name: variable for name, variable in variables.items()}


def _remark(variables: dict[str, Any], limit: float) -> None:
    if not variables["exceedances"][1]:
        warn(
            f"Roll never passed {limit:g}° in {variables['exposure'][1]:,.0f} h at sea. The probability is not zero, "
            f"but is below {variables['interval'][1][1]:.2g}."
        )
    for name, advice in ("direct", "Trust the direct one."), ("extrapolated", "Simulate more records."):
        if f"{name}_interval" in variables:
            (low, high), (other_low, other_high) = variables["interval"][1], variables[f"{name}_interval"][1]
            if low > other_high + 1e-3 * low or other_low > high + 1e-3 * other_low:
                warn(f"The probability and the {name} one disagree beyond their intervals. {advice}")

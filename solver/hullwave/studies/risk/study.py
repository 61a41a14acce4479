"""The probability that a response exceeds a limit within some hours."""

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
from hullwave.studies.risk.any_channel import channel_risk
from hullwave.studies.risk.chain import Settled, follow_groups
from hullwave.studies.risk.channel import SIDES, Response
from hullwave.studies.risk.direct import simulate_directly
from hullwave.studies.risk.exceedance import Exceedances, exceedance_variables, remark
from hullwave.studies.risk.extrapolation import check_heights, extrapolated
from hullwave.studies.risk.forcing import RECORD_PERIODS, Forcing
from hullwave.studies.risk.groups import MERGE
from hullwave.studies.risk.restarts import roll_period
from hullwave.studies.risk.schemes import Independent, Interpolated, Scheme
from hullwave.studies.risk.subset.study import POPULATIONS, SAMPLES, check_effort
from hullwave.studies.risk.validity import Situation, check_covered, check_same_ship
from hullwave.studies.risk.wave_statistics import wave_statistics

if TYPE_CHECKING:
    import xarray as xr

METHODS = ("groups", "direct", "subset", "paper")
REALISATIONS = 30
_POOR_FIT = 0.15


def risk(
    case: Case,
    limit: float | None = None,
    hours: float = 3.0,
    *,
    method: str = "groups",
    check: bool = False,
    responses: "xr.Dataset | str | Path | None" = None,
    realisations: int = REALISATIONS,
    extrapolate: bool | Sequence[float] = False,
    channel: str = "roll",
    side: str = "both",
    samples: int | None = None,
    populations: int | None = None,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """The `probability` that a channel exceeds `limit` within `hours`, its 95 % `interval`, and both along `level`.

    The limit is in the channel's units in a result, and is 25° by default for roll. The options are those of
    `hullwave risk`. `event_cases` gives the events of a subset simulation. If wave groups are given no `responses`, a
    set is made and returned in `encoding["responses"]`. `check` adds variables that begin with `direct_`.
    `extrapolate` is True or a list of Hs in metres, and adds variables that begin with `extrapolated_`.
    """
    response, limit = asked_for(case, channel, side, limit)
    check_request(case, limit, hours, method, check, responses is not None, realisations, response)
    check_options(method, response, extrapolate is not False, samples, populations)
    heights = None if isinstance(extrapolate, bool) else list(extrapolate)
    if extrapolate is not False:
        check_heights(case, heights)
    runs = Tally.of(running)
    if method == "subset" or response != Response():
        effort = (samples or SAMPLES, populations or POPULATIONS) if method == "subset" else None
        records = realisations if check or method == "direct" else 0
        return channel_risk(case, response, limit, hours, effort, records, runs)
    given = None if responses is None else sets.open_responses(responses)
    with collecting([]) as notes:
        situation = Situation.of(case)
        problem, period = situation.problem, roll_period(situation.problem)
        levels = np.union1d(np.arange(1.0, min(max(61, limit), case.run.capsize_angle)), limit)
        variables: dict[str, Any] = {}
        if method != "direct":
            given = sets.build(situation, runs, largest=largest_entry(limit)) if given is None else given
            by_groups, settled = from_groups(situation, given, levels, limit, method)
            variables |= exceedance_variables(by_groups, levels, limit, hours)
            variables["iteration_gap"] = labelled(
                ("round", "gap"),
                settled.gaps,
                "1",
                "distance between entries and exits, and between two starts",
            )
        if method == "direct" or check:
            direct = simulate_directly(case, period, levels, realisations, runs)
            variables |= exceedance_variables(direct, levels, limit, hours, "direct_" if check else "")
        if extrapolate is not False:
            records = math.ceil(realisations / 4)
            found, ladder = extrapolated(case, situation.tz, period, levels, limit, heights, records, runs)
            variables |= (
                exceedance_variables(found, levels, limit, hours, "extrapolated_") | ladder.variables()
            )
        remark(variables, f"Roll never passed {limit:g}°")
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


def asked_for(case: Case, channel: str, side: str, limit: float | None) -> tuple[Response, float]:
    """The response and its limit. A capsize is a roll to `run.capsize_angle`."""
    if side not in SIDES:
        raise InputError(f"There is no side '{side}'. {suggestion(side, SIDES)}")
    if channel == "capsize":
        if limit is not None or side != "both":
            raise InputError(
                "A capsize is a roll to run.capsize_angle on either side, so give no limit or side."
            )
        return Response(), case.run.capsize_angle
    if limit is None and (channel != "roll" or side == "below"):
        raise InputError(f"Give the limit of {channel}, in the units that it has in a result.")
    return Response(channel, side), 25.0 if limit is None else limit


def check_options(
    method: str, response: Response, extrapolate: bool, samples: int | None, populations: int | None
) -> None:
    """Refuse the options that the method has no use for."""
    if response != Response() and method not in ("subset", "direct"):
        raise InputError("Wave groups describe roll to either side alone. Use --method subset, or direct.")
    if extrapolate and (method == "subset" or response != Response()):
        raise InputError("Only roll is extrapolated, and not beside --method subset. Leave that option out.")
    if method != "subset" and (samples, populations) != (None, None):
        raise InputError("samples and populations belong to --method subset. Leave them out.")
    check_effort(SAMPLES if samples is None else samples, POPULATIONS if populations is None else populations)


def check_request(
    case: Case,
    limit: float,
    hours: float,
    method: str,
    check: bool = False,
    has_set: bool = False,
    realisations: int = 1,
    response: Response = Response(),  # noqa: B008
) -> None:
    """Refuse what cannot be meant, before any work."""
    most = case.run.capsize_angle
    if response == Response() and not (
        0 < limit < most or (limit == most and method in ("subset", "direct"))
    ):
        raise InputError(f"The limit must be between 0 and {most:g} degrees, not {limit:g}.")
    if not math.isfinite(limit) or (response.side == "both" and limit <= 0):
        raise InputError(
            f"The limit must be a finite number, and above zero if it is to both sides, not {limit:g}."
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
    if method == "subset" and has_set:
        raise InputError("Subset simulation uses no response set. Leave that option out.")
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

"""The risk of any channel, by subset simulation or by counting."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.assembly.waters import check_stationary
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.waves import Voyage
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, collecting
from hullwave.results.labels import labelled
from hullwave.studies.common.disturbance import heading_offset
from hullwave.studies.common.gathering import Tally, bare_problem
from hullwave.studies.common.settling import sea_varies
from hullwave.studies.risk.channel import Response
from hullwave.studies.risk.direct import count_channel
from hullwave.studies.risk.exceedance import exceedance_variables, remark
from hullwave.studies.risk.subset.study import by_subsets, plan_of
from hullwave_hulls.errors import unheard

if TYPE_CHECKING:
    import xarray as xr

_TO_LIMIT, _LEVELS = 40, 60


def channel_risk(
    case: Case,
    response: Response,
    limit: float,
    hours: float,
    effort: tuple[int, int] | None,
    realisations: int,
    runs: Tally,
) -> "xr.Dataset":
    """`effort` is the samples and populations of a subset simulation. `realisations` are counted directly."""
    with collecting([]) as notes:
        _check_case(case, response)
        calibrated = case.updated({"sea.calibrate": None})
        problem, score = bare_problem(calibrated), response.sign * limit
        plan = plan_of(calibrated, response, problem.speed, runs, is_sampled=effort is not None)
        if score <= plan.centre:
            raise InputError(
                f"The mean of {response.channel} is already beyond the limit of {limit:g}: its "
                f"{'size' if response.side == 'both' else 'value'} is {response.sign * plan.centre:.4g}. Check the "
                "limit, its units and its side."
            )
        levels = _levels(case, response, plan.centre, score)
        variables, attributes = dict[str, Any](), dict[str, Any]()
        if effort:
            variables, attributes = by_subsets(
                calibrated, response, plan, levels, score, hours, *effort, runs
            )
        if realisations:
            is_gaussian = effort and "calibrate" in choose_models(case).sea.keys
            counted = case.updated({"sea.calibrate": False}) if is_gaussian else case
            found = count_channel(
                counted, response, plan.steps * plan.time_step, plan.centre, levels, realisations, runs
            )
            variables |= exceedance_variables(found, levels, score, hours, "direct_" if effort else "")
        remark(variables, f"{response.channel} never passed {limit:g}")
    sides = {"both": "to either side", "above": "from below", "below": "from above"}
    variables |= {
        "level": labelled(
            "level", response.sign * levels, plan.units, f"{plan.meaning}, passed {sides[response.side]}"
        ),
        "bound": labelled("bound", ["lower", "upper"], "1", "end of the 95 % interval"),
    }
    waves, offset = problem.waves, heading_offset(case, problem.waves)
    result = runs.dataset("risk", variables, case, problem, offset, notes)
    result.attrs |= {"method": "subset" if effort else "direct", "limit": float(limit), "hours": float(hours)}
    result.attrs |= {"channel": response.channel, "side": response.side, "speed": problem.speed}
    result.attrs |= {"hs": 4 * math.sqrt(waves.variance), "tz": 2 * math.pi / waves.mean_frequency}
    result.attrs |= {"heading": round(math.degrees(waves.heading)) % 360}
    result.attrs |= attributes
    return result


def _check_case(case: Case, response: Response) -> None:
    if response.channel in case.prescribed or (
        response.channel in MOTIONS and response.channel not in case.run.free
    ):
        raise InputError(
            f"{response.channel} is locked or prescribed, so it has no probability. Let it be free."
        )
    with unheard():
        waves = choose_models(case).sea(Voyage())
    check_stationary(waves)
    if np.count_nonzero(waves.amplitude) < 2 or not sea_varies(case):
        raise InputError(
            'A probability needs an irregular sea: give [sea] a model such as "bretschneider", with hs and tz.'
        )
    if any(motion.file for motion in case.prescribed.values()):
        raise InputError(
            "A motion that is prescribed by a file has its own start and end, and so no probability."
        )


def _levels(case: Case, response: Response, centre: float, limit: float) -> np.ndarray:
    """Scores: whole degrees of a large roll, and otherwise even steps from the mean."""
    if response == Response() and limit >= 5:
        levels = np.arange(1.0, min(max(61, limit), case.run.capsize_angle))
    else:
        levels = np.delete(centre + (limit - centre) * np.arange(_LEVELS + 1) / _TO_LIMIT, _TO_LIMIT)
    return np.union1d(levels[levels > centre], limit)

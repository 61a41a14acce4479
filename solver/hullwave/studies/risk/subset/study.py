"""Independent populations, and the variables that they give a risk."""

import math
from typing import Any

import numpy as np
from scipy import special

from hullwave.case.schema import Case
from hullwave.contract.waves import Voyage
from hullwave.discovery.choices import choose_models
from hullwave.errors import ComputationError, InputError, warn
from hullwave.results.labels import labelled
from hullwave.studies.common.gathering import Tally
from hullwave.studies.risk.channel import Response
from hullwave.studies.risk.exceedance import exceedance_variables
from hullwave.studies.risk.subset.estimate import exceedances
from hullwave.studies.risk.subset.events import event_variables
from hullwave.studies.risk.subset.population import population, records_in, stages_in
from hullwave.studies.risk.subset.survey import Plan, survey
from hullwave.studies.runner import Task
from hullwave_hulls.errors import unheard

SAMPLES, POPULATIONS = 400, 8
_FEWEST_SAMPLES, _FEWEST_POPULATIONS, _MOST = 30, 3, 100_000
_LEAST_PROBABILITY = 1e-12
_WIDE = 30  # the upper bound over the lower


def check_effort(samples: int, populations: int) -> None:
    """Refuse too few for an interval."""
    for name, count, fewest in (
        ("samples", samples, _FEWEST_SAMPLES),
        ("populations", populations, _FEWEST_POPULATIONS),
    ):
        if not isinstance(count, int | np.integer) or not fewest <= count <= _MOST:
            raise InputError(f"{name} must be a whole number from {fewest} to {_MOST:,}, not {count!r}.")


def plan_of(case: Case, response: Response, speed: float, runs: Tally, *, is_sampled: bool) -> Plan:
    """From one run, which also checks the channel."""
    with unheard():
        first, second = (choose_models(case).sea(Voyage(realisation=number)) for number in (0, 1))
    if is_sampled and not all(
        np.array_equal(getattr(first, name), getattr(second, name))
        for name in ("frequency", "amplitude", "direction")
    ):
        raise InputError(
            "Subset simulation draws the amplitudes itself. It needs a sea model whose realisations differ only in "
            "their phases."
        )
    arguments = {"response": response, "speed": speed, "is_sampled": is_sampled}
    (outcome,) = runs.runner.run(case, survey, [Task({}, arguments)])
    if outcome.failure is not None:
        raise (InputError if outcome.bad_input else ComputationError)(outcome.failure)
    values = {name: value.tolist() for name, value in outcome.values.items()}
    return Plan(**values)._replace(velocity=tuple(values["velocity"]))


def by_subsets(
    case: Case,
    response: Response,
    plan: Plan,
    levels: np.ndarray,
    limit: float,
    hours: float,
    samples: int,
    populations: int,
    runs: Tally,
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The variables and attributes of a risk. The levels and the limit are scores."""
    fixed = {"run.time_step": plan.time_step, "run.ramp": plan.ramp, "run.output_every": None}
    arguments = {"response": response, "plan": plan, "limit": limit, "samples": samples}
    arguments["least_share"] = _LEAST_PROBABILITY * plan.window / (3600 * max(hours, 3))
    tasks = [
        Task({"run.realisation": case.run.realisation + number * records_in(plan, samples)}, arguments)
        for number in range(populations)
    ]
    made = list(filter(None, runs.each(case.updated(fixed), population, tasks)))
    if len(made) < _FEWEST_POPULATIONS:
        raise ComputationError(f"Too few populations are left for an interval. {runs.failures[0]['message']}")
    runs.runs += sum(int(each["runs"]) - 1 for each in made)
    runs.settles.append(round(plan.settle * plan.window))

    stages = [stages_in(each) for each in made]
    simulated = sum(int(each["windows"]) for each in made) * plan.window / 3600
    found, rates = exceedances(stages, levels, limit, plan.window, simulated)
    variables = exceedance_variables(found, levels, limit, hours)
    variables["population_rate"] = labelled(
        ("population", "level"), rates, "1/h", "each population's own rate"
    )
    variables["stages"] = labelled("population", [len(each) for each in stages], "1", "stages of samples")
    _remark(made, variables, response, runs)
    attributes = {"samples": samples, "window": plan.window, "time_step": plan.time_step, "ramp": plan.ramp}
    attributes["record_duration"] = plan.counted * plan.window
    return variables | event_variables(made, response, plan, limit), attributes


def _remark(
    made: list[dict[str, np.ndarray]], variables: dict[str, Any], response: Response, runs: Tally
) -> None:
    if failures := [str(message) for each in made for message in each["failures"]]:
        runs.failures += [{"run": "changed waves", "message": message} for message in failures]
        warn(
            f"{len(failures)} runs failed, and count as if they had not passed, so the probability may be too low. "
            f"The first: {failures[0]}"
        )
    if stops := [str(message) for each in made for message in each["stops"]]:
        warn(
            f"{len(stops)} runs ended below the limit, and what would have followed is not counted, so the "
            f"probability may be too low. The first: {stops[0]}"
        )
    trends = np.concatenate([each["trends"] for each in made])
    if len(trends := trends[np.isfinite(trends)]) > 2:
        error = -special.stdtrit(len(trends) - 1, 0.005) * trends.std(ddof=1) / math.sqrt(len(trends))
        if abs(trends.mean()) > max(error, 0.05):
            warn(
                f"The peaks of {response.channel} still {'rise' if trends.mean() > 0 else 'fall'} through the "
                "records, so the motion is not stationary and the probability depends on the start. Raise study.settle."
            )
    lower, upper = variables["rate_interval"][1]
    if variables["exceedances"][1] and upper > _WIDE * lower:
        warn("The populations differ widely, so even their interval is in doubt. Raise --samples.")

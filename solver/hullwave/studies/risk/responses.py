"""Response sets: the full solver's roll in real wave groups, from many entry conditions."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.case.schema import Case
from hullwave.errors import ComputationError, InputError, collecting
from hullwave.results.file import open_result
from hullwave.results.labels import labelled
from hullwave.sea.correlation import frequency_below
from hullwave.statics.stability import righting_levers
from hullwave.studies.common.gathering import Running, Tally
from hullwave.studies.risk.forcing import SIGNALS
from hullwave.studies.risk.groups import MERGE
from hullwave.studies.risk.restarts import restarted_run, roll_period
from hullwave.studies.risk.stored import Stored
from hullwave.studies.risk.validity import Situation
from hullwave.studies.runner import Task
from hullwave.studies.runner.identity import own_source

if TYPE_CHECKING:
    import xarray as xr

VERSION = 1
RECORDS, LARGEST = 40, 50.0
_HEIGHTS, _PERIODS = (0.6, 1.3), (0.8, 1.2)  # times the case's
_FIRST_RECORD = 1_000_000  # so that a direct check meets other waves
_FEWEST_RECORDS, _MOST_RECORDS, _FEWEST_GROUPS = 8, 2000, 150


def response_set(
    case: Case,
    *,
    hs: Sequence[float] | None = None,
    tz: Sequence[float] | None = None,
    records: int = RECORDS,
    merge: float = MERGE,
    largest: float = LARGEST,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """Simulate the roll in the wave groups of seas like the case's, for `hw.risk`. `hw.save_result` stores the set.

    `hs` (m) and `tz` (s) are the ranges to cover. `merge` decides which minima of the envelope divide two groups.
    Roll is restarted from angles of up to `largest` degrees, as far as the ship's stability allows.
    """
    return build(Situation.of(case), Tally.of(running), hs, tz, records, merge, largest)


def build(
    situation: Situation,
    runs: Tally,
    hs: Sequence[float] | None = None,
    tz: Sequence[float] | None = None,
    records: int = RECORDS,
    merge: float = MERGE,
    largest: float = LARGEST,
) -> "xr.Dataset":
    """See `response_set`."""
    case, problem = situation.case, situation.problem
    heights, periods = _factors("hs", hs, situation.hs, _HEIGHTS), _factors("tz", tz, situation.tz, _PERIODS)
    check_design(case, records, merge, largest)
    seas = (
        np.array(np.meshgrid(np.linspace(*heights, 4), np.linspace(*periods, records // 4))).reshape(2, -1).T
    )
    per_period = _samples_per_period(situation, periods[0])
    shared = {
        "heading": situation.heading,
        "largest": _largest_entry(problem, largest),
        "per_period": per_period,
    }
    tasks = [
        Task({"run.realisation": _FIRST_RECORD + number}, {"height": height, "period": period, **shared})
        for number, (height, period) in enumerate(seas.tolist())
    ]
    with collecting([]) as notes:
        made = list(runs.each(case, restarted_run, tasks))
    seas, good = seas[[values is not None for values in made]], list(filter(None, made))
    columns = {name: np.array([values[name] for values in good]) for name in good[0]}
    variables = {
        "hs": labelled("record", seas[:, 0] * situation.hs, "m", "significant height"),
        "tz": labelled("record", seas[:, 1] * situation.tz, "s", "zero-crossing period"),
        "capsized": labelled("record", columns["capsized"], "1", "whether the run ended in a capsize"),
        "signal": labelled(
            "signal", list(SIGNALS), "1", "elevation at G, roll moment, rise of water in each quarter"
        ),
        "deviation": labelled(
            ("record", "signal"), columns["deviations"], "m or rad", "deviation of each signal"
        ),
        "forcing": labelled(
            ("signal", "record", "sample"), columns["signals"].swapaxes(0, 1), "m or rad", "signals"
        ),
        "roll": labelled(
            ("record", "sample"), columns["roll"], "degree", "roll; NaN where it is no free response"
        ),
    }
    responses = runs.dataset("responses", variables, case, problem, situation.offset, notes).assign_attrs(
        responses_version=VERSION,
        hullwave_source=own_source(),
        made_for=json.dumps(situation.made_for()),
        samples_per_period=per_period,
        sample_step=roll_period(problem) / per_period,
        merge=merge,
    )
    return responses.assign(_group_variables(stored_in(responses), responses.attrs["sample_step"]))


def check_design(case: Case, records: int, merge: float = MERGE, largest: float = LARGEST) -> None:
    """Refuse a set that cannot be made."""
    if not (isinstance(records, int) and _FEWEST_RECORDS <= records <= _MOST_RECORDS and records % 4 == 0):
        raise InputError(
            f"records must be a multiple of 4 from {_FEWEST_RECORDS} to {_MOST_RECORDS}, not {records}."
        )
    if not (0.2 <= merge <= 1 and largest > 0):
        raise InputError("merge must be from 0.2 to 1, and largest above zero.")
    if case.run.mode != "moored":
        raise InputError(
            'Wave groups need a ship that keeps its track: set run.mode = "moored", or use --method direct.'
        )


def open_responses(given: "xr.Dataset | str | Path") -> "xr.Dataset":
    """A set, from its file if need be."""
    responses = open_result(given) if isinstance(given, str | Path) else given
    name = given if isinstance(given, str | Path) else "That dataset"
    if responses.attrs.get("kind") != "responses":
        raise InputError(
            f"{name} is not a response set. `hullwave risk` writes one as CASE_risk_responses.nc."
        )
    if responses.attrs["responses_version"] > VERSION:
        raise InputError(f"{name} is a response set of a later version: upgrade Hullwave.")
    return responses


def stored_in(responses: "xr.Dataset") -> Stored:
    """A set's records, as the schemes read them."""
    signals = np.ascontiguousarray(responses["forcing"].values, np.float32).reshape(len(SIGNALS), -1)
    per_period, merge = int(responses.attrs["samples_per_period"]), float(responses.attrs["merge"])
    return Stored(responses["roll"].values.ravel(), signals, responses.sizes["record"], per_period, merge)


def _factors(
    name: str, given: Sequence[float] | None, own: float, default: tuple[float, float]
) -> tuple[float, float]:
    if given is None:
        return default
    if len(given) != 2 or not 0 < given[0] <= given[1] < math.inf:
        raise InputError(f"The range of {name} must be two rising numbers above zero, not {list(given)}.")
    return given[0] / own, given[1] / own


def _samples_per_period(situation: Situation, shortest: float) -> int:
    """Enough for the roll, and for nine tenths of the quickest sea."""
    waves, problem = situation.waves, situation.problem
    met = waves.encounter_frequency(problem.speed / shortest) / shortest
    needed = frequency_below(waves, met, 0.9) * roll_period(problem) / (2 * math.pi) / 0.375
    return int(np.clip(8 * math.ceil(needed / 8), 16, 64))


def _largest_entry(problem: Problem, wanted: float) -> float:
    """Well short of the angle of vanishing stability, since a capsize ends a run."""
    ship, heels = problem.ship, np.arange(5.0, 91, 5)
    levers = righting_levers(
        ship.panels.with_mirror_image(), ship.water_level, ship.volume, np.radians(heels)
    )
    return min(wanted, 0.8 * float(heels[levers <= 0].min(initial=problem.case.run.capsize_angle)))


def _group_variables(stored: Stored, step: float) -> dict[str, Any]:
    groups = stored.groups(stored.merge)
    if len(groups) < _FEWEST_GROUPS:
        raise ComputationError(
            f"The runs passed only {len(groups)} whole wave groups, too few for a response set: the ship capsizes, "
            "or travels at about the speed of the groups. Raise --records, or use --method direct."
        )
    variables = {
        "group_record": (stored.record_of(groups), "1", "record that the group lies in"),
        "group_height": (groups.height, "m", "twice its highest crest"),
        "group_length": (groups.samples * step, "s", "its duration"),
        "group_period": (groups.samples * step / groups.waves, "s", "mean encounter period of its waves"),
        "max_roll": (stored.largest(groups), "degree", "largest roll in it"),
    }
    for name, at in ("entry", groups.first), ("exit", groups.last):
        rate = (stored.roll[at + 1] - stored.roll[at - 1]) / (2 * step) * stored.turn / math.sin(stored.turn)
        variables[f"{name}_roll"] = stored.roll[at], "degree", f"roll on {name}"
        variables[f"{name}_roll_rate"] = rate, "degree/s", f"roll rate on {name}"
    return {name: labelled("group", *parts) for name, parts in variables.items()} | {
        "trusted_roll": labelled((), stored.top, "degree", "largest limit that the set can speak for")
    }

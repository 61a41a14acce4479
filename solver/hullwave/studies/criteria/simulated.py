"""C2 again, with the full solver in the place of the rule's single equation."""

import math
from itertools import product
from typing import Any

import numpy as np

from hullwave.analyses.criteria import constants as rule
from hullwave.analyses.criteria.assessment import Assessment
from hullwave.analyses.criteria.parametric_roll import too_much_roll
from hullwave.analyses.criteria.single_roll import CAPSIZE, timing
from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import POSE
from hullwave.dynamics.run import Run
from hullwave.errors import warn
from hullwave.results.labels import labelled
from hullwave.studies.common.changes import at_speed
from hullwave.studies.common.gathering import Tally
from hullwave.studies.runner import Task

_RAMP = 8  # √(Lpp/g): about three of the wave's own periods
_BLOCKS, _SETTLED, _DEAD = (
    16,
    0.002,
    0.01,
)  # a run ends once three blocks agree so well, or roll is below so many degrees


def for_simulation(case: Case) -> Case:
    """The case with all its forces, less what would start, stop, drive or lock its roll."""
    keys = "initial_heel", "initial_roll_rate", "output_every", "ramp", "capsize_angle"
    changes: dict[str, Any] = {f"run.{key}": None for key in keys}
    changes |= dict.fromkeys(("initial", "observers", "prescribed"))
    return case.updated(changes if "roll" in case.run.free else changes | {"run.free": None})


def simulated_c2(found: Assessment, runs: Tally) -> dict[str, Any]:
    """In the rule's own waves, as far up as the scatter table reaches."""
    ship, period = found.problem.ship, float(found["natural_roll_period"])
    weights, ruled = found["sea_weight"], found["course_roll"]
    steepness = found["roll_effective_height"] / ship.lpp
    top = int(np.searchsorted(rule.STEEPNESSES, steepness[weights > 0].max() - 1e-12))
    courses = zip(
        *(found[f"course_{key}"].tolist() for key in ("speed", "heading", "encounter")), strict=True
    )
    tasks, ramp = [], _RAMP * ship.time_scale
    for (speed, heading, met), slope in product(courses, rule.STEEPNESSES[1 : top + 1].tolist()):
        steady, end = (period * periods for periods in timing(met * period / (2 * math.pi)))
        wave = {"sea.height": slope * ship.lpp, "sea.heading": heading}
        block = max(end / _BLOCKS, 2 * math.pi / max(abs(met), 1e-9))
        run = {"run.duration": ramp + end, "run.ramp": ramp}
        tasks.append(Task(at_speed(speed) | wave | run, {"steady": ramp + steady, "block": block}))
    case = for_simulation(found.case).updated(
        {"sea": {"model": "regular", "height": 0.0, "length": ship.lpp}}
    )
    roll = np.full(ruled.shape, np.nan)
    roll[:, 0] = 0.0
    made = runs.stacked(runs.each(case, _steady_roll, tasks), len(tasks))
    roll[:, 1 : top + 1] = made["roll"].reshape(len(roll), top)
    if made["failed"].any():
        warn(f"{made['failed'].sum()} of the runs for C2 failed, and are counted as capsizes.")

    ours, theirs = (too_much_roll(each, steepness) for each in (np.nan_to_num(roll, nan=CAPSIZE), ruled))
    shares, rule_only, ours_only = (
        np.tensordot(cells, weights) for cells in (ours, theirs & ~ours, ours & ~theirs)
    )
    c2 = float(found["course_weight"] @ shares)
    vulnerable = found["roll_level_1_vulnerable"] and found["c1"] > rule.C1_STANDARD and c2 > rule.C2_STANDARD
    return {
        "simulated_roll": labelled(("course", "steepness"), roll, "degree", "steady roll by the full solver"),
        "simulated_course_c2": labelled("course", shares, "1", "weight of the seas with too much roll"),
        "rule_only": labelled(
            "course", rule_only, "1", "weight of the seas that the single equation alone counts"
        ),
        "simulated_only": labelled(
            "course", ours_only, "1", "weight of the seas that the solver alone counts"
        ),
        "simulated_c2": labelled((), c2, "1", "C2 by the full solver"),
        "simulated_vulnerable": labelled(
            (), bool(vulnerable), "1", "vulnerable to parametric roll with that C2"
        ),
    }


def _steady_roll(case: Case, steady: float, block: float) -> dict[str, Any]:
    """The ship is heeled once the waves have their full height. Each block holds at least one encounter."""
    run = Run(prepare(case))
    started, ends, blocks, late = False, run.ramp + block, [0.0], 0.0
    for rows in run.windows():
        now, largest = run.step * run.time_step, math.degrees(np.abs(rows[:, POSE + ROLL]).max(initial=0))
        if not started and now >= run.ramp:
            started = True
            run.set_roll(math.radians(rule.C2_INITIAL_HEEL), 0.0)
        blocks[-1], late = max(blocks[-1], largest), max(late, largest) if now > steady else 0.0
        if now >= ends:
            last = blocks[-3:]
            if len(last) == 3 and (last[-1] < _DEAD or np.ptp(last) < _SETTLED * last[-1]):
                return {"roll": last[-1]}
            ends = now + block
            blocks.append(0.0)
    return {"roll": CAPSIZE if run.status == "capsized" else late}

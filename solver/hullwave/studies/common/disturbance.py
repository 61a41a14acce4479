"""The small disturbance that lets a study's ship leave the upright, and the turning of seas.

In long-crested waves exactly along a symmetric ship, upright is an absorbing state. An initial heel dies out between
wave groups, after which no group can start parametric roll, and a study would show calm where a real ship rolls.
No real sea is so exact. So such a sea is turned by `study.disturbance` degrees: to one side in even realisations and
to the other in odd ones, which keeps the statistics symmetric. A regular wave has no lulls, so it is left alone if
the case starts the roll itself.

A job calls `prepare_disturbed` in place of `prepare`; a study puts `disturbance_attributes` into its dataset.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case, starts_rolling
from hullwave.contract.waves import Voyage, Waves, travel
from hullwave.discovery.choices import choose_models


def prepare_disturbed(case: Case, heading: float | None = None) -> Problem:
    """Set up record `run.realisation` of the case's sea, with the whole sea turned to `heading` if that is given."""
    waves, turn = sample_sea(case, heading)
    return prepare(case, turn=turn + math.radians(heading_offset(case, waves)))


def sample_sea(case: Case, heading: float | None = None) -> tuple[Waves, float]:
    """A short record of the sea at this heading, undisturbed, and the radians by which it was turned to get there.

    Swell and spreading turn with the main waves, as they do when a ship alters course.
    """
    sea = choose_models(case).sea
    waves: Waves = sea(Voyage())
    if heading is None:
        return waves, 0.0
    own = sea.keys.get("heading")
    turn = (
        math.radians(heading - own) if isinstance(own, int | float) else math.radians(heading) - waves.heading
    )
    return replace(waves, direction=waves.direction + turn), turn


def heading_offset(case: Case, waves: Waves) -> float:
    """The signed degrees by which these waves are turned in record `run.realisation`; zero if they need none."""
    run = case.run
    along = waves.variance and not travel(waves.direction[waves.amplitude != 0])[1].any()
    started = np.count_nonzero(waves.amplitude) == 1 and starts_rolling(case)
    return (
        case.study.disturbance * (-1) ** run.realisation
        if along and "roll" in run.free and not started
        else 0.0
    )


def disturbance_attributes(offset: float) -> dict[str, Any]:
    """The size of the offset that any run had, and a sentence that says so."""
    note = (
        f"Waves that travel exactly along the ship were turned by {abs(offset):g}°, to each "
        "side in turn, so that roll can start (study.disturbance)."
    )
    return {"disturbance": abs(offset), "disturbance_note": note if offset else ""}

"""The job that fills a response set: a real record of the sea, with the roll restarted every few groups."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import POSE, TIME
from hullwave.contract.waves import Voyage, Waves
from hullwave.discovery.choices import choose_models
from hullwave.dynamics.run import Run
from hullwave.errors import InputError
from hullwave.studies.common.disturbance import heading_offset, sample_sea
from hullwave.studies.common.gathering import bare_problem
from hullwave.studies.risk.forcing import Forcing

PERIODS = 256  # natural roll periods in one run
_BETWEEN = 9  # the same, between restarts
_SETTLING = 0.5  # the same, left out after a restart while heave and sway catch up


def disturbed_waves(case: Case, heading: float | None, duration: float, speed: float) -> Waves:
    """Record `run.realisation` of the case's sea, at this heading and with the studies' disturbance."""
    sample, turn = sample_sea(case, heading)
    waves = choose_models(case).sea(Voyage(duration, speed, case.run.realisation))
    return replace(waves, direction=waves.direction + turn + math.radians(heading_offset(case, sample)))


def roll_period(problem: Problem) -> float:
    """The natural one, in seconds."""
    assert problem.roll is not None
    return 2 * math.pi / problem.roll.frequency


def refuse_list(case: Case) -> None:
    """For whatever uses a response set."""
    if case.loading.tcg:
        raise InputError(
            "Wave groups take port and starboard to be alike, and with loading.tcg the ship lists. Use --method direct."
        )


def restarted_run(
    case: Case, heading: float | None, height: float, period: float, largest: float, per_period: int
) -> dict[str, Any]:
    """In the case's sea with its heights and periods times these factors, from entries of up to `largest` degrees.

    The roll is NaN wherever it is no free response: during the ramp, just after a restart, and after a capsize.
    """
    refuse_list(case)
    bare = bare_problem(case)
    natural = roll_period(bare)
    waves = disturbed_waves(case, heading, PERIODS * natural / period, bare.speed / period)
    waves = replace(waves, frequency=waves.frequency / period, amplitude=waves.amplitude * height)
    run = Run(
        prepare(
            case.updated({"run.duration": PERIODS * natural, "run.output_every": None, "initial": None}),
            waves,
        )
    )
    random = np.random.default_rng([waves.seed or 0, case.run.realisation, 1])
    left_out, rows = [(0.0, run.ramp)], []
    for window in run.windows():
        rows.append(window[:, [TIME, POSE + ROLL]])
        if (now := run.step * run.time_step) < left_out[-1][1] + _BETWEEN * natural or not len(window):
            continue
        # By turns a rare, large roll, and a small one from which it has to grow.
        if len(left_out) % 2:
            # Only the rate is set, since a ship that is put at a large heel is far from balance in heave.
            angle, size = window[-1, POSE + ROLL], math.radians(largest) * random.uniform(0.5, 1)
            rate, settling = random.choice([-1, 1]) * math.sqrt(max(size**2 - angle**2, 0)), _SETTLING / 5
        else:
            entry = math.radians(largest) / 2 * random.random() ** 3 * np.exp(2j * math.pi * random.random())
            angle, rate, settling = entry.real, entry.imag, _SETTLING
        run.set_roll(angle, rate * 2 * math.pi / natural)
        left_out.append((now - run.time_step, now + settling * natural))
    step = natural / per_period
    time = step * np.arange(PERIODS * per_period)
    times, angles = np.concatenate(rows).T
    roll = np.degrees(np.interp(time, times, angles, right=np.nan))
    for start, end in left_out:
        roll[(time >= start) & (time <= end)] = np.nan
    forcing = Forcing.of(bare, waves, step)
    return {
        "roll": roll.astype(np.float32),
        "signals": forcing.sampled(len(time)),
        "deviations": forcing.deviations,
        "capsized": run.status == "capsized",
    }

"""The CPU time that each force takes in a step. The time loop has no clocks, so calls are replayed."""

import warnings
from contextlib import suppress
from itertools import islice
from time import process_time

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.binding.calls import LOAD, MEMBER, OCCASION
from hullwave.case.schema import Case
from hullwave.contract.state import TIME
from hullwave.dynamics.run import Run
from hullwave.errors import ComputationError, HullwaveWarning

REST = "the rest"
_WINDOWS = 24
_LEAST_SECONDS = 1e-3  # of one timing, so that the clock and the call from Python do not show
_QUANTILE = 0.25  # other work on the machine can only lengthen a timing

Snapshot = tuple[np.ndarray, np.ndarray]  # the models' memory and the waves


def step_costs(case: Case) -> dict[str, float]:
    """Seconds a step, by the name of each table, over the first few hundred steps.

    `REST` is the remainder: the sea, stage 1's signals, the integration, and the loads that need no table.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HullwaveWarning)
        run = Run(prepare(case))
        whole, snapshots = _time_steps(run)
    forces, choices = run.forces, run.problem.choices
    costs = dict.fromkeys([*choices.forces, *choices.observers], 0.0)
    for call, (row, period) in enumerate(zip(forces.calls.table, forces.calls.periods, strict=True)):
        if (name := forces.members[row[MEMBER]].chosen.name) in costs:
            each_step = 1 if row[OCCASION] == LOAD else run.time_step / max(period, run.time_step)
            costs[name] += each_step * _time_call(run, call, snapshots)
    return costs | {REST: max(whole - sum(costs.values()), 0.0)}


def _time_steps(run: Run) -> tuple[float, list[Snapshot]]:
    """The cost of a step, and what the models saw at the end of each window."""
    costs, snapshots = list[float](), list[Snapshot]()
    step, clock = 0, process_time()
    with suppress(ComputationError):
        for _ in islice(run.windows(), _WINDOWS):
            if run.step > step or not costs:
                costs.append((process_time() - clock) / max(run.step - step, 1))
                snapshots.append((run.forces.memory.copy(), run.forces.calls.waves.copy()))
            step, clock = run.step, process_time()
    # The first window may have had to load the machine code.
    return float(np.quantile(costs[1:] or costs, _QUANTILE)), snapshots


def _time_call(run: Run, call: int, snapshots: list[Snapshot]) -> float:
    """Seconds for one sample, or for the loads of a step's four stages, which fall on two instants."""
    forces, count, costs = run.forces, 1, []
    instants = [0.5, 0.5, 1.0, 1.0] if forces.calls.table[call, OCCASION] == LOAD else [0.0]
    forces.repeat(call, np.zeros(0))
    for memory, waves in snapshots:
        while True:
            forces.memory[:], forces.calls.waves[:] = memory, waves
            times = memory[TIME] + np.tile(instants, count) * run.time_step
            clock = process_time()
            forces.repeat(call, times)
            if (seconds := process_time() - clock) >= _LEAST_SECONDS:
                break
            count *= 2
        costs.append(seconds / count)
    return float(np.quantile(costs, _QUANTILE))

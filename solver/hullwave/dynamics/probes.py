"""Attaching the solver's own observers to a run.

Their tables are too large for the models' memory, which every snapshot copies. They follow the panels in `State.hull`,
and hold nothing on which a later step depends.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.binding.calls import ADDRESS, MEMBER, MEMORY
from hullwave.binding.compiled_binding import native_pointer
from hullwave.compiled.lanes import padded
from hullwave.compiled.lanes_math import aligned
from hullwave.compiled.packing import packed, views
from hullwave.dynamics.further_signals import FurtherSignals
from hullwave.dynamics.local_sea import LocalSea


class InLoop(NamedTuple):
    """What such an observer is in a run."""

    sample: Callable[..., Any]  # see `native_pointer`
    tables: tuple  # its block, but for the signals, which are put in front
    signals: FurtherSignals


def attach_probes(problem: Problem, sea: LocalSea) -> None:
    """Give each its code and its block, before the loop is shown the hull."""
    forces, placed = problem.simulated, []
    for number, member in enumerate(forces.members):
        if not member.is_native:
            continue
        with member.chosen.blamed():
            made: InLoop = member.model.native_probe(problem, member).in_loop(sea)
        value, start = (made.signals.anchored, made.tables), padded(len(sea.hull))
        block = packed(value)
        whole = aligned(2 * (start + len(block))).view(np.int64)
        whole[: len(sea.hull)], whole[start:], sea.hull = sea.hull, block, whole
        placed.append((made.signals, start, value))

        place, table = forces.layout.places(number, "block"), forces.calls.table
        forces.memory[place], call = start, table[:, MEMBER] == number
        table[call, ADDRESS], table[call, MEMORY] = native_pointer(made.sample).address, place
    for signals, start, value in placed:
        signals.anchored = views(sea.hull[start:], value)[0]
        sea.followers.append(signals.open_window)

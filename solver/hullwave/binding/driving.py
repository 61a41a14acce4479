"""Driving the models through a given motion, with their states and samples, and without the ship's dynamics."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from hullwave.binding.calls import (
    COMPLETE,
    CONTROL,
    LOAD,
    NOT_FINITE,
    OBSERVE,
    OCCASION,
    Calls,
    call_models,
    copy,
)
from hullwave.binding.force_set import ForceSet
from hullwave.binding.plain_binding import RAISED
from hullwave.compiled.kernel import lean_kernel
from hullwave.compiled.lanes import WIDTH
from hullwave.compiled.lanes_math import aligned
from hullwave.compiled.runge_kutta import LEADS, finish_step, next_trial
from hullwave.contract.state import IMAGINARY, REAL, STATE_SIZE, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER

Drive = Callable[[np.ndarray, np.ndarray], np.ndarray]


class _Stages(NamedTuple):
    time_step: float
    y: np.ndarray  # the models' states
    slope: np.ndarray
    trial: np.ndarray
    increment: np.ndarray


def wave_columns(number: np.ndarray, heading: np.ndarray) -> np.ndarray:
    """`State.waves` for these wave numbers and headings, with no elevation yet."""
    waves, count = aligned(5, WIDTH * max(math.ceil(len(number) / WIDTH), 1)), len(number)
    waves[[WAVE_NUMBER, TRAVEL_X, TRAVEL_Y], :count] = number, np.cos(heading), np.sin(heading)
    return waves


@contextmanager
def driving(
    forces: ForceSet,
    time_step: float,
    read: np.ndarray,
    waves: np.ndarray,
    hull: np.ndarray | None = None,
    skipped: np.ndarray | None = None,
) -> Iterator[Drive]:
    """A function that takes the models on from their start. They are put back after the block.

    It is given the State's numbers (2 steps + 1, STATE_SIZE) and the waves' complex elevations (2 steps + 1, waves)
    at each half step, and returns the memory at the places `read` (steps, 4 stages, places). The rows `skipped` of
    the table of calls are not made.
    """
    stages = _Stages(
        float(time_step), forces.initial_states.copy(), *np.zeros((3, len(forces.initial_states)))
    )
    with forces.plain.kept(as_at_start=True), forces.trial(np.zeros(STATE_SIZE), stages.y):
        forces.show(waves, hull=hull)
        calls = forces.calls._replace(table=forces.calls.table.copy())
        if skipped is not None:
            calls.table[skipped, OCCASION] = 0

        def drive(frames: np.ndarray, elevations: np.ndarray) -> np.ndarray:
            out = np.zeros((len(frames) // 2, 4, len(read)))
            given = np.ascontiguousarray(frames, float), np.ascontiguousarray(elevations, complex)
            forces.check(_drive(calls, stages, *given, read, out))
            return out

        yield drive


def weighted(values: np.ndarray) -> np.ndarray:
    """From values at the stages (steps, 4, ...), their shares (2 steps + 1, ...) in an integral over the steps.

    A held sample jumps between two steps, so the end of one and the start of the next are both counted.
    """
    shares = np.zeros((2 * len(values) + 1, *values.shape[2:]))
    shares[:-1:2], shares[1::2] = values[:, 0] / 6, (values[:, 1] + values[:, 2]) / 3
    shares[2::2] += values[:, 3] / 6
    return shares


@lean_kernel
def _drive(
    calls: Calls,
    stages: _Stages,
    frames: np.ndarray,
    elevations: np.ndarray,
    read: np.ndarray,
    out: np.ndarray,
) -> int:
    """Returns the call that raised, `NOT_FINITE`, or −1."""
    memory, states, dt = calls.memory, calls.states, stages.time_step
    for step in range(len(out)):
        for stage in range(4):
            instant, first, check = 2 * step + (stage + 1) // 2, 0, 0.0
            next_trial(stages, stage, LEADS[stage] * dt)
            copy(frames[instant], 0, memory, 0, STATE_SIZE)
            for wave in range(elevations.shape[1]):
                calls.waves[REAL, wave] = elevations[instant, wave].real
                calls.waves[IMAGINARY, wave] = elevations[instant, wave].imag
            for each in range(len(states)):
                copy(stages.trial, first, memory, states[each, 0], states[each, 2])
                first += states[each, 2]
            for turn in range(1 if stage else 2):
                status, call = call_models(
                    calls, LOAD if stage else (LOAD | CONTROL, COMPLETE | OBSERVE)[turn], dt
                )
                if status == RAISED:
                    return call
            first = 0
            for each in range(len(states)):
                copy(memory, states[each, 1], stages.slope, first, states[each, 2])
                first += states[each, 2]
            for index in range(first):
                check += stages.slope[index]
            for index in range(len(read)):
                out[step, stage, index] = memory[read[index]]
                check += memory[read[index]]
            if not math.isfinite(check):
                return NOT_FINITE
        finish_step(stages)
    return -1

"""Calling the models through function pointers. The time loop and every trial use this one dispatcher."""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hullwave.binding.plain_binding import OK, RAISED, STOP
from hullwave.compiled.kernel import inlined, inner, lean_kernel
from hullwave.contract.state import TIME

# The columns of a call.
ADDRESS, MEMBER, MEMORY, FIRST_LINK, LAST_LINK, OCCASION, SHORT = range(7)
# Its occasions, as bits: every stage, before the loads of a step's first stage, and the two after them.
LOAD, CONTROL, COMPLETE, OBSERVE = 1, 2, 4, 8
SPLIT = COMPLETE | 16  # the further bit only tells the two methods apart
OCCASIONS = {
    "load": LOAD,
    "sample": CONTROL,
    "after_loads": COMPLETE,
    "split_load": SPLIT,
}  # of a force's methods
NOT_FINITE = -2


class Calls(NamedTuple):
    """Everything that is needed to call the models. Places are indices into `memory`."""

    table: np.ndarray  # (calls, 7) int64, in the order of calling
    periods: np.ndarray  # (calls,) seconds between samples
    links: np.ndarray  # (links, 3): the place of an output, that of the input which takes it, and 1 to add
    states: np.ndarray  # (attributes, 3): the places of an integrated state and of its rate, and their size
    inertias: np.ndarray  # (models that have one, 2): the member, and the place of its inertia
    outputs: np.ndarray  # (outputs,) places
    memory: np.ndarray  # as in `Layout`; it begins with the numbers of a State, its ramp and its context
    loads: np.ndarray  # (2, members, 6), within `memory`: as returned, and with the load of the inertia
    waves: np.ndarray  # those that load the hull
    all_waves: np.ndarray  # the short ones too
    hull: np.ndarray


@intrinsic
def _call(typing: Any, address: Any, own: Any, frame: Any, waves: Any, hull: Any, load: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(signature.args[1:], arguments[1:], strict=True)
        own, frame, waves, hull, load = (context.make_array(kind)(context, builder, it) for kind, it in pairs)
        count = builder.extract_value(waves.shape, 1)
        passed = own.data, frame.data, waves.data, count, hull.data, hull.nitems, load.data
        kind = ir.FunctionType(ir.IntType(64), [value.type for value in passed])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), passed)

    return types.int64(address, own, frame, waves, hull, load), build


@inlined
def call_models(calls: Calls, occasions: int, time_step: float) -> tuple[int, int]:
    """Make the calls of these occasions that are due. Returns the status, and the call that raised or stopped."""
    table, memory, t, stopped = calls.table, calls.memory, calls.memory[TIME], -1
    for call in range(len(table)):
        if not table[np.uint64(call), OCCASION] & occasions:
            continue
        # A sample is taken at the step nearest to each multiple of its period.
        period = calls.periods[call]
        if period > 0 and math.floor((t + time_step / 2) / period) == math.floor(
            (t - time_step / 2) / period
        ):
            continue
        # Unsigned, an index needs no test for counting from the end.
        for link in range(np.uint64(table[call, FIRST_LINK]), np.uint64(table[call, LAST_LINK])):
            read, written = np.uint64(calls.links[link, 0]), np.uint64(calls.links[link, 1])
            memory[written] = memory[written] + memory[read] if calls.links[link, 2] else memory[read]
        own, load = memory[np.uint64(table[call, MEMORY]) :], calls.loads[0, np.uint64(table[call, MEMBER])]
        waves = calls.all_waves if table[call, SHORT] else calls.waves
        status = _call(table[call, ADDRESS], own, memory, waves, calls.hull, load)
        if status == RAISED:
            return RAISED, call
        if status == STOP and stopped < 0:
            stopped = call
    return (OK if stopped < 0 else STOP), stopped


@lean_kernel
def try_points(
    calls: Calls,
    occasions: int,
    time_step: float,
    start: np.ndarray,
    written: np.ndarray,
    values: np.ndarray,
    read: np.ndarray,
    out: np.ndarray,
) -> int:
    """For each row of `values`: set the memory to `start`, write the row, make the calls, and read a row of `out`.

    A place from −5 to −1 is a number of the first wave. Returns the call that raised, `NOT_FINITE`, or −1.
    """
    memory = calls.memory
    for row in range(len(values)):
        copy(start, 0, memory, 0, len(start))
        for index in range(len(written)):
            if written[index] < 0:
                calls.waves[5 + written[index], 0] = values[row, index]
            else:
                memory[written[index]] = values[row, index]
        status, call = call_models(calls, occasions, time_step)
        if status == RAISED:
            return call
        for index in range(len(read)):
            out[row, index] = memory[read[index]]
            if not math.isfinite(out[row, index]):
                return NOT_FINITE
    return -1


@inner
def copy(source: np.ndarray, first: int, target: np.ndarray, place: int, count: int) -> None:
    """Unsigned, an index needs no test for counting from the end, and the loop becomes vector code."""
    for index in range(np.uint64(count)):
        target[np.uint64(place) + index] = source[np.uint64(first) + index]

"""A plain Python model behind a C function pointer."""

import ctypes
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from hullwave.binding.member import Member
from hullwave.binding.record import LATE_INERTIA, is_numeric
from hullwave.contract.state import State, Wrench
from hullwave.errors import InputError

# status = function(own memory, state, waves, number of waves, hull, size of the hull, load)
POINTER = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * 7)
OK: int = 0
STOP: int = 1
RAISED: int = 2


def plain_memory(member: Member) -> np.ndarray:
    """A record of the attributes that the loop exchanges with the model."""
    values = {}
    for name in member.exchanged:
        start = member.start_of(name)
        if not is_numeric(start) or np.iscomplexobj(start):
            raise InputError(f"'{name}' must be a real number, or an array of them, not {start!r}.")
        values[name] = np.array(start, float) if np.ndim(start) else float(start)
        setattr(member.model, name, values[name])
    if member.has_inertia:
        values["inertia"] = member.inertia
    return np.array(tuple(values.values()), [(name, float, np.shape(values[name])) for name in values])


def plain_pointer(
    member: Member,
    method: str,
    own: np.ndarray,
    places: Mapping[str, np.ndarray],
    inertia: np.ndarray | None,
    state: Callable[[], State],
    load: np.ndarray,
    raised: list,
) -> Any:
    """The callback. It works on these arrays and ignores its arguments; what it raises goes into `raised`.

    `places` has the indices into `own` of each exchanged attribute.
    """
    model, is_load, may_stop = member.model, method == "load", method == "sample"
    numbers = [(int(place), name) for name, place in places.items() if not place.ndim]
    arrays = [(place, name) for name, place in places.items() if place.ndim]
    function = partial(model, **member.chosen.keys) if member.is_function else getattr(model, method)
    memory: Any = own.data
    out: Any = load.data

    def call(*_: int) -> int:
        try:
            for place, name in numbers:
                setattr(model, name, memory[place])
            for indices, name in arrays:
                setattr(model, name, own[indices])
            result = function(state())
            if inertia is not None:
                if np.shape(model.inertia) != (6, 6):
                    raise TypeError(f"self.inertia must stay a 6 × 6 matrix, not {model.inertia!r}")
                inertia[:] = model.inertia
            elif is_load and hasattr(model, "inertia"):
                raise TypeError(LATE_INERTIA)
            for indices, name in arrays:
                if np.shape(value := getattr(model, name)) != indices.shape or np.iscomplexobj(value):
                    raise TypeError(
                        f"self.{name} must stay a real array of shape {indices.shape}, not {value!r}"
                    )
                own[indices] = value
            try:
                for place, name in numbers:
                    memory[place] = getattr(model, name)
                if is_load:
                    out[0], out[1], out[2] = result.surge, result.sway, result.heave
                    out[3], out[4], out[5] = result.roll, result.pitch, result.yaw
            except (TypeError, AttributeError):
                raise _misfit(model, numbers, result) from None
            if is_load and not isinstance(result, Wrench):
                raise _misfit(model, numbers, result)
            return STOP if may_stop and result else OK
        except BaseException as error:
            raised.append(error)
            return RAISED

    return POINTER(call)


def _misfit(model: Any, numbers: list[tuple[int, str]], result: Any) -> TypeError:
    for _, name in numbers:
        if not isinstance(value := getattr(model, name), int | float | np.floating | np.integer):
            cure = ". To have an array, start it as one in __init__" if isinstance(value, np.ndarray) else ""
            return TypeError(f"self.{name} must be a single real number, not {value!r}{cure}")
    return TypeError(f"a force must return a hw.Wrench of single real numbers, not {result!r}")

"""Every real number that a run carries from one instant to the next, in named slots that can be read and written."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hullwave.binding.contents import content_of, fill
from hullwave.binding.member import Member, listed
from hullwave.contract.state import STATE_SIZE, State, Wrench
from hullwave.dynamics.loop import OWN_STATES
from hullwave.dynamics.run import Run

MOTION = "the ship's motion"  # the pose, its rates and the mean motion, as they begin the loop's vector


class Slot(NamedTuple):
    """One attribute of a model, or a part of the loop's own state."""

    read: Callable[[], np.ndarray]
    write: Callable[[np.ndarray], None]
    is_held: bool  # rather than integrated


def slots_of(run: Run) -> dict[str, Slot]:
    """By names that serve in a message. The ship's motion comes first."""
    slots = {MOTION: _in(run.vector[:OWN_STATES], False), "the last accelerations": _in(run.lagged, True)}
    forces, first = run.forces, OWN_STATES
    models = {id(member.model) for member in forces.members}
    for number, member in enumerate(forces.members):
        own = {}
        for name in member.states:
            size = forces.layout.places(number, name).size
            own[name], first = _in(run.vector[first : first + size], False), first + size
        fields: Any = forces.layout.records[number].dtype.fields or {}
        integrated = {prefix + name for name in member.states for prefix in ("", "d_")}
        for name, (kind, offset) in fields.items():
            if name not in integrated and kind.base in (np.float64, np.complex128):
                own[name] = _in(forces.layout.own(number)[offset // 8 :][: kind.itemsize // 8], True)
        for name, (get, put) in _attributes(member).items():
            if name not in fields:
                own[name] = Slot(partial(_read, get, models), partial(_write, get, put, models), True)
        scratch = listed(getattr(member.model, "scratch", ()))
        slots |= {
            f"'{name}' of {member.chosen.title}": slot for name, slot in own.items() if name not in scratch
        }
    return slots


def _in(view: np.ndarray, is_held: bool) -> Slot:
    return Slot(view.view, partial(np.copyto, view), is_held)


def _attributes(member: Member) -> dict[str, tuple[Callable[[], Any], Callable[[Any], None]]]:
    """How to get and to put what a plain class holds."""
    model = member.model
    if member.is_compiled or member.is_function:
        return {}
    if hasattr(model, "save_state"):
        return {"save_state()": (model.save_state, model.restore_state)}
    return {
        name: (partial(getattr, model, name, None), partial(object.__setattr__, model, name))
        for name in (content_of(model) or [])[::2]
    }


def _read(get: Callable[[], Any], models: set[int]) -> np.ndarray:
    return np.concatenate([np.zeros(0), *_numbers(get(), set(models))])


def _write(get: Callable[[], Any], put: Callable[[Any], None], models: set[int], values: np.ndarray) -> None:
    taken = 0

    def take(count: int) -> np.ndarray:
        nonlocal taken
        taken += count
        return values[taken - count : taken]

    put(_with_numbers(get(), set(models), take))


def _parts(value: Any, seen: set[int]) -> list | None:
    """What a value holds. One that was met before is not opened again."""
    if isinstance(value, tuple | Wrench):
        return list(value[:STATE_SIZE] if isinstance(value, State) else value)
    if id(value) in seen or isinstance(value, set) or not isinstance(content := content_of(value), list):
        return None
    seen.add(id(value))
    return content


def _is_real_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.flags.writeable


def _numbers(value: Any, seen: set[int]) -> Iterator[Any]:
    if isinstance(value, float | np.floating):
        yield (value,)
    elif _is_real_array(value):
        yield value.ravel()
    else:
        for part in _parts(value, seen) or ():
            yield from _numbers(part, seen)


def _with_numbers(value: Any, seen: set[int], take: Callable[[int], np.ndarray]) -> Any:
    """The value with other numbers, in the order of `_numbers`. What can be changed in place is."""
    if isinstance(value, float | np.floating):
        return take(1).item()
    if _is_real_array(value):
        value[...] = take(value.size).reshape(value.shape)
    elif parts := _parts(value, seen):
        parts = [_with_numbers(part, seen, take) for part in parts]
        if isinstance(value, Wrench):
            return Wrench(*parts)
        if isinstance(value, tuple):
            return tuple.__new__(type(value), (*parts, *value[len(parts) :]))
        fill(value, parts)
    return value

"""What a compiled model sees of its instance, or of its keys: a record of numbers, arrays and text."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from hullwave.binding.member import Member, names_in
from hullwave.compiled.fingerprint import instructions, nested_codes
from hullwave.errors import InputError

LATE_INERTIA = "an inertia that varies must start as a 6 × 6 array in __init__"


def _storing(*targets: str) -> set[int]:
    """How this Python stores to such targets. Its instructions change between versions, so it is asked."""
    steps = (step for target in targets for step in instructions(compile(f"{target} = c", "", "exec")))
    return {step.opcode for step in steps if "STORE" in step.opname}


_STORES_ATTRIBUTE = _storing("a.b")
_STORES_ITEM = _storing("a[i]", "a[0]", "a[i:j]", "a[:]", "a[i:j:k]", "a[i, j]")


def compiled_memory(member: Member) -> np.ndarray:
    """A record of the values that the model's code uses, each on an 8-byte boundary."""
    if member.is_function:
        values = {name: np.asarray(v) for name, v in member.chosen.keys.items() if is_numeric(v)}
    else:
        values = _attributes(member)
    sizes = [-(-value.nbytes // 8) * 8 for value in values.values()]
    layout: Any = {
        "names": list(values),
        "formats": [(value.dtype, value.shape) for value in values.values()],
        "offsets": np.cumsum([0, *sizes])[:-1].tolist(),
        "itemsize": max(sum(sizes), 8),
        "aligned": True,
    }
    return np.array(tuple(values.values()), np.dtype(layout)) if values else np.zeros((), np.dtype(layout))


def _attributes(member: Member) -> dict[str, np.ndarray]:
    model, codes = member.model, list(_reached(member.methods.values(), set()))
    changing = [*member.exchanged, *_assigned(codes)]
    names = sorted({name for code in codes for name in code.co_names})
    if "inertia" in changing and not member.has_inertia:
        raise InputError(f"{LATE_INERTIA}.")
    stores_items = any(_stores(code)[1] for code in codes)
    values = {}
    for name in [*names, "inertia"]:
        if moving := _read_by_property(type(model), name, set()).intersection(changing):
            raise InputError(
                f"the property '{name}' would be worked out only once in compiled code, though "
                f"'{moving.pop()}' changes. Compute it in load or sample."
            )
        if name in names and (is_numeric(value := getattr(model, name, None)) or isinstance(value, str)):
            values[name] = _as_float(value) if stores_items and isinstance(value, list) else np.asarray(value)
    for name in changing:
        start = member.start_of(name)
        if not is_numeric(start):
            raise InputError(f"'{name}' changes during a run, so it must start as a number, not {start!r}.")
        is_flag = np.asarray(start).dtype == bool and name not in member.exchanged
        values[name] = np.asarray(start) if is_flag else _as_float(start)
    if "inertia" in values:
        values["inertia"] = member.inertia
    return values


def stored_attributes(member: Member) -> list[str]:
    """The attributes that the model's code assigns."""
    return _assigned(_reached(member.methods.values(), set()))


def _assigned(codes: Iterable[CodeType]) -> list[str]:
    return sorted({name for code in codes for name in _stores(code)[0]})


@cache
def _stores(code: CodeType) -> tuple[list[str], bool]:
    """The attributes that it assigns, and whether it assigns to an item."""
    steps = instructions(code)
    attributes = [step.argval for step in steps if step.opcode in _STORES_ATTRIBUTE]
    return attributes, any(step.opcode in _STORES_ITEM for step in steps)


def may_look_at_waves(member: Member) -> bool:
    """False only for a compiled model, if neither it nor a function that it calls names them."""
    codes = _reached(member.methods.values(), set(), _is_outside_libraries)
    return not member.is_compiled or any(
        {"waves", "wave_at", "wave_acceleration", "_wave_at"} & set(code.co_names) for code in codes
    )


def _is_outside_libraries(value: Any) -> bool:
    return inspect.isfunction(value) and not str(value.__module__).startswith(
        ("numpy", "numba", "scipy", "llvmlite")
    )


def _as_float(value: Any) -> np.ndarray:
    """What is written must be a float, or starting from `0` would silently truncate it."""
    return np.asarray(value, complex if np.iscomplexobj(value) else float)


def _reached(
    functions: Iterable[Any], seen: set[Any], also: Callable[[Any], bool] = lambda _: False
) -> Iterator[CodeType]:
    """The code of these functions, and of the plugin's kernels, to which they may pass `self`.

    Other functions that they refer to are followed if `also` says so.
    """
    for function in (getattr(function, "py_func", function) for function in functions):
        if function not in seen and hasattr(function, "__code__"):
            seen.add(function)
            yield from nested_codes(function.__code__)
            names = sorted(names_in(function.__code__))
            referred = [function.__globals__.get(name) for name in names]
            referred += [cell.cell_contents for cell in function.__closure__ or ()]
            referred += [vars(m).get(name) for m in referred if isinstance(m, ModuleType) for name in names]
            followed = (f for f in referred if is_plugin_kernel(f) or also(getattr(f, "py_func", f)))
            yield from _reached(followed, seen, also)


def _read_by_property(kind: type, name: str, seen: set[str]) -> set[str]:
    getter = getattr(getattr(kind, name, None), "fget", None)
    if hasattr(getter, "__code__"):
        for other in names_in(getter.__code__) - seen:  # type: ignore[union-attr]
            seen.add(other)
            _read_by_property(kind, other, seen)
    return seen


def is_plugin_kernel(value: Any) -> bool:
    """Whether this is a compiled function that is not the solver's own."""
    is_kernel = callable(value) and hasattr(value, "py_func") and hasattr(value, "targetoptions")
    return is_kernel and not str(value.py_func.__module__).startswith("hullwave.")


def is_numeric(value: Any) -> bool:
    """Whether this is a number, or makes an array of numbers."""
    if isinstance(value, list | tuple):
        return all(map(is_numeric, value)) and len({np.shape(item) for item in value}) <= 1
    return (
        isinstance(value, int | float | complex | np.generic | np.ndarray)
        and np.asarray(value).dtype.kind in "biufc"
    )

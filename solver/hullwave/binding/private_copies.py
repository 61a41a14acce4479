"""Copies of a plugin's functions, each under a name that stands for its content.

numba finds machine code by name, and never looks at a global again once it has compiled a function. Either
would let an edited kernel go on running as it was.
"""

from functools import cache
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from numba.extending import register_jitable

from hullwave.binding.member import names_in
from hullwave.binding.record import is_plugin_kernel
from hullwave.compiled.fingerprint import fingerprint
from hullwave.contract.state import STATE_SIZE, State

_kernels: dict[str, Any] = {}


def private_copy(function: Any, key: str) -> FunctionType:
    """The function under a new name, calling such copies of the plugin's kernels."""
    copy = _shell(function, key)
    _fill(copy, function)
    return copy


def _shell(function: Any, key: str) -> FunctionType:
    cells = tuple(CellType() for _ in function.__closure__ or ())
    copy = FunctionType(function.__code__, dict(function.__globals__), None, function.__defaults__, cells)
    copy.__kwdefaults__, copy.__qualname__ = function.__kwdefaults__, f"{function.__name__}_{key}"
    return copy


def _fill(copy: FunctionType, function: Any) -> None:
    names = names_in(function.__code__)
    for name in names & copy.__globals__.keys():
        copy.__globals__[name] = _stand_in(copy.__globals__[name], names)
    for cell, original in zip(copy.__closure__ or (), function.__closure__ or (), strict=True):
        cell.cell_contents = _stand_in(original.cell_contents, names)


@cache
def _state_maker() -> Any:
    """numba knows no defaults of a named tuple, and a model may make a State of only the fields up to `waves`."""
    fields, names = ", ".join(State._fields[: STATE_SIZE + 1]), {"State": State, "__name__": __name__}
    names |= {"no_context": State().context, "no_hull": State().hull}
    rest = "ramp, no_context if context is None else context, no_hull if hull is None else hull"
    exec(f"def state({fields}, ramp=1.0, context=None, hull=None): return State({fields}, {rest})", names)
    return register_jitable(names["state"])


def _stand_in(value: Any, names: set[str]) -> Any:
    if value is State:
        return _state_maker()
    if isinstance(value, ModuleType):
        members = {name: vars(value)[name] for name in names & vars(value).keys()}
        if "State" in names and value.__name__ == "hullwave":  # whose names are not in its __dict__
            members["State"] = State
        copies = {name: _stand_in(member, names - {name}) for name, member in members.items()}
        if any(copies[name] is not member for name, member in members.items()):
            module = ModuleType(value.__name__)
            vars(module).update(vars(value) | copies)
            return module
    # A kernel with stated signatures converts its arguments, which a copy would not.
    elif is_plugin_kernel(value) and value._can_compile:
        if (key := fingerprint(value) + repr(value.locals)) not in _kernels:
            copy = _shell(value.py_func, fingerprint(value))
            _kernels[key] = numba.jit(locals=value.locals, **value.targetoptions)(copy)
            _fill(copy, value.py_func)
        return _kernels[key]
    return value

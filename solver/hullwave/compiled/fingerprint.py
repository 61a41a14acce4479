"""A hash of everything that a function's behaviour depends on.

numba's own cache looks at one file's time stamp, so it misses an edit to a callee or a constant elsewhere.
"""

import dis
import inspect
import pickle
import sys
from collections.abc import Iterator
from functools import cache
from itertools import chain, pairwise
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from hullwave.cache import key_of

# These change only with their version, which the cache's keys hold.
_LIBRARIES = {"numpy", "numba", "llvmlite", "scipy", *sys.stdlib_module_names}
_IN_SOLVER = object()


def fingerprint(*values: Any) -> str:
    """A hash of these functions or classes, and of the functions and values that they refer to."""
    seen: set[object] = set()
    return key_of(*(part for value in values for part in _parts(value, (), seen)))


def is_bundled(function: Any) -> bool:
    """Whether it is a function of Hullwave's own plugins. Like the solver's, those do not change while it runs."""
    return str(function.__module__).startswith("hullwave_plugins.") and not function.__closure__


def _parts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    value = getattr(value, "py_func", value) if callable(value) else value
    if isinstance(value, ModuleType):
        yield value.__name__
        if not _is_library(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            for name in names:
                if hasattr(value, name):
                    yield from _parts(getattr(value, name), names, seen)
    elif isinstance(value, tuple | list):
        yield type(value).__name__, getattr(value, "_fields", len(value))
        for item in value:
            yield from _parts(item, names, seen)
    elif callable(value):
        yield from _callable_parts(inspect.unwrap(value), seen)
    elif isinstance(value, set | frozenset):
        yield sorted(map(repr, value))
    else:
        try:
            yield pickle.dumps(value)
        except Exception:
            yield repr(value)


def _callable_parts(value: Any, seen: set[object]) -> Iterator[object]:
    module = getattr(value, "__module__", None) or type(value).__module__
    yield getattr(value, "__qualname__", type(value).__name__)
    if _is_library(module) or id(value) in seen:
        return
    seen.add(id(value))
    is_fixed = module.startswith("hullwave.") and isinstance(value, FunctionType) and not value.__closure__
    if is_fixed and _IN_SOLVER not in seen:
        yield _of_solver(value)
        return
    yield _source(getattr(sys.modules.get(module), "__file__", None))
    if isinstance(value, type):
        for member in vars(value).values():
            if isinstance(member, FunctionType):
                yield from _callable_parts(member, seen)
    elif isinstance(value, FunctionType):
        codes = list(nested_codes(value.__code__))
        # The solver's own code is spared the slow search: it names no module whose attributes load lazily.
        named = (code.co_names if _IN_SOLVER in seen else _outside_names(code) for code in codes)
        names = tuple(sorted(set(chain(*named))))
        for code in codes:
            yield code.co_code, code.co_names, code.co_varnames
            yield from _parts([c for c in code.co_consts if not isinstance(c, CodeType)], (), seen)
        referred = [value.__globals__[name] for name in names if name in value.__globals__]
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        defaults = value.__defaults__, [*(value.__kwdefaults__ or {}).items()]
        yield from _parts([referred, enclosed, defaults], names, seen)


@cache
def _of_solver(function: FunctionType) -> str:
    """The solver's own functions do not change while it runs, as a user's may in a notebook."""
    return key_of(*_callable_parts(function, {_IN_SOLVER}))


@cache
def instructions(code: CodeType) -> tuple[dis.Instruction, ...]:
    """Taking code apart is slow, and every run of a study would do it again."""
    return tuple(dis.get_instructions(code))


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    """A function's code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_codes(constant)


@cache
def _outside_names(code: CodeType) -> frozenset[str]:
    """Globals, and attributes that may be a module's: `self.resistance` has nothing to do with `hw.resistance`."""
    names = set()
    for before, step in pairwise(instructions(code)):
        of_argument = "LOAD_FAST" in before.opname and before.argval in code.co_varnames[: code.co_argcount]
        if step.opcode in dis.hasname and not (of_argument and step.opname.endswith(("_ATTR", "_METHOD"))):
            names.add(step.argval)
    return frozenset(names)


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


@cache
def _source(file: str | None) -> str:
    try:
        return key_of(Path(file).read_bytes()) if file else ""
    except OSError:
        return ""

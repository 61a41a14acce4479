"""A model's own source as machine code behind a C function pointer.

Its keys, or the attributes of its instance, are passed as a record, so new values need no new code.
"""

from collections import namedtuple
from dataclasses import fields
from functools import cache, partial
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.ccallback import CFunc
from numba.extending import overload

from hullwave.binding.compile_errors import cause, refusal
from hullwave.binding.member import Member
from hullwave.binding.plain_binding import OK, RAISED, STOP
from hullwave.binding.private_copies import private_copy
from hullwave.cache import key_of
from hullwave.compiled.fingerprint import fingerprint, is_bundled
from hullwave.compiled.kernel import OPTIONS, CodeCache
from hullwave.compiled.linking import InnerCompiler
from hullwave.contract.state import CONTEXT, FRAME_SIZE, RAMP, STATE_SIZE, State, Wrench

_COMPONENTS = [field.name for field in fields(Wrench)]
CompiledWrench = namedtuple("CompiledWrench", _COMPONENTS)  # type: ignore[misc]
_compiled: dict[str, Any] = {}

_SOURCE = """
def entry(own, values, waves, count, hull, size, out):
    context = carray(values, {frame})[{context}:]
    state = State({values}, carray(waves, (5, count)), values[{ramp}], context, carray(hull, size))
    try:
        result = function({arguments})
    except Exception:
        return {raised}
    if result is None:
        return {nothing}
    {ending}
"""
_ENDINGS = {
    "load": "".join(f"out[{i}] = result.{name}; " for i, name in enumerate(_COMPONENTS)) + f"return {OK}",
    "after_loads": f"return {OK}",
    "split_load": f"return {OK}",
    "sample": f"return {STOP} if result else {OK}",
}


@overload(Wrench)
def _wrench(surge=0.0, sway=0.0, heave=0.0, roll=0.0, pitch=0.0, yaw=0.0):  # type: ignore[no-untyped-def]
    # All floats, so that every branch of a force returns the same type.
    return lambda surge=0.0, sway=0.0, heave=0.0, roll=0.0, pitch=0.0, yaw=0.0: CompiledWrench(
        float(surge), float(sway), float(heave), float(roll), float(pitch), float(yaw)
    )


def compiled_pointer(member: Member, method: str, record: np.dtype) -> Any:
    """The compiled function, with its `address`."""
    function = member.methods[method]
    # A partial's keywords are among the keys.
    while isinstance(function, partial) and not function.args:
        function = function.func
    function = getattr(function, "py_func", function)
    if not isinstance(function, FunctionType):
        raise refusal(member, f"Only a function or a method can be compiled, and this is {function!r}.")
    frozen, arguments = {}, ["own", "state"]
    if member.is_function:
        keys = member.chosen.keys
        others = {k: tuple(v) if isinstance(v, list) else v for k, v in keys.items()}
        frozen = {f"frozen_{k}": v for k, v in others.items() if k not in (record.names or ())}
        arguments = [
            "state",
            *(f"{k}=frozen_{k}" if f"frozen_{k}" in frozen else f"{k}=own.{k}" for k in keys),
        ]
    source = _source(arguments, method)
    content = _of_bundled(function) if is_bundled(function) and not frozen else _content(function, frozen)
    key = key_of(content, source, _described(record), State._fields)
    if key not in _compiled:
        try:
            _compiled[key] = _compile(function, source, frozen, record, key)
        except Exception as error:
            raise refusal(member, cause(error, member, function)) from None
    return _compiled[key]


def native_pointer(function: Any) -> Any:
    """For a `sample` of the solver's own, which takes the start of its block in `State.hull`, a state and the memory.

    The same code thus serves any models and any tables.
    """
    record = np.dtype([("block", float)], align=True)
    source = _source(["int(own.block)", "state", f"carray(values, {1 << 40})"], "sample")
    if (key := key_of(_of_bundled(function), source, State._fields)) not in _compiled:
        _compiled[key] = _compile(function, source, {}, record, key)
    return _compiled[key]


@cache
def _described(record: np.dtype) -> str:
    return f"{record.fields} {record.itemsize}"


def _source(arguments: list[str], method: str) -> str:
    return _SOURCE.format(
        values=", ".join(f"values[{i}]" for i in range(STATE_SIZE)),
        arguments=", ".join(arguments),
        raised=RAISED,
        frame=FRAME_SIZE,
        context=CONTEXT,
        ramp=RAMP,
        nothing=RAISED if method == "load" else OK,
        ending=_ENDINGS[method],
    )


def _content(function: Any, frozen: dict[str, Any] | None = None) -> str:
    return fingerprint(function, list((frozen or {}).values()), _wrench)


_of_bundled = cache(_content)


def _compile(function: Any, source: str, frozen: dict[str, Any], record: np.dtype, key: str) -> Any:
    copy = private_copy(function, key)
    code = copy.__code__
    if code.co_kwonlyargcount:
        # numba mistakes keyword-only parameters, so they are made ordinary ones. Every one is given.
        count = code.co_argcount + code.co_kwonlyargcount
        copy.__code__ = code.replace(co_argcount=count, co_kwonlyargcount=0)
        copy.__defaults__ = copy.__kwdefaults__ = None
    # It is copied into its entry and optimised only there, where the State's unused parts drop out.
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": InnerCompiler}
    body = numba.njit(**OPTIONS, **options, boundscheck=True, forceinline=True)(copy)
    namespace = {"__name__": __name__, "State": State, "carray": numba.carray, "function": body, **frozen}
    exec(compile(source, "<hullwave entry>", "exec"), namespace)
    namespace["entry"].__qualname__ = f"entry_{key}"  # code from different processes must not share a name
    doubles, floats, words = map(types.CPointer, (types.float64, types.float32, types.int64))
    arguments = numba.from_dtype(record), doubles, floats, types.int64, words, types.int64, doubles
    entry: Any = CFunc(namespace["entry"], (arguments, types.int64), {}, dict(OPTIONS))
    entry._cache = CodeCache(key)
    entry.compile()
    return entry

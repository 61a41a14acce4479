"""The decorators that turn a function into cached machine code."""

import logging
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from hullwave import cache
from hullwave.compiled.fingerprint import fingerprint
from hullwave.compiled.linking import LeanCompiler
from hullwave.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])
log = logging.getLogger("hullwave.compiling")

# Sums may be reordered and fused, but NaN and infinity keep their meaning: the solver looks for them.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": _FAST_MATH}
INNER = OPTIONS | {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": LeanCompiler}


class CodeCache(caching.NullCache):
    """numba's cache interface on Hullwave's store, keyed by what the code depends on."""

    def __init__(self, *sources: Any) -> None:
        self._sources = sources

    def _key(self, signature: Any, codegen: Any) -> str:
        versions = numba.__version__, np.__version__, numba.config.BOUNDSCHECK, sorted(_FAST_MATH)
        arguments = [
            (str(kind), getattr(kind, "fields", None)) for kind in getattr(signature, "args", signature)
        ]
        return cache.key_of(fingerprint(*self._sources), arguments, codegen.magic_tuple(), versions)

    def load_overload(self, signature: Any, context: Any) -> Any:
        payload = cache.load("code", self._key(signature, context.codegen()))
        if payload is None:
            log.info("Compiling for this machine; later runs reuse the result.")
            return None
        # Finished code needs only numba's runtime, and not the second that its compiler takes to import.
        rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *payload)

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        # A recursive call, and one back into Python, are linked by addresses that hold in this process alone.
        payload = serialize.dumps(result._reduce())
        if b".numba.unresolved$" not in payload and b"ObjModeLiftedWith" not in payload:
            cache.store("code", self._key(signature, result.codegen), payload)


def kernel(function: F) -> F:
    """Compile a function with numba when it is first called, and keep the machine code on disk.

    Given a model that runs as plain Python, it does so too.
    """
    dispatcher: Any = _cached(function)
    if compile_for := getattr(dispatcher, "_compile_for_args", None):

        def chosen(*arguments: Any) -> Any:
            is_plain = any(hasattr(each, "load") or hasattr(each, "sample") for each in arguments)
            return function if is_plain else compile_for(*arguments)

        dispatcher._compile_for_args = chosen
    return cast(F, dispatcher)


def lean_kernel(function: F) -> F:
    """A kernel that makes no array, and so is spared the counting of references to those it is given."""
    return _cached(function, _nrt=False)


def inner(function: F) -> F:
    """A function that makes no array, compiled into the kernels that call it. Python calls it as it is."""
    return cast(F, register_jitable(**INNER)(function))


def inlined(function: F) -> F:
    """An inner function that is copied into each caller. That drops what goes unused, and passes no arrays."""
    return cast(F, register_jitable(**INNER, forceinline=True)(function))


def bound(function: Any, *arguments: Any) -> Callable[[Any], Any]:
    """A kernel as a function of its last argument alone. Finding the others' types would cost more than a step."""
    return partial(function.compile(tuple(map(numba.typeof, arguments))), *arguments[:-1])


def refuse_without_compiler() -> None:
    """The solver's vector code has no form in plain Python."""
    if numba.config.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, and Hullwave's solver runs only as machine code. Unset it. To debug a model "
            "as plain Python, remove compile=True from its decorator."
        )


def _cached(function: F, **options: Any) -> F:
    if numba.config.DISABLE_JIT and function.__module__.startswith("hullwave."):
        return cast(F, wraps(function)(lambda *_: refuse_without_compiler()))
    dispatcher = numba.njit(**OPTIONS, no_cfunc_wrapper=True, **options)(function)
    dispatcher._cache = CodeCache(function)
    return cast(F, dispatcher)

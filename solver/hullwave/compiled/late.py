"""Inner functions that are reached through a numbered slot, so that only a run that needs one waits for it to compile.

Each takes the hull's block, the waves and the head at the vertices. A block holds the slot's number, because an
address would mean nothing in another process.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import carray, types
from numba.core.ccallback import CFunc
from numba.extending import intrinsic

from hullwave.compiled.kernel import OPTIONS, CodeCache, inlined

ON_GRID, STREAM_AT_POINT, STREAM_ON_HULL, BOUND_AT_POINT, BOUND_ON_HULL = range(1, 6)
_SYMBOL = "hullwave_late_functions"
_addresses, _kept = np.zeros(BOUND_ON_HULL + 1, np.int64), list[Any]()
binding.add_symbol(_SYMBOL, _addresses.ctypes.data)


@cache
def linked(slot: int, function: Callable[[np.ndarray, np.ndarray, np.ndarray], None]) -> int:
    """Compile the function into this slot, and return the slot."""

    def entry(hull: Any, size: int, waves: Any, count: int, head: Any, width: int) -> None:
        function(carray(hull, size), carray(waves, (5, count)), carray(head, (2, width)))

    # Code from different processes must not share a name.
    entry.__qualname__ = f"entry_{function.__module__.rpartition('.')[2]}{function.__name__}"
    floats, words = types.CPointer(types.float32), types.CPointer(types.int64)
    signature = (words, types.int64, floats, types.int64, floats, types.int64), types.none
    compiled: Any = CFunc(entry, signature, {}, dict(OPTIONS))
    compiled._cache = CodeCache(entry.__qualname__, function, linked.__wrapped__.__code__.co_code)
    compiled.compile()
    _kept.append(compiled)
    _addresses[slot] = compiled.address
    return slot


@inlined
def call_late(slot: int, hull: np.ndarray, waves: np.ndarray, head: np.ndarray) -> None:
    """Call the function in a slot."""
    if not _address_in(slot):
        raise ValueError("this state is from another process: first make a Simulator of its case in this one")
    _call(_address_in(slot), hull, waves, head)


@intrinsic
def _address_in(typing: Any, slot: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        module, word = builder.module, ir.IntType(64)
        table = module.globals.get(_SYMBOL) or ir.GlobalVariable(module, ir.ArrayType(word, 0), _SYMBOL)
        return builder.load(builder.gep(table, [word(0), arguments[0]]))

    return types.int64(types.int64), build


@intrinsic
def _call(typing: Any, address: Any, hull: Any, waves: Any, head: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(signature.args[1:], arguments[1:], strict=True)
        hull, waves, head = (context.make_array(kind)(context, builder, it) for kind, it in pairs)
        count, width = (builder.extract_value(each.shape, 1) for each in (waves, head))
        passed = hull.data, hull.nitems, waves.data, count, head.data, width
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in passed])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), passed)
        return context.get_dummy_value()

    return types.none(address, hull, waves, head), build

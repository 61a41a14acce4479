"""A named tuple of arrays and numbers as one block of memory, which can pass through a C function pointer.

The block starts with each array's place and shape, so code that unpacks it serves arrays of any size.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from hullwave.compiled.lanes_math import aligned

_LINE = 8  # words in a cache line


def packed(value: tuple) -> np.ndarray:
    """A copy of the arrays and numbers of these nested tuples, as words of 64 bits."""
    leaves = list(_leaves(value))
    header: list[int] = []
    end, places = sum(1 + np.ndim(leaf) for leaf in leaves), []
    for leaf in leaves:
        if isinstance(leaf, np.ndarray):
            start = -(-end // _LINE) * _LINE
            header += [start, *leaf.shape]
            places.append((8 * start, leaf))
            end = start - (-leaf.nbytes // 8)
        else:
            header.append(np.array(leaf, np.int64 if isinstance(leaf, int) else float).view(np.int64).item())
    block = aligned(2 * end).view(np.int64)
    block[: len(header)] = header
    for start, leaf in places:
        block.view(np.uint8)[start : start + leaf.nbytes] = leaf.ravel().view(np.uint8)
    return block


def views(block: np.ndarray, like: Any) -> Any:
    """From Python: views of the arrays in a block that was packed from a value like this. Its numbers stay."""
    header = iter(block)

    def made(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple.__new__(type(part), [made(item) for item in part])
        start, *shape = (next(header) for _ in range(1 + np.ndim(part)))
        is_array = isinstance(part, np.ndarray)
        return np.ndarray(shape, part.dtype, block.data, 8 * start) if is_array else part

    return made(like)


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def unpacking(example: Callable[[], tuple]) -> Any:
    """A function for compiled code, which gives views into a block that was packed from a value like the example."""

    @intrinsic
    def unpack(typing: Any, block: Any) -> Any:
        kind = numba.typeof(example())

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data, count = context.make_array(block)(context, builder, arguments[0]).data, iter(range(1 << 30))

            def word() -> Any:
                return builder.load(builder.gep(data, [context.get_constant(types.intp, next(count))]))

            def made(part: Any) -> Any:
                if isinstance(part, types.BaseTuple):
                    return context.make_tuple(builder, part, [made(item) for item in part])
                if not isinstance(part, types.Array):
                    return builder.bitcast(word(), context.get_value_type(part))
                array, start = context.make_array(part)(context, builder), builder.gep(data, [word()])
                shape, strides = [word() for _ in range(part.ndim)], list[Any]()
                stride = size = context.get_constant(types.intp, part.dtype.bitwidth // 8)
                for length in reversed(shape):
                    strides.insert(0, stride)
                    stride = builder.mul(stride, length)
                populate_array(array, builder.bitcast(start, array.data.type), shape, strides, size, None)
                return array._getvalue()

            return made(kind)

        return kind(block), build

    return unpack

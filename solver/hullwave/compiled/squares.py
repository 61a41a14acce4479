"""Eight rows of eight floats in memory, as eight columns in lanes.

Every vector unit can shuffle within four lanes, so the square is turned over in quarters.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hullwave.compiled.lanes import HALF, LanesType, address, indexes, shuffled
from hullwave.compiled.look_up import looks_up, pointers

_COLUMN, _OFFSET = LanesType(HALF), ir.IntType(64)
_FOUR = ir.VectorType(ir.FloatType(), 4).as_pointer()


@intrinsic
def load_columns(typing: Any, array: Any, index: Any) -> Any:
    """The columns of the square that starts at an index. Those that go unused cost nothing."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = address(context, builder, signature.args, arguments)
        rows = [builder.gep(start, [_OFFSET(row * HALF)]) for row in range(HALF)]
        return context.make_tuple(builder, signature.return_type, _columns(builder, rows, HALF))

    return (types.UniTuple(_COLUMN, HALF)(array, index), build) if indexes(array, index) else None


@intrinsic
def look_up_columns(typing: Any, values: Any, places: Any, index: Any) -> Any:
    """The first twelve columns of eight rows, which begin in `values` (n,) at the uint32 `places` from an index on."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = pointers(context, builder, signature.args, arguments, HALF)
        return context.make_tuple(builder, signature.return_type, _columns(builder, rows, 12))

    return (
        (types.UniTuple(_COLUMN, 12)(values, places, index), build)
        if looks_up(values, places, index)
        else None
    )


@intrinsic
def store_columns(typing: Any, array: Any, index: Any, columns: Any) -> Any:
    """The reverse of `load_columns`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = address(context, builder, signature.args, arguments)
        values = cgutils.unpack_tuple(builder, arguments[2])
        for column in 0, 4:
            for row, both in enumerate(_turned(builder, values[column : column + 4])):
                for first in 0, 4:
                    pointer = _four(builder, start, (row + first) * HALF + column)
                    builder.store(shuffled(builder, both, both, range(first, first + 4)), pointer, align=4)
        return context.get_dummy_value()

    is_fit = indexes(array, index) and list(columns) == [_COLUMN] * HALF
    return (types.none(array, index, columns), build) if is_fit else None


def _four(builder: Any, start: Any, place: int) -> Any:
    return builder.bitcast(builder.gep(start, [_OFFSET(place)]), _FOUR)


def _columns(builder: Any, rows: list[Any], count: int) -> list[Any]:
    def joined(row: int, column: int) -> Any:
        upper, lower = (builder.load(_four(builder, each, column), align=4) for each in rows[row::4])
        return shuffled(builder, upper, lower, range(HALF))

    quarters = ([joined(row, column) for row in range(4)] for column in range(0, count, 4))
    return [column for each in quarters for column in _turned(builder, each)]


def _turned(builder: Any, vectors: list[Any]) -> list[Any]:
    """Four vectors hold two quarters side by side, and each is turned over."""

    def mixed(a: Any, b: Any, lanes: tuple[int, ...]) -> Any:
        return shuffled(builder, a, b, (first + lane for first in (0, 4) for lane in lanes))

    twos = vectors[:2], vectors[2:]
    pairs = [[mixed(a, b, (i, HALF + i, i + 1, HALF + i + 1)) for a, b in twos] for i in (0, 2)]
    return [mixed(a, b, (i, i + 1, HALF + i, HALF + i + 1)) for a, b in pairs for i in (0, 2)]

"""Lanes from scattered places. Only AVX-512 gathers quickly; elsewhere each lane is loaded by itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hullwave.compiled.lanes import PART, PICKS_QUICKLY, LanesType, address, call, indexes, shuffled

_INTEGER, _PART = ir.IntType(32), LanesType(PART)
_OFFSETS = ir.VectorType(_INTEGER, PART)


@intrinsic
def look_up(typing: Any, values: Any, places: Any, index: Any) -> Any:
    """A part's worth of the `values` (n,), at the uint32 `places` from an index on."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if PICKS_QUICKLY:
            first = address(context, builder, signature.args[1:], arguments[1:])
            offsets = builder.load(builder.bitcast(first, _OFFSETS.as_pointer()), align=4)
            return _gathered(
                builder, context.make_array(values)(context, builder, arguments[0]).data, offsets
            )
        return _collected(
            builder, pointers(context, builder, signature.args, arguments, PART), ir.FloatType()
        )

    return (_PART(values, places, index), build) if looks_up(values, places, index) else None


@intrinsic
def look_up_pairs(typing: Any, array: Any, index: Any, offsets: Any) -> Any:
    """The values that lie a part's whole numbers of places beyond an index, and the values next after those."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start, whole = (
            address(context, builder, signature.args, arguments),
            builder.fptosi(arguments[2], _OFFSETS),
        )
        if PICKS_QUICKLY:
            found = [_gathered(builder, builder.gep(start, [_INTEGER(step)]), whole) for step in range(2)]
        else:
            # A pair is loaded as one double. The order is that in which shuffles within four lanes leave them.
            places = [
                builder.gep(start, [builder.extract_element(whole, _INTEGER(lane))]) for lane in range(PART)
            ]
            a, b = (
                builder.bitcast(
                    _collected(builder, [places[lane] for lane in lanes], ir.DoubleType()), _PART.floats
                )
                for lanes in ((0, 1, 4, 5), (2, 3, 6, 7))
            )
            found = [
                shuffled(builder, a, b, (step + lane for lane in (0, 2, 8, 10, 4, 6, 12, 14)))
                for step in range(2)
            ]
        return context.make_tuple(builder, signature.return_type, found)

    return (types.UniTuple(_PART, 2)(array, index, _PART), build) if indexes(array, index) else None


def looks_up(values: Any, places: Any, index: Any) -> bool:
    """Whether these are the types of float32 values (n,), of uint32 places in them, and of an index to those."""
    return indexes(values, (0,)) and indexes(places, index, whole=True) and places.dtype == types.uint32


def pointers(context: Any, builder: Any, kinds: Any, arguments: Any, count: int) -> list[Any]:
    """For an intrinsic with those arguments. One at a time, the places go straight from memory into an address."""
    start = context.make_array(kinds[0])(context, builder, arguments[0]).data
    first = address(context, builder, kinds[1:], arguments[1:])
    places = (builder.load(builder.gep(first, [_INTEGER(lane)])) for lane in range(count))
    return [builder.gep(start, [builder.zext(place, ir.IntType(64))]) for place in places]


def _collected(builder: Any, places: list[Any], kind: Any) -> Any:
    found = ir.VectorType(kind, len(places))(ir.Undefined)
    for lane, place in enumerate(places):
        value = builder.load(builder.bitcast(place, kind.as_pointer()), align=4)
        found = builder.insert_element(found, value, _INTEGER(lane))
    return found


def _gathered(builder: Any, start: Any, offsets: Any) -> Any:
    places = builder.gep(start, [offsets], source_etype=ir.FloatType())
    places.type, everywhere = ir.VectorType(start.type, PART), ir.VectorType(ir.IntType(1), PART)([1] * PART)
    name = f"llvm.masked.gather.v{PART}f32.v{PART}p0"
    return call(builder, name, _PART.floats, places, _INTEGER(4), everywhere, _PART.floats(None))

"""Sixteen float32 values as one number, or eight, for kernels that must be vectorised.

LLVM will not vectorise a loop that looks values up in a table, since it cannot rule out aliasing. With this
type a kernel reads like scalar code, and LLVM maps it onto whatever vector unit the machine has.
Arrays are laid out in sixteens on every machine. A kernel with many sums goes through them in parts of `PART`
lanes, so that its sums stay in the registers.
Nothing here checks bounds, and nothing can be called from plain Python.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils, codegen
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH, HALF = 16, 8
Lanes = Any  # for annotations
_FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
PICKS_QUICKLY = "+avx512f" in _FEATURES.split(",")  # `pick` is then one instruction
PART = WIDTH if PICKS_QUICKLY else HALF

_INTEGER = ir.IntType(32)


class LanesType(types.Type):
    """To numba."""

    def __init__(self, width: int) -> None:
        self.width, self.floats = width, ir.VectorType(ir.FloatType(), width)
        super().__init__(name=f"Lanes{width}")


register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.floats))


def padded(count: int) -> int:
    """The least multiple of the width that holds this many values."""
    return -(-count // WIDTH) * WIDTH


def shuffled(builder: Any, a: Any, b: Any, places: Iterable[int]) -> Any:
    """For an intrinsic: these lanes of two vectors, counted through both."""
    places = list(places)
    return builder.shuffle_vector(a, b, ir.VectorType(_INTEGER, len(places))(places))


def call(builder: Any, name: str, result: Any, *arguments: Any, **options: Any) -> Any:
    """For an intrinsic: one of LLVM's own."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments, **options)


def address(context: Any, builder: Any, kinds: Any, arguments: Any) -> Any:
    """For an intrinsic whose first arguments are an array and an index."""
    (array_kind, index_kind), (array, index) = kinds[:2], arguments[:2]
    pairs = zip(cgutils.unpack_tuple(builder, index), index_kind, strict=True)
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    view = context.make_array(array_kind)(context, builder, array)
    return cgutils.get_item_pointer(context, builder, array_kind, view, indices)


def indexes(array: Any, index: Any, whole: bool = False) -> bool:
    """Whether these are the types of a C-ordered array of float32, or of `whole` numbers, and a full index."""
    return (whole or array.dtype == types.float32) and array.layout == "C" and len(index) == array.ndim


def _spread(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with each plain number in every lane of the result."""
    floats = signature.return_type.floats

    def spread(kind: Any, value: Any) -> Any:
        scalar = context.cast(builder, value, kind, types.float32)
        first = builder.insert_element(floats(ir.Undefined), scalar, _INTEGER(0))
        return shuffled(builder, first, first, [0] * floats.count)

    pairs = zip(signature.args, arguments, strict=True)
    return [value if isinstance(kind, LanesType) else spread(kind, value) for kind, value in pairs]


def _common(a: Any, b: Any) -> LanesType | None:
    vectors = {kind for kind in (a, b) if not isinstance(kind, types.Float | types.Integer)}
    return kind if len(vectors) == 1 and isinstance(kind := vectors.pop(), LanesType) else None


def _define_operator(symbol: Any, instruction: str) -> None:
    def lower(context: Any, builder: Any, *given: Any) -> Any:
        return getattr(builder, instruction)(*_spread(context, builder, *given), flags=("contract",))

    type_callable(symbol)(lambda context: _common)
    for pair in (LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType):
        lower_builtin(symbol, *pair)(lower)


for _name, _instruction in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _define_operator(getattr(operator, _name), _instruction)
    _define_operator(getattr(operator, f"i{_name}"), _instruction)


def _splatting(width: int) -> Any:
    @intrinsic
    def function(typing: Any, a: Any) -> Any:
        return LanesType(width)(a), lambda *given: _spread(*given)[0]

    return function


def _unary(build: Callable[[Any, Any], Any], result: Any = None) -> Any:
    @intrinsic
    def function(typing: Any, a: Any) -> Any:
        return (result or a)(a), lambda context, builder, _, arguments: build(builder, *arguments)

    return function


def _in_each_lane(name: str) -> Any:
    return _unary(lambda builder, a: call(builder, f"llvm.{name}.v{a.type.count}f32", a.type, a))


def _choosing(comparison: str) -> Any:
    @intrinsic
    def function(typing: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, *given: Any) -> Any:
            x, y = _spread(context, builder, *given)
            return builder.select(builder.fcmp_ordered(comparison, x, y), x, y)

        return (kind(a, b), build) if (kind := _common(a, b)) else None

    return function


def _sum(builder: Any, a: Any) -> Any:
    name, start = f"llvm.vector.reduce.fadd.v{a.type.count}f32", ir.FloatType()(-0.0)
    return builder.fpext(
        call(builder, name, ir.FloatType(), start, a, fastmath=("reassoc",)), ir.DoubleType()
    )


def _largest(builder: Any, a: Any) -> Any:
    # Floats that are not negative are in the order of their bits, which have no NaN to slow the search.
    bits = builder.bitcast(a, ir.VectorType(_INTEGER, a.type.count))
    found = call(builder, f"llvm.vector.reduce.smax.v{a.type.count}i32", _INTEGER, bits)
    return builder.fpext(builder.bitcast(found, ir.FloatType()), ir.DoubleType())


def _bits(builder: Any, a: Any) -> Any:
    mask = builder.fcmp_ordered(">", a, a.type(None))
    return builder.zext(builder.bitcast(mask, ir.IntType(a.type.count)), ir.IntType(64))


def _loading(width: int) -> Any:
    kind = LanesType(width)

    @intrinsic
    def function(typing: Any, array: Any, index: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointer = address(context, builder, signature.args, arguments)
            return builder.load(builder.bitcast(pointer, kind.floats.as_pointer()), align=4)

        return (kind(array, index), build) if indexes(array, index) else None

    return function


splat, splat_part, splat_half = map(_splatting, (WIDTH, PART, HALF))  # one number in every lane
# The values of a C-ordered float32 array that start at an index, which is a tuple.
load, load_part, load_half = map(_loading, (WIDTH, PART, HALF))
absolute, floor, nearest, sqrt = map(_in_each_lane, ("fabs", "floor", "rint", "sqrt"))
total = _unary(_sum, types.float64)  # the sum of the lanes
largest = _unary(_largest, types.float64)  # of lanes that are not negative
positive_bits = _unary(_bits, types.int64)  # bit i is set where lane i is above zero
# Both give their second argument where the first is NaN, so a clamped index is always safe.
maximum = _choosing(">")
minimum = _choosing("<")


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """The reverse of a load. Whole numbers may also go into an array of 32-bit integers."""
    whole = array.dtype in (types.int32, types.uint32)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = builder.fptosi(arguments[2], ir.VectorType(_INTEGER, value.width)) if whole else arguments[2]
        pointer = address(context, builder, signature.args, arguments)
        builder.store(values, builder.bitcast(pointer, values.type.as_pointer()), align=4)
        return context.get_dummy_value()

    return (types.none(array, index, value), build) if indexes(array, index, whole) else None


@intrinsic
def pick(typing: Any, table: Any, places: Any) -> Any:
    """For each of sixteen lanes, the lane of `table` that its whole number names, modulo the width."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, index = arguments[0], builder.fptosi(arguments[1], ir.VectorType(_INTEGER, WIDTH))
        if PICKS_QUICKLY:
            return call(builder, "llvm.x86.avx512.permvar.sf.512", values.type, values, index)
        index, picked = builder.and_(index, index.type([WIDTH - 1] * WIDTH)), values
        for lane in map(_INTEGER, range(WIDTH)):
            value = builder.extract_element(values, builder.extract_element(index, lane))
            picked = builder.insert_element(picked, value, lane)
        return picked

    return LanesType(WIDTH)(LanesType(WIDTH), LanesType(WIDTH)), build


backwards = _unary(lambda builder, a: shuffled(builder, a, a, reversed(range(a.type.count))))


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""
    return types.int64(types.int64), lambda context, builder, _, args: builder.cttz(*args, cgutils.true_bit)

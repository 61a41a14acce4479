"""Sixteen float32 values as one number, for kernels that must be vectorised.

LLVM will not vectorise a loop that looks values up in a table, since it cannot rule out aliasing. With this
type a kernel reads like scalar code, and LLVM maps it onto whatever vector unit the machine has.
Nothing here checks bounds, and nothing can be called from plain Python.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils, codegen
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
Lanes = Any  # for annotations
_FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
PICKS_QUICKLY = "+avx512f" in _FEATURES.split(",")  # `pick` is then one instruction

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(32), WIDTH)
_MASK = ir.VectorType(ir.IntType(1), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


class _TallyType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Tally")


_tally = _TallyType()
register_model(_TallyType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def padded(count: int) -> int:
    """The least multiple of the width that holds this many values."""
    return -(-count // WIDTH) * WIDTH


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _lanes:
        return value
    scalar = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _call(builder: Any, name: str, result: Any, *arguments: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments, **options)


def _define_operator(symbol: Any, instruction: str) -> None:
    def typer(a: Any, b: Any) -> Any:
        allowed = all(isinstance(kind, _LanesType | types.Float | types.Integer) for kind in (a, b))
        return _lanes if allowed and _lanes in (a, b) else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = (_spread(context, builder, *pair) for pair in zip(signature.args, arguments, strict=True))
        return getattr(builder, instruction)(a, b, flags=("contract",))

    type_callable(symbol)(lambda context: typer)
    for pair in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(symbol, *pair)(lower)


for _name, _instruction in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _define_operator(getattr(operator, _name), _instruction)
    _define_operator(getattr(operator, f"i{_name}"), _instruction)


def _unary(build: Callable[[Any, Any], Any], result: Any = _lanes) -> Any:
    @intrinsic
    def function(typing: Any, a: Any) -> Any:
        return result(a), lambda context, builder, _, args: build(
            builder, _spread(context, builder, a, *args)
        )

    return function


def _choosing(comparison: str) -> Any:
    @intrinsic
    def function(typing: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            x, y = _spread(context, builder, a, arguments[0]), _spread(context, builder, b, arguments[1])
            return builder.select(builder.fcmp_ordered(comparison, x, y), x, y)

        return _lanes(a, b), build

    return function


def _sum(builder: Any, a: Any) -> Any:
    name, start = f"llvm.vector.reduce.fadd.v{WIDTH}f32", ir.FloatType()(-0.0)
    return builder.fpext(
        _call(builder, name, ir.FloatType(), start, a, fastmath=("reassoc",)), ir.DoubleType()
    )


def _bits(builder: Any, a: Any) -> Any:
    mask = builder.fcmp_ordered(">", a, _FLOATS(None))
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64))


splat = _unary(lambda builder, a: a)  # one number in every lane
absolute = _unary(lambda builder, a: _call(builder, f"llvm.fabs.v{WIDTH}f32", _FLOATS, a))
floor = _unary(lambda builder, a: _call(builder, f"llvm.floor.v{WIDTH}f32", _FLOATS, a))
nearest = _unary(lambda builder, a: _call(builder, f"llvm.rint.v{WIDTH}f32", _FLOATS, a))
sqrt = _unary(lambda builder, a: _call(builder, f"llvm.sqrt.v{WIDTH}f32", _FLOATS, a))
total = _unary(_sum, types.float64)  # the sum of the lanes
positive_bits = _unary(_bits, types.int64)  # bit i is set where lane i is above zero
# Both give their second argument where the first is NaN, so a clamped index is always safe.
maximum = _choosing(">")
minimum = _choosing("<")


@intrinsic
def no_tally(typing: Any) -> Any:
    """Sixteen sums of whole numbers, all zero. They are exact up to 2⁵³, and so the same in any order."""
    return _tally(), lambda *_: _DOUBLES(None)


@intrinsic
def tallied(typing: Any, tally: Any, values: Any) -> Any:
    """The tally with the whole numbers nearest to these lanes added."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = _call(builder, f"llvm.rint.v{WIDTH}f32", _FLOATS, arguments[1])
        return builder.fadd(arguments[0], builder.fpext(whole, _DOUBLES))

    return _tally(_tally, _lanes), build


@intrinsic
def tally_total(typing: Any, tally: Any) -> Any:
    """The sum of a tally's lanes."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        name, start = f"llvm.vector.reduce.fadd.v{WIDTH}f64", ir.DoubleType()(-0.0)
        return _call(builder, name, ir.DoubleType(), start, *arguments, fastmath=("reassoc",))

    return types.float64(_tally), build


@intrinsic
def pick(typing: Any, table: Any, places: Any) -> Any:
    """For each lane, the lane of `table` that its whole number names, modulo the width."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, index = arguments[0], builder.fptosi(arguments[1], _INTEGERS)
        if PICKS_QUICKLY:
            return _call(builder, "llvm.x86.avx512.permvar.sf.512", _FLOATS, values, index)
        index, picked = builder.and_(index, _INTEGERS([WIDTH - 1] * WIDTH)), values
        for lane in map(ir.IntType(32), range(WIDTH)):
            value = builder.extract_element(values, builder.extract_element(index, lane))
            picked = builder.insert_element(picked, value, lane)
        return picked

    return _lanes(_lanes, _lanes), build


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""
    return types.int64(types.int64), lambda context, builder, _, args: builder.cttz(*args, cgutils.true_bit)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (array_kind, index_kind), (array, index) = signature.args[:2], arguments[:2]
    pairs = zip(cgutils.unpack_tuple(builder, index), index_kind, strict=True)
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    view = context.make_array(array_kind)(context, builder, array)
    return cgutils.get_item_pointer(context, builder, array_kind, view, indices)


def _indexes(array: Any, index: Any, whole: bool = False) -> bool:
    return (whole or array.dtype == types.float32) and array.layout == "C" and len(index) == array.ndim


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """The sixteen values of a C-ordered float32 array that start at an index, which is a tuple."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = builder.bitcast(_address(context, builder, signature, arguments), _FLOATS.as_pointer())
        return builder.load(pointer, align=4)

    return (_lanes(array, index), build) if _indexes(array, index) else None


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """The reverse of `load`. Whole numbers may also go into an array of 32-bit integers."""
    whole = array.dtype in (types.int32, types.uint32)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = builder.fptosi(arguments[2], _INTEGERS) if whole else arguments[2]
        pointer = builder.bitcast(_address(context, builder, signature, arguments), values.type.as_pointer())
        builder.store(values, pointer, align=4)
        return context.get_dummy_value()

    return (types.none(array, index, _lanes), build) if _indexes(array, index, whole) else None


@intrinsic
def gather(typing: Any, array: Any, index: Any, offsets: Any) -> Any:
    """The values that lie these whole numbers of places beyond an index."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = _address(context, builder, signature, arguments)
        pointers = builder.gep(start, [builder.fptosi(arguments[2], _INTEGERS)], source_etype=ir.FloatType())
        pointers.type = ir.VectorType(start.type, WIDTH)
        name, alignment = f"llvm.masked.gather.v{WIDTH}f32.v{WIDTH}p0", ir.IntType(32)(4)
        return _call(builder, name, _FLOATS, pointers, alignment, _MASK([1] * WIDTH), _FLOATS(None))

    return (_lanes(array, index, _lanes), build) if _indexes(array, index) else None

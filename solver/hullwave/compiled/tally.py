"""Sums of whole numbers in lanes. They are exact, and so the same in any order."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from hullwave.compiled.kernel import inlined
from hullwave.compiled.lanes import PART, Lanes, LanesType, call, largest

_INTEGERS = ir.VectorType(ir.IntType(32), PART)


class _TallyType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Tally")


_tally = _TallyType()
register_model(_TallyType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _INTEGERS))


@inlined
def counts_for(bounds: Lanes, parts: int) -> float:
    """The whole numbers to a unit, at which so many parts within these bounds cannot overflow a tally."""
    return 0.99 * 2.0**31 / (largest(bounds) * parts + 1e-20)


@intrinsic
def no_tally(typing: Any) -> Any:
    """A tally of nothing."""
    return _tally(), lambda *_: _INTEGERS(None)


@intrinsic
def tallied(typing: Any, tally: Any, values: Any) -> Any:
    """The tally with a part's lanes added, each without its fraction."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(arguments[0], builder.fptosi(arguments[1], _INTEGERS))

    return _tally(_tally, LanesType(PART)), build


@intrinsic
def tally_total(typing: Any, tally: Any) -> Any:
    """The sum of a tally's lanes."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = builder.sext(arguments[0], ir.VectorType(ir.IntType(64), PART))
        return call(builder, f"llvm.vector.reduce.add.v{PART}i64", ir.IntType(64), wide)

    return types.int64(_tally), build

"""Elementary functions of lanes, good to about the last digit of a float32, and arrays to hold lanes."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from hullwave.compiled.kernel import inner
from hullwave.compiled.lanes import WIDTH, Lanes, minimum, nearest


def _in_squares(function: Callable[[np.ndarray], np.ndarray]) -> tuple[float, ...]:
    """The quartic in r² that gives an even function of r at Chebyshev's nodes within ±1/2."""
    nodes = np.cos(np.arange(0.5, 5) * math.pi / 10) / 2
    return tuple(
        np.linalg.solve(np.vander(nodes**2, increasing=True), function(nodes)).astype(np.float32).tolist()
    )


_SIN, _COS = _in_squares(lambda r: np.sin(math.pi * r) / r), _in_squares(lambda r: 2 * np.cos(math.pi * r))


@inner
def cos_sin(angle: Lanes) -> tuple[Lanes, Lanes]:
    """From the half angle, which lies within ±π/2."""
    turns = angle * (0.5 / math.pi)
    r = turns - nearest(turns)
    y = r * r
    sin = r * (_SIN[0] + y * (_SIN[1] + y * (_SIN[2] + y * (_SIN[3] + y * _SIN[4]))))
    twice_cos = _COS[0] + y * (_COS[1] + y * (_COS[2] + y * (_COS[3] + y * _COS[4])))
    return 1 - (sin + sin) * sin, sin * twice_cos


@inner
def decay(exponent: Lanes) -> Lanes:
    """exp(−exponent) for an exponent of zero or more, as the sixteenth power of a Taylor series."""
    x = minimum(exponent, 18.0) * (-1 / 16)
    y = x * x
    value = 1 + (x + y * (1 / 2 + x * (1 / 6) + y * (1 / 24 + x * (1 / 120) + y * (1 / 720))))
    for _ in range(4):
        value *= value
    return value


def aligned(*shape: int) -> np.ndarray:
    """Float32 zeros that start on a cache line, so that no load of lanes straddles two."""
    size = math.prod(shape)
    spare = np.zeros(size + WIDTH, np.float32)
    start = -spare.ctypes.data // 4 % WIDTH
    return spare[start : start + size].reshape(shape)


@intrinsic(prefer_literal=True)
def on_stack(typing: Any, size: Any) -> Any:
    """For compiled code: a constant number of floats to work in, which last as long as the function that asks."""
    kind = types.Array(types.float32, 1, "C")

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count, step = (context.get_constant(types.intp, each) for each in (size.literal_value, 4))
        data = cgutils.alloca_once(builder, context.get_value_type(types.float32), size.literal_value)
        data.align, array = 4 * WIDTH, context.make_array(kind)(context, builder)
        return populate_array(array, data, [count], [step], step, None)._getvalue()

    return (kind(size), build) if isinstance(size, types.IntegerLiteral) else None

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numba.core.codegen import get_host_cpu_features

from hullwave.compiled.kernel import lean_kernel
from hullwave.compiled.lanes import (
    HALF,
    PART,
    WIDTH,
    absolute,
    backwards,
    floor,
    load,
    load_part,
    maximum,
    minimum,
    pick,
    positive_bits,
    splat_part,
    store,
    total,
)
from hullwave.compiled.lanes_math import aligned, cos_sin, decay
from hullwave.compiled.look_up import look_up, look_up_pairs
from hullwave.compiled.squares import load_columns, look_up_columns, store_columns
from hullwave.compiled.tally import counts_for, no_tally, tallied, tally_total


@lean_kernel
def apply(values, table, out):
    x = load(values, (0,))
    cos, sin = cos_sin(x)
    store(out, (0, 0), cos)
    store(out, (1, 0), sin)
    store(out, (2, 0), decay(absolute(x)))
    for first in range(0, WIDTH, PART):
        own, following = look_up_pairs(
            table, (1,), floor(minimum(maximum(load_part(values, (first,)), 0), 7))
        )
        store(out, (3, first), own + 100 * following)
    return total(x), positive_bits(x)


@given(arrays(np.float32, WIDTH, elements=st.floats(-30, 30, width=32, allow_subnormal=False)))
def test_lanes_agree_with_numpy(x):
    table, out = np.arange(10, dtype=np.float32) ** 2, aligned(4, WIDTH)
    summed, bits = apply(x, table, out)
    place = 1 + np.clip(x, 0, 7).astype(int)
    expected = np.cos(x), np.sin(x), np.exp(-np.abs(x)), table[place] + 100 * table[place + 1]
    np.testing.assert_allclose(out, expected, atol=5e-6)
    assert abs(summed - x.sum(dtype=float)) < 1e-4
    assert bits == sum(1 << lane for lane in np.flatnonzero(x > 0))
    assert out.ctypes.data % 64 == 0


def test_a_clamped_nan_is_a_safe_index():
    out = aligned(4, WIDTH)
    apply(np.full(WIDTH, np.nan, np.float32), np.arange(10, dtype=np.float32), out)
    assert (out[3] == 201).all()


@lean_kernel
def rearranged(values, places, out):
    store(out, (0, 0), pick(load(values, (0,)), load(values, (WIDTH,))))
    store(out, (1, 0), backwards(load(values, (0,))))
    for first in range(0, WIDTH, PART):
        store(out, (2, first), look_up(values, places, (first,)))
    store_columns(out, (3, 0), look_up_columns(values, places, (0,))[4:])
    for index, column in enumerate(load_columns(values, (3,))):
        store(out, (7, index * HALF), column)


@lean_kernel
def summed(values):
    tally, bounds = no_tally(), splat_part(0.0)
    for first in range(0, len(values), PART):
        bounds = maximum(absolute(load_part(values, (first,))), bounds)
    counts = counts_for(bounds, len(values) // PART)
    for first in range(0, len(values), PART):
        tally = tallied(tally, counts * load_part(values, (first,)))
    return tally_total(tally) / counts


@given(st.integers(0, 1000))
def test_lanes_are_rearranged_as_numpy_does_it(seed):
    random = np.random.default_rng(seed)
    values, places = (
        random.integers(-40, 40, 100).astype(np.float32),
        random.integers(0, 88, WIDTH, np.uint32),
    )
    rearranged(values, places, out := aligned(11, WIDTH))
    assert (out[0] == values[values[WIDTH : 2 * WIDTH].astype(int) % WIDTH]).all()
    assert (out[1] == values[WIDTH - 1 :: -1]).all()
    assert (out[2] == values[places]).all()
    assert (out[3:7].reshape(HALF, HALF) == values[places[:HALF, None] + np.arange(4, 12)]).all()
    assert (out[7:].reshape(HALF, HALF) == values[3:67].reshape(HALF, HALF).T).all()


@given(
    st.integers(0, 1000), st.sampled_from([1, 3, 500]), st.sampled_from([0, 1e-12, 1, 1e12]), st.booleans()
)
def test_a_tally_is_the_same_in_any_order_and_cannot_overflow(seed, blocks, size, all_largest):
    random = np.random.default_rng(seed)
    values = (size * random.uniform(1 if all_largest else -1, 1, blocks * WIDTH)).astype(np.float32)
    assert summed(values) == summed(random.permutation(values))
    # Each loses less than a whole number, and is rounded as a float32.
    error = len(values) * size * (len(values) / PART / 2**31 / 0.99 + 2**-23)
    assert abs(summed(values) - values.sum(dtype=float)) <= error


@pytest.mark.slow
@pytest.mark.parametrize("feature", ["", "+avx512f"])
def test_each_vector_unit_gives_the_same(feature):
    if feature and feature not in get_host_cpu_features().split(","):
        pytest.skip("This processor lacks it.")
    processor = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": feature}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-m", "not slow", __file__]
    subprocess.run(command, env=os.environ | processor, check=True)

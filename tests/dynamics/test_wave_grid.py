from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from hullwave.compiled.kernel import lean_kernel
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER
from hullwave.dynamics.carriers import shared_carriers
from hullwave.frames import rotation
from hullwave.wetted import grid_by_blocks, grid_by_vertices
from hullwave.wetted.wave_grid import fill_grid, fit_quintics, make_grid

NODES_PER_WAVE = 200


@cache
def sampler(read_grid):
    @lean_kernel
    def sample(room, grid, now, axes, points, up, out):
        fill_grid(grid, now, axes)
        read_grid(room, grid, axes, points, up, 0.0, out)

    return sample


@pytest.mark.slow
@pytest.mark.parametrize("reader", [grid_by_blocks, grid_by_vertices])
@settings(deadline=None, max_examples=25, derandomize=True)
@given(
    st.integers(0, 1000), st.sampled_from([0, 1]), st.sampled_from([0.01, 0.1, 1.0]), st.sampled_from([1, 3])
)
def test_the_grid_gives_the_direct_sum_in_any_attitude_however_wide_a_block(
    reader, seed, side, scatter, count
):
    generator = np.random.default_rng(seed)
    waves = hw.Waves(
        np.tile([0.4, 0.6], count), 1.0, np.zeros(2 * count), np.repeat(generator.uniform(0, 6, count), 2)
    )
    carriers = shared_carriers(waves, 9.0, 100.0)[0]
    now, points = carriers.now, aligned(5, 3, 16)
    points[:] = generator.uniform(-15, 15, (5, 3, 1)) + scatter * generator.uniform(-15, 15, points.shape)
    number = now[WAVE_NUMBER]
    now[[REAL, IMAGINARY]] = 0.1 * generator.normal(size=(2, len(number))) * (number > 0)
    grid = make_grid(
        number[: carriers.size], carriers.groups, points, 60.0, 6 * 2 * np.pi / number.max() / NODES_PER_WAVE
    )
    attitude = np.array(rotation(*generator.uniform(-3, 3, 3)))
    directions = now[[TRAVEL_X, TRAVEL_Y], :: len(number) // count].T
    axes, heads = (directions @ attitude[:2] / grid.spacing).astype(np.float32), aligned(2, 5 * 16)
    sampler(reader.read_grid)(
        reader.make_room(grid, points), grid, now, axes, points, tuple(attitude[2]), heads
    )
    head = heads[side]

    x, y, z = attitude @ (points.transpose(1, 0, 2).reshape(3, -1) * [[1], [1 - 2 * side], [1]])
    phase = number * (np.outer(x, now[TRAVEL_X]) + np.outer(y, now[TRAVEL_Y]))
    each = now[REAL] * np.cos(phase) + now[IMAGINARY] * np.sin(phase)
    depth = np.maximum(each.sum(axis=1) - z, 0)
    direct = (each * np.exp(-np.outer(depth, number))).sum(axis=1)
    # The terms err by 3e-4 of each wave. The quintic and the very fine columns add less than that.
    assert np.abs(head - direct).max() < 6e-4 * np.hypot(now[REAL], now[IMAGINARY]).sum()
    np.testing.assert_allclose(head, direct, atol=2e-3)


@given(st.floats(0.5, 25), st.sampled_from([np.inf, 3.0, 0.8]))
def test_a_quintic_gives_each_decay_between_the_depths_that_it_was_fitted_at(most, bottom):
    def decays(depth):
        own = np.exp(-number[:, None] * depth)
        return (
            own
            if bottom == np.inf
            else np.cosh(np.outer(number, bottom - depth)) / np.cosh(number * bottom)[:, None]
        )

    number, fitted, depths = np.linspace(0.01, most, 50), np.linspace(0, 1, 32) ** 2, np.linspace(0, 1, 301)
    knee, amounts = fit_quintics(number, fitted, decays(fitted))
    found = amounts @ (depths / (depths + knee)) ** np.arange(6)[:, None]
    assert (found[:, 0] == 1).all()
    # It must be as good as straight lines between sixteen depths that go as squares, which err by k d / 1,200.
    assert (np.abs(found - decays(depths)).max(axis=1) < (1 + number) / 1200).all()

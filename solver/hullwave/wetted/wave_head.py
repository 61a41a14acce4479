"""The incident wave's pressure head at every vertex: Σ a exp(−k d) cos θ, at depth d below the wave surface.

In a finite depth h, the decay is cosh k(h − d) / cosh kh.
A few waves are summed at each vertex. Carriers are summed on a grid, in which the vertices interpolate.
"""

from typing import Any, NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined
from hullwave.compiled.lanes import PICKS_QUICKLY, WIDTH, load, maximum, splat, store
from hullwave.compiled.lanes_math import aligned, cos_sin, decay
from hullwave.contract.state import IMAGINARY, REAL, TRAVEL_X, TRAVEL_Y, WAVE_NUMBER
from hullwave.contract.water import falls
from hullwave.frames import Matrix, Vector, rotate_back
from hullwave.wetted import grid_by_blocks, grid_by_vertices
from hullwave.wetted.panels import vertices
from hullwave.wetted.wave_grid import Grid, fill_grid

_reader: Any = grid_by_blocks if PICKS_QUICKLY else grid_by_vertices
_read_grid = _reader.read_grid
_BATCH = 32  # blocks of vertices


class Sampler(NamedTuple):
    """The grid, which may be empty, and room to work."""

    grid: Grid
    room: Any  # the reader's own
    axes: np.ndarray  # (directions or waves, 3) the direction of travel in body axes, scaled
    scratch: np.ndarray  # (waves summed directly + 1, _BATCH × WIDTH) their elevations, and the depth
    water_depth: float  # zero in deep water


def make_sampler(grid: Grid, waves: int, points: np.ndarray, water_depth: float = 0.0) -> Sampler:
    """With an empty grid, up to so many waves are summed at each vertex."""
    direct = 0 if len(grid.amounts) else waves
    return Sampler(
        grid,
        _reader.make_room(grid, points),
        aligned(direct + len(grid.amounts), 3),
        aligned(direct + 1, _BATCH * WIDTH),
        water_depth,
    )


@inlined
def find_axes(now: np.ndarray, sampler: Sampler, attitude: Matrix) -> bool:
    """Fill `sampler.axes`, and say whether these waves are summed on the grid."""
    grid, axes = sampler.grid, sampler.axes
    gridded = len(grid.amounts) > 0 and now.shape[1] > 0
    stride = (len(grid.shares) + WIDTH - 1) & -WIDTH if gridded else 1
    if gridded and now.shape[1] < stride * len(axes):
        raise ValueError("the waves of this state are not those of its run")
    axes = axes[: now.shape[1]]
    for index in range(len(axes)):
        column = index * stride
        scale = 1 / grid.spacing if gridded else float(now[WAVE_NUMBER, column])
        axis = rotate_back(attitude, (scale * now[TRAVEL_X, column], scale * now[TRAVEL_Y, column], 0.0))
        axes[index, 0], axes[index, 1], axes[index, 2] = axis
    return gridded


@inlined
def read_from_grid(
    sampler: Sampler, now: np.ndarray, points: np.ndarray, up: Vector, level: float, out: np.ndarray
) -> None:
    """After `find_axes`, the head (2 sides, vertices) from `State.waves`, which begin with the carriers."""
    fill_grid(sampler.grid, now, sampler.axes)
    _read_grid(sampler.room, sampler.grid, sampler.axes, points, up, level, out)


@inlined
def sum_at_vertices(
    sampler: Sampler, now: np.ndarray, points: np.ndarray, up: Vector, level: float, out: np.ndarray
) -> None:
    """The same where there is no grid.

    It is done in short passes, because a processor overlaps the turns of a loop only if each is short.
    """
    axes, own, depths, bottom = (
        sampler.axes[: now.shape[1]],
        sampler.scratch,
        sampler.scratch[-1],
        sampler.water_depth,
    )
    for side in range(2):
        for start in range(0, len(points), _BATCH):
            mirror, batch = 1.0 - 2.0 * side, points[start : start + _BATCH]
            head = out[side, start * WIDTH : (start + _BATCH) * WIDTH]
            for block in range(len(batch)):
                x, y, z = vertices(batch, block, mirror)
                store(depths, (block * WIDTH,), level - (up[0] * x + up[1] * y + up[2] * z))
                store(head, (block * WIDTH,), splat(0.0))
            for wave in range(len(axes)):
                along, across, upward = axes[wave, 0], mirror * axes[wave, 1], axes[wave, 2]
                real, imaginary = now[REAL, wave], now[IMAGINARY, wave]
                for block in range(len(batch)):
                    x, y, z = vertices(batch, block, 1.0)
                    cos, sin = cos_sin(along * x + across * y + upward * z)
                    elevation = real * cos + imaginary * sin
                    store(own, (wave, block * WIDTH), elevation)
                    store(depths, (block * WIDTH,), load(depths, (block * WIDTH,)) + elevation)
            for wave in range(len(axes)):
                number = splat(now[WAVE_NUMBER, wave])
                for first in range(0, len(head), WIDTH):
                    depth = maximum(load(depths, (first,)), 0.0)
                    share = falls(number, depth, bottom)[0] if bottom else decay(number * depth)
                    store(head, (first,), load(head, (first,)) + load(own, (wave, first)) * share)

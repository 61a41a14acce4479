"""`State.hull`: the panels, and the incident wave's pressure at their vertices, which all the models share."""

import math
from functools import cache as once
from typing import Any, NamedTuple, Protocol

import numpy as np
from numba.extending import overload

from hullwave import cache
from hullwave.compiled.kernel import INNER, inlined, inner, kernel
from hullwave.compiled.lanes import WIDTH, load, store
from hullwave.compiled.late import ON_GRID, call_late, linked
from hullwave.compiled.packing import packed, unpacking, views
from hullwave.constants import GRAVITY
from hullwave.contract.context import attitude
from hullwave.contract.ship import Ship
from hullwave.contract.state import SAMPLED, SHOWN, State, Wrench
from hullwave.contract.water import ATTITUDE, HEAVE, RAMP, Water, still_water
from hullwave.frames import Matrix, rotation
from hullwave.wetted.panels import Panels, make_panels, vertex_order
from hullwave.wetted.pressure import summed_pressure
from hullwave.wetted.wave_grid import Grid, no_grid
from hullwave.wetted.wave_head import Sampler, find_axes, make_sampler, read_from_grid, sum_at_vertices
from hullwave_hulls.geometry.mesh import Mesh

_KEY = 10


class Hull(NamedTuple):
    """Whatever changes in it only saves work: no answer depends on what was asked before."""

    water: Water
    panels: Panels
    sampler: Sampler
    weight: float
    at_rest: np.ndarray  # (6,) the panels' sum in still water; NaN until it is first needed
    summed: np.ndarray  # (6,) room to work
    key: np.ndarray  # (_KEY,) the time, the pose and the first wave for which the wave's head was found
    wetted_at: np.ndarray  # (4,) the vertical and the heave for which the panels hold that wave's wetting
    upright: Panels  # a second state of wetting, without the constants, for `metacentric_height`
    speeds: np.ndarray  # those at which the ship's own steady wave is known; none if she has none
    steady_heads: np.ndarray  # (speeds, vertices)
    steady_speed: np.ndarray  # (1,) the one for which `Panels.steady_head` was found


class SteadyWave(Protocol):
    """The ship's own wave at some rising speeds."""

    speeds: np.ndarray

    def heights(self, x: np.ndarray) -> np.ndarray:
        """(speeds, n) at these distances forward of G."""


def panels_of(ship: Ship) -> Panels:
    """Not to be written to."""
    return cache.recent(
        ("wetted", ship.panels, ship.water_level, ship.density),
        lambda: make_panels(ship.panels, ship.water_level, ship.density),
    )


def make_hull(
    ship: Ship,
    grid: Grid | None = None,
    waves: int = 1,
    steady: SteadyWave | None = None,
    water: Water | None = None,
) -> np.ndarray:
    """The block for a `State`. With no grid, up to so many waves are summed at each vertex."""
    if grid and len(grid.amounts):
        linked(ON_GRID, _on_grid)
    return packed(
        _hull(
            panels_of(ship),
            grid or no_grid(),
            waves,
            ship.mass * GRAVITY,
            water or still_water(ship.water_depth),
            steady,
        )
    )


def _hull(
    panels: Panels, grid: Grid, waves: int, weight: float, water: Water, steady: SteadyWave | None = None
) -> Hull:
    sampler = make_sampler(grid, waves, panels.points, water.depth)
    upright = panels._replace(
        points=panels.points[:0],
        weights=panels.weights[:0],
        corners=panels.corners[:0],
        faces=panels.faces[:0],
    )
    x = panels.points[:, 0].ravel()
    speeds, heads = (steady.speeds, steady.heights(x)) if steady else (np.zeros(0), np.zeros((0, len(x))))
    at_rest, key, steady_speed = (np.full(size, math.nan) for size in (6, _KEY, 1))
    return Hull(
        water,
        panels,
        sampler,
        float(weight),
        at_rest,
        np.zeros(6),
        key,
        np.full(4, math.nan),
        upright,
        speeds,
        heads.astype(np.float32),
        steady_speed,
    )


@once
def _example() -> Hull:
    return _hull(
        make_panels(Mesh(np.eye(3), np.array([[0, 1, 2]])), 0.0, 1.0), no_grid(), 1, 1.0, still_water()
    )


unpack = unpacking(_example)


def pressure_load(state: State) -> Wrench:
    """The hydrostatic and Froude-Krylov pressure, integrated over the instantaneous wetted hull."""
    return Wrench(*_from_python(state))


@overload(pressure_load, jit_options=INNER, strict=False)
def _compiled(state: Any) -> Any:
    def pressure_load(state: State) -> Wrench:
        six = _integrated(state)
        return Wrench(six[0], six[1], six[2], six[3], six[4], six[5])

    return pressure_load


def wave_heads(ship: Ship, state: State) -> np.ndarray:
    """The heads (vertices, 2) of the incident waves and of the ship's own, on `ship.panels.with_mirror_image()`."""
    pressure_load(state)
    panels, places = views(state.hull, _example()).panels, np.argsort(vertex_order(ship.panels))
    return np.c_[panels.wave_head[:, places].ravel(), np.tile(panels.steady_head[places], 2)]


@kernel
def _from_python(state: State) -> tuple[float, ...]:
    return _integrated(state)


@inner
def _integrated(state: State) -> tuple[float, ...]:
    update_wave_head(state)
    hull = unpack(state.hull)
    rest, summed = hull.at_rest, hull.summed
    up, at = attitude(state)[2], hull.wetted_at
    summed_pressure(hull.panels, up, state.z, summed)
    at[0], at[1], at[2], at[3] = up[0], up[1], up[2], state.z
    return (
        summed[0] - rest[0],
        summed[1] - rest[1],
        summed[2] - rest[2] + hull.weight,
        summed[3] - rest[3],
        summed[4] - rest[4],
        summed[5] - rest[5],
    )


@inlined
def update_wetting(state: State) -> None:
    """Bring the panels' heads and cut triangles to this state, unless they are already there."""
    update_wave_head(state)
    up, at = attitude(state)[2], unpack(state.hull).wetted_at
    if not (at[0] == up[0] and at[1] == up[1] and at[2] == up[2] and at[3] == state.z):
        _integrated(state)


@inner
def update_wave_head(state: State) -> None:
    """Bring the wave's head at the vertices to this state, unless it is already there."""
    if not len(state.hull):
        raise ValueError("this state has no hull: take one from a run, such as hw.Simulator(case).state")
    hull, context, waves = unpack(state.hull), state.context, state.waves
    update_steady_head(hull, state.mean_speed)
    # Two stages of a step share an instant, and so the pose at which the waves meet the hull.
    pose, is_the_loops = (state.z, state.roll, state.pitch, state.yaw), True
    for index in range(4):
        is_the_loops &= context[SHOWN + index] == pose[index]
    if is_the_loops:
        pose = context[SAMPLED + 2], context[SAMPLED + 3], context[SAMPLED + 4], context[SAMPLED + 5]
    is_known = True
    for index in range(_KEY):
        value = _key(state.t, pose, waves, index) if waves.shape[1] else 0.0
        is_known &= hull.key[index] == value
        hull.key[index] = value
    if not is_known:
        hull.wetted_at[0] = math.nan
        # A float32 would take a vanishing roll into slow subnormal numbers.
        turned = rotation(pose[1] if abs(pose[1]) > 1e-20 else 0.0, pose[2], pose[3])
        sample_wave_head(state, turned, pose[0], hull.panels.wave_head, False)


@inner
def sample_wave_head(state: State, turned: Matrix, heave: float, head: np.ndarray, has_linear: bool) -> None:
    """The waves' head (2, vertices) at this pose. If it `has_linear` waves' already, only what steep ones add."""
    hull, waves = unpack(state.hull), state.waves
    room = hull.water.room
    room[RAMP], room[HEAVE] = state.ramp, heave
    for index in range(9):
        room[ATTITUDE + index] = turned[index // 3][index % 3]
    if not has_linear:
        if find_axes(waves, hull.sampler, turned):
            call_late(ON_GRID, state.hull, waves, head)
        else:
            sum_at_vertices(
                hull.sampler, waves, hull.panels.points, turned[2], hull.panels.water_level - heave, head
            )
    if hull.water.on_hull and waves.shape[1]:
        call_late(hull.water.on_hull, state.hull, waves, head)


@inner
def _on_grid(block: np.ndarray, waves: np.ndarray, head: np.ndarray) -> None:
    hull = unpack(block)
    room = hull.water.room
    up = room[ATTITUDE + 6], room[ATTITUDE + 7], room[ATTITUDE + 8]
    read_from_grid(hull.sampler, waves, hull.panels.points, up, hull.panels.water_level - room[HEAVE], head)


@inlined
def update_steady_head(hull: Hull, speed: float) -> None:
    """Bring the ship's own wave to this speed. The sum in still water must be taken before she has any."""
    if math.isnan(hull.at_rest[0]):
        summed_pressure(hull.panels, (0.0, 0.0, 1.0), 0.0, hull.at_rest)
    if len(hull.speeds):
        speed = min(max(speed, hull.speeds[0]), hull.speeds[-1])
        if speed != hull.steady_speed[0]:
            hull.steady_speed[0], hull.wetted_at[0] = speed, math.nan
            _blend_steady_head(hull.speeds, hull.steady_heads, speed, hull.panels.steady_head)


@inner
def _blend_steady_head(speeds: np.ndarray, heads: np.ndarray, speed: float, head: np.ndarray) -> None:
    upper = 0
    while speed > speeds[upper]:
        upper += 1
    lower = max(upper - 1, 0)
    share = (speed - speeds[lower]) / (speeds[upper] - speeds[lower]) if upper else 0.0
    for first in range(0, len(head), WIDTH):
        slower = load(heads, (lower, first))
        store(head, (first,), slower + share * (load(heads, (upper, first)) - slower))


@inlined
def _key(t: float, pose: tuple[float, float, float, float], waves: np.ndarray, index: int) -> float:
    return np.float64(waves[index, 0]) if index < 5 else pose[index - 5] if index < 9 else t

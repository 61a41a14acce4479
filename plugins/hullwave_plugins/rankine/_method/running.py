"""The waterline of the ship under way: its own steady wave, its sinkage and its trim.

Under a flared bow or a flat stern, a metre of water changes the hull that the waves meet.
"""

from dataclasses import dataclass

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.hull_flow import EVEN, STREAM, HullFlow, still_flow
from hullwave_plugins.rankine._method.lines import FREEBOARD, Lines, lines_of

FASTEST, _FASTEST_IN_SHALLOWS = 0.5, 0.9  # Froude numbers, of the length and of the depth
_CLOSEST = (
    0.6  # of a section's clearance: the most by which it is lowered, to bring the water beside it to zero
)
_DEEPEST = 0.08
_BASE_SUCTION = 0.2  # of the stream's head, behind a wet transom: Holtrop and Mennen's value at low speed
_SMOOTHING = 0.02  # the distance over which the level is averaged, along the hull and away from it


@dataclass(frozen=True, eq=False)
class Attitude:
    """The steady state. The wave is that of the hull held at its draught."""

    wave: np.ndarray  # the water's level at each section, which is a mean over its neighbourhood
    profile: np.ndarray  # the wave's height on the hull itself, at each section
    heave: float
    pitch: float


def fastest(depth: float) -> float:
    """The highest speed that is solved."""
    return min(FASTEST, _FASTEST_IN_SHALLOWS * depth**0.5 + 1e-6)


def refuse_if_fast(speed: float, depth: float) -> None:
    """Name the limit that this speed is beyond."""
    if speed > FASTEST:
        raise hw.InputError(f"it holds up to a Froude number of 0.4, and the case has {speed:.2f}.")
    if speed > fastest(depth):
        raise hw.InputError(
            f"it holds up to a depth Froude number of {_FASTEST_IN_SHALLOWS:g}, and this is {speed / depth**0.5:.2f}."
        )


def steady_wave(domain: Domain) -> tuple[np.ndarray, np.ndarray]:
    """The wave's height on each cell, and the heave force and pitch moment on the hull held at its draught.

    The wave is the answer at zero frequency to the double body's pressure, and to the hollow behind a transom.
    """
    hull, speed = domain.hull, domain.speed
    suction, fall = speed**2 * _suction(domain.flow.disturbance), _fall(hull, speed)
    flux = np.r_[np.zeros(len(hull.panels)), domain.kinematic @ suction - speed * (domain.flow.shed @ fall)]
    potential = Equations(domain, EVEN).solve(flux[:, None])[:, 0].real
    on_hull = np.where(hull.is_washed, speed**2 * _suction(hull.disturbance), fall) * hull.panels.area
    load = 2 * on_hull @ hull.normals[:, [2, 4]] + potential @ domain.loads(EVEN)[:, 1:].real
    return -(domain.dynamic @ potential).real - suction, load


def attitude(hull: HullFlow, speed: float, lines: Lines, resolution: float) -> Attitude:
    """Solve the steady wave, and float the ship in it."""
    domain = Domain(hull, 0.0, speed, resolution)
    wave, load = steady_wave(domain)
    (level, profile), pose = _beside(domain, wave, lines.x), np.linalg.solve(hull.restoring, load)
    for _ in range(3):
        _refuse_if_deep(pose, speed)
        pose = np.linalg.solve(
            hull.restoring, load + _lift_of_flare(lines, _waterline(lines, profile, *pose))
        )
    return Attitude(level, profile, *pose.tolist())


def steady_state(
    ship: hw.Ship, speed: float, resolution: float
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """See `hw.Model`. The wave is averaged over a hundredth of the length, below which it is the grid's."""
    lines, froude = lines_of(ship), round(speed * ship.time_scale / ship.lpp, 6)
    refuse_if_fast(froude, lines.depth)
    found = hw.remembered(
        f"Solving the steady flow at Fn {froude:.3g}",
        (lines.digest, froude, resolution),
        lambda _: attitude(still_flow(lines, resolution), froude, lines, resolution),
    )
    weights = np.exp(-(((lines.x[:, None] - lines.x) / (_SMOOTHING / 2)) ** 2) / 2)
    height = ship.lpp * weights @ found.profile / weights.sum(axis=1)
    return (
        ship.midships + ship.lpp * lines.x,
        height,
        ship.lpp * found.heave + ship.midships * found.pitch,
        found.pitch,
    )


def running_lines(lines: Lines, state: Attitude) -> Lines:
    """The wetted lines, with each section moved so that the water beside it is at zero."""
    level = _waterline(lines, state.wave, state.heave, state.pitch)
    return lines.wetted(np.minimum(level, _CLOSEST * lines.clearances))


def _waterline(lines: Lines, wave: np.ndarray, heave: float, pitch: float) -> np.ndarray:
    return np.minimum(wave + pitch * lines.x - heave, 0.98 * FREEBOARD)


def _beside(domain: Domain, wave: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The wave's level and its profile (2, sections)."""
    surface, waterline = domain.grid.panels, domain.hull.grid.waterline
    rows = surface.index[domain.grid.first_row :][: len(waterline) - 1]
    beside = rows[np.arange(len(rows)), (rows >= 0).argmax(axis=1)]
    # A thin sheet of water on the bow does not count as its level.
    away = np.abs(surface.centre[rows, 1] - surface.corners[beside, :2, 1].mean(axis=1)[:, None])
    across = (rows >= 0) * surface.area[rows] * np.exp(-away / _SMOOTHING)
    level = (across * wave[rows]).sum(axis=1) / across.sum(axis=1)
    weights = np.exp(-(((x[:, None] - surface.centre[beside, 0]) / _SMOOTHING) ** 2) / 2) + 1e-300
    weights *= np.diff(waterline[:, 0])
    # No crest stands higher than the stream's own head.
    both = [weights @ level / weights.sum(axis=1), np.interp(x, surface.centre[beside, 0], wave[beside])]
    return np.clip(both, -(domain.speed**2) / 2, domain.speed**2 / 2)


def _lift_of_flare(lines: Lines, level: np.ndarray) -> np.ndarray:
    """The heave force and pitch moment of the buoyancy up to this level, beyond that of upright sides."""
    still, running = lines.still, lines.wetted(level)
    lift = (running.areas - still.areas - still.beams * level) * np.gradient(lines.x)
    return np.array([lift.sum(), -lift @ lines.x])


def _refuse_if_deep(pose: np.ndarray, speed: float) -> None:
    if not (depth := np.abs(pose) @ [1, 0.5]) < _DEEPEST:
        raise hw.InputError(
            f"at a Froude number of {speed:.2f} its steady flow would sink an end of this hull by {depth:.2g} Lpp, "
            "which is beyond a linear theory. Lower the speed."
        )


def _fall(hull: HullFlow, speed: float) -> np.ndarray:
    """How far the water stands below its still level, at each panel of a transom and along its edge.

    The dead water is drawn down by its own suction, until it reaches the edge and the transom is dry.
    """
    depth = -hull.panels.centre[:, 2] * ~hull.is_washed
    depth[hull.transom.panel] = -hull.transom.ends[..., 2].mean(axis=1) * hull.cut_off[hull.transom.panel]
    return np.minimum(depth, _BASE_SUCTION * speed**2 / 2)


def _suction(disturbance: np.ndarray) -> np.ndarray:
    return disturbance @ STREAM + (disturbance**2).sum(axis=1) / 2

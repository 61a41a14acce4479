"""Righting levers with heave and trim free, in still water and on a frozen wave."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hullwave.contract.dispersion import pressure_decay
from hullwave.errors import ComputationError
from hullwave.frames import Vector, rotate, rotation
from hullwave.statics.weights import wet_weights
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.mesh import Mesh

# At a heave and pitch: the volume lifted and its moments about G's horizontal axes, and their two gradients.
Buoyancy = Callable[[float, float], tuple[np.ndarray, np.ndarray]]
# From the vertical in body axes and the water's height above G: a further weight as a volume, and its moments about G.
Carried = Callable[[Vector, float], np.ndarray]


@dataclass(frozen=True)
class Balance:
    """A heeled ship whose weight is carried."""

    heave: float
    pitch: float
    righting_lever: float


@dataclass(frozen=True)
class FrozenWave:
    """A wave along the ship's x axis, with the position of a crest forward of G."""

    amplitude: float
    length: float
    crest: float
    depth: float = math.inf  # of the water


def balance(
    mesh: Mesh,
    water_level: float,
    volume: float,
    heel: float,
    wave: FrozenWave | None = None,
    *,
    start: Balance | None = None,
    free: tuple[bool, bool] = (True, True),
    tcg: float = 0.0,
    carried: Carried | None = None,
) -> Balance:
    """Float a closed mesh, whose G is `tcg` to port of its origin, at this heel. `free` is for heave and pitch."""
    buoyancy = _on_wave(mesh, water_level, heel, wave) if wave else _in_calm(mesh, water_level, heel)
    if carried:
        buoyancy = _less(carried, buoyancy, water_level, heel, 1e-6 * volume ** (1 / 3))
    length, _, height = np.ptp(mesh.vertices, axis=0)
    scale, moving = np.array([1, length]), np.array(free)
    pose = np.array([start.heave, start.pitch] if start else [0.0, 0.0])
    longest, previous = height / 4, math.inf
    for _ in range(60):
        (lift, rolling, pitching), gradient = buoyancy(*pose)
        x, y, _ = rotate(rotation(heel, pose[1], 0.0), (0.0, tcg, 0.0))
        excess = np.array([lift - volume, pitching + volume * x]) * moving
        error = np.abs(excess / scale).max() / volume
        if abs(pose[1]) > 1:
            break
        if error < 1e-8:
            return Balance(float(pose[0]), float(pose[1]), float(y - rolling / volume))
        # Newton's step can overshoot where the waterplane changes abruptly, as at a deck edge.
        longest, previous = longest / 2 if error > previous else longest, error
        step = np.zeros(2)
        step[moving] = -np.linalg.lstsq(gradient[moving][:, moving], excess[moving])[0]
        if not step.any():
            step[0] = math.copysign(height, excess[0])
        pose += step * min(1, longest / np.abs(step * scale / [1, 2]).max())
    raise ComputationError(
        f"The ship has no equilibrium in sinkage and trim at {math.degrees(heel):g}° of heel. "
        "Check that the hull is closed."
    )


def righting_levers(
    mesh: Mesh,
    water_level: float,
    volume: float,
    heels: np.ndarray,
    wave: FrozenWave | None = None,
    tcg: float = 0.0,
) -> np.ndarray:
    """GZ at each of these rising heels, in radians; NaN where the ship would sink or go end over end."""
    levers, last = np.where(heels == 0, tcg, np.nan), None
    for index in np.flatnonzero(heels):
        with suppress(ComputationError):
            last = balance(mesh, water_level, volume, heels[index], wave, start=last, tcg=tcg)
            levers[index] = last.righting_lever
    return levers


def angle_of_list(mesh: Mesh, water_level: float, volume: float, tcg: float) -> float | None:
    """The least heel towards G's side at which she floats, or None if there is none."""
    last, side = None, -math.copysign(1, tcg)

    def righting(size: float) -> float:
        nonlocal last
        last = balance(mesh, water_level, volume, side * size, start=last, tcg=tcg)
        return side * last.righting_lever

    with suppress(ComputationError):
        return side * least_stable_heel(righting)
    return None


def least_stable_heel(righting: Callable[[float], float], start: float = 0.0) -> float:
    """The first heel beyond `start` at which this lever turns positive."""
    for low, high in pairwise([start, *np.radians(np.arange(2, 91, 2))]):
        if righting(high) > 0:
            from scipy.optimize import brentq

            return float(brentq(righting, low, high, xtol=1e-10))
    raise ComputationError("The ship capsizes.")


def _less(carried: Carried, buoyancy: Buoyancy, water_level: float, heel: float, step: float) -> Buoyancy:
    def weight(heave: float, pitch: float) -> np.ndarray:
        turned = rotation(heel, pitch, 0.0)
        volume, *moments = carried(turned[2], water_level - heave)
        x, y, _ = rotate(turned, tuple(moments))
        return np.array([volume, y, -x])

    def net(heave: float, pitch: float) -> tuple[np.ndarray, np.ndarray]:
        (lift, gradient), here = buoyancy(heave, pitch), weight(heave, pitch)
        slopes = (weight(heave + step, pitch) - here) / step, (weight(heave, pitch + 1e-6) - here) / 1e-6
        return lift - here, gradient - np.transpose(slopes)[::2]

    return net


def _in_calm(mesh: Mesh, water_level: float, heel: float) -> Buoyancy:
    def buoyancy(heave: float, pitch: float) -> tuple[np.ndarray, np.ndarray]:
        height = heave - water_level
        wet = immersion(mesh.moved(np.array(rotation(heel, pitch, 0.0)), np.array([0, 0, height])))
        area, flotation = wet.waterplane_area, wet.waterplane_centre[0]
        inertia = wet.waterplane_inertia[1] + area * flotation**2 + wet.volume * (wet.centre[2] - height)
        gradient = np.array([[-area, area * flotation], [area * flotation, -inertia]])
        return wet.volume * np.array([1, wet.centre[1], -wet.centre[0]]), gradient

    return buoyancy


def _on_wave(mesh: Mesh, water_level: float, heel: float, wave: FrozenWave) -> Buoyancy:
    number = 2 * math.pi / wave.length

    def buoyancy(heave: float, pitch: float) -> tuple[np.ndarray, np.ndarray]:
        turned = mesh.moved(np.array(rotation(heel, pitch, 0.0)), np.zeros(3))
        x, z = turned.vertices[:, 0], turned.vertices[:, 2] + heave - water_level
        elevation = wave.amplitude * np.cos(number * (x - wave.crest))
        # The same stretched pressure as the simulation's.
        below = np.maximum(elevation - z, 0)
        share = pressure_decay(number, below, wave.depth)
        head = elevation * share - z
        weights = wet_weights(turned, head)[:, 2:5]
        rise = np.where(head > 0, number * elevation * share * np.tanh(number * (wave.depth - below)), 0) - 1
        return head @ weights, (np.array([rise, -x * rise]) @ weights[:, ::2]).T

    return buoyancy

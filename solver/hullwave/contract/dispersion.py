"""The dispersion relation of linear waves, ω² = g k tanh kh, and what follows from it. It is written only here."""

import math
from typing import Any

import numpy as np

from hullwave.compiled.kernel import inlined
from hullwave.constants import GRAVITY


def wave_number(frequency: Any, depth: float = math.inf) -> Any:
    """Radians per metre, of waves with this frequency in rad/s, in water of this depth in m."""
    deep = frequency**2 / GRAVITY
    if depth == math.inf:
        return deep
    wanted = np.clip(deep * depth, 1e-300, 40.0)
    root = wanted / np.tanh(wanted**0.75) ** (2 / 3)  # Fenton and McKee's estimate, within 2 %
    for _ in range(4):
        tanh = np.tanh(root)
        root = root - (root * tanh - wanted) / (tanh + root * (1 - tanh**2))
    return deep / np.tanh(root)


@inlined
def wave_frequency(number: Any, depth: float = math.inf) -> Any:
    """The inverse of `wave_number`. Compiled code may call it too."""
    return np.sqrt(GRAVITY * number * (1.0 if depth == math.inf else np.tanh(number * depth)))


def group_velocity(frequency: Any, depth: float = math.inf) -> Any:
    """In m/s, of waves with this frequency above zero."""
    if depth == math.inf:
        return GRAVITY / (2 * frequency)
    number = wave_number(frequency, depth)
    twice = np.minimum(2 * number * depth, 80.0)
    return frequency / number * (1 + twice / np.sinh(twice)) / 2


def wave_length(frequency: Any, depth: float = math.inf) -> Any:
    """In m."""
    return 2 * math.pi / wave_number(frequency, depth)


def frequency_of_length(length: Any, depth: float = math.inf) -> Any:
    """The inverse of `wave_length`."""
    shallow = 1.0 if depth == math.inf else np.tanh(2 * math.pi * depth / length)
    return np.sqrt(2 * math.pi * GRAVITY / length * shallow)


def encounter_frequency(
    frequency: np.ndarray,
    speed: float,
    heading: np.ndarray | float,
    depth: float = math.inf,
    slip: tuple[float, float] = (0.0, 0.0),
) -> np.ndarray:
    """ω − k U cos(heading), and the shift of `Ship.slip`."""
    number = wave_number(frequency, depth)
    return frequency - number * speed * np.cos(heading) - doppler_shift(number, heading, slip)


def doppler_shift(number: Any, heading: Any, velocity: tuple[float, float]) -> Any:
    """How much lower a wave's frequency is at a point with this velocity through the water."""
    return number * (velocity[0] * np.cos(heading) + velocity[1] * np.sin(heading))


def highest_encounter(along: float, depth: float = math.inf) -> float:
    """Of waves that overtake a point which moves with them at this speed: where their groups keep pace with it."""
    if along <= 0:
        return math.inf
    frequency = _pacing(along, depth)
    return float(frequency - wave_number(frequency, depth) * along)


def frequency_met_at(met: np.ndarray, along: float, depth: float = math.inf) -> np.ndarray:
    """Of the longest waves that are met at these frequencies, at this speed `along` their travel."""
    if depth == math.inf:
        return 2 * met / (1 + np.sqrt(1 - 4 * along / GRAVITY * met))
    bounds = np.zeros_like(met), np.full_like(met, _pacing(along, depth)) if along > 0 else met
    return _bisected(lambda frequency: frequency - wave_number(frequency, depth) * along < met, *bounds)


def pressure_decay(number: Any, below: Any, depth: float = math.inf) -> Any:
    """cosh k(h − d) / cosh kh, at the depth d `below` the surface."""
    share = np.exp(-np.minimum(number * below, 30))
    if depth == math.inf:
        return share
    mirrored, bottom = (np.exp(-np.clip(number * each, 0, 30)) for each in (2 * depth - below, 2 * depth))
    return (share + mirrored) / (1 + bottom)


def _pacing(speed: float, depth: float) -> float:
    deep = GRAVITY / (2 * speed)
    if depth == math.inf:
        return deep
    return float(_bisected(lambda at: group_velocity(at, depth) > speed, np.zeros(()), np.array(2 * deep)))


def _bisected(is_low: Any, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    for _ in range(52):
        middle = (low + high) / 2
        below = is_low(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2

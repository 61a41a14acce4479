"""The waves that a moving, oscillating ship can make, as a quadrature rule.

A wave of number κ that travels at α to the bow has m = κ cos α along the ship. The water feels it at
σ = ωe + U m, so g κ tanh κh = σ², and it exists where κ > |m|. In m, Maruo's k₁ and k₂ systems join into one
integral, which holds at rest and for either sign of ωe. Its weight κ/√(κ² − m²) is singular at the waves
that run along the ship, so the range is cut there and each piece is mapped by a cosine.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import pairwise

import numpy as np

import hullwave as hw

_GAUSS = np.polynomial.legendre.leggauss(6)
STILL = 1e-9  # m/s: a speed that counts as none


@dataclass(frozen=True, eq=False)
class WaveRule:
    """Points in m, both where waves exist and where the disturbance only clings to the ship."""

    along: np.ndarray  # m
    step: np.ndarray  # dm
    frequency: np.ndarray  # σ
    depth: float = math.inf

    @cached_property
    def number(self) -> np.ndarray:
        """κ."""
        return hw.wave_number(np.abs(self.frequency), self.depth)

    @cached_property
    def cosine(self) -> np.ndarray:
        """m/κ, which is beyond ±1 where there is no wave."""
        return self.along / np.maximum(self.number, 1e-30)

    @cached_property
    def sine(self) -> np.ndarray:
        """√|1 − cos²α|."""
        return np.sqrt(np.maximum(np.abs(1 - self.cosine**2), 1e-24))

    @cached_property
    def shoaling(self) -> np.ndarray:
        """tanh κh + κh sech² κh, which is one in deep water."""
        return shoaling(self.frequency, self.depth)

    @cached_property
    def action(self) -> np.ndarray:
        """The weights that give, from |H|², the flux of wave action over ρ. Each unit carries momentum m."""
        flux = np.sign(self.frequency) * self.step / (self.sine * self.shoaling)
        return np.where(np.abs(self.cosine) < 1, flux, 0) / (4 * np.pi)


def wave_rule(
    frequency: float,
    speed: float,
    length: float,
    reach: float,
    resolution: float = 1.0,
    depth: float = math.inf,
) -> WaveRule:
    """The rule over |m| < reach, fine enough for the interference between the ends of a hull this long."""
    cuts = _cuts_in_deep_water(frequency, speed) if depth == math.inf else _cuts(frequency, speed, depth)
    edges = sorted({-reach, 0.0, *(cut for cut in cuts if abs(cut) < reach), reach})

    along, step = [], []
    for start, end in pairwise(edges):
        places, weights = _unit_rule(math.ceil(resolution * (2 + (end - start) * length / 12)))
        along.append(start + (end - start) * places)
        step.append((end - start) * weights)
    points = np.concatenate(along)
    felt = frequency + speed * points
    near = np.abs(points) < 3 * hw.wave_number(np.abs(felt), depth)  # the rest is too far from any wave
    return WaveRule(points[near], np.concatenate(step)[near], felt[near], depth)


def shoaling(frequency: np.ndarray, depth: float) -> np.ndarray:
    """The group velocity over that in deep water, and so the energy flux of a wave of unit potential."""
    felt = np.maximum(np.abs(frequency), 1e-12)
    return hw.group_velocity(felt, depth) / hw.group_velocity(felt)


def critical_frequency(speed: float, depth: float) -> float:
    """The encounter frequency past which no wave runs ahead of a ship under way: g/4U in deep water."""
    number = pacing_number(speed, depth)
    return float(hw.wave_frequency(number, depth) - number * speed)


@lru_cache(maxsize=64)
def pacing_number(speed: float, depth: float) -> float:
    """The number of the waves whose groups keep pace with this speed above zero. It is zero past √(gh)."""
    deep = hw.GRAVITY / (2 * speed) ** 2
    if depth == math.inf:
        return deep

    def gain(number: float) -> float:
        return hw.group_velocity(hw.wave_frequency(number, depth), depth) - speed

    return _root(gain, 1e-9 * deep, 5 * deep) if gain(1e-9 * deep) > 0 else 0.0


def numbers_met_at(met: float, following: float, depth: float) -> list[float]:
    """Those of the waves that are met at this frequency, of either sign, at this speed in their direction."""

    def excess(number: float) -> float:
        return hw.wave_frequency(number, depth) - number * following - met

    if abs(following) <= STILL:
        return [hw.wave_number(met, depth)] if met > 0 else []
    if following < 0:
        return [_root(excess, 0, hw.wave_number(met, depth) * 1.001)] if met > 0 else []
    if excess(peak := pacing_number(following, depth)) <= 0:
        return []
    shortest = 2 * (hw.GRAVITY / following + 2 * abs(met)) / following
    return [*([_root(excess, 0, peak)] if met > 0 else []), _root(excess, peak, shortest)]


def _cuts(frequency: float, speed: float, depth: float) -> list[float]:
    """The m of the waves that run along the ship, and of the peak that is left where two have merged."""
    cuts = []
    for sign in (1, -1):
        ahead, astern = (numbers_met_at(sign * frequency, way * speed, depth) for way in (1, -1))
        if speed > STILL and not ahead:
            ahead = [(hw.wave_frequency(pacing_number(speed, depth), depth) - sign * frequency) / speed]
        cuts += [sign * number for number in ahead] + [-sign * number for number in astern]
    return cuts


def _cuts_in_deep_water(frequency: float, speed: float) -> list[float]:
    """The same in closed form."""
    cuts = []
    for sign in (1, -1):
        discriminant = 1 - 4 * sign * frequency * speed / hw.GRAVITY
        if discriminant >= 0:
            root = math.sqrt(discriminant)
            waves = [2 * frequency / (1 + root)]
            waves += [sign * hw.GRAVITY * (1 + root) / (2 * speed)] if speed else []
            cuts += [sign * wave**2 / hw.GRAVITY for wave in waves]
        else:  # past Ω = 1/4 no wave runs ahead, but the weight still peaks where the two have merged
            cuts.append(sign * hw.GRAVITY / (2 * speed**2) - frequency / speed)
    return cuts


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return brentq(function, low, high, xtol=1e-14)


@cache
def _unit_rule(panels: int) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights from 0 to 1, drawn towards both ends."""
    angle = (np.arange(panels)[:, None] + (1 + _GAUSS[0]) / 2).ravel() * np.pi / panels
    return np.sin(angle / 2) ** 2, np.sin(angle) * np.tile(_GAUSS[1], panels) * np.pi / (4 * panels)

"""The waves that a moving, oscillating ship can make, as a quadrature rule.

A wave of number κ that travels at α to the bow has m = κ cos α along the ship. The water feels it at
σ = ωe + U m, so κ = σ²/g, and it exists where κ > |m|. In m, Maruo's k₁ and k₂ systems join into one
integral, which holds at rest and for either sign of ωe. Its weight κ/√(κ² − m²) is singular at the waves
that run along the ship, so the range is cut there and each piece is mapped by a cosine.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

import hullwave as hw

_GAUSS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True, eq=False)
class WaveRule:
    """Points in m, both where waves exist and where the disturbance only clings to the ship."""

    along: np.ndarray  # m
    step: np.ndarray  # dm
    frequency: np.ndarray  # σ

    @cached_property
    def number(self) -> np.ndarray:
        """κ."""
        return self.frequency**2 / hw.GRAVITY

    @cached_property
    def cosine(self) -> np.ndarray:
        """m/κ, which is beyond ±1 where there is no wave."""
        return self.along / np.maximum(self.number, 1e-30)

    @cached_property
    def sine(self) -> np.ndarray:
        """√|1 − cos²α|."""
        return np.sqrt(np.maximum(np.abs(1 - self.cosine**2), 1e-24))

    @cached_property
    def action(self) -> np.ndarray:
        """The weights that give, from |H|², the flux of wave action over ρ. Each unit carries momentum m."""
        flux = np.sign(self.frequency) * self.step / self.sine
        return np.where(np.abs(self.cosine) < 1, flux, 0) / (4 * np.pi)


def wave_rule(
    frequency: float, speed: float, length: float, reach: float, resolution: float = 1.0
) -> WaveRule:
    """The rule over |m| < reach, fine enough for the interference between the ends of a hull this long."""
    cuts = [0.0]
    for sign in (1, -1):
        discriminant = 1 - 4 * sign * frequency * speed / hw.GRAVITY
        if discriminant >= 0:
            root = math.sqrt(discriminant)
            waves = [2 * frequency / (1 + root)]
            waves += [sign * hw.GRAVITY * (1 + root) / (2 * speed)] if speed else []
            cuts += [sign * wave**2 / hw.GRAVITY for wave in waves]
        else:  # past Ω = 1/4 no wave runs ahead, but the weight still peaks where the two have merged
            cuts.append(sign * hw.GRAVITY / (2 * speed**2) - frequency / speed)
    edges = sorted({-reach, *(cut for cut in cuts if abs(cut) < reach), reach})

    along, step = [], []
    for start, end in pairwise(edges):
        places, weights = _unit_rule(math.ceil(resolution * (2 + (end - start) * length / 12)))
        along.append(start + (end - start) * places)
        step.append((end - start) * weights)
    points = np.concatenate(along)
    felt = frequency + speed * points
    near = np.abs(points) * hw.GRAVITY < 3 * felt**2  # the rest is too far from any wave to matter
    return WaveRule(points[near], np.concatenate(step)[near], felt[near])


@cache
def _unit_rule(panels: int) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights from 0 to 1, drawn towards both ends."""
    angle = (np.arange(panels)[:, None] + (1 + _GAUSS[0]) / 2).ravel() * np.pi / panels
    return np.sin(angle / 2) ** 2, np.sin(angle) * np.tile(_GAUSS[1], panels) * np.pi / (4 * panels)

"""A steady wave of any height up to breaking, by Rienecker and Fenton's Fourier method.

In the wave's frame, with lengths over 1/k and speeds over √(g/k), the stream function is
ψ = −c z + Σ bⱼ sinh j(kh + z) / cosh jkh · cos jX. The surface is a streamline of constant pressure. Its mean is z = 0,
and below the troughs the water has no mean velocity.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import wave_number
from hullwave.errors import InputError

_STEPS, _ROUNDS = 12, 30
_WORST_SURFACE = 0.005  # the error in head between the points that are solved, over the wave's height


@dataclass(frozen=True, eq=False)
class SteadyWave:
    """In SI units. Its phase θ is zero under a crest, and grows with time."""

    number: float
    depth: float
    celerity: float
    bernoulli: float  # m: the head at which the water would be at rest in the wave's frame
    elevations: np.ndarray  # the amplitudes of cos jθ, from j = 1
    velocities: np.ndarray  # those of the horizontal velocity, with the decay cosh jk(h + z) / cosh jkh

    @property
    def frequency(self) -> float:
        """In rad/s."""
        return self.number * self.celerity

    def elevation(self, phase: np.ndarray) -> np.ndarray:
        """Above the mean level."""
        return np.cos(np.multiply.outer(phase, np.arange(1, len(self.elevations) + 1))) @ self.elevations

    def flow(self, phase: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The dynamic pressure over ρg, and the velocities along the wave and upwards."""
        order = np.arange(1, len(self.velocities) + 1)
        cosh, sinh = _falls(order, self.number * z, self.number * self.depth)
        turned = np.multiply.outer(phase, order)
        along, upward = (cosh * np.cos(turned)) @ self.velocities, -(sinh * np.sin(turned)) @ self.velocities
        return self.bernoulli - ((along - self.celerity) ** 2 + upward**2) / (2 * GRAVITY), along, upward


def highest_wave(length: float, depth: float) -> float:
    """The height at which it breaks: Fenton's (1990) fit to Williams's solutions."""
    x = length / depth
    return (
        length
        * np.polyval([0.0077829, 0.0095721, 0.141063], x)
        / np.polyval([0.0093407, 0.0317567, 0.078834, 1], x)
    )


@lru_cache(16)
def steady_wave(
    height: float, depth: float, length: float | None = None, frequency: float = 0.0
) -> SteadyWave:
    """The wave of this length, or else of this frequency."""
    if length:
        return _of_length(height, depth, length)
    # A steep wave is longer than a small one of its period, by up to a third. The longer guess is the safer.
    last = 2 * math.pi / wave_number(frequency, depth) * 1.3
    lengths, errors = [last], list[float]()
    for _ in range(_ROUNDS):
        wave = _of_length(height, depth, lengths[-1])
        errors.append(math.log(wave.frequency / frequency))
        if abs(errors[-1]) < 1e-11:
            break
        slope = (errors[-1] - errors[-2]) / math.log(lengths[-1] / lengths[-2]) if len(errors) > 1 else -1.0
        lengths.append(lengths[-1] * math.exp(-errors[-1] / min(slope, -0.5)))
    return wave


def _of_length(height: float, depth: float, length: float) -> SteadyWave:
    number, highest = 2 * math.pi / length, highest_wave(length, depth)
    what = f"A wave {height:g} m high and {length:.4g} m long"
    if height > highest:
        raise InputError(f"{what} would break. In this water, the highest of that length is {highest:.3g} m.")
    # A long wave in shallow water has a narrow crest.
    terms, kh = min(round(24 + 2 * length / depth), 128), number * depth
    small = math.sqrt(math.tanh(kh))
    points = np.arange(terms + 1) * math.pi / terms
    found = [np.r_[np.zeros(2 * terms + 1), small, 0, small**2 / 2]]
    slope = np.r_[np.cos(points) / 2, 1 / (2 * small), np.zeros(terms + 2)]
    # The steps in height shorten towards the last, as the crest sharpens.
    heights = number * height * np.sin(np.linspace(0, math.pi / 2, _STEPS + round(length / depth) + 1))
    for last, step in enumerate(np.diff(heights)):
        found.append(_solved(found[-1] + step * slope, heights[last + 1], kh, points))
        slope = (found[-1] - found[-2]) / step
    surface, stream, (celerity, _, bernoulli) = np.split(found[-1], [terms + 1, 2 * terms + 1])
    elevations = np.fft.rfft(np.r_[surface, surface[-2:0:-1]]).real[1:] / terms
    elevations[-1] /= 2
    unit = math.sqrt(GRAVITY / number)
    velocities = unit * np.arange(1, terms + 1) * stream
    wave = SteadyWave(number, depth, unit * celerity, bernoulli / number, elevations / number, velocities)
    between = wave.elevation(middle := points[1:] - points[1] / 2)
    if not np.abs(wave.flow(middle, between)[0] - between).max() < _WORST_SURFACE * height:
        raise InputError(
            f"{what} is too near breaking, or too long for this depth, for the stream function to be solved. "
            f"The highest of that length is {highest:.3g} m. Lower it."
        )
    return wave


def _falls(order: np.ndarray, z: np.ndarray, kh: float) -> tuple[np.ndarray, np.ndarray]:
    """cosh j(kh + z) and sinh j(kh + z), over cosh jkh."""
    rising, mirrored = (np.exp(np.multiply.outer(each, order)) for each in (z, -2 * kh - z))
    return (rising + mirrored) / (scale := 1 + np.exp(-2 * kh * order)), (rising - mirrored) / scale


def _solved(unknowns: np.ndarray, height: float, kh: float, points: np.ndarray) -> np.ndarray:
    """Newton's method for the surface, the bⱼ, c, the surface's ψ and Bernoulli's constant. NaN if it fails."""
    count = len(points)
    order, ones = np.arange(1, count), np.ones((count, 1))
    cos, sin = np.cos(np.outer(points, order)), np.sin(np.outer(points, order))
    ends = np.zeros((2, len(unknowns)))
    ends[0, :count], ends[1, [0, count - 1]] = np.r_[0.5, np.ones(count - 2), 0.5], (1, -1)
    for _ in range(_ROUNDS):
        if not np.abs(unknowns[:count]).max() < 1:
            break
        z, stream, (celerity, level, bernoulli) = np.split(unknowns, [count, 2 * count - 1])
        cosh, sinh = _falls(order, z, kh)
        by_u, by_w = order * cosh * cos, order * sinh * sin
        u, w = by_u @ stream - celerity, by_w @ stream
        shear = u * ((order**2 * sinh * cos) @ stream) + w * ((order**2 * cosh * sin) @ stream)
        errors = np.r_[
            (sinh * cos) @ stream - celerity * z - level,
            (u**2 + w**2) / 2 + z - bernoulli,
            ends @ unknowns - [0, height],
        ]
        if np.abs(errors).max() < 1e-13 + 1e-10 * height:
            return unknowns
        streamline = np.hstack([np.diag(u), sinh * cos, -z[:, None], -ones, 0 * ones])
        pressure = np.hstack(
            [np.diag(1 + shear), u[:, None] * by_u + w[:, None] * by_w, -u[:, None], 0 * ones, -ones]
        )
        unknowns = unknowns - np.linalg.solve(np.vstack([streamline, pressure, ends]), errors)
    return np.full_like(unknowns, math.nan)

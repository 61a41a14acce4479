"""What a level bottom adds to the Green function of `green`, and to the waves round a section.

In the depth h, with v = z + ζ, u = z − ζ and r₂ the distance from the source's image in the bottom, the real part of G
gains

    ln(r₂/h) − PV ∫ ({A exp(μv) + B [exp(μu) + exp(−μu) + exp(−μ(v + 2h))] exp(−2μh)} cos μ(y − η) + exp(−μh)) dμ/μ,

where B = (μ + K) / (μ − K − (μ + K) exp(−2μh)), A = B − (μ + K)/(μ − K), and K = ω²/g. Only A and B depend on the
frequency, and only their factors on the section. Those factors are smooth in μ, so they are interpolated between a
few dozen values of it, and one matrix product gives the integral at every frequency.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import group_velocity, wave_number
from hullwave.linear.strip.panels import Panels

_REACH = 14.0  # μh, beyond which the integrand is negligible
_NEAREST = 1e-7  # of the lowest Kh: where the integral starts
_GAUSS = np.polynomial.legendre.leggauss(6)


def images(height: np.ndarray, depth: float) -> list[tuple[int, np.ndarray]]:
    """A wave over a bottom is one of deep water and its mirror image: the sign of each one's z, and its z."""
    return [(1, height)] if depth == math.inf else [(1, height), (-1, -height - 2 * depth)]


def orbital_speed(frequency: Any, depth: float) -> Any:
    """That of each of the `images` of a unit wave, where its z is zero."""
    if depth == math.inf:
        return frequency
    return frequency / np.maximum(-np.expm1(-2 * wave_number(frequency, depth) * depth), 1e-300)


def shoaling(frequency: np.ndarray, depth: float) -> np.ndarray:
    """The group velocity in deep water over that in this depth. A source makes waves so much higher."""
    return group_velocity(frequency) / group_velocity(frequency, depth)


def standing_waves(
    panels: Panels, points: np.ndarray, deep_numbers: np.ndarray, depth: float
) -> tuple[np.ndarray, ...]:
    """`_layers` of the wave ψ of `SectionFlow`."""
    frequency = np.sqrt(GRAVITY * deep_numbers)
    number = wave_number(frequency, depth)
    size = np.sqrt(shoaling(frequency, depth)) / (1 + np.exp(-2 * number * depth))
    own, mirrored = _layers(panels, points, number), _layers(panels, points, number, 2 * depth)
    return tuple(size * (first + second) for first, second in zip(own, mirrored, strict=True))


def bottom_layers(
    panels: Panels, points: np.ndarray, deep_numbers: np.ndarray, fluxes: np.ndarray, depth: float
) -> np.ndarray:
    """The integral's part of the equations: (odd and even, points, panels + m, wave numbers and infinity)."""
    breadth = 2 * np.abs(panels.nodes.real).max() / depth
    nodes, weights, constant = _rule((deep_numbers * depth).tobytes(), 8 * math.ceil(2.5 + 0.8 * breadth))

    def factors(*mirror: float) -> tuple[np.ndarray, np.ndarray]:
        at_points, double, mean = _layers(panels, points, nodes / depth, *mirror)
        return at_points[:, :, None], np.concatenate([double, fluxes @ mean], axis=1)[:, None]

    (rising, from_rising), (falling, from_falling) = factors(), factors(depth)
    terms = (
        rising * from_rising,
        rising * from_falling + falling * (from_rising + np.exp(-nodes) * from_falling),
    )
    # The port half's source and its twin to starboard make twice the product of their sines or cosines.
    layers = np.concatenate(terms, axis=3).reshape(-1, len(weights)) @ (-2 * weights)
    layers = layers.reshape(*terms[0].shape[:3], -1)
    layers[1, :, len(panels.first) :] -= 2 * np.outer(fluxes[1].sum(axis=1), constant + math.log(depth))
    return layers


def _layers(
    panels: Panels, points: np.ndarray, number: np.ndarray, mirror: float | None = None
) -> tuple[np.ndarray, ...]:
    """exp(μz) sin μy and exp(μz) cos μy at the points, their ∫ ∂/∂n ds on the panels, and their means there.

    Each is (odd and even, places, wave numbers). With a `mirror`, −z − mirror stands for z.
    """
    places, chords, sign = np.concatenate([panels.nodes, points]), panels.chords, 1
    if mirror is not None:
        places, chords, sign = places.conj() - 1j * mirror, chords.conj(), -1
    waves = np.exp(-1j * places[:, None] * number)
    change = waves[panels.first + 1] - waves[panels.first]
    parts = waves[len(panels.nodes) :], -1j * sign * change, 1j * change / (chords[:, None] * number)
    return tuple(np.array([-part.imag, part.real]) for part in parts)


@lru_cache(64)  # the sections of a hull share a few rules
def _rule(numbers: bytes, count: int) -> tuple[np.ndarray, np.ndarray, float]:
    """For these Kh: Chebyshev's nodes in μh, the weights (A and B × nodes, Kh and infinity), and ∫ exp(−μh) dμ/μ.

    The path passes above the poles, whose residues are real, so its real part is the principal value.
    """
    inverse = np.append(1 / np.frombuffer(numbers), 0)
    start, rise = _NEAREST / max(inverse.max(), 1), _REACH / count
    corners = np.geomspace(start, rise, math.ceil(1.5 * math.log(rise / start))) * (1 + 1j)
    corners = np.r_[corners, np.linspace(rise, _REACH, count)[1:] + 1j * rise]
    half = np.diff(corners)[:, None] / 2
    path, step = (
        (corners[:-1, None] + half * (1 + _GAUSS[0])).reshape(-1, 1),
        (half * _GAUSS[1]).reshape(-1, 1),
    )

    plus, minus, far = path * inverse + 1, path * inverse - 1, np.exp(-2 * path)
    b = plus / (minus - plus * far) * step / path
    kernels = np.array([b * plus * far / minus, b * np.exp(-path)])
    angles = np.pi * (np.arange(count) + 0.5) / count
    moments = (np.cos(np.arange(count)[:, None] * np.arccos(2 * path.T / _REACH - 1)) @ kernels).real
    moments[:, 0] /= 2
    weights = 2 / count * np.cos(np.outer(angles, np.arange(count))) @ moments
    constant = -math.log(abs(corners[0])) - np.euler_gamma
    return _REACH * (1 + np.cos(angles)) / 2, weights.reshape(2 * count, -1), constant

"""Integrals over panels of the Green function of a pulsating source in deep water, in two dimensions.

With r and r₁ the distances from the source and from its image above the surface, K the wave number
and Z = K (z + ζ + i|y − η|), the Green function is

    G = ln r − ln r₁ − 2 Re[exp(Z) (E₁(Z) + iπ)] + 2πi Re exp(Z).

The bracket is the derivative of Ψ = g(Z) + iπ (exp(Z) − 1), where g = exp(Z) E₁(Z) + ln Z + γ, so both
layers on a straight panel are differences of Ψ between its ends. g does not oscillate and is analytic in
ln Z. As the wave numbers rise by a constant factor, one set of weights interpolates it for all of them.
"""

from functools import cache

import numpy as np

from hullwave.compiled.kernel import kernel
from hullwave.linear.strip.panels import Panels

WAVE_NUMBER_STEP = 2 * np.log(1.11)  # in ln K
_LOWEST, _HIGHEST = -36.0, 14.0  # ln|Z| in the table
_RAYS = 33  # of arg Z, from π/2 to π
_RAY_STEP = np.pi / 2 / (_RAYS - 1)


def logarithmic_layers(panels: Panels, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """∫ ∂(ln r)/∂n ds and the mean of ln r, over each panel from each point: (..., panels) each."""
    offsets = panels.nodes - points[..., None]
    start, end = offsets[..., panels.first], offsets[..., panels.first + 1]
    logarithm = np.log(np.abs(offsets))
    turned = end * start.conj()
    angle = np.arctan2(turned.imag, turned.real)
    start, end = start / panels.chords, end / panels.chords
    mean = end.real * logarithm[..., panels.first + 1] - start.real * logarithm[..., panels.first]
    return angle, mean - start.imag * angle - 1


def add_wave_layers(
    system: np.ndarray,
    panels: Panels,
    points: np.ndarray,
    wave_numbers: np.ndarray,
    waves: np.ndarray,
    fluxes: np.ndarray,
) -> None:
    """Add the real wave terms of G to the equations at these points; see `_add_wave_layers`.

    `waves` is exp(K (z − iy)) at the nodes and then at the points: (nodes + points, wave numbers).
    `fluxes` (odd and even, m, panels) are the flows through the panels that make the right-hand sides.
    """
    sides = np.array([points, -points.conj()])[..., None]
    across = sides.real - panels.nodes.real
    depth = sides.imag + panels.nodes.imag
    radius = np.log(wave_numbers[0] * np.hypot(depth, across))
    table = _table()
    column = np.clip((radius - _LOWEST) / WAVE_NUMBER_STEP, 2, table.shape[2] - len(wave_numbers) - 4)
    ray = np.arctan2(np.maximum(-depth, 0), np.abs(across)) / _RAY_STEP
    sources = -2j * fluxes / panels.chords
    _add_wave_layers(
        system,
        table,
        column,
        ray,
        across,
        np.array([waves.real, waves.imag]),
        panels.first,
        sources,
        1 / wave_numbers,
        np.empty((2, len(panels.nodes), len(wave_numbers))),
        np.empty(6, complex),
    )


@cache
def _table() -> np.ndarray:
    """The real and imaginary parts of g: (2, rays, radii)."""
    from scipy.special import exp1

    angle = np.pi / 2 + _RAY_STEP * np.arange(_RAYS)[:, None]
    logarithm = np.arange(_LOWEST, _HIGHEST, WAVE_NUMBER_STEP) + 1j * angle
    z = np.exp(logarithm)
    near, tiny = np.abs(z) < 200, np.abs(z) < 1e-6
    g = (1 - (1 - (2 - (6 - 24 / z) / z) / z) / z) / z
    g[near] = np.exp(z[near]) * exp1(z[near])
    g += logarithm + np.euler_gamma
    g[tiny] = (z * (1 - np.euler_gamma - logarithm))[tiny]
    return np.array([g.real, g.imag])


@kernel
def _add_wave_layers(
    system: np.ndarray,  # (odd and even, rows, panels + m or more, wave numbers)
    table: np.ndarray,
    column: np.ndarray,  # (port and starboard, points, nodes): place in the table at the first wave number
    ray: np.ndarray,  # the same shape
    across: np.ndarray,  # the same shape: y − η
    waves: np.ndarray,  # (real and imaginary, nodes + points, wave numbers)
    first: np.ndarray,  # (panels,)
    sources: np.ndarray,  # (odd and even, m, panels): what multiplies a panel's ΔΨ/K on the right-hand side
    inverse: np.ndarray,  # (wave numbers,): 1/K
    psi: np.ndarray,  # work space (2, nodes, wave numbers)
    weights: np.ndarray,  # work space (6,)
) -> None:
    """Double layers go to the panels' columns, and single layers of the fluxes to the m after them."""
    nodes, panels, count = column.shape[2], len(first), len(inverse)
    for side in range(2):
        mirror = 1.0 - 2.0 * side
        for i in range(column.shape[1]):
            for j in range(nodes):
                row, start = int(ray[side, i, j] + 0.5), int(column[side, i, j]) - 2
                t = complex(column[side, i, j] - start, (ray[side, i, j] - row) * _ASPECT)
                product = 1.0 + 0j
                for m in range(6):
                    weights[m] = product * _LAGRANGE[m]
                    product *= t - m
                product = 1.0 + 0j
                for m in range(5, -1, -1):
                    weights[m] *= product
                    product *= t - m
                sign = 1.0 if across[side, i, j] >= 0 else -1.0
                real, imaginary = table[0, row, start:], table[1, row, start:]
                for f in range(count):
                    a, b = waves[0, nodes + i, f], -mirror * waves[1, nodes + i, f]
                    re = -np.pi * sign * (a * waves[1, j, f] + b * waves[0, j, f])
                    im = np.pi * (a * waves[0, j, f] - b * waves[1, j, f] - 1)
                    for m in range(6):
                        re += weights[m].real * real[f + m] - weights[m].imag * imaginary[f + m]
                        im += weights[m].real * imaginary[f + m] + weights[m].imag * real[f + m]
                    psi[0, j, f], psi[1, j, f] = re, sign * im
            for p in range(panels):
                j = first[p]
                for f in range(count):
                    im = psi[1, j + 1, f] - psi[1, j, f]
                    system[0, i, p, f] -= 2 * mirror * im
                    system[1, i, p, f] -= 2 * im
                for m in range(sources.shape[1]):
                    odd, even = mirror * sources[0, m, p], sources[1, m, p]
                    for f in range(count if odd != 0 or even != 0 else 0):
                        re = (psi[0, j + 1, f] - psi[0, j, f]) * inverse[f]
                        im = (psi[1, j + 1, f] - psi[1, j, f]) * inverse[f]
                        system[0, i, panels + m, f] += odd.real * re - odd.imag * im
                        system[1, i, panels + m, f] += even.real * re - even.imag * im


_ASPECT = _RAY_STEP / WAVE_NUMBER_STEP
_LAGRANGE = np.array([-1 / 120, 1 / 24, -1 / 12, 1 / 12, -1 / 24, 1 / 120])

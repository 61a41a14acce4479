"""One section's radiation potentials, by Green's identity with a constant potential on each panel.

Sway and roll are odd in y and heave is even, so each needs only the port half. The identity is also
imposed at points on the waterline inside the hull, which removes the irregular frequencies, and the
equations are solved by least squares.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hullwave.linear.strip.bottom import bottom_layers, standing_waves
from hullwave.linear.strip.green import WAVE_NUMBER_STEP, add_wave_layers, logarithmic_layers
from hullwave.linear.strip.panels import Panels

_LID_WEIGHT, _MOST_LID_GAIN = 0.3, 30.0
_BAND, _SAMPLES = 2, 8  # an average reaches so many frequencies to each side, with so many samples in each
_SAME_SYMMETRY = np.array([[1, 0, 1], [0, 1, 0], [1, 0, 1]])


@dataclass(frozen=True, eq=False)
class SectionFlow:
    """The flows round a section, with time as exp(+iωt) and roll about y = z = 0.

    A flow's Kochin function is H = ∫ (ψ ∂φ/∂n − φ ∂ψ/∂n) ds round both halves, where ψ is the standing wave
    exp(Kz) sin Ky for an odd flow and exp(Kz) cos Ky for an even one. Far to port the potential is
    exp(Kz − iKy) times −H if odd, and times iH if even. In the depth h, k stands for K, and
    cosh k(z + h) / cosh kh for exp(Kz), times the root of `shoaling`. The damping is then still ρω|H|².
    """

    # Unit sway, heave and roll velocities:
    potentials: np.ndarray  # (wave numbers and then infinity, 3, panels)
    kochin: np.ndarray  # (wave numbers, 3)
    added_mass: np.ndarray  # (wave numbers and then infinity, 3, 3): (a + b/iω)/ρ
    # The fixed section in the standing wave ψ:
    standing: np.ndarray  # (wave numbers, odd and even, panels): the whole potential
    scattering: np.ndarray  # (wave numbers, odd and even): the Kochin function of the scattered part


def rising_wave_numbers(lowest: float, count: int) -> np.ndarray:
    """The values of K = ω²/g at which a section is solved: each frequency is 11 % above the last."""
    return lowest * np.exp(WAVE_NUMBER_STEP * np.arange(count))


def solve_section(panels: Panels, lowest: float, count: int, depth: float = math.inf) -> SectionFlow:
    """The flow at `rising_wave_numbers(lowest, count)`, and at infinite frequency."""
    fluxes = panels.fluxes
    given = np.array([fluxes[::2], [fluxes[1], 0 * fluxes[1]]])
    potential, standing, half_kochin = _solved(panels, rising_wave_numbers(lowest, count), given, depth)
    scattering = -2 * half_kochin[..., -1].T
    potentials = np.stack([potential[0, ..., 0], potential[1, ..., 0], potential[0, ..., 1]], axis=1)
    kochin = -2 * np.stack([half_kochin[0, :, 0], half_kochin[1, :, 0], half_kochin[0, :, 1]], axis=1)
    added_mass = -2 * (potentials.real @ fluxes.T) + 0j
    # Damping from the radiated energy is never negative, and keeps its accuracy where it is small.
    added_mass[:-1] -= 1j * (kochin[:, :, None] * kochin[:, None].conj()).real
    added_mass = (added_mass + added_mass.transpose(0, 2, 1)) / 2 * _SAME_SYMMETRY
    return SectionFlow(potentials, kochin, added_mass, standing, scattering)


def solve_section_in_bands(panels: Panels, lowest: float, count: int, depth: float = math.inf) -> SectionFlow:
    """As `solve_section`, with each value averaged over a band of frequencies. That keeps it causal.

    In two dimensions, the water in a gap resonates in peaks too sharp for the frequencies to follow.
    In a real ship it escapes along the gap, and is damped at the edges.
    """
    return SectionFlow(
        *_in_bands(lambda *at: list(vars(solve_section(panels, at[0], at[1], depth)).values()), lowest, count)
    )


def potentials_of_outflow(panels: Panels, lowest: float, count: int, depth: float = math.inf) -> np.ndarray:
    """The potential of a unit flow out through each panel: (wave numbers and infinity, odd and even, at, through)."""

    def solve(lowest: float, count: int) -> list[np.ndarray]:
        each = np.array([np.eye(len(panels.first))] * 2)
        return [_solved(panels, rising_wave_numbers(lowest, count), each, depth)[0].swapaxes(0, 1)]

    return (_in_bands(solve, lowest, count) if panels.has_gap else solve(lowest, count))[0]


def _in_bands(solve: Callable[[float, int], list[np.ndarray]], lowest: float, count: int) -> list[np.ndarray]:
    shifts = (np.arange(_SAMPLES) + 0.5) / _SAMPLES - _BAND
    flows = [solve(lowest * np.exp(WAVE_NUMBER_STEP * s), count + 2 * _BAND - 1) for s in shifts]
    window = np.cos(np.pi / 2 * (shifts[:, None] + np.arange(2 * _BAND)) / _BAND) ** 2
    averages = []
    for tables in map(np.array, zip(*flows, strict=True)):
        bands = sliding_window_view(tables, 2 * _BAND, axis=1)[:, :count]
        average = np.einsum("sf...b,sb->f...", bands, window / window.sum())
        averages.append(np.concatenate([average, tables[0, count + 2 * _BAND - 1 :]]))
    return averages


def _solved(
    panels: Panels, wave_numbers: np.ndarray, fluxes: np.ndarray, depth: float
) -> tuple[np.ndarray, ...]:
    """For these flows out of the panels (odd and even, m, panels), three things.

    They are φ (2, wave numbers and infinity, panels, m), `SectionFlow.standing`, and h (2, wave numbers, m + 1).
    """
    size, given = len(panels.first), slice(len(panels.first), -2)
    points = np.concatenate([panels.collocation, panels.lid])
    direct, image = _rankine_equations(panels, points, fluxes, depth)

    # Columns: the panels, the right-hand sides, and two for the Kochin function. The last row defines it.
    system = np.zeros((2, len(points) + 1, size + fluxes.shape[1] + 2, len(wave_numbers)))
    system[:, :-1, :size] = (direct + image)[..., :size, None]
    system[:, :-1, given] = (direct - image)[..., size:, None]
    waves = np.exp(-1j * np.concatenate([panels.nodes, points])[:, None] * wave_numbers)
    add_wave_layers(system, panels, points, wave_numbers, waves, fluxes)
    limit = (direct - image)[:, :size]
    if depth == math.inf:
        _add_standing_waves(system, panels, wave_numbers, waves, fluxes)
    else:
        layers = bottom_layers(panels, points, wave_numbers, fluxes, depth)
        system[:, :-1, :-2] += layers[..., :-1]
        limit += layers[:, :size, :, -1]
        wave, double, mean = standing_waves(panels, points, wave_numbers, depth)
        system[:, -1, :size], system[:, -1, given] = double, fluxes @ mean
        system[:, :-1, -2], system[:, -1, -1] = 4 * np.pi * wave, 1

    # A thin plate's equations are as small as its thickness.
    weights = np.ones((2, len(points) + 1))
    weights[:, :size] = 1 / np.linalg.norm((direct + image)[:, :size, :size], axis=2)
    # So are all of them over a narrow gap, those of the lid too.
    narrow = np.hypot(1, panels.nodes.real.max() / (depth + panels.nodes.imag.min()))
    weights[:, size:-1] = _LID_WEIGHT / np.pi * min(narrow, _MOST_LID_GAIN)
    weights[:, -1] = 1
    potential, half_kochin = _least_squares(system, weights, size)
    limit = np.linalg.solve(limit[..., :size], limit[..., size:])
    whole = np.concatenate([potential[..., :-1], limit[:, None]], axis=1)
    return whole, potential[..., -1].swapaxes(0, 1), half_kochin


def _rankine_equations(panels: Panels, points: np.ndarray, fluxes: np.ndarray, depth: float) -> np.ndarray:
    """Double layers and right-hand sides: (ln r and ln r₁, odd and even, points, panels + m).

    The first has the bottom's ln r₂ too.
    """
    size = len(panels.first)
    mirrored = np.array([points, -points.conj()])
    double, single = logarithmic_layers(panels, np.array([mirrored, mirrored.conj()]))
    double[0, 0, range(size), range(size)] = np.pi  # seen from inside the hull
    if depth < math.inf:
        below = logarithmic_layers(panels, mirrored.conj() - 2j * depth)
        double[0] += below[0]
        single[0] += below[1]
    equations = np.zeros((2, 2, len(points), size + fluxes.shape[1]))
    equations[:, 0, :, :size] = double[:, 0] - double[:, 1]
    equations[:, 1, :, :size] = double[:, 0] + double[:, 1]
    equations[:, 0, :, size:] = (single[:, 0] - single[:, 1]) @ fluxes[0].T
    equations[:, 1, :, size:] = (single[:, 0] + single[:, 1]) @ fluxes[1].T
    return equations


def _add_standing_waves(
    system: np.ndarray, panels: Panels, wave_numbers: np.ndarray, waves: np.ndarray, fluxes: np.ndarray
) -> None:
    """The imaginary part of G is 4π ψ(point) ψ(source), with ψ = exp(Kz) sin Ky or exp(Kz) cos Ky.

    It enters through one more unknown, h = ∫ (φ ∂ψ/∂n − ψ ∂φ/∂n) ds, and leaves the matrix real.
    """
    size, at_points = len(panels.first), waves[len(panels.nodes) :]
    change = waves[panels.first + 1] - waves[panels.first]
    moments = (1j * fluxes / panels.chords) @ change / wave_numbers
    system[0, -1, :size], system[1, -1, :size] = change.real, change.imag
    system[0, -1, size:-2], system[1, -1, size:-2] = -moments[0].imag, moments[1].real
    system[0, :-1, -2], system[1, :-1, -2] = -4 * np.pi * at_points.imag, 4 * np.pi * at_points.real
    system[:, -1, -1] = 1


def _least_squares(system: np.ndarray, weights: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """φ (2, wave numbers, panels, m + 1) and h (2, wave numbers, m + 1) from D φ + h (i u − e) = f.

    The columns of the system are D, m of f, u and e. The last f is the standing wave's, u/2.
    """
    rows = np.multiply(system.transpose(0, 3, 1, 2), weights[:, None, :, None], order="C")
    gram = rows.transpose(0, 1, 3, 2) @ rows
    fitted = np.linalg.solve(gram[..., :size, :size], gram[..., :size, size:])
    left = gram[..., size:, size:] - gram[..., size:, :size] @ fitted
    scale = np.append(np.ones(left.shape[-1] - 2), 0.5)
    h = -scale * (left[..., -1, :-1] + 1j * left[..., -2, :-1])
    h /= (left[..., -2, -2] + left[..., -1, -1])[..., None]
    return scale * fitted[..., :-1] + (fitted[..., -1] - 1j * fitted[..., -2])[..., None] * h[:, :, None], h

"""What the sections feel of each other in heave and pitch, by Newman's unified theory (1978) at rest.

From afar a section is a source, whose strength is its Kochin function H. In two dimensions the source is an endless
line, and its potential grows without bound as the frequency falls. On a ship the line ends, and the difference reaches
each section as a standing wave exp(Kz) cos Ky of amplitude

    a(x) = −[∫ g(x − ξ) H(ξ) dξ − H(x) ∫ g dξ] / π,   H = H₂ + S a,

where g is the potential of a point source on the surface, and S what the fixed section scatters.

That gives the damping, and the added mass at zero frequency, which is the double body's. The theory is not quite
causal, so the added mass at other frequencies follows from those two by Kramers and Kronig's relation. It then also
has the flow round the ends at high frequency, which the theory itself lacks.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import j0, sici, struve, y0

from hullwave.constants import GRAVITY
from hullwave.linear.strip.solutions import SectionSolutions

# ω √(L/g). In this band the sections cease to feel each other's waves, and then the stations cease to resolve them.
_FADE = 4.0, 8.0
_GAUSS = np.polynomial.legendre.leggauss(4)


def interaction(solutions: SectionSolutions, outflows: np.ndarray | None = None) -> np.ndarray:
    """What the other sections add to the potential at each: (frequencies and then infinity, 3, stations).

    The three rising velocities are 1, x, and that of the aftmost section alone, with an integral of one.
    Other `outflows` (stations, m) from each metre of length may take their place.
    """
    frequency, beam, x, lengths = solutions.frequencies, solutions.beam, solutions.x, solutions.lengths
    quickness = np.log(frequency * np.sqrt(lengths.sum() / GRAVITY) / _FADE[0]) / np.log(_FADE[1] / _FADE[0])
    count = int(np.count_nonzero(quickness < 1))
    if outflows is None:
        outflows = -beam[:, None] * np.column_stack([np.ones(len(x)), x, (x == x[0]) / lengths[0]])
    # A section's source for each unit of outflow. One with next to no waterline takes no part.
    sources = -solutions.kochin[:count, :, 1] * beam / (beam**2 + (1e-3 * lengths.sum()) ** 2)

    unified = np.zeros((len(frequency) + 1, outflows.shape[1], len(x)), complex)
    for row, (source, incoming) in enumerate(zip(sources, _incoming(solutions, count), strict=True)):
        scattered = incoming * solutions.scattering[row, :, 1]
        waves = np.linalg.solve(np.eye(len(x)) - scattered, incoming @ (source[:, None] * outflows))
        unified[row] = source * waves.T
    lagging = unified.imag * np.cos(np.pi / 2 * np.clip(np.r_[quickness, 1], 0, 1))[:, None, None] ** 2
    lagging[count:] = 0
    in_phase = np.tensordot(_kramers_kronig(frequency), lagging[:-1], 1)
    return in_phase - in_phase[0] + unified[0].real + 1j * lagging


def _incoming(solutions: SectionSolutions, count: int) -> Iterator[np.ndarray]:
    """At the first so many frequencies, the matrix that takes the sections' H to their a."""
    x, radius = solutions.x, _source_radius(solutions)
    numbers, step = solutions.frequencies[:count] ** 2 / GRAVITY, np.ptp(x) / (len(x) - 1)
    # Each station stands for a piece of the line, so g is averaged over the spacing.
    edges = np.arcsinh(np.r_[0, np.arange(len(x)) + 0.5] * step / radius)
    half = np.diff(edges)[:, None] / 2
    distance = radius * np.cosh(edges[:-1, None] + half * (1 + _GAUSS[0]))
    means = (_point_source(numbers[:, None, None], distance) * distance * half) @ _GAUSS[1] / step
    means[:, 0] *= 2
    apart = np.abs(x[:, None] - x) / step
    for mean, endless in zip(means, _line_source(numbers * radius), strict=True):
        line = np.interp(apart, np.arange(len(x)), mean) * solutions.lengths
        yield (endless * np.eye(len(x)) - line) / np.pi


def _source_radius(solutions: SectionSolutions) -> float:
    """How far from the line g is taken: the geometric mean distance between the sources of a typical section.

    They lie along the beam at its mean depth, and along the image of that line in the surface.
    """
    breadth = np.maximum(solutions.beam, 1e-3 * solutions.lengths.sum())
    weights = solutions.lengths * breadth
    own, depth = (
        np.exp(-1.5) * weights @ breadth / weights.sum(),
        solutions.lengths @ solutions.area / weights.sum(),
    )
    return float(np.sqrt(own * np.hypot(own, 2 * depth)))


def _kramers_kronig(frequency: np.ndarray) -> np.ndarray:
    """The matrix that takes a causal response's imaginary part to its real part, there and at infinity.

    The grid is geometric, and the part is held below it. A sum over every other point gives the principal value.
    """
    count, step, below = len(frequency), np.log(frequency[1] / frequency[0]), 100
    offset = np.arange(-below, count) - np.arange(count)[:, None]
    weights = np.divide(
        4 / np.pi * step, np.expm1(-2 * step * offset), out=np.zeros(offset.shape), where=offset % 2 == 1
    )
    weights[:, below] += weights[:, :below].sum(axis=1)
    return np.vstack([weights[:, below:], np.zeros(count)])


def _point_source(wave_number: np.ndarray, distance: np.ndarray) -> np.ndarray:
    phase = wave_number * distance
    return 1 / (2 * distance) - np.pi * wave_number / 4 * (struve(0, phase) + y0(phase) + 2j * j0(phase))


def _line_source(phase: np.ndarray) -> np.ndarray:
    """The integral of `_point_source` along an endless line, at this wave number times the distance from it."""
    sine, cosine = sici(phase)
    return -np.cos(phase) * (cosine + 1j * np.pi) - np.sin(phase) * (sine + np.pi / 2)

"""What the sections feel of each other in heave and pitch, by Newman's unified theory (1978) at rest.

From afar a section is a source, whose strength is its Kochin function H. In two dimensions the source is an endless
line, and its potential grows without bound as the frequency falls. On a ship the line ends, and the difference reaches
each section as a standing wave exp(Kz) cos Ky of amplitude

    a(x) = −[∫ g(x − ξ) H(ξ) dξ − H(x) ∫ g dξ] / π,   H = H₂ + S a,

where g is the potential of a point source on the surface, and S what the fixed section scatters.

That gives the damping, and the added mass at zero frequency, which is the double body's. The theory is not quite
causal, so the added mass at other frequencies follows from those two by Kramers and Kronig's relation. It then also
has the flow round the ends at high frequency, which the theory itself lacks.

Over a bottom a section's damping stays finite as the frequency falls, and the interaction cancels it. But long waves
then spread in only two dimensions, and the hull's net outflow raises a large potential all round her. That part is
kept apart, as the `swelling`, because strip theory's terms in speed do not hold for it: a trimmed hull under way has
no net outflow, and a uniform potential has no slope.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import hankel1, j0, sici, struve, y0

from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import wave_number
from hullwave.linear.strip.bottom import shoaling
from hullwave.linear.strip.solutions import SLOWER, SectionSolutions

# ω √(L/g). In this band the sections cease to feel each other's waves, and then the stations cease to resolve them.
_FADE = 4.0, 8.0
_SLOWEST = 0.12  # and below this, the damping that a bottom adds is faded out
_BELOW = 100  # frequencies under the lowest, in Kramers and Kronig's integral
_RAY_STEP = 0.35  # in ln μ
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
    sources = _sources(solutions, solutions.kochin[:count, :, 1])

    unified = np.zeros((len(frequency) + 1, outflows.shape[1], len(x)), complex)
    for row, (source, incoming) in enumerate(zip(sources, _incoming(solutions, count), strict=True)):
        scattered = incoming * solutions.scattering[row, :, 1]
        waves = np.linalg.solve(np.eye(len(x)) - scattered, incoming @ (source[:, None] * outflows))
        unified[row] = source * waves.T
    lagging = unified.imag * np.cos(np.pi / 2 * np.clip(np.r_[quickness, 1], 0, 1))[:, None, None] ** 2
    lagging[count:] = 0
    if solutions.depth < math.inf:
        return _over_a_bottom(solutions, outflows, unified.real + 1j * lagging)
    in_phase = np.tensordot(_kramers_kronig(frequency), lagging[:-1], 1)
    return in_phase - in_phase[0] + unified[0].real + 1j * lagging


def swelling(solutions: SectionSolutions) -> np.ndarray:
    """The potential, uniform along the hull, of a unit net outflow over a bottom: (frequencies and then infinity,).

    It grows as ln ω, which no fluid memory can follow. So its damping is faded out in waves of more than ten or so
    ship lengths, and with it that growth.
    """
    quickness = solutions.frequencies * math.sqrt(solutions.lengths.sum() / GRAVITY)
    return _swelling(solutions, (1 + (_SLOWEST / quickness) ** 6) ** -0.5)


def _swelling(solutions: SectionSolutions, kept: np.ndarray | float = 1.0) -> np.ndarray:
    frequency, depth = solutions.frequencies, solutions.depth
    # With a quarter of the length, what is left has the steady pitch moment of Tuck's shallow-water theory (1966).
    compact = np.exp(-((wave_number(frequency, depth) * solutions.lengths.sum() / 4) ** 2))
    lagging = _radiated(frequency, depth) * compact * kept
    return _kramers_kronig(frequency) @ lagging + 1j * np.append(lagging, 0)


def _radiated(frequency: np.ndarray, depth: float) -> np.ndarray:
    """What the bottom adds to the imaginary part of a unit point source's potential, close to it."""
    return (shoaling(frequency, depth) * wave_number(frequency, depth) - wave_number(frequency)) / 2


def _over_a_bottom(solutions: SectionSolutions, outflows: np.ndarray, unified: np.ndarray) -> np.ndarray:
    """The causal form of the unified theory's potentials, less the `swelling`.

    The integral is taken as in deep water, and then mended for what the bottom changes below the first frequency of
    that. So the result tends to that of deep water as the depth grows.
    """
    usual, depth, net = solutions.frequencies[SLOWER:], solutions.depth, solutions.lengths @ outflows
    below = usual[0] * (usual[1] / usual[0]) ** np.arange(-_BELOW, 1)
    weights = _principal_value(usual)[:, :_BELOW]
    weights = np.column_stack([weights, -weights.sum(axis=1)])
    # In such long waves, each section's own damping is cancelled, and that of one point source takes its place.
    rows, gain = np.maximum(np.arange(SLOWER - _BELOW, SLOWER + 1), 0), shoaling(below, depth)[:, None]
    deep, here = (
        np.abs(_sources(solutions, h[rows])) ** 2
        for h in (solutions.without_bottom, solutions.kochin[..., 1])
    )
    own = deep - here * gain / gain[rows + _BELOW - SLOWER]
    in_phase = np.tensordot(_kramers_kronig(usual), unified[SLOWER:-1].imag, 1)
    in_phase += (weights @ own)[:, None] * outflows.T + np.outer(weights @ _radiated(below, depth), net)[
        ..., None
    ]
    found = unified.copy()
    found.real[SLOWER:] = in_phase - in_phase[0] + unified[SLOWER].real
    return found - np.outer(_swelling(solutions), net)[..., None]


def _sources(solutions: SectionSolutions, kochin: np.ndarray) -> np.ndarray:
    """A section's source for each unit of outflow. One with next to no waterline takes no part."""
    beam = solutions.beam
    return -kochin * beam / (beam**2 + (1e-3 * solutions.lengths.sum()) ** 2)


def _incoming(solutions: SectionSolutions, count: int) -> Iterator[np.ndarray]:
    """At the first so many frequencies, the matrix that takes the sections' H to their a."""
    x, radius = solutions.x, _source_radius(solutions)
    frequency, step = solutions.frequencies[:count], np.ptp(x) / (len(x) - 1)
    # Each station stands for a piece of the line, so g is averaged over the spacing.
    edges = np.arcsinh(np.r_[0, np.arange(len(x)) + 0.5] * step / radius)
    half = np.diff(edges)[:, None] / 2
    distance = radius * np.cosh(edges[:-1, None] + half * (1 + _GAUSS[0]))
    if solutions.depth == math.inf:
        numbers = wave_number(frequency)
        points, lines = _point_source(numbers[:, None, None], distance), _line_source(numbers * radius)
    else:
        points, lines = _sources_over_a_bottom(frequency, solutions.depth, distance, radius)
    means = (points * distance * half) @ _GAUSS[1] / step
    means[:, 0] *= 2
    apart = np.abs(x[:, None] - x) / step
    for mean, endless in zip(means, lines, strict=True):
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

    The part is held below the grid.
    """
    weights = _principal_value(frequency)
    weights[:, _BELOW] += weights[:, :_BELOW].sum(axis=1)
    return weights[:, _BELOW:]


def _principal_value(frequency: np.ndarray) -> np.ndarray:
    """The same from a geometric grid that goes on below this one. It is a sum over every other point."""
    count, step = len(frequency), np.log(frequency[1] / frequency[0])
    offset = np.arange(-_BELOW, count) - np.arange(count)[:, None]
    weights = np.divide(
        4 / np.pi * step, np.expm1(-2 * step * offset), out=np.zeros(offset.shape), where=offset % 2 == 1
    )
    return np.vstack([weights, np.zeros(_BELOW + count)])


def _point_source(wave_number: np.ndarray, distance: np.ndarray) -> np.ndarray:
    phase = wave_number * distance
    return 1 / (2 * distance) - np.pi * wave_number / 4 * (struve(0, phase) + y0(phase) + 2j * j0(phase))


def _line_source(phase: np.ndarray) -> np.ndarray:
    """The integral of `_point_source` along an endless line, at this wave number times the distance from it."""
    sine, cosine = sici(phase)
    return -np.cos(phase) * (cosine + 1j * np.pi) - np.sin(phase) * (sine + np.pi / 2)


def _sources_over_a_bottom(
    frequency: np.ndarray, depth: float, distance: np.ndarray, radius: float
) -> tuple[np.ndarray, np.ndarray]:
    """`_point_source` at these distances, and `_line_source` at the radius, each over the `shoaling`.

    They are ½ ∫ μ J₀(μR) D dμ and ∫ cos μR D dμ, with 1/D = μ tanh μh − K. With the path turned by 45°, their
    outgoing halves decay, and the pole at k gives the waves.
    """
    deep, number = wave_number(frequency), wave_number(frequency, depth)
    ray = np.exp(np.arange(math.log(1e-6 * deep[0]), math.log(30 / radius), _RAY_STEP) + 0.25j * np.pi)
    mirrored = np.exp(-2 * ray * depth)
    weights = _RAY_STEP * ray / (ray * (1 - mirrored) / (1 + mirrored) - deep[:, None])
    weights /= shoaling(frequency, depth)[:, None]
    k = number[:, None, None]
    points = np.tensordot(weights * ray, hankel1(0, np.multiply.outer(ray, distance)), 1).real / 2
    points = points - np.pi * k / 2 * (y0(k * distance) + 1j * j0(k * distance))
    return points, (weights @ np.exp(1j * ray * radius)).real - 1j * np.pi * np.exp(-1j * number * radius)

"""The Kochin function, from the hull and from whatever of the surface's condition is not a uniform stream's.

With ψ = exp(κz + i(mx + ly)) and σ = ω + Um, and with φ and ζ taken as zero within the waterline,

    H = ∫ (ψ ∂φ/∂n − φ ∂ψ/∂n) dS − ∫ ψ [φ_z − D₀ζ + iσ (ζ + D₀φ)] dx dy,   D₀ = iω − U ∂/∂x.

The step at the waterline gives the usual line integral. In finite depth, exp(κz) is cosh κ(z + h) / cosh κh, and the
sea bed's sources count as the hull's do.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

import hullwave as hw
from hullwave_plugins.added_resistance.quadrature import wave_rule
from hullwave_plugins.rankine._method.dispersion import UNIT, number_of
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.hull_flow import ABOVE, EVEN, ODD
from hullwave_plugins.rankine._method.panels import Panels
from hullwave_plugins.rankine._method.scattering import Probes, on_probes
from hullwave_plugins.rankine._method.sea_bed import nearness

_FADES, _GONE = 100.0, 160.0  # wave numbers. Shorter waves are too short for the cells beside the hull


@dataclass(frozen=True, eq=False)
class Fan:
    """The waves that can leave to port, as a quadrature rule."""

    along: np.ndarray  # m
    across: np.ndarray  # l
    number: np.ndarray  # κ
    felt: np.ndarray  # σ
    action: np.ndarray  # each one's flux of wave action, over |H|²
    system: np.ndarray  # the same number for waves between which H is smooth


def carried(number: np.ndarray | float) -> np.ndarray:
    """The share of waves of this number that the far field keeps."""
    return np.cos(np.pi / 2 * np.clip((number - _FADES) / (_GONE - _FADES), 0, 1)) ** 2


def fan_of(frequency: float, speed: float, resolution: float, depth: float = math.inf) -> Fan:
    """The waves of this encounter frequency."""
    reach = (
        min(_GONE, (math.sqrt(_GONE) + frequency) / speed) if speed else 1.01 * number_of(frequency, depth)
    )
    rule = wave_rule(frequency * UNIT, speed * UNIT, 1.0, reach, resolution, depth)
    real = (rule.action != 0) & (rule.number < _GONE)
    action = rule.action / 2 * carried(rule.number)
    numbers = rule.along, rule.number * rule.sine, rule.number
    return Fan(*(each[real] for each in (*numbers, rule.frequency / UNIT, action, np.cumsum(~real))))


class Kochin:
    """The weights that give H in each direction of a fan."""

    def __init__(self, domain: Domain, fan: Fan) -> None:
        self._domain, self._fan, hull, surface = domain, fan, domain.hull.panels, domain.grid.panels
        window = nearness(domain.hull.grid, surface.centre) * (domain.speed > 0)
        near, self._sides = np.flatnonzero(window), []
        for side in 1, -1:
            vector = np.array([1j * fan.along, 1j * side * fan.across, fan.number])
            on_hull, on_surface = (
                _integrals(hull, np.s_[:], vector),
                np.zeros((len(surface), len(fan.along)), np.complex64),
            )
            slope, on_bed = on_hull * (hull.normal @ vector), np.zeros((0, len(fan.along)))
            on_surface[near] = window[near, None] * _integrals(surface, near, vector)
            if domain.depth < math.inf:
                share, image = 1 / (1 + np.exp(-2 * fan.number * domain.depth)), _mirrored(hull, domain.depth)
                below = _integrals(image, np.s_[:], vector)
                on_hull, slope = share * (on_hull + below), share * (slope + below * (image.normal @ vector))
                if domain.bed:
                    on_bed = 2 * share * _integrals(domain.bed.panels, np.s_[:], vector)
            self._sides.append((on_hull, slope, on_surface, on_bed))

    def weights(self, equations: Equations, probes: Probes, symmetry: int) -> np.ndarray:
        """On what the probes feel, for one symmetry's part of H to port. To starboard the odd part changes sign."""
        on_potential, on_flux, on_pressure = self.parts(symmetry)
        return on_probes(self._domain, probes, equations.weights(on_potential) + on_flux, on_pressure)

    def parts(self, symmetry: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The weights on φ, and those directly on the given parts of ∂φ/∂n and of the dynamic condition."""
        domain, fan, sign = self._domain, self._fan, 1 if symmetry == EVEN else -1
        flow, speed, hull = domain.flow, domain.speed, domain.hull
        value, slope, surface, bed = (
            port + sign * starboard for port, starboard in zip(*self._sides, strict=True)
        )
        on_elevation = speed * ((flow.transport - flow.uniform).T @ surface)
        on_pressure = 1j * fan.felt * surface
        excess = flow.convection - sparse.hstack([sparse.csr_array(flow.shed.shape), flow.uniform])
        on_potential = domain.dynamic.T @ on_elevation + speed * (excess.T @ on_pressure)
        on_potential[: len(value)] -= slope
        if symmetry == ODD and speed:
            ends = hull.centreplane.ends[hull.sheds]
            x, _, z = ends.mean(axis=1).T[..., None]
            height = ends[:, :1, 2] - ends[:, 1:, 2]
            wake = np.exp(1j * fan.along * x) * hw.pressure_decay(fan.number, -z, domain.depth)
            wake *= height * fan.across * speed / fan.felt
            lengths = hull.wake_lengths[:, None]
            wake *= 1 - np.isfinite(lengths) * np.exp(-1j * fan.felt / speed * lengths.clip(max=1))
            np.add.at(on_potential, hull.centreplane.panel[hull.sheds], -2 * wake)
        bed = speed * domain.bed.flux_of(symmetry) @ bed if domain.bed else bed
        return on_potential, np.concatenate([value, surface, bed]), on_elevation + on_pressure


def _mirrored(panels: Panels, depth: float) -> Panels:
    corners, centre = (each * ABOVE - [0, 0, 2 * depth] for each in (panels.corners, panels.centre))
    return replace(panels, corners=corners, centre=centre, normal=panels.normal * ABOVE)


def _integrals(panels: Panels, chosen: np.ndarray | slice, vector: np.ndarray) -> np.ndarray:
    """∫ exp(vector · r) dS, as (panels, waves), with each panel taken as a parallelogram."""
    corners, vector = panels.corners[chosen], vector.astype(np.complex64)
    sides = [np.tensordot(signs, corners, (0, 1)) / 4 for signs in ([-1, 1, 1, -1], [-1, -1, 1, 1])]
    # The wave's decay is taken from a panel's top, so that nothing overflows.
    sides = [np.where(side[:, 2:] < 0, -side, side).astype(np.float32) for side in sides]
    top = np.float32(panels.centre[chosen]) + sides[0] + sides[1]
    top[:, 2] = top[:, 2].clip(max=0)
    found = _exp(top @ vector) * np.float32(panels.area[chosen, None])
    for side in sides:
        span = 2 * side @ vector
        small = np.abs(span) < 0.02
        found *= np.where(small, 1 - span / 2, (1 - _exp(-span)) / np.where(small, 1, span))
    return found


def _exp(values: np.ndarray) -> np.ndarray:
    """Several times quicker than NumPy's complex exponential."""
    size, angle = np.exp(values.real.clip(-30)), np.ascontiguousarray(values.imag)
    return size * np.cos(angle) + 1j * (size * np.sin(angle))

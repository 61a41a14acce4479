"""The ship's Kochin function, from a line of sources and doublets with the sections' own strengths.

The sources are Maruo and Ishii's, H₂ (1/B) (iωe − U ∂/∂x)[B z], with z a section's heave relative to the
wave and H₂ its two-dimensional Kochin function. The doublets are Maruo and Iwase's: the same in sway and
roll. In place of a depth for the sources, H₂ is taken at the number of each wave that they make.
"""

import numpy as np

import hullwave as hw
from hullwave_plugins.added_resistance.quadrature import WaveRule

_STEP = 0.5  # in the logarithm of a wave number


def section_motions(encounter: hw.Encounter) -> tuple[np.ndarray, np.ndarray]:
    """Each section's sway, heave and roll about the waterline, and their velocities: (stations, 3) each."""
    strips, (_, sway, heave, roll, pitch, yaw) = encounter.strips, encounter.motion
    slope = np.array([yaw, -pitch, 0])
    motion = np.array([sway + strips.gravity_height * roll, heave, roll]) + strips.x[:, None] * slope
    return motion, 1j * encounter.harmonic * encounter.encounter_frequency * motion - encounter.speed * slope


def kochin_function(encounter: hw.Encounter, rule: WaveRule) -> tuple[np.ndarray, np.ndarray]:
    """The parts of H that are odd and even about the centreplane, at the rule's waves."""
    strips = encounter.strips
    # Strengths are sampled without the incident wave's phase, which the weights then restore exactly.
    incident = encounter.wave_number * encounter.direction[0] if encounter.amplitude else 0.0
    weights = strips.fourier_weights(incident - rule.along)
    phase = np.exp(1j * incident * strips.x)

    # U B′/B. Where the waterline closes above a bulb, the section's mean breadth stands for B; and one
    # that is narrower than it is deep sways the water by its draught, whatever its breadth does.
    draught = np.maximum(strips.draught, 1e-30)
    breadths = np.maximum(strips.beam, [draught, strips.area / draught + 1e-30, draught])
    taper = encounter.speed * _slope(strips, strips.beam) / breadths
    motion, velocity = (values.T * phase for values in section_motions(encounter))
    flow = velocity - taper * motion
    orbits = encounter.amplitude * (1 - taper / (1j * encounter.frequency))

    # The sections' ψ is scaled to a unit flux of energy, and the ship's to one at the surface.
    scale = np.sqrt(rule.shoaling)[:, None, None]
    radiated = scale * strips.kochin(rule.frequency)
    diffracted = scale * strips.wave_kochin(rule.frequency, encounter.frequency, encounter.heading)

    def along_hull(table: np.ndarray, column: int, strengths: np.ndarray) -> np.ndarray:
        return (
            (weights * table[..., column]) @ strengths[column] if strengths[column].any() else 0 * rule.along
        )

    doublets = (
        along_hull(radiated, 0, flow) + along_hull(radiated, 2, flow) + along_hull(diffracted, 0, orbits)
    )
    sources = along_hull(radiated, 1, flow) + along_hull(diffracted, 1, orbits)
    sources = sources + _surge_sources(encounter, rule, weights, phase)
    return rule.sine * doublets, _with_interaction(strips, rule, weights, sources)


def _slope(strips: hw.Strips, values: np.ndarray) -> np.ndarray:
    """The derivative along the hull, with the step at a blunt bow but not the one at a transom."""
    slope = np.gradient(values, strips.x)
    slope[-1] -= values[-1] / strips.lengths[-1]
    return slope


def _surge_sources(
    encounter: hw.Encounter, rule: WaveRule, weights: np.ndarray, phase: np.ndarray
) -> np.ndarray:
    """The flow through the hull's taper, from surge relative to the wave's orbits."""
    strips, surge, pitch = encounter.strips, encounter.motion[0], encounter.motion[4]
    rate = 1j * encounter.harmonic * encounter.encounter_frequency
    own = rate * (surge + (strips.centroid - strips.gravity_height) * pitch) * phase
    number, below = encounter.wave_number, -strips.centroid
    orbit = hw.GRAVITY * number / encounter.frequency * hw.pressure_decay(number, below, rule.depth)
    flow = -_slope(strips, strips.area) * (own - encounter.amplitude * orbit * encounter.direction[0])
    return (weights * hw.pressure_decay(rule.number[:, None], below, rule.depth)) @ flow


def _with_interaction(
    strips: hw.Strips, rule: WaveRule, weights: np.ndarray, alone: np.ndarray
) -> np.ndarray:
    """Add what each section scatters of the others' waves, as in Newman's unified theory.

    Close to a line of sources, the flow differs from the two-dimensional one by a standing wave. Without
    it, every section of a ship in head seas would scatter the whole wave, unsheltered by those ahead.
    """
    cosine, difference = np.abs(rule.cosine), standing_wave(rule) * rule.shoaling
    # Slender-body theory fails for the k₁ waves astern, and for disturbances much shorter than a wave.
    difference *= (rule.frequency > 0) / (1 + (np.minimum(cosine, 1e3) / 1.5) ** 8)
    to_stations = weights.conj().T * (difference * rule.step / (2 * np.pi)) / strips.lengths[:, None]
    scattered = weights * strips.scattering(rule.frequency)[..., 1]
    standing = np.linalg.solve(np.eye(len(strips.x)) - to_stations @ scattered, to_stations @ alone)
    return alone + scattered @ standing


def standing_wave(rule: WaveRule) -> np.ndarray:
    """At a line of unit sources that vary as exp(−imx), the potential less that in two dimensions.

    It is −(1/π) ∫ [1/(q tanh qh − σ²/g) − the same for m = 0] dl from zero up, with q² = l² + m².
    """
    if rule.depth == np.inf:
        cosine = np.maximum(np.abs(rule.cosine), 1e-30)
        path = np.where(
            cosine < 1,
            -np.arccosh(np.maximum(1 / cosine, 1)) - 1j * np.pi,
            np.pi - np.arccos(np.minimum(1 / cosine, 1)),
        )
        return -(np.log(2 / cosine) + 1j * np.pi + path / rule.sine) / np.pi
    # The poles lie on the two axes, so the integrand is smooth along a ray between them.
    across = rule.number[:, None] * np.exp(np.arange(-14, 12, _STEP) + 0.25j * np.pi)
    line, plane = (
        1 / (number * np.tanh(number * rule.depth) - rule.frequency[:, None] ** 2 / hw.GRAVITY)
        for number in (np.sqrt(across**2 + rule.along[:, None] ** 2), across)
    )
    return -_STEP / np.pi * ((line - plane) * across).sum(axis=1)

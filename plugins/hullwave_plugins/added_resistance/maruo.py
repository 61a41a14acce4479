"""Maruo's far-field formula."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.added_resistance.kochin import kochin_function
from hullwave_plugins.added_resistance.quadrature import STILL, critical_frequency, wave_rule
from hullwave_plugins.added_resistance.reflection import reflected
from hullwave_plugins.added_resistance.validity import warn_of_full_hull, warn_outside_range

# Waves shorter than this share of the length, along the hull, are faded out. A line of sections cannot
# describe them, and from a flat stern, whose sources lie at the surface, their sum would not converge.
_SHORTEST = 1 / 20


@hw.resistance_method("maruo", theory="far_field")
def maruo(
    encounter: hw.Encounter,
    resolution: Annotated[float, Field(ge=0.5, le=16)] = 1.0,
) -> dict[str, float]:
    """The momentum that the ship's waves carry away, less what they took from the incident wave (Maruo 1963).

    R = ρ/4π ∫ ±|H|² (m − n k cos χ) κ/√(κ² − m²) dm at the n-th harmonic, over both wave systems. It holds
    up to a Froude number of about 0.4. With `rankine` as stage 1, H is three-dimensional and serves every heading,
    and the short-wave limit adds what the grids lose of the bow's reflection. Under way, those panels are the
    default. Otherwise H comes from the strips, for fine hulls in head to beam seas, and `resolution` multiplies
    the points of the quadrature. In finite depth, the integrand is divided by tanh κh + κh sech² κh.
    """
    density, names = encounter.ship.density, ("symmetric_waves", "antisymmetric_waves")
    if not (far_field := getattr(encounter.hydrodynamics, "far_field", None)):
        return dict(zip(names, -density * _of_strips(encounter, resolution).force(encounter)[0], strict=True))

    waves = far_field(encounter)
    force, added = density * waves.force(encounter), np.zeros(3)
    if encounter.amplitude and waves.resolved < 1:
        still = replace(encounter, motion=0 * encounter.motion)
        held, limit = far_field(still), reflected(encounter)
        lacking = limit - density * np.r_[held.force(still).sum(axis=1), held.moment or 0]
        lost = (1 - waves.resolved) * limit
        added = np.clip(lacking, lost.clip(max=0), lost.clip(0))
    parts = dict(zip(names, -force[0], strict=True)) | {"reflection": -added[0]}
    if waves.moment is None:
        return parts
    return parts | {"side_force": force[1].sum() + added[1], "yaw_moment": density * waves.moment + added[2]}


def _of_strips(encounter: hw.Encounter, resolution: float) -> hw.FarField:
    strips, speed = encounter.strips, encounter.speed
    frequency = encounter.harmonic * encounter.encounter_frequency
    depth = encounter.ship.water_depth
    if speed > STILL and math.isclose(abs(frequency), critical_frequency(speed, depth), rel_tol=4e-6):
        hw.warn(
            "Maruo's formula is singular where ωe U/g = 1/4, or less in shallow water, and a wave here is at that "
            "very point."
        )
    warn_outside_range(encounter)
    warn_of_full_hull(encounter)
    length = float(strips.lengths.sum())
    limit = 2 * np.pi / (_SHORTEST * length) + encounter.wave_number
    rule = wave_rule(frequency, speed, length, 1.8 * limit, resolution, depth)
    odd, even = kochin_function(encounter, rule)
    # A doublet stands for the difference between the two sides, and says nothing of flows shorter than the beam.
    odd_limit = min(limit, 2 * np.pi / encounter.ship.beam + 2 * encounter.wave_number)
    even, odd = (
        part / np.sqrt(1 + (rule.along / end) ** 8) for part, end in ((even, limit), (1j * odd, odd_limit))
    )
    return hw.FarField(rule.along, rule.number * rule.sine, rule.action / 2, even, odd)

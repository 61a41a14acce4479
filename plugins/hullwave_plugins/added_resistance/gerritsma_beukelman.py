"""The radiated-energy method."""

import numpy as np

import hullwave as hw
from hullwave_plugins.added_resistance.kochin import section_motions
from hullwave_plugins.added_resistance.validity import warn_outside_range


@hw.resistance_method("gerritsma_beukelman", theory="strips")
def gerritsma_beukelman(encounter: hw.Encounter) -> dict[str, float]:
    """The energy that the sections radiate, taken from the incident wave (Gerritsma and Beukelman 1972).

    R = −k cos χ / (2 ωe) ∫ (b − U da/dx) |V|² dx, with V a section's vertical velocity relative to the wave
    at its mean draught. Sway and roll add their radiated energy. It holds in head and bow seas at speed.
    It leaves out the momentum of the ship's own waves, so it is several times too high at rest.
    """
    strips, speed, met = encounter.strips, encounter.speed, encounter.encounter_frequency
    warn_outside_range(encounter)
    if speed * encounter.ship.time_scale < 0.1 * encounter.ship.lpp * (1 - 1e-9):
        hw.warn("Gerritsma and Beukelman's method is too high below a Froude number of 0.1. Use maruo.")
    frequency, along = np.array([encounter.harmonic * met]), encounter.wave_number * encounter.direction[0]
    velocity = section_motions(encounter)[1]
    crest = encounter.amplitude * np.exp(-1j * along * strips.x)

    below = np.minimum(strips.area / np.maximum(strips.beam, 1e-30), strips.draught)
    number, depth = encounter.wave_number, encounter.ship.water_depth
    rise = np.exp(-number * below) * np.expm1(-2 * number * (depth - below)) / np.expm1(-2 * number * depth)
    relative = velocity[:, 1] - 1j * encounter.frequency * crest * rise
    heave = strips.added_mass(frequency)[0, :, 1, 1]
    shedding = speed * np.gradient(heave.real, strips.x) / met if met else 0.0
    vertical = (-encounter.harmonic * heave.imag - shedding) * np.abs(relative) ** 2

    waves = (strips.kochin(frequency)[0] * velocity)[:, ::2].sum(axis=1)
    waves += crest * strips.wave_kochin(frequency, encounter.frequency, encounter.heading)[0, :, 0]
    lateral = encounter.harmonic * np.sign(met) * strips.density * np.abs(waves) ** 2
    return {
        "symmetric_waves": float(-along / 2 * strips.lengths @ vertical),
        "antisymmetric_waves": float(-along / 2 * strips.lengths @ lateral),
    }

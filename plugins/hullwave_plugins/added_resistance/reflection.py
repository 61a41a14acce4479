"""The reflection of short waves at the waterline."""

import numpy as np

import hullwave as hw
from hullwave_plugins.added_resistance.validity import warn_outside_range


@hw.resistance_method("reflection")
def reflection(encounter: hw.Encounter) -> dict[str, float]:
    """Faltinsen's limit for short waves, times the energy that a wall of the ship's draught reflects (Ursell).

    R = ½ ρ g ζ² α ∫ [(d·n)² + 2ωU/g (tₓ d·t − dₓ)] nₓ dl over the waterline that faces the waves, with d their
    direction, and n and t its normal and tangent. It leaves out the ship's motions, and holds for blunt bows
    at low speed in waves under half the ship's length. `short_waves = true` adds it to another method.
    In finite depth, 2ω/g is the inverse of the group velocity, and ½ is that velocity over the crests'.
    """
    warn_outside_range(encounter)
    return {"reflection": -reflected(encounter)[0]}


def wall_reflection(depth: float) -> float:
    """The share of a wave's energy that a thin wall reflects, for this wave number times its draught."""
    from scipy.special import i1e, k1e

    depth = max(depth, 1e-6)
    return float(1 / (1 + (k1e(depth) * np.exp(-2 * depth) / (np.pi * i1e(depth))) ** 2))


def reflected(encounter: hw.Encounter) -> np.ndarray:
    """The force along x and y, and the yaw moment, of that pressure along the waterline."""
    strips, direction = encounter.strips, complex(*encounter.direction)
    aft, fore = encounter.ship.midships + np.array([-0.5, 0.5]) * encounter.ship.waterline_length
    port = np.r_[aft, (strips.x + 0.5j * strips.beam)[(strips.x > aft) & (strips.x < fore)], fore]
    outline = np.r_[port, port[::-1].conj()]  # clockwise from above
    sides = np.diff(outline)
    middles, sides = (outline[:-1] + sides / 2)[sides != 0], sides[sides != 0]
    tangent = sides / np.abs(sides)
    facing, sliding = (direction / (1j * tangent)).real, (direction / tangent).real
    depth = encounter.ship.water_depth
    group = hw.group_velocity(encounter.frequency, depth)
    current = encounter.speed / group
    pressure = np.where(facing < 0, facing**2 + current * (tangent.real * sliding - direction.real), 0)

    share = wall_reflection(hw.wave_number(encounter.encounter_frequency, depth) * strips.draught.max())
    energy = (
        strips.density
        * hw.GRAVITY
        * encounter.amplitude**2
        * group
        * encounter.wave_number
        / encounter.frequency
    )
    pushes = -1j * energy * share * pressure * sides
    return np.array([pushes.real.sum(), pushes.imag.sum(), (middles.conj() * pushes).imag.sum()])

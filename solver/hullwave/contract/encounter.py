"""What a method for added resistance is given."""

from dataclasses import dataclass

import numpy as np

from hullwave.contract.dispersion import wave_number
from hullwave.contract.hydrodynamics import Hydrodynamics
from hullwave.contract.ship import Ship
from hullwave.contract.strips import Strips
from hullwave.contract.waves import travel
from hullwave.errors import InputError


@dataclass(frozen=True, eq=False)
class Encounter:
    """A ship in one regular wave, and one harmonic of its motion. SI units and radians.

    The wave has a crest at G at t = 0. It belongs to the first harmonic: for any other, `amplitude` is zero.
    """

    ship: Ship  # the loaded ship
    hydrodynamics: Hydrodynamics  # the case's model for stage 1
    frequency: float  # rad/s: the wave's absolute frequency
    speed: float  # m/s
    heading: float  # rad: the wave's direction of travel: π is head seas
    amplitude: float  # m
    motion: np.ndarray  # (6,) complex amplitudes at G, with time as exp(i · harmonic · ωe t)
    harmonic: float = 1.0  # the multiple of ωe: 1/2 for parametric roll

    @property
    def wave_number(self) -> float:
        """Radians per metre."""
        return wave_number(self.frequency, self.ship.water_depth)

    @property
    def direction(self) -> tuple[float, float]:
        """The cosine and sine of the heading, with exact zeros."""
        cosine, sine = travel(self.heading)
        return float(cosine), float(sine)

    @property
    def encounter_frequency(self) -> float:
        """In rad/s. It is negative for a wave that the ship overtakes."""
        return self.frequency - self.wave_number * self.speed * self.direction[0]

    @property
    def strips(self) -> Strips:
        """The sections and their flows, where stage 1 is strip theory."""
        strips = getattr(self.hydrodynamics, "strips", None)
        if strips is None:
            raise InputError(
                "this method needs the sections of strip theory, and stage 1 comes from another model. Remove "
                '[hydrodynamics], or give the resistance as a table: [resistance] model = "table".'
            )
        return strips

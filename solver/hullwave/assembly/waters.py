"""A sea in the case's water, and the limits that the water sets."""

import math
from dataclasses import replace

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import GRAVITY
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.errors import InputError, warn

_NEARING, _HIGHEST = 0.7, 0.9  # depth Froude numbers


def in_the_water(case: Case, waves: Waves) -> Waves:
    """These waves in the case's depth. They keep their frequencies."""
    if not len(waves):
        return Waves(direction=np.array(waves.heading), seed=waves.seed, depth=case.water.metres)
    return replace(waves, depth=case.water.metres, length=None)


def main_frequencies(waves: Waves) -> np.ndarray:
    """All but the lowest, which hold a twentieth of the energy."""
    order = np.argsort(waves.frequency)
    return waves.frequency[order][np.cumsum(waves.amplitude[order] ** 2) > 0.1 * waves.variance]


def check_depth_froude(ship: Ship, speed: float) -> None:
    """At the critical speed √(gh), the steady wave of a linear theory grows without bound."""
    critical = math.sqrt(GRAVITY * ship.water_depth)
    if (froude := abs(speed) / critical) > _HIGHEST:
        raise InputError(
            f"The depth Froude number is {froude:.2f}, and the method holds only up to {_HIGHEST:g}. In "
            f"{ship.water_depth:g} m of water, keep the speed under {_HIGHEST * critical:.3g} m/s."
        )
    if froude > _NEARING:
        warn(
            f"The depth Froude number is {froude:.2f}. As it nears 1, the ship's squat and her own waves grow "
            "quickly, and a linear theory of them becomes inaccurate."
        )

"""The soft springs that hold a ship to its track."""

import math
from dataclasses import dataclass

import numpy as np

from hullwave.constants import ROLL, SURGE, SWAY, YAW
from hullwave.contract.hydrodynamics import Hydrodynamics
from hullwave.contract.ship import Ship

_HELD = [SURGE, SWAY, YAW]
_DAMPING_RATIO = 0.6
_SLOW = 0.05  # of the waves' speed


@dataclass(frozen=True, eq=False)
class Mooring:
    """Springs and dampers on the ship's departure from its track and from its stage-1 motion.

    They thus leave the response at wave frequencies alone.
    """

    stiffness: np.ndarray  # (6, 6), on the pose in earth axes
    damping: np.ndarray
    frequency: float

    def impedance(self, frequency: np.ndarray) -> np.ndarray:
        """Load against unit motion, (n, 6, 6)."""
        return self.stiffness + 1j * frequency[:, None, None] * self.damping

    def stage_one_share(
        self, celerity: np.ndarray, encounter_frequency: np.ndarray, speed: float
    ) -> np.ndarray:
        """How much of each motion (n, 6) is left to stage 1: under way, no surge, sway or yaw near zero frequency.

        A ship that is slow beside the waves only moves with the water, however long they are, and needs no springs.
        """
        rise = np.clip(np.abs(encounter_frequency) / (1.2 * self.frequency) - 1, 0, 1)
        under_way = np.minimum(abs(speed) / celerity / _SLOW, 1)
        share = np.ones((len(rise), 6))
        share[:, _HELD] -= (under_way**2 * (1 - rise**2 * (3 - 2 * rise)))[:, None]
        return share


def moor(
    ship: Ship, hydrodynamics: Hydrodynamics, speed: float, roll_shape: np.ndarray, period: float | None
) -> Mooring:
    """Springs that do not feel natural roll, which has `roll_shape` of sway and yaw in it."""
    frequency = 2 * math.pi / period if period else 0.25 / ship.time_scale
    added, lift = (part[0].real for part in hydrodynamics.radiation(np.array([frequency])))
    inertia = (ship.inertia + np.diag(added))[_HELD]
    # Yaw needs more, since steep waves turn a ship broadside, and at speed so does Munk's moment.
    stiffness = inertia * (frequency * np.array([1, 1, 2])) ** 2
    stiffness[2] += 1.5 * speed**2 * max(lift[YAW, SWAY], added[SWAY, SWAY])
    damping = 2 * _DAMPING_RATIO * np.sqrt(stiffness * inertia)
    stretch = np.eye(6)[_HELD]
    stretch[:, ROLL] = -roll_shape[_HELD]
    return Mooring(stretch.T * stiffness @ stretch, stretch.T * damping @ stretch, frequency)

"""When the depth of the water matters to a method that assumes it to be deep."""

import math

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import wave_number
from hullwave.contract.ship import Ship
from hullwave.errors import warn

_DEEP_DRAUGHTS, _DEEP_FROUDE = 4.0, 0.5


def warn_if_shallow(
    what: str, ship: Ship, frequency: np.ndarray | float | None = None, speed: float = 0.0
) -> None:
    """Warn that the method `what` holds only in deep water, if the depth matters.

    It does under four draughts, under half the length of a wave of any such `frequency`, and above a depth Froude
    number of 0.5 at this `speed`.
    """
    depth = ship.water_depth
    if depth == math.inf:
        return
    lowest = float(np.min(np.abs(frequency), initial=math.inf)) if frequency is not None else math.inf
    if depth < _DEEP_DRAUGHTS * ship.draught:
        reason = f"only {depth / ship.draught:.2g} draughts"
    elif lowest < math.inf and wave_number(lowest, depth) * depth < math.pi:
        reason = "less than half the length of the longer waves"
    elif abs(speed) > _DEEP_FROUDE * math.sqrt(GRAVITY * depth):
        reason = f"so little that the depth Froude number is over {_DEEP_FROUDE:g}"
    else:
        return
    warn(f"{what} holds only in deep water, and water.depth, {depth:g} m, is {reason}.")

"""Hullwave's dispersion relation, in the panels' units."""

import math
from typing import Any

import numpy as np

import hullwave as hw
from hullwave_plugins.added_resistance.quadrature import STILL, critical_frequency, numbers_met_at

UNIT = math.sqrt(hw.GRAVITY)  # of frequency and of speed, for a ship of one metre


def number_of(frequency: Any, depth: float) -> Any:
    """The wave number."""
    return hw.wave_number(frequency * UNIT, depth)


def frequency_of(number: Any, depth: float) -> Any:
    """Its inverse."""
    return hw.wave_frequency(number, depth) / UNIT


def group_of(frequency: Any, depth: float) -> Any:
    """The group velocity, at a frequency above zero."""
    return hw.group_velocity(frequency * UNIT, depth) / UNIT


def as_if_deep(frequency: Any, depth: float) -> Any:
    """The frequency that waves of the same length have in deep water. The grids' limits are in terms of it."""
    return np.abs(frequency) if depth == math.inf else np.sqrt(number_of(frequency, depth))


def met_at(frequency: Any, following: Any, depth: float) -> Any:
    """The encounter frequency, at this speed in the waves' direction."""
    return frequency - number_of(frequency, depth) * following


def numbers_met(met: float, following: float, depth: float) -> list[float]:
    """Those of the waves that are met at this frequency, the longest first."""
    return numbers_met_at(met * UNIT, following * UNIT, depth)


def brard_number(frequency: Any, speed: float, depth: float) -> Any:
    """ωU in deep water. In any depth, no wave runs ahead of the ship once it is past 1/4."""
    if depth == math.inf or speed <= STILL:
        return frequency * speed
    return frequency * UNIT / (4 * critical_frequency(speed * UNIT, depth))

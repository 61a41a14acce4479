"""From what a wave probe met to the waves at the origin."""

import math

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.waves import Waves, travel
from hullwave.errors import InputError, warn

_MOST_UNEXPLAINED = 0.05  # of the variance


def at_origin(met: Waves, probe: tuple[float, float], speed: float) -> Waves:
    """The waves that give this elevation at a probe which starts at (x, y) and moves along x at this speed."""
    # ωe = ω − lead ω². Where that has several roots, the waves are taken to overtake the probe.
    lead = speed * float(travel(met.heading)[0]) / GRAVITY
    if lead > 0:
        possible = met.frequency < 1 / (4 * lead)
        if (lost := met.select(~possible).variance / met.variance) > _MOST_UNEXPLAINED:
            raise InputError(
                f"{lost:.0%} of the record is at frequencies that no wave from astern has at this speed, unless the "
                "probe overtakes it. Check run.speed, sea.heading and sea.scale, or use a fixed probe."
            )
        warn(
            "In following seas, three wave lengths have the same encounter frequency at a moving "
            f"probe. The record is taken to hold only the longest, with periods over {4 * math.pi * lead:.3g} s."
        )
        met = met.select(possible)
    frequency = 2 * met.frequency / (1 + np.sqrt(1 - 4 * lead * met.frequency))
    distance = np.array(probe) @ travel(met.direction)
    return Waves(frequency, met.amplitude, met.phase + frequency**2 / GRAVITY * distance, met.direction)


def passing_times(
    frequency: float,
    heading: float,
    probe: tuple[float, float],
    carriage: float,
    speed: float,
    duration: float,
) -> np.ndarray:
    """When the probe meets the groups of this frequency that the ship meets at the start and at the end of a run."""
    group, along, time = GRAVITY / (2 * frequency), travel(heading), np.array([0, duration])
    return (time * (group - speed * along[0]) + np.array(probe) @ along) / (group - carriage * along[0])

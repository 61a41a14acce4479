"""From what a wave probe met to the waves at the origin."""

import math

import numpy as np

from hullwave.contract.dispersion import frequency_met_at, group_velocity, highest_encounter, wave_number
from hullwave.contract.waves import Waves, travel
from hullwave.errors import InputError, warn

_MOST_UNEXPLAINED = 0.05  # of the variance


def at_origin(met: Waves, probe: tuple[float, float], velocity: tuple[float, float]) -> Waves:
    """The waves that give this elevation at a probe which starts at (x, y), and has this velocity through the water."""
    # ωe = ω − k U. Where that has several roots, the waves are taken to overtake the probe.
    along, depth = float(travel(met.heading) @ velocity), met.depth
    if along > 0:
        possible = met.frequency < (highest := highest_encounter(along, depth))
        shortest = 2 * math.pi / frequency_met_at(np.array(highest * (1 - 1e-12)), along, depth)
        if (lost := met.select(~possible).variance / met.variance) > _MOST_UNEXPLAINED:
            raise InputError(
                f"{lost:.0%} of the record is at frequencies that no wave from astern has at this speed, unless the "
                "probe overtakes it. Check run.speed, sea.heading and sea.scale, or use a fixed probe."
            )
        warn(
            "In following seas, three wave lengths have the same encounter frequency at a moving "
            f"probe. The record is taken to hold only the longest, with periods over {shortest:.3g} s."
        )
        met = met.select(possible)
    frequency = frequency_met_at(met.frequency, along, depth)
    distance = np.array(probe) @ travel(met.direction)
    phase = met.phase + wave_number(frequency, depth) * distance
    return Waves(frequency, met.amplitude, phase, met.direction, depth=depth)


def passing_times(
    frequency: float,
    heading: float,
    probe: tuple[float, float],
    carriage: tuple[float, float],
    speed: float,
    duration: float,
    depth: float = math.inf,
) -> np.ndarray:
    """When the probe meets the groups of this frequency that the ship meets at the start and at the end of a run."""
    group, along, time = group_velocity(frequency, depth), travel(heading), np.array([0, duration])
    return (time * (group - speed * along[0]) + np.array(probe) @ along) / (group - along @ carriage)

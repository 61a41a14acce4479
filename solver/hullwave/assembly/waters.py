"""A sea in the case's water, and the limits that the water sets."""

import math
from dataclasses import replace

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import wave_length
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.errors import InputError, warn
from hullwave.sea.models import check_steepness
from hullwave.sea.stream_function import steady_wave

_MOST_URSELL = 26.0
_NOTABLE_SLIP = 0.02  # a Froude number
_NEARING, _HIGHEST = 0.7, 0.9  # depth Froude numbers


def set_speed(case: Case, ship: Ship) -> float:
    """As the case gives it, in m/s."""
    return case.run.speed or (case.run.froude or 0.0) * ship.lpp / ship.time_scale


def in_the_current(case: Case, ship: Ship) -> tuple[Ship, float]:
    """The ship, and her speed ahead through the water. A moored ship keeps her track, and a free one is carried."""
    speed, current = set_speed(case, ship), case.water.current_velocity
    if not any(current):
        return ship, speed
    if case.run.mode != "moored":
        return replace(ship, current=current), speed
    speed -= current[0]
    slip = min(speed, 0.0), 0.0 - current[1]
    if (size := math.hypot(*slip)) > _NOTABLE_SLIP * ship.lpp / ship.time_scale:
        warn(
            f"The current takes the ship astern or sideways through the water at {size:.2g} m/s. That shifts the "
            "waves' frequencies and reaches every force, but added mass, damping, diffraction and drift are those "
            "of her speed ahead."
        )
    return replace(ship, current=current, slip=slip), max(speed, 0.0)


def in_the_water(case: Case, waves: Waves, ship: Ship) -> Waves:
    """These waves in the case's water. They keep their frequencies, unless one has a `length` to keep."""
    if not len(waves):
        return Waves(direction=np.array(waves.heading), seed=waves.seed, depth=case.water.metres)
    theory, depth = case.water.wave_theory, case.water.metres
    waves = replace(waves, slip=ship.slip)
    if theory == "stream_function" and waves.variance:
        return _steady(waves, depth)
    waves = replace(waves, depth=depth, length=None)
    if theory == "second_order" and waves.variance:
        _check_second_order(waves)
    return waves


def _steady(waves: Waves, depth: float) -> Waves:
    if len(waves) > 1:
        raise InputError(
            'water.wave_theory = "stream_function" is for one regular wave. For this sea, use "second_order".'
        )
    wave = steady_wave(2 * waves.amplitude.item(), depth, waves.length, waves.frequency.item())
    length = waves.length or 2 * math.pi / wave.number
    return replace(waves, frequency=np.array(wave.frequency), depth=depth, length=length)


def _check_second_order(waves: Waves) -> None:
    """Past Ursell's number of 26, the second harmonic raises a false crest in the trough."""
    # The significant height stands for a random sea. A sea of few waves has none higher than their sum.
    height = min(waves.significant_height, 2 * float(np.abs(waves.amplitude).sum()))
    length = float(wave_length(np.average(waves.frequency, weights=waves.amplitude**2), waves.depth))
    check_steepness(height, length, waves.depth)
    if (ursell := height * length**2 / waves.depth**3) > _MOST_URSELL:
        raise InputError(
            f"Waves {height:.3g} m high and {length:.4g} m long have an Ursell number of {ursell:.3g} in "
            f"{waves.depth:g} m of water, and second-order theory holds up to {_MOST_URSELL:g}. That is a height of "
            f'{height * _MOST_URSELL / ursell:.3g} m. For a regular wave, use "stream_function".'
        )


def main_frequencies(waves: Waves) -> np.ndarray:
    """All but the lowest, which hold a twentieth of the energy."""
    order = np.argsort(waves.frequency)
    return waves.frequency[order][np.cumsum(waves.amplitude[order] ** 2) > 0.1 * waves.variance]


def highest_speed(ship: Ship) -> float:
    """Beyond it, a case is refused."""
    return _HIGHEST * math.sqrt(GRAVITY * ship.water_depth)


def check_depth_froude(ship: Ship, speed: float) -> None:
    """At the critical speed √(gh), the steady wave of a linear theory grows without bound."""
    critical = math.sqrt(GRAVITY * ship.water_depth)
    if (froude := abs(speed) / critical) > _HIGHEST:
        raise InputError(
            f"The depth Froude number is {froude:.2f}, and the method holds only up to {_HIGHEST:g}. In "
            f"{ship.water_depth:g} m of water, keep the speed under {highest_speed(ship):.3g} m/s."
        )
    if froude > _NEARING:
        warn(
            f"The depth Froude number is {froude:.2f}. As it nears 1, the ship's squat and her own waves grow "
            "quickly, and a linear theory of them becomes inaccurate."
        )


def check_stationary(waves: Waves) -> None:
    """For an answer that is a statistic of the sea state."""
    if waves.focus:
        raise InputError(
            "A focused sea is one event, and has no statistics. Give [sea] the model of its spectrum."
        )

"""Levels 1 and 2 for parametric roll."""

import math
from typing import Any

import numpy as np

from hullwave.analyses.criteria import constants as rule
from hullwave.analyses.criteria.roll_damping import equivalent_ratios, tabulated_damping
from hullwave.analyses.criteria.seas import effective_heights, reference_waves
from hullwave.analyses.criteria.single_roll import steady_roll
from hullwave.analyses.criteria.vessel import Vessel
from hullwave.analyses.criteria.wave_stability import SlicedHull
from hullwave.case.schema import Case
from hullwave.constants import GRAVITY
from hullwave.results.labels import labelled
from hullwave.sea.scatter import Scatter

_SHOWN_AMPLITUDES = np.array([1.0, 10.0, 25.0])


def level_1(vessel: Vessel) -> dict[str, Any]:
    """The change of GM between two level waterlines."""
    low, high = vessel.waterlines(rule.ROLL_STEEPNESS)
    inertias = vessel.inertia(low), vessel.inertia(high)
    change = (inertias[1] - inertias[0]) / (2 * vessel.volume)
    ratio = change / vessel.ship.gm
    return {
        "roll_low_draught": labelled((), low, "m", "lower draught"),
        "roll_high_draught": labelled((), high, "m", "higher draught"),
        "roll_low_inertia": labelled((), inertias[0], "m4", "waterplane inertia at the lower draught"),
        "roll_high_inertia": labelled((), inertias[1], "m4", "waterplane inertia at the higher draught"),
        "roll_gm_change": labelled((), change, "m", "amplitude of the change of GM"),
        "roll_level_1": labelled((), ratio, "1", "δGM/GM"),
        "roll_standard": labelled((), vessel.roll_standard, "1", "R_PR"),
        "roll_level_1_vulnerable": labelled(
            (), ratio > vessel.roll_standard or vessel.has_tumblehome, "1", "vulnerable at level 1"
        ),
    }


def first_check(vessel: Vessel, hull: SlicedHull, scatter: Scatter, period: float) -> dict[str, Any]:
    """C1: the weight of the waves that change GM enough, at a speed that the ship can make."""
    weights, lengths, heights = reference_waves(scatter)
    gm = hull.gm(hull.surfaces(heights, lengths, rule.CRESTS))
    mean, change = gm.mean(axis=1), np.ptp(gm, axis=1) / 2
    tuned = 2 * lengths / period * np.sqrt(np.where(mean > 0, mean, np.nan) / vessel.ship.gm)
    speed = np.abs(tuned - np.sqrt(GRAVITY * lengths / (2 * math.pi)))
    counts = ~(((mean > 0) & (change < vessel.roll_standard * mean)) | (speed > vessel.service_speed))
    return {
        "crest": labelled("crest", rule.CRESTS, "1", "crest forward of midships, in wave lengths"),
        "wave_weight": labelled("wave", weights, "1", "weight"),
        "wave_length": labelled("wave", lengths, "m", "length"),
        "wave_height": labelled("wave", heights, "m", "height"),
        "wave_gm": labelled(("wave", "crest"), gm, "m", "GM on the wave"),
        "wave_mean_gm": labelled("wave", mean, "m", "mean GM"),
        "wave_gm_change": labelled("wave", change, "m", "δGM"),
        "wave_speed": labelled("wave", speed, "m/s", "speed of resonance"),
        "wave_counts": labelled("wave", counts, "1", "counts in C1"),
        "c1": labelled((), weights @ counts, "1", "C1"),
    }


def second_check(
    case: Case, vessel: Vessel, stiffness: np.ndarray, scatter: Scatter, period: float
) -> dict[str, Any]:
    """C2, from GZ/sin φ (steepness, crests, heels). Courses run from the fastest head sea to the fastest following."""
    ship = vessel.ship
    speeds = vessel.service_speed * np.r_[rule.C2_SPEEDS, 0, 0, rule.C2_SPEEDS[::-1]]
    headings = np.repeat([180.0, 0.0], len(speeds) // 2)
    weights = np.r_[np.ones(len(rule.C2_SPEEDS)), 0.5, 0.5, np.ones(len(rule.C2_SPEEDS))]
    number = 2 * math.pi / ship.lpp
    encounters = math.sqrt(GRAVITY * number) - number * speeds * np.cos(np.radians(headings))
    damping = {speed: tabulated_damping(case, speed) for speed in np.unique(speeds).tolist()}
    # The crest moves aft in head seas, and forward in those that overtake the ship.
    passing = encounters * np.cos(np.radians(headings)) * period / (2 * math.pi)
    roll = np.array(
        [
            [steady_roll(each / ship.gm, damping[speed], met) for each in stiffness]
            for speed, met in zip(speeds.tolist(), passing.tolist(), strict=True)
        ]
    )
    ratios = [equivalent_ratios(damping[speed], np.radians(_SHOWN_AMPLITUDES)) for speed in speeds.tolist()]
    heights = effective_heights(scatter, ship.lpp, rule.C2_HEIGHT)
    shares = np.tensordot(too_much_roll(roll, heights / ship.lpp), scatter.weights)
    return {
        "amplitude": labelled("amplitude", _SHOWN_AMPLITUDES, "degree", "amplitude of roll"),
        "course_speed": labelled("course", speeds, "m/s", "speed"),
        "course_heading": labelled("course", headings, "degree", "heading"),
        "course_weight": labelled("course", weights / weights.sum(), "1", "weight"),
        "course_encounter": labelled("course", encounters, "rad/s", "encounter frequency"),
        "course_damping": labelled(("course", "amplitude"), ratios, "1", "share of critical damping"),
        "course_roll": labelled(
            ("course", "steepness"), roll, "degree", "steady roll by the single equation"
        ),
        "course_c2": labelled("course", shares, "1", "weight of the seas with too much roll"),
        "roll_effective_height": labelled(
            ("hs", "tz"), heights, "m", "effective wave height for parametric roll"
        ),
        "c2": labelled((), np.average(shares, weights=weights), "1", "C2"),
    }


def too_much_roll(roll: np.ndarray, steepness: np.ndarray) -> np.ndarray:
    """Whether each cell's effective wave gives it (courses, hs, tz), from the roll (courses, steepnesses)."""
    return np.array([np.interp(steepness, rule.STEEPNESSES, each) > rule.C2_ROLL for each in roll])

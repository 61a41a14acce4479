"""Choosing the time step, and checking one that the user chose."""

import math

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.errors import InputError, warn

STEPS_PER_PERIOD = 24
MOST_STEPS = 1_000_000_000
_ROUND = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def choose_time_step(problem: Problem) -> float:
    """The case's own, or a round number that resolves the ship, the sea and the forces."""
    periods = {member.sample_period: member for member in problem.members if member.sample_period}
    needed, step = _needed(problem), problem.case.run.time_step
    for member in problem.members:
        longest = getattr(member.model, "longest_step", math.inf)
        needed = min(needed, longest)
        if step and step > longest:
            raise InputError(
                f"{member.chosen.title} is unstable at a run.time_step over {longest:.3g} s. Shorten or remove it."
            )
    if step is None:
        decade = 10.0 ** math.floor(math.log10(needed))
        digits = max(digits for digits in _ROUND if digits * decade <= needed * (1 + 1e-9))
        step = float(f"{digits * decade:.3g}")
        if periods:
            step = min(periods) / math.ceil(min(periods) / step - 1e-9)
    elif step > 2.5 * needed:
        warn(
            f"run.time_step {step:g} s is coarse for this ship, sea and forces, which need about {needed:.2g} s."
        )
    for period, member in periods.items():
        if abs(period / step - round(period / step)) > 1e-6:
            warn(
                f"{member.chosen.title} samples every {period:g} s, which is no multiple of the time step "
                f"{step:g} s: it is sampled at the nearest steps."
            )
    if problem.duration / step > MOST_STEPS:
        raise InputError(
            f"run.duration {problem.duration:g} s at a time step of {step:g} s is past the limit of "
            f"{MOST_STEPS:,} steps. Shorten the run, or lengthen run.time_step."
        )
    return step


def _needed(problem: Problem) -> float:
    ship, waves = problem.ship, problem.waves
    frequency = max(problem.natural_frequency, 1.5 * problem.roll.frequency if problem.roll else 0.0)
    loading = (
        waves.select(waves.wave_number < 2 * math.pi / problem.shortest_wave) if len(waves) > 1 else waves
    )
    if loading.variance:
        # The sea's mean frequency is resolved like the ship's own, and its short waves more coarsely.
        met = np.abs(loading.encounter_frequency(problem.speed))
        order = np.argsort(met)
        energy = np.cumsum(loading.amplitude[order] ** 2)
        typical, high = met[order][np.searchsorted(energy, energy[-1] * np.array([0.5, 0.99]))]
        frequency = max(frequency, typical, high / 4)
    frequency = max([frequency, *(motion.quickest for motion in problem.prescribed.values())])
    needed = 2 * math.pi / frequency / STEPS_PER_PERIOD

    inertia = ship.mass_matrix + sum(member.inertia for member in problem.members)
    rate = problem.linear_forces.fastest_rate(inertia, problem.system.free)
    # A force with a jump, such as dry friction, looks infinitely stiff; it must not stall the run.
    return max(min(needed, 1 / rate), needed / 10) if rate else needed

"""How far a ship can move within reason, and what to say of a run that went further."""

import math
from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.assembly.stability import Instability
from hullwave.constants import HEAVE, MOTIONS, PITCH, ROLL
from hullwave.contract.state import POSE, STATE_SIZE, TIME, VELOCITY
from hullwave.errors import ComputationError


class Bounds(NamedTuple):
    """Beyond these a run has diverged."""

    heave: float  # m, upright
    heave_on_side: float  # m more at a heel of 90°
    pitch: float  # rad
    speed: float  # m/s


def _in_waves(problem: Problem, instability: Instability | None) -> Bounds:
    """Three times what the highest wave would bring, and a wide margin. A known false mode is given little."""
    ship, waves = problem.ship, problem.waves
    speed = 10 * ship.lpp / ship.time_scale
    # Forces in the place of these need not keep the ship afloat.
    if not (problem.holds("pressure") and problem.holds("gravity")):
        return Bounds(ship.lpp + ship.depth, 0.0, 1.5, speed)
    # The slope that the ship can follow is at most that of a wave of its own length.
    sizes = waves.amplitude * [np.ones(len(waves)), np.minimum(waves.wave_number, 2 * math.pi / ship.lpp)]
    most = (
        4
        * np.linalg.norm(sizes, axis=1)
        * (waves.significant_height / (4 * math.sqrt(waves.variance)) if waves.focus else 1)
    )
    crest, slope = np.minimum(np.abs(sizes).sum(axis=1), most).tolist()
    margin = 0.15 if instability and instability.motion in ("heave", "pitch") else 1.0
    pitch = min(margin * math.radians(20) + 3 * slope, 1.5)
    return Bounds(margin * ship.depth + 3 * crest, ship.beam / 2, pitch, speed)


def bounds_of(problem: Problem, instability: Instability | None) -> Bounds:
    """Those of the waves, widened by what the case prescribes and by what it starts from."""
    ship, bounds, start = problem.ship, _in_waves(problem, instability), problem.case.initial
    heave, pitch = (problem.prescribed[m].largest if m in problem.prescribed else 0.0 for m in (HEAVE, PITCH))
    # A ship that is dropped, or thrown, may go as deep as her energy carries her.
    heave += 2 * abs(start.heave or 0) + abs(start.w or 0) * ship.time_scale
    pitch += math.radians(2 * abs(start.pitch or 0) + abs(start.q or 0) * ship.time_scale)
    return Bounds(
        float(bounds.heave + heave), float(bounds.heave_on_side), bounds.pitch + pitch, float(bounds.speed)
    )


def massless(problem: Problem) -> ComputationError:
    """Name the model whose inertia takes away the most."""
    forces, scale = problem.simulated, np.sqrt(np.outer(problem.ship.inertia, problem.ship.inertia))
    inertias = {number: forces.memory[places] / scale for number, places in forces.layout.inertias.items()}
    worst = min(inertias, key=lambda number: np.linalg.eigvalsh(inertias[number] + inertias[number].T)[0])
    return ComputationError(
        f"The run diverged at t = {forces.memory[TIME]:g} s: the inertia of {forces.members[worst].chosen.title} took "
        "away more mass than the ship and the water have. Check that model's keys."
    )


def divergence(
    problem: Problem,
    bounds: Bounds,
    time_step: float,
    instability: Instability | None,
) -> ComputationError:
    """Name the motion that was furthest out at the last trial state, and the largest load on it."""
    forces = problem.simulated
    state = np.nan_to_num(forces.memory[:STATE_SIZE])
    pose, velocity = state[POSE : POSE + 6], state[VELOCITY : VELOCITY + 6]
    excess = np.abs(velocity) * np.repeat([1 / bounds.speed, time_step], 3)
    excess[HEAVE] += abs(pose[HEAVE]) / (bounds.heave + bounds.heave_on_side * abs(math.sin(pose[ROLL])))
    excess[PITCH] += abs(pose[PITCH]) / bounds.pitch
    motion = int(np.argmax(np.where(problem.system.free, excess, -1)))
    if motion < HEAVE:
        size = f"{abs(velocity[motion]):.3g} m/s"
    else:
        size = f"{pose[motion]:.3g} m" if motion == HEAVE else f"{math.degrees(pose[motion]):.3g}°"

    loads = forces.loads[:, motion].copy()
    # Buoyancy and weight are large, but it is their sum that moves the ship.
    loads[forces.number("pressure")] += loads[forces.number("gravity")]
    loads[forces.number("gravity")] = 0
    titles = [f"the {m.chosen.term} load" if m.chosen.term else m.chosen.title for m in forces.members]
    advice = f"Check that force, or shorten run.time_step from {time_step:g} s."
    return ComputationError(
        f"The run diverged at t = {state[TIME]:g} s: {MOTIONS[motion]} grew to {size}, and the largest force on it "
        f"was {titles[int(np.abs(loads).argmax())]}. {instability.message if instability else advice}"
    )

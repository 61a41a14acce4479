"""Whether port and starboard may stand for each other. It is tried, since no model's name can be trusted."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.binding.calls import CONTROL
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import (
    ACCELERATION,
    MEAN_SPEED,
    MEAN_YAW,
    POSE,
    STATE_SIZE,
    TIME,
    VELOCITY,
    WATER_LEVEL,
)
from hullwave.contract.waves import Voyage, Waves
from hullwave.discovery.choices import choose_models
from hullwave.dynamics.run import Run
from hullwave.studies.common.disturbance import sample_sea

_MIRROR = np.array([1, -1, 1, -1, 1, -1])
_MIRROR_STATE = np.ones(STATE_SIZE)
for _part in POSE, VELOCITY, ACCELERATION:
    _MIRROR_STATE[_part : _part + 6] = _MIRROR
_MIRROR_STATE[MEAN_YAW] = -1
_WINDOWS, _STATES = 8, 32
_ROUNDING, _SAMPLING = 1e-3, 0.05


def sea_is_symmetric(case: Case) -> bool:
    """Whether at every frequency the waves' energy lies evenly about their heading, but for sampling."""
    sea, turn = choose_models(case).sea, sample_sea(case, 0.0)[1]
    records: list[Waves] = [sea(Voyage(realisation=number)) for number in range(2)]
    if not np.array_equal(records[0].direction, records[1].direction):
        records += [sea(Voyage(realisation=number)) for number in range(2, 64)]
    waves = sum(records[1:], records[0])
    if not waves.variance:
        return True
    centres = waves.mean_frequency * np.geomspace(0.25, 2, 16)[:, None]
    energy = waves.amplitude**2 * np.exp(-0.5 * (np.log(waves.frequency / centres) / 0.1) ** 2)
    lopsided = energy @ np.sin(np.outer(waves.direction + turn, [1, 2, 3]))
    total = energy.sum(axis=1, keepdims=True)
    return bool((np.abs(lopsided) <= _SAMPLING * np.maximum(total, 0.002 * total.max())).all())


def asymmetry(case: Case) -> dict[str, str]:
    """A job: what makes the ship answer mirrored waves differently, or nothing.

    Two short runs that mirror each other try stage 1, controllers and own states. Then the models are given mirrored
    states far beyond those of the runs, at times all through the record.
    """
    if case.loading.tcg:
        return {"cause": "loading.tcg"}
    if case.water.current_velocity[1]:
        return {"cause": "water.current"}
    if any(value for place, value in case.initial.values().items() if place % 2 and place % 6 != ROLL):
        return {"cause": "[initial]"}
    waves = sample_sea(case, 140.0)[0]
    runs, rows = [], []
    for side in 1, -1:
        heel = side * min(5.0, case.run.capsize_angle / 2) * ("roll" in case.run.free)
        start = {
            "run.initial_heel": heel,
            "run.initial_roll_rate": None,
            "run.output_every": None,
            "run.ramp": 0,
            "initial": None,
        }
        runs.append(Run(prepare(case.updated(start), replace(waves, direction=side * waves.direction))))
        rows.append(np.concatenate(list(islice(runs[-1].windows(), _WINDOWS)))[:, POSE : POSE + 6])
    if lopsided := _lopsided_force(*runs):
        return {"cause": lopsided}
    count, lpp = min(map(len, rows)), runs[0].problem.ship.lpp
    difference = np.abs(rows[0][:count] - _MIRROR * rows[1][:count]).max(axis=0)
    allowed = _ROUNDING * np.abs(rows[0]).max(axis=0) + 1e-5 * np.repeat([lpp, 1.0], 3)
    return {"cause": "" if (difference <= allowed).all() else "the ship's motion"}


def _lopsided_force(first: Run, second: Run) -> str:
    problem, generator = first.problem, np.random.default_rng(0)
    ship = problem.ship
    size = np.array([0.1 * ship.lpp, 0.1 * ship.lpp, 0.02 * ship.lpp, math.radians(60), 0.1, 0.5])
    pairs = []
    begun = first.step * first.time_step
    for time in np.linspace(begun, max(problem.duration, 2 * begun), _STATES):
        state = np.zeros(STATE_SIZE)
        state[TIME], state[WATER_LEVEL] = time, ship.water_level
        for order, part in enumerate((POSE, VELOCITY, ACCELERATION)):
            state[part : part + 6] = size * generator.uniform(-1, 1, 6) / ship.time_scale**order
        state[[VELOCITY, MEAN_SPEED]] += problem.water_velocity[0]
        state[POSE] += problem.track_velocity[0] * time
        state[MEAN_YAW] = state[POSE + 5] / 2
        pairs.append([_loads(first, state), _loads(second, state * _MIRROR_STATE) * _MIRROR])
    loads = np.array(pairs) / np.sqrt(ship.inertia)  # (states, 2, members, 6), in like units
    difference = np.abs(loads[:, 0] - loads[:, 1])[..., problem.system.free].max(axis=(0, 2), initial=0)
    # The worst is named, since one lopsided force leaves its mark on the others' own states.
    share = difference / np.maximum(np.abs(loads).max(axis=(0, 1, 3)), np.finfo(float).tiny)
    return first.forces.members[share.argmax()].chosen.title if (share > _ROUNDING).any() else ""


def _loads(run: Run, state: np.ndarray) -> np.ndarray:
    """The loads once the controllers have seen this state. Own states then move on by a step."""
    forces, memory = run.forces, run.forces.memory
    memory[:STATE_SIZE] = state
    # A step so long that every controller is due.
    forces.call(CONTROL, time_step=2 * state[TIME] + 2 * forces.calls.periods.max(initial=0))
    loads, rates = forces.evaluate(state, memory[forces.state_places])
    memory[forces.state_places] += run.time_step * rates
    return loads

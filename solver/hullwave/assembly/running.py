"""Setting up `run.steady_flow`: the speeds that it is solved at, and the load that holds the ship at her attitude."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from hullwave.assembly.waters import highest_speed
from hullwave.binding.force_set import ForceSet
from hullwave.binding.member import Member
from hullwave.constants import HEAVE, PITCH, ROLL, SURGE
from hullwave.contract.hydrodynamics import Coefficients
from hullwave.contract.ship import Ship
from hullwave.contract.state import MEAN_SPEED, POSE, STATE_SIZE, VELOCITY, WATER_LEVEL
from hullwave.errors import ComputationError, InputError, warn
from hullwave.linear.panel_loads import PanelLoads
from hullwave.linear.steady import SteadyFlow, checked_state
from hullwave.wetted.hull import make_hull

FROUDES = np.r_[0, 0.05, np.linspace(0.1, 0.4, 13)]


def steady_flow(
    member: Member, ship: Ship, still: PanelLoads, speed: float, free: np.ndarray, *, at_any_speed: bool
) -> SteadyFlow:
    """At the set speed alone, or also at `FROUDES`, as far as the model can be solved."""

    @cache
    def state(at: float) -> tuple[np.ndarray, np.ndarray, float, float]:
        with member.chosen.blamed():
            return checked_state(member.model.steady_state, at)

    speeds, unit = [speed], ship.lpp / ship.time_scale
    state(speed)
    for other in (unit * FROUDES).tolist() if at_any_speed else ():
        if (other and abs(other - speed) < 0.005 * unit) or other > highest_speed(ship):
            continue
        try:
            state(other)
        except (InputError, ComputationError) as error:  # she may never reach that speed
            warn(f"The steady flow is not solved at {other:.3g} m/s, so the nearest speeds stand in: {error}")
            if other > speed:
                break
        else:
            speeds.append(other)
    flow = SteadyFlow(ship, still, state, sorted(set(speeds)), free)
    if free[ROLL] and flow.gm(speed) <= 0 < ship.gm:
        warn(
            f"At {speed:.3g} m/s, the steady flow lowers GM from {ship.gm:.3g} m to {flow.gm(speed):.3g} m, so the "
            "ship is unstable upright."
        )
    return flow


def hold_at_attitude(flow: SteadyFlow, members: Sequence[Member], radiation: Coefficients) -> None:
    """Give the model of the steady flow what pressure, gravity and radiation leave unbalanced at each speed.

    The case's own models are asked, so that the wave counts once, whether or not its pressure model feels it.
    """
    ship, model = flow.ship, next(member for member in members if member.chosen.term == "steady_flow")
    others = [member for member in members if member is not model]
    static = np.array([member.chosen.name in ("pressure", "gravity") for member in others])
    lift = radiation(np.zeros(1))[1][0].real

    def level_load(forces: ForceSet, speed: float, heave: float, pitch: float) -> np.ndarray:
        state, cos, sin = np.zeros(STATE_SIZE), math.cos(pitch), math.sin(pitch)
        state[[POSE + HEAVE, POSE + PITCH, MEAN_SPEED, WATER_LEVEL]] = heave, pitch, speed, ship.water_level
        state[[VELOCITY + SURGE, VELOCITY + HEAVE]] = speed * cos, speed * sin
        with forces.trial(state, forces.initial_states):
            load = forces.try_out(np.zeros(0, np.int64), np.zeros((1, 0)), static)[0][0, static].sum(axis=0)
        load -= speed * sin * speed * lift[:, HEAVE]
        return np.array(
            [cos * load[SURGE] + sin * load[HEAVE], cos * load[HEAVE] - sin * load[SURGE], load[PITCH]]
        )

    running, still = ForceSet(others, make_hull(ship, steady=flow)), ForceSet(others, make_hull(ship))
    loads = np.array(
        [
            level_load(still, speed, 0.0, 0.0) - level_load(running, speed, *attitude)
            for speed, attitude in zip(flow.speeds.tolist(), flow.attitudes.tolist(), strict=True)
        ]
    )
    with model.chosen.blamed():
        model.model.balance(flow.speeds.copy(), loads)

"""The pose and the velocity that a run starts from, or is given once the waves have grown."""

import math

import numpy as np

from hullwave.assembly.oscillator import steady_state
from hullwave.assembly.problem import Problem
from hullwave.constants import HEAVE, PITCH, ROLL, SURGE, SWAY, YAW
from hullwave.contract.state import VELOCITY
from hullwave.dynamics.loop import MEAN, OWN_STATES, RATES
from hullwave.errors import InputError, warn
from hullwave.frames import rotation
from hullwave.statics.stability import balance

_UNITS = np.tile(np.repeat([1, math.pi / 180], 3), 2)


class Start:
    """Works on the loop's vector."""

    def __init__(self, problem: Problem, ramp: float) -> None:
        self._problem, case = problem, problem.case
        self._given = {place: value * _UNITS[place] for place, value in case.initial.values().items()}
        self._heel, self._rate = math.radians(case.run.initial_heel), math.radians(case.run.initial_roll_rate)
        self.is_late = bool(case.initial.after_ramp and ramp and (self._given or self._heel or self._rate))
        if self.is_late and ramp >= problem.duration:
            warn(
                f"The run ends within its ramp of {ramp:.4g} s, so [initial] is never imposed. Raise run.duration."
            )
        for key, value, place in ("heel", self._heel, ROLL), ("roll_rate", self._rate, RATES + ROLL):
            if value and place in self._given and not self.is_late:
                warn(f"[initial] takes the place of run.initial_{key}. Remove one of them.")
        self._has_panels = problem.declared("pressure", "is_panel_pressure", False)

    def at_zero(self, y: np.ndarray) -> None:
        """Complete a vector that holds the set speed and the prescribed motions."""
        problem, given = self._problem, {} if self.is_late else self._given
        heel, rate = (0.0, 0.0) if self._delays_heel else (self._heel, self._rate)
        lists = problem.system.free[ROLL] and problem.holds("pressure") and problem.holds("gravity")
        if heel := heel or self._list() * lists:
            given = {ROLL: heel} | given
        if RATES + ROLL not in given:
            y[RATES:MEAN] += rate * problem.roll_shape
        y[MEAN], y[MEAN + 1] = problem.water_velocity @ (math.cos(y[YAW]), math.sin(y[YAW])), y[YAW]
        if problem.system.steady:
            y[[HEAVE, PITCH]] += (pose := problem.system.steady.pose(problem.speed))
            self._settle_memory(y, pose[1])
        elif any(problem.ship.slip):
            self._settle_memory(y, 0.0)
        self._impose(y, given, 0.0, 0.0)

    def _list(self) -> float:
        """Under way, a small list goes inversely as the running GM."""
        ship, gm = self._problem.ship, self._problem.gm
        if not self._problem.system.steady or min(ship.gm, gm) <= 0:
            return ship.list_angle
        return ship.list_angle * min(ship.gm / gm, 2.0)

    def _settle_memory(self, y: np.ndarray, trim: float) -> None:
        """As if she had always run so: the fluid memory has long known the steady w of her trim, and her slip."""
        speed, forces = self._problem.speed, self._problem.simulated
        number = forces.number("radiation")
        if not (forces.members[number].chosen.term and forces.members[number].states):
            return
        places = forces.layout.flat((number, name) for name in forces.members[number].states)
        own, state = np.isin(forces.state_places, places), steady_state(self._problem.ship, speed)
        state[VELOCITY + HEAVE] = speed * math.sin(trim)
        with forces.trial(state, forces.initial_states):
            values = forces.memory[places] + np.eye(len(places) + 1, len(places), -1)
            rates = forces.try_out(places, values, np.arange(len(forces.members)) == number)[1][:, own]
        y[OWN_STATES:][own] -= np.linalg.lstsq((rates[1:] - rates[0]).T, rates[0])[0]

    def after_ramp(self, y: np.ndarray, t: float) -> None:
        """Change the vector of a ship that is already moving in the waves."""
        given = self._given
        if self._delays_heel:
            given = {ROLL: self._heel} if self._heel else {}
            y[RATES:MEAN] += (self._rate - y[RATES + ROLL]) * self._problem.roll_shape * bool(self._rate)
        self._impose(y, given, t, y[ROLL])

    @property
    def _delays_heel(self) -> bool:
        return self.is_late and not self._given

    def _impose(self, y: np.ndarray, given: dict[int, float], t: float, balanced_heel: float) -> None:
        problem, free, before = self._problem, self._problem.system.free, y.copy()
        if (heel := given.get(ROLL, y[ROLL])) != balanced_heel and self._has_panels:
            y[[HEAVE, PITCH]] += self._balanced(heel) - self._balanced(balanced_heel)
        for motion in given.keys() & range(6):
            y[motion] = given[motion] + (problem.water_velocity[motion] * t if motion <= SWAY else 0)
        if turn := y[YAW] - before[YAW]:
            y[MEAN + 1] += turn
            if free[SURGE] and free[SWAY]:
                y[RATES : RATES + 3] = rotation(0.0, 0.0, turn) @ y[RATES : RATES + 3]
        to_body = _to_body(y)
        for part in range(3), range(3, 6):
            if named := [motion for motion in part if RATES + motion in given]:
                # With all three free, the other body velocities stay. Else it is the other rates that do.
                moved = list(part) if free[part].all() else named
                wanted = np.array([given.get(RATES + motion, math.nan) for motion in range(6)])
                change = (wanted - to_body @ y[RATES:MEAN])[moved]
                if abs(np.linalg.det(matrix := to_body[np.ix_(moved, moved)])) < 1e-3:
                    raise InputError(
                        "In the attitude of [initial], the free motions cannot give its velocities."
                    )
                y[RATES:MEAN][moved] += np.linalg.solve(matrix, np.nan_to_num(change))
        y[MEAN] += _forward(y) - _forward(before)

    def _balanced(self, heel: float) -> np.ndarray:
        """The free ones of heave and pitch, as still water carries the ship at this heel."""
        ship, free = self._problem.ship, self._problem.system.free[[HEAVE, PITCH]]
        if not heel:
            return np.zeros(2)
        mesh = ship.panels.with_mirror_image()
        held = balance(mesh, ship.water_level, ship.volume, heel, free=tuple(free.tolist()), tcg=ship.tcg)
        return free * np.array([held.heave, held.pitch])


def _to_body(y: np.ndarray) -> np.ndarray:
    """The matrix (6, 6) from the rates of the pose to body velocities."""
    turned, matrix = np.array(rotation(*y[ROLL:RATES])), np.zeros((6, 6))
    matrix[:3, :3] = turned.T
    matrix[3:, 3:] = np.transpose([(1, 0, 0), (0, math.cos(y[ROLL]), -math.sin(y[ROLL])), turned[2]])
    return matrix


def _forward(y: np.ndarray) -> float:
    return float(y[RATES] * math.cos(y[MEAN + 1]) + y[RATES + 1] * math.sin(y[MEAN + 1]))

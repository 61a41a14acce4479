"""The plugins' forces, linearised for stage 1 by sampling them about the steady state."""

from collections.abc import Callable
from itertools import compress

import numpy as np

from hullwave.binding.force_set import ForceSet
from hullwave.binding.wave_trials import WaveTrials
from hullwave.binding.wiring import CORE
from hullwave.constants import GRAVITY, HEAVE, ROLL
from hullwave.contract.ship import Ship
from hullwave.contract.state import MEAN_SPEED, POSE, STATE_SIZE, VELOCITY, WATER_LEVEL
from hullwave.errors import warn
from hullwave.linear.system import to_body_velocity

_STEP = 1e-5
_QUARTER_CYCLE = np.sin((np.arange(4) + 0.5) * np.pi / 8)


class LinearForces:
    """The derivatives of the models' loads, and of their own rates, by pose, velocity, acceleration and own states.

    Each trial calls the models in their order, so what one feeds another is in the derivatives.
    """

    def __init__(self, forces: ForceSet, ship: Ship, speed: float) -> None:
        self._forces, self._rate_scale = forces, 1 / ship.time_scale
        self._steady = np.r_[np.zeros(STATE_SIZE), forces.initial_states]
        self._steady[[VELOCITY, MEAN_SPEED, WATER_LEVEL]] = speed, speed, ship.water_level
        # For a model that reads the solver's own loads, they stay as they are at rest.
        forces.core_loads[:2, HEAVE] = ship.mass * GRAVITY * np.array([1, -1])
        # A stand-in for the panels keeps their stiffness in stage 1, and a model may state its own impedance.
        self._names = np.array([member.chosen.name for member in forces.members], str)
        self._stating = np.array([hasattr(member.model, "linearise") for member in forces.members], bool)
        self._sampled = (self._names != "pressure") & ~self._stating

        size = np.outer(self._rate_scale ** np.arange(3), np.repeat([ship.lpp, 1.0], 3)).ravel()
        steps = _STEP * np.r_[size, np.maximum(1, np.abs(forces.initial_states))]
        places = np.r_[POSE : POSE + 18, STATE_SIZE : len(self._steady)]
        loads, rates = zip(*(self._slopes(*pair) for pair in zip(places, steps, strict=True)), strict=True)
        self._loads, self._rates = np.stack(loads, axis=-1), np.stack(rates, axis=-1)
        self.waves = WaveTrials(forces, self._steady[:STATE_SIZE], ship, self._names != "pressure")

    def _slopes(self, place: int, step: float) -> tuple[np.ndarray, np.ndarray]:
        outputs = []
        for change in step, -step:
            point = self._steady.copy()
            point[place] += change
            outputs.append(self._forces.evaluate(point[:STATE_SIZE], point[STATE_SIZE:]))
        return (outputs[0][0] - outputs[1][0]) / (2 * step), (outputs[0][1] - outputs[1][1]) / (2 * step)

    @property
    def jacobian(self) -> np.ndarray:
        """(6 + states, 18 + states) as the time loop has it: with each `load`, and the inertia that is stated."""
        load = self._loads[self._names != "pressure"].sum(axis=0)
        load[:, 12:18] -= self._forces.inertia
        return np.vstack([load, self._rates])

    def pressure_stiffness(self) -> float | None:
        """The roll stiffness of a force that stands in for the panels, if there is one."""
        return next((-float(load[ROLL, ROLL]) for load in self._loads[self._names == "pressure"]), None)

    def impedance(self, frequency: np.ndarray, speed: float, only: str | None = None) -> np.ndarray:
        """The load (n, 6, 6) against a unit oscillation of the pose: of all models, or of one table's."""
        chosen = self._names == only if only else np.ones(len(self._names), bool)
        velocity, turning = to_body_velocity(frequency, speed), 1j * frequency[:, None, None]
        slopes = np.vstack([self._loads[chosen & self._sampled].sum(axis=0), self._rates])
        driven = slopes[:, :6] + (slopes[:, 6:12] + turning * slopes[:, 12:18]) @ velocity
        load = self._with_states(frequency, slopes, driven)
        for member, stating in compress(zip(self._forces.members, self._stating, strict=True), chosen):
            if (inertia := member.inertia).any():
                load -= turning * inertia @ velocity
            if stating:
                with member.chosen.blamed():
                    load -= np.broadcast_to(member.model.linearise(frequency), load.shape) @ velocity
        return -load

    def wave_load(self, frequency: np.ndarray, met: np.ndarray, heading: float) -> np.ndarray | float:
        """The load (n, 6) that the models take from unit waves of these own and encounter frequencies."""
        if not self.waves.any:
            return 0.0
        slopes = self._loads[self._sampled].sum(axis=0)
        return self._with_states(met, slopes, self.waves.response(frequency, heading)[..., None])[..., 0]

    def _with_states(self, frequency: np.ndarray, slopes: np.ndarray, driven: np.ndarray) -> np.ndarray:
        """From a driven load and rates (n, 6 + states, k), the load with that of the states which they move."""
        if not (own := len(self._rates)):
            return driven
        # The small real part keeps an integrator finite at zero frequency.
        rate = (1j * frequency + 1e-9 * self._rate_scale)[:, None, None] * np.eye(own)
        return driven[:, :6] + slopes[:6, 18:] @ np.linalg.solve(rate - self._rates[:, 18:], driven[:, 6:])

    def warn_of_unseen(self) -> None:
        """For an answer from stage 1 alone: name the models that it cannot linearise. A simulation has them whole."""
        members = self._forces.members
        for member in compress(members, self._sampled):
            if "sample" in member.methods and not member.is_observer and not member.is_linear_without_sample:
                warn(
                    f"Stage 1 leaves out what {member.chosen.title} does in `sample`. Give the model a `linearise`, "
                    "move that calculation into `load`, or simulate a small wave."
                )
        for wire in self._forces.wires:
            source, target = members[wire.source], members[wire.target]
            if wire.source == CORE:
                if not (target.is_observer or self._stating[wire.target]):
                    warn(
                        f"Stage 1 leaves out what {target.chosen.title} computes from the {wire.output} load. Give the "
                        "model a `linearise`, or simulate a small wave."
                    )
            elif self._stating[wire.target] and not (self._stating[wire.source] or source.is_observer):
                warn(
                    f"Stage 1 leaves out what {source.chosen.title} feeds to {target.chosen.title}, whose "
                    "`linearise` takes the place of its load. Remove that method, or simulate a small wave."
                )

    def fastest_rate(self, inertia: np.ndarray, free: np.ndarray) -> float:
        """The largest eigenvalue that these forces alone give a body of this inertia (6, 6), in 1/s."""
        slopes = np.delete(
            np.vstack([self._loads[self._sampled].sum(axis=0), self._rates]), np.s_[12:18], axis=1
        )
        matrix = np.zeros((slopes.shape[1],) * 2)
        matrix[:6, 6:12] = np.eye(6)
        matrix[6:12] = free[:, None] * np.linalg.solve(inertia, slopes[:6])
        matrix[12:] = slopes[6:]
        return float(np.abs(np.linalg.eigvals(matrix)).max())

    def added_roll_damping(self) -> Callable[[np.ndarray], np.ndarray]:
        """Against the amplitude of roll rate: the equivalent linear damping beyond that of small roll."""
        rates = self._rate_scale * np.geomspace(1e-3, 3, 12)
        weights = _QUARTER_CYCLE**2 / 2
        loads = [[self._slopes(VELOCITY + ROLL, rate * s)[0] for s in _QUARTER_CYCLE] for rate in rates]
        growth = (self._loads[:, ROLL, 6 + ROLL] - np.array(loads)[..., ROLL]) @ self._sampled
        added = np.maximum(growth @ weights, 0)
        return lambda amplitude: np.interp(amplitude, np.r_[0, rates], np.r_[0, added])


def equivalent_roll_damping(
    added: Callable[[np.ndarray], np.ndarray], roll_rate: Callable[[np.ndarray], np.ndarray], shape: tuple
) -> np.ndarray:
    """The added damping that is equivalent at the very roll rate which it lets the waves excite."""
    low, high = np.zeros(shape), added(roll_rate(np.zeros(shape)))
    for _ in range(20 if np.any(high) else 0):
        middle = (low + high) / 2
        enough = middle > added(roll_rate(middle))
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high

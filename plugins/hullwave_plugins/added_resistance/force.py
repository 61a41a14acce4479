"""Added resistance in the time loop."""

import math
from functools import cache
from itertools import product

import numpy as np

import hullwave as hw
from hullwave_plugins.added_resistance.record import RecordedDrift

_FROUDE_STEP, _YAW_STEP = 0.0125, math.radians(10)
_HALF_TURN = round(math.pi / _YAW_STEP)
_NEGLIGIBLE = 0.02  # of a step: nearer than this to a solved point, the next is not solved
_ENCOUNTERS = 4  # in a record


@hw.force("added_resistance")
class AddedResistance:
    """Applies the mean drift force of the case's `[resistance]` method, less the drift that a simulation already has.

    X = −Re[conj(Σ aᵢ) Σ Rᵢ aᵢ], with aᵢ each wave's complex elevation at G and Rᵢ its mean resistance at the
    ship's present mean speed and heading (Newman's approximation). In a regular wave it is corrected every
    four encounters for the motions as simulated. The viscous resistance of parametric roll needs no force
    here, because the pressure on the hull already includes it.
    Where the method gives a side force and a yaw moment, as `maruo` does with `rankine`, those are applied too.
    """

    order = 100  # after the forces that shape the motions
    linear_without_sample = True  # the drift is of second order
    uses_drift = True
    supplies = ("the added resistance in waves",)

    def __init__(self, setup: hw.Setup) -> None:
        self._setup, waves = setup, setup.waves
        self._speed_step = _FROUDE_STEP * setup.ship.lpp / setup.ship.time_scale
        self._solved = cache(self._solve)  # when the ship first nears each speed and yaw
        self._period = 2 * math.pi / waves.mean_frequency if waves.variance else math.inf
        along, across = waves.wave_number * [np.cos(waves.direction), np.sin(waves.direction)]
        over_ground = waves.frequency + along * setup.ship.current[0] + across * setup.ship.current[1]
        self._phase_rates = np.array([over_ground, -along, -across, waves.phase])
        self._recorded = RecordedDrift(setup) if len(waves) == 1 and setup.drift.has_panel_pressure else None
        self._sideways = [0.0, 0.0]
        self._rows: list[tuple[float, ...]] = []
        self._due = self._linear = self._correction = 0.0
        self._at(0, 0)

    def sample(self, state: hw.State) -> None:
        if state.t >= self._due and self._period < math.inf:
            self._due = state.t + self._period / 8
            self._linear, *self._sideways = self._from_linear_theory(state)
        if self._recorded and state.ramp == 1:
            self._record(state, self._recorded)

    def load(self, state: hw.State) -> hw.Wrench:
        return hw.Wrench(
            surge=-self._linear - self._correction, sway=self._sideways[0], yaw=self._sideways[1]
        )

    def _from_linear_theory(self, state: hw.State) -> list[float]:
        speed = (max(state.mean_speed, 0) - self._setup.speed) / self._speed_step
        corners = product(_neighbours(speed), _neighbours(state.mean_yaw / _YAW_STEP))
        missing = sum(first * second * self._at(i, j) for (i, first), (j, second) in corners)
        turns = np.array([state.t, state.x, state.y, 1.0]) @ self._phase_rates / (2 * math.pi)
        phase = (2 * math.pi * (turns - np.floor(turns))).astype(np.float32)
        elevations = self._setup.waves.amplitude * [np.cos(phase), np.sin(phase)]
        return (state.ramp**2 * (missing @ (elevations.sum(axis=1) @ elevations))).tolist()

    def _at(self, speed_steps: int, yaw_steps: int) -> np.ndarray:
        return self._solved(speed_steps, (yaw_steps + _HALF_TURN) % (2 * _HALF_TURN) - _HALF_TURN)

    def _solve(self, speed_steps: int, yaw_steps: int) -> np.ndarray:
        """What the loop lacks in each unit wave."""
        speed = max(self._setup.speed + speed_steps * self._speed_step, 0)
        drift, yaw = self._setup.drift, yaw_steps * _YAW_STEP
        return np.vstack([drift.missing(speed, yaw), drift.missing_sideways(speed, yaw)])

    def _record(self, state: hw.State, recorded: RecordedDrift) -> None:
        rate, along, across, start = self._phase_rates[:, 0].tolist()
        phase = rate * state.t + along * state.x + across * state.y + start
        self._rows.append((self._linear, *state[:13], state.mean_speed, state.mean_yaw, phase))
        first = self._rows[0]
        # A ship that turns, changes speed or rides along with the wave has no harmonics.
        if (
            abs(state.mean_yaw - first[-2]) > _YAW_STEP
            or abs(state.mean_speed - first[-3]) > 2 * self._speed_step
            or state.t - first[1] > 3 * _ENCOUNTERS * self._period
        ):
            self._rows, self._correction = [], 0.0
        elif abs(phase - first[-1]) >= 2 * math.pi * _ENCOUNTERS:
            rows, self._rows = np.array(self._rows), []
            if len(rows) > 6 * _ENCOUNTERS:
                reliance = self._setup.drift.reliance(state.mean_speed, state.mean_yaw).item()
                self._correction = reliance * recorded.missing(rows[:, 1:]) - float(rows[:, 0].mean())


def _neighbours(place: float) -> list[tuple[int, float]]:
    below, share = math.floor(place), (place % 1 - _NEGLIGIBLE) / (1 - 2 * _NEGLIGIBLE)
    share = min(max(share, 0), 1)
    return [(point, weight) for point, weight in ((below, 1 - share), (below + 1, share)) if weight]

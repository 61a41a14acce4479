"""Cargo that shifts across the ship."""

from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.moving.carried import MOMENTS, carried, cross, felt_gravity, usual_step

_BRAKING = 4.0  # times the time in which it comes to rest: it then meets a stop without a bounce


@hw.force("sliding_cargo", compile=True)
class SlidingCargo:
    """A mass that slides across the deck when the apparent gravity leans by more than its angle of friction.

    Its centre starts `at` a place, where `[loading]` includes it. It has stops at the distance `travel` to either
    side. Lashings hold it until they bear the load `lashing`, beyond what friction holds, and then part for good.

    The outputs are its shift `y` and its `speed` to port, the `lashing_load`, and whether it `is_lashed`.

    Range: it slides, and does not tip or slide along the ship. A stop brakes it over about two time steps.
    """

    states: ClassVar = {"y": "m", "speed": "m/s"}
    outputs: ClassVar = {"lashing_load": "N", "is_lashed": "1"}
    long_waves_only = True
    linear_without_sample = True
    is_active_device = False

    def __init__(
        self,
        setup: hw.Setup,
        mass: Annotated[float, "t", Field(gt=0)],
        at: Annotated[tuple[float, float, float], "m from midships, the centreplane and the baseline"],
        friction: Annotated[float, Field(ge=0, le=2)],
        travel: Annotated[float, "m", Field(gt=0)],
        lashing: Annotated[float, "N", Field(gt=0)] | None = None,
    ) -> None:
        ship = setup.ship
        if (
            abs(at[1]) + travel > 1.02 * ship.panels.vertices[:, 1].max()
            or abs(at[0]) > 0.55 * ship.lpp
            or at[2] < 0
        ):
            raise hw.InputError(
                "it lies, or would slide, outside the hull. `at` is from midships and the baseline."
            )
        self.mass, self.at = 1000 * mass, np.array(ship.from_g(*at))
        self.lever = np.array([0, 1, 0, -self.at[2], 0, self.at[0]])
        if self.mass * self.lever**2 @ (1 / ship.inertia) >= 1:
            raise hw.InputError("it has more inertia than the ship that includes it. Its mass is in tonnes.")
        self.friction, self.travel, self.lashing = friction, travel, lashing or 0.0
        self.load_span, self.lag = float(self.at[0]), usual_step(setup) / 2
        self.y = self.speed = self.d_y = self.d_speed = self.lashing_load = 0.0
        self.is_lashed = float(bool(lashing))
        self.moved, self.inertia = np.zeros(MOMENTS), np.zeros((6, 6))
        corners = 0.05 * ship.beam * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        self.pictured = {"outline": self.at[1:] + corners, "shift": "y", "plotted": "y"}

    def sample(self, state: hw.State) -> None:
        if abs(self.lashing_load) > self.lashing:
            self.is_lashed = 0.0

    def load(self, state: hw.State) -> hw.Wrench:
        at, mass, y = (self.at[0], self.at[1] + self.y, self.at[2]), self.mass, self.y
        up, velocity, spin = hw.attitude(state)[2], (state.u, state.v, state.w), (state.p, state.q, state.r)
        moved = self.moved
        moved[2], moved[5] = mass * y, mass * y * (2 * self.at[1] + y)
        moved[7], moved[9] = mass * y * at[0], mass * y * at[2]
        load = carried(moved, felt_gravity(up, velocity, spin, (0.0, 0.0, 0.0)), spin, self.inertia)
        felt, swung = felt_gravity(up, velocity, spin, at), cross((state.dp, state.dq, state.dr), at)
        coriolis = cross(spin, (0.0, -2 * mass * self.speed, 0.0))
        grip = self.friction * max(state.dw + swung[2] - felt[2] - coriolis[2] / mass, 0.0)
        along = felt[1] - state.dv - swung[1]

        # Friction does what it can to bring the cargo to rest, so that it does not creep.
        resting = -self.speed / self.lag
        rate = min(max(resting, along - grip), along + grip)
        self.lashing_load = self.is_lashed * mass * (rate - resting)
        rate = resting if self.is_lashed else rate
        reach = _BRAKING * self.lag**2
        self.d_speed = min(
            max(rate, resting - (self.travel + y) / reach), resting + (self.travel - y) / reach
        )
        self.d_y, push = self.speed, -mass * self.d_speed
        if self.d_speed == rate != resting:
            # It slides, so its mass does not follow the deck. That goes into the inertia, where it has no lag.
            push -= mass * (state.dv + swung[1])
            for row in range(1, 6, 2):
                for column in range(1, 6, 2):
                    self.inertia[row, column] -= mass * self.lever[row] * self.lever[column]
        force = coriolis[0], push, coriolis[2]
        moment = cross(at, force)
        return hw.Wrench(
            load[0] + force[0],
            load[1] + force[1],
            load[2] + force[2],
            load[3] + moment[0],
            load[4] + moment[1],
            load[5] + moment[2],
        )

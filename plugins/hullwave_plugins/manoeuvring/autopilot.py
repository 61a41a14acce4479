"""A heading autopilot."""

import math
from typing import Annotated, ClassVar

from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring.helm import STEERING, rudder_of
from hullwave_plugins.manoeuvring.level_plane import MANOEUVRING, level_motion, supplied

Seconds = Annotated[float, "s", Field(gt=0)] | None


@hw.force("autopilot", compile=True)
class Autopilot:
    """A PID autopilot that holds the course `yaw`. With e the ship's yaw minus that course, the rudder order is

        δ = gain (e + derivative_time de/dt + ∫ e dt / integral_time)

    The default gain gives the yaw a natural frequency of 1.5 U/L, but is kept between 1 and 4. The default
    derivative time is L/U, and the integral time 10 L/U. With `wave_filter`, the autopilot ignores the yaw that
    `mmg_hull` attributes to roll or to stage 1. The integral is frozen while the order is hard over. Without a
    `sample_period`, the order is updated at every step.
    """

    order = 40  # after the rudder
    supplies = (STEERING,)
    is_active_device = False  # the criteria keep the ship steered
    inputs = ("oscillating_yaw", "oscillating_r")
    outputs: ClassVar = {"rudder_order": "rad"}

    def __init__(
        self,
        setup: hw.Setup,
        yaw: Annotated[float, "degree to port of the first course", Field(ge=-360, le=360)] = 0.0,
        gain: Annotated[float, Field(gt=0)] | None = None,
        derivative_time: Annotated[float, "s", Field(ge=0)] | None = None,
        integral_time: Seconds = None,
        sample_period: Seconds = None,
        wave_filter: bool = True,
    ) -> None:
        ship, run, rudder = setup.ship, setup.case.run, rudder_of(setup)
        if "yaw" in run.free and run.mode == "moored":
            hw.warn(
                "The soft springs hold the course instead of the autopilot. "
                'To let it steer, set run.mode = "free_running".'
            )
        elif "yaw" in run.free and not rudder.turning_moment():
            hw.warn("No water flows past the rudder, so the autopilot cannot hold a course. Set run.speed.")
        # A ship that starts from rest will reach about the speed of its race.
        passage = ship.lpp / max(setup.speed or rudder.race, 0.05 * ship.lpp / ship.time_scale)
        # The water's share of the yaw inertia is about that of the ship.
        needed, moment = 2 * ship.inertia[5] * (1.5 / passage) ** 2, rudder.turning_moment()
        self.gain = gain or (min(max(float(needed / moment), 1.0), 4.0) if moment > 0 else 4.0)
        self.derivative_time = passage if derivative_time is None else derivative_time
        self.integral_time = integral_time or 10 * passage
        self.sample_period, self.wave_filter = sample_period, wave_filter
        self.linear_without_sample = wave_filter and supplied(setup, MANOEUVRING)
        self.course, self.limit = math.radians(yaw), rudder.max_angle
        self.rudder_order = self.integral = self.sampled_at = self.oscillating_yaw = self.oscillating_r = 0.0

    def sample(self, state: hw.State) -> None:
        yaw, rate = state.yaw, level_motion(state)[1]
        if self.wave_filter:
            yaw, rate = yaw - self.oscillating_yaw, rate - self.oscillating_r
        error = (yaw - self.course + math.pi) % (2 * math.pi) - math.pi
        order = self.gain * (error + self.derivative_time * rate + self.integral)
        if abs(order) < self.limit:
            self.integral += error * (state.t - self.sampled_at) / self.integral_time
        self.rudder_order, self.sampled_at = min(max(order, -self.limit), self.limit), state.t

    def load(self, state: hw.State) -> hw.Wrench:
        return hw.Wrench()

"""The zig-zag trial."""

import math
from typing import Annotated, ClassVar

from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring.helm import Trial


@hw.force("zigzag", compile=True)
class Zigzag(Trial):
    """The zig-zag trial. At `start` it puts the rudder to `angle`, and reverses it at each `deviation` from the course.

    A positive angle goes to starboard first. By default, `deviation` equals the size of the angle. An overshoot is
    how far the ship swings beyond that deviation, as in IMO's MSC.137(76). It is NaN until the ship has swung back.
    """

    figures = ("first_overshoot", "second_overshoot")
    outputs: ClassVar = {
        "trial_order": "rad",
        "on_trial": "1",
        "ordered_at": "s",
        **dict.fromkeys(figures, "rad"),
    }

    def __init__(
        self,
        setup: hw.Setup,
        angle: Annotated[float, "degree"] = 10.0,
        deviation: Annotated[float, "degree", Field(gt=0, le=90)] | None = None,
        start: Annotated[float, "s", Field(ge=0)] = 0.0,
    ) -> None:
        super().__init__(setup, angle, start)
        self.deviation = math.radians(deviation or abs(angle))
        self.first_overshoot = self.second_overshoot = math.nan
        self.reversals = self.furthest = self.ordered_at = self.sampled_at = 0.0

    def sample(self, state: hw.State) -> None:
        if state.t < self.start:
            return
        if not self.on_trial:
            self.on_trial, self.course = 1.0, state.mean_yaw
            self.turned = state.yaw - self.course
        turned, side = state.yaw - self.course, -math.copysign(1.0, self.trial_order)
        self.furthest = max(self.furthest, -side * turned)
        if -side * turned < self.deviation < self.furthest:
            if self.reversals == 1:
                self.first_overshoot = self.furthest - self.deviation
            elif self.reversals == 2:
                self.second_overshoot = self.furthest - self.deviation
        # A crossing within the coming step is foreseen, so that overshoots do not depend on the time step.
        left, swing = max(self.deviation - side * turned, 0.0), side * (turned - self.turned)
        if left < swing:
            self.ordered_at = state.t + left / swing * (state.t - self.sampled_at)
            self.trial_order, self.reversals, self.furthest = -self.trial_order, self.reversals + 1, 0.0
        self.turned, self.sampled_at = turned, state.t

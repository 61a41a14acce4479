"""The turning-circle trial."""

import math
from typing import Annotated, ClassVar

from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring.helm import Trial


@hw.force("turning_circle", compile=True)
class TurningCircle(Trial):
    """The turning trial. At `start` it puts the rudder to `angle`, positive to starboard, and then tracks midships.

    `advance` and `transfer` are the distances along and across the approach course when the ship has turned 90°.
    `tactical_diameter` is the distance across it at 180°, as in IMO's MSC.137(76). Each is NaN until it is reached.
    """

    figures = ("advance", "transfer", "tactical_diameter")
    outputs: ClassVar = {"trial_order": "rad", "on_trial": "1", **dict.fromkeys(figures, "m")}

    def __init__(
        self,
        setup: hw.Setup,
        angle: Annotated[float, "degree"] = 35.0,
        start: Annotated[float, "s", Field(ge=0)] = 0.0,
    ) -> None:
        super().__init__(setup, angle, start)
        self.midships, self.side = setup.ship.midships, -math.copysign(1, angle)
        self.advance = self.transfer = self.tactical_diameter = math.nan
        self.origin_x = self.origin_y = self.along = self.across = 0.0
        self.current_x, self.current_y = setup.ship.current

    def sample(self, state: hw.State) -> None:
        if state.t < self.start or not math.isnan(self.tactical_diameter):
            return
        x, y = state.x + self.midships * math.cos(state.yaw), state.y + self.midships * math.sin(state.yaw)
        x, y = (
            x - self.current_x * state.t,
            y - self.current_y * state.t,
        )  # a trial is corrected for the current
        if not self.on_trial:
            self.on_trial, self.course, self.origin_x, self.origin_y = 1.0, state.mean_yaw, x, y
        x, y, cos, sin = x - self.origin_x, y - self.origin_y, math.cos(self.course), math.sin(self.course)
        along, across = x * cos + y * sin, self.side * (y * cos - x * sin)
        turned = self.side * (state.yaw - self.course)
        if math.isnan(self.advance) and turned >= math.pi / 2:
            past = (turned - math.pi / 2) / (turned - self.turned)
            self.advance = along - past * (along - self.along)
            self.transfer = across - past * (across - self.across)
        if turned >= math.pi:
            past = (turned - math.pi) / (turned - self.turned)
            self.tactical_diameter = across - past * (across - self.across)
        self.along, self.across, self.turned = along, across, turned

"""A plugin that adds to the autopilot's order, so that the rudder damps roll as it steers."""

import math
from typing import Annotated, ClassVar

import hullwave as hw


@hw.force("rudder_roll", compile=True)
class RudderRoll:
    """Orders `gain` times the roll rate, within `limit`. A rudder to starboard first heels the ship to starboard."""

    is_active_device = True
    outputs: ClassVar = {"angle": "rad"}
    adds_to: ClassVar = {"angle": "rudder_order"}

    def __init__(
        self, setup: hw.Setup, gain: Annotated[float, "s"], limit: Annotated[float, "deg"] = 15.0
    ) -> None:
        self.gain, self.limit = gain, math.radians(limit)

    def load(self, state: hw.State) -> hw.Wrench:
        self.angle = min(max(-self.gain * state.p, -self.limit), self.limit)
        return hw.Wrench()

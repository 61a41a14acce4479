"""The ship's own steady wave in the time loop."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw


@hw.force("steady_flow", compile=True)
class SteadyFlow(hw.Model):
    """The ship's own steady wave, sinkage and trim, from the Rankine panels. `run.steady_flow = true` switches it on.

    The wave's height along the hull is added to the head of water on the panels, which changes GM. This model's own
    load is the rest of the steady pressure: a vertical force and a trimming moment. It also takes the wave's
    resistance out again, since the calm-water resistance has it. `resolution` multiplies the panels in each direction.
    It holds for monohulls up to a Froude number of 0.4. In finite depth, the sinkage and trim are her squat.
    """

    stage_one_term = "steady_flow"
    long_waves_only = True

    def __init__(self, setup: hw.Setup, resolution: Annotated[float, Field(ge=0.5, le=2)] = 1.0) -> None:
        self._ship, self._resolution = setup.ship, resolution

    def steady_state(self, speed: float) -> tuple[np.ndarray, np.ndarray, float, float]:
        from hullwave_plugins.rankine._method.running import steady_state

        return steady_state(self._ship, speed, self._resolution)

    def balance(self, speeds: np.ndarray, loads: np.ndarray) -> None:
        self.speeds, self.loads = speeds, loads

    def load(self, state: hw.State) -> hw.Wrench:
        speeds, loads, upper = self.speeds, self.loads, 0
        while upper < len(speeds) - 1 and state.mean_speed > speeds[upper]:
            upper += 1
        lower, share = max(upper - 1, 0), 0.0
        if upper:
            share = min((state.mean_speed - speeds[lower]) / (speeds[upper] - speeds[lower]), 1.0)
        ahead = loads[lower, 0] + share * (loads[upper, 0] - loads[lower, 0])
        lift = loads[lower, 1] + share * (loads[upper, 1] - loads[lower, 1])
        trimming = loads[lower, 2] + share * (loads[upper, 2] - loads[lower, 2])
        # They turn with the ship's heading alone.
        x, y, z = hw.attitude(state)[2]
        level = math.sqrt(y * y + z * z)
        sin, cos, upwards = y / level, z / level, lift * level - ahead * x
        return hw.Wrench(
            ahead * level + lift * x, sin * upwards, cos * upwards, 0.0, cos * trimming, -sin * trimming
        )

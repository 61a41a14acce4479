"""Points through which water would get in."""

from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw


@hw.observer("downflooding", compile=True)
class Downflooding:
    """When each of some `points`, such as vents, first goes under the incident wave's surface.

    The outputs are each one's `immersion`, the `time` at which it first went under, and the `first` of those, which
    is in the run's summary. A time is NaN until then. With `stop`, the first ends the run.
    """

    outputs: ClassVar = {"immersion": "m", "time": "s", "first": "s"}
    figures = ("first",)

    def __init__(
        self,
        setup: hw.Setup,
        points: Annotated[
            list[tuple[float, float, float]],
            "m from midships, the centreplane and the baseline",
            Field(min_length=1),
        ],
        stop: bool = False,
    ) -> None:
        self.points = np.array([setup.ship.from_g(*point) for point in points])
        self.immersion, self.time = np.zeros(len(points)), np.full(len(points), np.nan)
        self.first, self.stop, self.before = np.nan, stop, 0.0

    def sample(self, state: hw.State) -> bool:
        for point in range(len(self.points)):
            depth = hw.wave_at(
                state, self.points[point, 0], self.points[point, 1], self.points[point, 2]
            ).depth
            if depth > 0 and np.isnan(self.time[point]):
                self.time[point] = state.t - (state.t - self.before) * depth / (depth - self.immersion[point])
                if not self.first <= self.time[point]:
                    self.first = self.time[point]
            self.immersion[point] = depth
        self.before = state.t
        return self.stop and not np.isnan(self.first)

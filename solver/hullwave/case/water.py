"""The case's [water] table."""

import math
from typing import Annotated, Literal

from pydantic import Field

from hullwave.case.quantities import AnyCase, Positive, Speed
from hullwave.case.table import Table


class WaterTable(Table):
    """The water itself. It applies to every sea model, and to every command."""

    depth: Positive | None = None
    """Metres from the mean surface to a level bottom. Default: deep."""

    wave_theory: Annotated[Literal["linear", "second_order", "stream_function"], AnyCase] = "linear"
    """`second_order` adds the bound waves of any sea. `stream_function` gives a regular wave up to breaking."""

    current: Speed | None = None
    """A uniform current. The sea's periods are as seen from the water. A moored ship's speed is over the ground."""

    current_heading: Annotated[float, Field(ge=-360, le=360)] = 180.0
    """Degrees, as a wave's heading: 180 is a current from ahead, and 90 one from starboard."""

    @property
    def current_velocity(self) -> tuple[float, float]:
        """Along the earth's x and y. It is rounded, so that a current from ahead is exactly one."""
        speed, heading = self.current or 0.0, math.radians(self.current_heading)
        return speed * round(math.cos(heading), 15) + 0.0, speed * round(math.sin(heading), 15) + 0.0

    @property
    def metres(self) -> float:
        """The depth, which is infinite in deep water."""
        return self.depth or math.inf

"""The case's [water] table."""

import math
from typing import Annotated, Literal

from hullwave.case.quantities import AnyCase, Positive
from hullwave.case.table import Table


class WaterTable(Table):
    """The water itself. It applies to every sea model, and to every command."""

    depth: Positive | None = None
    """Metres from the mean surface to a level bottom. Default: deep."""

    wave_theory: Annotated[Literal["linear", "second_order", "stream_function"], AnyCase] = "linear"
    """`second_order` adds the bound waves of any sea. `stream_function` gives a regular wave up to breaking."""

    @property
    def metres(self) -> float:
        """The depth, which is infinite in deep water."""
        return self.depth or math.inf

"""The case's [water] table."""

import math

from hullwave.case.quantities import Positive
from hullwave.case.table import Table


class WaterTable(Table):
    """The water itself. It applies to every sea model, and to every command."""

    depth: Positive | None = None
    """Metres from the mean surface to a level bottom. Default: deep."""

    @property
    def metres(self) -> float:
        """The depth, which is infinite in deep water."""
        return self.depth or math.inf

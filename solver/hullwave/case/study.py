"""The [study] table."""

from pydantic import Field

from hullwave.case.quantities import NotNegative
from hullwave.case.table import Table


class StudyTable(Table):
    """What ensembles, polar diagrams, sweeps and risk have in common. A single run ignores it."""

    disturbance: float = Field(default=1.0, ge=0, le=10)
    """Degrees by which a sea that runs exactly along the ship is turned, so that roll can start. 0 turns none."""
    settle: NotNegative | None = None
    """Seconds that each record runs before its `run.duration`, and that are not counted.

    Default: about 220 roll periods in a random sea, and 0 in any other.
    """

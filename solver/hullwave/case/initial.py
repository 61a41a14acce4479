"""The [initial] table."""

from typing import Annotated

from pydantic import Field

from hullwave.case.table import Table
from hullwave.constants import MOTIONS

VELOCITIES = tuple("uvwpqr")


class InitialTable(Table):
    """The motions and body velocities that the ship starts from, as a result has them. Others are left alone."""

    surge: float | None = None
    """Metres ahead of the set track."""
    sway: float | None = None
    """Metres to port."""
    heave: float | None = None
    """Metres up. Default: as balances the ship at the initial roll."""
    roll: Annotated[float, Field(gt=-180, lt=180)] | None = None
    """Degrees, starboard down. Default: `run.initial_heel`, or the list that `loading.tcg` gives."""
    pitch: Annotated[float, Field(gt=-80, lt=80)] | None = None
    """Degrees, bow down. Default: as balances the ship at the initial roll."""
    yaw: Annotated[float, Field(ge=-360, le=360)] | None = None
    """Degrees, bow to port. The ship's velocity turns with her."""
    u: float | None = None
    """m/s forward, the ship's speed included."""
    v: float | None = None
    """m/s to port."""
    w: float | None = None
    """m/s up."""
    p: float | None = None
    """Degrees per second about the x axis."""
    q: float | None = None
    """Degrees per second about the y axis."""
    r: float | None = None
    """Degrees per second about the z axis."""
    after_ramp: bool = False
    """Impose them once the waves are at full height. If none is given, this delays `run.initial_heel` instead."""

    def values(self) -> dict[int, float]:
        """Those that are given, by their place among the six motions and then the six velocities."""
        found = (getattr(self, name) for name in (*MOTIONS, *VELOCITIES))
        return {place: value for place, value in enumerate(found) if value is not None}

"""The [polar] table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hullwave.case.quantities import Positive, Speed
from hullwave.case.table import Table


class PointTable(Table):
    """A place on board at which the lateral acceleration is recorded, gravity's share included."""

    position: tuple[float, float, float]
    """Metres forward of midships, to port, and above the baseline."""
    limit: Positive | None = None
    """The largest lateral acceleration allowed there, in m/s². Default: none."""


class PolarTable(Table):
    """The grid and the criteria of a polar diagram."""

    speeds: tuple[Speed, ...] | None = None
    """Speeds, in m/s or as "10 kn". Default: six, from rest to a Froude number of about 0.25, or to a
    depth Froude number of about 0.6 if that is slower."""
    headings: tuple[Annotated[float, Field(ge=-360, le=360)], ...] | None = None
    """Headings in degrees. Default: every 15°."""
    realisations: int = Field(default=1, ge=1)
    """Independent records at each point, each of `run.duration`."""
    roll_limits: dict[str, Annotated[float, Field(gt=0, lt=180)]] = Field(default={"roll": 22.0})
    """The largest roll allowed, in degrees, under names such as `lashings` and `engine`."""
    points: dict[str, PointTable] = Field(default={})
    """Named places, each a table of `position` and `limit`."""
    mirror: bool = True
    """Take one side from the other if the case proves symmetric. `false` runs both sides regardless."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name, values in ("speeds", self.speeds), ("headings", self.headings):
            if values is not None and not values:
                raise ValueError(f"{name} is empty: give at least one, or remove the key.")
            if values and len(set(values)) < len(values):
                raise ValueError(f"{name} holds a value twice: keep one.")
        if not self.roll_limits:
            raise ValueError("roll_limits is empty: give at least one angle, or remove the key.")
        return self

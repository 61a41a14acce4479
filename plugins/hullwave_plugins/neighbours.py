"""How one model finds another in its case: by what that one offers, and never by its name or class."""

from typing import Any, Protocol, runtime_checkable

import hullwave as hw


@runtime_checkable
class Screws(Protocol):
    """What a rudder needs of the propellers ahead of it."""

    count: int
    diameter: float  # m
    offset: float  # m from the centreplane to a shaft
    wake: float  # the wake fraction on a straight course
    inflow: float  # m/s; also an output
    race: float  # m/s, far down the race; also an output


@runtime_checkable
class Steerable(Protocol):
    """What the models that give a `rudder_order` need of the rudder."""

    max_angle: float  # rad
    race: float  # m/s

    def turning_moment(self) -> float:
        """Newton metres to starboard for each radian of a small angle."""


@runtime_checkable
class SteadyWind(Protocol):
    """What gusts need of the wind, whose input `added_speed` they add to."""

    speed: float  # m/s
    along: float  # the cosine of the direction in which it blows
    lateral_area: float  # m²


def offering(setup: hw.Setup, protocol: type) -> Any:
    """The first model already built that has all the members of this protocol, or None."""
    return next((model for model in setup.models.values() if isinstance(model, protocol)), None)

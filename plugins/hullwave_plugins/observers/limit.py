"""An event that ends a run."""

import math
from typing import Annotated

from pydantic import Field

import hullwave as hw

_OF_THE_SHIP = (*hw.MOTIONS, "u", "v", "w", "p", "q", "r")
_ANGULAR = ("roll", "pitch", "yaw", "p", "q", "r")


@hw.observer("limit", compile=True)
class Limit:
    """Stops the run at the first step where a quantity passes a limit. The result's status is then "stopped".

    `quantity` is a motion, a velocity `u` … `r`, or an output of a force or of an earlier observer, such as
    "bridge_apparent_y". It has the name and units that it has in the result, so angles are in degrees. `magnitude`
    limits its absolute value, and `above` and `below` its signed value. The run is not stopped before the time
    `after`.
    """

    def __init__(
        self,
        setup: hw.Setup,
        quantity: str = "roll",
        magnitude: Annotated[float, Field(gt=0)] | None = None,
        above: float | None = None,
        below: float | None = None,
        after: Annotated[float, "s", Field(ge=0)] = 0.0,
    ) -> None:
        hw.one_of(magnitude=magnitude, above=above, required=below is None)
        hw.one_of(magnitude=magnitude, below=below, required=False)
        if magnitude is not None:
            below, above = -magnitude, magnitude
        units = {name: "rad" if name in _ANGULAR else "" for name in _OF_THE_SHIP}
        for table, model in setup.models.items():
            recorded = {**getattr(model, "states", {}), **getattr(model, "outputs", {})}
            units |= {f"{table}_{name}": unit for name, unit in recorded.items()}
        if quantity not in units:
            raise hw.InputError(
                f"there is no quantity '{quantity}'. An observer's outputs need its table before this one. "
                f"Choose from: {', '.join(units)}."
            )
        scale = math.pi / 180 if units[quantity] in ("rad", "rad/s", "rad/s2") else 1.0
        self.low = -math.inf if below is None else scale * below
        self.high = math.inf if above is None else scale * above
        if self.low >= self.high:
            raise hw.InputError("below must be less than above, or the run would stop at once.")
        self.place = (*_OF_THE_SHIP, quantity).index(quantity)
        self.inputs = {} if quantity in _OF_THE_SHIP else {"watched": quantity}
        self.watched, self.after = 0.0, after
        self.ahead, self.aside = setup.ship.track_velocity(setup.speed)

    def sample(self, state: hw.State) -> bool:
        surge, sway = state.x - self.ahead * state.t, state.y - self.aside * state.t
        pose = surge, sway, state.z, state.roll, state.pitch, state.yaw
        value = (*pose, state.u, state.v, state.w, state.p, state.q, state.r, self.watched)[self.place]
        return state.t >= self.after and (value > self.high or value < self.low)

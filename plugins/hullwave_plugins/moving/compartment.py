"""A tank, or a room that may flood."""

from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.moving import spaces
from hullwave_plugins.moving.room import Room, room_load

Range = Annotated[tuple[float, float], "m"]
# In time steps: the lag of a full room's pressure, and the time in which it takes in its last spare volume.
_LAG, _TOPPING_UP = 1.25, 5.0


@hw.force("compartment", compile=True)
class Compartment(Room):
    """A space with a liquid whose plane surface is normal to the apparent gravity, wherever that meets its walls.

    It is the part of the box `x`, `y`, `z` that lies inside the hull, and a range that is not given has no limit.
    Or it is the closed mesh in `file`. Both are in metres from midships, the centreplane and the baseline.
    `fill` is the share of it that is full at the start. `[loading]` includes that liquid, as a solid.
    Its `density` is by default the sea's.

    The outputs are the liquid's `volume`, its `centre` from G, and its `surface_area`. The pressure over ρg at r
    from G is head[3] − head[:3] · r. A full room with an `opening` has an `excess_head`, which is a part of that.

    Range: motions that are slower than the liquid's sloshing. Its inertia is that of a solid of its present shape.
    The air above it is vented.
    """

    def __init__(
        self,
        setup: hw.Setup,
        x: Range | None = None,
        y: Range | None = None,
        z: Range | None = None,
        file: Path | None = None,
        fill: Annotated[float, Field(ge=0, le=1)] = 0.0,
        permeability: Annotated[float, Field(gt=0, le=1)] = 1.0,
        density: Annotated[float, "kg/m3", Field(ge=300)] | None = None,
    ) -> None:
        hw.one_of(x=x, file=file)
        hull = spaces.hull_of(setup.ship)
        if file:
            if y or z:
                raise hw.InputError("a file gives the whole space, so it takes no y or z.")
            space = spaces.read_space(file)
            low, high = spaces.limits_of(space).T
            points = low + (high - low) * spaces.spread(400)
            if (outside := 1 - spaces.holds(hull, points[spaces.holds(space, points)]).mean()) > 0.03:
                raise hw.InputError(
                    f"{outside:.0%} of the mesh in {file.name} lies outside the hull. It must be in metres from "
                    "midships, the centreplane and the baseline."
                )
        else:
            ranges = np.array([given or (-1e9, 1e9) for given in (x, y, z)])
            if (np.diff(ranges) <= 0).any():
                raise hw.InputError("each of x, y and z must be [low, high].")
            if not len(space := spaces.within(hull, ranges)):
                raise hw.InputError(
                    "the box lies outside the hull. It is in metres from midships and the baseline."
                )
        super().__init__(setup, space, fill, permeability, density or setup.ship.density)

    def load(self, state: hw.State) -> hw.Wrench:
        self.volume = self.start + self.gained - self.lost
        velocity, spin = (state.u, state.v, state.w), (state.p, state.q, state.r)
        rates = state.du, state.dv, state.dw, state.dp, state.dq, state.dr
        load = room_load(self, hw.attitude(state)[2], velocity, spin, rates)
        # A full room's pressure rises until as much flows out as in. This is Newton's method for it, spread over time.
        surplus = self.inflow - self.outflow + (self.volume - self.capacity) / (_TOPPING_UP * self.step)
        rise = min(surplus / (self.conductance + 1e-6 * self.capacity / self.height / self.step), self.radius)
        self.d_excess_head = max(rise, -self.excess_head) / (_LAG * self.step)
        return hw.Wrench(load[0], load[1], load[2], load[3], load[4], load[5])

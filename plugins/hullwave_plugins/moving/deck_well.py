"""Water on deck."""

from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.moving import spaces
from hullwave_plugins.moving.bernoulli import steadied, through_slot
from hullwave_plugins.moving.carried import MOMENTS, Vector, cross
from hullwave_plugins.moving.room import Room, about_g, room_load
from hullwave_plugins.moving.surface import CUT_SIZE, UNDER, cut_at

_PIECES = 6  # of each side


@hw.force("deck_well", compile=True)
class DeckWell(Room):
    """A level deck between bulwarks, which ships water wherever the wave stands above their rail.

    It lies over the range `x`, at the height `z` of the deck, and is as broad as the hull there. Its ends are walls,
    except at an end of the hull. Water crosses the rail either way as over a weir, by Bernoulli's equation.
    `freeing_ports` is the area of the ports on each side, which are spread along the foot of the bulwark. With
    `flaps`, they let no water in. The water lies as in a `compartment`, and an `opening` may lead it below.
    By default `z` is the deck's lowest point in that range.

    The outputs are those of a `compartment`, and the flows inward `over_rail` and `through_ports`.

    Range: the wave is the incident one, with no run-up on the hull. The water brings no momentum, so this gives its
    weight and not its impact.
    """

    def __init__(
        self,
        setup: hw.Setup,
        x: Annotated[tuple[float, float], "m forward of midships"],
        bulwark: Annotated[float, "m above the deck", Field(gt=0)],
        z: Annotated[float, "m above the baseline"] | None = None,
        freeing_ports: Annotated[float, "m2", Field(ge=0)] = 0.0,
        flaps: bool = False,
        discharge: Annotated[float, Field(gt=0, le=1)] = 0.6,
        fill: Annotated[float, Field(ge=0, le=1)] = 0.0,
    ) -> None:
        ship, hull = setup.ship, spaces.hull_of(setup.ship)
        aft, fore = spaces.limits_of(hull)[0]
        stations, thin = np.linspace(max(x[0], aft), min(x[1], fore), _PIECES + 1), 2e-3 * ship.lpp
        if stations[0] >= stations[-1]:
            raise hw.InputError(
                f"x must be [aft, fore], on a hull that reaches from {aft:.4g} to {fore:.4g} m."
            )
        slices = [
            spaces.within(hull, np.array([[at - thin, at + thin], [-1e9, 1e9], [-1e9, 1e9]])).reshape(-1, 3)
            for at in stations
        ]
        tops = [each[:, 2].max() for each in slices]
        z = min(tops) if z is None else z
        if not min(tops) - 0.05 * ship.depth < z < max(tops) + 0.05 * ship.depth:
            raise hw.InputError(
                f"the deck there is {min(tops):.3g} to {max(tops):.3g} m high. Below it, use a `compartment`."
            )
        halves = [
            each[each[:, 2] > min(z, top) - 0.02 * ship.depth, 1].max()
            for each, top in zip(slices, tops, strict=True)
        ]
        port = np.c_[stations, halves, np.full(len(stations), z)]
        starboard = port * [1, -1, 1]
        outline = np.r_[port, starboard]
        super().__init__(
            setup, spaces.convex(np.r_[outline, outline + np.array([0, 0, bulwark])]), fill, 1.0, ship.density
        )

        pieces = [*pairwise(port), *pairwise(starboard), (port[0], starboard[0]), (port[-1], starboard[-1])]
        self.feet = spaces.to_body(ship, np.mean(pieces, axis=1))
        lengths = np.linalg.norm(np.diff(pieces, axis=1)[:, 0], axis=1)
        self.rails = (
            discharge * lengths * np.r_[np.ones(2 * _PIECES), x[0] <= aft + thin, x[1] >= fore - thin]
        )
        self.ports = discharge * freeing_ports * np.r_[lengths[:-2] / lengths[:_PIECES].sum(), 0, 0]
        self.bulwark, self.flaps, self.openings = bulwark, flaps, 1.0
        self.shipped = self.d_shipped = self.over_rail = self.through_ports = 0.0
        self.states, self.unrecorded = {"shipped": "m3"}, ("shipped",)
        self.outputs |= {"over_rail": "m3/s", "through_ports": "m3/s"}
        self.sea_cut, self.displaced = np.zeros(CUT_SIZE), np.zeros(MOMENTS)
        # The sea's surface over the well is the plane that fits the depths of the bulwark's feet.
        self.to_plane = np.linalg.pinv(np.c_[self.feet[:, :2] - self.origin[:2], np.ones(len(pieces))])
        self.changes_the_ship = bool(fill and freeing_ports)

    def connect(self) -> None:
        """It overflows, and so has no excess head."""
        self.openings += 1

    def weight_at_rest(self, up: Vector, sea_level: float | None) -> np.ndarray:
        """The water is taken to stay, and the bulwarks to give no buoyancy."""
        return super().weight_at_rest(up, None)

    def load(self, state: hw.State) -> hw.Wrench:
        self.volume = self.start + self.shipped + self.gained - self.lost
        earth, rates = hw.attitude(state)[2], (state.du, state.dv, state.dw, state.dp, state.dq, state.dr)
        load = room_load(self, earth, (state.u, state.v, state.w), (state.p, state.q, state.r), rates)
        head, feet, count = self.head, self.feet, len(self.feet)
        resistance = (
            self.step * self.openings * count / 3 / max(self.surface_area, 0.1 * self.capacity / self.height)
        )
        rail = ports = along = across = level = deepest = 0.0
        for piece in range(count):
            x, y, z = feet[piece, 0], feet[piece, 1], feet[piece, 2]
            outside = hw.wave_at(state, x, y, z).depth
            inside = head[3] - head[0] * x - head[1] * y - head[2] * z
            flat = outside + earth[2] * (z - self.origin[2])
            along += self.to_plane[0, piece] * flat
            across += self.to_plane[1, piece] * flat
            level += self.to_plane[2, piece] * flat
            deepest = max(deepest, outside)
            speed, difference = through_slot((outside, outside), (inside, inside))
            flow = steadied(self.ports[piece] * speed, difference, resistance * (inside > 0))
            ports += min(flow, 0.0) if self.flaps else flow
            outside, inside = outside - self.bulwark * earth[2], inside - self.bulwark * head[2]
            top = max(outside, inside)
            if top > 0:
                speed, difference = through_slot((outside, outside - top), (inside, inside - top))
                rail += steadied(self.rails[piece] * top * speed, difference, resistance * (inside > 0))
        total, step = rail + ports, self.step * self.openings
        self.d_shipped = min(max(total, -max(self.volume, 0.0) / step), (self.capacity - self.volume) / step)
        share = self.d_shipped / total if total else 0.0
        self.over_rail, self.through_ports = share * rail, share * ports
        if deepest <= 0:
            return hw.Wrench(load[0], load[1], load[2], load[3], load[4], load[5])

        # The hull's pressure has the sea standing on the deck, where the bulwarks keep it out.
        size, displaced = (along**2 + across**2 + earth[2] ** 2) ** 0.5, self.displaced
        up = -along / size, -across / size, earth[2] / size
        cut_at(self.walls, self.count, up, level / size, self.sea_cut)
        for moment in range(MOMENTS):
            displaced[moment] = self.sea_cut[UNDER + moment]
        about_g(displaced, self.origin, self.density * hw.GRAVITY * size)
        lift, turning = displaced[0], cross((displaced[1], displaced[2], displaced[3]), up)
        force = load[0] + lift * up[0], load[1] + lift * up[1], load[2] + lift * up[2]
        return hw.Wrench(
            force[0], force[1], force[2], load[3] + turning[0], load[4] + turning[1], load[5] + turning[2]
        )

"""Motions and accelerations at a point on board."""

import math
from typing import Annotated, ClassVar, Literal

import hullwave as hw


@hw.observer("point", compile=True)
class Point:
    """Records the motion of a point on board. The table names the channels: [observers.bridge] gives `bridge_heave`.

    - `surge`, `sway` and `heave` are in earth axes, from the point's position at rest on the set track.
    - `acceleration_x`, `_y` and `_z` are in body axes. For a point at r from G, and motions of any size, they are
      a = dv/dt + ω × v + dω/dt × r + ω × (ω × r).
    - `apparent_x`, `_y` and `_z` are a − g, which an accelerometer reads and lashings must carry. At rest
      `apparent_z` is g, and at a heel φ `apparent_y` is g sin φ.
    - `immersion` is the depth below the undisturbed wave, including the shortest waves. It is negative in the air.

    `position` is measured forward, to port and up. Its `origin` is the keel amidships, or G.
    """

    outputs: ClassVar = {
        **dict.fromkeys(("surge", "sway", "heave", "immersion"), "m"),
        **{f"{kind}_{axis}": "m/s2" for kind in ("acceleration", "apparent") for axis in "xyz"},
    }

    def __init__(
        self,
        setup: hw.Setup,
        position: Annotated[tuple[float, float, float], "m"],
        origin: Literal["keel", "g"] = "keel",
    ) -> None:
        ship, (x, y, z) = setup.ship, position
        if origin == "keel":
            x, y, z = ship.from_g(x, y, z)
        if abs(x - ship.midships) > 0.6 * ship.lpp or abs(y) > ship.beam:
            start = "the keel amidships" if origin == "keel" else "G"
            hw.warn(f"The point {list(position)} lies outside the ship. It is in metres from {start}.")
        self.x, self.y, self.z = x, y, z
        self.ahead, self.aside = setup.ship.track_velocity(setup.speed)
        self.watched_point = x, y, z

    def sample(self, state: hw.State) -> None:
        x, y, z, p, q, r = self.x, self.y, self.z, state.p, state.q, state.r
        u, v, w = state.u + q * z - r * y, state.v + r * x - p * z, state.w + p * y - q * x
        self.acceleration_x = state.du + state.dq * z - state.dr * y + q * w - r * v
        self.acceleration_y = state.dv + state.dr * x - state.dp * z + r * u - p * w
        self.acceleration_z = state.dw + state.dp * y - state.dq * x + p * v - q * u

        cos_roll, sin_roll = math.cos(state.roll), math.sin(state.roll)
        cos_pitch, sin_pitch = math.cos(state.pitch), math.sin(state.pitch)
        self.apparent_x = self.acceleration_x - hw.GRAVITY * sin_pitch
        self.apparent_y = self.acceleration_y + hw.GRAVITY * cos_pitch * sin_roll
        self.apparent_z = self.acceleration_z + hw.GRAVITY * cos_pitch * cos_roll

        across, up = y * cos_roll - z * sin_roll, y * sin_roll + z * cos_roll
        along, up = x * cos_pitch + up * sin_pitch, up * cos_pitch - x * sin_pitch
        cos_yaw, sin_yaw = math.cos(state.yaw), math.sin(state.yaw)
        self.surge = state.x - self.ahead * state.t + along * cos_yaw - across * sin_yaw - x
        self.sway = state.y - self.aside * state.t + along * sin_yaw + across * cos_yaw - y
        self.heave = state.z + up - z
        self.immersion = hw.wave_at(state, x, y, z).depth

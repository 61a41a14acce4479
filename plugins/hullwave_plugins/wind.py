"""Steady wind."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw

Area = Annotated[float, "m2", Field(gt=0)]
Drag = Annotated[float, Field(gt=0)]


@hw.force("wind", compile=True)
class Wind:
    """A steady, uniform wind. With q = ½ρV² of the relative wind, and ε its angle off the bow,

        X = −q A_frontal C_frontal cos ε / D,   Y = q A_lateral C_lateral sin ε / D,
        D = 1 − (δ/2) (1 − A_frontal C_frontal / A_lateral C_lateral) sin² 2ε.

    `x` and `height` give the centre of the lateral area. Y acts at that height, 0.18 (π/2 − |ε|) Loa forward of
    `x`. The relative wind is taken there in body axes, so it falls with heel, damps roll, and includes the ship's
    speed. `heading` is the direction in which the wind blows, and by default is that of the waves.

    The water resists the drift at half the draught. If the springs or a locked sway hold the ship instead, a couple
    is added, so that the heeling lever is still from half the draught to `height`.

    Source: Blendermann (1994), as the Marine Systems Simulator restates it. δ is `cross_force`. The default drag
    coefficients and δ are those of his loaded container ship. `lever_factor` is his κ, and multiplies `height`. Its
    default of 1 is not his: give 1.4 for his container ship, or 1.1 for his ferry.

    Range: the wind has no vertical profile, so give its speed at the height of the windage.
    """

    supplies = ("the wind load",)
    inputs = ("added_speed",)
    outputs: ClassVar = {"relative_speed": "m/s", "relative_angle": "rad", "heeling_moment": "N m"}

    def __init__(
        self,
        setup: hw.Setup,
        speed: hw.Speed,
        lateral_area: Area,
        frontal_area: Area,
        height: Annotated[float, "m above the waterline", Field(gt=0)],
        heading: Annotated[float, "deg"] | None = None,
        x: Annotated[float, "m forward of midships"] = 0.0,
        lateral_drag: Drag = 0.9,
        frontal_drag: Drag = 0.55,
        cross_force: Annotated[float, Field(ge=0, le=1.5)] = 0.4,
        lever_factor: Annotated[float, Field(gt=0)] = 1.0,
        density: Annotated[float, "kg/m3", Field(gt=0, lt=10)] = 1.225,
    ) -> None:
        ship, run = setup.ship, setup.case.run
        if heading is None and speed and not setup.waves.variance:
            raise hw.InputError("heading is missing: 180 is a head wind, and 90 blows from starboard.")
        travel = setup.waves.heading if heading is None else math.radians(heading)
        # Rounded, so that a head wind is exactly one.
        self.along, self.across = (round(part(travel), 15) for part in (math.cos, math.sin))
        self.speed, self.added_speed, self.lateral_area = float(speed), 0.0, lateral_area
        self.current_x, self.current_y = (
            ship.current
        )  # the wind is over the ground, and u and v through the water
        self.frontal = density / 2 * frontal_area * frontal_drag
        self.lateral = density / 2 * lateral_area * lateral_drag
        self.cross = cross_force / 2 * (1 - self.frontal / self.lateral)
        height *= lever_factor
        self.x, self.z = x + ship.midships, ship.water_level + height
        self.travel = 0.18 * float(np.ptp(ship.mesh.vertices[:, 0]))
        self.lever = height + ship.draught / 2
        # The springs pull on the axis of natural roll, and a locked motion is held at G.
        moored = run.mode == "moored"
        self.held = moored or "sway" not in run.free
        self.spring_sway, self.spring_yaw = setup.roll_shape[[1, 5]] * moored

    def load(self, state: hw.State) -> hw.Wrench:
        speed = self.speed + self.added_speed
        along, across = speed * self.along - self.current_x, speed * self.across - self.current_y
        ahead = along * math.cos(state.yaw) + across * math.sin(state.yaw)
        port = across * math.cos(state.yaw) - along * math.sin(state.yaw)
        port = port * math.cos(state.roll) + ahead * math.sin(state.pitch) * math.sin(state.roll)
        port -= state.v + self.x * state.r - self.z * state.p
        ahead = ahead * math.cos(state.pitch) - state.u - self.z * state.q
        self.relative_speed, self.relative_angle = math.hypot(ahead, port), math.atan2(port, -ahead)
        scale = self.relative_speed / (1 - self.cross * math.sin(2 * self.relative_angle) ** 2)
        surge, sway = self.frontal * scale * ahead, self.lateral * scale * port
        yaw = sway * (self.x + self.travel * (math.pi / 2 - abs(self.relative_angle)))
        self.heeling_moment = -self.lever * sway
        roll = -self.z * sway
        if self.held:
            roll = self.heeling_moment - self.spring_sway * sway - self.spring_yaw * yaw
        return hw.Wrench(surge, sway, 0.0, roll, self.z * surge, yaw)

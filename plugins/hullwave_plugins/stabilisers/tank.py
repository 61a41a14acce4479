"""A passive U-tube anti-roll tank."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw

Length = Annotated[float, "m", Field(gt=0)]
# The fluid's frequency against a stop, over that of roll: stiff, yet stable at the usual time step.
_STOP = 7.0


@hw.force("u_tube_tank", compile=True)
class UTubeTank:
    """A passive anti-roll tank: two reservoirs of area A, a `width` w apart, joined by a duct. The port level s obeys

        m (s̈ + 2ζω ṡ) + 2ρgA s = −ρAw (g sin φ + v̇ + ur + x ṙ + (h − z) ṗ)

    where m = ρA (2h + w A/A_duct) and ω² = 2ρgA/m. h is the `depth` of the fluid above the duct's axis, and z is
    the height of that axis above G. The loads on the ship are the shifted weight and the reaction to s̈. The state
    is the fluid's generalised momentum, so the accelerations of ship and fluid are solved together. Only the small
    effect of heave on the apparent gravity lags behind. The level stops, with a loss of energy, when a reservoir is
    empty or filled to `height`.

    The case's displacement, KG, kxx and GM are those with this fluid aboard and frozen. The tank then reduces GM by
    its free-surface loss, which is ρAw²/2 over the ship's mass. Give either its `length`, or that loss as the
    fraction `gm_loss` of GM. Give either the `duct_height`, or the tank's natural `period`.

    Defaults: the ship's roll period, gm_loss 0.2, width 0.8 B, reservoir_width 0.15 B, depth 0.12 B, height twice
    the depth, and the duct at G.

    Source: Lagrange's equations for one-dimensional flow, the model known after Stigter and Lloyd.

    Range: narrow reservoirs, open to the air, in which the fluid does not slosh.
    """

    states: ClassVar = {"level": "m", "momentum": "kg m/s"}

    def __init__(
        self,
        setup: hw.Setup,
        gm_loss: Annotated[float, Field(gt=0, lt=1)] | None = None,
        length: Length | None = None,
        period: Annotated[float, "s", Field(gt=0)] | None = None,
        duct_height: Length | None = None,
        damping: Annotated[float, "of critical", Field(ge=0, le=5)] = 0.2,
        width: Length | None = None,
        reservoir_width: Length | None = None,
        depth: Length | None = None,
        height: Annotated[float, "m above the duct's axis", Field(gt=0)] | None = None,
        x: Annotated[float, "m forward of midships"] = 0.0,
        z: Annotated[float, "m, the duct's axis above the baseline"] | None = None,
        density: Annotated[float, "kg/m3", Field(ge=500)] = 1000.0,
    ) -> None:
        hw.one_of(gm_loss=gm_loss, length=length, required=False)
        hw.one_of(period=period, duct_height=duct_height, required=False)
        ship, roll_frequency = setup.ship, setup.roll.frequency
        width, reservoir_width = width or 0.8 * ship.beam, reservoir_width or 0.15 * ship.beam
        depth = depth or (height / 2 if height else 0.12 * ship.beam)
        if reservoir_width >= width or width > ship.beam or abs(x) > ship.lpp / 2:
            raise hw.InputError(
                "the tank does not fit the ship. width is between the reservoirs' centres, so more than "
                "reservoir_width and less than the beam, and x is from midships."
            )
        whole_gm = 2 * ship.mass * ship.gm / (density * width**2)  # the area that would take all of GM
        area = length * reservoir_width if length else (gm_loss or 0.2) * whole_gm
        if area >= whole_gm:
            raise hw.InputError(f"its free surface takes {area / whole_gm:.0%} of GM: shorten the tank.")
        if duct_height is None:
            period = period or 2 * math.pi / roll_frequency
            in_duct = 2 * hw.GRAVITY * (period / (2 * math.pi)) ** 2 - 2 * depth
            duct_height = width * reservoir_width / in_duct if in_duct > 0 else math.inf
            if duct_height >= 2 * depth:
                raise hw.InputError(
                    f"a period of {period:.3g} s is too short for this tank, whose duct would stand above its "
                    "fluid. Lessen reservoir_width or width, or lengthen period."
                )
        self.limit = min(depth - duct_height / 2, (height or 2 * depth) - depth)
        if self.limit <= 0:
            raise hw.InputError("depth must be more than half of duct_height, and less than height.")

        self.mass = density * area * (2 * depth + width * reservoir_width / duct_height)
        # For each metre of level: the mass, and its moment.
        self.column, self.shift = density * area, density * area * width
        self.x, _, height = ship.from_g(x, 0.0, ship.kg if z is None else z)
        self.load_span = self.x + area / reservoir_width * np.array([-0.5, 0.5])
        self.lever = depth - height
        self.friction = 2 * damping * math.sqrt(2 * hw.GRAVITY * self.column * self.mass)
        self.stop = _STOP * roll_frequency
        coupling = self.shift * np.array([0, 1, 0, self.lever, 0, self.x])
        self.inertia = -np.outer(coupling, coupling) / self.mass
        if coupling**2 @ (1 / ship.inertia) >= self.mass:
            raise hw.InputError("its fluid has more inertia than the ship that includes it: make it smaller.")
        self.level = self.momentum = 0.0

    def weight_at_rest(self, up: tuple[float, float, float], sea_level: float | None) -> np.ndarray:
        level = np.clip(-self.shift / self.column / 2 * up[1] / max(up[2], 1e-6), -self.limit, self.limit)
        return np.array([0, 0, self.shift * level, self.column * level**2])

    def load(self, state: hw.State) -> hw.Wrench:
        level = self.level
        rise = (self.momentum - self.shift * (state.v + self.lever * state.p + self.x * state.r)) / self.mass
        # The apparent gravity along the ship's own axes, less what the momentum already accounts for.
        gravity = hw.GRAVITY * math.cos(state.pitch)
        down = (
            gravity * math.cos(state.roll)
            + state.dw
            + state.p * state.v
            - state.q * state.u
            - self.x * state.dq
        )
        starboard = gravity * math.sin(state.roll) + state.r * state.u - state.p * state.w
        push = -self.shift * starboard - 2 * self.column * down * level - self.friction * rise
        beyond = level - min(max(level, -self.limit), self.limit)
        if beyond != 0:
            braking = 1.4 * rise if rise * beyond > 0 else 0.0
            push -= self.mass * self.stop * (self.stop * beyond + braking)
        self.d_level, self.d_momentum = rise, push
        sway = -self.shift * push / self.mass
        weight = level * (self.column * level * starboard - self.shift * down)
        return hw.Wrench(sway=sway, roll=self.lever * sway + weight, yaw=self.x * sway)

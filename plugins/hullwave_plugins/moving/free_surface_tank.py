"""A shallow tank across the ship."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.moving.carried import Vector, cross, felt_gravity

Length = Annotated[float, "m", Field(gt=0)]
_DEEPEST = 0.15  # over the breadth. The first mode is then 3.5 % too quick
_SMOOTH, _DRY = (
    0.01,
    1e-3,
)  # over the mean depth: a step from cell to cell that is no bore, and a film that hardly moves
_COURANT = 1.7  # the most that Runge-Kutta allows this scheme


@hw.force("free_surface_tank", compile=True)
class FreeSurfaceTank:
    """A rectangular tank whose liquid obeys the shallow-water equations across the ship, with bores and a dry floor.

        ∂h/∂t + ∂(hu)/∂y = 0,   ∂(hu)/∂t + ∂(hu² + g′h²/2)/∂y = h f − 2ζω hu

    g′ and f are the apparent gravity into the floor and along it. `at` is the middle of the floor, `length` is along
    the ship, and `depth` is that of the liquid at rest. Its first mode has ω = π√(g depth) / breadth. ζ is that of
    the laminar boundary layers, plus `damping` for any screens. `[loading]` includes the liquid, as a solid.
    Its `density` is by default the sea's.

    The output `depth` has a value for each of the `cells`, from starboard to port, and `moment` is the roll moment
    of the liquid's shifted weight. `start` gives the first depths in equal parts of the breadth, as in a dam break.

    Range: a depth of up to 0.15 of the breadth. The tank has no roof. It shortens the time step, if it needs to.
    """

    states: ClassVar = {"water": "m", "momentum": "m2/s"}
    unrecorded = ("water", "momentum")
    outputs: ClassVar = {"depth": "m", "moment": "N m"}
    scratch = ("work",)
    long_waves_only = True
    is_active_device = False

    def __init__(
        self,
        setup: hw.Setup,
        at: Annotated[tuple[float, float, float], "m from midships, the centreplane and the baseline"],
        length: Length,
        breadth: Length,
        depth: Length,
        damping: Annotated[float, "of critical", Field(ge=0, le=2)] = 0.0,
        density: Annotated[float, "kg/m3", Field(ge=300)] | None = None,
        viscosity: Annotated[float, "m2/s", Field(ge=0)] = 1.1e-6,
        cells: Annotated[int, Field(ge=8, le=400)] = 24,
        start: Annotated[list[Annotated[float, Field(ge=0)]], "m", Field(min_length=1)] | None = None,
    ) -> None:
        ship = setup.ship
        if (
            abs(at[1]) + breadth / 2 > 1.02 * ship.panels.vertices[:, 1].max()
            or abs(at[0]) + length / 2 > 0.55 * ship.lpp
            or at[2] < 0
        ):
            raise hw.InputError(
                "the tank lies outside the hull. `at` is in metres from midships and the baseline."
            )
        if depth > _DEEPEST * breadth:
            quick = math.sqrt((kh := math.pi * depth / breadth) / math.tanh(kh)) - 1
            hw.warn(
                f"The tank's depth is {depth / breadth:.2g} of its breadth, and shallow-water theory holds up to "
                f"{_DEEPEST:g}. Its sloshing is {quick:.0%} too quick."
            )
        self.at, self.width, self.mean = np.array(ship.from_g(*at)), breadth / cells, depth
        self.load_span = self.at[0] + length * np.array([-0.5, 0.5])
        self.across = (np.arange(cells) + 0.5) * self.width - breadth / 2
        self.column = (density or ship.density) * length * self.width  # kg for each metre of a cell's depth
        self.mass = self.column * depth * cells
        self.lever = np.array(
            [0, 1, 0, -self.at[2], 0, self.at[0]]
        )  # of the ship's velocities along the floor
        if self.mass * self.lever**2 @ (1 / ship.inertia) >= 1:
            raise hw.InputError(
                "its liquid has more inertia than the ship that includes it: make it smaller."
            )
        self.inertia = -self.mass * np.outer(self.lever, self.lever)
        self.level_inertia = float(self.inertia[3, 3])
        frequency = math.pi * math.sqrt(hw.GRAVITY * depth) / breadth
        self.friction = 2 * damping * frequency + math.sqrt(viscosity * frequency / 2) * (
            1 / depth + 2 / length
        )

        self.water = np.full(cells, float(depth))
        if start:
            if not math.isclose(np.mean(start), depth, rel_tol=0.01):
                raise hw.InputError(f"the mean of start is {np.mean(start):.4g} m, and must be the depth.")
            self.water = np.repeat(start, cells).reshape(cells, -1).mean(axis=1) * depth / np.mean(start)
        self.momentum, self.depth, self.moment = self.water * ship.slip[1], self.water.copy(), 0.0
        self.d_water, self.d_momentum, self.work = np.zeros(cells), np.zeros(cells), np.zeros((7, cells + 2))
        # The liquid may be heaped against a wall, and run as fast as its waves.
        self.fastest = math.sqrt(hw.GRAVITY * max(self.water.max(), 0.75 * math.sqrt(breadth * depth)))
        self.longest_step = _COURANT * self.width / (2 * self.fastest)
        corners = [
            (side * breadth / 2, z)
            for side in (-1, 1)
            for z in (0, max(math.sqrt(breadth * depth), 2 * depth))
        ]
        self.pictured = {"outline": self.at[1:] + corners, "depths": "depth", "plotted": "moment"}

    def weight_at_rest(self, up: Vector, sea_level: float | None) -> np.ndarray:
        breadth, slope = self.width * len(self.across), abs(up[1]) / max(up[2], 1e-6)
        wet = min(breadth, math.sqrt(2 * breadth * self.mean / max(slope, 1e-100)))
        if wet < breadth:
            aside, rise = breadth / 2 - wet / 3, wet * slope / 3 - self.mean / 2
        else:
            aside = breadth**2 * slope / (12 * self.mean)
            rise = aside * slope / 2
        return self.mass * np.array([0, 0, -math.copysign(aside, up[1]), min(rise, breadth)])

    def load(self, state: hw.State) -> hw.Wrench:
        at, spin = (self.at[0], self.at[1], self.at[2]), (state.p, state.q, state.r)
        felt = felt_gravity(hw.attitude(state)[2], (state.u, state.v, state.w), spin, at)
        swung = cross((state.dp, state.dq, state.dr), at)
        down = min(max(state.dw + swung[2] - felt[2], 0.05 * hw.GRAVITY), 2 * hw.GRAVITY)
        # The states have the floor's own speed in them, so its acceleration is solved with the ship's.
        floor = state.v - at[2] * state.p + at[0] * state.r
        forcing = down, felt[1], state.p**2, floor
        _flow(
            self.water,
            self.momentum,
            self.across,
            forcing,
            (self.mean, self.fastest, self.friction),
            self.work,
            self.d_water,
            self.d_momentum,
        )
        push = aside = rise = spread = spreading = 0.0
        for cell in range(len(self.water)):
            water, y = self.water[cell], self.across[cell]
            self.depth[cell] = max(water, 0.0)
            push -= self.column * self.d_momentum[cell]
            aside += self.column * (water - self.mean) * y
            rise += self.column * (water * water - self.mean**2) / 2
            spread += self.column * (water - self.mean) * y * y
            spreading += self.column * self.d_water[cell] * y * y
        self.inertia[3, 3] = self.level_inertia + spread
        ahead, port = felt[0] - state.du - swung[0], felt[1] - state.dv - swung[1]
        self.moment = -aside * down - rise * port
        roll = self.moment - at[2] * push - spreading * state.p
        return hw.Wrench(0.0, push, 0.0, roll, rise * ahead, at[0] * push - aside * ahead)


@hw.kernel
def _flow(
    water: np.ndarray,
    momentum: np.ndarray,
    across: np.ndarray,
    forcing: tuple[float, float, float, float],
    constants: tuple[float, float, float],
    work: np.ndarray,
    d_water: np.ndarray,
    d_momentum: np.ndarray,
) -> None:
    """Finite volumes with HLL fluxes. The depth is limited about the slope at which the liquid would rest."""
    (down, along, whirl, floor), (mean, fastest, friction) = forcing, constants
    count, width = len(water), across[1] - across[0]
    tilt, film, quickest = along / down * width, _DRY * mean, 2 * fastest / (_COURANT * width)
    # Columns 1 to count are the cells, and the two others their images in the walls.
    for cell in range(count):
        h = max(water[cell], 0.0)
        speed = (momentum[cell] - floor * water[cell]) * h / (h * h + film * film)
        work[0, cell + 1], work[1, cell + 1] = h, min(max(speed, -1.5 * fastest), 1.5 * fastest)
    work[0, 0], work[0, count + 1] = work[0, 1] - tilt, work[0, count] + tilt
    work[1, 0], work[1, count + 1] = -work[1, 1], -work[1, count]
    for cell in range(1, count + 1):
        h, u = work[0, cell], work[1, cell]
        rise = tilt + _limited(h - work[0, cell - 1] - tilt, work[0, cell + 1] - h - tilt, _SMOOTH * mean)
        gain = _limited(u - work[1, cell - 1], work[1, cell + 1] - u, _SMOOTH * fastest)
        rise = min(max(rise / 2, -h), h)
        work[2, cell], work[3, cell], work[4, cell], work[5, cell] = (
            h - rise,
            u - gain / 2,
            h + rise,
            u + gain / 2,
        )
    work[4, 0], work[5, 0] = work[2, 1], -work[3, 1]
    work[2, count + 1], work[3, count + 1] = work[4, count], -work[5, count]
    for face in range(count + 1):
        h, u, next_h, next_u = work[4, face], work[5, face], work[2, face + 1], work[3, face + 1]
        c, next_c = math.sqrt(down * h), math.sqrt(down * next_h)
        low, high = min(u - c, next_u - next_c, 0.0), max(u + c, next_u + next_c, 0.0)
        scale, q, next_q = 1 / (high - low + 1e-100), h * u, next_h * next_u
        flux, next_flux = q * u + down * h * h / 2, next_q * next_u + down * next_h * next_h / 2
        work[6, face] = (high * q - low * next_q + low * high * (next_h - h)) * scale
        work[5, face] = (high * flux - low * next_flux + low * high * (next_q - q)) * scale
    work[6, 0] = work[6, count] = 0.0
    for cell in range(count):
        h, u = work[0, cell + 1], work[1, cell + 1]
        d_water[cell] = (work[6, cell] - work[6, cell + 1]) / width
        # What a film or the limit on speed leaves of the momentum is let go.
        lost = friction * h * u + quickest / 2 * (momentum[cell] - floor * water[cell] - h * u)
        d_momentum[cell] = (work[5, cell] - work[5, cell + 1]) / width + floor * d_water[cell] - lost
        d_momentum[cell] += h * (along + whirl * across[cell])


@hw.kernel
def _limited(before: float, after: float, small: float) -> float:
    """Van Albada's slope. It is smooth, and is the plain mean for `small` steps, so stage 1 can differentiate it."""
    return (
        (before + after)
        * max(before * after + small * small, 0.0)
        / (before * before + after * after + 2 * small * small)
    )

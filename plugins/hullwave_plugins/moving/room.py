"""A space with a liquid whose plane surface is normal to the apparent gravity."""

import math
from typing import Any

import numpy as np

import hullwave as hw
from hullwave_plugins.moving import spaces
from hullwave_plugins.moving.carried import MOMENTS, Vector, carried, cross, felt_gravity, usual_step
from hullwave_plugins.moving.surface import CUT_SIZE, SURFACE, UNDER, cut_at, settle, tilted, walls_of, whole

# Within this share of empty or full, the liquid's moments go linearly to those limits, where there is no surface.
EDGE = 1e-3
_FILLS = 17
_NEAR_SLOSHING = 0.7  # a ratio of frequencies, at which the first mode's response has doubled


class Room:
    """What a compartment and a well share. `space` is from midships and the baseline.

    An opening adds the volume that it has passed to `gained` or `lost`, and reads `head`: the pressure over ρg at r
    from G is head[3] − head[:3] · r.
    """

    inputs = ("gained", "lost", "inflow", "outflow", "conductance")
    scratch = ("walls", "cut", "liquid")
    long_waves_only = True
    is_active_device = False

    def __init__(
        self, setup: hw.Setup, space: np.ndarray, fill: float, permeability: float, density: float
    ) -> None:
        for table, other in setup.models.items():
            if hasattr(other, "space") and hasattr(other, "connect"):
                shared = spaces.shared_volume(space, other.space)
                if shared > 2e-3 * min(spaces.volume_of(space), spaces.volume_of(other.space)):
                    raise hw.InputError(
                        f"it overlaps [forces.{table}] by about {shared:.2g} m³. Move a wall."
                    )
        placed = spaces.to_body(setup.ship, space)
        self.space = space
        limits = spaces.limits_of(placed)
        self.origin, self.load_span = limits.mean(axis=1), limits[0].copy()
        self.pictured = {
            "outline": placed.reshape(-1, 3)[:, 1:],
            "head": "head",
            "centre": "centre",
            "plotted": "volume",
        }
        self.walls, self.count = walls_of(placed - self.origin), len(space)
        self.radius, self.height = (
            float(each) for each in (np.linalg.norm(np.ptp(limits, axis=1)) / 2, np.ptp(limits[2]))
        )
        self.full = whole(self.walls)
        self.permeability, self.density, self.step = permeability, density, usual_step(setup)
        self.capacity = permeability * float(self.full[0])
        self.start = self.volume = fill * self.capacity
        self.cut, self.liquid, self.solid = np.zeros(CUT_SIZE), np.zeros(MOMENTS), np.zeros(MOMENTS)
        self.head, self.centre, self.inertia = np.zeros(4), np.zeros(3), np.zeros((6, 6))
        self.gained = self.lost = self.inflow = self.outflow = self.conductance = self.surface_area = 0.0
        self.excess_head = self.d_excess_head = self.openings = 0.0
        self.states: dict[str, str] = {}
        self.outputs = {"volume": "m3", "centre": "m", "head": "m", "surface_area": "m2"}

        # The apparent gravity is taken where the liquid's centre would be in the upright ship.
        fills = np.linspace(0, 1, _FILLS).clip(EDGE)
        self.centres = np.array(
            [(each := self._lying((0.0, 0.0, 1.0), share * self.capacity))[1:4] / each[0] for share in fills]
        )
        self.solid = self._lying((0.0, 0.0, 1.0), self.volume)
        if self.solid[0] >= setup.ship.mass:
            raise hw.InputError(
                f"its liquid weighs {self.solid[0] / 1000:.4g} t, and [loading] must include that."
            )

    def _lying(self, up: Vector, volume: float) -> np.ndarray:
        lie(self.walls, self.count, self.radius, self.full, up, volume / self.capacity, self.cut, self.liquid)
        about_g(self.liquid, self.origin, self.density * self.permeability)
        return self.liquid.copy()

    def connect(self) -> None:
        """Take one more opening."""
        self.openings += 1
        self.states = self.states | {"excess_head": "m"}

    def start_level(self) -> float:
        """Of the liquid at the start, above G."""
        return self.origin[2] + self._upright(self.start / self.capacity)[0] if self.start else -math.inf

    def _upright(self, fill: float) -> tuple[float, np.ndarray]:
        """The level above the room's origin, and the cut, of this share in the upright ship."""
        cut, up = np.zeros(CUT_SIZE), (0.0, 0.0, 1.0)
        return lie(self.walls, self.count, self.radius, self.full, up, fill, cut, np.zeros(MOMENTS))[0], cut

    def after_setup(self, setup: hw.Setup) -> None:
        """Warn of sloshing: at the start, or for a room that fills, at the sea's level or in a shallow layer."""
        share, up = self.start / self.capacity, (0.0, 0.0, 1.0)
        if self.openings:
            share = max(share, self._under(up, setup.ship.water_level)[0] / self.full[0], 0.05)
        if not 0.01 < share < 0.97:
            return
        cut = self._upright(share)[1]
        met = setup.waves.encounter_period(setup.speed) or math.inf
        rolls = "roll" in setup.case.run.free and setup.ship.gm > 0
        rolling = min(met, 2 * math.pi / setup.roll.frequency if rolls else math.inf)
        for axis, way, period in (1, "across", rolling), (0, "along", met):
            # That of a rectangle with the same radius of gyration and mean depth.
            span = math.sqrt(12 * tilted(cut, (1.0 - axis, float(axis), 0.0))[axis] / cut[SURFACE])
            own = 2 * math.pi / float(hw.wave_frequency(math.pi / span, cut[UNDER] / cut[SURFACE]))
            if own > _NEAR_SLOSHING * period:
                table = next(name for name, model in setup.models.items() if model is self)
                hw.warn(
                    f"At a fill of {share:.0%}, the liquid of [forces.{table}] sloshes {way} the ship in {own:.3g} s, "
                    f"and she moves in {period:.3g} s. Its surface is taken to stay plane, which needs a much slower "
                    "motion."
                )
                return

    def _under(self, up: Vector, level: float) -> np.ndarray:
        cut = np.zeros(CUT_SIZE)
        cut_at(self.walls, self.count, up, level - float(self.origin @ up), cut)
        return cut[UNDER:SURFACE]

    def weight_at_rest(self, up: Vector, sea_level: float | None) -> np.ndarray:
        if sea_level is None:
            return (self._lying(up, self.start) - self.solid)[:4]
        about_g(flooded := self._under(up, sea_level), self.origin, self.density * self.permeability)
        return (flooded - self.solid)[:4]


@hw.kernel
def lie(
    walls: np.ndarray,
    count: int,
    radius: float,
    full: np.ndarray,
    up: Vector,
    fill: float,
    cut: np.ndarray,
    out: np.ndarray,
) -> tuple[float, float]:
    """The moments of this share of a space. Returns its level, and the share of them that moves with the surface."""
    inside = min(max(fill, EDGE), 1 - EDGE)
    level = settle(walls, count, radius, up, inside * full[0], (1 - inside) * full[0], cut, out)
    free = min(max(min(fill, 1 - fill) / EDGE, 0.0), 1.0)
    for moment in range(MOMENTS if free < 1 else 0):
        out[moment] = free * out[moment] + (1 - free) * (fill > 0.5) * full[moment]
    return level, free


@hw.kernel
def about_g(body: np.ndarray, origin: np.ndarray, density: float) -> None:
    """Turn the moments of a volume about a room's origin into those of a mass about G."""
    for axis in range(3):
        one, other = (0, 0, 1)[axis], (1, 2, 2)[axis]
        body[4 + axis] += origin[axis] * (2 * body[1 + axis] + body[0] * origin[axis])
        body[7 + axis] += (
            origin[one] * (body[1 + other] + body[0] * origin[other]) + origin[other] * body[1 + one]
        )
    for axis in range(3):
        body[1 + axis] += body[0] * origin[axis]
    for moment in range(MOMENTS):
        body[moment] *= density


@hw.kernel
def room_load(
    room: Any, earth: Vector, velocity: Vector, spin: Vector, rates: tuple[float, ...]
) -> tuple[float, ...]:
    """Of a compiled `Room` with its present `volume`. `earth` is the upward vertical, and `rates` are du … dr."""
    fill, liquid, cut, inertia = room.volume / room.capacity, room.liquid, room.cut, room.inertia
    if fill <= 0 and not room.start:
        room.head[:], room.centre[:], inertia[:], room.surface_area = 0.0, 0.0, 0.0, 0.0
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    place = min(max(fill, 0.0), 1.0) * (_FILLS - 1)
    row = min(int(place), _FILLS - 2)
    lower, upper, after = room.centres[row], room.centres[row + 1], place - row
    at = (
        lower[0] + after * (upper[0] - lower[0]),
        lower[1] + after * (upper[1] - lower[1]),
        lower[2] + after * (upper[2] - lower[2]),
    )
    swung, felt = cross((rates[3], rates[4], rates[5]), at), felt_gravity(earth, velocity, spin, at)
    pushed = rates[0] + swung[0], rates[1] + swung[1], rates[2] + swung[2]
    x, y, z = pushed[0] - felt[0], pushed[1] - felt[1], pushed[2] - felt[2]
    size = math.sqrt(x * x + y * y + z * z)
    up = (x / size, y / size, z / size) if size > 1e-6 else earth
    level, free = lie(room.walls, room.count, room.radius, room.full, up, fill, cut, liquid)
    density, origin = room.density * room.permeability, room.origin
    about_g(liquid, origin, density)

    level += up[0] * origin[0] + up[1] * origin[1] + up[2] * origin[2]
    for axis in range(3):
        room.head[axis], room.centre[axis] = (
            size / hw.GRAVITY * up[axis],
            liquid[1 + axis] / max(liquid[0], 1e-100),
        )
    room.head[3] = size / hw.GRAVITY * level + max(room.excess_head, 0.0)
    room.surface_area = room.permeability * cut[SURFACE] * (free if fill > 0.5 else 1.0)
    for moment in range(MOMENTS):
        liquid[moment] -= room.solid[moment]
    load = carried(liquid, felt_gravity(earth, velocity, spin, (0.0, 0.0, 0.0)), spin, inertia)

    # The surface was tilted by the accelerations of the last stage. Left so, that lag would feed or damp roll, so
    # the load's slope against them goes into the inertia.
    area, turning = max(cut[SURFACE], 1e-100), (rates[3], rates[4], rates[5])
    middle = (
        origin[0] + cut[SURFACE + 1] / area,
        origin[1] + cut[SURFACE + 2] / area,
        origin[2] + cut[SURFACE + 3] / area,
    )
    swung, felt = cross(turning, middle), felt_gravity(earth, velocity, spin, middle)
    there = felt[0] - rates[0] - swung[0], felt[1] - rates[1] - swung[1], felt[2] - rates[2] - swung[2]
    weight = -free * density / max(size, 1e-6)
    by_x = _of_shift(tilted(cut, (weight, 0.0, 0.0)), middle, there, spin, turning)
    by_y = _of_shift(tilted(cut, (0.0, weight, 0.0)), middle, there, spin, turning)
    by_z = _of_shift(tilted(cut, (0.0, 0.0, weight)), middle, there, spin, turning)
    for row in range(6):
        slope = by_x[row], by_y[row], by_z[row]
        about = cross(at, slope)
        for column in range(3):
            inertia[row, column] -= slope[column]
            inertia[row, 3 + column] -= about[column]
        liquid[row] = load[row] - slope[0] * pushed[0] - slope[1] * pushed[1] - slope[2] * pushed[2]
    return liquid[0], liquid[1], liquid[2], liquid[3], liquid[4], liquid[5]


@hw.kernel
def _of_shift(shift: Vector, at: Vector, gravity: Vector, spin: Vector, turning: Vector) -> tuple[float, ...]:
    """The load of a small first moment of mass at a point with this apparent gravity."""
    swung, whirled = cross(turning, shift), cross(spin, cross(spin, shift))
    force = -swung[0] - whirled[0], -swung[1] - whirled[1], -swung[2] - whirled[2]
    own, levered = cross(shift, gravity), cross(at, force)
    return force[0], force[1], force[2], own[0] + levered[0], own[1] + levered[1], own[2] + levered[2]

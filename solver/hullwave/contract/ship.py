"""The loaded ship: a hull afloat, with its mass."""

import math
from dataclasses import dataclass, field

import numpy as np

from hullwave.case.schema import LoadingTable
from hullwave.constants import GRAVITY
from hullwave_hulls.geometry.mesh import Hull, Mesh
from hullwave_hulls.geometry.sections import Section, cut_sections


@dataclass(frozen=True, eq=False)
class Ship:
    """The loaded ship at rest in still water, in SI units. Positions are from G unless stated otherwise.

    A case gives positions from midships and the baseline, and `from_g` converts them. A station has two different
    x: `sections` measure it from midships, and `Strips.x` from G, so `strips.x[i]` is `ship.sections[i].x +
    ship.midships`.
    """

    name: str  # the hull's name
    lpp: float  # m between the perpendiculars
    beam: float  # m at the waterline
    depth: float  # m from the baseline to the highest point
    draught: float  # m from the baseline to the water, at midships
    trim: float  # m by the stern, over Lpp
    volume: float  # m³ of displacement
    wetted_area: float  # m² of the hull under water
    waterplane_area: float  # m² inside the waterline
    waterline_length: float  # m from end to end of the waterline
    density: float  # kg/m³ of the water
    kb: float  # m from the baseline up to the centre of buoyancy
    kg: float  # m from the baseline up to G
    gm: float  # m: the transverse metacentric height
    longitudinal_gm: float  # m: the longitudinal metacentric height
    lcg: float  # m from the hull's own origin forward to G
    midships: float  # m from G forward to the middle of the waterline
    water_level: float  # m from G up to the still water
    kxx: float  # m: the radius of gyration in roll, in air
    kyy: float  # m: the radius of gyration in pitch
    kzz: float  # m: the radius of gyration in yaw
    loading: LoadingTable = field(repr=False)  # the case's `[loading]`, with a builtin hull's defaults
    sections: tuple[Section, ...] = field(repr=False)  # x from midships, z from the still water
    panels: Mesh = field(repr=False)  # the port half of the working mesh, in m from G
    mesh: Mesh = field(repr=False)  # the whole hull at full resolution, in m from G
    hull: Hull = field(repr=False)  # as read and repaired, in m from its own origin and the baseline
    tcg: float = 0.0  # m from G, which stays in the centreplane, to the centre of gravity, to port
    ixz: float = 0.0  # kg m²: the product of inertia ∫ x z dm
    list_angle: float = 0.0  # rad, starboard down: the heel at which that `tcg` lets her float
    water_depth: float = math.inf  # m from the mean surface to the bottom
    weights: np.ndarray | None = field(default=None, repr=False)
    """The rows (n, 5) of `loading.weights`: x aft and fore from midships, kg, height and kxx. NaN is not given."""
    current: tuple[float, float] = (0.0, 0.0)  # m/s of the water over the ground, along the earth's x and y
    slip: tuple[float, float] = (0.0, 0.0)
    """m/s through the water along those axes, beyond the speed ahead, of a ship that is held in a current."""

    def __repr__(self) -> str:
        return (
            f"<Ship {self.name}: Lpp {self.lpp:.4g} m, beam {self.beam:.4g} m, draught {self.draught:.4g} m, "
            f"{self.mass / 1000:.6g} t, GM {self.gm:.3g} m>"
        )

    def track_velocity(self, speed: float) -> tuple[float, float]:
        """Her mean velocity over the ground, along the earth's x and y, at this speed ahead through the water."""
        return speed + self.slip[0] + self.current[0], self.slip[1] + self.current[1]

    @property
    def mass(self) -> float:
        """The mass in kg."""
        return self.density * self.volume

    @property
    def km(self) -> float:
        """Height of the transverse metacentre above the baseline, in m."""
        return self.kg + self.gm

    @property
    def block_coefficient(self) -> float:
        """Volume over Lpp × beam × draught."""
        return self.volume / (self.lpp * self.beam * self.draught)

    @property
    def midship_coefficient(self) -> float:
        """The largest section's area over beam × draught."""
        return max(section.area for section in self.sections) / (self.beam * self.draught)

    @property
    def inertia(self) -> np.ndarray:
        """The diagonal of the rigid body's mass matrix about G, in kg and kg m²."""
        return self.mass * np.array([1, 1, 1, self.kxx**2, self.kyy**2, self.kzz**2])

    @property
    def mass_matrix(self) -> np.ndarray:
        """The rigid body's whole mass matrix (6, 6), with `ixz` and `tcg`."""
        matrix, shift = np.diag(self.inertia), np.eye(6)
        matrix[3, 5] = matrix[5, 3] = -self.ixz
        shift[0, 5], shift[2, 3] = -self.tcg, self.tcg
        return shift.T @ matrix @ shift

    @property
    def time_scale(self) -> float:
        """√(Lpp/g) in s. A time divided by it is the same for a ship and its model."""
        return float(np.sqrt(self.lpp / GRAVITY))

    def sections_below(self, height: float, count: int) -> tuple[Section, ...]:
        """Like `sections`, but `count` of them, cut up to `height` metres above the still water."""
        placed = self.mesh.moved(np.eye(3), -np.array([self.midships, 0, self.water_level + height]))
        lift = np.array([0, height])
        return tuple(
            Section(each.x, each.length, tuple(contour + lift for contour in each.contours))
            for each in cut_sections(placed, count)
        )

    def from_g(self, x: float, y: float, z: float) -> tuple[float, float, float]:
        """Convert a point from midships and the baseline to body axes at G, allowing for the trim."""
        slope, height = math.atan2(self.trim, self.lpp), z - self.draught
        cos, sin = math.cos(slope), math.sin(slope)
        return self.midships + x * cos - height * sin, y, self.water_level + x * sin + height * cos

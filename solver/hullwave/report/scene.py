"""The hull, its motion and its sea, as the page's playback and the animation both draw them."""

import json
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.errors import InputError
from hullwave.frames import rotation
from hullwave.report.bound_waves import BoundWaves, bound_waves
from hullwave.report.surface import Surface, surface_of
from hullwave.results.cycles import imposed_at
from hullwave.results.final_state import stored_waves
from hullwave_hulls.geometry.mesh import Mesh

if TYPE_CHECKING:
    import xarray as xr

# The camera's bearing from the bow towards port and its height above the horizon, in degrees.
VIEWS = {"Bow quarter": (15, 12), "Ahead": (0, 6), "Side": (-90, 8), "Astern": (180, 6), "Above": (-90, 75)}
CAMERA_DISTANCE = 1.7  # radii of the patch of sea
SUN = (0.42, -0.36, 0.83)  # towards it, in axes that follow the ship's course
# Red, green and blue of the haze, a trough, a crest, foam, the bottom, the topsides and the deck.
PALETTE = (
    (238, 244, 249),
    (13, 68, 112),
    (112, 181, 216),
    (245, 250, 253),
    (222, 72, 46),
    (92, 105, 122),
    (226, 212, 182),
)
# The hull's colours from dry to the greatest pressure, and the depths between which the waves' decay is linear.
PRESSURE_COLOURS = (232, 232, 228), (253, 212, 88), (243, 125, 45), (196, 48, 74), (84, 20, 104)
DEPTHS = 7
_CHANNELS = "time", "x", "y", "heave", "roll", "pitch", "yaw", "wave_elevation"
_NEAR = 4000  # rows to each side
_CREASE = math.cos(math.radians(38))


@dataclass(frozen=True, eq=False)
class Scene:
    """Lengths are in metres and angles in degrees."""

    corners: np.ndarray  # (3 × panels, 3) from G, both sides of the ship
    normals: np.ndarray  # (3 × panels, 3) smooth but for creases
    water_level: float  # still water above G
    lpp: float
    track: dict[str, np.ndarray]  # the result's channels, and `course`: yaw without its oscillation
    surface: Surface
    theory: str  # of the waves
    significant_height: float
    crest: float  # the elevation that gets the lightest colour
    density: float  # of the water, kg/m³
    jump: float | None  # the time at which `initial.after_ramp` moved the ship

    @property
    def time_scale(self) -> float:
        """√(Lpp/g)."""
        return math.sqrt(self.lpp / GRAVITY)

    @property
    def peak(self) -> int:
        """The row of the largest roll, or the last row if the ship never rolls."""
        roll = np.abs(self.track["roll"])
        return int(roll.argmax()) if roll.any() else len(roll) - 1

    def with_hull(self, half: Mesh) -> "Scene":
        """With this working mesh, which a case that is run again may have changed."""
        mesh = half.with_mirror_image()
        return replace(self, corners=mesh.triangles.reshape(-1, 3), normals=_corner_normals(mesh))

    def at(self, t: float) -> dict[str, float]:
        """Each channel at this time."""
        return {name: float(np.interp(t, self.track["time"], values)) for name, values in self.track.items()}

    def placed(self, pose: dict[str, float]) -> np.ndarray:
        """The corners in earth axes, from the still water below G."""
        return self.corners @ turn_of(pose).T + [0, 0, pose["heave"] - self.water_level]

    @cached_property
    def deepest(self) -> float:
        """How far below the surface the hull can be, unless it is wholly under water."""
        return 2 * self.crest + float(np.hypot(*self.corners[:, 1:].T).max()) + max(self.water_level, 0)

    @cached_property
    def bound(self) -> BoundWaves | None:
        """What the theory adds to the linear waves."""
        return bound_waves(self.surface, self.theory, self.significant_height, self._depths)

    @property
    def _depths(self) -> np.ndarray:
        return self.deepest * np.linspace(0, 1, DEPTHS) ** 2

    def heads(self, t: float, x: np.ndarray, y: np.ndarray, count: int = DEPTHS) -> np.ndarray:
        """The waves' pressure over ρg at these distances from G, at so many depths. The first is the elevation."""
        pose = self.at(t)
        centre = pose["x"], pose["y"]
        heads = np.array([self.surface.elevation(t, centre, x, y, depth) for depth in self._depths[:count]])
        return heads + self.bound.heads(self.surface, t, centre, x, y)[:count] if self.bound else heads

    def pressure(self, t: float) -> np.ndarray:
        """The hydrostatic and Froude-Krylov pressure at the corners, in Pa. It is negative in the air."""
        x, y, z = self.placed(self.at(t)).T
        heads = self.heads(t, x, y)
        shares = np.array([np.interp(heads[0] - z, self._depths, row) for row in np.eye(DEPTHS)])
        return self.density * GRAVITY * ((shares * heads).sum(axis=0) - z)

    @cached_property
    def most_pressure(self) -> float:
        """A round figure for the top of the colours, from some instants near the largest roll."""
        times = self.track["time"][self.peak] - self.time_scale * np.arange(4) * 0.6
        return rounded_up(max(self.pressure(max(t, 0.0)).max() for t in times))

    def field_of_view(self, bearing: float, height: float) -> tuple[float, float]:
        """The width and the height that hold the ship, heeled or not, as seen from there."""
        length, girth = 2 * np.abs(self.corners[:, 0]).max(), 2 * np.hypot(*self.corners[:, 1:].T).max()
        across, along = abs(math.sin(math.radians(bearing))), abs(math.cos(math.radians(bearing)))
        width = length * across + girth * along
        return 1.3 * float(width), 1.3 * float(girth + length * along * math.sin(math.radians(height)))


def turn_of(pose: dict[str, float]) -> np.ndarray:
    """The matrix from body axes to earth axes."""
    return np.array(rotation(*(math.radians(pose[name]) for name in ("roll", "pitch", "yaw"))))


def rounded_up(pressure: float) -> float:
    """To a figure whose quarters are short."""
    unit = 10.0 ** math.floor(math.log10(max(pressure, 1.0)))
    return unit * next(each for each in (1, 1.2, 1.6, 2, 2.4, 3.2, 4, 6, 8, 10) if each * unit >= pressure)


def scene_of(result: "xr.Dataset", near: float | None = None) -> Scene:
    """From a simulation's result alone, or from its rows `near` a time. What cannot be pictured is refused."""
    if result.attrs["kind"] != "simulation":
        raise InputError(f"Only a simulation can be played, and this is a {result.attrs['kind']} dataset.")
    if "setup" not in result.encoding:
        raise InputError(
            "The result has lost its group 'setup', with the hull and the waves: run the case again."
        )
    setup = result.encoding["setup"]
    row = 0 if near is None else int(np.searchsorted(result["time"].values, near))
    rows = slice(None) if near is None else slice(max(row - _NEAR, 0), row + _NEAR)
    values = np.array([result[name][rows].values for name in _CHANNELS])
    # A kill in the middle of a write leaves a last row of fill values.
    values = values[:, np.logical_and.accumulate((np.abs(values) < 1e30).all(axis=0))]
    if not values.size:
        raise InputError("The run ended before its first step, so there is no motion to show.")
    track = dict(zip(_CHANNELS, values, strict=True))
    lpp, mesh = setup["lpp"].item(), Mesh(setup["vertices"].values, setup["faces"].values).with_mirror_image()
    track["course"] = _running_mean(track["time"], track["yaw"], 3 * math.sqrt(lpp / GRAVITY))
    ramp, depth = float(result.attrs["ramp"]), float(result.attrs.get("water_depth", 0))
    surface = surface_of(setup, ramp, float(np.ptp(mesh.vertices, axis=0).max()), depth)
    theory = json.loads(result.attrs["case"]).get("water", {}).get("wave_theory", "linear")
    waves = None if theory == "linear" else stored_waves(result)
    return Scene(
        corners=mesh.triangles.reshape(-1, 3),
        normals=_corner_normals(mesh),
        water_level=setup["water_level"].item(),
        lpp=lpp,
        track=track,
        surface=surface,
        theory=theory,
        significant_height=waves.significant_height if waves else 0.0,
        crest=max(1.5 * float(np.linalg.norm(surface.amplitude)), lpp / 500),
        density=setup["density"].item(),
        jump=imposed_at(result.attrs["case"]),
    )


def _running_mean(time: np.ndarray, values: np.ndarray, reach: float) -> np.ndarray:
    first, last = np.searchsorted(time, time - reach), np.searchsorted(time, time + reach, side="right")
    total = np.r_[0, np.cumsum(values)]
    return (total[last] - total[first]) / (last - first)


def _corner_normals(mesh: Mesh) -> np.ndarray:
    """At each corner, the mean normal of the panels that meet there at less than a crease."""
    from scipy.sparse import csr_array

    a, b, c = mesh.triangles.swapaxes(0, 1)
    areas = np.repeat(np.cross(b - a, c - a), 3, axis=0)
    own = _unit(areas)
    at_vertex = csr_array((np.ones(len(own)), (np.arange(len(own)), mesh.faces.ravel())))
    corner, other = (at_vertex @ at_vertex.T).nonzero()
    smooth = (own[corner] * own[other]).sum(axis=1) > _CREASE
    normals = np.zeros_like(own)
    np.add.at(normals, corner[smooth], areas[other[smooth]])
    return _unit(normals)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)

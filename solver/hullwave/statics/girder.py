"""Cuts through the hull girder, and the loads at them in still water.

A girder load is what the part forward of a cut exerts on the part aft of it: the sum of all the loads on the forward
part, its inertia included. Until the last step, each is kept as a load about G.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hullwave.constants import GRAVITY, HEAVE, PITCH, SWAY, YAW
from hullwave.contract.ship import Ship
from hullwave.errors import InputError, warn
from hullwave.frames import rotation
from hullwave.statics.bays import in_bays
from hullwave.statics.masses import Masses, displaced, weights_of
from hullwave.statics.stability import balance
from hullwave.statics.weight_table import KXX, keys_of
from hullwave_hulls.geometry.immersion import clip_below

# In the order of a load's components.
LOADS = {
    "axial": "N",
    "horizontal_shear": "N",
    "vertical_shear": "N",
    "torsion": "N m",
    "vertical_bending": "N m",
    "horizontal_bending": "N m",
}
ASSUMED = (
    "There is no loading.weights, so the girder loads assume a smooth distribution of mass with the ship's "
    "displacement, LCG and kyy."
)


class Girder:
    """Cuts at these stations, in metres forward of midships. An array (stations, 6) is for the part forward of each."""

    def __init__(self, ship: Ship, stations: Sequence[float] | np.ndarray) -> None:
        self.ship, self.stations = ship, np.array(stations, float)
        self.x = np.asarray(ship.from_g(self.stations, 0.0, ship.kg)[0])  # type: ignore[arg-type]
        self.ends = ends = ship.mesh.vertices[:, 0].min(), ship.mesh.vertices[:, 0].max()
        # A cut in the plane of a flat end lies outside it, whatever the rounding.
        self.cuts = self.x.copy()
        for end, outward in zip(ends, np.array([-1e-5, 1e-5]) * ship.lpp, strict=True):
            self.cuts[np.abs(self.x - end) < abs(outward)] = end + outward
        self.edges, rank = np.unique(self.cuts, return_inverse=True)
        #: (stations + 1, bays) whether each bay between the cuts lies forward of each; the last row has them all.
        self.has_bay = np.append(rank, -1)[:, None] < np.arange(len(self.edges) + 1)

    @cached_property
    def masses(self) -> Masses:
        """The ship's weights."""
        return weights_of(self.ship)

    @cached_property
    def as_weights(self) -> np.ndarray:
        """(stations, 6, 6): spreads a load at G over the ship as her weights are spread."""
        return self.masses.spreading(self.cuts)

    @cached_property
    def as_hull(self) -> np.ndarray:
        """Likewise, as her immersed volume is."""
        return displaced(self.ship).spreading(self.cuts)

    def balanced(self, loads: np.ndarray) -> np.ndarray:
        """From loads (..., stations + 1, 6) that end with the whole, those of the same with the whole taken off.

        The whole is then added again as the equations of motion have it. The two differ only by the method's error.
        """
        return loads[..., :-1, :] - np.tensordot(loads[..., -1, :], self.as_hull, (-1, -1))

    def at_cuts(self, loads: np.ndarray) -> np.ndarray:
        """Loads (..., stations, 6) about G, as loads about the x axis at each cut."""
        moved = loads.copy()
        moved[..., PITCH] += self.x * loads[..., HEAVE]
        moved[..., YAW] -= self.x * loads[..., SWAY]
        return moved

    def buoyancy(self, up: np.ndarray, heave: float = 0.0) -> np.ndarray:
        """The `balanced` load of still water on the hull at full resolution. `up` is the vertical in body axes."""
        return self.balanced(self.has_bay @ _buoyancy_of_bays(self.ship, self.edges, up, heave))

    def in_still_water(self) -> np.ndarray:
        """The girder loads (stations, 6) of the ship as she floats, with her list."""
        ship, heave, pitch = self.ship, 0.0, 0.0
        if ship.list_angle:
            held = balance(ship.mesh, ship.water_level, ship.volume, ship.list_angle, tcg=ship.tcg)
            heave, pitch = held.heave, held.pitch
        up = np.array(rotation(ship.list_angle, pitch, 0.0)[2])
        weight = -GRAVITY * ship.mass_matrix[:, :3] @ up
        return self.at_cuts(self.buoyancy(up, heave) + (self.as_weights - self.as_hull) @ weight)


def stations_of(ship: Ship, given: Sequence[float] | None, count: int = 21) -> np.ndarray:
    """Those that are given, or else so many over Lpp."""
    if given is not None and len(set(given)) < len(given):
        raise InputError("x has a station twice. Give each only once.")
    return (ship.lpp * np.linspace(-0.5, 0.5, count)).round(9) if given is None else np.array(given, float)


def per_length(ship: Ship, count: int = 200) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The middles of so many even lengths, from midships, and the weight and the buoyancy of a metre of each."""
    masses, x = weights_of(ship), ship.mesh.vertices[:, 0]
    edges = np.linspace(min(x.min(), masses.ends.min()), max(x.max(), masses.ends.max()), count + 1)
    weight = -GRAVITY * np.diff(masses.matrices(edges)[:, 0, 0])
    buoyancy = _buoyancy_of_bays(ship, edges[1:-1], np.array([0.0, 0.0, 1.0]), 0.0)[:, HEAVE]
    step = edges[1] - edges[0]
    return edges[1:] - step / 2 - ship.from_g(0.0, 0.0, ship.kg)[0], weight / step, buoyancy / step


def _buoyancy_of_bays(ship: Ship, edges: np.ndarray, up: np.ndarray, heave: float) -> np.ndarray:
    mesh = ship.mesh
    head = ship.water_level - heave - mesh.vertices @ up
    _, bay, loads = in_bays(clip_below(np.c_[mesh.vertices, head][mesh.faces], -head[mesh.faces]), edges)
    return (
        ship.density
        * GRAVITY
        * np.transpose([np.bincount(bay, each, len(edges) + 1) for each in loads[:, 0].T])
    )


def warn_of_weights(ship: Ship) -> None:
    """Say what the girder loads assume of the weights."""
    if ship.weights is None:
        warn(ASSUMED)
    elif (
        not np.isnan(ship.weights[0, KXX])
        and abs((own := keys_of(ship.weights).get("kxx", 0)) / ship.kxx - 1) > 0.05
    ):
        warn(
            f"loading.weights gives a kxx of {own:.3g} m, and loading.roll_period needs {ship.kxx:.3g} m. The girder "
            "loads scale the table's column to the latter."
        )

"""Masses along the ship, and how much of them lies forward of each cut through her."""

from dataclasses import dataclass

import numpy as np

from hullwave import cache
from hullwave.contract.ship import Ship
from hullwave.statics.bays import in_bays
from hullwave.statics.weight_table import AFT, FORE, HEIGHT, KXX, MASS
from hullwave_hulls.geometry.mesh import Mesh

_PIECES = 200
_SHORTEST = 1e-9  # of Lpp: a point is this long, so that a cut through it has half


@dataclass(frozen=True, eq=False)
class Masses:
    """Straight, uniform pieces along the ship, in body axes from G."""

    ends: np.ndarray  # (n, 2) x aft and fore
    mass: np.ndarray  # (n,)
    place: np.ndarray  # (n, 2) y and z
    own: np.ndarray  # (n, 3, 3) the inertia of each one's sections about their centres

    def matrices(self, cuts: np.ndarray) -> np.ndarray:
        """The mass matrix (cuts, 6, 6) about G of all that lies forward of each x."""
        aft, fore = self.ends.T
        length = fore - np.clip(cuts[:, None], aft, fore)
        share = length / (fore - aft)
        mass, centre = (
            share * self.mass,
            np.stack(np.broadcast_arrays(fore - length / 2, *self.place.T), axis=2),
        )
        second = (centre * mass[..., None]).swapaxes(1, 2) @ centre
        second[:, 0, 0] += (mass * length**2).sum(axis=1) / 12
        levers = np.cross(np.eye(3), (mass[:, None] @ centre))
        turning = np.trace(second, axis1=1, axis2=2)[:, None, None] * np.eye(3) - second
        turning += np.tensordot(share, self.own, 1)
        return np.block([[mass.sum(axis=1)[:, None, None] * np.eye(3), -levers], [levers, turning]])

    def spreading(self, cuts: np.ndarray) -> np.ndarray:
        """What (cuts, 6, 6) takes a load at G to its part forward of each x, were it to accelerate these masses."""
        matrices = self.matrices(np.append(cuts, -np.inf))
        return matrices[:-1] @ np.linalg.inv(matrices[-1])


def line_of(ship: Ship, ends: np.ndarray, mass: np.ndarray | float = 1.0) -> Masses:
    """Pieces on the x axis, for spreading a load. A moment on a short length stays a couple."""
    ends = _lengthened(ship, np.reshape(ends, (-1, 2)))
    each = np.broadcast_to(mass, len(ends))
    return Masses(
        ends, each, np.zeros((len(ends), 2)), each[:, None, None] * (0.01 * ship.lpp) ** 2 * np.eye(3)
    )


def displaced(ship: Ship) -> Masses:
    """The immersed volume, as a line."""
    x, area = np.transpose([(section.x + ship.midships, section.area) for section in ship.sections])
    return line_of(ship, np.c_[x[:-1], x[1:]], np.maximum(area[:-1] + area[1:], 0))


def weights_of(ship: Ship) -> Masses:
    """The table's masses or else smooth ones, with exactly the ship's mass matrix."""
    if (rows := ship.weights) is None:
        ends, mass = _smooth(ship)
        height, rolling = 0 * mass, mass
    else:
        level = np.where(np.isnan(rows[:, HEIGHT]), ship.kg, rows[:, HEIGHT])
        (aft, _, low), (fore, _, high) = (ship.from_g(rows[:, end], 0.0, level) for end in (AFT, FORE))  # type: ignore[arg-type]
        ends, mass = _lengthened(ship, np.c_[aft, fore]), rows[:, MASS]
        height, rolling = (low + high) / 2 * ~np.isnan(rows[:, HEIGHT]), mass * rows[:, KXX] ** 2
    # A table may differ a little from the ship, whose mass and LCG are those of the working mesh.
    x = ends.mean(axis=1)
    away = x - np.average(x, weights=mass)
    if (spread := mass @ away**2) > 1e-6 * mass.sum() * ship.lpp**2:
        mass = mass * (1 - away * (mass @ x) / spread)
    share = mass / mass.sum()
    place = np.c_[np.full(len(x), ship.tcg), height - share @ height]
    lines = Masses(ends - share @ x, ship.mass * share, place, np.zeros((len(x), 3, 3)))
    own = share[:, None, None] * (ship.mass_matrix - lines.matrices(np.array([-np.inf]))[0])[3:, 3:]
    if rolling.sum() > 0:
        own[:, 0, 0] = own[:, 0, 0].sum() * rolling / rolling.sum()
    return Masses(lines.ends, lines.mass, place, own)


def _lengthened(ship: Ship, ends: np.ndarray) -> np.ndarray:
    return ends + _SHORTEST * ship.lpp * np.array([-1, 1])


def _smooth(ship: Ship) -> tuple[np.ndarray, np.ndarray]:
    """Like the hull's volume up to its deck, times the exp(a x + b x²) that gives the LCG and kyy.

    Of all the distributions that have those, it is the nearest to that volume by relative entropy.
    """
    edges, base = cache.recent(("volumes", ship.panels), lambda: _volumes(ship.panels))
    x = (edges[1:] + edges[:-1]) / 2
    # A kyy that no such line has leaves the rest to the sections' own inertia.
    square = np.clip(ship.kyy**2 - (x[1] - x[0]) ** 2 / 12, (0.05 * np.ptp(x)) ** 2, -0.8 * x[0] * x[-1])
    powers, factors = np.array([x / np.sqrt(square), x**2 / square - 1]), np.zeros(2)
    for _ in range(100):
        mass = base * np.exp(factors @ powers)
        miss = powers @ mass / mass.sum()
        if np.abs(miss).max() < 1e-12:
            break
        change = np.linalg.solve(np.cov(powers, aweights=mass, bias=True), miss)
        factors -= change / max(1, np.abs(change).max() * 4)
    return np.c_[edges[:-1], edges[1:]], mass


def _volumes(half: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The edges of even lengths of a half hull, and the volume of each. None is quite empty."""
    edges = np.linspace(half.vertices[:, 0].min(), half.vertices[:, 0].max(), _PIECES + 1)
    # Under a pressure of −y, the force to port is the volume.
    _, bay, loads = in_bays(np.c_[half.vertices, -half.vertices[:, 1]][half.faces], edges[1:-1])
    volumes = np.bincount(bay, loads[:, 0, 1], _PIECES)
    return edges, np.maximum(volumes, 1e-3 * volumes.max())

"""How an incident wave and the ship's motions force the equations.

The steady disturbance w = W − stream moves with the hull: a displacement α adds −α·w to the potential. What is
left to solve for needs no m-terms but the uniform stream's, and so no second derivative on the hull. It meets
w on the surface instead, through the hull's motion relative to the water, just as the incident wave does.
"""

import math
from dataclasses import dataclass

import numpy as np

from hullwave_plugins.rankine._method.dispersion import number_of
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.hull_flow import EVEN, STREAM
from hullwave_plugins.rankine._method.sea_bed import RISING, nearness


@dataclass(frozen=True, eq=False)
class Probes:
    """The points at which a wave is felt: the hull's panels, and then those of the surface near it.

    Each feels two things. On the hull they are the water's velocity along the normal and its rise, relative to
    the hull. On the surface they are what w adds to the dynamic and to the kinematic condition. After them come
    the motions that move the sea bed's sources, if it has any.
    """

    points: np.ndarray
    sizes: np.ndarray  # (n, 2), along x and y
    vectors: np.ndarray  # the normal, or the disturbance and its divergence
    on_hull: int
    chosen: np.ndarray  # among the domain's points
    depth: float
    on_bed: int = 0

    def feel(self, frequency: np.ndarray, direction: tuple[float, float], symmetry: int) -> np.ndarray:
        """(waves, 2 × points), for one symmetry's part of unit waves with a crest at the origin."""
        (cosine, sine), (x, y, z), (a, b, c) = np.array(direction, np.float32), self.points.T, self.vectors.T
        number = number_of(frequency, self.depth).astype(np.float32)[:, None]
        rate = number / frequency.clip(1e-30).astype(np.float32)[:, None]  # of the orbits at the surface
        blur = ((cosine * self.sizes[:, 0]) ** 2 + (sine * self.sizes[:, 1]) ** 2) / 24
        size, phase = np.exp(np.maximum(number * (z - number * blur), -30)), number * (cosine * x)
        wave = rising = size * np.cos(phase) - 1j * (size * np.sin(phase))
        if self.depth < math.inf:
            mirrored, bottom = (np.exp(np.maximum(-2 * number * (self.depth + at), -30)) for at in (z, 0))
            wave, rising = (wave * ((1 + sign * mirrored) / (1 + bottom)) for sign in (1, -1))
        even, odd = np.cos(number * (sine * y)), -1j * np.sin(number * (sine * y))
        same, other = (even, odd) if symmetry == EVEN else (odd, even)
        level, upright = wave * (cosine * a * same + sine * b * other), c * same
        hull, surface = np.s_[:, : self.on_hull], np.s_[:, self.on_hull :]
        normal = rate * (level[hull] + 1j * rising[hull] * upright[hull])
        kinematic = wave[surface] * upright[surface] - 1j * number * level[surface]
        bed = np.zeros((len(frequency), self.on_bed), np.complex64)
        return np.hstack([normal, rate * level[surface], (wave * same)[hull], kinematic, bed])

    def feel_motions(self, frequency: float, speed: float) -> np.ndarray:
        """(6, 2 × points), for unit motions."""
        (x, y, _), hull, surface = self.points.T, np.s_[: self.on_hull], np.s_[self.on_hull :]
        flat = self.vectors.copy()
        flat[surface, 2] = 0
        rise = np.array([0 * x, 0 * x, 1 + 0 * x, y, -x, 0 * x])
        kinematic = rise[:, surface] * self.vectors[surface, 2]
        kinematic[3:5] += flat[surface, 1], -flat[surface, 0]
        bed = -np.eye(6)[:, RISING[: self.on_bed]]
        return -np.hstack([along(self.points, flat, frequency, speed), rise[:, hull], kinematic, bed])

    def disturbance(
        self, equations: Equations, felt: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What answers to this forcing (2 × points): the potential, its flux at the hull, and the surface's height."""
        domain, count = equations.domain, self.on_hull
        first, second = both = np.zeros((2, len(domain.points)), complex)
        felt, bed = np.split(felt.ravel(), [2 * len(self.chosen)])
        both[:, self.chosen] = felt.reshape(2, -1)
        shed = domain.speed * (domain.flow.shed @ second[:count])
        flux = np.r_[-first[:count], domain.kinematic @ first[count:] - second[count:] - shed, bed]
        potential = equations.solve(flux[:, None])[:, 0]
        return potential, flux[:count], -domain.dynamic @ potential - first[count:]


def along(points: np.ndarray, vectors: np.ndarray, frequency: float, speed: float) -> np.ndarray:
    """The body velocities of unit motions at these points, times these vectors: (6, points)."""
    turned = np.c_[0 * vectors, np.cross(STREAM, vectors)]
    return (1j * frequency * np.c_[vectors, np.cross(points, vectors)] + speed * turned).T


def probes_of(domain: Domain) -> Probes:
    """The domain's probes."""
    hull, surface, flow = domain.hull.panels, domain.grid.panels, domain.flow
    share = domain.speed * nearness(domain.hull.grid, surface.centre)
    steady = share[:, None] * np.c_[flow.disturbance[:, :2], flow.spreading]
    chosen = np.r_[np.arange(len(hull)), len(hull) + np.flatnonzero(share)]
    sizes = np.ptp(np.r_[hull.corners, surface.corners][..., :2], axis=1)
    points, sizes, vectors = (
        a[chosen].astype(np.float32) for a in (domain.points, sizes, np.r_[hull.normal, steady])
    )
    return Probes(points, sizes, vectors, len(hull), chosen, domain.depth, domain.on_bed)


def on_probes(
    domain: Domain, probes: Probes, on_flux: np.ndarray, on_pressure: np.ndarray | float = 0.0
) -> np.ndarray:
    """Turn weights (points, n) on the given part of ∂φ/∂n into weights (2 × probes, n) on what the probes feel.

    `on_pressure` (surface, n) is any further weight on the given part of the dynamic condition.
    """
    on_hull, on_surface, on_bed = np.split(on_flux, [probes.on_hull, len(domain.points)])
    first = np.r_[-on_hull, domain.kinematic.T @ on_surface + on_pressure]
    # The water that leaves the hull is as high as the hull was.
    second = -np.r_[domain.speed * (domain.flow.shed.T @ on_surface), on_surface]
    return np.concatenate([first[probes.chosen], second[probes.chosen], on_bed], dtype=np.complex64)


def weighed(values: np.ndarray, weights: np.ndarray, reversed_: np.ndarray | bool) -> np.ndarray:
    """values @ weights, where the weights of a negative frequency are the conjugates of the positive one's."""
    found = np.where(reversed_, values.conj(), values) @ weights
    return np.where(reversed_, found.conj(), found)

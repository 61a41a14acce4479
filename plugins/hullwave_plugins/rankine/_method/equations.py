"""Green's identity on the hull and the surface, at one speed and encounter frequency.

With D = iω + ν + W·∇, where ν is the beach, the surface has ζ = −Dφ and φ_z = Dζ + ζ div W. In finite depth the
source has `images`.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from hullwave_plugins.rankine._method.hull_flow import EVEN, MODES, ODD, PORT, STARBOARD, HullFlow
from hullwave_plugins.rankine._method.images import in_bottom, in_layer
from hullwave_plugins.rankine._method.influence import influence
from hullwave_plugins.rankine._method.matrix import AIM, Matrix, product
from hullwave_plugins.rankine._method.panels import Panels, cells_of, panels_of
from hullwave_plugins.rankine._method.sea_bed import RISING, sea_bed
from hullwave_plugins.rankine._method.surface_flow import SurfaceFlow
from hullwave_plugins.rankine._method.surface_grid import surface_grid

_SIDES = PORT, STARBOARD
_AT_ONCE = 128  # panels whose potentials stay in the processor's cache until both sides are joined
# Rows of the surface's grid in a slab, at rest and at a speed of 0.5. Faster, the steady waves are longer.
_SLAB = 5, 8


class Domain:
    """The grids, and all that the two symmetries share. Arrays hold the hull's panels and then the surface's."""

    def __init__(self, hull: HullFlow, frequency: float, speed: float, resolution: float) -> None:
        self.hull, self.frequency, self.speed = hull, frequency, speed
        self.depth = depth = hull.depth
        self.grid = grid = surface_grid(hull.grid, frequency, speed, resolution, depth)
        self.points = np.r_[hull.panels.centre, grid.panels.centre]
        self._far = 3 * float(np.abs(grid.panels.corners).max())
        self._slab = round(max(resolution, 1) * float(np.interp(speed, [0, 0.5], _SLAB)))
        self.bed = sea_bed(hull) if speed and frequency and depth < math.inf else None
        self.on_bed = len(RISING) if self.bed else 0
        self.potentials, self.of_surface = self._potentials()
        count = len(hull.panels)
        source, dipole = self.potentials[EVEN, :count, count:], self.potentials[EVEN, -count:, count:]
        steady = 2 * (hull.steady_potential @ dipole - hull.steady_flux @ source) if speed else None
        self.flow = flow = SurfaceFlow(hull, grid, steady)

        rate = sparse.diags_array(1j * frequency + grid.beach, format="csr")
        own = sparse.hstack([sparse.csr_array(flow.shed.shape), rate])
        self.dynamic = sparse.csr_array(own + speed * flow.convection)  # −ζ from φ
        self.kinematic = sparse.csr_array(rate + speed * flow.transport)  # φ_z from ζ
        if not frequency:  # the steady wave finds its own height under a flat stern, and wets what it will
            self.kinematic -= sparse.diags_array(speed * (flow.shed @ (1 - hull.cut_off)))
        self.flux = sparse.csc_array(self.kinematic @ self.dynamic)  # ∂φ/∂n from φ
        self.flux.eliminate_zeros()

    def _potentials(self) -> tuple[np.ndarray, np.ndarray]:
        """By symmetry, with a column for each point: those of each panel's source, the bed's, and the hull's dipoles.

        The surface's dipoles come apart, since only the hull feels them.
        """
        hull, surface, count, size = self.hull, self.grid.panels, len(self.hull.panels), len(self.points)
        found = np.empty((2, size + self.on_bed + count, size), np.float32)
        of_surface = np.empty((2, len(surface), count), np.float32)
        sources, of_bed, dipoles = np.split(found, [size, size + self.on_bed], axis=1)
        sources[:, :count, :count], dipoles[..., :count] = hull.on_itself.swapaxes(0, 1)
        port, starboard = (
            in_layer(hull.panels, surface.centre * side, self.depth, self._far) for side in _SIDES
        )
        _join(port[0], starboard[0], sources[:, :count, count:])
        _join(port[1], starboard[1], dipoles[..., count:])
        for start in range(0, len(surface), _AT_ONCE):
            some = np.s_[start : start + _AT_ONCE]
            port, starboard = (self.influence(surface[some], side) for side in _SIDES)
            _join(port[0], starboard[0], sources[:, count:][:, some])
            _join(port[1, :, :count], starboard[1, :, :count], of_surface[:, some])
        if self.bed:
            port, starboard = (self.influence(self.bed.panels, side)[0] for side in _SIDES)
            of_bed[EVEN] = self.speed * self.bed.flux_of(EVEN) @ (port + starboard)
            of_bed[ODD] = self.speed * self.bed.flux_of(ODD) @ (port - starboard)
        return found, of_surface

    @cached_property
    def mixing(self) -> sparse.csr_array:
        """For a unit φ at each panel, the strengths of the `potentials` but the hull's sources, which are given."""
        size, count = len(self.points), len(self.hull.panels)
        of_bed, of_hull = sparse.csr_array((size, self.on_bed)), sparse.eye_array(size, count, format="csr")
        return sparse.csr_array(sparse.hstack([-self.flux.T, of_bed, of_hull], "csr", np.complex64))

    @cached_property
    def slabs(self) -> list[np.ndarray]:
        """The panels of the hull and the surface, in slices across the ship."""
        cuts = np.unique(self.grid.panels.corners[:, 0, 0])[self._slab :: self._slab]
        slab = np.searchsorted(cuts, self.points[:, 0])
        return [np.flatnonzero(slab == each) for each in np.unique(slab)]

    def influence(self, panels: Panels, side: np.ndarray = PORT) -> np.ndarray:
        """That of these flat panels at the points, or at their mirror images."""
        if self.depth == math.inf:
            return influence(panels, self.points * side, flat=True)
        hull = self.hull.panels.centre * side
        on_hull = influence(panels, hull, flat=True) + in_bottom(panels, hull, self.depth, flat=True)
        on_surface = in_layer(panels, self.grid.panels.centre * side, self.depth, self._far, flat=True)
        return np.concatenate([on_hull, on_surface], axis=2)

    def suction(self, symmetry: int) -> sparse.csr_array:
        """The matrix (hull, points) that takes φ to minus the pressure times the area of each panel."""
        hull, swallowed = self.hull, self.speed * self.flow.swallowed
        local = sparse.diags_array(1j * self.frequency * hull.panels.area + swallowed.sum(axis=0))
        return sparse.csr_array(sparse.hstack([local + self.speed * hull.convection[symmetry], -swallowed.T]))

    def loads(self, symmetry: int) -> np.ndarray:
        """The weights (points, 3) on φ that give the loads on both sides."""
        return 2 * (self.suction(symmetry).T @ self.hull.normals[:, MODES[symmetry]])


def _join(port: np.ndarray, starboard: np.ndarray, both: np.ndarray) -> None:
    np.add(port, starboard, out=both[EVEN])
    np.subtract(port, starboard, out=both[ODD])


class Equations:
    """The equations of one symmetry. A given flux is that at the points, and then the bed's motions."""

    def __init__(self, domain: Domain, symmetry: int) -> None:
        self.domain, hull, count, size = domain, domain.hull, len(domain.hull.panels), len(domain.points)
        self._source = domain.potentials[symmetry, : size + domain.on_bed]
        shedding, wake = np.zeros(0, int), np.zeros((0, size), np.complex64)
        if symmetry == ODD and domain.speed and hull.sheds.any():
            shedding, wake = _wake(domain)
        potentials, of_surface = domain.potentials[symmetry, count:], domain.of_surface[symmetry]
        self._matrix = Matrix(domain.mixing, potentials, of_surface, shedding, wake)

    def solve(self, flux: np.ndarray) -> np.ndarray:
        """The potentials (points, n) of these given parts of ∂φ/∂n."""
        return self._matrix.solve(product(self._source.T, flux), transposed=True)

    def weights(self, on_potential: np.ndarray, aims: np.ndarray | float = AIM) -> np.ndarray:
        """Turn weights (points, n) on φ into weights on the given part of ∂φ/∂n, which serve every wave.

        See `Matrix.iterate` for `aims`.
        """
        domain, hull, known = self.domain, self.domain.hull.panels, on_potential.astype(np.complex64)
        both = self._matrix.iterate(
            known, aims, np.concatenate([hull.area, domain.grid.panels.area]), domain.slabs
        )
        if both is None:
            return product(self._source, self._matrix.solve(known))
        found, of_others = both[: len(known)], both[len(known) : -len(hull)]
        return np.concatenate([product(self._source[: len(hull)], found), of_others])


def _wake(domain: Domain) -> tuple[np.ndarray, np.ndarray]:
    """The panels with a trailing edge, and the potential (n, points) of the dipoles that each sheds for a unit φ."""
    ends, reach = domain.hull.centreplane.ends[domain.hull.sheds], -domain.points[:, 0].min()
    behind = np.r_[0, np.geomspace(0.004, reach, 28)]
    strips = [cells_of(edge[::-1] - behind[:, None, None] * [1, 0, 0]) for edge in ends]
    panels = panels_of(np.concatenate(strips, axis=1))
    # The mean over each panel of a strength that the stream carries aft, and that fades where panels grow long.
    rate = 1j * domain.frequency / domain.speed
    strength = -np.diff(np.exp(-rate * behind)) / (rate * np.diff(behind))
    strength *= np.exp(-((2 * behind[1:] / reach) ** 4))
    covered = ((domain.hull.wake_lengths - behind[:-1, None]) / np.diff(behind)[:, None]).clip(0, 1)
    strengths = 2 * (strength[:, None] * covered).ravel() * np.sign(panels.normal[:, 1])
    shedding, owner = np.unique(domain.hull.centreplane.panel[domain.hull.sheds], return_inverse=True)
    owned = np.tile(owner, len(strength))[:, None] == np.arange(len(shedding))
    return shedding, product(domain.influence(panels)[1].T, strengths[:, None] * owned).T.copy()

"""Green's identity on the hull and the surface, at one speed and encounter frequency.

With D = iω + ν + W·∇, where ν is the beach, the surface has ζ = −Dφ and φ_z = Dζ + ζ div W. In finite depth the
source has `images`.
"""

import math

import numpy as np
import scipy.linalg
from scipy import sparse

import hullwave as hw
from hullwave_plugins.rankine._method.hull_flow import EVEN, MODES, ODD, PORT, STARBOARD, HullFlow
from hullwave_plugins.rankine._method.images import in_bottom, in_layer
from hullwave_plugins.rankine._method.influence import influence
from hullwave_plugins.rankine._method.panels import Panels, cells_of, panels_of
from hullwave_plugins.rankine._method.sea_bed import sea_bed
from hullwave_plugins.rankine._method.surface_flow import SurfaceFlow
from hullwave_plugins.rankine._method.surface_grid import surface_grid

_SIDES = PORT, STARBOARD


class Domain:
    """The grids, and all that the two symmetries share. Arrays hold the hull's panels and then the surface's."""

    def __init__(self, hull: HullFlow, frequency: float, speed: float, resolution: float) -> None:
        self.hull, self.frequency, self.speed = hull, frequency, speed
        self.depth = depth = hull.depth
        self.grid = grid = surface_grid(hull.grid, frequency, speed, resolution, depth)
        self.points = np.r_[hull.panels.centre, grid.panels.centre]
        self._far = 3 * float(np.abs(grid.panels.corners).max())
        self.of_hull = [in_layer(hull.panels, grid.panels.centre * side, depth, self._far) for side in _SIDES]
        self.of_surface = [self.influence(grid.panels, side) for side in _SIDES]
        source, dipole = np.add(*self.of_hull)
        self.flow = flow = SurfaceFlow(
            hull, grid, 2 * (hull.steady_potential @ dipole - hull.steady_flux @ source)
        )
        self.bed = sea_bed(hull) if speed and frequency and depth < math.inf else None
        self.of_bed = np.zeros((2, 0, len(self.points)))  # by symmetry, the potentials of its motions
        if self.bed:
            port, starboard = (self.influence(self.bed.panels, side)[0] for side in _SIDES)
            sources = (EVEN, port + starboard), (ODD, port - starboard)
            self.of_bed = np.array([self.bed.flux_of(symmetry) @ each for symmetry, each in sources])

        rate = sparse.diags_array(1j * frequency + grid.beach)
        own = sparse.hstack([sparse.csr_array(flow.shed.shape), rate])
        self.dynamic = sparse.csr_array(own + speed * flow.convection)  # −ζ from φ
        self.kinematic = sparse.csr_array(rate + speed * flow.transport)  # φ_z from ζ
        if not frequency:  # the steady wave finds its own height under a flat stern, and wets what it will
            self.kinematic -= sparse.diags_array(speed * (flow.shed @ (1 - hull.cut_off)))
        self.flux = sparse.csc_array(self.kinematic @ self.dynamic)  # ∂φ/∂n from φ
        self.flux.eliminate_zeros()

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


class Equations:
    """The factorised equations of one symmetry. A given flux is that at the points, and then the bed's motions."""

    def __init__(self, domain: Domain, symmetry: int) -> None:
        self.domain, count, size = domain, len(domain.hull.panels), len(domain.points)
        join = np.add if symmetry == EVEN else np.subtract
        # Both matrices are transposed: a row for each panel, and a column for each point.
        bed, matrix = domain.of_bed[symmetry], np.zeros((size, size), np.complex64)
        self._source = np.empty((size + len(bed), size), np.float32)
        self._source[size:] = domain.speed * bed
        self._source[:count, :count], matrix[:count, :count] = domain.hull.on_itself[symmetry]
        self._source[:count, count:], matrix[:count, count:] = join(*domain.of_hull)
        port, starboard = domain.of_surface
        join(port[0], starboard[0], out=self._source[count:size])
        matrix[count:, :count] = join(port[1, :, :count], starboard[1, :, :count])
        matrix[np.diag_indices(size)] -= 0.5
        if symmetry == ODD and domain.speed and domain.hull.sheds.any():
            np.add.at(matrix, domain.hull.centreplane.panel[domain.hull.sheds], _wake(domain))
        flux = domain.flux
        _subtract_product(
            matrix, flux.indptr, flux.indices, flux.data.astype(np.complex64), self._source[count:size]
        )
        self._factors = scipy.linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)

    def solve(self, flux: np.ndarray) -> np.ndarray:
        """The potentials (points, n) of these given parts of ∂φ/∂n."""
        return scipy.linalg.lu_solve(self._factors, _product(self._source.T, flux), check_finite=False)

    def weights(self, on_potential: np.ndarray) -> np.ndarray:
        """Turn weights (points, n) on φ into weights on the given part of ∂φ/∂n, which serve every wave."""
        known = on_potential.astype(np.complex64)
        return _product(
            self._source, scipy.linalg.lu_solve(self._factors, known, trans=1, check_finite=False)
        )


def _product(real: np.ndarray, values: np.ndarray) -> np.ndarray:
    return (real @ np.ascontiguousarray(values, np.complex64).view(np.float32)).view(np.complex64)


def _wake(domain: Domain) -> np.ndarray:
    """The potential (edges, points) of the dipoles that each trailing edge sheds, for a unit φ beside it."""
    ends, reach = domain.hull.centreplane.ends[domain.hull.sheds], -domain.points[:, 0].min()
    behind = np.r_[0, np.geomspace(0.004, reach, 28)]
    strips = [cells_of(edge[::-1] - behind[:, None, None] * [1, 0, 0]) for edge in ends]
    panels = panels_of(np.concatenate(strips, axis=1))
    dipoles = 2 * domain.influence(panels)[1] * np.sign(panels.normal[:, 1:2]).astype(np.float32)
    # The mean over each panel of a strength that the stream carries aft, and that fades where panels grow long.
    rate = 1j * domain.frequency / domain.speed
    strength = -np.diff(np.exp(-rate * behind)) / (rate * np.diff(behind))
    strength *= np.exp(-((2 * behind[1:] / reach) ** 4))
    covered = ((domain.hull.wake_lengths - behind[:-1, None]) / np.diff(behind)[:, None]).clip(0, 1)
    strengths = (strength[:, None] * covered).T[:, None].astype(np.complex64)
    dipoles = dipoles.reshape(len(strength), len(ends), -1).swapaxes(0, 1)
    return (strengths.real @ dipoles + 1j * (strengths.imag @ dipoles))[:, 0]


@hw.kernel
def _subtract_product(
    matrix: np.ndarray, starts: np.ndarray, rows: np.ndarray, values: np.ndarray, dense: np.ndarray
) -> None:
    """matrix −= sparseᵀ dense, for a complex sparse matrix stored by columns and a real dense one."""
    real, imaginary = np.empty(dense.shape[1], np.float32), np.empty(dense.shape[1], np.float32)
    for column in range(len(matrix)):
        real[:], imaginary[:] = 0, 0
        for entry in range(starts[column], starts[column + 1]):
            a, b, row = values[entry].real, values[entry].imag, dense[rows[entry]]
            for point in range(len(row)):
                real[point] += a * row[point]
                imaginary[point] += b * row[point]
        target = matrix[column].view(np.float32)
        for point in range(len(real)):
            target[2 * point] -= real[point]
            target[2 * point + 1] -= imaginary[point]

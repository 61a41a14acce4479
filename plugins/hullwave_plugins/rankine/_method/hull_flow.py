"""All that is known of the hull before a speed or a frequency is chosen: its influences and its steady flow."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

import hullwave as hw
from hullwave_plugins.rankine._method.hull_grid import HullGrid, hull_grid
from hullwave_plugins.rankine._method.images import alternating, in_bottom, in_layer, repeated
from hullwave_plugins.rankine._method.influence import influence
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.panels import (
    Panels,
    cells_of,
    faces_of,
    flux_round_corners,
    gradient,
    outflow,
    panels_of,
)

EVEN, ODD = 0, 1
MODES = np.array([[0, 2, 4], [1, 3, 5]])  # by symmetry
STREAM = np.array([-1.0, 0, 0])
PORT, STARBOARD, ABOVE = np.ones(3), np.array([1.0, -1, 1]), np.array([1.0, 1, -1])
_FLAT = 0.8, 0.95  # the normal's vertical part, from a side that the flow follows to a bottom that it leaves
_SHALLOW = 0.0005, 0.0015  # a transom's mean depth, from the end of a flat stern to a true edge
_FAR = 6.0  # in finite depth, the distance at which a source under a rigid lid has no potential
_LEAST_SINGULAR = 0.1, 0.012  # values of a sound grid's matrices, by symmetry
_FASTEST = 1.6  # of the ship's speed; more is an artefact of a corner


@dataclass(frozen=True, eq=False)
class Rim:
    """Edges at which the panels end, and the steady flow that leaves the hull through each."""

    panel: np.ndarray
    ends: np.ndarray  # (n, 2, 3)
    flux: np.ndarray


class HullFlow:
    """The flow W round the double body at unit speed, which leaves a transom as if the hull went on.

    Where W crosses the waterline, a transom's edge or a sharp end, it takes the disturbance with it. That is what
    gives a stern its lift.
    """

    def __init__(self, grid: HullGrid, depth: float = math.inf) -> None:
        cells = cells_of(grid.nodes)
        self.grid, self.depth = grid, depth
        self.panels = panels = panels_of(cells, cells[..., 1].max(axis=2) > 0)
        count, centre, normal = len(panels), panels.centre, panels.normal
        washed = panels.index.copy()
        washed[: grid.first_washed] = -1
        self.is_washed = is_washed = np.isin(np.arange(count), washed)

        own, mirrored, own_above, mirrored_above = (
            influence(panels, (centre + 1e-8 * normal) * side * level).astype(float)
            for level in (PORT, ABOVE)
            for side in (PORT, STARBOARD)
        )
        own[1][np.diag_indices(count)] -= 0.5
        # A closed body's dipoles sum to a half at its surface, unless its panels cross each other.
        self._leak = np.abs((own + mirrored + own_above + mirrored_above)[1].sum(axis=0) + 0.5).max()
        self.on_itself = self._alone = _by_symmetry(own, mirrored)
        self.from_above = _by_symmetry(own_above, mirrored_above)
        self._doubled: dict[int, np.ndarray] = {}
        if depth < math.inf:
            images = (in_bottom(panels, centre * side, depth) for side in (PORT, STARBOARD))
            self.on_itself = self._alone + _by_symmetry(*images)

        source, dipole = self._double_body(1)[EVEN]
        self.steady_flux = normal[:, 0] * is_washed
        self.steady_potential = np.linalg.solve(np.eye(count) / 2 - dipole.T, -self.steady_flux @ source)
        sliding = gradient(panels, faces_of(panels, panels.index), self.steady_potential)
        flow = sliding + STREAM + normal * self.steady_flux[:, None]
        flow /= np.maximum(np.linalg.norm(flow, axis=1) / _FASTEST, 1)[:, None]
        self.disturbance = (flow - STREAM) * is_washed[:, None]
        self.waterline, self.transom, self.centreplane = _rims(panels, washed, flow, grid.first_washed)
        self.cut_off = _cut_off(self.transom, count)
        # Each trailing edge of the afterbody sheds a wake, which runs on until it meets the hull again.
        self.centreplane = rim = _in_thirds(self.centreplane)
        (astern, ahead), aft = _gaps(rim), rim.ends[:, 0, 0] < 0
        self.sheds = aft & (rim.flux > 0) & (rim.ends[:, 0, 2] - rim.ends[:, 1, 2] > 1e-6)
        self.wake_lengths, in_wake = astern[self.sheds], aft & (rim.flux < 0) & (ahead < 0.2)
        self.normals = np.c_[normal, np.cross(centre, normal)]

        # ∫ W·∇φ over each panel, by symmetry. An odd φ is zero on the centreplane, unless a wake carries it on.
        faces = faces_of(panels, washed)
        flux, share = flux_round_corners(panels, faces, flow, self.steady_potential + centre @ STREAM)
        between = np.array([0 * share, 1 - share, share, 0 * share])
        leaving = outflow(faces, flux, between, count)
        closing = np.bincount(rim.panel, rim.flux * ~(self.sheds | in_wake), count)
        self.convection = [leaving - sparse.diags_array(leaving.sum(axis=1) + lost) for lost in (0, closing)]
        vertical = self.normals[:, [2, 4]] * panels.area[:, None]
        self.restoring = -2 * vertical.T @ np.c_[np.ones(count), -centre[:, 0]]  # in heave and pitch

    def is_sound(self) -> bool:
        """Whether no panels cross, or lie so flat on each other that Green's identity cannot tell them apart."""
        unit = np.eye(len(self.panels))
        # Every singular value is above the least just if this has a Cholesky factor.
        shifted = (
            matrix.T @ matrix - least**2 * unit
            for matrix, least in zip(unit / 2 - self._alone[:, 1], _LEAST_SINGULAR, strict=True)
        )
        return bool(self._leak < 0.15) and not any(lapack.dpotrf(each)[1] for each in shifted)

    def limit(self, symmetry: int, sign: int) -> np.ndarray:
        """The added mass (3, 3) under a rigid lid, for a sign of 1, or at infinite frequency, for −1."""
        source, dipole = self._double_body(sign)[symmetry]
        normals = self.normals[:, MODES[symmetry]]
        potential = np.linalg.solve(np.eye(len(source)) / 2 - dipole.T, -source.T @ normals)
        return -2 * (normals.T * self.panels.area) @ potential

    def potential_at(self, points: np.ndarray) -> np.ndarray:
        """That of the steady disturbance at points of the water, but for a constant."""
        images = (points * side * level for side in (PORT, STARBOARD) for level in (PORT, ABOVE))
        source, dipole = np.sum([in_layer(self.panels, each, self.depth, _FAR) for each in images], axis=0)
        return self.steady_potential @ dipole - self.steady_flux @ source

    def _double_body(self, sign: int) -> np.ndarray:
        if sign not in self._doubled:
            found = self._alone + sign * self.from_above
            if self.depth < math.inf:
                images = partial(repeated, far=_FAR, least=2) if sign > 0 else alternating
                for level, share in (PORT, 1), (ABOVE, sign):
                    sides = (self.panels.centre * side * level for side in (PORT, STARBOARD))
                    found += share * _by_symmetry(*(images(self.panels, each, self.depth) for each in sides))
            self._doubled[sign] = found
        return self._doubled[sign]


def _by_symmetry(port: np.ndarray, starboard: np.ndarray) -> np.ndarray:
    return np.array([port + starboard, port - starboard], np.float32)


def hull_flow(lines: Lines, resolution: float, what: str = "this hull") -> HullFlow:
    """The flow on a grid of about this resolution. Where a bulb or a skeg folds one, other stations are tried."""
    for step in range(8):
        if (flow := HullFlow(hull_grid(lines, resolution * (1 + 0.025 * step)), lines.depth)).is_sound():
            return flow
    raise hw.InputError(
        f"its panels fold over each other on {what}. Try another hydrodynamics.resolution, remove thin "
        "appendages, or use strip theory."
    )


@lru_cache(maxsize=2)
def still_flow(lines: Lines, resolution: float) -> HullFlow:
    """That of the hull at its draught, from which every speed starts. The grid error needs a second resolution."""
    return hull_flow(lines.still, resolution)


def _rims(panels: Panels, washed: np.ndarray, flow: np.ndarray, transom: int) -> tuple[Rim, Rim, Rim]:
    """The edges on the waterline, round the transom, and on the centreplane."""
    around = np.pad(washed, 1, constant_values=-1)
    beyond = np.stack([around[1:-1, :-2], around[2:, 1:-1], around[1:-1, 2:], around[:-2, 1:-1]], axis=2)
    row, column, side = np.nonzero((washed >= 0)[..., None] & (beyond < 0))
    panel = washed[row, column]
    ends = np.stack([panels.corners[panel, side], panels.corners[panel, (side + 1) % 4]], axis=1)
    flux = (np.cross(ends[:, 0] - ends[:, 1], panels.normal[panel]) * flow[panel]).sum(axis=1)
    central = ends[..., 1].max(axis=1) == 0
    flux *= np.where(~central & (side == 2), np.interp(-panels.normal[panel, 2], _FLAT, [0, 1]), 1)
    kinds = ~central & (side == 2), ~central & (side == 3) & (row == transom), central
    waterline, stern, centreplane = (Rim(panel[kind], ends[kind], flux[kind]) for kind in kinds)
    return waterline, stern, centreplane


def _cut_off(transom: Rim, count: int) -> np.ndarray:
    """For each panel, how far the water leaves it at the edge of a true transom, and not under a flat stern."""
    widths, depths = np.ptp(transom.ends[..., 1], axis=1), -transom.ends[..., 2].mean(axis=1)
    shares = np.zeros(count)
    shares[transom.panel] = np.interp(widths @ depths / (widths.sum() + 1e-30), _SHALLOW, [0, 1])
    return shares


def _in_thirds(rim: Rim) -> Rim:
    shares = (np.arange(3)[:, None, None] + np.array([[0], [1]])) / 3
    ends = rim.ends[:, None, :1] + shares * np.diff(rim.ends, axis=1)[:, None]
    return Rim(rim.panel.repeat(3), ends.reshape(-1, 2, 3), rim.flux.repeat(3) / 3)


def _gaps(rim: Rim) -> tuple[np.ndarray, np.ndarray]:
    """How far it is from each edge of the profile to the next one astern, and to the next one ahead."""
    (x, _, z), start, step = rim.ends.mean(axis=1).T, rim.ends[:, 0], rim.ends[:, 1] - rim.ends[:, 0]
    share = (z[:, None] - start[:, 2]) / (step[:, 2] + 1e-30)
    ahead = (start[:, 0] + share * step[:, 0] - x[:, None]) * ((share >= 0) & (share <= 1))
    astern, forward = (
        np.where(each > 1e-9, each, np.inf).min(axis=1, initial=np.inf) for each in (-ahead, ahead)
    )
    return astern, forward

"""A sea's energy, and stage 1's response, on frequencies that resolve the ship's resonances.

A sea's own components are spaced to suit the length of a run, and may step over a lightly damped roll.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.contract.dispersion import encounter_frequency, wave_length
from hullwave.contract.waves import Waves
from hullwave.linear.system import Response

_LEAST_COMPONENTS = 32  # a sea of fewer is taken as separate lines
_MOST_DIRECTIONS, _LATTICE = 48, math.radians(7.5)
_FIRST_NODES, _ROUNDS, _TOLERANCE = 64, 5, 2e-3
_MIRROR = np.array([1, -1] * 3)
_CELLS = 4  # to each interval between nodes


class Energy:
    """The variance of the waves of one direction. Each component stands for the band around it."""

    def __init__(self, frequency: np.ndarray, variance: np.ndarray, *, lines: bool) -> None:
        self.frequency, which = np.unique(frequency, return_inverse=True)
        self.variance = np.bincount(which, variance)
        self.lines = lines or len(self.frequency) == 1
        self._edges, self._below = _edges(self.frequency), np.r_[0, np.cumsum(self.variance)]

    def between(self, edges: np.ndarray) -> np.ndarray:
        """The variance in each interval."""
        if self.lines:
            return np.histogram(self.frequency, edges, weights=self.variance)[0]
        return np.diff(np.interp(edges, self._edges, self._below))


def _edges(middles: np.ndarray) -> np.ndarray:
    return np.r_[middles[0], (middles[1:] + middles[:-1]) / 2, middles[-1]]


def main_heading(waves: Waves) -> float:
    """The mean heading, or the direction that it misses only because the components are few."""
    nearest = float(waves.direction[np.abs(waves.direction - waves.heading).argmin()])
    return nearest if abs(nearest - waves.heading) < math.radians(0.5) else waves.heading


def by_direction(waves: Waves) -> tuple[Energy, dict[float, Energy]]:
    """The whole sea, and its parts by their angles from its main heading."""
    waves = waves.select(waves.amplitude != 0)
    frequency, variance, angle = (
        waves.frequency,
        waves.amplitude**2 / 2,
        waves.direction - main_heading(waves),
    )
    lines = len(np.unique(frequency)) < _LEAST_COMPONENTS
    if len(np.unique(angle)) > _MOST_DIRECTIONS:
        below, share = np.divmod(angle % (2 * math.pi) / _LATTICE, 1)
        frequency, angle = np.tile(frequency, 2), np.r_[below, below + 1] * _LATTICE
        variance = np.r_[variance * (1 - share), variance * share]
    return Energy(frequency, variance, lines=lines), {
        own: Energy(frequency[angle == own], variance[angle == own], lines=lines)
        for own in np.unique(angle).tolist()
    }


@dataclass(frozen=True, eq=False)
class Solved:
    """Stage 1 in waves of one direction, and narrow cells between its frequencies for summing over."""

    frequency: np.ndarray  # (n,)
    response: Response
    edges: np.ndarray  # (cells + 1,)
    to_cells: np.ndarray  # (cells, n) linear interpolation
    met: np.ndarray  # (2, cells) the least and greatest size of encounter frequency in each cell

    def mirrored(self) -> "Solved":
        """The motions in the waves from the other side, for a symmetric ship."""
        return replace(self, response=replace(self.response, motion=self.response.motion * _MIRROR))

    def to_bins(self, edges: np.ndarray) -> np.ndarray:
        """The share (bins, cells) of each cell in each bin of encounter frequency.

        In following seas three wave frequencies are met as one, and their energies add.
        """
        low, high = self.met.astype(np.float32)
        below = (edges[:, None].astype(np.float32) - low) / np.maximum(high - low, np.float32(1e-9))
        return np.diff(np.clip(below, 0, 1, out=below), axis=0)


def is_symmetric(problem: Problem) -> bool:
    """Whether the forces leave the ship's response the same on both sides."""
    frequency = np.array([0.7, 1.5, 3.0]) / problem.ship.time_scale
    port, starboard = (
        problem.system.respond(frequency, problem.speed, side).motion * np.sqrt(problem.ship.inertia)
        for side in (2.0, -2.0)
    )
    return bool(np.abs(port - starboard * _MIRROR).max() <= 1e-4 * np.abs(port).max())


def is_unresolved(problem: Problem, frequency: np.ndarray) -> np.ndarray:
    """Whether each wave is too short for the mesh."""
    return wave_length(frequency, problem.ship.water_depth) < problem.shortest_wave


def solve(problem: Problem, sea: Energy, heading: float) -> Solved:
    """Add frequencies wherever a motion changes quickly and the sea has energy."""

    def respond(frequency: np.ndarray) -> Response:
        response = problem.system.respond(frequency, problem.speed, heading)
        # As in the time loop, waves that the mesh cannot resolve do not move the ship.
        if not sea.lines:
            response.motion[is_unresolved(problem, frequency)] = 0
        return response

    frequency = (
        sea.frequency if sea.lines else np.geomspace(sea.frequency[0], sea.frequency[-1], _FIRST_NODES)
    )
    response = respond(frequency)
    if sea.lines:
        met = np.tile(np.abs(response.encounter_frequency), (2, 1))
        return Solved(frequency, response, _edges(frequency), np.eye(len(frequency)), met)
    lever = np.repeat([1, problem.ship.lpp / 2], 3)
    for _ in range(_ROUNDS):
        energy, motion = sea.between(frequency)[:, None], response.motion * lever
        variance = (energy * np.abs(motion[1:]) ** 2).sum(axis=0) + 1e-8 * energy.sum()
        coarse = (energy * np.abs(np.diff(motion, axis=0)) ** 2 > _TOLERANCE * variance).any(axis=1)
        if not coarse.any():
            break
        added = np.linspace(frequency[:-1][coarse], frequency[1:][coarse], 5)[1:-1].ravel()
        frequency, order = np.unique(np.r_[frequency, added], return_index=True)
        response = Response.joined([response, respond(added)]).take(order)
    places = np.linspace(0, len(frequency) - 1, _CELLS * (len(frequency) - 1) + 1)
    edges, nodes = np.interp(places, places[::_CELLS], frequency), places[::_CELLS]
    to_cells = np.maximum(1 - np.abs((places[1:, None] + places[:-1, None]) / 2 - nodes), 0).astype(
        np.float32
    )
    met = np.abs(
        encounter_frequency(edges, problem.speed, heading, problem.ship.water_depth, problem.ship.slip)
    )
    return Solved(frequency, response, edges, to_cells, np.sort([met[:-1], met[1:]], axis=0))

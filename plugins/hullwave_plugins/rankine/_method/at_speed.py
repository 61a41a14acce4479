"""One solved speed at any frequency, with how far it is to be trusted."""

from functools import cached_property, lru_cache

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.dispersion import as_if_deep, met_at
from hullwave_plugins.rankine._method.far_field import Fan
from hullwave_plugins.rankine._method.grid_error import grid_errors, samples
from hullwave_plugins.rankine._method.hull_flow import MODES
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.pressure import PanelPressures, solve_pressures
from hullwave_plugins.rankine._method.scattering import weighed
from hullwave_plugins.rankine._method.solution import (
    CHECKS,
    FREQUENCIES,
    Solution,
    frequencies,
    solve,
    solve_far_field,
    spline_weights,
)
from hullwave_plugins.rankine._method.turning import yaw_moment

# Each pair is where the panels' share begins to fall, and where it is gone.
_LOW, _HIGH = (0.7, 0.4), (8.0, 10.5)  # encounter frequencies, as if the water were deep
_SHORT = 0.22, 0.14  # the wave's length along the hull, at a resolution of one
_FAULTY = 0.08, 0.2  # a check's error


def _fading(values: np.ndarray, ends: tuple[float, float]) -> np.ndarray:
    gone = np.clip((values - ends[0]) / (ends[1] - ends[0]), 0, 1)
    return 1 - gone**2 * (3 - 2 * gone)


class AtSpeed:
    """Loads about the origin. Frequencies may have either sign."""

    def __init__(self, lines: Lines, speed: float, resolution: float) -> None:
        self.speed, self._lines, self._resolution = speed, lines, resolution
        self.depth, self.frequencies = lines.depth, frequencies(lines.depth)
        self.solution = hw.remembered(
            f"Solving the panels at Fn {speed:.3g}",
            (lines.digest, speed, resolution),
            lambda progress: solve(lines, speed, resolution, progress),
        )

    def grid_errors(self, inertia: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
        """See `grid_error.grid_errors`. They are NaN if the hull takes no second grid."""
        lines, speed, resolution = self._lines, self.speed, self._resolution
        both = hw.remembered(
            f"Estimating the grid error at Fn {speed:.3g}",
            (lines.digest, speed, resolution),
            lambda progress: samples(lines, speed, resolution, self.solution, progress),
        )
        if not both:
            return np.full(6, np.nan)
        return grid_errors(both, speed, self.depth, resolution, inertia, stiffness)

    def encounter(self, frequency: np.ndarray, cosine: float | np.ndarray) -> np.ndarray:
        """The frequency at which the ship meets these waves."""
        return met_at(frequency, self.speed * cosine, self.depth)

    def shares(
        self, met: np.ndarray, frequency: np.ndarray | None = None, cosine: float | np.ndarray = 0
    ) -> dict[str, np.ndarray]:
        """The panels' share (n, 2 symmetries) that each cause leaves, in radiation or in waves of these frequencies."""
        size = as_if_deep(met, self.depth)[:, None] * np.ones(2)
        coarse = max(self._resolution**-0.5, 1)
        found = {"low": _fading(size, _LOW), "short": _fading(coarse * size, _HIGH)}
        if frequency is not None:
            frequency = as_if_deep(frequency, self.depth)
            along = 2 * np.pi * self._resolution / (frequency**2 * np.maximum(np.abs(cosine), 1e-9))
            found["short"] = np.minimum(
                found["short"], (_fading(along, _SHORT) * _fading(coarse * frequency, _HIGH))[:, None]
            )
        # The cubic carries a fault into the intervals on both sides of it.
        padded = np.pad(_fading(self.solution.errors, _FAULTY), ((1, 1), (0, 0), (0, 0)), mode="edge")
        sound = np.minimum(padded[1:-1], (1 + np.minimum(padded[:-2], padded[2:])) / 2)
        for check, values in zip(CHECKS, sound.T, strict=True):
            found[check] = np.transpose([np.interp(size[:, 0], FREQUENCIES, each) for each in values])
        return found

    def share(
        self, met: np.ndarray, frequency: np.ndarray | None = None, cosine: float | np.ndarray = 0
    ) -> np.ndarray:
        """The least of `shares`, for each motion: (n, 6)."""
        return np.tile(np.min(list(self.shares(met, frequency, cosine).values()), axis=0), 3)

    def impedance(self, met: np.ndarray) -> np.ndarray:
        """The radiation load (n, 6, 6) against unit motions."""
        found = np.tensordot(spline_weights(met, self.depth), self.solution.impedance, 1)
        return np.where(met[:, None, None] < 0, found.conj(), found)

    def diffraction(self, frequency: np.ndarray, direction: tuple[float, float]) -> np.ndarray:
        """The load (n, 6) of unit waves with a crest at the origin."""
        return _diffraction(self.solution, self.speed, frequency.tobytes(), direction)

    def far_field(
        self,
        met: float,
        frequency: float,
        direction: tuple[float, float],
        amplitude: complex,
        motion: np.ndarray,
    ) -> tuple[np.ndarray, float]:
        """Rows of m, l, the weight, and the even and the odd part of H; and the mean yaw moment.

        The rules of the neighbouring frequencies are joined, each with its weight in the cubic.
        """
        weights, sign, columns = spline_weights(np.array([met]), self.depth)[0], -1 if met < 0 else 1, []
        wave, moment = np.array([frequency]), 0.0
        for node in np.flatnonzero(weights):
            (fan, both), probes, parts = self._far_field[node], self.solution.probes[node], []
            moving = probes.feel_motions(sign * self.frequencies[node], self.speed)
            for symmetry, (modes, kochin) in enumerate(zip(MODES, both, strict=True)):
                felt = motion[modes] @ moving[modes] + amplitude * probes.feel(wave, direction, symmetry)[0]
                parts.append(
                    weighed(felt.astype(np.complex64), kochin, met < 0) if felt.any() else 0 * fan.along
                )
            columns.append([sign * fan.along, sign * fan.across, sign * weights[node] * fan.action, *parts])
            if parts[1].any():
                at, incident = sign * self.frequencies[node], (frequency, *direction, amplitude)
                moment += weights[node] * yaw_moment(
                    fan, at, self.speed, self.depth, parts[0], parts[1], incident
                )
        return np.hstack(columns), moment

    @property
    def clearance(self) -> float:
        """The least under the keel, at the running attitude."""
        lines, state = self._lines, self.solution.attitude
        return float((lines.clearances + (state.heave - state.pitch * lines.x if state else 0)).min())

    @cached_property
    def pressures(self) -> PanelPressures:
        """Solved when they are first asked for."""
        lines, speed, resolution = self._lines, self.speed, self._resolution
        return hw.remembered(
            f"Solving the panels' pressures at Fn {speed:.3g}",
            (lines.digest, speed, resolution),
            lambda progress: solve_pressures(lines, speed, resolution, progress),
        )

    @cached_property
    def _far_field(self) -> list[tuple[Fan, list[np.ndarray]]]:
        lines, speed, resolution = self._lines, self.speed, self._resolution
        return hw.remembered(
            f"Solving the far field at Fn {speed:.3g}",
            (lines.digest, speed, resolution),
            lambda progress: solve_far_field(lines, speed, resolution, progress),
        )


@lru_cache(maxsize=64)
def _diffraction(
    solution: Solution, speed: float, waves: bytes, direction: tuple[float, float]
) -> np.ndarray:
    """Kept, since a run asks more than once, and the runs of a study ask alike."""
    frequency = np.frombuffer(waves)
    met = met_at(frequency, speed * direction[0], solution.depth)
    weights, load = spline_weights(met, solution.depth), np.zeros((len(met), 6), complex)
    for symmetry, modes in enumerate(MODES[: 1 + bool(direction[1])]):
        if speed:
            load[:, modes] = (
                solution.direct.feel(frequency, direction, symmetry) @ solution.on_direct[symmetry]
            )
        for node in np.flatnonzero(weights.any(axis=0)):
            near = np.flatnonzero(weights[:, node])
            felt = solution.probes[node].feel(frequency[near], direction, symmetry)
            found = weighed(felt, solution.diffraction[node][symmetry], met[near, None] < 0)
            load[near[:, None], modes] += weights[near, node, None] * found
    return load

"""Floquet multipliers, from a Jacobian that is kept along a branch and measured anew only where it matters.

Most of the state is fluid memory, which no bifurcation involves. So the map is differentiated along the ship's own
motions. Central differences are then taken along each mode that is near the unit circle or outside it, until the
multipliers stay the same: such a mode is one of the map itself, whatever else is wrong with the Jacobian. If they do
not settle, every direction is measured.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

STEP = 5e-4  # of a variable's scale: the pressure is in single precision
_WATCHED = 0.88  # the least size of a multiplier that is measured
# The change of a multiplier in the last round: on the unit circle, for each unit of distance from it, and at most.
# What is then left of its error is several times smaller.
_SHARP, _LOOSE, _MOST_LOOSE = 1e-3, 0.1, 0.01
_ROUNDS, _SLIGHT = 8, 0.5
_MOST_EXACT, _ARNOLDI = 160, 14  # variables, and the periods that stand for more, as a record of the past has
_ROLLING = 0.25  # the least share of roll in a mode that counts as one of its own


class Spectrum(NamedTuple):
    """The multipliers that were measured, largest first: those near the unit circle or outside it, and roll's."""

    multipliers: np.ndarray
    modes: np.ndarray  # (state, multipliers)
    rolling: (
        np.ndarray
    )  # the numbers of the two largest in which roll takes a real part; none if it is locked
    jacobian: np.ndarray


class Derivative:
    """Of so many periods, taken one at a time so that a disturbance that grows stays small."""

    def __init__(self, period: Callable[[np.ndarray], np.ndarray], vector: np.ndarray, periods: int) -> None:
        self._period, self._states = period, [vector]
        for _ in range(periods):
            self._states.append(period(self._states[-1]))
        self.is_central = False

    def __call__(self, direction: np.ndarray) -> np.ndarray:
        """Along a direction."""
        for start, end in zip(self._states, self._states[1:], strict=False):
            if not (size := np.linalg.norm(direction)):
                break
            change = STEP / size * direction
            behind = self._period(start - change) if self.is_central else end
            direction = (self._period(start + change) - behind) * (size / STEP / (1 + self.is_central))
        return direction

    def imposed(self, jacobian: np.ndarray, directions: np.ndarray) -> np.ndarray:
        """The Jacobian, made exact along these orthonormal columns."""
        images = np.reshape(list(map(self, directions.T)), (-1, len(jacobian))).T
        return jacobian + (images - jacobian @ directions) @ directions.T


def renewed(derivative: Derivative, jacobian: np.ndarray, ship: int, roll: np.ndarray) -> Spectrum:
    """From the Jacobian of a neighbouring motion. The ship's variables are the first so many, with roll's at `roll`."""
    every = np.eye(len(jacobian))
    found = _spectrum(derivative.imposed(jacobian, every[:, :ship]), ship, roll)
    derivative.is_central, basis, modes = True, every[:, :0], found.modes
    for done in range(_ROUNDS):
        new, before = _lacking(basis, np.hstack([modes.real, modes.imag])), found.multipliers
        if not new.size:
            return found
        basis, found = np.hstack([basis, new]), _spectrum(derivative.imposed(found.jacobian, new), ship, roll)
        changes, sizes = np.abs(found.multipliers[:, None] - before).min(axis=1), np.abs(found.multipliers)
        is_settled = changes < np.clip(_LOOSE * np.abs(sizes - 1), _SHARP, _MOST_LOOSE * max(sizes[0], 1))
        # A small one may lie among the fluid memory's, where it settles slowly and decides nothing.
        is_settled |= (done > 0) & (sizes < _SLIGHT * min(sizes[0], 1))
        if is_settled.all():
            return found
        modes = found.modes[:, ~is_settled]
    return _spectrum(derivative.imposed(jacobian, every), ship, roll)


def _spectrum(jacobian: np.ndarray, ship: int, roll: np.ndarray) -> Spectrum:
    space = _reached(jacobian, ship) if len(jacobian) > _MOST_EXACT else None
    values, modes = np.linalg.eig(jacobian if space is None else space.T @ jacobian @ space)
    order = np.lexsort((-values.imag, -np.abs(values)))
    values, modes = values[order].astype(complex), modes[:, order]
    try:
        duals = np.linalg.inv(modes)
    except np.linalg.LinAlgError:
        duals = np.linalg.pinv(modes)
    # A variable's share in a mode is the product of the mode's right and left vectors there.
    shares = np.abs((modes[roll].T * duals[:, roll]).sum(axis=1)) * (np.abs(values) > 1e-3)
    ranks = np.argsort(-np.minimum(shares, _ROLLING), kind="stable")
    is_rolling = np.isin(np.arange(len(values)), ranks[: len(roll)])
    kept = is_rolling | (np.abs(values) >= (_WATCHED if len(roll) else min(_WATCHED, abs(values[0]))))
    modes = modes[:, kept] if space is None else space @ modes[:, kept]
    return Spectrum(values[kept], modes, np.flatnonzero(is_rolling[kept]), jacobian)


def _reached(jacobian: np.ndarray, ship: int) -> np.ndarray:
    """Arnoldi's basis: the ship's own variables, and then where they lead in the next periods."""
    basis = new = np.eye(len(jacobian), ship)
    while new.size and basis.shape[1] < min(_ARNOLDI * ship, _MOST_EXACT):
        basis = np.hstack([basis, new := _lacking(basis, jacobian @ new)])
    return basis


def _lacking(basis: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The directions of `wanted` that the basis lacks."""
    directions, sizes, _ = np.linalg.svd(wanted - basis @ (basis.T @ wanted), full_matrices=False)
    return directions[:, sizes > 1e-4]

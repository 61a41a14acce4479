"""Floquet multipliers, from a Jacobian that is kept along a branch and measured anew only where it matters.

Most of the state is fluid memory, which no bifurcation involves. So the map is differentiated along the ship's own
motions, and then along each mode that is near the unit circle or outside it, until its multiplier stays the same.
Those that decide stability are checked by central differences. If any of this fails, every direction is measured.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

STEP = 5e-4  # of a variable's scale: the pressure is in single precision
_WATCHED, _DECIDING = (
    0.88,
    0.97,
)  # the least sizes of a multiplier that is measured, and of one that is checked
_SHARP, _LOOSE = (
    2e-4,
    0.02,
)  # its change in a round: on the unit circle, and for each unit of distance from it
_MOST_LOOSE, _MOST_BENT, _MOST_WRONG = 2e-3, 2e-3, 5e-3
_ROUNDS = 6


class Spectrum(NamedTuple):
    """The multipliers that were measured, largest first: those near the unit circle or outside it, and roll's."""

    multipliers: np.ndarray
    modes: np.ndarray  # (state, multipliers)
    duals: np.ndarray  # (multipliers, state) the left eigenvectors
    rolling: np.ndarray  # the numbers of the two in which roll takes most part; none if it is locked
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
    basis, probe = every[:, :ship], every[roll].sum(axis=0) if len(roll) else every[0]
    derivative.is_central = np.abs(derivative(probe) + derivative(-probe))[:ship].max() > 2 * _MOST_BENT
    found, is_settled = _spectrum(derivative.imposed(jacobian, basis), roll), False
    for _ in range(_ROUNDS):
        new, before = _lacking(basis, np.hstack([found.modes.real, found.modes.imag])), found.multipliers
        if new.size:
            basis, found = np.hstack([basis, new]), _spectrum(derivative.imposed(found.jacobian, new), roll)
        changes = np.abs(found.multipliers[:, None] - before).min(axis=1, initial=1.0)
        sizes = np.abs(found.multipliers)
        allowed = np.clip(_LOOSE * np.abs(sizes - 1), _SHARP, _MOST_LOOSE * sizes.max(initial=1))
        if is_settled := (changes < allowed).all():
            break
    derivative.is_central, values = True, found.multipliers
    for number in np.flatnonzero((np.abs(values) > _DECIDING) & (values.imag >= 0)) if is_settled else ():
        mode, value = found.modes[:, number], values[number]
        checked = found.duals[number] @ (derivative(mode.real) + 1j * derivative(mode.imag))
        if abs(checked - value) > _MOST_WRONG + _LOOSE * abs(abs(value) - 1):
            is_settled = False
            break
        # Its size is the better one. Its angle stays, and so does a real multiplier real.
        values[(values == value) | (values == value.conjugate())] *= abs(checked / value)
    return found if is_settled else _spectrum(derivative.imposed(jacobian, every), roll)


def _spectrum(jacobian: np.ndarray, roll: np.ndarray) -> Spectrum:
    values, modes = np.linalg.eig(jacobian)
    order = np.lexsort((-values.imag, -np.abs(values)))
    values, modes = values[order].astype(complex), modes[:, order]
    try:
        duals = np.linalg.inv(modes)
    except np.linalg.LinAlgError:
        duals = np.linalg.pinv(modes)
    # A variable's share in a mode is the product of the mode's right and left vectors there.
    shares = np.abs((modes[roll].T * duals[:, roll]).sum(axis=1)) * (np.abs(values) > 1e-3)
    is_rolling = np.isin(np.arange(len(values)), np.argsort(-shares, kind="stable")[: len(roll)])
    kept = is_rolling | (np.abs(values) >= (_WATCHED if len(roll) else min(_WATCHED, abs(values[0]))))
    return Spectrum(values[kept], modes[:, kept], duals[kept], np.flatnonzero(is_rolling[kept]), jacobian)


def _lacking(basis: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The directions of `wanted` that the basis lacks."""
    directions, sizes, _ = np.linalg.svd(wanted - basis @ (basis.T @ wanted), full_matrices=False)
    return directions[:, sizes > 1e-4]

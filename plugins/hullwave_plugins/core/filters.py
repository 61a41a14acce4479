"""Radiation in the time domain: retardation functions as sums of damped oscillations.

The water's momentum is A∞ ν plus a response to the history of ν, which a bank of filters holds. Its rate of
change is the radiation load, so there is no damping at zero frequency, whatever the fit. The load that grows
with speed is another weighting of the same filters.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import hullwave as hw
from hullwave_plugins.core.vector_fitting import filter_responses, fit_poles, fit_weights

_ORDERS = (12, 16, 22)
_GOOD, _POOR = 0.005, 0.05


@dataclass(frozen=True, eq=False)
class Filters:
    """The load −(iω A + U N) ν, where A and N are a constant plus a weighted sum of filters."""

    added_mass: np.ndarray
    lift: np.ndarray
    poles: np.ndarray  # as in `vector_fitting`
    weights: np.ndarray  # (2 × poles, A or N, 6, 6)
    error: float  # the largest misfit of A where the ship moves, as a share of its size

    def coefficients(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The A and N, each complex (n, 6, 6), that the time domain has at these frequencies."""
        memory = np.tensordot(filter_responses(self.poles, frequency), self.weights, 1)
        return self.added_mass + memory[:, 0], self.lift + memory[:, 1]

    def weights_in_time(self) -> tuple[np.ndarray, np.ndarray]:
        """The load at rest and per unit speed: (2, 6, 6) on the velocity, and (2, 6, 12 × poles) on the filters."""
        residues = self._residues()
        each = residues / np.abs(self.poles)[:, None, None]
        filtered = np.array([each.real, -each.imag]).transpose(1, 3, 0, 2, 4).reshape(2, 6, -1)
        return np.array([self._momentum()[0].real.sum(axis=0), self.lift]), filtered.copy()

    def retardation(self, lag: np.ndarray, speed: float) -> tuple[np.ndarray, np.ndarray]:
        """The retardation functions (n, 6, 6) on the body velocities, and the damping at infinite frequency."""
        (at_rest, per_speed), direct = self._residues(), self.weights_in_time()[0]
        kernel = np.tensordot(np.exp(np.outer(lag, self.poles)), at_rest + speed * per_speed, 1).real
        return kernel, direct[0] + speed * direct[1]

    def _momentum(self) -> np.ndarray:
        """The factors (A or N, poles, 6, 6) of exp(pole · t) after a unit impulse of velocity."""
        real, imaginary = self.weights.reshape(-1, 2, 2, 6, 6).transpose(1, 2, 0, 3, 4)
        return (real - 1j * imaginary) * np.abs(self.poles)[:, None, None]

    def _residues(self) -> np.ndarray:
        """The same for the load. That at rest is the momentum's rate of change."""
        added, lift = self._momentum()
        return np.array([self.poles[:, None, None] * added, lift])


def fit_filters(hydrodynamics: hw.Hydrodynamics, natural_frequency: float, fastest: float) -> Filters:
    """Use as few filters as give back A(ω) and B(ω), up to twice the ship's highest natural frequency.

    No filter is quicker than `fastest`, which is what the time step can follow.
    """
    best = _fit(hydrodynamics, natural_frequency, fastest)  # type: ignore[arg-type]
    if best.error > _POOR:
        hw.warn(
            f"The retardation functions give back added mass and damping only within {best.error:.0%}. "
            'To see whether that matters, compare a run with run.method = "direct". A shorter run.time_step '
            "may improve the fit."
        )
    return best


@lru_cache(8)  # the runs of a study share their fit
def _fit(hydrodynamics: hw.Hydrodynamics, natural_frequency: float, fastest: float) -> Filters:
    solved = hydrodynamics.frequencies
    # Trim, manoeuvres and surf-riding rest on the limit of zero frequency, so the fit is held there too.
    beyond = np.r_[solved[0] * np.array([0, 0.1, 0.25, 0.5, 0.75]), solved[-1] * np.geomspace(1.1, 3, 4)]
    frequency = np.sort(np.r_[solved, (solved[1:] + solved[:-1]) / 2, beyond])
    limit = np.stack(hydrodynamics.radiation(np.array([np.inf])), axis=1)[0].real
    memory = np.stack(hydrodynamics.radiation(frequency), axis=1) - limit
    # Each coefficient is judged against the added masses of its two motions.
    own = np.sqrt(np.abs(np.einsum("fii->fi", memory[:, 0] + limit[0]))) + 1e-100
    size = own[:, :, None] * own[:, None]
    ratio = frequency / natural_frequency
    # An error matters less where inertia keeps the ship from moving.
    importance = np.maximum(1 / (1 + ratio**2 / 4), 0.1)
    alike = (memory[:, 0] / size[np.abs(ratio - 1).argmin()]).reshape(len(frequency), -1)

    fits = []
    for order in _ORDERS:
        poles = fit_poles(frequency, alike, importance, order, (solved[0], fastest))
        weights = fit_weights(poles, frequency, memory.reshape(len(frequency), -1), importance)
        weights = weights.reshape(-1, 2, 6, 6)
        misfit = np.tensordot(filter_responses(poles, frequency), weights[:, 0], 1) - memory[:, 0]
        error = float(np.max((np.abs(misfit) / size)[ratio <= 2], initial=0))
        fits.append(Filters(limit[0], limit[1], poles, weights, error))
        if error < _GOOD:
            break
    # More filters cost time, so they must earn their place.
    return next(fit for fit in fits if fit.error < max(_GOOD, 1.5 * min(other.error for other in fits)))

"""Radiation in the time domain: retardation functions as sums of damped oscillations.

The water's momentum is A∞ ν plus a response to the history of ν, which a bank of filters holds. Its rate of
change is the radiation load, so there is no damping at zero frequency, whatever the fit. The load that grows
with speed is another weighting of the same filters.
"""

from dataclasses import dataclass, field

import numpy as np

from hullwave.constants import ROLL, SWAY, YAW
from hullwave.contract.hydrodynamics import Hydrodynamics
from hullwave.errors import warn
from hullwave.linear.vector_fitting import filter_responses, fit_poles, fit_weights

_ORDERS = (12, 16, 22)
_GOOD, _POOR = 0.005, 0.05


@dataclass(frozen=True, eq=False)
class Radiation:
    """The load −(iω A + damping + U N) ν, where A and N are a constant plus a weighted sum of filters."""

    added_mass: np.ndarray = field(default_factory=lambda: np.zeros((6, 6)))
    lift: np.ndarray = field(default_factory=lambda: np.zeros((6, 6)))
    damping: np.ndarray = field(default_factory=lambda: np.zeros((6, 6)))
    poles: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))  # as in `vector_fitting`
    weights: np.ndarray = field(default_factory=lambda: np.zeros((0, 2, 6, 6)))  # (2 × poles, A or N, 6, 6)
    error: float = 0.0  # the largest misfit of A where the ship moves, as a share of its size

    def radiation(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The A and N, each complex (n, 6, 6), that the time domain has at these frequencies."""
        memory = np.tensordot(filter_responses(self.poles, frequency), self.weights, 1)
        lagging = np.divide(-1j, frequency, out=np.zeros(len(frequency), complex), where=frequency != 0)
        added = self.added_mass + memory[:, 0] + lagging[:, None, None] * self.damping
        return added, self.lift + memory[:, 1]


def fit_retardation(hydrodynamics: Hydrodynamics, natural_frequency: float, fastest: float) -> Radiation:
    """Use as few filters as give back A(ω) and B(ω), up to twice the ship's highest natural frequency.

    No filter is quicker than `fastest`, which is what the time step can follow.
    """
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
        fits.append(Radiation(limit[0], limit[1], poles=poles, weights=weights, error=error))
        if error < _GOOD:
            break
    # More filters cost time, so they must earn their place.
    best = next(fit for fit in fits if fit.error < max(_GOOD, 1.5 * min(other.error for other in fits)))
    if best.error > _POOR:
        warn(
            f"The retardation functions give back added mass and damping only within {best.error:.0%}. "
            'To see whether that matters, compare a run with run.method = "direct". A shorter run.time_step '
            "may improve the fit."
        )
    return best


def constant_radiation(
    hydrodynamics: Hydrodynamics, speed: float, vertical: float, lateral: float
) -> Radiation:
    """The coefficients of one frequency for surge, heave and pitch, and of another for sway, roll and yaw."""
    frequency = np.array([vertical, lateral])
    sideways = np.isin(np.arange(6), [SWAY, ROLL, YAW])[:, None]
    added, lift = hydrodynamics.radiation(frequency)
    frequency = frequency[:, None, None]
    parts = added.real + speed * lift.imag / frequency, lift.real, -frequency * added.imag
    return Radiation(*(np.where(sideways, part[1], part[0]) for part in parts))

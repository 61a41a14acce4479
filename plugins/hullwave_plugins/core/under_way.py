"""What speed changes in the radiation load beyond U N, as the added mass of a second bank of filters.

Stage 1 blends theories over real frequencies, so its impedance is not causal, and no memory has it exactly. The fit
therefore minimises the error of the ship's response, and moves most of it away from the natural frequencies.
An added mass leaves every steady load as it is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import hullwave as hw
from hullwave_plugins.core.filters import Filters
from hullwave_plugins.core.vector_fitting import filter_responses

Impedance = Callable[[np.ndarray, float], np.ndarray]

_OUTSIDE = 0.3  # how much an error counts outside half to twice the natural frequencies
_PINNED = 300.0  # and at natural roll, whose damping is small
_SLOW = 0.3  # over √(Lpp/g). Below it an error of the added mass counts, though its load is slight
_POLES, _ROUNDS, _RIDGE = 8, 4, 1e-6
_ROLL = hw.MOTIONS.index("roll")


@dataclass(frozen=True, eq=False)
class UnderWay:
    """The weights (speeds, 2 × poles, 6, 6) of the added mass. They are constant beyond the first and last speed."""

    poles: np.ndarray
    speeds: np.ndarray
    weights: np.ndarray

    @property
    def motions(self) -> np.ndarray:
        """Those that have any weight."""
        used = self.weights.any(axis=(0, 1))
        return np.flatnonzero((used | used.T).any(axis=0))

    def at(self, speed: float) -> Filters:
        """The filters of one speed."""
        shares = [np.interp(speed, self.speeds, each) for each in np.eye(len(self.speeds))]
        weights, none = np.tensordot(shares, self.weights, 1), np.zeros((6, 6))
        return Filters(none, none, self.poles, np.stack([weights, 0 * weights], axis=1), 0.0)

    def added_mass(self, frequency: np.ndarray, speed: float) -> np.ndarray:
        """Complex, (n, 6, 6)."""
        return self.at(speed).coefficients(frequency)[0]

    def weights_in_time(self) -> np.ndarray:
        """The load (speeds, m, m + 2 × poles × m) in its m motions: on their velocities, then on their filters."""
        motions, tables = self.motions, []
        for speed in self.speeds:
            direct, filtered = self.at(speed).weights_in_time()
            table = np.hstack([direct[0], filtered[0]])[motions].reshape(len(motions), 1 + 2 * _POLES, 6)
            tables.append(table[..., motions].reshape(len(motions), (1 + 2 * _POLES) * len(motions)))
        return np.array(tables)


def fit_under_way(
    setup: hw.Setup, limit: np.ndarray, impedance: Impedance, speeds: Sequence[float]
) -> UnderWay:
    """What takes the memory's A and N to this impedance. `limit` is A at infinite frequency."""
    ship, run = setup.ship, setup.case.run
    inertia, slow = ship.inertia + np.diag(limit), _SLOW / ship.time_scale
    lower, higher = np.sort(np.sqrt((np.diag(setup.stiffness) / inertia)[[2, 4]]))
    try:
        roll, pinned = setup.roll.frequency, _PINNED
    except hw.InputError:  # she is unstable upright
        roll, pinned = lower, 1.0
    frequency = np.r_[
        roll,
        np.geomspace(0.08, 1, 7, endpoint=False) * slow,
        np.geomspace(slow, 2.2 * higher, 54),
        higher * np.array([2.5, 3, 4, 6, 10]),
    ]
    poles = np.geomspace(slow / 2, 2 * setup.natural_frequency, _POLES) * (1j - 0.5) / abs(1j - 0.5)
    # No sum of these has any added mass at zero frequency.
    mixes = np.linalg.svd(filter_responses(poles, np.zeros(1)).real)[2][1:].T
    responses = filter_responses(poles, frequency)
    basis = responses @ mixes
    # The fit leaves its error in slow motion, which in surge, sway and yaw would spoil a manoeuvre.
    unheld = {*setup.case.prescribed, *(run.free if run.mode == "free_running" else ())}
    groups = [[2, 4] if "surge" in unheld else [0, 2, 4], [] if unheld & {"sway", "yaw"} else [1, 3, 5]]

    turning = 1j * frequency[:, None, None]
    # Both the source's A and N and the memory's: only what speed changes decides which motions are fitted.
    added, lift = np.stack([setup.hydrodynamics.radiation(frequency), setup.radiation(frequency)], axis=1)
    weights = np.zeros((len(speeds), len(mixes), 6, 6))
    for index, speed in enumerate(speeds):
        if not speed:  # the memory at rest stays as it is
            continue
        found = weights[index]
        velocity, wanted = body_velocities(frequency, speed), impedance(frequency, speed)
        whole = setup.stiffness + turning**2 * ship.mass_matrix + wanted
        left, right = _error_of_response(whole, frequency, inertia, slow)
        by_speed, lacking = wanted - (turning * added + speed * lift) @ velocity
        matters, plain = np.abs(left @ by_speed @ right).max(axis=0) > 1e-9, whole - lacking
        # The steady limit stays that of A and N, from which a source's own may differ a little.
        lacking[1:] /= 1 + (slow / frequency[1:, None, None]) ** 4
        for group in groups:
            if not (motions := [m for m in group if (matters | matters.T)[m, group].any()]):
                continue
            lowest = min(roll, lower) if _ROLL in group else lower
            edges = 0.42 * lowest, 0.47 * lowest, 2.1 * higher, 2.4 * higher
            importance = np.array(np.interp(frequency, edges, [_OUTSIDE, 1, 1, _OUTSIDE]))
            importance[0] = pinned if _ROLL in group else 0
            rows, size = np.array(motions), np.sqrt(inertia[motions])
            block = slice(None), rows[:, None], rows
            before = importance[:, None, None] * left[block]
            after = size[:, None] * (turning * velocity)[block] @ right[block]
            parts = basis, before * size, after, before @ lacking[block] @ right[block]
            fitted = _kept(*((part.tobytes(), part.shape) for part in parts))
            found[block] = np.tensordot(mixes, fitted, 1) * np.outer(size, size)
        further = turning * np.tensordot(responses, found, 1) @ velocity
        share = next(s for s in (1, 0.7, 0.4, 0) if not s or _is_as_stable(plain[1:], s * further[1:]))
        if share < 1:
            found *= share
            hw.warn(
                f"At {speed:.3g} m/s, the fluid memory has only {share:.0%} of what speed changes in stage 1's "
                "radiation, since more would be unstable. A plugin's load and the nonlinear remainder meet an "
                "added mass and a damping that are less accurate than usual."
            )
    return UnderWay(poles, np.array(speeds, float), weights)


def body_velocities(frequency: np.ndarray, speed: float) -> np.ndarray:
    """Those (n, 6, 6) of a unit oscillation of the pose."""
    velocity = 1j * frequency[:, None, None] * np.eye(6)
    velocity[:, 1, 5], velocity[:, 2, 4] = -speed, speed
    return velocity


def _is_as_stable(impedance: np.ndarray, further: np.ndarray) -> bool:
    """Whether heave and pitch gain no growing mode from a further impedance, by Nyquist's criterion."""
    ratio = np.linalg.det((impedance + further)[:, 2::2, 2::2]) / np.linalg.det(impedance[:, 2::2, 2::2])
    turns = np.angle(ratio[1:] / ratio[:-1])
    return bool(np.abs(turns).max() < 2 and abs(turns.sum()) < np.pi / 2)


def _error_of_response(
    whole: np.ndarray, frequency: np.ndarray, inertia: np.ndarray, slow: float
) -> tuple[np.ndarray, np.ndarray]:
    """L and R, such that an error δZ in the `whole` impedance changes the response by the share L δZ R."""
    # Viscosity takes the peak off roll. Any of the motions may be locked, but heave and pitch go together.
    own = np.hypot(np.abs(np.einsum("fii->fi", whole)), 0.1 * frequency[:, None] ** 2 * inertia)
    compliance = np.eye(6) / own[:, None] + 0j
    compliance[:, 2::2, 2::2] = np.linalg.inv(whole[:, 2::2, 2::2])
    scale = np.abs(np.einsum("fii->fi", compliance)) ** -0.5
    scale[:, 2:5] *= (1 + (slow / frequency[:, None]) ** 4) ** 0.25
    return scale[:, :, None] * compliance, compliance * scale[:, None]


@lru_cache(32)  # the runs of a study share their fits
def _kept(*arrays: tuple[bytes, tuple[int, ...]]) -> np.ndarray:
    return _least_largest(*(np.frombuffer(values, complex).reshape(shape) for values, shape in arrays))


def _least_largest(basis: np.ndarray, left: np.ndarray, right: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The real X (filters, m, m) for which left · (basis X) · right is nearest to `wanted` at the worst frequency.

    Lawson's iteration repeats least squares, with more weight where the error was large.
    """
    (count, filters), size = basis.shape, wanted.shape[1]
    terms = (left[:, :, None, :, None] * right.swapaxes(1, 2)[:, None, :, None]).reshape(count, size**2, -1)
    # The normal equations of each frequency are the Kronecker product of these two.
    of_basis = (basis.conj()[:, :, None] * basis[:, None]).reshape(count, -1)
    of_terms = (terms.conj().swapaxes(1, 2) @ terms).reshape(count, -1)
    known = (wanted.reshape(count, 1, -1) @ terms.conj())[:, 0]
    weight = np.ones(count)
    for _ in range(_ROUNDS):
        weighted = weight[:, None] / count * of_terms
        normal = of_basis.real.T @ weighted.real - of_basis.imag.T @ weighted.imag
        normal = normal.reshape(filters, filters, size**2, -1).swapaxes(1, 2).reshape(filters * size**2, -1)
        normal[np.diag_indices_from(normal)] += _RIDGE
        solution = np.linalg.solve(normal, ((basis.conj().T * weight / count) @ known).real.ravel())
        given = terms @ (basis @ solution.reshape(filters, -1))[..., None]
        weight = weight * np.linalg.norm(given[..., 0] - wanted.reshape(count, -1), axis=1)
        weight = weight / (weight.mean() + 1e-300) + 0.05
    return solution.reshape(filters, size, size)

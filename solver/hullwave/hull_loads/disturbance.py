"""Stage 1's pressure of diffraction and radiation, as some set of channels receives it.

The channels are balanced: the pressure's own whole load is taken out of them. That load is added again as the
equations of motion have it, with whatever the radiation model makes of it.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.contract.dispersion import encounter_frequency
from hullwave.contract.hydrodynamics import Hydrodynamics, Pressures
from hullwave.contract.setup import Setup
from hullwave.discovery.choices import choose_models
from hullwave.errors import warn
from hullwave.linear.system import times, to_body_velocity

PARTS = "diffraction", "radiation"
Receiver = Callable[[np.ndarray], Any]  # from the corners of panels, the real operator (channels, panels)
_FITTED = 48  # frequencies
# Under way stage 1 is not exactly causal, so the fit favours these multiples of the natural frequency.
_IMPORTANCE = (0.2, 0.45, 1.8, 2.4), (0.3, 1, 1, 0.03)


def offered_by(source: Hydrodynamics, speed: float) -> list[str]:
    """The `PARTS` whose pressure this source gives."""
    found = source.pressures(speed) if hasattr(source, "pressures") else []
    return [part for part in PARTS if found and all(getattr(each, part) for each in found)]


def offered_parts(setup: Setup) -> list[str]:
    """The `PARTS` that this case has as a pressure. A warning names the others."""
    choices, offered = choose_models(setup.case), offered_by(setup.hydrodynamics, setup.speed)
    if missing := [part for part in PARTS if part not in offered]:
        warn(
            f"The hull pressure lacks {' and '.join(missing)}: {choices.hydrodynamics.title} gives no such pressure."
        )
    for part in list(offered):
        if not (chosen := choices.every_force()[part]).term:
            warn(f"The hull pressure lacks {part}, since {chosen.title} takes the place of stage 1's.")
            offered.remove(part)
    return offered


class Disturbance:
    """From this source. With `coarse`, only the load on each length of the hull need be right."""

    def __init__(
        self, problem: Problem, source: Any, receiver: Receiver, channels: int, *, coarse: bool = False
    ) -> None:
        self._problem, self._source, self._receiver, self._coarse = problem, source, receiver, coarse
        self._operators: dict[bytes, Any] = {}
        self._pressures: dict[float, list[Pressures]] = {}
        self.channels, run = channels, problem.case.run
        #: Whether the memory has a part in proportion to the change of speed.
        self.follows_speed = bool(problem.speed) and (
            run.mode != "moored" or "surge" in problem.case.prescribed
        )

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """(n, channels) in unit waves."""
        return self._received(speed, lambda each: each.diffraction(frequency, heading))

    def radiation(self, met: np.ndarray, speed: float, motion: np.ndarray) -> np.ndarray:
        """(n, channels) in these oscillations of the pose."""
        return self._received(speed, lambda each: each.radiation(met, motion))

    def beyond_memory(
        self, frequency: np.ndarray, speed: float, heading: float, motion: np.ndarray
    ) -> np.ndarray:
        """What `memory` lacks of the radiation of this motion in waves. The two together are then exact for it."""
        ship, waves = self._problem.ship, self._problem.waves
        met = encounter_frequency(frequency, speed, heading, ship.water_depth, ship.slip)
        if waves.length:  # as `LinearSystem.quickening`
            met = met + (waves.frequency - waves.linear_frequency)
        signals, weights = (
            times(self._responses(met), times(to_body_velocity(met, speed, ship.slip), motion)),
            self.memory[0],
        )
        if self.follows_speed:
            weights = weights + (speed / self._problem.speed - 1) * self.memory[1]
        return self.radiation(met, speed, motion) - _product(weights.T, signals)

    @cached_property
    def memory(self) -> list[np.ndarray]:
        """Weights (signals, channels) on the body velocities, their rates, and the radiation model's states.

        They are for the set speed. A second set, if it `follows_speed`, is what that speed has added.
        """
        own = self._fitted(self._problem.speed)
        return [own, own - self._fitted(0.0)] if self.follows_speed else [own]

    def _responses(self, met: np.ndarray) -> np.ndarray:
        """Those signals (n, signals, 6) in unit oscillations of the body velocities."""
        own = np.ones((len(met), 1, 1)) * np.eye(6)
        states = self._problem.declared("radiation", "state_responses")
        return np.concatenate(
            [own, 1j * met[:, None, None] * own, *([states(met)] if states else [])], axis=1
        )

    def _fitted(self, speed: float) -> np.ndarray:
        """By least squares in the added mass, with the steady load held."""
        natural, solved = self._problem.natural_frequency, self._source.frequencies
        met = np.geomspace(solved[0], min(solved[-1], 10 * natural), _FITTED)
        poses = np.linalg.inv(to_body_velocity(met, speed)).transpose(2, 0, 1).reshape(-1, 6)
        wanted = self.radiation(np.tile(met, 6), speed, poses).reshape(6, _FITTED, -1)
        wanted = np.concatenate([wanted[:, :1].real * bool(speed), wanted], axis=1)
        importance = np.interp(met / natural, *_IMPORTANCE) / np.maximum(met / natural, 0.5)
        importance, responses = np.r_[100, importance][:, None], self._responses(np.r_[0, met])
        # Without states, only the motions near resonance can be served.
        if responses.shape[1] == 12:
            importance[1:] *= np.exp(-4 * np.log(met[:, None] / natural * 1.5) ** 2) + 1e-3
            importance[0] = 0
        weights = np.zeros((responses.shape[1], self.channels))
        for motion in range(6):
            used = np.flatnonzero(responses[..., motion].any(axis=0))
            basis = importance * responses[:, used, motion]
            scale = np.linalg.norm(basis[1:], axis=0)
            normal = (basis.conj().T @ basis).real + 1e-7 * np.diag(scale**2)
            weights[used] += np.linalg.solve(normal, (basis.conj().T @ (importance * wanted[motion])).real)
        return weights

    def _received(self, speed: float, pressure: Callable[[Any], np.ndarray]) -> np.ndarray:
        if speed not in self._pressures:
            self._pressures[speed] = [
                (self._coarse and each.coarse) or each
                for each in self._source.pressures(speed)
                if not (each.is_of_running_waterline and self._problem.system.steady)
            ]
        found = []
        for each in self._pressures[speed]:
            if (key := each.corners.tobytes()) not in self._operators:
                self._operators[key] = self._receiver(each.corners)
            found.append(_product(self._operators[key], pressure(each)))
        return np.sum(found, axis=0)


def _product(operator: Any, values: np.ndarray) -> np.ndarray:
    """A real operator (channels, m) on each complex row of (n, m)."""
    return (
        np.ascontiguousarray(operator @ np.ascontiguousarray(values.T, complex).view(float)).view(complex).T
    )

"""The mean load, to second order, that the time loop gives by itself when the ship moves as in stage 1."""

from dataclasses import dataclass

import numpy as np

from hullwave.constants import PITCH, ROLL, SURGE, SWAY, YAW
from hullwave.contract.dispersion import wave_number
from hullwave.contract.waves import travel
from hullwave.linear.system import LinearSystem, Response

_TURN = 0.01  # radians, for a derivative by heading


@dataclass(frozen=True, eq=False)
class OwnDrift:
    """Panel pressure gives Havelock's drift: the motion against the gradient of the Froude-Krylov load.

    The other loads lie in body axes, so the rotations turn them, and their phase follows surge and sway.
    """

    system: LinearSystem
    nonlinear_pressure: bool

    def __call__(self, frequency: np.ndarray, speed: float, heading: float, response: Response) -> np.ndarray:
        """The force along and across the track and the yaw moment, (3, n), in unit waves."""
        system, motion, met = self.system, response.motion, response.encounter_frequency
        panels = system.panels_at(speed)
        number = np.outer(wave_number(frequency, system.ship.water_depth), travel(heading))
        # Surge and sway move G through the wave, which gives each signal a mean of half this times itself.
        shift = -1j * (number * motion[:, :2].conj()).sum(axis=1, keepdims=True)
        radiation = -_times(response.radiation, motion)
        signals, turned = response.diffraction, response.diffraction + radiation
        mean = np.zeros_like(motion)
        if self.nonlinear_pressure:
            incident = response.froude_krylov
            mean[:, :2] = -1j * number * (motion.conj() * incident).sum(axis=1, keepdims=True)
            ahead, behind = (panels.froude_krylov(frequency, heading + step) for step in (_TURN, -_TURN))
            mean[:, YAW] = shift[:, 0] * incident[:, YAW]
            mean[:, YAW] -= (motion.conj() * (ahead - behind))[:, 2:].sum(axis=1) / (2 * _TURN)
        else:
            signals = signals + response.froude_krylov
            turned = turned + response.froude_krylov - motion @ panels.stiffness.T
        turned[:, 3:] -= _times(system.forces(met, speed), motion)[:, 3:]
        mean += _turning(motion, turned)

        # The rotations also give the body velocities a mean, which meets the hull's lift.
        lift = system.hydrodynamics.radiation(np.zeros(1))[1][0].real
        drifting = -_turning(motion, 1j * met[:, None] * motion * [1, 1, 1, 0, 0, 0])
        drifting[:, SWAY] += speed * motion[:, ROLL].conj() * motion[:, PITCH]
        drifting[:, YAW] -= motion[:, ROLL].conj() * 1j * met * motion[:, PITCH]
        drifting[:, ROLL] -= motion[:, PITCH].conj() * 1j * met * motion[:, YAW]
        mean += shift * signals - speed * drifting @ lift.T
        return mean[:, [SURGE, SWAY, YAW]].real.T / 2


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


def _turning(motion: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """Twice the mean that a force and a moment in body axes gain in earth axes, as the real part."""
    return np.cross(motion[:, None, 3:].conj(), loads.reshape(-1, 2, 3)).reshape(-1, 6)

"""Radiation without fluid memory."""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.core.under_way import Impedance, body_velocities


@hw.force("constant_coefficients", compile=True)
class ConstantCoefficients(hw.Model):
    """Radiation without memory: the added mass and damping of one period.

    By default sway, roll and yaw take the natural roll period, and the others the encounter period, but at most
    twice the natural period of heave or pitch.
    """

    stage_one_term = "radiation"
    long_waves_only = True

    def __init__(self, setup: hw.Setup, period: Annotated[float, "s", Field(gt=0)] | None = None) -> None:
        met, natural = setup.waves.encounter_period(setup.speed), setup.natural_frequency
        # Slower motions radiate next to nothing, and natural ones would then grow.
        vertical = 2 * math.pi / period if period else max(2 * math.pi / met, natural / 2) if met else natural
        if roll_period := period or setup.ship.loading.roll_period:
            lateral = 2 * math.pi / roll_period
        else:
            try:
                lateral = setup.roll.frequency
            except hw.InputError:  # she is unstable upright
                lateral = vertical
        frequency, sideways = np.array([vertical, lateral]), np.arange(6)[:, None] % 2 == 1
        added, lift = setup.hydrodynamics.radiation(frequency)
        frequency, self.speed = frequency[:, None, None], float(setup.speed)
        parts = added.real + self.speed * lift.imag / frequency, lift.real, -frequency * added.imag
        self.inertia, self.lift, self.damping = (np.where(sideways, part[1], part[0]) for part in parts)
        self._declared, self._vertical = (self.inertia, self.damping), vertical

    def radiation_coefficients(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        added = _added_mass(*self._declared, frequency)
        return added, self.lift + np.zeros_like(added)

    def fit_at_speed(self, setup: hw.Setup, impedance: Impedance, speeds: Sequence[float]) -> Impedance:
        """Heave and pitch get stage 1's coefficients at the set speed."""
        at, further = np.array([self._vertical]), np.zeros((6, 6), complex)
        added, lift = setup.hydrodynamics.radiation(at)
        wanted = impedance(at, self.speed) @ np.linalg.inv(body_velocities(at, self.speed))
        further[2::2, 2::2] = (wanted - 1j * self._vertical * added - self.speed * lift)[0, 2::2, 2::2]
        inertia, damping = further.imag / self._vertical, further.real
        self.inertia, self.damping = self.inertia + inertia, self.damping + damping
        return lambda frequency, _: _added_mass(inertia, damping, frequency)

    def load(self, state: hw.State) -> hw.Wrench:
        # Stage 1 adds what these coefficients lack of its own radiation.
        surge, sway, heave, roll, pitch, yaw = hw.stage_one(state).radiation
        velocity, u = (state.u - self.speed, state.v, state.w, state.p, state.q, state.r), state.u
        for motion in range(6):
            surge -= (self.damping[0, motion] + u * self.lift[0, motion]) * velocity[motion]
            sway -= (self.damping[1, motion] + u * self.lift[1, motion]) * velocity[motion]
            heave -= (self.damping[2, motion] + u * self.lift[2, motion]) * velocity[motion]
            roll -= (self.damping[3, motion] + u * self.lift[3, motion]) * velocity[motion]
            pitch -= (self.damping[4, motion] + u * self.lift[4, motion]) * velocity[motion]
            yaw -= (self.damping[5, motion] + u * self.lift[5, motion]) * velocity[motion]
        return hw.Wrench(surge, sway, heave, roll, pitch, yaw)


def _added_mass(inertia: np.ndarray, damping: np.ndarray, frequency: np.ndarray) -> np.ndarray:
    lagging = np.divide(-1j, frequency, out=np.zeros(len(frequency), complex), where=frequency != 0)
    return inertia + lagging[:, None, None] * damping

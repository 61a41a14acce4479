"""Radiation with fluid memory."""

import math

import numpy as np

import hullwave as hw
from hullwave_plugins.core.filters import fit_filters

_STEPS_PER_PERIOD = 24  # of the default time step, at least


@hw.force("retardation", compile=True)
class Retardation(hw.Model):
    """Radiation with memory (Cummins 1962), which gives the added mass and damping of every frequency.

    The retardation functions are sums of damped oscillations. Their filters are states, which are not recorded.
    """

    stage_one_term = "radiation"
    long_waves_only = True
    unrecorded = ("filters",)

    def __init__(self, setup: hw.Setup) -> None:
        natural, step = setup.natural_frequency, setup.case.run.time_step
        # Runge-Kutta is stable for a filter up to about 2.6 over the time step.
        fastest = 2.4 / max(step or 0, 2 * math.pi / natural / _STEPS_PER_PERIOD)
        if fastest < 2 * natural:
            raise hw.InputError(
                f"run.time_step {step:g} s is too long for a ship that heaves or pitches in "
                f"{2 * math.pi / natural:.3g} s: the run would diverge. Use at most {1.2 / natural:.2g} s, or "
                "remove the key."
            )
        self._fit = fit = fit_filters(setup.hydrodynamics, natural, fastest)
        self.inertia, self.retardation_error, self.speed = fit.added_mass, fit.error, float(setup.speed)
        self.direct, self.filtered = fit.weights_in_time()
        each = np.repeat(fit.poles, 6)
        self.poles = np.array([each.real, each.imag, np.abs(each)])
        # The real parts of each pole's filter on each motion, and then the imaginary parts.
        self.states, self.filters = {"filters": "1"}, np.zeros(2 * len(each))
        self.d_filters, self.total = np.zeros_like(self.filters), np.zeros(6)

    def radiation_coefficients(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._fit.coefficients(frequency)

    def retardation(self, lag: np.ndarray, speed: float) -> tuple[np.ndarray, np.ndarray]:
        return self._fit.retardation(lag, speed)

    def load(self, state: hw.State) -> hw.Wrench:
        velocity = state.u - self.speed, state.v, state.w, state.p, state.q, state.r
        filters, rates, poles = self.filters, self.d_filters, self.poles
        direct, filtered, count = self.direct, self.filtered, poles.shape[1]
        for index in range(count):
            real, imaginary = filters[index], filters[count + index]
            rates[index] = poles[0, index] * real - poles[1, index] * imaginary
            rates[count + index] = poles[0, index] * imaginary + poles[1, index] * real
        for pole in range(count // 6):
            for motion in range(6):
                rates[6 * pole + motion] += poles[2, 6 * pole] * velocity[motion]
        # Stage 1 adds what these filters lack of its own radiation.
        lacking, total = hw.stage_one(state).radiation, self.total
        for row in range(6):
            at_rest = per_speed = 0.0
            for motion in range(6):
                at_rest += direct[0, row, motion] * velocity[motion]
                per_speed += direct[1, row, motion] * velocity[motion]
            for index in range(2 * count):
                at_rest += filtered[0, row, index] * filters[index]
                per_speed += filtered[1, row, index] * filters[index]
            total[row] = lacking[row] - at_rest - state.u * per_speed
        return hw.Wrench(total[0], total[1], total[2], total[3], total[4], total[5])

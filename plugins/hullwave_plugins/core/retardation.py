"""Radiation with fluid memory."""

import math
from collections.abc import Callable, Sequence

import numpy as np

import hullwave as hw
from hullwave_plugins.core.filters import fit_filters
from hullwave_plugins.core.under_way import Impedance, UnderWay, fit_under_way
from hullwave_plugins.core.vector_fitting import filter_responses

_STEPS_PER_PERIOD = 24  # of the default time step, at least


@hw.force("retardation", compile=True)
class Retardation(hw.Model):
    """Radiation with memory (Cummins 1962), which gives the added mass and damping of every frequency.

    The retardation functions are sums of damped oscillations. Their filters are states, which are not recorded.
    Under way, further filters are fitted to stage 1's radiation load, and follow the speed of a free-running ship.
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
        self.states, self.total, self.level = {"filters": "1"}, np.zeros(6), np.zeros(6)
        self._under_way: UnderWay | None = None
        self.speeds, self.further, self.motions = np.zeros(1), np.zeros((1, 0, 0)), np.zeros(0, np.int64)
        self._lay_out(np.zeros(0))

    def fit_at_speed(self, setup: hw.Setup, impedance: Impedance, speeds: Sequence[float]) -> Impedance:
        self._under_way = fit = fit_under_way(setup, self.inertia, impedance, speeds)
        self.speeds, self.further, self.motions = fit.speeds, fit.weights_in_time(), fit.motions
        self._lay_out(fit.poles)
        return fit.added_mass

    def _lay_out(self, further: np.ndarray) -> None:
        """The real parts of each pole's filter on each motion, then the imaginary parts; then those for speed."""
        each = np.r_[np.repeat(self._fit.poles, 6), np.repeat(further, len(self.motions))]
        self.poles = np.array([each.real, each.imag, np.abs(each)])
        self.filters, self.d_filters = np.zeros(2 * len(each)), np.zeros(2 * len(each))

    def radiation_coefficients(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._fit.coefficients(frequency)

    def state_responses(self, frequency: np.ndarray) -> np.ndarray:
        each = filter_responses(self._fit.poles, frequency).reshape(len(frequency), -1, 2).swapaxes(1, 2)
        return (each[..., None, None] * np.eye(6)).reshape(len(frequency), -1, 6)

    def retardation(self, lag: np.ndarray, speed: float) -> tuple[np.ndarray, np.ndarray]:
        banks = [self._fit, *([self._under_way.at(speed)] if self._under_way else [])]
        kernels, direct = zip(*(bank.retardation(lag, speed) for bank in banks), strict=True)
        return np.sum(kernels, axis=0), np.sum(direct, axis=0)

    @property
    def load(self) -> Callable[[hw.State], hw.Wrench]:
        """A ship at rest is spared the compilation of the filters for speed."""
        return self._load_under_way if len(self.motions) else self._load

    def _load(self, state: hw.State) -> hw.Wrench:
        velocity = state.u - self.speed, state.v, state.w, state.p, state.q, state.r
        filters, rates, poles = self.filters, self.d_filters, self.poles
        direct, filtered, count = self.direct, self.filtered, self.filtered.shape[2] // 2
        for index in range(count):
            real, imaginary = filters[index], filters[count + index]
            rates[index] = poles[0, index] * real - poles[1, index] * imaginary
            rates[count + index] = poles[0, index] * imaginary + poles[1, index] * real
        for pole in range(count // 6):
            for motion in range(6):
                rates[6 * pole + motion] += poles[2, 6 * pole] * velocity[motion]
        # Stage 1 adds what these filters lack of its own radiation.
        lacking, total, u = hw.stage_one(state).radiation, self.total, state.u
        for row in range(6):
            load = lacking[row]
            for motion in range(6):
                load -= (direct[0, row, motion] + u * direct[1, row, motion]) * velocity[motion]
            total[row] = load
        # Three sums at a time, so that none waits for its own last addition.
        for row in range(0, 6, 3):
            a = b = c = 0.0
            for index in range(2 * count):
                a += (filtered[0, row, index] + u * filtered[1, row, index]) * filters[index]
                b += (filtered[0, row + 1, index] + u * filtered[1, row + 1, index]) * filters[index]
                c += (filtered[0, row + 2, index] + u * filtered[1, row + 2, index]) * filters[index]
            total[row], total[row + 1], total[row + 2] = (
                total[row] - a,
                total[row + 1] - b,
                total[row + 2] - c,
            )
        return hw.Wrench(total[0], total[1], total[2], total[3], total[4], total[5])

    def _load_under_way(self, state: hw.State) -> hw.Wrench:
        _load(self, state)
        total, first = self.total, self.filtered.shape[2] // 2
        filters, rates, poles = self.filters[2 * first :], self.d_filters[2 * first :], self.poles
        motions, further, speeds, level = self.motions, self.further, self.speeds, self.level
        # Their added mass is large in slow motion. Heel is taken out, lest the sway and yaw of a turn should meet it.
        _, across, up = hw.attitude(state)[2]
        size = 1 / math.sqrt(across * across + up * up)
        sin, cos = across * size, up * size
        level[0], level[3] = state.u - self.speed, state.p
        level[1], level[2] = cos * state.v - sin * state.w, sin * state.v + cos * state.w
        level[4], level[5] = cos * state.q - sin * state.r, sin * state.q + cos * state.r
        width, count = len(motions), len(filters) // 2
        for pole in range(count // width):
            at = first + pole * width
            decay, turning, gain = poles[0, at], poles[1, at], poles[2, at]
            for motion in range(width):
                index = pole * width + motion
                real, imaginary = filters[index], filters[count + index]
                rates[index] = decay * real - turning * imaginary + gain * level[motions[motion]]
                rates[count + index] = decay * imaginary + turning * real

        upper = 0
        while upper < len(speeds) - 1 and state.mean_speed > speeds[upper]:
            upper += 1
        lower = max(upper - 1, 0)
        share = (
            min((state.mean_speed - speeds[lower]) / (speeds[upper] - speeds[lower]), 1.0) if upper else 0.0
        )
        for row in range(width):
            slower = faster = 0.0
            for motion in range(width):
                slower += further[lower, row, motion] * level[motions[motion]]
                faster += further[upper, row, motion] * level[motions[motion]]
            for index in range(2 * count):
                slower += further[lower, row, width + index] * filters[index]
                faster += further[upper, row, width + index] * filters[index]
            total[motions[row]] -= slower + share * (faster - slower)
        return hw.Wrench(total[0], total[1], total[2], total[3], total[4], total[5])


_load = hw.kernel(Retardation._load)

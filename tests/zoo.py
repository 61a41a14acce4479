"""Models of each kind that a researcher writes. Their sizes are shares of the ship's own."""

import math
from collections import deque
from typing import ClassVar

import numpy as np

import hullwave as hw


def drag(state):
    """For the RoPax."""
    return hw.Wrench(heave=-4e6 * state.w * abs(state.w), roll=-2e7 * state.p * (1 + 400 * state.roll**2))


class Lag:
    states: ClassVar = {"rate": "rad/s"}

    def __init__(self, setup):
        self.gain, self.time, self.rate = 0.08 * setup.roll.critical_damping, 1 / setup.roll.frequency, 0.0

    def load(self, state):
        self.d_rate = (state.p - self.rate) / self.time
        return hw.Wrench(roll=-self.gain * self.rate)


class Delayed:
    """A controller that acts on what it sampled `delay` samples ago, up to a limit."""

    sample_period = 0.5
    is_active_device = False

    def __init__(self, setup, ratio: float = 0.06, delay: int = 3, limit: float = 1e9):
        self.gain, self.moment = ratio * setup.roll.critical_damping, 0.0
        self.limit = math.radians(limit) * setup.roll.frequency
        self.rates = deque([0.0] * delay)

    def sample(self, state):
        self.rates.append(min(max(state.p, -self.limit), self.limit))
        self.moment = -self.gain * self.rates.popleft()

    def load(self, state):
        return hw.Wrench(roll=self.moment)


class Keel:
    """Its damping follows the roll at the last turning point."""

    is_active_device = False

    def __init__(self, setup):
        self.gain, self.amplitude, self.rate = 0.25 * setup.roll.critical_damping, 0.0, 0.0

    def sample(self, state):
        if state.p * self.rate < 0:
            self.amplitude = abs(state.roll)
        self.rate = state.p

    def load(self, state):
        return hw.Wrench(roll=-self.gain * self.amplitude * state.p)


class Convolution:
    """Cummins' integral, with its history in `sample`."""

    sample_period = 0.2

    def __init__(self, setup):
        frequency = np.linspace(0.005, setup.hydrodynamics.frequencies[-1], 1000)
        lags = np.arange(0, 40, self.sample_period)
        damping = -frequency[:, None, None] * setup.hydrodynamics.radiation(frequency)[0].imag
        kernel = np.tensordot(np.cos(np.outer(lags, frequency)), damping, 1) * (frequency[1] - frequency[0])
        kernel *= 2 / np.pi * self.sample_period
        self.inertia = setup.hydrodynamics.radiation(np.array([np.inf]))[0][0].real
        self.instant, self.weights = kernel[0] / 2, np.hstack(kernel[1:])
        self.past, self.now, self.next, self.sampled = np.zeros(6 * len(lags)), np.zeros(6), np.zeros(6), 0.0

    def sample(self, state):
        self.past = np.concatenate([state[7:13], self.past[:-6]])
        self.now, self.next, self.sampled = (
            self.weights @ self.past[6:],
            self.weights @ self.past[:-6],
            state.t,
        )

    def load(self, state):
        share = (state.t - self.sampled) / self.sample_period
        return hw.Wrench(*-((1 - share) * self.now + share * self.next + self.instant @ state[7:13]))


class VaryingInertia:
    """By Lagrange's equation, so that it takes no energy."""

    def __init__(self, setup):
        self.size, self.inertia = setup.ship.inertia[3], np.zeros((6, 6))

    def load(self, state):
        self.inertia[3, 3] = self.size * (0.3 + 20 * state.roll**2)
        return hw.Wrench(roll=-20 * self.size * state.roll * state.p**2)


class OneSided:
    """A damper to starboard, which resists only when it is pressed down."""

    def __init__(self, setup):
        self.arm = setup.ship.beam / 2
        self.gain = 0.06 * setup.roll.critical_damping / self.arm**2

    def load(self, state):
        up = self.gain * max(self.arm * state.p - state.w, 0.0)
        return hw.Wrench(heave=up, roll=-self.arm * up)


# Each model with its keys and its table.
ZOO = {
    "function": (drag, {}, "tested"),
    "states": (Lag, {}, "tested"),
    "delay": (Delayed, {"limit": 2.5}, "tested"),
    "keel": (Keel, {}, "tested"),
    "convolution": (Convolution, {}, "radiation"),
    "tank": ("u_tube_tank", {"gm_loss": 0.02, "damping": 0.3}, "tested"),
    "inertia": (VaryingInertia, {}, "tested"),
    "asymmetric": (OneSided, {}, "tested"),
}

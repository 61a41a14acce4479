"""A user's plain model that keeps every kind of state, for the tests of saving a run. It is also a plugin file."""

import random
from collections import deque
from dataclasses import dataclass
from enum import Enum

import numpy as np

import hullwave as hw

Mode = Enum("Mode", "PUSH PULL")


@dataclass
class Integrator:
    total: float = 0.0


@hw.force("keeper")
class Keeper(hw.Model):
    """A noisy, delayed controller with a lag, which also feels the waves and the last accelerations."""

    sample_period = 0.6
    inputs = ("extra",)

    def __init__(self, setup):
        self.states, self.outputs = {"moment": "N m", "modes": "m"}, {"wanted": "N m"}
        self.setup, self.modes, self.wanted, self.inertia = setup, np.zeros(2), 0.0, np.zeros((6, 6))
        self.delay, self.history, self.seen = deque([0.0] * 3, maxlen=3), [], {}
        self.noise, self.coin, self.integrator = np.random.default_rng(1), random.Random(2), Integrator()
        self.ring = np.zeros(4)
        self.newest = self.ring[:1]
        self.last = self.made_later = None
        self.gain, self.mode, self.held = 1.0, Mode.PUSH, hw.Wrench()

    def sample(self, state):
        self.made_later = self.made_later or Integrator()
        self.made_later.total += state.q
        self.delay.append(state.p + 1e-4 * (self.noise.normal() + self.coin.random()))
        self.history.append((state.t, state.roll))
        self.seen[round(state.t) % 3] = np.array([state.w])
        self.integrator.total += state.roll
        self.ring[1:], self.newest[:] = self.ring[:-1].copy(), state.v
        earlier = hw.wave_at(self.last, 0.0, 0.0, 0.0).w if self.last else 0.0
        self.last, self.gain = state._replace(waves=state.waves.copy()), 1 + 0.5 * np.sin(state.t)
        memory = self.history[len(self.history) // 2][1] + self.integrator.total + self.made_later.total
        memory += self.ring.sum() + sum(each[0] for each in self.seen.values()) + earlier
        memory += self.held.roll + (self.mode is Mode.PULL)
        self.mode, self.held = Mode.PULL if state.t > 1 else Mode.PUSH, hw.Wrench(roll=state.p)
        self.wanted = -1e8 * self.delay[0] + 1e4 * memory

    def load(self, state):
        self.d_moment = (self.wanted - self.moment) / 2
        self.d_modes = np.array([state.w, state.q]) - self.modes
        self.inertia[2, 2] = 1e5 * (1 + np.sin(state.t))
        sway = 1e5 * self.gain * hw.wave_at(state, 20.0, 0.0, -5.0).v - 1e5 * state.dv
        return hw.Wrench(sway=sway, heave=-1e4 * self.modes.sum(), roll=self.moment + self.extra)

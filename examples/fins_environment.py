"""A Gymnasium environment in which an agent commands the RoPax's fins. It needs `pip install gymnasium`."""

from pathlib import Path

import gymnasium
import numpy as np

import hullwave as hw

CASE = Path(__file__).with_name("ropax_fins.toml")


class FinsEnvironment(gymnasium.Env):
    """The agent sees roll, roll rate, pitch and the fins' angle in radians, and acts about once a second."""

    def __init__(self):
        self.sim = hw.Simulator(hw.load_case(CASE, {"forces.fins.gain": 0}))
        self.start = self.sim.snapshot()
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (1,), np.float32)
        self.observation_space = gymnasium.spaces.Box(-np.pi, np.pi, (4,), np.float32)

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.sim.restore(self.start)
        vector = self.sim.vector
        vector[self.sim.vector_names.index("roll")] = np.radians(self.np_random.uniform(-5, 5))
        self.sim.vector = vector
        return self.observation(), {}

    def step(self, action):
        self.sim["fins_added_demand"] = np.radians(20) * action[0]
        self.sim.step(round(1 / self.sim.time_step))
        reward = -(np.degrees(self.sim.state.roll) ** 2) - 0.1 * float(action[0]) ** 2
        return self.observation(), reward, self.sim.status == "capsized", self.sim.status == "completed", {}

    def observation(self):
        state = self.sim.state
        return np.array([state.roll, state.p, state.pitch, self.sim["fins_angle"]], np.float32)

"""A ship with known keys, and noisy records of it, for trying `fit`."""

import math
from typing import ClassVar

from scipy.signal import lfilter

import hullwave as hw

TRUTH = {"forces.damping.ratio": 0.03, "loading.gm": 1.5, "forces.brake.gain": 2e10}


@hw.force("sampled_brake", compile=True)
class Brake:
    """A moment that grows as the cube of the roll rate that was last sampled, and follows it with a lag."""

    states: ClassVar = {"moment": "N m"}
    sample_period = 0.25

    def __init__(self, setup, gain: float, lag: float = 0.3):
        self.gain, self.lag, self.moment, self.wanted = gain, lag, 0.0, 0.0

    def sample(self, state):
        self.wanted = -self.gain * state.p**3

    def load(self, state):
        self.d_moment = (self.wanted - self.moment) / self.lag
        return hw.Wrench(roll=self.moment)


def damped_ropax():
    return hw.Case(
        hull={"builtin": "ropax", "panels": 600},
        loading={"kxx": 10},
        run={"duration": 300},
        forces={"damping": {"model": "roll_damping"}, "brake": {"model": Brake}},
    ).updated(TRUTH)


def wrong_start(random):
    """Each key 30 % too high or too low."""
    return {key: value * random.choice([0.7, 1.3]) for key, value in TRUTH.items()}


def noisy(result, share, memory, random):
    """The time and roll, with noise of this share of the roll's deviation, which forgets in `memory` seconds."""
    time, roll = result["time"].values, result["roll"].values
    kept = math.exp(-(time[1] - time[0]) / memory) if memory else 0.0
    noise = lfilter([math.sqrt(1 - kept**2)], [1, -kept], random.standard_normal(len(time) + 500))[500:]
    return {"time": time, "roll": roll + share * roll.std() * noise}

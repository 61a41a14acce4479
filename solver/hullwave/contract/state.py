"""What a force is given, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# The parts of `State.context` after stage 1's signals: the heave and angles that the loop has shown to the models,
# the rotation matrix of those angles, and the pose at which the waves were last sampled.
SHOWN, ATTITUDE, SAMPLED, CONTEXT_SIZE = 30, 34, 43, 49
NO_CONTEXT = np.where(np.arange(CONTEXT_SIZE) < SHOWN, 0.0, np.nan)


class State(NamedTuple):
    """The ship at one instant, in SI units and radians.

    The position is that of G in earth axes, which are the body axes of the ship at rest at t = 0. Velocities and
    accelerations are totals, in body axes. An observer gets this instant's accelerations. A force gets those of the
    previous Runge-Kutta stage, so it should declare an `inertia` instead of using them. In a current, the position is
    over the ground, and the velocities, like those of `wave_at`, are through the water.
    """

    t: float = 0.0  # s from the start
    x: float = 0.0  # m forward
    y: float = 0.0  # m to port
    z: float = 0.0  # m up
    roll: float = 0.0  # rad, starboard down
    pitch: float = 0.0  # rad, bow down
    yaw: float = 0.0  # rad, bow to port
    u: float = 0.0  # m/s forward, with the ship's speed
    v: float = 0.0  # m/s to port
    w: float = 0.0  # m/s up
    p: float = 0.0  # rad/s about the x axis
    q: float = 0.0  # rad/s about the y axis
    r: float = 0.0  # rad/s about the z axis
    du: float = 0.0  # m/s²: the rate of u
    dv: float = 0.0  # m/s²: the rate of v
    dw: float = 0.0  # m/s²: the rate of w
    dp: float = 0.0  # rad/s²: the rate of p
    dq: float = 0.0  # rad/s²: the rate of q
    dr: float = 0.0  # rad/s²: the rate of r
    mean_speed: float = 0.0  # m/s, with the motion at wave frequencies filtered out
    mean_yaw: float = 0.0  # rad, likewise
    water_level: float = 0.0  # m: z of the still water in earth axes
    waves: np.ndarray = np.zeros((5, 0), np.float32)  # the waves round G, for `wave_at`
    ramp: float = 1.0  # the share of their full height that the waves have reached
    context: np.ndarray = NO_CONTEXT  # for `stage_one` and `attitude`; its layout is private
    hull: np.ndarray = np.zeros(0, np.int64)  # for `wetted_hull` and `pressure_load`; likewise


@dataclass(frozen=True, slots=True)
class Wrench:
    """Forces (N) and moments (N m) in body axes at G."""

    surge: float = 0.0  # N forward
    sway: float = 0.0  # N to port
    heave: float = 0.0  # N up
    roll: float = 0.0  # N m, starboard down
    pitch: float = 0.0  # N m, bow down
    yaw: float = 0.0  # N m, bow to port

    def __iter__(self) -> Iterator[float]:
        return iter((self.surge, self.sway, self.heave, self.roll, self.pitch, self.yaw))


# Where each part of a State lies in the array that the time loop keeps.
TIME, POSE, VELOCITY, ACCELERATION, MEAN_SPEED, MEAN_YAW, WATER_LEVEL, STATE_SIZE = (
    State._fields.index(name)
    for name in ("t", "x", "u", "du", "mean_speed", "mean_yaw", "water_level", "waves")
)
RAMP, CONTEXT, FRAME_SIZE = STATE_SIZE, STATE_SIZE + 1, STATE_SIZE + 1 + CONTEXT_SIZE
# The rows of `State.waves`: each column is a free wave, with its complex elevation at G at this instant.
REAL, IMAGINARY, WAVE_NUMBER, TRAVEL_X, TRAVEL_Y = range(5)

"""The springs that hold a ship to its track."""

import math

import numpy as np

import hullwave as hw


@hw.force("soft_springs", compile=True)
class SoftSprings(hw.Model):
    """Soft springs and dampers on the ship's departure from its set track and from stage 1's motion.

    They act in surge, sway and yaw, and ignore the sway and yaw of natural roll. `run.spring_period` sets their
    stiffness. A ship in `run.mode = "free_running"` has none.
    """

    stage_one_term = "mooring"
    long_waves_only = True

    def __init__(self, setup: hw.Setup) -> None:
        left = ~np.isin(hw.MOTIONS, list(setup.case.prescribed))  # a dynamometer must not feel the springs
        self.stiffness, self.damping = np.array(setup.springs) * np.outer(left, left)
        self.speed, (self.astern, self.sideways) = float(setup.speed), setup.ship.slip
        self.track = setup.ship.track_velocity(self.speed)[0]
        self.list_angle = setup.ship.list_angle * ("roll" in setup.case.run.free)

    def load(self, state: hw.State) -> hw.Wrench:
        ahead, port, up = hw.attitude(state)
        linear, speed = hw.stage_one(state), self.speed
        # The yaw rate's share in q and in r.
        level = up[1] ** 2 + up[2] ** 2
        in_q, in_r = up[1] / level, up[2] / level
        yawing = in_q * state.q + in_r * state.r
        pose = (
            state.x - self.track * state.t,
            state.y,
            state.z,
            state.roll - self.list_angle,
            state.pitch,
            state.yaw,
        )
        rates = (
            ahead[0] * state.u + ahead[1] * state.v + ahead[2] * state.w - speed - self.astern,
            port[0] * state.u
            + port[1] * state.v
            + port[2] * state.w
            - speed * linear.motion[5]
            - self.sideways,
            up[0] * state.u + up[1] * state.v + up[2] * state.w,
            state.p - up[0] * yawing,
            (up[2] * state.q - up[1] * state.r) / math.sqrt(level),
            yawing,
        )
        x = y = roll = yaw = 0.0
        for motion in range(6):
            away, rate = pose[motion] - linear.motion[motion], rates[motion] - linear.velocity[motion]
            x -= self.stiffness[0, motion] * away + self.damping[0, motion] * rate
            y -= self.stiffness[1, motion] * away + self.damping[1, motion] * rate
            roll -= self.stiffness[3, motion] * away + self.damping[3, motion] * rate
            yaw -= self.stiffness[5, motion] * away + self.damping[5, motion] * rate
        # From loads on the pose to body axes, so that they do the same work.
        yaw -= up[0] * roll
        return hw.Wrench(
            ahead[0] * x + port[0] * y,
            ahead[1] * x + port[1] * y,
            ahead[2] * x + port[2] * y,
            roll,
            in_q * yaw,
            in_r * yaw,
        )

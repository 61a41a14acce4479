"""Pressure as linear theory has it."""

import hullwave as hw


@hw.force("linear_pressure", compile=True)
class LinearPressure(hw.Model):
    """Stage 1's stiffness and Froude-Krylov load. Valid for small motions; it cannot give parametric roll."""

    stage_one_term = "pressure"
    long_waves_only = True

    def __init__(self, setup: hw.Setup) -> None:
        self.stiffness, self.weight = setup.stiffness, setup.ship.mass * hw.GRAVITY

    def load(self, state: hw.State) -> hw.Wrench:
        surge, sway, heave, roll, pitch, yaw = hw.stage_one(state).froude_krylov
        pose = state.x, state.y, state.z, state.roll, state.pitch, state.yaw
        for motion in range(6):
            surge -= self.stiffness[0, motion] * pose[motion]
            sway -= self.stiffness[1, motion] * pose[motion]
            heave -= self.stiffness[2, motion] * pose[motion]
            roll -= self.stiffness[3, motion] * pose[motion]
            pitch -= self.stiffness[4, motion] * pose[motion]
            yaw -= self.stiffness[5, motion] * pose[motion]
        # The stiffness includes the turning of the weight, so that is taken out again.
        x, y, z = hw.attitude(state)[2]
        return hw.Wrench(
            surge + self.weight * x, sway + self.weight * y, heave + self.weight * z, roll, pitch, yaw
        )

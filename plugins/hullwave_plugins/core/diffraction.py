"""The load of the waves that the hull scatters."""

import hullwave as hw


@hw.force("diffraction", compile=True)
class Diffraction(hw.Model):
    """The linear diffraction load of `[hydrodynamics]`, at the ship's position and its mean speed and heading."""

    stage_one_term = "diffraction"
    long_waves_only = True

    def load(self, state: hw.State) -> hw.Wrench:
        surge, sway, heave, roll, pitch, yaw = hw.stage_one(state).diffraction
        return hw.Wrench(surge, sway, heave, roll, pitch, yaw)

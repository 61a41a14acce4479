"""What the models that order the rudder share."""

import math

import hullwave as hw
from hullwave_plugins.manoeuvring.level_plane import supplied
from hullwave_plugins.neighbours import Steerable, offering

STEERING = "steering"


def rudder_of(setup: hw.Setup) -> Steerable:
    """The rudder that is to follow the orders."""
    if (rudder := offering(setup, Steerable)) is not None:
        return rudder
    raise hw.InputError('there is no rudder to steer with. Add a force with model = "rudder".')


class Trial:
    """A scripted manoeuvre. Until its `start` an autopilot, if there is one, has the helm."""

    order = 50
    linear_without_sample = True

    def __init__(self, setup: hw.Setup, angle: float, start: float) -> None:
        run, most = setup.case.run, math.degrees(rudder_of(setup).max_angle)
        if run.mode != "free_running" or not {"sway", "yaw"} <= set(run.free):
            raise hw.InputError(
                "the ship cannot turn while it is held on its course. "
                'Set run.mode = "free_running", with sway and yaw free.'
            )
        if not 0 < abs(angle) <= most + 1e-9:
            raise hw.InputError(f"angle must not be zero, nor past the rudder's max_angle, {most:g}°.")
        if run.duration and start >= run.duration:
            raise hw.InputError(
                "the run ends before the manoeuvre starts. Lower start, or raise run.duration."
            )
        self.supplies = ("a scripted manoeuvre", *([] if supplied(setup, STEERING) else [STEERING]))
        self.trial_order, self.on_trial = math.radians(angle), 0.0
        # Rounding must not put the start off by a step.
        self.start = start * (1 - 1e-12)
        self.course = self.turned = 0.0

    def load(self, state: hw.State) -> hw.Wrench:
        return hw.Wrench()

"""The ship's weight."""

import hullwave as hw


@hw.force("gravity", compile=True)
class Gravity(hw.Model):
    """The ship's weight. It has a moment only if `loading.tcg` puts it off the centreplane."""

    stage_one_term = "gravity"
    long_waves_only = True

    def __init__(self, setup: hw.Setup) -> None:
        self.weight, self.tcg = setup.ship.mass * hw.GRAVITY, float(setup.ship.tcg)

    def load(self, state: hw.State) -> hw.Wrench:
        x, y, z = hw.attitude(state)[2]
        down = -self.weight
        return hw.Wrench(down * x, down * y, down * z, down * z * self.tcg, 0.0, -down * x * self.tcg)

"""GM and GZ as the waves pass."""

from typing import ClassVar

import hullwave as hw


@hw.observer("stability", compile=True)
class Stability:
    """Records the ship's stability at each step. [observers.stability] gives `stability_gm` and `stability_gz`.

    - `gm` is the GM that the ship would have upright, at this instant's heave, pitch and wave. It comes from the
      hydrostatic and Froude-Krylov pressure on the wetted panels, by `hw.metacentric_height`.
    - `gz` is the righting lever at her actual heel: the roll moment of `[forces.pressure]` and the weight is
      −mg GZ. It has the sign of the roll where it rights her, and it includes the moment of an oblique wave.

    Both are moments divided by the ship's weight, and not by her buoyancy at that instant. They leave out the free
    surfaces of tanks, and every other force.
    """

    outputs: ClassVar = {"gm": "m", "gz": "m"}
    inputs: ClassVar = {"moment": "force.pressure.roll"}
    long_waves_only = True

    def __init__(self, setup: hw.Setup) -> None:
        self.weight, self.tcg = setup.ship.mass * hw.GRAVITY, float(setup.ship.tcg)
        self.moment = 0.0

    def sample(self, state: hw.State) -> None:
        self.gm = hw.metacentric_height(state)
        self.gz = self.tcg * hw.attitude(state)[2][2] - self.moment / self.weight

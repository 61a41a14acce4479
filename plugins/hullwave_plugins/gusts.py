"""Gusts, on top of the steady wind."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.neighbours import SteadyWind, offering

_COMPONENTS = 256
_LENGTH = 1200.0  # m


@hw.force("gusts", compile=True)
class Gusts:
    """Adds turbulence to the speed of the case's `wind`, with Davenport's spectrum:

        S(f) = 4 κ U² x² / (f (1 + x²)^(4/3)),  x = 1200 m · f / U

    U is the wind speed and κ is `surface_drag`, so the variance is 6 κ U². The output `speed` is the gust at a
    point. Small eddies do not cover the ship's lateral area A, so the gust that acts on it, `felt`, is reduced by
    the aerodynamic admittance 1 / (1 + (2 f √A / U)^(4/3)). The gusts travel with the wind, and the ship meets them
    at its set speed and course. They grow over the first few seconds. Each `seed` and each `run.realisation` gives
    a different record.

    Range: full scale, and gusts along the wind only.
    """

    order = 1  # after the wind
    outputs: ClassVar = {"speed": "m/s", "felt": "m/s"}
    adds_to: ClassVar = {"felt": "added_speed"}

    def __init__(
        self,
        setup: hw.Setup,
        surface_drag: Annotated[float, Field(gt=0, le=0.02)] = 0.003,
        admittance: bool = True,
        seed: Annotated[int, Field(ge=0)] = 0,
    ) -> None:
        wind: SteadyWind | None = offering(setup, SteadyWind)
        if wind is None or not wind.speed:
            raise hw.InputError(
                'gusts need a steady wind. Add a force with model = "wind", and give it a speed.'
            )
        # The third number keeps the gusts independent of a sea that has the same seed.
        random = np.random.default_rng([seed, setup.case.run.realisation, 1])
        # Each component has an equal share of the variance. Uneven frequencies keep the record from repeating.
        below = (np.arange(_COMPONENTS) + random.uniform(0.25, 0.75, _COMPONENTS)) / _COMPONENTS
        hertz = np.sqrt((1 - below) ** -3 - 1) * wind.speed / _LENGTH
        self.amplitude = wind.speed * math.sqrt(12 * surface_drag / _COMPONENTS)
        ahead, aside = setup.ship.track_velocity(setup.speed)
        self.frequency = (
            2
            * math.pi
            * hertz
            * (1 - (ahead * wind.along + aside * getattr(wind, "across", 0.0)) / wind.speed)
        )
        self.phase = random.uniform(0, 2 * math.pi, _COMPONENTS)
        self.share = 1 / (1 + admittance * (2 * hertz * math.sqrt(wind.lateral_area) / wind.speed) ** (4 / 3))
        self.growth, self.summed_at, self.speed, self.felt = setup.ship.time_scale, 0.0, 0.0, 0.0

    def load(self, state: hw.State) -> hw.Wrench:
        if state.t != self.summed_at:  # the stages of a step share their instants
            speed = felt = 0.0
            for index in range(_COMPONENTS):
                part = math.cos(self.frequency[index] * state.t + self.phase[index])
                speed += part
                felt += part * self.share[index]
            size = self.amplitude * math.tanh(state.t / self.growth)
            self.speed, self.felt, self.summed_at = size * speed, size * felt, state.t
        return hw.Wrench()

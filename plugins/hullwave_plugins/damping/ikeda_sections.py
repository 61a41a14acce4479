"""Roll damping estimated from the hull's own sections."""

import math
from typing import Annotated, ClassVar

import numpy as np

import hullwave as hw
from hullwave_plugins.damping.ikeda import (
    Amplitude,
    KeelLength,
    KeelWidth,
    Viscosity,
    check_keels,
    fitted_polynomial,
    table_speeds,
)
from hullwave_plugins.damping.ikeda_parts import IkedaSection, hull_lift
from hullwave_plugins.damping.polynomial import COEFFICIENTS, HULL_ROLL_DAMPING, RollPolynomial


@hw.force("ikeda_sections", compile=True)
class IkedaSections(RollPolynomial):
    """Roll damping by Ikeda's method, from the breadth, draught and area of each of the hull's stations.

    - Friction is from Kato's formula, and rises with speed.
    - Eddy damping is from the Lewis form of each station below the roll axis, and the bilge radius that gives its
      area. It falls with speed.
    - Bilge keels add their normal force and their pressure on the hull, at any speed. They are centred at
      `bilge_keel_x`, and lie on the bilge of each station that they pass.
    - The lift of the hull and the keels is proportional to speed.
    - The wave component is the solver's potential damping.

    The sum at the natural frequency is converted to a moment as in `ikeda`.

    One detail differs from the published method, and matters only above an area coefficient of 0.995. Ikeda's
    factor for a tight bilge rests on a cylinder that is listed with a coefficient of 0.997, although its radius
    gives 0.9986. With the exact area, which a mesh has, the factor would give twice that cylinder's measured
    damping. It is therefore rescaled to the cylinder's true shape.

    Source: Himeno (1981) and ITTC 7.5-02-07-04.5, by way of public implementations; the keels' lift after Ikeda
    (1994).

    Range: displacement monohulls of any CB and B/d, with G above about half the draught, while the keels stay under
    water. A skeg counts only through the shape of its stations.
    """

    supplies = (HULL_ROLL_DAMPING,)
    has_cross_flow = True
    outputs: ClassVar = COEFFICIENTS

    def __init__(
        self,
        setup: hw.Setup,
        bilge_keel_width: KeelWidth = 0.0,
        bilge_keel_length: KeelLength = 0.0,
        bilge_keel_x: Annotated[float, "m forward of midships, of their middle"] = 0.0,
        amplitude: Amplitude = 25.0,
        viscosity: Viscosity = 1.14e-6,
    ) -> None:
        check_keels(setup.ship, bilge_keel_width, bilge_keel_length)
        if "roll" not in setup.case.run.free:
            self.tabulate(setup.speed, setup.speed, 0, 0, 0)
            return
        hw.warn_if_shallow("Ikeda's method for eddies, bilge keels and lift", setup.ship)
        frequency = setup.roll.frequency
        hull = _Hull(setup.ship, frequency, viscosity, bilge_keel_width, bilge_keel_length, bilge_keel_x)
        self.roll_damping_parts = lambda amplitudes: hull.at_speed(hull.at_rest(amplitudes), setup.speed)
        speeds, amplitudes = table_speeds(setup), math.radians(amplitude) * np.linspace(0.1, 1, 19)
        at_rest = hull.at_rest(amplitudes)
        totals = (np.sum([*hull.at_speed(at_rest, speed).values()], axis=0) for speed in speeds)
        rows = [fitted_polynomial(frequency * amplitudes, total) for total in totals]
        self.tabulate(setup.speed, speeds, *np.transpose(rows))


class _Hull:
    """The sums over the stations, in N m s."""

    def __init__(
        self, ship: hw.Ship, frequency: float, viscosity: float, width: float, length: float, middle: float
    ) -> None:
        self._ship, self._frequency, self._viscosity, self._width = ship, frequency, viscosity, width
        wet = [station for station in ship.sections if station.area > 1e-6 * ship.beam * ship.draught]
        points = [np.concatenate(station.contours) for station in wet]
        # The greatest breadth and not the waterline's, so that a bulb has a Lewis form too.
        beam, draught = np.array([(2 * p[:, 0].max(), -p[:, 1].min()) for p in points]).T
        x, area, self._lengths = np.array([(s.x, s.area, s.length) for s in wet]).T
        self._sections = IkedaSection(beam, draught, np.minimum(area / (beam * draught), 1), ship.water_level)
        if points[int(area.argmax())][:, 0].min() > 0.01 * ship.beam:
            raise hw.InputError("Ikeda's method is for a single hull. Use roll_damping or roll_decay.")
        if ship.water_level > 0.5 * ship.draught:
            hw.warn("G is below half the draught, which is outside the range of Ikeda's method.")

        # At unit speed and density.
        self._lift = hull_lift(
            ship.lpp, ship.beam, ship.draught, ship.midship_coefficient, ship.water_level, 1
        )
        if not width:
            return
        aft, fore = middle - length / 2, middle + length / 2
        if aft < x[0] - 0.01 * ship.lpp or fore > x[-1] + 0.01 * ship.lpp:
            raise hw.InputError(
                f"the bilge keels run from {aft:.4g} to {fore:.4g} m forward of midships, and the hull only from "
                f"{x[0]:.4g} to {x[-1]:.4g} m. bilge_keel_x is the place of their middle."
            )
        self._keel_lengths = np.diff(np.clip(np.r_[aft, (x[1:] + x[:-1]) / 2, fore], aft, fore))
        lever = np.average(self._sections.keel_lever, weights=self._keel_lengths) + width / 2
        self._lift += math.pi * (width * lever) ** 2
        if (least := np.min(self._sections.fullness, where=self._keel_lengths > 0, initial=1)) < 0.55:
            hw.warn(
                f"The bilge keels reach a section with an area coefficient of {least:.2f}, which has no bilge. "
                "Ikeda's method is outside its range there."
            )

    def at_rest(self, amplitudes: np.ndarray) -> dict[str, np.ndarray]:
        """The parts that a ship at rest has, at these amplitudes."""
        sections, roll = self._sections, (amplitudes[:, None], self._frequency)
        parts = {
            "friction": sections.friction(*roll, self._viscosity) @ self._lengths,
            "eddies": sections.eddies(*roll) @ self._lengths,
        }
        if self._width:
            pressure = np.maximum(sections.keel_pressure(*roll, self._width), 0)
            parts["bilge keels"] = (sections.keel_drag(*roll, self._width) + pressure) @ self._keel_lengths
        return {name: self._ship.density * part for name, part in parts.items()}

    def at_speed(self, at_rest: dict[str, np.ndarray], speed: float) -> dict[str, np.ndarray]:
        """Speed adds lift and friction, and sweeps the eddies away."""
        reduced = speed / (self._frequency * self._ship.lpp)
        return at_rest | {
            "friction": at_rest["friction"] * (1 + 4.1 * reduced),
            "eddies": at_rest["eddies"] / (1 + (reduced / 0.04) ** 2),
            "lift": np.full(len(at_rest["eddies"]), self._ship.density * self._lift * speed),
        }

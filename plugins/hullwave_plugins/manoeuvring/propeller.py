"""One or two fixed-pitch propellers at constant revolutions."""

import math
from pathlib import Path
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring import open_water
from hullwave_plugins.manoeuvring.coefficients import Coefficients, coefficients_of
from hullwave_plugins.manoeuvring.level_plane import AT_REST, level_motion
from hullwave_plugins.manoeuvring.open_water import thrust_over_density

Fraction = Annotated[float, Field(gt=-0.5, lt=0.9)]
Positive = Annotated[float, Field(gt=0)]
_PITCH_RATIO_ONE = (0.45, -0.3, -0.125)


@hw.force("propeller", compile=True)
class Propeller:
    """The thrust of one or two propellers at constant revolutions, as in Yasukawa and Yoshimura (2015).

        X = (1 − t) Σ ρ n² D⁴ KT(J),  J = (1 − w) u / (nD)

    u is relative to the waves' orbital velocity at the shaft. The thrust is proportional to the fraction of the
    disc that is below the incident wave's surface. Without `revolutions`, n is the rate that holds the set speed in
    calm water, so waves and turns slow the ship.

    Give KT as the polynomial `kt` in J, with the constant first, as a `curve` of [J, KT] pairs, or as a `file` with
    those columns. The default is typical of a pitch ratio of 1. At a drift angle β at the propeller, the wake
    fraction is w = w0 exp(−4β²). With `c_1`, it is given by (1 − w)/(1 − w0) = 1 + (1 − exp(−C1 |β|))(C2 − 1),
    where C2 is `c_2_plus` in a turn to starboard.

    Defaults: missing keys come from the file of `mmg_hull`, or else from the ship. It then has Taylor's wake
    fraction, and one propeller with D = 0.65 T (two of 4.8 m for the bundled RoPax), whose tips clear the baseline
    by D/20.

    Range: ahead revolutions, without ventilation.
    """

    order = 20  # after whatever gives resistance
    supplies = ("thrust",)
    long_waves_only = True
    inputs = ("oscillating_v", "oscillating_r")
    outputs: ClassVar = {"thrust": "N", "revolutions": "1/s", "inflow": "m/s", "race": "m/s", "immersed": "1"}

    def __init__(
        self,
        setup: hw.Setup,
        count: Annotated[int, Field(ge=1, le=2)] | None = None,
        diameter: Annotated[float, "m", Field(gt=0)] | None = None,
        spacing: Annotated[float, "m between two shafts", Field(gt=0)] | None = None,
        revolutions: Annotated[float, "1/s", Field(ge=0)] | None = None,
        kt: Annotated[tuple[float, ...], Field(min_length=2)] | None = None,
        curve: Annotated[tuple[tuple[float, float], ...], Field(min_length=2)] | None = None,
        file: Path | None = None,
        wake: Fraction | None = None,
        thrust_deduction: Fraction | None = None,
        x_p: Annotated[float, "Lpp forward of midships", Field(ge=-1, le=0.5)] | None = None,
        c_1: Positive | None = None,
        c_2_plus: Positive | None = None,
        c_2_minus: Positive | None = None,
        height: Annotated[float, "m from the baseline up to the shaft"] | None = None,
    ) -> None:
        ship, known = setup.ship, coefficients_of(setup)
        ropax = setup.case.hull.builtin == "ropax"
        self.count = count or (2 if ropax else 1)
        self.diameter = known.choose(diameter, "d_p", 4.8 * ship.lpp / 158 if ropax else 0.65 * ship.draught)
        if spacing and self.count == 1:
            raise hw.InputError("spacing is for two propellers: set count = 2, or remove it.")
        self.offset = (spacing or 0.35 * ship.beam) / 2 * (self.count - 1)
        block, single = ship.block_coefficient, self.count == 1
        self.wake = known.choose(wake, "w_p0", max(0.5 * block - 0.05 if single else 0.55 * block - 0.2, 0))
        if wake is None and "w_p0" not in known.values:
            hw.warn_if_shallow("Taylor's wake fraction", ship)
        deduction = 0.6 * self.wake if single else 0.7 * self.wake + 0.06
        self.delivered = 1 - known.choose(thrust_deduction, "t_p", deduction)
        self.density, self.midships = float(ship.density), ship.midships
        self.lever = known.choose(x_p, "x_p", -0.48) * ship.lpp
        self.x, _, self.z = ship.from_g(self.lever, 0.0, 0.55 * self.diameter if height is None else height)
        self.load_span = self.x
        self.watched_point = self.x, 0.0, self.z + self.diameter / 2
        self.immersed = _immersed_disc(2 * (ship.water_level - self.z) / self.diameter)
        if not self.immersed:
            raise hw.InputError(
                "the propeller is out of the water at this draught. Check its height and diameter."
            )
        self.c_1 = known.choose(c_1, "c_1", 0.0)
        self.c_2_plus = known.choose(c_2_plus, "c_2_plus", 0.0)
        self.c_2_minus = known.choose(c_2_minus, "c_2_minus", 0.0)
        if any(given := (self.c_1, self.c_2_plus, self.c_2_minus)) and not all(given):
            raise hw.InputError("c_1, c_2_plus and c_2_minus go together: give all three, or none.")

        advance, self.curve = _curve(known, kt, curve, file)
        self.step = float(advance[1])
        self.revolutions = self._balancing(setup) if revolutions is None else revolutions
        self.inflow, self.oscillating_v, self.oscillating_r = (1 - self.wake) * setup.speed, 0.0, 0.0
        self.thrust = self._thrust(self.revolutions, self.inflow)
        disc = self.count * math.pi * self.diameter**2 / 4
        self.loading = 2 / (self.density * disc)
        self.race = math.sqrt(max(self.inflow**2 + self.loading * self.thrust, 0))
        self._check(setup, float(advance[-1]))

    def load(self, state: hw.State) -> hw.Wrench:
        v, turning, _, sin_roll = level_motion(state)
        r = turning - self.oscillating_r
        v += self.midships * r - self.oscillating_v
        speed = math.sqrt(state.u**2 + v**2)
        drift = math.atan2(v, state.u) + self.lever * r / speed if speed > AT_REST else 0.0
        if self.c_1:
            side = self.c_2_plus if drift > 0 else self.c_2_minus
            share = (1 - self.wake) * (1 + (1 - math.exp(-self.c_1 * abs(drift))) * (side - 1))
        else:
            share = 1 - self.wake * math.exp(-4 * drift**2)
        wave = hw.wave_at(state, self.x, 0.0, self.z)
        self.inflow = share * (state.u - wave.u)

        tip, faster = self.revolutions * self.diameter, share * self.offset * turning
        lifted = self.offset * sin_roll
        port_wet = _immersed_disc(2 * (wave.depth - lifted) / self.diameter)
        starboard_wet = _immersed_disc(2 * (wave.depth + lifted) / self.diameter)
        port = port_wet * thrust_over_density(self.curve, self.step, tip, self.inflow - faster)
        starboard = starboard_wet * thrust_over_density(self.curve, self.step, tip, self.inflow + faster)
        self.immersed = (port_wet + starboard_wet) / 2
        each = self.density * self.diameter**2
        self.thrust = each * self.count * (port + starboard) / 2
        # A fused multiply-add would leave a rounding error between equal screws, and so start a ship rolling.
        uneven = starboard - port if faster or lifted else 0.0
        # The speed far down the race, by momentum theory. A braking propeller can at most stop the flow.
        square = self.inflow * abs(self.inflow) + self.loading * self.thrust
        self.race = math.sqrt(square) if square > 0 else max(-math.sqrt(-square), min(self.inflow, 0.0))
        return hw.Wrench(surge=self.delivered * self.thrust, yaw=self.delivered * each * self.offset * uneven)

    def _thrust(self, revolutions: float, inflow: float) -> float:
        unit = thrust_over_density(self.curve, self.step, revolutions * self.diameter, inflow)
        return self.immersed * self.count * self.density * self.diameter**2 * unit

    def _balancing(self, setup: hw.Setup) -> float:
        """The revolutions at which thrust meets resistance at the set speed."""
        if not setup.speed:
            return 0.0
        models = [model for model in setup.models.values() if hasattr(model, "calm_water_resistance")]
        needed = sum(model.calm_water_resistance(setup.speed) for model in models) / self.delivered
        if needed <= 0:
            raise hw.InputError(
                "no model gives a resistance to find the revolutions from. Add holtrop_mennen or "
                "resistance_table, or set revolutions."
            )
        inflow = (1 - self.wake) * setup.speed
        low, high = 0.0, inflow / self.diameter
        while self._thrust(high, inflow) < needed:
            high *= 2
        for _ in range(55):
            middle = (low + high) / 2
            low, high = (middle, high) if self._thrust(middle, inflow) < needed else (low, middle)
        return high

    def _check(self, setup: hw.Setup, last_advance: float) -> None:
        run, tip = setup.case.run, self.revolutions * self.diameter
        if run.mode == "moored" and "surge" in run.free:
            hw.warn(
                'The propeller does not set the speed while run.mode is "moored": the springs do, so the ship '
                'loses none in waves. Set run.mode = "free_running".'
            )
        if not 0.15 < self.diameter / setup.ship.draught < 1.5:
            hw.warn(
                f"The propeller's diameter is {self.diameter:.3g} m at a draught of {setup.ship.draught:.3g} m. "
                "Check that it is in metres, at the hull's scale."
            )
        if tip and self.inflow > last_advance * tip:
            hw.warn(
                f"The propeller works at J = {self.inflow / tip:.2f}, past its curve's end, {last_advance:.2f}."
            )
        if tip > 3 * setup.ship.lpp / setup.ship.time_scale:
            hw.warn(
                f"The propeller turns {self.revolutions:.3g} times a second. Check that revolutions is "
                "per second, and not per minute."
            )


@hw.kernel
def _immersed_disc(depth: float) -> float:
    """The share of a disc that is under water, when its centre is so many radii deep."""
    if abs(depth) >= 1:
        return 1.0 if depth > 0 else 0.0
    return (math.acos(-depth) + depth * math.sqrt(1 - depth**2)) / math.pi


def _curve(
    known: Coefficients,
    kt: tuple[float, ...] | None,
    points: tuple[tuple[float, float], ...] | None,
    file: Path | None,
) -> open_water.Curve:
    hw.one_of(kt=kt, curve=points, file=file, required=False)
    if file:
        return open_water.from_file(file)
    if points:
        return open_water.from_points(*np.transpose(points))
    terms = tuple(known.values.get(f"k_{power}", 0.0) for power in range(3))
    return open_water.from_polynomial(kt or (terms if any(terms) else _PITCH_RATIO_ONE))

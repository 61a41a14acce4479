"""Roll damping estimated from the ship's particulars."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.damping.ikeda_formula import IkedaFormula
from hullwave_plugins.damping.polynomial import COEFFICIENTS, HULL_ROLL_DAMPING, MOST_SPEEDS, RollPolynomial

KeelWidth = Annotated[float, "m, from the shell", Field(ge=0)]
KeelLength = Annotated[float, "m, of each", Field(ge=0)]
Amplitude = Annotated[float, "deg", Field(ge=2, le=40)]
Viscosity = Annotated[float, "m2/s", Field(gt=0, lt=1e-4)]


@hw.force("ikeda", compile=True)
class Ikeda(RollPolynomial):
    """Roll damping by the simplified Ikeda formula: skin friction, eddies, bilge keels and hull lift.

    The formula gives the equivalent linear damping B(a) at the amplitude a and the natural frequency ω. That is
    converted to a moment by fitting b1, b2 and b3 up to `amplitude`. They follow the ship's mean speed.

        K = −(b1 p + b2 p|p| + b3 p³),  B(a) = b1 + (8/3π) b2 ωa + (3/4) b3 (ωa)²

    With `wave = "hull"`, the wave component is the solver's potential damping. With `wave = "ikeda"`, Ikeda's wave
    component replaces that at the natural frequency.

    Source: Kawahara, Maekawa and Ikeda (2009); forward speed after ITTC 7.5-02-07-04.5.

    Range: CB 0.5 to 0.85, B/d 2.5 to 4.5, CM 0.9 to 0.99, OG/d −1.5 to 0.2, ω√(B/2g) up to 1, and keels 0.01 to
    0.06 B wide and 0.05 to 0.4 Lpp long. Outside this range the formula is extrapolated, with a warning. A negative
    component, such as that of eddies above CB 0.845, is set to zero.
    """

    supplies = (HULL_ROLL_DAMPING,)
    has_cross_flow = True
    outputs: ClassVar = COEFFICIENTS

    def __init__(
        self,
        setup: hw.Setup,
        bilge_keel_width: KeelWidth = 0.0,
        bilge_keel_length: KeelLength = 0.0,
        amplitude: Amplitude = 25.0,
        wave: Literal["hull", "ikeda"] = "hull",
        viscosity: Viscosity = 1.14e-6,
    ) -> None:
        ship = setup.ship
        check_keels(ship, bilge_keel_width, bilge_keel_length)
        if "roll" not in setup.case.run.free:
            self.tabulate(setup.speed, setup.speed, 0, 0, 0)
            return
        frequency = setup.roll.frequency
        formula = IkedaFormula(
            ship.lpp, ship.beam, ship.draught, ship.block_coefficient, ship.midship_coefficient, ship.kg,
            frequency, bilge_keel_width, bilge_keel_length, ship.density, viscosity,
        )  # fmt: skip
        if outside := formula.outside_range():
            hw.warn(f"The simplified Ikeda formula is used outside its range: {'; '.join(outside)}.")
        if wave == "ikeda":
            hw.warn_if_shallow("Ikeda's wave damping", ship, frequency, setup.speed)
        hw.warn_if_shallow("The simplified Ikeda formula", ship)

        speeds = table_speeds(setup)
        linear = np.array([formula.friction(speed) + formula.lift(speed) for speed in speeds])
        if wave == "ikeda":
            linear += _not_negative("wave", formula.wave, speeds) - setup.roll.potential_damping
        eddies = _not_negative("eddy", lambda speed: formula.eddy(1.0, speed), speeds)
        amplitudes = math.radians(amplitude) * np.linspace(0.1, 1, 19)
        keels = _not_negative("bilge keel", formula.bilge_keels, amplitudes)
        b1, b2, b3 = fitted_polynomial(frequency * amplitudes, keels)
        self.tabulate(setup.speed, speeds, linear + b1, eddies * 3 * math.pi / (8 * frequency) + b2, b3)
        if not self.b1 + self.b2 * frequency * amplitudes[0] < setup.roll.critical_damping:
            raise hw.InputError(
                "the formula gives more than critical damping, because this ship is far from those it was fitted to. "
                "Use ikeda_sections, roll_damping or roll_decay."
            )

        def parts(angles: np.ndarray) -> dict[str, np.ndarray]:
            each = {
                "friction": formula.friction(setup.speed),
                "eddies": formula.eddy(1.0, setup.speed) * angles,
                "bilge keels": np.array([formula.bilge_keels(angle) for angle in angles]),
                "lift": formula.lift(setup.speed),
            }
            found = {name: np.maximum(part, np.zeros(len(angles))) for name, part in each.items()}
            if wave == "ikeda":
                excess = max(formula.wave(setup.speed), 0) - setup.roll.potential_damping
                found["Ikeda's waves less the hull's"] = np.full(len(angles), excess)
            return found

        self.roll_damping_parts = parts


def check_keels(ship: hw.Ship, width: float, length: float) -> None:
    """Refuse bilge keels that cannot be meant."""
    if bool(width) != bool(length):
        raise hw.InputError("bilge keels need both bilge_keel_width and bilge_keel_length, in metres.")
    if length > ship.lpp or width > ship.beam / 4:
        raise hw.InputError("the bilge keels are too large for this hull: give their size in metres.")


def table_speeds(setup: hw.Setup) -> np.ndarray:
    """The set speed is one of them, and the eddies' quick fall at low speed is resolved."""
    fastest = max(1.5 * setup.speed, 0.4 * setup.ship.lpp / setup.ship.time_scale)
    return np.unique(np.r_[fastest * np.linspace(0, 1, MOST_SPEEDS - 1) ** 1.5, setup.speed])


def _not_negative(name: str, part: Callable[[float], float], at: np.ndarray) -> np.ndarray:
    values = np.array([part(value) for value in at])
    if values.min() < 0:
        hw.warn(
            f"The simplified Ikeda formula gives this hull a negative {name} damping, which is taken as zero. "
            "The total is probably too low: prefer a decay test."
        )
    return np.maximum(values, 0)


def fitted_polynomial(rates: np.ndarray, equivalent: np.ndarray) -> np.ndarray:
    """The b1, b2 and b3, none negative, of least relative error at these amplitudes of roll rate."""
    best, least = np.zeros(3), math.inf
    if not equivalent.all():
        return best
    shares = np.column_stack([rates**0, 8 / (3 * math.pi) * rates, 0.75 * rates**2]) / equivalent[:, None]
    for terms in (list(some) for count in (1, 2, 3) for some in combinations(range(3), count)):
        trial = np.zeros(3)
        trial[terms] = np.linalg.lstsq(shares[:, terms], np.ones(len(rates)))[0]
        if trial.min() >= 0 and (error := float(np.linalg.norm(shares @ trial - 1))) < least:
            best, least = trial, error
    return best

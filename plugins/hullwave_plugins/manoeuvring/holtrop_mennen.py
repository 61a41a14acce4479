"""Calm-water resistance by Holtrop and Mennen's regression."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring.resistance_curve import ResistanceCurve

Area = Annotated[float, "m2", Field(ge=0)]


@dataclass(frozen=True)
class HullForm:
    """What the regression knows of a ship, in SI units. Coefficients are on the waterline length."""

    length: float
    beam: float
    draught: float
    forward_draught: float
    volume: float
    wetted_area: float
    midship: float
    waterplane: float
    lcb: float  # per cent of the length, forward of its middle
    bulb_area: float
    bulb_height: float
    transom_area: float
    appendage_area: float  # times 1 + k2
    stern: float

    @property
    def prismatic(self) -> float:
        """CP."""
        return self.volume / (self.length * self.beam * self.draught * self.midship)

    @property
    def run(self) -> float:
        """The length of the run."""
        cp = self.prismatic
        return self.length * (1 - cp + 0.06 * cp * self.lcb / (4 * cp - 1))

    @property
    def form_factor(self) -> float:
        """1 + k1."""
        depth, cp = self.draught / self.length, self.prismatic
        c12 = depth**0.2228446 if depth > 0.05 else 48.2 * max(depth - 0.02, 0) ** 2.078 + 0.479948
        fullness = (0.95 - cp) ** -0.521448 * (1 - cp + 0.0225 * self.lcb) ** 0.6906
        return (1 + 0.003 * self.stern) * (0.93 + c12 * (self.beam / self.run) ** 0.92497 * fullness)

    @property
    def bulb_factor(self) -> float:
        """c2, the share of the wave resistance that the bulb leaves."""
        cover = 0.31 * math.sqrt(self.bulb_area) + self.forward_draught - self.bulb_height
        return math.exp(-1.89 * math.sqrt(0.56 * self.bulb_area**1.5 / (self.beam * self.draught * cover)))

    @property
    def correlation_allowance(self) -> float:
        """CA."""
        shallow = max(0.04 - self.forward_draught / self.length, 0) * (self.prismatic * self.midship) ** 4
        ballast = 0.003 * math.sqrt(self.length / 7.5) * self.bulb_factor * shallow
        return 0.006 * (self.length + 100) ** -0.16 - 0.00205 + ballast


@hw.force("holtrop_mennen", compile=True)
class HoltropMennen(ResistanceCurve):
    """The calm-water resistance by the method of Holtrop and Mennen (1982).

        X = −[R_F (1 + k1) + R_APP + R_W + R_B + R_TR + R_A]

    The form parameters are measured on the hull. `bulb_area` and `bulb_height` are those of the section at the fore
    end of the waterline, and `transom_area` is that at its aft end. `stern` is −10 for V sections, 0 for normal
    ones and 10 for U sections. `appendage_factor` is 1 + k2.

    Range: full-size ships with CP 0.55 to 0.85, L/B 3.9 to 9.5 and B/T 2.1 to 4, up to a Froude number of 0.45 for
    fine hulls and 0.24 for full ones.
    """

    def __init__(
        self,
        setup: hw.Setup,
        bulb_area: Area | None = None,
        bulb_height: Annotated[float, "m above the keel", Field(gt=0)] | None = None,
        transom_area: Area | None = None,
        appendage_area: Area = 0.0,
        appendage_factor: Annotated[float, Field(ge=1)] = 1.5,
        stern: Annotated[float, Field(ge=-25, le=10)] = 0.0,
        correlation_allowance: Annotated[float, Field(ge=-0.001, le=0.005)] | None = None,
        viscosity: Annotated[float, "m2/s", Field(gt=1e-7, lt=1e-5)] = 1.1883e-6,
    ) -> None:
        ship = setup.ship
        bulb, height, transom = _ends(ship)
        form = HullForm(
            ship.waterline_length,
            ship.beam,
            ship.draught,
            ship.draught - ship.trim / 2,
            ship.volume,
            ship.wetted_area,
            ship.midship_coefficient,
            ship.waterplane_area / (ship.waterline_length * ship.beam),
            -100 * ship.midships / ship.waterline_length,
            bulb if bulb_area is None else bulb_area,
            bulb_height or height,
            transom if transom_area is None else transom_area,
            appendage_area * appendage_factor,
            stern,
        )
        _check(form, setup.speed, correlation_allowance)
        hw.warn_if_shallow("Holtrop and Mennen's resistance", ship, speed=setup.speed)
        super().__init__(
            setup,
            lambda at: ship.density * sum(parts(form, at, viscosity, correlation_allowance).values()) / at**2,
        )


def parts(
    form: HullForm, speed: np.ndarray, viscosity: float, allowance: float | None = None
) -> dict[str, np.ndarray]:
    """Each part of the resistance over the water's density, at speeds above zero."""
    head = speed**2 / 2
    # The friction line is for turbulent flow, and has a pole at a Reynolds number of 100.
    friction = 0.075 / (np.log10(np.maximum(speed * form.length / viscosity, 1e5)) - 2) ** 2
    transom_depth = 2 * form.transom_area / (form.beam * (1 + form.waterplane))
    transom_froude = speed / math.sqrt(hw.GRAVITY * transom_depth) if transom_depth else np.inf
    return {
        "viscous": head * form.wetted_area * friction * form.form_factor,
        "appendages": head * form.appendage_area * friction,
        "waves": _waves(form, speed / math.sqrt(hw.GRAVITY * form.length)),
        "bulb": _bulb(form, speed),
        "transom": head * form.transom_area * 0.2 * np.maximum(1 - 0.2 * transom_froude, 0),
        "correlation": head
        * form.wetted_area
        * (form.correlation_allowance if allowance is None else allowance),
    }


def _waves(form: HullForm, froude: np.ndarray) -> np.ndarray:
    length, beam, draught, cp = form.length, form.beam, form.draught, form.prismatic
    width, slenderness = beam / length, length / form.volume ** (1 / 3)
    fineness = width**-0.80856 * (1 - form.waterplane) ** 0.30484 * (1 - cp - 0.0225 * form.lcb) ** 0.6367
    entrance = 1 + 89 * math.exp(-fineness * (form.run / beam) ** 0.34574 * (100 / slenderness**3) ** 0.16302)
    c7 = 0.229577 * width ** (1 / 3) if width < 0.11 else width if width < 0.25 else 0.5 - 0.0625 / width
    c1 = 2223105 * c7**3.78613 * (draught / beam) ** 1.07961 * (90 - entrance) ** -1.37565
    c5 = 1 - 0.8 * form.transom_area / (beam * draught * form.midship)
    c15 = min(-1.69385 + max(slenderness - 8, 0) / 2.36, 0)
    c16 = 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3 if cp < 0.8 else 1.73014 - 0.7067 * cp
    m1 = 0.0140407 * length / draught - 1.75254 / slenderness - 4.79323 * width - c16
    m2 = c15 * cp**2 * np.exp(-0.1 / froude**2)
    humps = np.cos((1.446 * cp - 0.03 * min(1 / width, 12)) / froude**2)
    return c1 * form.bulb_factor * c5 * form.volume * hw.GRAVITY * np.exp(m1 * froude**-0.9 + m2 * humps)


def _bulb(form: HullForm, speed: np.ndarray) -> np.ndarray:
    size = math.sqrt(form.bulb_area)
    if not size:
        return 0 * speed
    submergence = (form.forward_draught - 1.5 * form.bulb_height) / (0.56 * size)
    cover = max(form.forward_draught - form.bulb_height - size / 4, 0)
    froude = speed / np.sqrt(hw.GRAVITY * cover + 0.15 * speed**2)
    # The formula leaves a resistance at rest for a bulb in the surface, so it is faded in.
    moving = np.minimum(speed**2 / (0.01 * hw.GRAVITY * form.length), 1) if not cover else 1
    return moving * 0.11 * math.exp(-3 * submergence**2) * size**3 * hw.GRAVITY * froude**3 / (1 + froude**2)


def _ends(ship: hw.Ship) -> tuple[float, float, float]:
    """The bulb's area and its centre's height above the keel, and the transom's area."""
    x, area = np.array([(section.x, section.area) for section in ship.sections]).T
    end = ship.waterline_length / 2
    stem = ship.sections[int(np.abs(x - end).argmin())]
    levels = np.concatenate([contour[:, 1] for contour in stem.contours] or [np.zeros(1)])
    forward = ship.draught - ship.trim / 2
    height = float(np.clip(forward + (levels.min() + levels.max()) / 2, 0.1 * forward, 0.6 * forward))
    first = min(int(np.searchsorted(x, -end)), len(x) - 2)
    transom = area[first] - (x[first] + end) * (area[first + 1] - area[first]) / (x[first + 1] - x[first])
    return float(np.interp(end, x, area, right=0)), height, float(np.clip(transom, 0, area[first]))


def _check(form: HullForm, speed: float, allowance: float | None) -> None:
    cp = form.prismatic
    if not (0.3 < cp < 0.94 and abs(0.0225 * form.lcb) < 1 - cp and form.run > 0 and form.waterplane < 0.999):
        raise hw.InputError(
            f"the regression has no value for this hull (CP {cp:.2f}, CWP {form.waterplane:.2f}, LCB "
            f"{form.lcb:.1f} %). Use resistance_table."
        )
    if form.bulb_height >= form.forward_draught:
        raise hw.InputError(
            f"bulb_height must be less than the forward draught, {form.forward_draught:.3g} m."
        )
    if max(form.bulb_area, form.transom_area) > form.beam * form.draught * form.midship:
        raise hw.InputError(
            "bulb_area and transom_area must be less than the midship section's. They are in m2."
        )
    fastest = float(np.interp(cp, [0.67, 0.75, 0.85], [0.45, 0.3, 0.24]))
    ranges = {
        "CP": (cp, 0.55, 0.85),
        "L/B": (form.length / form.beam, 3.9, 9.5),
        "B/T": (form.beam / form.draught, 2.1, 4.0),
        "the Froude number": (speed / math.sqrt(hw.GRAVITY * form.length), 0, fastest),
    }
    for name, (value, low, high) in ranges.items():
        if not 0.97 * low <= value <= 1.03 * high:
            hw.warn(
                f"Holtrop and Mennen's resistance holds for {name} {low:g} to {high:.3g}, not {value:.3g}."
            )
    if form.length < 15 and allowance is None:
        hw.warn(
            f"Holtrop and Mennen's correlation allowance is for ships, and this hull is {form.length:.3g} m long. "
            "For a model, set correlation_allowance = 0."
        )

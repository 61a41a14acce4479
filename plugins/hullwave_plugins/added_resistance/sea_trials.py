"""The semi-empirical methods by which sea trials are corrected. They need no motions."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.added_resistance.reflection import wall_reflection

Length = Annotated[float, "m", Field(gt=0)]
_RANGES = {
    "snnm": {"Lpp": (75, 400), "Lpp/B": (5, 8), "B/T": (2, 8), "CB": (0.52, 0.88), "Fn": (0.09, 0.3)},
    "stawave2": {"Lpp": (75, 350), "Lpp/B": (4, 9), "B/T": (2.2, 5.5), "CB": (0.5, 0.9), "Fn": (0.1, 0.3)},
}


@dataclass(frozen=True)
class Particulars:
    """What the formulas know of a ship. Lengths are over Lpp."""

    beam: float
    draught: float  # the deepest
    block: float
    kyy: float
    trim: float  # radians, of either sign
    entrance: float  # the waterline's length from each end to 99 % of the beam
    run: float


@hw.resistance_method("snnm")
def snnm(
    encounter: hw.Encounter, entrance: Length | None = None, run: Length | None = None
) -> dict[str, float]:
    """The SHOPERA-NTUA-NTU-MARIC formula (Liu and Papanikolaou 2020), for waves from any heading.

    `entrance` and `run` are the waterline's lengths from the bow and from the stern to 99 % of the beam; by
    default they are measured. Abaft the beam, the part from motions is interpolated between beam and following
    seas. It holds for Lpp of 75 to 400 m, Lpp/B 5 to 8, B/T 2 to 8, CB 0.52 to 0.88 and Fn 0.09 to 0.3.
    """
    ship, froude = encounter.ship, _froude_in_range("snnm", encounter)
    if (trim := math.atan(abs(ship.trim) / ship.lpp)) >= 0.03:
        raise hw.InputError(
            f"the formula fails at a trim of {math.degrees(trim):.1f}°: it needs less than 1.7°."
        )
    if (draught := ship.draught + abs(ship.trim) / 2) >= ship.beam:
        raise hw.InputError("the formula needs a beam that is greater than the draught.")
    ends = [
        (given or measured) / ship.lpp for given, measured in zip((entrance, run), _ends(ship), strict=True)
    ]
    form = Particulars(
        ship.beam / ship.lpp, draught / ship.lpp, ship.block_coefficient, ship.kyy / ship.lpp, trim, *ends
    )
    wave = 2 * math.pi / (encounter.wave_number * ship.lpp), math.acos(-encounter.direction[0])
    return _newtons(encounter, snnm_motions(form, froude, *wave), snnm_reflection(form, froude, *wave))


@hw.resistance_method("stawave2")
def stawave2(encounter: hw.Encounter) -> dict[str, float]:
    """STAWAVE-2, for waves within 45° of the bow. It gives nothing for others, with a warning.

    It holds for Lpp of 75 to 350 m, Lpp/B 4 to 9, B/T 2.2 to 5.5, CB 0.5 to 0.9 and Fn 0.1 to 0.3.
    """
    ship, froude = encounter.ship, _froude_in_range("stawave2", encounter)
    if encounter.direction[0] > -math.sqrt(0.5) + 1e-9:
        hw.warn("stawave2 gives no resistance for waves more than 45° from the bow. Use snnm for those.")
        return _newtons(encounter, 0.0, 0.0)
    lengths = (
        each / ship.lpp for each in (ship.beam, ship.draught, ship.kyy, 2 * math.pi / encounter.wave_number)
    )
    return _newtons(encounter, *stawave2_parts(froude, ship.block_coefficient, *lengths))


def stawave2_parts(
    froude: float, block: float, beam: float, draught: float, kyy: float, length: float
) -> tuple[float, float]:
    """R/(ρgζ²B²/Lpp) from motions and from reflection."""
    number = 2 * math.pi / length
    tuning = math.sqrt(number) * kyy ** (1 / 3) * froude**0.143 / 1.17
    peak = _peak(tuning, 14.0, -566 * beam**2.66)
    bluntness = 0.692 * (froude / math.sqrt(draught)) ** 0.769 + 1.81 * block**6.95
    motions = 4 * 60.3 * block**1.34 * froude**1.5 * math.exp(-3.5 * froude) * peak
    return motions, bluntness * wall_reflection(1.5 * number * draught) / (2 * beam)


def snnm_motions(form: Particulars, froude: float, length: float, angle: float) -> float:
    """R/(ρgζ²B²/Lpp), in a wave of this length over Lpp and this angle from the bow."""
    fullness, flatness = 0.87 / form.block, math.log(form.beam / form.draught)

    def at_speed(froude: float) -> float:
        return 0.0072 + 0.1676 * froude if froude < 0.12 else froude**1.5 * math.exp(-3.5 * froude)

    def resonance(angle: float) -> float:
        tuning = 2.142 * form.kyy ** (1 / 3) / math.sqrt(length) * (form.block / 0.65) ** 0.17
        tuning *= 1 - 0.111 / form.block * (flatness - math.log(2.75))
        tuning *= (1.157 - 1.377 * froude) * froude * abs(math.cos(angle)) + 0.618 * (
            13 + math.cos(2 * angle)
        ) / 14
        peak = _peak(
            tuning, 566 * (form.beam / form.block) ** 2.66, -566 * form.beam**2.66 * (4 - 125 * form.trim)
        )
        return 3859.2 * form.block**1.34 * form.kyy**2 * (1 + 28.7 * form.trim) * peak / flatness

    ahead = min(angle, math.pi / 2)
    from_ahead = fullness ** ((1 + froude) * math.cos(ahead)) * (1 + 2 * math.cos(ahead)) / 3
    from_ahead *= at_speed(froude) * resonance(ahead)
    group = math.sqrt(length / (8 * math.pi))
    overtaking = froude - group
    from_astern = at_speed(overtaking) if overtaking > 0 else 0.0072 * (2 * froude / group - 1)
    from_astern *= fullness ** (1 + overtaking * (overtaking >= 0.12)) * resonance(math.pi)
    return from_ahead + (angle - ahead) / (math.pi / 2) * (from_astern - from_ahead)


def snnm_reflection(form: Particulars, froude: float, length: float, angle: float) -> float:
    """The same from reflection, at each side of the bow and of the stern."""
    bow, stern = (math.atan(0.495 * form.beam / end) for end in (form.entrance, form.run))
    current, cosine = 2 * froude * math.sqrt(2 * math.pi / length), math.cos(angle)

    def side(slope: float, facing: float, draught: float) -> float:
        share = -math.expm1(-4 * math.pi * draught * max(1 / length - 1 / 2.5, 0))
        return share * (math.sin(facing) ** 2 + current * (cosine - math.cos(slope) * math.cos(facing)))

    root = math.sqrt(abs(cosine))
    aft = form.draught * ((4 + root) / 5 if form.block <= 0.75 else (2 + root) / 3)
    fullness = (0.87 / form.block) ** ((1 + 4 * math.sqrt(froude)) * cosine * (angle <= bow))
    total = fullness * side(bow, bow + angle, form.draught) * (angle <= math.pi - bow)
    total += fullness * side(bow, bow - angle, form.draught) * (angle <= bow)
    total -= side(stern, stern - angle, aft) * (angle >= stern)
    total -= side(stern, stern + angle, aft) * (angle >= math.pi - stern)
    return 2.25 / 4 * total / form.beam


def _peak(tuning: float, below: float, above: float) -> float:
    """One at a tuning of one, with these sharpnesses to either side."""
    if tuning <= 0:
        return 0.0
    power, sharpness = (11.0, below) if tuning < 1 else (-8.5, above)
    return tuning**power * math.exp(power / sharpness * (1 - tuning**sharpness))


@lru_cache(maxsize=4)
def _ends(ship: hw.Ship) -> tuple[float, float]:
    """The lengths of entrance and of run."""
    sections = ship.sections_below(0.0, 401)
    x = np.array([section.x for section in sections])
    breadth = np.array(
        [
            max((c[c[:, 1] > -1e-9 * ship.lpp, 0].max(initial=0) for c in s.contours), default=0)
            for s in sections
        ]
    )
    afloat, wide, least = x[breadth > 0], x[breadth >= 0.99 * breadth.max()], x[1] - x[0]
    return max(afloat[-1] - wide[-1], 0) + least, max(wide[0] - afloat[0], 0) + least


def _froude_in_range(name: str, encounter: hw.Encounter) -> float:
    """The Froude number, with a warning of whatever lies outside the method's range."""
    ship = encounter.ship
    froude = encounter.speed * ship.time_scale / ship.lpp
    values = ship.lpp, ship.lpp / ship.beam, ship.beam / ship.draught, ship.block_coefficient, froude
    outside = [
        f"{what} is {'under' if value < low else 'over'} {low if value < low else high:g}"
        for (what, (low, high)), value in zip(_RANGES[name].items(), values, strict=True)
        if not low * (1 - 1e-6) <= value <= high * (1 + 1e-6)
    ]
    hw.warn_if_shallow(name, ship, encounter.frequency, encounter.speed)
    if outside:
        hw.warn(f"{name} is outside the range of the ships that it was fitted to: {', '.join(outside)}.")
    return froude


def _newtons(encounter: hw.Encounter, motions: float, reflection: float) -> dict[str, float]:
    ship = encounter.ship
    unit = ship.density * hw.GRAVITY * (encounter.amplitude * ship.beam) ** 2 / ship.lpp
    return {"motions": unit * motions, "reflection": unit * reflection}

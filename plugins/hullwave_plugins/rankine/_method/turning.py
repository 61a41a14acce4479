"""The mean yaw moment, from where along the centreline each wave seems to start.

With G H = −i l dH/dm along the waves that the ship can make, the moment is

    N = −Σ action Re(H* G H) − Re(ζ* G H at the incident wave) / 2σ.

At rest this is Newman's formula. Under way it holds for a slender hull.
"""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from hullwave_plugins.added_resistance.quadrature import pacing_number
from hullwave_plugins.rankine._method.dispersion import UNIT, frequency_of, group_of, number_of, numbers_met
from hullwave_plugins.rankine._method.far_field import Fan


def yaw_moment(
    fan: Fan,
    met: float,
    speed: float,
    depth: float,
    even: np.ndarray,
    odd: np.ndarray,
    wave: tuple[float, float, float, complex],
) -> float:
    """About the origin. `fan` is that of |met|; `wave` is the frequency, the direction's two parts and ζ."""
    frequency, cosine, sine, amplitude = wave
    sign, like = math.copysign(1, met), _number_met_at(met, speed * cosine, depth, frequency)
    incident, moment, nearest, absorbed = sign * like * cosine, 0.0, math.inf, 0.0
    for system in np.unique(fan.system):
        if len(m := fan.along[chosen := fan.system == system]) < 4:
            continue
        # Both parts are smooth in m, once the odd one is divided by l.
        curve = CubicSpline(m, np.c_[even, odd / fan.across][chosen])
        same, other = _turned(curve, m, abs(met), speed, depth)
        product = even[chosen].conj() * same + odd[chosen].conj() * fan.across[chosen] * other
        moment -= 2 * sign * float(fan.action[chosen] @ product.real)
        if (distance := max(m[0] - incident, incident - m[-1], 0)) < nearest:
            same, other = _turned(curve, np.clip(incident, m[0], m[-1]), abs(met), speed, depth)
            nearest, absorbed = distance, (np.conj(amplitude) * (same + sign * like * sine * other)).real
    return moment - absorbed / (2 * frequency) if nearest < 1 else moment


def _turned(
    curve: CubicSpline, m: np.ndarray, met: float, speed: float, depth: float
) -> tuple[np.ndarray, np.ndarray]:
    """The even part of G H, and its odd part over l."""
    (_, odd), (even_slope, odd_slope), felt = curve(m).T, curve(m, 1).T, met + speed * m
    number = number_of(felt, depth)
    growth = np.sign(felt) * speed / group_of(np.maximum(np.abs(felt), 1e-12), depth)  # dκ/dm
    return -1j * ((number**2 - m**2) * odd_slope + (number * growth - m) * odd), -1j * even_slope


def _number_met_at(met: float, following: float, depth: float, near: float) -> float:
    """Of the waves of this heading, the one nearest in frequency that is met at this rate, or most nearly so."""
    numbers = numbers_met(met, following, depth)
    if not numbers:
        return pacing_number(following * UNIT, depth) if following > 0 else number_of(met, depth)
    return min(numbers, key=lambda number: abs(frequency_of(number, depth) - near))

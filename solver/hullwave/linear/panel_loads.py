"""Stiffness and Froude-Krylov load from the same panels as stage 2, so that the remainder is second order."""

import math

import numpy as np

from hullwave.constants import GRAVITY, HEAVE, PITCH, ROLL, SURGE, SWAY, YAW
from hullwave.contract.dispersion import pressure_decay, wave_number
from hullwave.contract.ship import Ship
from hullwave.contract.waves import travel
from hullwave.statics.weights import wet_weights

_EVEN, _ODD = [SURGE, HEAVE, PITCH], [SWAY, ROLL, YAW]


class PanelLoads:
    """The first-order part of pressure and gravity, in body axes at G.

    Under way, the ship may lie at a `heave` and a `pitch` in a steady `wave`, whose height is given at the vertices.
    """

    def __init__(
        self, ship: Ship, wave: np.ndarray | None = None, heave: float = 0.0, pitch: float = 0.0
    ) -> None:
        (x, y, z), cos, sin = ship.panels.vertices.T, math.cos(pitch), math.sin(pitch)
        x, depth = cos * x + sin * z, ship.water_level - heave + sin * x - cos * z
        head = depth if wave is None else depth + wave
        weights = 2 * ship.density * GRAVITY * wet_weights(ship.panels, head)
        # The load that balances the pressure: the weight, and under way the rest of the steady flow's load.
        held = np.array([0, -ship.mass * GRAVITY, 0])
        if wave is not None:
            still = ship.water_level - z
            at_rest = 2 * ship.density * GRAVITY * still @ wet_weights(ship.panels, still)
            held += (at_rest - head @ weights)[_EVEN]
        loaded = weights.any(axis=1)
        self._even, self._odd = weights[loaded][:, _EVEN], weights[loaded][:, _ODD]
        x, y = x[loaded], y[loaded]
        # Single precision makes the trigonometry many times quicker; the sums are in double.
        self._x, self._y, self._depth = np.array([x, y, np.maximum(depth[loaded], 0)], np.float32)

        self._water_depth = ship.water_depth

        self.stiffness = np.zeros((6, 6))
        self.stiffness[_EVEN, HEAVE] = self._even.sum(axis=0)
        self.stiffness[_EVEN, PITCH] = -x @ self._even
        self.stiffness[_ODD, ROLL] = cos * y @ self._odd
        self.stiffness[[SURGE, HEAVE], PITCH] += held[1], -held[0]
        self.stiffness[[SWAY, YAW], ROLL] += -held[1], held[2]

    def froude_krylov(self, frequency: np.ndarray, heading: float) -> np.ndarray:
        """The complex load (n, 6) of unit waves with a crest at G at t = 0."""
        number = wave_number(frequency, self._water_depth).astype(np.float32)[:, None]
        along, across = travel(heading).astype(np.float32)
        share = pressure_decay(number, self._depth, self._water_depth)
        phase = number * (along * self._x)
        cos, sin = share * np.cos(phase), share * np.sin(phase)
        load = np.zeros((len(frequency), 6), complex)
        if across:
            phase = number * (across * self._y)
            odd, even = np.sin(phase), np.cos(phase)
            load[:, _ODD] = -(sin * odd) @ self._odd - 1j * ((cos * odd) @ self._odd)
            cos, sin = cos * even, sin * even
        load[:, _EVEN] = cos @ self._even - 1j * (sin @ self._even)
        return load

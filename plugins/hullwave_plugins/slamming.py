"""Bow-flare slamming."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw

_LEVELS = 64
_KEEL, _STEP, _AT_REST, _BREADTHS = range(4)  # the columns of a section's row


@hw.force("slamming", compile=True)
class Slamming:
    """Bow-flare slamming by von Kármán's momentum method, from the added mass that a section gains as it goes down.

        f = (m − m₀) DV/Dt + V Dm/Dt,  m = ½πρ (pile_up · c)²,  D/Dt = ∂/∂t − U ∂/∂x

    f is the upward load on each metre. V is the section's downward velocity relative to the incident wave's
    surface, and c is its greatest half-breadth below that surface. The still-water value m₀ is left to the
    radiation model, so small motions are unchanged. The impact V² dm/dh acts only on entry, since the water keeps
    its momentum on exit. `pile_up` = π/2 gives Wagner's wetted breadth of a wedge, which holds at a small deadrise.

    The load acts on the sections forward of `start`. The outputs `section_load` and `section_immersion` have one
    value for each, from aft to fore, at the distances `section_x` forward of midships.

    Range: up to about 10° of heel, because the sections are taken as upright. The slam of a flat bottom is far
    shorter than the usual time step. Air cushioning and whipping are left out.
    """

    supplies = ("slamming",)
    long_waves_only = True
    outputs: ClassVar = {"section_load": "N/m", "section_immersion": "m", "section_x": "m", "load_up": "N"}

    def __init__(
        self,
        setup: hw.Setup,
        start: Annotated[float, "Lpp forward of midships", Field(ge=-1, le=0.5)] = 0.25,
        pile_up: Annotated[float, Field(ge=1, le=1.6)] = 1.0,
    ) -> None:
        ship = setup.ship
        top = 0.999 * (ship.mesh.vertices[:, 2].max() - ship.water_level)
        sections = ship.sections_below(top, setup.case.hull.sections)
        kept = [each for each in sections if each.contours and each.x >= start * ship.lpp]
        if len(kept) < 2:
            raise hw.InputError(
                "fewer than two sections lie forward of start. Lower it, or raise hull.sections."
            )
        self.section_x, self.lengths = np.transpose([(each.x, each.length) for each in kept]).copy()
        self.x, self.water_level = self.section_x + ship.midships, float(ship.water_level)
        # The breadths are scaled so that their squares are masses.
        self.table = np.array([_breadths(each.contours) for each in kept])
        self.table[:, _BREADTHS:] *= pile_up * math.sqrt(math.pi / 2 * ship.density)
        self.table[:, _AT_REST] = [_excess(self.table, station, 0.0)[0] for station in range(len(kept))]
        self.probe = 0.002 * ship.lpp
        self.section_load, self.section_immersion = np.zeros((2, len(kept)))
        self.excess, self.without_inertia = np.zeros((2, len(kept)))
        self.load_up, self.inertia = 0.0, np.zeros((6, 6))
        self.load_span = self.x[:, None] + self.lengths[:, None] * [-0.5, 0.5]
        self.span_loads = np.zeros((len(kept), 6))

    def linearise(self, frequency: np.ndarray) -> np.ndarray:
        """The load is of second order."""
        return np.zeros((6, 6))

    def load(self, state: hw.State) -> hw.Wrench:
        heave = pitch = mass = moment = second_moment = 0.0
        last = len(self.x) - 1
        for station in range(last + 1):
            x, aft, fore = self.x[station], max(station - 1, 0), min(station + 1, last)
            level = hw.wave_at(state, x, 0.0, self.water_level).depth
            wave = hw.wave_at(state, x, 0.0, self.water_level + level - self.probe)
            velocity = wave.w - (state.w - state.q * x)
            # The water's acceleration is the gradient of its pressure.
            acceleration = hw.GRAVITY * (wave.head - wave.elevation) / self.probe
            acceleration -= state.u * state.q
            excess, growth = _excess(self.table, station, level)
            along = (_excess(self.table, fore, level)[0] - _excess(self.table, aft, level)[0]) / (
                self.x[fore] - self.x[aft]
            )
            load = excess * acceleration + velocity * (growth * max(velocity, 0.0) - state.u * along)
            self.without_inertia[station], self.excess[station] = load, excess
            self.section_immersion[station] = level - self.table[station, _KEEL]
            length = self.lengths[station]
            heave, pitch = heave + load * length, pitch - load * length * x
            mass, moment = mass + excess * length, moment - excess * length * x
            second_moment += excess * length * x * x
        # The ship's own acceleration is the rest of DV/Dt.
        self.inertia[2, 2], self.inertia[4, 4] = mass, second_moment
        self.inertia[2, 4] = self.inertia[4, 2] = moment
        return hw.Wrench(heave=heave, pitch=pitch)

    def after_loads(self, state: hw.State) -> None:
        self.load_up = 0.0
        for station in range(len(self.x)):
            rising = state.dw - state.dq * self.x[station]
            self.section_load[station] = self.without_inertia[station] - self.excess[station] * rising
            self.load_up += self.section_load[station] * self.lengths[station]

    def split_load(self, state: hw.State) -> None:
        for station in range(len(self.x)):
            up = self.section_load[station] * self.lengths[station]
            self.span_loads[station, 2], self.span_loads[station, 4] = up, -up * self.x[station]


@hw.kernel
def _excess(table: np.ndarray, station: int, level: float) -> tuple[float, float]:
    """m − m₀ and dm/dh, with the surface this far above the section's waterline at rest."""
    place = (level - table[station, _KEEL]) / table[station, _STEP]
    inside = min(place, _LEVELS - 1.0) if place > 0 else 0.0
    below = min(int(inside), _LEVELS - 2)
    widening = table[station, _BREADTHS + below + 1] - table[station, _BREADTHS + below]
    breadth = table[station, _BREADTHS + below] + (inside - below) * widening
    growth = 2 * breadth * widening / table[station, _STEP] if place == inside else 0.0
    return breadth**2 - table[station, _AT_REST], growth


def _breadths(contours: tuple[np.ndarray, ...]) -> np.ndarray:
    """A section's row: its lowest z, a step of height, a zero, and the greatest half-breadth up to each step."""
    (y0, z0), (y1, z1) = (np.vstack([each[part] for each in contours]).T for part in (np.s_[:-1], np.s_[1:]))
    levels, step = np.linspace(min(z0.min(), z1.min()), max(z0.max(), z1.max()), _LEVELS, retstep=True)
    share = (levels[:, None] - z0) / np.where(z1 == z0, np.inf, z1 - z0)
    reached = np.where(levels[:, None] >= np.minimum(z0, z1), y0 + np.clip(share, 0, 1) * (y1 - y0), 0)
    # The flow leaves a bulb at its widest, so the breadth never falls.
    return np.r_[levels[0], max(float(step), 1e-9), 0, 0, np.maximum.accumulate(reached.max(axis=1))[1:]]

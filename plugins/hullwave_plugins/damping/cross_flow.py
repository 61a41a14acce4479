"""The drag of the flow across each section."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

import hullwave as hw

STRIPS = 20
_HOERNERS = 0.7  # Cd of a typical section
_OF_A_RECTANGLE = 1.5  # Cv, fitted to the KCS's heave
Drag = Annotated[float, Field(ge=0)]


@hw.force("cross_flow_drag", compile=True)
class CrossFlowDrag:
    """The viscous drag of the flow across the hull, summed over twenty strips of the hull at rest.

        dY = −½ρ Cd T(x) v|v| dx,  dZ = −½ρ Cv B(x) w|w| dx

    T and B are a section's draught and beam. v and w are its velocities at half its draught, relative to the
    undisturbed wave unless `waves` is false. `lateral` (Cd) and `vertical` (Cv) are each one number, or a list at
    even spacing from stern to bow. Hoerner's Cd for ship sections falls from 0.83 at B/2T = 1 to 0.59 at 3. The
    Ikeda models and `roll_decay` already include the drag of rolling, so with them v leaves out natural roll.

    `vertical = "sections"` is for the eddies at the bilges of a full hull, which lower its heave at resonance. Cv
    then rises linearly with a section's area over B T, from 0 for a half ellipse (π/4) to 1.5 for a rectangle.

    Source: the cross-flow principle, with Hoerner's figures as the Marine Systems Simulator tabulates them. The
    form of the rule for `"sections"` is assumed, and its 1.5 is a fit to the heave of the KCS at Fn 0.26.

    Range: slender hulls at low speed or at large angles of drift; `"sections"` also under way. That rule does not
    see bilge keels, or the chines of a V-shaped section.
    """

    supplies = ("cross-flow drag",)
    long_waves_only = True
    order = 1  # after the roll damping

    def __init__(
        self,
        setup: hw.Setup,
        lateral: Drag | list[Drag] = _HOERNERS,
        vertical: Drag | list[Drag] | Literal["sections"] = 0.0,
        waves: bool = True,
    ) -> None:
        if [] in (lateral, vertical):
            raise hw.InputError("a list of drag coefficients is empty: give at least one.")
        ship = setup.ship
        if lateral == _HOERNERS or vertical == "sections":
            hw.warn_if_shallow("The estimate of the cross-flow drag coefficient", ship)
        stations = np.array([section.x for section in ship.sections]) + ship.midships
        draught, beam, middle = np.transpose([_extent(section.contours) for section in ship.sections])
        fine = stations[0] + np.ptp(stations) * (np.arange(16 * STRIPS) + 0.5) / (16 * STRIPS)

        def by_strip(values: np.ndarray, coefficient: float | list[float]) -> np.ndarray:
            given = np.atleast_1d(coefficient)
            along = np.interp(fine, np.linspace(stations[0], stations[-1], len(given)), given)
            return (along * np.interp(fine, stations, values)).reshape(STRIPS, -1).mean(axis=1)

        half_density = ship.density / 2 * sum(section.length for section in ship.sections) / STRIPS
        self.x = fine.reshape(STRIPS, -1).mean(axis=1)
        self.z = ship.water_level + by_strip(draught * middle, 1) / np.maximum(by_strip(draught, 1), 1e-30)
        self.lateral = half_density * by_strip(draught, lateral)
        if vertical == "sections":
            fullness = np.array([section.area for section in ship.sections]) / (beam * draught + 1e-30)
            beam, vertical = beam * np.interp(fullness, [np.pi / 4, 1], [0, 1]), _OF_A_RECTANGLE
        self.vertical = half_density * by_strip(beam, vertical)
        counted = any(getattr(model, "has_cross_flow", False) for model in setup.models.values())
        self.swing = -(setup.roll_shape[1] + setup.roll_shape[5] * self.x) if counted else -self.z
        self.in_waves = bool(waves and setup.waves.variance)
        self.load_span = self.x[:, None] + np.ptp(stations) / STRIPS * np.array([-0.5, 0.5])
        self.span_loads = np.zeros((STRIPS, 6))

    def load(self, state: hw.State) -> hw.Wrench:
        sway = heave = roll = pitch = yaw = 0.0
        for strip in range(STRIPS):
            x, z = self.x[strip], self.z[strip]
            side, up = _drag(self, state, strip)
            sway, roll, yaw = sway + side, roll - z * side, yaw + x * side
            heave, pitch = heave + up, pitch - x * up
        return hw.Wrench(0.0, sway, heave, roll, pitch, yaw)

    def split_load(self, state: hw.State) -> None:
        for strip in range(STRIPS):
            x, z, load = self.x[strip], self.z[strip], self.span_loads[strip]
            side, up = _drag(self, state, strip)
            load[1], load[2], load[3], load[4], load[5] = side, up, -z * side, -x * up, x * side


@hw.kernel
def _drag(model: CrossFlowDrag, state: hw.State, strip: int) -> tuple[float, float]:
    """One strip's force to port and upward."""
    x, z = model.x[strip], model.z[strip]
    v, w = state.v + x * state.r + model.swing[strip] * state.p, state.w - x * state.q
    if model.in_waves:
        wave = hw.wave_at(state, x, 0.0, z)
        v, w = v - wave.v, w - wave.w
    return -model.lateral[strip] * v * abs(v), -model.vertical[strip] * w * abs(w)


def _extent(contours: tuple[np.ndarray, ...]) -> tuple[float, float, float]:
    """A section's height as seen from the side, its beam as seen from below, and the z of its middle."""
    if not contours:
        return 0.0, 0.0, 0.0
    points = np.vstack(contours)
    # A bulb may lie clear of the stem, and a skeg beside the hull.
    width, height = np.minimum(sum(np.ptp(contour, axis=0) for contour in contours), np.ptp(points, axis=0))
    return height, 2 * width, (points[:, 1].min() + points[:, 1].max()) / 2

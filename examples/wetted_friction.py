"""A force on the wetted panels: skin friction, which follows the hull as it rolls and as the waves pass.

Run this file, or name it under `plugins` in a case and add a force with model = "wetted_friction".
"""

import math
from pathlib import Path

import hullwave as hw


@hw.force("wetted_friction", compile=True)
class WettedFriction(hw.Model):
    """The stress ½ρ Cf |V| V on each wet panel, against its velocity V along its own plane through still water."""

    long_waves_only = True

    def __init__(self, setup: hw.Setup, coefficient: float = 0.002) -> None:
        self.stress = setup.ship.density * coefficient / 2
        self.outputs, self.area = {"area": "m2"}, setup.ship.wetted_area

    def load(self, state: hw.State) -> hw.Wrench:
        hull = hw.wetted_hull(state)
        surge = sway = heave = roll = pitch = yaw = self.area = 0.0
        for panel in range(len(hull.area)):
            if not hull.area[panel]:
                continue
            x, y, z = hull.centre[panel, 0], hull.centre[panel, 1], hull.centre[panel, 2]
            nx, ny, nz = hull.normal[panel, 0], hull.normal[panel, 1], hull.normal[panel, 2]
            u = state.u + state.q * z - state.r * y
            v = state.v + state.r * x - state.p * z
            w = state.w + state.p * y - state.q * x
            across = u * nx + v * ny + w * nz
            u, v, w = u - across * nx, v - across * ny, w - across * nz
            drag = -self.stress * hull.area[panel] * math.sqrt(u * u + v * v + w * w)
            surge, sway, heave = surge + drag * u, sway + drag * v, heave + drag * w
            roll += drag * (y * w - z * v)
            pitch += drag * (z * u - x * w)
            yaw += drag * (x * v - y * u)
            self.area += hull.area[panel]
        return hw.Wrench(surge, sway, heave, roll, pitch, yaw)


if __name__ == "__main__":
    case = hw.load_case(Path(__file__).with_name("c11_parametric_roll.toml"))
    result = hw.simulate(case.updated({"forces.friction": WettedFriction}))
    area = result["friction_area"]
    print(f"The wetted area varies from {area.min():.0f} to {area.max():.0f} m².")
    print(f"Roll: {hw.summarise(result)['roll_amplitude']:.2f}° with friction, ", end="")
    print(f"and {hw.summarise(hw.simulate(case))['roll_amplitude']:.2f}° without.")

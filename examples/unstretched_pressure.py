"""A pressure model with another stretching, in plain NumPy. It is some fifty times slower than the built-in one.

Run this file, or name it under `plugins` in a case and set forces.pressure.model = "unstretched_pressure".
"""

from pathlib import Path

import numpy as np

import hullwave as hw


@hw.force("unstretched_pressure")
class UnstretchedPressure(hw.Model):
    """Linear wave pressure below the still water, and hydrostatic pressure from the surface above it.

    Each wave decays as exp(k min(z, 0)), where `nonlinear_pressure` measures the depth from the surface. The wetted
    hull is the same, so only the difference is summed here.
    """

    stage_one_term = "pressure"  # in small waves the two agree
    is_panel_pressure = True
    long_waves_only = True

    def __init__(self, setup: hw.Setup) -> None:
        self.specific_weight = setup.ship.density * hw.GRAVITY

    def load(self, state: hw.State) -> hw.Wrench:
        hull = hw.wetted_hull(state)
        wet = hull.area > 0
        centre, areas = hull.centre[wet], hull.area[wet, None] * hull.normal[wet]
        stretched = hw.wave_at(state, *centre.T)
        # A point that is raised by the elevation lies as far below the surface as it lay below the still water.
        raised = centre + np.outer(stretched.elevation, hw.attitude(state)[2])
        extra = self.specific_weight * (hw.wave_at(state, *raised.T).head - stretched.head)
        forces = -extra[:, None] * areas
        load = np.r_[forces.sum(axis=0), np.cross(centre, forces).sum(axis=0)]
        return hw.Wrench(*load + list(hw.pressure_load(state)))


if __name__ == "__main__":
    case = hw.load_case(Path(__file__).with_name("c11_parametric_roll.toml"))
    for model in "nonlinear_pressure", UnstretchedPressure:
        summary = hw.summarise(hw.simulate(case.updated({"forces.pressure": model})))
        print(f"{getattr(model, '__name__', model)}: a roll of {summary['roll_amplitude']:.1f}°")

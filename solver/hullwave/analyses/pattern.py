"""The grids of a panel method, and the waves that the ship makes on them."""

import math
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.rao import length_ratios
from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.contract.dispersion import frequency_of_length
from hullwave.contract.encounter import Encounter
from hullwave.dynamics.measured import Measured
from hullwave.errors import InputError, collecting
from hullwave.results.grid_error import grid_attributes
from hullwave.results.labels import dataset_attributes, labelled

if TYPE_CHECKING:
    import xarray as xr


def wave_pattern(case: Case, length: float | None = None) -> "xr.Dataset":
    """Stage 1's grids, and the radiated and diffracted waves of the moving ship, at the case's speed and heading.

    `length` is the wave length over Lpp. The default is that of the case's regular wave, or else 1.
    """
    import xarray as xr

    ratio = None if length is None else length_ratios([length]).item()
    with collecting([]) as notes:
        problem = prepare(case, is_run=False)
        ship, sea, source = problem.ship, problem.waves, problem.system.hydrodynamics
        if not hasattr(source, "wave_pattern"):
            raise InputError(
                f"{problem.choices.hydrodynamics.title} has no grid on the water to draw. Choose the panel "
                "method: --set hydrodynamics.model=rankine"
            )
        ratio = ratio or (2 * math.pi / (sea.wave_number.item() * ship.lpp) if len(sea) == 1 else 1.0)
        frequency = float(frequency_of_length(ratio * ship.lpp, ship.water_depth))
        motion = Measured(problem).response(np.array([frequency]), sea.heading)[0].motion[0]
        encounter = Encounter(ship, source, frequency, problem.speed, sea.heading, 1.0, motion)
        with problem.choices.hydrodynamics.blamed():
            found = source.wave_pattern(encounter)
    height = found["elevation"]
    variables = {
        "hull": labelled(("hull_panel", "corner", "axis"), found["hull"], "m", "wetted panels, from G"),
        "surface": labelled(("cell", "corner", "axis"), found["surface"], "m", "panels of the water, from G"),
        "amplitude": labelled("cell", np.abs(height), "1", "the ship's own waves over the wave amplitude"),
        "phase": labelled("cell", np.angle(height, deg=True), "degree", "their lead on a crest at G"),
    }
    attributes = dataset_attributes("pattern", case, problem.choices, ship, notes) | grid_attributes(problem)
    attributes |= {"speed": problem.speed, "heading": math.degrees(sea.heading), "lpp": ship.lpp}
    attributes |= {"length_ratio": ratio, "encounter_frequency": encounter.encounter_frequency}
    return xr.Dataset(variables, attrs=attributes)

"""Stage 1's transfer functions as a dataset's variables."""

from typing import Any

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.constants import MOTIONS
from hullwave.contract.dispersion import frequency_of_length, wave_number
from hullwave.contract.ship import Ship
from hullwave.linear.system import Response
from hullwave.results.labels import labelled

DEFAULT_LENGTHS = np.geomspace(0.2, 8, 121)


def frequency_of(ratios: np.ndarray, ship: Ship) -> np.ndarray:
    """Of waves with these lengths over Lpp."""
    return frequency_of_length(ratios * ship.lpp, ship.water_depth)


def transfer_variables(
    problem: Problem, ratios: np.ndarray, response: Response | None = None
) -> dict[str, Any]:
    """The variables and coordinates of `rao`, by default at the case's own heading."""
    frequency = frequency_of(ratios, problem.ship)
    number, response = (
        wave_number(frequency, problem.ship.water_depth),
        response or problem.response(frequency),
    )
    motion = response.motion / np.repeat([np.ones_like(number), number], 3, axis=0).T
    load = response.froude_krylov + (response.diffraction if problem.system.diffracts else response.forces)
    both = "length_ratio", "motion"
    return {
        "length_ratio": labelled("length_ratio", ratios, "1", "wave length over Lpp"),
        "motion": labelled("motion", list(MOTIONS), "1", "motion"),
        "frequency": labelled("length_ratio", frequency, "rad/s", "wave frequency"),
        "encounter_frequency": labelled(
            "length_ratio", response.encounter_frequency, "rad/s", "encounter frequency"
        ),
        "amplitude": labelled(both, np.abs(motion), "1", "motion over wave amplitude or wave slope"),
        "phase": labelled(both, np.angle(motion, deg=True), "degree", "lead of the motion on a crest at G"),
        "load_amplitude": labelled(both, np.abs(load), "N/m or N m/m", "wave load on the fixed ship"),
        "load_phase": labelled(both, np.angle(load, deg=True), "degree", "lead of the load on a crest at G"),
    }

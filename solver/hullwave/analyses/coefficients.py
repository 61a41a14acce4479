"""The terms of the linear equations of motion, as a dataset."""

import math
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.seakeeping.conditions import Numbers, numbers
from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.dispersion import wave_length
from hullwave.contract.setup import Setup
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.discovery.watched import check_covered
from hullwave.errors import collecting
from hullwave.linear.system import upright_mass
from hullwave.results.grid_error import grid_attributes
from hullwave.results.labels import dataset_attributes, labelled
from hullwave.results.transfer import DEFAULT_LENGTHS, frequency_of
from hullwave.statics.ship import warn_if_listed

if TYPE_CHECKING:
    import xarray as xr

_MATRIX = "force", "motion"
_MASS, _DAMPING, _STIFFNESS = "kg or kg m or kg m2", "N s/m or N s or N m s", "N/m or N or N m"
_CONVENTIONS = (
    "x forward, y to port, z up. Loads are in body axes at G, in SI units and radians, with time as exp(+iωt). "
    "A small motion η of G meets the load −(added_mass η'' + damping η' + stiffness η)."
)


def setup_of(case: Case) -> Setup:
    """The `Setup` that a model of this case is given, with all the case's models built."""
    return prepare(case).setup()


def ship_of(case: Case) -> Ship:
    """The loaded ship of a case, with the kxx that its roll period needs."""
    return prepare(case).ship


def coefficients(case: Case, frequencies: Numbers | None = None) -> "xr.Dataset":
    """The added mass and damping at these encounter frequencies (rad/s), the wave loads and the retardation functions.

    All are at G and at the case's speed, in SI units and radians. The wave loads are at the case's heading. If
    `frequencies` are given, they are also the loads' `wave_frequency`.
    """
    import xarray as xr

    if frequencies is not None:
        frequencies = numbers(frequencies, "Frequencies must be above zero, in rad/s.")
    with collecting([]) as notes:
        problem = prepare(case)
        warn_if_listed(problem.ship)
        ship, system, speed, heading = problem.ship, problem.system, problem.speed, problem.waves.heading
        own = frequency_of(DEFAULT_LENGTHS[::-1], ship) if frequencies is None else frequencies
        check_covered(system.hydrodynamics, case, speed, Waves(own, np.ones(1), direction=np.array(heading)))
        frequency = _usual_frequencies(problem) if frequencies is None else frequencies
        impedance = system.radiation(frequency, speed)
        if not problem.holds("radiation"):
            impedance = impedance + problem.linear_forces.impedance(frequency, speed, only="radiation")
        response = system.respond(own, speed, heading)
    parts = response.froude_krylov, response.diffraction, response.forces
    loads, sources = np.array([*parts, sum(parts)]), ["froude_krylov", "diffraction", "forces", "total"]
    each, at, by_wave = (
        ("frequency", *_MATRIX),
        frequency[:, None, None],
        ("source", "wave_frequency", "force"),
    )
    variables = {
        "frequency": labelled("frequency", frequency, "rad/s", "encounter frequency"),
        "force": labelled("force", list(MOTIONS), "1", "component of the load"),
        "motion": labelled("motion", list(MOTIONS), "1", "motion"),
        "added_mass": labelled(each, -impedance.real / at**2, _MASS, "added mass"),
        "damping": labelled(each, impedance.imag / at, _DAMPING, "potential damping"),
        "stiffness": labelled(_MATRIX, system.panels.stiffness.copy(), _STIFFNESS, "hydrostatic stiffness"),
        "mass": labelled(_MATRIX, upright_mass(ship), _MASS, "mass of the rigid body"),
        "source": labelled("source", sources, "1", "part of the wave load"),
        "wave_frequency": labelled("wave_frequency", own, "rad/s", "wave frequency"),
        "encounter_frequency": labelled(
            "wave_frequency", response.encounter_frequency, "rad/s", "encounter frequency of the wave"
        ),
        "wave_length": labelled("wave_frequency", wave_length(own, ship.water_depth), "m", "wave length"),
        "load_amplitude": labelled(by_wave, np.abs(loads), "N/m or N m/m", "wave load on the fixed ship"),
        "load_phase": labelled(by_wave, np.angle(loads), "rad", "lead of the load on a crest at G"),
    }
    if problem.holds("radiation") and problem.declared("radiation", "retardation"):
        variables |= _memory_variables(problem)
    attributes = dataset_attributes("coefficients", case, problem.choices, ship, notes)
    attributes |= {"conventions": _CONVENTIONS, "speed": speed, "heading": math.degrees(heading)}
    attributes["retardation_error"] = problem.retardation_error
    return xr.Dataset(variables, attrs=attributes | grid_attributes(problem))


def _usual_frequencies(problem: Problem) -> np.ndarray:
    """From below natural roll to three times natural heave or pitch, within what the source has solved."""
    solved = problem.system.hydrodynamics.frequencies
    low, high = 0.5 / problem.ship.time_scale, 3 * problem.natural_frequency
    low, high = max(low, solved[0]), min(high, solved[-1])
    return np.linspace(low, high, 100) if low < high else solved


def _memory_variables(problem: Problem) -> dict[str, tuple]:
    """Cummins' equation on the body velocities, as the time loop has it."""
    span = 60 if problem.speed else 12  # what is fitted under way dies out slowly
    lag = np.linspace(0, span * problem.ship.time_scale, 40 * span + 1)
    kernel, direct = problem.declared("radiation", "retardation")(lag, problem.speed)
    added = problem.declared("radiation", "inertia", np.zeros((6, 6)))
    return {
        "lag": labelled("lag", lag, "s", "time since the motion"),
        "retardation": labelled(("lag", *_MATRIX), kernel, _STIFFNESS, "retardation function"),
        "infinite_added_mass": labelled(_MATRIX, added, _MASS, "added mass at infinite frequency"),
        "infinite_damping": labelled(_MATRIX, direct, _DAMPING, "damping at infinite frequency"),
    }

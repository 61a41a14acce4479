"""Transfer functions as a dataset."""

import math
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.probed import Probed
from hullwave.analyses.seakeeping.conditions import (
    Conditions,
    Numbers,
    Speeds,
    check_size,
    is_held,
    numbers,
    warn_of_springs,
)
from hullwave.analyses.seakeeping.points import Points, at_points, named_points, point_coordinates
from hullwave.case.schema import Case
from hullwave.contract.dispersion import wave_length
from hullwave.contract.waves import Waves
from hullwave.discovery.watched import check_covered
from hullwave.errors import collecting, one_of, warn
from hullwave.results.labels import dataset_attributes, labelled
from hullwave.results.transfer import DEFAULT_LENGTHS, frequency_of, transfer_variables

if TYPE_CHECKING:
    import xarray as xr


def rao(
    case: Case,
    lengths: Numbers | None = None,
    *,
    periods: Numbers | None = None,
    frequencies: Numbers | None = None,
    headings: Numbers | None = None,
    speeds: Speeds | None = None,
    points: Points | None = None,
) -> "xr.Dataset":
    """The linear transfer functions at these wave `lengths` over Lpp, `periods` (s) or `frequencies` (rad/s).

    `amplitude` is over ζ for translations and over kζ for rotations. `phase` is the lead on a crest at G, in
    degrees. `headings` (degrees) and `speeds` (m/s) replace the case's, and each adds a dimension. `points` maps
    names to positions in metres forward of midships, to port and above the keel. The case's observers of girder
    loads and hull pressure add `TABLE_NAME_amplitude` and `TABLE_NAME_phase`.
    """
    import xarray as xr

    one_of(lengths=lengths, periods=periods, frequencies=frequencies, required=False)
    ratios, along = length_ratios(DEFAULT_LENGTHS if lengths is None else lengths), "length_ratio"
    if periods is not None:
        along, frequencies = (
            "period",
            2 * math.pi / numbers(periods, "Wave periods must be above zero, in seconds."),
        )
    elif frequencies is not None:
        along, frequencies = (
            "frequency",
            numbers(frequencies, "Wave frequencies must be above zero, in rad/s."),
        )
    check_size(headings, speeds, ratios if frequencies is None else frequencies)
    with collecting([]) as notes:
        conditions = Conditions(case, headings, speeds)
        first = conditions.problems[0]
        if frequencies is not None:
            ratios = wave_length(np.asarray(frequencies), first.ship.water_depth) / first.ship.lpp
        frequency, places = frequency_of(ratios, first.ship), named_points(first, points)
        if (shortest := first.shortest_wave / first.ship.lpp) > ratios.min():
            warn(f"The mesh does not resolve waves shorter than {shortest:.3g} Lpp. Raise hull.panels.")
        each, held = [], np.zeros(len(ratios), bool)
        for problem, measured in zip(conditions.problems, conditions.measured, strict=True):
            probed = Probed(measured)
            for heading in conditions.headings:
                asked = Waves(frequency, np.ones(1), direction=np.array(heading))
                check_covered(problem.system.hydrodynamics, case, problem.speed, asked)
                response = measured.response(frequency, heading)[0]
                held |= is_held(problem, response)
                each.append(transfer_variables(problem, ratios, response))
                if places:
                    local = at_points(
                        places,
                        response.motion,
                        frequency,
                        response.encounter_frequency,
                        heading,
                        first.ship.water_depth,
                    )
                    each[-1] |= _point_variables(local)
                loads = probed.in_waves(frequency, heading, response.motion, regular=True)
                for part in (
                    (np.abs(loads), "amplitude", "amplitude over wave amplitude", "{}/m"),
                    (np.angle(loads, deg=True), "phase", "lead on a crest at G", "degree"),
                ):
                    each[-1] |= probed.variables(*part, "length_ratio")
        if held.any():
            low, high = ratios[held].min(), ratios[held].max()
            warn_of_springs(f"In waves of {low:.3g}{f' to {high:.3g}' if high > low else ''} Lpp")
    variables = conditions.stacked(each, shared=("length_ratio", "motion", "frequency")) | probed.constants
    variables["period"] = labelled("length_ratio", 2 * math.pi / frequency, "s", "wave period")
    if along != "length_ratio":  # the very numbers that were given, so that they can be selected
        given = np.atleast_1d(np.asarray(frequencies if periods is None else periods, float))
        variables[along] = "length_ratio", given, variables[along][2]
    variables |= point_coordinates(first.ship, places) if places else {}
    attributes = dataset_attributes("rao", case, first.choices, first.ship, notes) | conditions.attributes
    return xr.Dataset(variables, attrs=attributes | probed.attributes).swap_dims(length_ratio=along)


def _point_variables(local: np.ndarray) -> dict[str, tuple]:
    dimensions = "length_ratio", "point", "quantity"
    return {
        "point_amplitude": labelled(dimensions, np.abs(local), "1 or 1/s2", "amplitude over wave amplitude"),
        "point_phase": labelled(dimensions, np.angle(local, deg=True), "degree", "lead on a crest at G"),
    }


def length_ratios(lengths: Numbers) -> np.ndarray:
    """Wave lengths over Lpp, checked."""
    return numbers(lengths, "Wave lengths must be ratios to Lpp above zero, such as 0.5,1,1.5.")

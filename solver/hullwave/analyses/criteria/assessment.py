"""Both modes at both levels, for one loading."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullwave.analyses.criteria import constants as rule
from hullwave.analyses.criteria import parametric_roll, pure_loss
from hullwave.analyses.criteria.active_devices import switched_off
from hullwave.analyses.criteria.roll_damping import with_damping
from hullwave.analyses.criteria.single_roll import CAPSIZE
from hullwave.analyses.criteria.vessel import Vessel
from hullwave.analyses.criteria.wave_stability import SlicedHull
from hullwave.analyses.damping import rolling_freely
from hullwave.assembly.problem import Problem
from hullwave.case.schema import Case
from hullwave.contract.dispersion import frequency_of_length
from hullwave.contract.shallows import warn_if_shallow
from hullwave.errors import InputError, warn
from hullwave.results.labels import labelled, particulars
from hullwave.sea.scatter import Scatter

_HEELS = np.linspace(0, CAPSIZE, 46)
# The rule's ten positions are among these. With so few, the single equation would lose 3 % of the change of GM.
_BETWEEN = 4
_CRESTS = rule.CRESTS[0] + np.arange(_BETWEEN * len(rule.CRESTS)) / (_BETWEEN * len(rule.CRESTS))
_PARTICULARS = "lpp", "beam", "draught", "trim", "volume", "kb", "kg", "gm"


@dataclass(frozen=True, eq=False)
class Assessment:
    """The case as it was assessed, with roll damping and no active device; its ship at rest; and the tables."""

    case: Case
    problem: Problem
    variables: dict[str, Any]
    switched_off: list[str]  # the tables that were removed

    def __getitem__(self, name: str) -> Any:
        return np.asarray(self.variables[name][1])


def assess(case: Case, scatter: Scatter) -> Assessment:
    """The case's own sea, current, wave theory, speed and locked motions play no part."""
    case = case.updated({"water.current": None, "water.wave_theory": None})
    vessel = Vessel.of(case)
    if vessel.ship.gm <= 0:
        raise InputError(
            f"GM is {vessel.ship.gm:.3g} m, and the criteria need a positive one. Lower loading.kg."
        )
    as_long = frequency_of_length(vessel.ship.lpp, vessel.ship.water_depth)
    warn_if_shallow("The method of the criteria", vessel.ship, as_long, vessel.service_speed)
    case, removed = switched_off(case, vessel.service_speed)
    case = with_damping(case, vessel)
    problem = rolling_freely(case, 0.0)
    ship, hull = vessel.ship, SlicedHull(vessel.ship)
    assert problem.roll is not None
    period = case.loading.roll_period or 2 * math.pi / problem.roll.frequency
    if any(member.states or hasattr(member.model, "weight_at_rest") for member in problem.forces.members):
        warn(
            "The criteria take GM and KG as given. If the case has a tank, GM is not corrected for its free surface."
        )

    surfaces, heels = hull.surfaces(rule.STEEPNESSES * ship.lpp, ship.lpp, _CRESTS), np.radians(_HEELS[1:])
    stiffness = np.dstack([hull.gm(surfaces), hull.levers(surfaces, heels) / np.sin(heels)])
    levers = stiffness[:, ::_BETWEEN] * np.sin(np.radians(_HEELS))
    if np.isnan(stiffness[..., _HEELS <= rule.FAILURE_ROLL]).any():
        warn(
            "On some waves the hull has too little reserve buoyancy to float. It is taken to have no stability there."
        )
    stiffness = np.nan_to_num(stiffness, nan=-ship.gm)

    found = {name: variable for name, variable in particulars(ship).items() if name in _PARTICULARS} | {
        "depth": labelled((), vessel.depth, "m", "depth"),
        "full_load_draught": labelled((), vessel.full_load_draught, "m", "full-load draught"),
        "midship_coefficient": labelled(
            (), vessel.full_load_form[1], "1", "midship coefficient at full load"
        ),
        "bilge_keel_area": labelled((), vessel.bilge_keel_area, "m2", "area of the bilge keels"),
        "service_speed": labelled((), vessel.service_speed, "m/s", "service speed"),
        "froude": labelled((), vessel.froude, "1", "Froude number"),
        "natural_roll_period": labelled((), period, "s", "natural roll period"),
        "volume_ratio": labelled(
            (), vessel.volume_ratio, "1", "volume up to the deck, over a wall-sided hull's"
        ),
        "hs": labelled("hs", scatter.heights, "m", "Hs"),
        "tz": labelled("tz", scatter.tz, "s", "Tz"),
        "sea_weight": labelled(("hs", "tz"), scatter.weights, "1", "share of the time"),
        "steepness": labelled(
            "steepness", rule.STEEPNESSES, "1", "height over length, of a wave as long as the ship"
        ),
        "heel": labelled("heel", _HEELS, "degree", "heel"),
        "gz": labelled(("steepness", "crest", "heel"), levers, "m", "hydrostatic righting lever"),
        **parametric_roll.level_1(vessel),
        **parametric_roll.first_check(vessel, hull, scatter, period),
        **parametric_roll.second_check(case, vessel, stiffness, scatter, period),
        **pure_loss.level_1(vessel),
        **pure_loss.level_2(vessel, _HEELS, stiffness[:, ::_BETWEEN], scatter),
    }
    result = Assessment(case, problem, found, removed)
    rolls = result["c1"] > rule.C1_STANDARD and result["c2"] > rule.C2_STANDARD
    loses = max(result["cr1"], result["cr2"]) > rule.LOSS_STANDARD
    verdicts = {
        "roll_vulnerable": (result["roll_level_1_vulnerable"] and rolls, "parametric roll"),
        "loss_vulnerable": (
            result["loss_applies"] and result["loss_level_1_vulnerable"] and loses,
            "pure loss",
        ),
    }
    failed = {
        "parametric roll": ("roll", rolls, f"C1 is {result['c1']:.3g} and C2 is {result['c2']:.3g}"),
        "pure loss": (
            "loss",
            result["loss_applies"] and loses,
            f"CR1 is {result['cr1']:.3g} and CR2 is {result['cr2']:.3g}",
        ),
    }
    for mode, (prefix, fails_level_2, figures) in failed.items():
        if fails_level_2 and not result[f"{prefix}_level_1_vulnerable"]:
            warn(
                f"The levels contradict each other for {mode}: the loading passes level 1, which is meant to be the "
                f"stricter, but fails level 2, where {figures}. By the rule it is not vulnerable. Do not rely on "
                "that verdict."
            )
    for name, (verdict, mode) in verdicts.items():
        found[name] = labelled((), bool(verdict), "1", f"vulnerable to {mode} at both levels")
    return result

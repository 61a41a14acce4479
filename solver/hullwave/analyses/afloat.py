"""Stability with the weights that move: the free-surface correction, and the ship after flooding."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.contract.ship import Ship
from hullwave.discovery.choices import Choices
from hullwave.errors import ComputationError, InputError, warn
from hullwave.frames import Vector, rotation
from hullwave.results.labels import labelled
from hullwave.statics.stability import Balance, balance, least_stable_heel
from hullwave_hulls.errors import unheard

_SMALL_HEEL = math.radians(0.02)


class _Afloat:
    """The working mesh, from which the rooms are cut. A flooded room's buoyancy is lost, and the weight stays."""

    def __init__(self, ship: Ship, models: Mapping[str, Any], is_damaged: bool) -> None:
        self._ship, self._mesh, self._models = ship, ship.panels.with_mirror_image(), models
        self._openings = [model for model in models.values() if is_damaged and hasattr(model, "floods")]
        self.flooded = frozenset[str]()

    def at(self, heel: float, flooded: frozenset[str] | None = None) -> Balance:
        """With these tables flooded, or else with those of `flooded` and any that then go under."""
        ship, found = self._ship, self.flooded if flooded is None else flooded

        def carried(up: Vector, level: float) -> np.ndarray:
            weighing = (
                (name, model) for name, model in self._models.items() if hasattr(model, "weight_at_rest")
            )
            weights = (model.weight_at_rest(up, level if name in found else None) for name, model in weighing)
            return sum(weights, np.zeros(4)) / ship.density

        while True:
            floating = balance(self._mesh, ship.water_level, ship.volume, heel, tcg=ship.tcg, carried=carried)
            if flooded is not None or (more := self._reached(heel, floating, found)) == found:
                return floating
            found = more

    def _reached(self, heel: float, floating: Balance, flooded: frozenset[str]) -> frozenset[str]:
        pose = rotation(heel, floating.pitch, 0.0)[2], self._ship.water_level - floating.heave
        return flooded.union(*(model.floods(*pose, flooded) for model in self._openings))

    def equilibrium(self) -> tuple[float, Balance]:
        """The least heel at which she is stable, once no more rooms flood."""
        heel, floating = 0.0, self.at(0.0, self.flooded)
        while True:
            self.flooded = self._reached(heel, floating, self.flooded)
            floating = self.at(heel := self._stable_heel(), self.flooded)
            if self._reached(heel, floating, self.flooded) == self.flooded:
                return heel, floating

    def _stable_heel(self) -> float:
        upright = self.at(0.0, self.flooded).righting_lever
        is_even = abs(upright) < 1e-7 * self._ship.beam
        side = 1.0 if is_even else -math.copysign(1, upright)

        def righting(size: float) -> float:
            return side * self.at(side * size, self.flooded).righting_lever

        if is_even and righting(_SMALL_HEEL) > 0:
            return 0.0
        return side * least_stable_heel(righting, _SMALL_HEEL * is_even)

    def gm(self, heel: float) -> float:
        """The slope of GZ there."""
        lower, upper = (self.at(heel + side * _SMALL_HEEL, self.flooded).righting_lever for side in (-1, 1))
        return (upper - lower) / (2 * _SMALL_HEEL)

    def levers(self, heels: np.ndarray, side: float) -> np.ndarray:
        """Towards this side. NaN where she would sink."""
        levers = np.full(len(heels), np.nan)
        for index, heel in enumerate(heels):
            with suppress(ComputationError):
                levers[index] = side * self.at(side * heel).righting_lever
        return levers


def moving_weights(
    case: Case, choices: Choices, ship: Ship, heels: np.ndarray
) -> tuple[dict[str, tuple], dict[str, str]]:
    """The variables and attributes, if any force has a `weight_at_rest`. GZ is towards the list, or the worse side."""
    idle = [
        chosen
        for chosen in choices.forces.values()
        if not (chosen.declared("weight_at_rest") or chosen.declared("floods"))
    ]
    if len(idle) == len(choices.forces):
        return {}, {}
    changes = {chosen.place: None for chosen in idle if chosen.name in case.forces}
    bare = changes | dict.fromkeys(
        ("sea", "observers", "prescribed", "hydrodynamics", "run", "water", "initial")
    )
    try:
        with unheard():
            problem = prepare(case.updated(bare | {"loading.allow_negative_gm": True}), is_run=False)
    except InputError as error:
        if ship.gm > 0:
            raise
        # A tank may be tuned to a roll period that she has not.
        warn(f"The free surfaces are left out. {error}")
        return {}, {}
    ship, models = problem.ship, problem.setup().models
    intact, solid = _Afloat(ship, models, False), _Afloat(ship, {}, False)
    correction = solid.gm(0.0) - intact.gm(0.0)
    variables = {
        "free_surface_correction": labelled((), correction, "m", "free-surface correction"),
        "gm_fluid": labelled((), ship.gm - correction, "m", "GM with free surfaces"),
    }
    states = {"fluid": (intact, "with free surfaces")}
    if any(hasattr(model, "floods") for model in models.values()):
        states["damaged"] = _Afloat(ship, models, True), "after flooding"
    for name, (afloat, words) in states.items():
        heel = sinkage = trim = gm = math.nan
        try:
            heel, floating = afloat.equilibrium()
            sinkage = ship.midships * math.sin(floating.pitch) - floating.heave
            trim, gm = -ship.lpp * math.tan(floating.pitch), afloat.gm(heel)
        except ComputationError:
            warn(f"The ship has no stable equilibrium {words}: she capsizes or sinks.")
        sides = [math.copysign(1, heel)] if abs(heel) > _SMALL_HEEL else [1, -1]
        curves = {side: afloat.levers(heels, side) for side in sides}
        side = min(curves, key=lambda each: round(float(np.nansum(curves[each].clip(0))) / ship.beam, 5))
        towards = f"righting lever {words}, heeling to {'starboard' if side > 0 else 'port'}"
        variables[f"gz_{name}"] = labelled("heel", curves[side], "m", towards)
        variables[f"list_{name}"] = labelled((), math.degrees(heel), "degree", f"heel to starboard {words}")
        if name == "damaged":
            variables |= {
                "sinkage_damaged": labelled((), sinkage, "m", f"sinkage amidships {words}"),
                "trim_damaged": labelled((), trim, "m", f"change of trim by the stern {words}"),
                "gm_damaged": labelled((), gm, "m", f"GM at the list {words}"),
            }
    return variables, {"flooded": " ".join(sorted(afloat.flooded))}

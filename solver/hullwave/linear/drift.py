"""The mean resistance of stage 1's motions by the case's method."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from hullwave import cache
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.dispersion import wave_number
from hullwave.contract.encounter import Encounter
from hullwave.contract.waves import travel
from hullwave.discovery.choices import Choices, Chosen, choose
from hullwave.errors import ComputationError, InputError, warn
from hullwave.linear.own_drift import OwnDrift
from hullwave.linear.system import LinearSystem, Response

Parts = dict[str, Any]  # the parts of a resistance, by name

# What a method may return beside those parts: the force to port, and the moment about G.
LATERAL = "side_force", "yaw_moment"

_SHORT_WAVE = 0.5  # of Lpp
MEASURED = {"table", "motions"}  # parts that come from tests, or from a fit to them
_MOST_ANSWERS = 8000  # some 5 MB: a short-crested sea at a dozen speeds


class Drift:
    """A linear system with the case's `[resistance]` method. Resistances are in newtons, positive astern."""

    def __init__(self, case: Case, choices: Choices, system: LinearSystem) -> None:
        keys = {"model": "maruo", **case.resistance}
        try:
            self.short_waves = TypeAdapter(bool).validate_python(keys.pop("short_waves", False))
        except ValidationError:
            raise InputError("resistance.short_waves must be true or false.") from None
        self.method, self._reflection = (
            choose(case, choices.registry, "resistance_method", "resistance", table)
            for table in (keys, {"model": "reflection"})
        )
        self._system, self.lpp, self.depth = system, system.ship.lpp, system.ship.water_depth
        theory, has_far_field = self.method.offer.label.theory, hasattr(system.hydrodynamics, "far_field")
        self.own = OwnDrift(system, choices.forces["pressure"].declared("is_panel_pressure", False))
        self._from_strips = theory == "strips" or (theory == "far_field" and not has_far_field)
        # A study's runs ask alike. Only our own models are known to answer alike whenever they are asked.
        self._answers = None
        if all(map(_is_repeatable, models := (self.method, choices.hydrodynamics))):
            asked = [(each.offer.model, repr(each.keys)) for each in models]
            speeds = case.run.speed, case.run.froude, case.run.mode, "mooring" in choices.forces
            key = "drift", system.panels, system.ship.kxx, speeds, *asked
            self._answers = cache.recent(key, lambda: cache.Recent(_MOST_ANSWERS))

    def encounter(self, frequency: float, speed: float, heading: float, motion: np.ndarray) -> Encounter:
        """The ship with this motion in a wave of unit amplitude."""
        return Encounter(
            self._system.ship, self._system.hydrodynamics, frequency, speed, heading, 1.0, motion
        )

    def parts(self, encounter: Encounter) -> dict[str, float]:
        """The parts of the method's resistance."""
        return resisting(self._answer(encounter))

    def _answer(self, encounter: Encounter) -> dict[str, float]:
        if self._answers is None or encounter.hydrodynamics is not self._system.hydrodynamics:
            return self._ask(encounter)
        wave = encounter.frequency, encounter.heading, encounter.amplitude, encounter.harmonic
        key = *wave, encounter.speed, np.asarray(encounter.motion, complex).tobytes()
        return self._answers(key, lambda: self._ask(encounter))

    def _ask(self, encounter: Encounter) -> dict[str, float]:
        answer = self.method(encounter)
        try:
            named = answer if isinstance(answer, Mapping) else {"waves": answer}
            parts = {str(name): float(value) for name, value in named.items()}
        except (TypeError, ValueError):
            parts = {}
        if not resisting(parts) or not all(map(math.isfinite, parts.values())):
            raise ComputationError(
                f"{self.method.title} returned {answer!r} for a wave of {encounter.frequency:.3g} rad/s. It must "
                "return a finite number of newtons, or a dict of named parts."
            )
        return parts

    def in_unit_waves(
        self,
        frequency: np.ndarray,
        speed: float,
        heading: float,
        roll_damping: np.ndarray | float = 0.0,
        response: Response | None = None,
    ) -> tuple[Parts, Response]:
        """The parts of the resistance and whatever the method gives of `LATERAL`, each (n,), and stage 1's motions.

        `roll_damping` is added to what the forces give in small motions. A `response` that is given already has it.
        """
        response = response or self._system.respond(frequency, speed, heading, roll_damping)
        pairs = zip(frequency.tolist(), response.motion, strict=True)
        encounters = [self.encounter(each, speed, heading, motion) for each, motion in pairs]
        answers = [self._answer(encounter) for encounter in encounters]
        names = dict.fromkeys(name for answer in answers for name in answer)
        parts = {name: np.array([answer.get(name, 0.0) for answer in answers]) for name in names}
        if self.short_waves:
            unreflected = np.array([self.unreflected(encounter) for encounter in encounters])
            parts["reflection"] = parts.get("reflection", 0) + unreflected
        # Power P that the wave loses to viscosity takes its momentum k P/ωe too. Measurements already have it.
        met, along = (
            response.encounter_frequency,
            np.outer(travel(heading), wave_number(frequency, self.depth)),
        )
        dissipation = self._system.forces(met, speed)[:, ROLL, ROLL].imag + met * roll_damping
        viscous = along / 2 * dissipation * np.abs(response.motion[:, ROLL]) ** 2
        parts["roll_viscous"] = -viscous[0] * (not parts.keys() & MEASURED)
        if "side_force" in parts:
            parts["side_force"] += viscous[1]
        return parts, response

    def reliance(self, speed: float, heading: np.ndarray) -> np.ndarray:
        """From one down to zero, as the waves come round astern of a ship under way, where strip theory fails."""
        if not self._from_strips:
            return np.ones_like(heading)
        froude = speed * self._system.ship.time_scale / self.lpp
        return 1 - np.interp(np.cos(heading), [0.2, 0.6], [0, 1]) * np.interp(froude, [0.02, 0.05], [0, 1])

    def warn_of_short_waves(self, frequency: np.ndarray, share: np.ndarray) -> None:
        """Warn if much of an answer, by these shares, comes from waves that the method does not reflect."""
        short = wave_number(frequency, self.depth) * self.lpp * _SHORT_WAVE > 2 * math.pi * (1 + 1e-9)
        lacking = self._from_strips and not self.short_waves
        if lacking and share[short].sum() > 0.25:
            warn(
                f"In waves shorter than {_SHORT_WAVE:g} Lpp, {self.method.offer.label.name} misses the reflection "
                "from the bow, and is too low. Set resistance.short_waves = true."
            )

    def unreflected(self, encounter: Encounter) -> float:
        """The reflection of short waves, beyond what the method gives a ship that is held still."""
        if not (self.short_waves and encounter.amplitude):
            return 0.0
        reflected = sum(self._reflection(encounter).values())
        known = sum(self.parts(replace(encounter, motion=np.zeros(6, complex))).values())
        return float(np.clip(reflected - known, min(reflected, 0), max(reflected, 0)))


def _is_repeatable(chosen: Chosen) -> bool:
    package = (getattr(chosen.offer.model, "__module__", None) or "").partition(".")[0]
    reads_a_file = any(isinstance(value, Path) for value in chosen.keys.values())
    return package in ("hullwave", "hullwave_plugins") and not reads_a_file


def resisting(parts: Parts) -> Parts:
    """Those that add up to the resistance."""
    return {name: value for name, value in parts.items() if name not in LATERAL}

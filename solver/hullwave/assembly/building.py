"""Building a case's models: radiation first, since the ship's roll depends on it, and then the others in order."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from hullwave.assembly.bare_ship import (
    BareShip,
    in_water,
    is_adrift,
    settled,
    speeds_to_fit,
    with_added_mass_at_speed,
)
from hullwave.assembly.linear_forces import LinearForces
from hullwave.assembly.running import hold_at_attitude, steady_flow
from hullwave.binding.force_set import ForceSet
from hullwave.binding.member import Member, build
from hullwave.case.schema import Case
from hullwave.contract.hydrodynamics import Coefficients
from hullwave.contract.setup import Setup
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.discovery.choices import Choices, choose_models
from hullwave.linear.drift import Drift
from hullwave.linear.sea_drift import DriftForForces
from hullwave.linear.steady import SteadyFlow
from hullwave.linear.system import LinearSystem, coefficients_of, radiation_impedance
from hullwave.statics.ship import load_ship
from hullwave.wetted.hull import make_hull


@dataclass(frozen=True, eq=False)
class Builder:
    """`held` is the case as stage 1 takes it, and `shown` as the models see it."""

    held: Case
    shown: Case
    choices: Choices
    speed: float
    waves: Waves
    is_run: bool = True  # else nothing is needed beyond the set speed

    def assembled(self, ship: Ship) -> tuple[BareShip, list[Member], Callable[..., Setup]]:
        """The settled ship, every model, and what makes a `Setup` from linearised forces and earlier models."""
        afloat, ready = self._with_steady_flow(self._afloat(ship))
        if self.choices.forces["radiation"].term:
            bare, first = self._with_radiation(afloat)
            radiation, ready = bare.radiation, [*ready, first]
        else:
            # Such a model needs the ship to be built, and the ship's kxx and damping need it: that takes two rounds.
            bare = settled(afloat, self.held, self.speed, None)
            at_speed = cache(partial(self._linearised, self._built(bare, bare.radiation, ready), bare.ship))

            def stand_in(frequency: np.ndarray, speed: float) -> np.ndarray:
                return at_speed(speed).impedance(frequency, speed, only="radiation")

            bare = settled(afloat, self.held, self.speed, None, stand_in)
            radiation = coefficients_of(stand_in, self.speed, 1e-6 / ship.time_scale)
        members = self._built(bare, radiation, ready)
        if bare.steady:
            hold_at_attitude(bare.steady, members, radiation)
        return bare, members, partial(self._setup, bare, radiation)

    @staticmethod
    def tried(members: Sequence[Member], ship: Ship) -> ForceSet:
        """The models that stage 1 does not already have, and any that they may be wired to."""
        return ForceSet([m for m in members if not m.chosen.term or m.outputs or m.inputs], make_hull(ship))

    def _afloat(self, ship: Ship) -> BareShip:
        afloat = in_water(self.held, self.choices, ship, self.speed, self.waves)
        given = self.held.loading.model_dump(exclude_unset=True, exclude_none=True)
        is_inherited = ship.loading.roll_period is not None and "roll_period" not in given
        if not (is_inherited and given.keys() & {"gm", "kg", "draught", "displacement", "weights"}):
            return afloat
        # A bundled ship's roll period belongs to its own loading. In another, it is kxx that carries over.
        design = Case(hull=self.held.hull, run={"free": self.held.run.free})
        own = Builder(design, design, choose_models(design), 0.0, Waves())
        kxx = own._with_radiation(own._afloat(load_ship(design, own.choices.registry)))[0].ship.kxx
        ship = replace(
            ship, kxx=kxx, loading=ship.loading.model_copy(update={"kxx": kxx, "roll_period": None})
        )
        return replace(afloat, ship=ship, equation=replace(afloat.equation, ship=ship))

    def steady_flow_at_any_speed(self, ship: Ship) -> SteadyFlow | None:
        """With no other model built."""
        return self._with_steady_flow(self._afloat(ship), at_any_speed=True)[0].steady

    def _with_steady_flow(
        self, afloat: BareShip, *, at_any_speed: bool = False
    ) -> tuple[BareShip, list[Member]]:
        if not self.choices.steady:
            return afloat, []
        nothing = partial(self._linearised, (), afloat.ship, self.speed)
        member = build(self.choices.steady, self._setup(afloat, afloat.radiation, nothing, ()))
        varies = at_any_speed or (
            self.is_run and (is_adrift(self.held, self.choices) or "surge" in self.held.prescribed)
        )
        flow = steady_flow(member, afloat.ship, afloat.panels, self.speed, afloat.free, at_any_speed=varies)
        return replace(afloat, steady=flow), [member]

    def _with_radiation(self, afloat: BareShip) -> tuple[BareShip, Member]:
        nothing = partial(self._linearised, (), afloat.ship, self.speed)
        member = build(self.choices.forces["radiation"], self._setup(afloat, afloat.radiation, nothing, ()))

        def declared(frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return member.model.radiation_coefficients(frequency)

        with member.chosen.blamed():
            if np.shape(declared(np.ones(2))) != (2, 2, 6, 6):
                raise TypeError("radiation_coefficients must return A and N, each of shape (n, 6, 6)")
        bare = settled(afloat, self.held, self.speed, declared)
        if hasattr(member.model, "fit_at_speed") and (
            speeds := speeds_to_fit(bare, self.held, self.choices, self.is_run)
        ):
            with member.chosen.blamed():
                added = member.model.fit_at_speed(
                    self._setup(bare, declared, nothing, ()), bare.impedance, speeds
                )
                bare = with_added_mass_at_speed(bare, added)
            vars(member).pop("inertia", None)  # it may have changed
        return bare, member

    def _built(self, bare: BareShip, radiation: Coefficients, ready: Sequence[Member]) -> list[Member]:
        forces, members = self.choices.every_force(), list[Member]()
        if forces["mooring"].term and self.held.run.mode != "moored":
            del forces["mooring"]
        in_order = sorted(forces.values(), key=lambda chosen: (not chosen.term, chosen.declared("order", 0)))
        for chosen in [*in_order, *self.choices.every_observer()]:
            given = bare.radiation if chosen.name == "radiation" else radiation
            earlier = partial(self._linearised, tuple(members), bare.ship, self.speed)
            made = next((member for member in ready if member.chosen is chosen), None)
            members.append(made or build(chosen, self._setup(bare, given, earlier, members)))
        return members

    def _linearised(self, members: Sequence[Member], ship: Ship, speed: float) -> LinearForces:
        return LinearForces(self.tried(members, ship), ship, speed, self.trial_step(members, ship))

    def trial_step(self, members: Sequence[Member], ship: Ship) -> float:
        """For measuring a model of radiation. The run's own step is not known yet, since it depends on that model."""
        step = ship.time_scale / 20
        period = min((member.sample_period for member in members if member.sample_period), default=step)
        return self.held.run.time_step or period / math.ceil(period / step)

    def _setup(
        self,
        bare: BareShip,
        radiation: Coefficients,
        forces: Callable[[], LinearForces],
        earlier: Sequence[Member],
    ) -> Setup:
        """What the next model is given. Stage 1 with the earlier ones is worked out only if it asks."""

        @cache
        def system() -> LinearSystem:
            return bare.with_forces(forces())

        def transfer_functions(frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
            return system().respond(np.atleast_1d(frequency), speed, heading).motion

        def disturbance(frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
            response = system().respond(np.atleast_1d(frequency), speed, heading)
            memory = radiation_impedance(bare.radiation, response.encounter_frequency, speed)
            return response.diffraction - ((response.radiation - memory) @ response.motion[..., None])[..., 0]

        return Setup(
            case=self.shown,
            ship=bare.ship,
            speed=self.speed,
            waves=self.waves,
            hydrodynamics=bare.hydrodynamics,
            radiation=radiation,
            models={member.chosen.name: member.model for member in earlier if not member.chosen.term},
            transfer_functions=transfer_functions,
            disturbance=disturbance,
            _roll=lambda: bare.roll,
            roll_shape=bare.roll_shape,
            drift=DriftForForces(lambda: Drift(self.shown, self.choices, system()), self.waves),
            stiffness=bare.panels.stiffness.copy(),
            springs=(bare.mooring.stiffness.copy(), bare.mooring.damping.copy()),
            natural_frequency=bare.natural_frequency,
        )

"""A ship in the water before any plugin's force: its radiation, its inertia in roll, and its springs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from hullwave import cache
from hullwave.assembly.linear_forces import LinearForces
from hullwave.assembly.waters import main_frequencies
from hullwave.case.schema import Case
from hullwave.constants import HEAVE, MOTIONS, PITCH, ROLL
from hullwave.contract.hydrodynamics import Coefficients, Hydrodynamics
from hullwave.contract.setup import RollMode
from hullwave.contract.shallows import warn_if_shallow
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.discovery.choices import Choices
from hullwave.discovery.watched import check_covered
from hullwave.errors import ComputationError, InputError, warn
from hullwave.linear.mooring import Mooring, moor
from hullwave.linear.panel_loads import PanelLoads
from hullwave.linear.roll_mode import RollEquation, with_same_roll
from hullwave.linear.steady import SteadyFlow
from hullwave.linear.system import Impedance, LinearSystem, radiation_impedance, to_body_velocity

_FROUDES = np.geomspace(0.04, 0.4, 10)  # what speed changes goes by the product of speed and frequency


@dataclass(frozen=True, eq=False)
class BareShip:
    """All of stage 1 that does not depend on the forces."""

    ship: Ship
    hydrodynamics: Hydrodynamics
    panels: PanelLoads
    free: np.ndarray  # (6,) bool
    radiation: Coefficients  # as the radiation model declares them; zero if it declares none
    impedance: Impedance  # of radiation, as stage 1 has it
    natural_frequency: float  # the higher of heave's and pitch's
    equation: RollEquation  # at the case's speed, and with its springs
    roll_shape: np.ndarray  # (6,) the motions of a unit natural roll
    mooring: Mooring
    diffracts: bool  # false where a force stands in for diffraction
    steady: SteadyFlow | None = None  # once it is settled, `panels` are those of the running waterline
    plain_radiation: Coefficients | None = None  # without what was fitted for the speed, if anything was

    @cached_property
    def roll(self) -> RollMode | None:
        """Natural roll, if she has one."""
        return self.equation.mode()

    def with_forces(self, forces: LinearForces) -> LinearSystem:
        """The linear equations of motion."""
        return LinearSystem(
            self.ship,
            self.hydrodynamics,
            self.panels,
            self.impedance,
            self.mooring,
            self.free,
            forces.impedance,
            forces.wave_load,
            self.diffracts,
            self.steady,
            self.radiation,
            self.plain_radiation,
        )


def in_water(case: Case, choices: Choices, ship: Ship, speed: float, waves: Waves) -> BareShip:
    """The ship as the radiation model is shown her: with stage 1's A and N, at rest, and without springs."""
    free = np.isin(MOTIONS, case.run.free)
    hydrodynamics: Hydrodynamics = choices.hydrodynamics(ship)
    check_covered(hydrodynamics, with_run(case, free=(*case.run.free, *case.prescribed)), speed, waves)
    if not getattr(hydrodynamics, "finite_depth", False):
        warn_if_shallow(choices.hydrodynamics.title, ship, main_frequencies(waves), speed)
    panels = cache.recent(("panels", ship), lambda: PanelLoads(ship))
    added = np.diag(hydrodynamics.radiation(np.array([np.inf]))[0][0].real)
    natural = math.sqrt((np.diag(panels.stiffness) / (ship.inertia + added))[[HEAVE, PITCH]].max())
    impedance = partial(radiation_impedance, hydrodynamics.radiation)
    return BareShip(
        ship,
        hydrodynamics,
        panels,
        free,
        hydrodynamics.radiation,
        impedance,
        natural,
        RollEquation(ship, panels, impedance, free),
        np.eye(6)[ROLL],
        Mooring(np.zeros((6, 6)), np.zeros((6, 6)), 0.25 / ship.time_scale),
        "diffraction" not in choices.forces or choices.forces["diffraction"].term is not None,
    )


def settled(
    afloat: BareShip,
    case: Case,
    speed: float,
    declared: Coefficients | None,
    stand_in: Impedance | None = None,
) -> BareShip:
    """With the radiation model's A and N, settle kxx, natural roll and the springs, in that order.

    `stand_in` is the impedance of a model that declares none. Until it is known, stage 1's A and N serve.
    """
    ship, hydrodynamics, at_rest = afloat.ship, afloat.hydrodynamics, afloat.equation
    if in_loop := partial(radiation_impedance, declared) if declared else stand_in:
        at_rest = replace(at_rest, radiation=in_loop)
    if ship.loading.roll_period:
        ship = replace(ship, kxx=at_rest.radius_of_gyration(ship.loading.roll_period))
    if abs(ship.ixz) >= (most := ship.mass * ship.kxx * ship.kzz):
        raise InputError(
            f"loading.ixz is {ship.ixz:.3g} kg m², and no body with this kxx and kzz has more than {most:.3g}."
        )

    panels = afloat.steady.panels(speed) if afloat.steady else afloat.panels
    under_way = replace(at_rest, ship=ship, panels=panels, speed=speed)
    roll = under_way.mode()
    shape = under_way.condensed(roll.frequency)[1].real if roll else np.eye(6)[ROLL]
    mooring = moor(ship, hydrodynamics, speed, shape, case.run.spring_period)
    if roll and case.run.mode == "moored":
        under_way = replace(under_way, mooring=mooring)
    bare = replace(afloat, ship=ship, panels=panels, equation=under_way, roll_shape=shape, mooring=mooring)
    if not declared:  # the model stands for radiation in stage 1 too, as one of the forces
        return replace(bare, radiation=_nothing, impedance=partial(radiation_impedance, _nothing))

    impedance = getattr(hydrodynamics, "impedance_at_speed", None)
    if impedance and afloat.steady and (share := getattr(hydrodynamics, "running_share", None)):
        impedance = partial(_without_running_stiffness, impedance, share, afloat.steady)
    if impedance and not getattr(hydrodynamics, "rolls_as_a_and_n", False) and bare.roll:
        impedance = with_same_roll(impedance, under_way, bare.roll.frequency)
    return replace(bare, radiation=declared, impedance=impedance or afloat.impedance)


def _without_running_stiffness(
    impedance: Impedance, share: Impedance, steady: SteadyFlow, frequency: np.ndarray, speed: float
) -> np.ndarray:
    return impedance(frequency, speed) - share(frequency, speed)[:, None, None] * steady.gained_stiffness(
        speed
    )


def is_adrift(case: Case, choices: Choices) -> bool:
    """Whether the forces decide the ship's speed."""
    has_own_mooring = "mooring" in choices.forces and not choices.forces["mooring"].term
    return case.run.mode == "free_running" and "surge" in case.run.free and not has_own_mooring


def speeds_to_fit(bare: BareShip, case: Case, choices: Choices, is_run: bool) -> list[float]:
    """Those at which a radiation model should have stage 1's impedance: none if A and N already give it."""
    speed, unit = bare.equation.speed, bare.ship.lpp / bare.ship.time_scale
    if not (speed and getattr(bare.hydrodynamics, "impedance_at_speed", None)):
        return []
    # A source that names a step must be solved anew at each speed.
    step = getattr(bare.hydrodynamics, "froude_step", None)
    if not (is_run and (is_adrift(case, choices) or ("surge" in case.prescribed and not step))):
        return [speed]
    if not step:
        return sorted({0.0, speed, *(unit * _FROUDES).tolist()})
    others = unit * np.arange(step, min(speed / unit + step, _FROUDES[-1]) + step / 2, step)
    others = others[np.abs(others - speed) > step * unit / 4]
    return sorted([0.0, speed, *(each for each in others.tolist() if _is_solved(bare, each))])


def _is_solved(bare: BareShip, speed: float) -> bool:
    """A speed that the ship may never reach must not stop her run."""
    try:
        bare.impedance(np.array([bare.natural_frequency]), speed)
    except (InputError, ComputationError) as error:
        warn(f"The fluid memory is not fitted at {speed:.3g} m/s, where stage 1 fails: {error}")
        return False
    return True


def with_added_mass_at_speed(bare: BareShip, added: Impedance) -> BareShip:
    """With a radiation model that has this added mass (n, 6, 6) under way, beyond its A and N."""
    declared, speed = bare.radiation, bare.equation.speed

    def impedance(frequency: np.ndarray, at: float) -> np.ndarray:
        further = 1j * frequency[:, None, None] * added(frequency, at) @ to_body_velocity(frequency, at)
        return radiation_impedance(declared, frequency, at) + further

    def coefficients(frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As a part of N, it leaves them right both at rest and at the set speed."""
        at_rest, lift = declared(frequency)
        return at_rest, lift + 1j * frequency[:, None, None] * added(frequency, speed) / speed

    changed = replace(
        bare,
        radiation=coefficients,
        plain_radiation=declared,
        equation=replace(bare.equation, radiation=impedance),
    )
    if not added(np.array([bare.natural_frequency]), speed)[0, 1::2].any():
        vars(changed)["roll"] = bare.roll  # it need not be sought again
    return changed


def _nothing(frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.zeros((len(frequency), 6, 6), complex), np.zeros((len(frequency), 6, 6), complex)


def with_run(case: Case, **keys: object) -> Case:
    """The case with these keys of [run] changed, unchecked."""
    same = all(getattr(case.run, key) == value for key, value in keys.items())
    return case if same else case.model_copy(update={"run": case.run.model_copy(update=keys)})

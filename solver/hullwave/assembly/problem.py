"""From a case to all that both stages need: the ship, the sea, the linear system and the forces."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from hullwave.assembly.bare_ship import with_run
from hullwave.assembly.building import Builder
from hullwave.assembly.free_running import warn_if_adrift
from hullwave.assembly.linear_forces import LinearForces, equivalent_roll_damping
from hullwave.assembly.prescribed import Prescribed, prescribed_motions
from hullwave.assembly.waters import check_depth_froude, in_the_current, in_the_water, set_speed
from hullwave.binding.force_set import ForceSet
from hullwave.binding.member import Member
from hullwave.binding.plain_state import PlainState
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.hydrodynamics import Coefficients
from hullwave.contract.setup import RollMode, Setup
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Voyage, Waves
from hullwave.discovery.choices import Choices, Chosen, choose_models
from hullwave.discovery.watched import check_covered
from hullwave.errors import InputError, warn
from hullwave.linear.roll_mode import RollEquation
from hullwave.linear.system import LinearSystem, Response, radiation_impedance
from hullwave.statics.ship import load_ship
from hullwave_hulls.errors import unheard


@dataclass(frozen=True, eq=False)
class Problem:
    """A case, set up. Its forces have memory, so it serves one run."""

    case: Case
    choices: Choices
    speed: float  # ahead through the water
    duration: float
    waves: Waves
    system: LinearSystem
    radiation: Coefficients  # as the radiation model declares them; zero if it declares none
    natural_frequency: float  # the higher of heave's and pitch's
    roll: RollMode | None
    roll_shape: np.ndarray  # (6,) the motions of a unit natural roll
    members: tuple[Member, ...]  # every model
    forces: ForceSet  # for trials: the models that stage 1 does not already have
    linear_forces: LinearForces
    prescribed: dict[int, Prescribed]
    _equation: RollEquation
    setup: Callable[[], Setup]  # as a model would have it, were it built after all the others

    @property
    def ship(self) -> Ship:
        """The loaded ship."""
        return self.system.ship

    @property
    def set_speed(self) -> float:
        """As the case gives it. That of a moored ship in a current is over the ground."""
        return set_speed(self.case, self.ship)

    @property
    def track_velocity(self) -> np.ndarray:
        """(2,) the velocity over the ground of the track from which surge and sway are measured."""
        return np.array(self.ship.track_velocity(self.speed))

    @property
    def water_velocity(self) -> np.ndarray:
        """(2,) the same through the water, with which the time loop's own axes drift."""
        return np.add((self.speed, 0.0), self.ship.slip)

    @property
    def gm(self) -> float:
        """The upright GM at the set speed."""
        return self.system.steady.gm(self.speed) if self.system.steady else self.ship.gm

    @cached_property
    def simulated(self) -> ForceSet:
        """Every model, for the run."""
        return ForceSet(self.members, self.forces.calls.hull)

    def holds(self, term: str) -> bool:
        """Whether a model declares this term of stage 1 to be its linear part."""
        return any(member.chosen.term == term for member in self.members)

    def declared(self, table: str, member: str, default: Any = None) -> Any:
        """An optional member of this table's model."""
        return next(
            (getattr(m.model, member, default) for m in self.members if m.chosen.name == table), default
        )

    @property
    def retardation_error(self) -> float:
        """How far the radiation model's added mass and damping are from stage 1's, if it says."""
        return float(self.declared("radiation", "retardation_error", 0.0))

    def radiation_in_time(self, frequency: np.ndarray, speed: float) -> np.ndarray:
        """The radiation model's load (n, 6, 6) against a unit oscillation of the pose, at any speed."""
        return self._equation.radiation(frequency, speed)

    @property
    def shortest_wave(self) -> float:
        """The length, about four panels, below which a wave cannot load the mesh."""
        return self.ship.lpp / 16 * min(1, math.sqrt(1500 / len(self.ship.panels.faces)))

    def warn_of_short_waves(self) -> None:
        """If much of the sea is in waves that cannot load the mesh."""
        waves = self.waves
        lost = waves.select(waves.wave_number > 2 * math.pi / self.shortest_wave).variance
        if lost > 0.25 * waves.variance:
            warn(
                f"{lost / waves.variance:.0%} of the sea's energy is in waves shorter than "
                f"{self.shortest_wave:.3g} m, which the mesh does not resolve. Raise hull.panels."
            )

    @cached_property
    def natural_roll_period(self) -> float | None:
        """Seconds, at the case's speed and with its forces. None for a ship that has no such period."""
        bare, forces = self._equation, self.linear_forces
        if self.roll is None or not self.forces.members:
            return 2 * math.pi / self.roll.frequency if self.roll else None
        stiffer = np.zeros((6, 6))
        if (stiffness := forces.pressure_stiffness()) is not None:
            stiffer[ROLL, ROLL] = stiffness - bare.panels.stiffness[ROLL, ROLL]

        def loads(frequency: np.ndarray, speed: float) -> np.ndarray:
            water = radiation_impedance(self.radiation, frequency, speed)
            return water + stiffer + forces.impedance(frequency, speed)

        # A tank splits the mode in two, and leaves none at the bare ship's frequency.
        modes = (replace(bare, radiation=loads).mode(share * self.roll.frequency) for share in (1, 0.7, 1.4))
        return next((2 * math.pi / mode.frequency for mode in modes if mode), None)

    def bare_roll_moment(self, frequency: float) -> complex:
        """The moment that keeps up a unit natural roll at this frequency, with no force of the case but radiation."""
        return self._equation.condensed(frequency)[0]

    @cached_property
    def roll_weights(self) -> np.ndarray:
        """(6,) the roll moment that each load is worth to natural roll. At rest that is its shape, by reciprocity."""
        bare = self._equation
        if self.roll is None:
            return self.roll_shape
        turned = replace(bare, radiation=lambda at, speed: bare.radiation(at, speed).transpose(0, 2, 1))
        return turned.condensed(self.roll.frequency)[1].real

    def small_roll_damping(self, frequency: float) -> float:
        """The plugins' damping of small roll at this frequency, in N m s."""
        return float(self.system.forces(np.array([frequency]), self.speed)[0, ROLL, ROLL].imag / frequency)

    @cached_property
    def added_roll_damping(self) -> Callable[[np.ndarray], np.ndarray]:
        """See `LinearForces.added_roll_damping`."""
        return self.linear_forces.added_roll_damping()

    def roll_damping_in(self, responses: list[tuple[Response, np.ndarray]], *, together: bool) -> np.ndarray:
        """Equivalent added roll damping in waves of these responses and amplitudes: as one sea, or each alone."""
        met = np.concatenate([response.encounter_frequency for response, _ in responses])
        rate = (
            np.concatenate([response.motion[:, ROLL] * amplitude for response, amplitude in responses]) * met
        )
        feedback = 1j * met * np.concatenate([response.roll_compliance for response, _ in responses])
        shape = () if together else rate.shape
        if not rate.any():
            return np.zeros(shape)

        def roll_rate(damping: np.ndarray) -> np.ndarray:
            each = np.abs(rate / (1 + feedback * damping))
            # Quadratic damping takes as much power from Gaussian roll as from a sine of 1.88 deviations.
            return np.asarray(1.88 * np.linalg.norm(each) / math.sqrt(2)) if together else each

        return equivalent_roll_damping(self.added_roll_damping, roll_rate, shape)

    def roll_damping_in_regular_waves(self, response: Response) -> np.ndarray:
        """The same for each wave of a response alone, were it to hold the energy of the case's sea."""
        amplitude = np.full(len(response.motion), math.sqrt(2 * self.waves.variance))
        return self.roll_damping_in([(response, amplitude)], together=False)

    def response(self, frequency: np.ndarray, heading: float | None = None) -> Response:
        """Stage 1 at the case's speed, with roll damping as at its wave amplitude. By default at its heading."""
        heading = self.waves.heading if heading is None else heading
        response = self.system.respond(frequency, self.speed, heading)
        if (damping := self.roll_damping_in_regular_waves(response)).any():
            return self.system.respond(frequency, self.speed, heading, damping)
        return response


def prepare(
    case: Case, waves: Waves | None = None, *, turn: float = 0.0, for_drift: bool = False, is_run: bool = True
) -> Problem:
    """Set a case up, in its own sea or in these waves, with their directions increased by `turn` radians.

    With `for_drift`, stage 1 is chosen as it is for a force that uses the case's `[resistance]`. Unless the problem
    `is_run`, the ship keeps her set speed, and nothing is solved at others.
    """
    choices = choose_models(case, for_drift=for_drift)
    has_own_mooring = "mooring" in choices.forces and not choices.forces["mooring"].term
    prescribed = prescribed_motions(case)
    # To stage 1 a prescribed motion is locked, and a ship with a mooring of its own has no springs.
    free = tuple(motion for motion in case.run.free if motion not in case.prescribed)
    held = with_run(case, free=free, mode="free_running" if has_own_mooring else case.run.mode)
    # A model of roll damping asks whether roll is free in order to know whether it moves.
    shown = with_run(held, free=(*free, "roll")) if ROLL in prescribed and prescribed[ROLL].moves else held
    ship, run = load_ship(case, choices.registry), held.run
    if ship.gm <= 0 and "roll" in run.free and not case.loading.allow_negative_gm:
        raise InputError(
            f"GM is {ship.gm:.3g} m: with a negative GM the ship is unstable upright. Lower loading.kg, take "
            "roll out of run.free, or set loading.allow_negative_gm = true."
        )
    ship, speed = in_the_current(case, ship)
    if (froude := speed * ship.time_scale / ship.lpp) > 0.4001:
        warn(f"The Froude number is {froude:.2f}; the method holds up to about 0.4. A bare speed is in m/s.")
    recorded = [motion.duration for motion in prescribed.values() if motion.history]
    duration = run.duration or min(recorded, default=300 * ship.time_scale)
    if waves is None:
        waves = choices.sea(Voyage(duration, speed, run.realisation))
    waves = in_the_water(case, waves, ship)
    check_depth_froude(ship, speed)
    if turn:
        waves = replace(waves, direction=waves.direction + turn)

    if choices.fallback:
        choices = _panels_or_strips(held, choices, choices.fallback, ship, speed)
    builder = Builder(held, shown, choices, speed, waves, is_run)
    bare, members, setup = builder.assembled(ship)
    if not has_own_mooring:
        warn_if_adrift(run, speed, members)
    forces = builder.tried(members, bare.ship)
    linear = LinearForces(forces, bare.ship, speed, builder.trial_step(members, ship))
    finished = partial(setup, lambda: linear, members)
    for member in members:
        if hasattr(member.model, "after_setup"):
            with member.chosen.blamed():
                member.model.after_setup(finished())
            vars(member).pop("inertia", None)  # it may have changed
            forces.plain = PlainState(forces.members)
    if any(hasattr(member.model, "after_setup") for member in members):
        forces = builder.tried(members, bare.ship)
    return Problem(
        case=case,
        choices=choices,
        speed=speed,
        duration=duration,
        waves=waves,
        system=bare.with_forces(linear),
        radiation=bare.radiation,
        natural_frequency=bare.natural_frequency,
        roll=bare.roll,
        roll_shape=bare.roll_shape,
        members=tuple(members),
        forces=forces,
        linear_forces=linear,
        prescribed=prescribed,
        _equation=bare.equation,
        setup=finished,
    )


def _panels_or_strips(case: Case, choices: Choices, strips: Chosen, ship: Ship, speed: float) -> Choices:
    """Keep the panels that were chosen for the added resistance, unless they refuse the ship."""
    try:
        with unheard():
            check_covered(choices.hydrodynamics(ship), case, speed, Waves())
    except InputError as error:
        warn(f"The added resistance is from strip theory, since the Rankine panels refuse this case. {error}")
        return replace(choices, hydrodynamics=strips, fallback=None)
    warn(
        "The case names no stage 1, so the added resistance under way takes the Rankine panels, for the motions too. "
        'To choose, set hydrodynamics.model to "rankine" or "strip_theory".'
    )
    return choices

"""The plugins' forces, linearised for stage 1 by sampling them about the steady state."""

from collections.abc import Callable
from functools import cached_property
from itertools import compress

import numpy as np

from hullwave.assembly.oscillator import Oscillator, steady_state
from hullwave.binding.force_set import ForceSet
from hullwave.binding.wave_trials import WaveTrials
from hullwave.binding.wiring import CORE, CORE_LOADS
from hullwave.constants import GRAVITY, HEAVE, ROLL
from hullwave.contract.ship import Ship
from hullwave.contract.state import CONTEXT, POSE, SHOWN, VELOCITY
from hullwave.discovery.choices import STEADY
from hullwave.errors import warn
from hullwave.linear.system import to_body_velocity
from hullwave.statics.ship import warn_if_listed

_STEP = 1e-5
RATES = np.geomspace(
    1e-3, 3, 12
)  # over √(Lpp/g): the roll rates at which the added roll damping is tabulated
_STATIC = "pressure", "gravity"
_QUARTER_CYCLE = np.sin((np.arange(4) + 0.5) * np.pi / 8)


class LinearForces:
    """The derivatives of the models' loads, and of their own rates, by pose, velocity, acceleration and own states.

    Each trial calls the models in their order, so what one feeds another is in the derivatives.

    What a model does in `sample` has no derivative, and is measured by forced motion at this `time_step`. That is done
    for a model of radiation, and with `samples` for all. A run needs no more, since stage 2 has every model whole.
    """

    def __init__(
        self, forces: ForceSet, ship: Ship, speed: float, time_step: float = 0.0, *, samples: bool = False
    ) -> None:
        self._speed, self._time_step = speed, time_step
        self._forces, self._ship, self._rate_scale = forces, ship, 1 / ship.time_scale
        self._steady = steady_state(ship, speed)
        members = forces.members
        self._names = np.array([member.chosen.name for member in members], str)
        self._counted = np.array([not member.is_in_stage_one for member in members], bool)
        # A model may state its own impedance.
        self._stating = np.array([hasattr(member.model, "linearise") for member in members], bool)
        self._sampled = self._counted & ~self._stating
        # Pressure and gravity are in the panels' stiffness. For a model that reads them, they stay as at rest.
        self._static = np.isin(self._names, _STATIC) | np.array(
            [m.chosen.term == STEADY for m in members], bool
        )
        self._called = ~self._static | np.array(
            [not m.chosen.term or bool(m.exchanged) for m in members], bool
        )
        for table, lift in zip(_STATIC, ship.mass * GRAVITY * np.array([1, -1]), strict=True):
            forces.memory[forces.layout.core_loads[CORE_LOADS.index(table), HEAVE]] = lift
            forces.loads[self._names == table, HEAVE] = lift

        self._mark_measured(samples)

        size = np.outer(self._rate_scale ** np.arange(3), np.repeat([ship.lpp, 1.0], 3)).ravel()
        steps = _STEP * np.r_[size, np.maximum(1, np.abs(forces.initial_states))]
        loads, rates = self._slopes(np.r_[POSE : POSE + 18, forces.state_places], np.diag(steps))
        self._loads, self._rates = np.moveaxis(loads, 0, -1) / steps, rates.T / steps

    def _mark_measured(self, samples: bool) -> None:
        members, wires = self._forces.members, [wire for wire in self._forces.wires if wire.source != CORE]
        feeding = {wire.source for wire in wires}
        sampling = {
            n
            for n, member in enumerate(members)
            if "sample" in member.methods
            and not member.is_linear_without_sample
            and (n in feeding or not member.is_observer)
            and (samples or (self._time_step and member.chosen.name == "radiation"))
        }

        def with_those_fed(reached: set[int]) -> np.ndarray:
            while fed := {wire.target for wire in wires if wire.source in reached} - reached:
                reached = reached | fed
            return np.isin(np.arange(len(members)), list(reached))

        is_force = np.array([not member.is_observer for member in members], bool)
        when_large = np.array([getattr(m.model, "is_measured_when_large", False) for m in members], bool)
        #: The members whose small motions are measured, and those whose large motions are.
        self.pulsed = with_those_fed(sampling) & self._sampled & is_force
        self.oscillated = (self._sampled | (self._counted & when_large)) & is_force
        # A steering gear that keeps up with an autopilot may not keep up with a stabiliser.
        working = with_those_fed(
            sampling | {n for n, m in enumerate(members) if samples and m.is_active_device}
        )
        quiet = np.array(["sample" not in member.methods for member in members], bool)
        self._working = (working | quiet) & (is_force | np.isin(np.arange(len(members)), list(feeding)))

    @cached_property
    def _inertias(self) -> np.ndarray:
        """(members, 6, 6) on the steady course. A model may set its inertia only in `load`."""
        forces = self._forces
        inertias = np.array([member.inertia for member in forces.members]).reshape(-1, 6, 6)
        if forces.layout.has_live_inertia:
            with forces.plain.kept(as_at_start=True), forces.trial(self._steady, forces.initial_states):
                forces.try_out(np.zeros(0, np.int64), np.zeros((1, 0)), self._called)
                for number, places in forces.layout.inertias.items():
                    inertias[number] = forces.memory[places]
        return inertias

    @cached_property
    def oscillator(self) -> Oscillator:
        """For these models, at this speed."""
        return Oscillator(self._forces, self._ship, self._speed, self._time_step, self._called, self._working)

    @cached_property
    def _pulsed_impedance(self) -> Callable[[np.ndarray], np.ndarray]:
        return self.oscillator.small_impedance(self.pulsed, self._inertias)

    def _slopes(self, places: np.ndarray, changes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Half of what the loads and the rates gain, from minus to plus each row of changes at these places."""
        forces, count = self._forces, len(changes)
        with forces.trial(self._steady, forces.initial_states):
            values = forces.memory[places] + np.vstack([changes, -changes])
            loads, rates = forces.try_out(places, values, self._called)
        return (loads[:count] - loads[count:]) / 2, (rates[:count] - rates[count:]) / 2

    @cached_property
    def waves(self) -> WaveTrials:
        """The models' trials in waves."""
        return WaveTrials(self._forces, self._steady, self._ship, self._counted)

    @property
    def jacobian(self) -> np.ndarray:
        """(6 + states, 18 + states) as the time loop has it, but for the panels' stiffness."""
        load = self._loads[~self._static].sum(axis=0)
        load[:, 12:18] -= self._forces.inertia
        return np.vstack([load, self._rates])

    def pressure_stiffness(self) -> float | None:
        """The roll stiffness of a force that stands in for the panels, if there is one."""
        for member, load in zip(self._forces.members, self._loads, strict=True):
            if member.chosen.name == "pressure" and not member.chosen.term:
                return -float(load[ROLL, ROLL])
        return None

    def impedance(self, frequency: np.ndarray, speed: float, only: str | None = None) -> np.ndarray:
        """The load (n, 6, 6) against a unit oscillation of the pose: of all models, or of one table's."""
        chosen = (
            self._names == only if only else np.array([not m.chosen.term for m in self._forces.members], bool)
        )
        return self.impedance_of(chosen, frequency, speed)

    def impedance_of(self, chosen: np.ndarray, frequency: np.ndarray, speed: float) -> np.ndarray:
        """The same of the marked members."""
        velocity, turning = to_body_velocity(frequency, speed, self._ship.slip), 1j * frequency[:, None, None]
        slopes = np.vstack([self._loads[chosen & self._sampled & ~self.pulsed].sum(axis=0), self._rates])
        driven = slopes[:, :6] + (slopes[:, 6:12] + turning * slopes[:, 12:18]) @ velocity
        load = self._with_states(frequency, slopes, driven)
        if (chosen & self.pulsed).any():
            measured = self._pulsed_impedance(frequency)[:, chosen[self.pulsed]].sum(axis=1)
            if speed != self._speed:  # the load is taken to follow the body velocities
                slowest = np.where(frequency == 0, 1e-9 * self._rate_scale, frequency)
                measured = measured @ np.linalg.solve(
                    *(to_body_velocity(slowest, u, self._ship.slip) for u in (self._speed, speed))
                )
            load -= measured
        for member, stating, inertia in compress(
            zip(self._forces.members, self._stating, self._inertias, strict=True), chosen
        ):
            if inertia.any():
                load -= turning * inertia @ velocity
            if stating:
                with member.chosen.blamed(), self._forces.plain.kept(as_at_start=True):
                    load -= np.broadcast_to(member.model.linearise(frequency), load.shape) @ velocity
        return -load

    def wave_load(
        self, frequency: np.ndarray, met: np.ndarray, heading: float, among: np.ndarray | bool = True
    ) -> np.ndarray | float:
        """The load (n, 6) that the models, or those marked, take from unit waves of these frequencies."""
        if not self.waves.any:
            return 0.0
        slopes = self._loads[self._sampled & among].sum(axis=0)
        return self._with_states(
            met, slopes, self.waves.response(frequency, heading, self._counted & among)[..., None]
        )[..., 0]

    def oscillated_part(
        self, met: np.ndarray, frequency: np.ndarray, heading: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """What stage 1 already has of the `oscillated` members: their impedance, and their load in unit waves."""
        load = np.zeros((len(met), 6), complex) + self.wave_load(frequency, met, heading, self.oscillated)
        return self.impedance_of(self.oscillated, met, self._speed), load

    def _with_states(self, frequency: np.ndarray, slopes: np.ndarray, driven: np.ndarray) -> np.ndarray:
        """From a driven load and rates (n, 6 + states, k), the load with that of the states which they move."""
        if not (own := len(self._rates)):
            return driven
        # The small real part keeps an integrator finite at zero frequency.
        rate = (1j * frequency + 1e-9 * self._rate_scale)[:, None, None] * np.eye(own)
        return driven[:, :6] + slopes[:6, 18:] @ np.linalg.solve(rate - self._rates[:, 18:], driven[:, 6:])

    def warn_of_unseen(self) -> None:
        """For an answer from stage 1 alone: name the models that it cannot include. A simulation has them whole."""
        members = self._forces.members
        warn_if_listed(self._ship)
        for member in members:
            if getattr(member.model, "changes_the_ship", False):
                warn(
                    f"This answer is for the ship as she starts, which {member.chosen.title} changes in a simulation."
                )
        shares = np.random.default_rng(0).uniform(0.5, 1, (1, SHOWN))
        reading = self._slopes(CONTEXT + np.arange(SHOWN), _STEP * shares)[0].any(axis=(0, 2))
        for member in compress(members, reading & self._sampled):
            warn(
                f"Stage 1 leaves out what {member.chosen.title} computes from `stage_one`. Give the model a "
                "`stage_one_term` or a `linearise`, or simulate a small wave."
            )
        controllers = [m.chosen.title for m in compress(members, self.pulsed) if m.chosen.name != "radiation"]
        reading |= np.array([hasattr(member.model, "after_setup") for member in members], bool)
        for member in compress(members, reading & self._stating & bool(controllers)):
            warn(
                f"A simulation may differ from this answer. {member.chosen.title} uses the run's stage 1, which lacks "
                f"what a `sample` does to {' and '.join(controllers)}. Move that calculation into `load`."
            )
        for wire in self._forces.wires:
            source, target = members[wire.source], members[wire.target]
            if wire.source == CORE:
                if not (target.is_observer or self._stating[wire.target]):
                    warn(
                        f"Stage 1 leaves out what {target.chosen.title} computes from the {wire.output} load. Give the "
                        "model a `linearise`, or simulate a small wave."
                    )
            elif source.is_native and not (target.is_observer or self._stating[wire.target]):
                warn(
                    f"Stage 1 leaves out what {target.chosen.title} computes from {source.chosen.title}. Give the "
                    "model a `linearise`, or simulate a small wave."
                )
            elif self._stating[wire.target] and not (self._stating[wire.source] or source.is_observer):
                warn(
                    f"Stage 1 leaves out what {source.chosen.title} feeds to {target.chosen.title}, whose "
                    "`linearise` takes the place of its load. Remove that method, or simulate a small wave."
                )

    def fastest_rate(self, inertia: np.ndarray, free: np.ndarray) -> float:
        """The largest eigenvalue that these forces alone give a body of this inertia (6, 6), in 1/s."""
        slopes = np.delete(
            np.vstack([self._loads[self._sampled].sum(axis=0), self._rates]), np.s_[12:18], axis=1
        )
        matrix = np.zeros((slopes.shape[1],) * 2)
        matrix[:6, 6:12] = np.eye(6)
        matrix[6:12] = free[:, None] * np.linalg.solve(inertia, slopes[:6])
        matrix[12:] = slopes[6:]
        return float(np.abs(np.linalg.eigvals(matrix)).max())

    def added_roll_damping(self) -> Callable[[np.ndarray], np.ndarray]:
        """Against the amplitude of roll rate: the equivalent linear damping beyond that of small roll."""
        rates = self._rate_scale * RATES
        weights = _QUARTER_CYCLE**2 / 2
        steps = np.outer(rates, _QUARTER_CYCLE)
        moments = self._slopes(np.array([VELOCITY + ROLL]), steps.reshape(-1, 1))[0][..., ROLL]
        slopes = moments.reshape(*steps.shape, len(self._names)) / steps[..., None]
        growth = (self._loads[:, ROLL, 6 + ROLL] - slopes) @ self._sampled
        added = np.maximum(growth @ weights, 0)
        return lambda amplitude: np.interp(amplitude, np.r_[0, rates], np.r_[0, added])


def equivalent_roll_damping(
    added: Callable[[np.ndarray], np.ndarray], roll_rate: Callable[[np.ndarray], np.ndarray], shape: tuple
) -> np.ndarray:
    """The added damping that is equivalent at the very roll rate which it lets the waves excite."""
    low, high = np.zeros(shape), added(roll_rate(np.zeros(shape)))
    for _ in range(20 if np.any(high) else 0):
        middle = (low + high) / 2
        enough = middle > added(roll_rate(middle))
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high

"""One run of the time loop: its whole state, and the ways to step, change, save and restore it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.assembly.stability import false_instability
from hullwave.binding.calls import MEMBER
from hullwave.binding.plain_binding import RAISED, STOP
from hullwave.binding.plain_state import Saved
from hullwave.compiled.kernel import bound
from hullwave.constants import ROLL
from hullwave.contract.state import ACCELERATION, WATER_LEVEL
from hullwave.dynamics import loop
from hullwave.dynamics.divergence import bounds_of, divergence, massless
from hullwave.dynamics.doubts import check_topsides
from hullwave.dynamics.drive import Driver, impose
from hullwave.dynamics.local_sea import LocalSea
from hullwave.dynamics.loop import FIRST, LAST, MEAN, OWN_STATES, PHASE, RATES, STEP
from hullwave.dynamics.probes import attach_probes
from hullwave.dynamics.ramp import ramp_length
from hullwave.dynamics.rigid_body import make_body
from hullwave.dynamics.start import Start
from hullwave.dynamics.time_step import choose_time_step
from hullwave.errors import warn

RUNNING = "incomplete"
ENDINGS = "completed", "capsized", "stopped", "grounded"
_STOPS = {"grounded": ("grounded", "The ship touched the bottom"), "sunk": ("capsized", "The ship sank")}


class RunState(NamedTuple):
    """All that the future of a run depends on, beside its case."""

    arrays: dict[str, np.ndarray]
    plain: Saved
    status: str
    message: str


class Run:
    """The loop's arrays. `status` is `RUNNING` until something ends the run."""

    def __init__(self, problem: Problem) -> None:
        ship = problem.ship
        self.problem, self.status, self.message = problem, RUNNING, ""
        self.forces = forces = problem.simulated
        self.time_step, self.ramp = choose_time_step(problem), ramp_length(problem)
        self.steps = max(self.step_at(problem.duration), 1)
        self.columns = loop.ROW_LOADS + forces.loads.size + len(forces.calls.outputs)
        self.columns += 2 * len(forces.members) + 2

        if (focus := problem.waves.focus) and not self.ramp <= focus[0] <= problem.duration:
            warn(
                f"The sea is focused at {focus[0]:g} s, but the waves have their full height only from "
                f"{self.ramp:.4g} to {problem.duration:g} s. Change sea.time, run.ramp or run.duration."
            )
        if problem.declared("pressure", "is_panel_pressure"):
            check_topsides(problem)
        self._instability = false_instability(problem)
        if self._instability:
            warn(self._instability.message)
        self._start = Start(problem, self.ramp)
        self._late_step = self.step_at(self.ramp) if self._start.is_late else -1
        self._sea = sea = LocalSea(problem, self.time_step, self.ramp)
        self._driver = Driver(problem, self.time_step, sea.steps, self.ramp)
        self._opened: bytes | None = None  # the window that the sea and the driver are set for

        self.vector = np.r_[np.zeros(OWN_STATES), forces.initial_states]
        self.vector[RATES : RATES + 2] = problem.water_velocity
        self._driver.open_window(0.0)
        impose(self._driver.drive, 0, self.vector, np.zeros(6))
        self._start.at_zero(self.vector)
        attach_probes(problem, sea)
        forces.show(sea.field.carriers.now, sea.field.everything, sea.hull)
        forces.memory[WATER_LEVEL] = ship.water_level
        self._stepping = stepping = self._make_stepping()
        self._clock, self.row, self.lagged = stepping.clock, stepping.row, stepping.lagged
        body = make_body(ship.mass_matrix, problem.system.free, forces.layout.has_live_inertia)
        self._advance = bound(loop.advance, stepping, body, sea.field, forces.calls, self._driver.drive, 0)
        self._state = {
            "clock": stepping.clock,
            "vector": self.vector,
            "slope": stepping.slope,
            "lagged": stepping.lagged,
            "row": stepping.row,
            "memory": forces.memory,
            "links": forces.calls.links,
            "window": sea.window,
            "waves": forces.calls.waves[:2],
            "all_waves": forces.calls.all_waves[:2],
        }

    def _make_stepping(self) -> loop.Stepping:
        problem, run, layout = self.problem, self.problem.case.run, self.forces.layout
        slope, trial, increment = np.zeros((3, len(self.vector)))
        return loop.Stepping(
            float(self.time_step),
            self.steps,
            run.output_every,
            math.radians(run.capsize_angle),
            0.15 / problem.ship.time_scale,
            float(run.method == "two_stage" and problem.holds("radiation")),
            problem.ship.current,
            bounds_of(problem, self._instability),
            np.zeros(4, np.int64),
            self.vector,
            slope,
            np.zeros(6),
            np.zeros(self.columns),
            layout.view(layout.core_loads[-1]),
            trial,
            increment,
            np.zeros(6),
            np.zeros((self._sea.steps, self.columns)),
        )

    @property
    def sea(self) -> LocalSea:
        """The waves round the ship, and stage 1's signals in them."""
        return self._sea

    @property
    def step(self) -> int:
        """The number of steps made."""
        return self._clock.item(STEP)

    def step_at(self, time: float) -> int:
        """The first step at or after this time."""
        return math.ceil(time / self.time_step - 1e-9)

    @property
    def is_at_rest(self) -> bool:
        """Whether `row` holds the present instant. It does not between windows, nor after a failure."""
        return self.status in (RUNNING, *ENDINGS) and self._clock.item(PHASE) == loop.DONE

    def advance(self, until: int) -> Iterator[np.ndarray]:
        """Go on to this step, and give the rows of the instants that are left behind, a window at a time.

        They are valid until the next are asked for. A failure raises once its good rows have been given.
        """
        status, call = loop.NEW_WINDOW, -1
        while status == loop.NEW_WINDOW:
            if self._clock.item(STEP) >= self._clock.item(LAST):
                self._open_window()
            status, call, made = self._advance(until)
            if status in (loop.FINISHED, loop.CAPSIZED, STOP):
                self._end(status, call)
            yield self._stepping.rows[:made]
        if status == RAISED:
            self.status = "failed"
            raise self.forces.failure(call)
        if status == loop.MASSLESS:
            self.status = "diverged"
            raise self.forces.not_finite() or massless(self.problem)
        if status == loop.DIVERGED:
            self.status = "diverged"
            raise self.forces.not_finite() or divergence(
                self.problem, self._stepping.bounds, self.time_step, self._instability
            )

    def windows(self) -> Iterator[np.ndarray]:
        """All the rows of the run, the last included."""
        for rows in self.advance(self.steps):
            yield rows.copy()
        yield self.row[None].copy()

    def _end(self, status: int, call: int) -> None:
        self.status = ENDINGS[(loop.FINISHED, loop.CAPSIZED, STOP).index(status)]
        if status == loop.CAPSIZED:
            self.message = f"The ship capsized at t = {self.step * self.time_step:g} s."
        elif status == STOP:
            chosen = self.forces.members[self.forces.calls.table[call, MEMBER]].chosen
            what = f"{chosen.title} stopped the run"
            self.status, what = _STOPS.get(chosen.declared("stop_means"), (self.status, what))
            self.message = f"{what} at t = {self.step * self.time_step:g} s."

    def _open_window(self) -> None:
        step, y = self.step, self.vector
        if step == self._late_step and self._clock[PHASE] == loop.DUE:
            self._start.after_ramp(y, step * self.time_step)
        steps = min(self._sea.steps, self._late_step - step) if step < self._late_step else self._sea.steps
        self._clock[FIRST], self._clock[LAST] = step, step + steps
        self._sea.choose_window(step * self.time_step, *y[:2].tolist(), *y[MEAN:OWN_STATES].tolist())
        self._set_for_window()

    def _set_for_window(self) -> None:
        if (window := self._sea.window.tobytes()) != self._opened:
            self._opened = None
            self._sea.open_window()
            self._driver.open_window(self._clock.item(FIRST) * self.time_step)
            self._opened = window

    def redraw(self, amplitude: np.ndarray, phase: np.ndarray) -> None:
        """Put another record of the same spectrum in the sea's place, and then `restore`. The models are not told."""
        self._sea.redraw(amplitude, phase)
        self._opened = None

    def set_roll(self, angle: float, rate: float) -> None:
        """Between windows, put the ship at this roll and roll rate, with the sway and yaw of its natural roll."""
        for first, value in (0, angle), (RATES, rate):
            self.vector[first : first + 6] += (value - self.vector[first + ROLL]) * self.problem.roll_shape

    def assign(self, vector: np.ndarray) -> None:
        """At rest, take this vector. Whatever else the past has left, but the models' held values, starts anew."""
        locked = RATES + np.flatnonzero(~self.problem.system.free)
        rates = self.vector[locked]
        self.vector[:], self.vector[locked] = vector, rates
        self._sea.forget()
        self._clock[LAST] = self.step
        self._stepping.lagged[:] = self._stepping.restraint[:] = 0
        # A first pass finds the accelerations, which a model would otherwise have from the stage before.
        self.evaluate_again(loop.CHANGED)
        self._stepping.lagged[:] = self.forces.memory[ACCELERATION : ACCELERATION + 6]
        self.evaluate_again(loop.MOVED)

    def rewind(self, step: int, speed: float, yaw: float) -> None:
        """At rest, call this instant that step, and hold stage 1's tables as for this mean speed and yaw."""
        self._sea.hold_tables(speed, yaw)
        self._clock[STEP] = self._clock[LAST] = step
        self.evaluate_again(loop.CHANGED)

    def evaluate_again(self, phase: int) -> None:
        """At rest, find the loads of this instant again, after a change to the models' memory."""
        self._clock[PHASE] = phase
        self.forces.memory[ACCELERATION : ACCELERATION + 6] = self._stepping.lagged
        for _ in self.advance(self.step):
            pass

    def save(self) -> RunState:
        """A copy of the state."""
        arrays = {name: array.copy() for name, array in self._state.items()}
        return RunState(arrays, self.forces.plain.save(), self.status, self.message)

    def fits(self, saved: RunState) -> bool:
        """Whether a saved state has this run's layout. The short waves' may differ, as they can be found again."""
        shapes: list[dict[str, Any]] = [
            {k: a.shape for k, a in each.items() if k != "all_waves"} for each in (saved.arrays, self._state)
        ]
        return shapes[0] == shapes[1]

    def restore(self, saved: RunState) -> None:
        """Go back, or on, to a saved state. A run that was completed goes on, if this one is longer."""
        is_whole = saved.arrays["all_waves"].shape == self._state["all_waves"].shape
        for name, array in self._state.items():
            if is_whole or name != "all_waves":
                array[...] = saved.arrays[name]
        self.forces.plain.restore(saved.plain, self._sea.hull)
        self.status, self.message = saved.status, saved.message
        if self.status in (RUNNING, "completed"):
            self.status = "completed" if self.step >= self.steps and self.is_at_rest else RUNNING
        if self._clock.item(STEP) < self._clock.item(LAST):
            self._set_for_window()
        if not is_whole and self.status == RUNNING and self.is_at_rest:
            self.evaluate_again(loop.CHANGED)

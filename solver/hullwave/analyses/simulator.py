"""A run that its user steps, reads, changes, saves and restores."""

import hashlib
import operator
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.state import State
from hullwave.contract.waves import Waves
from hullwave.dynamics import loop
from hullwave.dynamics.run import ENDINGS, RUNNING, Run, RunState
from hullwave.errors import ComputationError, InputError, collecting, suggestion
from hullwave.results.dataset import case_attributes
from hullwave.results.file import WriteError
from hullwave.results.final_state import differences, what_decides
from hullwave.results.recording import Recording, Rows

if TYPE_CHECKING:
    import xarray as xr

    from hullwave.hull_loads.whole_hull import WholeHull

GIVEN_WAVES = "The waves were given from Python, in the place of the case's own sea."
_POSE = "x", "y", "z", "roll", "pitch", "yaw"


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A run at one instant, with its record so far. It never changes, and can be pickled."""

    t: float  # s from the start
    _state: RunState = field(repr=False)
    _record: Rows | None = field(repr=False)
    _made_for: dict[str, Any] = field(repr=False)


class Simulator:
    """A case, set up at t = 0, to be run a step at a time. `waves` replace the case's sea.

    `sim["TABLE_NAME"]` is the present value of a model's output, state or input, in the model's own units, and
    `sim["force.TABLE"]` is a load. An input or a state can also be set. An input then keeps that value, in the place of
    any other model's output. The loads change at once, and a model's `sample` sees the value at its next call.
    """

    def __init__(self, case: Case, *, waves: Waves | None = None) -> None:
        with collecting([]) as self._notes:
            self._run = Run(prepare(case, waves))
        if waves is not None:
            self._notes.append(GIVEN_WAVES)
        self._recording = Recording(self._run, self._notes)

    def __repr__(self) -> str:
        run = self._run
        return f"<Simulator of {run.problem.ship.name} at t = {run.step * run.time_step:g} s: {run.status}>"

    @property
    def time_step(self) -> float:
        """Seconds."""
        return self._run.time_step

    @property
    def status(self) -> str:
        """As a result's. It is "incomplete" for as long as the run can go on."""
        if self._run.status == RUNNING:
            self._at_rest()
        return self._run.status

    def step(self, count: int = 1) -> None:
        """Take so many time steps, or fewer if the run ends first: at its duration, by a capsize or by a model."""
        if not isinstance(count, int | np.integer) or count < 0:
            raise InputError(f"The number of steps must be a whole number from zero, not {count!r}.")
        if count:
            self._refuse_if_ended()
            self._advance(self._run.step + operator.index(count))

    @property
    def state(self) -> State:
        """The ship at this instant, with its accelerations. It is a copy, and serves `wave_at` and `wetted_hull`."""
        live = self._at_rest().forces.state()
        return tuple.__new__(
            State, (*live[:-4], live.waves.copy(), live.ramp, live.context.copy(), live.hull)
        )

    @property
    def vector(self) -> np.ndarray:
        """A copy of all that is integrated, in SI units and radians. Assign to it to put the ship in another state.

        The models keep their held values, and a locked motion keeps its rate. In a current, x and y drift with it.
        """
        return self._at_rest().vector.copy()

    @vector.setter
    def vector(self, values: np.ndarray) -> None:
        values = _numbers("The vector", values, self._run.vector.shape, spread=False)
        self._change(lambda run: run.assign(values))

    @property
    def vector_names(self) -> tuple[str, ...]:
        """The pose in earth axes, its rates, the mean motion, and the models' states as `TABLE_NAME`."""
        names = [*_POSE, *(f"{name}_rate" for name in _POSE), "mean_speed", "mean_yaw", "mean_yaw_rate"]
        forces = self._run.forces
        for number, member in enumerate(forces.members):
            for name in member.states:
                places = np.ndindex(forces.layout.places(number, name).shape)
                names += [member.channel(name) + (str(list(place)) if place else "") for place in places]
        return tuple(names)

    def __getitem__(self, channel: str) -> Any:
        value = self._at_rest().forces.memory[self._channel(channel)[0]]
        return value if value.ndim else float(value)

    def __setitem__(self, channel: str, value: Any) -> None:
        places, number, name = self._channel(channel)
        forces = self._run.forces
        if not name or name not in (*forces.members[number].states, *forces.members[number].inputs):
            raise InputError(f"'{channel}' is computed by its model. Only an input or a state can be set.")
        values = _numbers(f"'{channel}'", value, places.shape, spread=True)

        def change(run: Run) -> None:
            is_state = name in forces.members[number].states
            if is_state:
                run.vector[loop.OWN_STATES :][np.isin(forces.state_places, places)] = values.ravel()
            else:
                forces.hold(number, name, values)
            run.evaluate_again(loop.MOVED if is_state else loop.CHANGED)

        self._change(change)

    def __contains__(self, channel: object) -> bool:
        return channel in self._channels

    def __iter__(self) -> Iterator[str]:
        return iter(self._channels)

    def hull_pressure(self) -> "xr.Dataset":
        """The pressure on both sides of the working mesh at this instant, in Pa and in body axes from G.

        `hydrostatic`, `froude_krylov`, `diffraction` and `radiation` are means over each `face`, as is `steady` with
        `run.steady_flow`. `pressure` is their sum, and `integral` is the load of each. `vertex_pressure` is what a tap
        at each vertex would read. The attribute `missing` lists the parts that the case cannot give.
        """
        self._at_rest()
        with collecting(self._notes):
            return self._whole_hull.now()

    @cached_property
    def _whole_hull(self) -> "WholeHull":
        from hullwave.hull_loads.whole_hull import WholeHull

        return WholeHull(self._run)

    def snapshot(self) -> Snapshot:
        """The run as it now is. Any Simulator of the same case can restore it, any number of times."""
        run = self._at_rest()
        return Snapshot(run.step * run.time_step, run.save(), self._recording.sealed(), self._made_for)

    def restore(self, saved: Snapshot) -> None:
        """Go back, or on, to a snapshot. The run and its record then continue as they would have, to the last bit."""
        if not isinstance(saved, Snapshot):
            raise InputError(f"Give what `snapshot` returned, not a {type(saved).__name__}.")
        if saved._made_for is not self._made_for:
            if keys := differences(saved._made_for, self._made_for):
                raise InputError(f"The snapshot is of another case: it differs in {keys}.")
            if not self._run.fits(saved._state):
                raise InputError(
                    "The snapshot does not fit: the case's models have changed since it was taken."
                )
        self._run.restore(saved._state)
        self._recording.go_back(saved._record)

    def result(self) -> "xr.Dataset":
        """The record up to this instant, as `simulate` gives it."""
        if self._run.status == RUNNING:
            self._at_rest()
        with collecting(self._notes):
            return self._recording.finish()

    @cached_property
    def _made_for(self) -> dict[str, Any]:
        run, sea = self._run, hashlib.sha256()
        for part in (waves := run.problem.waves).frequency, waves.amplitude, waves.phase, waves.direction:
            sea.update(part.astype(np.float32).tobytes())
        own = {"the sea's record": sea.hexdigest(), "the models' attributes": run.forces.plain.size}
        return what_decides(case_attributes(run, [])) | own

    @cached_property
    def _channels(self) -> dict[str, tuple[np.ndarray, int, str]]:
        """The places of each, and for an attribute its member's number and its name."""
        forces, channels = self._run.forces, {}
        loads = {"restraint": forces.layout.core_loads[-1]}
        for number, member in enumerate(forces.members):
            for name in (*member.outputs, *member.states, *member.inputs):
                channels[member.channel(name)] = np.asarray(forces.layout.places(number, name)), number, name
            if not member.is_observer:
                loads[member.chosen.name] = forces.layout.loads[1, number]
        for table, places in loads.items():
            channels[f"force.{table}"] = places, -1, ""
            channels |= {
                f"force.{table}.{m}": (np.asarray(p), -1, "") for m, p in zip(MOTIONS, places, strict=True)
            }
        return channels

    def _channel(self, channel: str) -> tuple[np.ndarray, int, str]:
        if channel not in self._channels:
            known = [name for name in self._channels if name.count(".") < 2]
            hint = "The ship's own motion is in `state`." if channel in State._fields + MOTIONS else ""
            raise InputError(f"There is no channel '{channel}'. {hint or suggestion(str(channel), known)}")
        return self._channels[channel]

    def _at_rest(self) -> Run:
        run = self._run
        if not run.is_at_rest:
            self._refuse_if_ended()
            self._advance(run.step)
        return run

    def _refuse_if_ended(self) -> None:
        if (run := self._run).status != RUNNING:
            cure = "Raise run.duration, or restore" if run.status == ENDINGS[0] else "Restore"
            raise InputError(
                f"The run has ended as '{run.status}', at t = {run.step * run.time_step:g} s. {cure} a snapshot."
            )

    def _change(self, change: Callable[[Run], None]) -> None:
        run = self._at_rest()
        self._refuse_if_ended()
        with collecting(self._notes):
            change(run)

    def _advance(self, until: int, watch: Callable[[np.ndarray], None] | None = None) -> None:
        run, recording = self._run, self._recording
        deferring = _deferring_interrupts() if until > run.step + 1 else nullcontext(())
        try:
            with collecting(self._notes), deferring as interrupted:
                for rows in run.advance(until):
                    recording.add(rows)
                    if watch:
                        watch(rows)
                    if interrupted:
                        raise KeyboardInterrupt
        except WriteError:
            raise
        except ComputationError as error:
            run.status, run.message = "diverged" if run.status == "diverged" else "failed", str(error)
            error.result = recording.finish(error)
            raise


def _numbers(what: str, given: Any, shape: tuple[int, ...], *, spread: bool) -> np.ndarray:
    try:
        values = np.array(given, float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if not np.isfinite(values).all() or not (values.shape == shape or (spread and not values.ndim)):
        raise InputError(
            f"{what} needs {f'finite numbers of shape {shape}' if shape else 'one finite number'}."
        )
    return values if values.shape == shape else np.full(shape, values)


@contextmanager
def _deferring_interrupts() -> Iterator[list[bool]]:
    """Note a first Ctrl-C, so that it lands between windows and not in a callback or a half-written row."""
    noted: list[bool] = []
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield noted
        return

    def note(*_: object) -> None:
        noted.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, note)
    try:
        yield noted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)

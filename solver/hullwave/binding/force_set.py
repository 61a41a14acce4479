"""A case's forces and observers, wired to the arrays that the time loop works on."""

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from hullwave.binding.calls import (
    CONTROL,
    LOAD,
    MEMBER,
    NOT_FINITE,
    OBSERVE,
    OCCASION,
    OCCASIONS,
    Calls,
    try_points,
)
from hullwave.binding.compiled_binding import compiled_pointer
from hullwave.binding.layout import Layout
from hullwave.binding.member import Member
from hullwave.binding.plain_binding import plain_pointer
from hullwave.binding.plain_state import PlainState
from hullwave.binding.record import may_look_at_waves
from hullwave.binding.wiring import calling_order, refuse_overlaps, wires_between
from hullwave.compiled.kernel import refuse_without_compiler
from hullwave.constants import MOTIONS
from hullwave.contract.state import (
    ACCELERATION,
    CONTEXT,
    FRAME_SIZE,
    NO_CONTEXT,
    RAMP,
    STATE_SIZE,
    TIME,
    State,
)
from hullwave.discovery.choices import ModelError
from hullwave.discovery.registry import own_traceback
from hullwave.errors import ComputationError

_NO_PLACES = np.zeros(0, np.int64)


class ForceSet:
    """The models in their order of calling. `hull` is the block that their `State` shows."""

    def __init__(self, members: Sequence[Member], hull: np.ndarray) -> None:
        refuse_without_compiler()
        refuse_overlaps(members)
        self.members, self.wires = tuple(members), wires_between(members)
        self._order = calling_order(members, self.wires)
        self.layout = layout = Layout(members, self.wires)
        self.memory, self._raised = layout.memory, list[BaseException]()
        self._numbers, self._context = self.memory[: RAMP + 1], self.memory[CONTEXT:FRAME_SIZE]
        loads = layout.view(layout.loads)
        self.loads, self.whole_loads = loads
        self._pointers: list[Any] = []  # the loop holds only their addresses
        table, periods, links = self._table()

        numbered = list(enumerate(members))
        states = [(n, name) for n, member in numbered for name in member.states]
        self.state_places, self.rate_places = (
            layout.flat((n, prefix + name) for n, name in states) for prefix in ("", "d_")
        )
        pairs = [(layout.places(n, name), layout.places(n, f"d_{name}")) for n, name in states]
        calm = State().waves
        self.calls = Calls(
            np.array(table, np.int64).reshape(-1, 7),
            np.array(periods, float),
            np.array(links, np.int64).reshape(-1, 3),
            np.array([(y.flat[0], rate.flat[0], y.size) for y, rate in pairs if y.size], np.int64).reshape(
                -1, 3
            ),
            np.array([(n, places.flat[0]) for n, places in layout.inertias.items()], np.int64).reshape(-1, 2),
            layout.flat((n, name) for n, member in numbered for name in member.outputs),
            self.memory,
            loads,
            calm,
            calm,
            hull,
        )
        self.output_shapes = [
            (m, name, layout.places(n, name).shape) for n, m in numbered for name in m.outputs
        ]
        self.initial_states = self.memory[self.state_places]
        self.inertia = sum((member.inertia for member in members), np.zeros((6, 6)))
        self.plain = PlainState(members)

    def _table(self) -> tuple[list[tuple], list[float], list[tuple[int, int, int]]]:
        """The calls in their order, their periods, and the links that they refer to."""
        calls, links = [], list[tuple[int, int, int]]()
        splits = any(getattr(member.model, "reads_span_loads", False) for member in self.members)
        for number in self._order:
            member, first_link = self.members[number], len(links)
            links += self.layout.links(number)
            # The ship's own loads come before the controllers, which may read them.
            is_early = member.chosen.term and not member.inputs and "sample" not in member.methods
            for method in (name for name in member.methods if splits or name != "split_load"):
                occasion = OBSERVE if member.is_observer and method == "sample" else OCCASIONS[method]
                row = (
                    self._address(number, method),
                    number,
                    self.layout.starts[number],
                    first_link,
                    len(links),
                )
                rank = 0 if is_early else 1 if occasion == CONTROL else 2 + member.is_observer
                period = member.sample_period if method == "sample" else 0.0
                calls.append((rank, (*row, occasion, not member.long_waves_only), period))
        calls.sort(key=lambda call: call[0])
        return [call[1] for call in calls], [call[2] for call in calls], links

    def _address(self, number: int, method: str) -> int:
        member, layout = self.members[number], self.layout
        if member.is_compiled:
            return int(compiled_pointer(member, method, layout.records[number].dtype).address)
        places = {
            name: np.asarray(layout.places(number, name) - layout.starts[number]) for name in member.exchanged
        }
        inertia = layout.view(layout.inertias[number]) if member.has_inertia else None
        state = partial(self.state, not member.long_waves_only)
        self._pointers.append(
            plain_pointer(
                member, method, layout.own(number), places, inertia, state, self.loads[number], self._raised
            )
        )
        return ctypes.cast(self._pointers[-1], ctypes.c_void_p).value or 0

    def show(
        self, waves: np.ndarray, all_waves: np.ndarray | None = None, hull: np.ndarray | None = None
    ) -> None:
        """From now on, give the models these arrays: the waves that load the hull, all the waves, and the hull."""
        self.calls = self.calls._replace(
            waves=waves,
            all_waves=waves if all_waves is None else all_waves,
            hull=self.calls.hull if hull is None else hull,
        )

    @property
    def wants_short_waves(self) -> bool:
        """Whether any model might look at them."""
        return any(not member.long_waves_only and may_look_at_waves(member) for member in self.members)

    def number(self, table: str) -> int:
        """The place among the members of this table's model."""
        return [member.chosen.name for member in self.members].index(table)

    def named(self, table: str) -> Member:
        """The model of this table."""
        return self.members[self.number(table)]

    def state(self, short_waves: bool = True) -> State:
        """What the models see at present. Its arrays are the live ones."""
        calls, values = self.calls, self._numbers.tolist()
        values.insert(STATE_SIZE, calls.all_waves if short_waves else calls.waves)
        return tuple.__new__(State, (*values, self._context, calls.hull))

    def hold(self, number: int, name: str, value: Any) -> None:
        """Give a member's input this value from now on, in the place of any output that it takes."""
        places, links = self.layout.places(number, name), self.calls.links
        self.memory[places] = value
        if (held := self.layout.held.get((number, name))) is not None:
            self.memory[held] = value
            copies = np.isin(links[:, 1], places) & (links[:, 2] == 0)
            links[copies, 0] = held.ravel()

    def evaluate(self, state: np.ndarray, own_states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each model's load (members, 6), and the rates of the own states, leaving the memory as it was."""
        with self.trial(state, own_states):
            loads, rates = self.try_out(_NO_PLACES, np.zeros((1, 0)))
        return loads[0], rates[0]

    @contextmanager
    def trial(self, state: np.ndarray, own_states: np.ndarray) -> Iterator[None]:
        """Show the models this state for the block, and then put them and the waves back as they were."""
        memory, calls, before = self.memory, self.calls, self.memory.copy()
        memory[:STATE_SIZE], memory[RAMP], memory[self.state_places] = state, 1.0, own_states
        self._context[:] = NO_CONTEXT
        try:
            with self.plain.kept():
                yield
        except ComputationError as error:
            moved = [f"{k} = {v:.3g}" for k, v in zip(State._fields[1:13], memory[1:13], strict=True) if v]
            where = ", ".join(moved) or "rest"
            raise ModelError(f"{error}\nThis was before the run, at a trial state: {where}.") from None
        finally:
            memory[:], self.calls = before, calls

    def try_out(
        self, places: np.ndarray, values: np.ndarray, called: np.ndarray | None = None, *, anew: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """In a `trial`: the loads (rows, members, 6) and the states' rates, with each row of values at these places.

        `called` marks the members to call. With `anew`, each row starts from the memory as it now is.
        """
        calls, table = self.calls, self.calls.table.copy()
        if called is not None:
            table[~called[table[:, MEMBER]], OCCASION] = 0
        read = np.concatenate([self.layout.loads[0].ravel(), self.rate_places])
        out, start = np.zeros((len(values), len(read))), self.memory.copy() if anew else np.zeros(0)
        if len(table):
            values = np.ascontiguousarray(values, float)
            self.check(try_points(calls._replace(table=table), LOAD, 0.0, start, places, values, read, out))
        return out[:, : self.loads.size].reshape(len(values), -1 if self.members else 0, 6), out[
            :, self.loads.size :
        ]

    def call(self, occasions: int, time_step: float = 0.0) -> None:
        """Make the calls of these occasions that are due, as the time loop does."""
        once = np.zeros((1, 0))
        self.check(try_points(self.calls, occasions, time_step, once[0], _NO_PLACES, once, _NO_PLACES, once))

    def repeat(self, call: int, times: np.ndarray) -> None:
        """Make one call at each of these times, whatever comes of it."""
        alone, rows = (
            self.calls._replace(table=self.calls.table[[call]], periods=np.zeros(1)),
            times.reshape(-1, 1),
        )
        try_points(alone, ~0, 0.0, np.zeros(0), np.array([TIME]), rows, _NO_PLACES, rows)

    def check(self, call: int) -> None:
        """Raise the error for what `try_points` returned, if it is a failure."""
        if call >= 0:
            raise self.failure(call)
        if call == NOT_FINITE:
            raise self.not_finite() or ModelError("The models were given a state that is not finite.")

    def not_finite(self) -> ComputationError | None:
        """The error for the first model that made NaN or infinity from a finite state, if there is one."""
        if not np.isfinite(self.memory[:ACCELERATION]).all():
            return None
        for number in self._order:
            member = self.members[number]
            names = [
                *(f"d_{name}" for name in member.states),
                *(w.output for w in self.wires if w.source == number and w.components is None),
            ]
            values = dict(zip(MOTIONS, self.loads[number], strict=True))
            values |= {f"self.{name}": self.memory[self.layout.places(number, name)] for name in names}
            values["self.inertia"] = self.memory[self.layout.inertias.get(number, _NO_PLACES)]
            if faulty := [name for name, value in values.items() if not np.isfinite(value).all()]:
                return ModelError(
                    f"The run diverged at t = {self.memory[TIME]:g} s: {member.chosen.title} returned NaN or "
                    f"infinity in {', '.join(faulty)}. Mend the model, or check its keys."
                )
        return None

    def failure(self, call: int) -> BaseException:
        """The error for a call that raised, with the model's own traceback."""
        number, occasion = self.calls.table[call, [MEMBER, OCCASION]]
        member = self.members[number]
        if member.is_compiled:
            self._repeat_plainly(
                number, {bit: name for name, bit in OCCASIONS.items()}.get(occasion, "sample")
            )
        error = self._raised.pop() if self._raised else None
        if isinstance(error, KeyboardInterrupt):
            return error
        detail = own_traceback(error) if error else "It did so only as machine code."
        return ModelError(f"{member.chosen.title} raised at t = {self.memory[TIME]:g} s:\n{detail}")

    def _repeat_plainly(self, number: int, method: str) -> None:
        """Machine code keeps no traceback, but its source gives one."""
        member, layout = self.members[number], self.layout.records[number].dtype
        record, state = self.layout.own(number).copy().view(layout)[0], self.state(not member.long_waves_only)
        attributes = {} if member.is_function else getattr(member.model, "__dict__", {})
        before = dict(attributes)
        try:
            if member.is_function:
                result = member.model(state, **member.chosen.keys)
            else:
                # This passes by properties, and works on a frozen dataclass.
                attributes.update({name: record[name] for name in layout.names or ()})
                result = getattr(member.model, method)(state)
            if method == "load" and result is None:
                raise TypeError("a force must return a hw.Wrench on every branch, not None")
        except Exception as error:
            self._raised.append(error)
        finally:
            attributes.clear()
            attributes.update(before)

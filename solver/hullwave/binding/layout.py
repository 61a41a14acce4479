"""Where each model's numbers lie in the one array that the time loop shares with them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hullwave.binding.member import Member
from hullwave.binding.plain_binding import plain_memory
from hullwave.binding.record import compiled_memory
from hullwave.binding.wiring import CORE, CORE_LOADS, Wire
from hullwave.contract.state import CONTEXT, FRAME_SIZE, NO_CONTEXT, RAMP
from hullwave.errors import InputError


class Layout:
    """End to end: what a State shows, the models' records, fixed inertias, held inputs, and the loads."""

    def __init__(self, members: Sequence[Member], wires: Sequence[Wire]) -> None:
        self._members, self._wires, self.records = members, wires, []
        for wire in wires:
            _match_shapes(members, wire)
        for member in members:
            with member.chosen.blamed():
                self.records.append((compiled_memory if member.is_compiled else plain_memory)(member))
        self.starts = np.cumsum([FRAME_SIZE, *(record.nbytes // 8 for record in self.records)])
        parts = [
            np.zeros(FRAME_SIZE),
            np.frombuffer(b"".join(each.tobytes() for each in self.records), float),
        ]

        def added(values: Any) -> np.ndarray:
            parts.append(np.ravel(values))
            return np.arange(np.size(values)).reshape(np.shape(values)) + sum(map(len, parts[:-1]))

        having = [n for n, member in enumerate(members) if member.has_inertia]
        # Compiled code that never names its inertia cannot change it.
        live = [n for n in having if "inertia" in (self.records[n].dtype.names or ())]
        self.inertias = {
            n: self.places(n, "inertia") if n in live else added(members[n].inertia) for n in having
        }
        self.has_live_inertia = bool(live)
        wired = dict.fromkeys((wire.target, wire.input) for wire in wires)
        self.held = {(n, name): added(members[n].start_of(name)) for n, name in wired}
        self.core_loads = added(np.zeros((len(CORE_LOADS), 6)))  # for the tables that no member stands for
        self.loads = added(np.zeros((2, len(members), 6)))
        self.memory = np.concatenate(parts, dtype=float)
        self.memory[RAMP], self.memory[CONTEXT:FRAME_SIZE] = 1.0, NO_CONTEXT

    def view(self, places: np.ndarray) -> np.ndarray:
        """The memory at these consecutive places, in their shape."""
        first = places.flat[0] if places.size else 0
        return self.memory[first : first + places.size].reshape(places.shape)

    def own(self, number: int) -> np.ndarray:
        """One member's part of the memory."""
        return self.memory[self.starts[number] : self.starts[number + 1]]

    def places(self, number: int, name: str) -> np.ndarray:
        """The indices of a member's attribute, in its own shape."""
        kind, offset = self.records[number].dtype.fields[name][:2]  # type: ignore[index]
        return (self.starts[number] + offset // 8 + np.arange(kind.itemsize // 8)).reshape(kind.shape)

    def flat(self, attributes: Iterable[tuple[int, str]]) -> np.ndarray:
        """The indices of all these attributes, in one row."""
        return np.concatenate([np.zeros(0, np.int64), *(self.places(*each).ravel() for each in attributes)])

    def links(self, target: int) -> list[tuple[int, int, int]]:
        """What is done before each call of a member: the place to read, the place to write, and whether to add."""
        links: list[tuple[int, int, int]] = []
        fed = set()
        for wire in (wire for wire in self._wires if wire.target == target):
            written = self.places(target, wire.input).ravel().tolist()
            if (
                wire.adds and wire.input not in fed
            ):  # nothing else gives it, so the sum starts from its held value
                links += [
                    (*pair, 0) for pair in zip(self.held[target, wire.input].flat, written, strict=True)
                ]
            fed.add(wire.input)
            links += [
                (*pair, int(wire.adds)) for pair in zip(np.ravel(self._read(wire)), written, strict=True)
            ]
        return links

    def _read(self, wire: Wire) -> Any:
        if wire.components is None:
            return self.places(wire.source, wire.output)
        if wire.source == CORE:
            return self.core_loads[CORE_LOADS.index(wire.output), wire.components]
        is_whole = (
            self._members[wire.target].is_observer and self._members[wire.source].chosen.term is not None
        )
        return self.loads[int(is_whole), wire.source, wire.components]


def _match_shapes(members: Sequence[Member], wire: Wire) -> None:
    shape = np.zeros(6)[wire.components].shape if wire.components is not None else None
    shape = np.shape(members[wire.source].start_of(wire.output)) if shape is None else shape
    target = members[wire.target]
    if shape and not hasattr(target.model, wire.input):
        vars(target.model)[wire.input] = np.zeros(shape)
    if (own := np.shape(target.start_of(wire.input))) != shape:
        raise InputError(
            f"{target.chosen.title}: its input '{wire.input}' is {_in_words(own)}, and what it is given, "
            f"'{wire.output}', is {_in_words(shape)}."
        )


def _in_words(shape: tuple[int, ...]) -> str:
    return f"an array of shape {shape}" if shape else "a single number"

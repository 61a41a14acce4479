"""What plain Python models hold beside the numbers that they declare, saved as data and never as a pickle.

The containers and helper objects that a model has at the start are filled again in place, so that whatever else
refers to them still does. Those that it makes later are made anew.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from hullwave.binding.contents import SCALARS, content_of, fill
from hullwave.binding.member import Member
from hullwave.binding.saved_values import Reader, Writer, makeable, unsavable

Saved = tuple[Any, list[np.ndarray]]  # as a `Writer` makes them


class PlainState:
    """The attributes of the models that are not compiled."""

    def __init__(self, members: Sequence[Member]) -> None:
        plain = [member for member in members if not (member.is_compiled or member.is_function)]
        self._own = [member for member in plain if hasattr(member.model, "save_state")]
        self._others = [member for member in plain if member not in self._own]
        # Whatever the models refer to at the start, in an order that is the same in every process.
        self._first: list[Any] = []
        self._numbers: dict[int, int] = {}
        self._reached: dict[Member, range] = {}
        for member in (*self._others, *self._own):
            first = len(self._first)
            self._find(member.model)
            self._reached[member] = range(first, len(self._first))
        self._start = self._contents()

    def _find(self, value: Any) -> None:
        waiting = [value]
        while waiting:
            if type(value := waiting.pop()) in SCALARS or id(value) in self._numbers:
                continue
            self._numbers[id(value)] = len(self._first)
            self._first.append(value)
            inside = list(value) if isinstance(value, tuple) else content_of(value, copied=False)
            if isinstance(inside, list):
                waiting += inside

    @cached_property
    def _kinds(self) -> dict[str, type]:
        return makeable(self._first)

    def _contents(self) -> list[Any]:
        return [content_of(value) for value in self._first]

    @contextmanager
    def kept(self, *, as_at_start: bool = False) -> Iterator[None]:
        """Undo whatever the block does to the models. They may first be put back to their start."""
        now = self._contents()
        try:
            for value, content in zip(self._first if as_at_start else (), self._start, strict=False):
                fill(value, content)
            yield
        finally:
            for value, content in zip(self._first, now, strict=True):
                fill(value, content)

    def save(self) -> Saved:
        """Raises InputError, naming the model, if it holds something that cannot be saved."""
        if not self._first:
            return [[], []], []
        changed, own, arrays = [], [], list[np.ndarray]()
        writer = Writer(self._numbers, self._kinds, arrays)
        for member in self._others:
            with member.chosen.blamed():
                for number in self._reached[member]:
                    if isinstance(value := self._first[number], Iterator) and not hasattr(value, "write"):
                        raise unsavable(value)
                    content, start = content_of(value, copied=False), self._start[number]
                    if not _is_same(content, start):
                        changed.append([number, writer.anew(content)])
        for member in self._own:
            with member.chosen.blamed():
                own.append(Writer({}, self._kinds, arrays).written(member.model.save_state()))
        return [changed, own], arrays

    def restore(self, saved: Saved, hull: np.ndarray) -> None:
        """The reverse of `save`. Any State that a model has kept is given this hull."""
        (changed, own), arrays = saved
        reader = Reader(self._first, self._kinds, arrays, hull)
        contents = {number: reader.read(node) for number, node in changed}
        for member in self._others:
            for number in self._reached[member]:
                fill(self._first[number], contents.get(number, self._start[number]))
        for member, node in zip(self._own, own, strict=True):
            with member.chosen.blamed():
                member.model.restore_state(Reader([], self._kinds, arrays, hull).read(node))

    @property
    def size(self) -> int:
        """How many objects the saved numbers may refer to."""
        return len(self._first)


def _is_same(content: Any, start: Any) -> bool:
    if isinstance(content, np.ndarray):
        return content.tobytes() == start.tobytes()
    if isinstance(content, list):
        return len(content) == len(start) and all(a is b for a, b in zip(content, start, strict=True))
    return content is None

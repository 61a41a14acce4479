"""Python values as a tree that JSON can hold, beside a list of arrays. Reading one runs no code of the file's."""

import sys
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from types import SimpleNamespace
from typing import Any

import numpy as np

from hullwave.binding.contents import LIBRARIES, SCALARS, content_of, fill, is_helper, slots_of
from hullwave.contract.context import StageOne
from hullwave.contract.state import State, Wrench
from hullwave.contract.wave_probe import Wave, WaveAcceleration
from hullwave.errors import InputError

_CONTAINERS = list, dict, set, deque, SimpleNamespace
_LONG = 16  # a list of more floats than this is saved as an array


def makeable(held: Iterable[Any]) -> dict[str, type]:
    """The only classes that a saved state may make: containers, our values, and those of these objects' modules."""
    kinds = [type(value) for value in held if is_helper(value) or isinstance(value, Enum)]
    modules = {base.__module__ for kind in kinds for base in kind.__mro__}
    for name in sorted(name for name in modules if str(name).partition(".")[0] not in LIBRARIES):
        members = getattr(sys.modules.get(name), "__dict__", {}).values()
        kinds += [each for each in members if isinstance(each, type) and each.__module__ == name]
    kinds = [kind for kind in kinds if not issubclass(kind, (*_CONTAINERS, np.ndarray))]
    return {
        kind.__qualname__: kind
        for kind in (*kinds, *_CONTAINERS, tuple, Wrench, Wave, WaveAcceleration, StageOne)
    }


def unsavable(value: Any) -> InputError:
    """The error for such a value."""
    return InputError(
        f"it holds a {type(value).__name__}, which cannot be saved. Give the model the methods save_state and "
        "restore_state, and keep only numbers, text, arrays, lists and dicts in what they pass."
    )


class Writer:
    """A node is a scalar, or a list that starts with its kind. Objects whose ids are in `first` go by their numbers."""

    def __init__(self, first: Mapping[int, int], kinds: Mapping[str, type], arrays: list[np.ndarray]) -> None:
        self._first, self._kinds, self._arrays = first, kinds, arrays
        self._made: dict[int, tuple[int, Any]] = {}  # the value is held, so that its id is not used again

    def written(self, value: Any) -> Any:
        """The node of a value, which may only refer to one that is known."""
        if type(value) in SCALARS:
            return value
        if id(value) in self._first:
            return ["first", self._first[id(value)]]
        if id(value) in self._made:
            return ["made", self._made[id(value)][0]]
        return self.anew(value)

    def anew(self, value: Any) -> Any:
        """The node that holds a value itself."""
        kind = type(value)
        if isinstance(value, np.generic | complex | bytes):
            held = np.frombuffer(value, np.uint8) if isinstance(value, bytes) else value
            return ["numpy" if isinstance(value, np.generic) else kind.__name__, self._array(held)]
        if kind is State:
            return ["State", self._items(value[:-1])]
        if isinstance(value, Enum):
            return ["enum", self._name(value), value.name]
        if isinstance(value, tuple):
            return ["tuple", self._name(value), self._items(value)]
        self._made[id(value)] = len(self._made), value
        if kind is np.ndarray:
            return ["array", self._array(value)]
        if kind is np.random.Generator:
            return ["Generator", type(value.bit_generator).__name__, self.written(content_of(value))]
        name, content = self._name(value), content_of(value)
        if kind is Wrench:
            content = [part for field in slots_of(value) for part in (field, getattr(value, field))]
        return ["object", name, value.maxlen if kind is deque else None, self._items(content)]

    def _items(self, items: Any) -> Any:
        if len(items) > _LONG and all(type(item) is float for item in items):
            return self._array(items)
        return [self.written(item) for item in items]

    def _array(self, value: Any) -> int:
        self._arrays.append(array := np.array(value))
        if array.dtype.hasobject or array.dtype.names:
            raise unsavable(value)
        return len(self._arrays) - 1

    def _name(self, value: Any) -> str:
        if self._kinds.get(name := type(value).__qualname__) is not type(value):
            raise unsavable(value)
        return name


class Reader:
    """The reverse of `Writer`. Any State is given this hull."""

    def __init__(
        self, first: Sequence[Any], kinds: Mapping[str, type], arrays: list[np.ndarray], hull: np.ndarray
    ) -> None:
        self._first, self._kinds, self._arrays, self._hull = first, kinds, arrays, hull
        self._made: list[Any] = []

    def read(self, node: Any) -> Any:
        """The value of a node."""
        match node:
            case ["first", number]:
                return self._first[number]
            case ["made", number]:
                return self._made[number]
            case ["numpy", number]:
                return self._arrays[number][()]
            case ["complex", number]:
                return complex(self._arrays[number])
            case ["bytes", number]:
                return self._arrays[number].tobytes()
            case ["State", parts]:
                return State._make([*self._items(parts), self._hull])
            case ["enum", name, member]:
                return self._kind(name)[member]
            case ["tuple", name, items]:
                return tuple.__new__(self._kind(name), self._items(items))
            case ["array", number]:
                return self._kept(self._arrays[number].copy())
            case ["Generator", name, state]:
                source = {kind.__name__: kind for kind in np.random.BitGenerator.__subclasses__()}[name]
                fill(value := self._kept(np.random.Generator(source())), self.read(state))
                return value
            case ["object", name, longest, items]:
                kind = self._kind(name)
                value = (
                    deque(maxlen=longest)
                    if kind is deque
                    else kind()
                    if kind in _CONTAINERS
                    else object.__new__(kind)
                )
                fill(self._kept(value), self._items(items))
                return value
        return node

    def _kept(self, value: Any) -> Any:
        self._made.append(value)
        return value

    def _items(self, items: Any) -> list[Any]:
        return self._arrays[items].tolist() if isinstance(items, int) else [self.read(item) for item in items]

    def _kind(self, name: str) -> Any:
        if name not in self._kinds:
            raise InputError(f"The saved state holds a {name}, which the case's models no longer define.")
        return self._kinds[name]

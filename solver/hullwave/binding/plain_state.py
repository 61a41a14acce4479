"""What plain Python models hold beside the numbers that they declare, saved as data and never as a pickle.

The containers and helper objects that a model has at the start are filled again in place, so that whatever else
refers to them still does. Those that it makes later are made anew.
"""

import random
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from hullwave.binding.member import Member
from hullwave.contract.state import State
from hullwave.errors import InputError

_SCALARS = bool, int, float, str, type(None)
_CONTAINERS: dict[str, Any] = {kind.__name__: kind for kind in (list, dict, set, deque, SimpleNamespace)}
_OLD_GENERATORS = np.random.RandomState, random.Random
# Objects of these packages are taken to be constant.
_LIBRARIES = {
    "hullwave",
    "hullwave_hulls",
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "xarray",
    "matplotlib",
    "pydantic",
}
_LIBRARIES |= sys.stdlib_module_names
_LONG = 16  # a list of more floats than this is saved as an array

Saved = tuple[
    Any, list[np.ndarray]
]  # a tree of lists and scalars that JSON can hold, and the arrays that it numbers


class PlainState:
    """The attributes of the models that are not compiled."""

    def __init__(self, members: Sequence[Member]) -> None:
        plain = [member for member in members if not (member.is_compiled or member.is_function)]
        self._own = [member for member in plain if hasattr(member.model, "save_state")]
        self._others = [member for member in plain if member not in self._own]
        self._modules = {
            kind.__module__ for member in plain for kind in type(member.model).__mro__
        } - _LIBRARIES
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
            if type(value := waiting.pop()) in _SCALARS or id(value) in self._numbers:
                continue
            self._numbers[id(value)] = len(self._first)
            self._first.append(value)
            inside = list(value) if isinstance(value, tuple) else _content(value, copied=False)
            if isinstance(inside, list):
                waiting += inside

    def _contents(self) -> list[Any]:
        return [_content(value) for value in self._first]

    @contextmanager
    def kept(self, *, as_at_start: bool = False) -> Iterator[None]:
        """Undo whatever the block does to the models. They may first be put back to their start."""
        now = self._contents()
        try:
            for value, content in zip(self._first if as_at_start else (), self._start, strict=False):
                _fill(value, content)
            yield
        finally:
            for value, content in zip(self._first, now, strict=True):
                _fill(value, content)

    def save(self) -> Saved:
        """Raises InputError, naming the model, if it holds something that cannot be saved."""
        if not self._first:
            return [[], []], []
        writer = _Writer(self._numbers, self._modules)
        changed, own = [], []
        for member in self._others:
            with member.chosen.blamed():
                for number in self._reached[member]:
                    if isinstance(value := self._first[number], Iterator) and not hasattr(value, "write"):
                        raise _unsavable(value)
                    content, start = _content(value, copied=False), self._start[number]
                    if not _is_same(content, start):
                        changed.append([number, writer.fresh(content)])
        for member in self._own:
            with member.chosen.blamed():
                own.append(_Writer({}, self._modules, writer.arrays).written(member.model.save_state()))
        return [changed, own], writer.arrays

    def restore(self, saved: Saved, hull: np.ndarray) -> None:
        """The reverse of `save`. Any State that a model has kept is given this hull."""
        (changed, own), arrays = saved
        reader = _Reader(self._first, self._modules, arrays, hull)
        contents = {number: reader.read(node) for number, node in changed}
        for member in self._others:
            for number in self._reached[member]:
                _fill(self._first[number], contents.get(number, self._start[number]))
        for member, node in zip(self._own, own, strict=True):
            with member.chosen.blamed():
                member.model.restore_state(_Reader([], self._modules, arrays, hull).read(node))

    @property
    def size(self) -> int:
        """How many objects the saved numbers may refer to."""
        return len(self._first)


def _is_helper(value: Any) -> bool:
    """Whether it is an instance of a plugin's own class, or of a package that we know nothing of."""
    is_foreign = str(type(value).__module__).partition(".")[0] not in _LIBRARIES
    return type(value) is SimpleNamespace or (is_foreign and not isinstance(value, type | tuple | ModuleType))


def _slots(value: Any) -> list[str]:
    slots = (name for kind in type(value).__mro__ for name, each in vars(kind).items() if _is_slot(each))
    return [name for name in slots if not name.startswith("__")]


def _is_slot(member: Any) -> bool:
    return type(member).__name__ == "member_descriptor"


def _content(value: Any, *, copied: bool = True) -> Any:
    """What can change in a value: a flat list of what it refers to, an array, a generator's state, or None."""
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "O":
            return list(value.flat)
        return (value.copy() if copied else value) if value.flags.writeable else None
    if isinstance(value, list | deque | set):
        return list(value)
    if isinstance(value, np.random.Generator):
        return value.bit_generator.state
    if isinstance(value, _OLD_GENERATORS):
        return value.getstate() if isinstance(value, random.Random) else value.get_state()
    if isinstance(value, dict):
        return [part for pair in value.items() for part in pair]
    if isinstance(value, FunctionType | type) or not _is_helper(value):
        return None
    slots = {name: getattr(value, name) for name in _slots(value) if hasattr(value, name)}
    return _content(getattr(value, "__dict__", {}) | slots)


def _fill(value: Any, content: Any) -> None:
    """The reverse of `_content`."""
    if content is None:
        return
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "O":
            for index, item in enumerate(content):
                value.flat[index] = item
        else:
            value[...] = content
    elif isinstance(value, list | deque | set):
        value.clear()
        (value.update if isinstance(value, set) else value.extend)(content)
    elif isinstance(value, np.random.Generator):
        value.bit_generator.state = content
    elif isinstance(value, _OLD_GENERATORS):
        (value.setstate if isinstance(value, random.Random) else value.set_state)(content)
    else:
        pairs = dict(zip(content[::2], content[1::2], strict=True))
        for name in [] if isinstance(value, dict) else pairs.keys() & _slots(value):
            object.__setattr__(value, name, pairs.pop(name))
        attributes = value if isinstance(value, dict) else getattr(value, "__dict__", {})
        attributes.clear()
        attributes.update(pairs)


def _is_same(content: Any, start: Any) -> bool:
    if isinstance(content, np.ndarray):
        return content.tobytes() == start.tobytes()
    if isinstance(content, list):
        return len(content) == len(start) and all(a is b for a, b in zip(content, start, strict=True))
    return content is None


def _unsavable(value: Any) -> InputError:
    return InputError(
        f"it holds a {type(value).__name__}, which cannot be saved. Give the model the methods save_state and "
        "restore_state, and keep only numbers, text, arrays, lists and dicts in what they pass."
    )


class _Writer:
    """Turns values into the nodes of a `Saved`. A node is a scalar, or a list that starts with its kind."""

    def __init__(
        self, first: dict[int, int], modules: set[str], arrays: list[np.ndarray] | None = None
    ) -> None:
        self._first, self._modules, self.arrays = first, modules, [] if arrays is None else arrays
        self._made: dict[int, tuple[int, Any]] = {}  # the value is held, so that its id is not used again

    def written(self, value: Any) -> Any:
        if type(value) in _SCALARS:
            return value
        if id(value) in self._first:
            return ["first", self._first[id(value)]]
        if id(value) in self._made:
            return ["made", self._made[id(value)][0]]
        return self.fresh(value)

    def fresh(self, value: Any) -> Any:
        kind = type(value)
        if isinstance(value, np.generic | complex | bytes):
            held = np.frombuffer(value, np.uint8) if isinstance(value, bytes) else value
            return ["numpy" if isinstance(value, np.generic) else kind.__name__, self._array(held)]
        if kind is State:
            return [
                "State",
                [self.fresh(part) if np.ndim(part) else self.written(part) for part in value[:-1]],
            ]
        if isinstance(value, tuple):
            return ["tuple", None if kind is tuple else self._name(value), self._items(value)]
        self._made[id(value)] = len(self._made), value
        if kind is np.ndarray:
            return ["array", self._array(value)]
        if kind is np.random.Generator:
            return ["Generator", type(value.bit_generator).__name__, self.written(_content(value))]
        name = kind.__name__ if kind in _CONTAINERS.values() else self._name(value)
        content = _content(value) if _is_helper(value) or name in _CONTAINERS else _fields(value)
        return [
            "object",
            name,
            getattr(value, "maxlen", None) if kind is deque else None,
            self._items(content),
        ]

    def _items(self, items: Any) -> Any:
        if len(items) > _LONG and all(type(item) is float for item in items):
            return self._array(items)
        return [self.written(item) for item in items]

    def _array(self, value: Any) -> int:
        self.arrays.append(array := np.array(value))
        if array.dtype.hasobject:
            raise _unsavable(value)
        return len(self.arrays) - 1

    def _name(self, value: Any) -> str:
        """Only the models' own classes, and Hullwave's values, are ever made from a saved state."""
        for module in _searched(self._modules):
            if getattr(module, type(value).__name__, None) is type(value) and _may_make(
                type(value), self._modules
            ):
                return f".{type(value).__name__}"
        raise _unsavable(value)


def _fields(value: Any) -> list[Any]:
    return [part for name in _slots(value) for part in (name, getattr(value, name))]


def _searched(modules: set[str]) -> list[Any]:
    values = "contract.state", "contract.wave_probe", "contract.context", "wetted.wet_panels"
    return [sys.modules.get(name) for name in (*sorted(modules), *(f"hullwave.{name}" for name in values))]


def _may_make(kind: Any, modules: set[str]) -> bool:
    is_ours = isinstance(kind, type) and any(
        kind.__module__ == getattr(m, "__name__", "") for m in _searched(modules)
    )
    return is_ours and not issubclass(kind, list | dict | set | deque | np.ndarray)


class _Reader:
    """The reverse of `_Writer`."""

    def __init__(
        self, first: list[Any], modules: set[str], arrays: list[np.ndarray], hull: np.ndarray
    ) -> None:
        self._first, self._modules, self._arrays, self._hull = first, modules, arrays, hull
        self._made: list[Any] = []

    def read(self, node: Any) -> Any:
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
            case ["tuple", name, items]:
                return tuple.__new__(self._kind(name) if name else tuple, self._items(items))
            case ["array", number]:
                return self._kept(self._arrays[number].copy())
            case ["Generator", name, state]:
                source = {kind.__name__: kind for kind in np.random.BitGenerator.__subclasses__()}[name]
                _fill(value := self._kept(np.random.Generator(source())), self.read(state))
                return value
            case ["object", name, longest, items]:
                kind = _CONTAINERS.get(name)
                value = (
                    deque(maxlen=longest)
                    if kind is deque
                    else kind()
                    if kind
                    else object.__new__(self._kind(name))
                )
                _fill(self._kept(value), self._items(items))
                return value
        return node

    def _kept(self, value: Any) -> Any:
        self._made.append(value)
        return value

    def _items(self, items: Any) -> list[Any]:
        return self._arrays[items].tolist() if isinstance(items, int) else [self.read(item) for item in items]

    def _kind(self, name: str) -> Any:
        for module in _searched(self._modules):
            if _may_make(kind := getattr(module, name[1:], None), self._modules):
                return kind
        raise InputError(f"The saved state holds a {name[1:]}, which the case's models no longer define.")

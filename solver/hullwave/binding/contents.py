"""What can change in a Python value, taken out of it and put back in place."""

import array
import random
import sys
from collections import deque
from enum import Enum
from queue import Queue
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

SCALARS = bool, int, float, str, type(None)
_OLD_GENERATORS = np.random.RandomState, random.Random
# Objects of these packages are taken to be constant.
LIBRARIES = {"hullwave", "hullwave_hulls", "numpy", "scipy", "numba", "pandas", "xarray", "matplotlib"}
LIBRARIES |= {"pydantic", "trimesh", *sys.stdlib_module_names}


def is_helper(value: Any) -> bool:
    """Whether it is an instance of a plugin's own class, or of a package that we know nothing of."""
    is_foreign = str(type(value).__module__).partition(".")[0] not in LIBRARIES
    return isinstance(value, SimpleNamespace | Queue) or (
        is_foreign and not isinstance(value, type | tuple | Enum | ModuleType)
    )


def slots_of(value: Any) -> list[str]:
    """The attributes that it keeps outside a `__dict__`."""
    slots = (name for kind in type(value).__mro__ for name, each in vars(kind).items() if _is_slot(each))
    return [name for name in slots if not name.startswith("__")]


def _is_slot(member: Any) -> bool:
    return type(member).__name__ == "member_descriptor"


def content_of(value: Any, *, copied: bool = True) -> Any:
    """What can change in a value: a flat list of what it refers to, an array, a generator's state, or None."""
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "O":
            return list(value.flat)
        return (value.copy() if copied else value) if value.flags.writeable else None
    if isinstance(value, list | deque | set | bytearray | array.array):
        return list(value)
    if isinstance(value, np.random.Generator):
        return value.bit_generator.state
    if isinstance(value, _OLD_GENERATORS):
        return value.getstate() if isinstance(value, random.Random) else value.get_state()
    if isinstance(value, dict):
        return [part for pair in value.items() for part in pair]
    if not is_helper(value):
        return None
    slots = {name: getattr(value, name) for name in slots_of(value) if hasattr(value, name)}
    return content_of(getattr(value, "__dict__", {}) | slots)


def fill(value: Any, content: Any) -> None:
    """The reverse of `content_of`."""
    if content is None:
        return
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "O":
            for index, item in enumerate(content):
                value.flat[index] = item
        else:
            value[...] = content
    elif isinstance(value, list | bytearray | array.array):
        del value[:]
        value.extend(content)
    elif isinstance(value, deque | set):
        value.clear()
        (value.update if isinstance(value, set) else value.extend)(content)
    elif isinstance(value, np.random.Generator):
        value.bit_generator.state = content
    elif isinstance(value, _OLD_GENERATORS):
        (value.setstate if isinstance(value, random.Random) else value.set_state)(content)
    else:
        pairs = dict(zip(content[::2], content[1::2], strict=True))
        for name in [] if isinstance(value, dict) else pairs.keys() & slots_of(value):
            object.__setattr__(value, name, pairs.pop(name))
        attributes = value if isinstance(value, dict) else getattr(value, "__dict__", {})
        attributes.clear()
        attributes.update(pairs)

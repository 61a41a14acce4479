"""The key of a run: a hash of everything that its result depends on, and of nothing else.

That is the case with its defaults filled in, the content of the hull and of every file that it names, the source of
its models and of the job, the job's arguments, Hullwave's own source and the versions of the numerical libraries.
Where the files lie does not count, so a study's folder may be moved.
"""

import ast
import inspect
import os
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np
from pydantic import BaseModel

from hullwave import cache
from hullwave.case.schema import Case
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError
from hullwave.sea.ndbc import directional_files
from hullwave.studies.runner.tasks import Job, Task
from hullwave_hulls.text.decoding import read_text

_OWN = ("hullwave", "hullwave_hulls", "hullwave_plugins")
_LIBRARIES = ("numpy", "scipy", "numba")
_BOOKKEEPING = ("__dict__", "__weakref__", "__slotnames__", "_abc_impl")
# These are described in another way, or change no run. Any other table of a case counts, a new one too.
_NOT_AS_TABLES = (
    "plugins",
    "sea",
    "forces",
    "observers",
    "hydrodynamics",
    "run",
    "polar",
    "criteria",
    "folder",
)


def own_source() -> str:
    """A hash of Hullwave's source."""
    return cache.source_key(*(import_module(name).__name__ for name in _OWN))


class Identity:
    """Makes the keys of one study, and notes the files that they cover."""

    def __init__(self, base: Case, job: Job) -> None:
        self._base = base
        self.files: dict[Path, str] = {}  # the hash of each
        self._stamps: dict[Path, tuple[int, int] | None] = {}
        self._sources: dict[Path, list[str]] = {}
        self._variants: dict[str, str] = {}
        self._objects: dict[int, tuple[object, str]] = {}
        versions = [import_module(name).__version__ for name in _LIBRARIES]
        self._common = own_source(), versions, self._described(job, base)

    def key(self, task: Task) -> str:
        """The key of this task. Finding it checks the task's keys, and raises InputError for a bad one."""
        case = task.case_from(self._base)
        # Most tasks differ only in [run], which has no say in the choice of models.
        others = {key: value for key, value in task.changes.items() if not key.startswith("run.")}
        if (variant := repr(self._described(others, case))) not in self._variants:
            self._variants[variant] = self._ship_and_models(case)
        return cache.key_of(
            self._common, self._variants[variant], self._described([case.run, task.arguments], case)
        )

    def _ship_and_models(self, case: Case) -> str:
        choices = choose_models(case)
        if case.hull.file and not (path := case.path(case.hull.file)).is_file():
            raise InputError(f"hull.file: there is no file {path}. Paths are relative to the case file.")
        # A buoy's directions lie in further files, beside the one that is named.
        buoy = (
            choices.sea.keys.get("file") if choices.sea.keys.get("directional", False) is not False else None
        )
        parts = [
            directional_files(buoy) if isinstance(buoy, Path) else [],
            [self._source(case.path(file)) for file in case.plugins],
            [offer.model for offer in choices.registry.of_kind("hull_reader")],
            # The force `added_resistance` takes its method from [resistance].
            [offer.model for offer in choices.registry.of_kind("resistance_method")],
            [(chosen.place, chosen.offer.model, chosen.keys) for chosen in choices],
            [table for name, table in case if name not in _NOT_AS_TABLES],
            sorted(case.loading.model_fields_set),
        ]
        return cache.key_of(self._described(parts, case))

    def changed_file(self) -> Path | None:
        """A file that is no longer what it was when it was hashed."""
        return next((path for path, stamp in self._stamps.items() if _stamp(path) != stamp), None)

    def _described(self, value: Any, case: Case) -> Any:
        """Something whose repr says all about the value."""
        if isinstance(value, Path):
            return value.name, self._content(case.path(value))
        if isinstance(value, str):
            return value, self._if_data(case.folder, value)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            return str(value.dtype), value.shape, cache.key_of(value.tobytes())
        if value is None or isinstance(value, int | float | complex):
            return value
        if isinstance(value, BaseModel | Mapping):
            return [(name, self._described(item, case)) for name, item in dict(value).items()]
        if isinstance(value, list | tuple):
            return [self._described(item, case) for item in value]
        if id(value) not in self._objects:
            self._objects[id(value)] = value, cache.key_of(*self._object(value, case))
        return self._objects[id(value)][1]

    def _object(self, value: Any, case: Case) -> Iterator[object]:
        if hasattr(value, "vertices") and hasattr(value, "faces"):
            yield self._described([np.asarray(value.vertices), np.asarray(value.faces)], case)
            return
        for wrapped in "func", "__func__", "__wrapped__":
            if callable(value) and hasattr(value, wrapped):
                yield self._described(getattr(value, wrapped), case)
        is_code = isinstance(value, type) or inspect.isfunction(value)
        kind = value if is_code else type(value)
        for part in getattr(kind, "__mro__", (kind,)):
            yield part.__module__, part.__qualname__, list(self._code(part))
        if not is_code:
            yield _pickled(value)

    def _code(self, code: Any) -> Iterator[object]:
        """What a function, or a class without its bases, depends on."""
        package = code.__module__.partition(".")[0]
        file = Path(getattr(sys.modules.get(package), "__file__", None) or "")
        if package.startswith("hullwave_case_plugin"):  # the case names its file
            yield _in_memory(package)
            return
        if {"site-packages", "dist-packages"} & set(file.parts):  # installed, and so not shipped
            if package not in (*_OWN, *_LIBRARIES):
                yield cache.source_key(package) if file.name == "__init__.py" else cache.file_key(file)
        elif package not in (*_OWN, *sys.stdlib_module_names):
            if file.is_file() and package != "__main__":
                yield self._source(file), _in_memory(code.__module__)
            if isinstance(code, type):  # whose own pickle differs from one process to the next
                yield _pickled({name: item for name, item in vars(code).items() if name not in _BOOKKEEPING})
        if not isinstance(code, type):
            yield _pickled(code)  # which holds the values that it has closed over

    def _content(self, path: Path) -> Any:
        path = Path(os.path.abspath(path))
        if path.is_dir():
            return [(file.name, self._content(file)) for file in sorted(path.iterdir())]
        if path not in self.files and path.is_file():
            self._stamps[path], self.files[path] = _stamp(path), cache.file_key(path)
        return self.files.get(path)

    def _if_data(self, folder: Path, text: str) -> Any:
        """The content of the file that this text happens to name, unless that looks like an output."""
        with suppress(OSError, ValueError, RuntimeError):
            path = folder / Path(text).expanduser()
            if path.suffix not in ("", ".log", ".runs") and path.is_file():
                return self._content(path)
        return None

    def _source(self, file: Path) -> list[str]:
        """The content of a module, of the neighbours that it imports, and of the data files that it names."""
        file = Path(os.path.abspath(file))
        if file not in self._sources:
            self._sources[file] = found = [self._content(file)]
            if file.name == "__init__.py":
                found += [cache.key_of(self._source(other)) for other in sorted(file.parent.rglob("*.py"))]
            for node in _nodes(file):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    found += filter(None, [self._if_data(file.parent, node.value)])
                elif isinstance(node, ast.Import | ast.ImportFrom):
                    found += [cache.key_of(self._source(other)) for other in _neighbours(file, node)]
                    found += [_in_memory(other.stem) for other in _neighbours(file, node, packages=False)]
        return self._sources[file]


def _nodes(file: Path) -> Iterator[ast.AST]:
    with suppress(SyntaxError, ValueError):
        yield from ast.walk(ast.parse(read_text(file)))


def _neighbours(file: Path, node: ast.Import | ast.ImportFrom, *, packages: bool = True) -> Iterator[Path]:
    names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
    for name in {name.partition(".")[0]: None for name in names if name}:
        if name not in _OWN:
            yield from filter(Path.is_file, [file.with_name(f"{name}.py")])
            yield from sorted(file.with_name(name).rglob("*.py")) if packages else ()


def _in_memory(name: str) -> str:
    """A hash of a module's code and constants as they were imported: its file may have been edited since."""

    def parts(value: Any, depth: int) -> Iterator[object]:
        value = getattr(value, "py_func", value) if callable(value) else value
        if isinstance(value, int | float | str):
            yield value
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield cache.key_of(value.tobytes())
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names, [list(parts(item, depth)) for item in value.co_consts]
        elif isinstance(value, FunctionType):
            yield from parts(value.__code__, depth)
        elif isinstance(value, ModuleType | type) and (
            depth == 0 or getattr(value, "__module__", "") == name
        ):
            own = (item for key, item in vars(value).items() if key == "__init__" or not key.startswith("__"))
            yield [list(parts(item, depth + 1)) for item in own] if depth < 3 else None

    return cache.key_of(*parts(sys.modules.get(name), 0))


def _pickled(value: Any) -> bytes:
    """Bytes that differ whenever the value does. What cannot be pickled is never taken for the same."""
    try:
        return cloudpickle.dumps(value)
    except Exception:
        return secrets.token_bytes()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size

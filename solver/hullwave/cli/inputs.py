"""The files that a command reads, which it must never write."""

import ast
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullwave.cli.side_files import attributes_of

if TYPE_CHECKING:
    from hullwave.case.schema import Case


def files_of_argument(path: Path) -> Iterator[Path]:
    """A file on the command line and, if it is a result, the files that its case names."""
    yield path
    with suppress(KeyError, ValueError, TypeError):
        tables = json.loads(attributes_of(path)["case"])
        yield from _named(tables, Path(tables["folder"]))


def files_of_case(case: "Case", varied: Mapping[str, Any]) -> Iterator[Path]:
    """The files that a case names, with any of the `varied` values of its keys."""
    return _named([case.given(), varied], case.folder)


def _named(value: Any, folder: Path, seen: set[Path] | None = None) -> Iterator[Path]:
    """Any text that is the name of a file counts, since a user's model may take a file's name as plain text."""
    seen = set() if seen is None else seen
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _named(item, folder, seen)
    elif isinstance(value, str | Path):
        for file in _found(str(value), folder):
            # A word such as "c11" or "roll" may well be the name of an earlier output too.
            if file not in seen and (file.suffix or "kind" not in attributes_of(file)):
                seen.add(file)
                yield file
                yield from _named(_texts_in(file), file.parent, seen) if file.suffix == ".py" else ()


def _found(text: str, folder: Path) -> Iterator[Path]:
    for spelling in {text, text.replace("\\", "/")}:
        for start in folder, Path.cwd():
            with suppress(OSError, ValueError, RuntimeError):
                if (file := start / Path(spelling).expanduser()).is_file():
                    yield file.resolve()


def _texts_in(source: Path) -> list[str]:
    """The strings in a plugin's file, and the names of the neighbours that it may import."""
    texts = []
    with suppress(SyntaxError, ValueError, OSError):
        for node in ast.walk(ast.parse(source.read_bytes())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                texts.append(node.value)
            elif isinstance(node, ast.Import | ast.ImportFrom):
                modules = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
                texts += [f"{module.replace('.', '/')}.py" for module in modules]
    return texts

"""A case, written as a file that gives it again."""

import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.case.table import Table
from hullwave.errors import InputError
from hullwave.files import replacing

_WIDTH = 110


def save_case(case: Case, path: str | Path, *, comment: str = "") -> None:
    """Write the keys that were given as a case file, under a `comment`. Its `folder` leads to the files that it names.

    A case that holds a Python object, such as a class for a model, is refused.
    """
    tables, folder = case.given(), case.folder.absolute()
    with suppress(ValueError):  # on another drive
        folder = Path(os.path.relpath(folder.resolve(), Path(path).absolute().parent.resolve()))
    tables["folder"] = None if folder == Path() else folder
    if "sea" in tables:  # which may be very long
        tables["sea"] = tables.pop("sea")
    lines = [*(f"# {line}" for line in textwrap.wrap(comment, _WIDTH)), *_lines(tables, ())]
    with replacing(path) as temporary:
        temporary.write_text("\n".join(lines).lstrip() + "\n", encoding="utf-8")


def _lines(table: Mapping[str, Any], place: tuple[str, ...]) -> Iterator[str]:
    values = {key: value for key, value in table.items() if not isinstance(value, Mapping | None)}
    if place and (values or not table):
        yield from ("", f"[{'.'.join(map(_key, place))}]")
    for key, value in values.items():
        yield f"{_key(key)} = {_value(value, '.'.join((*place, key)))}"
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _lines(value, (*place, key))


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name, name)


def _value(value: Any, key: str) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Table):
        value = value.model_dump(exclude_unset=True, by_alias=True)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str | Path):
        return json.dumps(value if isinstance(value, str) else value.as_posix(), ensure_ascii=False)
    if isinstance(value, Mapping):
        pairs = (f"{_key(name)} = {_value(item, key)}" for name, item in value.items() if item is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        items = [_value(item, key) for item in value]
        if sum(map(len, items)) < _WIDTH:
            return f"[{', '.join(items)}]"
        return (
            "[\n" + "".join(f"  {', '.join(items[at : at + 5])},\n" for at in range(0, len(items), 5)) + "]"
        )
    raise InputError(
        f"{key} is a Python object, which a case file cannot hold. Put a model in a file under `plugins`, and a "
        "hull in a mesh file."
    )

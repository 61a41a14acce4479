"""A first case for a hull file."""

import json
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hullwave.case.schema import ALTERNATIVE_LOADING_KEYS, Case, with_changes
from hullwave.discovery.reading import load_case
from hullwave.discovery.registry import Registry
from hullwave.errors import InputError
from hullwave.files import check_writable, replacing
from hullwave.statics.geometry import readers_of, scale_of
from hullwave_hulls.first_case import Stated, case_text, guess_declaration

_ALTERNATIVES = (*ALTERNATIVE_LOADING_KEYS, ("scale", "units"), ("speed", "froude"))


def init_case(mesh: str | Path, path: str | Path, changes: Mapping[str, Any] | None = None) -> Case:
    """Write a commented case for a hull file. Its guesses are marked, and the doubtful ones give a warning.

    `changes` are as for `Case.updated`. They are taken as correct, and the remaining guesses follow from them.
    """
    mesh, path = Path(mesh), Path(path)
    if path.exists():
        raise InputError(f"{path} exists already, and is left as it is. Name another file with -o.")
    check_writable(path)
    guess = guess_declaration(mesh, readers_of(Registry()), _stated(mesh, changes or {}))
    written = mesh if mesh.is_absolute() else Path(os.path.relpath(mesh.resolve(), path.resolve().parent))
    text = case_text(guess, written.as_posix())
    for key, value in (changes or {}).items():
        text = _with_key(text, key, value)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
        return load_case(temporary)


def _stated(mesh: Path, changes: Mapping[str, Any]) -> Stated:
    """What the changes say of the hull and its loading. The other guesses are made to suit that."""
    own = {key: value for key, value in changes.items() if key.lower().startswith(("hull.", "loading."))}
    # An axis that is not given must not clash with the one that is.
    axes = {key: own.pop(given) for given in list(own) if (key := given.lower()[5:]) in ("bow", "up")}
    case = Case(**with_changes({"hull": {"file": mesh}}, own))
    hull, loading = case.hull, case.loading
    return Stated(
        scale=scale_of(hull) if hull.scale or hull.units else None,
        baseline=hull.baseline,
        deck_height=hull.deck_height,
        lpp=hull.lpp,
        draught=loading.draught,
        volume=loading.displacement and 1000 * loading.displacement / loading.water_density,
        **axes,
    )


def _with_key(text: str, dotted: str, value: Any) -> str:
    """The text with this key in the place of its guess, or of its alternative's."""
    table, _, key = dotted.lower().rpartition(".")
    if not table:
        raise InputError(f"Cannot set '{dotted}' in a new case: write it as table.key=value.")
    if f"\n[{table}]\n" not in text:
        text += f"\n[{table}]\n"
    before, heading, rest = text.partition(f"\n[{table}]\n")
    body, *after = re.split(r"(?m)(?=^\[)", rest, maxsplit=1)
    replaced = next((pair for pair in _ALTERNATIVES if key in pair), (key,))
    body = re.sub(rf"(?m)^({'|'.join(map(re.escape, replaced))}) *=.*\n", "", body)
    line = "" if value is None else f"{key} = {json.dumps(value, ensure_ascii=False)}\n"
    text = "".join([before, heading, line, body, *after])
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"Cannot set '{dotted}' in a new case: {error}.") from None
    return text

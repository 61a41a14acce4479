"""Reading case files as people save them."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hullwave.case.schema import Case, with_changes
from hullwave.discovery.choices import choose_models
from hullwave.discovery.swapping import fitted, model_kind, table_of
from hullwave.errors import InputError
from hullwave_hulls.text.decoding import read_text

_STRING_OR_COMMENT = r"""("{3}.*?"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*)"""
_RESPELLINGS = (
    (r"(?<![\w.])(\d+\.?\d*)[dD]([-+]?\d+)\b(?!\s*=)", r"\1e\2"),  # Fortran's exponent
    (r"(=[ \t]*[-+]?\d+),(?!\d{3}\b)(\d+(?:[eE][-+]?\d+)?[ \t]*)$", r"\1.\2"),  # a lone decimal comma
    (r"(=[ \t]*)(True|TRUE|False|FALSE)\b", lambda match: match[0].lower()),
    ("\u00a0", " "),
    ("\u2212", "-"),
)


def load_case(path: str | Path, changes: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file. This runs its `plugins` files.

    `changes` are as for `Case.updated`. If one replaces a model, the keys that belong only to the old model are
    dropped.
    """
    case = read_case_file(path, changes)
    choose_models(case)
    return case


def read_case_file(path: str | Path, changes: Mapping[str, Any] | None = None) -> Case:
    """The case in a file, with its models not yet looked for."""
    path = Path(path)
    written, changes = _parse(read_text(path), path), changes or {}
    tables = with_changes(written, changes)
    folder = path.absolute().parent / str(tables.pop("folder", ""))
    case = Case(**tables, folder=folder)
    for key, model in changes.items():
        if model and model_kind(key) and (former := table_of(written, key).get("model", model)) != model:
            # A name that is unknown is refused later if it is the new one, and no longer matters if the old.
            with suppress(InputError):
                case = fitted(case, str(model), key, model, [former], [key.lower() for key in changes])
    return case


def parse_setting(setting: str) -> tuple[str, Any]:
    """The key and value of `table.key=value`. An empty value removes the key."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise InputError(f"Cannot read the setting '{setting}': write it as table.key=value.")
    return key, parse_value(text)


def parse_value(text: str) -> Any:
    """A value written as in a case file, except that text needs no quotes. Nothing at all is None."""
    try:
        return tomllib.loads(_respelt(f"value = {text}"))["value"] if text else None
    except tomllib.TOMLDecodeError:
        if text.startswith("[") and text.endswith("]"):
            return [parse_value(item.strip()) for item in text[1:-1].split(",")]
        return text


def _respelt(text: str) -> str:
    """The text with unambiguous spellings that TOML lacks put right, outside strings and comments."""
    pieces = re.split(_STRING_OR_COMMENT, text, flags=re.DOTALL)
    for pattern, replacement in _RESPELLINGS:
        pieces[::2] = [re.sub(pattern, replacement, piece, flags=re.MULTILINE) for piece in pieces[::2]]
    # A Windows path in double quotes: its backslashes are not escapes.
    pieces[1::2] = [_literal_path(piece) for piece in pieces[1::2]]
    return "".join(pieces)


def _literal_path(piece: str) -> str:
    is_path = re.fullmatch(r'"[^"]*\.\w+"', piece) and not re.search(r"\\\\|\\u[0-9a-fA-F]{4}", piece)
    return piece.replace("\\", "\\\\") if is_path else piece


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_respelt(text))
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        if re.search(r"=\s*[-+]?\d+,\d", line):
            cure = "Write numbers with a decimal point and no thousands separator."
        else:
            cure = 'Write key = value under a [table] heading, with text in straight quotes: "text".'
        raise InputError(f"{path} is not valid TOML: {error}.\n  {line[:200]}\n{cure}") from None

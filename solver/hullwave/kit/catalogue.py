"""The models on offer, described for people and for programs."""

import inspect
import typing
from collections.abc import Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal

import numpy as np
from pydantic.fields import FieldInfo

from hullwave.case.schema import Case
from hullwave.contract.models import KINDS
from hullwave.discovery.keys import keys_of
from hullwave.discovery.registry import Offer, Registry

_TYPE_NAMES = {
    float: "number",
    int: "integer",
    bool: "boolean",
    str: "text",
    Path: "file",
    np.ndarray: "array",
}
_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def list_plugins(case: Case | None = None) -> dict[str, list[dict[str, Any]]]:
    """What `hullwave plugins --json` prints: the `models`, and the `broken` plugins with their errors.

    With a case, its `plugins` files are run and their models included.
    """
    registry = Registry([case.path(file) for file in case.plugins] if case else [])
    broken: list[dict[str, Any]] = [
        {"origin": p.origin, "version": p.version, "error": p.failure} for p in registry.broken
    ]
    models = []
    for offer in sorted(registry.offers, key=lambda offer: (KINDS.index(offer.label.kind), offer.label.name)):
        name = offer.label.name
        source: dict[str, Any] = {"origin": offer.origin, "version": offer.version}
        try:
            models.append(_model(offer) | source)
            registry.find(offer.label.kind, name)
        except Exception as error:
            broken.append(source | {"error": f"The model '{name}' cannot be used: {error}"})
    return {"models": models, "broken": broken}


def _model(offer: Offer) -> dict[str, Any]:
    return {
        "name": offer.label.name,
        "kind": offer.label.kind,
        "compiled": offer.label.compile,
        "description": inspect.cleandoc(offer.model.__doc__ or ""),
        "parameters": [describe_key(field) for field in keys_of(offer.model).model_fields.values()],
    }


def describe_key(field: FieldInfo) -> dict[str, Any]:
    """A key's name, type, default, unit and range."""
    notes = list(_notes([*field.metadata, field.annotation]))
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    return {
        "name": field.alias,
        "type": _type_name(field.annotation),
        "required": field.is_required(),
        "default": default.tolist() if isinstance(default, np.ndarray) else default,
        "units": next((note for note in notes if isinstance(note, str)), None),
        "range": _range(notes),
    }


def _range(notes: list[Any]) -> str | None:
    bounds = dict.fromkeys(
        (sign, limit)
        for note in notes
        for key, sign in _BOUNDS.items()
        if isinstance(limit := getattr(note, key, None), int | float)
    )
    strict = {"≥": ">", "≤": "<"}
    needed = [(sign, limit) for sign, limit in bounds if (strict.get(sign), limit) not in bounds]
    return (
        ", ".join(f"{sign} 2⁶³" if limit == 2**63 else f"{sign} {limit:g}" for sign, limit in needed) or None
    )


def _notes(items: Any) -> Iterator[Any]:
    """The units and bounds in these annotations, however deep they lie."""
    for item in items:
        if isinstance(item, FieldInfo):
            yield from _notes(item.metadata)
        elif typing.get_origin(item) is Annotated:
            yield from _notes([*item.__metadata__, item.__origin__])
        elif typing.get_origin(item) is None:
            yield item
        elif typing.get_origin(item) is not Literal:
            yield from _notes(typing.get_args(item))


def _type_name(kind: Any) -> str:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin is Annotated:
        return _type_name(parts[0])
    if origin is Literal:
        return " | ".join(f'"{part}"' if isinstance(part, str) else str(part) for part in parts)
    if origin in (typing.Union, UnionType):
        return " | ".join(dict.fromkeys(_type_name(part) for part in parts if part is not NoneType))
    if origin is tuple and ... not in parts and len(set(map(_type_name, parts))) == 1:
        return f"list of {len(parts)} × {_type_name(parts[0])}"
    if origin is dict or kind is dict or hasattr(kind, "model_fields"):
        return "table"
    if origin and parts:
        return f"list of {_type_name(parts[0])}"
    return _TYPE_NAMES.get(kind) or str(getattr(kind, "__name__", kind)).lower()

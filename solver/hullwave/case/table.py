"""A table of keys that is checked on construction, with errors in the user's terms."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from hullwave.errors import InputError, suggestion

T = TypeVar("T", bound="Table")


class Table(BaseModel):
    """Keys match in any letter case; unknown keys, NaN and infinity are refused."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        protected_namespaces=(),
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        names = {field.alias or name: field for name, field in cls.model_fields.items()}
        by_lower_case = {name.lower(): name for name in names}
        matched: dict[str, Any] = {}
        for key, value in given.items():
            name = key if key in names else by_lower_case.get(str(key).lower())
            if name is None:
                raise ValueError(f"unknown key '{key}'. {suggestion(str(key), names)}")
            if name in matched:
                raise ValueError(f"'{name}' is given twice: keep one.")
            kinds = (names[name].annotation, *get_args(names[name].annotation))
            if isinstance(value, bool) and bool not in kinds and Any not in kinds:
                raise ValueError(f"{name} cannot be {str(value).lower()}.")
            matched[name] = value
        return matched


def checked(table: type[T], given: Mapping[str, Any], where: str = "") -> T:
    """The table made of these keys; `where` is its dotted place in the case."""
    try:
        return table.model_validate(given)
    except ValidationError as error:
        raise explained(error, where) from None


def explained(error: ValidationError, where: str = "") -> InputError:
    """One line for each key at fault."""
    lines: dict[str, str] = {}
    # Of a union's faults, the one inside a list says most.
    for fault in sorted(error.errors(), key=lambda fault: not any(isinstance(k, int) for k in fault["loc"])):
        # A union reports one fault for each of its members, under names that mean nothing to a user.
        keys = [key for key in fault["loc"] if isinstance(key, str) and key.isidentifier()]
        keys = [key for key in keys if key not in ("float", "int", "str", "bool")]
        place = ".".join(filter(None, [where, *keys])) or "case"
        if fault["type"] == "missing":
            line = f"{place} is missing: add it to the case."
        elif fault["type"] == "value_error":
            line = f"{place}: {fault['ctx']['error']}"
        elif fault["type"] in ("float_parsing", "int_parsing"):
            kind = "number" if fault["type"] == "float_parsing" else "whole number"
            line = f"{place} must be a {kind}, not {fault['input']!r}."
        elif fault["type"] in ("model_type", "dict_type"):
            line = f"{place} must be a table of keys, not {fault['input']!r}."
        elif fault["type"] in ("tuple_type", "list_type"):
            line = f"{place} must be a list in square brackets, even of one item."
        else:
            line = f"{place} {fault['msg'].removeprefix('Input ')}, not {fault['input']!r}."
        lines.setdefault(place, line)
    return InputError("\n".join(lines.values()))

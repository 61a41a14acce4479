"""The keys that a fit adjusts: their starts, their ranges, and the changes that set them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from pydantic.fields import FieldInfo

from hullwave.assembly.problem import Problem
from hullwave.case.schema import Case
from hullwave.case.table import Table
from hullwave.discovery.choices import choose_models
from hullwave.discovery.keys import keys_of
from hullwave.errors import InputError, suggestion
from hullwave.kit.catalogue import _notes, describe_key
from hullwave.studies.common.keys import units_of

_NOT_OF_THE_SHIP = "run.duration", "run.time_step", "run.capsize_angle", "study.", "polar.", "criteria."


@dataclass(frozen=True)
class Key:
    """A number in a case, or with a `place` one number of a list."""

    key: str
    place: int | None
    start: float
    lower: float
    upper: float
    units: str
    given: Any  # what the case has there

    @property
    def is_angle(self) -> bool:
        """Whether it may lie anywhere on a circle, as a phase does."""
        return self.units == "degree" and self.upper - self.lower >= 360

    @property
    def name(self) -> str:
        """As the user writes it."""
        return self.key if self.place is None else f"{self.key}[{self.place}]"


def keys_to_adjust(case: Case, problem: Problem, starts: Mapping[str, float | None]) -> list[Key]:
    """A key without a start of its own starts from the case's value, its default, or else zero."""
    keys = [_key(case, problem, name, start) for name, start in starts.items()]
    if not keys or len({key.name for key in keys}) < len(keys):
        raise InputError("Name each key to adjust once, as in forces.damping.ratio,loading.gm.")
    return keys


def changes_for(keys: Sequence[Key], values: Sequence[float]) -> dict[str, Any]:
    """Those that give the keys these values."""
    changes: dict[str, Any] = {}
    for key, value in zip(keys, map(float, values), strict=True):
        if key.place is None:
            changes[key.key] = value
        else:
            changes.setdefault(key.key, np.asarray(key.given).tolist())[key.place] = value
    return changes


def _key(case: Case, problem: Problem, name: str, start: float | None) -> Key:
    written, index = re.fullmatch(r"(.*?)(?:\[(\d+)\])?", name.strip(), re.DOTALL).groups()  # type: ignore[union-attr]
    known, place = _fields(case), None if index is None else int(index)
    key = written if written in known else next((k for k in known if k.lower() == written.lower()), None)
    if key is None:
        raise InputError(f"The case has no key '{written}' to adjust. {suggestion(written, known)}")
    if key.startswith(_NOT_OF_THE_SHIP):
        raise InputError(f"{key} says how a run is made, and cannot be fitted.")
    (given, field), kind = known[key], describe_key(known[key][1])["type"]
    value: Any = _of_ship(problem).get(key) if given is None else given
    if place is not None:
        if np.ndim(value) != 1 or place >= len(value):
            raise InputError(f"{key} has no item {place}. The items of a list are counted from 0.")
        value = value[place]
    elif np.ndim(value):
        raise InputError(f"{key} is a list. Adjust its items, as in {key}[0].")
    is_real = isinstance(value, Real | None) and not isinstance(value, bool)
    if not is_real or not _takes_fractions(field):
        raise InputError(f"{key} takes {kind}, and only a real number can be adjusted.")
    lower, upper = (
        max(_limits(field, "gt", "ge"), default=-math.inf),
        min(_limits(field, "lt", "le"), default=math.inf),
    )
    if start is None and value is None and 0 in _limits(field, "gt", "lt"):
        raise InputError(f"The case gives no {key}. Give it a start, as in --adjust {key}=VALUE.")
    start = float(value or 0.0) if start is None else start
    if not (math.isfinite(start) and lower <= start <= upper):
        raise InputError(f"{key} cannot start from {start:g}. Give it a start from {lower:g} to {upper:g}.")
    return Key(key, place, start, lower, upper, units_of(case, key), given)


def _limits(field: FieldInfo, *names: str) -> list[float]:
    limits = (
        getattr(note, name, None) for note in _notes([*field.metadata, field.annotation]) for name in names
    )
    return [float(limit) for limit in limits if isinstance(limit, Real)]


def _takes_fractions(field: FieldInfo) -> bool:
    return bool(re.search(r"float|Any|ndarray", str(field.annotation)))


def _fields(case: Case) -> dict[str, tuple[Any, FieldInfo]]:
    """Every key of the case's tables and models, with its value or its default."""
    tables = {name: table for name, table in case if isinstance(table, Table)}
    tables |= {f"prescribed.{motion}": table for motion, table in case.prescribed.items()}
    found = {
        f"{place}.{name}": (getattr(table, name), field)
        for place, table in tables.items()
        for name, field in type(table).model_fields.items()
    }
    for chosen in choose_models(case):
        for field in keys_of(chosen.offer.model).model_fields.values():
            found[f"{chosen.place}.{field.alias}"] = chosen.keys[str(field.alias)], field
    return found


def _of_ship(problem: Problem) -> dict[str, Any]:
    """The keys that a case may leave to its hull, or to their alternatives."""
    ship, speed = problem.ship, problem.speed
    names = "draught", "trim", "lcg", "gm", "kg", "kxx", "kyy", "kzz"
    return {f"loading.{name}": getattr(ship, name) for name in names} | {
        "loading.displacement": ship.mass / 1000,
        "loading.roll_period": ship.loading.roll_period or problem.natural_roll_period,
        "run.speed": speed,
        "run.froude": speed * ship.time_scale / ship.lpp,
    }

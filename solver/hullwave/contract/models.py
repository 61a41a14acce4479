"""The decorators that turn a function or a class into a named model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

T = TypeVar("T", bound=Callable[..., Any])
KINDS = ("force", "observer", "sea_model", "hydrodynamics", "hull_reader", "resistance_method")


@dataclass(frozen=True)
class Label:
    """What a decorator says of its function or class."""

    kind: str
    name: str
    compile: bool = False
    theory: str | None = None


def label_of(model: object) -> Label | None:
    """The label on this very object, not one that it inherits."""
    label = getattr(model, "__dict__", {}).get("_hullwave_label") if callable(model) else None
    return label if isinstance(label, Label) else None


def _labelling(kind: str, name: str, compile: bool = False, theory: str | None = None) -> Callable[[T], T]:
    if not isinstance(name, str):
        raise TypeError(f'Give the model a name: @hw.{kind}("its_name").')

    def decorate(model: T) -> T:
        model._hullwave_label = Label(kind, name, compile, theory)  # type: ignore[attr-defined]
        return model

    return decorate


def force(name: str, *, compile: bool = False) -> Callable[[T], T]:
    """Declare a force: a function `(state, **keys) -> Wrench`, or a class `(setup, **keys)` with `load`.

    With `compile`, the function, or the class's `load` and `sample`, run as machine code.
    """
    return _labelling("force", name, compile)


def observer(name: str, *, compile: bool = False) -> Callable[[T], T]:
    """Declare an observer: a function `(state, **keys)`, or a class `(setup, **keys)` with `sample`.

    It sees each step once, with its accelerations, and stops the run by returning True.
    """
    return _labelling("observer", name, compile)


def sea_model(name: str) -> Callable[[T], T]:
    """Declare a sea: a function `(voyage, **keys) -> Waves`."""
    return _labelling("sea_model", name)


def hydrodynamics(name: str) -> Callable[[T], T]:
    """Declare a hydrodynamic model for stage 1: a function or class `(ship, **keys) -> Hydrodynamics`."""
    return _labelling("hydrodynamics", name)


def hull_reader(suffix: str) -> Callable[[T], T]:
    """Declare a reader of the files with this suffix: a function `(path) -> (vertices, faces)`."""
    return _labelling("hull_reader", "." + suffix.lower().lstrip("."))


def resistance_method(name: str, *, theory: Literal["strips", "far_field"] | None = None) -> Callable[[T], T]:
    """Declare a method for the mean added resistance in waves.

    `theory` says that it rests on strip theory, which fails in short waves and in waves from astern: always, or
    only where stage 1 has no `far_field`. Hullwave then warns of the former, and fades the force out in the latter.
    """
    return _labelling("resistance_method", name, theory=theory)

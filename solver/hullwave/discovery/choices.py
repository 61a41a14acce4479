"""The models that a case names, with their keys checked against their signatures."""

import inspect
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

from hullwave.case.schema import Case
from hullwave.case.table import checked
from hullwave.contract.models import Label, label_of
from hullwave.contract.protocol import Term
from hullwave.contract.waves import Voyage, Waves
from hullwave.discovery.keys import keys_of
from hullwave.discovery.registry import Offer, Registry, own_traceback
from hullwave.discovery.watched import Watched
from hullwave.errors import ComputationError, InputError

_DEFAULT_FORCES = {"pressure": {"model": "nonlinear_pressure"}, "radiation": {"model": "retardation"}}
# These need no table, and a result's case does not list them.
_IMPLIED_FORCES = {"gravity": "gravity", "diffraction": "diffraction", "mooring": "soft_springs"}
STEADY = "steady_flow"
TERMS = tuple(term for term in get_args(Term) if term != STEADY)  # the tables that every ship has


class ModelError(ComputationError):
    """A failure that already names the model at fault."""


@dataclass(frozen=True)
class Chosen:
    """A model with the values of all its keys."""

    place: str  # its table in the case, such as "forces.damping"
    offer: Offer
    keys: dict[str, Any]
    case: Case | None = field(default=None, compare=False, repr=False)  # which a sea is told of

    @property
    def name(self) -> str:
        """The name of its table."""
        return self.place.partition(".")[2] or self.place

    @property
    def title(self) -> str:
        """How messages refer to it."""
        return f"[{self.place}] ({self.offer.label.name})"

    def declared(self, member: str, default: Any = None) -> Any:
        """A member that is needed before the model is built, and so stands on its class or function."""
        return getattr(self.offer.model, member, default)

    @property
    def term(self) -> str | None:
        """The term of stage 1's equation that it declares to be its linear part."""
        return self.declared("stage_one_term") if self.offer.label.kind == "force" else None

    @property
    def is_class(self) -> bool:
        """Whether it has the class form."""
        model = self.offer.model
        while isinstance(model, partial):
            model = model.func
        return isinstance(model, type)

    def __call__(self, subject: Any) -> Any:
        """Call the model on its one positional argument, and check what a sea or a stage 1 gives."""
        model, kind = self.offer.model, self.offer.label.kind
        if kind == "sea_model" and self.case:
            subject = replace(subject, depth=self.case.water.metres, case=self.case)
        with self.blamed():
            # A class that needs nothing from its set-up needs no __init__.
            bare = self.is_class and not self.keys and not inspect.signature(model).parameters
            made = model() if bare else model(subject, **self.keys)
            if kind == "sea_model" and not isinstance(made, Waves):
                raise InputError(f"a sea model must return a hw.Waves, not a {type(made).__name__}.")
            if kind == "sea_model" and made.depth != subject.depth:
                return replace(
                    made, depth=subject.depth, direction=made.direction if len(made) else made.heading
                )
            if kind == "hydrodynamics" and not self.offer.is_core:
                return Watched(made, self.blamed)
            return made

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this model in whatever the block raises."""
        try:
            yield
        except ModelError:  # of another model, which this one made stage 1 call
            raise
        except InputError as error:
            if re.match(r"\[[^]]+\] \(", str(error)):
                raise
            raise InputError(f"{self.title}: {error}") from None
        except (Exception, SystemExit) as error:
            message = f"{self.title} failed while being set up, at t = 0 s:\n{own_traceback(error)}"
            raise ModelError(message) from error


@dataclass(frozen=True)
class Choices:
    """Every model of one case."""

    registry: Registry
    sea: Chosen
    hydrodynamics: Chosen
    forces: dict[str, Chosen]
    observers: dict[str, Chosen]
    steady: Chosen | None = None  # the model of `run.steady_flow`
    is_stage_one_named: bool = False
    fallback: Chosen | None = None  # strip theory, where the panels were chosen for the added resistance

    def every_force(self) -> dict[str, Chosen]:
        """The forces with those that need no table, in the order of `TERMS` and then of the case."""
        implied = {
            table: Chosen(f"forces.{table}", self.registry.bundled("force", name), {})
            for table, name in _IMPLIED_FORCES.items()
        }
        forces = implied | self.forces
        return (
            {table: forces[table] for table in TERMS if forces[table].term}
            | ({STEADY: self.steady} if self.steady else {})
            | forces
        )

    def every_observer(self) -> list[Chosen]:
        """With that of the keel's clearance, where the water has a bottom and the case has no such observer."""
        given = list(self.observers.values())
        if not (self.sea.case and self.sea.case.water.depth) or any(
            each.declared("stop_means") == "grounded" for each in given
        ):
            return given
        table = "under_keel" if "keel" in self.forces | self.observers else "keel"
        return [Chosen(f"observers.{table}", self.registry.bundled("observer", "keel_clearance"), {}), *given]

    def __iter__(self) -> Iterator[Chosen]:
        return iter((self.sea, self.hydrodynamics, *self.forces.values(), *self.observers.values()))


def choose_models(case: Case, *, for_drift: bool = False) -> Choices:
    """Find and check the models of a case, without setting up its forces.

    Under way, stage 1 is by default the Rankine panels if the far field is needed: `for_drift`, or by a force.
    """
    if not isinstance(case, Case):
        raise InputError(
            f"Give a case, from hw.load_case(path) or hw.Case(...), not a {type(case).__name__}."
        )
    registry = Registry(case.path(file) for file in case.plugins)
    forces = {name: dict(table) for name, table in _DEFAULT_FORCES.items()}
    for name, table in case.forces.items():
        if name.lower() == "restraint":
            raise InputError(f"[forces.{name}]: the solver uses that name for its own load. Choose another.")
        if name.lower() in _DEFAULT_FORCES:
            forces[name.lower()] |= table
        else:
            forces[name.lower() if name.lower() in TERMS else name] = table
    if case.run.steady_flow and STEADY in forces:
        forces[STEADY] = {"model": STEADY, **forces[STEADY]}
    if shared := set(forces) & set(case.observers):
        raise InputError(f"'{shared.pop()}' names both a force and an observer: rename one.")

    def each(group: str, kind: str, tables: Mapping[str, Any]) -> dict[str, Chosen]:
        return {name: choose(case, registry, kind, f"{group}.{name}", tables[name]) for name in tables}

    stage_one = {"model": "strip_theory", **case.hydrodynamics}
    is_calm = all(key.lower() == "heading" for key in case.sea)
    sea = choose(case, registry, "sea_model", "sea", {"model": "calm", **case.sea} if is_calm else case.sea)
    # A short record costs nothing, and brings the sea's own objections out before any work on the hull.
    sea(Voyage())
    chosen = each("forces", "force", forces)
    for force in chosen.values():
        if force.term not in (None, *get_args(Term)):
            raise InputError(f"{force.title}: stage_one_term must be one of {', '.join(get_args(Term))}.")
        if force.term not in (None, force.name):
            raise InputError(
                f"{force.title} would count the {force.term} twice. Put it under [forces.{force.term}]."
            )
    steady = chosen.get(STEADY)
    if steady and bool(steady.term) != case.run.steady_flow:
        raise InputError(
            f"{steady.title} needs run.steady_flow = true. Set that, or remove the table."
            if steady.term
            else f"{steady.title}: run.steady_flow needs that table for its own model. Choose another name."
        )
    if case.run.steady_flow and not steady:
        steady = Chosen(f"forces.{STEADY}", registry.bundled("force", STEADY), {})
    hydrodynamics, fallback = choose(case, registry, "hydrodynamics", "hydrodynamics", stage_one), None
    for_drift = for_drift or any(force.declared("uses_drift") for force in chosen.values())
    against = -case.water.current_velocity[0] if case.run.mode == "moored" else 0.0
    if for_drift and (case.run.froude or (case.run.speed or 0.0) + against > 0) and not case.hydrodynamics:
        keys = {key: value for key, value in case.resistance.items() if key != "short_waves"}
        method = choose(case, registry, "resistance_method", "resistance", {"model": "maruo", **keys})
        if method.offer.label.theory == "far_field":
            panels = choose(case, registry, "hydrodynamics", "hydrodynamics", {"model": "rankine"})
            hydrodynamics, fallback = panels, hydrodynamics
    return Choices(
        registry,
        sea,
        hydrodynamics,
        chosen,
        each("observers", "observer", case.observers),
        steady if case.run.steady_flow else None,
        bool(case.hydrodynamics),
        fallback,
    )


def choose(case: Case, registry: Registry, kind: str, place: str, table: Mapping[str, Any]) -> Chosen:
    """The model that one table names or holds."""
    given = dict(table)
    model = given.pop("model", None)
    while isinstance(model, partial) and not model.args and not label_of(model):
        given = model.keywords | given
        model = model.func
    offer = offer_for(registry, kind, place, model)
    try:
        schema = keys_of(offer.model)
    except Exception as error:
        raise InputError(f"{place}: cannot read the parameters of '{offer.label.name}': {error}") from None
    values = checked(schema, given, place)
    keys = {str(each.alias): getattr(values, name) for name, each in schema.model_fields.items()}
    return Chosen(place, offer, {key: _located(case, value) for key, value in keys.items()}, case)


def offer_for(registry: Registry, kind: str, place: str, model: Any) -> Offer:
    """The model of this name, or this object as one."""
    if isinstance(model, str):
        try:
            return registry.find(kind, model)
        except InputError as error:
            raise InputError(f"{place}.model: {error}") from None
    if model is None:
        names = ", ".join(sorted(offer.label.name for offer in registry.of_kind(kind)))
        raise InputError(f"{place}.model is missing. Choose from: {names}.")
    if not callable(model):
        raise InputError(
            f"{place}.model must be a model's name, or from Python a function or a class, not {model!r}. "
            "Each run makes its own instance of a class."
        )
    label = label_of(model) or Label(kind, getattr(model, "__name__", type(model).__name__))
    if label.kind != kind:
        raise InputError(f"{place}.model: '{label.name}' is made by @hw.{label.kind}, and not @hw.{kind}.")
    passed = Offer(model, label, "a Python object", "unversioned")
    return next((offer for offer in registry.offers if offer.model is model), passed)


def _located(case: Case, value: Any) -> Any:
    if type(value) in (list, tuple) and any(isinstance(item, Path) for item in value):
        return type(value)(_located(case, item) for item in value)
    return case.path(value) if isinstance(value, Path) else value

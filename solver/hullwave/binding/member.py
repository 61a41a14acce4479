"""One force or observer, built and ready to be called through a pointer."""

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import CodeType
from typing import Any

import numpy as np

from hullwave.contract.setup import Setup
from hullwave.discovery.choices import Chosen
from hullwave.errors import InputError

_NEEDED = {
    "radiation": ["radiation_coefficients(self, frequency)"],
    "steady_flow": ["steady_state(self, speed)", "balance(self, speeds, loads)"],
}


@dataclass(frozen=True, eq=False)
class Member:
    """A chosen model: the function itself, or an instance of the class."""

    chosen: Chosen
    model: Any

    def __post_init__(self) -> None:
        with self.chosen.blamed():
            self._check()

    def _check(self) -> None:
        needed = "sample" if self.is_observer else "load"
        if needed not in self.methods:
            raise InputError(f"the class needs a method {needed}(self, state).")
        for name in "states", "outputs":
            given = getattr(self.model, name, {})
            if not isinstance(given, Mapping) or not all(isinstance(unit, str) for unit in given.values()):
                raise InputError(f'{name} must map names to units, such as {name} = {{"angle": "rad"}}.')
        if self.is_observer and (self.states or "load" in self.methods or self.inertia.any()):
            raise InputError("an observer has no load, states or inertia. Make it a force.")
        if self.inertia.shape != (6, 6) or not np.isfinite(self.inertia).all():
            raise InputError("inertia must be a finite 6 × 6 matrix.")
        if not 0 <= self.sample_period < math.inf:
            raise InputError(f"sample_period must be a time in seconds, not {self.sample_period:g}.")
        if self.sample_period and "sample" not in self.methods:
            raise InputError("it has a sample_period, but no method sample(self, state).")
        if not isinstance(self.adds_to, Mapping) or not self.adds_to.keys() <= self.outputs.keys():
            raise InputError(
                'adds_to must map its outputs to inputs of others, such as {"extra": "rudder_order"}.'
            )
        if strangers := set(self.unrecorded) - self.states.keys():
            raise InputError(f"unrecorded must list states, and '{strangers.pop()}' is none.")
        if hasattr(self.model, "save_state") and not hasattr(self.model, "restore_state"):
            raise InputError("it has a method save_state, but no restore_state(self, saved).")
        for method in _NEEDED.get(self.chosen.term or "", ()):
            if not hasattr(self.model, method.partition("(")[0]):
                raise InputError(f"the stage_one_term of {self.chosen.term} needs a method {method}.")
        if hasattr(self.model, "load_span") or "split_load" in self.methods:
            self._check_spans()
        if arrays := [name for name in self.figures if np.ndim(self.start_of(name))]:
            raise InputError(f"the figure '{arrays[0]}' must be a single number.")
        for name in self.states:
            if np.shape(self.start_of(f"d_{name}")) != np.shape(self.start_of(name)):
                raise InputError(f"self.d_{name} must have the shape of its state '{name}'.")
            if not self._may_set(f"d_{name}"):
                raise InputError(
                    f"nothing sets self.d_{name}, the rate of its state '{name}'. Set it in load."
                )
        for name in self.outputs.keys() - {*self.states, *self.inputs}:
            if not self._may_set(name):
                raise InputError(f"nothing sets its output self.{name}. Give it a value in __init__.")

    def _check_spans(self) -> None:
        spans = self.spans
        if (
            spans.shape[1:] != (2,)
            or not spans.size
            or not np.isfinite(spans).all()
            or (np.diff(spans) < 0).any()
        ):
            raise InputError(
                "load_span must be an x from G, a range (aft, fore), or an array (n, 2) of such ranges."
            )
        is_split = "split_load" in self.methods
        if (is_split or len(spans) > 1) and not (
            is_split and np.shape(self.start_of("span_loads")) == (len(spans), 6)
        ):
            raise InputError(
                f"a load_span of several ranges needs self.span_loads, of shape ({len(spans)}, 6), and a method "
                "split_load(self, state) that fills it."
            )

    def _may_set(self, name: str) -> bool:
        """A misspelt rate or output would otherwise stay at zero, unnoticed."""
        if hasattr(self.model, name):
            return True
        members = [member for kind in type(self.model).__mro__ for member in vars(kind).values()]
        functions = [inspect.unwrap(member) for member in members if callable(member)]
        return any({name, "setattr"} & names_in(f.__code__) for f in functions if hasattr(f, "__code__"))

    @property
    def is_observer(self) -> bool:
        """Whether it only watches."""
        return self.chosen.offer.label.kind == "observer"

    @property
    def is_function(self) -> bool:
        """Whether it has the short form."""
        return self.model is self.chosen.offer.model

    @property
    def is_compiled(self) -> bool:
        """Whether it runs as machine code."""
        return self.chosen.offer.label.compile

    @property
    def methods(self) -> dict[str, Any]:
        """The plain functions behind `load`, `sample`, `after_loads` and `split_load`, where it has them."""
        if self.is_function:
            return {"sample" if self.is_observer else "load": self.model}
        found = {
            name: getattr(self.model, name, None) for name in ("load", "sample", "after_loads", "split_load")
        }
        return {
            name: getattr(method, "__func__", method) for name, method in found.items() if callable(method)
        }

    @property
    def states(self) -> Mapping[str, str]:
        """The attributes that are integrated, with their units. `load` sets the rate of each as `d_NAME`."""
        return getattr(self.model, "states", {})

    @property
    def outputs(self) -> Mapping[str, str]:
        """The attributes that are recorded, with their units."""
        recorded = {name: unit for name, unit in self.states.items() if name not in self.unrecorded}
        return {**recorded, **getattr(self.model, "outputs", {})}

    @property
    def unrecorded(self) -> tuple[str, ...]:
        """The states that are left out of the result."""
        return listed(getattr(self.model, "unrecorded", ()))

    @property
    def inputs(self) -> dict[str, str | None]:
        """The attributes that other models' outputs fill, each with the channel that it names, if it names one."""
        given = getattr(self.model, "inputs", ())
        return dict(given) if isinstance(given, Mapping) else dict.fromkeys(listed(given))

    @property
    def adds_to(self) -> Mapping[str, str | tuple[str, ...]]:
        """The outputs that are added to other models' inputs, each with the names of those inputs."""
        return getattr(self.model, "adds_to", {})

    def start_of(self, name: str) -> Any:
        """An attribute's value before the run. One that is not set is zero, and a rate has the shape of its state."""
        value = getattr(self.model, name, 0.0)
        if (
            name[:2] == "d_"
            and name[2:] in self.states
            and np.isscalar(value)
            and np.ndim(self.start_of(name[2:]))
        ):
            return np.full(np.shape(self.start_of(name[2:])), value, float)
        return value

    @property
    def long_waves_only(self) -> bool:
        """Whether it does without the waves that are too short for the mesh."""
        return bool(getattr(self.model, "long_waves_only", False))

    @property
    def supplies(self) -> tuple[str, ...]:
        """The effects that no other model of the case may give."""
        return listed(getattr(self.model, "supplies", ()))

    @property
    def figures(self) -> tuple[str, ...]:
        """The outputs whose last values go into the run's summary."""
        return listed(getattr(self.model, "figures", ()))

    def channel(self, output: str) -> str:
        """The name of one of its outputs in the result."""
        return f"{self.chosen.name}_{output}"

    @property
    def exchanged(self) -> list[str]:
        """Every attribute that the time loop reads or writes."""
        rates = (f"d_{name}" for name in self.states)
        own = ["span_loads"] * hasattr(self.model, "split_load") + ["block"] * self.is_native
        return list(dict.fromkeys([*self.outputs, *self.states, *rates, *self.inputs, *own]))

    @property
    def is_native(self) -> bool:
        """Whether it is an observer of the solver's own, whose code and tables a run attaches to itself."""
        return hasattr(self.model, "native_probe")

    @property
    def spans(self) -> np.ndarray:
        """The ranges (n, 2) of x from G on which it says that its load acts."""
        given = np.asarray(getattr(self.model, "load_span", np.zeros((0, 2))), float)
        return np.atleast_2d(given if given.ndim else [given, given])

    @property
    def has_inertia(self) -> bool:
        """Whether it has a part in the mass matrix."""
        return not self.is_observer and hasattr(self.model, "inertia")

    @cached_property
    def inertia(self) -> np.ndarray:
        """What it adds to the mass matrix at the start."""
        return np.array(getattr(self.model, "inertia", np.zeros((6, 6))), float)

    @property
    def is_in_stage_one(self) -> bool:
        """Whether stage 1 already has its linear part. It keeps the panels' whatever stands for pressure or gravity."""
        return self.chosen.term is not None or self.chosen.name in ("pressure", "gravity")

    @property
    def is_linear_without_sample(self) -> bool:
        """Whether it says that its `sample` does nothing that stage 1 should see."""
        return bool(getattr(self.model, "linear_without_sample", False))

    @property
    def is_active_device(self) -> bool:
        """Whether it says that it is a stabiliser which could fail."""
        return bool(getattr(self.model, "is_active_device", False))

    @property
    def sample_period(self) -> float:
        """Seconds between calls of `sample`; zero for every step."""
        return float(getattr(self.model, "sample_period", None) or 0.0)


def build(chosen: Chosen, setup: Setup) -> Member:
    """Set a model up."""
    return Member(chosen, chosen(setup) if chosen.is_class else chosen.offer.model)


def listed(given: Any) -> tuple[str, ...]:
    """A tuple of one is easily written without its comma."""
    return (given,) if isinstance(given, str) else tuple(given)


def names_in(code: CodeType) -> set[str]:
    """The globals and attributes that this code, or code within it, refers to."""
    return set(code.co_names).union(*(names_in(c) for c in code.co_consts if isinstance(c, CodeType)))

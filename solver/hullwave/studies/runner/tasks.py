"""A piece of work, what comes of it, and doing it."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.discovery.registry import own_traceback
from hullwave.dynamics.run import Run
from hullwave.errors import ComputationError, InputError, collecting

Job = Callable[..., Mapping[str, Any]]


@dataclass(frozen=True)
class Task:
    """One call of a job: `job(case.updated(changes), **arguments)`."""

    changes: Mapping[str, Any] = field(default_factory=dict)
    arguments: Mapping[str, Any] = field(default_factory=dict)

    def case_from(self, base: Case) -> Case:
        """The case to run. It has no [polar] table, so that runs outlive a change of grid or criteria."""
        return base.updated({**self.changes, "polar": None})

    def __str__(self) -> str:
        given = {key: value for key, value in self.changes.items() if value is not None}
        shown = (f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v}" for k, v in given.items())
        return ", ".join(shown) or "the case as it is"


@dataclass(frozen=True)
class Outcome:
    """What a job returned, or why it returned nothing."""

    values: dict[str, np.ndarray] = field(default_factory=dict)
    failure: str | None = None
    warnings: tuple[str, ...] = ()
    bad_input: bool = False  # the failure was an InputError
    reused: bool = False  # it came from the store


def perform(base: Case, job: Job, task: Task) -> Outcome:
    """Call a job in this process. Nothing that it raises or warns of gets out."""
    values, failure, bad_input = {}, None, False
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        warnings.simplefilter("ignore", DeprecationWarning)
        warnings.simplefilter("ignore", ResourceWarning)
        with collecting([]) as notes:
            try:
                returned = job(task.case_from(base), **task.arguments)
                values = {name: _plain(name, value) for name, value in returned.items()}
            except (InputError, ComputationError) as error:
                failure, bad_input = str(error), isinstance(error, InputError)
            except (Exception, SystemExit) as error:
                failure = own_traceback(error)
    said = dict.fromkeys([*notes, *(str(warning.message) for warning in caught)])
    return Outcome(values, failure, tuple(said), bad_input)


def _plain(name: str, value: Any) -> np.ndarray:
    array = np.asarray(value)
    if array.dtype.kind not in "biufcU":
        raise TypeError(f"a job returns numbers and strings, but '{name}' is {value!r}")
    return array


def set_up(case: Case) -> dict[str, Any]:
    """The job that only checks a case: it does all that comes before the first step."""
    Run(prepare(case))
    return {}


def without_plugins(case: Case) -> Case:
    """The case with only the pressure and radiation models, and so no force that could crash the caller."""
    others = {f"forces.{name}": None for name in case.forces if name.lower() not in ("pressure", "radiation")}
    # With no propeller or rudder left, a ship that ran free would be warned of as adrift.
    return case.updated({**others, "observers": None, "run.mode": "moored"})

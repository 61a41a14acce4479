"""From a study's outcomes to its dataset."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.discovery.choices import choose_models
from hullwave.errors import ComputationError, InputError, warn
from hullwave.results.labels import dataset_attributes, labelled
from hullwave.studies.common.disturbance import disturbance_attributes
from hullwave.studies.common.settling import check_stationary, settling_note
from hullwave.studies.runner import Job, Runner, Task, without_plugins

if TYPE_CHECKING:
    import xarray as xr

FIGURES = {
    "max_roll": ("degree", "largest roll"),
    "roll_std": ("degree", "standard deviation of roll"),
    "linear_share": ("1", "share of the roll's variance that stage 1 explains: parametric below 0.5"),
    "capsized": ("1", "whether the ship capsized"),
    "capsize_time": ("s", "time of the capsize from the start of the run, settling included"),
    "settle": ("s", "time before the record that is not counted"),
    "duration": ("s", "length of the record after settling"),
    "natural_roll_period": ("s", "natural roll period"),
    "failed": ("1", "whether the run failed"),
}
_MOST_NAMED = 5


class Running(TypedDict, total=False):
    """The keywords that every study takes: see `Runner`."""

    workers: int | None
    scheduler: str | None
    store: str | Path | None
    progress: Callable[[float], None] | None


def realisations_of(case: Case, count: int) -> range:
    """The numbers of a study's records, which start at the case's own."""
    if not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"realisations must be a whole number from 1 up, not {count!r}.")
    return range(case.run.realisation, case.run.realisation + count)


def bare_problem(case: Case) -> Problem:
    """The ship of a case with its kxx settled, found without calling any of its forces."""
    return prepare(without_plugins(case))


@dataclass
class Tally:
    """The count of a study's runs, and what went wrong with which."""

    runner: Runner
    runs: int = 0
    reused: int = 0
    failures: list[dict[str, str]] = field(default_factory=list)
    settles: list[float] = field(default_factory=list)
    grid_error: float | None = None  # the largest of the runs' stage 1

    @classmethod
    def of(cls, running: Running) -> "Tally":
        """With the runner that these keywords ask for."""
        store = running.get("store")
        return cls(Runner(**{**running, "store": None if store is None else Path(store)}))  # type: ignore[arg-type]

    def each(self, case: Case, job: Job, tasks: Sequence[Task]) -> Iterator[dict[str, np.ndarray] | None]:
        """Each task's values, or None where it failed. A study in which every run fails is an error."""
        before, refused = len(self.failures), 0
        for outcome, task in zip(self.runner.run(case, job, tasks), tasks, strict=True):
            self.runs, self.reused = self.runs + 1, self.reused + outcome.reused
            if "grid_error" in outcome.values:
                self.grid_error = max(self.grid_error or 0.0, float(outcome.values["grid_error"]))
            if outcome.failure is not None:
                refused += outcome.bad_input
                shown = {key: value for key, value in task.arguments.items() if key == "heading"}
                name = str(Task({**task.changes, **shown}))
                self.failures.append({"run": name, "message": outcome.failure})
                if len(self.failures) <= _MOST_NAMED:
                    warn(f"The run with {name} failed: {outcome.failure}")
            yield None if outcome.failure is not None else outcome.values
        if len(self.failures) - before == len(tasks):
            kind = InputError if refused == len(tasks) else ComputationError
            raise kind(f"Every run failed. The first: {self.failures[before]['message']}")

    def stacked(self, values: Iterator[dict[str, np.ndarray] | None], count: int) -> dict[str, np.ndarray]:
        """Each figure along the runs, with NaN or false for those that failed, which `failed` marks."""
        columns = {"failed": np.ones(count, bool)}
        for index, figures in enumerate(values):
            for name, value in (figures or {}).items():
                if name not in columns:
                    columns[name] = np.full((count, *value.shape), False if value.dtype == bool else np.nan)
                columns[name][index], columns["failed"][index] = value, False
        return columns

    def check_settling(
        self, columns: Mapping[str, np.ndarray], records: int, name: Callable[[int], str] | None = None
    ) -> None:
        """Warn of runs that ended while settling or did not settle. Each condition has so many `records` in a row."""
        self.settles += np.unique(columns["settle"][~columns["failed"]]).tolist()
        early, capsized = columns["end_time"] < columns["settle"], columns["capsized"]
        for how, count in ("capsized", (early & capsized).sum()), ("were stopped", (early & ~capsized).sum()):
            if count:
                warn(
                    f"{count} of {len(early)} records {how} while settling. Their largest roll is reported, but they "
                    "have no statistics. A shorter study.settle would keep more of them."
                )
        check_stationary(columns, records, name)

    def dataset(
        self,
        kind: str,
        variables: Mapping[str, Any],
        case: Case,
        problem: Problem,
        offset: float,
        notes: list[str],
    ) -> "xr.Dataset":
        """The study's dataset. How many runs were reused is in its `encoding`, since that is no part of a result."""
        import xarray as xr

        attributes = dataset_attributes(kind, case, choose_models(case), problem.ship, notes) | {
            "status": "incomplete" if self.failures else "completed",
            "seed": -1 if problem.waves.seed is None else problem.waves.seed,
            "record_duration": problem.duration,
            "runs": self.runs,
            "failures": json.dumps(self.failures),
            **disturbance_attributes(offset),
        }
        if self.grid_error is not None:
            attributes["grid_error"] = self.grid_error
        if self.settles:
            attributes |= {"settle": max(self.settles), "settle_note": settling_note(self.settles)}
        dataset = xr.Dataset(variables, attrs=attributes)
        dataset.encoding["reused"] = self.reused
        return dataset


def figure_variables(columns: Mapping[str, np.ndarray], dimensions: tuple[str, ...]) -> dict[str, tuple]:
    """The figures that every study has, labelled."""
    return {name: labelled(dimensions, columns[name], *labels) for name, labels in FIGURES.items()}

"""Many rounds of one job on the same workers, for a study whose next tasks depend on its last."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from typing import Self

from hullwave.case.schema import Case
from hullwave.studies.runner.dispatch import Pool, Runner, _in_order
from hullwave.studies.runner.identity import Identity
from hullwave.studies.runner.store import Store
from hullwave.studies.runner.tasks import Job, Outcome, Task
from hullwave_hulls.errors import unheard


class Session(ExitStack):
    """A context, within which the workers stay. Failures, warnings and progress are the caller's to tell.

    The first round must name every file that the later ones do. `widest` is the most tasks in a round.
    """

    def __init__(self, runner: Runner, case: Case, job: Job, widest: int) -> None:
        super().__init__()
        self._runner, self._case, self._job, self._widest = runner, case, job, widest
        self._identity = Identity(case, job)
        self._pool: Pool | None = None
        self.runs = self.reused = 0

    def __enter__(self) -> Self:
        self._store = self.enter_context(closing(Store(self._runner.store)))
        return self

    def run(self, tasks: Sequence[Task]) -> list[Outcome]:
        """The outcome of each task, in order."""
        keys = [self._identity.key(task) for task in tasks]
        outcomes = [self._store.get(key) for key in keys]
        missing = [index for index, outcome in enumerate(outcomes) if outcome is None]
        self.runs, self.reused = self.runs + len(tasks), self.reused + len(tasks) - len(missing)
        if missing:
            if self._pool is None:
                with unheard():  # of setting up the first case, which its own run repeats
                    pool = self._runner._pool(self._case, [tasks[0]] * self._widest, self._identity)
                self._pool = self.enter_context(closing(pool))
            made = _in_order(self._pool, self._job, [tasks[index] for index in missing])
            for index, outcome in zip(missing, made, strict=True):
                outcomes[index] = outcome
                if outcome.failure is None and not self._identity.changed_file():
                    self._store.put(keys[index], outcome)
        return [outcome for outcome in outcomes if outcome]

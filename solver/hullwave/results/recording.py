"""A run's rows, gathered in memory."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.dynamics.run import Run
from hullwave.results.captive import Reduction
from hullwave.results.dataset import run_attributes, setup_variables, time_variables
from hullwave.results.final_state import state_variables

if TYPE_CHECKING:
    import xarray as xr

_ROOM = 4096  # rows


class Rows:
    """A record that never changes, as its last rows and those before them. Snapshots share such records."""

    __slots__ = ("before", "last")

    def __init__(self, before: "Rows | None", last: np.ndarray) -> None:
        self.before, self.last = before, last

    def whole(self) -> np.ndarray:
        """All the rows."""
        parts, part = [self.last], self
        while part.before:
            parts.append((part := part.before).last)
        return np.concatenate(parts[::-1]) if self.before else self.last

    def __reduce__(self) -> tuple:
        return Rows, (None, self.whole())


class Recording:
    """The rows of the instants that a run has left behind. The present one is added when a result is made."""

    def __init__(self, run: Run, notes: list[str], room: int = _ROOM) -> None:
        self._run, self._notes = run, notes
        self._rows, self._count = np.empty((room, run.columns)), 0
        self._sealed: Rows | None = None
        self._earlier: xr.Dataset | None = None

    def begin_with(self, earlier: "xr.Dataset") -> None:
        """Put a stored record, which ends before the run's present instant, in front."""
        self._earlier = earlier

    def add(self, rows: np.ndarray) -> None:
        """Take the next rows."""
        if self._count + len(rows) > len(self._rows):
            self._sealed = Rows(self.sealed(), rows.copy())
        else:
            first, self._count = self._count, self._count + len(rows)
            self._rows[first : self._count] = rows

    def sealed(self) -> Rows | None:
        """The record so far, as a value."""
        if self._count:
            self._sealed, self._count = Rows(self._sealed, self._rows[: self._count].copy()), 0
        return self._sealed

    def go_back(self, sealed: Rows | None) -> None:
        """Take this for the record so far."""
        self._sealed, self._count = sealed, 0

    def finish(self, error: BaseException | None = None) -> "xr.Dataset":
        """The result as far as the run has come."""
        import xarray as xr

        run = self._run
        variables = self._variables(self._taken(run.is_at_rest), self._reduction())
        result = xr.Dataset(variables, attrs=run_attributes(run, self._notes, error))
        result.encoding["setup"] = xr.Dataset(setup_variables(run) | state_variables(run))
        return result

    def close(self) -> None:
        """Let go of whatever is held."""
        self._rows, self._sealed = self._rows[:0].copy(), None

    def _taken(self, with_present: bool) -> np.ndarray:
        count = self._count + with_present
        if count > len(self._rows):
            self.sealed()
            count = 1
        if with_present:
            self._rows[count - 1] = self._run.row
        return Rows(self._sealed, self._rows[:count]).whole()

    def _reduction(self) -> Reduction | None:
        return Reduction(self._run) if self._run.problem.prescribed else None

    def _variables(self, rows: np.ndarray, reduction: Reduction | None) -> dict[str, Any]:
        variables = time_variables(self._run, rows)
        for name, (axes, values, labels) in variables.items():
            if self._earlier is not None and axes[0] == "time":
                variables[name] = axes, np.concatenate([self._earlier[name].values, values]), labels
        return variables | reduction.with_rows(variables) if reduction else variables

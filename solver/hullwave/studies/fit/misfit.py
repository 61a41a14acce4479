"""What the simulations miss the targets by, as a function of the keys and the targets' own unknowns."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hullwave.errors import ComputationError, InputError
from hullwave.studies.fit.keys import Key, changes_for
from hullwave.studies.fit.targets import Target
from hullwave.studies.runner import Outcome, Task

WHOLE = 1000  # a stage at which all is matched
_EXPECTED_ROUNDS = 40


class Misfit:
    """A point is the keys' values, and then each target's unknowns. No run is made twice."""

    def __init__(
        self,
        keys: Sequence[Key],
        targets: Sequence[Target],
        run: Callable[[Sequence[Task]], list[Outcome]],
        progress: Callable[[float], None] | None,
    ) -> None:
        self.keys, self.targets, self._run, self._progress = keys, targets, run, progress
        self.series = [series for target in targets for series in target.series]
        unknowns = [unknown for target in targets for unknown in target.unknowns.values()]
        self.start = np.array([*(key.start for key in keys), *(each.start for each in unknowns)])
        self.scale = np.array([*(abs(key.start) for key in keys), *(unknown.scale for unknown in unknowns)])
        self.lower, self.upper = np.full((2, len(self.start)), [[-np.inf], [np.inf]])
        self.lower[: len(keys)], self.upper[: len(keys)] = np.transpose(
            [(key.lower, key.upper) for key in keys]
        )
        self._made: dict[str, Outcome] = {}
        self._rounds = 0

    def own(self, point: np.ndarray) -> list[dict[str, float]]:
        """Each target's unknowns."""
        values = iter(point[len(self.keys) :].tolist())
        return [{name: next(values) for name in target.unknowns} for target in self.targets]

    def changes(self, point: np.ndarray) -> dict[str, Any]:
        """Those that set the keys."""
        return changes_for(self.keys, point[: len(self.keys)].tolist())

    def outcomes(self, points: Sequence[np.ndarray], stage: int) -> list[list[list[Outcome]]]:
        """For each point and each target, from one round of runs."""
        tasks = [
            [
                target.tasks(self.changes(point), own, stage)
                for target, own in zip(self.targets, self.own(point), strict=True)
            ]
            for point in points
        ]
        named = {repr(task): task for point in tasks for target in point for task in target}
        known = {name: self._made[name] for name in named if name in self._made}
        if new := {name: task for name, task in named.items() if name not in known}:
            known |= zip(new, self._run(list(new.values())), strict=True)
            self._made, self._rounds = known, self._rounds + 1
            if self._progress:
                self._progress(1 - 0.2 ** (self._rounds / _EXPECTED_ROUNDS))
        return [[[known[repr(task)] for task in target] for target in point] for point in tasks]

    def simulated(self, points: Sequence[np.ndarray], stage: int = WHOLE) -> list[list[np.ndarray] | None]:
        """For each point, the values of each series, or None if a run failed."""
        found: list[list[np.ndarray] | None] = []
        for point, made in zip(points, self.outcomes(points, stage), strict=True):
            if any(
                each.failure or not np.isfinite(each.values["series"]).all()
                for target in made
                for each in target
            ):
                found.append(None)
                continue
            parts = zip(self.targets, made, self.own(point), strict=True)
            found.append(
                [s for t, runs, own in parts for s in t.simulated([run.values for run in runs], own, stage)]
            )
        return found

    def residuals(self, points: Sequence[np.ndarray], stage: int = WHOLE) -> list[list[np.ndarray] | None]:
        """The same, less the measurements, binned and weighted."""
        return [
            made
            and [
                s.weight * s.binned(v - s.measured[: len(v)]) for s, v in zip(self.series, made, strict=True)
            ]
            for made in self.simulated(points, stage)
        ]

    def required(self, point: np.ndarray, stage: int = WHOLE) -> list[np.ndarray]:
        """The residuals at a point whose runs must not fail."""
        if (found := self.residuals([point], stage)[0]) is not None:
            return found
        for target in self.outcomes([point], stage)[0]:
            for outcome in target:
                if outcome.failure:
                    raise (InputError if outcome.bad_input else ComputationError)(outcome.failure)
        raise ComputationError("A channel of the simulation is not a number, so it cannot be matched.")

    def slopes(self, point: np.ndarray, step: float, stage: int = WHOLE, *, both: bool = False) -> np.ndarray:
        """The Jacobian (sides, residuals, unknowns) in their scales. A side that fails takes the other's."""
        centre, steps = np.concatenate(self.required(point, stage)), np.diag(step * self.scale)
        found: list[dict[int, np.ndarray]] = [{}, {}]
        for side, sign in enumerate((1, -1)):
            wanted = [n for n in range(len(point)) if both or not side or n not in found[0]]
            moved = {
                n: at for n in wanted if self.lower[n] < (at := point + sign * steps[n])[n] < self.upper[n]
            }
            made = self.residuals([point, *moved.values()], stage)[1:]
            found[side] = {
                n: sign * (np.concatenate(r) - centre) / step for n, r in zip(moved, made, strict=True) if r
            }
        return np.array(
            [
                np.transpose([own.get(n, other.get(n, 0 * centre)) for n in range(len(point))])
                for own, other in (found, found[::-1])[: 1 + both]
            ]
        )

"""A case, run to a result."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from hullwave.analyses.simulator import Simulator
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import POSE
from hullwave.contract.waves import Waves
from hullwave.dynamics.doubts import warn_if_roll_cannot_start, warn_if_undamped
from hullwave.errors import InputError, collecting
from hullwave.results.file import open_result
from hullwave.results.recording import Recording
from hullwave.results.stream import StreamedRecording

if TYPE_CHECKING:
    import xarray as xr

MOST_ROWS_IN_MEMORY = 10_000_000


def simulate(
    case: Case,
    output: str | Path | None = None,
    *,
    waves: Waves | None = None,
    progress: Callable[[float], None] | None = None,
    until: float | None = None,
    continue_from: "xr.Dataset | str | Path | None" = None,
) -> "xr.Dataset":
    """Run a case. A capsize is a normal result. A failure raises ComputationError, which holds the record so far.

    With `output`, the result is written to that NetCDF file during the run, so that memory does not grow. `waves`
    replace the case's sea. `progress` is called with the fraction that is done. `until` stops the run early, at
    that time in seconds. `continue_from` is a result, or its file: the run goes on from its end, in its sea, and
    the new result has the whole record.
    """
    with _recorded(case, output, progress, waves, until, continue_from) as recording:
        return recording.finish()


def simulate_to_file(case: Case, path: Path, progress: Callable[[float], None], **span: Any) -> None:
    """As `simulate`, but the result is left unread."""
    with _recorded(case, path, progress, **span) as recording:
        cast(StreamedRecording, recording).save()


@contextmanager
def _recorded(
    case: Case,
    output: str | Path | None,
    progress: Callable[[float], None] | None,
    waves: Waves | None = None,
    until: float | None = None,
    continue_from: "xr.Dataset | str | Path | None" = None,
) -> Iterator[Recording]:
    """The recording of a run, which is closed after the block."""
    if until is not None and not 0 < until < math.inf:
        raise InputError(f"until must be a time in seconds, above zero, not {until:g}.")
    if isinstance(continue_from, str | Path):
        stored = open_result(continue_from, load=False)
        with stored, _recorded(case, output, progress, waves, until, stored) as whole:
            yield whole
        return
    simulator, earlier = _started(case, waves, continue_from)
    run, notes = simulator._run, simulator._notes
    last = run.steps if until is None else run.step_at(until)
    if not run.step < last <= run.steps:
        raise InputError(
            f"until = {until:g} s must lie between the start, {run.step * run.time_step:g} s, and run.duration, "
            f"{run.problem.duration:g} s."
        )
    if output is not None:
        recording: Recording = StreamedRecording(run, notes, Path(output))
    elif (rows := last // case.run.output_every) > MOST_ROWS_IN_MEMORY:
        raise InputError(
            f"{last:,} steps are past the limit of {MOST_ROWS_IN_MEMORY:,} that are kept in memory. "
            "Give an output file, or raise run.output_every."
        )
    else:
        recording = Recording(run, notes, rows + 2)
    simulator._recording = recording
    with closing(recording), collecting(notes):
        if earlier is not None:
            recording.begin_with(earlier)
        _record(simulator, last, progress)
        yield recording


def _started(
    case: Case, waves: Waves | None, earlier: "xr.Dataset | None"
) -> "tuple[Simulator, xr.Dataset | None]":
    if earlier is None:
        return Simulator(case, waves=waves), None
    if waves is not None:
        raise InputError("A run that is continued keeps its stored sea, so it takes no waves.")
    from hullwave.analyses.continuing import continued

    return continued(case, earlier)


def _record(simulator: Simulator, last: int, progress: Callable[[float], None] | None) -> None:
    run, first, largest_roll = simulator._run, simulator._run.step, 0.0

    def watch(rows: np.ndarray) -> None:
        nonlocal largest_roll
        largest_roll = np.abs(rows[:, POSE + ROLL]).max(initial=largest_roll)
        if progress:
            progress((run.step - first) / (last - first))

    try:
        simulator._advance(last, watch)
    except KeyboardInterrupt as error:
        simulator._recording.finish(error)
        raise
    largest_roll = max(largest_roll, abs(run.row[POSE + ROLL]))
    if not largest_roll and not run.problem.case.initial.after_ramp:
        warn_if_roll_cannot_start(run.problem)
    warn_if_undamped(run.problem, largest_roll)

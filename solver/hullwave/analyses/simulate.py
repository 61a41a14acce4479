"""A case, run to a result."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import POSE
from hullwave.contract.waves import Waves
from hullwave.dynamics.run import Run, warn_if_roll_cannot_start, warn_if_undamped
from hullwave.errors import ComputationError, InputError, collecting
from hullwave.results.dataset import Recording
from hullwave.results.file import WriteError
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
) -> "xr.Dataset":
    """Run a case. A capsize is a normal result. A failure raises ComputationError, which holds the record so far.

    With `output`, the result is written to that NetCDF file during the run, so that memory does not grow. `waves`
    replace the case's sea. `progress` is called with the fraction that is done.
    """
    with _recorded(case, output, waves, progress) as recording:
        return recording.finish()


def simulate_to_file(case: Case, path: Path, progress: Callable[[float], None]) -> None:
    """As `simulate`, but the result is left unread."""
    with _recorded(case, path, None, progress) as recording:
        cast(StreamedRecording, recording).save()


@contextmanager
def _recorded(
    case: Case, output: str | Path | None, waves: Waves | None, progress: Callable[[float], None] | None
) -> Iterator[Recording]:
    """The recording of a whole run, which is closed after the block."""
    with collecting([]) as notes:
        run = Run(prepare(case, waves))
        if waves is not None:
            notes.append("The waves were given from Python, in the place of the case's own sea.")
        if output is None and run.steps > MOST_ROWS_IN_MEMORY * case.run.output_every:
            raise InputError(
                f"{run.steps:,} steps are past the limit of {MOST_ROWS_IN_MEMORY:,} that are kept in memory. "
                "Give an output file, or raise run.output_every."
            )
        recording = Recording(run, notes) if output is None else StreamedRecording(run, notes, Path(output))
        with closing(recording):
            _record(run, recording, progress)
            yield recording


def _record(run: Run, recording: Recording, progress: Callable[[float], None] | None) -> None:
    largest_roll = 0.0
    try:
        with _deferring_interrupts() as interrupted:
            for rows in run.windows():
                recording.add(rows)
                largest_roll = np.abs(rows[:, POSE + ROLL]).max(initial=largest_roll)
                if progress:
                    progress(run.step / run.steps)
                if interrupted:
                    raise KeyboardInterrupt
    except WriteError:
        raise
    except ComputationError as error:
        run.status, run.message = "diverged" if run.status == "diverged" else "failed", str(error)
        error.result = recording.finish(error)
        raise
    except KeyboardInterrupt as error:
        run.status, run.message = "interrupted", f"Interrupted at t = {run.step * run.time_step:g} s."
        recording.finish(error)
        raise
    if not largest_roll:
        warn_if_roll_cannot_start(run.problem)
    warn_if_undamped(run.problem, largest_roll)


@contextmanager
def _deferring_interrupts() -> Iterator[list[bool]]:
    """Note a first Ctrl-C, so that it lands between windows and not in a callback or a half-written row."""
    noted: list[bool] = []
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield noted
        return

    def note(*_: object) -> None:
        noted.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, note)
    try:
        yield noted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)

"""What the commands that make many runs have in common."""

import json
import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING, Annotated

import typer

from hullwave.cli.console import Reply, progress_bar
from hullwave.cli.options import Request
from hullwave.cli.outputs import Outputs

if TYPE_CHECKING:
    import xarray as xr

    from hullwave.studies.common.gathering import Running

ColourBlind = Annotated[
    bool, typer.Option("--colour-blind", help="Use colours that suit red-green colour blindness.")
]

_LOG_SECONDS = 10


@contextmanager
def running(request: Request, files: Outputs) -> Iterator["Running"]:
    """A study's keywords: its runs are stored beside its output, and its progress is shown."""
    from hullwave.studies.runner import store_beside

    store = files.places.named(store_beside(files.data))
    try:
        with progress_bar("Running") as bar:
            progress = bar if sys.stderr.isatty() else _logged_progress()
            yield {
                "workers": request.workers,
                "scheduler": request.scheduler,
                "store": store,
                "progress": progress,
            }
    except (KeyboardInterrupt, ConnectionError) as error:
        if store.exists():
            error.add_note(f"The finished runs are in {store}: repeat the command to resume.")
        raise


def _logged_progress() -> Callable[[float], None]:
    """A line now and then, for a batch job's log."""
    start = last = time.monotonic()

    def report(share: float) -> None:
        nonlocal start, last
        now = time.monotonic()
        if not share:
            start = last = now
        elif now - last > _LOG_SECONDS and share < 1:
            last, left = now, timedelta(seconds=round((now - start) * (1 / share - 1)))
            logging.getLogger("hullwave.studies").info(f"{share:.0%} done, about {left} left.")

    return report


def finish(dataset: "xr.Dataset", files: Outputs, reply: Reply) -> None:
    """Add what every study says, and write its files. A failed run gives exit code 1, with all else in place."""
    attributes, reused = dataset.attrs, dataset.encoding["reused"]
    failures, capsized = json.loads(attributes["failures"]), dataset["capsized"]
    capsizes = int((capsized & ~dataset["mirrored"] if "mirrored" in dataset else capsized).sum())
    reply.data |= {
        "runs": attributes["runs"],
        "reused": reused,
        "capsizes": capsizes,
        "failed": len(failures),
        "failures": failures,
        "disturbance": attributes["disturbance"],
        "settle": attributes["settle"],
    }
    counts = {"taken from the store": reused, "capsized": capsizes, "FAILED": len(failures)}
    remarks = "".join(f", {count} {what}" for what, count in counts.items() if count)
    reply.lines += [
        "",
        f"{attributes['runs']} runs{remarks}.",
        *filter(None, [attributes["settle_note"], attributes["disturbance_note"]]),
    ]
    reply.exit_code = 1 if failures else 0
    files.write(dataset, reply)

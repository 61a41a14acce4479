"""What a study costs beyond its runs, how it scales to two cores, and whether its memory grows.

    python benchmarks/studies.py [overhead] [scaling] [memory]

Scaling is in wall time, so it needs two idle cores. Exits 1 if a target is missed.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import resource
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np

import hullwave as hw
from hullwave.dynamics.run import Run
from hullwave.studies.common.disturbance import prepare_disturbed

CASE = Path(__file__).parents[1] / "examples/c11_polar.toml"
HEADINGS = range(0, 181, 15)


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def diagram(workers: int) -> tuple[float, float]:
    """The wall and CPU seconds of 13 headings × 6 speeds × one hour, with no settling, stored as by the command."""
    case = hw.load_case(CASE, {"polar.headings": list(HEADINGS), "study.settle": 0})
    with tempfile.TemporaryDirectory() as folder:
        wall, cpu = time.perf_counter(), cpu_seconds()
        result = hw.polar(case, workers=workers, store=Path(folder, "polar.runs"))
        hw.save_result(result, Path(folder, "polar.nc"))
        assert result.attrs["runs"] == 78 and not result["failed"].any()
        return time.perf_counter() - wall, cpu_seconds() - cpu


def runs_alone() -> tuple[float, float]:
    """The CPU seconds of the diagram's runs, and of their steps."""
    case, setting_up, stepping = hw.load_case(CASE), 0.0, 0.0
    for speed, heading in product(case.polar.speeds, HEADINGS):
        start = time.process_time()
        run = Run(prepare_disturbed(case.updated({"run.speed": speed}), heading))
        ready = time.process_time()
        for _ in run.windows():
            pass
        setting_up, stepping = setting_up + ready - start, stepping + time.process_time() - ready
    return setting_up + stepping, stepping


def overhead() -> bool:
    solver, stepping, study = np.min([[*runs_alone(), diagram(1)[1]] for _ in range(2)], axis=0)
    print(
        f"The diagram takes {study:.1f} s of CPU; its runs alone {solver:.1f} s, {stepping:.1f} s of it stepping."
    )
    print(
        f"Overhead: {study / solver:.2f} times the runs (at most 1.2), {study / stepping:.2f} times their steps."
    )
    return study <= 1.2 * solver


def scaling() -> bool:
    # A shared machine's speed drifts, so the two are timed by turns.
    (one, _), (two, cpu) = np.sum([[diagram(1), diagram(2)] for _ in range(3)], axis=0) / 3
    print(f"One core {one:.1f} s, two {two:.1f} s: {one / two:.2f} times as fast (at least 1.8).")
    print(f"Two workers keep {cpu / two:.2f} cores busy.")
    return one >= 1.8 * two


def memory() -> bool:
    peaks = {}
    for runs in 10, 40, 400:  # the first only fills the caches
        said = subprocess.run(
            [sys.executable, __file__, "--peaks", str(runs)], check=True, stdout=subprocess.PIPE
        )
        peaks[runs] = list(map(float, said.stdout.split()))
    parent, worker = (many / few for few, many in zip(peaks[40], peaks[400], strict=True))
    print(
        f"Peak memory of 400 runs over that of 40: parent {parent:.3f}, worker {worker:.3f} (at most 1.05)."
    )
    return max(parent, worker) <= 1.05


def print_peaks(runs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        hw.ensemble(
            hw.load_case(CASE, {"run.duration": 100}), runs, workers=1, store=Path(folder, "kept.runs")
        )
    print(*(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peaks"]:
        print_peaks(int(sys.argv[2]))
    else:
        wanted = sys.argv[1:] or ["memory", "overhead", "scaling"]
        # First, while this process is small: a child's peak starts from its parent's size.
        met = [memory()] if "memory" in wanted else []
        hw.simulate(hw.load_case(CASE, {"run.duration": 30, "run.initial_heel": 1}))  # loads the machine code
        met += [check() for check in (overhead, scaling) if check.__name__ in wanted]
        sys.exit(not all(met))

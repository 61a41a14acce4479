"""What a whole process costs: `--help`, the demo with warm caches and with none, and the memory of long runs.

The process is as a plain installation has it: with Python's byte code kept, and without the optional Dask.
"""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from yardstick import baseline_step, least, report

DEMO = Path(__file__).parents[1] / "examples" / "c11_parametric_roll.toml"
SEA = 'sea={model="bretschneider", hs=6, tz=11, heading=160}'
COMMAND = "from hullwave.cli import main; main()"
WITHOUT_DASK = "import sys; sys.modules.update(dask=None, distributed=None); "


def process(folder, *arguments, cache="cache", dask=False):
    """The CPU seconds and the peak gigabytes of one command, with its cache in this folder."""
    environment = os.environ | {
        "HULLWAVE_CACHE": str(Path(folder, cache)),
        "PYTHONPYCACHEPREFIX": str(Path(folder, "byte_code")),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    command = [sys.executable, "-c", COMMAND if dask else WITHOUT_DASK + COMMAND, *map(str, arguments)]
    child = subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"{command} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def main():
    with tempfile.TemporaryDirectory() as folder:
        process(folder, "run", DEMO)
        measures = {
            "baseline": baseline_step,
            "help": lambda: process(folder, "--help")[0],
            "warm": lambda: process(folder, "run", DEMO)[0],
            "dask": lambda: process(folder, "run", DEMO, dask=True)[0],
        }
        cost = least(measures, 5)
        first = min(process(folder, "run", DEMO, cache=f"empty_{turn}")[0] for turn in range(2))
        compiling, compiled = (process(folder, "run", DEMO, "--set", SEA)[0] for _ in range(2))
        peaks = [
            process(folder, "run", DEMO, "--set", SEA, "--set", f"run.duration={3600 * hours}")[1]
            for hours in (3, 30)
        ]
    baseline = cost["baseline"]
    report("Baseline step, ms", 1e3 * baseline)
    report("`hullwave --help`, in baseline steps", cost["help"] / baseline, at_most=6)
    report("The demo with warm caches, in baseline steps", cost["warm"] / baseline, at_most=32)
    if find_spec("dask"):
        report("The same with Dask, which xarray then imports", cost["dask"] / baseline)
    report("The demo's first run, in baseline steps", first / baseline, at_most=325)
    report("What the first irregular sea adds to that", (compiling - compiled) / baseline)
    report("Peak memory of a 3-hour run, GB", peaks[0], at_most=1)
    report("Peak memory of a 30-hour run over that", peaks[1] / peaks[0], at_most=1.15)


if __name__ == "__main__":
    main()

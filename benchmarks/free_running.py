"""What the free-running models add to the time step of the C11 in an irregular sea. The target is 25 %.

A step's cost is the difference in CPU time between a long run and a short one, over the steps between them, so
that setting up does not count. Both meet the same 400 waves. Repeats are interleaved, and the least is taken.
"""

import os
import sys
import time
import warnings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.dynamics.run import Run

TIME_STEP, SHORT, LONG, REPEATS, TARGET = 0.25, 600, 6600, 15, 0.25
MODELS = "holtrop_mennen", "mmg_hull", "propeller", "rudder", "autopilot"


def main() -> int:
    warnings.simplefilter("ignore", hw.HullwaveWarning)
    moored = hw.Case(
        hull={"builtin": "c11", "panels": 3000},
        sea={"model": "jonswap", "hs": 4, "tp": 11, "heading": 150, "components": 400, "seed": 1},
        run={"speed": "16 kn", "time_step": TIME_STEP, "duration": LONG},
        forces={"damping": {"model": "roll_damping", "ratio": 0.05}},
    )
    free = moored.updated({"run.mode": "free_running"} | {f"forces.{name}": name for name in MODELS})
    waves, cases = prepare(moored).waves, {"moored": moored, "free running": free}

    least = {(name, duration): float("inf") for name in cases for duration in (SHORT, LONG)}
    for _ in range(REPEATS):
        for name, duration in least:
            start = time.process_time()
            for _ in Run(prepare(cases[name].updated({"run.duration": duration}), waves)).windows():
                pass
            least[name, duration] = min(least[name, duration], time.process_time() - start)

    step = {name: (least[name, LONG] - least[name, SHORT]) * TIME_STEP / (LONG - SHORT) for name in cases}
    for name, cost in step.items():
        rest = least[name, SHORT] - cost * SHORT / TIME_STEP
        print(f"{name:>12}: {cost * 1e6:5.1f} µs a step, and {rest:.2f} s to set up")
    added = step["free running"] / step["moored"] - 1
    print(f"The free-running models add {added:.1%} (target: at most {TARGET:.0%}).")
    return int(added > TARGET)


if __name__ == "__main__":
    sys.exit(main())

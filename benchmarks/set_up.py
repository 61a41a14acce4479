"""The two longest waits before a run: `added_resistance` in a short-crested sea, and `rankine` from cold.

python benchmarks/set_up.py [polar]

The polar diagram takes about three minutes.
"""

import os
import sys
import tempfile
from pathlib import Path

from yardstick import baseline_step, cpu_seconds, hw, least, report, standard_case

from hullwave.assembly.problem import prepare
from hullwave.dynamics.run import Run

POLAR = Path(__file__).parents[1] / "examples/c11_polar.toml"
PANELS = {"hydrodynamics.model": "rankine"}


def added_resistance():
    plain = standard_case(None).updated({"sea.spreading": 2, "run.speed": 8, "hydrodynamics": "strip_theory"})
    resisted = plain.updated({"forces.drift": "added_resistance"})
    hw.simulate(resisted.updated({"sea.spreading": None, "run.duration": 20}))  # compiles

    speeds = iter([7.99, 8, 8.01])  # a sea is new only once

    def set_up(case):
        return cpu_seconds(lambda: Run(prepare(case)))

    def first():
        nonlocal resisted
        resisted = resisted.updated({"run.speed": next(speeds)})
        return set_up(resisted)

    measures = {"first": first, "again": lambda: set_up(resisted.updated({"sea.seed": 2}))}
    cost = least(measures | {"baseline": baseline_step, "plain": lambda: set_up(plain)}, 3)
    new, again = ((cost[name] - cost["plain"]) / cost["baseline"] for name in measures)
    report("Setting up added_resistance, short-crested, in baseline steps", new, at_most=30)
    report("The same for the next record of that sea, over the first", again / new, at_most=0.1)


def polar(case):
    def seconds(each):
        start = sum(os.times()[:4])
        assert not hw.polar(each, workers=1)["failed"].any()
        return sum(os.times()[:4]) - start

    with tempfile.TemporaryDirectory() as os.environ["HULLWAVE_CACHE"]:
        # The machine code is made first, with panels that the diagram cannot use.
        hw.simulate(case.updated({"run.duration": 20, "run.initial_heel": 1}))
        hw.rao(case.updated(PANELS | {"hydrodynamics.resolution": 0.5}), [1])
        strips, panels = seconds(case), seconds(case.updated(PANELS))
    report("A polar diagram with strip theory, CPU seconds", strips)
    report("With rankine from cold, over that", panels / strips, at_most=6)


if __name__ == "__main__":
    if sys.argv[1:] == ["polar"]:
        polar(hw.load_case(POLAR, {"polar.headings": list(range(0, 181, 15))}))
    else:
        added_resistance()

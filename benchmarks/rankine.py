"""The Rankine stage 1: its cost from cold, its time step, its speed beside Capytaine, and its grids' convergence.

python benchmarks/rankine.py [capytaine | grids [kcs dtc ...]]
"""

import os
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np
from yardstick import DATA, baseline_step, cpu_seconds, hw, report, standard_case, step_costs

sys.path.insert(0, str(Path(__file__).parents[1]))
from hullwave.assembly.problem import prepare
from reference.capytaine_runs import capytaine_at_rest
from reference.ships import REAL_HULLS, motions, real_hull
from reference.tank_tests import PANELS

DESIGN_SPEEDS = {"mss": 0.157, "kcs": 0.26, "dtc": 0.218}
LENGTHS, HEADINGS = np.geomspace(0.5, 4, 22), [180, 135, 90, 45, 0]


def from_cold(work):
    """CPU seconds with an empty cache on disk. Machine code and the meshes are already in memory."""
    kept = os.environ.get("HULLWAVE_CACHE", "")
    with tempfile.TemporaryDirectory() as os.environ["HULLWAVE_CACHE"]:
        seconds = cpu_seconds(work)
    os.environ["HULLWAVE_CACHE"] = kept
    return seconds


def costs():
    strips = standard_case().updated({"run.froude": 0.2})
    case, draught = strips.updated(PANELS), prepare(strips).ship.draught
    slow = case.updated({"run.froude": 0.12})
    shallow = slow.updated({"water.depth": 1.5 * draught})

    def seconds(each):
        # Coarse panels at another draught bring in all machine code, and nothing else that this case can use.
        brief, other = (
            {"run.duration": 10},
            {"hydrodynamics.resolution": 0.5, "loading.draught": 0.97 * draught},
        )
        hw.simulate(each.updated(brief | {"hydrodynamics": {}}))
        from_cold(lambda: hw.simulate(each.updated(brief | other)))
        return from_cold(lambda: hw.simulate(each.updated(brief)))

    cold = seconds(case)
    report("An irregular sea at one speed, from cold, in baseline steps", cold / baseline_step(), at_most=200)
    report("The same in CPU seconds", cold)
    over, deep = seconds(shallow), seconds(slow.updated({"hydrodynamics.resolution": 1.001}))
    report("The same in water of 1.5 draughts, over deep water", over / deep, at_most=3)
    report("Peak memory, GB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20, at_most=2)
    # The difference between a long run and a short one leaves out the set-up.
    runs = {
        (name, hours): each.updated({"run.duration": 3600 * hours})
        for name, each in (
            ("strips", strips),
            ("panels", case),
            ("steady", strips.updated({"run.steady_flow": True})),
        )
        for hours in (1, 3)
    }
    cost = step_costs(runs)
    panels, strip, steady = (3 * cost[name, 3] - cost[name, 1] for name in ("panels", "strips", "steady"))
    report("A time step with the steady flow, over one without", steady / strip, at_most=1.15)
    report("A time step, over strip theory's", panels / strip, at_most=1.1)
    report("An hour at sea with its set-up, over strip theory's", cost["panels", 1] / cost["strips", 1])


def beside_capytaine():
    """Capytaine gets the coarsest mesh that is as near to its own finest as the Rankine panels are."""
    case, few, found = hw.Case(hull={"builtin": "c11"}), LENGTHS[:13:4], []
    prepare(case)
    from_cold(lambda: hw.rao(case.updated(PANELS | {"hydrodynamics.resolution": 0.5}), [1]))  # compiles
    ours = from_cold(lambda: found.extend(motions(case.updated(PANELS), LENGTHS, each) for each in HEADINGS))
    finest = capytaine_at_rest(case, few, HEADINGS, 8000)
    error = np.sqrt(np.mean(np.abs(np.stack(found, axis=1)[:13:4] - finest) ** 2))
    for panels in 500, 750, 1000, 1500, 2000, 3000, 4000:
        theirs = np.sqrt(np.mean(np.abs(capytaine_at_rest(case, few, HEADINGS, panels) - finest) ** 2))
        if theirs <= error:
            break
    report("RMS error of the motions at rest", error)
    report(f"Capytaine's, with hull.panels = {panels}", theirs)
    seconds = cpu_seconds(lambda: capytaine_at_rest(case, LENGTHS, HEADINGS, panels))
    report("22 frequencies and 5 headings at rest, over Capytaine's time", ours / seconds, at_most=1)


def grids(names):
    """About three minutes a hull."""
    for file in (file for file in REAL_HULLS if not names or file.startswith(tuple(names))):
        case = real_hull(DATA, file, lpp=REAL_HULLS[file][1]).updated(PANELS)
        damping = {"damping": {"model": "roll_damping", "ratio": 0.15}}
        case = case.updated({"run.froude": DESIGN_SPEEDS.get(file[:3], 0.2), "forces": damping})
        both = [case.updated({"hydrodynamics.resolution": each}) for each in (1, 1.5)]
        coarse, fine = (np.abs([motions(each, LENGTHS, h) for h in HEADINGS]) for each in both)
        change = np.sqrt(np.mean((fine - coarse) ** 2, axis=1)).max(axis=0)
        report(f"{file}: RMS change of roll", change[3], at_most=0.03)
        report(f"{file}: and of the worst other motion", np.delete(change, 3).max(), at_most=0.03)
        coarse, fine = (hw.resistance(each)["coefficient"].max().item() for each in both)
        report(f"{file}: change of the resistance's peak", abs(fine / coarse - 1), at_most=0.1)


if __name__ == "__main__":
    if sys.argv[1:2] == ["grids"]:
        grids(sys.argv[2:])
    elif sys.argv[1:] == ["capytaine"]:
        beside_capytaine()
    else:
        costs()

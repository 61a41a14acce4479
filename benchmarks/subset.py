"""Subset simulation beside the truth, and the wave groups beside subset simulation.

Without an option, it gives the coverage of the interval on responses that cost little. Each option takes one to eight
minutes of CPU. With --keep, what they simulate is reused.
"""

import argparse
import math
import resource
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from risk import SEAS, case_of, kept
from yardstick import hw, report

from hullwave.studies.risk import chain
from hullwave.studies.risk.subset.estimate import mean_share, shares

sys.path.append(str(Path(__file__).parents[1]))
from reference import toy_seas
from reference.ships import linear_ropax

HOURS = 3
# Coarse, so that thousands of hours can be counted.
C11 = case_of("c11", *SEAS["c11"][1]).updated({"hull.panels": 600, "run.time_step": 0.75})


def coverage(name, step, level, truth, centre, samples, count):
    """Of sets of eight populations, drawn from so many."""
    made = [toy_seas.population(step, level, samples, seed, centre) for seed in range(count)]
    each = np.array([shares(stages, np.array([level]))[:, 0] for stages in made])
    random = np.random.default_rng(0)
    found = np.array([mean_share(*each[random.choice(count, 8, replace=False)].T) for _ in range(2000)])
    print(f"\n{name}, {truth:.2g} of the windows, {samples} samples")
    report("  Mean of all populations over the truth", each[:, 0].mean() / truth)
    report("  Share within a factor of 2", np.mean(np.abs(np.log(found[:, 0] / truth)) < math.log(2)))
    report("  Upper over lower bound, median", np.median(found[:, 2] / found[:, 1]))
    report("  Coverage", np.mean((found[:, 1] < truth) & (truth < found[:, 2])), at_least=0.85)


def toys():
    level = 12.0
    truth, clusters = toy_seas.counted(toy_seas.parametric, level, 300_000_000)
    print(f"The parametric response's truth is a count of {clusters} clusters.")
    for samples, count in (400, 60), (100, 120):
        coverage("Linear", toy_seas.linear, math.sqrt(math.log(5e8)), 2e-9, math.inf, samples, count)
        coverage("Parametric", toy_seas.parametric, level, truth, 0.0, samples, count)


def cpu():
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


def subset(folder, name, case, limit, hours=HOURS, **options):
    def make():
        before = cpu()
        result = hw.risk(
            case, limit, hours, method="subset", workers=1, store=folder / "subset.runs", **options
        )
        return result.assign_attrs(cpu=cpu() - before)

    result = kept(folder / f"{name}.nc", make)
    lower, upper = result["interval"].values
    print(
        f"\n{name}: {float(result['probability']):.2g} ({lower:.2g} to {upper:.2g}) above {limit:.4g}, from "
        f"{result.attrs['runs']:,} runs, {float(result['exposure']):,.0f} h at sea, {result.attrs['cpu']:.0f} s of CPU"
    )
    return result


def saving(result):
    """A count of n clusters has bounds that are about exp(±1.96/√n) apart."""
    lower, upper = result["rate_interval"].values
    hours = (2 * 1.96 / math.log(upper / lower)) ** 2 / float(result["rate"])
    report(
        "  Hours at sea for as narrow a count, over its own", hours / float(result["exposure"]), at_least=100
    )


def gaussian_limit(case, channel, probability):
    """By Rice's formula. So high a crossing is nearly always a cluster of its own."""
    spectra = hw.seakeeping(case).sel(motion=channel)
    crossings = 2 * HOURS * 3600 / float(spectra["zero_crossing_period"])
    return float(spectra["std"]) * math.sqrt(2 * math.log(crossings / probability))


def linear(folder):
    case = linear_ropax(run={"time_step": 0.5})
    result = subset(folder, "linear_roll", case, gaussian_limit(case, "roll", 1e-6))
    ratio = float(result["probability"]) / 1e-6
    report("  Over Rice's formula", ratio)
    report("  Factor", max(ratio, 1 / ratio), at_most=2)
    saving(result)


def repeats(folder):
    """The coverage with the solver itself, at a small effort."""
    case, found = linear_ropax(run={"time_step": 0.5}, study={"settle": 100}), []
    limit = gaussian_limit(case, "heave", 1e-3)
    for seed in range(12):
        own = case.updated({"sea.seed": seed})
        result = subset(folder, f"linear_heave_{seed}", own, limit, channel="heave", samples=40)
        found.append(np.r_[result["probability"], result["interval"]] / 1e-3)
    estimate, lower, upper = np.transpose(found)
    report("  Mean of all repeats over Rice's formula", estimate.mean())
    report("  Share within a factor of 2", np.mean(np.abs(np.log(estimate)) < math.log(2)))
    report("  Upper over lower bound, median", np.median(upper / lower))
    report("  Coverage", np.mean((lower < 1) & (upper > 1)), at_least=0.85)


def far_tail(folder):
    return subset(folder, "c11_34", C11, 34, samples=200)


def parametric(folder):
    """At the level that is passed in one of a thousand spells of ten minutes."""
    case = C11.updated({"sea.calibrate": False})
    options = {"method": "direct", "realisations": 500, "workers": 1, "store": folder / "subset.runs"}
    direct = kept(folder / "c11_gaussian_direct.nc", lambda: hw.risk(case, 27, HOURS, **options))
    result = far_tail(folder)
    print(f"Within {HOURS} h, beside a count of {float(direct['exposure']):,.0f} h:")
    for level in range(20, 30):
        ours, counted = (each.sel(level=level) for each in (result, direct))
        print(
            f"  {level}°: {shown(ours)}; {shown(counted)} from {int(counted['curve_exceedances'])} clusters"
        )
    level = nearest(direct["curve_rate"] / 6, 1e-3)
    ratio = float(result["curve_rate"].sel(level=level) / direct["curve_rate"].sel(level=level))
    report(f"  Factor from the count at {level:g}°", max(ratio, 1 / ratio), at_most=2)


def groups(folder):
    """The wave groups as they are, and followed for twenty times as long."""
    result = far_tail(folder)
    saving(result)
    responses = kept(folder / "c11_coarse_set.nc", lambda: hw.response_set(C11, largest=55, workers=1))
    usual = hw.risk(C11, 34, responses=responses)
    with mock.patch.object(chain, "_MOST_BATCHES", 20 * chain._MOST_BATCHES):
        longer = kept(folder / "c11_long_groups.nc", lambda: hw.risk(C11, 34, responses=responses))
    print(f"Wave groups over {float(usual['exposure']):,.0f} h and {float(longer['exposure']):,.0f} h:")
    for wanted in 1e-2, 1e-3, 1e-4, 1e-5, 1e-6:
        level = nearest(result["curve_probability"], wanted)
        print(f"  {level:g}°:", "; ".join(shown(each.sel(level=level)) for each in (result, usual, longer)))


def nearest(curve, wanted):
    return float(np.abs(np.log(curve / wanted + 1e-9)).idxmin())


def shown(risk):
    return "{:.2g} ({:.2g} to {:.2g})".format(
        float(risk["curve_probability"]), *risk["curve_interval"].values
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for check in linear, repeats, parametric, groups:
        parser.add_argument(f"--{check.__name__}", dest="checks", action="append_const", const=check)
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for check in options.checks or [lambda _: toys()]:
            check(options.keep or Path(scratch))


if __name__ == "__main__":
    main()

"""Subset simulation beside the truth. Without an option: the coverage of its interval, on responses that cost little.

Each option takes five to twenty minutes of CPU. With --keep, what they simulate is reused.
"""

import argparse
import math
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np
from risk import SEAS, case_of, kept, responses_of
from yardstick import hw, report

from hullwave.studies.risk.subset.estimate import mean_share, shares

sys.path.append(str(Path(__file__).parents[1]))
from reference import toy_seas
from reference.ships import linear_ropax

HOURS = 3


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
    truth, clusters = toy_seas.counted(toy_seas.parametric, level, 600_000_000)
    print(f"The parametric response's truth is a count of {clusters} clusters.")
    for samples, count in (400, 200), (100, 400):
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
        f"{result.attrs['runs']:,} runs, {float(result['exposure']):,.0f} h at sea and {result.attrs['cpu']:.0f} s of CPU"
    )
    return result


def saving(result):
    """A count of n clusters has bounds that are about exp(±1.96/√n) apart."""
    lower, upper = result["rate_interval"].values
    hours = (2 * 1.96 / math.log(upper / lower)) ** 2 / float(result["rate"])
    report(
        "  Hours at sea for as narrow a count, over its own", hours / float(result["exposure"]), at_least=100
    )


def linear(folder):
    """Rice's formula counts every crossing, and a cluster of roll has a few."""
    case = linear_ropax()
    for channel in "heave", "roll":
        spectra = hw.seakeeping(case).sel(motion=channel)
        deviation, period = float(spectra["std"]), float(spectra["zero_crossing_period"])
        limit = deviation * math.sqrt(2 * math.log(2 * HOURS * 3600 / period / 1e-6))
        result = subset(folder, f"linear_{channel}", case, limit, channel=channel)
        ratio = float(result["probability"]) / 1e-6
        report("  Over Rice's formula", ratio)
        report("  Factor", max(ratio, 1 / ratio), at_most=2)
        saving(result)


def parametric(folder):
    """Near 1e-3 in a quarter of an hour."""
    case = case_of("c11", *SEAS["c11"][1]).updated({"sea.calibrate": False})
    options = {"method": "direct", "realisations": 900, "workers": 1, "store": folder / "subset.runs"}
    direct = kept(folder / "c11_gaussian_direct.nc", lambda: hw.risk(case, 27, 0.25, **options))
    result = subset(folder, "c11_27", case, 27, 0.25)
    for level in range(20, 28):
        ours, counted = (each.sel(level=level) for each in (result, direct))
        print(
            f"  {level}°: {shown(ours)}; {shown(counted)} from {float(counted['curve_exceedances']):.0f} clusters"
        )
    ratio = float(result["probability"] / direct["probability"])
    report("  Factor from the count", max(ratio, 1 / ratio), at_most=2)


def groups(folder):
    case = case_of("c11", *SEAS["c11"][1])
    result = subset(folder, "c11_34", case, 34)
    saving(result)
    by_groups = hw.risk(case, 34, responses=responses_of("c11", folder))
    curve = result["curve_probability"].dropna("level")
    for wanted in 1e-2, 1e-4, 1e-6:
        level = curve["level"].values[np.abs(np.log(curve.values / wanted + 1e-9)).argmin()]
        print(
            f"  {level:g}°: {shown(result.sel(level=level))}; wave groups {shown(by_groups.sel(level=level))}"
        )


def shown(risk):
    return "{:.2g} ({:.2g} to {:.2g})".format(
        float(risk["curve_probability"]), *risk["curve_interval"].values
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for check in linear, parametric, groups:
        parser.add_argument(f"--{check.__name__}", dest="checks", action="append_const", const=check)
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for check in options.checks or [lambda _: toys()]:
            check(options.keep or Path(scratch))


if __name__ == "__main__":
    main()

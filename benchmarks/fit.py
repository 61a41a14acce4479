"""`fit` on noisy records of the solver's own, and on the Anthineas' decay. It takes about six minutes of CPU."""

import argparse
import sys
from pathlib import Path

import numpy as np
from yardstick import DATA, hw, report

sys.path.append(str(Path(__file__).parents[1]))
from reference.fitting import TRUTH, damped_ropax, noisy, wrong_start
from validation.large_roll import anthineas

SEA = {"model": "bretschneider", "hs": 3, "tz": 11, "heading": 100}
# Each with the correlation time of its noise, in seconds.
TESTS = {
    "Two decays, white noise": ([{"run.initial_heel": 15}, {"run.initial_heel": -6}], 0.0),
    "A decay, correlated noise": ([{"run.initial_heel": 15}], 2.0),
    "An irregular sea, correlated noise": ([{"sea": SEA, "run.duration": 500}], 2.0),
    "A higher sea, correlated noise": ([{"sea": SEA | {"hs": 6}, "run.duration": 500}], 2.0),
}


def own_records(name, conditions, memory, trials):
    case, random, truth = damped_ropax(), np.random.default_rng(1), np.array(list(TRUTH.values()))
    results, errors, covered, runs = [hw.simulate(case.updated(each)) for each in conditions], [], [], []
    for _ in range(trials):
        records = [noisy(result, 0.02, memory, random) for result in results]
        changes = [{key: value for key, value in each.items() if "initial" not in key} for each in conditions]
        found = hw.fit(case, records, wrong_start(random), changes=changes, workers=1)
        lower, upper = found["intervals"].values.T
        errors.append(np.abs(found["values"].values / truth - 1))
        covered.append((lower < truth) & (truth < upper))
        runs.append(found.attrs["runs"])
    print(f"\n{name}: {trials} trials of {np.mean(runs):.0f} runs")
    for key, error, share in zip(TRUTH, np.max(errors, axis=0), np.mean(covered, axis=0), strict=True):
        report(f"  {key}: worst error, %", 100 * error, at_most=3)
        report("    coverage", share)
    report("  Coverage of all", np.mean(covered), at_least=0.85)


def measured_decay():
    """`decay` gives b1 and b2. Its run is given the time shift that suits it best."""
    case, file = anthineas(DATA), DATA / "large_roll/roll_decay.csv"
    release = {"run.initial_heel": hw.read_table(file).column("roll")[0], "run.duration": 210}
    by_decay = hw.compare({"decay": case.updated(release)}, measured=file, columns={"time": "t_full_s"})
    print(f"\nThe Anthineas: `decay` leaves {(left := by_decay['rms_error'].item()):.3f}°")
    keys = ["forces.damping.b1", "forces.damping.b2"]
    for name, adjust in ("b1 and b2", keys), ("b1, b2 and the period", [*keys, "loading.roll_period"]):
        found = hw.fit(case, file, adjust, time_column="t_full_s", workers=1)
        report(f"  RMS error with {name}, °", found["rms_error"].item(), at_most=left)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=12)
    count = parser.parse_args().trials
    if DATA:
        measured_decay()
    for title, test in TESTS.items():
        own_records(title, *test, count)

"""The cost of a whole Runge-Kutta step, set-up and output included, and how it grows."""

import sys
from pathlib import Path

from yardstick import baseline_step, hw, least, report, standard_case, step_cost

sys.path.append(str(Path(__file__).parents[1]))
from reference.twins import pressure_error


def main():
    case = standard_case()
    cases = {
        "irregular": case,
        "no panels, calm": case.updated({"sea": None, "forces.pressure.model": "linear_pressure"}),
        "calm": case.updated({"sea": None}),
        "regular": case.updated({"sea": {"model": "regular", "amplitude": 2, "length": 355}}),
        "under way": case.updated({"run.speed": 10}),
        "4,000 components": case.updated({"sea.components": 4000}),
        "short-crested": case.updated({"sea.spreading": 2}),
        "short-crested, default components": case.updated({"sea.spreading": 2, "sea.components": None}),
        "30,000 triangles": standard_case(30000).updated({"run.duration": 1800}),
        "default mesh": standard_case(None),
        "ten hours": case.updated({"run.duration": 36000}),
    }
    cost = least({"baseline": baseline_step} | {name: step_cost(each) for name, each in cases.items()}, 10)
    baseline = cost.pop("baseline")
    report("Baseline step, ms", 1e3 * baseline)
    for name, seconds in cost.items():
        report(f"Step, µs: {name}", 1e6 * seconds)
    report("Baseline over a step in an irregular sea", baseline / cost["irregular"], at_least=4000)
    report("The same with the default mesh", baseline / cost["default mesh"])
    report("Baseline over a step in a regular wave", baseline / cost["regular"], at_least=1000)
    report("Ten times the components: cost ratio", cost["4,000 components"] / cost["irregular"], at_most=2)
    report("Ten times the triangles: cost ratio", cost["30,000 triangles"] / cost["irregular"], at_most=11)
    report("Ten times the duration: cost ratio", 10 * cost["ten hours"] / cost["irregular"], at_most=11)
    report("Short-crested over long-crested", cost["short-crested"] / cost["irregular"], at_most=2.3)
    for name in "irregular", "under way", "short-crested":
        result = hw.simulate(cases[name].updated({"run.duration": 900}))
        resolved = result.encoding["setup"]["lpp"].item() / 16
        for what, options, target in (
            ("force and moment, all waves", {"as_vectors": True}, 0.5),
            ("worst component, resolved waves", {"shortest_wave": resolved}, 0.5),
            ("worst component, all waves", {}, None),
        ):
            error = 100 * pressure_error(result, 40, **options).max()
            report(f"Pressure error, %: {name}; {what}", error, at_most=target)


if __name__ == "__main__":
    main()

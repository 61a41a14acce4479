"""The cost of girder loads, of GM in time and of hull pressures, over that of a run without them."""

import numpy as np
from yardstick import cpu_seconds, hw, least, report, standard_case, step_costs


def main():
    case = standard_case()
    ship = hw.ship_of(case)
    girder, stability = {"girder": {"model": "girder_loads"}}, {"stability": {"model": "stability"}}
    points = [[x, ship.beam / 2, ship.draught / 2] for x in ship.lpp * np.linspace(-0.1, 0.1, 10)]
    seas = {
        "irregular": {},
        "under way": {"run.speed": 10},
        "regular": {"sea": {"model": "regular", "amplitude": 2, "length": 355}},
        "short-crested": {"sea.spreading": 2},
    }
    for name, changes in seas.items():
        observed = {"none": {}, "both": girder | stability, "girder": girder}
        observed |= {"taps": {"taps": {"model": "hull_pressure", "points": points}}} if not changes else {}
        cost = step_costs(
            {key: case.updated(changes | {"observers": each}) for key, each in observed.items()}, 7
        )
        report(f"Step, µs: {name}", 1e6 * cost["none"])
        report("  with girder loads at 21 stations and GM, over that", cost["both"] / cost["none"], at_most=2)
        report("  with the girder loads alone", cost["girder"] / cost["none"])
        if "taps" in cost:
            report("  with the pressure at 10 points", cost["taps"] / cost["none"])
    simulator = hw.Simulator(case)
    simulator.step(400)
    report("The whole hull's pressure, first call, s", cpu_seconds(simulator.hull_pressure))
    later = least({"later": lambda: cpu_seconds(simulator.hull_pressure)}, 10)["later"]
    report("The whole hull's pressure, later calls, ms", 1e3 * later)


if __name__ == "__main__":
    main()

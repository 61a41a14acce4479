"""A bifurcation diagram in six degrees of freedom, where the key changes only the sea."""

from yardstick import baseline_step, cpu_seconds, hw, report, standard_case

from hullwave.studies.periodic.job import diagram


def main():
    damping = {"damping": {"model": "roll_damping", "ratio": 0.03}}
    ships = {"standard ship": standard_case(), "C11": hw.Case(hull={"builtin": "c11"})}
    for name, ship in ships.items():
        lpp = hw.ship_of(ship).lpp
        sea = {"model": "regular", "amplitude": 2.0, "length": 0.76 * lpp}
        case = ship.updated({"sea": sea, "forces": damping, "run": {"duration": 10}})
        hw.simulate(case)
        for key, ends in ("sea.amplitude", (0.2, 3.0)), ("sea.length", (0.55 * lpp, 1.3 * lpp)):
            before = baseline_step()
            # The job itself, which a study would run in a worker.
            cost = cpu_seconds(lambda: diagram(case, key, ends))  # noqa: B023
            report(
                f"The {name} over {key}, in baseline steps",
                2 * cost / (before + baseline_step()),
                at_most=300,
            )


if __name__ == "__main__":
    main()

"""What a long record costs in the default sea, whose components grow in number so that it never repeats."""

from yardstick import cpu_seconds, hw, least, report

SEAS = {
    "Long-crested": {},
    "Short-crested": {"sea.spreading": 2},
    "Partly too short for the mesh": {"sea.hs": 1, "sea.tp": 5, "run.time_step": 0.2},
}


def main():
    plain = hw.Case(
        hull={"builtin": "ropax"},
        sea={"model": "jonswap", "hs": 4, "tp": 10, "heading": 150},
        run={"speed": 8},
        forces={"damping": {"model": "roll_damping", "ratio": 0.05}},
    )
    for name, changes in SEAS.items():
        hw.simulate(plain.updated(changes | {"run.duration": 100}))
        cases = {hours: plain.updated(changes | {"run.duration": 3600 * hours}) for hours in (3, 30)}
        cost = least({h: lambda c=case: cpu_seconds(lambda: hw.simulate(c)) for h, case in cases.items()}, 2)
        report(f"{name}: 3 hours, s", cost[3])
        report("  30 hours, s", cost[30])
        report("  30 hours over 3 hours", cost[30] / cost[3], at_most=12)


if __name__ == "__main__":
    main()

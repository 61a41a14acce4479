"""A fin controller that looks ahead: it tries a few angles from a snapshot, and keeps the one that rolls least."""

import math
from pathlib import Path

import hullwave as hw

ANGLES = [math.radians(degrees) for degrees in (0, -7, 7, -20, 20)]
HELD, AHEAD = 1.0, 3.0  # seconds for which an angle is kept, and for which it is tried


def controlled(case: hw.Case):
    """The result of a case whose fins this controller commands."""
    sim = hw.Simulator(case.updated({"forces.fins.gain": 0, "forces.fins.sample_period": None}))
    frequency = hw.setup_of(case).roll.frequency

    def energy_ahead(saved, angle):
        sim.restore(saved)
        sim["fins_added_demand"] = angle
        sim.step(round(AHEAD / sim.time_step))
        return (frequency * sim.state.roll) ** 2 + sim.state.p**2

    while sim.status == "incomplete":
        saved = sim.snapshot()
        best = min(ANGLES, key=lambda angle: energy_ahead(saved, angle))
        sim.restore(saved)
        sim["fins_added_demand"] = best
        sim.step(round(HELD / sim.time_step))
    return sim.result()


if __name__ == "__main__":
    case = hw.load_case(Path(__file__).with_name("ropax_fins.toml"), {"sea.heading": 150})
    results = {
        "Fixed fins": hw.simulate(case.updated({"forces.fins.gain": 0})),
        "The usual gain on the roll rate": hw.simulate(case),
        "Looking ahead": controlled(case),
    }
    for name, result in results.items():
        print(f"{name}: a roll of {hw.summarise(result)['roll_amplitude']:.2f}°")

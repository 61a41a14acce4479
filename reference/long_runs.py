"""What plain simulations say of the periodic motions in a diagram."""

import numpy as np

import hullwave as hw


def settled(case, start):
    """The final roll amplitude from a start, which is a mapping of the keys of [initial]."""
    changes = {"initial": start, "run.initial_heel": None, "run.ramp": 0}
    found = hw.summarise(hw.simulate(case.updated(changes)))
    return np.nan if found["capsized"] else found["roll_amplitude"]


def from_point(case, result, point, factor=1.0):
    """The final roll amplitude from the ship's state at a point, with her roll and its rate multiplied."""
    names = result["initial"].values.tolist()
    start = dict(zip(names, result["start"].values[point].tolist(), strict=True))
    free = {name: start[name] for number, name in enumerate(names) if hw.MOTIONS[number % 6] in case.run.free}
    return settled(at(case, result, point), free | {name: factor * start[name] for name in ("roll", "p")})


def beside_point(case, result, point, factor):
    """Likewise from the whole state, with the fluid memory, which matters beside an unstable motion."""
    sim = hw.Simulator(at(case, result, point).updated({"run.initial_heel": None, "run.ramp": 0}))
    vector = result["vector"].values[point, : len(sim.vector)].copy()
    vector[[3, 9]] *= factor
    sim.vector = vector
    sim.step(round(case.run.duration / sim.time_step))
    return hw.summarise(sim.result())["roll_amplitude"]


def at(case, result, point):
    return case.updated({result["value"].long_name: result["value"].values[point].item()})


def growth_rate(case):
    """Of a roll that starts at a hundredth of a degree, between the middle of the run and its end."""
    result = hw.simulate(case.updated({"run.initial_heel": 0.01}))
    time, roll = result["time"].values, result["roll"].values
    sizes = [
        roll[part] @ (np.hanning(len(part)) * roll[part]) for part in np.array_split(np.arange(len(time)), 4)
    ]
    return np.log(sizes[3] / sizes[2]) / (2 * time[-1] / 4)


def onset(case, key, near):
    """The value at which a small roll neither grows nor dies, from runs 2 % to either side of one near it."""
    values = near * np.array([0.98, 1.02])
    rates = [growth_rate(case.updated({key: value})) for value in values.tolist()]
    return values[0] - rates[0] * np.diff(values)[0] / np.diff(rates)[0]

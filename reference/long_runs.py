"""What plain simulations say of the periodic motions in a diagram."""

import numpy as np

import hullwave as hw


def final_roll(case, result, point, factor):
    """The roll amplitude at the end of a run from a point's state, with roll and its rate multiplied."""
    changes = {result["value"].long_name: result["value"].values[point].item()}
    sim = hw.Simulator(case.updated(changes | {"run.initial_heel": None, "run.ramp": 0}))
    vector = result["vector"].values[point, : len(sim.vector)].copy()
    vector[[3, 9]] *= factor
    sim.vector = vector
    sim.step(round(case.run.duration / sim.time_step))
    found = hw.summarise(sim.result())
    return np.inf if found["capsized"] else found["roll_amplitude"]


def growth_rate(case):
    """Of a roll that starts at a hundredth of a degree, between the last two quarters of the run."""
    result = hw.simulate(case.updated({"run.initial_heel": 0.01}))
    time, roll = result["time"].values, result["roll"].values
    quarters = np.array_split(roll, 4)
    sizes = [part @ (np.hanning(len(part)) * part) for part in quarters]
    return np.log(sizes[3] / sizes[2]) / (2 * time[-1] / 4)


def onset(case, key, near):
    """The value at which a small roll neither grows nor dies. It is NaN unless within 0.5 % of the one given.

    Further off, the roll would reach its steady size or sink into rounding errors before the run ends.
    """
    values = near * np.array([0.995, 1.005])
    rates = [growth_rate(case.updated({key: value})) for value in values.tolist()]
    return np.interp(0, rates, values, left=np.nan, right=np.nan)

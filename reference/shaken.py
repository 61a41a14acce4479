"""A ship that a plugin shakes in calm water, against the response that her exported coefficients predict."""

import math

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from reference.ships import first_harmonic, regular

# In fortieths of the natural frequency.
HARMONICS = np.array([20, 23, 26, 29, 32, 35, 38, 41, 44, 48, 53, 59, 66, 73, 80])
VERTICAL = ["heave", "pitch"]


@hw.force("shaker", compile=True)
class Shaker:
    """A load in one motion at all the `HARMONICS` of a base frequency, from the time `start` on."""

    def __init__(self, setup, motion: str, base: float, size: float, start: float = 0.0):
        self.frequencies, self.start = base * HARMONICS, start
        self.size = size * np.eye(6)[hw.MOTIONS.index(motion)]

    def load(self, state):
        total = 0.0
        for index in range(len(self.frequencies) if state.t >= self.start else 0):
            total += math.cos(self.frequencies[index] * state.t + index**2)
        size = self.size
        return hw.Wrench(0.0, 0.0, total * size[2], total * size[3], total * size[4], 0.0)


@hw.force("roll_damper", compile=True)
def roll_damper(state, damping: float = 0.0):
    return hw.Wrench(roll=-damping * state.p)


def impedance(case, frequency):
    """The whole ship's, (n, 6, 6), from `hw.coefficients`."""
    table, at = hw.coefficients(case, frequency), frequency[:, None, None]
    mass = table["added_mass"].values + table["mass"].values
    return table["stiffness"].values - at**2 * mass + 1j * at * table["damping"].values


def response_ratios(case, motion, shaken=None, start=0.0):
    """The simulated response over the predicted one, complex, from half to twice the motion's natural frequency.

    Heave and pitch are free together. Roll is free alone, and has a further 5 % of critical damping.
    The run is that of the `shaken` case, if there is one, which must have the case's speed from `start` on.
    """
    index, free = hw.MOTIONS.index(motion), ["roll"] if motion == "roll" else VERTICAL
    problem = prepare(case := case.updated({"run.free": free}))
    scan = np.geomspace(0.5, 8, 200) / problem.ship.time_scale
    natural = scan[np.argmax(impedance(case, scan)[:, index, index].real < 0)]
    frequency, stiffness = natural / 40 * HARMONICS, problem.system.panels.stiffness[index, index]
    damping = 0.1 * stiffness / natural * (motion == "roll")
    whole, places = impedance(case, frequency), [hw.MOTIONS.index(name) for name in free]
    whole[:, 3, 3] += 1j * frequency * damping
    predicted = np.linalg.inv(whole[:, places][:, :, places])[:, free.index(motion), free.index(motion)]

    size, cycle = 1e-5 * stiffness * (problem.ship.beam if motion == "heave" else 1), 80 * math.pi / natural
    forces = {
        "forces.shaker": {
            "model": Shaker,
            "motion": motion,
            "base": natural / 40,
            "size": size,
            "start": start,
        },
        "forces.damper": {"model": roll_damper, "damping": damping},
    }
    result = hw.simulate((shaken or case).updated(forces | {"run.duration": start + 2 * cycle}))
    late = result.sel(time=slice(start + cycle, None))
    phase = np.outer(late["time"], frequency) + np.arange(len(frequency)) ** 2
    record = late[motion].values if motion == "heave" else np.radians(late[motion].values)
    real, imaginary = np.linalg.lstsq(np.c_[np.cos(phase), -np.sin(phase), phase[:, 0] ** 0], record)[0][
        :-1
    ].reshape(2, -1)
    return (real + 1j * imaginary) / (size * predicted)


def response_error(case, motion, **keys):
    """The largest error of the amplitude among those."""
    return np.abs(np.abs(response_ratios(case, motion, **keys)) - 1).max()


def by_both_methods(case, length, heading):
    """The complex motions (2, 6) by `two_stage` and `direct` in a small wave of this λ/L, over ζ or kζ."""
    problem = prepare(case)
    lpp, number = problem.ship.lpp, 2 * math.pi / (length * problem.ship.lpp)
    met = hw.wave_frequency(number, problem.ship.water_depth)
    met -= number * problem.speed * math.cos(math.radians(heading))
    amplitude, duration = 1e-5 * lpp, 300 * problem.ship.time_scale
    found = []
    for method in "two_stage", "direct":
        changes = {
            "sea": regular(amplitude, length * lpp, heading),
            "run.method": method,
            "run.duration": duration,
        }
        result = hw.simulate(case.updated(changes))
        found.append([first_harmonic(result, name, met, duration / 2) for name in hw.MOTIONS])
    return np.array(found) / amplitude / np.repeat([1, math.degrees(number)], 3)


def by_cummins_equation(case, frequency):
    """Complex heave and pitch in a unit wave of this frequency, from the exported retardation functions and loads."""
    table = hw.coefficients(case, [frequency]).sel(force=VERTICAL, motion=VERTICAL)
    met, lag, total = table["encounter_frequency"].item(), table["lag"].values, table.sel(source="total")
    memory = np.trapezoid(table["retardation"].values * np.exp(-1j * met * lag)[:, None, None], lag, axis=0)
    water = memory + table["infinite_damping"].values + 1j * met * table["infinite_added_mass"].values
    velocity = np.array([[1j * met, table.attrs["speed"]], [0, 1j * met]])
    whole = table["stiffness"].values - met**2 * table["mass"].values + water @ velocity
    return np.linalg.solve(
        whole, total["load_amplitude"].values[0] * np.exp(1j * total["load_phase"].values[0])
    )

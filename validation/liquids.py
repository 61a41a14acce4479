"""A barge that floods, and a pendulum that carries a shallow tank."""

import math

import numpy as np
import trimesh

import hullwave as hw
from validation.page import MEASURED, MEASUREMENT, OURS, Check, Section, panels, rms

G = hw.GRAVITY
AFT, FORE, LOWER, UPPER = [0.16, 0.495], [0.505, 0.84], [0.15, 0.45], [0.46, 0.79]
ROOMS = {
    "R21S": (FORE, [-0.39, -0.24], LOWER),
    "R21": (FORE, [-0.23, 0.23], LOWER),
    "R21P": (FORE, [0.24, 0.39], LOWER),
    "R11": (AFT, [-0.39, 0.39], LOWER),
    "R22": (FORE, [-0.39, 0.39], UPPER),
    "R12": (AFT, [-0.39, 0.39], UPPER),
}
# The two sides, the centre, the area, the height and the measured coefficient of discharge.
OPENINGS = (
    ("sea", "R21S", (0.6725, -0.395, 0.315), 0.0024, 0.06, 0.78),
    ("R21S", "R21", (0.6725, -0.235, 0.265), 0.004, 0.2, 0.75),
    ("R21", "R21P", (0.6725, 0.235, 0.265), 0.004, 0.2, 0.75),
    ("R21", "R11", (0.5, 0, 0.305), math.pi * 1e-4, 0.02, 0.8),
    ("R21", "R22", (0.74, -0.18, 0.455), 0.01, 0, 0.72),
    ("R11", "R12", (0.395, -0.18, 0.455), 0.01, 0, 0.72),
)


def _read(file):
    lines = [line for line in file.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return np.genfromtxt(lines, delimiter=",", names=True, dtype=None, encoding="utf-8")


def flooding(data):
    """The measured rows, the time, and each room's depth of water in mm at the middle of its floor."""
    section = [(0.15, 0), (0.4, 0.15), (0.4, 0.8)]
    hull = trimesh.convex.convex_hull(
        [(x, side * y, z) for x in (-2, 2) for side in (-1, 1) for y, z in section]
    )
    forces = {name: {"model": "compartment", "x": x, "y": y, "z": z} for name, (x, y, z) in ROOMS.items()}
    for *sides, at, area, height, discharge in OPENINGS:
        keys = {"between": sides, "at": at, "area": area, "height": height, "discharge": discharge}
        forces["_to_".join(sides)] = {"model": "opening", **keys}
    case = hw.Case(
        hull={"mesh": hull},
        loading={"draught": 0.5, "kg": 0.278, "water_density": 1000},
        run={"duration": 305},
        forces=forces | {"damping": {"model": "roll_damping", "ratio": 0.05}},
    )
    result, ship, levels = hw.simulate(case), hw.ship_of(case), {}
    for name, (x, y, z) in ROOMS.items():
        head, floor = result[f"{name}_head"].values, ship.from_g(np.mean(x), np.mean(y), z[0])
        levels[name] = 1000 * np.clip(head[:, 3] - head[:, :3] @ floor, 0, z[1] - z[0])
    return _read(data / "flooding" / "ruponen_barge_side_damage.csv"), result["time"].values, levels


class Nothing:
    def __init__(self, setup):
        self.inertia = np.zeros((6, 6))

    def load(self, state):
        return hw.Wrench()


def pendulum(data, liquid=998.0):
    """The measured rows and a run. The rig takes the place of a ship's own loads, with its axis at G."""
    rows = _read(data / "sloshing" / "spheric9_tank_roll.csv")
    shift = rows["xi_mm"] / 1000
    rate, mass, below = np.gradient(shift, rows["t"]), liquid * 0.9 * 0.062 * 0.092, 0.47 - 0.046

    class Rig:
        def __init__(self, setup):
            self.inertia, self.at_rest = np.zeros((6, 6)), 26.9 - setup.ship.inertia[3]
            self.at_rest += mass * (below**2 + (0.9**2 + 0.092**2) / 12)

        def load(self, state):
            at, moving = np.interp(state.t, rows["t"], shift), np.interp(state.t, rows["t"], rate)
            self.inertia[3, 3] = self.at_rest + 4.978 * at**2
            weight = G * ((29.2 + mass * below) * math.sin(state.roll) + 4.978 * at * math.cos(state.roll))
            friction = 0.54 * math.tanh(state.p / 0.005) + (0.326 + 2 * 4.978 * at * moving) * state.p
            return hw.Wrench(roll=-weight - friction)

    tank = {
        "at": [0, 0, 0.03],
        "length": 0.062,
        "breadth": 0.9,
        "depth": 0.092,
        "density": liquid,
        "viscosity": 8.96e-7,
    }
    case = hw.Case(
        hull={"mesh": trimesh.creation.box((4, 1, 1)), "panels": 400},
        loading={"draught": 0.2, "kg": 0.5, "kxx": 0.15},
        run={"free": ["roll"], "duration": float(rows["t"][-1]), "time_step": 0.01},
        forces={"pressure": Nothing, "radiation": Nothing, "gravity": Rig},
    )
    return rows, hw.simulate(
        case.updated({"forces.tank": {"model": "free_surface_tank", **tank}} if liquid else {})
    )


def _amplitudes(time, roll, period=1.94):
    """Half the range in each cycle of the forcing, from the third."""
    cycles = (time // period).astype(int)
    return np.array([np.ptp(roll[cycles == cycle]) / 2 for cycle in range(2, cycles[-1])])


def section(data):
    figure, axes = panels(1, 3, 3.2)
    rows, time, levels = flooding(data)
    for number, (name, level) in enumerate(levels.items()):
        own = rows[rows["room"] == name]
        axes[0].semilogx(time, level, color=f"C{number}", label=name)
        axes[0].plot(own["t_s"], own["level_mm"], "o", color=f"C{number}", mfc="none")
    axes[0].set(
        title="The barge; rings are measured", xlabel="Time (s)", ylabel="Depth of water (mm)", xlim=(2, 320)
    )
    axes[0].set_ylim(top=420)
    axes[0].legend(ncols=3, loc="upper center", columnspacing=1, handlelength=1)
    errors = np.array([np.interp(row["t_s"], time, levels[row["room"]]) - row["level_mm"] for row in rows])
    checks = [
        Check(
            f"Water levels{when}, RMS",
            "Ruponen and others",
            MEASUREMENT,
            rms(each),
            target,
            "mm",
            "Flooding barge",
        )
        for when, each, target in (("", errors, 15), (" from 60 s on", errors[rows["t_s"] >= 60], None))
    ]

    for plot, name, density, target in (axes[1], "empty", 0.0, None), (axes[2], "water", 998.0, 0.2):
        rows, result = pendulum(data, density)
        roll = np.interp(rows["t"], result["time"], result["roll"])
        plot.plot(rows["t"], rows[f"roll_{name}"], **MEASURED | {"marker": "", "ls": "-", "lw": 0.8})
        plot.plot(rows["t"], roll, **OURS, lw=1)
        what = "with water" if density else "empty"
        plot.set(title=f"The pendulum, {what}", xlabel="Time (s)", ylabel="Roll (°)")
        found, measured = (_amplitudes(rows["t"], each) for each in (roll, rows[f"roll_{name}"]))
        error = rms(found - measured) / rms(measured)
        checks.append(
            Check(
                f"Amplitude of roll, {what}, RMS",
                "Bulian and others",
                MEASUREMENT,
                error,
                target,
                "%",
                "Tank on a pendulum",
            )
        )
    axes[1].legend()
    blocks = [
        """The box barge is 4 m long, and floods through a breach in its side into six
        [compartments](liquids.md#flooding). The coefficients of discharge are those of separate tests. We inferred its
        bilge from its displacement, and assumed its radii of gyration and its roll damping.
        The first 20 s are poor: the
        small room behind the breach fills far too soon. The breach faces that room's door, so its jet probably passed
        straight through, and Bernoulli's equation has no such momentum. Two rooms also vented through thin pipes.""",
        """SPHERIC's pendulum is driven at resonance by a sliding mass. It carries a
        [`free_surface_tank`](liquids.md#a-shallow-tank) whose depth is a tenth of its breadth. Only the boundary layers
        and the bores damp the water. The empty run checks our model of the rig. The tank takes too little energy.
        Four
        times the cells, or the lower frequency of deeper water, would change the error by under 3 % of the roll, so
        it lies in the shallow-water equations, which have no plunging waves and no roof. Nothing is fitted in either
        case.""",
    ]
    return Section("Flooding, and a shallow tank", checks, figure, blocks)

"""Which of the inputs that Matusiak's paper leaves open move the RoPax's parametric roll."""

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.plots.figures import BLUE, GREY, label
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.geometry.sections import slice_segments
from reference.ships import summary
from reference.under_way import FREE_RUNNING
from validation.page import OTHER, Section, panels
from validation.parametric_roll import ROPAX, ROPAX_ROLL

DRAUGHT, BEAM = 6.1, 25.0


def on_hull(km=13.5, bow=1.0, stern=1.0):
    """The case on a hull of this KM, whose breadth beyond the waterline's is multiplied at either end."""
    mesh = hw.generate_hull(158, BEAM, DRAUGHT, 15, volume=13_766, km=km).mesh
    x, y, z = mesh.vertices.T
    waterline = slice_segments(mesh, 2, DRAUGHT).reshape(-1, 3)
    waterline = waterline[waterline[:, 1] >= 0]
    afloat = np.interp(x, *waterline[np.argsort(waterline[:, 0]), :2].T, left=0, right=0)
    flare = np.maximum(np.abs(y) - afloat, 0) * (z > DRAUGHT)
    breadth = np.minimum(np.abs(y) + (np.where(x > 0, bow, stern) - 1) * flare, BEAM / 2)
    hull = {"mesh": Mesh(np.c_[x, np.sign(y) * breadth, z], mesh.faces), "lpp": 158}
    return ROPAX.updated({"hull": hull, "loading.draught": DRAUGHT})


def with_quadratic_damping(share):
    """His damping ratio at 5°, as a decay test would give it, with this share of it quadratic."""
    roll, ratio = prepare(ROPAX).roll, ROPAX.forces["damping"]["ratio"]
    quadratic = share * ratio * roll.critical_damping / (8 / (3 * np.pi) * roll.frequency * np.radians(5))
    return ROPAX.updated({"forces.damping.ratio": (1 - share) * ratio, "forces.damping.b2": quadratic})


def variations():
    """By input, the case of each value that is tried."""
    running = {f"forces.{name}": model for name, model in (FREE_RUNNING | {"pilot": "autopilot"}).items()}
    running["run.mode"] = "free_running"
    return {
        "Bow flare": {f"×{factor}": on_hull(bow=factor) for factor in (0.5, 1.5)},
        "Stern overhang": {f"×{factor}": on_hull(stern=factor) for factor in (0.5, 1.5)},
        "KM, at his KG and period": {f"{km} m": on_hull(km=km) for km in (13.2, 13.8)},
        "Speed": {f"Fn {f}": ROPAX.updated({"run.froude": f}) for f in (0.11, 0.15)},
        "Quadratic share of damping at 5°": {f"{s} %": with_quadratic_damping(s / 100) for s in (20, 50)},
        "Free running": {f"from Fn {f}": ROPAX.updated(running | {"run.froude": f}) for f in (0.13, 0.16)},
    }


def draw(own, found):
    figure, axes = panels(1, 1, 3.4)
    for place, values in enumerate(found.values()):
        axes.plot([own, *values.values()], [place] * 3, "o-", color=BLUE, markevery=[1, 2])
        for tried, roll in values.items():
            text, box = f"{tried}: {roll:.0f}°", {"color": "white", "pad": 0}
            axes.annotate(
                text, (roll, place), (0, 7), textcoords="offset points", ha="center", size=8, bbox=box
            )
    axes.set_yticks(range(len(found)), list(found))
    axes.set(ylim=(len(found) - 0.5, -0.7))
    axes.margins(x=0.15)
    axes.axvline(own, color=GREY, lw=1, label="bundled hull, with his inputs")
    axes.axvline(ROPAX_ROLL, **OTHER, label="Matusiak")
    axes.legend(fontsize=8, loc="center right")
    label(axes, "roll amplitude (°)")
    return figure


def section(data):
    found = {
        name: {tried: summary(case)["roll_amplitude"] for tried, case in cases.items()}
        for name, cases in variations().items()
    }
    rolls = [roll for values in found.values() for roll in values.values()]
    blocks = [
        """Each input that Matusiak's paper leaves open is varied alone, in his one test with a known speed and wave.
        Flare and overhang mean the breadth above the water beyond that of the waterline. He gives only a linear damping
        ratio, although real damping grows with amplitude.""",
        f"""The roll ranges from {min(rolls):.0f}° to {max(rolls):.0f}°, which includes his {ROPAX_ROLL}°. The flare,
        the overhang or the quadratic damping alone could explain the difference. Free running increases the roll,
        because the waves slow the ship. This case therefore neither confirms nor contradicts the solver.""",
    ]
    return Section("What moves the RoPax's roll", [], draw(summary(ROPAX)["roll_amplitude"], found), blocks)

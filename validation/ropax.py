"""Which of the inputs that Matusiak's paper leaves open move the RoPax's parametric roll."""

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.plots.figures import BLUE, GREY, label
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.geometry.sections import slice_segments
from reference.ships import summary
from reference.under_way import FREE_RUNNING
from validation.page import OTHER, Section, panels, table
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
    """By input: what is tried, and its cases."""
    running = {f"forces.{name}": model for name, model in (FREE_RUNNING | {"pilot": "autopilot"}).items()}
    return {
        "Bow flare": ("×0.5, ×1.5", [on_hull(bow=factor) for factor in (0.5, 1.5)]),
        "Stern's overhang": ("×0.5, ×1.5", [on_hull(stern=factor) for factor in (0.5, 1.5)]),
        "KM, at his KG and period": ("13.2 m, 13.8 m", [on_hull(km=km) for km in (13.2, 13.8)]),
        "Speed": ("Fn 0.11, 0.15", [ROPAX.updated({"run.froude": froude}) for froude in (0.11, 0.15)]),
        "Quadratic share of damping at 5°": ("20 %, 50 %", [with_quadratic_damping(s) for s in (0.2, 0.5)]),
        "Running free": (
            "from Fn 0.13, 0.16",
            [ROPAX.updated(running | {"run.mode": "free_running", "run.froude": f}) for f in (0.13, 0.16)],
        ),
    }


def draw(own, found):
    figure, axes = panels(1, 1, 2.8)
    for place, values in enumerate(found.values()):
        axes.plot([own, *values], [place] * 3, "o-", color=BLUE, markevery=[1, 2])
    axes.set_yticks(range(len(found)), list(found))
    axes.set(xlim=(0, None), ylim=(len(found) - 0.5, -0.5))
    axes.axvline(own, color=GREY, label="bundled hull, with his inputs")
    axes.axvline(ROPAX_ROLL, **OTHER, label="Matusiak")
    axes.legend(fontsize=8, loc="upper left")
    label(axes, "roll amplitude (°)")
    return figure


def section(data):
    own, tried = summary(ROPAX)["roll_amplitude"], variations()
    found = {name: [summary(case)["roll_amplitude"] for case in cases] for name, (_, cases) in tried.items()}
    rows = [
        (name, tried[name][0], ", ".join(f"{value:.0f}°" for value in values))
        for name, values in found.items()
    ]
    blocks = [
        """Each input that his paper leaves open is varied alone, in his one test with a known speed and wave. The
        bundled hull stays as it is. Flare and overhang are the breadth beyond that of the waterline, above the
        water.""",
        table(("Input", "Tried", "Roll amplitude"), rows),
        f"""The band is {min(map(min, found.values())):.0f}° to {max(map(max, found.values())):.0f}°, and holds his
        {ROPAX_ROLL}°. The flare at either end and the form of the damping matter most: each alone can close the gap,
        within what we do not know of his ship. Running free widens the gap, since the waves slow the ship. So this
        case neither confirms the solver nor contradicts it.""",
    ]
    return Section("What moves the RoPax's roll", [], draw(own, found), blocks)

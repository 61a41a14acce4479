"""Heave and pitch at low frequency, trim at speed, and surf-riding."""

import numpy as np

from hullwave.assembly.problem import prepare
from reference import surf_riding
from reference.ships import bundled, real_hull
from reference.under_way import generated, low_frequency_errors, trim_under_a_moment
from validation.page import CODE, ITSELF, Check, Section, table, worst

WAVES = (1, 0.025), (1, 0.05), (1.25, 0.06)  # λ/L and H/λ


def section(data):
    hulls = {
        "C11": bundled("c11"),
        "RoPax": bundled("ropax"),
        "KCS": real_hull(data, "kcs_shipbuilder.stl"),
        "Generated, L/B 3": generated(3),
    }
    masses = np.array([low_frequency_errors(case) for case in hulls.values()])
    at_rest, *trims = (trim_under_a_moment(hulls["C11"], froude) for froude in (0, 0.2, 0.35))
    rows, errors = [], []
    for name in "RoPax", "C11":
        for wave in WAVES:
            theirs = surf_riding.by_one_equation(prepare(hulls[name]).ship, *wave)
            ours = surf_riding.simulated(hulls[name], *wave)
            errors.append(ours / theirs - 1)
            rows.append((name, *(f"{value:g}" for value in wave), f"{ours:.3f}", f"{theirs:.3f}"))
    checks = [
        Check("A33 at zero frequency, largest", "Capytaine", CODE, worst(masses[..., 0]), 0.2, "%"),
        Check("A55 at zero frequency, largest", "Capytaine", CODE, worst(masses[..., 1]), 0.2, "%"),
        Check(
            "C11, trim under a steady moment at Fn 0.2",
            "Trim at rest",
            ITSELF,
            trims[0] / at_rest - 1,
            0.15,
            "%",
        ),
        Check("The same at Fn 0.35", "Trim at rest", ITSELF, trims[1] / at_rest - 1, 0.5, "%"),
        Check(
            "Speed at which surf-riding starts, largest",
            "The surge equation",
            CODE,
            worst(errors),
            0.05,
            "%",
        ),
    ]
    text = [
        """The added masses of stage 1 and of the time domain are checked on the C11, the RoPax, the KCS and a generated
        hull with L/B = 3. The larger trim at speed is physical, and comes from the Munk moment. Surf-riding starts at
        these calm-water Froude numbers:""",
        table(("Ship", "λ/L", "H/λ", "Hullwave", "Surge equation"), rows),
        """The surge equation is that of the IMO's second-generation criteria, solved by Melnikov's method. It has a
        linear wave force, and no heave, pitch or propeller emergence, so the results differ more in steeper waves.""",
    ]
    return Section("Under way", checks, None, text)

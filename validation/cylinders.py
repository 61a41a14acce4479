"""The flow round one section, against Ursell's series and Vugts' tests."""

import numpy as np

from hullwave.linear.strip.boundary import solve_section
from hullwave.linear.strip.panels import panel_contours
from hullwave.plots.figures import label
from reference.strip_shapes import CONTOURS
from validation.page import (
    CODE,
    MEASURED,
    MEASUREMENT,
    OTHER,
    OURS,
    THEORY,
    Check,
    Section,
    panels,
    read,
    rms,
    worst,
)

AREAS = {"semicircle": np.pi / 2, "rectangle": 2.0}
QUANTITIES = "a22", "b22", "a33", "b33"


def coefficient(shape, quantity, frequency):
    """a/ρA or b √(B/2g)/ρA at ω √(B/2g), each solved at its own frequency."""
    contour, motion = panel_contours(CONTOURS[shape], 20), int(quantity[1]) - 2
    values = np.array([solve_section(contour, w**2, 1).added_mass[0, motion, motion] for w in frequency])
    return (values.real if quantity[0] == "a" else -values.imag * frequency) / AREAS[shape]


def ursell(data):
    return read(data / "cylinders/ursell_semicircle_heave_computed.csv")


def ursell_error(data, quantity):
    """The largest, as a share."""
    series = ursell(data)
    return worst(coefficient("semicircle", quantity, series["omega_nd"]) / series[quantity] - 1)


def vugts(data, shape, quantity, kind="experiment"):
    """Frequencies and values. The semicircle also has a "theory_curve"."""
    if shape == "semicircle":
        rows = read(data / "cylinders/vugts1968_semicircle.csv")
        rows = rows[(rows["kind"] == kind) & (rows["omega_nd"] > 0)]
    else:
        rows = read(data / "cylinders/vugts_circle_rectangle_points.csv")
        rows = rows[rows["section"] != "circle"]
    rows = rows[rows["quantity"] == quantity]
    return rows["omega_nd"], rows["value"]


def vugts_error(data, shape, quantities=QUANTITIES, kind="experiment"):
    """The root mean square over these quantities."""
    points = {quantity: vugts(data, shape, quantity, kind) for quantity in quantities}
    return rms(np.concatenate([coefficient(shape, q, at) - values for q, (at, values) in points.items()]))


def held_section_errors(data):
    """NTNU's section: the RMS relative errors of the sway and heave forces, which are ρgζ|H| by Haskind's relation."""
    rows, turn = read(data / "cylinders/ntnu_section_forces.csv"), np.linspace(0, np.pi / 2, 20)
    rows = rows[rows["xi_B"] <= 1.5]
    radius = 0.0512 / 0.2  # lengths are in half beams
    bilge = np.c_[1 - radius * (1 - np.sin(turn)), radius * (1 - np.cos(turn)) - 1]
    contour = panel_contours((np.vstack([[0, -1], bilge, [1, 0]]),), 20)
    forces = np.abs([solve_section(contour, number, 1).kochin[0, :2] for number in rows["xi_B"]]) / 2
    return rms(forces / np.c_[rows["sway_force_nd"], rows["heave_force_nd"]] - 1)


def section(data):
    figure, grid = panels(2, 4, 2.2, sharex=True)
    frequency, series = np.linspace(0.1, 2, 60), ursell(data)
    for row, shape in zip(grid, AREAS, strict=True):
        for axes, quantity in zip(row, QUANTITIES, strict=True):
            axes.plot(frequency, coefficient(shape, quantity, frequency), **OURS)
            axes.plot(*vugts(data, shape, quantity), **MEASURED)
            label(axes, "ω √(B/2g)" if shape == "rectangle" else "", title=f"{shape}, {quantity}")
            axes.set(xlim=(0, 2), ylim=(0, None))
    for axes, quantity in zip(grid[0, 2:], QUANTITIES[2:], strict=True):
        axes.plot(series["omega_nd"], series[quantity], **OTHER, label="Ursell")
    grid[0, 2].legend()
    swaying = vugts_error(data, "semicircle", QUANTITIES[:2], "theory_curve")
    checks = [
        Check("Semicircle, a33, largest", "Ursell's series", THEORY, ursell_error(data, "a33"), 0.02, "%"),
        Check("Semicircle, b33, largest", "Ursell's series", THEORY, ursell_error(data, "b33"), 0.02, "%"),
        Check("Semicircle, a22 and b22, RMS", "Vugts' curves", CODE, swaying),
        *(
            Check(
                "Added mass and damping, RMS", "Vugts", MEASUREMENT, vugts_error(data, s), ship=s.capitalize()
            )
            for s in AREAS
        ),
        *(
            Check(
                f"{name} force, RMS",
                "NTNU",
                MEASUREMENT,
                error,
                unit="%",
                ship="Midship section",
            )
            for name, error in zip(("Sway", "Heave"), held_section_errors(data), strict=True)
        ),
    ]
    text = """Added mass is a/ρA and damping is b √(B/2g)/ρA, in sway (22) and heave (33). The comparison with Ursell
        includes the first irregular frequency. Most of the semicircle's error is in a33 at low frequency, where the
        tests scatter and lie below Ursell's exact solution too. The measured sway damping is higher than computed,
        probably because of viscosity. NTNU's midship section is a rectangle with round bilges, held in beam waves in a
        flume. Its records beyond ω²B/2g = 1.5 are poor, and are left out."""
    return Section("Cylinders", checks, figure, [text])

"""The added mass and damping of Wigley hulls III and IV, and hull III's wave loads, against Journée's tests."""

from functools import cache

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.plots.figures import label
from reference.tank_tests import wigley_model
from validation.page import MEASURED, Section, panels, phasor, read, rms, table
from validation.theories import STYLES, THEORIES, measured_check

# Journée's scales for hull III: length, mass, and the waterplane's stiffness in heave and pitch.
LENGTH, MASS, STIFFNESS = 3.0, 78.0, np.array([6119.0, 2874.0])
BREADTHS = {"III": 1, "IV": 2}  # over hull III's
FROUDES, MODES = (0.2, 0.3, 0.4), ("33", "55", "35", "53")
# Strip theory is a theory of high frequencies, and the tank's walls spoil the low ones.
LOWEST = 2.5


@cache
def _system(hull, froude, theory):
    return prepare(wigley_model(hull, froude).updated(THEORIES[theory])).system


def coefficients(mode, froude, frequency, hull="III", theory=0):
    """A/(ρ∇Lⁿ) and B √(L/g)/(ρ∇Lⁿ), as (frequencies, 2), at ωe √(L/g)."""
    met, system = frequency * np.sqrt(hw.GRAVITY / LENGTH), _system(hull, froude, theory)
    load = system.radiation(met, froude * np.sqrt(hw.GRAVITY * LENGTH))[:, int(mode[0]) - 1, int(mode[1]) - 1]
    if mode == "55":
        # Journée's C55 is the waterplane's alone, so the rest of the stiffness stays in his A55.
        load = load + system.panels.stiffness[4, 4] - BREADTHS[hull] * STIFFNESS[1]
    load = load / (met**2 * BREADTHS[hull] * MASS * LENGTH ** mode.count("5"))
    return np.c_[-load.real, load.imag * frequency]


def measured_coefficients(data, mode, froude, hull="III", lowest=LOWEST):
    rows = read(data / f"wigley/{hull}_radiation.csv")
    rows = rows[(rows["Fn"] == froude) & (rows["driven"] == int(mode[1])) & (rows["w_nd"] > lowest)]
    part = "self" if mode[0] == mode[1] else "cross"
    return rows["w_nd"], np.c_[rows[f"A_{part}"], rows[f"B_{part}"]]


def coefficient_errors(data, mode, hull, theory):
    """The RMS errors of A and B at all speeds, over the RMS of the measurements."""
    tests = {froude: measured_coefficients(data, mode, froude, hull) for froude in FROUDES}
    ours = np.vstack([coefficients(mode, froude, at, hull, theory) for froude, (at, _) in tests.items()])
    measured = np.vstack([values for _, values in tests.values()])
    return rms(ours - measured) / rms(measured)


def wave_loads(froude, lengths, theory=0):
    """Complex F3/(C33 ζ) and F5/(k C55 ζ): (lengths, 2)."""
    rao = hw.rao(wigley_model("III", froude).updated(THEORIES[theory]), lengths)
    loads = phasor(rao["load_amplitude"], rao["load_phase"])[:, [2, 4]] / STIFFNESS
    return loads / np.c_[np.ones(len(lengths)), 2 * np.pi / (LENGTH * lengths)]


def measured_wave_loads(data, froude):
    rows = read(data / "wigley/III_wave_loads.csv")
    rows = rows[rows["Fn"] == froude]
    return rows["lambda_L"], np.transpose([phasor(rows[n], rows[f"{n}_deg"]) for n in ("force3", "moment5")])


def wave_load_errors(data, froude, theory=0):
    """The size of the complex difference, so that phase counts: (lengths, 2)."""
    lengths, measured = measured_wave_loads(data, froude)
    return np.abs(wave_loads(froude, lengths, theory) - measured)


def draw(data, froude=0.3):
    figure, grid = panels(4, 5, 2.0)
    frequency, lengths = np.linspace(2, 7, 50), np.linspace(0.5, 2, 50)
    for rows, hull in zip((grid[:2], grid[2:]), BREADTHS, strict=True):
        for column, mode in zip(rows.T, MODES, strict=False):
            at, measured = measured_coefficients(data, mode, froude, hull, frequency[0])
            for part, axes in enumerate(column):
                for theory, style in enumerate(STYLES):
                    axes.plot(
                        frequency, coefficients(mode, froude, frequency, hull, theory)[:, part], **style
                    )
                axes.plot(at, measured[:, part], **MEASURED)
                axes.axhline(0, color="black", lw=0.5)
                label(axes, "ωe √(L/g)", title=f"{hull}, {'AB'[part]}{mode}")
    at, measured = measured_wave_loads(data, froude)
    for part, (axes, name) in enumerate(zip(grid[:2, 4], ("heave force", "pitch moment"), strict=True)):
        for theory, style in enumerate(STYLES):
            axes.plot(lengths, np.abs(wave_loads(froude, lengths, theory)[:, part]), **style)
        axes.plot(at, np.abs(measured[:, part]), **MEASURED)
        label(axes, "λ/L", title=f"III, {name}")
    for axes in grid[2:, 4]:
        axes.set_axis_off()
    grid[2, 4].legend(handles=grid[0, 4].lines, title=f"Fn {froude}", loc="center")
    return figure


def section(data):
    # (theory, hull, mode, A or B)
    errors = np.array(
        [
            [[coefficient_errors(data, m, hull, theory) for m in MODES] for hull in BREADTHS]
            for theory in (0, 1)
        ]
    )
    checks = [
        measured_check("Wigley III, IV", what, "Journée", errors[:, :, modes].mean(axis=(1, 2, 3)), unit="%")
        for what, modes in (
            ("A33 and B33, mean", [0]),
            ("A55 and B55, mean", [1]),
            ("Couplings, mean", [2, 3]),
        )
    ]
    loads = [rms(np.vstack([wave_load_errors(data, fn, theory) for fn in FROUDES])) for theory in (0, 1)]
    checks += [
        measured_check("Wigley III", f"{name}, RMS", "Journée", error)
        for name, error in zip(("Heave force", "Pitch moment"), np.transpose(loads), strict=True)
    ]
    rows = [
        [f"{hull}, {name}", *(f"{100 * error:.0f}" for error in errors[theory, place].ravel())]
        for place, hull in enumerate(BREADTHS)
        for theory, name in enumerate(("strip theory", "`rankine`"))
    ]
    blocks = [
        f"""Journée tested at Fn 0.2, 0.3 and 0.4. The wave loads are F3/(C33 ζ) and F5/(k C55 ζ), and their errors
        include phase. The table gives the RMS errors of added mass A and damping B, in percent of the measured RMS,
        for ωe √(L/g) above {LOWEST}. We assume that he subtracted only the waterplane's stiffness to find A55, and do
        the same.""",
        table(["Hull", *(letter + mode for mode in MODES for letter in "AB")], rows),
        """Strip theory gives poor pitch damping and couplings. Its terms in U/ωe grow without bound at low frequency,
        and it leaves out the ship's steady wave. The test suite checks those terms against Salvesen, Tuck and
        Faltinsen's formulas, so the error is the theory's.""",
    ]
    return Section("Wigley hulls: coefficients and wave loads", checks, draw(data), blocks)

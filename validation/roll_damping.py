"""The KVLCC2's measured roll decays, and Ikeda's method in its simplified and sectional forms."""

import math

import numpy as np
import trimesh

import hullwave as hw
from hullwave.linear.strip.solutions import solve_sections
from hullwave.linear.strip.theory import StripTheory
from hullwave.plots.figures import BLUE, label
from hullwave_plugins.damping.ikeda_formula import IkedaFormula
from hullwave_plugins.damping.ikeda_parts import IkedaSection, hull_lift
from validation.page import (
    CODE,
    FIT,
    MEASURED,
    MEASUREMENT,
    OTHER,
    OURS,
    SECOND,
    Check,
    Section,
    panels,
    read,
    rms,
    worst,
)

# SSPA's tests at 1:68: the speed in knots, and the damping ratio at 5° by a separate analysis.
RECORDS = {21337: (0, 0.0050), 21340: (15.5, 0.0142)}
PERIOD, SCALE = 2.545, 68
# Ikeda's cylinders of 1978, digitised by Alexandersson and Kjellberg: beam, draught, fullness, bilge radius if it is
# given, the mean measured C_R, and C_R by a separate coding of the method.
CYLINDERS = {
    "A": (0.280, 0.112, 1.000, 0.0, 7.045, 7.111),
    "B": (0.280, 0.112, 0.997, 0.01, 2.72, 2.777),
    "C": (0.280, 0.112, 0.995, 0.02, 0.9435, 0.941),
    "D": (0.280, 0.112, 0.988, 0.03, 0.8025, 0.631),
    "G": (0.185, 0.192, 0.799, None, 0.086, 0.0768),
    "H": (0.398, 0.193, 0.893, None, 0.063, 0.0168),
    "I": (0.237, 0.096, 0.977, None, 0.312, 0.423),
    "J": (0.343, 0.192, 0.593, None, 0.136, 0.141),
    "K": (0.193, 0.125, 0.541, None, 0.293, 0.308),
    "L": (0.151, 0.144, 0.430, None, 0.928, 1.106),
}


def record(data, test):
    return data / "roll_decay" / f"model_test_{test}.csv"


def tanker(knots, size=1.0):
    hull = {"mesh": hw.generate_hull(320, 58, 20.8, 30, volume=312_653, km=24.33), "lpp": 320 * size}
    loading = {"draught": 20.8 * size, "kg": 18.6 * size, "roll_period": 21 * size**0.5}
    return hw.Case(hull=hull | {"scale": size}, loading=loading, run={"speed": knots * hw.KNOT * size**0.5})


def calibration_error(found):
    return worst([found[f"simulated_{name}"] / found[name] - 1 for name in ("slope", "intercept")])


def formula(length, beam, breadth, block, midship, sinkage, frequency, keel_width, keel_length):
    """From the paper's parameters, which have no dimensions but for the first two."""
    draught, frequency = beam / breadth, frequency / math.sqrt(beam / (2 * hw.GRAVITY))
    kg = draught * (1 - sinkage)
    return IkedaFormula(
        length, beam, draught, block, midship, kg, frequency, keel_width * beam, keel_length * length
    )


def parts(f, degrees, speed=0.0):
    angle = math.radians(degrees)
    return np.array(
        [f.friction(speed), f.wave(speed), f.eddy(angle, speed), f.bilge_keels(angle), f.lift(speed)]
    )


def worked_value_error(data):
    """The largest in any part of any example, as a share."""
    keys = "L_m B_m B_over_d CB CM OG_over_d omega_hat bk_width_over_B bk_length_over_L"
    errors = []
    for row in read(data / "roll_damping/simplified_ikeda_examples_computed.csv"):
        f = formula(*row[keys.split()])
        errors += [
            parts(f, row["phi_deg"])[:4] / f.unit / list(row[["friction", "wave", "eddy", "bilge_keel"]]) - 1
        ]
    return worst(errors)


def paper_total(sinkage, frequency):
    """For the hull of Kawahara, Maekawa and Ikeda's figure 1."""
    f = formula(300, 50, 4, 0.65, 0.98, sinkage, frequency, 0.025, 0.2)
    return parts(f, 10).sum() / f.unit


def predicted_ratio(case, model, degrees):
    """The share of critical damping that this model and the hull's waves give at these amplitudes."""
    found = hw.damping(case.updated({"forces.damping": model}), speeds=[case.run.speed], amplitudes=degrees)
    return found["total"].values[0]


def sectional_worked_errors():
    """Against the Faust's and the S175's values in rolldecay-estimators, and a separate coding of the rest."""
    faust, roll = IkedaSection(32.26, 9.5, 0.93, -5.4, 5.0), (math.radians(10), 2 * math.pi / 27.6)
    s175, small = IkedaSection(25.4, 9.5, 0.95, 0.02, 3.0), (math.radians(5), 2 * math.pi / 20)
    pairs = [
        (1025 * faust.keel_drag(*roll, 0.4), 3.509034e5),
        (1025 * faust.keel_pressure(*roll, 0.4), 1.246189e6),
        (1025 * 220 * IkedaSection(32.26, 9.5, 0.61, -5.4).friction(*roll, 1.15e-6), 1.968256e6),
        (1025 * hull_lift(220, 32.26, 9.5, 0.93, -5.4, 10), 1.734463414e8),
        (1025 * s175.keel_drag(*small, 0.4), 1.38498e5),
        (1025 * s175.keel_pressure(*small, 0.4), 2.88237e5),
        (IkedaSection(30, 10, 0.95, 2, 2).eddy_coefficient(), 0.638739),
        (IkedaSection(120, 19, 0.999, 0, 1.97).eddy_coefficient(), 117.8),
    ]
    return np.array([ours / theirs - 1 for ours, theirs in pairs])


def cylinder_coefficients():
    """Rows of our C_R, the measured one, and the separate coding's."""
    return np.array([(IkedaSection(*c[:3], 0, c[3]).eddy_coefficient(), *c[4:]) for c in CYLINDERS.values()])


def rounded_prism(length, beam, depth, radius):
    angle = np.linspace(0, math.pi / 2, 17)
    half = [
        *zip(beam / 2 - radius * (1 - np.sin(angle)), radius * (1 - np.cos(angle)), strict=True),
        (beam / 2, depth),
    ]
    return trimesh.convex.convex_hull(
        [(x, s * y, z) for x in (-length / 2, length / 2) for s in (-1, 1) for y, z in half]
    )


@hw.hydrodynamics("lone_sections")
def lone_sections(ship):
    """Strip theory without the flow round the ends, which the walls of a flume prevent."""
    return StripTheory(solve_sections(ship.sections), (-ship.midships, -ship.water_level), ship.density)


def ntnu_motions(data, forces):
    """The section's rows, and our six amplitudes over ζ or kζ."""
    rows, length, found = read(data / "cylinders/ntnu_section_motions.csv"), 2.0, []
    rows = rows[rows["xi_B"] <= 1.5]
    spring = {"spring": lambda state: hw.Wrench(sway=-60 * length / 0.586 * state.y)}
    case = hw.Case(
        hull={"mesh": rounded_prism(length, 0.4, 0.256, 0.0512)},
        loading={"draught": 0.2, "gm": 0.063, "kxx": 0.144, "water_density": 1000},
        forces=forces | spring,
        hydrodynamics={"model": lone_sections},
    )
    for row in rows:
        wave = {
            "model": "regular",
            "amplitude": row["wave_amp_m"],
            "length": math.pi * 0.4 / row["xi_B"],
            "heading": 90,
        }
        rao = hw.rao(
            case.updated({"sea": wave, "run.free": row["free"].split("+")}), [wave["length"] / length]
        )
        found.append(rao["amplitude"].values[0])
    return rows, np.array(found)


def ntnu_checks(data, axes):
    def check(what, error, unit=""):
        return Check(what, "NTNU", MEASUREMENT, error, unit=unit, ship="Midship section")

    rows, damped = ntnu_motions(data, {"damping": {"model": "ikeda_sections", "viscosity": 1e-6}})
    free = {name: np.char.find(rows["free"], name) >= 0 for name in ("sway", "heave", "roll")}
    checks = [
        check(f"{name.capitalize()}, RMS", rms((damped[:, column] - rows[f"{name}_over_A"])[free[name]]))
        for column, name in ((1, "sway"), (2, "heave"))
    ]
    measured, slope = rows["roll_deg"][free["roll"]], np.degrees(rows["wave_amp_m"] * rows["xi_B"] / 0.2)
    for name, found, style in (
        ("`ikeda_sections`", damped, {"marker": "o", "color": BLUE}),
        ("inviscid", ntnu_motions(data, {})[1], {"marker": "x", "color": OTHER["color"]}),
    ):
        roll = (found[:, 3] * slope)[free["roll"]]
        for what, chosen in ("above", measured > 10), ("below", measured <= 10):
            checks.append(check(f"Roll {what} 10°, {name}, RMS", rms((roll / measured - 1)[chosen]), "%"))
        axes.plot(measured, roll, ls="", ms=4, **style, label=name.strip("`"))
    axes.axline((0, 0), slope=1, color="black", lw=0.7)
    axes.legend(fontsize=8)
    label(axes, "measured roll (°)", "computed roll (°)", "NTNU's section in beam waves")
    return checks


def section(data):
    figure, (charts, (paper, flume)) = panels(2, 2, 2.9)
    periods, ratios, fits, predictions, angles = [], [], [], [], np.arange(1, 11)
    for axes, (test, (knots, ratio)) in zip(charts, RECORDS.items(), strict=True):
        model = tanker(knots, 1 / SCALE)
        found = hw.decay(record(data, test), tanker(knots), scale=SCALE)
        periods.append(found["period"].item() / math.sqrt(SCALE) / PERIOD - 1)
        ratios.append(found["damping_ratio"].item() / ratio - 1)
        fits.append((calibration_error(found), found.attrs["iterations"]))
        axes.plot(found["amplitude"], found["decrement"], **MEASURED)
        axes.plot(found["simulated_amplitude"], found["simulated_decrement"], color=BLUE, label="calibrated")
        for name, style in ("ikeda", OTHER), ("ikeda_sections", SECOND):
            predicted = predicted_ratio(model, name, angles)
            error = np.interp(5, angles, predicted) / found["damping_ratio"].item() - 1
            what, target = (
                f"Roll damping at {knots} kn, `{name}`",
                None if name == "ikeda" else 0.35,
            )
            predictions.append(Check(what, "SSPA", MEASUREMENT, error, target, "%", "KVLCC2"))
            axes.plot(angles, np.pi * predicted, **style, label=name)
        label(axes, "amplitude (°)", "decrement per half cycle", f"KVLCC2 at {knots} kn")
        axes.set_ylim(0)
    charts[0].legend(fontsize=8)

    full = read(data / "roll_damping/kawahara2009_fig1_full_ikeda.csv")
    ours = np.array([paper_total(row["OG_over_d"], row["omega_hat"]) for row in full])
    for sinkage in np.unique(full["OG_over_d"]):
        chosen = full["OG_over_d"] == sinkage
        paper.plot(full["omega_hat"][chosen], ours[chosen], **OURS)
        paper.plot(full["omega_hat"][chosen], full["total"][chosen], **OTHER, label="Ikeda's full method")
    paper.legend(handles=paper.lines[:2], fontsize=8)
    label(paper, "ω √(B/2g)", "B44 √(B/2g)/(ρ∇B²)", "Simplified Ikeda, at two heights of G")

    cylinders, measured, _ = cylinder_coefficients().T
    error, iterations = np.max(fits, axis=0)
    checks = [
        Check("Period of the decays, largest", "A separate analysis", CODE, worst(periods), 0.005, "%"),
        Check("Damping of the decays, largest", "A separate analysis", CODE, worst(ratios), 0.1, "%"),
        Check(
            f"Calibrated slope and intercept, after {iterations:.0f} runs",
            "SSPA's decays",
            FIT,
            error,
            0.02,
            "%",
        ),
        Check(
            "Simplified Ikeda, each part, largest",
            "Worked values",
            CODE,
            worked_value_error(data),
            0.001,
            "%",
        ),
        Check(
            "Simplified Ikeda, total, largest",
            "Ikeda's full method",
            FIT,
            worst(ours / full["total"] - 1),
            unit="%",
        ),
        Check(
            "Sectional Ikeda, each part, largest",
            "Worked values",
            CODE,
            worst(sectional_worked_errors()),
            0.001,
            "%",
        ),
        Check(
            "Sectional Ikeda, eddies of ten cylinders, median",
            "Ikeda's tests",
            FIT,
            np.median(np.abs(cylinders / measured - 1)),
            unit="%",
        ),
        *predictions,
        *ntnu_checks(data, flume),
    ]
    blocks = [
        """**KVLCC2.** The hull is generated from its particulars, and damping is compared at 5° and at model scale. The
        calibration only shows that a simulation reproduces the decay it was given. The simplified Ikeda formula is its
        authors' regression on the full method. Both forms are too high at rest. Friction and wave damping alone make
        three quarters of the measured damping, and the method adds eddies at any amplitude, although a round bilge may
        shed none. Prefer a decay test if you have one.""",
        """**Midship section.** NTNU's [section](#cylinders) floats in beam waves. It spans the flume, so the flow round
        the ends is left out. The computed heave has no viscous damping, and is too high at resonance. Near roll
        resonance, the roll still grew by 12 to 17 % while it was measured.""",
    ]
    return Section("Roll damping", checks, figure, blocks)

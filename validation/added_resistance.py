"""Mean added resistance, against Capytaine at rest, Journée's peaks and ShipX VERES."""

import numpy as np

import hullwave as hw
from hullwave.plots.figures import BLUE, GREEN, label
from reference.ships import regular, s175, wigley
from reference.tank_tests import PANELS, STRIPS, wigley_model
from validation.page import CODE, MEASUREMENT, OTHER, Check, Section, panels, read, table, worst
from validation.wigley_motions import capytaine

METHODS = {"maruo": BLUE, "gerritsma_beukelman": GREEN}
HULLS = "I", "II", "III", "IV"


def curve(case, lengths, **keys):
    """On strip theory, unless the case names another stage 1."""
    return hw.resistance(case if case.hydrodynamics else case.updated(STRIPS), lengths, **keys)[
        "coefficient"
    ].values[0]


def drift_at_rest(data, method="maruo", heading=180, kg=0.17):
    """Lengths, and our and Capytaine's coefficients for the Wigley III."""
    lengths, force = capytaine(data, "mean_drift_nd", "surge", kg, heading)
    # Oblique waves of 1.2 L set off a roll that only waves damp.
    chosen = (lengths >= 0.7) & (lengths <= 2) & ((heading == 180) | (np.abs(lengths - 1.2) > 0.05))
    case = wigley(kg=kg).updated({"sea": regular(0.01, 3, heading)})
    return lengths[chosen], curve(case, lengths[chosen], method=method), -force.real[chosen]


def s175_under_way(data, knots, method):
    """Lengths, and our and VERES' coefficients in head seas."""
    rows = read(data / "s175/veres_added_resistance.csv")
    rows = rows[(np.abs(rows["speed_ms"] - knots * hw.KNOT) < 0.1) & (rows["heading_deg_0_is_head"] == 0)]
    rows = rows[(rows["omega"] > 0.4) & (rows["omega"] < 0.85)]
    lengths = 2 * np.pi * hw.GRAVITY / (175 * rows["omega"] ** 2)
    return lengths, curve(s175(data, knots * hw.KNOT), lengths, method=method), rows["added_resistance"]


def share_of_peak(_lengths, ours, theirs):
    """The largest difference between two curves, over the second's peak."""
    return worst(ours - theirs) / theirs.max()


def peak(model, froude, method="maruo", theory=()):
    case = wigley_model(HULLS[model - 1], froude).updated(dict(theory))
    return curve(case, np.arange(0.7, 1.7, 0.02), method=method).max()


def draw(curves):
    figure, row = panels(1, len(curves), 2.8)
    for axes, ((title, source), found) in zip(row, curves.items(), strict=True):
        for method, (lengths, ours, _) in found.items():
            axes.plot(lengths, ours, color=METHODS[method], label=method)
        axes.plot(lengths, found["maruo"][2], **OTHER, marker="o", ms=3, label=source)
        label(axes, "λ/L", "R/(ρgζ²B²/L)", title)
        axes.legend(fontsize=8)
    return figure


def section(data):
    curves = {
        ("Wigley III at rest", "Capytaine"): {method: drift_at_rest(data, method) for method in METHODS}
    }
    for knots in 5, 20:
        curves[f"S175 at {knots} kn", "ShipX VERES"] = {m: s175_under_way(data, knots, m) for m in METHODS}
    checks = []
    for (title, source), both in curves.items():
        for method, found in both.items():
            what = f"`{method}`, {title}, largest"
            target = 0.2 if (method, source) == ("maruo", "Capytaine") else None
            checks.append(Check(what, source, CODE, share_of_peak(*found), target, "%"))

    tests = read(data / "wigley/added_resistance_peaks.csv")
    measured, slender = tests["measured_peak"], np.isin(tests["hull"], ("I", "III")) & (tests["Fn"] < 0.35)

    def peaks(method, theory=()):
        return np.array([peak(HULLS.index(test["hull"]) + 1, test["Fn"], method, theory) for test in tests])

    def mean_error(values, chosen=...):
        return np.abs(values / measured - 1)[chosen].mean()

    strips, rankine = {method: peaks(method) for method in METHODS}, peaks("maruo", PANELS)
    for ships, method, chosen, target in (
        ("Wigley I–IV", "maruo", ..., None),
        ("Wigley I–IV", "gerritsma_beukelman", ..., None),
        ("Wigley I, III", "maruo", slender, 0.3),
    ):
        what = f"Peak added resistance{' to Fn 0.3' * (chosen is slender)}, `{method}`, mean"
        ours, theirs = (mean_error(v, chosen) for v in (strips[method], tests[f"other_strip_code_{method}"]))
        panel = mean_error(rankine, chosen) if method == "maruo" else None
        checks.append(
            Check(what, "Journée", MEASUREMENT, ours, target, "%", ships, panel, ("michell", theirs))
        )
    columns = {
        "Wigley hull": [f"{t['hull']}, Fn {t['Fn']}" for t in tests],
        "Measured": [f"{t['measured_peak']}{' (noisy)' * bool(t['note'])}" for t in tests],
        "`maruo`, `rankine`": [f"{value:.1f}" for value in rankine],
    }
    for method, values in strips.items():
        pairs = zip(values, tests[f"other_strip_code_{method}"], strict=True)
        columns[f"`{method}`, strip theory"] = [f"{ours:.1f} ({theirs})" for ours, theirs in pairs]
    blocks = [
        """The errors above are shares of the other code's peak. The table below gives peaks of R/(ρgζ²B²/L), with those
        of michell, another strip code, in brackets.""",
        table(list(columns), list(zip(*columns.values(), strict=True))),
        """With strip theory, neither method is reliable on these hulls. Added resistance grows with the square of the
        relative motion, so it magnifies the errors in heave and pitch. Strip theory also leaves out the steady wave,
        and neither method includes wave breaking at the bow. Gerritsma and Beukelman's method is far too high at rest,
        and on the slender hulls, I and III, from Fn 0.3. The Rankine panels do better on average. They still give only
        about half the peak on the broad hull IV, and too much on hull III from Fn 0.3.""",
        """No factor is fitted. However, we chose the form of Maruo's sources on strips by comparing several with the
        Wigley hulls and the S175, so those are not blind tests.""",
    ]
    return Section("Added resistance in head seas", checks, draw(curves), blocks)

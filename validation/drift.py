"""Maruo's formula on the Rankine panels, against measurements, Capytaine and SNNM."""

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.plots.figures import label
from reference.capytaine_runs import capytaine_at_rest
from reference.pressure_drift import resistance_by_pressure
from reference.ships import real_hull, regular, s175
from reference.tank_tests import (
    PANELS,
    STRIPS,
    WIGLEY_SERIES,
    container_ship,
    tanker,
    wigley_model,
    wigley_runs,
)
from validation.page import (
    CODE,
    ITSELF,
    OTHER,
    Check,
    Section,
    panels,
    read,
    rms,
    table,
    worst,
)
from validation.rankine import AT_REST
from validation.theories import STYLES, THEORIES, measured_check

NAMES = "coefficient", "side_force", "yaw_moment"
LENGTHS = np.linspace(0.5, 2, 31)


def curve(case, lengths, heading=180, name="coefficient", **keys):
    """On strip theory, unless the case names another stage 1."""
    case = case if case.hydrodynamics else case.updated(STRIPS)
    return hw.resistance(case.updated({"sea": regular(1e-4, 100.0, heading)}), lengths, **keys)[name].values[
        0
    ]


def wigley_errors(data, series):
    """The RMS error by each theory, and the largest measurement."""
    runs, case = wigley_runs(data, *series), wigley_model(*series)
    runs = runs[np.isfinite(runs["added_resistance"])]
    found = np.transpose([curve(case.updated(theory), runs["lambda_L"]) for theory in THEORIES])
    return rms(found - runs["added_resistance"][:, None]), runs["added_resistance"].max()


def s175_errors(data):
    """Over the largest measurement, the worst errors of resistance, on panels and strips, and of side force."""
    rows = read(data / "ship_tests/s175_drift.csv")
    case = s175(data, 0.15 * np.sqrt(hw.GRAVITY * 175)).updated({"loading.kyy": 0.269 * 175})
    case = case.updated({"forces": {"damping": {"model": "roll_damping", "ratio": 0.05}}})
    errors = []
    for quantity, name in ("added_resistance", "coefficient"), ("sway_drift", "side_force"):
        runs = rows[rows["quantity"] == quantity]
        found = curve(case.updated(PANELS), runs["lambda_L"], runs["heading_deg"][0].item(), name)
        errors.append(worst(found - np.abs(runs["value"])) / worst(runs["value"]))
        if name == "coefficient":
            errors.append(worst(curve(case, runs["lambda_L"]) - runs["value"]) / worst(runs["value"]))
    return errors


def from_capytaine(case):
    """For each of the three, the largest difference over Capytaine's largest value."""
    (lengths, headings), case = AT_REST, case.updated({"run.froude": 0.0, "run.free": hw.MOTIONS})
    ship = prepare(case).ship
    unit = ship.density * hw.GRAVITY * ship.beam**2 / ship.lpp * np.array([-1, 1, ship.lpp])
    theirs = capytaine_at_rest(case, lengths, headings, 8000, drift=True) / unit
    ours = np.transpose([[curve(case.updated(PANELS), lengths, h, name) for h in headings] for name in NAMES])
    return np.abs(ours - theirs).max(axis=(0, 1)) / np.abs(theirs).max(axis=(0, 1))


def section(data):
    errors = np.array([np.divide(*wigley_errors(data, series)) for series in WIGLEY_SERIES])
    resistance, on_strips, side = s175_errors(data)
    tests = "Yasukawa and Adnan"
    checks = [
        measured_check(
            "Wigley II–IV", "Added resistance, mean RMS", "Journée", errors.mean(axis=0), 0.24, "%"
        ),
        measured_check("S175", "Added resistance, largest", tests, (on_strips, resistance), 0.2, "%"),
        measured_check("S175", "Side force, largest", tests, (None, side), 0.3, "%"),
    ]
    for froude, length in (0.2, 0.93), (0.3, 1.2):
        case = wigley_model("III", froude).updated(PANELS)
        error = curve(case, [length]).item() / resistance_by_pressure(case, length) - 1
        checks.append(
            Check(f"Wigley III, Fn {froude}, at the peak", "Pressure on the hull", ITSELF, error, 0.15, "%")
        )
    dtc = real_hull(data, "dtc_openfoam.stl.gz", lpp=355).updated({"run.froude": 0.218})
    ships = {"Tanker, Fn 0.157": tanker(data), "KCS, Fn 0.26": container_ship(data), "DTC, Fn 0.218": dtc}
    for name, case in list(ships.items())[:2]:
        for what, error in zip(("resistance", "side force", "yaw moment"), from_capytaine(case), strict=True):
            title = f"{name.split(',')[0]} at rest, {what}"
            checks.append(Check(title, "Capytaine", CODE, error, 0.1, "%"))
    figure, row = panels(1, 3, 2.8)
    for axes, (name, case) in zip(row, ships.items(), strict=True):
        ours, formula = curve(case.updated(PANELS), LENGTHS), curve(case, LENGTHS, method="snnm")
        checks.append(Check(f"{name}, peak", "SNNM", CODE, ours.max() / formula.max() - 1, 0.3, "%"))
        axes.plot(LENGTHS, ours, **STYLES[1] | {"label": "maruo, rankine"})
        axes.plot(LENGTHS, curve(case, LENGTHS), **STYLES[0] | {"label": "maruo, strip theory"})
        axes.plot(LENGTHS, formula, **OTHER, label="snnm")
        label(axes, "λ/L", "R/(ρgζ²B²/L)", name)
        axes.set_ylim(0)
    row[0].legend(fontsize=8)
    rows = [
        [name, *(f"{100 * error:.0f}" for error in column)]
        for name, column in zip(("Strip theory", "`rankine`"), errors.T, strict=True)
    ]
    at_rest = worst([wigley_errors(data, (hull, 0))[0] for hull in ("III", "IV")])
    blocks = [
        """The method is `maruo`. Errors against tests and Capytaine are shares of the largest reference value. The rows
        for Capytaine give the largest difference from its far-field drift at five headings, for λ/L from 0.5 to 2.5.
        SNNM is a formula fitted to tests of many ships. These are the RMS errors, in percent, of the Wigley hulls'
        added resistance for λ/L above 0.5:""",
        table(["Hull, Fn", *(f"{hull}, {froude}" for hull, froude in WIGLEY_SERIES)], rows),
        f"""At rest, the RMS errors of R/(ρgζ²B²/L) on hulls III and IV are at most {at_rest:.1f}, which is about the
        scatter of the tests. The S175's six points were read from figures, and its roll damping is assumed. Its
        computed resistance is too high, and its side force falls too soon as the waves lengthen.""",
    ]
    return Section("Drift from the Rankine panels", checks, figure, blocks)

"""The heave and pitch of the KCS and the DTMB 5512 in head seas, against model tests."""

import numpy as np

import hullwave as hw
from reference.ships import first_harmonic, regular
from reference.tank_tests import PANELS, container_ship, frigate
from validation.page import FIT, Check, Section, panels, read, rms, rounded, table
from validation.theories import draw_motion, measured_check, rms_errors


def model_tests(data):
    """By ship, Froude number and motion: the case, the lengths, the motion and its measured amplitudes."""
    rows = read(data / "ship_tests/kcs_head.csv")
    tests = {
        ("KCS", 0.26, name): (container_ship(data), rows["lambda_L"], name, rows[name])
        for name in ("heave", "pitch")
    }
    rows = read(data / "ship_tests/dtmb5512_head.csv")
    for froude in np.unique(rows["Fn"]).tolist():
        runs = rows[rows["Fn"] == froude]
        for name, values in ("heave", runs["heave_over_A"]), ("pitch", runs["pitch_over_kA"]):
            if np.isfinite(values).any():
                tests["DTMB 5512", froude, name] = frigate(data, froude), runs["lambda_L"], name, values
    return tests


def errors_with_drag(data):
    """The RMS errors of the KCS's heave and pitch, simulated with the drag of its bilges in waves λ/60 high."""
    rows, found = read(data / "ship_tests/kcs_head.csv"), []
    drag = {"model": "cross_flow_drag", "vertical": "sections"}
    case = container_ship(data).updated(PANELS | {"forces.drag": drag, "run.duration": 300})
    for length in 230 * rows["lambda_L"]:
        amplitude, number = length / 120, 2 * np.pi / length
        result = hw.simulate(case.updated({"sea": regular(amplitude, length)}))
        met = 2 * np.pi / result.attrs["encounter_period"]
        heave, pitch = (
            abs(first_harmonic(result, name, met, 200)) / amplitude for name in ("heave", "pitch")
        )
        found.append((heave, np.radians(pitch) / number))
    return rms(np.array(found) - np.c_[rows["heave"], rows["pitch"]])


def section(data):
    tests, (figure, grid) = model_tests(data), panels(2, 4, 2.4)
    for axes, ((ship, froude, _), (case, lengths, name, values)) in zip(
        grid.flat, tests.items(), strict=True
    ):
        draw_motion(axes, case, name, lengths, values, f"{ship}, Fn {froude:g}")
    grid[0, 2].legend(fontsize=8, loc="lower right")
    errors = {key: rms_errors(*test) for key, test in tests.items()}
    heave = {
        fn: error for (ship, fn, name), error in errors.items() if (ship, name) == ("DTMB 5512", "heave")
    }
    workshop, authors = "Tokyo 2015 workshop", "Irvine, Longo and Stern"
    checks = [
        measured_check("KCS", "Heave at Fn 0.26, RMS", workshop, errors["KCS", 0.26, "heave"], 0.08),
        measured_check("KCS", "Pitch at Fn 0.26, RMS", workshop, errors["KCS", 0.26, "pitch"], 0.1),
        measured_check("DTMB 5512", "Heave, largest RMS", authors, np.max([*heave.values()], axis=0), 0.07),
        measured_check("DTMB 5512", "Pitch at rest, RMS", authors, errors["DTMB 5512", 0, "pitch"]),
    ]
    checks += [
        Check(f"KCS, {name} with `rankine` and the drag of the bilges, RMS", workshop, FIT, error, target)
        for name, error, target in zip(("heave", "pitch"), errors_with_drag(data), (0.06, 0.05), strict=True)
    ]
    rows = [
        [name, *(rounded(error[theory]) for error in heave.values())]
        for theory, name in enumerate(("Strip theory", "`rankine`"))
    ]
    blocks = [
        """The drag is `cross_flow_drag` with `vertical = "sections"`, in simulations with waves λ/60 high. Its one
        constant was set from this heave. The figure and the opening table are linear, and have no drag.""",
        """The DTMB 5512's points were read from plots, to about 0.01. These are its RMS errors in heave:""",
        table(["Fn", *(f"{froude:g}" for froude in heave)], rows),
    ]
    return Section("KCS and DTMB 5512 in head seas", checks, figure, blocks)

"""The heave and pitch of the KCS and the DTMB 5512 in head seas, against model tests."""

import numpy as np

from reference.tank_tests import container_ship, frigate
from validation.page import Section, panels, read, rounded, table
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
    rows = [
        [name, *(rounded(error[theory]) for error in heave.values())]
        for theory, name in enumerate(("Strip theory", "`rankine`"))
    ]
    blocks = [
        """The DTMB 5512's points were read from plots, to about 0.01. These are its RMS errors in heave:""",
        table(["Fn", *(f"{froude:g}" for froude in heave)], rows),
    ]
    return Section("KCS and DTMB 5512 in head seas", checks, figure, blocks)

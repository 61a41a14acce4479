"""The heave and pitch of Wigley hulls II and IV in head seas, against Journée's tests."""

import numpy as np

from reference.tank_tests import WIGLEY_SERIES, wigley_model
from validation.page import Section, panels, read, rounded, table
from validation.theories import draw_motion, measured_check, rms_errors

NAMES = "heave", "pitch"
AT_REST = "IV", 0
UNDER_WAY = [series for series in WIGLEY_SERIES if series[0] != "III"]


def runs(data, hull, froude):
    """Lengths, and by name heave/ζ and pitch/kζ."""
    rows = read(data / "wigley/II_III_IV_runs.csv")
    rows = rows[(rows["hull"] == hull) & (rows["Fn"] == froude)]
    return rows["lambda_L"], {"heave": rows["heave"], "pitch": rows["pitch"] * rows["lambda_L"]}


def series_errors(data, series):
    """RMS: (heave or pitch, theory)."""
    lengths, measured = runs(data, *series)
    return np.array([rms_errors(wigley_model(*series), lengths, name, measured[name]) for name in NAMES])


def draw(data):
    figure, grid = panels(2, 4, 2.4)
    for column, series in zip(grid.T, [AT_REST, *UNDER_WAY], strict=True):
        lengths, measured = runs(data, *series)
        for axes, name in zip(column, NAMES, strict=True):
            draw_motion(
                axes, wigley_model(*series), name, lengths, measured[name], "{}, Fn {}".format(*series)
            )
    grid[1, 0].legend(fontsize=8, loc="lower right")
    return figure


def section(data):
    errors = {series: series_errors(data, series) for series in WIGLEY_SERIES}
    checks = [
        measured_check("Wigley IV", f"{name.capitalize()} at rest, RMS", "Journée", error)
        for name, error in zip(NAMES, series_errors(data, AT_REST), strict=True)
    ]
    checks += [
        measured_check("Wigley II–IV", f"{name.capitalize()} under way, mean RMS", "Journée", error, target)
        for name, error, target in zip(NAMES, np.mean([*errors.values()], axis=0), (0.08, 0.22), strict=True)
    ]
    rows = [["{}, Fn {}".format(*series), *map(rounded, errors[series].ravel())] for series in UNDER_WAY]
    blocks = [
        """These hulls are broad, with L/B = 5. The table gives their RMS errors under way. The opening table has the
        mean of these three series and hull III's three.""",
        table(
            ["Hull", "Heave, strip theory", "Heave, `rankine`", "Pitch, strip theory", "Pitch, `rankine`"],
            rows,
        ),
        """Hull II's measured pitch falls below the wave slope in long waves, and neither theory reproduces that. The
        Rankine panels also give it a resonance peak that the tests do not show.""",
    ]
    return Section("Wigley II and IV: heave and pitch", checks, draw(data), blocks)

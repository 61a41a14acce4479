"""Strip theory and the Rankine panels, side by side. Every array here has them in that order on its first axis."""

import numpy as np

from hullwave.plots.figures import BLUE, GREEN, label
from reference.ships import motions
from reference.tank_tests import PANELS, STRIPS
from validation.page import MEASURED, MEASUREMENT, Check

THEORIES = STRIPS, PANELS
STYLES = {"color": BLUE, "label": "strip theory"}, {"color": GREEN, "ls": "-.", "label": "rankine"}
COLUMNS = {"heave": 2, "roll": 3, "pitch": 4}
SCALED = {"heave": "heave/ζ", "roll": "roll/kζ", "pitch": "pitch/kζ"}


def amplitudes(case, lengths, motion, heading=180):
    """Over ζ or kζ: (2, lengths)."""
    return np.abs([motions(case.updated(each), lengths, heading)[:, COLUMNS[motion]] for each in THEORIES])


def rms_errors(case, lengths, motion, measured):
    """In head seas, over the values that were measured: (2,)."""
    return np.sqrt(np.nanmean((amplitudes(case, lengths, motion) - measured) ** 2, axis=1))


def measured_check(ship, what, source, errors, target=None, unit="", peer=None):
    """A row of the opening table. The target is for the panels."""
    return Check(what, source, MEASUREMENT, errors[0], None, unit, ship, errors[1], peer, target)


def draw_motion(axes, case, motion, tested, measured, title):
    """Both theories and the tests in head seas, against wave length."""
    lengths = np.linspace(0.5, max(2.4, tested.max()), 96)
    for values, style in zip(amplitudes(case, lengths, motion), STYLES, strict=True):
        axes.plot(lengths, values, **style)
    axes.plot(tested, measured, **MEASURED)
    label(axes, "λ/L", SCALED[motion], title)
    axes.set_ylim(0)

"""The S175 container ship's heave and pitch, against ShipX VERES."""

import numpy as np

import hullwave as hw
from hullwave.plots.figures import BLUE, GREEN, RED, label
from reference.ships import motions, s175
from validation.page import CODE, MEASURED, Check, Section, panels, read, rms

KNOTS = 0, 5, 10, 15, 20


def curves(data, knots):
    """By heading: lengths, and our and VERES' heave/ζ and pitch/kζ, each (lengths, 2)."""
    rows, found = read(data / "s175/veres_motion_rao.csv"), {}
    rows = rows[np.abs(rows["speed_ms"] - knots * hw.KNOT) < 0.1]
    for heading in range(0, 181, 30):
        chosen = rows[rows["heading_deg_0_is_head"] == 180 - heading]
        number = chosen["omega"] ** 2 / hw.GRAVITY
        lengths = 2 * np.pi / (175 * number)
        ours = np.abs(motions(s175(data, knots * hw.KNOT), lengths, heading))[:, [2, 4]]
        found[heading] = lengths, ours, np.c_[chosen["heave_amp"], chosen["pitch_amp"] / number]
    return found


def worst_rms(found):
    """Of heave and of pitch, each at its worst heading."""
    return np.max([rms(ours - theirs) for _, ours, theirs in found.values()], axis=0)


def section(data):
    found = {knots: curves(data, knots) for knots in KNOTS}
    figure, grid = panels(2, 4, 2.2, sharex=True)
    for column, heading in zip(grid.T, (180, 120, 60, 0), strict=True):
        for knots, colour in (0, BLUE), (10, RED), (20, GREEN):
            lengths, ours, theirs = found[knots][heading]
            for row, axes in enumerate(column):
                axes.plot(lengths, ours[:, row], color=colour, label=f"{knots} kn")
                axes.plot(lengths, theirs[:, row], **MEASURED | {"color": colour, "label": None})
                axes.set_xlim(0, 3)
        label(column[0], y="heave/ζ" * (heading == 180), title=f"heading {heading}°")
        label(column[1], "λ/L", "pitch/kζ" * (heading == 180))
    grid[0, 3].legend(fontsize=8)
    errors = np.max([worst_rms(each) for each in found.values()], axis=0)
    checks = [
        Check(f"{name}, largest RMS", "ShipX VERES", CODE, error, 0.1)
        for name, error in zip(("Heave", "Pitch"), errors, strict=True)
    ]
    text = f"""The comparison covers {KNOTS[0]} to {KNOTS[-1]} kn, and head to following seas. Lines are Hullwave and
        circles are VERES, with the same offsets and loading. Roll is not compared, because VERES' roll damping is
        unknown."""
    return Section("S175 against another strip theory", checks, figure, [text])

"""The Wigley III's heave and pitch in head seas, against Journée's tests, PDStrip and Capytaine."""

from functools import cache

import numpy as np

import hullwave as hw
from hullwave.plots.figures import GREY, label
from reference.ships import motions, wigley
from reference.tank_tests import PANELS
from validation.page import (
    CODE,
    MEASURED,
    MEASUREMENT,
    OTHER,
    SECOND,
    Check,
    Section,
    panels,
    phasor,
    read,
    rms,
    worst,
)
from validation.theories import STYLES

NAMES, COLUMNS = ("heave", "pitch"), [2, 4]
# The most that the RMS error in heave and in pitch should be, by Froude number.
TARGETS = {0: (None, None), 0.2: (0.12, 0.25), 0.3: (0.25, 0.45), 0.4: (None, None)}
_read = cache(read)


def pdstrip(data, kg, froude, heading):
    """Lengths, and complex motions (lengths, 6)."""
    rows = _read(data / "wigley/pdstrip_wigley3.csv")
    rows = rows[(rows["KG_m"] == kg) & (rows["Fn"] == froude) & (rows["heading_deg"] == heading)]
    values = [phasor(rows[f"{name}_amp"], rows[f"{name}_phase_deg"]) for name in hw.MOTIONS]
    return rows["lambda_over_L"], np.transpose(values)


def capytaine(data, quantity, motion, kg=0.17, heading=180):
    """Lengths, and complex values."""
    rows = _read(data / "wigley/capytaine_wigley3.csv")
    rows = rows[(rows["quantity"] == quantity) & (rows["KG_m"] == kg) & (rows["dof_i"] == motion)]
    rows = rows[np.where(rows["dof_j"] == "", rows["heading_deg"] == heading, rows["dof_j"] == motion)]
    return rows["lambda_over_L"], rows["re"] + 1j * rows["im"]


def journee(data, froude):
    """Lengths, and heave/ζ and pitch/kζ as (lengths, 2)."""
    if froude:
        rows = read(data / "wigley/III_motions.csv")
        rows = rows[rows["Fn"] == froude]
    else:
        rows = read(data / "wigley/III_motions_fn000.csv")
        # The pitch at 0.5 is a misprint, and PDStrip's table starts there.
        rows = rows[rows["lambda_L"] > 0.5]
    return rows["lambda_L"], np.c_[rows["heave"], rows["pitch"] * rows["lambda_L"]]


def as_tested(froude, lengths, theory=()):
    return np.abs(motions(wigley(froude, free=NAMES).updated(dict(theory)), lengths, 180)[:, COLUMNS])


def measured_errors(data, froude, theory=()):
    lengths, measured = journee(data, froude)
    return rms(as_tested(froude, lengths, theory) - measured)


def pdstrips_errors(data, froude):
    (lengths, measured), (at, values) = journee(data, froude), pdstrip(data, 0.17, froude, 180)
    return rms(np.transpose([np.interp(lengths, at, np.abs(values[:, i])) for i in COLUMNS]) - measured)


def difference_from_pdstrip(data):
    """The largest at rest, with phase."""
    lengths, expected = pdstrip(data, 0.17, 0, 180)
    return worst((motions(wigley(), lengths, 180) - expected)[:, COLUMNS])


def difference_from_capytaine(data):
    """The largest at rest, in amplitude."""
    (lengths, heave), (_, pitch) = (capytaine(data, "rao_nd", name) for name in NAMES)
    return worst(np.abs(motions(wigley(), lengths, 180)[:, COLUMNS]) - np.abs(np.c_[heave, pitch]))


def draw(data):
    figure, grid = panels(2, 4, 2.3, sharex=True)
    lengths = np.linspace(0.5, 2.4, 96)
    for column, froude in zip(grid.T, TARGETS, strict=True):
        ours, (tested, measured) = as_tested(froude, lengths), journee(data, froude)
        at, other = pdstrip(data, 0.17, froude, 180)
        for row, axes in enumerate(column):
            axes.plot(lengths, ours[:, row], **STYLES[0])
            axes.plot(lengths, as_tested(froude, lengths, PANELS)[:, row], **STYLES[1])
            axes.plot(at, np.abs(other[:, COLUMNS[row]]), **OTHER, label="PDStrip")
            if not froude:
                solved, values = capytaine(data, "rao_nd", NAMES[row])
                axes.plot(solved, np.abs(values), **SECOND | {"color": GREY}, label="Capytaine")
            axes.plot(tested, measured[:, row], **MEASURED)
            label(
                axes,
                "λ/L" if row else "",
                "" if froude else ("heave/ζ", "pitch/kζ")[row],
                "" if row else f"Fn {froude}",
            )
            axes.set(xlim=(0.45, 2.45), ylim=(0, None))
    grid[0, 0].legend(fontsize=8, loc="lower right")
    return figure


def section(data):
    checks = [
        Check(
            "Strip theory at rest, largest, with phase", "PDStrip", CODE, difference_from_pdstrip(data), 0.05
        ),
        Check("Strip theory at rest, largest", "Capytaine", CODE, difference_from_capytaine(data), 0.05),
    ]
    for froude, targets in TARGETS.items():
        has_peer = len(pdstrip(data, 0.17, froude, 180)[0])
        peers = [("PDStrip", error) for error in pdstrips_errors(data, froude)] if has_peer else [None] * 2
        strips, ours = measured_errors(data, froude), measured_errors(data, froude, PANELS)
        for name, error, target, rankine, peer in zip(NAMES, strips, targets, ours, peers, strict=True):
            what = f"{name.capitalize()} at Fn {froude}, RMS"
            checks.append(Check(what, "Journée", MEASUREMENT, error, target, "", "Wigley III", rankine, peer))
    text = """Under way, strip theory's peak is too high in heave and too low in pitch. At the higher speeds both peaks
        come in waves that are too short. The errors in pitch damping and coupling would cause this, and PDStrip,
        another strip theory, errs in the same way. From Fn 0.3 the Rankine panels give too much pitch at resonance,
        where the model also has viscous damping. Two runs at rest are left out: one has a misprint, and the other is
        outside PDStrip's table."""
    return Section("Wigley III: heave and pitch in head seas", checks, draw(data), [text])

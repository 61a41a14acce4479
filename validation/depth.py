"""Both stage 1s over a bottom, against Capytaine at rest, and squat against Tuck's theory."""

import numpy as np

from hullwave.plots.figures import label
from reference.in_depth import (
    DRAUGHTS,
    HEADINGS,
    LENGTHS,
    SHIPS,
    WITH_DRIFT,
    capytaines,
    coefficient_errors,
    drift,
    motion_errors,
    over_a_bottom,
    squat,
)
from reference.ships import motions
from reference.tank_tests import PANELS, STRIPS
from validation.page import CODE, MEASURED, THEORY, Check, Section, panels, table
from validation.theories import STYLES, THEORIES

DEPTH_FROUDES = 0.1, 0.3, 0.5, 0.7, 0.85
_BOW = HEADINGS.index(135)


def drawn(case, theirs):
    """Heave, pitch and the mean resistance in bow seas."""
    figure, row = panels(1, 3, 2.8)
    lengths = np.linspace(0.5, 2.5, 41)
    for theory, style in zip(THEORIES, STYLES, strict=True):
        each = case.updated(theory)
        curves = np.c_[
            np.abs(motions(each, lengths, 135))[:, [2, 4]], drift(each, lengths, [135], ["coefficient"])[:, 0]
        ]
        for axes, curve in zip(row, curves.T, strict=True):
            axes.plot(lengths, curve, **style)
    points = *np.abs(theirs["motions"][:, _BOW, [2, 4]]).T, theirs["drift"][:, _BOW, 0]
    for axes, values, name in zip(row, points, ("Heave/ζ", "Pitch/kζ", "R/(ρgζ²B²/L)"), strict=True):
        axes.plot(LENGTHS, values, **MEASURED | {"label": "Capytaine"})
        label(axes, "λ/L", name, "Tanker at rest, 1.5 draughts, 135°")
    row[0].legend(fontsize=8)
    return figure


def drift_checks(name, draughts, case, theirs):
    largest, title = np.abs(theirs).max(axis=(0, 1)), f"{name} in {draughts:g} draughts"
    errors = np.abs(drift(case.updated(PANELS)) - theirs).max(axis=(0, 1)) / largest
    of_strips = (
        np.abs(drift(case.updated(STRIPS), names=["coefficient"]) - theirs[..., :1]).max() / largest[0]
    )
    return [
        Check(f"{title}, `rankine`, worst drift force or moment", "Capytaine", CODE, errors.max(), 0.1, "%"),
        Check(f"{title}, strip theory, added resistance", "Capytaine", CODE, of_strips, unit="%"),
    ]


def section(data):
    found, checks, figure = {}, [], None
    for name in SHIPS:
        for draughts in DRAUGHTS:
            case, theirs = over_a_bottom(name, draughts, data), capytaines(name, draughts)
            found[f"{name}, {draughts:g}"] = (
                *coefficient_errors(case.updated(PANELS), theirs).max(axis=1),
                motion_errors(case.updated(PANELS), theirs).max(),
                motion_errors(case.updated(STRIPS), theirs)[:, [2, 4]].max(),
            )
            if (name, draughts) in WITH_DRIFT:
                checks += drift_checks(name, draughts, case, theirs["drift"])
            if (name, draughts) == WITH_DRIFT[-1]:
                figure = drawn(case, theirs)
    titles = (
        "`rankine`, added mass",
        "`rankine`, damping",
        "`rankine`, worst motion",
        "Strip theory, heave or pitch",
    )
    targets = (0.1, "%"), (0.1, "%"), (0.04, ""), (0.1, "")
    columns = zip(titles, np.max(list(found.values()), axis=0), targets, strict=True)
    worst = [
        Check(f"{title}, worst case", "Capytaine", CODE, error, *target) for title, error, target in columns
    ]
    rows = [
        [name, *(check.shown(each) for check, each in zip(worst, row, strict=True))]
        for name, row in found.items()
    ]
    for name in SHIPS[:2]:
        ours, tucks = np.transpose(
            [squat(over_a_bottom(name, 1.5, data), each)[:, 0] for each in DEPTH_FROUDES]
        )
        error = np.abs(ours / tucks - 1).max()
        checks.append(Check(f"{name} in 1.5 draughts, sinkage, largest", "Tuck", THEORY, error, 0.1, "%"))
    blocks = [
        """The ships are at rest, with the default grids, at five headings and λ/L from 0.5 to 2.5. An error in added
        mass, damping or drift is the largest difference over Capytaine's largest value, in the worst of the motions.
        That of a motion is the RMS at the worst heading, and includes phase. Frequencies within 20 % of the natural
        roll frequency are left out of it.""",
        table(["Ship, depth in draughts", *titles], rows),
        """Capytaine 3.0 has 2,500 to 3,400 panels here. Its results are stored, and `python -m reference.in_depth`
        solves them again. Two things are changed. Its incident pressure is integrated at three points of each panel,
        because one point leaves the KCS's roll moment 8 % below the value on a fine mesh. Its Kochin function is
        divided by tanh kh before its formula for drift is applied, because that formula's two terms otherwise
        disagree by this factor on the energy that the ship scatters.""",
        """The sinkage is compared with Tuck's theory of a slender ship in shallow water (1966), at depth Froude numbers
        from 0.1 to 0.85. No result in finite depth has been compared with measurements.""",
    ]
    return Section("Finite depth", worst + checks, figure, blocks)

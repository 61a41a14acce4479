"""The S175's heave, roll and pitch in oblique seas, against the tests of the ITTC's comparative study."""

import numpy as np

import hullwave as hw
from hullwave.plots.figures import label
from reference.ships import s175
from validation.page import MEASURED, Section, panels, read, rms
from validation.theories import SCALED, STYLES, amplitudes, measured_check

FROUDE, RATIO = 0.275, 0.05
TARGETS = {"heave": 0.12, "pitch": 0.1, "roll": None}
LABORATORIES = {"SRI": "o", "IHI": "s", "SHI": "^"}


def computed(data, motion, heading, frequency, ratio=RATIO):
    """At these values of ω √(L/g): (theory, frequencies)."""
    case = s175(data, FROUDE * np.sqrt(hw.GRAVITY * 175))
    case = case.updated({"forces.damping": {"model": "roll_damping", "ratio": ratio}})
    return amplitudes(case, 2 * np.pi / frequency**2, motion, heading)


def measured(data, motion):
    """The rows by heading, from head seas."""
    rows = read(data / "ship_tests/s175_oblique.csv")
    rows = rows[rows["quantity"] == motion]
    return {h: rows[rows["heading_deg"] == h] for h in np.unique(rows["heading_deg"])[::-1].tolist()}


def errors(data, motion, ratio=RATIO):
    """The RMS over all headings and laboratories, by theory."""
    differences = [
        computed(data, motion, heading, rows["omega_sqrt_L_g"], ratio) - rows["amplitude"]
        for heading, rows in measured(data, motion).items()
    ]
    return rms(np.hstack(differences).T)


def draw(data):
    (figure, grid), frequency = panels(3, 3, 2.1, sharex=True), np.linspace(1.3, 4.2, 88)
    for row, motion in zip(grid, TARGETS, strict=True):
        for axes, (heading, rows) in zip(row, measured(data, motion).items(), strict=True):
            for values, style in zip(computed(data, motion, heading, frequency), STYLES, strict=True):
                axes.plot(frequency, values, **style)
            for name, marker in LABORATORIES.items():
                own = rows[rows["laboratory"] == name]
                style = MEASURED | {"marker": marker, "label": f"measured at {name}"}
                axes.plot(own["omega_sqrt_L_g"], own["amplitude"], **style)
            label(axes, "ω √(L/g)" * (motion == "roll"), SCALED[motion], f"heading {heading}°")
            # The tests stay clear of roll resonance, whose peak would dwarf them.
            axes.set_ylim(0, min(axes.get_ylim()[1], 2 * rows["amplitude"].max()))
    grid[0, 0].legend(fontsize=8)
    return figure


def section(data):
    checks = [
        measured_check(
            "S175", f"{motion.capitalize()} in oblique seas, RMS", "ITTC", errors(data, motion), target
        )
        for motion, target in TARGETS.items()
    ]
    change = max(np.abs(errors(data, "roll", RATIO * f) - errors(data, "roll")).max() for f in (0.5, 2))
    text = f"""The tests are at Fn {FROUDE}. They come to us at third hand, are good to about 0.1, and do not give the
        loading, so we use that of the [next section](#s175-against-another-strip-theory). We assume {RATIO:g} of
        critical roll damping; half or twice that changes the error in roll by only {change:.2f}. Most of that error is
        at a heading of 30°, where two laboratories differ by a factor of 2.5."""
    return Section("S175 in oblique seas", checks, draw(data), [text])

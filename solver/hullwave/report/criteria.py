"""What the page of the stability criteria says."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hullwave.analyses.criteria import constants as rule
from hullwave.constants import KNOT
from hullwave.report.facts import number, scalars, units_of
from hullwave.studies.criteria.limits import passing_ranges

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_SHIP = (
    "lpp beam depth draught full_load_draught trim volume kb kg gm natural_roll_period midship_coefficient "
    "bilge_keel_area service_speed froude volume_ratio"
)


class Table(NamedTuple):
    """Its first `texts` columns are words."""

    title: str
    header: list[str]
    rows: list[list[str]]
    texts: int = 0


def content(criteria: "xr.Dataset", image: Callable[["Figure"], str]) -> dict[str, Any]:
    """For the page's template. `image` embeds a figure."""
    from hullwave.plots.figures import plot

    def chapter(title: str, text: str, part: str = "", names: str = "", tables: Sequence[Table] = ()) -> dict:
        picture = image(plot(criteria, part=part)) if part else None
        return {
            "title": title,
            "text": text,
            "image": picture,
            "figures": scalars(criteria[names.split()]),
            "tables": tables,
        }

    chapters = [
        chapter(
            "Verdicts",
            "A loading is vulnerable to a mode only if it fails both levels. Parametric roll fails level 2 if "
            "it fails both C1 and C2, and pure loss if it fails CR1 or CR2. The sea states are those of "
            f"{criteria.attrs['climate']}.",
            tables=[checks(criteria)],
        ),
        chapter(
            "The ship", "GM is taken as given, so it must include any free-surface correction.", names=_SHIP
        ),
        chapter(
            "Parametric roll",
            "Level 1 takes the change of GM from two level waterlines. C1 takes it from regular waves, and C2 "
            "solves one equation of roll in waves as long as the ship. GM and GZ in waves are hydrostatic, with "
            "sinkage and trim free.",
            "roll",
            "roll_low_draught roll_high_draught roll_low_inertia roll_high_inertia roll_gm_change",
            [
                _along(
                    criteria,
                    "The waves of C1",
                    "wave_",
                    "weight length height mean_gm gm_change speed counts",
                ),
                _along(criteria, "The courses of C2", "course_", "speed heading weight encounter c2"),
                _by_course(
                    criteria,
                    "course_damping",
                    "Damping, as a share of critical, at each amplitude in degrees",
                ),
                _by_course(
                    criteria, "course_roll", "Steady roll in degrees, at each wave height over length"
                ),
                _by_cell(criteria, "roll_effective_height"),
            ],
        ),
        chapter(
            "Pure loss of stability",
            f"The mode applies above a Froude number of {rule.LOSS_FROUDE:g}. Level 1 takes GM from a lower "
            f"waterline. CR1 counts the seas in which stability vanishes below {rule.LOSS_VANISHING_ANGLE:g}°, "
            "and CR2 those in which the heeling lever gives more heel than is allowed. Both take the worst of "
            "ten positions of the crest.",
            "loss",
            "loss_low_draught loss_low_inertia allowed_heel",
            [
                _along(
                    criteria,
                    "Waves as long as the ship",
                    "",
                    "steepness vanishing_angle heeling_lever static_heel",
                ),
                _by_cell(criteria, "loss_effective_height"),
            ],
        ),
    ]
    if "limit_gm" in criteria:
        text = "Every loading on the grid is assessed, with the same radius of gyration. Nothing is known between them."
        chapters.append(chapter("Limits of KG", text, "limits", tables=[limits(criteria)]))
    if "simulated_c2" in criteria:
        text = (
            "The same waves, courses and weights, with the full solver and all the case's forces in the place "
            "of the single equation. This is no part of the rule."
        )
        roll = _by_course(
            criteria, "simulated_roll", "Steady roll in degrees, at each wave height over length"
        )
        chapters.append(
            chapter("C2 by simulation", text, "simulated", tables=[disagreements(criteria), roll])
        )
    if "direct_rate" in criteria:
        text = (
            "Records of an hour are run to their first failure. A situation passes if the upper 95 % bound of "
            f"its rate is at most {3600 * rule.DESIGN_RATE:g} an hour, and fails if the lower bound is above "
            f"that. Surf-riding and gusts are not assessed. {criteria.attrs['disturbance_note']}"
        )
        chapters.append(
            chapter("Direct assessment", text, "direct", "direct_failure_angle", [situations(criteria)])
        )
    draught, gm = float(criteria["draught"]), float(criteria["gm"])
    return {
        "subtitle": f"Stability criteria at a draught of {draught:.4g} m and a GM of {gm:.3g} m",
        "notice": criteria.attrs["notice"],
        "headlines": verdicts(criteria),
        "chapters": chapters,
    }


def verdicts(criteria: "xr.Dataset") -> list[tuple[str, str]]:
    """Of each mode, and of the simulations."""
    words = {True: "vulnerable", False: "not vulnerable"}
    found = [
        ("Parametric roll", words[bool(criteria["roll_vulnerable"])]),
        (
            "Pure loss of stability",
            words[bool(criteria["loss_vulnerable"])] if criteria["loss_applies"] else "does not apply",
        ),
    ]
    if "simulated_c2" in criteria:
        found.append(
            ("Parametric roll, with C2 by simulation", words[bool(criteria["simulated_vulnerable"])])
        )
    if "direct_rate" in criteria:
        each = criteria["direct_verdict"].values.tolist()
        found.append(
            ("Direct assessment", next(word for word in ("fails", "undecided", "passes") if word in each))
        )
    if removed := criteria.attrs.get("switched_off"):
        found.append(("Active devices, switched off", removed))
    return found


def checks(criteria: "xr.Dataset") -> Table:
    """Each figure beside its standard."""
    rows = [
        ("Both modes, level 1", "volume ratio", "volume_ratio", "≥", rule.LEAST_VOLUME_RATIO),
        ("Parametric roll, level 1", "δGM/GM", "roll_level_1", "≤", float(criteria["roll_standard"])),
        ("Parametric roll, level 2", "C1", "c1", "≤", rule.C1_STANDARD),
        ("Parametric roll, level 2", "C2", "c2", "≤", rule.C2_STANDARD),
        ("Parametric roll, simulated", "C2", "simulated_c2", "≤", rule.C2_STANDARD),
        ("Pure loss, level 1", "least GM (m)", "loss_level_1", "≥", rule.LOSS_LEAST_GM),
        ("Pure loss, level 2", "CR1", "cr1", "≤", rule.LOSS_STANDARD),
        ("Pure loss, level 2", "CR2", "cr2", "≤", rule.LOSS_STANDARD),
    ]
    cells = []
    for check, what, name, sign, standard in (row for row in rows if row[2] in criteria):
        value = round(float(criteria[name]), 5 if name == "volume_ratio" else 15)
        met = value >= standard if sign == "≥" else value <= standard
        cells.append([check, what, number(value), f"{sign} {number(standard)}", "met" if met else "not met"])
    return Table("The checks", ["check", "of", "value", "standard", ""], cells, 2)


def limits(criteria: "xr.Dataset") -> Table:
    """A row for each draught."""
    rows = []
    for draught, passes in zip(
        criteria["limit_draught"].values, criteria["limit_passes"].values, strict=True
    ):
        ranges = passing_ranges(criteria["limit_kg"].values, passes)
        stretches = (" to ".join(dict.fromkeys(map(number, ends))) for ends in ranges)
        rows.append([number(draught), "; ".join(stretches) or "none"])
    return Table("Loadings that pass both modes", ["draught (m)", "KG (m)"], rows, 2)


def disagreements(criteria: "xr.Dataset") -> Table:
    """The courses on which the single equation and the solver count different seas."""
    differing = criteria.isel(course=(criteria["rule_only"] + criteria["simulated_only"]).values > 0)
    names = "course_speed course_heading course_c2 simulated_course_c2 rule_only simulated_only"
    table = _along(differing, "Where the two disagree: shares of the seas with too much roll", "", names)
    return table._replace(
        header=[*table.header[:2], "single equation", "solver", "equation alone", "solver alone"]
    )


def situations(criteria: "xr.Dataset") -> Table:
    """Those of the direct assessment."""
    names = "mode verdict heading speed hs tz hours roll_failures acceleration_failures rate"
    table = _along(criteria, "The design situations", "direct_", names)
    rows = [
        [*row, *(number(b, 3) for b in ends)]
        for row, ends in zip(table.rows, criteria["direct_interval"].values, strict=True)
    ]
    header = [*table.header[:6], "hours", "by roll", "by acceleration", "an hour", "95 % from", "to"]
    return Table(table.title, header, rows, 2)


def _along(criteria: "xr.Dataset", title: str, prefix: str, names: str) -> Table:
    header, columns = [], []
    for variable in (criteria[prefix + name] for name in names.split()):
        units, values = units_of(variable), variable.values
        if units == "m/s":
            units, values = "kn", values / KNOT
        header.append(variable.long_name + (f" ({units})" if units else ""))
        if values.dtype == bool:
            values = np.where(values, "yes", "no")
        columns.append([number(value) if values.dtype.kind in "fiu" else str(value) for value in values])
    return Table(title, header, [list(row) for row in zip(*columns, strict=True)])


def _by_course(criteria: "xr.Dataset", name: str, title: str) -> Table:
    courses, across = _along(criteria, title, "course_", "speed heading"), criteria[name].dims[1]
    values = criteria[name].dropna(across, how="all").round(1 if name.endswith("roll") else 4)
    rows = [[*course, *map(number, row)] for course, row in zip(courses.rows, values.values, strict=True)]
    return Table(title, [*courses.header, *map(number, values[across].values)], rows)


def _by_cell(criteria: "xr.Dataset", name: str) -> Table:
    heights = criteria[name].where(criteria["sea_weight"] > 0).round(2)
    rows = [
        [number(hs), *map(number, row)] for hs, row in zip(criteria["hs"].values, heights.values, strict=True)
    ]
    header = ["Hs (m), Tz (s)", *(number(tz, 3) for tz in criteria["tz"].values)]
    return Table("Effective wave height in metres, in each sea state that occurs", header, rows)

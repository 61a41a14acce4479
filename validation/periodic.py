"""Periodic motions and their stability, beside an independent solution and beside long simulations."""

import numpy as np

import hullwave as hw
from hullwave.plots.figures import BLUE, RED, label
from reference import long_runs, mathieu
from reference.ships import bundled, dtc, regular
from validation.page import ITSELF, MEASURED, THEORY, Check, Section, panels, table, worst

KEY, RUN = "sea.amplitude", {"duration": 4000}
FREEDOMS = {3: ["heave", "roll", "pitch"], 6: hw.MOTIONS}
NEAR = 0.3  # degrees: how closely a branch must match a run
TUNINGS = 1.8, 1.9, 2.0, 2.1


def ships(data):
    """Each in waves that meet her a little off twice her roll frequency, with the range of their amplitude."""
    return {
        "C11": (bundled("c11", 0.03, sea=regular(1, 175), run=RUN), (0.2, 3)),
        "RoPax": (bundled("ropax", 0.046, sea=regular(1, 170), run=RUN | {"speed": "10 kn"}), (0.2, 2.5)),
        "DTC": (dtc(data, sea=regular(1, 270), run=RUN), (0.2, 4)),
    }


def mathieu_errors():
    """The largest relative errors of the boundary, the fold and the multipliers."""
    periods = [mathieu.ROLL_PERIOD / tuning for tuning in TUNINGS]
    result = hw.periodic(mathieu.case(2), {"forces.mathieu.h": (0, 0.5), "sea.period": periods}, workers=1)
    h, tuning = result["value"].values, mathieu.ROLL_PERIOD / result["second_value"].values
    errors = {"period_doubling": [], "fold": [], "multipliers": []}
    for kind, point in zip(
        result["bifurcation_kind"].values, result["bifurcation_point"].values, strict=True
    ):
        exact = mathieu.fold(tuning[point])[0] if kind == "fold" else mathieu.onset(tuning[point])
        errors[kind].append(h[point] / exact - 1)
    assert len(errors["period_doubling"]) == len(TUNINGS) and len(errors["fold"]) == 2
    found = result["roll_multiplier_real"].values + 1j * result["roll_multiplier_imag"].values
    for point in np.flatnonzero(~result["critical"].values)[::3]:
        if result["periods"][point] == 1:
            exact = mathieu.upright_multipliers(h[point], tuning[point])
        else:
            exact = mathieu.rolling(result["roll_amplitude"].values[point], tuning[point])[1]
        errors["multipliers"] += [np.abs(each / exact - 1).min() for each in found[point]]
    return {name: np.abs(each).max() for name, each in errors.items()}


def spread(points, count):
    return np.unique(points[np.linspace(0, len(points) - 1, count).astype(int)]) if len(points) else points


def shortfall(result, point):
    """The share of its roll that a start lacks: 3 %, or half the way to an unstable motion just below."""
    value, roll = result["value"].values, result["roll_amplitude"].values
    unstable = ~(result["stable"].values[1:] | result["stable"].values[:-1]) & (
        np.diff(result["branch"]) == 0
    )
    gaps = [0.06]
    for first in np.flatnonzero(unstable & (np.diff(np.sign(value - value[point])) != 0)):
        share = (value[point] - value[first]) / (value[first + 1] - value[first])
        gaps.append(1 - (roll[first] + share * (roll[first + 1] - roll[first])) / roll[point])
    return min(gap for gap in gaps if gap > 0) / 2


def compared(case, ends, axes):
    """One diagram beside simulations, which are drawn on it."""
    result = hw.periodic(case, {KEY: ends}, workers=1)
    value, roll, rate = (result[name].values for name in ("value", "roll_amplitude", "growth_rate"))
    stable, critical, branch = (result[name].values for name in ("stable", "critical", "branch"))
    kinds, at = result["bifurcation_kind"].values, value[result["bifurcation_point"].values]
    onset = at[kinds == "period_doubling"][0]
    # Near a bifurcation no run is long enough to settle.
    is_quick = (result["periods"].values == 2) & (np.abs(rate) * case.run.duration > 8)
    points, saddles = (
        spread(np.flatnonzero(stable & is_quick), 6),
        spread(np.flatnonzero(~stable & is_quick), 3),
    )
    settled = np.array(
        [long_runs.final_roll(case, result, point, 1 - shortfall(result, point)) for point in points]
    )
    sides = [
        [long_runs.final_roll(case, result, p, 1 + side / roll[p]) for side in (-NEAR, NEAR)] for p in saddles
    ]
    for number in np.unique(branch):
        own = branch == number
        axes.plot(value[own], roll[own], "--", color=RED, lw=1, label="unstable")
        solid = np.where(stable | critical, roll, np.nan)
        axes.plot(value[own], solid[own], color=BLUE, lw=1.8, label="stable")
    axes.plot(value[points], settled, **MEASURED | {"label": "simulated", "ms": 5})
    return {
        "onset": onset,
        "onset_error": onset / long_runs.onset(case.updated({"run.duration": 2000}), KEY, onset) - 1,
        "fold": at[kinds == "fold"].min(initial=np.inf),
        "roll_error": worst(settled - roll[points]),
        "unstable": len(saddles),
        "parted": sum(
            low + 1 < high and low < roll[p] for p, (low, high) in zip(saddles, sides, strict=True)
        ),
    }


def section(data):
    exact, (figure, grid), found = mathieu_errors(), panels(2, 3, sharex="col"), {}
    for column, (name, (case, ends)) in zip(grid.T, ships(data).items(), strict=True):
        for axes, (count, free) in zip(column, FREEDOMS.items(), strict=True):
            found[name, count] = compared(case.updated({"run.free": free}), ends, axes)
            across = "wave amplitude (m)" * (count == 6)
            label(axes, across, "roll amplitude (°)", f"{name}, {count} degrees of freedom")
    lines = {line.get_label(): line for line in grid[0, 0].lines}
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=3, frameon=False)
    each = {name: np.array([one[name] for one in found.values()]) for name in found["C11", 3]}
    equation, runs = "The variational equations", "Simulations"
    checks = [
        Check("Mathieu-Duffing: onset, largest", equation, THEORY, exact["period_doubling"], 0.01, "%"),
        Check("Its folds, largest", equation, THEORY, exact["fold"], 0.01, "%"),
        Check("Its multipliers, largest", equation, THEORY, exact["multipliers"], 0.01, "%"),
        Check("Ships: onset, largest", runs, ITSELF, worst(each["onset_error"]), 0.02, "%"),
        Check("Their stable roll, largest", runs, ITSELF, worst(each["roll_error"]), NEAR, "degrees"),
        Check(
            "Their unstable motions that do not divide two ends",
            runs,
            ITSELF,
            1 - each["parted"].sum() / each["unstable"].sum(),
            0.0,
            "%",
        ),
    ]
    rows = [
        (
            name,
            count,
            f"{one['onset']:.2f}",
            f"{one['fold']:.2f}" if one["fold"] < one["onset"] else "none",
            f"{one['parted']} of {one['unstable']}" if one["unstable"] else "",
        )
        for (name, count), one in found.items()
    ]
    text = [
        """A plugin makes the C11's roll a Mathieu-Duffing equation, which `reference/mathieu.py` solves without
        Hullwave. It is compared with [`periodic`](periodic.md) at encounter frequencies of 1.8 to 2.1 times that of
        roll.""",
        """The three ships are in head waves. A stable motion is compared with the end of a run of 4,000 s that starts
        with 3 % less roll, or half the way to an unstable motion if that is nearer. The onset is compared with the
        growth of a small roll. Two runs start 0.3° to either side of an unstable motion, and must end at different
        motions. Roll and no roll coexist from the lowest fold to the onset:""",
        table(("Ship", "Degrees of freedom", "Onset, m", "Lowest fold, m", "Pairs of runs that part"), rows),
    ]
    return Section("Periodic motions", checks, figure, text)

"""The KVLCC2's turning circles and zig-zags in calm water."""

from functools import cache

import numpy as np

import hullwave as hw
from hullwave.plots.figures import BLUE, GREY, label
from reference import plain_mmg
from reference.plain_mmg import BEAM, DRAUGHT, LENGTH, SPEED, VOLUME
from validation.page import CODE, MEASUREMENT, OTHER, OURS, SECOND, Check, Section, panels, read, table, worst

# Free-running tests at MARIN for SIMMAN 2008 (Quadvlieg and others, 2014), over both sides, in ship lengths.
MEASURED = {"advance": (3.08, 3.25), "tactical_diameter": (3.08, 3.34)}
LIGHTER = 0.015  # a lower resistance coefficient, to show how much it matters
PUBLISHED_TRIALS = {
    "+35 deg": ("turning_circle", 35),
    "-35 deg": ("turning_circle", -35),
    "10/10 zigzag": ("zigzag", 10),
    "20/20 zigzag": ("zigzag", 20),
}


@cache
def kvlcc2():
    return hw.Case(
        hull={"mesh": hw.generate_hull(LENGTH, BEAM, DRAUGHT, 30, volume=VOLUME), "lpp": LENGTH},
        loading={"draught": DRAUGHT, "kg": 18.6},
        run={"speed": SPEED, "mode": "free_running", "duration": 600},
        forces={
            "damping": {"model": "roll_damping", "ratio": 0.015},
            "hull": {"model": "mmg_hull", **plain_mmg.HULL},
            "propeller": {"model": "propeller", **plain_mmg.PROPELLER},
            "rudder": {"model": "rudder", **plain_mmg.RUDDER},
        },
    )


@cache
def trial(model, angle):
    return hw.simulate(kvlcc2().updated({"forces.trial": {"model": model, "angle": angle}}))


def estimated_turn():
    """With every coefficient estimated from the hull and the propeller's diameter."""
    propeller = {"model": "propeller", "diameter": 9.86}
    forces = {"hull": "mmg_hull", "drag": "holtrop_mennen", "propeller": propeller, "rudder": "rudder"}
    return hw.simulate(kvlcc2().updated({"forces": forces | {"trial": "turning_circle"}}))


def figures(result):
    return {name.removeprefix("trial_"): value for name, value in hw.summarise(result)["figures"].items()}


def x_g(result):
    return -result.encoding["setup"]["midships"].item()


def beyond_measured(result):
    """The most by which advance or tactical diameter lies outside its measured range, as a share."""
    found = figures(result)
    shares = (found[name] / LENGTH / np.clip(found[name] / LENGTH, *ends) for name, ends in MEASURED.items())
    return max(abs(share - 1) for share in shares)


def plain_turn(angle):
    """The figures of the plain model of three degrees of freedom."""
    *_, x, y, heading = plain_mmg.manoeuvre(x_g(trial("turning_circle", angle)), angle, 600)[1]
    turned = np.degrees(np.abs(heading))
    return {
        "advance": np.interp(90, turned, x),
        "transfer": np.interp(90, turned, np.abs(y)),
        "tactical_diameter": np.interp(180, turned, np.abs(y)),
    }


def plain_zigzag(angle):
    states = plain_mmg.manoeuvre(x_g(trial("zigzag", angle)), angle, 600, zigzag=True)[1]
    heading = np.degrees(states[5]) * np.sign(angle)
    first = heading[: heading.argmin()].max()
    return {"first_overshoot": first - abs(angle), "second_overshoot": -heading.min() - abs(angle)}


def draw(estimated):
    figure, (track, history) = panels(1, 2, 3.2)
    for angle in 35, -35:
        result = trial("turning_circle", angle)
        track.plot(-result["y"] / LENGTH, result["x"] / LENGTH, **OURS)
    track.plot(-estimated["y"] / LENGTH, estimated["x"] / LENGTH, **SECOND, label="estimated coefficients")
    band = {"color": GREY, "alpha": 0.3, "lw": 0}
    track.axhspan(*MEASURED["advance"], **band, label="measured advance and diameter")
    for side in 1, -1:
        track.axvspan(*side * np.array(MEASURED["tactical_diameter"]), **band)
    track.set(aspect="equal", ylim=(-1.6, 4.1))
    track.legend(handles=[*track.lines[1:], track.patches[0]], fontsize=7, loc="lower center")
    label(track, "to starboard (Lpp)", "ahead (Lpp)", "Turns at 35° of rudder")
    result = trial("zigzag", 10)
    time, states = plain_mmg.manoeuvre(x_g(result), 10, 600, zigzag=True)
    history.plot(result["time"], -result["yaw"], color=BLUE, label="Hullwave")
    history.plot(time, np.degrees(states[5]), **OTHER, label="separate MMG code")
    history.plot(result["time"], result["rudder_angle"], color=GREY, lw=0.8, label="rudder")
    history.legend(fontsize=8)
    label(history, "time (s)", "to starboard (°)", "10/10 zig-zag")
    return figure


def section(data):
    turns, estimated = {angle: trial("turning_circle", angle) for angle in (35, -35)}, estimated_turn()
    plain = worst([figures(turns[a])[n] / value - 1 for a in turns for n, value in plain_turn(a).items()])
    overshoots = worst(
        [figures(trial("zigzag", a))[n] - v for a in (10, 20) for n, v in plain_zigzag(a).items()]
    )
    given, guessed = max(map(beyond_measured, turns.values())), beyond_measured(estimated)
    checks = [
        Check("Turning circle, given coefficients", "MARIN", MEASUREMENT, given, 0.1, "%", "KVLCC2"),
        Check(
            "Turning circle, estimated coefficients", "MARIN", MEASUREMENT, guessed, unit="%", ship="KVLCC2"
        ),
        Check("Turning circle, largest", "A separate MMG code", CODE, plain, 0.005, "%"),
        Check("Zig-zag overshoots, largest", "A separate MMG code", CODE, overshoots, 0.3, "deg"),
    ]
    changes = {"forces.hull.r_0": LIGHTER, "forces.trial": "turning_circle"}
    lighter = figures(hw.simulate(kvlcc2().updated(changes)))["tactical_diameter"] / LENGTH
    published, rows = read(data / "manoeuvring/kvlcc2_turning_and_zigzag.csv"), []
    for row in published[published["kind"] == "published_MMG_simulation"]:
        name = str(row["quantity"])
        ours = figures(trial(*PUBLISHED_TRIALS[row["condition"]]))[name]
        ours = f"{ours / LENGTH:.2f}" if name in MEASURED else f"{ours:.1f}"
        measured = " to ".join(map(str, MEASURED.get(name, ())))
        rows.append(
            [
                row["condition"].replace(" deg", "°").replace("-", "−").replace("zigzag", "zig-zag"),
                f"{name.replace('_', ' ')} ({row['unit']})",
                ours,
                row["low"],
                measured,
            ]
        )
    blocks = [
        """The KVLCC2 runs free in six degrees of freedom, with a generated hull and Yasukawa and Yoshimura's
        coefficients. The separate code solves the same equations in three degrees of freedom. The error against the
        tests is the distance outside their range. We have no measured zig-zag.""",
        table(("Trial", "Quantity", "Hullwave", "Yasukawa and Yoshimura's simulation", "Measured"), rows),
        f"""Our turns are tighter than the published simulation's, and differ less between port and starboard. The
        separate code agrees with ours, so the cause is in the inputs, which are second-hand. The likeliest is the
        resistance, which loads the propeller and hence the rudder. With `r_0` = {LIGHTER} instead of
        {plain_mmg.HULL["r_0"]}, the tactical diameter is {lighter:.2f} Lpp. The estimated coefficients come from
        regressions over many ships, and give too wide a turn.""",
    ]
    return Section("Turning and zig-zag", checks, draw(estimated), blocks)

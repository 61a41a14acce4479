"""Strip theory over a bottom: its sections, its limit in deep water, and its fluid memory."""

from itertools import product

import numpy as np

import hullwave as hw
from reference.rectangle import panel_errors
from reference.ships import bundled, motions, wigley
from reference.strips_in_depth import departure_from_rao, in_depth, left_of_a_push
from reference.tank_tests import container_ship, tanker
from validation.page import THEORY, Check, Section

HALF_BEAMS, DEPTHS = (0.4, 1, 1.6, 2.3, 5), (1.02, 1.1, 1.5, 3)
DEPTH_FROUDES = 0.4, 0.65, 0.85


def departure_from_deep_water(case, depth):
    """In this depth over Lpp and in waves with kh of 5 or more, over the largest value of each motion."""
    lengths = np.linspace(0.3, 2 * np.pi * depth / 5, 5)
    found, deep = (
        np.array([motions(each.updated({"run.froude": froude}), lengths, 135) for froude in (0, 0.2)])
        for each in (case.updated({"water.depth": depth * hw.ship_of(case).lpp}), case)
    )
    return (np.abs(found - deep).max(axis=1) / np.abs(deep).max(axis=1)).max()


def section(data):
    errors = np.max([panel_errors(*each) for each in product(HALF_BEAMS, DEPTHS)], axis=0)
    series = "matched eigenfunctions", THEORY
    checks = [
        Check("Rectangles, added mass in sway, heave and roll", *series, errors[0].max(), 0.02, "%"),
        Check("Rectangles, damping in sway and heave", *series, errors[1, :2].max(), 0.02, "%"),
        Check("Rectangles, damping in roll", *series, errors[1, 2], 0.02, "%"),
        Check(
            "The same at B/T = 2.6, where it nearly vanishes",
            *series,
            max(panel_errors(1.3, h)[1, 2] for h in DEPTHS),
            unit="%",
        ),
    ]
    free = {"run.free": hw.MOTIONS, "run.froude": 0.0}
    ships = [case.updated(free) for case in (wigley(kg=0.13), container_ship(data), tanker(data))]
    for depth, target in (0.8, 0.005), (0.4, None):
        error = max(departure_from_deep_water(case, depth) for case in ships)
        checks.append(
            Check(f"Motions at kh ≥ 5 in {depth:g} Lpp of water", "deep water", THEORY, error, target, "%")
        )

    at_rest, under_way = (
        [in_depth(*each) for each in product((ships[1], bundled("ropax")), (1.5, 3), froudes)]
        for froudes in ([0], DEPTH_FROUDES)
    )
    for title, cases, method, target in (
        ("Two stages", at_rest + under_way, "two_stage", 0.01),
        ("`direct` at rest", at_rest, "direct", 0.01),
        ("`direct` under way", under_way, "direct", None),
    ):
        error = max(departure_from_rao(case, 1.2, 150, method) for case in cases)
        checks.append(Check(f"{title}, heave/ζ or pitch/kζ", "stage 1", THEORY, error, target))
    left = max(left_of_a_push(case) for case in at_rest + under_way)
    checks.append(Check("What is left of a push in calm water", "rest", THEORY, left, 0.01, "%"))
    text = """The rectangles have B/T from 0.8 to 10, in 1.02 to 3 draughts of water. An error is the largest over
        all frequencies, divided by the coefficient's largest value. The motions at kh ≥ 5 are those of the Wigley,
        the KCS and the tanker in bow seas, at rest and at Fn 0.2. In 0.4 Lpp of water they differ by more than 0.5
        %. The waves do not reach that bottom, but the hull's own flow does, since it is only two beams down. The
        simulations are of the KCS and the RoPax in 1.5 and 3 draughts, at depth Froude numbers up to 0.85, in a
        small bow wave of 1.2 Lpp."""
    return Section("Strip theory over a bottom", checks, None, [text])

"""The Rankine panel method at rest, against Capytaine, and its steady flow against model tests."""

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from reference.capytaine_runs import capytaine_at_rest
from reference.ships import motions, wigley
from reference.tank_tests import PANELS, container_ship, tanker
from reference.under_way import kcs_attitude_errors, wigley_profile_errors
from validation.page import CODE, MEASUREMENT, Check, Section, rms
from validation.roll_damping import RECORDS, record
from validation.roll_damping import tanker as tanker_by_particulars
from validation.theories import measured_check

AT_REST = np.array([0.5, 0.7, 0.9, 1.1, 1.5, 2.5]), [180, 135, 90, 45, 0]


def from_capytaine(case):
    """The RMS of the complex difference in the worst motion at the worst heading, and the largest of all."""
    lengths, headings = AT_REST
    case = case.updated({"run.froude": 0.0, "run.free": hw.MOTIONS})
    ours = np.stack([motions(case.updated(PANELS), lengths, heading) for heading in headings], axis=1)
    problem = prepare(case)
    tuning = np.sqrt(2 * np.pi * hw.GRAVITY / (lengths * problem.ship.lpp)) / problem.roll.frequency
    difference = np.abs(ours - capytaine_at_rest(case, lengths, headings, 4000))[np.abs(tuning - 1) > 0.2]
    return rms(difference).max(), difference.max()


def period_error(data):
    """In the tanker's roll period under way over that at rest, with the steady flow."""
    measured, found = np.transpose(
        [
            (
                hw.decay(record(data, test))["period"].item(),
                2
                * np.pi
                / prepare(tanker_by_particulars(knots).updated({"run.steady_flow": True})).roll.frequency,
            )
            for test, (knots, _) in RECORDS.items()
        ]
    )
    return abs(found[1] / found[0] - measured[1] / measured[0])


def section(data):
    checks = []
    for name, case in (
        ("Wigley III", wigley(kg=0.13)),
        ("KCS", container_ship(data)),
        ("Tanker", tanker(data)),
    ):
        typical, largest = from_capytaine(case)
        checks.append(Check(f"{name}, RMS of the worst motion", "Capytaine", CODE, typical, 0.03))
        checks.append(Check(f"{name}, largest", "Capytaine", CODE, largest))
    (sinkage, trim), profile = kcs_attitude_errors(data), max(wigley_profile_errors(data))
    checks += [
        measured_check("KCS", "Sinkage to Fn 0.28, largest", "KRISO", (None, sinkage), 0.1, "%"),
        measured_check("KCS", "Trim to Fn 0.28, largest", "KRISO", (None, trim), 0.04, "degrees"),
        measured_check(
            "Wigley", "Steady wave profile, largest RMS", "Tokyo and SRI", (None, profile), 0.15, "%"
        ),
    ]
    checks.append(
        Check(
            "Change of roll period at 15.5 kn", "SSPA", MEASUREMENT, period_error(data), None, "%", "KVLCC2"
        )
    )
    blocks = [
        """The ships are at rest, with the default grids. The errors include phase, and cover five headings and λ/L
        from 0.5 to 2.5. Frequencies within 20 % of the natural roll frequency are left out.""",
        """The [opening table](#against-measurements) has the errors against model tests. No factor is fitted to them.
        However, we chose how the steady wave sets the waterline by comparing several ways with the tests of the Wigley
        hulls, the KCS and the DTMB 5512. Those are therefore not blind tests, but the S175's is.""",
        """The error in sinkage is a share of the largest measured sinkage. That of the wave profile is a share of its
        largest measured height, on the parabolic Wigley hull held fixed, at the worst of six speeds from Fn 0.25 to
        0.41. The computed bow wave is 10 to 25 % too low. We chose which terms of second order the attitude keeps by
        comparing with the KCS and the DTMB 5512, so the sinkage and trim are not blind tests either.""",
    ]
    return Section("Rankine panels", checks, None, blocks)

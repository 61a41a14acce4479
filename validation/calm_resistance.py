"""The DTC's resistance in calm water."""

import numpy as np

import hullwave as hw
from reference.ships import dtc
from validation.page import MEASUREMENT, Check, Section, read, signed, table, worst

# The model's length, wetted area, density and viscosity, and the form factor that the tests gave.
LENGTH, AREA, DENSITY, VISCOSITY, FORM_FACTOR = 5.976, 6.243, 998.8, 1.09e-6, 0.094


def friction(speed, length, viscosity):
    """The ITTC's line of 1957."""
    return 0.075 / (np.log10(speed * length / viscosity) - 2) ** 2


def at_full_scale(data):
    """Froude numbers; the tests scaled by Hughes' method, and `holtrop_mennen`, in newtons and with no allowance."""
    rows, scale = read(data / "ship_tests/dtc_calm_resistance.csv"), 355 / LENGTH
    model, ship = rows["V_model_m_s"], rows["V_model_m_s"] * np.sqrt(scale)
    total = rows["R_total_model_N"] / (DENSITY / 2 * AREA * model**2)
    total += (1 + FORM_FACTOR) * (friction(ship, 355, 1.1883e-6) - friction(model, LENGTH, VISCOSITY))
    force = hw.testing.build_force("holtrop_mennen", {"correlation_allowance": 0}, case=dtc(data, sea={}))
    ours = np.array([force.calm_water_resistance(speed) for speed in ship])
    return rows["Fn"], total * 1025 / 2 * AREA * scale**2 * ship**2, ours


def section(data):
    froudes, measured, ours = at_full_scale(data)
    errors = ours / measured - 1
    checks = [
        Check(
            "Calm-water resistance, `holtrop_mennen`, largest",
            "SVA Potsdam",
            MEASUREMENT,
            worst(errors),
            unit="%",
            ship="DTC",
        )
    ]
    rows = [
        ["Scaled from the tests (kN)", *(f"{value / 1000:,.0f}" for value in measured)],
        ["Error of `holtrop_mennen`", *map(signed, errors)],
    ]
    text = """The DTC's form coefficients are taken from its mesh. The tests are scaled to the ship with their own form
        factor and the ITTC's friction line. Neither figure includes a correlation allowance. A free-running ship's
        propeller revolutions follow from this resistance, so its error affects the rudder force and the speed loss, but
        not the set speed."""
    return Section("Resistance in calm water", checks, None, [table(("Fn", *froudes), rows), text])

"""Steady parametric roll of the DTC, and of the C11 and the RoPax beside published amplitudes."""

import numpy as np

import hullwave as hw
from hullwave.plots.figures import BLUE, GREY, label
from reference.ships import REAL_HULLS, bundled, dtc, real_hull, regular, summary
from validation.page import CODE, MEASUREMENT, OTHER, THEORY, Check, Section, panels, table

C11 = bundled("c11", 0.03, sea=regular(2.62, 262), run={"duration": 1200, "initial_heel": 2})
# The one test of Matusiak's for which he gives speed, wave length and roll amplitude.
ROPAX = bundled(
    "ropax",
    0.045,
    loading={"kg": 11.5, "roll_period": 17.3},
    sea=regular(1.6, 176),
    run={"duration": 2000, "initial_heel": 1, "froude": 0.13},
)
# Degrees: a separate quasi-static estimate with its range; Lu, Gu and Umeda's test; Matusiak's simulations.
DTC_ROLL, DTC_RANGE, C11_ROLL, ROPAX_ROLL = 21, (12, 35), 20, 21
ROPAX_ROLL_AT_KG_12 = {1.4: 11, 1.7: 16}  # by wave amplitude
REAL_ROPAX, REAL_BEAM = "ropax1_shipbuilder.stl", 27.6


def at_kg_12(amplitude):
    """His other loading, in the same wave length, at the speed that tunes it two to one."""
    number = 2 * np.pi / 176
    speed = (4 * np.pi / 20 - np.sqrt(hw.GRAVITY * number)) / number
    changes = {"loading": {"kg": 12, "roll_period": 20}, "forces.damping.ratio": 0.046}
    return ROPAX.updated(changes | {"sea.amplitude": amplitude, "run.froude": None, "run.speed": speed})


def on_real_lines(data, case):
    """The case on another RoPax's mesh, stretched to the same length, beam and draught, at the same GM."""
    _, length, draught, *_ = REAL_HULLS[REAL_ROPAX]
    hull = real_hull(data, REAL_ROPAX, scale=(158 / length, 25 / REAL_BEAM, 6.1 / draught), lpp=158).hull
    loading = {"draught": 6.1, "gm": 13.5 - case.loading.kg, "roll_period": case.loading.roll_period}
    return hw.Case(hull=hull, loading=loading, sea=case.sea, run=case.run, forces=case.forces)


def roll(case, **changes):
    found = summary(case, **changes)
    return "capsizes" if found["capsized"] else f"{found['roll_amplitude']:.0f}°"


def section(data):
    cases = {"DTC": (dtc(data), DTC_ROLL), "C11": (C11, C11_ROLL), "RoPax": (ROPAX, ROPAX_ROLL)}
    figure, row = panels(1, 3, 2.7, sharey=True)
    found = {}
    for axes, (name, (case, reference)) in zip(row, cases.items(), strict=True):
        result = hw.simulate(case)
        found[name], shown = hw.summarise(result), result.sel(time=slice(700))
        axes.axhline(0, color=GREY, lw=0.5)
        axes.plot(shown["time"], shown["roll"], color=BLUE, lw=0.8, label="Hullwave")
        axes.hlines([-reference, reference], 0, 700, **OTHER, label="reference amplitude")
        label(axes, "time (s)", "roll (°)" * (name == "DTC"), name)
    row[0].legend(fontsize=8, ncols=2, loc="lower left")

    def amplitude(name, source, kind):
        ours, reference = found[name]["roll_amplitude"], cases[name][1]
        return Check(
            f"{'Parametric roll' if kind == MEASUREMENT else name + ', roll amplitude'}: {ours:.1f}°",
            f"{source}: {reference}°",
            kind,
            ours / reference - 1,
            unit="%",
            ship=f"{name}, generated lines",
        )

    locking = found["DTC"]["roll_period"] / (2 * found["DTC"]["encounter_period"]) - 1
    checks = [
        Check("DTC, roll period", "Twice the encounter period", THEORY, locking, 0.002, "%"),
        amplitude("DTC", "A quasi-static estimate", CODE),
        amplitude("C11", "Lu, Gu and Umeda", MEASUREMENT),
        amplitude("RoPax", "Matusiak", CODE),
    ]
    loadings = [(ROPAX, ROPAX_ROLL), *((at_kg_12(wave), his) for wave, his in ROPAX_ROLL_AT_KG_12.items())]
    rows = [
        [
            c.loading.kg,
            c.sea["amplitude"],
            c.run.froude or "assumed",
            f"{his}°",
            roll(c),
            roll(on_real_lines(data, c)),
        ]
        for c, his in loadings
    ]
    swings = [np.ptp(hw.hydrostatics(case)["gm_wave"].values) for case in (ROPAX, on_real_lines(data, ROPAX))]
    untuned = [roll(at_kg_12(wave), run__speed=None, run__froude=0.13) for wave in ROPAX_ROLL_AT_KG_12]
    low, high = 0.01, 0.08
    blocks = [
        f"""**DTC.** The real hull is at rest with a GM of 2 m, in head waves of its own length and 2 m amplitude. The
        estimate is rough, and allows {DTC_RANGE[0]}° to {DTC_RANGE[1]}°. The roll ends at
        {roll(dtc(data), sea__amplitude=0.1)} in waves of 0.1 m, and at {roll(dtc(data), loading__roll_period=20)} if
        the roll period is 20 s instead of 30 s.""",
        f"""**C11.** The hull is generated from particulars, with an assumed KM. The test's damping is not published, so
        we assume {C11.forces["damping"]["ratio"]} of critical; {low} gives {roll(C11, forces__damping__ratio=low)} and
        {high} gives {roll(C11, forces__damping__ratio=high)}. The stiffening of GZ limits this roll, so the agreement
        rests on lines that are not the real ones.""",
        """**RoPax.** Hullwave gives much more roll than Matusiak's simulations, which he found to agree with his model
        tests.""",
        table(("KG (m)", "Wave amplitude (m)", "Fn", "Matusiak", "Bundled hull", "Another RoPax"), rows),
        f"""We do not have his lines, and the bundled hull was not shaped to his results. The last column uses a real
        RoPax's mesh, stretched to his dimensions and GM. Its GM varies by {swings[1]:.2f} m along the wave, and the
        bundled hull's by {swings[0]:.2f} m. For KG 12 m he gives neither speed nor wave length. We keep the wave
        length, and take the speed of 2:1 resonance; at Fn 0.13 the bundled hull gives {" and ".join(untuned)}.""",
        """The [hull generator](geometry.md#generated-hulls) is **fitted** to the offsets of the DTC, the KCS and a
        RoPax, so its likeness to them is no evidence. No motions were used in that fit.""",
    ]
    return Section("Parametric roll of ships", checks, figure, blocks)

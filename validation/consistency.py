"""The solver against itself: its two stages, its two methods, its time step and Froude's law."""

from itertools import product

import numpy as np

import hullwave as hw
from reference.energy import hard_runs
from reference.shaken import response_error
from reference.ships import bundled, first_harmonic, regular, summary, wigley
from reference.stability_in_time import gm_beside_statics
from validation.page import ITSELF, THEORY, Check, Section, phasor, worst
from validation.parametric_roll import C11

# Froude number, heading, and wave length over Lpp
CONDITIONS = [(0, 120, 0.7), (0.2, 150, 1.1), (0.25, 45, 1.0), (0.15, 95, 1.5)]
OVERTAKEN = [(0.3, 10, 0.6), (0.35, 20, 0.4)]
# These are met at less than half the natural frequencies of heave and pitch, where the memory's fit is poorer.
SLOWLY_MET = [CONDITIONS[2], *OVERTAKEN]
QUICKLY_MET = [condition for condition in CONDITIONS if condition not in SLOWLY_MET]
FROUDES = 0, 0.1, 0.26, 0.35
SCALE = 1 / 65.5


def small_wave(froude, heading, ratio, amplitude=0.02, method="two_stage"):
    run = {"duration": 800, "froude": froude, "method": method}
    return bundled("ropax", sea=regular(amplitude, 158 * ratio, heading), run=run)


def transfer_error(froude, heading, ratio, method):
    """The simulation's largest departure from stage 1, as a share, in amplitude and phase of any motion."""
    case = small_wave(froude, heading, ratio, method=method)
    rao, result = hw.rao(case, [ratio]).squeeze(), hw.simulate(case)
    expected = 0.02 * np.repeat([1, 360 / (158 * ratio)], 3) * phasor(rao["amplitude"], rao["phase"])
    found = [first_harmonic(result, name, rao["encounter_frequency"].item(), 400) for name in hw.MOTIONS]
    return worst(found / expected - 1)


def remainder_error(froude, heading, ratio):
    """How far doubling the wave is from quadrupling the nonlinear remainder, in the worst motion."""

    def remainders(amplitude):
        late = hw.simulate(small_wave(froude, heading, ratio, amplitude)).sel(time=slice(500, None))
        return np.array([np.linalg.norm(late[name] - late[f"{name}_linear"]) for name in hw.MOTIONS])

    return worst(remainders(0.04) / remainders(0.02) / 4 - 1)


def method_error():
    return summary(C11, run__method="direct")["roll_amplitude"] / summary(C11)["roll_amplitude"] - 1


def time_step_error():
    default = summary(C11)
    halved = summary(C11, run__time_step=default["time_step"] / 2)
    return default["roll_amplitude"] / halved["roll_amplitude"] - 1


def ship_and_model():
    """The summaries of the same parametric roll at full scale and at `SCALE`."""
    sea, duration = regular(2.62 * SCALE, 262 * SCALE), 1200 * SCALE**0.5
    model = summary(C11, run__froude=0.02, hull__scale=SCALE, sea=sea, run__duration=duration)
    return summary(C11, run__froude=0.02), model


def gm_error():
    pairs = [gm_beside_statics(bundled(name)) for name in ("c11", "ropax")]
    return max(np.abs(simulated - static).max() / np.ptp(static) for simulated, static in pairs)


def energy_error():
    budgets = [hw.force_budget(hw.simulate(case)) for case in hard_runs().values()]
    return max(float(abs(budget[name]).max()) for budget in budgets for name in ("closure", "roll_closure"))


def section(data):
    two_stage = max(transfer_error(*condition, "two_stage") for condition in CONDITIONS + OVERTAKEN)
    direct, astern = (max(transfer_error(*c, "direct") for c in each) for each in (QUICKLY_MET, SLOWLY_MET))
    hulls = bundled("ropax", None), bundled("c11", None), wigley(kg=0.12)
    strips, panels = (
        max(
            response_error(hull.updated({"run.froude": froude, "hydrodynamics": source}), motion)
            for hull, froude, motion in product(hulls, FROUDES, ("heave", "roll", "pitch"))
        )
        for source in ({"model": "strip_theory"}, {"model": "rankine", "resolution": 0.5})
    )
    remainder = max(remainder_error(*condition) for condition in CONDITIONS)
    ship, model = (found["roll_amplitude"] for found in ship_and_model())
    checks = [
        Check("Small waves, `two_stage`, largest", "The transfer functions", ITSELF, two_stage, 0.02, "%"),
        Check("Small waves, `direct`, largest", "The transfer functions", ITSELF, direct, 0.05, "%"),
        Check("The same in waves from astern", "The transfer functions", ITSELF, astern, 0.05, "%"),
        Check("A plugin's load, strip theory, largest", "The coefficients", ITSELF, strips, 0.05, "%"),
        Check("A plugin's load, `rankine`, largest", "The coefficients", ITSELF, panels, 0.1, "%"),
        Check("Nonlinear remainder, largest", "The square of wave height", THEORY, remainder, 0.08, "%"),
        Check("Parametric roll, `direct`", "`two_stage`", ITSELF, method_error(), 0.03, "%"),
        Check("Parametric roll, default time step", "Half that step", ITSELF, time_step_error(), 0.01, "%"),
        Check(f"Parametric roll at 1:{1 / SCALE:g}", "Froude's law", THEORY, model / ship - 1, 0.003, "%"),
        Check("GM in slow following waves, over its swing", "A static balance", ITSELF, gm_error(), 0.1, "%"),
        Check(
            "The work in a roll cycle, largest",
            "The gain in kinetic energy",
            THEORY,
            energy_error(),
            0.01,
            "%",
        ),
    ]
    text = f"""The small waves test the amplitude and phase of the RoPax's six motions, in
        {len(CONDITIONS + OVERTAKEN)} oblique seas from rest to Fn {OVERTAKEN[-1][0]}. The ship overtakes the waves in
        {len(OVERTAKEN)} of them. A plugin's load shakes the RoPax, the C11 and the Wigley hull in calm water, in heave,
        roll and pitch, from half to twice each natural frequency and up to Fn {FROUDES[-1]}. The error is that of the
        amplitude, and `rankine` has a resolution of 0.5. Parametric roll is that of the C11. GM is that of the C11 and
        the RoPax at nine tenths of the speed of a wave of their own length, with H/λ 0.03. The work is over the cycle's
        largest term, in parametric roll, a storm, slamming, a list and a tow. To check your own case,
        use `hullwave run --check-convergence`."""
    return Section("The solver's own consistency", checks, None, [text])

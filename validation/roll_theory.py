"""The C11's simulated roll against the theory of an oscillator with its GZ curve and its GM variation."""

from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.plots.figures import BLUE, GREEN, RED, label
from hullwave.results.summary import turning_points
from hullwave.statics.stability import Balance, FrozenWave, balance
from reference.ships import bundled, regular, summary
from validation.page import OTHER, THEORY, Check, Section, panels, phasor, worst

LENGTH, RATIO = 262.0, 0.02
MET = np.sqrt(2 * np.pi * hw.GRAVITY / LENGTH)
FREE = ["heave", "roll", "pitch"]
RESPONSE_WAVE = 0.65  # amplitude, m


def tuned(tuning, amplitude, **run):
    """At rest in head waves met at 2 × `tuning` × the natural frequency, which is set through the inertia."""
    loading, sea = {"roll_period": 4 * np.pi * tuning / MET}, regular(amplitude, LENGTH)
    return bundled("c11", RATIO, loading=loading, sea=sea, run={"free": FREE, **run})


@cache
def _energy():
    """The area under the full mesh's GZ curve over GM, against heel in radians."""
    statics = hw.hydrostatics(bundled("c11"))
    heel, lever = np.radians(statics["heel"].values), (statics["gz"] / statics["gm"]).values
    return CubicSpline(heel, lever, bc_type=((1, 1.0), "not-a-knot")).antiderivative()


def backbone(degrees):
    """The frequency of undamped roll at these amplitudes over that of small roll, from the energy integral."""
    amplitude, angle = np.radians(degrees)[..., None], (np.arange(50) + 0.5) * np.pi / 100
    rate = np.sqrt(2 * (_energy()(amplitude) - _energy()(amplitude * np.sin(angle))))
    return 1 / np.mean(amplitude * np.cos(angle) / rate, axis=-1)


def free_roll(heels=(2, 10, 20, 30, 40)):
    """The amplitudes, and the frequencies over the natural one, of simulated roll without damping."""
    case = bundled("c11", 0, run={"free": FREE, "duration": 100})
    runs = [summary(case, run__initial_heel=heel) for heel in heels]
    return np.transpose([(r["roll_amplitude"], r["natural_roll_period"] / r["roll_period"]) for r in runs])


@cache
def gm_variation(amplitude):
    """The mean and first harmonic of GM over its calm value, with the hull set at stage 1's heave and pitch."""
    case = tuned(1, amplitude)
    ship, rao = prepare(case).ship, hw.rao(case, [1.0]).squeeze()
    motion = amplitude * phasor(rao["amplitude"], rao["phase"])[[2, 4]] * [1, 2 * np.pi / LENGTH]
    hull, heel = ship.panels.with_mirror_image(), 1e-3
    phases, values = np.arange(12) * np.pi / 6, []
    for phase in phases:
        pose = Balance(*(motion * np.exp(1j * phase)).real, 0.0)
        wave = FrozenWave(amplitude, LENGTH, -LENGTH * phase / (2 * np.pi))
        held = balance(hull, ship.water_level, ship.volume, heel, wave, start=pose, free=(False, False))
        values.append(held.righting_lever / (heel * ship.gm))
    return np.mean(values), 2 * abs(np.mean(values * np.exp(-1j * phases)))


def mathieu_excess(tuning, amplitude):
    """By how much the GM variation exceeds the threshold of Mathieu's first zone, with linear damping."""
    mean, variation = gm_variation(amplitude)
    return variation - 2 * np.hypot(mean - tuning**2, 2 * RATIO * tuning)


def growth(tuning, amplitude):
    """The simulated rate of growth of a very small roll, per second."""
    result = hw.simulate(tuned(tuning, amplitude, duration=1600, initial_heel=0.005, ramp=30))
    times, peaks = turning_points(result["time"].values, result["roll"].values)
    swings = np.abs(np.diff(peaks))
    # The last part of the record in which roll is small and above rounding: by then one mode is left.
    end = np.argmax(np.r_[(swings > 2) | (swings < 1e-5), True])
    return np.polyfit(times[end // 2 : end], np.log(swings[end // 2 : end]), 1)[0]


def threshold(excess, tuning):
    """The wave amplitude at which `growth` or `mathieu_excess` turns positive."""
    return brentq(lambda amplitude: excess(tuning, amplitude), 0.1, 0.6, xtol=1e-3)


def zone(excess, amplitude):
    """The least and greatest tuning at which it is positive."""
    return np.array([brentq(excess, 1, edge, (amplitude,), xtol=2e-4) for edge in (0.93, 1.07)])


def response(tunings):
    """The steady amplitudes at these tunings, with quadratic damping to close the curve.

    Two states can coexist, so the ship is released at a large heel, at two phases of the wave.
    """

    def steady(tuning, **start):
        case = tuned(tuning, RESPONSE_WAVE, duration=1500, ramp=0, **start)
        return summary(case, forces__damping__b2=4e9)["roll_amplitude"]

    return np.array([max(steady(t, initial_heel=25), steady(t, initial_roll_rate=6.0)) for t in tunings])


def section(data):
    figure, (bent, onset) = panels(1, 2, 3.6)
    (amplitudes, frequencies), angles = free_roll(), np.linspace(0.1, 35, 70)
    tunings = np.arange(0.94, 1.135, 0.01)
    steady = response(tunings)
    bent.plot(backbone(angles), angles, **OTHER, label="backbone, integrated from GZ")
    bent.plot(frequencies, amplitudes, "o", color=GREEN, label="simulated free roll")
    bent.plot(tunings, steady, ".-", color=BLUE, label="simulated parametric roll")
    label(bent, "roll frequency over that of small roll", "roll amplitude (°)", "Backbone and response")

    tried, heights = (0.97, 0.985, 1, 1.015, 1.03), np.linspace(0.1, 0.65, 23)
    ours, theory = (np.array([threshold(excess, t) for t in tried]) for excess in (growth, mathieu_excess))
    edges, width = zone(growth, 0.5), np.ptp(zone(mathieu_excess, 0.5))
    fine = np.linspace(0.94, 1.08, 141)
    onset.contour(fine, heights, [mathieu_excess(fine, h) for h in heights], [0], colors=RED, linestyles="--")
    onset.plot([], [], **OTHER, label="Mathieu's threshold")
    onset.plot([*tried, *edges], [*ours, 0.5, 0.5], "o", color=BLUE, label="simulated onset")
    label(onset, "encounter frequency over twice the natural one", "wave amplitude (m)", "Onset")
    bent.legend(loc="upper left")
    onset.legend(loc="upper center")

    peak = tunings[steady.argmax()] / backbone(steady.max()) - 1
    free, height = worst(frequencies / backbone(amplitudes) - 1), worst(ours / theory - 1)
    checks = [
        Check("Frequency of free roll, largest", "The integral of GZ", THEORY, free, 0.005, "%"),
        Check("Frequency at the response's peak", "The backbone curve", THEORY, peak, 0.02, "%"),
        Check("Wave height at onset, largest", "Mathieu's equation", THEORY, height, 0.05, "%"),
        Check(
            "Width of the unstable zone", "Mathieu's equation", THEORY, np.ptp(edges) / width - 1, 0.05, "%"
        ),
    ]
    text = f"""The bundled C11 is at rest in head waves of its own length, free in heave, roll and pitch. Its roll
        inertia is varied. Its GZ curve stiffens with heel, so the response leans to higher frequencies and peaks on the
        backbone curve. Mathieu's threshold is h = 2 √((m − r²)² + (2ξr)²). Here r is the encounter frequency over twice
        the natural frequency, and ξ = {RATIO} is the damping ratio. The mean m and first harmonic h of GM are relative
        to calm water, and are found hydrostatically at stage 1's heave and pitch."""
    return Section("Parametric roll against theory", checks, figure, [text])

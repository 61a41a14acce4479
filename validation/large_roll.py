"""The Anthineas rolling to 29° in beam waves."""

from functools import cache

import numpy as np
import xarray as xr

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.plots.figures import label
from hullwave.results.summary import final_amplitude, turning_points
from reference.ships import free_decay
from validation.page import MEASUREMENT, OTHER, Check, Section, panels, read
from validation.theories import STYLES, THEORIES, measured_check

RELEASE = 20.0  # s
# By motion: the columns of the tests' amplitude, and of xdyn's.
COLUMNS = {
    "roll": ("roll_amp_deg", "xdyn_roll_deg"),
    "heave": ("heave_amp_full_m", "xdyn_heave_full_m"),
    "pitch": ("pitch_amp_deg", "xdyn_pitch_deg"),
}


@cache
def anthineas(data):
    """At full scale, with its damping calibrated to the measured roll decay alone."""
    loading = {
        "displacement": 253.31,
        "lcg": 9.613,
        "kg": 2.778,
        "roll_period": 6.35,
        "kyy": 5.717,
        "kzz": 5.505,
    }
    case = hw.Case(
        hull={"file": data / "large_roll/anthineas.stl.gz", "up": "-z", "baseline": 0.0}, loading=loading
    )
    decay = read(data / "large_roll/roll_decay.csv")
    found = hw.decay((decay["t_full_s"], decay["roll_deg"]), case, units="deg")
    return case.updated(
        {"forces.damping": {"model": "roll_damping", "b1": float(found["b1"]), "b2": float(found["b2"])}}
    )


def amplitudes(data, **changes):
    """The tests' rows, and our steady amplitudes by motion."""
    rows, found = read(data / "large_roll/beam_waves.csv"), {name: [] for name in COLUMNS}
    for row in rows:
        sea = {"model": "regular", "period": row["T_full_s"], "height": row["H_full_m"], "heading": 90}
        result = hw.simulate(anthineas(data).updated({"sea": sea, "run.duration": 300} | changes))
        time = result["time"].values
        for name, values in found.items():
            values.append(final_amplitude(time, *turning_points(time, result[name].values)))
    return rows, {name: np.array(values) for name, values in found.items()}


def mean_error(rows, values, motion):
    return np.abs(values / rows[COLUMNS[motion][0]] - 1).mean()


def pitch_decay_errors(data, theory):
    """The relative errors of the period and the damping ratio."""
    test = read(data / "large_roll/pitch_decay.csv")
    case = anthineas(data).updated(theory)
    ship = prepare(case).ship
    moment = ship.mass * hw.GRAVITY * ship.longitudinal_gm * np.radians(test["pitch_deg"][0])

    def hand(state):
        """Presses the bow down slowly, and lets go."""
        return hw.Wrench(pitch=moment * np.sin(np.pi / 2 * state.t / RELEASE) ** 2 * (state.t < RELEASE))

    result = hw.simulate(case.updated({"forces.hand": hand, "run.duration": RELEASE + 30}))
    measured = xr.Dataset({"pitch": ("time", test["pitch_deg"])}, {"time": test["t_full_s"]})
    # Both start a second after the release, so that they have the same swings.
    ours, theirs = result.sel(time=slice(RELEASE + 1, None)), measured.sel(time=slice(1, None))
    return np.divide(free_decay(ours, "pitch"), free_decay(theirs, "pitch")) - 1


def section(data):
    (rows, strips), (_, rankine) = (amplitudes(data, **theory) for theory in THEORIES)
    figure, row = panels(1, 3, 2.9)
    checks, names = [], [f"{wave['T_full_s']:.1f} s\n{wave['H_full_m']:g} m" for wave in rows]
    places = np.arange(len(rows))
    for axes, (motion, (measured, peer)) in zip(row, COLUMNS.items(), strict=True):
        bars = [
            (rows[measured], {"color": "black", "label": "measured"}),
            *zip((strips[motion], rankine[motion]), STYLES, strict=True),
            (rows[peer], {"color": OTHER["color"], "label": "xdyn"}),
        ]
        for place, (values, style) in enumerate(bars):
            axes.bar(places + 0.2 * (place - 1.5), values, 0.2, **style, zorder=2)
        axes.set_xticks(places, names)
        label(axes, "wave period and height", f"{motion} amplitude ({'m' if motion == 'heave' else '°'})")
        error, panel, theirs = (mean_error(rows, values, motion) for values, _ in bars[1:])
        target = 0.12 if motion == "roll" else None
        what = f"{motion.capitalize()} in beam waves, mean"
        checks.append(
            Check(what, "SIREHNA", MEASUREMENT, error, target, "%", "Anthineas", panel, ("xdyn", theirs))
        )
    row[1].legend(fontsize=8)
    decays = np.transpose([pitch_decay_errors(data, theory) for theory in THEORIES])
    for name, errors in zip(("period", "damping"), decays, strict=True):
        checks.append(measured_check("Anthineas", f"Pitch decay, {name}", "SIREHNA", errors, unit="%"))
    turned = mean_error(rows, amplitudes(data, **{"sea.heading": 80})[1]["pitch"], "pitch")
    text = f"""The Anthineas is 23 m long, and was tested at rest at a scale of 1:11. Its roll damping is calibrated to
        the measured roll decay, and nothing else is fitted. The wave heights are nominal. The mooring is not described,
        so the default springs hold the ship. The computed pitch is far too low, but depends strongly on the model's
        yaw, which was not reported. At a heading of 80°, strip theory's error falls to {100 * turned:.0f} %."""
    return Section("Large roll in beam waves", checks, figure, [text])

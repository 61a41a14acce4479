"""A heaving sphere in steep waves, against two other codes with a nonlinear Froude-Krylov force."""

import tempfile
from pathlib import Path

import numpy as np
import trimesh

import hullwave as hw
from validation.page import CODE, MEASURED, OTHER, OURS, SECOND, Check, Section, panels, rms

RADIUS = 5.0
THEORIES = {"linear": OURS, "second_order": OTHER, "stream_function": SECOND}


def sphere(folder):
    solid = trimesh.creation.icosphere(4, RADIUS)
    solid.export(file := Path(folder) / "sphere.stl")
    return hw.Case(
        hull={"file": file, "lpp": 2 * RADIUS},
        loading={"draught": RADIUS, "kg": RADIUS - 2, "water_density": 1000},
        hydrodynamics="rankine",
        run={"free": ["heave"]},
    )


def heave(case, row, theory):
    """Its first harmonic and half its range, over half the wave's height."""
    period = float(row["T_s"])
    changes = {
        "sea": {"model": "regular", "height": float(row["H_m"]), "period": period},
        "water.wave_theory": theory,
        "run.duration": 100 + 10 * period,
        "forces.damper": {"model": "damping_matrix", "linear": [0, 0, float(row["damper"]), 0, 0, 0]},
    }
    record = hw.simulate(case.updated(changes))["heave"].sel(time=slice(100 + 5 * period, None))
    phases = 2 * np.pi / period * np.outer(record["time"], [1, 2, 3])
    basis = np.c_[np.cos(phases), np.sin(phases), np.ones(len(record))]
    first = np.hypot(*np.linalg.lstsq(basis, record.values)[0][[0, 3]])
    return np.array([2 * first, np.ptp(record.values)]) / row["H_m"]


def section(data):
    lines = (data / "sphere" / "oes10_heave_computed.csv").read_text(encoding="utf-8").splitlines()
    rows = np.genfromtxt([line for line in lines if not line.startswith("#")], delimiter=",", names=True)
    with tempfile.TemporaryDirectory() as folder:
        case = sphere(folder)
        found = {theory: np.array([heave(case, row, theory) for row in rows]) for theory in THEORIES}
    others = (rows["marin_nonlinear"] + rows["nrel_nonlinear"]) / 2
    series = {
        f"{'Steep' if steep else 'Low'} waves, {'with the' if damped else 'no'} damper": chosen
        for steep in (True, False)
        for damped in (True, False)
        if (chosen := ((rows["S"] > 0.005) == steep) & ((rows["damper"] > 0) == damped)).any()
    }
    figure, axes = panels(1, len(series), 3.0)
    for plot, (title, chosen) in zip(axes, series.items(), strict=True):
        period = rows["T_s"][chosen]
        for theory, style in THEORIES.items():
            plot.plot(period, found[theory][chosen, 0], **style | {"label": theory})
        plot.plot(period, rows["marin_nonlinear"][chosen], **MEASURED | {"label": "MARIN"})
        plot.plot(period, rows["nrel_nonlinear"][chosen], **MEASURED | {"label": "NREL", "marker": "x"})
        plot.set(title=title, xlabel="Wave period (s)", ylabel="Heave over wave amplitude")
    axes[0].legend()
    checks = [
        Check(f"Heave with `{theory}` waves, RMS", "MARIN and NREL", CODE, rms(values[:, 0] - others), 0.05)
        for theory, values in found.items()
    ]
    widened = (found["stream_function"][:, 1] / found["linear"][:, 1])[rows["T_s"] > 6].max() - 1
    blocks = [
        """The sphere of the IEA's OES Task 10 has a radius of 5 m, floats at its equator in deep water, and is free in
        heave alone. Stage 1 is `rankine`. The steep waves are 1/16 of their length high, and the low ones 1/80, so all
        three [wave theories](water.md#steep-waves) hold. The figure has the first harmonic of heave. The other codes'
        waves are linear, and how they took the amplitude is not stated.""",
        f"""In steep waves of twice the natural period, the wave's second harmonic makes the undamped sphere resonate.
        That widens its range of heave by up to {100 * widened:.0f} %. Do not trust the size of
        such a resonance, since the bound waves are not diffracted.""",
    ]
    return Section("A sphere in steep waves", checks, figure, blocks)

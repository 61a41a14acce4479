"""Hull pressures and girder loads, against closed forms, Capytaine's pressures, and the run's own loads."""

import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

import hullwave as hw
from hullwave.hull_loads import girder_probe
from hullwave.statics.girder import LOADS, Girder
from hullwave.statics.masses import line_of
from reference.hull_loads import (
    Capytaine,
    closure,
    complex_of,
    girder_of,
    still_water_errors,
    time_against_rao,
    with_girder,
)
from reference.ships import bundled, first_harmonic, real_hull, regular, wigley
from reference.tank_tests import PANELS
from validation.page import CODE, ITSELF, OTHER, OURS, SECOND, THEORY, Check, Section, panels, rms, table

LENGTHS, HEADINGS = np.array([0.5, 0.75, 1, 1.5, 2.5]), [180, 135, 90]
STAGE_ONE = {"strip theory": {}, "`rankine`": PANELS}
STEEP = {"sea": regular(4, 262, 130), "run": {"speed": 8, "duration": 300, "ramp": 40, "initial_heel": 20}}
STREAM = {"water.wave_theory": "stream_function"}
CHOICES = {
    "Linear wave": {},
    "`stream_function`": STREAM,
    "And 8,000 panels": STREAM | {"hull.panels": 8000},
    "And `slamming`": STREAM | {"forces.slam.model": "slamming"},
}


def steep(stage_one):
    """Her roll is held to about 20° by a large damping."""
    return bundled("c11", 0.15, **STEEP).updated(stage_one | {"initial": {"after_ramp": True}})


def integration_errors(case):
    """Of each part's integral over the run, as a share of the largest recorded load: (parts, components)."""
    simulator, found, recorded = hw.Simulator(case), [], []
    while simulator.status == "incomplete":
        simulator.step(23)
        still, incident, *linear = simulator.hull_pressure()["integral"].values
        found.append([still + incident, *linear])
        recorded.append([simulator[f"force.{name}"] for name in ("pressure", "diffraction", "radiation")])
    return np.abs(np.subtract(found, recorded)).max(axis=0) / np.abs(recorded).max(axis=0)


def spread_share(case):
    """How much the girder loads change when the loads without a place are spread evenly, and not as the volume is."""

    def even(girder):
        return line_of(girder.ship, girder.ends).spreading(girder.cuts)

    found = girder_of(hw.simulate(case))
    with (
        mock.patch.object(Girder, "as_hull", property(even)),
        mock.patch.object(girder_probe, "_KEPT", lambda _, compute: compute()),
    ):
        changed = girder_of(hw.simulate(case))
    return (np.abs(changed - found).max(axis=(0, 1)) / np.abs(found).max(axis=(0, 1))).max()


def against_capytaine(name, case, axes):
    """The checks, and a row of the table for each stage 1."""
    other = Capytaine(case, LENGTHS, HEADINGS)
    ship = other.ship
    x, unit = ship.lpp * np.linspace(-0.4, 0.4, 9), ship.density * hw.GRAVITY * ship.beam * ship.lpp**2
    taps = {"observers.taps": {"model": "hull_pressure", "points": other.points()}}
    exact, checks, rows = other.bending(x), [], []
    axes.plot(
        LENGTHS, np.abs(exact[:, 0, 4]) / unit, **OTHER | {"ls": "", "marker": "s", "label": "Capytaine"}
    )
    for (theory, keys), style in zip(STAGE_ONE.items(), (SECOND, OURS), strict=True):
        ours = with_girder(case, x).updated(keys)
        rao = hw.rao(ours.updated(taps), LENGTHS, headings=HEADINGS)
        pressure = other.pressure_errors(rao)
        bending = np.abs(complex_of(rao, "girder_vertical_bending").swapaxes(0, 1) - exact).max(axis=(1, 2))
        bending, target = bending / np.abs(exact).max(), 0.05 if keys else None
        checks += [
            Check(
                f"{name}, pressure by {theory}, RMS", "Capytaine", CODE, rms(pressure.ravel()), target, "%"
            ),
            Check(f"{name}, bending by {theory}, largest", "Capytaine", CODE, bending.max(), target, "%"),
        ]
        rows.append(
            [
                name,
                theory,
                *(
                    f"{100 * p:.1f} / {100 * b:.1f}"
                    for p, b in zip(pressure.max(axis=1), bending, strict=True)
                ),
            ]
        )
        curve = hw.rao(ours, np.linspace(0.4, 2.6, 56), headings=[180])["girder_vertical_bending_amplitude"][
            0, :, 4
        ]
        axes.plot(curve["length_ratio"], curve / unit, **style | {"label": theory.strip("`")})
    axes.set(title=name, xlabel="λ / L", ylabel="midship bending / ρgζBL²", ylim=(0, None))
    return checks, rows


def in_steep_waves(steepness, changes):
    """The C11's first harmonic, hogging and sagging amidships, in thousandths of ρgζBL²."""
    ship, run = hw.ship_of(bundled("c11")), {"duration": 300, "ramp": 80}
    case = with_girder(bundled("c11", sea=regular(steepness * ship.lpp / 2, ship.lpp), run=run), [0])
    result = hw.simulate(case.updated(changes)).isel(station=0)
    unit = ship.density * hw.GRAVITY * case.sea["amplitude"] * ship.beam * ship.lpp**2 / 1000
    result["wave"] = (result["girder_vertical_bending"] - result["girder_vertical_bending"][0]) / unit
    period = result.attrs["encounter_period"]
    late = result["wave"].sel(time=slice(start := 300 - 6 * period, None))
    return f"{abs(first_harmonic(result, 'wave', 2 * np.pi / period, start)):.1f}, {late.max():.1f}, {-late.min():.1f}"


def section(data):
    with tempfile.TemporaryDirectory() as folder:
        errors = still_water_errors(Path(folder)).max(axis=1)
    checks = [
        Check(f"{name}, still-water shear and bending", "Closed forms", THEORY, error, 0.005, "%")
        for name, error in zip(("Box", "Wigley III"), errors, strict=True)
    ]
    figure, axes = panels(1, 2, 3.2)
    rows = []
    for name, case, each in (
        ("Wigley III", wigley(kg=0.12), axes[0]),
        ("Tanker", real_hull(data, "mss_tanker.gdf"), axes[1]),
    ):
        found = against_capytaine(name, case, each)
        checks, rows = checks + found[0], rows + found[1]
    axes[0].legend()
    for theory, keys in STAGE_ONE.items():
        case, small = steep(keys), {"sea": regular(0.02, 220, 140), "initial": None, "run.initial_heel": None}
        errors = integration_errors(case)
        case = with_girder(case, [-150, *np.linspace(-131, 131, 21)])
        slamming = hw.simulate(case.updated({"forces.slam.model": "slamming"}))
        in_time = time_against_rao(case.updated(small), [f"girder_{name}" for name in LOADS], 40).max()
        checks += [
            Check(
                f"Pressure's integral but in surge, {theory}",
                "The recorded loads",
                ITSELF,
                errors[:, 1:].max(),
                0.01,
                "%",
            ),
            Check(
                f"The same in surge, {theory}",
                "The recorded loads",
                ITSELF,
                errors[:, 0].max(),
                0.01 if keys else None,
                "%",
            ),
            Check(
                f"Girder loads summed from aft, {theory}",
                "Those from forward",
                ITSELF,
                closure(slamming).max(),
                0.01,
                "%",
            ),
            Check(
                f"Loads without a place spread evenly, {theory}",
                "The usual rule",
                ITSELF,
                spread_share(case),
                None,
                "%",
            ),
            Check(f"Girder loads in a small wave, {theory}", "Their RAOs", ITSELF, in_time, 0.03, "%"),
        ]
    blocks = [
        """Capytaine solves the free ships at rest on about 2,000 panels, in head, bow and beam waves. The error of the
        pressure is the RMS over the hull of the complex difference, over the RMS of the linear pressure. That of the
        vertical bending includes phase, covers nine stations, and is a share of its largest amplitude. The table gives
        both in %, at the worst heading. Strip theory's largest errors on the Wigley hull are at the resonance of
        roll.""",
        table(("Hull", "Stage 1", *(f"λ/L = {each:g}" for each in LENGTHS)), rows),
        """The checks against itself are of the C11 at 8 m/s, in waves as long as the ship and 8 m high, at a heading of
        130°, with a roll of 20°. Each error is that of the worst load, as a share of its largest value. Strip theory
        leaves out the [load of its pressure in surge](hull-pressure.md#the-whole-hull), which is several times the
        surge load that it has.""",
        """No measurement checks the next table. It shows how the choice of method changes the wave bending amidships
        of the C11, at rest in head waves of her own length. Each cell has the first harmonic, the hogging and the
        sagging, in thousandths of ρgζBL², where ζ is half the height. The last two columns each add to the second.""",
        table(
            ("H/λ", *CHOICES),
            [
                [f"{each:g}", *(in_steep_waves(each, keys) for keys in CHOICES.values())]
                for each in (0.001, 0.02, 0.04, 0.06)
            ],
        ),
    ]
    return Section("Hull pressure and girder loads", checks, figure, blocks)

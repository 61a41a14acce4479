"""One run of parametric roll, taken apart: stability, energy, resistance, girder loads and hull pressure.

The C11 makes 1 kn into regular head waves. The script prints its findings, and writes its figures, a report and
frames for ParaView into the folder `anatomy`.
"""

from pathlib import Path

import numpy as np

import hullwave as hw

CHANGES = {
    "hull.name": "C11",
    "run.speed": "1 kn",
    "run.duration": 1200,
    "observers.stability": {"model": "stability"},
    "observers.girder": {"model": "girder_loads"},
    # At the bilge amidships, and on the bow's flare just above the still water.
    "observers.taps": {"model": "hull_pressure", "points": [[0, 18.3, 2.4], [105, 6, 12.5]]},
}
CASE = hw.load_case(Path(__file__).with_name("c11_parametric_roll.toml"), CHANGES)


def harmonic(values, frequency):
    """The complex amplitude of a channel at this frequency."""
    phase = frequency * values["time"].values
    basis = np.transpose([np.cos(phase), -np.sin(phase), np.ones_like(phase)])
    return complex(*np.linalg.lstsq(basis, values.values)[0][:2])


def findings(result):
    """Of the last four roll cycles, and of the growth before them."""
    ship, cycles = hw.ship_of(CASE), hw.force_budget(result)
    start, end = cycles["cycle_start"].values[-4], cycles["cycle_end"].values[-1]
    steady, met = result.sel(time=slice(start, end)), 2 * np.pi / result.attrs["encounter_period"]
    budget, weight = hw.force_budget(steady, start=start), ship.mass * hw.GRAVITY
    work, along = cycles["roll_work"][-4:].mean("cycle"), budget["track_force"].sel(direction="along")

    # With GM = mean + Re(g exp(2iωt)) and roll = Re(a exp(iωt)), a cycle gains the work (π/2) mg Im(a² g*).
    gm, roll = harmonic(steady["stability_gm"], met), harmonic(np.radians(steady["roll"]), met / 2)
    by_gm = np.pi / 2 * weight * (roll**2 * gm.conjugate()).imag
    swing = abs(gm) / float(steady["stability_gm"].mean())
    growing = cycles["cycle_amplitude"].values[: np.argmax(cycles["cycle_amplitude"].values > 5)]
    bending = result["girder_vertical_bending"].sel(station=0, method="nearest")
    bending = (bending - bending[0]) / 1e6  # beyond that in still water
    after_ramp = result.attrs["ramp"], result.attrs["ramp"] + result.attrs["encounter_period"]
    upright, rolling = bending.sel(time=slice(*after_ramp)), bending.sel(time=slice(start, end))
    return {
        "Steady roll amplitude (°)": float(cycles["cycle_amplitude"][-1]),
        "Roll period over encounter period": (end - start) / 4 * met / (2 * np.pi),
        "GM in still water (m)": ship.gm,
        "Mean GM in the waves (m)": float(steady["stability_gm"].mean()),
        "Amplitude of GM over its mean": swing,
        "Damping ratio that would stop the roll, by Mathieu's equation": swing / 4,
        "Growth of small roll in a cycle, by Mathieu's equation": np.exp(2 * np.pi * (swing / 4 - 0.03)),
        "Growth of small roll in a cycle, simulated": growing[-1] / growing[-2],
        "Work of the pressure on roll in a cycle (MJ)": float(work.sel(model="pressure")) / 1e6,
        "That work if GZ were GM(t) times the roll (MJ)": by_gm / 1e6,
        "Work of the damping (MJ)": float(work.sel(model="damping")) / 1e6,
        "Work that is unaccounted for, in the worst cycle (%)": 100
        * float(abs(cycles["roll_closure"]).max()),
        "Mean pull of the springs along the track (kN)": float(along.sel(model="mooring")) / 1e3,
        "Wave hogging amidships, before she rolls (MN m)": float(upright.max()),
        "Wave sagging amidships, before she rolls (MN m)": -float(upright.min()),
        "Wave hogging amidships, as she rolls (MN m)": float(rolling.max()),
        "Wave sagging amidships, as she rolls (MN m)": -float(rolling.min()),
        "Largest torsion (MN m)": float(abs(steady["girder_torsion"]).max()) / 1e6,
        "Range of pressure at the bilge (kPa)": float(np.ptp(steady["taps_pressure"].values[:, 0])) / 1e3,
        "Share of the time that the flare is wet": float((steady["taps_pressure"][:, 1] > 0).mean()),
    }


def main(folder=Path("anatomy")):
    result = hw.simulate(CASE)
    for name, value in findings(result).items():
        print(f"{name:<66}{value:>10.4g}")
    hw.plot(result, folder / "motions.pdf")
    hw.plot(hw.force_budget(result), folder / "energy.pdf")
    for observer in "stability", "girder", "taps":
        hw.plot(result, folder / f"{observer}.pdf", observer=observer)
    hw.write_report(result, folder / "report.html")
    last_cycle = CASE.run.duration - 2 * result.attrs["encounter_period"]
    hw.export(result, folder / "roll.pvd", start=last_cycle, follow=True, picture=folder / "pressure.png")


if __name__ == "__main__":
    main()

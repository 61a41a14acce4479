"""Girder loads and hull pressures by other means: closed forms, plain sums, and Capytaine's panels."""

import numpy as np

import hullwave as hw
from hullwave.statics.girder import LOADS
from hullwave.statics.masses import weights_of
from reference.capytaine_runs import capytaine_body
from reference.ships import box, first_harmonic

GIRDER = {"model": "girder_loads"}


def write_weights(path, rows, heading="x_aft [m],x_fore [m],mass [t],z [m],kxx [m]"):
    rows = np.atleast_2d(rows)
    np.savetxt(path, rows, delimiter=",", header=",".join(heading.split(",")[: rows.shape[1]]), comments="")
    return path


def with_girder(case, x=None, **keys):
    return case.updated({"observers.girder": GIRDER | keys | ({} if x is None else {"x": list(x)})})


def girder_of(found, ending=""):
    """(..., stations, 6)."""
    return np.stack([found[f"girder_{name}{ending}"].values for name in LOADS], axis=-1)


def complex_of(rao, channel):
    return rao[f"{channel}_amplitude"].values * np.exp(1j * np.radians(rao[f"{channel}_phase"].values))


def complex_girder(rao):
    return np.stack([complex_of(rao, f"girder_{name}") for name in LOADS], axis=-1)


def still_water_errors(folder):
    """Of shear and bending on a box and on the Wigley III, over their largest: (2, 2). The forms are polynomials."""
    polynomial, errors = np.polynomial.Polynomial, []
    ahead = polynomial([0, 1])  # x over half the length
    # The box carries its weight in its middle half and at its ends, 3 to 1. The Wigley's is even.
    for case, length, volume, area, rows in (
        (
            hw.Case(hull={"mesh": box()}, loading={"kg": 7}),
            100,
            12_000,
            ahead**0,
            [[-1, 1, 0.5], [-0.5, 0.5, 0.5]],
        ),
        (
            hw.Case(hull={"builtin": "wigley"}, loading={"kg": 0.12}),
            3,
            0.078,
            (1 - ahead**2) * (1 + 0.2 * ahead**2),
            [[-1, 1, 1]],
        ),
    ):
        density, rows = (
            hw.ship_of(case.updated({"loading.draught": length / 16})).density,
            np.array(rows, float),
        )
        table = write_weights(
            folder / "weights.csv", rows * [length / 2, length / 2, density * volume / 1000]
        )
        at = np.linspace(-0.95, 0.95, 39)
        found = hw.hydrostatics(with_girder(case.updated({"loading.weights": table}), at * length / 2))
        lift = (area / area.integ(lbnd=-1)(1)).integ(lbnd=-1)
        shear, bending = -lift(at), -lift.integ(lbnd=-1)(at)
        for aft, fore, share in rows:
            covered = np.clip(at, aft, fore) - aft
            shear += share * covered / (fore - aft)
            bending += share * covered / (fore - aft) * (at - aft - covered / 2)
        weight = density * hw.GRAVITY * volume
        exact = {"vertical_shear": weight * shear, "vertical_bending": weight * length / 2 * bending}
        # The water presses on the part of the hull forward of a cut as it would on the cut itself, but aft.
        draught, kg = found["draught"].item(), found["kg"].item()
        depth = polynomial([0, draught])
        girth = draught * (ahead**0 if length == 100 else 1 - ahead**2)
        moment = (girth * depth * (kg - draught + depth)).integ()(1) / girth.integ()(1)
        exact["vertical_bending"] += weight / length * area(at) / area.integ()(1) * moment
        errors.append(
            [np.abs(found[f"girder_{n}"] - v).max().item() / np.abs(v).max() for n, v in exact.items()]
        )
    return np.array(errors)


def closure(result):
    """The largest difference between each load summed from aft and from forward, over its largest value.

    The first station must lie aft of the ship. The sum from forward is there the load that nothing balances.
    """
    loads, x = girder_of(result), result["station"].values
    left = loads[:, :1] + np.zeros_like(loads)
    left[..., 4] += (x - x[0]) * left[..., 2]
    left[..., 5] -= (x - x[0]) * left[..., 1]
    return np.abs(left).max(axis=(0, 1)) / np.abs(loads).max(axis=(0, 1))


def time_against_rao(case, names, periods=24):
    """For each channel, the largest error of its first harmonic in the case's wave, over its largest amplitude."""
    rao = hw.rao(case, [case.sea["length"] / hw.ship_of(case).lpp])
    met = rao["encounter_frequency"].item()
    duration = periods * 2 * np.pi / abs(met)
    result = hw.simulate(case.updated({"run.duration": duration, "run.ramp": duration / 3}))
    errors = []
    for name in names:
        linear = complex_of(rao, name)[0] * case.sea["amplitude"]
        errors.append(
            np.abs(first_harmonic(result, name, met, 0.7 * duration) - linear).max() / np.abs(linear).max()
        )
    return np.array(errors)


def integrated(pressure, part):
    """The load (6,) of one part of `Simulator.hull_pressure`, with each face's pressure at its centre."""
    corners = pressure["vertices"].values[pressure["faces"].values]
    area = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    return -pressure[part].values @ np.c_[area, np.cross(corners.mean(axis=1), area)]


class Capytaine:
    """The free ship at rest in unit waves, by Capytaine's pressures alone. Arrays are (lengths, headings, ...)."""

    def __init__(self, case, lengths, headings, panels=3000):
        import capytaine as cpt
        from capytaine.bem.airy_waves import airy_waves_pressure

        body, problem = capytaine_body(case, panels)
        self.ship = ship = problem.ship
        mesh, solver, weight = body.mesh, cpt.BEMSolver(method="direct"), ship.density * hw.GRAVITY
        self.centres = mesh.faces_centers + np.array([0, 0, ship.water_level])
        self.areas, self.widths = mesh.faces_areas, np.ptp(mesh.vertices[mesh.faces][..., 0], axis=1)
        self.loads = (
            -self.areas[:, None] * np.c_[mesh.faces_normals, np.cross(self.centres, mesh.faces_normals)]
        )
        x, y, _ = self.centres.T
        still = -weight * np.array([0 * x, 0 * x, 1 + 0 * x, y, -x, 0 * x])
        self.frequency = np.sqrt(2 * np.pi * hw.GRAVITY / (np.asarray(lengths) * ship.lpp))
        self.motion = np.zeros((len(lengths), len(headings), 6), complex)
        self.pressure = np.zeros((len(lengths), len(headings), len(x)), complex)
        for row, frequency in enumerate(self.frequency):
            keys = {"body": body, "omega": frequency, "rho": ship.density, "g": hw.GRAVITY}
            moving = [
                solver.solve(cpt.RadiationProblem(**keys, radiating_dof=dof)).pressure for dof in body.dofs
            ]
            moving = np.conj(moving)
            impedance = (
                problem.system.panels.stiffness - frequency**2 * ship.mass_matrix - (moving @ self.loads).T
            )
            for column, heading in enumerate(np.radians(headings)):
                wave = cpt.DiffractionProblem(**keys, wave_direction=heading)
                fixed = np.conj(solver.solve(wave).pressure + airy_waves_pressure(mesh.faces_centers, wave))
                self.motion[row, column] = motion = np.linalg.solve(impedance, fixed @ self.loads)
                self.pressure[row, column] = fixed + motion @ (moving + still)

    def points(self):
        """The panels' centres, as a case on an even keel gives them."""
        return (self.centres - self.ship.from_g(0, 0, 0)).tolist()

    def pressure_errors(self, rao):
        """The RMS over the hull of the complex error of the table `taps`, as a share of the pressure's own."""
        error = complex_of(rao, "taps_pressure").swapaxes(0, 1) - self.pressure
        return np.sqrt(np.abs(error) ** 2 @ self.areas / (np.abs(self.pressure) ** 2 @ self.areas))

    def bending(self, stations):
        """The vertical bending at these stations, with the ship's assumed weights."""
        found, masses = [], weights_of(self.ship)
        for cut in np.asarray(stations) + self.ship.midships:
            share = np.clip((self.centres[:, 0] - cut) / np.maximum(self.widths, 1e-9) + 0.5, 0, 1)
            water = self.pressure @ (share * (self.loads[:, 4] + cut * self.loads[:, 2]))
            aft, fore = np.maximum(masses.ends, cut).T
            density = masses.mass / np.diff(masses.ends)[:, 0]
            mass, first, second = (density @ (fore**n - aft**n) / n for n in (1, 2, 3))
            heave, pitch = self.motion[..., 2], self.motion[..., 4]
            inertia = (first - cut * mass) * heave - (second - cut * first) * pitch
            found.append(water - self.frequency[:, None] ** 2 * inertia)
        return np.stack(found, axis=-1)

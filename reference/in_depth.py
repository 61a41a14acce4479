"""Ships over a bottom, with Capytaine's solutions at rest and Tuck's squat.

Capytaine takes a quarter of an hour over these, so its results are kept in `capytaine_in_depth.json`.
`python -m reference.in_depth` solves them again. It needs HULLWAVE_DATA.
"""

import json
import os
from pathlib import Path

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_plugins.rankine.steady_flow import SteadyFlow
from reference.capytaine_runs import capytaine_at_rest, capytaine_body, capytaine_loads
from reference.ships import motions, regular, wigley
from reference.tank_tests import container_ship, tanker

FILE = Path(__file__).with_name("capytaine_in_depth.json")
SHIPS, DRAUGHTS = ("Wigley III", "KCS", "Tanker"), (1.5, 3)
LENGTHS, HEADINGS = np.array([0.5, 0.7, 0.9, 1.1, 1.5, 2.5]), [180, 135, 90, 45, 0]
WITH_DRIFT = ("Wigley III", 1.5), ("Tanker", 1.5)
DRIFTS = "coefficient", "side_force", "yaw_moment"
_PANELS = 4000


def over_a_bottom(name, draughts, data=None):
    """At rest and free in all motions, in water of so many draughts. The Wigley hull needs no data."""
    case = wigley(kg=0.13) if name == SHIPS[0] else {"KCS": container_ship, "Tanker": tanker}[name](data)
    draught = 0.1875 if name == SHIPS[0] else case.loading.draught
    return case.updated({"run.froude": 0.0, "run.free": hw.MOTIONS, "water.depth": draughts * draught})


def capytaines(name, draughts):
    """The diagonal `added` mass and `damping`, the `motions`, and for some cases the `drift`."""
    found = {
        key: np.array(value) for key, value in json.loads(FILE.read_text())[f"{name}, {draughts:g}"].items()
    }
    return found | {"motions": found["motions"] @ [1, 1j]}


def coefficient_errors(case, theirs):
    """For the added mass and the damping of each motion (2, 6), the largest error over the largest value."""
    setup = hw.setup_of(case)
    frequency = hw.wave_frequency(2 * np.pi / (LENGTHS * setup.ship.lpp), setup.ship.water_depth)
    impedance = np.einsum("fii->if", setup.hydrodynamics.impedance_at_speed(frequency, 0.0))
    ours = np.array([-impedance.real / frequency**2, impedance.imag / frequency])
    wanted = np.array([theirs["added"].T, theirs["damping"].T])
    return np.abs(ours - wanted).max(axis=2) / np.abs(wanted).max(axis=2)


def motion_errors(case, theirs):
    """The RMS (headings, 6) of the complex difference, without frequencies within 20 % of roll's own."""
    problem = prepare(case)
    frequency = hw.wave_frequency(2 * np.pi / (LENGTHS * problem.ship.lpp), problem.ship.water_depth)
    ours = np.stack([motions(case, LENGTHS, heading) for heading in HEADINGS], axis=1)
    difference = (ours - theirs["motions"])[np.abs(frequency / problem.roll.frequency - 1) > 0.2]
    return np.sqrt(np.mean(np.abs(difference) ** 2, axis=0))


def drift(case, lengths=LENGTHS, headings=HEADINGS, names=DRIFTS):
    """Maruo's coefficients (lengths, headings, names)."""
    found = [hw.resistance(case.updated({"sea": regular(1e-4, 100.0, each)}), lengths) for each in headings]
    return np.transpose([[each[name].values[0] for each in found] for name in names])


def squat(case, depth_froude):
    """The sinkage amidships and the pitch, over Fh²/√(1 − Fh²) and over ∇/L² or ∇/L³: ours, and Tuck's (1966).

    His slender ship in shallow water has the pressure ρU²/(2πh√(1 − Fh²)) ∫ S′(ξ)/(ξ − x) dξ, with S a section's area.
    """
    speed = depth_froude * np.sqrt(hw.GRAVITY * case.water.depth)
    setup = hw.setup_of(case)
    ship, strips = setup.ship, setup.hydrodynamics.strips
    heave, pitch = SteadyFlow(setup).steady_state(speed)[2:]
    ours = np.array([heave - ship.midships * pitch, pitch]) * np.sqrt(1 - depth_froude**2) / depth_froude**2

    x, number = strips.x - ship.midships, np.linspace(0, 2 * len(strips.x), 1500) / ship.lpp
    rises, weights = np.array([np.ones_like(x), -x]), strips.fourier_weights(number)
    spectra = (weights @ strips.area)[:, None] * (weights @ (strips.beam * rises).T).conj()
    load = -np.trapezoid(number[:, None] * spectra.real, number, axis=0) / (2 * np.pi)
    theirs = np.linalg.solve((rises * strips.beam * strips.lengths) @ rises.T, load)
    return np.array([ours, theirs]) * [-1, ship.lpp] * ship.lpp**2 / ship.volume


def _of_quadrature(case, added, damping):
    """What the motions gain when Capytaine's incident pressure is taken at three points of a panel, and not at one.

    One point leaves the KCS's small moment in roll 8 % too low on this mesh, and 3 % on one of thrice the panels.
    """
    import capytaine as cpt
    from capytaine.bem.airy_waves import airy_waves_pressure

    body, problem = capytaine_body(case, _PANELS)
    ship, mesh = problem.ship, body.mesh.merged()
    corners, normals = (
        mesh.vertices[np.array(mesh.faces)[:, :3]],
        mesh.faces_normals * mesh.faces_areas[:, None],
    )
    rules = (corners + np.roll(corners, 1, axis=1)) / 2, corners.mean(axis=1, keepdims=True)
    numbers, gains = 2 * np.pi / (LENGTHS * ship.lpp), []
    for number, mass, drag in zip(numbers, added, damping, strict=True):
        frequency = hw.wave_frequency(number, ship.water_depth)
        wave = {"body": body, "omega": frequency, "water_depth": ship.water_depth, "rho": ship.density}
        change = np.zeros((6, len(HEADINGS)), complex)
        for load, heading in zip(change.T, np.radians(HEADINGS), strict=True):
            incident = cpt.DiffractionProblem(**wave, wave_direction=heading)
            for sign, rule in zip((-1, 1), rules, strict=True):
                points, areas = rule.reshape(-1, 3), normals.repeat(rule.shape[1], axis=0) / rule.shape[1]
                moments = np.cross(points + np.array([0, 0, ship.water_level]), areas)
                load += sign * airy_waves_pressure(points, incident).conj() @ np.c_[areas, moments]
        impedance = problem.system.panels.stiffness - frequency**2 * (np.diag(ship.inertia) + mass)
        gains.append(np.linalg.solve(impedance + 1j * frequency * drag, change).T / np.repeat([1, number], 3))
    return np.array(gains)


def _solved(name, draughts, data):
    case = over_a_bottom(name, draughts, data)
    added, damping, moved = capytaine_loads(case, LENGTHS, HEADINGS, _PANELS)
    moved = moved + _of_quadrature(case, added, damping)
    found = {"added": np.einsum("fii->fi", added), "damping": np.einsum("fii->fi", damping)}
    found["motions"] = np.stack([moved.real, moved.imag], axis=-1).round(3)
    if (name, draughts) in WITH_DRIFT:
        ship = prepare(case).ship
        unit = ship.density * hw.GRAVITY * ship.beam**2 / ship.lpp * np.array([-1, 1, ship.lpp])
        found["drift"] = (capytaine_at_rest(case, LENGTHS, HEADINGS, _PANELS, drift=True) / unit).round(3)
    shorten = np.vectorize(lambda value: float(f"{value:.4g}") + 0.0)
    return json.dumps({key: shorten(value).tolist() for key, value in found.items()}, separators=(",", ":"))


def main():
    data = Path(os.environ["HULLWAVE_DATA"])
    rows = [f'"{name}, {each:g}": {_solved(name, each, data)}' for name in SHIPS for each in DRAUGHTS]
    FILE.write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()

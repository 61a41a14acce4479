"""Ships at speed in calm water, disturbed or trimmed, and their double body by Capytaine."""

import math
from functools import cache

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_hulls.geometry.immersion import clip_below
from hullwave_plugins.rankine._method.hull_flow import hull_flow
from hullwave_plugins.rankine._method.lines import lines_of
from hullwave_plugins.rankine._method.running import attitude
from reference.ships import real_hull
from reference.tank_tests import container_ship

FREE_RUNNING = {"drag": "holtrop_mennen", "hull": "mmg_hull", "screw": "propeller", "rudder": "rudder"}


@cache
def generated(slenderness, beam_over_draught=2.8, block_coefficient=0.58):
    """A ship of 60 m with this L/B, and a GM of a twelfth of its beam."""
    beam = 60 / slenderness
    draught = beam / beam_over_draught
    hull = hw.generate_hull(60, beam, draught, 1.8 * draught, block_coefficient=block_coefficient)
    return hw.Case(hull={"mesh": hull, "lpp": 60}, loading={"draught": draught, "gm": beam / 12})


def under_way(case, froude, free_running=False, ratio=0.05):
    forces = {"damping": {"model": "roll_damping", "ratio": ratio}}
    if free_running:
        forces |= FREE_RUNNING | {"pilot": "autopilot"}
    run = {"froude": froude, "mode": "free_running" if free_running else "moored"}
    return case.updated({"forces": forces, "run": run})


@hw.force("push", compile=True)
class Push:
    """A load in each motion, in shares of the weight or of the weight times the beam.

    It rises gently, and then stays, or has fallen again at `until` √(Lpp/g).
    """

    def __init__(self, setup, shares: list[float], until: float = 0.0):
        ship = setup.ship
        self.size = np.multiply(shares, ship.mass * hw.GRAVITY * np.repeat([1, ship.beam], 3))
        self.rise, self.end = (until / 2 or 20) * ship.time_scale, (until or 20) * ship.time_scale
        self.kept = 0.0 if until else 1.0

    def load(self, state):
        share = math.sin(math.pi / 2 * state.t / self.rise) ** 2 if state.t < self.end else self.kept
        size = self.size * share
        return hw.Wrench(size[0], size[1], size[2], size[3], size[4], size[5])


def left_of_a_disturbance(case, lengths=60):
    """Push the ship in every motion, and sail so many lengths. For each velocity: its late size over its largest."""
    time_scale = prepare(case).ship.time_scale
    push = {"model": Push, "shares": [1e-3, 1e-3, 1e-2, 1e-3, 1e-2, 1e-3], "until": 2}
    result = hw.simulate(
        case.updated({"forces.push": push, "run.duration": lengths / case.run.froude * time_scale})
    )
    assert "unstable" not in result.attrs["warnings"]
    departures = np.abs([result[name].values - result[name].values[0] for name in "uvwpqr"])
    return departures[:, -departures.shape[1] // 10 :].max(axis=1) / departures.max(axis=1)


def trim_under_a_moment(case, froude):
    push = {"model": Push, "shares": [0, 0, 0, 0, 0.01, 0]}
    return hw.simulate(under_way(case, froude).updated({"forces.push": push, "run.duration": 400}))[
        "pitch"
    ].values[-1]


def steady_state(ship, froude, resolution=1.0):
    """The x of the sections over Lpp, and the steady wave and attitude by the Rankine panels."""
    lines = lines_of(ship)
    return lines.x, attitude(hull_flow(lines.wetted(0 * lines.x), resolution), froude, lines, resolution)


def _calm_water(data, name):
    rows = [line for line in (data / "calm_water" / name).read_text().splitlines() if line[:1] != "#"]
    return np.genfromtxt(rows, delimiter=",", names=True)


def kcs_attitude_errors(data):
    """The largest error in sinkage, over the largest that was measured, and that in trim, in degrees."""
    rows, ship = _calm_water(data, "kcs_sinkage_trim.csv"), prepare(container_ship(data)).ship
    states = [steady_state(ship, froude)[1] for froude in rows["fn"]]
    heave = rows["sinkage_mean"] / 727.86  # the model's length in cm
    return (
        np.abs([state.heave for state in states] - heave).max() / np.abs(heave).max(),
        np.abs(np.degrees([state.pitch for state in states]) + rows["trim"]).max(),
    )


def wigley_profile_errors(data):
    """At each speed, the RMS error of the wave along the parabolic Wigley hull, over its largest measured height."""
    rows, errors = _calm_water(data, "wigley_wave_profiles.csv"), []
    ship = prepare(real_hull(data, "wigley_openfoam.stl.gz", lpp=100)).ship
    for froude in np.unique(rows["fn"]):
        (x, state), run = steady_state(ship, froude), rows[rows["fn"] == froude]
        error = np.interp(-run["x_L"], x, state.profile) * 2 / froude**2 - run["eta_nd"]
        errors.append(np.sqrt(np.mean(error**2)) / run["eta_nd"].max())
    return errors


def double_body(ship):
    """Capytaine's A33 and A55 at zero frequency, on the ship's own panels."""
    import capytaine as cpt

    corners = ship.panels.triangles - [0, 0, ship.water_level]
    corners = clip_below(corners, corners[..., 2]).reshape(-1, 3)
    half = cpt.Mesh(corners, np.arange(len(corners)).reshape(-1, 3))
    dofs = cpt.rigid_body_dofs(rotation_center=(0, 0, -ship.water_level))
    body = cpt.FloatingBody(cpt.ReflectionSymmetricMesh(half, plane="xOz"), dofs=dofs)
    # A rigid surface needs no table of the wave term.
    green = cpt.Delhommeau(tabulation_nr=4, tabulation_nz=4, tabulation_cache_dir=None)
    solver = cpt.BEMSolver(green_function=green)
    problems = {
        dof: cpt.RadiationProblem(body=body, omega=0, radiating_dof=dof, rho=ship.density)
        for dof in ("Heave", "Pitch")
    }
    return np.array([solver.solve(problem).added_mass[dof] for dof, problem in problems.items()])


def low_frequency_errors(case):
    """The A33 and A55 of stage 1 and of the time loop at zero frequency, against the double body's: (2, 2)."""
    problem = prepare(case)
    sources = problem.system.hydrodynamics.radiation, problem.radiation
    ours = [np.diag(source(np.zeros(1))[0][0].real)[[2, 4]] for source in sources]
    return np.array(ours) / double_body(prepare(case.updated({"hull.panels": 1200})).ship) - 1

"""Girder loads in a run, and as transfer functions and statistics."""

import json
import pickle

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from figure_faults import faults
from hullwave.statics.bays import loads_on
from hullwave.statics.girder import LOADS
from hullwave.wetted.hull import wave_heads
from hullwave_hulls.geometry.immersion import clip_below
from reference.hull_loads import closure, girder_of, time_against_rao, with_girder, write_weights
from reference.ships import bundled, regular
from reference.steep_waves import Fenton
from stateful_models import Keeper
from zoo import VaryingInertia

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
CHANNELS = [f"girder_{name}" for name in LOADS]
STATIONS = [-150, -100, -50, 0, 50, 100, 150]
STEEP = {"sea": regular(4, 262, 130), "run": {"speed": 8, "duration": 120, "ramp": 20, "initial_heel": 20}}


def nothing(state):
    return hw.Wrench()


class Dampers:
    """Two dampers with added mass, at the ends of the ship."""

    def __init__(self, setup):
        x = setup.ship.midships + np.array([-80.0, 110.0])
        self.load_span, self.span_loads = np.c_[x - 5, x + 5], np.zeros((2, 6))
        self.shapes = np.eye(6)[2] - np.outer(x, np.eye(6)[4])
        self.inertia = 3e6 * self.shapes.T @ self.shapes

    def load(self, state):
        return hw.Wrench(*(-4e6 * (self.shapes[:, [2, 4]] @ [state.w, state.q]) @ self.shapes))

    def split_load(self, state):
        up = -self.shapes[:, [2, 4]] @ [4e6 * state.w + 3e6 * state.dw, 4e6 * state.q + 3e6 * state.dq]
        self.span_loads = up[:, None] * self.shapes


def test_the_loads_close_in_a_steep_oblique_sea_with_any_forces():
    forces = {"slam": {"model": "slamming"}, "ends": Dampers, "keeper": Keeper, "heavy": VaryingInertia}
    case = bundled("c11", loading={"tcg": 0.1, "ixz": 1e9}, **STEEP).updated(
        {f"forces.{k}": v for k, v in forces.items()}
    )
    for free in hw.MOTIONS, ("heave", "roll", "pitch"):
        result = hw.simulate(with_girder(case, STATIONS).updated({"run.free": free}))
        assert np.abs(result["roll"]).max() >= 20
        assert closure(result).max() < 1e-4 and not girder_of(result)[:, -1].any()
    notes = " ".join(json.loads(result.attrs["warnings"]))
    assert "forces.keeper" in notes and "forces.ends" not in notes and "no loading.weights" in notes


def test_large_motions_give_the_sum_over_point_masses_panels_and_slams(tmp_path):
    """Without radiation and diffraction, every load forward of a cut can be added up plainly."""
    rows = np.c_[
        np.repeat(np.linspace(-110, 100, 8), 2).reshape(-1, 2), [4, 7, 11, 13, 13, 11, 7, 3], [19, 16] * 4
    ]
    rows[:, 2] *= 1000
    case = bundled("c11", None, loading={"weights": write_weights(tmp_path / "w.csv", rows)}, **STEEP)
    forces = {"radiation": nothing, "diffraction": nothing, "mooring": nothing, "slam": {"model": "slamming"}}
    case = with_girder(case.updated({"forces": forces, "run.duration": 15, "run.ramp": 3}), STATIONS[1:-1])
    simulator, ship = hw.Simulator(case), hw.setup_of(case).ship
    places, mass = np.transpose(ship.from_g(rows[:, 0], 0 * rows[:, 0], rows[:, 3])), 1000 * rows[:, 2]
    arms = mass[:, None] * places
    own = ship.mass_matrix[3:, 3:] - np.trace(arms.T @ places) * np.eye(3) + arms.T @ places
    mesh, found, exact = ship.panels.with_mirror_image(), [], []
    while simulator.status == "incomplete":
        simulator.step(5)
        state = simulator.state
        velocity, spin, ahead, turning = np.reshape(state[7:19], (4, 3))
        up = np.array(hw.attitude(state)[2])
        felt = (
            ahead
            + np.cross(spin, velocity + np.cross(spin, places))
            + np.cross(turning, places)
            + hw.GRAVITY * up
        )
        forces, couple = -mass[:, None] * felt, -own @ turning - np.cross(spin, own @ spin)
        on_masses = np.c_[forces, np.cross(places, forces) + np.outer(mass / ship.mass, couple)]
        head = ship.water_level - state.z - mesh.vertices @ up + wave_heads(ship, state)[:, 0]
        wet = clip_below(
            np.c_[mesh.vertices, ship.density * hw.GRAVITY * head][mesh.faces], -head[mesh.faces]
        )
        x, slams = simulator["slam_section_x"] + ship.midships, simulator["slam_section_load"]
        for station in STATIONS[1:-1]:
            cut = ship.from_g(station, 0, ship.kg)[0]
            load = on_masses[places[:, 0] > cut].sum(axis=0) + loads_on(
                clip_below(wet, cut - wet[..., 0])
            ).sum(axis=(0, 1))
            lifts = slams * np.clip(x - cut + np.diff(x)[0] / 2, 0, np.diff(x)[0])
            lifts[-1] *= 3 / 8  # the weight of the last section
            load[[2, 4]] += lifts.sum(), -lifts @ x
            exact.append(np.r_[load[:3], load[3:] - np.cross([cut, 0, 0], load[:3])])
        found += np.transpose([simulator[channel] for channel in CHANNELS]).tolist()
    assert (np.abs(np.subtract(found, exact)).max(axis=0) < 0.02 * np.abs(exact).max(axis=0)).all()


class Lift:
    def __init__(self, setup, x: float | None = None):
        self.x = setup.ship.midships + 60
        if x is not None:
            self.load_span = setup.ship.midships + x

    def load(self, state):
        return hw.Wrench(surge=2e6, heave=1e6, pitch=-1e6 * self.x)


def test_a_force_on_a_held_ship_loads_the_girder_between_its_place_and_the_restraint():
    held = bundled("c11", run={"free": [], "duration": 1})
    x = np.array([-30, 0, 59, 61])

    def added(force, places):
        both = (
            with_girder(held, x, places={"restraint": -20}),
            with_girder(held.updated({"forces.lift": force}), x, places=places),
        )
        return np.diff([girder_of(hw.simulate(case))[-1] for case in both], axis=0)[0]

    exact = np.outer([0, 1, 1, 0], [2e6, 0, 1e6, 0, 0, 0])
    exact[:, 4] = -exact[:, 2] * (60 - x)
    assert added({"model": Lift, "x": 60}, {"restraint": -20}) == pytest.approx(exact, abs=200)
    assert added(Lift, {"restraint": -20, "lift": 60}) == pytest.approx(exact, abs=200)
    spread = added(Lift, {"restraint": -20, "lift": [58, 62]})
    assert spread[2:, 2] == pytest.approx([7.5e5, 2.5e5], abs=200)


@pytest.mark.parametrize(
    "changes",
    [
        {"forces.ends": Dampers},
        {"run.method": "direct", "run.speed": 0, "water.depth": 60},
        {"run.free": ["heave", "pitch"], "forces.pressure.model": "linear_pressure"},
        {"run.free": ["heave", "pitch"], "water.current": 1.5, "water.current_heading": 100},
        {"run.steady_flow": True, "forces.tank": {"model": "u_tube_tank", "x": -40}},
    ],
    ids=[
        "a user's spans",
        "the memory alone, in a depth",
        "held and linear",
        "across a current",
        "steady flow and a tank",
    ],
)
def test_in_small_waves_the_loads_follow_their_transfer_functions(changes):
    case = with_girder(bundled("c11", 0.1, sea=regular(0.02, 220, 140), run={"speed": 10})).updated(changes)
    assert time_against_rao(case, CHANNELS, 40).max() < 0.01


def test_a_small_irregular_sea_gives_the_deviations_of_seakeeping():
    sea = {"model": "jonswap", "hs": 0.2, "tp": 11, "heading": 140, "seed": 1}
    case = with_girder(bundled("c11", 0.1, sea=sea, run={"speed": 8, "duration": 6000}), [-60, 0, 60])
    found = girder_of(hw.simulate(case).sel(time=slice(200, None))).std(axis=0)
    assert found == pytest.approx(girder_of(hw.seakeeping(case), "_std"), rel=0.04)


def test_flare_makes_sagging_exceed_hogging():
    case = with_girder(bundled("c11", sea=regular(5, 262), run={"speed": 6, "duration": 300}), [0])
    waves = (
        hw.simulate(case)["girder_vertical_bending"][-300:] - hw.hydrostatics(case)["girder_vertical_bending"]
    )
    assert -waves.min() > 1.2 * waves.max() > 0


def test_a_stream_function_wave_bends_a_held_ship_as_its_pressure_on_the_whole_hull_does():
    """The restraint is astern, so the wave's load forward of a cut is that of its pressure alone."""
    held = bundled("c11", None, sea=regular(9, 262, 180), run={"free": [], "ramp": 0, "duration": 13})
    case = with_girder(held, [-50, 0, 50], places={"restraint": -150})
    result = hw.simulate(
        case.updated({"water.wave_theory": "stream_function", "forces.diffraction": nothing})
    )
    ship, wave, found, exact = hw.ship_of(case), Fenton(18, None, 262), [], []
    (x, _, z), faces = (ship.mesh.vertices - [0, 0, ship.water_level]).T, ship.mesh.faces

    def bending(head):
        wet = clip_below(np.c_[ship.mesh.vertices, ship.density * hw.GRAVITY * head][faces], -head[faces])
        cuts = ship.from_g(result["station"].values, 0, ship.kg)[0]
        loads = np.array([loads_on(clip_below(wet, cut - wet[..., 0])).sum(axis=(0, 1)) for cut in cuts])
        return loads[:, 4] + cuts * loads[:, 2]

    still = hw.hydrostatics(case)["girder_vertical_bending"].values
    for row in range(1, result.sizes["time"], 8):
        t = result["time"].values[row]
        exact.append(bending(wave.flow(-x, np.minimum(z, wave.elevation(-x, t)), t)[0] - z) - bending(-z))
        found.append(result["girder_vertical_bending"].values[row] - still)
    assert np.abs(np.subtract(found, exact)).max() < 0.01 * np.abs(exact).max()


def test_a_restored_run_gives_the_same_loads_to_the_last_bit():
    sea = {"model": "jonswap", "hs": 8, "tp": 12, "heading": 130, "seed": 1, "spreading": 2}
    case = with_girder(bundled("c11", **STEEP | {"sea": sea})).updated(
        {"observers.taps": {"model": "hull_pressure", "points": [[0, 20, 6]]}}
    )
    first, second = hw.Simulator(case), hw.Simulator(case)
    first.step(100)
    second.step(170)
    second.restore(pickle.loads(pickle.dumps(first.snapshot())))
    assert second.hull_pressure().identical(first.hull_pressure())
    for simulator in first, second:
        simulator.step(150)
    assert first.result().equals(second.result())
    assert first.result()["roll"].equals(
        hw.simulate(case.updated({"observers": None}), until=first.state.t)["roll"]
    )


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"x": [0, 0]}, "a station twice"),
        ({"places": {"dampng": 0}}, "damping"),
        ({"places": {"damping": [5, 1]}}, "aft, fore"),
    ],
)
def test_faulty_keys_are_refused(keys, said):
    with pytest.raises(hw.InputError, match=said):
        hw.setup_of(with_girder(bundled("c11"), **keys))


def test_each_command_prints_stores_and_draws_them(tmp_path):
    (tmp_path / "case.toml").write_text(
        """hull.builtin = "c11"
        sea = {model = "jonswap", hs = 6, tp = 12, heading = 150, seed = 1}
        run.duration = 200
        forces.damping = {model = "roll_damping", ratio = 0.05}
        observers.girder.model = "girder_loads"
        observers.gm.model = "stability"
        observers.few = {model = "girder_loads", x = [0]}
        observers.taps = {model = "hull_pressure", points = [[0, 20, 6], [0, 0, 0]]}"""
    )
    for command, key in ("run", "max"), ("rao", "amplitude"), ("seakeeping", "std"), ("hydrostatics", None):
        told = run_command(command, tmp_path / "case.toml", "-o", tmp_path / f"{command}.nc", "--json").json
        whole, few = (told["girder_loads"][name]["vertical_bending"] for name in ("girder", "few"))
        whole, few = (np.array(each[key] if key else each) for each in (whole, few))
        assert few[..., 0] == pytest.approx(whole[..., 10], rel=0.005, abs=1e-4 * whole.max())
        stored = hw.open_result(tmp_path / f"{command}.nc")
        assert stored["station"].values == pytest.approx(np.linspace(-131, 131, 21))
        for name in ["girder", "taps", "gm"][: {"run": 3, "hydrostatics": 1}.get(command, 2)]:
            assert (tmp_path / f"{command}_{name}.png").stat().st_size
            assert faults(hw.plot(stored, observer=name)) == []
    assert told["weights"] == "assumed"

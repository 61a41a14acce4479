"""At speed a ship neither trims, capsizes nor rolls of itself, and a false mode is never hidden."""

from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.assembly.stability import false_instability
from reference import surf_riding
from reference.shaken import by_cummins_equation
from reference.ships import REAL_HULLS, bundled, first_harmonic, motions, real_hull, regular, wigley
from reference.under_way import (
    FREE_RUNNING,
    generated,
    left_of_a_disturbance,
    low_frequency_errors,
    trim_under_a_moment,
    under_way,
)

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
slow = pytest.mark.slow
EXAMPLES = Path(__file__).parents[2] / "examples"
HULLS = {
    "ropax": lambda: bundled("ropax"),
    "boat": lambda: hw.Case(
        hull={"file": Path(__file__).with_name("files") / "boat.csv"}, loading={"draught": 2.8, "gm": 1.0}
    ),
    "c11": lambda: bundled("c11"),
    "wigley3": lambda: wigley(kg=0.12),
    "wigley1": lambda: hw.Case(hull={"builtin": "wigley1"}, loading={"kg": 0.12}),
    "wigley2": lambda: hw.Case(hull={"builtin": "wigley2"}),
    "wigley4": lambda: hw.Case(hull={"builtin": "wigley4"}),
    "L/B 3": lambda: generated(3),
    "L/B 3, shallow": lambda: generated(3, 4, 0.5),
    "L/B 4.5": lambda: generated(4.5),
    "L/B 7, full": lambda: generated(7, 3.5, 0.8),
    "L/B 10": lambda: generated(10),
}
WITH_TOPSIDES = [*list(REAL_HULLS)[:5], "capytaine_boat_200.mar"]


def assert_it_settles(case):
    for froude in 0.1, 0.25, 0.4:
        for free_running in False, True:
            left = left_of_a_disturbance(under_way(case, froude, free_running))
            assert left.max() < 0.02, (froude, free_running, left)


@pytest.mark.parametrize("hull", [*list(HULLS)[:2], *(pytest.param(h, marks=slow) for h in list(HULLS)[2:])])
def test_every_motion_decays_in_calm_water_moored_and_free_running(hull):
    assert_it_settles(HULLS[hull]())


@slow
@pytest.mark.parametrize("file", WITH_TOPSIDES)
def test_so_it_does_on_real_hulls(data, file):
    assert_it_settles(real_hull(data, file))


@pytest.mark.parametrize(("froude", "ratio"), [(0.38, 0.08), (0.39, None)])
def test_the_ropax_stays_level_for_an_hour_at_the_top_of_the_range(froude, ratio):
    result = hw.simulate(bundled("ropax", ratio, run={"froude": froude, "duration": 3600, "initial_heel": 5}))
    late = result.sel(time=slice(3000, None))
    assert result.attrs["status"] == "completed"
    assert abs(late["roll"]).max() < 0.5
    assert abs(result["pitch"]).max() < 0.1


def test_the_mean_pitch_does_not_creep_in_a_seaway():
    sea = {"model": "jonswap", "hs": 3, "tp": 10, "heading": 150}
    pitch = hw.simulate(bundled("c11", 0.1, sea=sea, run={"froude": 0.33, "duration": 3600}))["pitch"].values
    assert max(abs(part.mean()) for part in np.array_split(pitch, 4)) < 0.2 * pitch.std()


def test_a_steady_moment_trims_only_as_much_more_as_munks_moment_on_the_double_body_allows():
    at_rest, *at_speed = (trim_under_a_moment(bundled("c11"), froude) for froude in (0, 0.2, 0.35))
    assert 1 < at_speed[0] / at_rest < 1.15
    assert at_speed[0] < at_speed[1] < 1.5 * at_rest


@pytest.mark.parametrize("hull", ["ropax", "boat", *(pytest.param(h, marks=slow) for h in ("c11", "L/B 10"))])
def test_both_stages_have_the_double_bodys_added_mass_at_zero_frequency(hull):
    pytest.importorskip("capytaine")
    errors = low_frequency_errors(HULLS[hull]())
    assert np.abs(errors).max() < 0.2
    assert errors[0] == pytest.approx(errors[1], abs=0.02)


@pytest.mark.parametrize("hull", ["ropax", "boat", "wigley3"])
def test_heave_and_pitch_radiate_no_negative_energy_and_are_reciprocal(hull):
    water = prepare(HULLS[hull]()).system.hydrodynamics
    added = water.radiation(water.frequencies)[0][:, 2::2, 2::2]
    added /= np.sqrt(np.outer(*[np.diag(added[0].real)] * 2))
    assert added == pytest.approx(added.swapaxes(1, 2))
    # Pitch's damping at low frequency is the small difference of two approximations.
    assert np.linalg.eigvalsh(-added.imag).min() > -0.005


def test_the_slowest_heave_radiates_as_a_point_source():
    """B = ρωK Aw²/2, where lone sections would give ρω ∫ beam² dx, some ten times more."""
    problem = prepare(bundled("c11"))
    ship, frequency = problem.ship, 0.3 / problem.ship.time_scale
    lagging = -problem.system.hydrodynamics.radiation(np.array([frequency]))[0][0, 2, 2].imag
    assert lagging == pytest.approx(
        ship.density * frequency**2 / hw.GRAVITY * ship.waterplane_area**2 / 2, rel=0.1
    )


@pytest.mark.parametrize("method", ["two_stage", "direct"])
@pytest.mark.parametrize(
    ("froude", "length", "heading"), [(0.2, 1, 0), (0.35, 2, 20), (0.38, 0.6, 0), (0.1, 1, 180)]
)
def test_small_waves_give_the_transfer_functions_from_astern_and_where_the_interaction_fades(
    froude, length, heading, method
):
    run = {"froude": froude, "duration": 1500, "method": method, "free": ["heave", "pitch"]}
    case, number = (
        bundled("ropax", sea=regular(0.005, 158 * length, heading), run=run),
        2 * np.pi / (158 * length),
    )
    result, expected = hw.simulate(case), motions(case, [length], heading)[0][2::2]
    if method == "direct":
        expected = by_cummins_equation(case, np.sqrt(hw.GRAVITY * number)) / [1, number]
    met = np.sqrt(hw.GRAVITY * number) - number * result.attrs["speed"] * np.cos(np.radians(heading))
    found = [first_harmonic(result, name, met, 500) / 0.005 for name in ("heave", "pitch")]
    assert [found[0], found[1] * np.pi / 180 / number] == pytest.approx(expected, rel=0.02)


def test_a_fast_calm_turn_settles_at_a_steady_heel_on_the_circle_of_three_motions():
    case = hw.load_case(EXAMPLES / "ropax_turning_circle.toml", {"sea": None, "run.speed": "23 kn"})
    whole, level = hw.simulate(case), hw.simulate(case.updated({"run.free": ["surge", "sway", "yaw"]}))
    heel = whole["roll"].sel(time=slice(700, None))
    assert heel.mean() < -3 and heel.std() < 0.01
    assert hw.summarise(whole)["figures"] == pytest.approx(hw.summarise(level)["figures"], rel=0.02)


def test_a_fast_ship_rides_a_steep_following_wave_steadily():
    changes = {"sea.heading": 0, "run.duration": 1500, "run.initial_heel": 1}
    late = hw.simulate(hw.load_case(EXAMPLES / "ropax_broach.toml", changes)).sel(time=slice(1000, None))
    assert np.polyfit(late["time"], late["x"], 1)[0] == pytest.approx(
        np.sqrt(hw.GRAVITY * 158 / (2 * np.pi)), rel=1e-4
    )
    # Bow down on the wave's face, and by less than its steepest slope.
    assert 0 < late["pitch"].mean() < 9 and late["pitch"].std() < 0.01


@pytest.mark.parametrize(
    ("hull", "steepness"),
    [("ropax", 0.05), pytest.param("ropax", 0.025, marks=slow), pytest.param("c11", 0.04, marks=slow)],
)
def test_surf_riding_starts_within_five_per_cent_of_one_equations_speed(hull, steepness):
    expected = surf_riding.by_one_equation(prepare(case := bundled(hull)).ship, 1, steepness)
    assert not surf_riding.rides(case, 1, steepness, 0.95 * expected)
    assert surf_riding.rides(case, 1, steepness, 1.05 * expected)


def test_the_example_broaches_against_full_rudder():
    result = hw.simulate(hw.load_case(EXAMPLES / "ropax_broach.toml"))
    yaw = result["yaw"].values
    rate = np.gradient(yaw)
    # A negative rudder angle turns the ship towards positive yaw.
    against = (result["rudder_angle"].values < -34.99) & (yaw < -15) & (rate < 0) & (np.gradient(rate) < 0)
    assert against.sum() * result.attrs["time_step"] > 10
    assert yaw.min() < -40


class TooMuchMunk:
    """Strip theory with four times its pitch moment at speed."""

    def __init__(self, ship):
        self.theory = hw.strip_theory(ship)
        self.frequencies, self.diffraction = self.theory.frequencies, self.theory.diffraction

    def radiation(self, frequency):
        added, lift = self.theory.radiation(frequency)
        return added, lift * [[1], [1], [1], [1], [4], [1]]


def test_a_false_mode_is_named_with_its_speed_and_the_run_ends_as_diverged():
    case = bundled(
        "ropax", None, hydrodynamics=TooMuchMunk, run={"froude": 0.39, "duration": 1500, "initial_heel": 5}
    )
    problem = prepare(case)
    stiffness, lift = problem.system.panels.stiffness, problem.radiation(np.zeros(1))[1][0].real
    # The static equations of heave and pitch are singular at this speed.
    munk = lift[2::2, 2] @ [stiffness[4, 2], -stiffness[2, 2]]
    onset = np.sqrt(np.linalg.det(stiffness[2::2, 2::2]) / munk) * problem.ship.time_scale / problem.ship.lpp
    with pytest.raises(hw.ComputationError, match=r"pitch grew to .* unstable in pitch from") as caught:
        hw.simulate(case)
    result = caught.value.result
    assert result.attrs["status"] == "diverged"
    assert float(result.attrs["warnings"].split("Froude number ")[1][:4]) == pytest.approx(onset, abs=0.01)
    assert false_instability(prepare(case.updated({"run.froude": 0.95 * onset}))) is None


@pytest.mark.parametrize("hull", ["ropax", "wigley3", "boat"])
def test_constant_coefficients_still_damp_pitch_when_the_ship_keeps_pace_with_the_waves(hull):
    case = HULLS[hull]()
    sea = regular(1e-3, prepare(case).ship.lpp, 0)
    for froude in 0.15, 0.3, 0.39:
        swapped = under_way(case, froude).updated({"forces.radiation": "constant_coefficients", "sea": sea})
        assert false_instability(prepare(swapped)) is None


def test_negative_damping_is_warned_of_with_the_time_in_which_roll_doubles():
    problem = prepare(bundled("ropax"))
    feeding = 0.08 * problem.roll.critical_damping
    found = false_instability(
        prepare(bundled("ropax").updated({"forces.pump": lambda s: hw.Wrench(roll=feeding * s.p)}))
    )
    assert found.motion == "roll" and "even at rest" in found.message
    doubling = float(found.message.split("every ")[1].split()[0])
    assert doubling == pytest.approx(np.log(2) / (0.03 * problem.roll.frequency), rel=0.05)


def test_instability_on_course_and_a_negative_gm_are_the_ships_own():
    adrift = bundled("ropax", run={"froude": 0.3, "mode": "free_running", "duration": 300, "initial_heel": 1})
    lolling = bundled(
        "ropax", None, loading={"gm": -0.2, "allow_negative_gm": True}, run={"froude": 0.2, "initial_heel": 1}
    )
    for case, motion in (adrift, "yaw"), (lolling, "roll"):
        assert false_instability(prepare(case)) is None
        assert abs(hw.simulate(case.updated({"run.duration": 100}))[motion]).max() > 3


@pytest.mark.parametrize(("motion", "size"), [("heave", 1.5), ("pitch", 300)])
def test_heave_or_pitch_beyond_reason_is_a_divergence_that_names_it(motion, size):
    def lift(state):
        return hw.Wrench(**{motion: 1.4e8 * size * state.t / 200})

    with pytest.raises(hw.ComputationError, match=f"{motion} grew to") as caught:
        hw.simulate(bundled("ropax", run={"duration": 400, "free": [motion]}).updated({"forces.lift": lift}))
    assert caught.value.result.attrs["status"] == "diverged"


def test_a_small_boat_in_a_steep_long_wave_is_within_reason():
    case = HULLS["boat"]().updated(
        {"sea": regular(4, 70), "run": {"froude": 0.15, "free": ["heave", "pitch"]}}
    )
    result = hw.simulate(case)
    assert result.attrs["status"] == "completed"
    assert abs(result["pitch"]).max() > 15


def towed(sea, **keys):
    forces = {name: {"model": model, **keys.get(name, {})} for name, model in FREE_RUNNING.items()}
    return hw.simulate(
        bundled("ropax", sea=sea, forces=forces, run={"speed": 8, "free": [], "duration": 200})
    )


def test_the_propeller_and_the_rudder_meet_the_orbital_velocity():
    """Held in a wave from the quarter, with the shaft 2 m and the rudder's middle 2.5 m above the baseline."""
    rudder = {"span": 5, "area": 15, "f_alpha": 3, "gamma_r_plus": 0.5, "gamma_r_minus": 0.5, "kappa": 0}
    result = towed(regular(0.05, 120, 60), screw={"height": 2, "diameter": 3.6, "wake": 0.1}, rudder=rudder)
    number = 2 * np.pi / 120
    speed = 0.05 * np.sqrt(hw.GRAVITY * number) * np.exp(number * (np.array([2, 2.5]) - 6.1))
    met = np.sqrt(hw.GRAVITY * number) - number * 8 / 2
    inflow, force = (
        abs(first_harmonic(result, name, met, 60)) for name in ("screw_inflow", "rudder_normal_force")
    )
    assert inflow == pytest.approx(0.9 * speed[0] / 2, rel=0.01)
    assert force == pytest.approx(1025 / 2 * 30 * 3 * 0.9 * 8 * 0.5 * speed[1] * np.sqrt(3) / 2, rel=0.01)


def test_they_lose_their_force_as_they_emerge():
    calm, half = towed({}), towed({}, screw={"height": 6.1}, rudder={"span": 5, "height": 3.6})
    assert half["screw_immersed"].values == pytest.approx(0.5) == half["rudder_immersed"].values
    assert half["screw_revolutions"][0] > calm["screw_revolutions"][0]
    assert half["screw_thrust"].values == pytest.approx(calm["screw_thrust"].values)
    steep = towed(regular(7, 250))
    dry = steep.sel(
        time=steep["wave_elevation"].time[(steep["screw_immersed"] == 0) & (steep["rudder_immersed"] == 0)]
    )
    assert dry.sizes["time"] > 10
    assert not dry["screw_thrust"].any() and not dry["rudder_normal_force"].any()

"""The Rankine model in transfer functions, runs and commands. The grids are coarse, to be quick."""

import dataclasses
import logging
import threading
import time
import warnings

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave.assembly.stability import false_instability
from hullwave_plugins.rankine._method import source
from hullwave_plugins.rankine._method.solution import FREQUENCIES
from reference.ships import bundled, first_harmonic, free_decay, motions, real_hull, regular
from reference.tank_tests import PANELS, container_ship, wigley_model, wigley_runs
from reference.under_way import left_of_a_disturbance, under_way

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
COARSE = {"model": "rankine", "resolution": 0.5}
LENGTHS = np.array([0.6, 0.9, 1.2, 2.0])


def ropax(froude=0.2, heading=150, amplitude=0.1, length=170.0, **run):
    sea = regular(amplitude, length, heading)
    return bundled("ropax", 0.08, hydrodynamics=COARSE, sea=sea, run={"froude": froude, **run})


@pytest.mark.parametrize("heading", [150, 60])
def test_a_run_gives_the_transfer_functions_with_a_remainder_of_second_order(heading):
    remainders = []
    for amplitude in 0.1, 0.05:
        case = ropax(heading=heading, amplitude=amplitude, duration=900)
        result, rao = hw.simulate(case), hw.rao(case, [170 / 158]).squeeze()
        met, late = rao["encounter_frequency"].item(), result.sel(time=slice(600, None))
        for name, scale in ("heave", 1), ("roll", 360 / 170), ("pitch", 360 / 170):
            expected = rao["amplitude"].sel(motion=name).item() * amplitude * scale
            assert abs(first_harmonic(result, name, met, 600)) == pytest.approx(expected, rel=0.03)
        remainders.append(np.sqrt(((late["heave"] - late["heave_linear"]) ** 2).mean()))
    assert remainders[0] / remainders[1] == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("free_running", [False, True])
def test_every_motion_decays_in_calm_water(free_running):
    case = under_way(bundled("ropax", hydrodynamics=COARSE), 0.2, free_running)
    assert false_instability(prepare(case)) is None
    assert left_of_a_disturbance(case).max() < 0.02


def test_roll_resonates_at_the_period_and_damping_of_a_decay_test():
    case = ropax(heading=90, amplitude=1e-3)
    period, ratio = free_decay(
        hw.simulate(case.updated({"sea": {}, "run.initial_heel": 1, "run.duration": 200}))
    )
    problem, frequency = prepare(case), 2 * np.pi / period * np.array([0.99, 1, 1.01])
    impedance = 1 / problem.system.respond(frequency, problem.speed, np.pi / 2).roll_compliance
    slope = (impedance[0] - impedance[2]).real / 0.02
    assert impedance[1].real / slope == pytest.approx(0, abs=0.015)
    assert impedance[1].imag / slope == pytest.approx(ratio, rel=0.15)


def test_port_and_starboard_are_mirror_images_and_head_seas_leave_the_ship_upright():
    case = ropax()
    assert motions(case, LENGTHS, 130) * [1, -1, 1, -1, 1, -1] == pytest.approx(
        motions(case, LENGTHS, -130), abs=1e-5
    )
    assert not motions(case, LENGTHS, 180)[:, 1::2].any()


def test_a_ship_follows_a_long_wave_as_the_water_does():
    found = motions(ropax(0, spring_period=1e4).updated({"loading": {"gm": 8, "kxx": 8}}), [12], 120)[0]
    cosine, sine = np.cos(np.radians(120)), np.sin(np.radians(120))
    assert found[:5] == pytest.approx([-1j * cosine, -1j * sine, 1, -1j * sine, 1j * cosine], abs=0.07)


def test_motions_are_smooth_through_a_quarter_and_through_zero_encounter_frequency():
    for heading, lengths in (180, np.geomspace(2, 12, 150)), (20, np.geomspace(0.18, 2, 300)):
        found = motions(ropax(), lengths, heading)[:, [2, 4]]
        assert np.abs(np.diff(found, 2, axis=0)).max() < 0.02


def test_other_speeds_lie_between_the_solved_ones():
    problem = prepare(ropax())
    frequency, speed = np.array([0.5, 0.6]), problem.speed
    slow, fast, between = (
        problem.system.respond(frequency, speed * share, 2.6).motion[:, 2] for share in (0.75, 1, 0.999)
    )
    assert np.abs(between - fast).max() < 0.01 * np.abs(slow - fast).max()


@pytest.mark.parametrize(
    ("mode", "needed"), [("moored", {0, 0.2}), ("free_running", {0, 0.1, 0.15, 0.2, 0.3})]
)
def test_a_ship_on_springs_needs_no_other_speed_solved_as_it_swings(mode, needed, monkeypatch):
    asked, solved = set(), source.AtSpeed
    monkeypatch.setattr(source, "AtSpeed", lambda *given: asked.add(given[1]) or solved(*given))
    problem, frequency = prepare(ropax(mode=mode)), np.array([0.45, 0.5, 0.6, 0.7])
    swung = problem.system.respond(frequency, problem.speed * 0.175 / 0.2, 2.6).motion[:, 2]
    assert asked == needed
    # The tolerance is a quarter of the error of either theory against model tests.
    slower = prepare(ropax(0.175, mode=mode))
    assert np.abs(swung - slower.system.respond(frequency, slower.speed, 2.6).motion[:, 2]).max() < 0.05


def test_it_says_where_strip_theory_stands_in_and_there_it_is_strip_theory():
    case = ropax(heading=0)
    with pytest.warns(
        hw.HullwaveWarning, match=r"waves of 0\.25 to 0\.3 Lpp, where the encounter frequency is near"
    ):
        found = hw.rao(case, [0.25, 0.3, 2])
    strips = hw.rao(case.updated({"hydrodynamics": {}}), [0.25])
    assert found["load_amplitude"][0].values == pytest.approx(strips["load_amplitude"][0].values)
    with pytest.warns(hw.HullwaveWarning, match="too short for the grids"):
        hw.rao(ropax(), [0.1, 1])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        hw.rao(ropax(), [1, 2])


def test_a_frequency_that_fails_a_check_is_left_to_strip_theory_with_a_warning():
    problem = prepare(ropax())
    source, ship, node = problem.system.hydrodynamics._source, problem.ship, 12
    solved = source._at(0.2)
    spoilt = dataclasses.replace(
        solved.solution, impedance=solved.solution.impedance.copy(), errors=solved.solution.errors.copy()
    )
    spoilt.impedance[node] *= 50
    spoilt.errors[node, :, 2] = 1
    solved.solution, met = spoilt, FREQUENCIES[node : node + 1] / ship.time_scale
    expected = hw.strip_theory(ship).impedance_at_speed(met, problem.speed)
    assert source.impedance_at_speed(met, problem.speed) == pytest.approx(expected)
    with pytest.warns(hw.HullwaveWarning, match="not smooth"):
        source.check(problem.case, problem.speed, hw.Waves(met, np.ones(1), direction=np.array(np.pi / 2)))


def test_what_is_out_of_range_is_refused():
    with pytest.raises(hw.InputError, match=r"Froude number of 0\.4"):
        hw.rao(ropax(0.6))
    with pytest.raises(hw.InputError, match="resolution"):
        hw.rao(ropax().updated({"hydrodynamics.resolution": 9}))
    with pytest.raises(hw.InputError, match="model=rankine"):
        hw.wave_pattern(bundled("ropax"))


def test_the_pattern_shows_waves_that_trail_behind_a_fast_ship(tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(
        '[hull]\nbuiltin = "ropax"\n[hydrodynamics]\nmodel = "rankine"\nresolution = 0.5\n[run]\nfroude = 0.2'
    )
    reply = run_command("pattern", case, "--length", 1.1, "-o", tmp_path / "pattern.png", "--json").json
    pattern = hw.open_result(reply["output"])
    x = pattern["surface"].values[..., 0].mean(axis=1) / 158
    assert (tmp_path / "pattern.png").stat().st_size > 20_000
    assert pattern["amplitude"].values[x > 0.65].max() < 0.1 * pattern["amplitude"].values[x < -0.55].max()


def test_a_result_is_worked_out_once_however_many_ask_at_a_time(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("HULLWAVE_CACHE", str(tmp_path))
    calls, found = [], []

    def compute(progress):
        calls.append(progress(0.5))
        time.sleep(0.2)
        return 7

    def ask():
        found.append(hw.remembered("Counting", (str(tmp_path),), compute))

    with caplog.at_level(logging.INFO, "hullwave"):
        threads = [threading.Thread(target=ask) for _ in range(3)]
        for step in threading.Thread.start, threading.Thread.join:
            list(map(step, threads))
    assert (len(calls), found) == (1, [7, 7, 7])
    assert [(record.getMessage(), record.share) for record in caplog.records] == [("Counting", 0.5)]
    assert not list(tmp_path.rglob("*.lock"))


def test_the_convergence_check_refines_the_grids():
    refined = hw.check_convergence(ropax(duration=200))["refinements"]["grids"]
    assert (refined["setting"], refined["refined"]) == (0.5, 0.75)
    assert 0 < abs(refined["changes"]["pitch_std"]) < 0.1


def test_the_kcs_heaves_and_pitches_as_measured(data):
    tests = np.loadtxt(data / "ship_tests/kcs_head.csv", delimiter=",", skiprows=1)
    found = np.abs(motions(container_ship(data).updated(PANELS), tests[:, 0], 180)[:, [2, 4]])
    assert (np.sqrt(np.mean((found - tests[:, 1:]) ** 2, axis=0)) < [0.08, 0.1]).all()


def test_the_wigley_has_at_most_two_thirds_of_strip_theorys_error(data):
    runs, case = wigley_runs(data, "III", 0.3), wigley_model("III", 0.3)
    measured = np.c_[runs["heave"], runs["pitch"] * runs["lambda_L"]]
    panels, strips = (
        np.linalg.norm(
            np.abs(motions(case.updated({"hydrodynamics": table}), runs["lambda_L"], 180)[:, [2, 4]])
            - measured,
            axis=0,
        )
        for table in (COARSE | {"resolution": 0.7}, {})
    )
    assert (panels < 2 / 3 * strips).all()


@pytest.mark.parametrize("file", ["ropax1_shipbuilder.stl", "dtmb5415_navaltoolbox.stl", "s175_shipx.mgf"])
def test_real_hulls_pass_the_checks_and_are_stable_at_the_top_of_the_range(data, file):
    case = real_hull(data, file).updated({"hydrodynamics": COARSE, "run.froude": 0.4})
    problem = prepare(case)
    assert false_instability(problem) is None
    assert np.median(problem.system.hydrodynamics._source._at(0.4).solution.errors.max(axis=(1, 2))) < 0.08
    assert np.abs(motions(case, np.geomspace(0.3, 4, 40), 150)[:, [2, 4]]).max() < 2.5

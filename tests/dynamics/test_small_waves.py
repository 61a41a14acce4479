"""Stage 2 against stage 1."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from reference.ships import bundled, first_harmonic, free_decay, regular
from validation.consistency import (
    CONDITIONS,
    OVERTAKEN,
    QUICKLY_MET,
    remainder_error,
    small_wave,
    transfer_error,
)


@pytest.mark.parametrize(("froude", "heading", "ratio"), CONDITIONS + OVERTAKEN)
def test_the_simulation_gives_the_transfer_functions(froude, heading, ratio):
    assert transfer_error(froude, heading, ratio, "two_stage") < 0.02


@pytest.mark.parametrize(("froude", "heading", "ratio"), QUICKLY_MET)
def test_so_does_cummins_equation_within_the_error_of_the_memorys_fit(froude, heading, ratio):
    assert transfer_error(froude, heading, ratio, "direct") < (0.05 if froude else 0.03)


@pytest.mark.parametrize(("froude", "heading", "ratio"), CONDITIONS)
def test_halving_the_amplitude_quarters_the_remainder(froude, heading, ratio):
    assert remainder_error(froude, heading, ratio) < 0.08


def test_transfer_functions_pass_smoothly_through_zero_encounter_frequency():
    # Waves of this length keep pace with the ship.
    still = 2 * np.pi * (0.3 * np.cos(np.radians(20))) ** 2
    rao = hw.rao(small_wave(0.3, 20, 1), still * (1 + np.linspace(-0.05, 0.05, 201)))
    assert np.abs(rao["encounter_frequency"][100]) < 1e-12
    motion = (rao["amplitude"] * np.exp(1j * np.radians(rao["phase"]))).values
    assert (np.abs(np.diff(motion, axis=0)).max(axis=0) < 0.03 * np.abs(motion).max(axis=0)).all()


def test_a_ship_rides_a_very_long_wave_like_a_particle_of_water():
    rao = hw.rao(small_wave(0, 180, 1).updated({"run.spring_period": 1e4}), [200]).squeeze()
    motion = (rao["amplitude"] * np.exp(1j * np.radians(rao["phase"]))).sel(
        motion=["surge", "heave", "pitch"]
    )
    # A crest at G at t = 0, travelling aft: the water was forward of here, and the bow was up.
    np.testing.assert_allclose(motion, [1j, 1, -1j], atol=0.03)


def test_stage_one_takes_the_equivalent_of_quadratic_damping():
    forces = {"damping": {"model": "roll_damping", "b2": 2e9}}
    length = hw.GRAVITY * 20**2 / (2 * np.pi)
    case = bundled("ropax", forces=forces, sea=regular(0.3, length, 90), run={"duration": 1500})
    linear = hw.rao(case, [length / 158])["amplitude"].sel(motion="roll").item() * 0.3 * 360 / length
    assert abs(first_harmonic(hw.simulate(case), "roll", np.pi / 10, 1000)) == pytest.approx(linear, rel=0.02)


@pytest.mark.parametrize("free", [hw.MOTIONS, ["roll"], ["heave", "roll", "pitch"], ["sway", "roll"]])
def test_free_roll_has_the_period_and_damping_that_were_asked_for(free):
    run = {"duration": 150, "initial_heel": 1, "free": free}
    period, ratio = free_decay(hw.simulate(bundled("ropax", 0.03, loading={"roll_period": 18}, run=run)))
    assert period == pytest.approx(18, rel=0.003)
    assert ratio == pytest.approx(0.03, rel=0.02)


def test_an_undamped_roll_resonance_builds_up_as_in_the_direct_method():
    sea = {"model": "regular", "amplitude": 0.02, "period": 20, "heading": 90}
    case = bundled("ropax", None, sea=sea, run={"duration": 600})
    two_stage, direct = (
        hw.simulate(case.updated({"run.method": m}))["roll"] for m in ("two_stage", "direct")
    )
    assert np.abs(two_stage - direct).max() < 0.03 * direct.max()


def test_the_springs_add_no_roll_damping():
    def damping(mode):
        run = {"duration": 200, "initial_heel": 1, "mode": mode}
        return free_decay(hw.simulate(bundled("c11", None, run=run)))[1]

    assert damping("moored") == pytest.approx(damping("free_running"), abs=1e-4)


@settings(max_examples=4)
@given(st.floats(5, 175), st.floats(0, 0.3))
def test_waves_from_the_other_side_mirror_the_motion(heading, froude):
    def run(side):
        table = {"duration": 100, "froude": froude, "initial_heel": 3 * side}
        return hw.simulate(bundled("ropax", sea=regular(1.2, 170, side * heading), run=table))

    port, starboard = run(1), run(-1)
    for name, sign in zip(hw.MOTIONS, [1, -1] * 3, strict=True):
        np.testing.assert_allclose(port[name], sign * starboard[name], atol=2e-3)


def test_the_tables_follow_a_ship_that_is_turned_and_slowed():
    """Held on another course and at another speed, the ship moves as one that was set to them."""
    mass = 1025 * 13766

    def helm(state):
        pull = 600 * mass * 0.1 * (np.radians(-33) - state.mean_yaw)
        return hw.Wrench(surge=0.01 * mass * (3.7 - state.mean_speed), yaw=0.03 * pull - 60 * mass * state.r)

    run = {
        "duration": 1200,
        "speed": 5,
        "mode": "free_running",
        "free": ["surge", "sway", "heave", "pitch", "yaw"],
    }
    case = bundled("ropax", None, sea=regular(0.05, 170, 120), run=run)
    keel = {"model": lambda state, b=0.2 * mass: hw.Wrench(sway=-b * state.v)}
    late = hw.simulate(case.updated({"forces.helm": helm, "forces.keel": keel})).sel(time=slice(900, None))
    yaw, speed = late["yaw"].mean().item(), late["u"].mean().item()
    assert yaw < -25
    assert speed < 4
    expected = hw.rao(case.updated({"sea.heading": 120 - yaw, "run.speed": speed}), [170 / 158]).squeeze()
    for name, scale in ("heave", 1), ("pitch", 360 / 170):
        amplitude = 0.05 * scale * expected["amplitude"].sel(motion=name).item()
        found = first_harmonic(late, name, expected["encounter_frequency"].item(), 1100)
        assert abs(found) == pytest.approx(amplitude, rel=0.03)

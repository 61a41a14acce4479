"""Added resistance with parametric roll, and in the time loop."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import hullwave as hw

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
VERTICAL = ("heave", "pitch")
UNIT = 1025 * hw.GRAVITY * 40**2 / 262


def c11(amplitude=2.62, heading=180, **run):
    return hw.Case(
        hull={"builtin": "c11"},
        sea={"model": "regular", "amplitude": amplitude, "length": 262, "heading": heading},
        run={"duration": 1500, **run},
        hydrodynamics="strip_theory",
        forces={"damping": {"model": "roll_damping", "ratio": 0.03}},
    )


def with_drift(case):
    return case.updated({"forces.drift": {"model": "added_resistance"}})


def late_mean(result, values):
    share = np.clip(2 * result["time"].values / result["time"].values[-1] - 1, 0, 1)
    return np.average(values, weights=np.sin(np.pi * share) ** 2)


def towing_force(result):
    holding = [name for name in ("mooring", "restraint") if name in result["model"]]
    return result["force"].sel(model=holding, component="surge").values.sum(axis=1)


def mean_towing_force(case):
    result = hw.simulate(with_drift(case))
    return late_mean(result, towing_force(result))


def parts(result):
    return dict(zip(result["part"].values, result["parts"].values[:, 0, 0], strict=True))


@cache
def simulated(heading=180):
    return hw.resistance(c11(heading=heading, free=(*VERTICAL, "roll")), simulate=True)


def test_the_roll_part_is_zero_without_roll_grows_with_it_and_is_nearly_all_viscous():
    upright = hw.resistance(c11(), [1])["coefficient"].item()
    none, some, more = (hw.resistance(c11(), [1], roll_amplitude=roll) for roll in (0, 10, 20))
    assert none["coefficient"].item() == upright == more["without_roll"].item()
    added = [result["coefficient"].item() - upright for result in (some, more)]
    assert added[0] > 0
    assert added[1] == pytest.approx(4 * added[0])
    assert 0 < parts(more)["roll_waves"] < 0.1 * parts(more)["roll_viscous"]


def test_the_viscous_part_at_rest_is_the_dissipated_power_over_the_phase_speed():
    frequency, damping, roll = np.sqrt(2 * np.pi * hw.GRAVITY / 262), 3e8, np.radians(15)
    per_cycle = np.pi * damping * roll**2 * frequency / 2
    expected = per_cycle / (4 * np.pi / frequency) / (hw.GRAVITY / frequency) / (UNIT * 2.62**2)
    result = hw.resistance(c11(), [1], roll_amplitude=15, roll_damping=damping)
    assert parts(result)["roll_viscous"] == pytest.approx(expected, rel=1e-3)


def test_quadratic_damping_dissipates_as_its_equivalent_linear_damping():
    rate = np.radians(15) * np.sqrt(2 * np.pi * hw.GRAVITY / 262) / 2
    quadratic = c11().updated({"forces.damping": {"model": "roll_damping", "b2": 4e9}})
    expected = hw.resistance(c11(), [1], roll_amplitude=15, roll_damping=8 / (3 * np.pi) * 4e9 * rate)
    assert parts(hw.resistance(quadratic, [1], roll_amplitude=15)) == pytest.approx(parts(expected), rel=0.01)


def test_simulated_roll_dissipates_as_the_same_roll_given():
    """A given roll is a sine, so it is the simulated harmonic that is given."""
    roll = simulated()["harmonics"].sel(harmonic=0.5, motion="roll").item()
    assert roll > 10
    given = hw.resistance(c11(), [1], roll_amplitude=roll)
    assert parts(simulated())["roll_viscous"] == pytest.approx(parts(given)["roll_viscous"], rel=0.08)
    assert parts(simulated())["roll_coupling"] != 0


@pytest.mark.parametrize("heading", [180, 150])
def test_roll_locked_is_the_resistance_of_a_ship_that_cannot_roll(heading):
    locked = hw.resistance(c11(heading=heading, free=VERTICAL), simulate=True)
    assert simulated(heading)["roll_locked"].item() == pytest.approx(locked["coefficient"].item(), rel=0.01)
    assert locked["roll_locked"].item() == pytest.approx(locked["coefficient"].item())


def test_roll_adds_to_the_locked_run_only_where_there_is_roll_and_both_are_drawn():
    result = hw.resistance(c11(duration=900, initial_heel=1), [1], froudes=[0.1, 0.15], simulate=True)
    (rolling, upright), roll = (
        (result["coefficient"] / result["roll_locked"]).values[:, 0],
        result["roll_amplitude"],
    )
    assert roll[0] > 30 and rolling > 1.2 and roll[1] < 0.1 and upright == pytest.approx(1, abs=1e-3)
    lines = {line.get_label(): line.get_ydata() for line in hw.plot(result).axes[0].lines}
    assert lines["simulated with roll locked"] == pytest.approx(result["roll_locked"].values[:, 0])


def test_the_roll_amplitude_is_that_of_the_runs_summary():
    run = hw.simulate(c11(free=(*VERTICAL, "roll"), initial_heel=2))
    assert simulated()["roll_amplitude"].item() == pytest.approx(
        hw.summarise(run)["roll_amplitude"], rel=1e-3
    )


def test_a_simulation_in_low_waves_adds_nothing_to_linear_theory():
    result = hw.resistance(c11(0.1, froude=0.15, duration=900), simulate=True)
    assert result["coefficient"].item() == pytest.approx(result["without_roll"].item(), rel=0.01)


def test_heave_and_pitch_alternate_only_with_roll_and_only_if_something_breaks_the_symmetry():
    def alternation(result):
        amplitudes = result["harmonics"].sel(motion=list(VERTICAL)).squeeze(("froude", "length_ratio"))
        return (amplitudes.sel(harmonic=0.5) / amplitudes.sel(harmonic=1)).values

    assert (alternation(simulated(170)) > 5e-3).all()
    assert (alternation(hw.resistance(c11(heading=170, free=VERTICAL), simulate=True)) < 1e-4).all()
    # Exactly ahead, a roll to port and one to starboard are mirror images, with the same heave and pitch.
    assert (alternation(simulated()) < 1e-4).all()


@pytest.mark.parametrize(
    "changes",
    [
        {"run.froude": 0, "run.free": VERTICAL},
        {"run.froude": 0.2, "run.free": VERTICAL},
        {"run.froude": 0.15, "sea.heading": 135},
        {"run.froude": 0.2, "resistance.model": "gerritsma_beukelman"},
        {"run.froude": 0.2, "forces.pressure.model": "linear_pressure"},
    ],
    ids=["at rest", "under way", "oblique", "another method", "linear pressure"],
)
def test_the_towed_ships_mean_force_is_the_frequency_domains(changes):
    case = c11(0.3, duration=900).updated(changes)
    expected = hw.resistance(case, [1])["resistance"].item() * 0.3**2
    assert mean_towing_force(case) == pytest.approx(expected, rel=0.03)


def test_the_towed_ships_mean_force_in_parametric_roll_counts_nothing_twice():
    expected = simulated()["resistance"].item() * 2.62**2
    assert mean_towing_force(c11(free=(*VERTICAL, "roll"), initial_heel=2)) == pytest.approx(
        expected, rel=0.05
    )


def self_propelled(case, speed, drag):
    """With a steady thrust, against a calm-water resistance of drag · u²."""

    def propulsion(state):
        return hw.Wrench(surge=drag * (speed**2 - state.mean_speed * abs(state.mean_speed)))

    changes = {"run.mode": "free_running", "run.speed": speed, "forces.propulsion": {"model": propulsion}}
    return hw.simulate(with_drift(case).updated(changes))


def test_a_free_ship_loses_the_speed_that_the_frequency_domain_predicts():
    speed, drag = 10.0, 8e3
    case = c11(0.4, free=("surge", *VERTICAL), duration=4000)

    def surplus(slower):
        added = hw.resistance(case.updated({"run.speed": slower}), [1])["resistance"].item() * 0.4**2
        return drag * (speed**2 - slower**2) - added

    result = self_propelled(case, speed, drag)
    loss = speed - late_mean(result, np.gradient(result["x"], result["time"]))
    assert loss == pytest.approx(speed - brentq(surplus, 5, speed, xtol=1e-3), rel=0.05)


def test_lost_speed_takes_a_ship_into_parametric_roll():
    case = c11(free=("surge", "roll", *VERTICAL), initial_heel=2, duration=2500)
    towed = hw.simulate(case.updated({"run.speed": 10.0}))
    free = self_propelled(case, 10.0, 1.2e4)
    assert np.abs(towed["roll"]).max() < 3
    assert free["u"][-100:].mean() < 6
    assert np.abs(free["roll"][-500:]).max() > 10


def test_in_an_irregular_sea_the_force_follows_the_groups_and_has_the_spectral_mean():
    sea = {"model": "jonswap", "hs": 1.0, "tp": 12, "seed": 3}
    case = c11(froude=0.2, free=VERTICAL, duration=6000).updated({"sea": sea})
    result = hw.simulate(with_drift(case))
    expected = hw.resistance(case, [1])["mean_resistance"].item()
    assert towing_force(result).mean() == pytest.approx(expected, rel=0.05)

    window = np.hanning(round(40 / result.attrs["time_step"]))
    force = np.convolve(result["force"].sel(model="drift", component="surge"), window, "valid")
    assert np.corrcoef(-force, np.convolve(result["wave_elevation"] ** 2, window, "valid"))[0, 1] > 0.7


def test_calm_water_gives_no_force():
    result = hw.simulate(with_drift(c11(duration=20).updated({"sea": None})))
    assert not result["force"].sel(model="drift").any()


@pytest.mark.parametrize(("froude", "applied"), [(0, True), (0.13, False)])
def test_from_astern_the_force_acts_at_rest_and_fades_out_under_way(froude, applied):
    result = hw.simulate(with_drift(c11(1, 20, froude=froude, duration=300)))
    assert bool(result["force"].sel(model="drift").any()) == applied
    assert ("fades out" in result.attrs["warnings"]) != applied

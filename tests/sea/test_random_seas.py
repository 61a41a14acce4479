import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave.sea.models import bretschneider, jonswap, wind_and_swell
from hullwave.sea.series import WaveSum
from hullwave.sea.spreading import cosine_spreading, spreading_from_moments

DAMPING = {"damping": {"model": "roll_damping", "ratio": 0.04}}


def c11(sea, **run):
    return hw.Case(hull={"builtin": "c11"}, sea=sea, run=run, forces=DAMPING)


def moment(waves, order):
    return (waves.amplitude**2 / 2 * waves.frequency**order).sum()


@given(st.integers(0, 1000), st.integers(1, 300), st.floats(0.01, 3))
def test_the_fast_sum_of_waves_is_the_plain_one(seed, count, step):
    random = np.random.default_rng(seed)
    frequency, amplitude = random.uniform(-3, 20, 50), random.normal(size=(50, 2)) @ [1, 1j]
    plain = np.exp(1j * np.outer(np.arange(count) * step, frequency)) @ amplitude
    assert WaveSum(frequency, step, count)(amplitude) == pytest.approx(plain, abs=2e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The ship is upright")
@pytest.mark.parametrize(
    "sea",
    [
        {"model": "bretschneider", "seed": 1},
        {"model": "jonswap", "seed": 2, "heading": 90},
        {"model": "jonswap", "seed": 3, "spreading": 2},
    ],
)
def test_the_simulated_elevation_has_the_height_and_period_asked_for(sea):
    result = hw.simulate(c11({"hs": 3, "tz": 9, **sea}, duration=2400, ramp=20, free=["heave", "pitch"]))
    elevation, step = result["wave_elevation"].values, result.attrs["time_step"]
    assert 4 * elevation.std() == pytest.approx(3, rel=0.02)
    assert 2 * math.pi * elevation.std() / (np.diff(elevation).std() / step) == pytest.approx(9, rel=0.02)


def test_counted_zero_crossings_give_the_period_asked_for():
    crossings = 0
    for realisation in range(6):
        waves = bretschneider(hw.Voyage(7200, 0, realisation), hs=3, tz=9)
        elevation = WaveSum(waves.frequency, 0.25, 28_800)(waves.amplitude * np.exp(1j * waves.phase)).real
        crossings += np.count_nonzero(np.diff(elevation > 0)) / 2
    assert 6 * 7200 / crossings == pytest.approx(9, rel=0.02)


@pytest.mark.parametrize(("heading", "spreading"), [(180, None), (90, None), (20, None), (150, 2)])
def test_a_ship_under_way_meets_the_height_asked_for_and_no_repeat(heading, spreading):
    sea = {"model": "bretschneider", "hs": 4, "tz": 9, "heading": heading, "spreading": spreading}
    described = hw.describe_sea(c11(sea, speed="20 kn", duration=3600))
    assert described["realised_hs"] == pytest.approx(4, rel=0.02)
    assert np.isnan(described["repeat_time"])
    # A ship that keeps pace with the groups of a following sea forgets it only slowly.
    assert np.abs(described["autocorrelation"][described["time"] > 1800]).max() < 0.15


def test_the_waves_ramp_up_to_the_record_that_is_described():
    case = c11(
        {"model": "jonswap", "hs": 2, "tz": 9, "heading": 150}, speed=8, duration=200, ramp=60, free=[]
    )
    simulated = hw.simulate(case)["wave_elevation"]
    described = hw.describe_sea(case)["wave_elevation"]
    assert np.abs(simulated[simulated["time"] < 4]).max() < 0.01
    late = described[described["time"] > 60]
    assert (np.interp(late["time"], simulated["time"], simulated) - late).std() < 0.06 * late.std()


def test_a_seed_gives_one_record_and_each_realisation_another():
    first, again, second, other = (
        jonswap(hw.Voyage(1200, 5, realisation), hs=4, tz=9, seed=seed, spreading=2).phase
        for seed, realisation in [(7, 0), (7, 0), (7, 1), (8, 0)]
    )
    assert np.array_equal(first, again)
    assert abs(np.exp(1j * (first - second)).mean()) < 0.05 > abs(np.exp(1j * (first - other)).mean())


def test_too_few_components_are_warned_of_and_the_repeat_is_seen(tmp_path):
    file = tmp_path / "case.toml"
    file.write_text(
        '[hull]\nbuiltin = "c11"\n[sea]\nmodel = "bretschneider"\nhs = 4\ntp = 12\ncomponents = 80\n'
        "[run]\nduration = 600\n"
    )
    outcome = run_command("sea", file, "--json", "-o", tmp_path / "sea.png")
    # 70 components lie between 0.55 and 3 times the peak frequency.
    assert outcome.json["repeat_time"] == pytest.approx(12 * 70 / 2.45, rel=0.03)
    assert outcome.json["tp"] == pytest.approx(12, rel=0.05)
    assert "can repeat after 343 s" in outcome.err
    assert (tmp_path / "sea.png").stat().st_size > 10_000


def test_the_encounter_spectrum_is_the_spectrum_over_the_doppler_slope():
    sea = hw.describe_sea(c11({"model": "bretschneider", "hs": 4, "tp": 12}, speed=8, duration=1800))
    frequency, peak = np.linspace(0.45, 1.0, 12), 2 * math.pi / 12
    spectrum = 5 * peak**4 / frequency**5 * np.exp(-1.25 * (peak / frequency) ** 4)
    met = np.interp(
        frequency + frequency**2 * 8 / hw.GRAVITY, sea["encounter_frequency"], sea["encounter_spectrum"]
    )
    assert met == pytest.approx(spectrum / (1 + 2 * frequency * 8 / hw.GRAVITY), rel=0.03)


@pytest.mark.parametrize("exponent", [2, 3, 4, 8, 20, 30, 40, 75, 300, 5000])
def test_a_few_directions_give_the_moments_of_cosine_spreading(exponent):
    angles, shares = cosine_spreading(exponent)
    assert len(angles) <= 11
    assert angles == pytest.approx(-angles[::-1])
    assert shares @ np.sin(angles) ** 2 == pytest.approx(1 / (exponent + 2), rel=0.01)


@given(st.floats(-3, 3), st.floats(0.5, 12))
def test_spreading_from_a_buoys_moments_has_those_moments(mean, power):
    first = power / (power + 1) * np.exp(1j * mean)  # of cos^2s(θ/2), with s = power
    second = power * (power - 1) / ((power + 1) * (power + 2)) * np.exp(2j * mean)
    angles, shares = spreading_from_moments(np.array([first]), np.array([second]))
    assert shares[0] @ np.exp(1j * np.outer(angles, [1, 2])) == pytest.approx([first, second], abs=3e-3)


def test_no_two_components_of_a_short_crested_sea_share_a_frequency():
    waves = bretschneider(hw.Voyage(600), hs=4, tz=9, heading=120, spreading=2)
    assert len(np.unique(waves.frequency)) == len(waves)
    assert math.degrees(waves.heading) == pytest.approx(120, abs=0.1)


def test_wind_sea_and_swell_keep_their_own_heights_periods_and_headings():
    waves = wind_and_swell(hw.Voyage(1800), 3, 4, wind_tz=6, swell_tz=13, heading=150, swell_angle=-60)
    for heading, hs, tz in (150, 3, 6), (90, 4, 13):
        part = waves.select(np.isclose(waves.direction, math.radians(heading)))
        assert 4 * math.sqrt(moment(part, 0)) == pytest.approx(hs)
        assert 2 * math.pi * math.sqrt(moment(part, 0) / moment(part, 2)) == pytest.approx(tz, rel=0.01)


def spectral_variances(case, spreading):
    """Heave, roll and pitch from the continuous spectrum and spreading, on grids of their own."""
    problem, sea = prepare(case), case.sea
    frequency, peak = np.arange(0.2, 1.6, 0.004), 2 * math.pi / sea["tp"]
    spectrum = 5 / 16 * sea["hs"] ** 2 * peak**4 / frequency**5 * np.exp(-1.25 * (peak / frequency) ** 4)
    angles = np.radians(np.arange(-85, 90, 10)) if spreading else np.zeros(1)
    shares = np.cos(angles) ** (spreading or 0)
    squares = [
        np.abs(problem.system.respond(frequency, problem.speed, math.radians(sea["heading"]) + angle).motion)
        ** 2
        for angle in angles
    ]
    return np.einsum("a,f,afm->m", shares / shares.sum(), spectrum * 0.004, squares)[2:5], problem


@pytest.mark.parametrize(
    ("heading", "speed", "spreading"), [(180, 0, 2), (120, 6, 2), (60, 6, 8), (150, 0, 60)]
)
def test_the_few_directions_and_frequencies_give_the_variances_of_the_continuous_sea(
    heading, speed, spreading
):
    sea = {"model": "bretschneider", "hs": 0.2, "tp": 18, "heading": heading, "spreading": spreading}
    expected, problem = spectral_variances(c11(sea, speed=speed, duration=300), spreading)
    found = np.zeros(3)
    for direction in np.unique(problem.waves.direction):
        part = problem.waves.select((problem.waves.direction == direction) & (problem.waves.frequency < 1.6))
        found += (
            part.amplitude**2
            / 2
            @ np.abs(problem.system.respond(part.frequency, speed, direction).motion[:, 2:5]) ** 2
        )
    assert found == pytest.approx(expected, rel=0.015)


def test_in_a_small_long_crested_sea_the_variances_are_the_spectral_ones():
    # At rest a record is just longer than the run, so one run holds every component whole.
    case = c11({"model": "bretschneider", "hs": 0.2, "tp": 18, "heading": 120}, duration=5400)
    result = hw.simulate(case)
    found = [result["heave"].var(), np.radians(result["roll"]).var(), np.radians(result["pitch"]).var()]
    assert found == pytest.approx(spectral_variances(case, None)[0], rel=0.04)


def test_in_a_small_short_crested_sea_the_motions_are_the_sum_of_the_transfer_functions():
    # A single record's variance scatters, so the run is set against that same record's linear motion.
    case = c11(
        {"model": "bretschneider", "hs": 0.2, "tp": 18, "heading": 135, "spreading": 2},
        speed=5,
        duration=1200,
    )
    result, problem = hw.simulate(case), prepare(case)
    waves = problem.waves.select(problem.waves.frequency < 1.6)
    motion = np.zeros((len(waves), 6), complex)
    for direction in np.unique(waves.direction):
        own = waves.direction == direction
        motion[own] = problem.system.respond(waves.frequency[own], 5, direction).motion
    on_board = WaveSum(waves.encounter_frequency(5), result.attrs["time_step"], result.sizes["time"])
    late = result["time"].values > 400
    for index, name in (2, "heave"), (3, "roll"), (4, "pitch"):
        linear = on_board(motion[:, index] * waves.amplitude * np.exp(1j * waves.phase)).real[late]
        simulated = (result[name].values if name == "heave" else np.radians(result[name].values))[late]
        assert simulated.var() == pytest.approx(linear.var(), rel=0.03)
        assert np.corrcoef(simulated, linear)[0, 1] > 0.995

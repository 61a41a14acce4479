import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from plugin_cases import write
from reference.ships import bundled, first_harmonic, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
MAIN = ["heave", "roll", "pitch"]
BRIDGE = {"bridge": {"model": "point", "position": [45, 9, 25]}}
CASE = """
hull.builtin = "ropax"
sea = { model = "jonswap", hs = 3, tp = 10, heading = 150 }
forces.damping = { model = "roll_damping", ratio = 0.05 }
"""


def in_sea(name="ropax", ratio=0.05, speed=0.0, duration=1800, **sea):
    sea = {"model": "bretschneider", "hs": 1.5, "tz": 9, "heading": 120} | sea
    return bundled(name, ratio, sea=sea, run={"speed": speed, "duration": duration})


@pytest.mark.parametrize(("speed", "heading", "ratio"), [(0, 90, 0.004), (9, 150, 0.05), (9, 40, 0.05)])
def test_the_moments_are_integrals_of_the_spectrum_however_sharp_the_resonance(speed, heading, ratio):
    case = in_sea(ratio=ratio, speed=speed, heading=heading, tz=13, duration=300)
    frequency = np.linspace(0.19, 2.4, 2000)
    rao, zero_crossing = hw.rao(case, frequencies=frequency), 2 * np.pi / 13
    density = 1.5**2 / (4 * np.pi) * zero_crossing**4 / frequency**5
    density *= np.exp(-((zero_crossing / frequency) ** 4) / np.pi)
    found = hw.seakeeping(case)
    for motion in MAIN:
        gain = rao["amplitude"].sel(motion=motion).values
        gain = gain if motion == "heave" else np.degrees(gain * frequency**2 / hw.GRAVITY)
        m0, m2 = (
            np.trapezoid(density * gain**2 * rao["encounter_frequency"] ** n, frequency) for n in (0, 2)
        )
        one, period = found.sel(motion=motion), 2 * np.pi * math.sqrt(m0 / m2)
        assert one["std"] == pytest.approx(math.sqrt(m0), rel=0.01)
        assert one["significant_amplitude"] == pytest.approx(2 * math.sqrt(m0), rel=0.01)
        assert one["zero_crossing_period"] == pytest.approx(period, rel=0.01)
        assert one["most_probable_max"] == pytest.approx(math.sqrt(2 * m0 * math.log(300 / period)), rel=0.01)
        assert one["spectrum"].integrate("encounter_frequency") == pytest.approx(m0, rel=0.03)


def longer(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "speed", "heading", "spreading", "records"),
    [
        ("ropax", 8, 120, None, 1),
        longer("ropax", 0, 120, None, 4),
        longer("ropax", 0, 120, 2, 6),
        longer("c11", 10, 135, 2, 4),
        longer("c11", 10, 45, None, 8),
    ],
)
def test_deviations_are_those_of_long_simulations_in_a_mild_sea(name, speed, heading, spreading, records):
    """Resonant roll is so narrow-banded that one record of three hours scatters by some 5 %."""
    case = in_sea(name, 0.04, speed, 10800, hs=1, tz=11, heading=heading, spreading=spreading)
    case = case.updated({"forces.damping.b2": 2e9, "run.output_every": 3})
    runs = (hw.simulate(case.updated({"run.realisation": number})) for number in range(records))
    simulated = np.sqrt(np.mean([[run[motion].var() for motion in MAIN] for run in runs], axis=0))
    assert hw.seakeeping(case)["std"].sel(motion=MAIN).values == pytest.approx(simulated, rel=0.05)


def test_quadratic_damping_is_linearised_at_the_roll_that_it_leaves():
    case = in_sea(ratio=0.01, heading=90, hs=3, tz=14).updated({"forces.damping.b2": 5e9})
    found = hw.seakeeping(case)
    roll = found.sel(motion="roll")
    rate = math.radians(roll["std"]) * 2 * math.pi / roll["zero_crossing_period"].item()
    assert found["roll_damping"] == pytest.approx(math.sqrt(8 / math.pi) * 5e9 * rate, rel=0.02)
    fixed = {
        "forces.damping.b2": None,
        "forces.more": {"model": "roll_damping", "b1": found["roll_damping"].item()},
    }
    assert hw.seakeeping(case.updated(fixed))["std"].values == pytest.approx(found["std"].values, rel=0.005)


@pytest.mark.slow
def test_a_points_transfer_functions_are_what_its_observer_records():
    case = bundled("ropax", sea=regular(0.02, 140, 130), run={"speed": 6, "duration": 500}, observers=BRIDGE)
    rao, result = hw.rao(case, [140 / 158]).isel(length_ratio=0, point=0), hw.simulate(case)
    for quantity in rao["quantity"].values:
        one = rao.sel(quantity=quantity)
        expected = one["point_amplitude"].item() * np.exp(1j * np.radians(one["point_phase"].item()))
        found = first_harmonic(result, f"bridge_{quantity}", rao["encounter_frequency"].item(), 350) / 0.02
        assert found == pytest.approx(expected, rel=0.02, abs=0.002), quantity


def test_a_fixed_ships_deck_is_wetted_and_its_keel_bared_as_rice_says():
    case = in_sea(hs=6, tz=8).updated({"run.free": []})
    found = hw.seakeeping(case, points={"rail": (0, 12, 6.1 + 3), "shaft": (-70, 0, 6.1 - 2)})
    for name, height in ("rail", 3), ("shaft", -2):
        assert found["point_height"].sel(point=name) == pytest.approx(height)
        expected = 3600 / 8 * math.exp(-8 * height**2 / 6**2)
        assert found["crossing_rate"].sel(point=name) == pytest.approx(expected, rel=0.015)
    assert found["point_height"].sel(point=["deck", "keel"]).values == pytest.approx(
        [15 - 6.1, -6.1], abs=0.1
    )


def test_in_a_regular_wave_every_amplitude_is_the_transfer_functions():
    case = bundled("ropax", sea=regular(0.5, 200, 110))
    found, heave = (
        hw.seakeeping(case).sel(motion="heave"),
        hw.rao(case, [200 / 158])["amplitude"].values[0, 2],
    )
    assert [found["std"] * math.sqrt(2), found["most_probable_max"]] == pytest.approx([0.5 * heave] * 2)


def test_a_sea_whose_every_component_has_its_own_direction_is_summed_too():
    def scattered(voyage):
        return hw.Waves(np.linspace(0.45, 0.9, 60), 0.1, 0.0, 2 + np.sin(np.arange(60) ** 2))

    waves, case = scattered(None), bundled("ropax", sea=scattered)
    respond = hw.setup_of(case).transfer_functions
    heave = [respond(w, 0.0, d)[0, 2] for w, d in zip(waves.frequency, waves.direction, strict=True)]
    expected = 0.1 * np.linalg.norm(heave) / math.sqrt(2)
    assert hw.seakeeping(case)["std"].sel(motion="heave") == pytest.approx(expected, rel=0.04)


@settings(max_examples=3)
@given(st.floats(5, 175), st.floats(0, 10))
def test_a_grid_holds_each_single_case_and_its_mirror_image(heading, speed):
    case = in_sea(duration=300, spreading=4)
    grid = hw.seakeeping(case, headings=[heading, -heading], speeds=[speed])["std"].values[0]
    single = hw.seakeeping(case.updated({"sea.heading": -heading, "run.speed": speed}))["std"].values
    assert grid == pytest.approx(np.array([single, single]), rel=0.01)


def test_transfer_functions_by_period_over_a_grid_are_those_of_single_cases():
    case = in_sea()
    grid = hw.rao(case, periods=[7, 11], headings=[30, 150], speeds=[0, "10 kn"])
    assert grid["amplitude"].dims == ("speed", "heading", "period", "motion")
    length = hw.GRAVITY * 11**2 / (2 * math.pi) / 158
    single = hw.rao(case.updated({"sea.heading": 150, "run.speed": "10 kn"}), [length])
    for name in "amplitude", "phase", "encounter_frequency":
        assert grid[name].sel(period=11, heading=150)[1].values == pytest.approx(
            single[name].values[0], rel=1e-4
        )


def test_what_stage_one_cannot_give_is_warned_of():
    with pytest.warns(hw.HullwaveWarning, match="soft springs"):
        hw.seakeeping(in_sea(speed=11, heading=0, tz=6))
    with pytest.warns(hw.HullwaveWarning, match="beyond linear theory"):
        hw.seakeeping(in_sea(ratio=0.01, hs=9, tz=15, heading=90))


@pytest.mark.slow
def test_the_commands_print_and_draw(tmp_path):
    case, out = write(tmp_path / "case.toml", CASE), tmp_path / "out.nc"
    told = run_command("seakeeping", case, "-o", out, "--json", "--point", "bridge=45,9,25").json
    assert told["significant_amplitude"]["roll"] == pytest.approx(2 * told["std"]["roll"])
    assert list(told["points"]) == ["deck", "keel", "bridge"]
    lists = "--headings", "90,180", "-o", out
    assert run_command("seakeeping", case, *lists, "--quantity", "deck_crossing_rate").code == 0
    assert "Wetness of deck" in hw.plot(hw.open_result(out)).get_suptitle()
    told = run_command(
        "rao", case, *lists, "--speeds", "0,8kn", "--frequencies", "0.5,0.6,0.7", "--json"
    ).json
    assert np.shape(told["heave"]["amplitude"]) == (2, 2, 3) and told["heading"] == [90, 180]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["seakeeping", "--set", "sea="], "calm"),
        (["seakeeping", "--quantity", "rol"], "Did you mean 'roll'"),
        (["seakeeping", "--point", "bow=1,2"], "three numbers"),
        (["seakeeping", "--headings", "90,90"], "only once"),
        (["seakeeping", "--speeds", "fast"], "not a speed"),
        (["rao", "--periods", "0"], "above zero"),
        (["rao", "--periods", "8", "--lengths", "1"], "contradict"),
    ],
)
def test_bad_input_is_refused(tmp_path, arguments, words):
    outcome = run_command(*arguments, write(tmp_path / "case.toml", CASE), "-o", tmp_path / "out.nc")
    assert outcome.code == 2 and words in outcome.err and not (tmp_path / "out.nc").exists()

import numpy as np
import pytest
from scipy import special

import hullwave as hw
from commands import run_command
from hullwave.studies.common import statistics
from study_cases import STORM, c11, write_case


def test_small_beam_seas_give_gaussian_roll_with_rices_rate_of_peaks():
    sea = STORM | {"hs": 0.5, "tz": 9, "heading": 90}
    case = c11(900, sea, forces={"damping": {"model": "roll_damping", "ratio": 0.2}})
    third = hw.simulate(case.updated({"run.realisation": 3})).sel(time=slice(45, None))
    deviation = float(third["roll"].std())
    result = hw.ensemble(case, 10, levels=[2 * deviation], workers=1)
    assert result["max_roll"][3] == pytest.approx(float(abs(third["roll"]).max()), rel=0.01)
    assert result["record_std"][3] == pytest.approx(deviation, rel=0.01)
    assert result["roll_std"] == pytest.approx(np.mean(result["record_std"].values ** 2) ** 0.5, rel=0.01)
    each = result["record_statistics"]
    for motion in hw.MOTIONS:
        assert each[3].sel(statistic="std", motion=motion) == pytest.approx(
            float(third[motion].std()), rel=0.02
        )
    assert (result["statistics"].sel(statistic="max") == each.sel(statistic="max").max("realisation")).all()
    assert result["statistics"].sel(statistic="std", motion="roll") == pytest.approx(
        result["roll_std"].item()
    )
    assert abs(result["excess_kurtosis"]) < 0.4 and result["gaussian_distance"] < 0.02

    crossings = float(third["p"].std()) / deviation / np.pi * 3600
    rice = crossings * np.exp(-0.5 * (2 * deviation / float(result["roll_std"])) ** 2)
    assert result["peak_rate"].item() == pytest.approx(rice, rel=0.2)
    assert result["exceedance_rate"].item() < result["peak_rate"].item()
    assert result.attrs["disturbance"] == 0


@pytest.mark.slow
def test_the_command_gives_one_maximum_a_record_and_reuses_them_when_more_are_asked(tmp_path):
    command = "ensemble", write_case(tmp_path), "--set", "sea.heading=180", "-o", tmp_path / "e.nc", "--json"
    few, more = (run_command(*command, "--realisations", count).json for count in (1, 3))
    assert more["max_roll"][:1] == few["max_roll"] and len(set(more["max_roll"])) == 3
    assert few["roll_std_interval"] == [None, None]
    assert more["roll_std_interval"][0] < more["roll_std"] < more["roll_std_interval"][1]
    assert (more["runs"], more["reused"], more["disturbance"]) == (3, 1, 1)
    assert more["heading_words"] == "head seas" and list(more["statistics"]) == list(hw.MOTIONS)
    assert all(s["min"] < s["mean"] < s["max"] and s["std"] > 0 for s in more["statistics"].values())
    assert "turned by 1°" in hw.open_result(tmp_path / "e.nc").attrs["disturbance_note"]


def test_an_ensemble_of_one_regular_wave_is_refused():
    with pytest.raises(hw.InputError, match="same in every realisation"):
        hw.ensemble(c11(sea={"model": "regular", "amplitude": 1, "period": 10}))


def test_intervals_cover_the_truth_when_records_differ_in_variance():
    """Each record is Gaussian with a variance from Gamma(4, 1/4), so the variance is 1 and the kurtosis 3 × 5/4."""
    generator, covered = np.random.default_rng(1), []
    for _ in range(300):
        records = generator.normal(size=(30, 200)) * np.sqrt(generator.gamma(4, 1 / 4, (30, 1)))
        found = statistics.shape_estimates(np.stack([(records**n).sum(axis=1) for n in range(5)], axis=1))
        truths = {"variance": 1, "skewness": 0, "excess_kurtosis": 0.75}
        covered.append([found[name][1] < truth < found[name][2] for name, truth in truths.items()])
    variance, skewness, kurtosis = np.mean(covered, axis=0)
    assert 0.91 < variance < 0.99 and 0.91 < skewness < 0.99 and kurtosis > 0.8


def test_the_mean_has_students_interval():
    # With four degrees of freedom t is 2.776, and these values have a standard error of √0.5.
    expected = 3 + 2.776 * 0.5**0.5 * np.array([0, -1, 1])
    assert statistics.mean_estimate(np.arange(1.0, 6)) == pytest.approx(expected, abs=1e-3)


def test_peaks_of_one_group_count_once():
    peaks = np.array([2, 21, 25, 18, 23, 15, 9, 12, 22, 5.0])
    assert statistics.count_clusters(peaks, np.array([1, 20, 24, 30])).tolist() == [1, 2, 1, 0]


def test_rates_have_poissons_bounds_and_wider_ones_when_events_still_come_in_bunches():
    # Garwood's bounds for no event and for ten.
    found = statistics.rate_estimate(np.tile([0, 1], (10, 1)), np.full(10, 0.1))
    assert found == pytest.approx(np.array([[0, 0, 3.689], [10, 4.795, 18.39]]), abs=0.002)
    bunched = statistics.rate_estimate(4 * np.random.default_rng(2).poisson(1, (30, 500)), np.ones(30))
    assert 0.92 < np.mean((bunched[:, 1] < 4) & (bunched[:, 2] > 4)) < 0.99


def test_a_shifted_gaussian_is_furthest_from_its_original_halfway_between_them():
    edges = np.linspace(-4, 4, 801)
    distance = statistics.distance_from_gaussian(edges, special.ndtr(edges / 2), 2.0, 2.0)
    assert distance == pytest.approx(0.3829, abs=1e-4)  # the share within half a deviation of the mean


def test_a_ship_that_runs_free_keeps_its_propeller_and_is_not_called_adrift():
    drive = {"resistance": "holtrop_mennen", "propeller": "propeller"}
    run = {"speed": 8, "mode": "free_running", "free": ["surge", "heave", "roll", "pitch"]}
    case = c11(30, STORM | {"heading": 150}, run=run, forces=drive)
    result = hw.ensemble(case, 1, workers=1)
    assert "runs free" not in result.attrs["warnings"]
    assert result["max_roll"].item() == pytest.approx(hw.summarise(hw.simulate(case))["max_roll"], rel=0.01)


def test_large_roll_without_viscous_damping_is_warned_of_in_a_run_and_in_a_study():
    bare = c11(900, STORM | {"heading": 150}, run={"speed": 2, "initial_heel": 6}, forces={})
    for result in hw.simulate(bare), hw.ensemble(bare, 1, workers=1):
        assert "no viscous roll damping" in result.attrs["warnings"]
    for change in {"sea.hs": 0.5}, {"forces.damping": {"model": "roll_damping", "ratio": 0.01}}:
        assert "viscous" not in hw.simulate(bare.updated(change)).attrs["warnings"]

"""Every figure can go into a paper as it is."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import hullwave as hw
from figure_faults import faults
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
ROOT = Path(__file__).parents[2]
STORED = sorted((ROOT / "tests/compatibility/files").glob("*.nc"))
LATE = bundled(
    "c11", sea=regular(2, 262), run={"duration": 26, "ramp": 20}, initial={"roll": 30, "after_ramp": True}
)


def test_the_faults_of_a_bad_figure_are_found():
    axes = Figure(figsize=(3, 2)).subplots()
    axes.plot([1e4, 2e4], label="roll")
    axes.set(xlabel="run.speed", xticks=np.linspace(0, 1, 30))
    axes.legend()
    found = " ".join(faults(axes.figure))
    assert all(words in found for words in ("a key in", "covers axes", "meets", "is cut off"))


@pytest.mark.slow
@pytest.mark.parametrize("file", STORED, ids=lambda file: file.stem)
def test_no_legend_covers_data_and_no_labels_collide(file):
    assert faults(hw.plot(hw.open_result(file))) == []


@pytest.mark.parametrize("name", ["ropax_turning_circle", "ropax_forced_roll"])
def test_nor_do_they_beside_a_track_or_a_captive_ships_loads(name):
    assert faults(hw.plot(hw.simulate(hw.load_case(ROOT / f"examples/{name}.toml")))) == []


def test_no_line_is_drawn_across_the_jump_of_a_late_start_and_no_peak_is_fitted_to_it():
    result = hw.simulate(LATE)
    hw.plot(result, ax=(single := Figure().subplots()))
    comparison = hw.compare([result, LATE.updated({"initial.roll": 20})])
    for axes in hw.plot(result).axes[0], single, hw.plot(comparison).axes[0]:
        for line in axes.lines:
            assert np.nanmax(line.get_ydata()) > 19 and np.nanmax(np.abs(np.diff(line.get_ydata()))) < 5
    assert hw.summarise(result)["max_roll"] == pytest.approx(30, abs=0.01)


def test_a_sweep_names_its_axes_and_does_not_join_two_branches():
    sweep = hw.sweep(bundled("c11", run={"duration": 5}), {"loading.ixz": np.arange(6) * 1e9}, workers=1)
    sweep["roll_amplitude"].values[:, 0] = 0, 0, 0, 20, 21, 22
    figure = hw.plot(sweep.assign_attrs(response="amplitude"))
    assert figure.axes[3].get_xlabel() == "product of inertia Ixz (10⁹ kg m²)"
    np.testing.assert_equal(figure.axes[3].lines[0].get_ydata(), [0, 0, 0, np.nan, 20, 21, 22])


def test_a_pdf_has_no_type_3_font(tmp_path):
    hw.plot(hw.open_result(ROOT / "tests/compatibility/files/decay_v1.nc"), tmp_path / "decay.pdf")
    assert b"/Type3" not in (tmp_path / "decay.pdf").read_bytes()

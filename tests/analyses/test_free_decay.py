"""The damping of roll alone, beside that of a simulated decay."""

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from reference.ships import bundled
from roll_tests import decay_ratio, released

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


@pytest.mark.slow
def test_large_roll_loses_energy_to_heave_and_pitch_and_the_command_shows_it(tmp_path):
    ratio, amplitude = decay_ratio(released(bundled("c11", 0.01), 20, 130))
    (case := tmp_path / "c.toml").write_text(
        'hull.builtin = "c11"\nforces.d = {model = "roll_damping", ratio = 0.01}'
    )
    options = "--speeds", 0, "--amplitudes", f"1,{amplitude},60", "-o", tmp_path / "d.nc", "--json"
    found = run_command("damping", case, *options).json
    assert found["total"][0] == pytest.approx([0.01] * 3) and "heave and pitch" in found["note"]
    assert (
        found["decay"] == [pytest.approx(0.01, rel=0.01), pytest.approx(ratio, rel=0.05), None]
        and ratio > 0.013
    )


@pytest.mark.slow
@pytest.mark.parametrize(("ratio", "speed"), [(0.02, 0), (0.15, 6)])
def test_a_linear_ship_decays_at_its_total_and_its_tank_is_in_both(ratio, speed):
    others = {
        "forces.pressure": "linear_pressure",
        "forces.tank": {"model": "u_tube_tank", "gm_loss": 0.02, "damping": 1.5},
    }
    case = bundled("c11", ratio, run={"speed": speed}).updated(others)
    found = hw.damping(case, speeds=[speed], amplitudes=[2, 10])
    assert found["decay"].values == pytest.approx(found["total"].values[0], rel=0.03)


def test_a_ship_that_capsizes_from_the_starting_heel_still_has_its_total():
    found = hw.damping(bundled("c11", loading={"draught": 23.5, "gm": 0.3}), speeds=[0], amplitudes=[20])
    assert np.isnan(found["decay"]).all() and "No free decay" in found.attrs["warnings"]
    assert found["total"].item() == pytest.approx(0.05)

"""The scripts that a researcher starts from."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import trimesh

import hullwave as hw
from plugin_cases import load_of
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.slow
def test_friction_on_the_panels_of_a_box_is_that_of_its_bottom_and_sides():
    forces = {"friction": {"model": "wetted_friction", "coefficient": 0.003}}
    run = {"speed": 5, "duration": 2, "free": []}
    hull = {"mesh": trimesh.creation.box(bounds=[(-50, -10, 0), (50, 10, 14)]), "panels": 400}
    case = hw.Case(hull=hull, loading={"draught": 6, "kg": 7}, forces=forces, run=run)
    result = hw.simulate(case.updated({"plugins": [EXAMPLES / "wetted_friction.py"]}))
    plate = 1025 / 2 * 0.003 * 25 * 100 * (20 + 2 * 6)
    np.testing.assert_allclose(load_of(result, "friction", "surge"), -plate, rtol=1e-4)


def test_the_two_stretchings_differ_by_the_square_of_the_wave_height():
    def difference(amplitude):
        run = {"duration": 10, "ramp": 0, "free": []}
        case = bundled(
            "ropax", sea=regular(amplitude, 150), run=run, plugins=[EXAMPLES / "unstretched_pressure.py"]
        )
        own, other = (
            hw.simulate(case.updated({"forces.pressure": m}))
            for m in ("nonlinear_pressure", "unstretched_pressure")
        )
        return np.mean(load_of(other, "pressure", "heave") - load_of(own, "pressure", "heave"))

    # To second order the pressure differs by ρg k η² exp(kz), which acts mostly on the bottom.
    ship, number = hw.ship_of(bundled("ropax")), 2 * np.pi / 150
    depth = ship.volume / ship.waterplane_area
    expected = ship.density * hw.GRAVITY * number / 2 * np.exp(-number * depth) * ship.waterplane_area
    assert [difference(0.2) / 0.04, difference(0.4) / 0.16] == pytest.approx([expected] * 2, rel=0.1)


def test_looking_ahead_stops_the_roll_that_fixed_fins_allow():
    case = hw.load_case(EXAMPLES / "ropax_fins.toml", {"run.duration": 300})
    controlled = runpy.run_path(str(EXAMPLES / "look_ahead_fins.py"))["controlled"](case)
    assert (np.diff(controlled["time"]) > 0).all() and controlled.attrs["status"] == "completed"
    fixed = hw.simulate(case.updated({"forces.fins.gain": 0}))
    assert hw.summarise(controlled)["roll_amplitude"] < 1 < 10 < hw.summarise(fixed)["roll_amplitude"]


def test_the_environment_passes_gymnasiums_checker_and_its_fins_heel_the_ship():
    checker = pytest.importorskip("gymnasium.utils.env_checker")
    environment = runpy.run_path(str(EXAMPLES / "fins_environment.py"))["FinsEnvironment"]()
    checker.check_env(environment, skip_render_check=True)
    heels = []
    for action in -1, 1:
        environment.reset(seed=1)
        heels.append([environment.step(np.float32([action]))[0][0] for _ in range(8)][-1])
    assert heels[0] > heels[1] + 0.01


@pytest.mark.slow
def test_the_anatomy_of_a_run_agrees_with_mathieus_equation_and_writes_its_files(tmp_path, capsys):
    runpy.run_path(str(EXAMPLES / "anatomy_of_parametric_roll.py"))["main"](tmp_path)
    found = {line[:66].strip(): float(line[66:]) for line in capsys.readouterr().out.splitlines()}
    assert found["Roll period over encounter period"] == pytest.approx(2, rel=0.01)
    # Mathieu's growth is of first order in the swing of GM, which is here nearly as large as GM.
    growth = [
        found[f"Growth of small roll in a cycle, {way}"] for way in ("simulated", "by Mathieu's equation")
    ]
    assert np.log(growth[0]) == pytest.approx(np.log(growth[1]), rel=0.25)
    assert found["Work that is unaccounted for, in the worst cycle (%)"] < 1
    assert len(list(tmp_path.glob("*.pdf"))) == 5 and (tmp_path / "roll.pvd").exists()
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(f'<section id="{name}"' in page for name in ("stability", "girder_loads", "hull_pressure"))

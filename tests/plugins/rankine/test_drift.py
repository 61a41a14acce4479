"""Maruo's formula on the panels' far field: resistance, side force and yaw moment."""

import json
from itertools import product

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave_plugins.added_resistance.reflection import reflected
from reference.capytaine_runs import capytaine_at_rest
from reference.pressure_drift import resistance_by_pressure
from reference.ships import box, bundled, regular
from reference.tank_tests import wigley_model
from reference.under_way import under_way

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
NAMES = "coefficient", "side_force", "yaw_moment"
COARSE = {"model": "rankine", "resolution": 0.5}
UNIT = 1025 * hw.GRAVITY * 25**2 / 158 * np.array([-1, 1, 158])


def ropax(heading, froude=0.2, ratio=0.1, **run):
    return bundled(
        "ropax", ratio, hydrodynamics=COARSE, sea=regular(0.1, 110, heading), run={"froude": froude, **run}
    )


def drift(case, lengths=(110 / 158,)):
    result = hw.resistance(case, lengths)
    return np.transpose([result[name].values[0] for name in NAMES])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "froude", "free"),
    [
        *((heading, 0.2, ["heave", "roll", "pitch"]) for heading in (180, 135, 90, -45)),
        *(pytest.param(heading, 0, hw.MOTIONS, marks=pytest.mark.slow) for heading in (135, 90, 45)),
    ],
)
def test_a_held_ship_is_restrained_by_the_methods_three_components(heading, froude, free):
    case = ropax(heading, froude, free=free, duration=900)
    result = hw.simulate(case.updated({"forces.drift": {"model": "added_resistance"}}))
    holding = (
        result["force"].sel(model=[n for n in ("mooring", "restraint") if n in result["model"]]).sum("model")
    )
    turn = Rotation.from_euler("ZYX", np.c_[result["yaw"], result["pitch"], result["roll"]], degrees=True)
    loads = np.c_[
        turn.apply(holding.values[:, :3].copy())[:, :2], turn.apply(holding.values[:, 3:].copy())[:, 2]
    ]
    weights = np.sin(np.pi * np.clip(result["time"].values / 450 - 1, 0, 1)) ** 2
    expected = drift(case)[0]
    assert -np.average(loads, 0, weights) / UNIT / 0.1**2 == pytest.approx(expected, rel=0.05, abs=0.02)


@pytest.mark.slow
def test_waves_from_port_push_and_turn_the_other_way():
    assert drift(ropax(-130)) == pytest.approx(drift(ropax(130)) * [1, -1, -1], rel=1e-3)
    assert not drift(ropax(180))[0, 1:].any()


@pytest.mark.slow
def test_a_long_ship_at_rest_reflects_short_beam_waves_whole_and_once():
    """A wall that reflects all takes ½ρgζ² a metre. The ends let some pass."""
    side = drift(ropax(90, 0), [0.03, 0.08, 0.12, 0.15])[:, 1] * 25**2 / 158**2
    assert ((side > 0.36) & (side < 0.52)).all()


def test_a_long_side_is_pushed_by_short_waves_alike_at_any_speed():
    """Sliding along itself, a wall reflects as it does at rest, with ½ρgζ² sin²χ a metre."""
    ship = prepare(hw.Case(hull={"mesh": box(200, 20, 16)}, loading={"draught": 8, "kg": 6})).ship
    for heading, speed in product(np.radians([90, 130]), (0, 10)):
        encounter = hw.Encounter(ship, hw.strip_theory(ship), 3.0, speed, heading, 1.0, np.zeros(6))
        expected = ship.density * hw.GRAVITY * 200 * np.sin(heading) ** 2 / 2
        assert reflected(encounter)[1] == pytest.approx(expected, rel=0.03)


def test_the_short_wave_limit_adds_nothing_to_waves_that_the_grids_resolve():
    result = hw.resistance(ropax(180), [0.1, 1]).sel(part="reflection")["parts"].values[0]
    assert result[0] == pytest.approx(
        hw.resistance(ropax(180), [0.1], method="reflection")["coefficient"].item()
    )
    assert result[1] == 0


def test_parametric_roll_keeps_its_parts():
    parts = hw.resistance(ropax(180), [1], roll_amplitude=15)["parts"]
    assert parts.sel(part="roll_viscous").item() > 0
    assert parts.sel(part="roll_waves").item() != 0


@pytest.mark.slow
def test_the_command_gives_the_side_force_and_draws_several_methods(tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(
        '[hull]\nbuiltin = "ropax"\n[hydrodynamics]\nmodel = "rankine"\nresolution = 0.5\n[run]\nfroude = 0.2\n'
        '[sea]\nmodel = "jonswap"\nhs = 3\ntp = 9\nheading = 150'
    )
    options = "--lengths", "0.8,1", "-o", tmp_path / "drift.png", "--json"
    reply = run_command("resistance", case, "--method", "maruo,snnm", *options).json
    alone = run_command("resistance", case, "--method", "snnm", *options).json
    assert reply["by_method"]["maruo"] == pytest.approx(reply["coefficient"])
    assert reply["by_method"]["snnm"] == pytest.approx(alone["coefficient"])
    assert min(reply["side_force"]) > 0 < reply["mean_side_force"]
    assert run_command("resistance", case, "--method", "snnm,snnm", *options).code == 2


@pytest.mark.slow
def test_at_rest_all_three_are_capytaines():
    pytest.importorskip("capytaine")
    case = ropax(135, 0, None).updated({"hydrodynamics.resolution": 0.8})
    expected = capytaine_at_rest(case, [0.7], [135], 4000, drift=True)[0] / UNIT
    assert drift(case, [0.7]) == pytest.approx(expected, rel=0.15)


@pytest.mark.slow
def test_a_free_ship_in_bow_seas_slows_drifts_down_wave_and_carries_helm():
    case = under_way(ropax(135).updated({"sea.amplitude": 1.0}), 0.2, free_running=True)
    result = hw.simulate(case.updated({"forces.drift": {"model": "added_resistance"}, "run.duration": 900}))
    late = result.sel(time=slice(600, None))
    assert late["u"].mean() < 0.99 * result["u"][0]
    assert late["v"].mean() > 0
    assert abs(late["rudder_angle"].mean()) > 0.2


@pytest.mark.slow
def test_under_way_the_far_field_agrees_with_the_pressure_on_the_hull():
    case = wigley_model("III", 0.3).updated({"hydrodynamics": COARSE | {"resolution": 0.7}})
    assert drift(case, [1.2])[0, 0] == pytest.approx(resistance_by_pressure(case, 1.2, 0.7), rel=0.15)


def notes(result):
    return " ".join(json.loads(result.attrs["warnings"]))


@pytest.mark.slow
def test_under_way_the_command_and_the_force_take_the_panels_unless_the_case_names_a_stage_one():
    case = wigley_model("III", 0.3).updated({"sea": regular(0.002, 3.3), "run.duration": 40})
    found, named = (hw.resistance(each, [1.1]) for each in (case, case.updated({"hydrodynamics": "rankine"})))
    assert found["coefficient"].item() == named["coefficient"].item()
    assert "takes the Rankine panels" in notes(found) and "takes the Rankine" not in notes(named)
    assert (found.attrs["stage_one_named"], named.attrs["stage_one_named"]) == (0, 1)

    result = hw.simulate(case.updated({"forces.drift": "added_resistance"}))
    assert json.loads(result.attrs["case"])["hydrodynamics"]["model"] == "rankine"
    towing = result["force"].sel(model="restraint", component="surge", time=slice(20, None)).values
    mean = np.average(towing, weights=np.hanning(len(towing)))
    assert mean == pytest.approx(found["resistance"].item() * 0.002**2, rel=0.05)

    # A result of strip theory, which the case had not named, leads to the same answer as its case.
    again = hw.resistance(hw.case_of(hw.simulate(case)), [1.1])
    assert again["coefficient"].item() == pytest.approx(found["coefficient"].item(), rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [{"run.froude": 0.0}, {"resistance": "snnm"}, {"hydrodynamics": "strip_theory"}, {"run.froude": 0.55}],
)
def test_strip_theory_stays_at_rest_for_other_methods_when_it_is_named_and_when_the_panels_refuse(changes):
    case = bundled("ropax", run={"froude": 0.2}).updated(changes)
    found, strips = (
        hw.resistance(each, [1]) for each in (case, case.updated({"hydrodynamics": "strip_theory"}))
    )
    assert found.attrs["hydrodynamics"] == "strip_theory"
    assert found["coefficient"].item() == strips["coefficient"].item()
    assert ("the Rankine panels refuse" in notes(found)) == (case.run.froude > 0.5)

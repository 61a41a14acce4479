"""The shallow-water tank, and cargo that slides."""

import math

import numpy as np
import pytest

import hullwave as hw
from barges import BM, MASS, barge, room
from hullwave.testing import check_commands
from reference.liquids import stoker
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
slow = pytest.mark.slow
G, GM = hw.GRAVITY, 3 + BM - 6
TANK = {
    "model": "free_surface_tank",
    "at": [0, 0, 12],
    "length": 4,
    "breadth": 20,
    "depth": 1.5,
    "viscosity": 0,
}
OWN = math.pi * math.sqrt(G * 1.5) / 20


@pytest.mark.slow
def test_the_tank_sloshes_at_shallow_waters_frequency():
    start = 1.5 + 0.005 * np.cos(np.pi * (np.arange(24) + 0.5) / 24)
    result = hw.simulate(barge(6, {"free": [], "duration": 32}, flume=TANK | {"start": start.tolist()}))
    expected = 1.5 + (start - 1.5) * np.cos(OWN * result["time"].values[:, None])
    np.testing.assert_allclose(result["flume_depth"], expected, atol=0.05 * 0.005)


@slow
@pytest.mark.parametrize("ratio", [0.3, 0.8, 1.4])
def test_its_moment_in_small_roll_is_that_of_linear_theory(ratio):
    frequency, lever, damping = ratio * OWN, 12 - 6, 0.05
    forced = {"prescribed.roll": {"amplitude": 0.05, "period": 2 * math.pi / frequency}}
    result = hw.simulate(
        barge(6, {"free": [], "duration": 400}, flume=TANK | {"damping": damping}).updated(forced)
    )
    late = result.sel(time=slice(300, None))
    basis = np.exp(1j * frequency * late["time"].values)[:, None] ** [1, -1]
    moment, roll = np.linalg.lstsq(
        basis, np.c_[late["force"].sel(model="flume", component="roll"), np.radians(late["roll"])]
    )[0][0]
    # u_t + 2ζω u = −g h_y − (g + lever ω²) φ between two walls, and the momentum's reaction acts at the floor.
    half = 10 * np.sqrt((frequency**2 - 2j * damping * OWN * frequency) / (G * 1.5))
    expected = 1025 * 4 * 2000 * (np.tan(half) - half) / half**3 * (G + lever * frequency**2) ** 2 / G
    assert moment / roll == pytest.approx(expected, rel=0.02)


@slow
@pytest.mark.parametrize("low", [0.4, 0.0])
def test_a_dam_breaks_as_by_stoker(low):
    tank = TANK | {"start": [2.0, low], "depth": 1 + low / 2, "cells": 200}
    result = hw.simulate(barge(6, {"free": [], "duration": 1.0}, flume=tank))
    place = (np.arange(200) + 0.5) / 10 - 10
    error = result["flume_depth"][-1] - stoker(place / result["time"].values[-1], 2.0, low)
    assert abs(error).mean() < 0.005 * 2
    np.testing.assert_allclose(result["flume_depth"].mean("flume_depth_index"), tank["depth"], rtol=1e-5)


@slow
def test_heeled_until_its_floor_runs_dry_the_liquid_rests_in_a_wedge():
    case = barge(6, {"duration": 400}, flume=TANK | {"damping": 0.2}).updated({"loading.tcg": -1.0})
    result = hw.simulate(case)
    assert result["flume_depth"][-1, -1] < 2e-3
    assert result["roll"][-1] == pytest.approx(hw.hydrostatics(case)["list_fluid"].item(), abs=0.05)
    boxed = case.updated({"forces.flume": None}).updated(
        {"forces.flume": room([-2, 2], z=[10, 16], fill=0.25)}
    )
    assert result["roll"][-1] == pytest.approx(hw.hydrostatics(boxed)["list_fluid"].item(), abs=0.05)


@slow
def test_a_tank_stops_parametric_roll_and_survives_a_storm():
    plain = bundled("c11", 0.03, sea=regular(2, 262), run={"duration": 1200, "initial_heel": 2})
    tank = TANK | {"at": [0, 0, 20], "length": 8, "breadth": 38, "depth": 1.0}
    case = plain.updated({"forces.flume": tank})
    assert (
        hw.summarise(hw.simulate(case))["roll_amplitude"] < 1
        and hw.summarise(hw.simulate(plain))["roll_amplitude"] > 15
    )
    storm = hw.simulate(
        case.updated({"sea": None}).updated({"sea": {"model": "jonswap", "hs": 14, "tp": 14, "heading": 100}})
    )
    assert storm["flume_depth"].min() < 0.01 and storm["flume_depth"].max() > 3
    np.testing.assert_allclose(storm["flume_depth"].mean("flume_depth_index"), 1.0, rtol=1e-3)


def test_a_deep_tank_warns_and_too_long_a_step_is_refused():
    with pytest.warns(hw.HullwaveWarning, match="is 0.2 of its breadth.* 6% too quick"):
        hw.setup_of(barge(flume=TANK | {"depth": 4}))
    with pytest.raises(hw.InputError, match=r"forces\.flume.*unstable at a run\.time_step over"):
        hw.simulate(barge(6, {"time_step": 0.25}, flume=TANK))


CARGO = {"model": "sliding_cargo", "mass": 500, "at": [0, 0, 10], "friction": 0.2, "travel": 4}


@pytest.mark.parametrize("lashing", [None, pytest.param(5e5, marks=slow)])
def test_cargo_slides_at_the_angle_of_friction_or_when_its_lashings_part(lashing):
    forced = {"prescribed.roll": {"amplitude": 25, "period": 2000, "phase": -90}, "run.ramp": 0}
    result = hw.simulate(
        barge(6, {"free": [], "duration": 400}, cargo=CARGO | {"lashing": lashing}).updated(forced)
    )
    angle = math.atan(0.2) + math.asin((lashing or 0) / (5e5 * G) / math.hypot(1, 0.2))
    assert result["roll"][np.argmax(result["cargo_y"].values != 0)] == pytest.approx(
        math.degrees(angle), abs=0.05
    )
    assert result["cargo_y"].min() == pytest.approx(-4, abs=1e-3)


def test_shifted_cargo_lists_the_ship_by_its_moment():
    result = hw.simulate(barge(6, {"initial_heel": 25}, cargo=CARGO | {"friction": 0.15}))
    shift, tangent = result["cargo_y"][-1].item(), math.tan(math.radians(result["roll"][-1]))
    assert abs(shift) > 1
    assert tangent * (GM + BM / 2 * tangent**2) == pytest.approx(-5e5 * shift / MASS, rel=2e-3)


@slow
def test_cargo_without_friction_stays_where_it_is_while_the_ship_sways_under_it():
    forced = {"prescribed.sway": {"amplitude": 2, "period": 10}}
    result = hw.simulate(
        barge(6, {"free": [], "duration": 60}, cargo=CARGO | {"friction": 0}).updated(forced)
    )
    np.testing.assert_allclose(result["cargo_y"], -result["sway"], atol=0.1)
    # The ship is spared the mass that her loading counts.
    late = result.sel(time=slice(30, None))
    spared = -5e5 * (2 * math.pi / 10) ** 2 * late["sway"]
    np.testing.assert_allclose(
        late["force"].sel(model="cargo", component="sway"), spared, atol=1e-3 * spared.max().item()
    )


@slow
@pytest.mark.parametrize(
    ("model", "keys", "others"),
    [
        ("compartment", {"x": [-10, 10], "y": [-6, 6], "z": [1, 7], "fill": 0.5}, {}),
        ("opening", {"between": ["a", "b"], "at": [0, 0, 1.5], "area": 6}, {"a": [0, 6], "b": [-6, 0]}),
        ("free_surface_tank", {"at": [0, 0, 12], "length": 1, "breadth": 20, "depth": 1, "damping": 0.2}, {}),
        ("deck_well", {"x": [-10, 10], "bulwark": 1}, {}),
        ("sliding_cargo", {"mass": 200, "at": [0, 0, 10], "friction": 0.3, "travel": 4}, {}),
    ],
)
def test_every_command_sees_it_as_it_is_simulated(model, keys, others):
    rooms = {f"forces.{name}": room([-10, 10], y, [1, 7], fill=0.5) for name, y in others.items()}
    assert check_commands(model, keys, case=bundled("ropax", 0.03).updated(rooms))

"""Levels 1 and 2, against closed forms and plain methods."""

import math

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve

import hullwave as hw
from hullwave.analyses.criteria.pure_loss import stable_range
from hullwave.analyses.criteria.seas import design_seas, reference_waves
from hullwave.analyses.criteria.single_roll import RATES, steady_roll
from hullwave.analyses.criteria.vessel import Vessel
from hullwave.analyses.criteria.wave_stability import SlicedHull
from hullwave.sea.scatter import load_scatter
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.mesh import Mesh
from solids import inclined
from validation.criteria import grim_error, level_1, onset_over_mathieu, prism, prism_level_1, wave_errors

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


# The second meets the deck and the quarter draught.
@pytest.mark.slow
@pytest.mark.parametrize("shape", [{}, {"length": 300.0, "depth": 6.0, "draught": 4.0, "gm": 3.0}])
def test_level_1_of_a_flared_prism_is_its_closed_form(shape):
    assert level_1(hw.criteria(prism(0.3, **shape))) == pytest.approx(prism_level_1(0.3, **shape), rel=1e-4)


@pytest.mark.slow
def test_a_wall_sided_box_passes_and_has_the_heel_of_the_wall_sided_formula():
    found = hw.criteria(prism(0.0, length=100.0, depth=30.0, draught=12.0, service_speed=12.0))
    assert found["loss_applies"]
    assert not any(found[name] for name in ("roll_level_1_vulnerable", "loss_level_1_vulnerable"))
    assert not any(found[name] for name in ("roll_vulnerable", "loss_vulnerable", "c1", "c2", "cr1"))
    # A wave of amplitude a lifts B by a²/4d at every position of its crest, and trim takes some of that back.
    lever, bm = 8 * 0.01 * 12 * 12**2 / (9.81 * 100), 20**2 / (12 * 12)
    heel = brentq(lambda a: (1.5 + bm / 2 * math.tan(a) ** 2) * math.sin(a) - lever, 0, 1)
    assert found["static_heel"][1] == pytest.approx(math.degrees(heel), rel=0.01)
    on_crest = found["gz"].sel(crest=0).isel(steepness=10, heel=1) / math.sin(math.radians(2))
    assert on_crest == pytest.approx(1.5 + 5**2 / (4 * 12), abs=0.005)


def test_tumblehome_fails_level_1():
    found = hw.criteria(prism(-0.1))
    assert found["roll_level_1"] < 0 and found["roll_level_1_vulnerable"] and found["loss_level_1_vulnerable"]


@settings(max_examples=6)
@given(st.floats(0, 0.3), st.floats(0, 200))
def test_the_standard_follows_the_midship_section_and_the_keels(flare, area):
    flare = round(flare, 1) / 2  # a few hulls serve
    beam = 20 + 16 * flare
    midship, keels = (20 + 8 * flare) / beam, min(100 * area / (150 * beam), 4)
    factor = 0.425 if midship > 0.96 else 0.2125 if midship < 0.94 else 10.625 * midship - 9.775
    assert Vessel.of(prism(flare, bilge_keel_area=area)).roll_standard == pytest.approx(0.17 + factor * keels)
    assert Vessel.of(prism(flare, sharp_bilge=True)).roll_standard == 1.87


def test_the_depth_is_to_the_deck_edge_and_not_to_a_deckhouse_or_a_fender():
    bounds = ((-50, -10, 0), (50, 10, 12)), ((-20, -8, 11), (20, 8, 25)), ((-40, -10.4, 8), (40, 10.4, 8.5))
    mesh = trimesh.boolean.union([trimesh.creation.box(bounds=each) for each in bounds])
    case = hw.Case(hull={"mesh": mesh}, loading={"draught": 6, "gm": 2}, criteria={"service_speed": 8})
    assert Vessel.of(case).depth == pytest.approx(12)


def test_the_waves_follow_from_the_scatter_table():
    assert np.abs(wave_errors()).max() <= 0.51
    assert grim_error() < 1e-4
    recalled = [2.8, 5.5, 8.2, 10.6, 12.5, 13.8, 14.6, 15.1, 15.1, 14.8, 14.1, 12.9, 10.9]
    assert [hs for hs, tz in design_seas(load_scatter()) if tz > 4] == pytest.approx(recalled, abs=0.1)


def test_a_table_in_any_order_and_by_peak_period_gives_the_same_waves(tmp_path):
    (path := tmp_path / "site.csv").write_text("Hs\\Tp,14.08,7.04,20\n4,30,10,0\n2,10,50,0\n")
    weights, lengths, heights = reference_waves(load_scatter(path))
    assert weights == pytest.approx([0.6, 0.4]) and heights == pytest.approx([0.7 * 14 / 6, 0.7 * 3.5])
    assert lengths == pytest.approx(9.81 * (1.0864 * np.array([5, 10])) ** 2 / (2 * math.pi), rel=2e-3)


@pytest.mark.parametrize(("heel", "crest"), [(0.5, 0.0), (0.5, 0.3), (25, -0.2), (45, 0.1)])
def test_levers_on_a_wave_are_those_of_the_clipped_mesh(heel, crest):
    ship = Vessel.of(hw.Case(hull={"builtin": "ropax"}, criteria={"service_speed": 10})).ship
    hull, heel, height = SlicedHull(ship), math.radians(heel), 0.03 * ship.lpp

    def wet(pose):
        """The wave is made flat by lowering each vertex, which keeps volumes and horizontal centres."""
        points = inclined(ship.mesh, heel, pose[1] / 100, ship.water_level + pose[0]).vertices
        points[:, 2] -= height / 2 * np.cos(2 * math.pi * ((points[:, 0] - ship.midships) / ship.lpp - crest))
        return immersion(Mesh(points, ship.mesh.faces))

    pose = fsolve(
        lambda pose: [(body := wet(pose)).volume / ship.volume - 1, body.centre[0]], [0.1, 0.1], xtol=1e-5
    )
    surface, exact = hull.surfaces(np.array([height]), ship.lpp, np.array([crest])), -wet(pose).centre[1]
    # The slices stay upright as the ship trims, which moves the crest along the hull by a few tenths of a metre.
    assert hull.levers(surface, np.array([heel])).item() == pytest.approx(exact, abs=0.04 * math.sin(heel))
    assert heel > 0.1 or hull.gm(surface).item() == pytest.approx(exact / heel, abs=0.04)


@pytest.mark.parametrize("ratio", [0.02, 0.05, 0.1])
def test_the_single_equation_sets_in_at_mathieus_threshold(ratio):
    assert onset_over_mathieu(ratio) == pytest.approx(1, abs=0.05)


def test_the_single_equation_has_the_steady_roll_of_a_plain_integration():
    heels, crests = np.radians(np.linspace(0, 90, 46)), np.linspace(0, 2 * math.pi, 40, endpoint=False)

    def rates(t, y):
        return y[1], -(1 + y[0] ** 2 + 0.5 * math.cos(2.1 * t)) * math.sin(y[0]) - 2 * (
            0.02 + 0.2 * abs(y[1])
        ) * y[1]

    plain = solve_ivp(rates, (0, 300), (math.radians(5), 0), t_eval=np.arange(280, 300, 0.02), rtol=1e-6).y[0]
    ours = steady_roll(1 + heels**2 + 0.5 * np.cos(crests)[:, None], (0.02 + 0.2 * RATES) * RATES, 2.1)
    assert ours == pytest.approx(np.degrees(plain.max()), rel=0.01)


def test_a_range_of_stability_may_begin_at_a_loll_or_be_missing():
    heels = np.arange(0.0, 91)
    assert stable_range(heels, (heels - 10.5) * (50.5 - heels)) == pytest.approx((10.5, 50.5), abs=0.01)
    assert stable_range(heels, heels) == (0, 90) and stable_range(heels, -heels) == (90, 0)

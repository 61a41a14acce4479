"""Any start, a list, a product of inertia, and a mass that varies."""

from functools import partial

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import hullwave as hw
from plugin_cases import calm, in_both_forms, load_of, rotations
from reference.ships import bundled, free_decay, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
KEYS = (*hw.MOTIONS, *"uvwpqr")
VACUUM = dict.fromkeys(("pressure", "gravity", "radiation"), lambda state: hw.Wrench())


@settings(max_examples=10)
@given(st.dictionaries(st.sampled_from(KEYS), st.floats(-3, 3)), st.booleans(), st.booleans())
def test_the_record_shows_the_given_start(values, late, held):
    free = ["heave", "roll", "pitch"] if held else hw.MOTIONS
    values = {key: value for key, value in values.items() if hw.MOTIONS[KEYS.index(key) % 6] in free}
    run = {"speed": 2, "ramp": 3, "free": free}
    case = calm(None, 3.5, run, sea=regular(1, 150, 120), initial=values | {"after_ramp": late})
    start = hw.simulate(case).sel(time=3.0 * late)
    assert {key: start[key].item() for key in values} == pytest.approx(values, abs=1e-9)


def test_an_initial_roll_is_an_initial_heel_and_a_yaw_turns_the_velocity():
    first, second = (hw.simulate(calm().updated({key: 25})) for key in ("initial.roll", "run.initial_heel"))
    np.testing.assert_array_equal(first["force"], second["force"])
    state = hw.Simulator(calm(None, 5, {"speed": 8}, initial={"yaw": 40})).state
    assert (state.u, state.v, state.mean_speed, state.mean_yaw) == pytest.approx((8, 0, 8, np.radians(40)))


def test_a_heel_after_the_ramp_finds_the_upper_branch_that_a_heel_at_the_start_misses():
    """A hardening ship in waves that come too fast for upright to be unstable."""
    case = bundled("c11", 0.03, sea=regular(1.5, 175), run={"duration": 1500, "ramp": 400})
    early, late = (
        hw.summarise(hw.simulate(case.updated({"initial": {"roll": 30, "after_ramp": after}})))[
            "roll_amplitude"
        ]
        for after in (False, True)
    )
    assert early < 2 and late > 15


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"initial": {"roll": 1}, "prescribed": {"roll": {"mean": 2}}},
            "prescribed.roll contradicts initial.roll",
        ),
        ({"initial": {"v": 1}, "run": {"free": ["roll"]}}, "initial.v needs sway"),
        ({"initial": {"roll": 100}}, "past run.capsize_angle"),
        ({"loading": {"tcg": 6}}, "capsizes in still water"),
        ({"loading": {"ixz": 1e11, "kxx": 9}}, "no body with this kxx and kzz"),
    ],
)
def test_an_impossible_start_or_loading_is_refused(tables, words):
    with pytest.raises(hw.InputError, match=words):
        hw.simulate(bundled("ropax", **tables))


def test_the_phase_of_a_regular_wave_leads():
    run = {"duration": 20, "ramp": 0, "free": []}
    result = hw.simulate(
        bundled("ropax", sea={"model": "regular", "amplitude": 1, "period": 8, "phase": 90}, run=run)
    )
    np.testing.assert_allclose(result["wave_elevation"], -np.sin(2 * np.pi * result["time"] / 8), atol=1e-5)


def box(tcg, kg=7.0, **tables):
    hull = {"mesh": trimesh.creation.box(bounds=[(-50, -10, 0), (50, 10, 14)]), "panels": 400}
    return hw.Case(
        hull=hull, loading={"draught": 6, "kg": kg, "tcg": tcg, "allow_negative_gm": True}, **tables
    )


@pytest.mark.slow
@pytest.mark.parametrize(("tcg", "kg"), [(0.2, 7.0), (-0.7, 7.0), (0.05, 8.7)])
def test_a_box_lists_at_the_wall_sided_angle(tcg, kg):
    bm = 20**2 / 12 / 6
    heel = -np.degrees(
        np.arctan(brentq(lambda t: t * (3 + bm - kg + bm * t * t / 2) - abs(tcg), 0, 1))
    ) * np.sign(tcg)
    case = box(tcg, kg, run={"duration": 400}, forces={"damping": {"model": "roll_damping", "b1": 2e8}})
    np.testing.assert_allclose(hw.simulate(case)["roll"], heel, rtol=1e-3)
    assert hw.simulate(case.updated({"initial.roll": 0}))["roll"][-1] == pytest.approx(heel, rel=1e-3)
    statics = hw.hydrostatics(case)
    assert statics["list"] == pytest.approx(heel, rel=1e-3)
    upright = hw.hydrostatics(box(0, kg))["gz"]
    np.testing.assert_allclose(
        statics["gz"], upright - abs(tcg) * np.cos(np.radians(statics["heel"])), atol=1e-4
    )


def test_what_takes_the_ship_to_be_upright_says_so_or_refuses():
    sea = {"model": "bretschneider", "hs": 3, "tz": 9}
    case = bundled("ropax", loading={"tcg": 0.2}, sea=sea)
    for analysis in hw.rao, hw.coefficients, hw.resistance, partial(hw.damping, speeds=[0], amplitudes=[5]):
        assert "is for the upright ship" in analysis(case).attrs["warnings"]
    with pytest.raises(hw.InputError, match=r"loading\.tcg"):
        hw.response_set(case)
    with pytest.raises(hw.InputError, match=r"loading\.tcg"):
        hw.criteria(case.updated({"criteria.service_speed": 10}))


@settings(max_examples=4)
@given(st.floats(-2e9, 2e9), st.sampled_from([0, 0.3]))
def test_a_tumbling_body_keeps_its_momenta_and_energy(ixz, tcg):
    run = {"mode": "free_running", "capsize_angle": 1e6, "time_step": 0.02}
    loading = {"kxx": 10, "kyy": 38, "kzz": 41, "ixz": ixz, "tcg": tcg}
    result = hw.simulate(calm(VACUUM, 40, run, loading=loading, initial={"p": 25, "q": 1, "r": 2, "u": 1}))
    inertia = result.encoding["setup"]["mass"].item() * np.diag([10, 38, 41]) ** 2 - ixz * np.fliplr(
        np.diag([1, 0, 1])
    )
    spin, velocity = (
        np.radians([result[name] for name in "pqr"]).T,
        np.transpose([result[name] for name in "uvw"]),
    )
    assert np.ptp(result["roll"].values) > 360
    for vector in spin @ inertia, velocity + np.cross(spin, [0, tcg, 0]):
        momentum = np.einsum("tij,tj->ti", rotations(result), vector)
        assert np.ptp(momentum, axis=0).max() < 1e-5 * np.linalg.norm(momentum[0])
    assert np.ptp(energy := (spin @ inertia * spin).sum(axis=1)) < 1e-6 * energy[0]


def test_a_product_of_inertia_is_in_both_stages_and_in_the_roll_period():
    case = bundled("ropax", loading={"ixz": 2e9}, sea=regular(0.02, 500, 60), run={"duration": 700})
    with_it, without = (
        hw.rao(each, [500 / 158])["amplitude"].sel(motion="yaw").item()
        for each in (case, case.updated({"loading.ixz": 0}))
    )
    assert abs(with_it / without - 1) > 0.1
    late = hw.simulate(case).sel(time=slice(500, None))
    assert (late["yaw"] - late["yaw_linear"]).std() < 0.02 * late["yaw"].std()
    decay = hw.simulate(case.updated({"sea": None, "run.initial_heel": 1, "run.duration": 150}))
    assert free_decay(decay)[0] == pytest.approx(20, rel=0.005)


class Gaining:
    """Gathers water that was at rest, at `rate` kg a second."""

    def __init__(self, setup, rate=2e6):
        self.rate, self.inertia = rate, np.zeros((6, 6))

    def load(self, state):
        self.inertia[0, 0] = self.rate * state.t
        return hw.Wrench(surge=-self.rate * state.u)


@pytest.mark.parametrize("form", in_both_forms(Gaining))
def test_a_body_that_gathers_mass_keeps_its_momentum(form):
    case = calm(VACUUM | {"f": form}, 50, {"mode": "free_running"}, initial={"u": 5}, loading={"kxx": 9})
    result = hw.simulate(case)
    mass, time = result.encoding["setup"]["mass"].item(), result["time"].values
    np.testing.assert_allclose(result["u"], 5 * mass / (mass + 2e6 * time), rtol=1e-7)
    np.testing.assert_allclose(
        load_of(result, "f", "surge"), -1e7 * (mass / (mass + 2e6 * time)) ** 2, rtol=1e-6
    )
    with pytest.raises(hw.ComputationError, match=r"inertia of \[forces.f\].*more mass"):
        hw.simulate(case.updated({"forces.f.rate": -2e6, "initial": None}))


class Late:
    def load(self, state):
        self.inertia = np.eye(6)
        return hw.Wrench()


@pytest.mark.parametrize("form", in_both_forms(Late))
def test_an_inertia_that_was_never_declared_is_not_ignored(form):
    with pytest.raises((hw.InputError, hw.ComputationError), match="must start as a 6 × 6 array"):
        hw.simulate(calm({"f": form}))

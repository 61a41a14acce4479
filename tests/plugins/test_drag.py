import numpy as np
import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from roll_tests import c11, decay_ratio, loads, released

VELOCITIES = "u", "v", "w", "p", "q", "r"


def test_the_matrix_acts_on_departures_from_the_set_speed():
    random = np.random.default_rng(1)
    root, quadratic, velocity = random.normal(size=(6, 6)), random.random((6, 6)), random.normal(size=6)
    linear = root @ root.T + np.triu(root) - np.triu(root).T
    case = c11(
        6, matrix={"model": "damping_matrix", "linear": linear.tolist(), "quadratic": quadratic.tolist()}
    )
    load, _ = loads(case, **dict(zip(VELOCITIES, velocity + 6 * np.eye(6)[0], strict=True)), mean_speed=5)
    assert load == pytest.approx(-linear @ velocity - quadratic @ (velocity * np.abs(velocity)))


@pytest.mark.filterwarnings("ignore:The ship runs free")
def test_the_matrix_does_not_resist_a_free_running_ships_progress():
    case = c11(6, {"mode": "free_running"}, matrix={"model": "damping_matrix", "linear": [2, 3, 0, 0, 0, 0]})
    assert loads(case, u=4.5, v=1, mean_speed=4)[0] == pytest.approx([-1, -3, 0, 0, 0, 0])


def test_a_matrix_of_the_wrong_shape_or_sign_is_caught():
    with pytest.raises(hw.InputError, match="six rows of six"):
        prepare(c11(matrix={"model": "damping_matrix", "linear": [[1, 2]] * 6}))
    with pytest.warns(hw.HullwaveWarning, match="feeds energy"):
        prepare(c11(matrix={"model": "damping_matrix", "linear": [0, -1e3, 0, 1e9, 0, 0]}))


def wigley(**keys):
    return hw.Case(
        hull={"builtin": "wigley"},
        loading={"kg": 0.13},
        forces={"drag": {"model": "cross_flow_drag", **keys}},
    )


def test_cross_flow_on_a_rectangular_profile_has_its_closed_form():
    case = wigley(lateral=0.8, vertical=1.5)
    ship = prepare(case).ship
    side = ship.density / 2 * 0.8 * ship.draught * ship.lpp
    drifting, _ = loads(case, v=2, w=-1)
    assert drifting[1] == pytest.approx(-4 * side, rel=0.01)
    assert drifting[2] == pytest.approx(ship.density / 2 * 1.5 * ship.waterplane_area, rel=0.01)
    assert drifting[3] == pytest.approx(drifting[1] * (ship.kg - ship.draught / 2), rel=0.01)
    assert loads(case, r=0.1)[0][5] == pytest.approx(-side * 0.01 * ship.lpp**3 / 32, rel=0.02)


def test_more_drag_aft_turns_the_bow_into_the_drift():
    case = wigley(lateral=[1, 0])
    load, _ = loads(case, v=1)
    assert load[5] / load[1] == pytest.approx(-prepare(case).ship.lpp / 6, rel=0.02)


def test_cross_flow_drag_always_takes_energy():
    for velocity in np.random.default_rng(2).normal(size=(5, 6)) * [1, 1, 1, 0.1, 0.01, 0.01]:
        assert loads(wigley(vertical=1), **dict(zip(VELOCITIES, velocity, strict=True)))[0] @ velocity < 0


def test_cross_flow_damps_roll_only_where_no_other_model_has_counted_it():
    def ratio(**forces):
        return decay_ratio(released(c11(**forces), 15))[0]

    drag, linear = {"model": "cross_flow_drag"}, {"model": "roll_damping", "ratio": 0.01}
    ikeda = {"model": "ikeda", "bilge_keel_width": 0.5, "bilge_keel_length": 80}
    assert ratio(drag=drag, damping=linear) > 1.3 * ratio(damping=linear)
    assert ratio(drag=drag, damping=ikeda) == pytest.approx(ratio(damping=ikeda), rel=0.01)


def test_a_held_ship_feels_the_orbital_velocity_at_half_its_draught():
    ship = prepare(wigley()).ship
    amplitude, number = ship.draught / 100, 2 * np.pi / ship.lpp
    sea = {"model": "regular", "amplitude": amplitude, "length": ship.lpp, "heading": 90}
    run = {"free": ["pitch"], "duration": 20 * ship.time_scale}
    force = hw.simulate(wigley().updated({"sea": sea, "run": run}))["force"].sel(
        model="drag", component="sway"
    )
    orbital = amplitude * np.sqrt(hw.GRAVITY * number) * np.exp(-number * ship.draught / 2)
    assert force.max() == pytest.approx(
        ship.density / 2 * 0.7 * ship.draught * ship.lpp * orbital**2, rel=0.03
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
@pytest.mark.parametrize(("bottom", "coefficient"), [(10, 1.5), (10 * np.pi / 4, 0.75), (4, 0)])
def test_the_vertical_drag_of_a_prism_follows_the_fullness_of_its_section(bottom, coefficient, tmp_path):
    # The middle one's area coefficient is half-way from a half ellipse's to a rectangle's.
    rows = [f"{x},{y},{z}" for x in range(0, 101, 10) for y, z in ((0, 0), (bottom, 0), (10, 5), (10, 10))]
    (tmp_path / "prism.csv").write_text("\n".join(["x,y,z", *rows]))
    case = hw.Case(
        hull={"file": tmp_path / "prism.csv"},
        loading={"draught": 5, "gm": 2},
        forces={"drag": {"model": "cross_flow_drag", "vertical": "sections"}},
    )
    unit = prepare(case).ship.density / 2 * 100 * 20
    assert loads(case, w=-2)[0][2] / unit == pytest.approx(4 * coefficient, abs=0.03)

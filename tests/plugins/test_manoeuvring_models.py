"""Resistance, propeller, hull and rudder, each on its own."""

import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.contract.state import STATE_SIZE
from hullwave.testing import check_force
from hullwave_plugins.manoeuvring.holtrop_mennen import HullForm, parts
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
DENSITY = 1025
SCREWS = {
    "model": "propeller",
    "revolutions": 2,
    "kt": (0.4, -0.3, -0.1),
    "wake": 0.1,
    "thrust_deduction": 0.2,
}


def set_up(speed=8, **forces):
    return prepare(bundled("ropax", forces=forces, run={"speed": speed, "mode": "free_running"}))


def loads(problem, **state):
    """Each model's load, in the order in which they are called."""
    return problem.forces.evaluate(np.array(hw.State(**state)[:STATE_SIZE]), np.zeros(0))[0]


@cache
def every_model():
    return set_up(drag="holtrop_mennen", hull="mmg_hull", screws="propeller", rudder="rudder")


def test_holtrop_and_mennens_worked_example():
    form = HullForm(205, 32, 10, 10, 37_500, 7381.45, 0.98, 0.75, -0.75, 20, 4, 16, 50 * 1.5, 10)
    found = {
        name: DENSITY * part.item() / 1e3
        for name, part in parts(form, np.array([25 * hw.KNOT]), 1.1883e-6).items()
    }
    # The paper's figures, in kN. It rounds the form factor to 1.156 and the allowance to 0.000352.
    assert (form.form_factor, form.bulb_factor) == pytest.approx((1.156, 0.7595), rel=5e-4)
    assert form.correlation_allowance == pytest.approx(0.000352, abs=1e-6)
    assert (found["viscous"], found["appendages"], found["waves"]) == pytest.approx(
        (869.63 * 1.156, 8.83, 557.11), rel=2e-3
    )
    assert (found["bulb"], found["transom"]) == pytest.approx((0.049, 0), abs=1e-3)
    assert sum(found.values()) == pytest.approx(1793.26, rel=2e-3)


def test_holtrop_and_mennen_warn_outside_their_range():
    with pytest.warns(hw.HullwaveWarning, match="holds for L/B"), pytest.warns(match="For a model"):
        prepare(
            hw.Case(hull={"builtin": "wigley"}, run={"free": ["surge"]}, forces={"drag": "holtrop_mennen"})
        )


def test_a_ship_coasts_down_as_a_quadratic_resistance_has_it():
    table = {"model": "resistance_table", "speeds": [8], "resistances": [4e5]}
    case = bundled("ropax", forces={"drag": table, "hull": {"model": "mmg_hull", "m_x": 0.02}})
    result = hw.simulate(
        case.updated({"run": {"speed": 8, "mode": "free_running", "free": ["surge"], "duration": 300}})
    )
    mass = DENSITY * (13_766 + 0.02 * 158**2 * 6.1 / 2)
    assert result["u"].values == pytest.approx(8 / (1 + 4e5 / (8 * mass) * result["time"].values), rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "speed,resistance\n0,0\n5.14444,150000\n10.28889,700000\n",
        "Resistance [kN];Speed [kn]\n700,0;20\n150,0;10\n",
        "5.14444 1.5e5\n10.28889 7e5\n",
        "Fn,RT_kN\n0.130680,150\n0.261361,700\n",
    ],
)
def test_a_resistance_file_is_read_in_its_own_units(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    problem = set_up(10 * hw.KNOT, drag={"model": "resistance_table", "file": tmp_path / "table.csv"})
    forces = [loads(problem, u=knots * hw.KNOT)[0, 0] for knots in (0, 5, 10, 20, -10, 400)]
    assert forces == pytest.approx([0, -37.5e3, -150e3, -700e3, 150e3, -280e6], rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"speeds": [5, 8], "resistances": [1e5]}, "2 speeds and 1 resistances"),
        ({"speeds": [5, 5], "resistances": [1e5, 2e5]}, "given twice"),
        ({"speeds": [5], "resistances": [-1e5]}, "positive resistance"),
        ({"speeds": [5]}, "resistances or file is missing"),
    ],
)
def test_a_faulty_resistance_table_is_refused(keys, message):
    with pytest.raises(hw.InputError, match=message):
        set_up(drag={"model": "resistance_table", **keys})


def test_a_table_in_kilonewtons_or_short_of_the_speed_is_warned_of():
    with pytest.warns(match="resistance coefficient"), pytest.warns(match="outside the resistance table"):
        set_up(drag={"model": "resistance_table", "speeds": [4, 6], "resistances": [90, 210]})


@pytest.mark.parametrize(
    "curve", [{}, {"kt": None, "curve": [(j, 0.4 - 0.3 * j - 0.1 * j * j) for j in np.linspace(0, 1, 41)]}]
)
def test_twin_screws_give_the_thrust_of_their_curve_and_damp_yaw(curve):
    def thrust(u):
        advance = max(0.9 * u, 0) / (2 * 4.8)
        return 0.8 * DENSITY * 2**2 * 4.8**4 * (0.4 - 0.3 * advance - 0.1 * advance**2)

    problem = set_up(screws=SCREWS | curve | {"spacing": 10})
    for u in -3, 0, 4, 8:
        assert loads(problem, u=u)[0, 0] == pytest.approx(2 * thrust(u), rel=1e-3)
    assert loads(problem, u=20)[0, 0] < 0
    assert loads(problem, u=8, r=1e-3)[0, 5] == pytest.approx(5 * (thrust(8.005) - thrust(7.995)), rel=0.02)


def test_a_rudder_lifts_until_it_stalls_and_works_in_the_race_at_rest():
    def side_force(angle, u, **screws):
        problem = set_up(rudder={"model": "rudder", **keys}, helm={"model": Helm, "angle": angle}, **screws)
        return loads(problem, u=u, t=100)[-2, 1] / math.cos(math.radians(min(angle, 60)))

    keys = {"area": 10, "span": 4.8, "f_alpha": 3, "a_h": 0, "max_angle": 60, "stall_angle": 30, "kappa": 0.5}
    unit = DENSITY / 2 * 10 * 8**2
    for angle, coefficient in (10, 3 * math.sin(math.radians(10))), (-30, -1.5), (45, 1.2), (80, 1.2):
        assert side_force(angle, 8) == pytest.approx(unit * coefficient)
    assert side_force(30, -8) == pytest.approx(-unit * 1.5)
    race = 8 / math.pi * 0.4 * (2 * 4.8) ** 2
    assert side_force(30, 0, screws=SCREWS) == pytest.approx(2 * DENSITY / 2 * 10 * race / 4 * 1.5)


class Helm:
    """A user's own controller."""

    order, outputs = 40, {"rudder_order": "rad"}

    def __init__(self, setup, angle=0.0):
        self.rudder_order = math.radians(angle)

    def load(self, state):
        return hw.Wrench()


@given(st.floats(-10, 10), st.floats(-5, 5), st.floats(-0.05, 0.05), st.floats(-3, 3))
def test_loads_are_finite_and_mirror_each_other_at_any_speed_and_drift(u, v, r, roll):
    one = loads(every_model(), u=u, v=v, r=r, roll=roll, p=r)
    other = loads(every_model(), u=u, v=-v, r=-r, roll=-roll, p=-r)
    assert one == pytest.approx(other * [1, -1, 1, -1, 1, -1], rel=1e-6, abs=1)


@given(st.floats(-10, 10), st.floats(-5, 5), st.floats(-0.05, 0.05))
def test_the_hull_takes_energy_from_any_slow_motion(u, v, r):
    problem, velocity = every_model(), np.array([u, v, 0, 0, 0, r])
    radiation = -u * problem.radiation(np.zeros(1))[1][0].real @ velocity
    assert (loads(problem, u=u, v=v, r=r)[:2].sum(axis=0) + radiation) @ velocity <= 1


def test_a_ship_that_drifts_sideways_meets_cross_flow_drag_at_half_draught():
    drag, ship = 0.8 * DENSITY / 2 * 158 * 6.1, every_model().ship
    expected = [0, -drag, 0, -drag * (12 - 6.1 / 2), 0, -drag * ship.midships]
    assert loads(every_model(), v=1)[1] == pytest.approx(expected, abs=1e-3 * drag)


@pytest.mark.parametrize(
    "text",
    ["name,value\nL_pp,7.9\nD_p,0.2\nY_v_dash,-0.3\n", "L_pp;7,9\nD_P;0,2\nY'v;-0,3\n", "Dp 4\nYv -0.3\n"],
)
def test_a_file_of_coefficients_is_brought_to_the_ships_scale(tmp_path, text):
    (tmp_path / "mmg.csv").write_text(text)
    problem = set_up(hull={"model": "mmg_hull", "file": tmp_path / "mmg.csv"}, screws=SCREWS)
    assert problem.forces.members[1].model.diameter == pytest.approx(4)
    assert loads(problem, u=8, v=1e-3)[0, 1] == pytest.approx(-0.3 * DENSITY / 2 * 158 * 6.1 * 8e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,value\nY_v,-0.3\nY_vw,1\n", "Y_vw is not used"),
        ("name,value\nL_pp,7\nd,0.46\n", "is for d = 10.38"),
        ("name,a,b\nY_v,-0.3,-0.2\n", "Set `column`"),
    ],
)
def test_a_doubtful_file_of_coefficients_is_warned_of(tmp_path, text, message):
    (tmp_path / "mmg.csv").write_text(text)
    with pytest.warns(hw.HullwaveWarning, match=message):
        set_up(hull={"model": "mmg_hull", "file": tmp_path / "mmg.csv"})


def test_in_waves_the_hull_is_symmetric_and_agrees_with_its_plain_source():
    check_force("mmg_hull", {"m_y": 0.1}, case=bundled("ropax", sea=regular(1, 200, 60), run={"speed": 8}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,value\nw_P0,40\n", "not a percentage"),
        ("name,value\nY_v,-0.3\nYv,-0.2\n", "gives Yv twice"),
        ("name,value\nmass,3\n", "no MMG coefficient"),
    ],
)
def test_a_faulty_file_of_coefficients_is_refused(tmp_path, text, message):
    (tmp_path / "mmg.csv").write_text(text)
    with pytest.raises(hw.InputError, match=message):
        set_up(hull={"model": "mmg_hull", "file": tmp_path / "mmg.csv"})

"""Roll as a Mathieu-Duffing equation, beside a solution that does not use Hullwave."""

import numpy as np
import pytest

import hullwave as hw
from figure_faults import faults
from hullwave.studies.periodic.summary import summary_of
from reference import mathieu

pytestmark = pytest.mark.filterwarnings("error::hullwave.HullwaveWarning")
TUNING, KEY = 1.9, "forces.mathieu.h"


@pytest.fixture(scope="module")
def diagram():
    return hw.periodic(mathieu.case(TUNING), {KEY: (0.1, 0.3)}, workers=1)


@pytest.mark.slow
def test_the_period_doubles_and_the_branch_folds_where_theory_says(diagram):
    at = diagram.isel(point=diagram["bifurcation_point"])
    assert at["bifurcation_kind"].values.tolist() == ["period_doubling", "fold"]
    h, roll = mathieu.fold(TUNING)
    assert at["value"].values == pytest.approx([mathieu.onset(TUNING), h], rel=0.01)
    assert at["roll_amplitude"].values == pytest.approx([0, roll], abs=0.3)


def test_the_multipliers_and_the_stability_are_those_of_the_variational_equations(diagram):
    found = diagram["roll_multiplier_real"].values + 1j * diagram["roll_multiplier_imag"].values
    seen = set()
    for point in np.flatnonzero(~diagram["critical"].values)[::3]:
        at = diagram.isel(point=point)
        h, periods = at["value"].item(), at["periods"].item()
        if periods == 1:
            exact = mathieu.upright_multipliers(h, TUNING)
        else:
            needed, exact = mathieu.rolling(at["roll_amplitude"].item(), TUNING)
            assert h == pytest.approx(needed, rel=0.01)
        assert np.sort_complex(found[point]) == pytest.approx(np.sort_complex(exact), rel=0.01)
        assert at["stable"].item() == (np.abs(exact).max() < 1)
        cycle = periods * mathieu.ROLL_PERIOD / TUNING
        assert np.exp(at["growth_rate"].item() * cycle) == pytest.approx(np.abs(exact).max(), rel=0.01)
        seen.add((periods, at["stable"].item()))
    assert len(seen) == 4


def test_the_figure_is_fit_for_a_paper(diagram):
    assert faults(hw.plot(diagram)) == faults(hw.plot(diagram, quantity="growth_rate")) == []


@pytest.mark.slow
def test_two_keys_give_the_boundaries_and_the_basins_are_those_of_the_equation():
    tunings, h, heels, rates = [1.85, TUNING, 1.95], 0.2, [-24, -8, 0, 8, 16], [-4, 0, 2]
    values = {KEY: (0.1, 0.4), "sea.period": [mathieu.ROLL_PERIOD / each for each in tunings]}
    case = mathieu.case(TUNING, h).updated({"run.ramp": 0})
    result = hw.periodic(case, values, heels=heels, roll_rates=rates, workers=2)
    lines = {each["kind"]: each for each in summary_of(result)["boundaries"]}
    assert lines["period_doubling"]["value"][::-1] == pytest.approx(
        list(map(mathieu.onset, tunings)), rel=0.01
    )
    assert lines["fold"]["value"][::-1] == pytest.approx(
        [mathieu.fold(each)[0] for each in tunings], rel=0.01
    )

    rolls = [[mathieu.ends_rolling(heel, rate, h, TUNING) for rate in rates] for heel in heels]
    assert result["basin"].values.tolist() == np.array(rolls, int).tolist() and 2 < np.sum(rolls) < 13
    assert mathieu.rolling(result["outcome_roll_amplitude"][1].item(), TUNING)[0] == pytest.approx(
        h, rel=0.01
    )
    assert faults(hw.plot(result)) == []

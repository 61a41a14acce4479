"""Roll as a Mathieu-Duffing equation, beside a solution that does not use Hullwave."""

import numpy as np
import pytest

import hullwave as hw
from figure_faults import faults
from reference import mathieu

pytestmark = pytest.mark.filterwarnings("error::hullwave.HullwaveWarning")
TUNING, KEY = 1.9, "forces.mathieu.h"


@pytest.fixture(scope="module")
def diagram():
    return hw.periodic(mathieu.case(TUNING), {KEY: (0.1, 0.3)}, workers=1)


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

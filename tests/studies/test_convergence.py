import pytest

import hullwave as hw
from plugin_cases import calm


class Line:
    """A slack line that snaps taut within a step. Its peak tension is v √(k m), whatever the motions show."""

    def __init__(self, setup):
        self.outputs, self.tension = {"tension": "N"}, 0.0

    def load(self, state):
        self.tension = 2e9 * max(state.x - 0.42, 0.0)
        return hw.Wrench(surge=-self.tension)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The ship runs free")
def test_an_output_that_the_step_does_not_resolve_is_named():
    run = {"free": ["surge"], "mode": "free_running"}
    case = calm({"line": Line}, 1.5, run, initial={"u": 0.5})
    with pytest.warns(hw.HullwaveWarning, match="refining the time step moves .*line"):
        found = hw.check_convergence(case)
    assert abs(found["refinements"]["time_step"]["model_changes"]["line_tension peak"]) > 0.02
    fine = case.updated({"run.time_step": 0.005})
    assert hw.check_convergence(fine)["converged"]
    assert hw.simulate(fine)["line_tension"].max() == pytest.approx(
        0.5 * (2e9 * 1025 * 13766) ** 0.5, rel=0.03
    )

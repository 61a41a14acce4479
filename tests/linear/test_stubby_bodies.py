import pytest

import hullwave as hw
from untidy import box

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


@pytest.mark.slow
@pytest.mark.parametrize(("length", "is_warned_of"), [(10, True), (20, True), (25, False), (30, False)])
def test_a_body_too_stubby_for_strip_theory_is_warned_of_and_a_tug_is_not(length, is_warned_of):
    case = hw.Case(hull={"mesh": box([0, -5, 0], [length, 5, 6])}, loading={"draught": 2.5, "kg": 2})
    assert ("too stubby" in hw.rao(case, [2.0]).attrs["warnings"]) == is_warned_of

"""The criteria assess a ship whose active devices are off."""

from typing import ClassVar

import pytest

import hullwave as hw
from hullwave.analyses.criteria.active_devices import switched_off
from hullwave.report.criteria import verdicts

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
PASSIVE = hw.Case(
    hull={"builtin": "ropax"},
    loading={"gm": 1.0},
    criteria={"service_speed": "22 kn"},
    forces={"damping": {"model": "ikeda", "bilge_keel_width": 0.4, "bilge_keel_length": 45.0}},
)
WITH_FINS = PASSIVE.updated({"forces.fins": {"model": "fins", "area": 12.0, "sample_period": 0.2}})


@pytest.mark.slow
def test_the_case_that_every_part_assesses_has_no_fins_and_the_verdicts_say_so():
    found = hw.criteria(WITH_FINS)
    assert {"damping", "fins"} & hw.case_of(found).forces.keys() == {"damping"}
    assert ("Active devices, switched off", "fins") in verdicts(found)
    assert "leaves out [forces.fins]" in found.attrs["warnings"]


def test_a_model_that_cannot_work_without_the_device_goes_with_it():
    class Commander:
        outputs: ClassVar = {"extra": "rad"}
        adds_to: ClassVar = {"extra": "added_demand"}
        extra = 0.0

        def load(self, state):
            return hw.Wrench()

    class Brake:
        inputs: ClassVar = {"angle": "fins_angle"}

        def load(self, state):
            return hw.Wrench(surge=-1e5 * self.angle**2)

    case, removed = switched_off(WITH_FINS.updated({"forces.a": Commander, "forces.b": Brake}), 10.0)
    assert case.forces == PASSIVE.forces and sorted(removed) == ["a", "b", "fins"]


@pytest.mark.slow
def test_pure_loss_fails_the_direct_assessment_although_the_ship_has_fins(tmp_path):
    (table := tmp_path / "seas.csv").write_text("Hs/Tz,7.5,8.5\n8,1,1\n9,1e-4,1e-4\n10,1e-9,1e-9\n")
    found = hw.criteria(
        WITH_FINS.updated({"criteria.scatter": table}), direct=True, realisations=4, workers=1
    )
    assert "fails" in found["direct_verdict"].values[found["direct_mode"] == "pure loss"]

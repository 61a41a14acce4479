"""Every command sees a model of any kind as a simulation does."""

import pytest

import hullwave as hw
from hullwave import cli
from hullwave.studies.conformance import COMMANDS
from hullwave.testing import check_commands
from zoo import ZOO, Delayed, OneSided

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
# These take the forces through the time loop alone, or show nothing that a force could change.
SIMULATING = {
    "run",
    "force-budget",
    "decay",
    "fit",
    "ensemble",
    "polar",
    "risk",
    "booklet",
    "sweep",
    "periodic",
    "compare",
}
WITHOUT_FORCES = {"init", "hydrostatics", "sea", "report", "export", "plugins", "new-plugin"}
# These show the motions of `rao` in other forms.
AS_RAO = {"coefficients", "pattern"}


def test_a_new_command_joins_this_test():
    assert set(cli.COMMANDS) == {*COMMANDS, *SIMULATING, *WITHOUT_FORCES, *AS_RAO}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name if name == "tank" else pytest.param(name, marks=pytest.mark.slow) for name in ZOO]
)
def test_each_model_of_the_zoo_is_seen_as_it_is_simulated(name):
    model, keys, table = ZOO[name]
    commands = ["rao", "damping", "resistance"] + ["seakeeping"] * (name != "asymmetric")
    # The criteria are the slowest, and ask of each model what `damping` does.
    commands += ["criteria"] * (name in ("function", "delay", "keel"))
    errors = check_commands(model, keys, table=table, commands=commands)
    assert {each.partition(":")[0] for each in errors} == set(commands)


@pytest.mark.slow
def test_a_sea_in_which_a_one_sided_load_excites_roll_by_itself_is_warned_of():
    with pytest.raises(
        AssertionError, match=r"(?s)deviation of roll.*tested.* cause roll that no equivalent"
    ):
        check_commands(OneSided, commands="seakeeping")


def test_a_model_that_misstates_itself_fails():
    class Denying(Delayed):
        linear_without_sample = True

    with pytest.raises(AssertionError, match=r"`rao` gives .* for roll"):
        check_commands(Denying, commands=["rao"])
    with pytest.raises(hw.InputError, match="no check of a command 'raos'"):
        check_commands(Denying, commands=["raos"])

"""Machine code is reused for the same source, and never for another."""

import logging

import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.binding import compiled_binding, private_copies
from plugin_cases import calm, write

GAIN = 1.0


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    prepare(calm())
    monkeypatch.setenv("HULLWAVE_CACHE", str(tmp_path / "cache"))


def moment(case):
    forces = prepare(case).forces
    return forces.evaluate(0.0, forces.initial_states)[0][0, 3]


def as_in_a_new_process():
    compiled_binding._compiled.clear()
    private_copies._kernels.clear()


def test_an_edit_to_a_neighbours_kernel_is_noticed_and_new_keys_compile_nothing(tmp_path, caplog):
    source = """
        import hullwave as hw
        import lift_curves

        @hw.force("m", compile=True)
        def m(state, gain: float = 1.0):
            return hw.Wrench(roll=gain * lift_curves.lift())
    """
    neighbour = "import hullwave as hw\n@hw.kernel\ndef lift(): return {}"
    case = calm({"f": "m"}, plugins=[write(tmp_path / "mine.py", source)])
    for lift in 2.0, 3.0:
        write(tmp_path / "lift_curves.py", neighbour.format(lift))
        assert moment(case) == lift
    as_in_a_new_process()
    write(tmp_path / "lift_curves.py", neighbour.format(2.0))
    with caplog.at_level(logging.INFO, "hullwave"):
        caplog.clear()
        assert moment(case.updated({"forces.f.gain": 5})) == 10
    assert "Compiling" not in caplog.text


def test_a_global_that_changes_under_a_compiled_callee_is_noticed(monkeypatch):
    @hw.kernel
    def gain(times):
        return GAIN * times

    @hw.kernel
    def passed_on(own):
        own.used = gain(own.times)
        return own.used

    @hw.force("m", compile=True)
    class Model:
        times, used = 0.5, 0

        def load(self, state):
            return hw.Wrench(roll=passed_on(self))

    assert moment(calm({"f": Model})) == 0.5
    monkeypatch.setitem(globals(), "GAIN", 3.0)
    assert moment(calm({"f": Model})) == 1.5

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import hullwave as hw
from hullwave import cache
from hullwave.compiled.fingerprint import fingerprint


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HULLWAVE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_value_is_computed_once_and_its_warning_is_repeated(folder):
    calls = []

    def compute():
        calls.append(hw.warn("mind this"))
        return 42

    for _ in range(2):
        with pytest.warns(hw.HullwaveWarning, match="mind this"):
            assert cache.remembered("kind", "key", compute) == 42
    assert len(calls) == 1


def test_the_first_run_equals_later_ones_to_the_last_bit(folder):
    sea = {"model": "bretschneider", "hs": 8, "tz": 11, "heading": 150, "seed": 1}
    case, rolls = hw.Case(hull={"builtin": "c11"}, sea=sea, run={"duration": 30}), []
    for _ in range(2):
        cache.recent._entries.clear()
        rolls.append(hw.simulate(case)["roll"].values.tolist())
    assert any((folder / "sections").iterdir())
    assert rolls[0] == rolls[1]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-5], lambda b: b.replace(b"first", b"fir5t")])
def test_a_damaged_entry_is_computed_again(folder, damage):
    cache.remembered("kind", "key", lambda: "first")
    entry = folder / "kind" / "key"
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.remembered("kind", "key", lambda: "second") == "second"
    assert cache.remembered("kind", "key", lambda: "third") == "second"


def test_a_cache_that_cannot_be_written_only_costs_time(folder):
    folder.write_text("a file is in the way")
    assert [cache.remembered("kind", "key", lambda n=n: n) for n in (1, 2)] == [1, 2]


@pytest.mark.slow
def test_machine_code_is_shared_safely_and_follows_an_edit_to_a_callee(folder, tmp_path):
    (tmp_path / "caller.py").write_text(
        "import hullwave as hw\nfrom callee import scaled\n"
        "@hw.kernel\ndef outer(x):\n    return scaled(x) + 1\n"
        "print(outer(2.0), len(outer.stats.cache_hits))\n"
    )
    callee = "import hullwave as hw\n@hw.kernel\ndef scaled(x):\n    return {} * x\n"

    def run(*_):
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.check_output(
            [sys.executable, tmp_path / "caller.py"], text=True, env=environment
        ).split()

    (tmp_path / "callee.py").write_text(callee.format(3))
    with ThreadPoolExecutor(2) as pool:
        assert [output[0] for output in pool.map(run, range(2))] == ["7.0", "7.0"]
    assert run() == ["7.0", "1"]
    (tmp_path / "callee.py").write_text(callee.format(4))
    assert run() == ["9.0", "0"]
    # Nothing is written beside the source, so a read-only installation works.
    assert sorted(os.listdir(tmp_path)) == ["cache", "callee.py", "caller.py"]


def test_an_attribute_of_an_argument_is_not_taken_for_a_name_of_the_package(monkeypatch):
    def load(self):
        return self.KNOT * hw.GRAVITY

    before = fingerprint(load)
    monkeypatch.setattr(hw, "KNOT", 1.0)
    assert fingerprint(load) == before
    monkeypatch.setattr(hw, "GRAVITY", 1.0)
    assert fingerprint(load) != before

import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import time
import warnings
from contextlib import closing
from functools import partial

import numpy as np
import psutil
import pytest
import trimesh
import xarray as xr

import hullwave as hw
from commands import run_command
from hullwave.studies.runner import Outcome, Runner, Task, cluster, identity, local
from hullwave.studies.runner.store import Store
from study_cases import c11, write_case

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
RECORDS = 4


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return hw.ensemble(hw.load_case(write_case(tmp_path_factory.mktemp("one"))), RECORDS, workers=1)


@pytest.fixture
def case_file(tmp_path):
    return write_case(tmp_path / "study")


def wait_until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def killing(marker, which):
    """A thread that kills the process waiting at this marker (0), or its parent (1)."""

    def kill():
        wait_until(marker.exists)
        os.kill(int(marker.read_text().split()[which]), signal.SIGKILL)

    thread = threading.Thread(target=kill, daemon=True)
    thread.start()
    return thread


def echo(case, number, pause=0.0):
    time.sleep(pause)
    hw.warn("The same in every run.")
    return {"number": number, "speed": case.run.speed or 0.0}


def test_outcomes_keep_the_order_of_the_tasks_and_warn_once():
    tasks = [Task({"run.speed": n % 2}, {"number": n, "pause": 0.3 * (n == 0)}) for n in range(6)]
    shares = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outcomes = list(Runner(workers=2, progress=shares.append).run(c11(), echo, tasks))
    assert [(o.values["number"], o.values["speed"]) for o in outcomes] == [(n, n % 2) for n in range(6)]
    assert [str(w.message) for w in caught].count("The same in every run.") == 1
    assert shares == pytest.approx(np.arange(7) / 6)


def test_two_workers_give_what_one_does_even_if_one_is_killed(case_file, reference, tmp_path):
    marker = tmp_path / "marker"
    killer = killing(marker, 0)
    result = hw.ensemble(hw.load_case(case_file, {"forces.drag.fault": str(marker)}), RECORDS, workers=2)
    killer.join()
    xr.testing.assert_equal(result, reference)


@pytest.mark.slow
def test_workers_that_are_not_forked_give_the_same(case_file, reference, monkeypatch):
    monkeypatch.setattr(local, "START_METHOD", "spawn")
    xr.testing.assert_equal(hw.ensemble(hw.load_case(case_file), RECORDS, workers=1), reference)


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "said"), [("raise", "no water"), ("crash", "Segmentation fault")])
def test_a_failed_run_is_reported_and_costs_no_other(case_file, reference, tmp_path, fault, said):
    output = tmp_path / "out.nc"
    command = "ensemble", case_file, "--realisations", RECORDS, "--set", f"forces.drag.fault={fault}"
    outcome = run_command(*command, "-o", output, "--json")
    assert outcome.code == 1
    assert said in outcome.err
    assert '"failed": 1, "failures": [{"run": "run.realisation = 1"' in outcome.out
    result = hw.open_result(output)
    assert result["failed"].values.tolist() == [False, True, False, False]
    np.testing.assert_array_equal(result["max_roll"], reference["max_roll"].where(~result["failed"]))


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_study_resumes_after_its_parent_is_ended_and_leaves_no_orphan(
    case_file, reference, tmp_path, ending
):
    marker, output = tmp_path / "marker", tmp_path / "out.nc"
    command = ["ensemble", str(case_file), "--realisations", str(RECORDS), "-o", str(output), "--json"]
    command += ["--set", f"forces.drag.fault={marker}", "--set", "forces.drag.at=2", "--workers", "1"]
    with subprocess.Popen(
        [sys.executable, "-m", "hullwave", *command],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as parent:
        wait_until(lambda: marker.exists() or parent.poll() is not None)
        with closing(sqlite3.connect(output.with_suffix(".runs"), timeout=60)) as store:
            wait_until(lambda: store.execute("SELECT count(*) FROM runs").fetchone() == (2,))
        workers = psutil.Process(parent.pid).children(recursive=True)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if ending == signal.SIGINT else os.kill)(parent.pid, ending)
        wait_until(lambda: workers and all(map(has_ended, workers)), 30)
        said = parent.stderr.read()
    if ending == signal.SIGINT:
        assert parent.returncode == 130
        assert "resume" in said and "Traceback" not in said
    assert not output.exists()
    assert run_command(*command).json["reused"] == 2
    xr.testing.assert_equal(hw.open_result(output), reference)


@pytest.mark.slow
def test_a_plain_script_may_pass_forces_as_objects(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import hullwave as hw\n"
        "print('started')\n"
        "for b1 in 1e8, 1e8, 5e9:\n"
        "    case = hw.Case(hull={'builtin': 'c11'}, run={'duration': 30, 'initial_heel': 5},\n"
        "                   forces={'drag': lambda state: hw.Wrench(roll=-b1 * state.p)})\n"
        "    result = hw.sweep(case, {'run.speed': [0, 1]}, workers=2, store='kept.runs')\n"
        "    print(result.encoding['reused'], float(result['roll_std'][0, 0]))\n"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=True)
    started, *lines = done.stdout.splitlines()
    reused, spread = np.array([line.split() for line in lines], float).T
    assert (started, reused.tolist()) == ("started", [0, 2, 0])
    assert spread[0] == spread[1] > 1.3 * spread[2]


def key_of(case, **arguments):
    return identity.Identity(case, echo).key(Task(arguments=arguments))


@pytest.mark.parametrize("name", ["case/drag.py", "case/drag_factor.py", "tables/drag.csv"])
def test_a_changed_file_changes_the_key(case_file, name):
    before = key_of(hw.load_case(case_file))
    with (case_file.parents[1] / name).open("a") as file:
        file.write("\n")
    assert key_of(hw.load_case(case_file)) != before


def test_the_key_covers_the_case_the_hull_and_hullwave_but_not_the_folder(case_file, tmp_path, monkeypatch):
    case = hw.load_case(case_file)
    moved = shutil.copytree(case_file.parents[1], tmp_path / "moved") / "case/ship.toml"
    same = [hw.load_case(moved), case.updated({"sea.seed": 0}), case.updated({"polar.speeds": [1]})]
    assert {key_of(each) for each in same} == {key_of(case)}

    changes = {"sea.seed": 1, "loading.gm": 2, "run.speed": 1, "hull.panels": 900, "study.disturbance": 2}
    changes |= {"water.depth": 60, "initial.pitch": 1}
    keys = [
        key_of(case),
        key_of(case, number=np.zeros(2000)),
        key_of(case, number=1.0 * (np.arange(2000) == 1000)),
    ]
    keys += [key_of(case.updated({key: value})) for key, value in changes.items()]
    for length in 10, 11:
        box = trimesh.creation.box((length, 2, 2))
        box.export(case_file.with_name("box.stl"))
        keys += [key_of(case.updated({"hull": hull})) for hull in ({"file": "box.stl"}, {"mesh": box})]
    monkeypatch.setattr(identity, "own_source", lambda: "another version")
    keys.append(key_of(case))
    assert len(set(keys)) == len(keys)


def test_the_key_covers_the_method_of_added_resistance_and_its_table(tmp_path):
    table, keys = tmp_path / "drift.csv", []
    for coefficient in 4, 5:
        table.write_text(f"length_ratio,coefficient\n1,{coefficient}\n")
        keys.append(key_of(c11(resistance={"model": "table", "file": str(table)})))
    keys += [key_of(c11(resistance=given)) for given in ({}, {"short_waves": True}, "gerritsma_beukelman")]
    assert len(set(keys)) == len(keys)


def test_the_key_of_a_class_passed_as_an_object_covers_its_private_values():
    def key_with(b1):
        class Drag:
            _b1 = b1

            def load(self, state):
                return hw.Wrench(roll=-self._b1 * state.p)

        return key_of(c11(forces={"drag": Drag}))

    assert key_with(1e8) == key_with(1e8) != key_with(2e8)


def test_a_buoys_directional_files_count_though_the_case_names_only_one(data):
    file = data / "wave_spectra/ndbc_41010w2019part.txt"
    known = identity.Identity(c11(sea={"model": "ndbc", "file": file, "time": "2019-02-06T00:40"}), echo)
    known.key(Task())
    assert {path.name[10] for path in known.files if path.parent == file.parent} == set("wdijk")


def test_runs_made_after_a_file_changes_are_not_stored(case_file, tmp_path):
    table, store = case_file.parents[1] / "tables/drag.csv", tmp_path / "kept.runs"
    with pytest.warns(hw.HullwaveWarning, match="changed during the study"):
        hw.ensemble(hw.load_case(case_file), 2, store=store, progress=lambda _: table.write_text("30.0\n"))
    assert not store.exists()


def test_bad_input_in_the_last_task_stops_a_study_before_any_run(tmp_path):
    for key, value, said in ("loading.gm", -1, "negative GM"), ("sea.hs", 90, "steeper"):
        with pytest.raises(hw.InputError, match=said):
            hw.sweep(c11(), {key: [1, value]}, store=tmp_path / "kept.runs")
    assert not list(tmp_path.iterdir())


def test_damage_to_the_store_costs_only_the_runs(tmp_path):
    path, values = tmp_path / "kept.runs", np.arange(8.0)
    with closing(Store(path)) as store:
        store.put("key", Outcome({"x": values}))
    path.write_bytes(path.read_bytes().replace(values.tobytes(), values[::-1].tobytes()))
    with closing(Store(path)) as store:
        assert store.get("key") is None
    path.write_bytes(b"not a database" * 100)
    with pytest.warns(hw.HullwaveWarning, match="damaged"), closing(Store(path)) as store:
        store.put("key", Outcome({"x": values}))
        assert store.get("key").values["x"].tolist() == values.tolist()
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(hw.InputError, match="upgrade Hullwave"):
        Store(path)


@pytest.fixture
def scheduler(tmp_path):
    """The address of a scheduler with two workers, all on the loopback interface."""
    distributed = pytest.importorskip("distributed")
    file, processes = tmp_path / "scheduler.json", []
    shared = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
    ]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path / "dask"]
    try:
        for role in ["scheduler", "--port", "0"], worker, worker:
            processes.append(subprocess.Popen([sys.executable, "-m", "dask", *role, *shared], cwd=tmp_path))
        with distributed.Client(scheduler_file=str(file), timeout=200) as client:
            client.wait_for_workers(2, timeout=200)
            address = client.scheduler.address
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_dask_gives_the_same_from_shipped_files_though_a_worker_is_killed(
    case_file, reference, scheduler, tmp_path
):
    marker, table = tmp_path / "marker", case_file.parents[1] / "tables/drag.csv"
    changes = {"forces.drag.fault": str(marker), "forces.drag.tell": True, "forces.drag.table": str(table)}
    killer = killing(marker, 1)
    with pytest.warns(hw.HullwaveWarning) as caught:
        result = hw.ensemble(hw.load_case(case_file, changes), RECORDS, scheduler=scheduler)
    killer.join()
    xr.testing.assert_equal(result, reference)
    read = [str(warning.message) for warning in caught if str(warning.message).startswith("Read")]
    assert read and all(str(tmp_path / "dask") in message for message in read)
    waiting = int(marker.read_text().split()[0])
    wait_until(lambda: not psutil.pid_exists(waiting) or has_ended(psutil.Process(waiting)), 30)


def test_a_scheduler_that_does_not_answer_is_bad_input(case_file, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        outcome = run_command("ensemble", case_file, "--scheduler", address, "-o", tmp_path / "out.nc")
    assert outcome.code == 2
    assert "No Dask scheduler answers" in outcome.err

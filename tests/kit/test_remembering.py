import subprocess
import sys
import threading
from unittest import mock

from hullwave.kit import remembering

HOLDER = """
import sys, pathlib
from hullwave.kit.remembering import _alone
with _alone(pathlib.Path(sys.argv[1]), "Work"):
    print(flush=True)
    input()
"""


def test_a_lock_is_waited_for_while_its_process_lives_and_no_longer(tmp_path):
    lock, is_waiting = tmp_path / "work.lock", threading.Event()
    command = [sys.executable, "-c", HOLDER, lock]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()

        def instead_of_sleeping(seconds):
            assert not is_waiting.is_set(), "it waited for a dead process"
            is_waiting.set()
            holder.kill()
            holder.wait()

        with (
            mock.patch.object(remembering, "time", wraps=remembering.time, sleep=instead_of_sleeping),
            remembering._alone(lock, "Work"),
        ):
            assert is_waiting.is_set()
    assert not lock.exists()

"""The cost of a frame for ParaView, and the peak memory of an export as it grows."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from yardstick import hw, report, standard_case


def exported(result, start, end):
    """The process's peak memory in MB, and its CPU seconds."""
    span = "--start", str(start), "--end", str(end), "--interval", "1"
    command = [sys.executable, "-m", "hullwave", "export", result, "-o", result.with_suffix(".pvd"), *span]
    _, status, used = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return used.ru_maxrss / 1024, used.ru_utime + used.ru_stime


def main():
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "run.nc")
        # Another process makes the result, since a child's peak starts at its parent's.
        subprocess.run([sys.executable, __file__, result], check=True)
        exported(result, 600, 601)
        few, many, late = (exported(result, *span) for span in ((600, 639), (600, 999), (35_960, 35_999)))
    report("Peak memory of 40 frames, MB", few[0])
    report("Ten times the frames: memory ratio", many[0] / few[0], at_most=1.1)
    report("After ten hours of the run: memory ratio", late[0] / few[0], at_most=1.1)
    report("A frame, ms", 1e3 * (many[1] - few[1]) / 360)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        hw.simulate(standard_case().updated({"run.duration": 36_000}), sys.argv[1]).close()
    else:
        main()

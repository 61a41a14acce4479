"""Short studies of the C11, and a plugin that misbehaves on request."""

import hullwave as hw

STORM = {"model": "bretschneider", "hs": 8.5, "tz": 11.5}
DAMPING = {"model": "ikeda", "bilge_keel_width": 0.4, "bilge_keel_length": 76.5}

CASE_FILE = """
plugins = ["drag.py"]
[hull]
builtin = "c11"
[sea]
model = "bretschneider"
hs = 8.5
tz = 11.5
heading = 150
[run]
duration = 30
[study]
settle = 0
[forces.drag]
model = "drag"
table = "../tables/drag.csv"
"""

PLUGIN = """
import os, signal, time
from pathlib import Path

import hullwave as hw
from drag_factor import FACTOR


@hw.force("drag")
class Drag:
    def __init__(self, setup, table: Path, fault: str = "", at: int = 1, tell: bool = False):
        self.b1 = FACTOR * float(table.read_text())
        self.fault = fault if setup.case.run.realisation == at else ""
        if tell:
            hw.warn(f"Read {table.resolve()}")

    def load(self, state):
        if self.fault and state.t > 5:
            if self.fault == "raise":
                raise ZeroDivisionError("no water")
            if self.fault == "crash":
                os.kill(os.getpid(), signal.SIGSEGV)
            # Otherwise it is a file's name: wait there to be killed, the first time.
            marker, self.fault = Path(self.fault), ""
            if not marker.exists():
                marker.with_suffix(".new").write_text(f"{os.getpid()} {os.getppid()}")
                marker.with_suffix(".new").rename(marker)
                time.sleep(300)
        return hw.Wrench(roll=-self.b1 * state.p)
"""


def c11(duration=30, sea=STORM, **tables):
    tables = {"forces": {"damping": DAMPING}, "study": {"settle": 0}, **tables}
    return hw.Case(
        hull={"builtin": "c11"}, sea=sea, run={"duration": duration, **tables.pop("run", {})}, **tables
    )


def write_case(folder):
    """A case file whose force needs a plugin file, that file's neighbour, and a table in another folder."""
    texts = {
        "case/ship.toml": CASE_FILE,
        "case/drag.py": PLUGIN,
        "case/drag_factor.py": "FACTOR = 1e8\n",
        "tables/drag.csv": "3.0\n",
    }
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / "case/ship.toml"

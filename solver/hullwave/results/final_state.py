"""The state at the end of a result, from which a run can go on. It is arrays and JSON, and holds no pickle."""

import io
import json
import re
import zipfile
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.contract.waves import Waves
from hullwave.dynamics.run import ENDINGS, RUNNING, Run, RunState
from hullwave.errors import InputError
from hullwave.results.labels import labelled

if TYPE_CHECKING:
    import xarray as xr

STATE_VERSION = 1
_NAME = "final_state"
_WAVES = "frequency", "amplitude", "phase", "direction"
_TABLES = (
    "loading",
    "sea",
    "water",
    "run",
    "initial",
    "forces",
    "observers",
    "prescribed",
    "hydrodynamics",
    "resistance",
)


def state_variables(run: Run) -> dict[str, Any]:
    """For the group `setup`: a NumPy archive of the state and the exact sea, or of the reason why there is none."""
    facts: dict[str, Any] = {"version": STATE_VERSION}
    arrays = {}
    try:
        if run.status not in (RUNNING, *ENDINGS):
            raise InputError("its run failed in the middle of a step.")
        state, waves = run.save(), run.problem.waves
    except Exception as error:  # a model's fault here must not lose the record
        facts["missing"] = str(error)
    else:
        facts |= {
            "status": state.status,
            "message": state.message,
            "seed": waves.seed,
            "plain": state.plain[0],
        }
        facts |= {
            "objects": run.forces.plain.size,
            "heading": waves.heading,
            "length": waves.length,
            "focus": waves.focus,
        }
        arrays = {f"run {name}": array for name, array in state.arrays.items()}
        arrays |= {f"plain {number}": array for number, array in enumerate(state.plain[1])}
        arrays |= {f"wave {name}": getattr(waves, name) for name in _WAVES}
    text = json.dumps(facts, default=int).encode()
    np.savez(archive := io.BytesIO(), **_bundled(arrays), facts=np.frombuffer(text, np.uint8))  # type: ignore[arg-type]
    return {
        _NAME: labelled(
            "byte", np.frombuffer(archive.getvalue(), np.int8), "1", "state at the end of the record"
        )
    }


def _bundled(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """As one run of bytes and its index, since a model may hold many thousands of small arrays."""
    index = [(name, array.dtype.str, array.shape) for name, array in arrays.items()]
    content = b"".join(array.tobytes() for array in arrays.values())
    return {
        "index": np.frombuffer(json.dumps(index).encode(), np.uint8),
        "content": np.frombuffer(content, np.uint8),
    }


def stored_state(result: "xr.Dataset") -> tuple[RunState, Waves, int]:
    """A result's last state, its sea, and the number of objects that its plain models began with."""
    if result.attrs.get("kind") != "simulation":
        raise InputError("Only the result of a simulation can be continued.")
    if _NAME not in result.encoding.get("setup", ()):
        raise InputError(
            "This result holds no final state, so it cannot be continued. It is from a process that was killed, or "
            "from before Hullwave 0.3."
        )
    try:
        with np.load(
            io.BytesIO(result.encoding["setup"][_NAME].values.tobytes()), allow_pickle=False
        ) as archive:
            facts, index = (json.loads(archive[name].tobytes()) for name in ("facts", "index"))
            if facts["version"] > STATE_VERSION:
                raise InputError(f"This result's state is in format {facts['version']}: upgrade Hullwave.")
            content, groups = io.BytesIO(archive["content"].tobytes()), dict[str, dict[str, np.ndarray]]()
        for name, kind, shape in index:
            values = np.frombuffer(content.read(np.dtype(kind).itemsize * int(np.prod(shape))), kind)
            groups.setdefault(name.split()[0], {})[name.split()[1]] = values.reshape(shape)
    except InputError:
        raise
    except (ValueError, KeyError, OSError, zipfile.BadZipFile) as error:
        raise InputError(f"This result's final state is damaged: {error}") from None
    if "missing" in facts:
        raise InputError(f"This result cannot be continued: {facts['missing']}")
    sea = groups["wave"] if len(groups["wave"]["frequency"]) else {"direction": facts["heading"]}
    plain = facts["plain"], list(groups.get("plain", {}).values())
    state = RunState(groups["run"], plain, facts["status"], facts["message"])
    focus = facts.get("focus") and tuple(facts["focus"])
    return state, Waves(**sea, seed=facts["seed"], length=facts.get("length"), focus=focus), facts["objects"]


def stored_waves(result: "xr.Dataset") -> Waves | None:
    """A result's sea: to the last bit if it has a final state, and otherwise as its group `setup` lists it."""
    with suppress(InputError):
        return stored_state(result)[1]
    if (setup := result.encoding.get("setup")) is None or not setup.sizes.get("wave"):
        return None
    frequency, amplitude, phase, direction = (setup[f"wave_{name}"].values for name in _WAVES)
    return Waves(frequency, amplitude, np.radians(phase), np.radians(direction))


def what_decides(attributes: dict[str, Any]) -> dict[str, Any]:
    """From a result's attributes, the keys that decide its record, by their dotted names. Its duration is none."""
    tables = json.loads(attributes["case"])
    keys = {"hull": attributes["hull_hash"]} | {
        f"hull.{k}": tables["hull"].get(k) for k in ("lpp", "panels", "sections")
    }
    waiting = [(name, tables.get(name, {})) for name in _TABLES]
    while waiting:
        name, value = waiting.pop()
        if isinstance(value, dict):
            waiting += [(f"{name}.{key}", item) for key, item in value.items()]
        elif name != "run.duration":
            # A case may have been moved with its files, and an object's address is its process's own.
            keys[name] = re.sub(r'[^"]*[/\\]| at 0x\w+', "", json.dumps(value))
    return keys


def differences(then: dict[str, Any], now: dict[str, Any]) -> str:
    """The first few keys in which two of those differ."""
    names = sorted(name for name in then | now if then.get(name) != now.get(name))
    return ", ".join(names[:5]) + " and more" * (len(names) > 5)

"""Checks for the tests of a force model."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.binding.force_set import ForceSet
from hullwave.binding.member import Member
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.state import TIME, VELOCITY
from hullwave.discovery.choices import choose
from hullwave.discovery.registry import Registry
from hullwave.errors import ComputationError, InputError, collecting, suggestion
from hullwave.kit.rig import Manoeuvre, driven_loads

__all__ = ["build_force", "check_commands", "check_force"]

_TABLE = "tested"
_MIRROR = np.array([1, -1] * 3)
_TOLERANCE = 1e-5  # of the largest load; the waves are in single precision


def build_force(model: Any, keys: Mapping[str, Any] | None = None, *, case: Case | None = None) -> Any:
    """The instance of a force class, set up for the case's ship, so that a test can call its `load` directly."""
    case, table = _with(model, keys, case)
    return prepare(case).simulated.named(table).model


def check_force(
    model: Any,
    keys: Mapping[str, Any] | None = None,
    *,
    case: Case | None = None,
    symmetric: bool = True,
    dissipative: bool = False,
) -> None:
    """Drive a force, given by name or as an object, through forced motions, and raise AssertionError at a fault.

    Its states are integrated and its `sample` is called, as in a run. Its load must be finite and not always zero,
    and a compiled model must agree with its source run as plain Python. If `symmetric`, the mirror image of a
    motion and its waves must give the mirror image of the load. If `dissipative`, it must do no net work on the
    ship in still water. `case` gives the ship, its speed, and any other forces that the model needs. The default is
    the bundled RoPax at rest.
    """
    case, table = _with(model, keys, case)
    title = prepare(case).simulated.named(table).chosen.title

    def driven(manoeuvre: Manoeuvre, *, plain: bool = False) -> tuple[np.ndarray, np.ndarray]:
        problem = prepare(case)
        forces = problem.forces if table == _TABLE else problem.simulated
        if plain:
            forces = ForceSet(
                [_plain(m) if m.chosen.name == table else m for m in forces.members], forces.calls.hull
            )
        try:
            states, loads = driven_loads(problem, forces, manoeuvre)
        except ComputationError as error:
            raise AssertionError(f"In {manoeuvre}{', as plain Python' * plain}: {error}") from None
        # Moments are brought to the size of forces, so that one tolerance serves both.
        levers = np.array([1, 1, 1, problem.ship.beam, problem.ship.lpp, problem.ship.lpp])
        return states, np.stack([loads, loads / levers])[:, :, forces.number(table)]

    acts = False
    for size in 0.1, 1.0:
        manoeuvre = Manoeuvre(MOTIONS, size, in_waves=True)
        states, (_, loads) = driven(manoeuvre)
        acts = acts or loads.any()
        if symmetric:
            mirrored = driven(replace(manoeuvre, mirrored=True))[1][1] * _MIRROR
            _agree(loads, mirrored, states, f"{title} is not symmetric between port and starboard")
        if size == 1.0:
            plain = driven(manoeuvre, plain=True)[1][1]
            _agree(loads, plain, states, f"{title} differs between its compiled and plain forms")
    if not acts:
        raise AssertionError(
            f"{title} gives no load at all, so nothing is checked. Give it keys, or a speed."
        )
    alone = [Manoeuvre((motion,), size) for motion in MOTIONS for size in (0.1, 1.0)]
    for manoeuvre in [*alone, Manoeuvre(MOTIONS, 0.3)] if dissipative else ():
        states, (loads, _) = driven(manoeuvre)
        power = loads * states[:, VELOCITY : VELOCITY + 6]
        if power.sum() > 1e-3 * np.abs(power).sum():
            mean = power.sum() / len(power)
            raise AssertionError(
                f"{title} is not dissipative: in {manoeuvre} it gives the ship {mean:.3g} W."
            )


def check_commands(
    model: Any,
    keys: Mapping[str, Any] | None = None,
    *,
    case: Case | None = None,
    table: str | None = None,
    commands: Iterable[str] | None = None,
) -> dict[str, float]:
    """Take a force through the commands that do not simulate, and raise AssertionError if a simulation disagrees.

    `rao` must be within 5 %, and `seakeeping`, `damping`, `resistance` and `criteria` within 10 %. `commands` names
    some of these. `case` gives the ship, its speed and its other forces; the default is the bundled RoPax at rest,
    with a roll damping ratio of 0.03. Set `table` to replace one of the ship's own loads, such as "radiation".
    Returns the relative error of each answer.
    """
    from hullwave.studies.conformance import COMMANDS, Trials

    names = (
        list(COMMANDS) if commands is None else [commands] if isinstance(commands, str) else list(commands)
    )
    if unknown := [name for name in names if name not in COMMANDS]:
        raise InputError(f"There is no check of a command '{unknown[0]}'. {suggestion(unknown[0], COMMANDS)}")
    case = case or Case(
        hull={"builtin": "ropax"}, forces={"damping": {"model": "roll_damping", "ratio": 0.03}}
    )
    case, table = _with(model, keys, case, table)
    with collecting([]) as notes:
        trials = Trials(case)
        found = [each for name in names for each in COMMANDS[name](trials)]
    if faults := [str(each) for each in found if not abs(each.error) <= each.tolerance]:
        raise AssertionError("\n".join([*faults, *(note for note in notes if f"[forces.{table}]" in note)]))
    return {f"{each.command}: {each.quantity}": each.error for each in found}


def _with(
    model: Any, keys: Mapping[str, Any] | None, case: Case | None, table: str | None = None
) -> tuple[Case, str]:
    """The case with the model, and its table: by default that of its `stage_one_term`, if it has one."""
    case, entry = case or Case(hull={"builtin": "ropax"}), {"model": model, **(keys or {})}
    if table is None:
        registry = Registry(case.path(file) for file in case.plugins)
        table = choose(case, registry, "force", f"forces.{_TABLE}", entry).term or _TABLE
    return case.updated({f"forces.{table}": entry}), table


def _plain(member: Member) -> Member:
    offer = member.chosen.offer
    offer = replace(offer, label=replace(offer.label, compile=False))
    return replace(member, chosen=replace(member.chosen, offer=offer))


def _agree(first: np.ndarray, second: np.ndarray, states: np.ndarray, fault: str) -> None:
    errors, size = np.abs(first - second), max(np.abs(first).max(), np.abs(second).max(), math.ulp(0))
    if errors.max() > _TOLERANCE * size:
        row, motion = np.unravel_index(errors.argmax(), errors.shape)
        raise AssertionError(
            f"{fault}: {MOTIONS[motion]} is off by {errors.max() / size:.3g} of the largest load, at "
            f"t = {states[row, TIME]:g} s."
        )

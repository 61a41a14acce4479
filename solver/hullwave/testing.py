"""Checks for the tests of a force model."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.binding.force_set import ForceSet
from hullwave.binding.member import Member
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.state import TIME, VELOCITY
from hullwave.errors import ComputationError
from hullwave.kit.rig import Manoeuvre, driven_loads

__all__ = ["build_force", "check_force"]

_TABLE = "tested"
_MIRROR = np.array([1, -1] * 3)
_TOLERANCE = 1e-5  # of the largest load; the waves are in single precision


def build_force(model: Any, keys: Mapping[str, Any] | None = None, *, case: Case | None = None) -> Any:
    """The instance of a force class, set up for the case's ship, so that a test can call its `load` directly."""
    return prepare(_with(model, keys, case)).forces.named(_TABLE).model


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
    case = _with(model, keys, case)
    title = prepare(case).forces.named(_TABLE).chosen.title

    def driven(manoeuvre: Manoeuvre, *, plain: bool = False) -> tuple[np.ndarray, np.ndarray]:
        problem = prepare(case)
        forces = problem.forces
        if plain:
            forces = ForceSet([*map(_plain, forces.members)], forces.calls.hull)
        try:
            states, loads = driven_loads(problem, forces, manoeuvre)
        except ComputationError as error:
            raise AssertionError(f"In {manoeuvre}{', as plain Python' * plain}: {error}") from None
        # Moments are brought to the size of forces, so that one tolerance serves both.
        levers = np.array([1, 1, 1, problem.ship.beam, problem.ship.lpp, problem.ship.lpp])
        return states, np.stack([loads, loads / levers])[:, :, forces.members.index(forces.named(_TABLE))]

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


def _with(model: Any, keys: Mapping[str, Any] | None, case: Case | None) -> Case:
    case = case or Case(hull={"builtin": "ropax"})
    return case.updated({f"forces.{_TABLE}": {"model": model, **(keys or {})}})


def _plain(member: Member) -> Member:
    offer = member.chosen.offer
    if member.chosen.name != _TABLE:
        return member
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

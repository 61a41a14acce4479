"""How the models of one case bear on each other: who feeds whom, and what no two may share."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hullwave.binding.member import Member, listed
from hullwave.constants import MOTIONS
from hullwave.discovery.choices import TERMS
from hullwave.errors import InputError, suggestion

CORE_LOADS = (*TERMS, "restraint")
CORE = -1  # in the place of a member's number, for one of those that the set has no model of
_OWN_CHANNELS = (
    *(f"{motion}_linear" for motion in MOTIONS),
    *(f"wave_{part}" for part in ("elevation", "frequency", "amplitude", "phase", "direction")),
)


class Wire(NamedTuple):
    """An output or a load, copied or added to a member's input. Members are given by their numbers."""

    source: int
    output: str  # for a load, its table
    target: int
    input: str
    components: int | slice | None = None  # of a load
    adds: bool = False


def wires_between(members: Sequence[Member]) -> list[Wire]:
    """An input in a tuple takes any output of its name; one in a dict takes the result's channel that it names.

    Wires that add come after those that copy.
    """
    wires = []
    given = [(n, name, other.channel(name)) for n, other in enumerate(members) for name in other.outputs]
    taken = [(n, name, other.channel(name)) for n, other in enumerate(members) for name in other.inputs]
    for target, member in enumerate(members):
        outputs = [(n, name) for n, name, _ in given if n != target]
        channels = {channel: (n, name) for n, name, channel in given if n != target}
        for attribute, channel in member.inputs.items():
            if channel is not None and channel not in channels:
                loads = _loads(members, target, attribute)
                if channel not in loads:
                    known = [*channels, *(name for name in loads if name.count(".") == 1)]
                    raise InputError(
                        f"{member.chosen.title} takes '{channel}', which no other model records. "
                        f"{suggestion(channel, known)}"
                    )
                wires.append(loads[channel])
                continue
            found = [channels[channel]] if channel else [pair for pair in outputs if pair[1] == attribute]
            found = [(n, name) for n, name in found if channel or name not in members[n].adds_to]
            if len(found) > 1:
                titles = " and ".join(members[source].chosen.title for source, _ in found)
                raise InputError(
                    f"{member.chosen.title} takes '{attribute}', which {titles} both give. To have their sum, "
                    f'give one of them adds_to = {{"{attribute}": "{attribute}"}}.'
                )
            wires += [Wire(*source, target, attribute) for source in found]
    return wires + [
        wire for source in range(len(members)) for wire in _additions(members[source], source, taken)
    ]


def _loads(members: Sequence[Member], target: int, attribute: str) -> dict[str, Wire]:
    tables = dict.fromkeys(CORE_LOADS, CORE)
    tables |= {member.chosen.name: n for n, member in enumerate(members) if not member.is_observer}
    parts: dict[str, int | slice] = {"": slice(6)} | {f".{name}": n for n, name in enumerate(MOTIONS)}
    return {
        f"force.{table}{ending}": Wire(source, table, target, attribute, components)
        for table, source in tables.items()
        for ending, components in parts.items()
        if source != target
    }


def _additions(member: Member, source: int, taken: list[tuple[int, str, str]]) -> list[Wire]:
    wires, inputs = [], [each for each in taken if each[0] != source]
    for output, wanted in ((key, name) for key, names in member.adds_to.items() for name in listed(names)):
        found = [(n, name) for n, name, channel in inputs if wanted in (name, channel)]
        if not found:
            raise InputError(
                f"{member.chosen.title} adds to '{wanted}', which no other model takes as an input. "
                f"{suggestion(wanted, {name for _, name, _ in inputs})}"
            )
        wires += [Wire(source, output, *pair, adds=True) for pair in found]
    return wires


def calling_order(members: Sequence[Member], wires: Sequence[Wire]) -> list[int]:
    """Their own order, except that a model waits for those whose outputs it takes, unless they form a ring."""
    # An integrated state is known before any call, and observers are called apart from forces.
    needs = [
        (wire.target, wire.source)
        for wire in wires
        if wire.source != CORE
        and (wire.components is not None or wire.output not in members[wire.source].states)
        and members[wire.source].is_observer == members[wire.target].is_observer
    ]
    waiting, order = list(range(len(members))), []
    while waiting:
        blocked = {target for target, source in needs if source in waiting}
        order.append(next((number for number in waiting if number not in blocked), waiting[0]))
        waiting.remove(order[-1])
    return order


def refuse_overlaps(members: Sequence[Member]) -> None:
    """No effect may be supplied twice, and no channel of the result be written twice."""
    suppliers: dict[str, str] = {}
    recorders = dict.fromkeys(_OWN_CHANNELS, "the solver")
    for member in members:
        title = member.chosen.title
        for effect in member.supplies:
            if (first := suppliers.setdefault(effect, title)) != title:
                raise InputError(
                    f"{first} and {title} both supply {effect}, which would be counted twice. Remove one."
                )
        for channel in map(member.channel, member.outputs):
            if not re.fullmatch(r"\w[^/]*", channel):
                raise InputError(f"{title}: a result cannot hold the name '{channel}'. Rename the table.")
            if (first := recorders.setdefault(channel, title)) != title:
                raise InputError(f"{first} and {title} both record '{channel}'. Rename the table.")

"""The rule assesses a ship whose active stabilisers have failed (MSC.1/Circ.1627, 3.2.2)."""

from hullwave.analyses.damping import rolling_freely
from hullwave.binding.member import Member
from hullwave.binding.wiring import CORE_LOADS
from hullwave.case.schema import Case
from hullwave.errors import warn
from hullwave_hulls.errors import unheard


def _may_be_active(member: Member) -> bool:
    is_settled = hasattr(member.model, "is_active_device") or member.chosen.name in CORE_LOADS
    return "sample" in member.methods and not (is_settled or member.is_linear_without_sample)


def switched_off(case: Case, speed: float) -> tuple[Case, list[str]]:
    """The case without its active devices and the models that need them, and the tables that were removed."""
    with unheard():
        forces = rolling_freely(case, speed, steady_flow=False).forces
    members = forces.members
    off = {n for n, member in enumerate(members) if member.is_active_device}
    # A model cannot be built without the channel that it names, or the last input that it adds to.
    while True:
        kept = {(wire.source, wire.output) for wire in forces.wires if wire.adds and wire.target not in off}
        needing = {
            wire.source if wire.adds else wire.target
            for wire in forces.wires
            if (wire.adds and (wire.source, wire.output) not in kept)
            or (not wire.adds and wire.source in off and members[wire.target].inputs[wire.input])
        }
        if needing <= off:
            break
        off |= needing
    for member in (m for n, m in enumerate(members) if n not in off and _may_be_active(m)):
        warn(
            f"The criteria count {member.chosen.title}, although it has a `sample`, as a controller would. Give it "
            "`is_active_device = True` if it could fail, or else False."
        )
    if not off:
        return case, []
    removed = [members[n].chosen for n in sorted(off)]
    warn(
        "The rule demands that active devices are off, so every part of the criteria leaves out "
        f"{' and '.join(chosen.title for chosen in removed)}."
    )
    case = case.updated({"observers": None} | {chosen.place: None for chosen in removed})
    return case, [chosen.name for chosen in removed]

"""`hullwave sea`."""

import math

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, shared_options

_SHOWN = {
    "hs": ("Significant height", "m"),
    "realised_hs": ("Significant height of this record", "m"),
    "tz": ("Zero-crossing period", "s"),
    "tp": ("Peak period", "s"),
    "heading": ("Mean heading", "°"),
    "encounter_period": ("Encounter period", "s"),
    "components": ("Components", ""),
    "directions": ("Directions", ""),
    "repeat_time": ("Repeats after", "s"),
}


@shared_options()
def command(request: Request, reply: Reply, case_file: CaseFile) -> None:
    """Describe the case's sea.

    The figure shows its spectrum, encounter spectrum and autocorrelation.
    """
    case = request.case(case_file)
    files = request.files("sea", f"{case_file.stem}_sea", case)
    sea = hw.describe_sea(case)
    found = {name: value.item() for name, value in sea.items() if not value.ndim}
    found |= sea.attrs | {"directions": sea.sizes["direction"]}
    reply.data = {key: None if math.isnan(found[key]) else found[key] for key in _SHOWN}
    reply.lines = table((), [(name, reply.data[key], unit) for key, (name, unit) in _SHOWN.items()])
    files.write(sea, reply)

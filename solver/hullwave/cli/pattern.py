"""`hullwave pattern`."""

from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, shared_options


@shared_options()
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    length: Annotated[
        float | None, typer.Option(metavar="RATIO", help="Wave length over Lpp. Default: the case's, or 1.")
    ] = None,
) -> None:
    """Draw the panel method's grids and the ship's waves."""
    case = request.case(case_file)
    files = request.files("pattern", f"{case_file.stem}_pattern", case)
    pattern = hw.wave_pattern(case, length)
    facts = pattern.attrs
    shown = {
        "length_ratio": ("Wave length", facts["length_ratio"], "Lpp"),
        "encounter_frequency": ("Encounter frequency", facts["encounter_frequency"], "rad/s"),
        "hull_panels": ("Panels on the hull", pattern.sizes["hull_panel"], ""),
        "surface_panels": ("Panels on the water", pattern.sizes["cell"], ""),
    }
    reply.data = {key: row[1] for key, row in shown.items()} | {
        key: facts[key] for key in ("speed", "heading")
    }
    reply.lines = table((), shown.values())
    files.write(pattern, reply)

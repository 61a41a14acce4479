"""`hullwave init`."""

from pathlib import Path
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import replying
from hullwave.cli.options import Json, Settings, changes_of


def command(
    mesh: Annotated[Path, typer.Argument(metavar="MESH", help="A hull file.", show_default=False)],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The new case file.")
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a first case file for a hull file.

    The case has comments, and every value that was guessed from the hull's shape is marked.
    """
    with replying(as_json) as reply:
        path = output or Path(f"{mesh.name.removesuffix('.gz').rpartition('.')[0] or mesh.name}.toml")
        case = hw.init_case(mesh, path, changes_of(settings))
        given = case.given()
        reply.data = {"output": path, "hull": given["hull"], "loading": given["loading"]}
        reply.lines = [f"Wrote {path}. Check the lines marked as guesses, then: hullwave hydrostatics {path}"]

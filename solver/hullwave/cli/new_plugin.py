"""`hullwave new-plugin`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import replying
from hullwave.cli.options import Json


def command(
    name: Annotated[
        str,
        typer.Argument(metavar="NAME", help="The name of the package and of its force.", show_default=False),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FOLDER", help="The new folder. Default: NAME.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Start a new plugin package.

    The package can be installed, and has a force and its tests.
    """
    with replying(as_json) as reply:
        folder = hw.new_plugin(name, output)
        files = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
        reply.data = {"output": folder, "files": files}
        reply.lines = [f"Wrote {folder}:", *(f"  {file}" for file in files), "", "Next:"]
        reply.lines += [f"  cd {shlex.quote(str(folder))}", "  pip install -e '.[test]'", "  pytest"]

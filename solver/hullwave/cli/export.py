"""`hullwave export`."""

from pathlib import Path
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import progress_bar, replying
from hullwave.cli.options import Json, Settings, changes_of, places_for
from hullwave.cli.side_files import mark


def command(
    result_file: Annotated[
        Path, typer.Argument(metavar="RESULT", help="The result of a simulation.", show_default=False)
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The .pvd file. Its frames go into a folder beside it."
        ),
    ] = None,
    start: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time of the first frame.")
    ] = None,
    end: Annotated[float | None, typer.Option(metavar="SECONDS", help="The time of the last frame.")] = None,
    interval: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time between frames, to the nearest step.")
    ] = None,
    follow: Annotated[bool, typer.Option("--follow", help="Move the origin along with the ship.")] = False,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write the moving hull, its pressures and the sea for ParaView.

    The result's case is run again, up to the last frame. The default is 300 frames round the largest roll.
    """
    with replying(as_json) as reply, hw.open_result(result_file, load=False) as result:
        if result.attrs.get("kind") != "simulation":
            raise hw.InputError(
                f"{result_file} is not the result of a simulation. Make one with `hullwave run`."
            )
        case = hw.case_of(result, changes_of(settings))
        places = places_for([result_file], [case])
        path = places.named(output) if output else places.side(Path(f"{result_file.stem}.pvd"), "export")
        picture = places.side(path.with_name(f"{path.stem}_pressure.png"), "export")
        with progress_bar("Exporting") as progress:
            made = hw.export(
                result,
                path,
                case,
                start=start,
                end=end,
                interval=interval,
                follow=follow,
                picture=picture,
                progress=progress,
            )
        for file in path, picture:
            mark(file, "export")
        reply.data = made | {"output": path, "plot": picture}
        reply.lines = [
            f"{made['frames']} frames from {made['start']:g} s to {made['end']:g} s are in {made['files'][-1].parent}",
            f"Wrote {path} and {picture}",
        ]

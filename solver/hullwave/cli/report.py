"""`hullwave report`."""

from pathlib import Path
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import progress_bar, replying
from hullwave.cli.options import Json, Settings, changes_of, number_list, places_for
from hullwave.cli.side_files import attributes_of, mark
from hullwave.errors import InputError

_FORMATS = {".html": "html", ".htm": "html", ".gif": "gif", ".png": "png", ".csv": "csv"}


def command(
    result_file: Annotated[
        Path, typer.Argument(metavar="RESULT", help="A NetCDF file that Hullwave wrote.", show_default=False)
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A page (.html, the default), an animation (.gif), a still (.png) or a table (.csv).",
        ),
    ] = None,
    start: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Where the animation starts.")
    ] = None,
    end: Annotated[float | None, typer.Option(metavar="SECONDS", help="Where the animation ends.")] = None,
    view: Annotated[
        str | None,
        typer.Option(
            metavar="30,15", help="The camera's bearing to port of the bow, and its height, in degrees."
        ),
    ] = None,
    pressure: Annotated[
        bool, typer.Option("--pressure", help="Colour the animation's hull by the incident sea's pressure.")
    ] = False,
    total_pressure: Annotated[
        bool,
        typer.Option(
            "--total-pressure", help="The same with diffraction and radiation. It runs the case again."
        ),
    ] = False,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Make a web page, a GIF or a CSV file of a result."""
    with replying(as_json) as reply:
        form = _FORMATS.get(output.suffix.lower()) if output else "html"
        if form is None:
            raise InputError(f"Cannot write {output}: end its name with .html, .gif, .png or .csv.")
        places, kind = places_for([result_file]), attributes_of(result_file).get("kind", "report")
        path = places.named(output) if output else places.side(Path(f"{result_file.stem}.html"), kind)
        if settings and not total_pressure:
            raise InputError("--set is for --total-pressure, which runs the result's case again.")
        if form in ("gif", "png"):
            with progress_bar("Drawing") as progress:
                hw.write_animation(
                    result_file,
                    path,
                    start=start,
                    end=end,
                    view=number_list(view, "--view"),
                    progress=progress,
                    pressure="total" if total_pressure else pressure,
                    case=_changed_case(result_file, settings) if settings else None,
                )
        elif pressure or total_pressure or (start, end, view) != (None, None, None):
            raise InputError(
                "--start, --end, --view and --pressure are for an animation: add -o NAME.gif or -o NAME.png."
            )
        elif form == "csv":
            hw.write_csv(result_file, path)
        else:
            hw.write_report(result_file, path)
            mark(path, kind)
        reply.data = {"output": path, "format": form, "bytes": path.stat().st_size}
        reply.lines = [f"Wrote {path}"]


def _changed_case(result_file: Path, settings: list[str]) -> "hw.Case":
    with hw.open_result(result_file, load=False) as result:
        return hw.case_of(result, changes_of(settings))

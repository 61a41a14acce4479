"""`hullwave booklet`."""

from pathlib import Path
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options
from hullwave.cli.study import ColourBlind, finish, running


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    gm: Annotated[
        str | None,
        typer.Option(
            metavar="1,1.5,2", help="Values of GM in metres, as a list or FROM:TO:STEP. Default: the case's."
        ),
    ] = None,
    heights: Annotated[
        str | None,
        typer.Option(
            metavar="8.5,6.5",
            help="Significant wave heights in metres. Default: from 14.5 downwards, in steps of 2.",
        ),
    ] = None,
    scatter: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A scatter table, in place of IACS Recommendation 34.")
    ] = None,
    colour_blind: ColourBlind = False,
) -> None:
    """Draw polar diagrams for many loadings and sea states.

    They are written as one NetCDF file and one PDF.
    """
    case = request.case(case_file)
    files = request.files("booklet", f"{case_file.stem}_booklet", case, picture=".pdf")
    if files.picture.suffix.lower() != ".pdf":
        raise hw.InputError(
            f"A booklet has many pages, which {files.picture} cannot hold: end its name with .pdf."
        )
    loadings, levels = number_list(gm, "--gm"), number_list(heights, "--heights")
    with running(request, files) as where:
        result = hw.booklet(case, loadings, heights=levels, scatter=scatter, **where)
    columns = {
        "gm": result["gm"],
        "hs": result["wave_height"],
        "tz": result["wave_period"],
        "max_roll": result["max_roll"].max(["speed", "heading", "realisation"]),
        "exceeded_share": result["exceeded"].any("realisation").mean(["speed", "heading"]),
    }
    rows = list(zip(*(column.values.tolist() for column in columns.values()), strict=True))
    reply.data = {
        "max_roll": float(result["max_roll"].max()),
        "diagrams": [dict(zip(columns, row, strict=True)) for row in rows],
    }
    reply.lines = table(("GM, m", "Hs, m", "Tz, s", "Largest roll, °", "Share exceeding"), rows)
    finish(result.assign_attrs(colours="colour_blind") if colour_blind else result, files, reply)

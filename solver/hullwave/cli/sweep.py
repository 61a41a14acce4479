"""`hullwave sweep`."""

from itertools import product
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, shared_options, value_list
from hullwave.cli.study import finish, running


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="TABLE.KEY=VALUES",
            help="A key and its values, as 1,2,5 or FROM:TO:STEP. Give it once or twice.",
        ),
    ],
    realisations: Annotated[
        int, typer.Option(metavar="N", help="The number of realisations of the sea at each point.")
    ] = 1,
) -> None:
    """Simulate a case over the values of one or two keys.

    One key gives response curves, and two give a stability chart.
    """
    case, values = request.case(case_file), {}
    for setting in vary:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals) or key in values:
            raise hw.InputError(f"Cannot vary '{setting}': name each key once, as in sea.amplitude=1,2,3.")
        values[key] = value_list(text, f"--vary {key}")
    files = request.files("sweep", f"{case_file.stem}_sweep", case, varied=values)
    with running(request, files) as where:
        result = hw.sweep(case, values, realisations, **where)
    axes = {result[name].long_name: result[name].values.tolist() for name in result["max_roll"].dims[:-1]}
    responses = [f"{motion}_{result.attrs['response']}" for motion in hw.MOTIONS]
    found = {name: result[name].max("realisation").values for name in ("max_roll", "capsized")}
    found |= {name: result[name].mean("realisation").values for name in responses}
    reply.data = {"values": axes, **found}
    shown = ["max_roll", *responses[2:5]]
    rows = zip(product(*axes.values()), *(found[name].ravel().tolist() for name in shown), strict=True)
    reply.lines = table((*axes, *shown), [(*point, *row) for point, *row in rows])
    finish(result, files, reply)

"""`hullwave decay`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import Request, RollUnits, TimeColumn, shared_options
from hullwave.errors import InputError

_SHOWN = {
    "period": ("Period", "s"),
    "slope": ("Slope", "per degree"),
    "intercept": ("Intercept", ""),
    "damping_ratio": ("Damping ratio at 5°", ""),
    "offset": ("Heel offset", "°"),
    "simulated_period": ("Simulated period", "s"),
    "simulated_slope": ("Simulated slope", "per degree"),
    "simulated_intercept": ("Simulated intercept", ""),
    "b1": ("b1", "N m s"),
    "b2": ("b2", "N m s²"),
}


@shared_options()
def command(
    request: Request,
    reply: Reply,
    record: Annotated[
        Path, typer.Argument(metavar="RECORD", help="A table of time and roll, or a result file.")
    ],
    case_file: Annotated[
        Path | None,
        typer.Option(
            "--case", metavar="CASE", help="Calibrate this case's linear and quadratic roll damping."
        ),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The column that holds roll, by its name or its number from 1."),
    ] = None,
    time_column: TimeColumn = None,
    units: RollUnits = None,
    scale: Annotated[
        float, typer.Option(help="The model scale, such as 68 for 1:68. Times are converted to full scale.")
    ] = 1.0,
    include: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A force of the case that the tested model also had. Repeatable."),
    ] = None,
) -> None:
    """Analyse a roll decay test.

    With --case, the roll damping of that case is calibrated to the test.
    """
    if request.settings and case_file is None:
        raise InputError("--set changes a case: give one with --case.")
    case = request.case(case_file) if case_file else None
    files = request.files("decay", f"{record.stem}_decay", *filter(None, [case]))
    result = hw.decay(
        record, case, column=column, time_column=time_column, units=units, scale=scale, include=include or ()
    )

    reply.data = {key: float(result[key]) if key in result else None for key in _SHOWN}
    start, end = result["peak_time"].values[[0, -1]]
    reply.data |= {"start": start, "end": end, "peaks": result.sizes["peak"], "scale": scale}
    reply.data["iterations"] = result.attrs.get("iterations")
    reply.data["assumed"] = json.loads(result.attrs["assumed"])
    for line in reply.data["assumed"]:
        print(line, file=sys.stderr)
    reply.lines = [f"Free decay from {start:.4g} to {end:.4g} s, with {reply.data['peaks']} peaks."]
    reply.lines += table(
        (), [(n, reply.data[key], unit) for key, (n, unit) in _SHOWN.items() if key in result]
    )
    if case:
        reply.lines += ["", f"After {reply.data['iterations']} numerical tests, the case's damping is:"]
        reply.lines += ["[forces.damping]", 'model = "roll_damping"']
        reply.lines += [f"{key} = {reply.data[key]:.5g}" for key in ("b1", "b2")]
    files.write(result, reply)

"""`hullwave damping`."""

import math
from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options


@shared_options()
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    speeds: Annotated[
        str | None,
        typer.Option(
            metavar="0,5,10", help="Speeds in m/s, as a list or FROM:TO:STEP. Default: up to Fn 0.3."
        ),
    ] = None,
    amplitudes: Annotated[
        str | None,
        typer.Option(
            metavar="5,10,20", help="Roll amplitudes in degrees, as a list or FROM:TO:STEP. Default: 1 to 25."
        ),
    ] = None,
) -> None:
    """Show the components of the roll damping.

    They are given against roll amplitude and speed.
    """
    case = request.case(case_file)
    files = request.files("damping", f"{case_file.stem}_damping", case)
    result = hw.damping(
        case, speeds=number_list(speeds, "--speeds"), amplitudes=number_list(amplitudes, "--amplitudes")
    )
    names = result["part"].values.tolist()
    reply.data = {
        str(name): result[name].values for name in result.variables if name not in ("part", "ratio")
    }
    reply.data["parts"] = dict(zip(names, result["ratio"].values, strict=True))
    reply.data["note"] = result.attrs["note"]
    own = result.sel(speed=result.attrs["speed"], method="nearest")
    own = own if amplitudes else own.sel(amplitude=[2, 5, 10, 15, 20, 25])
    columns = own["amplitude"].values, *own["ratio"].values.round(5), own["total"].values.round(5)
    columns += ([None if math.isnan(ratio) else round(ratio, 5) for ratio in own["decay"].values.tolist()],)
    reply.lines = [f"Roll damping as a fraction of critical, at {float(own['speed']) / hw.KNOT:.3g} kn"]
    reply.lines += table(("amplitude (°)", *names, "total", "free decay"), zip(*columns, strict=True))
    reply.lines += ["", result.attrs["note"]]
    files.write(result, reply)

"""`hullwave polar`."""

from typing import Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, shared_options
from hullwave.cli.study import ColourBlind, finish, running


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    colour_blind: ColourBlind = False,
    probability: Annotated[
        bool, typer.Option("--probability", help="Draw the probability of exceeding the roll limit instead.")
    ] = False,
    guidance: Annotated[
        bool,
        typer.Option(
            "--guidance",
            help="Mark the speeds and headings that the IMO's operational guidance says to avoid.",
        ),
    ] = False,
    hours: Annotated[
        float | None,
        typer.Option(metavar="H", help="The exposure time of the probability, in hours. Default: 3."),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="groups|direct",
            help="Estimate the probability from wave groups, or count it in the diagram's own simulations.",
        ),
    ] = None,
    records: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Simulations for the wave groups at each speed and heading. Default: 12."
        ),
    ] = None,
) -> None:
    """Draw a polar diagram of the largest roll.

    The ship is simulated at each speed and heading.
    """
    case = request.case(case_file)
    files = request.files("polar", f"{case_file.stem}_polar", case)
    given = {"hours": hours, "method": method, "records": records}
    risk: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    if risk and not probability:
        raise hw.InputError(f"--{next(iter(risk))} needs --probability.")
    with running(request, files) as where:
        result = (hw.risk_polar if probability else hw.polar)(case, guidance=guidance, **risk, **where)
    largest, cause = result["max_roll"].max("realisation"), str(result["asymmetry"].item())
    reply.data = {
        "max_roll": float(largest.max()),
        "speeds": result["speed"].values,
        "headings": result["heading"].values,
        "max_roll_grid": largest.values,
        "exceeded": result["exceeded"].any("realisation").values,
        "symmetric": not cause,
    }
    title, shown = "Largest roll, °", largest.round(1)
    if probability:
        reply.data |= {name: result[name].values for name in ("probability", "interval")}
        title, shown = "Probability", result["probability"].round(4)
    shown = shown.isel(heading=~result["mirrored"].values)
    header = title, *(f"{speed / hw.KNOT:.3g} kn" for speed in shown["speed"].values)
    rows = zip(shown["heading"].values, shown.values.T.tolist(), strict=True)
    reply.lines = table(header, [(f"heading {heading:g}°", *row) for heading, row in rows])
    reply.lines += [
        "",
        f"Port and starboard were both simulated, because of {cause}."
        if cause
        else "The case is symmetric, so one side of the diagram mirrors the other.",
    ]
    if guidance:
        reply.data |= {"avoid": result["avoid"].values} | {
            key: result.attrs[key] for key in ("guidance", "notice")
        }
        count = f"That is {int(result['avoid'].sum())} of the {result['avoid'].size} points."
        reply.lines += ["", f"{result.attrs['guidance']} {count}", result.attrs["notice"]]
    finish(result.assign_attrs(colours="colour_blind") if colour_blind else result, files, reply)

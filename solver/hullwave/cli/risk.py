"""`hullwave risk`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options
from hullwave.cli.study import running
from hullwave.errors import InputError
from hullwave.files import check_writable

if TYPE_CHECKING:
    import xarray as xr

_KEYS = ("probability", "interval", "rate", "rate_interval", "exceedances", "exposure")


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    limit: Annotated[float, typer.Option(metavar="DEGREES", help="The roll limit, to either side.")] = 25.0,
    hours: Annotated[float, typer.Option(metavar="H", help="The exposure time in this sea, in hours.")] = 3.0,
    method: Annotated[
        str,
        typer.Option(
            metavar="groups|direct|paper",
            help="Wave groups, direct Monte Carlo simulation, or independent groups (for comparison only).",
        ),
    ] = "groups",
    check: Annotated[bool, typer.Option("--check", help="Simulate directly as well, and show both.")] = False,
    realisations: Annotated[
        int, typer.Option(metavar="N", help="The number of realisations in the direct simulation.")
    ] = 30,
    extrapolate: Annotated[
        bool, typer.Option("--extrapolate", help="Extrapolate from simulations in higher seas as well.")
    ] = False,
    heights: Annotated[
        str | None,
        typer.Option(
            metavar="7,8,9",
            help="The Hs of those seas, in metres. Default: raised until the limit is often exceeded.",
        ),
    ] = None,
    responses: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The response set to use; it is made if there is no such file."),
    ] = None,
    hs: Annotated[
        str | None, typer.Option(metavar="4,9", help="The range of Hs of a new response set, in metres.")
    ] = None,
    tz: Annotated[
        str | None, typer.Option(metavar="8,13", help="The range of Tz of a new response set, in seconds.")
    ] = None,
    records: Annotated[
        int | None,
        typer.Option(metavar="N", help="The number of simulations in a new response set. Default: 40."),
    ] = None,
    merge: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="A minimum of the wave envelope separates two groups if it is below this share of "
            "their heights. Default: 0.7.",
        ),
    ] = None,
) -> None:
    """Estimate the probability that roll exceeds a limit.

    The default method uses a response set, which is a file of simulated roll in many wave groups.
    It is made once, and then serves a range of sea states.
    """
    from hullwave.studies.risk.extrapolation import check_heights
    from hullwave.studies.risk.study import check_request, largest_entry

    case = request.case(case_file)
    files = request.files("risk", f"{case_file.stem}_risk", case)
    check_request(case, limit, hours, method, check, responses is not None, realisations)
    higher = number_list(heights, "--heights")
    if extrapolate := extrapolate or higher is not None:
        check_heights(case, higher)
    given = {"hs": number_list(hs, "--hs"), "tz": number_list(tz, "--tz"), "records": records, "merge": merge}
    design: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    is_new = method != "direct" and not (responses and responses.exists())
    if design and not is_new:
        raise InputError(
            f"--{next(iter(design))} applies only to a new response set, and none is being made. Leave it out."
        )
    stored = responses or (files.beside("_responses.nc", "responses") if is_new else None)
    with running(request, files) as where:
        made = None
        if is_new and stored:
            check_writable(stored)
            made = hw.response_set(case, largest=largest_entry(limit), **design, **where)
            hw.save_result(made, stored)
        used = None if method == "direct" else stored
        result = hw.risk(
            case,
            limit,
            hours,
            method=method,
            check=check,
            responses=used,
            realisations=realisations,
            extrapolate=higher or extrapolate,
            **where,
        )

    studies = [study.attrs for study in (made, result) if study is not None]
    failures, notes = (
        [each for study in studies for each in json.loads(study[key])] for key in ("failures", "warnings")
    )
    reply.data = _figures(result) | {"method": method, "limit": limit, "hours": hours, "responses": used}
    answers = {method: reply.data}
    if check:
        answers["direct"] = reply.data["check"] = _figures(result, "direct_")
    if extrapolate:
        ladder = result.sel(level=limit)
        seas = {key: ladder[f"ladder_{key}"].values for key in ("hs", "exceedances", "exposure", "used")}
        answers["extrapolated"] = reply.data["extrapolated"] = _figures(result, "extrapolated_") | {
            "seas": seas
        }
    reply.data |= {
        "runs": sum(study["runs"] for study in studies),
        "failed": len(failures),
        "failures": failures,
    }
    reply.data |= {"disturbance": result.attrs["disturbance"], "warnings": list(dict.fromkeys(notes))}
    rows = [
        (
            name,
            *(float(f"{p:.3g}") for p in (found["probability"], *found["interval"], found["rate"])),
            found["exceedances"],
            round(found["exposure"]),
        )
        for name, found in answers.items()
    ]
    reply.lines = [f"Roll above {limit:g}° within {hours:g} h"]
    reply.lines += table(
        ("", "Probability", "95 % from", "to", "Clusters/h", "Counted", "Hours at sea"), rows
    )
    reply.lines += filter(None, [result.attrs.get("settle_note"), result.attrs["disturbance_note"]])
    if is_new:
        reply.lines += [f"For other sea states, add --responses {stored}"]
    reply.exit_code = 1 if failures else 0
    files.write(result, reply)


def _figures(result: "xr.Dataset", prefix: str = "") -> dict[str, Any]:
    curve = {key: result[f"{prefix}curve_{key}"].values for key in _KEYS[:-1]}
    return {key: result[prefix + key].values.tolist() for key in _KEYS} | {
        "curve": {"limit": result["level"].values, **curve}
    }

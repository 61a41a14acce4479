"""`hullwave risk`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options
from hullwave.cli.outputs import Outputs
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
    limit: Annotated[
        float | None,
        typer.Option(
            metavar="VALUE", help="The limit, in the channel's units in a result. Default: 25° of roll."
        ),
    ] = None,
    hours: Annotated[float, typer.Option(metavar="H", help="The exposure time in this sea, in hours.")] = 3.0,
    method: Annotated[
        str,
        typer.Option(
            metavar="groups|direct|subset|paper",
            help="Wave groups, direct Monte Carlo simulation, subset simulation, or independent groups (for "
            "comparison only).",
        ),
    ] = "groups",
    channel: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="The response, for subset or direct: a variable of a result, or capsize."
        ),
    ] = "roll",
    side: Annotated[
        str,
        typer.Option(
            metavar="both|above|below", help="Whether its size, or its value, is to pass the limit."
        ),
    ] = "both",
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", help="The samples in each stage of a subset simulation. Default: 400."),
    ] = None,
    populations: Annotated[
        int | None,
        typer.Option(metavar="N", help="The number of independent subset simulations. Default: 8."),
    ] = None,
    diagnostics: Annotated[
        bool, typer.Option("--diagnostics", help="Draw how the answer was reached, in a second figure.")
    ] = False,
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
    """Estimate the probability that roll, or another response, exceeds a limit.

    The default method uses a response set, which is a file of simulated roll in many wave groups.
    It is made once, and then serves a range of sea states. Subset simulation is slower, but needs no fitted
    equation, holds for any channel, and writes the waves of its events as cases.
    """
    from hullwave.studies.risk.extrapolation import check_heights
    from hullwave.studies.risk.study import asked_for, check_options, check_request, largest_entry
    from hullwave.studies.risk.subset.study import POPULATIONS

    case = request.case(case_file)
    files = request.files("risk", f"{case_file.stem}_risk", case)
    response, level = asked_for(case, channel, side, limit)
    check_request(case, level, hours, method, check, responses is not None, realisations, response)
    check_options(method, response, extrapolate or heights is not None, samples, populations)
    higher = number_list(heights, "--heights")
    if extrapolate := extrapolate or higher is not None:
        check_heights(case, higher)
    given = {"hs": number_list(hs, "--hs"), "tz": number_list(tz, "--tz"), "records": records, "merge": merge}
    design: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    has_set = method not in ("direct", "subset")
    is_new = has_set and not (responses and responses.exists())
    if design and not is_new:
        raise InputError(
            f"--{next(iter(design))} applies only to a new response set, and none is being made. Leave it out."
        )
    stored = responses or (files.beside("_responses.nc", "responses") if is_new else None)
    if diagnostics and method == "direct" and response != type(response)():
        raise InputError("A direct count of a channel has no diagnostics. Leave out --diagnostics.")
    second = files.second_picture("diagnostics") if diagnostics else None
    numbers = range(1, (populations or POPULATIONS) + 1) if method == "subset" else ()
    event_files = [files.beside(f"_event_{number}.toml") for number in numbers]
    with running(request, files) as where:
        made = None
        if is_new and stored:
            check_writable(stored)
            made = hw.response_set(case, largest=largest_entry(level), **design, **where)
            hw.save_result(made, stored)
        used = stored if has_set else None
        result = hw.risk(
            case,
            limit,
            hours,
            method=method,
            check=check,
            responses=used,
            realisations=realisations,
            extrapolate=higher or extrapolate,
            channel=channel,
            side=side,
            samples=samples,
            populations=populations,
            **where,
        )

    studies = [study.attrs for study in (made, result) if study is not None]
    failures, notes = (
        [each for study in studies for each in json.loads(study[key])] for key in ("failures", "warnings")
    )
    reply.data = _figures(result) | {"method": method, "limit": level, "hours": hours, "responses": used}
    reply.data |= {"channel": response.channel, "side": side, "units": result["level"].attrs["units"]}
    answers = {method: reply.data}
    if check:
        answers["direct"] = reply.data["check"] = _figures(result, "direct_")
    if extrapolate:
        ladder = result.sel(level=level)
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
            *(f"{p:.3g}" for p in (found["probability"], *found["interval"], found["rate"])),
            found["exceedances"],
            round(found["exposure"]),
        )
        for name, found in answers.items()
    ]
    units = {"degree": "°", "1": ""}.get(reply.data["units"], f" {reply.data['units']}")
    name = "Roll" if response.channel == "roll" else response.channel
    event = f"{name} {'below' if side == 'below' else 'above'} {level:g}{units}"
    reply.lines = [f"{'Capsize' if channel == 'capsize' else event} within {hours:g} h"]
    reply.lines += table(
        ("", "Probability", "95 % from", "to", "Clusters/h", "Counted", "Hours at sea"), rows
    )
    reply.lines += filter(None, [result.attrs.get("settle_note"), result.attrs["disturbance_note"]])
    if is_new:
        reply.lines += [f"For other sea states, add --responses {stored}"]
    if method == "subset":
        _write_events(result, case, event, event_files, files, reply)
    if second:
        files.draw(result, second, diagnostics=True)
        reply.data["diagnostics"] = second
        reply.lines += [f"The diagnostics are in {second}"]
    reply.exit_code = 1 if failures else 0
    files.write(result, reply)


def _write_events(
    result: "xr.Dataset", case: "hw.Case", event: str, paths: list[Path], files: Outputs, reply: Reply
) -> None:
    reply.data["events"], cases = [], hw.event_cases(result, case)
    for number, (each, path) in enumerate(zip(cases, paths, strict=False)):
        time, peak = (float(result[name][number]) for name in ("event_time", "event_peak"))
        files.write_case(each, path, f"{event} at t = {time:.0f} s, in waves that subset simulation found.")
        reply.data["events"].append({"case": path, "time": time, "peak": peak})
    for path in paths[len(cases) :]:  # an earlier study's would pass for this one's
        path.unlink(missing_ok=True)
    reply.lines += [f"{result.attrs['runs']:,} runs."]
    if cases:
        reply.lines += [f"{len(cases)} events are written as cases. To see one: hullwave run {paths[0]}"]


def _figures(result: "xr.Dataset", prefix: str = "") -> dict[str, Any]:
    curve = {key: result[f"{prefix}curve_{key}"].values for key in _KEYS[:-1]}
    return {key: result[prefix + key].values.tolist() for key in _KEYS} | {
        "curve": {"limit": result["level"].values, **curve}
    }

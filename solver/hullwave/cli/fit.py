"""`hullwave fit`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, RollUnits, TimeColumn, changes_of, shared_options
from hullwave.cli.study import running
from hullwave.errors import InputError

if TYPE_CHECKING:
    import xarray as xr


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    record: Annotated[
        list[Path],
        typer.Option(
            metavar="FILE", help="A table of histories or of steady amplitudes, or a result. Repeatable."
        ),
    ],
    adjust: Annotated[
        list[str],
        typer.Option(metavar="KEY,KEY", help="The keys to adjust. KEY=VALUE starts one from another value."),
    ],
    set_for: Annotated[
        list[str] | None,
        typer.Option(
            metavar="N:TABLE.KEY=VALUE", help="Change a key for record N alone, counted from 1. Repeatable."
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[CHANNEL=]NAME", help="The column of roll, or of another channel or key. Repeatable."
        ),
    ] = None,
    time_column: TimeColumn = None,
    units: RollUnits = None,
    scale: Annotated[float, typer.Option(help="The records' model scale, such as 68 for 1:68.")] = 1.0,
    start: Annotated[
        float | None,
        typer.Option(metavar="T", help="Match the records from this time, in full-scale seconds."),
    ] = None,
    end: Annotated[float | None, typer.Option(metavar="T", help="Match them up to this time.")] = None,
    shift: Annotated[
        float | None,
        typer.Option(metavar="T", help="The seconds that, added to a record's time, give the run's."),
    ] = None,
    offsets: Annotated[
        bool | None,
        typer.Option(
            "--offsets/--no-offsets", help="Fit each sensor's zero too. Default: only in a free decay."
        ),
    ] = None,
    diagnostics: Annotated[
        bool, typer.Option("--diagnostics", help="Also draw the simulations that the search started from.")
    ] = False,
) -> None:
    """Adjust keys of a case until its simulations match measurements.

    The fitted case is written beside the result.
    """
    case, changes = request.case(case_file), _changes(set_for or [], len(record))
    named = {str(number): own for number, own in enumerate(changes)}
    files = request.files("fit", f"{case_file.stem}_fit", case, varied=named)
    fitted, second = files.beside(".toml"), files.second_picture("diagnostics") if diagnostics else None
    pairs = [text.split("=", 1) if "=" in text else ["roll", text] for text in column or []]
    columns = {channel.strip(): name.strip() for channel, name in pairs}
    if len(columns) < len(pairs) or not all(columns.values()):
        raise InputError("Write each --column as channel=name, such as roll=phi, and name each channel once.")
    with running(request, files) as where:
        result = hw.fit(
            case,
            record,
            _starts(adjust),
            changes=changes,
            column=columns,
            time_column=time_column,
            units=units,
            scale=scale,
            start=start,
            end=end,
            shift=shift,
            offsets=offsets,
            **where,
        )
    _tell(result, reply)
    names = ", ".join(file.name for file in record)
    files.write_case(
        result.encoding["case"], fitted, f"With {', '.join(reply.data['values'])} fitted to {names}."
    )
    reply.data["case"] = fitted
    reply.lines += ["", f"{result.attrs['runs']} runs. The fitted case is {fitted}"]
    if second:
        files.draw(result, second, diagnostics=True)
        reply.data["diagnostics"] = second
    reply.exit_code = 0 if reply.data["converged"] else 1
    files.write(result, reply)


def _starts(adjust: list[str]) -> dict[str, float | None]:
    items = [item.partition("=") for text in adjust for item in text.split(",")]
    try:
        starts = {key.strip(): float(value) if equals else None for key, equals, value in items}
    except ValueError:
        starts = {}
    if len(starts) < len(items):
        raise InputError(
            "Write --adjust as keys with commas between them, each once, such as loading.gm,loading.kxx=9."
        )
    return starts


def _changes(settings: list[str], count: int) -> list[dict[str, Any]]:
    changes: list[dict[str, Any]] = [{} for _ in range(count)]
    for text in settings:
        number, _, setting = text.partition(":")
        if not (number.strip().isdecimal() and 1 <= int(number) <= count):
            raise InputError(
                f"--set-for '{text}' must begin with a record's number, from 1 to {count}, and a colon."
            )
        changes[int(number) - 1] |= changes_of([setting])
    return changes


def _tell(result: "xr.Dataset", reply: Reply) -> None:
    keys, attributes = result["key"].values.tolist(), result.attrs
    data = {
        name: dict(zip(keys, result[name].values.tolist(), strict=True))
        for name in ("values", "intervals", "starts")
    }
    names = "record", "name", "channel", "units", "rms_error", "relative_error"
    series = list(zip(*(result[f"series_{name}"].values.tolist() for name in names), strict=True))
    reply.data = data | {
        "rms_error": float(result["rms_error"]),
        "series": [dict(zip(names, each, strict=True)) for each in series],
        "correlation": result["correlation"].values,
        **{name: json.loads(attributes[name]) for name in ("indistinguishable", "unknowns", "assumed")},
        "converged": bool(attributes["converged"]),
        "runs": attributes["runs"],
        "reused": result.encoding["reused"],
    }
    for line in reply.data["assumed"]:
        print(line, file=sys.stderr)
    rows = [
        (
            key,
            *(
                f"{value:.5g}"
                for value in (data["starts"][key], data["values"][key], *data["intervals"][key])
            ),
            units * (units != "1"),
        )
        for key, units in zip(keys, result["key_units"].values, strict=True)
    ]
    reply.lines = table(("", "Start", "Fitted", "95 % from", "to", ""), rows)
    rows = [(name, channel, error, units) for _, name, channel, units, error, _ in series]
    reply.lines += ["", *table(("Record", "Channel", "RMS error", ""), rows)]

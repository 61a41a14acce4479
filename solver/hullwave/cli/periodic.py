"""`hullwave periodic`."""

import json
from typing import Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options, value_list
from hullwave.cli.study import running

_GRID = "FROM:TO:STEP"


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TABLE.KEY=FROM:TO",
            help="A key and its range. Give it once or twice; the second may have a list, or FROM:TO:STEP. "
            "Default: the wave, from nothing to the case's own.",
        ),
    ] = None,
    basins: Annotated[
        bool, typer.Option("--basins", help="Map the motion that each initial heel and roll rate leads to.")
    ] = False,
    heels: Annotated[str | None, typer.Option(metavar=_GRID, help="The basins' heels, in degrees.")] = None,
    roll_rates: Annotated[
        str | None, typer.Option(metavar=_GRID, help="The basins' roll rates, in degrees per second.")
    ] = None,
    growth: Annotated[
        bool, typer.Option("--growth", help="Draw roll's growth rate too, in a second figure.")
    ] = False,
) -> None:
    """Find the periodic motions in a regular wave, stable or not.

    One key gives a bifurcation diagram, and two give the boundaries of instability and of coexisting motions.
    """
    from hullwave.studies.periodic.summary import summary_of

    case, values = request.case(case_file), {}
    for setting in vary or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals) or key in values:
            raise hw.InputError(f"Cannot vary '{setting}': name each key once, as in sea.amplitude=0.2:3.")
        values[key] = _values(text, key)
    grid = {"heels": number_list(heels, "--heels"), "roll_rates": number_list(roll_rates, "--roll-rates")}
    files = request.files("periodic", f"{case_file.stem}_periodic", case)
    second_picture = files.second_picture("growth") if growth else None
    with running(request, files) as where:
        result = hw.periodic(case, values, basins=basins, **grid, **where)
    failures, reused = json.loads(result.attrs["failures"]), result.encoding["reused"]
    reply.data = summary_of(result)
    reply.lines = _lines(reply.data)
    reply.data |= {
        "runs": result.attrs["runs"],
        "reused": reused,
        "failed": len(failures),
        "failures": failures,
    }
    reply.exit_code = 1 if failures else 0
    if second_picture:
        reply.data["growth_plot"] = second_picture
    files.write(result, reply)
    if second_picture:
        files.draw(result, second_picture, quantity="growth_rate")
        reply.lines.append(f"Wrote {second_picture}")


def _values(text: str, key: str) -> list[Any]:
    from hullwave.discovery.reading import parse_value

    ends = text.split(":")
    return [parse_value(end.strip()) for end in ends] if len(ends) == 2 else value_list(text, f"--vary {key}")


def _lines(found: dict[str, Any]) -> list[str]:
    from hullwave.studies.periodic.summary import outcome_name

    key, *second = found["keys"]

    def span(values: list[float], digits: str = ".4g") -> str:
        ends = dict.fromkeys(format(each, digits) for each in (min(values), max(values)))
        return " to ".join(ends)

    def stability(flags: list[bool]) -> str:
        inner = flags[1:-1] or flags
        return "stable" if all(inner) else "partly stable" if any(flags) else "unstable"

    if second:
        header = "boundary", "waves in a cycle", key, *second
        rows = [
            (each["kind"].replace("_", " "), each["periods"], span(each["value"]), span(each["second_value"]))
            for each in found["boundaries"]
        ]
        lines = table(header, rows) if rows else ["There is no bifurcation in this range."]
    else:
        lines = table(
            ("branch", "waves in a cycle", key, "roll amplitude, °", "stability"),
            [
                (n, b["periods"], span(b["value"]), span(b["roll_amplitude"], ".1f"), stability(b["stable"]))
                for n, b in enumerate(found["branches"])
            ],
        )
        points = [
            (each["kind"].replace("_", " "), each["branch"], each["value"], f"{each['roll_amplitude']:.1f}")
            for each in found["bifurcations"]
        ]
        header = "bifurcation", "branch", key, "roll amplitude, °"
        lines += ["", *(table(header, points) if points else ["There is no bifurcation in this range."])]
        lines += [
            f"Stable motions coexist for {key} from {span(each['value'])}." for each in found["coexistence"]
        ]
    if basins := found.get("basins"):
        shares = [(outcome_name(m["roll_amplitude"], m["heel"]), m["share"]) for m in basins["motions"]]
        shares += [(name, basins[name]) for name in ("capsized", "grounded", "unsettled") if basins[name]]
        lines += [
            "",
            *table(("outcome", "share of the starts"), [(n, f"{share:.1%}") for n, share in shares]),
        ]
    return lines

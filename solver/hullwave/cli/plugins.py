"""`hullwave plugins`."""

import json
import textwrap
from pathlib import Path
from typing import Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import replying, table
from hullwave.cli.options import Json, Settings, changes_of, places_for
from hullwave.cli.outputs import write_json
from hullwave.errors import InputError, suggestion


def command(
    case_file: Annotated[
        Path | None,
        typer.Argument(metavar="[CASE]", help="A case whose plugin files are run and listed too."),
    ] = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show only this model, with its whole description.")
    ] = None,
    settings: Settings = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the list to this JSON file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the available models.

    Each is shown with its keys, units and origin. Plugins that fail to load are listed too.
    """
    with replying(as_json) as reply:
        from hullwave.discovery.reading import read_case_file

        if settings and not case_file:
            raise InputError("--set changes a case: give one.")
        case = read_case_file(case_file, changes_of(settings)) if case_file else None
        if output:
            places_for(filter(None, [case_file]), filter(None, [case])).named(output)
            if output.suffix.lower() != ".json":
                raise InputError(f"Cannot write {output}: end its name with .json.")
        reply.data = hw.list_plugins(case)
        if model:
            names = [each["name"] for each in reply.data["models"]]
            reply.data["models"] = [m for m in reply.data["models"] if m["name"].lower() == model.lower()]
            if not reply.data["models"]:
                raise InputError(f"There is no model called '{model}'. {suggestion(model, names)}")
        for each in reply.data["models"]:
            reply.lines += _described(each, whole=bool(model))
        for each in reply.data["broken"]:
            reply.lines += [
                f"Broken: {each['origin']} {each['version']}",
                textwrap.indent(each["error"], "    "),
                "",
            ]
        del reply.lines[-1]
        if output:
            write_json(reply, output)


def _described(model: dict[str, Any], *, whole: bool) -> list[str]:
    kind = "compiled " * model["compiled"] + model["kind"].replace("_", " ")
    text = model["description"] if whole else model["description"].partition("\n\n")[0]
    rows = [
        (key["name"], key["type"], key["units"] or "", _default(key), key["range"] or "")
        for key in model["parameters"]
    ]
    keys = [f"  {line}" for line in table((), rows)]
    body = [f"    {line}".rstrip() for line in [*text.splitlines(), *keys]]
    return [f"{model['name']}: {kind}, from {model['origin']} {model['version']}", *body, ""]


def _default(key: dict[str, Any]) -> str:
    if key["default"] is None:
        return "required" if key["required"] else "optional"
    return "default " + textwrap.shorten(json.dumps(key["default"], default=str), 40)

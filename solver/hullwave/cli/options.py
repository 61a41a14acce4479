"""The arguments that the commands share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from decimal import Decimal, InvalidOperation
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import replying
from hullwave.cli.inputs import files_of_argument, files_of_case
from hullwave.cli.outputs import Outputs, Places, outputs
from hullwave.errors import InputError
from hullwave.files import is_netcdf

CaseFile = Annotated[
    Path,
    typer.Argument(
        metavar="CASE",
        help="A case file, or a result file whose case is to be used again.",
        show_default=False,
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="TABLE.KEY=VALUE",
        help="Change a key of the case. An empty value removes the key. Repeatable.",
    ),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON object, and nothing else, to standard output.")
]
TimeColumn = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The column that holds time, by its name or its number from 1."),
]
RollUnits = Annotated[str | None, typer.Option(metavar="deg|rad", help="The units of roll.")]
Lengths = Annotated[
    str | None,
    typer.Option(metavar="0.5,1,1.5", help="Wave lengths divided by Lpp, as a list or FROM:TO:STEP."),
]
_MOST_VALUES = 100_000


@dataclass(frozen=True)
class Request:
    """The values of the shared options."""

    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="The number of parallel processes. Default: one for each core."),
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler instead.")
    ] = None
    settings: Settings = None
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The name of the NetCDF file or of the picture. The other is written beside it.",
        ),
    ] = None
    arguments: tuple[Path, ...] = ()
    """The command's own arguments and options that are paths. Each is an input."""

    def files(
        self,
        kind: str,
        default_stem: str,
        *cases: "hw.Case",
        varied: Mapping[str, Any] | None = None,
        picture: str = ".png",
        page: bool = False,
    ) -> Outputs:
        """Where a dataset of this `kind` goes, clear of the command's arguments and of the files of its cases."""
        places = places_for(self.arguments, cases, varied)
        return outputs(self.output, default_stem, kind, places, picture=picture, page=page)

    def case(self, path: Path) -> "hw.Case":
        """The case with its --set changes."""
        try:
            if is_netcdf(path):
                return hw.case_of(hw.open_result(path, load=False), changes_of(self.settings))
            return hw.load_case(path, changes_of(self.settings))
        except InputError as error:
            if self.settings and "contradict" in str(error):
                error.add_note("To remove a key of the case, set it to nothing: --set table.key=")
            raise


def places_for(
    arguments: Iterable[Path], cases: Iterable["hw.Case"] = (), varied: Mapping[str, Any] | None = None
) -> Places:
    """Where a command may write that reads these files and these cases."""
    inputs = [file for path in arguments for file in files_of_argument(path)]
    return Places(inputs + [file for case in cases for file in files_of_case(case, varied or {})])


def shared_options(*, study: bool = False) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Make a command of a function `(request, reply, ...)`. It gains --set, -o, --json, and a study's workers."""
    kinds = {f.name: f.type for f in fields(Request)[0 if study else 2 : -1]}

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        def command(as_json: bool, **given: Any) -> None:
            shared = {name: given.pop(name) for name in kinds}
            values = [
                item for value in given.values() for item in (value if isinstance(value, list) else [value])
            ]
            paths = tuple(value for value in values if isinstance(value, Path))
            with replying(as_json) as reply:
                function(Request(**shared, arguments=paths), reply, **given)

        parameters = [*signature(function).parameters.values()][2:]
        parameters += [Parameter(n, Parameter.KEYWORD_ONLY, default=None, annotation=kinds[n]) for n in kinds]
        parameters += [Parameter("as_json", Parameter.KEYWORD_ONLY, default=False, annotation=Json)]
        command.__doc__, command.__annotations__ = (
            function.__doc__,
            {p.name: p.annotation for p in parameters},
        )
        vars(command)["__signature__"] = Signature(parameters)
        return command

    return decorate


def changes_of(settings: list[str] | None) -> dict[str, Any]:
    """The --set options, as `Case.updated` takes them."""
    from hullwave.discovery.reading import parse_setting

    return dict(map(parse_setting, settings or []))


def value_list(text: str, option: str) -> list[Any]:
    """The values of `1,2,5`, or of `FROM:TO:STEP` with both its ends."""
    from hullwave.discovery.reading import parse_value

    try:
        first, last, step = map(Decimal, text.split(":"))
    except (ValueError, InvalidOperation):
        return list(
            parse_value(text if text.lstrip().startswith("[") and text.count("[") == 1 else f"[{text}]")
        )
    usable = all(part.is_finite() for part in (first, last, step)) and step
    if not usable or not 1 <= (last - first) / step < _MOST_VALUES:
        raise InputError(f"{option}: '{text}' must be FROM:TO:STEP, with a step that fits between its ends.")
    kind = int if all(part.strip().lstrip("+-").isdigit() for part in text.split(":")) else float
    return [kind(first + number * step) for number in range(int((last - first) / step) + 1)]


def number_list(text: str | None, option: str) -> list[float] | None:
    """As `value_list`, for an option that takes only numbers."""
    values = None if text is None else value_list(text, option)
    try:
        return None if values is None else [float(str(value)) for value in values]
    except ValueError:
        raise InputError(
            f"{option} takes numbers with commas between them, or FROM:TO:STEP, not '{text}'."
        ) from None

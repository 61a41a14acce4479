"""`hullwave compare`."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, progress_bar, table
from hullwave.cli.options import Request, changes_of, shared_options
from hullwave.constants import MOTIONS
from hullwave.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

_SHOWN = {
    "max_roll": "largest roll (°)",
    "roll_amplitude": "final (°)",
    "roll_period": "period (s)",
    "onset_time": "onset (s)",
    "roll_std": "σ roll (°)",
    "heave_std": "σ heave (m)",
    "pitch_std": "σ pitch (°)",
}


@shared_options()
def command(
    request: Request,
    reply: Reply,
    files: Annotated[
        list[Path], typer.Argument(metavar="CASE...", help="Case files or results.", show_default=False)
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TABLE.KEY=A,B",
            help="Values to try. The value 'none' removes a key or a model. Repeatable.",
        ),
    ] = None,
    measured: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measured time histories to overlay.")
    ] = None,
    scale: Annotated[float, typer.Option(help="The measurements' model scale, such as 50 for 1:50.")] = 1.0,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CHANNEL=NAME",
            help="The measured file's column for a channel or for time, such as roll=phi.",
        ),
    ] = None,
    shift: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Full-scale seconds to add to the measured time. Default: the best fit."
        ),
    ] = None,
) -> None:
    """Compare variants of a case, and measurements.

    The variants are run in the same waves, and their time histories are overlaid.
    """
    from hullwave.studies.compare.study import names_for, read_subject

    if len({file.resolve() for file in files}) < len(files):
        raise InputError("A file is given twice: give each once.")
    varied, changes = dict(map(_variation, vary or [])), changes_of(request.settings)
    if len(varied) < len(vary or []):
        raise InputError("A key is varied twice: give all its values in one --vary.")
    subjects = {name: read_subject(file, changes) for name, file in zip(names_for(files), files, strict=True)}
    cases = [subject for subject in subjects.values() if isinstance(subject, hw.Case)]
    written = request.files("comparison", f"{files[0].stem}_compare", *cases, varied=varied)
    if changes and not cases:
        raise InputError("--set changes a case, and these files are results.")
    columns = {
        channel.strip(): name.strip() for channel, _, name in (text.partition("=") for text in column or [])
    }
    if len(columns) < len(column or []) or not all(columns.values()):
        raise InputError("Write each --column as channel=name, such as roll=phi, and name each channel once.")
    with progress_bar("Comparing") as progress:
        comparison = hw.compare(
            subjects, varied, measured=measured, scale=scale, columns=columns, shift=shift, progress=progress
        )
    _tell(comparison, reply)
    if measured:
        _tell_errors(comparison, reply)
    written.write(comparison, reply)


def _variation(text: str) -> tuple[str, list[Any]]:
    from hullwave.discovery.reading import parse_value

    key, equals, listed = (part.strip() for part in text.partition("="))
    if not (key and equals and listed):
        raise InputError(f"Cannot read --vary '{text}': write it as table.key=a,b.")
    # Commas inside brackets or quotes belong to a value.
    values, depth = [""], 0
    for piece in re.split(r"""("[^"]*"|'[^']*'|[][{},])""", listed):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and not depth:
            values.append("")
        else:
            values[-1] += piece
    if not all(value.strip() for value in values):
        raise InputError(f"--vary '{text}' has an empty value. To remove the key, write none.")
    return key, [None if value.strip().lower() == "none" else parse_value(value.strip()) for value in values]


def _tell_errors(comparison: "xr.Dataset", reply: Reply) -> None:
    from hullwave.studies.compare.measured import ERRORS

    reply.data["shift"], rows = comparison["shift"].item(), []
    for number, variant in enumerate(reply.data["variants"]):
        variant["errors"] = {}
        for channel in comparison["channel"].values.tolist():
            one = comparison.isel(variant=number).sel(channel=channel)
            variant["errors"][channel] = found = {name: one[name].item() for name in ERRORS}
            rows.append((variant["name"], f"{channel}, {one['channel_units'].item()}", *found.values()))
    reply.lines += ["", f"Against the measurement, shifted by {reply.data['shift']:.4g} s"]
    reply.lines += table(("variant", "channel", *(name.replace("_", " ") for name in ERRORS)), rows)


def _tell(comparison: "xr.Dataset", reply: Reply) -> None:
    from hullwave.results.comparison import FIGURES

    def figure(variant: "xr.Dataset", name: str) -> float | None:
        return None if math.isnan(value := variant[name].item()) else value

    variants: list[dict[str, Any]] = []
    for number in range(comparison.sizes["variant"]):
        variant = comparison.isel(variant=number)
        told = {"name": variant["variant"].item(), "status": variant["status"].item()}
        told |= {name: figure(variant, name) for name in (*FIGURES, *(f"{motion}_std" for motion in MOTIONS))}
        power = variant["mean_power"].dropna("model")
        variants.append(told | {"mean_power": dict(zip(power["model"].values, power.values, strict=True))})
    attributes, names = comparison.attrs, [variant["name"] for variant in variants]
    reply.data = {
        "variants": variants,
        "same_waves": bool(attributes["same_waves"]),
        "start": attributes["start"],
    }
    reply.lines = [
        "The variants meet the same waves."
        if attributes["same_waves"]
        else "The variants meet different waves."
    ]
    rows = [(v["name"], v["status"], *(v[key] for key in _SHOWN)) for v in variants]
    reply.lines += table(("variant", "status", *_SHOWN.values()), rows)
    reply.lines += ["", f"Mean power given to the ship (W), from t = {attributes['start']:.4g} s"]
    models = comparison["model"].values.tolist()
    reply.lines += table(
        ("force", *names), [(m, *(v["mean_power"].get(m) for v in variants)) for m in models]
    )
    reply.exit_code = int(any(variant["status"] in ("failed", "diverged") for variant in variants))

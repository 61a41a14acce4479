"""`hullwave resistance`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, progress_bar, table
from hullwave.cli.options import CaseFile, Lengths, Request, number_list, shared_options

if TYPE_CHECKING:
    import xarray as xr


@shared_options()
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    lengths: Lengths = None,
    froudes: Annotated[str | None, typer.Option(metavar="0,0.1,0.2", help="Froude numbers.")] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="maruo (the default), gerritsma_beukelman, snnm, stawave2, or a plugin's. Give several, "
            "with commas, to compare them.",
        ),
    ] = None,
    file: Annotated[
        Path | None, typer.Option("--table", metavar="FILE", help="Interpolate in your own table instead.")
    ] = None,
    short_waves: Annotated[
        bool, typer.Option("--short-waves", help="Add the resistance of short waves that the bow reflects.")
    ] = False,
    roll_amplitude: Annotated[
        str | None,
        typer.Option(
            metavar="DEGREES",
            help="Include parametric roll of this amplitude. Give one, or one for each speed.",
        ),
    ] = None,
    roll_damping: Annotated[
        float | None,
        typer.Option(metavar="B44", help="The viscous damping of that roll, in N m s. Default: the case's."),
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Take roll, heave and pitch from simulations.")
    ] = False,
) -> None:
    """Compute the mean added resistance in waves.

    It is given against wave length or speed, and in the case's sea.
    """
    case = request.case(case_file)
    files = request.files("resistance", f"{case_file.stem}_resistance", case)
    names = [name.strip() for name in method.split(",")] if method else []
    names += ["table"] * (file is not None and "table" not in names)
    shared: dict[str, Any] = {"short_waves": True} if short_waves else {}
    tables = [{"model": name, **shared} for name in names] or [shared]
    if file:
        tables[names.index("table")]["file"] = file.absolute()
    with progress_bar("Added resistance") as progress:
        result = hw.resistance(
            case,
            number_list(lengths, "--lengths"),
            froudes=number_list(froudes, "--froudes"),
            method=tables if any(tables) else None,
            roll_amplitude=number_list(roll_amplitude, "--roll-amplitude"),
            roll_damping=roll_damping,
            simulate=simulate,
            progress=progress,
        )
    reply.data, reply.lines = _data(result if froudes else result.isel(froude=0)), _lines(result)
    files.write(result, reply)


def _data(result: "xr.Dataset") -> dict[str, Any]:
    data = {name: result.attrs[name] for name in ("method", "heading", "hydrodynamics")}
    data["stage_one_named"] = bool(result.attrs["stage_one_named"])
    for name, values in result.variables.items():
        labels = next((axis for axis in ("part", "methods") if axis in values.dims), None)
        if labels is None:
            data[str(name)] = values.values
        elif name != labels:
            data[str(name)] = dict(zip(result[labels].values, values.values, strict=True))
    return data


def _lines(result: "xr.Dataset") -> list[str]:
    columns = {name: result[name] for name in ("coefficient", "roll_locked") if name in result}
    columns |= {str(part["part"].item()): part for part in result["parts"] if part.any()}
    columns |= {
        name: result[name] for name in ("side_force", "yaw_moment") if name in result and result[name].any()
    }
    if "by_method" in result:
        columns |= {str(other["methods"].item()): other for other in result["by_method"][1:]}
    if "roll_amplitude" in result:
        columns["roll (°)"] = result["roll_amplitude"]
    rows = [
        (froude, ratio, *(round(float(column.values[i, j]), 4) for column in columns.values()))
        for i, froude in enumerate(result["froude"].values)
        for j, ratio in enumerate(result["length_ratio"].values)
    ]
    lines = [
        f"Added resistance over ρgζ²B²/Lpp, by {result.attrs['method']}, with {result.attrs['hydrodynamics']}"
    ]
    lines += table(("Fn", "λ/Lpp", *columns), rows)
    if "mean_resistance" in result:
        means = {"kN": result["mean_resistance"]}
        titles = {"mean_side_force": "to port (kN)", "mean_yaw_moment": "yaw (kN m)"}
        means |= {title: result[name] for name, title in titles.items() if name in result}
        if "mean_by_method" in result:
            means |= {f"{other['methods'].item()} (kN)": other for other in result["mean_by_method"][1:]}
        in_sea = zip(result["froude"].values, *(mean.values / 1000 for mean in means.values()), strict=True)
        lines += ["", "The mean in the case's sea", *table(("Fn", *means), in_sea)]
    return lines

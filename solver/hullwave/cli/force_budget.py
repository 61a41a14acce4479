"""`hullwave force-budget`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, progress_bar, table
from hullwave.cli.options import Request, shared_options
from hullwave.files import is_netcdf

if TYPE_CHECKING:
    import xarray as xr


@shared_options()
def command(
    request: Request,
    reply: Reply,
    source: Annotated[
        Path,
        typer.Argument(
            metavar="RESULT", help="A simulation's result, or a case, which is then run.", show_default=False
        ),
    ],
    start: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Where the means and the cycles begin.")
    ] = None,
) -> None:
    """Give each force's work in each roll cycle, and its means.

    A result is read as it is. With --set, its case is run again with those changes.
    """
    cases = [] if is_netcdf(source) and not request.settings else [request.case(source)]
    files = request.files("force_budget", f"{source.stem}_budget", *cases)
    if cases:
        with progress_bar("Simulating") as progress:
            result = hw.simulate(cases[0], progress=progress)
    else:
        result = hw.open_result(source, load=False)
    with result:
        budget = hw.force_budget(result, start=start).load()
    reply.lines = [budget.attrs["hull_name"]]
    tell_budget(budget, reply)
    files.write(budget, reply)


def tell_budget(budget: "xr.Dataset", reply: Reply) -> None:
    """The means, the work in the cycle of largest roll, and the CPU shares if they were measured."""

    def by_name(values: "xr.DataArray") -> dict[str, Any]:
        return dict(zip(values[values.dims[0]].values.tolist(), values.values, strict=True))

    cycles = {
        name.removeprefix("cycle_"): by_name(values.T) if "model" in values.dims else values.values
        for name, values in budget.items()
        if isinstance(name, str) and "cycle" in values.dims
    }
    reply.data |= {
        name: by_name(budget[name]) for name in ("mean_power", "cpu_share", "cpu_time") if name in budget
    }
    reply.data |= {
        "track_force": {
            name: by_name(values)
            for name, values in zip(budget["direction"].values, budget["track_force"].T, strict=True)
        },
        "cycles": cycles,
    }
    columns = {
        "mean power (kW)": by_name(budget["mean_power"] / 1000),
        "along the track (kN)": by_name(budget["track_force"].sel(direction="along") / 1000),
    }
    notes = [f"The means are from {budget.attrs['start']:.5g} s to {budget.attrs['end']:.5g} s."]
    if budget.sizes["cycle"]:
        peak = budget.isel(cycle=int(budget["cycle_amplitude"].values.argmax()))
        columns["work on roll (kJ)"] = by_name(peak["roll_work"] / 1000)
        notes += [
            f"The work is that of the largest of {budget.sizes['cycle']} roll cycles, which has "
            f"{float(peak['cycle_amplitude']):.3g}° and starts at {float(peak['cycle_start']):.5g} s."
        ]
    if "cpu_share" in budget:
        columns["CPU (%)"] = by_name((100 * budget["cpu_share"]).round(1))
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [(name, *(column.get(name) for column in columns.values())) for name in names]
    reply.lines += ["", *table(("force", *columns), rows), *notes]

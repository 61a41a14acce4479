"""`hullwave run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, progress_bar, table
from hullwave.cli.force_budget import tell_budget
from hullwave.cli.hull_loads import tell_hull_loads
from hullwave.cli.motions import heading_line, statistics_table
from hullwave.cli.options import CaseFile, Request, shared_options
from hullwave.cli.outputs import Outputs
from hullwave.files import is_netcdf

if TYPE_CHECKING:
    import xarray as xr


@shared_options()
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    forces: Annotated[
        bool, typer.Option("--forces", help="Show and draw each force's work, and give its CPU share.")
    ] = False,
    check_convergence: Annotated[
        bool, typer.Option("--check-convergence", help="Repeat with a finer mesh, time step and sections.")
    ] = False,
    until: Annotated[
        float | None,
        typer.Option("--until", help="Stop at this time in s, in the sea of the whole duration."),
    ] = None,
    continue_from: Annotated[
        Path | None,
        typer.Option("--continue-from", help="Go on from this result's end, and write the whole record."),
    ] = None,
) -> None:
    """Simulate a case in the time domain."""
    case = request.case(case_file)
    stem = f"{case_file.stem}_again" if is_netcdf(case_file) else case_file.stem
    files = request.files("simulation", f"{case_file.stem}_continued" if continue_from else stem, case)
    if until is not None and check_convergence:
        raise hw.InputError("--check-convergence compares whole runs, so it cannot go with --until.")
    span: dict[str, Any] = {"until": until, "continue_from": continue_from}
    if not (forces or check_convergence or case.prescribed):
        _run_quickly(case, files, reply, span)
        return
    second = files.second_picture("forces") if forces else None
    with progress_bar("Simulating") as progress:
        result = hw.simulate(case, files.data, progress=progress, **span)
    _tell_summary(result, reply)
    if "force_mean" in result:
        _tell_captive(result, reply)
    if check_convergence:
        with progress_bar("Refining") as progress:
            _tell_convergence(hw.check_convergence(case, result, progress=progress), reply)
    if second:
        tell_budget(budget := hw.force_budget(result, case), reply)
        files.draw(budget, second)
        reply.data["forces_plot"] = second
        reply.lines += [f"Its figure is {second}"]
    tell_hull_loads(result, files, reply)
    files.finish(result, reply)


def _run_quickly(case: "hw.Case", files: Outputs, reply: Reply, span: dict[str, Any]) -> None:
    """The summary and the figure alone need no xarray."""
    from hullwave.analyses.simulate import simulate_to_file
    from hullwave.results.plain import read_plainly

    with progress_bar("Simulating") as progress:
        simulate_to_file(case, files.data, progress, **span)
    with read_plainly(files.data) as result:
        _tell_summary(result, reply)
        tell_hull_loads(result, files, reply)
        files.finish(result, reply)


def _tell_summary(result: "xr.Dataset", reply: Reply) -> None:
    from hullwave.results.summary import HEADLINES

    reply.data = hw.summarise(result)
    reply.lines = [
        result.attrs["message"] or f"Simulated {reply.data['duration']:g} s.",
        heading_line(reply.data),
    ]
    shown = HEADLINES | {"panels": ("Panels", ""), "time_step": ("Time step", "s")}
    rows = [(name, reply.data[key], unit) for key, (name, unit) in shown.items()]
    for key, value in reply.data["figures"].items():
        rows.append((result[key].attrs["long_name"].capitalize(), value, result[key].attrs["units"]))
    reply.lines += [*table((), rows), "", *statistics_table(reply.data["statistics"])]
    reply.lines += [reply.data["transient"]] if reply.data["transient"] else []


def _tell_captive(result: "xr.Dataset", reply: Reply) -> None:
    def told(title: str, loads: "xr.DataArray") -> dict[str, Any]:
        rows = dict(zip(loads["model"].values.tolist(), loads.values.round(6).tolist(), strict=True))
        shown = [(name, *row) for name, row in rows.items() if any(row)]
        reply.lines += ["", *table((title, *hw.MOTIONS), shown)] if shown else []
        return {
            name: dict(zip(hw.MOTIONS, row, strict=True))
            for name, row in zip(rows, loads.values, strict=True)
        }

    reply.lines += ["", "Loads in body axes at G, in N and N m"]
    reply.data["captive"] = captive = {"mean": told("Mean", result["force_mean"])}
    for motion in result["prescribed"].values.tolist() if "prescribed" in result else []:
        one = result.sel(prescribed=motion)
        captive[motion] = {name: one[f"prescribed_{name}"].item() for name in ("period", "amplitude")} | {
            "in_phase": told(f"In phase with {motion}", one["force_in_phase"]),
            "quadrature": told(f"With the rate of {motion}", one["force_quadrature"]),
        }


def _tell_convergence(found: dict[str, Any], reply: Reply) -> None:
    reply.data["convergence"] = found
    rows = [
        (
            name.replace("_", " "),
            r["setting"],
            r["refined"],
            *(round(100 * v, 2) for v in r["changes"].values()),
            round(100 * max(r["model_changes"].values(), key=abs, default=0.0), 2),
        )
        for name, r in found["refinements"].items()
    ]
    header = "refined", "from", "to", *(f"{name} (%)" for name in found["figures"]), "models (%)"
    verdict = f"{'Converged' if found['converged'] else 'Not converged'}: the largest change is"
    reply.lines += [
        "",
        *table(header, rows),
        f"{verdict} {found['largest_change']:.2%}, in {found['largest_figure']}.",
    ]

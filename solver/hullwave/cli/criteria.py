"""`hullwave criteria`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options
from hullwave.cli.study import running

if TYPE_CHECKING:
    import xarray as xr


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    scatter: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A scatter table, in place of the North Atlantic's.")
    ] = None,
    draughts: Annotated[
        str | None,
        typer.Option(metavar="10:12:0.5", help="Find the limiting KG at these draughts, in metres."),
    ] = None,
    kg: Annotated[
        str | None,
        typer.Option(
            metavar="16:20:0.2", help="The values of KG, in metres, among which the limit is sought."
        ),
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Also find C2 by simulation in six degrees of freedom.")
    ] = False,
    direct: Annotated[bool, typer.Option("--direct", help="Add the direct stability assessment.")] = False,
    realisations: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="One-hour simulations in each round of the direct assessment. Default: 8."
        ),
    ] = None,
) -> None:
    """Check the IMO's second-generation stability criteria.

    They cover parametric roll and pure loss of stability. The results are not for approval.
    """
    if realisations is not None and not direct:
        raise hw.InputError("--realisations needs --direct.")
    case = request.case(case_file)
    case = case.updated({"criteria.scatter": scatter.absolute()}) if scatter else case
    files = request.files("criteria", f"{case_file.stem}_criteria", case, page=True)
    asked: dict[str, Any] = {"draughts": number_list(draughts, "--draughts"), "kg": number_list(kg, "--kg")}
    asked |= {} if realisations is None else {"realisations": realisations}
    with running(request, files) as where:
        result = hw.criteria(case, simulate=simulate, direct=direct, **asked, **where)

    from hullwave.report import criteria as says

    failures = json.loads(result.attrs["failures"])
    reply.data = _figures(result) | {
        "page": files.page,
        "runs": result.attrs["runs"],
        "failed": len(failures),
        "failures": failures,
    }
    reply.lines = [result.attrs["hull_name"], *table((), says.verdicts(result))]
    parts = {
        "c1": says.checks,
        "limit_gm": says.limits,
        "simulated_c2": says.disagreements,
        "direct_rate": says.situations,
    }
    for shown in (part(result) for needs, part in parts.items() if needs in result):
        reply.lines += ["", shown.title, *table(shown.header, shown.rows)]
    reply.lines += ["", result.attrs["notice"], f"Every table is in {files.page}"]
    reply.exit_code = 1 if failures else 0
    files.write(result, reply)


def _figures(result: "xr.Dataset") -> dict[str, Any]:
    from hullwave.analyses.criteria import constants as rule
    from hullwave.studies.criteria.limits import passing_ranges

    def named(prefix: str, names: str = "") -> dict[str, Any]:
        """These variables, or else all that have the prefix."""
        every = [str(name).removeprefix(prefix) for name in result.variables if str(name).startswith(prefix)]
        return {name: result[prefix + name].values.tolist() for name in names.split() or every}

    def level_1(mode: str, standard: float, names: str) -> dict[str, Any]:
        own = {"value": float(result[f"{mode}level_1"]), "standard": standard}
        return own | named(f"{mode}level_1_") | named(mode, names) | named("", "volume_ratio")

    waterlines = "low_draught high_draught low_inertia high_inertia gm_change"
    figures = {
        "notice": result.attrs["notice"],
        "climate": result.attrs["climate"],
        "switched_off": [name for name in result.attrs["switched_off"].split(", ") if name],
        "ship": named(
            "", "lpp beam depth draught full_load_draught kg gm natural_roll_period service_speed froude"
        )
        | named("", "midship_coefficient bilge_keel_area"),
        "parametric_roll": {
            "level_1": level_1("roll_", float(result["roll_standard"]), waterlines),
            **named("", "c1 c2 steepness"),
            **named("roll_", "vulnerable effective_height"),
            "waves": named("wave_"),
            "courses": named("course_"),
        },
        "pure_loss": {
            "level_1": level_1("loss_", rule.LOSS_LEAST_GM, "low_draught low_inertia"),
            **named("", "cr1 cr2 steepness vanishing_angle heeling_lever static_heel"),
            **named("loss_", "vulnerable applies effective_height"),
        },
        "seas": named("", "hs tz") | named("sea_"),
    }
    if "limit_gm" in result:
        ranges = [passing_ranges(result["limit_kg"].values, row) for row in result["limit_passes"].values]
        figures["limits"] = named("limit_") | {"passing_kg": ranges}
    if "simulated_c2" in result:
        figures["simulated"] = named("simulated_", "c2 vulnerable roll course_c2") | named(
            "", "rule_only simulated_only"
        )
    if "direct_rate" in result:
        figures["direct"] = named("direct_")
    return figures

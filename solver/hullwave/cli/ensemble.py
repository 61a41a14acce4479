"""`hullwave ensemble`."""

from typing import Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.motions import heading_line, statistics_table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options
from hullwave.cli.study import finish, running

_ESTIMATES = {
    "roll_std": "Roll std. deviation, °",
    "roll_variance": "Roll variance, °²",
    "mean_max_roll": "Mean largest roll, °",
    "skewness": "Skewness",
    "excess_kurtosis": "Excess kurtosis",
}
_BY_LEVEL = ("level", "exceedance_rate", "exceedance_rate_interval", "clusters", "peak_rate")


@shared_options(study=True)
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    realisations: Annotated[
        int, typer.Option(metavar="N", help="The number of independent realisations of the sea.")
    ] = 20,
    levels: Annotated[
        str | None, typer.Option(metavar="10,22,30", help="Roll angles whose rates of exceedance are wanted.")
    ] = None,
) -> None:
    """Compute statistics over many realisations of the sea."""
    case, angles = request.case(case_file), number_list(levels, "--levels")
    files = request.files("ensemble", f"{case_file.stem}_ensemble", case)
    with running(request, files) as where:
        result = hw.ensemble(case, realisations, levels=angles, **where)
    intervals = [f"{name}_interval" for name in _ESTIMATES]
    names = "max_roll", "record_std", "capsized", *_ESTIMATES, *intervals, "gaussian_distance", *_BY_LEVEL
    reply.data = data = {name: result[name].values.tolist() for name in names}

    rows = [(title, data[name], *data[f"{name}_interval"]) for name, title in _ESTIMATES.items()]
    rows += [("Distance from Gaussian", data["gaussian_distance"], None, None)]
    rows += [("Largest roll, °", float(result["max_roll"].max()), None, None)]
    if result["capsized"].any():
        lost = "capsize_time", "median_capsize_time", "median_capsize_time_interval"
        data |= {name: result[name].values.tolist() for name in lost}
        rows += [("Median time to capsize, s", data[lost[1]], *data[lost[2]])]
    data |= {name: result.attrs[name] for name in ("heading", "heading_words")}
    data["statistics"] = result["statistics"].to_pandas().to_dict()
    reply.lines = [heading_line(data), *table(("", "Estimate", "95 % from", "to"), rows)]
    after = "After settling" if result.attrs["settle"] else "After the ramp"
    reply.lines += ["", *statistics_table(data["statistics"], after)]
    rates = [
        (level, rate, *interval, clusters, peaks)
        for level, rate, interval, clusters, peaks in zip(*(data[name] for name in _BY_LEVEL), strict=True)
        if angles or (level % 5 == 0 and peaks > 0)
    ]
    if rates:
        reply.lines += [
            "",
            *table(("Above, °", "Clusters/h", "95 % from", "to", "Counted", "Peaks/h"), rates),
        ]
    finish(result, files, reply)

"""`hullwave seakeeping`."""

from typing import TYPE_CHECKING, Annotated

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.hull_loads import tell_hull_loads
from hullwave.cli.options import CaseFile, Request, shared_options
from hullwave.cli.rao import Headings, Points, Speeds, conditions, each_condition, where
from hullwave.constants import MOTIONS

if TYPE_CHECKING:
    import xarray as xr

_HEADS = {
    "std": "Std. deviation",
    "significant_amplitude": "Sig. amplitude",
    "zero_crossing_period": "Period (s)",
    "most_probable_max": "Probable maximum",
}
_AT_POINTS = "heave", "immersion", "acceleration_z", "apparent_y"


@shared_options()
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    headings: Headings = None,
    speeds: Speeds = None,
    point: Points = None,
    quantity: Annotated[
        str,
        typer.Option(
            help="What the polar plot shows: a motion, or a quantity such as deck_immersion or keel_crossing_rate."
        ),
    ] = "roll",
    statistic: Annotated[
        str, typer.Option(help=f"The statistic of that quantity: {', '.join(_HEADS)}.")
    ] = "significant_amplitude",
) -> None:
    """Compute linear response spectra and statistics.

    The statistics are short-term. Several headings are drawn as a polar plot.
    """
    from hullwave.plots.seakeeping import shown

    case = request.case(case_file)
    files = request.files("seakeeping", f"{case_file.stem}_seakeeping", case)
    found = hw.seakeeping(case, **conditions(headings, speeds, point))
    found.attrs |= {"shown_quantity": quantity, "shown_statistic": statistic}
    words = shown(found, quantity, statistic)[1]
    reply.data = {name: _by(found[name], "motion") for name in _HEADS} | where(found)
    reply.data |= {"duration": found.attrs["duration"], "points": {}}
    for name in found["point"].values.tolist():
        there = found.sel(point=name)
        reply.data["points"][name] = {
            **{statistic: _by(there[f"point_{statistic}"], "quantity") for statistic in _HEADS},
            **{key: there[key].values for key in ("crossing_rate", "crossing_probability")},
            **{key: there[f"point_{key}"].values for key in ("x", "y", "height")},
        }
    if found["std"].ndim == 1:
        reply.lines = _one(found)
    else:
        rows = [
            (title, *one["significant_amplitude"].values.round(4), float(shown(one, quantity, statistic)[0]))
            for title, one in each_condition(found)
        ]
        reply.lines = [f"Significant amplitudes in metres and degrees. Drawn: {words}."]
        reply.lines += table(("", *MOTIONS, "drawn"), rows)
    tell_hull_loads(found, files, reply)
    files.write(found, reply)


def _by(values: "xr.DataArray", dimension: str) -> dict:
    return {name: values.sel({dimension: name}).values for name in values[dimension].values.tolist()}


def _one(found: "xr.Dataset") -> list[str]:
    from hullwave.analyses.seakeeping.points import QUANTITIES

    def figures(there: "xr.Dataset", prefix: str = "") -> list[float | None]:
        values = [there[prefix + name].item() for name in _HEADS]
        return [round(value, 6) if value == value else None for value in values]

    rows = [(f"{m}, {'m' if m in MOTIONS[:3] else '°'}", *figures(found.sel(motion=m))) for m in MOTIONS]
    events = []
    for name in found["point"].values.tolist():
        there = found.sel(point=name)
        rows += [
            (f"{name} {q}, {QUANTITIES[q]}", *figures(there.sel(quantity=q), "point_")) for q in _AT_POINTS
        ]
        height, chance, rate = (
            there[k].item() for k in ("point_height", "crossing_probability", "crossing_rate")
        )
        events.append((name, "wetness" if height > 0 else "emergence", height, chance, rate))
    return [
        f"At {next(each_condition(found))[0]}, over {found.attrs['duration']:.5g} s",
        *table(("", *_HEADS.values()), rows),
        "",
        *table(("Point", "Event", "Above water (m)", "Probability per cycle", "Events per hour"), events),
    ]

"""`hullwave rao`."""

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.hull_loads import tell_hull_loads
from hullwave.cli.options import CaseFile, Lengths, Request, number_list, shared_options, value_list
from hullwave.constants import KNOT, MOTIONS
from hullwave.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

Frequencies = Annotated[
    str | None, typer.Option(metavar="0.4,0.6", help="Wave frequencies in rad/s, as a list or FROM:TO:STEP.")
]
Headings = Annotated[
    str | None,
    typer.Option(metavar="0:180:15", help="Headings in degrees; 180 is head seas. Default: the case's."),
]
Speeds = Annotated[
    str | None, typer.Option(metavar="0,10kn", help="Speeds in m/s or knots. Default: the case's.")
]
Points = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=X,Y,Z",
        help="A point on board, in metres forward of midships, to port and above the keel. Repeatable.",
    ),
]
_MOST_ROWS = 25
_HEADS = {"length_ratio": "λ/Lpp", "period": "T (s)", "frequency": "ω (rad/s)"}


@shared_options()
def command(
    request: Request,
    reply: Reply,
    case_file: CaseFile,
    lengths: Lengths = None,
    periods: Annotated[str | None, typer.Option(metavar="6,8,10", help="Wave periods in seconds.")] = None,
    frequencies: Frequencies = None,
    headings: Headings = None,
    speeds: Speeds = None,
    point: Points = None,
) -> None:
    """Compute linear transfer functions (RAOs).

    They are for the case's speed and heading, or for lists of speeds and headings.
    """
    case = request.case(case_file)
    files = request.files("rao", f"{case_file.stem}_rao", case)
    waves: dict[str, Any] = {"lengths": lengths, "periods": periods, "frequencies": frequencies}
    waves = {name: number_list(text, f"--{name}") for name, text in waves.items()}
    rao = hw.rao(case, **waves, **conditions(headings, speeds, point))
    reply.data = {name: rao[name].values for name in (*_HEADS, "encounter_frequency")} | where(rao)
    for motion in MOTIONS:
        reply.data[motion] = {part: rao[part].sel(motion=motion).values for part in ("amplitude", "phase")}
    names = rao["point"].values.tolist() if "point" in rao else []
    reply.data["points"] = {
        name: {
            quantity: {
                p: rao[f"point_{p}"].sel(point=name, quantity=quantity).values for p in ("amplitude", "phase")
            }
            for quantity in rao["quantity"].values.tolist()
        }
        for name in names
    }
    along = str(rao["frequency"].dims[0])
    every = 1 if any(waves.values()) else rao.sizes[along] // _MOST_ROWS + 1
    reply.lines = ["Translations over the wave amplitude ζ, and rotations over the wave slope kζ"]
    for title, one in each_condition(rao.isel({along: slice(None, None, every)})):
        reply.lines += ["", title] if rao["amplitude"].ndim > 2 else []
        reply.lines += _rows(one["amplitude"], along)
        for name in names:
            reply.lines += ["", f"At {name}, over ζ", *_rows(one["point_amplitude"].sel(point=name), along)]
    tell_hull_loads(rao, files, reply)
    files.write(rao, reply)


def _rows(values: "xr.DataArray", along: str) -> list[str]:
    rows = [(at, *row.round(4)) for at, row in zip(values[along].values, values.values, strict=True)]
    return table((_HEADS[along], *values[values.dims[1]].values.tolist()), rows)


def conditions(headings: str | None, speeds: str | None, points: list[str] | None) -> dict[str, Any]:
    """The options that `rao` and `seakeeping` share, as their functions take them."""
    places = {}
    for text in points or []:
        name, equals, position = (part.strip() for part in text.partition("="))
        if not (name and equals) or name in places:
            raise InputError(f"Cannot use --point '{text}': write it as name=x,y,z, with a name of its own.")
        places[name] = number_list(position, "--point")
    listed = None if speeds is None else value_list(speeds, "--speeds")
    return {"headings": number_list(headings, "--headings"), "speeds": listed, "points": places}


def where(found: "xr.Dataset") -> dict[str, Any]:
    """The speed and the heading, each a number or a list."""
    return {name: found[name].values if name in found else found.attrs[name] for name in ("speed", "heading")}


def each_condition(found: "xr.Dataset") -> Iterator[tuple[str, "xr.Dataset"]]:
    """The dataset at each of its speeds and headings, with those in words."""
    varied = [name for name in ("speed", "heading") if name in found.dims]
    for place in product(*(range(found.sizes[name]) for name in varied)):
        one = found.isel(dict(zip(varied, place, strict=True)))
        speed, heading = where(one).values()
        yield f"{speed / KNOT:.3g} kn, heading {heading:.4g}°", one

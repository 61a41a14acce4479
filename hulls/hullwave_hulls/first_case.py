"""Looking at a hull file, and writing a first case for it."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullwave_hulls.errors import InputError, unheard, warn
from hullwave_hulls.geometry.mesh import Hull, Mesh
from hullwave_hulls.geometry.surface import UNITS, Surface
from hullwave_hulls.guessing.axes import CLEAR, Axes, axis_name, bow_forwardness, find_bearings
from hullwave_hulls.guessing.draught import guess_waterline
from hullwave_hulls.guessing.mistakes import check_hull, check_table
from hullwave_hulls.guessing.proportions import (
    LONGEST_SHIP,
    afloat,
    body_of,
    likely_lpp,
    likely_unit,
    rounded,
)
from hullwave_hulls.loading import build_hull, metres_per_unit
from hullwave_hulls.readers import Readers, read_surface
from hullwave_hulls.repair.seams import weld
from hullwave_hulls.repair.topology import extents

_SHORTEST_SHIP, _LONGEST_BOAT = 12.0, 130.0  # m
_HIGHEST_G = 0.7  # of the depth to the lowest deck
_FULL = 0.6  # the block coefficient from which much of a hull is box-like
_SHORTEST_FOR_PANELS = 4.0  # beams; under way the Rankine panels warn of less
_GRAVITY = 9.81


@dataclass(frozen=True)
class Stated:
    """What the user has said, and so is not guessed."""

    scale: float | Sequence[float] | None = None
    bow: str | None = None
    up: str | None = None
    baseline: float | None = None
    deck_height: float | None = None
    lpp: float | None = None
    draught: float | None = None
    volume: float | None = None


@dataclass(frozen=True)
class Guess:
    """What a hull file seems to need. Lengths are in metres, but `baseline` is the file's own coordinate."""

    units: str
    bow: str
    up: str
    baseline: float | None  # None for the lowest point
    lpp: float
    beam: float
    draught: float
    freeboard: float
    deck_height: float | None  # None if the hull has topsides
    block_coefficient: float
    km: float
    gm: float
    reasons: dict[str, str]  # by the name of the field
    repairs: tuple[str, ...]


def guess_declaration(
    path: str | Path, readers: Readers | None = None, stated: Stated | None = None
) -> Guess:
    """Guess a hull file's unit, axes and loading from its shape, and warn of each guess that is in doubt."""
    name, surface, stated = Path(path).name, read_surface(Path(path), readers or {}), stated or Stated()
    reasons: dict[str, str] = {}
    doubts: list[str] = []
    check_table(name, surface, stated.scale or 1.0)
    try:
        welded = weld(surface.mesh, [])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    axes = _axes(welded, surface, stated, reasons, doubts)
    units = _units(surface, np.abs(axes.rotation) @ extents(welded), stated, reasons)
    scale = stated.scale or UNITS[units]
    with unheard():
        hull = build_hull(name, surface, axes, scale, stated.baseline, None, True)
    _doubt_size_and_bow(hull, surface, stated, units, axes, reasons, doubts)

    lowest = float((welded.vertices @ axes.rotation[2]).min())
    datum = lowest if stated.baseline is None else stated.baseline * axes.rotation[2].sum()
    origin = -datum * np.broadcast_to(metres_per_unit(scale, surface.unit, []), 3)[2]
    line = guess_waterline(
        hull, origin, surface.waterline is not None, stated.baseline is None, stated.draught, stated.volume
    )
    reasons |= line.reasons
    baseline = 0.0 if line.is_baseline_at_origin else stated.baseline
    deck_height = stated.deck_height or line.deck_height
    doubts += [] if stated.deck_height else line.doubts

    # From here on it is the hull that the case will load, checked as it will be.
    hull = build_hull(name, surface, axes, scale, baseline, deck_height, True)
    water, lpp = (
        afloat(hull.mesh, line.draught),
        stated.lpp or rounded(max(likely_lpp(hull, line.draught), 0.4 * extents(hull.mesh)[0]), 4),
    )
    check_hull(
        hull,
        lpp=lpp,
        draught=line.draught,
        scale=scale,
        bow=axes.bow,
        up=axes.up,
        are_axes_stated=True,
    )
    if water.volume <= 0 or water.waterline_length == 0:
        raise InputError(
            f"{name} has no waterline at a draught of {line.draught:g} m, so no case can be guessed. Give "
            "--set loading.draught=METRES, or check the file."
        )
    km = line.draught + float(water.centre[2] + water.waterplane_inertia[0] / water.volume)
    bottom, deck = body_of(hull)
    common, least = min(0.05 * water.waterline_beam, 0.5 * km), km - bottom - _HIGHEST_G * (deck - bottom)
    # A body that is wider than long must be stable in pitch as well.
    least = max(least, common - float(np.diff(water.waterplane_inertia)[0]) / water.volume)
    why = "a common value" if common > least else "G is then well inside the hull"
    reasons |= {"lpp": "from the waterline at that draught", "gm": f"{why}; KM is {km:.4g} m. Or give kg"}
    for doubt in doubts:
        warn(f"{name}: {doubt}")
    return Guess(
        units=units,
        bow=axes.bow,
        up=axes.up,
        baseline=baseline,
        lpp=lpp,
        beam=water.waterline_beam,
        draught=line.draught,
        freeboard=deck - line.draught,
        deck_height=deck_height,
        block_coefficient=water.volume / (lpp * water.waterline_beam * line.draught),
        km=km,
        gm=rounded(common, 2) if common > least else rounded(least, 3),
        reasons=reasons,
        repairs=hull.repairs,
    )


def _axes(mesh: Mesh, surface: Surface, stated: Stated, reasons: dict[str, str], doubts: list[str]) -> Axes:
    bow, up = (given and axis_name(key, given) for key, given in (("bow", stated.bow), ("up", stated.up)))
    reasons["up"] = "the format says so"
    if bow and up:
        return Axes.declared(bow, up)
    z = mesh.vertices[:, 2]
    if (
        not (up or bow)
        and surface.waterline is not None
        and abs(z.max() - surface.waterline) < 0.01 * np.ptp(z)
    ):
        up = "+z"
    along = bow or ("x" if surface.is_table and (up or "+z")[1] != "x" else None)
    preferred = Axes("+y" if up and up[1] == "x" else "+x", "+y" if bow and bow[1] == "z" else "+z")
    if not (found := find_bearings(mesh, preferred, bow=along, up=up)):
        return Axes(bow or preferred.bow, up or preferred.up)
    best, *others = found
    if not up:
        is_clear = best.uprightness > CLEAR
        reasons["up"] = "the sloping sides then face the water" if is_clear else "the shape gives little sign"
        if others or not (is_clear or surface.is_table):
            also = (
                f'Half a hull can be mirrored with up = "{others[0].axes.up}" too'
                if others
                else "The shape gives little sign of it"
            )
            doubts.append(
                f'up = "{best.axes.up}" is in doubt. {also}. If it is wrong, repeat with --set hull.up=AXIS.'
            )
    return best.axes


def _units(surface: Surface, sizes: np.ndarray, stated: Stated, reasons: dict[str, str]) -> str:
    if surface.unit in UNITS.values():
        reasons["units"] = "the file says so"
        return next(name for name, unit in UNITS.items() if unit == surface.unit)
    units = likely_unit(sizes.max()) if surface.unit is None else "m"
    if stated.lpp and surface.unit is None:
        lpp = stated.lpp
        units = next((name for name, unit in UNITS.items() if 0.96 < sizes[0] * unit / lpp < 1.7), units)
    reasons["units"] = f"the hull is then {sizes[0] * UNITS[units] * (surface.unit or 1):.4g} m long"
    return units


def _doubt_size_and_bow(
    hull: Hull,
    surface: Surface,
    stated: Stated,
    units: str,
    axes: Axes,
    reasons: dict[str, str],
    doubts: list[str],
) -> None:
    length, breadth, _ = extents(hull.mesh)
    size = f"the hull is taken to be {length:.4g} m long"
    if not (stated.scale or stated.lpp):
        if length < _SHORTEST_SHIP and (length > 5 * breadth or length < 1):
            doubts.append(f"{size}, and may be a model. To enlarge it, repeat with --set hull.scale=FACTOR.")
        elif length > LONGEST_SHIP:
            doubts.append(f"{size}, which no ship is. To shrink it, repeat with --set hull.scale=FACTOR.")
        elif surface.unit is None and (units == "ft" or _LONGEST_BOAT < length < 4 * breadth):
            doubts.append(
                f'units = "{units}" is in doubt: {size}. If it is not, repeat with --set hull.units=UNIT.'
            )
    is_clear = bow_forwardness(hull) > CLEAR
    reasons["bow"] = "the other end is shaped like a stern" if is_clear else "the ends are too alike to tell"
    if not (is_clear or stated.bow):
        other = {"+": "-", "-": "+"}[axes.bow[0]] + axes.bow[1]
        doubts.append(
            f'bow = "{axes.bow}" is in doubt, since the ends are much alike. If it is wrong, write bow = "{other}".'
        )


def case_text(guess: Guess, mesh_path_as_written: str) -> str:
    """A commented case file that runs as it is, with each guess marked."""

    def guessed(key: str) -> str:
        return f"{f'{key} = {json.dumps(getattr(guess, key))}':<24} # GUESS: {guess.reasons.get(key, 'as given')}"

    wave_period = math.sqrt(2 * math.pi * guess.lpp / _GRAVITY)
    lines = [
        "# A first case, from the hull's shape alone. Correct each GUESS, and look at the picture",
        "# that `hullwave hydrostatics` draws before you trust a result.",
        *(f"# Repair: {repair}" for repair in guess.repairs),
        "",
        "[hull]",
        f"file = {json.dumps(mesh_path_as_written, ensure_ascii=False)}",
        guessed("units"),
        guessed("bow"),
        guessed("up"),
        "# baseline = 0.0         # the file's own coordinate; by default its lowest point"
        if guess.baseline is None
        else guessed("baseline"),
        guessed("lpp"),
        *([guessed("deck_height")] if guess.deck_height else []),
        "",
        "[loading]",
        guessed("draught"),
        guessed("gm"),
        "# roll_period = 20.0     # s; or kxx, by default 0.38 of the beam",
        "",
        "[sea]",
        'model = "regular"',
        f"amplitude = {rounded(min(guess.lpp / 200, guess.draught / 8, guess.freeboard / 3), 2)}",
        f"length = {guess.lpp}",
        "heading = 150            # 180 is head seas, and 90 from starboard",
        "",
        "[run]",
        'speed = 0                # m/s, or "12 kn"',
        f"duration = {rounded(40 * wave_period, 2)}",
        "",
        "[forces.damping]",
        'model = "roll_damping"',
        "ratio = 0.05             # GUESS: of critical; measure it in a decay test",
    ]
    if guess.lpp >= _SHORTEST_FOR_PANELS * guess.beam:
        knots = rounded(0.2 * math.sqrt(_GRAVITY * guess.lpp) * 3600 / 1852, 2)
        lines += [
            "",
            f"# Above about {knots:g} kn, these lines give better heave and pitch near resonance, for a longer set-up.",
            "# At any speed they give the best added resistance and drift.",
            "# [hydrodynamics]",
            '# model = "rankine"',
        ]
    if guess.block_coefficient >= _FULL:
        lines += [
            "",
            "# This hull is full. These lines add the drag at its bilges, which lowers a simulated heave resonance.",
            "# [forces.drag]",
            '# model = "cross_flow_drag"',
            '# vertical = "sections"',
            "# lateral = 0",
        ]
    return "\n".join(lines) + "\n"

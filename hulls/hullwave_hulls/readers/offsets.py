"""Hulls given as sections: ShipX, PDStrip, and tables of offsets."""

import re
from dataclasses import replace

import numpy as np

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.geometry.loft import Station, loft
from hullwave_hulls.geometry.surface import Surface
from hullwave_hulls.limits import MAX_STATIONS
from hullwave_hulls.readers.records import Records
from hullwave_hulls.text.headings import words
from hullwave_hulls.text.numerals import is_number
from hullwave_hulls.text.tables import Table, parse_table
from hullwave_hulls.text.units import conversion

_X_NAMES = ("x", "xpos", "station x", "x position", "position", "distance", "longitudinal")
_Y_NAMES = ("y", "half-breadth", "half-breadth y", "half-beam", "half-width", "hb", "offset")
_Z_NAMES = ("z", "height", "waterline z", "waterline", "wl")
_STATION_NAMES = ("station", "stations", "st", "stn", "sta", "section", "frame")
_DISTANCE = re.compile(
    r"(?i)(x|dist\w*|pos(ition)?|long(itudinal|l)?|location|from|(fwd|forward|aft) of)\b(?!.*\d)"
)
_RELATIVE = re.compile(r"(?i)2?\s*([xyz])\s*/\s*\(?\s*(?:0\.5\s*)?(?:L|Lpp|Lwl|B|T|D)(?:\s*/\s*2)?\)?")
_BUTTOCK_OR_DIAGONAL = re.compile(r"(?i)\W*(but|btk|diag|b\W*\d)")
_LABELLED_NUMBER = re.compile(r"[^\d+.-]*?([+-]?[\d.,]*\d(?:[eEdD][+-]?\d+)?)\s*([A-Za-z]*)")


def read_mgf(text: str, name: str) -> Surface:
    """ShipX: four lines of text; Lpp; then each section's number, x, point count, and y and z pairs."""
    records = Records(text, name, title_lines=4)
    records.skip_titles()
    lpp = records.line("Lpp")[0]
    stations = []
    while records:
        _, x, count = records.numbers(3, "a section's number, x and number of points")
        points = records.count(count, "the number of points", least=1)
        stations.append(Station(x, records.numbers(2 * points, f"the section at x = {x:g}").reshape(-1, 2)))
    # The format has no count of sections, so only the length shows that some are lost.
    if stations and (span := np.ptp([station.x for station in stations])) < 0.85 * lpp:
        raise InputError(
            f"{name} has sections over {span:g} of its Lpp of {lpp:g}, so it is truncated. Export it again."
        )
    return loft(stations, name)


def read_pdstrip(text: str, name: str) -> Surface:
    """PDStrip: the section count, symmetry and draught; each section's x, counts and gaps, all y, all z."""
    records = Records(text, name)
    records.skip_titles()
    what = "the number of sections"
    count = records.count(records.number(records.words(what)[0], what), what, 2, MAX_STATIONS)
    stations = []
    for _ in range(count):
        what = f"the last of its {count} sections"
        header = records.line(what)
        if len(header) < 3:
            raise records.error("expected a section's x, its number of points and its number of gaps")
        points = records.count(header[1], "the number of points", least=1)
        # A gap runs along the centreplane or the waterline, where lofting sees it from the points alone.
        gaps = records.count(header[2], "the number of gaps", most=points)
        records.numbers(max(3 + gaps - len(header), 0), "the gaps")
        stations.append(Station(header[0], records.numbers(2 * points, what).reshape(2, -1).T))
    if records and is_number(records.words("")[0]):
        raise records.error(f"numbers follow the last of the {count} sections. Correct that count")
    return replace(loft(stations, name), waterline=max(station.points[:, 1].max() for station in stations))


def read_offset_table(text: str, name: str) -> Surface:
    """The table of offsets in a text file."""
    return offsets_in(parse_table(text, name))


def offsets_in(table: Table) -> Surface:
    """Points (x, y, z) station by station, or half-breadths by station and waterline."""
    relative = [_RELATIVE.fullmatch(name) for name in table.names]
    names = tuple(found[1] if found else name for found, name in zip(relative, table.names, strict=True))
    table = replace(table, names=names)
    y, z = table.find(*_Y_NAMES), table.find(*_Z_NAMES)
    if y is not None and z is not None:
        columns = [_position_column(table, y, z), y, z]
        table.leave_out(columns, (*_STATION_NAMES, "point"))
        stations, unit = _from_points(table, columns)
    elif not table.names and table.width in (3, 4):
        table.doubt_title("x, y and z")
        stations, unit = _from_points(table, list(range(table.width))[-3:])
    else:
        stations, unit = _from_half_breadths(table)
    surface = loft(stations, table.name)
    length, half = np.ptp([station.x for station in stations]), np.abs(surface.mesh.vertices[:, 1]).max()
    # Stations that are only numbered give no length to compare the breadth with.
    is_numbered = table.find(*_STATION_NAMES) is not None and _distance_column(table) is None and length <= 21
    is_whole = any(
        abs(half / whole - 1) < 0.015 and (length < 2.5 * whole or is_numbered) for whole in (0.5, 1, 100)
    )
    return replace(
        surface, unit=unit, is_table=True, in_fractions=is_whole and (unit is None or any(relative))
    )


def _distance_column(table: Table) -> int | None:
    """The column of x: by its name, or because it keeps step with the stations' numbers beside it."""
    if (named := table.find(*_X_NAMES)) is not None:
        return named
    if (named := next((i for i, name in enumerate(table.names) if _DISTANCE.match(name)), None)) is not None:
        return named
    numbers = table.find(*_STATION_NAMES)
    if numbers is None or numbers + 1 == table.width or _LABELLED_NUMBER.fullmatch(table.names[numbers + 1]):
        return None
    pairs = [row[numbers : numbers + 2] for row in table.rows]
    values = np.array([[table.number(cell) for cell in pair] for pair in pairs if all(map(is_number, pair))])
    varies = len(values) > 2 and np.ptp(values, axis=0).all()
    return numbers + 1 if varies and abs(np.corrcoef(values.T)[0, 1]) > 0.999 else None


def _position_column(table: Table, *taken: int) -> int:
    if (x := _distance_column(table)) is not None:
        return x
    if (column := table.find(*_STATION_NAMES)) is None:
        # A grid's corner is often blank, or names both of its sides.
        spare = [n for n in range(table.width) if n not in taken]
        column = next((n for n in spare if not table.is_counter(n) or not (taken or _is_index(table))), None)
        if column is None:
            raise InputError(f"{table.name} has no column x. Its columns are: {', '.join(table.headings)}.")
        name, is_grid = table.names[column], sum(bool(_LABELLED_NUMBER.fullmatch(n)) for n in table.names) > 1
        is_corner = is_number(name or "0") or words(name) & {*_STATION_NAMES, *_Z_NAMES, "x"}
        if taken or (is_grid and not is_corner):
            table.take_for(column, (*_X_NAMES, "length"))
    if not table.unit(column):
        _warn_if_numbered(np.unique(table.column(column, gaps=True)), table, "stations")
    return column


def _is_index(table: Table) -> bool:
    """Whether the first column of a grid numbers its rows, and the second is no waterline either."""
    return table.width > 1 and table.is_counter(0) and not _LABELLED_NUMBER.fullmatch(table.names[1])


def _warn_if_numbered(values: np.ndarray, table: Table, what: str) -> None:
    values = np.sort(values[np.isfinite(values)])
    if len(values) > 2 and values[0] in (0, 1) and (np.diff(values) == 1).all():
        warn(
            f"{table.name} labels its {what} {values[0]:g} to {values[-1]:g}, and these are taken as "
            "coordinates. If they are only numbers, give their spacing in scale = [length, beam, height]."
        )


def _length_unit(table: Table, column: int) -> float | None:
    unit = table.unit(column) or "-"
    if unit != "-" and not conversion(unit, "m"):
        raise InputError(
            f'{table.name}, {table.title(column)}: "{unit}" is not a unit of length. Use m, mm, cm, ft or in.'
        )
    return conversion(unit, "m")


def _from_points(table: Table, columns: list[int]) -> tuple[list[Station], float | None]:
    units = [_length_unit(table, column) for column in columns]
    unit = next(filter(None, units), None)
    x, y, z = (
        table.column(column, gaps=True) * (own / unit if own and unit else 1)
        for column, own in zip(columns, units, strict=True)
    )
    for row, line in zip(table.rows, table.lines, strict=True):
        if any(row[column].lower() == "nan" for column in columns):
            raise InputError(
                f"{table.name}, line {line}: a coordinate is NaN. Correct it, or remove the row."
            )
    # A spreadsheet often gives x on a station's first row alone.
    x = x[np.maximum.accumulate(np.where(np.isnan(x), 0, np.arange(len(x))))]
    points = np.column_stack([x, y, z])
    is_complete = np.isfinite(points).all(axis=1)
    if len(partial := np.flatnonzero(~is_complete & (np.isfinite(y) | np.isfinite(z)))):
        warn(
            f"{table.name}: points that lack a coordinate are left out, first at line {table.lines[partial[0]]}."
        )
    points = points[is_complete]
    positions, station = np.unique(points[:, 0], return_inverse=True)
    if len(positions) > min(len(points) / 2, MAX_STATIONS):
        raise InputError(
            f"{table.name} has {len(points)} points at {len(positions)} values of x. "
            f"Give the points of a station the same x, in at most {MAX_STATIONS:,} stations."
        )
    return [Station(at, points[station == i, 1:]) for i, at in enumerate(positions)], unit


def _from_half_breadths(table: Table) -> tuple[list[Station], float | None]:
    if not table.names:
        table = table.with_first_row_as_header()
    is_along = _distance_column(table) is not None
    by_waterline = None if is_along else table.find(*_Z_NAMES)
    first = _position_column(table) if by_waterline is None else by_waterline
    # The positions come before the half-breadths, unless they end the row.
    others = range(first + 1, table.width) if first < table.width - 2 else range(first)
    labels = {i: _LABELLED_NUMBER.fullmatch(table.names[i]) for i in others}
    found = {i: label for i, label in labels.items() if label and not _BUTTOCK_OR_DIAGONAL.match(label[0])}
    if len(found) < 2:
        raise InputError(
            f"{table.name} is not a table of offsets. It needs columns x, y and z, or a column x followed "
            f"by half-breadths under the height of each waterline. Its columns are: {', '.join(table.names)}."
        )
    numbers = table.find(*_STATION_NAMES)
    unused = [i for i in range(table.width) if i not in (*found, first, numbers) and not table.is_counter(i)]
    if skipped := [table.headings[i] or f"column {i + 1}" for i in unused]:
        warn(f"{table.name}: columns that are not headed by a waterline are left out: {', '.join(skipped)}.")
    across = np.array([table.number(label[1]) for label in found.values()])
    if len(set(across)) < len(across):
        raise InputError(
            f"{table.name} has two columns for one waterline or station, among: "
            f"{', '.join(table.names[i] for i in found)}. Keep only the half-breadths."
        )
    if all(re.match(r"(?i)(wl|w\.l|st|waterline)", label[0]) and not label[2] for label in found.values()):
        _warn_if_numbered(across, table, "columns")
    unit = _length_unit(table, first)
    stated = {i: _length_unit(table, i) or conversion(label[2], "m") for i, label in found.items()}
    if len(one_of_each := {size: i for i, size in [*stated.items(), (first, unit)] if size}) > 1:
        raise InputError(
            f"{table.name} mixes units, as in {' and '.join(map(table.title, one_of_each.values()))}. Give positions, "
            "heights and half-breadths in one unit."
        )
    x, z = table.column(first), across
    breadths = np.column_stack([table.column(i, gaps=True) for i in found])
    if by_waterline is not None or (not is_along and numbers is None and np.ptp(z) > np.ptp(x)):
        x, z, breadths = z, x, breadths.T
    if (is_along or by_waterline is not None or numbers is not None) and _is_transposed(x, z, breadths):
        x, z, breadths = z, x, breadths.T
        warn(
            f'{table.name}: by the shape of the hull, "{table.headings[first]}" names the header, and not the column '
            "under it. The table is read in that way."
        )
    if np.nansum(breadths) < 0:
        breadths = -breadths  # the starboard side
    order = np.argsort(z)
    stations = [_station(at, row[order], z[order]) for at, row in zip(x, breadths, strict=True)]
    return stations, unit or next(iter(one_of_each), None)


def _is_transposed(x: np.ndarray, z: np.ndarray, breadths: np.ndarray) -> bool:
    """Whether the supposed waterlines can only be stations. A corner's name may be meant for either side."""
    sizes = np.nan_to_num(np.abs(breadths))
    along, up = sizes.max(axis=1)[np.argsort(x)], sizes.max(axis=0)[np.argsort(z)]
    is_too_tall = np.ptp(z) > 2.5 * np.ptp(x) and 4 * sizes.max() < np.ptp(z) < 50 * sizes.max()
    # A hull narrows towards both of its ends, but not towards both keel and deck.
    has_ends_up = max(up[0], up[-1]) < 0.7 * up.max() and max(along[0], along[-1]) > 0.95 * along.max()
    return bool(is_too_tall or (has_ends_up and 1 < np.ptp(z) / (np.ptp(x) or 1) < 50))


def _station(x: float, breadths: np.ndarray, heights: np.ndarray) -> Station:
    """An empty cell is a waterline that misses the hull here, or an offset to interpolate."""
    given = np.flatnonzero(np.isfinite(breadths))
    points = np.column_stack([breadths, heights])[given]
    if not (points[:, 0] > 0).any():
        return Station(x, np.column_stack([np.zeros_like(heights), heights]))
    first = given[points[:, 0] > 0][0]
    points = points[given >= first]
    if first:
        # The keel is at the last waterline that misses, but not under the baseline, where only domes reach.
        keel = 0 if heights[first - 1] < 0 <= heights[first] else heights[first - 1]
        points = np.vstack([[0, keel], points])
    if given[-1] < len(heights) - 1 and 0 < points[-1, 0] < 0.8 * points[:, 0].max():
        points = np.vstack([points, [0, heights[given[-1] : given[-1] + 2].mean()]])  # the top of a bulb
    return Station(x, points)

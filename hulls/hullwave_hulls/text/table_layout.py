"""Where a table's delimiter, titles, header, units and rows are."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from hullwave_hulls.errors import InputError
from hullwave_hulls.text.numerals import is_number
from hullwave_hulls.text.units import is_unit

MISSING = frozenset(["", "-", "--", "---", "–", "—", "nan", "na", "n/a", "#n/a", "null", "none"])
_BLANKS = " "  # stands for any run of blanks and tabs
# What a spreadsheet writes for a formula that failed: a cell, though it begins as a comment does.
_FAILED_CELL = r"#(?:N/A|NV\b|DIV/0!|(?:VALUE|VALEUR|WERT|REF|BEZUG|NAME|NOM|NUM|NOMBRE|ZAHL|NULL|SPILL)[!?])"
_COMMENT = re.compile(rf"\s*(?:(?!{_FAILED_CELL})#|%|//|!)+")
_TRAILING_COMMENT = re.compile(rf'\s+(?:(?!{_FAILED_CELL})#|//|!)[^"]*$')
_NO_CONTENT = re.compile(r'(?=[^-=_]*$|.*[-=_]{4})[-=_\s,;|:+"]*|sep=.|```\w*')  # blank, or a ruled line
_QUOTED_CELL = r'(?<![^\n,;\t])"[^"]{0,200}"(?![^\n,;\t])'
_ROW_WITH_QUOTES = re.compile(rf'^(?:[^"\n]*+{_QUOTED_CELL})++.*', re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SUMMARY = re.compile(r"(total|sum|mean|average)s?:?$", re.IGNORECASE)
_NAME_HEADINGS = ("name", "parameter", "coefficient", "symbol", "quantity", "key", "variable", "item")
_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth"
_LEGEND = re.compile(
    rf"(?i)\s*(?:({'|'.join(_ORDINALS)}|\d+)(?:st|nd|rd|th)?\s+col(?:umn|\.)?|col(?:umn|\.)?\s*(\d+))"
    r"\s*(?:[:=-]|is\b)\s*(\S.*?)[\s,;]*"
)
_IN_BRACKETS = re.compile(r"[\[(](?![\d.]+\s*[,;-]\s*\d).*[\])]")  # but no bin, such as (6, 7]
_DATED = re.compile(r"(?i)\W*(date|start|end|created|recorded)\b.*\d[-:/.]\d")
_SAMPLE = 200  # rows enough to show the layout

_Cells = list[str]


@dataclass(frozen=True)
class Layout:
    """A table's parts. The header and the units are empty, or as long as every row."""

    titles: tuple[str, ...]
    header: tuple[str, ...]
    units: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]


def find_layout(text: str, name: str, delimiter: str | None = None) -> Layout:
    """Take the text of the file `name` apart."""
    if '"' in text:
        # A line break inside a quoted cell moves to the end of its row, so that line numbers hold.
        text = _ROW_WITH_QUOTES.sub(lambda row: row[0].replace("\n", " ") + "\n" * row[0].count("\n"), text)
    lines = {i: line for i, line in enumerate(text.split("\n"), 1) if not _NO_CONTENT.fullmatch(line)}
    plain = {i: _TRAILING_COMMENT.sub("", line) for i, line in lines.items() if not _COMMENT.match(line)}
    delimiter = delimiter or _delimiter(_sample(list(plain.values())))
    rows = {i: cells for i, line in plain.items() if (cells := _split(line, delimiter))}
    sample = _sample([cells for cells in rows.values() if any(map(is_number, cells))][-50 * _SAMPLE :])
    if not sample:
        raise InputError(f"{name} holds no rows of numbers. Check that it is the right file.")
    numeric = _numeric_columns(sample)
    start = _first_row(rows, numeric, _usual_length(sample), delimiter)
    body = {i: cells for i, cells in rows.items() if i >= start}
    width = _usual_length(sample) if delimiter == _BLANKS else max(map(len, sample))
    above = {
        i: _COMMENT.sub("", line, 1) if i not in plain else plain[i] for i, line in lines.items() if i < start
    }
    header, units, header_line = _heading(above, delimiter, width, numeric)
    if numeric[0] > 0 and len(header) < len(body[start]) == width and re.match(r"\w+.*[\\/]", body[start][0]):
        header, units, header_line = (
            [],
            [],
            0,
        )  # a grid under a title: its first row has a corner such as Hs\Tz
    if numeric[0] > 0:  # a list of names and values, whose first values may be words
        body = {
            i: cells for i, cells in rows.items() if i >= start or (0 < header_line < i and cells != units)
        }
    body = {i: cells for i, cells in body.items() if cells != header and cells != units}
    while len(body) > 1 and _is_footer(body[next(reversed(body))], width if numeric[0] == 0 else None):
        body.popitem()
    _check_lengths(body, header, width, numeric, delimiter, name)
    width = max(len(header), *map(len, body.values()))
    used = [j for j in range(width) if any(j < len(row) and row[j] for row in (header, *body.values()))]

    def padded(cells: _Cells) -> tuple[str, ...]:
        return (
            tuple(cells)
            if len(cells) == width == len(used)
            else tuple("".join(cells[j : j + 1]) for j in used)
        )

    return Layout(
        titles=tuple(line.strip(" \t,;") for i, line in above.items() if i < (header_line or start)),
        header=padded(header) if header else (),
        units=padded(units) if units else (),
        rows=tuple(map(padded, body.values())),
        lines=tuple(body),
    )


def _sample(items: list) -> list:
    return items[:: max(len(items) // _SAMPLE, 1)]


def _usual_length(rows: list[_Cells]) -> int:
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def _split(line: str, delimiter: str, keep_trailing: bool = False) -> _Cells:
    if delimiter == _BLANKS:
        # Not str.split: a no-break space inside a number groups its thousands.
        line = re.sub(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3})", "'", line) if not line.isascii() else line
        return [quoted or word for quoted, word in _WORD.findall(line)] if '"' in line else line.split()
    cells = line.split(delimiter)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1] and not keep_trailing:
        cells.pop()
    return cells


def _delimiter(lines: list[str]) -> str:
    """The one that leaves the most digits in cells that are numbers, in rows of one length."""
    lines = [line for line in lines if re.search(r"\d", line)]

    def merit(delimiter: str) -> float:
        rows = [_split(line, delimiter, keep_trailing=True) for line in lines]
        rows = [row for row in rows if len(row) > 1]
        if 2 * len(rows) < len(lines) or not rows:
            return 0
        digits = sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if is_number(cell))
        usual = _usual_length(rows)
        if delimiter == _BLANKS:  # numbers inside the remarks of a CSV file do not make its blanks delimiters
            is_cut = [
                any(re.search(r"\S[,;]\S", cell) and not is_number(cell) for cell in row) for row in rows
            ]
            digits *= 2 * sum(is_cut) < len(rows)
        return digits * (3 + sum(len(row) == usual for row in rows) / len(rows))

    merits = {delimiter: merit(delimiter) for delimiter in (";", "\t", "|", ",", _BLANKS)}
    best = max(merits, key=merits.__getitem__)
    # Blanks would hide the empty cells of a table with tabs. A single column has no delimiter.
    if best == _BLANKS and merits["\t"] > 0.95 * merits[best]:
        return "\t"
    return best if merits[best] else ";"


def _numeric_columns(rows: list[_Cells]) -> list[int]:
    numbers: Counter[int] = Counter()
    words: Counter[int] = Counter()
    for row in rows[len(rows) // 3 :]:
        for j, cell in enumerate(row):
            if cell.lower() not in MISSING:
                (numbers if is_number(cell) else words)[j] += 1
    return sorted(j for j in numbers if numbers[j] >= words[j]) or [min(numbers)]


def _first_row(rows: dict[int, _Cells], numeric: list[int], length: int, delimiter: str) -> int:
    """The line where the rows begin. A title may hold numbers too, but then a header follows it."""
    key = numeric[0]
    numbered = list(rows.items())
    key_is_always_given = all(len(cells) > key and cells[key] for _, cells in numbered[len(rows) // 2 :])
    start, full_rows, follows_header = None, 0, False
    for line, cells in numbered:
        values = [cells[j] for j in numeric if j < len(cells) and cells[j].lower() not in MISSING]
        # Under a header, the first row may be labelled in words, as station "AP" is.
        is_labelled = follows_header and len(values) > 2 and all(map(is_number, values[1:]))
        begins_with_number = is_labelled or any(is_number(v) or re.match(_FAILED_CELL, v) for v in values[:1])
        is_corner_blank = key == 0 and not cells[0] and key_is_always_given and not follows_header
        is_title = (
            delimiter == _BLANKS and key == 0 and not all(map(is_number, values)) and len(cells) != length
        )
        if begins_with_number and not is_corner_blank and not is_title:
            start = start or line
            full_rows += len(cells) >= length
        elif start and not full_rows and len(cells) >= length:
            start = None
        if full_rows:
            break
        follows_header = sum(map(bool, cells)) >= length and (delimiter != _BLANKS or len(cells) == length)
    return start or next(line for line, cells in numbered if any(map(is_number, cells)))


def _heading(
    above: dict[int, str], delimiter: str, width: int, numeric: list[int]
) -> tuple[_Cells, _Cells, int]:
    """The header, the row of units and the header's line, from the lines above the rows."""
    candidates = []
    for line, text in above.items():
        cells = _split_heading(text, delimiter, width)
        fits = len(cells) == width if delimiter == _BLANKS else sum(map(bool, cells)) >= min(width, 2)
        fits |= len(cells) == width == 2  # pandas leaves the heading of its index blank
        if (fits and not _is_remark(text, cells, delimiter, width)) or _are_units(cells):
            candidates.append((line, cells))
    if legend := _legend(above, width):
        candidates = [item for item in candidates if item[0] > legend[0]] or [legend]
    if numeric[0] > 0:
        named = [i for i, (_, cells) in enumerate(candidates) if cells[0].lower() in _NAME_HEADINGS]
        if named:
            under = candidates[named[0] + 1 : named[0] + 2]
            candidates = [candidates[named[0]], *(item for item in under if _are_units(item[1]))]
    units: _Cells = []
    if len(candidates) > 1 and _are_units(candidates[-1][1]):
        units = candidates.pop()[1]
    # A remark may stand between the header and the rows; a header has the most cells, and short ones.
    candidates.sort(key=lambda item: (min(len(item[1]), width), len(item[1]) <= width))
    if not candidates or (delimiter == _BLANKS and len(candidates[-1][1]) != width):
        return [], [], 0
    line, header = candidates[-1]
    return header, units if delimiter != _BLANKS or len(units) == width else [], line


def _is_remark(text: str, cells: _Cells, delimiter: str, width: int) -> bool:
    """A line of the title that happens to have a cell for each column, such as "Depth : 30 m" or "Buoy 7"."""
    if _LEGEND.fullmatch(text) or _DATED.match(text):
        return True
    is_pair = width == 2 and ("=" in text or is_number(cells[1]))
    return delimiter == _BLANKS and (is_pair or bool(re.match(r"[^:]*[^\d\s]\s*:(\s|$)", text)))


def _legend(above: dict[int, str], width: int) -> tuple[int, _Cells] | None:
    """The last line and the headings of a title that describes every column, as in "Column 1: time (s)"."""
    named, last = {}, 0
    for line, text in above.items():
        if match := _LEGEND.fullmatch(text):
            place = (match[1] or match[2]).lower()
            named[int(place) if place.isdecimal() else _ORDINALS.index(place) + 1], last = match[3], line
    return (last, [named[n] for n in sorted(named)]) if sorted(named) == [*range(1, width + 1)] else None


def _split_heading(text: str, delimiter: str, width: int) -> _Cells:
    if delimiter != _BLANKS:
        cells = _split(text, delimiter)
        if 1 < len(cells) == width - 1 and len(whole := _split(text, delimiter, keep_trailing=True)) == width:
            return whole  # the last heading is blank
        # A comment that names the columns is often spaced, whatever the rows use.
        is_spaced = len(cells) == 1 < width and re.search(r"[\[(]|\s\s|\t", text)
        return spaced if is_spaced and len(spaced := _split_heading(text, _BLANKS, width)) == width else cells
    options = [
        _split(text, _BLANKS),
        re.split(r"\s+(?![\s\[(])", text.strip()),
        re.split(r"\s{2,}|\t|(?<=[\])])\s+", text.strip()),
        _split(text, ","),
    ]
    has_names = not _are_units(options[0])
    fitting = (c for c in options if len(c) == width and not (has_names and any(w[:1] in "[(" for w in c)))
    return next(fitting, options[0] if len(options[0]) != width else [])


def _are_units(cells: _Cells) -> bool:
    given = [cell.lower() for cell in cells if cell]
    units = [cell for cell in given if is_unit(cell) or _IN_BRACKETS.fullmatch(cell)]
    return bool(given) and 2 * len(units) > len(given)


def _is_footer(cells: _Cells, width: int | None) -> bool:
    """A total or, where rows of this `width` begin with numbers, a remark."""
    is_remark = width is not None and (len(cells) < width or not any(map(is_number, cells)))
    return bool(_SUMMARY.match(cells[0]) or (is_remark and re.match(r"[^\W\d]{3}", cells[0])))


def _check_lengths(
    body: dict[int, _Cells], header: _Cells, width: int, numeric: list[int], delimiter: str, name: str
) -> None:
    """Refuse rows whose cells may have slipped into another column."""
    if not body:
        raise InputError(f"{name} holds no rows under its header. Check that it is the right file.")
    for line, cells in body.items():
        if delimiter == _BLANKS and numeric[0] == 0:
            if len(cells) <= min(numeric[-1], width - 1) or any(map(is_number, cells[width:])):
                raise InputError(
                    f"{name}, line {line} has {len(cells)} cells where other rows have {width}. "
                    'Complete the row, with "-" for an empty cell, or separate the cells with commas.'
                )
        elif delimiter == "," and header and any(map(is_number, cells[len(header) :])):
            raise InputError(
                f"{name}, line {line} has {len(cells)} cells under {len(header)} headings. If its numbers "
                "have decimal commas, separate the cells with semicolons; otherwise name every column."
            )

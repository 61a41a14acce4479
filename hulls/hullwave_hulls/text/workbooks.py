"""A sheet of an Excel workbook, as text with tabs, so that it is read as any other table is."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO, StringIO
from typing import Any

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.limits import MAX_CELLS, MAX_TEXT_BYTES, check_size
from hullwave_hulls.text.numerals import is_number

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNCALCULATED = object()

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcMode=["']manual""")
_SAVE_AGAIN = "Open the workbook in a spreadsheet program, recalculate all of it, and save it again."


@dataclass
class _Sheet:
    rows: list[list[Any]]
    merged: list[tuple[int, int, int, int]]  # from and to a row, and from and to a column, as slices count
    doubt: str = ""  # why its formulas' values may be wrong


def is_workbook(content: bytes) -> bool:
    """By its first bytes, since programs give the name .xls to text as well."""
    return content.startswith((_ZIP, _COMPOUND))


def sheet_text(content: bytes, name: str) -> str:
    """The first visible sheet that has at least half as many numbers as any. A line is a row of the sheet."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that are not read
            read = _new_sheets(content, name) if content.startswith(_ZIP) else _old_sheets(content, name)
            sheets = dict(read)
    except InputError:
        raise
    except Exception as error:  # neither library has one error for a bad file
        raise InputError(
            f"{name} is truncated, is locked by a password, or is not an Excel workbook ({error}). "
            "Save it again as .xlsx, or as CSV."
        ) from error
    counts = {
        title: sum(cell is _UNCALCULATED or is_number(cell) for row in sheet.rows for cell in row)
        for title, sheet in sheets.items()
    }
    if not any(counts.values()):
        raise InputError(f"{name} has no visible sheet with numbers. Check that it is the right file.")
    chosen = next(title for title, count in counts.items() if 2 * count >= max(counts.values()))
    if others := [f'"{title}"' for title, count in counts.items() if count and title != chosen]:
        warn(
            f'{name}: the sheet "{chosen}" is read, and not {", ".join(others)}. To have another, save it alone.'
        )
    rows = _unmerged(sheets[chosen])
    if uncalculated := [number for number, row in enumerate(rows, 1) if _UNCALCULATED in row]:
        raise InputError(
            f"{name}, row {uncalculated[0]}: a formula has no stored value, or a 0 in place of one. "
            f"{_SAVE_AGAIN}"
        )
    if doubt := sheets[chosen].doubt:
        warn(f"{name}: {doubt}. {_SAVE_AGAIN}")
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows if row)
    return "\n".join("\t".join(row[margin:]) for row in rows)


def _unmerged(sheet: _Sheet) -> list[list[Any]]:
    """A merged number stands for each cell that it covers. Words do not: they are titles, or head several columns."""
    rows = sheet.rows
    for top, bottom, left, right in sorted(sheet.merged):
        first = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        is_title = top < len(rows) and bottom == top + 1 and sum(map(bool, rows[top])) == 1
        if isinstance(first, str) and is_number(first) and not is_title:
            for row in rows[top:bottom]:
                row += [""] * (right - len(row))
                row[left:right] = [first] * (right - left)
    return rows


def _new_sheets(content: bytes, name: str) -> Iterator[tuple[str, _Sheet]]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    archive = zipfile.ZipFile(BytesIO(content))
    check_size(sum(part.file_size for part in archive.filelist), MAX_TEXT_BYTES, name)
    # The library gives a formula or its stored value, but never both.
    books = [
        openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=values) for values in (True, False)
    ]
    parts = (part for part in archive.namelist() if part.endswith("workbook.xml"))
    is_stale = any(_NOT_CALCULATED.search(archive.read(part)) for part in parts)
    results: list[tuple[int, Any]] = []

    def value(stored: Any, written: Any) -> Any:
        if written.data_type != "f":
            return stored.value
        results.append((written.row, stored.value))
        return _UNCALCULATED if stored.value is None and stored.data_type != "str" else stored.value

    for values, formulas in zip(*(book.worksheets for book in books), strict=True):
        if values.sheet_state == "visible":
            for each in values, formulas:
                each.reset_dimensions()  # which some writers state wrongly
            results.clear()
            rows = _cells((map(value, *pair) for pair in zip(values.rows, formulas.rows, strict=True)), name)
            # Read in this way, which is the quick one, the library leaves out the merged cells.
            merged = (
                range_boundaries(ref.decode())
                for ref in _MERGED.findall(archive.read(values._worksheet_path))
            )
            sheet = _Sheet(rows, [(top - 1, bottom, left - 1, right) for left, top, right, bottom in merged])
            # A program that writes formulas but cannot work them out stores 0 for each.
            zeros = [row for row, result in results if result == 0]
            if zeros and is_stale and len(zeros) == len(results):
                rows[zeros[0] - 1].append(_UNCALCULATED)
            elif zeros and (is_stale or len(zeros) == len(results)):
                sheet.doubt = f"formulas give 0, first in row {zeros[0]}, and may never have been calculated"
            yield values.title, sheet


def _old_sheets(content: bytes, name: str) -> Iterator[tuple[str, _Sheet]]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(
        file_contents=content, logfile=StringIO(), ragged_rows=True, formatting_info=True
    )
    for sheet in book.sheets():
        if not sheet.visibility:
            own = _Sheet(_cells((map(value, row) for row in sheet.get_rows()), name), sheet.merged_cells)
            # In this format, a formula that was never calculated has empty text as its value.
            for number, row in enumerate(sheet.get_rows(), 1):
                if not own.doubt and any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in row):
                    own.doubt = f"formulas have no value, first in row {number}, and are read as empty cells"
            yield sheet.name, own


def _cells(rows: Iterable[Iterable[Any]], name: str) -> list[list[Any]]:
    kept, count = [], 0
    for row in rows:
        cells = [_text(value) for value in row]
        if (count := count + len(cells) + 1) > MAX_CELLS:
            raise InputError(
                f"{name} has a sheet past the limit of {MAX_CELLS:,} cells. Save the table as CSV."
            )
        while cells and not cells[-1]:
            cells.pop()
        kept.append(cells)
    return kept


def _text(value: Any) -> Any:
    if value is _UNCALCULATED:
        return value
    if isinstance(value, float):
        # With three decimals it could pass for thousands, beside text that has decimal commas.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    return "" if value is None else re.sub(r'[\t\r\n"]+', " ", str(value)).strip()

import csv
import zipfile
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import hullwave as hw
from hullwave.sea.tables import read_elevation
from hullwave_hulls.loading import load_hull
from hullwave_hulls.text import workbooks
from untidy import particulars

FILES = Path(__file__).parents[1] / "files"
OFFSETS = [
    [c if c == "x" else float(c) for c in row]
    for row in csv.reader((FILES / "plain.csv").read_text().split())
]


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def test_offsets_in_either_kind_of_workbook_give_the_hull_of_their_csv(tmp_path):
    titled = [[], [None, "Offsets of hull 12, in metres"], [], *([None, *row] for row in OFFSETS)]
    expected = particulars(load_hull(FILES / "plain.csv").mesh)
    for path in workbook(tmp_path, Lines=titled, Empty=[]), FILES / "plain.xls":
        assert particulars(load_hull(path).mesh) == approx(expected, rel=1e-12)


def test_a_cover_sheet_is_passed_over_and_named(tmp_path):
    with pytest.warns(hw.HullwaveWarning, match='"Lines" is read, and not "Cover"'):
        table = hw.read_table(workbook(tmp_path, Cover=[["Lpp", 100], ["B", 16]], Lines=OFFSETS))
    assert table.column("x")[-1] == 100


def test_a_record_of_waves_may_be_a_workbook(tmp_path):
    rows = [["time [s]", "wave\nelevation [cm]"], *([t / 2, 10 * t] for t in range(20))]
    step, elevation = read_elevation(workbook(tmp_path, Probe=rows), None)
    assert (step, elevation[-1]) == approx((0.5, 1.9))


def test_numbers_keep_their_values_beside_text_with_decimal_commas(tmp_path):
    table = hw.read_table(workbook(tmp_path, A=[["a", "b"], [1.234, "1.000,5"], [1e-7, "2,5"]]))
    assert [*table.column("a"), *table.column("b")] == [1.234, 1e-7, 1000.5, 2.5]


@pytest.mark.parametrize(
    ("cell", "said"), [("#DIV/0!", "line 3.*DIV/0"), ("=A3*2", "row 3.*no stored value")]
)
def test_a_failed_or_uncalculated_formula_is_no_gap(tmp_path, cell, said):
    with pytest.raises(hw.InputError, match=said):
        hw.read_table(workbook(tmp_path, A=[["a", "b"], [1, 2], [2, cell], [3, 6], [4, 8]])).column(
            "b", gaps=True
        )


def test_a_truncated_foreign_or_huge_workbook_is_refused(tmp_path, monkeypatch):
    path = workbook(tmp_path, Lines=OFFSETS)
    monkeypatch.setattr(workbooks, "MAX_CELLS", 50)
    with pytest.raises(hw.InputError, match="limit of 50 cells"):
        load_hull(path)
    contents = [path.read_bytes()[:2000], (FILES / "plain.xls").read_bytes()[:2000]]
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    for content in *contents, path.read_bytes():
        path.write_bytes(content)
        with pytest.raises(hw.InputError, match=r"truncated.*not an Excel workbook"):
            load_hull(path)


def test_formulas_that_were_stored_as_zero_are_refused():
    with pytest.raises(hw.InputError, match=r"row 2.*formula.*recalculate"):
        load_hull(FILES / "formulas.xlsx")


def test_merged_half_breadths_give_the_whole_hull():
    assert particulars(load_hull(FILES / "merged.xlsx").mesh, 5)[0] == approx(6079, abs=1)


def test_a_merged_number_fills_its_cells_and_a_merged_title_does_not(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Test 12"], ["a", "b", "c"], [1, 7], [2], [3, 8, 9]:
        book.active.append(row)
    for cells in "A1:C1", "B3:C4":
        book.active.merge_cells(cells)
    book.save(tmp_path / "merged.xlsx")
    table = hw.read_table(tmp_path / "merged.xlsx")
    assert [table.column(name).tolist() for name in "bc"] == [[7, 7, 8], [7, 7, 9]]

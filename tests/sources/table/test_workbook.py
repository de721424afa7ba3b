"""A workbook is read as its user sees it."""

import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter

from rescreen.errors import DataError
from tests.support.saving import read_file

HEAD = ["BP von", "BP bis", "UN-Nummer", "Nettotonnen"]
ROWS = [["AAA", "BBB", 1203, 14700], ["AAA", "BBB", 1017, 300], ["BBB", "CCC", 1203, 9000]]


@pytest.fixture
def save(tmp_path):
    def write(rows=(HEAD, *ROWS), edit=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        edit(book.active)
        book.save(tmp_path / "goods.xlsx")
        return tmp_path / "goods.xlsx"

    return write


def read(path, **options):
    delivery = read_file("rail_goods", path, **options)
    return delivery.totals["tonnes"], {one.check: one.rows for one in delivery.findings}


def refuse(path):
    with pytest.raises(DataError) as caught:
        read(path)
    return [(one.check, one.column, one.rows) for one in caught.value.findings if one.severity == "blocking"]


def add_last_year(sheet, state="hidden"):
    old = sheet.parent.create_sheet("Vorjahr")
    old.sheet_state = state
    for row in ([*HEAD, "Wagen"], ["AAA", "BBB", 1203, 2400, 30]):
        old.append(row)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_if_it_is_named(save, state):
    path = save(edit=lambda sheet: add_last_year(sheet, state))
    assert read(path) == (24_000, {"hidden_sheet": ()})
    assert read(path, sheet="Vorjahr") == (2400, {})
    assert read(path, units=None)[0] == 2400  # as a release of 0.2.0 had it
    assert ("hidden_sheet", "", ()) in refuse(save([["Read me"], ["Nothing here"]], add_last_year))


def test_hidden_rows_count_and_are_named(save):
    assert read(save(edit=lambda sheet: sheet.row_dimensions.group(2, 3, hidden=True))) == (
        24_000,
        {"hidden_rows": (2, 3)},
    )


def test_a_visible_column_goes_before_a_hidden_one(save):
    def hide(sheet):
        sheet.column_dimensions["D"].hidden = True

    assert read(save([[*HEAD, "Menge"], *([*row[:3], 1, row[3]] for row in ROWS)], hide)) == (24_000, {})
    assert read(save(edit=hide)) == (24_000, {"hidden_column": ()})


def test_cells_merged_downwards_hold_for_each_row(save):
    rows = [[*HEAD, "Linie"], [*ROWS[0], 700], [None, None, *ROWS[1][2:]], [*ROWS[2], 710]]
    path = save(rows, lambda sheet: [sheet.merge_cells(f"{column}2:{column}3") for column in "ABE"])
    table = read_file("rail_goods", path).table
    assert table[["from_point", "line", "tonnes"]].to_numpy().tolist() == [
        ["AAA", "700", 300], ["AAA", "700", 14700], ["BBB", "710", 9000],
    ]  # fmt: skip


def test_a_merged_amount_is_neither_doubled_nor_lost(save):
    assert refuse(save(edit=lambda sheet: sheet.merge_cells("D2:D3"))) == [("merged", "Nettotonnen", (2, 3))]


@pytest.mark.parametrize(("top", "below", "tonnes"), [("Mengen", "Nettotonnen", 24_000), ("Menge", "[kg]", 24)])
def test_a_header_of_two_rows(save, top, below, tonnes):
    rows = [[*HEAD[:3], top], [None, None, None, below], *ROWS]
    assert read(save(rows, lambda sheet: [sheet.merge_cells(f"{one}1:{one}2") for one in "ABC"]))[0] == tonnes


def write_formulas(path, results=(0, 0, 0)):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*HEAD, "Halbjahr"])
        for at, (row, result) in enumerate(zip(ROWS, results, strict=True), 1):
            sheet.write_row(at, 0, [*row[:3], None, row[3] / 2])
            sheet.write_formula(at, 3, f"=2*E{at + 1}", value=result)
    return path


def test_formulas_count_only_with_their_results(save, tmp_path):
    assert refuse(write_formulas(tmp_path / "a.xlsx")) == [("formulas", "Nettotonnen", (2, 3, 4))]
    assert refuse(write_formulas(tmp_path / "a.xlsx", (14700, 0, 9000))) == [("formulas", "Nettotonnen", (3,))]
    assert read(write_formulas(tmp_path / "a.xlsx", (14700, 300, 9000))) == (24_000, {})
    for header, cell in (("Chlor", "=D2/2"), ("Linie", "=700"), ("Chlor", "#REF!")):  # optional, and so not missed
        assert refuse(save([[*HEAD, header], [*ROWS[0], cell]])) == [("formulas", header, (2,))]
    assert read(save([[*HEAD, "Notiz"], *([*row, "=1+1"] for row in ROWS)])) == (24_000, {})


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_spreadsheet_program_gives_formulas_their_results_or_they_stay_refused(save, tmp_path):
    files = [save([HEAD, *([*row[:3], f"={row[3]}*1"] for row in ROWS)]), write_formulas(tmp_path / "zeros.xlsx")]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", *files]
    subprocess.run(command, check=True, capture_output=True)
    assert read(tmp_path / "saved/goods.xlsx") == (24_000, {})
    try:
        assert read(tmp_path / "saved/zeros.xlsx")[0] == 24_000
    except DataError as error:  # whether it calculates on opening is a setting
        assert "never calculated" in str(error)


def test_a_subtotal_formula_marks_its_row_whatever_its_label(save):
    rows = [HEAD, *ROWS[:2], ["AAA", "BBB", "beide", "=SUBTOTAL(9,D2:D3)"], ROWS[2]]
    assert read(save(rows)) == (24_000, {"rows_left_out": (4,)})

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from rescreen.outputs.tables import frames
from rescreen.outputs.workbook import book as workbook
from rescreen.outputs.workbook.book import write_workbook
from rescreen.screening.mode import Column

FRAME = pd.DataFrame(
    {
        "place": ["=1+1", "<b> & ", None],
        "speed": [-1.5, np.nan, 3.45e-11],
        "lanes": pd.array([2, None, 4], "Int64"),
        "lit": [True, False, True],
        "mixed": [0.1 + 0.2, "=A1", None],
        "colour": pd.Categorical(["red", "green", "red"]),
        "factor": [np.inf, 1.0, 2.0],
    }
)
ROWS = [
    tuple(FRAME),
    ("=1+1", -1.5, 2, True, 0.1 + 0.2, "red", "inf"),
    ("<b> & ", None, None, False, "=A1", "green", 1),
    (None, 3.45e-11, 4, True, None, "red", 2),
]


def read_cells(path, index=0):
    return CalamineWorkbook.from_path(path).get_sheet_by_index(index).to_python()


def test_two_readers_get_the_values_back_and_no_formula(tmp_path):
    write_workbook(tmp_path / "a.xlsx", {"roads": FRAME}, {})
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["roads"]
    assert list(sheet.values) == ROWS
    assert all(cell.data_type != "f" for row in sheet for cell in row)
    assert read_cells(tmp_path / "a.xlsx") == [["" if one is None else one for one in row] for row in ROWS]
    assert openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)["roads"].max_row == 4


def test_headers_are_frozen_and_have_filters_and_units(tmp_path):
    columns = {"speed": Column("Speed", "km/h"), "gas.speed": Column("Flow", "m/s")}
    write_workbook(tmp_path / "a.xlsx", {"roads": FRAME, "gas": FRAME}, columns)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert (book["roads"].freeze_panes, book["roads"].auto_filter.ref) == ("B2", "A1:G4")
    assert book["roads"]["B1"].number_format == '@" [km/h]"'
    assert list(book["columns"].values)[1:] == [("roads", "speed", "km/h", "Speed"), ("gas", "speed", "m/s", "Flow")]


def test_more_rows_than_a_sheet_holds_go_on_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 5)
    monkeypatch.setattr(frames, "BATCH_CELLS", 2)
    write_workbook(tmp_path / "a.xlsx", {"roads": pd.DataFrame({"n": range(12)})}, {})
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets) == ["roads", "roads (2)", "roads (3)"]
    assert pd.concat(sheets.values())["n"].tolist() == list(range(12))


def test_a_sheet_too_large_for_plain_zip_reads_back(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ZIP64_CELLS", 1)
    write_workbook(tmp_path / "a.xlsx", {"roads": FRAME}, {})
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx")["roads"].values) == ROWS
    assert len(read_cells(tmp_path / "a.xlsx")) == len(ROWS)


def test_names_and_text_that_excel_refuses_are_mended(tmp_path):
    text = pd.DataFrame({"note": ["a\x00b", "x" * 40_000]})
    sheets = {"a/b": text, "A:B": text[:0], "n" * 40: pd.DataFrame(), "History": text}
    write_workbook(tmp_path / "a.xlsx", sheets, {})
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["a_b", "A_B (2)", "n" * 31, "History (2)"]
    assert list(book["a_b"].values)[1:] == [("a\ufffdb",), ("x" * 32_767,)]


@given(st.lists(st.text(st.characters(exclude_categories=["C"]), min_size=1) | st.just("_x0041_"), min_size=1))
def test_any_text_reads_back(tmp_path_factory, texts):
    path = tmp_path_factory.getbasetemp() / "text.xlsx"
    write_workbook(path, {"text": pd.DataFrame({"text": texts})}, {})
    assert [row[0] for row in read_cells(path)[1:]] == texts

"""The federal office's road workbook: the model's attributes in row 4, and one point a row from row 7."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import shapely
import xlsxwriter

from rescreen.register.names import EAST, NORTH


def write_workbook(path: Path, tables: Mapping[str, pd.DataFrame], comment: str) -> None:
    classes = {name: table.drop(columns="Ort", errors="ignore") for name, table in tables.items()}
    east, north = shapely.get_coordinates(tables["Datenpunkt"]["Ort"].to_numpy()).round(3).T
    classes["Datenpunkt"].insert(3, EAST, east)
    classes["Datenpunkt"].insert(4, NORTH, north)
    table = pd.concat(classes, axis=1)
    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with path.open("wb") as file, xlsxwriter.Workbook(file, as_text) as book:
        sheet, bold = book.add_worksheet("ERKAS_Strassen"), book.add_format({"bold": True})
        sheet.set_column(0, table.shape[1] - 1, 20)
        sheet.freeze_panes(6, 1)
        sheet.write_string(0, 0, comment)
        sheet.write_row(2, 0, table.columns.get_level_values(0))
        sheet.write_row(3, 0, table.columns.get_level_values(1), bold)
        for row, values in enumerate(table.astype(object).where(table.notna(), None).to_numpy(), 6):
            for column, value in enumerate(values):
                if isinstance(value, str):
                    sheet.write_string(row, column, value)
                elif value is not None:
                    sheet.write(row, column, value)

"""A sheet of text, small tables and charts."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import xlsxwriter

from rescreen.messages import Message, translate
from rescreen.outputs.workbook.book import HEADER

CHART_ROWS = 16
LINE_LENGTH = 105  # characters
SIZE = {"width": 760, "height": 300}


class Page:
    """A sheet that is written from the top down. Text stays text."""

    def __init__(self, book: xlsxwriter.Workbook, name: str, language: str) -> None:
        self.book, self.language, self.row = book, language, 0
        self.sheet = book.add_worksheet(self.word(name))
        self.sheet.hide_gridlines(2)
        self.sheet.set_column(0, 0, 36)
        self.sheet.set_column(1, 6, 12)
        self.sheet.set_paper(9)  # A4
        self.sheet.fit_to_pages(1, 0)

    def word(self, text: str) -> str:
        return translate(text, self.language) if isinstance(text, Message) else text

    def turn(self) -> None:
        """Start a new printed page, so that no chart is cut."""
        self.sheet.set_h_pagebreaks([*self.sheet.hbreaks, self.row])

    def say(self, text: str, size: int = 11) -> None:
        style = self.book.add_format({"text_wrap": True, "valign": "top", "bold": size > 11, "font_size": size})
        self.sheet.merge_range(self.row, 0, self.row, 6, "", style)
        self.sheet.write_string(self.row, 0, self.word(text), style)
        self.sheet.set_row(self.row, 1.4 * size * (1 + len(self.word(text)) * size / 11 // LINE_LENGTH) + 2)
        self.row += 1

    def tabulate(self, headers: Sequence[str], rows: Iterable[Sequence[Any]], formats: Sequence[str]) -> range:
        """Write a label and numbers in each row, and return the rows."""
        for column, text in enumerate(headers):
            self.sheet.write_string(
                self.row,
                column,
                self.word(text),
                self.book.add_format(HEADER | {"align": "right" if column else "left"}),
            )
        self.sheet.set_row(self.row, 15 * max(1 + len(self.word(text)) // 12 for text in headers[1:]))
        first = self.row + 1
        for self.row, (label, *numbers) in enumerate(rows, first):
            self.sheet.write_string(self.row, 0, self.word(label))
            for column, (number, code) in enumerate(zip(numbers, cycle(formats)), 1):
                self.sheet.write_number(self.row, column, number, self.book.add_format({"num_format": code}))
        self.row += 2
        return range(first, self.row - 1)

    def refer(self, rows: range, column: int) -> list[Any]:
        return [self.sheet.name, rows[0], column, rows[-1], column]

    def place(self, chart: Any, title: str) -> None:
        chart.set_title(
            {"name": f" {self.word(title)}", "name_font": {"size": 11}}
        )  # the space keeps it from being a formula
        chart.set_size(SIZE)
        self.sheet.insert_chart(self.row, 0, chart)
        self.row += CHART_ROWS

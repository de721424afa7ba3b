"""A table that fits the page's width, repeats its header, and breaks between rows only."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm
from docx.table import _Cell

from rescreen.outputs.documents.layout import TEXT_CM, make_xml

UNBROKEN_ROWS = 9  # a table of up to so many stays on one page
PADDING_CM, LETTER_CM, BOLD_CM = 0.55, 0.175, 0.2  # generous, as a wider font may stand in for Arial
LONGEST_WORD, LONGEST_TEXT = 26, 200


class Cell(NamedTuple):
    text: str
    tint: str = ""
    is_blank: bool = False
    is_own: bool = False  # worded by the program, not by a user


Row = Sequence[Cell]


def add_table(document: Document, headers: Row, rows: Sequence[Row], numbers: int) -> None:
    widths, lines = _share_width(headers, [row for row in rows if len(row) > 1]), [headers, *rows] if headers else rows
    table = document.add_table(0, len(widths), "Report Table")
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Cm(width)
    for number, line in enumerate(lines):
        row, is_header = table.add_row(), line is headers
        row._tr.get_or_add_trPr().extend(map(make_xml, ["cantSplit", "tblHeader"][: 1 + is_header]))
        cells = row.cells if len(line) > 1 else [row.cells[0].merge(row.cells[-1])]
        is_heading = is_header or (len(line) == 1 and line[0].is_own)
        is_kept = number + 1 < len(lines) and (
            len(rows) <= UNBROKEN_ROWS or number in (1, len(lines) - 2) or _is_remark(lines[number + 1])
        )
        for position, (cell, content) in enumerate(zip(cells, line, strict=True)):
            content = content._replace(tint=content.tint or "#e8ecf0" * is_header)
            _fill(cell, content, is_heading, is_kept, len(line) > 1 and position >= len(line) - numbers)


def _is_remark(row: Row) -> bool:
    return len(row) == 1 and not row[0].is_own


def _fill(cell: _Cell, content: Cell, is_heading: bool, is_kept: bool, is_number: bool) -> None:
    if content.tint:
        cell._tc.get_or_add_tcPr().append(make_xml("shd", f'w:val="clear" w:fill="{content.tint[1:]}"'))
    paragraph = cell.paragraphs[0]
    paragraph._p.style = "TableHeading" if is_heading else "TableText"  # by id, as a search by name is slow
    paragraph.paragraph_format.keep_with_next = is_kept or None
    paragraph.add_run(content.text, "To Complete" if content.is_blank else None)
    if is_number:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _share_width(headers: Row, rows: Sequence[Row]) -> np.ndarray:
    """Give each column room for its longest word, and share the rest by the length of its lines, in cm."""

    def measure(cells: Row, separator: str, most: int) -> int:
        return min(
            most, max(len(part) for cell in cells for part in cell.text.replace("\n", separator).split(separator))
        )

    columns = list(zip(*rows, strict=True))
    least = LETTER_CM * np.array([measure(one, " ", LONGEST_WORD) for one in columns])
    if headers:
        least = np.maximum(least, [BOLD_CM * measure([one], " ", LONGEST_WORD) for one in headers])
    wish = np.maximum(LETTER_CM * np.array([measure(one, "\n", LONGEST_TEXT) for one in columns]) - least, 0)
    least += PADDING_CM
    spare = max(TEXT_CM - least.sum(), 0)
    widths = least + wish * min(1, spare / max(wish.sum(), 0.01))
    return widths * TEXT_CM / widths.sum()

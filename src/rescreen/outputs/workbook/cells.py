"""A worksheet's rows as XML, made a column at a time with Arrow's string kernels."""

from itertools import groupby
from numbers import Real

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rescreen.outputs.tables.frames import convert_column

MOST_CHARACTERS = 32_767


def render_rows(frame: pd.DataFrame) -> memoryview:
    """Render rows, whose index holds their numbers on the sheet."""
    numbers = pa.array(frame.index).cast(pa.string())
    cells = [_render_cells(column) for _, column in frame.items()]
    rows = _join('<row r="', numbers, '">', *cells, "</row>")
    return memoryview(rows.buffers()[2])[: pc.sum(pc.binary_length(rows), min_count=0).as_py()]  # they lie end to end


def _render_cells(column: pd.Series) -> pa.Array | str:
    if column.dtype == object:  # numbers among text stay numbers
        is_number = column.map(lambda value: isinstance(value, Real) and not isinstance(value, bool))
        numbers, others = column.where(is_number).astype(float), column.where(~is_number, None)
        return pc.if_else(is_number.to_numpy(bool), _render_cells(numbers), _render_array(others))
    return _render_array(column)


def _render_array(column: pd.Series) -> pa.Array | str:
    """Render each distinct value once. Most columns hold only one, and give one text for all rows."""
    coded = convert_column(column).dictionary_encode(null_encoding="encode")
    cells = _render_values(coded.dictionary).fill_null("<c/>")
    return cells[0].as_py() if len(cells) == 1 else cells.take(coded.indices)


def _render_values(values: pa.Array) -> pa.Array:
    if pa.types.is_boolean(values.type):
        return _join('<c t="b"><v>', values.cast(pa.int8()).cast(pa.string()), "</v></c>")
    if pa.types.is_string(values.type):
        return _render_text(values)
    digits = values.cast(pa.string())
    numbers, is_infinite = _join("<c><v>", digits, "</v></c>"), pc.is_inf(values)
    return pc.if_else(is_infinite, _render_text(digits), numbers) if pc.any(is_infinite).as_py() else numbers


def _render_text(text: pa.Array) -> pa.Array:
    text = pc.utf8_slice_codeunits(text, 0, MOST_CHARACTERS)
    for sign, escaped in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        text = pc.replace_substring(text, sign, escaped)
    text = pc.replace_substring_regex(text, r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]", "\ufffd")
    text = pc.replace_substring_regex(text, r"_(x[0-9A-Fa-f]{4}_)", r"_x005F_\1")  # Excel's own escape
    tag = pc.if_else(pc.equal(pc.utf8_trim_whitespace(text), text), "<t>", '<t xml:space="preserve">')
    return pc.if_else(pc.equal(text, ""), "<c/>", _join('<c t="inlineStr"><is>', tag, text, "</t></is></c>"))


def _join(*parts: pa.Array | str) -> pa.Array:
    runs = groupby(parts, lambda part: isinstance(part, str))
    merged = [part for is_text, run in runs for part in (["".join(run)] if is_text else run)]
    return pc.binary_join_element_wise(*merged, "")

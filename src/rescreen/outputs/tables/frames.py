"""Frames as CSV and Parquet files. The same values always give the same bytes."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from rescreen.reuse import Reuse, always_compute

BATCH_CELLS = 2_000_000
FORMULA = r"^\s*[=+\-@]"
NUMBER = r"^[+\-]?\d*\.?\d+([eE][+\-]?\d+)?$"


def convert_column(column: pd.Series) -> pa.Array:
    """Return numbers, truth values or text, with null for what is missing."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes = column.cat.codes.to_numpy()
        return convert_column(column.cat.categories.to_series()).take(pa.array(codes, mask=codes < 0))
    try:
        array = pa.array(column, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError, OverflowError):
        array = None
    if array is None or pa.types.is_nested(array.type):
        return pa.array(column.map(str, na_action="ignore"), pa.string(), from_pandas=True)
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if pa.types.is_floating(array.type):
        return array.cast(pa.float64())
    if pa.types.is_integer(array.type):
        return array.cast(pa.int64())
    return array if pa.types.is_boolean(array.type) else array.cast(pa.string())


def convert_frame(frame: pd.DataFrame) -> pa.Table:
    """Convert every column but the geometry."""
    frame = drop_geometry(frame)
    return pa.table([convert_column(column) for _, column in frame.items()], list(map(str, frame.columns)))


def drop_geometry(frame: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(frame).select_dtypes(exclude="geometry")


def split_rows(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield at least one batch, each small enough to be copied without thought."""
    step = BATCH_CELLS // max(frame.shape[1], 1)
    return (frame.iloc[start : start + step] for start in range(0, max(len(frame), 1), step))


def defuse_formulas(text: pa.Array) -> pa.Array:
    """Put an apostrophe before text that a spreadsheet would run."""
    if not pc.any(pc.match_substring_regex(text.unique(), FORMULA)).as_py():  # a pattern costs more than a hash
        return text
    is_formula = pc.and_not(pc.match_substring_regex(text, FORMULA), pc.match_substring_regex(text, NUMBER))
    return pc.if_else(is_formula, pc.binary_join_element_wise("'", text, ""), text)


def list_headers(frame: pd.DataFrame) -> list[str]:
    names = [str(name).strip() for name in drop_geometry(frame.iloc[:0]).columns]
    return defuse_formulas(pa.array(names, pa.string())).to_pylist()


def arrange_for_csv(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the columns as a CSV file holds them.

    Excel needs a byte-order mark to read accents, but to many programs the mark is part of the first header. So
    where there are accents, the first column stays in its place under a spare name, and comes last under its own.
    """
    frame = drop_geometry(frame)
    texts = (convert_column(column).cast(pa.string()) for _, column in frame.items() if column.dtype.kind == "O")
    has_accents = any(pc.all(pc.string_is_ascii(one)).as_py() is False for one in texts)
    if not has_accents and "".join(map(str, frame.columns)).isascii():
        return frame
    first = frame.columns[0]
    return pd.concat([frame.rename(columns={first: f"{first}_copy"}), frame[[first]]], axis=1)


def write_csv(path: Path, frame: pd.DataFrame, reuse: Reuse = always_compute) -> None:
    arranged, header = arrange_for_csv(frame), io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(list_headers(arranged))
    has_mark = not arranged.columns[:1].isin(frame.columns).all()
    with path.open("wb") as file:
        file.write(header.getvalue().encode("utf-8-sig" if has_mark else "utf-8"))
        for batch in split_rows(arranged):
            file.write(reuse(_render_csv_rows, batch))


def _render_csv_rows(frame: pd.DataFrame) -> bytes:
    table, rows = convert_frame(frame), pa.BufferOutputStream()
    arrays = [defuse_formulas(one) if one.type == pa.string() else one for one in table.columns]
    pyarrow.csv.write_csv(pa.table(arrays, table.column_names), rows, pyarrow.csv.WriteOptions(include_header=False))
    return rows.getvalue().to_pybytes()


def render_geoparquet(frame: gpd.GeoDataFrame) -> bytes:
    file = pa.BufferOutputStream()
    frame.to_parquet(file, index=False)
    return file.getvalue().to_pybytes()


def render_parquet(frame: pd.DataFrame) -> bytes:
    """Lay out a long table in row groups, so that one element's rows can be read without the rest."""
    tables = (pa.table({name: _code_text(one) for name, one in batch.items()}) for batch in split_rows(frame))
    first = next(tables)
    coded = [name for name in first.column_names if name != "frequency"]  # hardly two of which are alike
    options = {"write_statistics": ["element_id"], "store_schema": False, "use_dictionary": coded}
    file = pa.BufferOutputStream()
    with pq.ParquetWriter(file, first.schema, compression="zstd", **options) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table.cast(first.schema))
    return file.getvalue().to_pybytes()


def _code_text(column: pd.Series) -> pa.Array:
    """Number texts as they appear, whatever categories the column came with."""
    if column.dtype.kind != "O":
        return convert_column(column)
    codes, texts = pd.factorize(column)
    return pa.DictionaryArray.from_arrays(codes.astype("int32"), convert_column(texts.to_series()), codes < 0)

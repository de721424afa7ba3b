"""From a source's files to its delivery: read, pick the year, correct, sort and sum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.compute
import shapely

from rescreen.config.corrections import Correction
from rescreen.config.reading import ReadOptions
from rescreen.errors import DataError, UsageError, raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.cells.places import parse_shapes, place_shapes
from rescreen.sources.corrections import apply_corrections
from rescreen.sources.delivery import Delivery
from rescreen.sources.headers import check_column_keys
from rescreen.sources.role import Role, SourceFile, get_role
from rescreen.sources.tidy import Tidy, stack_tidies
from rescreen.sources.years import find_editions, pick_year


def read_source(
    role: str, files: Mapping[str, Path], options: ReadOptions, crs: str, corrections: Sequence[Correction] = ()
) -> Delivery:
    """Read a source, or raise a DataError. Ranges and keys are left to the role's suite."""
    delivery = understand_source(role, files, options, crs, corrections)
    raise_if_blocking(delivery.findings)
    return delivery


def understand_source(
    name: str, files: Mapping[str, Path], options: ReadOptions, crs: str, corrections: Sequence[Correction] = ()
) -> Delivery:
    """Read as far as a table can be had. Its findings may still block."""
    role = get_role(name)
    try:
        tidy = _read_files(role, files, options, crs)
        tidy = pick_year(tidy, options.year, role.totals) if role.latest_year else tidy
        tidy = role.combine(tidy) if role.combine else tidy
    except DataError as error:
        raise DataError(*(replace(finding, role=name) for finding in error.findings)) from None
    table, applied, expired = apply_corrections(tidy.table, role, corrections, crs)
    tidy = replace(tidy, table=table).with_findings(*expired)
    tidy = role.settle(tidy) if role.settle and applied else tidy
    table = _sort_rows(tidy.table, role.key)
    counted = table[table[role.replacing].isna()] if role.replacing else table
    return Delivery(
        name,
        gpd.GeoDataFrame(table, geometry="geometry", crs=crs) if "geometry" in table else table,
        file=", ".join(sorted(files)),
        layout=tidy.layout or "table",
        year=tidy.year or options.year,
        headers={column: header for column, header in tidy.headers.items() if column in table},
        totals={column: math.fsum(counted[column].dropna().tolist()) for column in role.totals},
        coverage=_parse_coverage(options.coverage, crs) if tidy.coverage is None else tidy.coverage,
        findings=tuple(replace(finding, role=name) for finding in tidy.findings),
        crs=crs,
        corrections=applied,
        locate=dict(files).__getitem__,
        later_columns=tuple(name for name in role.later_columns if name in table),
    )


def read_coverage(path: Path, crs: str) -> str:
    """Return a file's polygons as the WKT that `coverage` takes."""
    tidy = SourceFile(path, path.name, ReadOptions(), crs).read([Field("geometry", "polygon")])
    raise_if_blocking(tidy.findings)
    return shapely.union_all(shapely.make_valid(tidy.table["geometry"].to_numpy())).normalize().wkt


def _parse_coverage(text: str | None, crs: str) -> shapely.Geometry | None:
    if text is None:
        return None
    shapes, faults = parse_shapes(pd.Series([text]), "polygon")
    shapes, _, is_lost = place_shapes(shapes, crs, None, None)
    if shapes[0] is None or is_lost[0] or any(fault.where.any() for fault in faults):
        raise UsageError("`coverage` is no polygon: {text!r}. Give WKT, or a file with polygons.", text=text[:60])
    return shapely.make_valid(shapes[0])


def _read_files(role: Role, files: Mapping[str, Path], options: ReadOptions, crs: str) -> Tidy:
    check_column_keys(role.fields, options)
    if not files or (len(files) > 1 and not role.several_files):
        message = msg("This role takes one file, but got {files}.", files=list_some(sorted(files)) or msg("none"))
        raise DataError(Finding("files", "blocking", message, msg("Let `location` name one.")))
    tidies: list[Tidy] = []
    faults: list[Finding] = []
    for name in sorted(files):
        file = SourceFile(files[name], name, options, crs, role.may_be_empty)
        try:
            tidies.append(role.read(file) if role.read else file.read(role.fields))
        except DataError as error:
            faults += error.findings
    if faults := faults or (find_editions(tidies) if role.latest_year and not options.as_in_0_2 else []):
        raise DataError(*faults)
    return stack_tidies(tidies)


def _sort_rows(table: pd.DataFrame, key: Sequence[str]) -> pd.DataFrame:
    """Sort by content, so that the order in the file is of no account."""
    last = ["file", "row"]
    names = dict.fromkeys([*(name for name in key if name in table), *table.columns.drop(last), *last])
    columns = {
        name: shapely.to_wkb(table[name].to_numpy()) if table[name].dtype == "geometry" else table[name]
        for name in names
    }
    arrays = {name: pa.array(values, from_pandas=True) for name, values in columns.items()}
    keys = [(name, "ascending") for name, array in arrays.items() if not pa.types.is_null(array.type)]
    order = pyarrow.compute.sort_indices(pa.table(arrays), keys).to_numpy()
    return table.take(order).reset_index(drop=True)

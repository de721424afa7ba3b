"""Official screening results: a transfer file of the federal register, or the federal office's road workbook."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.register.names import EAST, ENDINGS, MODES, NORTH, SHARES, TONNES, WATER_TRAFFIC
from rescreen.sources.cells.fields import Field, Kind
from rescreen.sources.headers import make_search
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.formats import pick_table
from rescreen.sources.table.raw import RawTable, refuse, write_cells
from rescreen.sources.tidy import Tidy

POINTS = ("Datenpunkt", "Subelement")
PARTS = ("Ergebnis", "Vollzug", "Verkehrsaufkommen", "Verkehrsleistung")
FIRST_ROW = 7  # of the workbook: the two rows under its header describe the columns


def _make(name: str, kind: Kind, header: str, most: float | None = None, unit: str = "") -> Field:
    return Field(name, kind, (header,), required=False, minimum=0, maximum=most, unit=unit)


RESULTS = (
    *(_make(f"exceedance_{harm}", "number", f"AmpelWert{end}", 9999) for harm, end in ENDINGS.items()),
    *(_make(f"code_{harm}", "whole", f"AmpelCode{end}", 4) for harm, end in ENDINGS.items()),
)
FIELDS = (
    Field("mode", "choice", ("Verkehrsträger",), default="road", choices=MODES),
    Field("id", "code", required=False),
    Field("position", "point", ("Ort",), pairs=((EAST, NORTH),)),
    *RESULTS,
    Field("date", "date", ("Datum",), required=False),
    Field("traffic_date", "date", ("VDatum",), required=False),
    _make("aadt", "number", "DTV"),
    *(_make(f"{name}_percent", "number", SHARES[name], 100, "%") for name in WATER_TRAFFIC["road"][1:]),
    *(_make(name, "number", TONNES[name], unit="t") for name in WATER_TRAFFIC["rail"]),
)


def _read(file: SourceFile) -> Tidy:
    tables = file.read_tables(FIELDS)
    classes = {raw.sheet.rpartition("/")[2]: raw for raw in tables if "TID" in raw.cells}
    if classes.keys() & POINTS:
        tidy = replace(file.tidy(_join_classes(classes), FIELDS), layout=msg("the federal register's transfer file"))
    else:
        tidy = file.tidy(_drop_descriptions(pick_table(tables, make_search(FIELDS, file.options))), FIELDS)
    if tidy.table[[field.name for field in RESULTS]].isna().all(axis=None):
        remedy = msg("Give columns such as AmpelWertPers or AmpelCodePers.")
        raise refuse(file.name, "missing_column", msg("The file holds no result."), remedy)
    return tidy.with_findings(*_warn_of_own(file))


def _warn_of_own(file: SourceFile) -> list[Finding]:
    if not file.path.is_file():
        return []
    with file.path.open("rb") as stream:
        is_own = b'SENDER="rescreen' in stream.read(1000)
    message = msg("rescreen itself wrote this file, so it is no outside check, and may hold indicative results.")
    remedy = msg("Use it only if the authority has accepted these results.")
    return [Finding("own_export", "warning", message, remedy, file=file.name)] if is_own else []


def _join_classes(classes: dict[str, RawTable]) -> RawTable:
    """Put each point's results, decisions and traffic beside it. Rows count the points in the file."""
    found = {name: classes[name] for name in POINTS if name in classes}
    points = pd.concat(
        [raw.cells.assign(mode="rail" if name == "Subelement" else "road") for name, raw in found.items()]
    )
    points, first = points.set_axis(np.arange(len(points)) + 1), next(iter(found.values()))
    points["mode"] = points["mode"].mask(points.reindex(columns=["IDLeitung"])["IDLeitung"].notna(), "pipeline")
    for name in [name for name in PARTS if f"r{name}" in points]:
        parts = classes[name].cells.set_index("TID") if name in classes else pd.DataFrame()
        references = points[f"r{name}"]
        is_lost = references.notna() & ~references.isin(parts.index.drop_duplicates(keep=False))
        if is_lost.any():
            message = msg("These points refer to a {name} that the file does not hold just once.", name=name)
            raise refuse(first.file, "reference", message, msg("Export the file again."), tuple(points.index[is_lost]))
        parts = parts[~parts.index.duplicated()]
        points = points.join(parts.drop(columns=points.columns, errors="ignore"), on=f"r{name}")
    return replace(first, cells=points)


def _drop_descriptions(raw: RawTable) -> RawTable:
    if EAST not in raw.cells:
        return raw
    is_place = write_cells(raw.cells[EAST]).str.fullmatch(r"[\d'’]+([.,]\d*)?")
    return replace(raw, cells=raw.cells[is_place | (raw.cells.index >= FIRST_ROW)])


ROLE = Role("official_results", FIELDS, ("mode", "id"), several_files=True, read=_read)

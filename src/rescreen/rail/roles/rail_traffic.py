"""Trains and gross tonnes a year, by section, direction and kind of traffic."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.sources.cells.fields import YEAR_HEADERS, Field
from rescreen.sources.headers import match_headers
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import RawTable, fold, refuse
from rescreen.sources.tidy import Tidy

KINDS = {
    "passenger": ("Personenverkehr", "Personen", "Reisezüge", "P", "voyageurs", "trafic voyageurs"),
    "freight": ("Güterverkehr", "Güter", "Güterzüge", "G", "goods", "marchandises", "trafic marchandises"),
}
TONNES = ("Gesamtbelastung_Bruttotonnen", "Bruttotonnen", "tonnes brutes")
FIELDS = (
    Field("from_point", "code", ("BP_Von_Abschnitt", "from", "von", "de")),
    Field("to_point", "code", ("BP_Bis_Abschnitt", "to", "bis", "nach", "à")),
    Field("from_name", "text", ("BP_Von_Abschnitt_Bezeichnung",), required=False),
    Field("to_name", "text", ("BP_Bis_Abschnitt_Bezeichnung",), required=False),
    Field("line", "code", ("Strecke_Nummer", "Strecke", "Linie", "ligne"), required=False),
    Field("kind", "choice", ("Geschaeftscode", "Verkehrsart", "type de trafic"), choices=KINDS),
    Field(
        "trains",
        "number",
        ("Anzahl_Zuege", "Züge"),
        may_be_empty=True,
        minimum=0,
        unit="a year",
        is_amount=True,
        usual=(None, 1_000_000),
        warns_if_empty=True,
    ),
    Field("gross_tonnes", "number", TONNES, may_be_empty=True, minimum=0, unit="t", is_amount=True, usual=(None, 5e8)),
    Field("geometry", "line", ("verbindung",), required=False),
    Field("start", "point", ("geopos_von",), required=False),
    Field("end", "point", ("geopos_bis",), required=False),
    Field("forward", "yes_no", ("In_Richtung",), default=True),
    Field("year", "year", YEAR_HEADERS, required=False),
)
KEY = ("from_point", "to_point", "line", "kind")
ENDS = ["start_east", "start_north", "end_east", "end_north"]


def _read(file: SourceFile) -> Tidy:
    raw = file.read_table(FIELDS)
    is_sbb = "bpvonabschnitt" in map(fold, raw.headers)
    if is_sbb:
        _refuse_older_layout(raw, file)
    tidy = file.tidy(raw, FIELDS)
    table = tidy.table.assign(geometry=_draw_sections(tidy.table, file.crs)).drop(columns=ENDS)
    for end in ("from", "to"):
        table[f"{end}_name"] = table[f"{end}_name"].mask(table[f"{end}_name"] == "", table[f"{end}_point"])
    return replace(tidy, table=_turn_round(table), layout=msg("SBB's train counts") if is_sbb else "")


def _refuse_older_layout(raw: RawTable, file: SourceFile) -> None:
    matches, _ = match_headers(raw, FIELDS, file.options.columns)
    if not {"kind", "gross_tonnes"} & {*matches, *file.options.columns}:
        message = msg(
            "This is SBB's older layout, which has no freight: it lacks 'Geschaeftscode' and "
            "'Gesamtbelastung_Bruttotonnen'. Taken as a year without freight, every line would look safe."
        )
        raise refuse(raw.file, "no_freight", message, msg("Use an export with freight (data of 2019 or later)."))


def _draw_sections(table: pd.DataFrame, crs: str) -> gpd.GeoSeries:
    """Where a row has no line, draw the chord between its two ends, if they are known and apart."""
    lines, ends = table["geometry"].to_numpy().copy(), table[ENDS].to_numpy()
    is_chord = shapely.is_missing(lines) & (np.hypot(*(ends[:, :2] - ends[:, 2:]).T) > 0)
    lines[is_chord] = shapely.linestrings(ends[is_chord].reshape(-1, 2, 2))
    return gpd.GeoSeries(lines, table.index, crs)


def _turn_round(table: pd.DataFrame) -> pd.DataFrame:
    """SBB names both directions of a section alike. Here `from` is where the trains come from."""
    is_back = ~table["forward"]
    for pair in (["from_point", "to_point"], ["from_name", "to_name"]):
        table.loc[is_back, pair] = table.loc[is_back, pair[::-1]].to_numpy()
    table.loc[is_back, "geometry"] = shapely.reverse(table["geometry"][is_back].to_numpy())
    return table.drop(columns="forward")


ROLE = Role(
    "rail_traffic",
    FIELDS,
    KEY,
    totals=("trains", "gross_tonnes"),
    several_files=True,
    latest_year=True,
    read=_read,
    unique=KEY,
)

"""Wells and springs with their yield. Those count that may supply the public with drinking water."""

import re
from dataclasses import replace
from functools import partial

from rescreen.sources.cells.fields import Field
from rescreen.sources.cells.words import YES_NO
from rescreen.sources.headers import match_headers
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import RawTable, write_cells
from rescreen.sources.tidy import Tidy
from rescreen.surroundings.roles.shared.maps import read_layers

UNKNOWN = -1  # a yield, as the federal model writes it
UNDETERMINED = {"undetermined": ("unbestimmt", "unbekannt", "indéterminé", "inconnu", "unknown")}
STATES = {"used": ("genutzt", "utilisé", "in use"), "unused": ("ungenutzt", "aufgehoben", "inutilisé", "abandonné")}
YIELD_HEADERS = ("yield_l_min", "Pkonz", "Schuettung_mittel", "Ertrag", "Fördermenge", "Konzessionsmenge", "débit")
YIELD = Field("yield", "number", YIELD_HEADERS, required=False, minimum=UNKNOWN, maximum=1e6, unit="l/min")
FIELDS = (
    Field("position", "point"),
    Field("name", headers=("Bezeichnung", "nom", "Identifikator"), required=False),
    YIELD,
    replace(YIELD, name="yield_at_most", headers=()),  # of a class, whose lower end is then the yield
    Field("state", "choice", ("Nutzungszustand",), required=False, choices=STATES | UNDETERMINED),
    Field("drinking_water", "choice", ("Trinkwasser",), required=False, choices=YES_NO | UNDETERMINED),
    Field("public", "choice", ("Oeffentliches_Interesse",), required=False, choices=YES_NO | UNDETERMINED),
    Field("capture", headers=("Fassungsart",), required=False),
)
LAYERS = "quelle|(?<!gabe)brunnen|fassung(?!sstrang)|well|spring|captage|source"
NUMBER = r"(\d[\d'’]*)"
CLASSES = {  # each spelling with its lower and upper end
    rf"{NUMBER} *(?:-|–|bis) *{NUMBER}": (r"\1", r"\2"),
    rf"(?:<=?|≤|bis|unter) *{NUMBER}": ("0", r"\1"),
    rf"(?:>=?|≥|ab|über) *{NUMBER}": (r"\1", str(UNKNOWN)),
    NUMBER: (r"\1", ""),
    "unbekannt|unbestimmt|unknown": (str(UNKNOWN), ""),
}


def _read(file: SourceFile) -> Tidy:
    return read_layers(file, FIELDS, LAYERS, partial(_split_classes, file))


def _split_classes(file: SourceFile, raw: RawTable) -> RawTable:
    """Turn a class such as 'Ertrag 300 - 3000 l/min' into two numbers. Other text is left for the reader to refuse."""
    matches = match_headers(raw, [YIELD], file.options.columns)[0]
    if not matches or raw.cells[header := matches["yield"][0]].dtype.kind in "if":
        return raw
    ends = [_split_class(cell) for cell in write_cells(raw.cells[header])]
    cells = raw.cells.assign(**{header: [low for low, _ in ends]})
    return replace(
        raw, cells=cells.assign(yield_at_most=[high for _, high in ends]) if any(h for _, h in ends) else cells
    )


def _split_class(cell: str) -> tuple[str, str]:
    for pattern, (low, high) in CLASSES.items():
        if found := re.fullmatch(rf"(?:Ertrag|Schüttung)?:? *(?:{pattern}) *(?:l/min)?", cell, re.IGNORECASE):
            return found.expand(low), found.expand(high)
    return cell, ""


def _mark_counted(tidy: Tidy) -> Tidy:
    table = tidy.table
    is_left_out = (table["state"] == "unused") | (table["capture"] == "ungefasst")
    is_left_out |= (table[["drinking_water", "public"]] == "no").any(axis=1)
    known = table["yield"].clip(lower=0).fillna(0) * ~is_left_out
    return replace(tidy, table=table.assign(counted=~is_left_out, counted_yield=known))


ROLE = Role(
    "wells",
    FIELDS,
    key=("name",),
    totals=("counted", "counted_yield"),
    several_files=True,
    needs_coverage=True,
    read=_read,
    combine=_mark_counted,
    settle=_mark_counted,
)

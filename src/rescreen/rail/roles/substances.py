"""Table A of ADR/RID: the class, classification code and packing group of each UN number."""

from dataclasses import replace

import pandas as pd

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

UN_HEADERS = ("UN", "UN-Nummer", "UN-Nr", "UN No", "No ONU", "Numéro ONU", "Stoffnummer")
PACKING_GROUP = Field("packing_group", "code", ("Verpackungsgruppe", "VG", "Groupe d'emballage"), required=False)
NAMES = ("Name and description", "Benennung und Beschreibung", "Benennung", "Nom et description")
FIELDS = (
    Field("un_number", "code", UN_HEADERS),
    Field("name", headers=NAMES, required=False),
    Field("hazard_class", "code", ("Class", "Klasse", "Classe"), may_be_empty=True),
    Field("code", "code", ("Classification code", "Klassifizierungscode", "Code de classification"), may_be_empty=True),
    PACKING_GROUP,
)


def spell_un_numbers(tidy: Tidy) -> Tidy:
    """Write 'UN 1203', '1'203' and '1203.0' as 1203, and 81 as 0081. Other text is left to the suite."""
    text = tidy.table["un_number"]
    digits = text.str.replace(r"(?i)^UN[\s.:-]*|[.,]0{1,2}$|[\s'’]", "", regex=True)
    digits = digits.str.replace(r"^([1-9])[.,](\d{3})$", r"\1\2", regex=True)
    numbers = digits.str.zfill(4).where(digits.str.fullmatch(r"[0-9]{1,4}"), text)
    groups = _drop_dashes(tidy.table["packing_group"]).str.upper().replace({"1": "I", "2": "II", "3": "III"})
    return replace(tidy, table=tidy.table.assign(un_number=numbers, packing_group=groups))


def _read(file: SourceFile) -> Tidy:
    tidy = spell_un_numbers(file.read(FIELDS))
    table = tidy.table[tidy.table["un_number"] != "(1)"]  # the row that numbers the columns
    table = table.assign(
        hazard_class=_drop_dashes(table["hazard_class"]).str.replace(",", "."),
        code=_drop_dashes(table["code"]).str.upper().str.replace(" ", ""),
    )
    return replace(tidy, table=table)


def _drop_dashes(text: pd.Series) -> pd.Series:
    return text.mask(text.isin(["-", "–"]), "")


ROLE = Role("substances", FIELDS, key=("un_number", "code", "packing_group"), read=_read)

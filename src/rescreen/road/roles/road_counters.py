"""Where the traffic counters stand."""

from dataclasses import replace

import pandas as pd

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

# FEDRO's own list has each header in three languages in one cell.
COUNTER = Field("counter", "code", ("No", "Nr", "Nummer", "Numéro", "id", "^nummernumero.*", "Zählstellen-Nr"))
NAME_PATTERN = "^(messstelle|zaehlstelle|bezeichnung|name)(?!n?n(r|ummer)).*"
NAME = Field("name", "text", ("description", "Messstelle", "Measuring station", NAME_PATTERN), required=False)
PAIRS = (("east_lv95", "north_lv95"), ("^koordinateostlv95.*", "^koordinatenordlv95.*"))
FIELDS = (
    COUNTER,
    NAME,
    Field("direction_1", "text", ("^richtung1.*",), required=False),
    Field("direction_2", "text", ("^richtung2.*",), required=False),
    Field("position", "point", may_be_empty=True, pairs=PAIRS, warns_if_empty=True),
)


def unify_numbers(counters: pd.Series) -> pd.Series:
    """The publishers write 2, 002 and CH:0002 for one counter."""
    return counters.str.replace(r"^(?:CH:)?0*([0-9]+)$", r"\1", regex=True)


def _read(file: SourceFile) -> Tidy:
    tidy = file.read(FIELDS)
    directions = tidy.table[[name for name in ("direction_1", "direction_2") if name in tidy.headers]]
    is_one_way = (directions == "").any(axis=1)
    table = tidy.table.assign(counter=unify_numbers(tidy.table["counter"]), is_one_way=is_one_way)
    return replace(tidy, table=table)


ROLE = Role("road_counters", FIELDS, ("counter",), read=_read, unique=("counter",))

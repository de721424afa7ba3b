"""Derailments, collisions and train-km, by year and operator."""

from dataclasses import replace

from rescreen.sources.cells.fields import YEAR_HEADERS, Field
from rescreen.sources.role import Role
from rescreen.sources.tidy import Tidy

TRAIN_KM = ("Mio. Zugkilometer", "Mio. Zug-km", "Zugkilometer (Mio.)", "millions de trains-km")
FIELDS = (
    Field("year", "year", YEAR_HEADERS),
    Field("operator", "text", ("Bahn", "Betreiber", "Unternehmen", "exploitant"), required=False),
    Field("derailments", "whole", ("Entgleisungen", "déraillements"), minimum=0, is_amount=True),
    Field("collisions", "whole", ("Zusammenstösse", "Kollisionen"), minimum=0, is_amount=True),
    Field("million_train_km", "number", TRAIN_KM, minimum=0, unit="million km", is_amount=True, maximum=10_000),
)


def _note_last_year(tidy: Tidy) -> Tidy:
    return replace(tidy, year=int(tidy.table["year"].max()))


ROLE = Role(
    "rail_accidents",
    FIELDS,
    key=("year", "operator"),
    totals=("derailments", "collisions", "million_train_km"),
    several_files=True,
    combine=_note_last_year,
    unique=("year", "operator"),
)

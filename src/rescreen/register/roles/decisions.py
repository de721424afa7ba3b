"""The authority's decisions for a stretch, which the federal register records and no calculation gives."""

from dataclasses import replace

from rescreen.register.names import DECISIONS, MODES
from rescreen.risk.harms import Harm
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.stretches import PLACE_FIELDS, empty_choices, read_stretch_table
from rescreen.sources.tidy import Tidy

OTHER_KINDS = {
    "owner": Field("", "code"),
    "consultation_m": Field("", "whole", minimum=0, maximum=9999, unit="m"),
    **dict.fromkeys(("exempt", *(f"study_{harm}" for harm in Harm)), Field("", "yes_no")),
}
DECIDED = tuple(
    replace(OTHER_KINDS.get(name, Field("", "date")), name=name, headers=(official,), required=False)
    for name, official in DECISIONS.items()
)
FIELDS = (
    Field("mode", "choice", ("Verkehrsträger",), required=False, choices=MODES),
    Field("route", "code", ("road", "line", "pipeline", "StrassenNr", "Strasse", "Linie", "Leitung"), required=False),
    *PLACE_FIELDS,
    *DECIDED,
)


def _settle(tidy: Tidy) -> Tidy:
    return empty_choices(tidy, DECIDED)


def _read(file: SourceFile) -> Tidy:
    return _settle(read_stretch_table(file, FIELDS))


ROLE = Role("decisions", FIELDS, ("mode", "route", "km_from", "km_to"), several_files=True, read=_read, settle=_settle)

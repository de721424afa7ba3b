"""A field: one column that a table must hold, declared once for reading, for checking and for messages."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Literal

from rescreen.messages import Message, join, msg
from rescreen.sources.table.layout import TWICE
from rescreen.sources.table.raw import fold

Kind = Literal[
    "text", "code", "choice", "number", "whole", "share", "yes_no", "date", "year",
    "point", "line", "polygon", "geometry",
]  # fmt: skip
NUMBERS = ("number", "whole", "share", "point")
SHAPES = ("line", "polygon", "geometry")
SHAPE_HEADERS = (
    "geometry", "geom", "the_geom", "wkt", "wkb_geometry", "geo_shape", "shape", "Geometrie",
)  # fmt: skip
POINT_HEADERS = (
    "geopos", "Geoposition", "Koordinaten", "coordinates", "coordonnées", *SHAPE_HEADERS, "geo_point_2d",
)  # fmt: skip
PAIRS = (
    ("east", "north"), ("E_KOORD", "N_KOORD"), ("E", "N"), ("easting", "northing"), ("Ost", "Nord"),
    ("est", "nord"), ("GKODE", "GKODN"), ("E-Koordinate", "N-Koordinate"), ("Koordinate E", "Koordinate N"),
    ("Koordinate Ost", "Koordinate Nord"), ("coordonnée E", "coordonnée N"), ("X_KOORD", "Y_KOORD"),
    ("X_LLC", "Y_LLC"), ("x", "y"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"),
    ("longitude", "latitude"), ("Längengrad", "Breitengrad"),
)  # fmt: skip
UNIT_WORDS = {
    **dict.fromkeys(("a", "per", "pro", "persons", "personen", "pers", "einwohner", "ew"), ""),
    **dict.fromkeys(("fahrzeuge", "fz", "mfz"), "vehicles"),
    **dict.fromkeys(("tonnes", "tonnen"), "t"),
    **{"tag": "day", "d": "day", "jahr": "year", "richtung": "direction", "grad": "degrees"},
}
NO_UNITS = ("", "fraction", "anteil", "lv95", "lv03", "wgs84")  # in brackets, these change no value
YEAR_HEADERS = ("Jahr", "année", "anno", "Bezugsjahr", "Jahr_Annee_Anno")


@dataclass(frozen=True)
class Field:
    """A column of a tidy table. Unless it is `required`, the file may lack it or leave cells empty."""

    name: str
    kind: Kind = "text"
    headers: tuple[str, ...] = ()  # best first; one that begins with ^ is a pattern for the folded header
    required: bool = True
    may_be_empty: bool = False  # the column is required, its cells are not
    default: float | str | bool | None = None
    minimum: float | None = None
    maximum: float | None = None
    usual: tuple[float | None, float | None] = (None, None)  # beyond these a value warns; beyond the limits it blocks
    warns_if_empty: bool = False
    unit: str = ""
    is_amount: bool = False  # several rows add up, as tonnes do and speeds do not
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # value → its other spellings
    pairs: tuple[tuple[str, str], ...] = ()  # a publisher's own headers for the two columns of a position
    later_headers: tuple[str, ...] = ()  # of an optional field, those that 0.2.0 did not know

    @property
    def is_needed(self) -> bool:
        return self.required and self.default is None

    @property
    def is_always_filled(self) -> bool:
        return self.default is not None or (self.required and not self.may_be_empty)

    @property
    def columns(self) -> tuple[str, ...]:
        """The tidy table's columns: two for a point, else one."""
        if self.kind != "point":
            return (self.name,)
        return ("east", "north") if self.name == "position" else (f"{self.name}_east", f"{self.name}_north")

    @property
    def limits(self) -> tuple[float | None, float | None]:
        low, high = (0, 1) if self.kind == "share" else (None, None)
        return low if self.minimum is None else self.minimum, high if self.maximum is None else self.maximum

    @cached_property
    def spellings(self) -> list[tuple[str, ...]]:
        """The headers that can hold this field, best first. A point may take a pair."""
        own: list[tuple[str, ...]] = [(header,) for header in (self.name, *self.headers, *self.later_headers)]
        if self.kind == "point" and self.name == "position":
            singles = [(header,) for header in (*POINT_HEADERS, "position", "RELI")]
            return [PAIRS[0], *self.pairs, ("GRD_ID",), *own[1:], *PAIRS[1:], *singles]
        if self.kind == "point":
            return [self.columns, *own]
        is_main_shape = self.kind in SHAPES and self.name == "geometry"
        return own + [(header,) for header in SHAPE_HEADERS if is_main_shape]


@lru_cache(maxsize=100_000)
def is_spelling(header: str, spelling: str, unit: str = "") -> bool:
    """Tell whether a file's header is this spelling, perhaps with the field's unit in brackets."""
    header = re.sub(rf"{TWICE}\d+$", "", header)
    if spelling.startswith("^"):
        return bool(re.fullmatch(spelling, fold(header)))
    if fold(header) == fold(spelling):
        return True
    bracket = re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]", header)
    return bracket is not None and fold(bracket[1]) == fold(spelling) and _is_unit(bracket[2], unit, spelling)


def _is_unit(written: str, unit: str, spelling: str) -> bool:
    """Tell whether a header's unit is the field's own. Another, such as '1000 t', must not pass for it."""
    suffix = spelling.lower().rpartition("_")[2] if "_" in spelling else ""  # the kmh of speed_kmh
    yearly = "t a year" if unit == "t" else unit  # every tonnage is a year's
    is_same = _reduce_unit(written) in {_reduce_unit(unit), _reduce_unit(yearly)} - {""}
    return is_same or fold(written) in (*NO_UNITS, fold(unit), suffix)


def _reduce_unit(unit: str) -> str:
    """Spell a unit in one way: 'Personen/km2' is 'per km²'."""
    words = map(fold, re.split(r"[\s/]+", re.sub(r"/\s*a$", "/year", unit)))
    return "".join(UNIT_WORDS.get(word, word) for word in words)


def describe_range(low: float | None, high: float | None, unit: str = "") -> Message:
    if low is not None and high is not None:
        return join([msg("{low:,.10g} to {high:,.10g}", low=low, high=high), unit])
    text = msg("at most {high:,.10g}", high=high) if low is None else msg("at least {low:,.10g}", low=low)
    return join([text, unit])


def list_columns(fields: Sequence[Field]) -> list[str]:
    return [column for one in fields for column in one.columns]

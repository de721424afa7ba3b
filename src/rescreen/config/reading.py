"""How a source's files are to be read, where their content does not say."""

from contextlib import suppress
from typing import Literal

import pyproj
from pydantic import Field, field_validator

from rescreen.config.section import Section
from rescreen.messages import msg

LV95 = "EPSG:2056"
Cell = str | bool | int | float


class ReadOptions(Section):
    columns: dict[str, str] = {}  # the role's column → the file's header
    units: dict[str, str] | None = {}  # the role's column → the file's unit; None in a release that converted none
    where: dict[str, list[Cell]] = {}  # the file's header → the values of the rows to keep
    values: dict[str, dict[str, Cell]] = {}  # the role's column → the file's value → what it stands for
    sheet: str | None = None  # also a layer, or a file in an archive
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    crs: str | None = None
    year: int | None = None
    cell_size_m: float | None = Field(default=None, ge=0)
    anchor: Literal["centre", "corner"] | None = None  # the point of a cell that its coordinates give
    coverage: str | None = None  # WKT; in rescreen.toml also the path of a file with polygons

    @property
    def as_in_0_2(self) -> bool:
        """Whether these are of a release of version 0.2, whose files are read as they were then, right or wrong."""
        return self.units is None

    @field_validator("where", mode="before")
    @classmethod
    def _make_lists(cls, where: object) -> object:
        if not isinstance(where, dict):
            return where
        return {header: wanted if isinstance(wanted, list) else [wanted] for header, wanted in where.items()}

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(msg("'{name}' is no known encoding. Write it like 'cp1252'.", name=encoding)) from None
        return encoding

    @field_validator("crs")
    @classmethod
    def _check_crs(cls, crs: str | None) -> str | None:
        if crs is not None:
            parse_system(crs)
        return crs


def parse_system(crs: str) -> pyproj.CRS:
    with suppress(pyproj.exceptions.CRSError, UnicodeError):
        system = pyproj.CRS(crs)
        if system.is_projected or system.is_geographic:
            return system
    raise ValueError(msg("'{crs}' is no known coordinate system. Write it like 'EPSG:2056'.", crs=crs))

"""A role: the declaration of what a source holds, by which the one reader serves them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

from rescreen.config.reading import ReadOptions
from rescreen.config.roles import list_roles
from rescreen.errors import UsageError, suggest
from rescreen.findings import Severity
from rescreen.sources.cells.fields import Field
from rescreen.sources.headers import make_search
from rescreen.sources.table.formats import pick_table, read_tables
from rescreen.sources.table.raw import RawTable
from rescreen.sources.tidy import Tidy, tidy_table


@dataclass(frozen=True)
class SourceFile:
    """One file of a source, and the ways to read it."""

    path: Path
    name: str
    options: ReadOptions
    crs: str
    may_be_empty: bool = False

    def read(self, fields: Sequence[Field]) -> Tidy:
        return self.tidy(self.read_table(fields), fields)

    def read_table(self, fields: Sequence[Field]) -> RawTable:
        """Return the sheet, layer or packed table that fits the fields best."""
        return pick_table(self.read_tables(fields), make_search(fields, self.options))

    def read_tables(self, fields: Sequence[Field]) -> list[RawTable]:
        return read_tables(self.path, self.name, make_search(fields, self.options))

    def read_cells(self) -> list[RawTable]:
        """Return each sheet's cells as text, under the column numbers 0, 1, …"""
        return read_tables(self.path, self.name, replace(make_search((), self.options), knows=None))

    def tidy(self, raw: RawTable, fields: Sequence[Field]) -> Tidy:
        return tidy_table(raw, fields, self.options, self.crs, may_be_empty=self.may_be_empty)


@dataclass(frozen=True)
class Role:
    """What a source is for, such as `residents`: its fields, and the few steps that they do not describe."""

    name: str
    fields: tuple[Field, ...]
    key: tuple[str, ...] = ()  # the columns that name a row
    totals: tuple[str, ...] = ()  # the columns whose sums are watched from one delivery to the next
    unique: tuple[str, ...] = ()  # the columns in which no two rows may agree
    if_repeated: Severity = "blocking"  # what it is if they do
    replacing: str = ""  # a row with this column filled stands in for others, and counts in no total
    several_files: bool = False
    may_be_empty: bool = False  # a header without rows says that there is none
    needs_coverage: bool = False  # its rows cannot show where the data end
    is_raster: bool = False  # its table only lists the files, which are read when needed
    latest_year: bool = False  # of several years in the field `year`, only one counts
    later_columns: tuple[str, ...] = ()  # those that 0.2.0 did not read, so that a content key must leave them out
    licence: str = ""  # with `credit`, what all data of this role carry, unless the source says otherwise
    credit: str = ""
    read: Callable[[SourceFile], Tidy] | None = None  # where the fields alone do not describe a file
    combine: Callable[[Tidy], Tidy] | None = None  # sees all files together, before the corrections
    settle: Callable[[Tidy], Tidy] | None = None  # brings corrected rows into the form that `read` gives


def get_role(name: str) -> Role:
    if name not in list_roles():
        raise UsageError("There is no role '{name}'.{hint}", name=name, hint=suggest(name, list_roles(), list_all=True))
    return import_module(list_roles()[name]).ROLE

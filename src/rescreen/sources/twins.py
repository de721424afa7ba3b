"""SBB's exports put a code and its name under the same header."""

from collections.abc import Mapping
from dataclasses import replace

from rescreen.sources.table.layout import TWICE
from rescreen.sources.table.raw import RawTable, fold, write_cells


def rename_twins(raw: RawTable, names: Mapping[str, str]) -> RawTable:
    """Of two columns under one of these folded headers, give the one with the longer texts its new name."""
    renamed: dict[str, str] = {}
    for header in raw.cells:
        if fold(header) in names and (twin := f"{header}{TWICE}2") in raw.cells:
            code, name = sorted([header, twin], key=lambda one: write_cells(raw.cells[one]).str.len().sum())
            renamed |= {code: header, name: names[fold(header)]}
    return replace(raw, cells=raw.cells.rename(columns=renamed))

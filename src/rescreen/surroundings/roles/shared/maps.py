"""What the maps of water share: their features may lie in several layers of one file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.headers import match_headers
from rescreen.sources.role import SourceFile
from rescreen.sources.table.raw import RawTable, fold
from rescreen.sources.tidy import Tidy, stack_tidies


def read_layers(
    file: SourceFile, fields: Sequence[Field], wanted: str, prepare: Callable[[RawTable], RawTable] = lambda raw: raw
) -> Tidy:
    """Read the layers whose names match `wanted`, or else all with places, which are the first field.

    Reading only one would leave out the lakes beside the rivers. Rows are numbered through the layers.
    """
    tables = [raw for raw in file.read_tables(fields) if len(raw.cells)]
    placed = [raw for raw in tables if match_headers(raw, fields[:1], file.options.columns)[0]]
    named = [raw for raw in placed if re.search(wanted, fold(raw.sheet.rpartition("/")[2]))]
    tidies, before = [], 0
    for raw in named or placed or [file.read_table(fields)]:
        tidy = file.tidy(prepare(replace(raw, cells=raw.cells.set_axis(raw.cells.index + before))), fields)
        tidies.append(replace(tidy, layout=raw.sheet.rpartition("/")[2]))
        before = tidy.table["row"].max()
    skipped = [raw.sheet for raw in placed if named and not any(raw is one for one in named)]
    return stack_tidies(tidies).with_findings(*([_warn_of_layers(file.name, skipped)] if skipped else []))


def _warn_of_layers(file: str, layers: list[str]) -> Finding:
    message = msg("These layers are not read, as their names suggest other content: {names}.", names=list_some(layers))
    remedy = msg("If one belongs here, export it to a file of its own, and add that to the location.")
    return Finding("layers_left_out", "warning", message, remedy, file=file)

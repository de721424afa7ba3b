"""What all tables of stretches have: a route with kilometres, or a drawing."""

from collections.abc import Sequence
from dataclasses import replace

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import SourceFile
from rescreen.sources.tidy import Tidy

PLACE_FIELDS = (
    Field("km_from", "number", ("from_km", "km_von", "von km", "km_start", "start_km"), required=False, unit="km"),
    Field("km_to", "number", ("to_km", "km_bis", "bis km", "km_end", "end_km"), required=False, unit="km"),
    Field("geometry", "geometry", required=False),
)


def read_stretch_table(file: SourceFile, fields: Sequence[Field], notes: Sequence[str] = ()) -> Tidy:
    """Read a table in which every column is optional, and so name those that are not used, but for `notes`."""
    raw = file.read_table(fields)
    tidy = file.tidy(raw, fields)
    if unused := [
        header for header in raw.headers if header not in (*tidy.headers.values(), *file.options.where, *notes)
    ]:
        message = msg("These columns are no inputs, and are not used: {names}.", names=list_some(map(repr, unused)))
        remedy = msg("Rename any that is meant as one.")
        tidy = tidy.with_findings(Finding("unused_columns", "warning", message, remedy, file=raw.file))
    return tidy


def empty_choices(tidy: Tidy, fields: Sequence[Field]) -> Tidy:
    """Make empty words missing, as an empty cell sets nothing."""
    words = [field.name for field in fields if field.kind in ("choice", "text", "code")]
    return replace(
        tidy, table=tidy.table.assign(**{name: tidy.table[name].mask(tidy.table[name] == "") for name in words})
    )

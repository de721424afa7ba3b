"""The true course of the track: plain lines, or lines between two operating points."""

from dataclasses import replace

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import RawTable, fold, write_cells
from rescreen.sources.tidy import Tidy
from rescreen.sources.twins import rename_twins

FIELDS = (
    Field("track_id", "code", ("edge_id", "line_id"), required=False),
    Field("line", "code", ("linienr", "Linie", "ligne"), required=False),
    Field("from_point", "code", ("bp_anfang", "BP_Von"), required=False),
    Field("to_point", "code", ("bp_ende", "BP_Bis"), required=False),
    Field("from_name", "text", ("bp_anf_bez", "bpk_anfang", "START OPK"), required=False),
    Field("to_name", "text", ("bp_end_bez", "bpk_ende", "END OPK"), required=False),
    Field("geometry", "line", ("tst",), may_be_empty=True),
)
TWINS = {"bpanfang": "from_name", "bpende": "to_name", "line": "line_name", "linie": "line_name"}
WHOLE_LINES = Finding(
    "chords",
    "warning",
    msg("This is SBB's list of lines, which draws each line straight from end to end. It is not the true track."),
    msg("Use SBB's 'linie-mit-polygon' instead."),
)


def _read(file: SourceFile) -> Tidy:
    tidy = file.tidy(_name_stray_geometry(rename_twins(file.read_table(FIELDS), TWINS)), FIELDS)
    headers = set(map(fold, tidy.headers.values()))
    if headers & {"bpkanfang", "startopk"}:
        return replace(tidy, layout=msg("SBB's lines")).with_findings(replace(WHOLE_LINES, file=file.name))
    return replace(tidy, layout=msg("SBB's track with operating points") if "bpanfang" in headers else "")


def _name_stray_geometry(raw: RawTable) -> RawTable:
    """SBB's list of lines has the text of an HTTP header in place of some of its own."""
    stray = [header for header in raw.cells if header.startswith("Content-Type")]
    drawn = [header for header in stray if write_cells(raw.cells[header]).str.contains("LineString").any()]
    return replace(raw, cells=raw.cells.rename(columns=dict.fromkeys(drawn[:1], "geometry")))


ROLE = Role("rail_tracks", FIELDS, ("track_id", "line", "from_point", "to_point"), several_files=True, read=_read)

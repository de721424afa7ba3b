"""Roads that carry their own traffic: a canton's network, or the federal traffic model."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.road.roles.shared.fields import AADT, HEAVY_SHARE
from rescreen.road.roles.shared.lines import LINE_FIELDS, name_lines, settle_lines
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import fold
from rescreen.sources.tidy import Tidy

MODEL_HEADERS = ("DTV_FZG", "DTV_ALLE")
FIELDS = (
    *LINE_FIELDS,
    replace(
        AADT,
        headers=(*AADT.headers, *MODEL_HEADERS),
        required=True,
        may_be_empty=True,
        usual=(1, 200_000),
        warns_if_empty=True,
    ),
    replace(HEAVY_SHARE, usual=(0.001, 0.5)),
    Field("heavy_aadt", "number", ("DTV_LW", "DTV SGF", "Lastwagen"), required=False, minimum=0, unit="vehicles/day"),
    Field("articulated_aadt", "number", ("DTV_LZ",), required=False, minimum=0, unit="vehicles/day"),
    Field("is_modelled", "yes_no", ("modelled",), required=False),
)


def _read(file: SourceFile) -> Tidy:
    tidy = file.read(FIELDS)
    table, is_model = tidy.table, fold(tidy.headers["aadt"]) in map(fold, MODEL_HEADERS)
    lorries = table["heavy_aadt"] + table["articulated_aadt"].fillna(0)
    table = table.assign(
        heavy_share=table["heavy_share"].fillna(lorries / table["aadt"].where(table["aadt"] > 0)),
        is_modelled=table["is_modelled"].fillna(is_model).astype(bool),
    )
    return name_lines(replace(tidy, table=table, layout=msg("the federal traffic model") if is_model else ""))


ROLE = Role("road_traffic", FIELDS, ("line_id",), ("aadt",), read=_read, settle=settle_lines, unique=("line_id",))

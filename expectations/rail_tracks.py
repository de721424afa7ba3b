"""Track: real lines that hang together."""

from collections.abc import Iterator

import great_expectations.expectations as gxe
import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_basics
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.network.routing import label_pieces
from rescreen.risk.parameters import load_parameters
from rescreen.sources.delivery import Delivery


class ExpectTrackToHangTogether(TableExpectation):
    """Takes one row a line, with its `piece` and `km`."""

    join_m: float

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        km = table.groupby("piece")["km"].sum().sort_values(ascending=False, kind="stable")
        others = list_some(f"{one:,.1f} km" for one in km.iloc[1:])
        message = (
            f"The track is in {len(km):,} pieces, more than {self.join_m:g} m apart. "
            f"Cut off from the largest ({km.max():,.1f} km): {others}."
        )
        remedy = "A section across a gap keeps its chord. Close the gaps where the pieces belong together."
        cut_off = table[~table["piece"].isin(km.index[:1])]
        yield from Finding("track_in_pieces", "warning", message, remedy).point_at(cut_off)


def list_checks(delivery: Delivery) -> list[Check]:
    table, join_m = delivery.table, load_parameters()["network.join_m"]
    lengths = table[["file", "row"]].assign(geometry=table["geometry"].length.fillna(0))
    has_length = gxe.ExpectColumnValuesToNotBeNull(column="geometry")
    drawn = lengths.assign(geometry=lengths["geometry"].where(lengths["geometry"] > 0))
    has_line = gxe.ExpectColumnMaxToBeBetween(column="geometry", min_value=0, strict_min=True)
    one_point = "The line has one point or none (0 km), and is left out."
    pieces = _list_pieces(table[lengths["geometry"] > 0], join_m)
    return [
        *expect_basics(delivery),
        Check("no_track", has_line, "No row has a line.", "Supply the track as lines.", table=lengths),
        Check("one_point", has_length, one_point, "Draw it again, or remove it.", "warning", drawn),
        Check("track_in_pieces", ExpectTrackToHangTogether(join_m=join_m), severity="warning", table=pieces),
    ]


def _list_pieces(table: pd.DataFrame, join_m: float) -> pd.DataFrame:
    lines, source = shapely.get_parts(table["geometry"].to_numpy(), return_index=True)
    rows = table[["file", "row"]].iloc[source].reset_index(drop=True)
    return rows.assign(piece=label_pieces(lines, join_m), km=shapely.length(lines) / 1000)

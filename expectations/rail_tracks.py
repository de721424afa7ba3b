"""Track: real lines that hang together."""

from collections.abc import Iterator

import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_any, expect_none
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.network.routing import label_pieces
from rescreen.risk.parameters import load_parameters
from rescreen.sources.delivery import Delivery


class ExpectTrackToHangTogether(TableExpectation):
    """One piece of track, in a table with one row a line, its `piece` and its `km`."""

    join_m: float

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        km = table.groupby("piece")["km"].sum().sort_values(ascending=False, kind="stable")
        message = msg(
            "The track is in {count:,} pieces, more than {metres:g} m apart. "
            "Cut off from the largest ({km:,.1f} km): {others}.",
            count=len(km),
            metres=self.join_m,
            km=km.max(),
            others=list_some(f"{one:,.1f} km" for one in km.iloc[1:]),
        )
        remedy = msg("A section across a gap keeps its chord. Close the gaps where the pieces belong together.")
        cut_off = table[~table["piece"].isin(km.index[:1])]
        yield from Finding("track_in_pieces", "warning", message, remedy).point_at(cut_off)


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table, join_m = delivery.table, load_parameters()["network.join_m"]
    is_drawn = (table["geometry"].length > 0).rename("geometry")
    yield expect_any("no_track", is_drawn, msg("No row has a line."), msg("Supply the track as lines."))
    message, remedy = (
        msg("The line has one point or none (0 km), and is left out."),
        msg("Draw it again, or remove it."),
    )
    yield expect_none("one_point", ~is_drawn, "geometry", message, remedy, "warning")

    lines, source = shapely.get_parts(table["geometry"][is_drawn].to_numpy(), return_index=True)
    pieces = table.loc[is_drawn, ["file", "row"]].iloc[source]
    pieces = pieces.assign(piece=label_pieces(lines, join_m), km=shapely.length(lines) / 1000)
    yield Check("track_in_pieces", ExpectTrackToHangTogether(join_m=join_m), severity="warning", table=pieces)

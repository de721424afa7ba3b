"""Stretches of road: each says where it lies, and its values are in range."""

from collections.abc import Iterator

import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_basics
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.methods.road.inputs import GOODS_SHARES, TRAFFIC_SHARES
from rescreen.modes.road.faults import SUM_SLACK
from rescreen.sources.delivery import Delivery
from rescreen.sources.tidy import Tidy, find_fault


class ExpectStretchesToBeWellFormed(TableExpectation):
    headers: dict = {}

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        has_shape, has_km = table["dimensions"] >= 0, table[["km_from", "km_to"]].notna()
        faults = [
            (~has_shape & (table["road"] == ""), "road", "The stretch has no place.", "Give a road or a geometry."),
            (
                has_km.sum(axis=1) == 1,
                "km_to",
                "Only one end has a kilometre.",
                "Give both, or none for the whole road.",
            ),
            (table["dimensions"] == 0, "geometry", "A point is no stretch.", "Draw a line or an area."),
            (
                table["oil_volume"] > table["basin_volume"],
                "oil_volume",
                "It exceeds basin_volume.",
                "Give 0 to basin_volume.",
            ),
        ]
        for names in (GOODS_SHARES, TRAFFIC_SHARES):
            is_over = table[list(names)].sum(axis=1) > 1 + SUM_SLACK
            faults.append((is_over, names[0], f"{' + '.join(names)} exceeds 1.", "Give shares that sum to at most 1."))
        for where, column, message, remedy in faults:
            yield from find_fault(Tidy(table, self.headers), where, column, "stretch", message, remedy)


def list_checks(delivery: Delivery) -> list[Check]:
    table = pd.DataFrame(delivery.table.drop(columns="geometry"))
    table["dimensions"] = shapely.get_dimensions(delivery.table["geometry"].to_numpy())
    expectation = ExpectStretchesToBeWellFormed(headers=dict(delivery.headers))
    return [*expect_basics(delivery), Check("stretch", expectation, table=table)]

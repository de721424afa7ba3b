"""Stretches of road: each says where it lies, and its values are in range."""

from collections.abc import Iterator

import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_basics
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.road.faults import SUM_SLACK
from rescreen.road.method.inputs import GOODS_SHARES, TRAFFIC_SHARES
from rescreen.sources.delivery import Delivery
from rescreen.sources.tidy import Tidy, find_fault


class ExpectStretchesToBeWellFormed(TableExpectation):
    headers: dict[str, str]

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        def tell(where: pd.Series, column: str, message: str, remedy: str) -> list[Finding]:
            return find_fault(Tidy(table, self.headers), where, column, "stretch", message, remedy)

        is_unplaced = (table["dimensions"] < 0) & (table["road"] == "")
        yield from tell(is_unplaced, "road", "The stretch has no place.", "Give a road or a geometry.")
        has_one_end = table["km_from"].isna() != table["km_to"].isna()
        yield from tell(has_one_end, "km_to", "Only one end has a kilometre.", "Give both, or none for the whole road.")
        yield from tell(table["dimensions"] == 0, "geometry", "A point is no stretch.", "Draw a line or an area.")
        is_overfull = table["oil_volume"] > table["basin_volume"]
        yield from tell(is_overfull, "oil_volume", "It exceeds basin_volume.", "Give 0 to basin_volume.")
        for names in (GOODS_SHARES, TRAFFIC_SHARES):
            is_over = table[list(names)].sum(axis=1) > 1 + SUM_SLACK
            yield from tell(is_over, names[0], f"{' + '.join(names)} exceeds 1.", "Give shares that sum to at most 1.")


def list_checks(delivery: Delivery) -> list[Check]:
    table = pd.DataFrame(delivery.table.drop(columns="geometry"))
    table["dimensions"] = shapely.get_dimensions(delivery.table["geometry"].to_numpy())
    expectation = ExpectStretchesToBeWellFormed(headers=dict(delivery.headers))
    return [*expect_basics(delivery), Check("stretch", expectation, table=table)]

"""Stretches of road: each says where it lies, and its values fit together."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_none
from rescreen.messages import msg
from rescreen.road.faults import SUM_SLACK
from rescreen.road.method.inputs import GOODS_SHARES, TRAFFIC_SHARES
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table, refuse = delivery.table, partial(expect_none, "stretch")
    dimensions = pd.Series(shapely.get_dimensions(table["geometry"].to_numpy()), table.index)
    is_unplaced = (dimensions < 0) & (table["road"] == "")
    yield refuse(is_unplaced, "road", msg("The stretch has no place."), msg("Give a road or a geometry."))
    message, remedy = msg("Only one end has a kilometre."), msg("Give both, or none for the whole road.")
    yield refuse(table["km_from"].isna() != table["km_to"].isna(), "km_to", message, remedy)
    yield refuse(dimensions == 0, "geometry", msg("A point is no stretch."), msg("Draw a line or an area."))
    is_overfull = table["oil_volume"] > table["basin_volume"]
    yield refuse(is_overfull, "oil_volume", msg("It exceeds basin_volume."), msg("Give 0 to basin_volume."))
    for names in (GOODS_SHARES, TRAFFIC_SHARES):
        message, remedy = msg("{sum} exceeds 1.", sum=" + ".join(names)), msg("Give shares that sum to at most 1.")
        yield refuse(table[list(names)].sum(axis=1) > 1 + SUM_SLACK, names[0], message, remedy)

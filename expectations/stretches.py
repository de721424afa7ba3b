"""What any table of stretches must meet: each says where it lies."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_none
from rescreen.messages import msg


def expect_places(table: pd.DataFrame, route: str) -> Iterator[Check]:
    refuse = partial(expect_none, "stretch")
    dimensions = pd.Series(shapely.get_dimensions(table["geometry"].to_numpy()), table.index)
    is_unplaced = (dimensions < 0) & (table[route] == "")
    yield refuse(is_unplaced, route, msg("The stretch has no place."), msg("Give a {name} or a geometry.", name=route))
    message, remedy = msg("Only one end has a kilometre."), msg("Give both, or none for the whole length.")
    yield refuse(table["km_from"].isna() != table["km_to"].isna(), "km_to", message, remedy)
    yield refuse(dimensions == 0, "geometry", msg("A point is no stretch."), msg("Draw a line or an area."))

"""Waters: lines or polygons, of which some are open."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_any, expect_none
from rescreen.expectations.maps import expect_coverage
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    is_other = (
        ~table.geom_type.isin(["LineString", "MultiLineString", "Polygon", "MultiPolygon"]) & table.geometry.notna()
    )
    message, remedy = (
        msg("This is neither a line nor a polygon."),
        msg("Supply rivers as lines, and lakes as polygons."),
    )
    yield expect_none("not_a_water", is_other, "geometry", message, remedy)
    message, remedy = msg("Every water is culverted or covered."), msg("Check what this column means.")
    yield expect_any("no_open_water", table["is_open"].rename("course"), message, remedy)
    yield from expect_coverage(delivery, table["geometry"][table["is_open"]].to_numpy())

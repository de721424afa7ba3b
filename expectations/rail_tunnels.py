"""Tunnels: each with a place, and none so long that it would hide the people beside an open line."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_none, expect_within
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

LONGEST_KM = 60


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    listed_km = (table["to_km"] - table["from_km"]).where(table["line"] != "")
    km = (table.geometry.length / 1000).fillna(listed_km).rename("length_km")
    remedy = msg("Give a geometry, or line, from_km and either to_km or length_m.")
    yield expect_none("tunnel_place", km.isna(), "length_km", msg("This tunnel has no place."), remedy)
    message = msg("A tunnel is longer than 0 and at most {km} km.", km=LONGEST_KM)
    yield expect_within("tunnel_length", km, (1e-9, LONGEST_KM), message, msg("Mend its line or kilometres."))

"""Tunnels: each with a place, and none so long that it would hide the people beside an open line."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_none, expect_within
from rescreen.messages import msg
from rescreen.rail.roles.rail_tunnels import KM_GO, USE_A_MAP
from rescreen.sources.delivery import Delivery
from rescreen.sources.table.raw import fold

LONGEST_KM = 60


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    listed_km = (table["to_km"] - table["from_km"]).where(table["line"] != "")
    km = (table.geometry.length / 1000).fillna(listed_km).rename("length_km")
    remedy = msg("Give a geometry, or line, from_km and either to_km or length_m.")
    yield expect_none("tunnel_place", km.isna(), "length_km", msg("This tunnel has no place."), remedy)
    message = msg("A tunnel is longer than 0 and at most {km} km.", km=LONGEST_KM)
    yield expect_within("tunnel_length", km, (1e-9, LONGEST_KM), message, msg("Mend its line or kilometres."))
    # The reader obeys `columns`, so that a release that was made this way can still be computed again.
    if any(fold(delivery.headers.get(end, "")) == "kmgo" for end in ("from_km", "to_km")):
        yield expect_none("tunnel_start", table["from_km"].notna(), "from_km", KM_GO, USE_A_MAP)

"""Platforms: outlines of a size that a platform can have."""

from rescreen.expectations.checks import Check, expect_within
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

AREA_M2 = (1, 200_000)


def list_checks(delivery: Delivery) -> list[Check]:
    areas = delivery.table.geometry.make_valid().area.rename("area_m2")
    message = msg("A platform covers {least} to {most:,} m².", least=AREA_M2[0], most=AREA_M2[1])
    return [expect_within("platform_area", areas, AREA_M2, message, msg("Mend its outline."))]

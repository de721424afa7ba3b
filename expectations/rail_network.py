"""The plausibility checks of a delivery of dangerous goods, once it lies on the network."""

from collections.abc import Iterable

import pandas as pd

from rescreen.expectations.checks import Check, expect_any
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.goods import plausibility
from rescreen.rail.method.plausibility import Limits
from rescreen.rail.method.weighting import MEASURES
from rescreen.screening.mode import Network

ROLE = plausibility.ROLE
LEAST_SHARE = 0.001  # kilotonnes read as tonnes give less, even on a line that carries nothing else


class ExpectGoodsToCoverEverySection(TableExpectation):
    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return plausibility.find_uncovered(table)


class ExpectGoodsToReachAnElement(TableExpectation):
    delivered_tonnes: float

    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return plausibility.find_unassigned(table, self.delivered_tonnes)


class ExpectSectionsToHaveOneSupplier(TableExpectation):
    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return plausibility.find_shared(table)


class ExpectTonnesToHoldBetweenJunctions(TableExpectation):
    kind: str  # of the fault: jump, spur or step
    jump_ratio: float
    jump_tonnes: float
    step_tonnes: float
    loading_points: str  # one a line

    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        limits = Limits(self.jump_ratio, self.jump_tonnes, self.step_tonnes)
        return plausibility.find_changes(table, self.kind, limits, self.loading_points.splitlines())


def list_checks(network: Network) -> list[Check]:
    tables = network.tables
    if "goods_sections" not in tables:
        return []
    sections, limits = tables["goods_sections"], tables["goods_limits"].to_dict("records")[0]
    suppliers = tables["goods_suppliers"].merge(sections.drop(columns=MEASURES))
    reached = ExpectGoodsToReachAnElement(delivered_tonnes=tables["goods_balance"]["delivered_tonnes"].sum())
    return [
        Check("goods_uncovered", ExpectGoodsToCoverEverySection(), table=sections),
        Check("goods_unassigned", reached, table=tables["goods_unassigned"]),
        *(
            Check(
                f"goods_{kind}",
                ExpectTonnesToHoldBetweenJunctions(kind=kind, **limits),
                severity="doubt",
                table=sections,
            )
            for kind in ("jump", "spur", "step")
        ),
        Check("goods_two_suppliers", ExpectSectionsToHaveOneSupplier(), table=suppliers),
        *_expect_share_of_freight(network.elements),
    ]


def _expect_share_of_freight(elements: pd.DataFrame) -> list[Check]:
    """Compare the tonne-kilometres of dangerous goods with those of all freight, trains included."""
    both = elements[["dangerous_tonnes", "freight_gross_tonnes"]].mul(elements["length_m"], axis=0).dropna()
    if not (gross := both["freight_gross_tonnes"].sum()):
        return []
    share = both["dangerous_tonnes"].sum() / gross
    message = msg("The dangerous goods are {percent:.2g} % of the gross freight.", percent=100 * share)
    remedy = msg("Usual are a few per cent. Check that rail_goods and rail_traffic are both in tonnes a year.")
    is_usual = pd.Series([LEAST_SHARE <= share <= 1], name="dangerous_tonnes")
    return [expect_any("goods_share", is_usual, message, remedy, "doubt")]

"""The six plausibility checks of a delivery of dangerous goods, once it lies on the network."""

from collections.abc import Iterable

import pandas as pd

from rescreen.expectations.checks import Check
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.rail.goods import plausibility
from rescreen.rail.method.plausibility import Limits
from rescreen.rail.method.weighting import MEASURES
from rescreen.screening.mode import Network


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
            Check(f"goods_{kind}", ExpectTonnesToHoldBetweenJunctions(kind=kind, **limits), table=sections)
            for kind in ("jump", "spur", "step")
        ),
        Check("goods_two_suppliers", ExpectSectionsToHaveOneSupplier(), table=suppliers),
    ]

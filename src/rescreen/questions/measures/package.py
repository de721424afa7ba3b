"""The cheapest package of measures that brings elements under their limits.

Measures interact, so every combination is screened. Where elements are independent, each then takes its cheapest
one, which is exact. In a corridor or a pipeline's window, the best packages are shortened from their ends instead.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np
import pandas as pd

from rescreen.questions.measures.catalogue import Measure
from rescreen.questions.vicinity.screening import Vicinity, add_partners
from rescreen.release.computing.stages import select_inside
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.screening.changes import Change
from rescreen.screening.kilometres import name_stretch

SHORTENED = 4  # packages
BATCH_ROWS = 5000
Limits = Mapping[Harm, pd.Series]  # the largest factor allowed, by element_id
Layout = np.ndarray  # measures × elements: which is built where


@dataclass(frozen=True)
class Part:
    name: str
    title: str
    mode: str
    stretch: str  # its kilometres, where they are known
    elements: list[str]
    km: float
    yearly_cost_chf: float
    placeholder: bool


@dataclass(frozen=True)
class Package:
    """Measures with their elements. If the limits are not `reached`, it is the one that comes nearest."""

    reached: bool
    measures: list[Part]
    yearly_cost_chf: float

    @classmethod
    def join(cls, packages: Sequence["Package"]) -> "Package":
        parts = [part for one in packages for part in one.measures]
        return cls(all(one.reached for one in packages), parts, sum(part.yearly_cost_chf for part in parts))


def find_package(
    vicinity: Vicinity, limits: Limits, catalogue: Sequence[Measure], is_worst_case: bool = False
) -> tuple[Package, list[Change]]:
    """Return the package, and its changes. The vicinity must ask about the partners of the limited elements too."""
    is_over = _Search(vicinity, limits, [], is_worst_case).rate(np.zeros((0, 0), bool)) > 1
    if not is_over.any():
        return Package(True, [], 0.0), []
    vicinity = vicinity.narrow(add_partners(vicinity.mode, vicinity.elements, is_over, vicinity.parameters))
    own = [one for one in catalogue if one.change.mode == vicinity.mode.name]
    search = _Search(
        vicinity, limits, [one for one in own if one.applies(vicinity.elements)[vicinity.is_asked].any()], is_worst_case
    )
    layout = search.find_layout()
    parts = [
        _describe(one, vicinity.elements[row]) for one, row in zip(search.measures, layout, strict=True) if row.any()
    ]
    package = Package(search.suffices(layout), parts, sum(part.yearly_cost_chf for part in parts))
    return package, search.list_changes(layout, vicinity.elements)


@dataclass(frozen=True)
class _Search:
    vicinity: Vicinity
    limits: Limits
    measures: Sequence[Measure]
    is_worst_case: bool
    _rated: dict[bytes, np.ndarray] = field(default_factory=dict)

    def list_changes(self, layout: Layout, elements: pd.DataFrame) -> list[Change]:
        return [change for one, row in zip(self.measures, layout, strict=True) for change in one.on(elements, row)]

    def rate(self, layout: Layout) -> np.ndarray:
        """Return each element's largest factor over its limit, or 0 if it has none."""
        self._screen([layout])
        return self._rated[layout.tobytes()]

    def _screen(self, layouts: Sequence[Layout]) -> None:
        """Rate those that are new, many at once. A pipeline is quicker alone, as it reuses who dies where."""
        new = list({key: one for one in layouts if (key := one.tobytes()) not in self._rated}.values())
        ids, is_asked = self.vicinity.elements["element_id"], self.vicinity.is_asked
        step = 1 if self.vicinity.mode.name == "pipeline" else max(BATCH_ROWS // len(ids), 1)
        for batch in (new[start : start + step] for start in range(0, len(new), step)):
            copies = self.vicinity.repeat(len(batch)) if len(batch) > 1 else self.vicinity
            results = copies.change(self.list_changes(np.hstack(batch), copies.elements)).screen().results
            ratios = np.zeros((len(batch), len(ids)))
            for harm, limit in self.limits.items():
                bounds = Bounds.read(results, harm)
                factors = (bounds.worst if self.is_worst_case else bounds.at_least).reshape(ratios.shape)
                ratios = np.fmax(ratios, factors / limit.reindex(ids).where(is_asked).to_numpy())
            self._rated.update(zip((one.tobytes() for one in batch), ratios, strict=True))

    def suffices(self, layout: Layout) -> bool:
        return bool(self.rate(layout).max() <= 1)

    def price(self, layout: Layout) -> tuple[float, float]:
        """Return the yearly cost, and the length, which decides between equal costs."""
        km = layout @ self.vicinity.elements["length_m"].to_numpy() / 1000
        return round(sum(one.cost(own) for one, own in zip(self.measures, km, strict=True)), 2), km.sum()

    def find_layout(self) -> Layout:
        self._screen(whole := list(self._combine()))
        is_over = self.rate(whole[0]) > 1
        self._screen(fitted := list(self._fit_elements(whole, is_over)))
        fitted = list(filter(self.suffices, fitted))
        if fitted and is_over.all() and not self.vicinity.is_coupled:
            return min(fitted, key=self.price)
        enough = sorted([*fitted, *filter(self.suffices, whole)], key=self.price)
        if not enough:
            return min(whole, key=lambda one: (float(f"{self.rate(one).max():.3g}"), self.price(one)))
        return min(map(self._shorten, enough[:SHORTENED]), key=self.price)

    def _combine(self) -> Iterator[Layout]:
        """Yield every combination on the whole length, the empty one first. Two measures never set the same input."""
        elements = self.vicinity.elements
        is_open = self.vicinity.is_asked & select_inside(elements)
        applies = np.array([one.applies(elements) & is_open for one in self.measures], bool).reshape(-1, len(elements))
        for chosen in product([False, True], repeat=len(self.measures)):
            changes = [one.change for one, is_chosen in zip(self.measures, chosen, strict=True) if is_chosen]
            if not any(
                a.set.keys() & {*b.set, *b.scale} or b.set.keys() & a.scale for a, b in combinations(changes, 2)
            ):
                yield applies & np.array(chosen, bool)[:, None]

    def _fit_elements(self, whole: list[Layout], is_over: np.ndarray) -> Iterator[Layout]:
        """Give each element its cheapest combination that suffices, for each choice of the costs per site."""
        layouts, at = np.array(whole), np.arange(len(is_over))
        per_km = np.array([one.chf_per_km + 1e-6 for one in self.measures])  # of two free ways, the one with less
        costs = np.where([self.rate(one) <= 1 for one in whole], np.einsum("cme,m->ce", layouts, per_km), np.inf)
        for is_barred in product(*([False, True] if one.chf_per_site else [False] for one in self.measures)):
            is_excluded = layouts[:, np.array(is_barred, bool)].any(axis=1)
            yield layouts[np.where(is_excluded, np.inf, costs).argmin(axis=0), :, at].T & is_over

    def _shorten(self, layout: Layout) -> Layout:
        """Cut back each measure on each line from both ends, the dearest first, as far as the limits allow."""
        lines = self.vicinity.elements.groupby("line_id", observed=True, sort=False).indices.values()
        dearest = np.argsort([-one.chf_per_km for one in self.measures], kind="stable")
        for measure, line, direction in product(dearest, lines, (1, -1)):
            built = line[layout[measure, line]][::direction]
            shorter = np.repeat(layout[None], len(built) + 1, axis=0)  # by 0, 1, 2 … elements
            shorter[:, measure, built] = np.tri(len(built) + 1, len(built), -1) == 0
            if self.vicinity.mode.name != "pipeline" and shorter[:, 0].size <= BATCH_ROWS / 10:
                self._screen(list(shorter))
            can, cannot, count = 0, len(built) + 1, len(built)
            while cannot - can > 1:
                can, cannot = (count, cannot) if self.suffices(shorter[count]) else (can, count)
                count = (can + cannot) // 2
            layout = shorter[can]
        return layout


def _describe(measure: Measure, elements: pd.DataFrame) -> Part:
    km, ids = elements["length_m"].sum() / 1000, elements["element_id"].tolist()
    stretch = name_stretch(elements)
    return Part(
        measure.name, measure.title, measure.change.mode, stretch, ids, km, measure.cost(km), measure.is_placeholder
    )

"""What changed between two results, and why: one structure behind the text, JSON and HTML."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from pydantic import BaseModel

from rescreen.messages.storing import Text, Worded
from rescreen.risk.harms import Harm
from rescreen.screening.tunnels import set_tunnels_apart

UNPAIRED = ("added", "removed", "unknown")


class InputChange(BaseModel):
    kind: str  # source, parameter, correction, setting, program or assessment
    name: str
    before: Text | None  # None where it was absent
    after: Text | None


class ElementChange(BaseModel):
    element_id: str
    place: str
    east: float
    north: float
    length_m: float
    colour_before: str | None  # None where the element was added
    colour_after: str | None  # None where it was removed
    exceedance_before: float | None
    exceedance_after: float | None
    change: float
    causes: dict[str, float]
    water_cause: str | None = None  # the main cause, where the colour changed through water
    corridor_causes: dict[str, float] | None = None  # as `causes`, but with the deaths from its neighbours
    was_tunnel: bool = False
    is_tunnel: bool = False

    @property
    def shown(self) -> tuple[str | None, str | None]:
        """The colours before and after, with a tunnel apart from missing data."""
        return "tunnel" if self.was_tunnel else self.colour_before, "tunnel" if self.is_tunnel else self.colour_after


class WaterChange(BaseModel):
    """The elements of one place whose colour for a harm changed alike, in the best case, the worst, or both."""

    place: str
    km: float
    element_ids: list[str]
    colour_before: str
    colour_after: str
    at_least_before: str  # `unknown` where the harm was not assessed
    at_least_after: str
    at_most_before: str
    at_most_after: str
    cause: str
    causes: dict[str, float]  # in steps of colour, as the mean of the elements and of the two cases


class HarmComparison(BaseModel):
    km_before: dict[str, float]
    km_after: dict[str, float]
    changes: list[WaterChange] = []


class ModeComparison(BaseModel):
    basis: Text = ""  # how far the results can be trusted
    is_indicative: bool = False
    estimated: list[str] = []  # attributes that are estimates or defaults, on all or part of the network
    people_only_km: float | None = None  # where harm to water was not assessed in the later result, if that is recorded
    km_before: dict[str, float]
    km_after: dict[str, float]
    deaths_before: float
    deaths_after: float
    total_change: float
    causes: dict[str, float]
    added_km: float
    removed_km: float
    turned_red_km: float
    changed_colour: list[ElementChange]  # the worst first
    marks_changed: list[Text]  # such as "heavy_share: default → measured on 66.6 km"
    harms: dict[Harm, HarmComparison] = {}  # if water is assessed anywhere
    undecided_km: float = 0  # the part of the later unknown kilometres that has deaths, but is green only at best
    tunnel_km_before: float = 0  # the part of the unknown kilometres that is outside the method
    tunnel_km_after: float = 0

    @property
    def km_shown(self) -> tuple[dict[str, float], dict[str, float]]:
        """The kilometres by colour before and after, with tunnels apart if there are any."""
        before, after = self.km_before, self.km_after
        if not (self.tunnel_km_before or self.tunnel_km_after):
            return before, after
        return set_tunnels_apart(before, self.tunnel_km_before), set_tunnels_apart(after, self.tunnel_km_after)


@dataclass(frozen=True)
class ChangedPlace:
    """The elements of one place that went from one colour to another."""

    mode: str
    worst: ElementChange
    km: float
    cause: str | None
    element_ids: list[str]


class ComparisonSummary(Worded):
    """comparison.json: the change in expected deaths a year, and its causes, which sum to it.

    Causes are roles, `parameters`, `program`, and the elements that cannot be compared, as in UNPAIRED.
    """

    before: Text
    after: Text
    deaths_before: float
    deaths_after: float
    total_change: float
    causes: dict[str, float]
    approximation: Text | None  # None where the Shapley values are exact
    inputs: list[InputChange]
    modes: dict[str, ModeComparison]
    notes: list[Text] = []  # what in a what-if had no effect

    def list_changed_places(self, mode: str) -> list[ChangedPlace]:
        groups = defaultdict(list)
        for change in self.modes[mode].changed_colour:
            groups[change.place, change.shown].append(change)
        return [
            ChangedPlace(
                mode,
                changes[0],
                sum(one.length_m for one in changes) / 1000,
                self._find_main_cause(changes),
                [one.element_id for one in changes],
            )
            for changes in groups.values()
        ]

    def _find_main_cause(self, changes: Sequence[ElementChange]) -> str | None:
        """Name what moved these elements, all from one colour to one other, as far as the parts can tell."""
        first = changes[0]
        if first.water_cause:
            return first.water_cause
        if first.exceedance_before is None or first.exceedance_after is None:
            return None  # the colours say it: new, gone or unknown
        splits = [one.corridor_causes or one.causes for one in changes]
        parts = {cause: sum(one.get(cause, 0) for one in splits) for cause in first.causes if cause not in UNPAIRED}
        if len(parts) == 1:
            return next(iter(parts))
        if any(one.kind == "parameter" and one.name.startswith("criteria.") for one in self.inputs):
            return None  # criteria move colours, but not deaths
        sign = 1 if first.exceedance_after > first.exceedance_before else -1
        pushing = {cause: sign * part for cause, part in parts.items() if sign * part > 0}
        return max(pushing, key=pushing.__getitem__, default=None)


@dataclass(frozen=True)
class Comparison:
    summary: ComparisonSummary
    # By mode, a row for every element of either result: the fields of ElementChange, `element_id_before`,
    # and a column `cause_NAME` for each cause.
    elements: dict[str, pd.DataFrame]

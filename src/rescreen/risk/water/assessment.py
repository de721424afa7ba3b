"""Both harms to water in their best and worst case, with their curves and what is worth finding out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.risk.bounds import Bounds
from rescreen.risk.cases import BATCH, Arrays, try_cases
from rescreen.risk.criteria import convert_index_to_deaths, rate_points
from rescreen.risk.curves import Curves, frame_points, merge_points, round_half_up
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.risk.parameters import Parameters
from rescreen.risk.scenarios import INDEX_STEPS, Scenarios, pool_scenarios, round_scenarios, tabulate_scenarios
from rescreen.risk.water.gaps import fill_case, find_gaps, name_missing
from rescreen.risk.water.spills import LIQUIDS, Spills

TIE = 1e-9  # a weight on the largest index, which orders the cases that do no severe damage


@dataclass(frozen=True)
class Transport:
    """What a mode carries past its elements. The method's petrol may stand for another floating liquid."""

    releases: Arrays  # of each of LIQUIDS, a year and 100 m; NaN where the element is unknown
    off_share: np.ndarray  # the share of them that spill beside the way, past its drainage
    oil: str = "petrol"  # that liquid's name in curves
    mass_factor: float = 1.0  # a load over a lorry's
    is_groundwater_overstated: bool = False  # then the method gives only the worst case, and the best is 0


@dataclass(frozen=True)
class _Trial:
    best: Arrays
    worst: Arrays
    is_assessed: np.ndarray
    telling: Arrays


class WaterAssessment:
    """The water of a table of elements. The cases are tried once, and each method reads its answer from them."""

    def __init__(self, elements: pd.DataFrame, transport: Transport, parameters: Parameters) -> None:
        self._elements, self._transport, self._parameters = elements, transport, parameters
        self._spills = Spills(parameters, transport.mass_factor)
        self._trials = {harm: self._try(harm) for harm in WATER_HARMS}

    def find_bounds(self) -> dict[Harm, Bounds]:
        def rate(harm: Harm, case: Arrays, is_assessed: np.ndarray) -> np.ndarray:
            factors = np.concatenate([self._rate(harm, batch) for batch in _split(case)])
            return np.where(is_assessed, factors, np.nan)

        bounds = {}
        for harm, trial in self._trials.items():
            # Two cases that tie may differ by a rounding error, in either direction.
            ends = np.sort([rate(harm, case, trial.is_assessed) for case in (trial.best, trial.worst)], axis=0)
            bounds[harm] = Bounds(*ends)
        return bounds

    def trace_curves(self, bounds: dict[Harm, Bounds]) -> list[pd.DataFrame]:
        """Return each harm's curves of the best case, and the curve of the worst case where that is another."""
        frames = []
        for harm, trial in self._trials.items():
            is_open, points = bounds[harm].at_least != bounds[harm].at_most, []
            marked = trial.best | {"is_assessed": trial.is_assessed, "is_open": is_open & trial.is_assessed}
            for best, worst in zip(_split(marked), _split(trial.worst), strict=True):
                parts = [round_scenarios(one, INDEX_STEPS) for one in self._spills.find_scenarios(best, harm).values()]
                pools = [*([part] for part in parts), *([parts] if len(parts) > 1 else [])]
                curves = [*(pool_scenarios(pool, INDEX_STEPS) for pool in pools), self._pool(harm, worst)]
                points.append(merge_points(curves, is_shown=[best["is_assessed"]] * len(pools) + [best["is_open"]]))
            names = [self._transport.oil, *([LIQUIDS[1], "all"] if harm is Harm.SURFACE_WATER else [])]
            frames.append(
                frame_points(self._elements["element_id"], [*map(harm.name_curve, names), harm.worst_curve], points)
            )
        return frames

    def list_to_survey(self) -> pd.api.extensions.ExtensionArray:
        """Name for each element the missing inputs that could change a colour, the most telling first."""
        parts = [pd.DataFrame(trial.telling).mul(trial.is_assessed, axis=0) for trial in self._trials.values()]
        telling = parts[0].add(parts[1], fill_value=0)
        order = np.argsort(-telling.to_numpy(), axis=1, kind="stable").astype(np.int8)
        order[np.take_along_axis(telling.to_numpy(), order, axis=1) == 0] = -1
        codes, found = pd.factorize(np.ascontiguousarray(order).view(f"V{order.shape[1]}").ravel().astype(object))
        lists = (np.frombuffer(one, np.int8) for one in found)
        return pd.array([", ".join(telling.columns[one[one >= 0]]) for one in lists], "str").take(codes)

    def list_scenarios(self) -> pd.DataFrame:
        """List the first element's scenarios under the names of the curves that they make."""
        rows = []
        for harm, bounds in self.find_bounds().items():
            trial = self._trials[harm]
            cases = [trial.best, trial.worst][: trial.is_assessed[0] * (1 + (bounds.at_least[0] < bounds.at_most[0]))]
            for case in cases:
                for liquid, one in self._spills.find_scenarios(case, harm).items():
                    name = self._transport.oil if liquid == LIQUIDS[0] else liquid
                    curve, lead = (harm.name_curve(name), "") if case is trial.best else (harm.worst_curve, msg(name))
                    scenarios = zip(
                        self._spills.name_scenarios(liquid),
                        round_half_up(one.extent[:, 0], 3),
                        one.frequency[:, 0],
                        strict=True,
                    )
                    rows += [(curve, join([lead, scenario], "; "), *figures) for scenario, *figures in scenarios]
        return tabulate_scenarios(rows)

    def expect_harm(self) -> pd.DataFrame:
        """Return the floating liquid's expected harm a year and 100 m, in the worst case."""
        expected = {}
        for harm, name in zip(WATER_HARMS, ("polluted_area_km2", "outage_person_months"), strict=True):
            trial = self._trials[harm]
            damage = self._spills.follow_spills(trial.worst, LIQUIDS[0], harm)[name]
            scenarios = Scenarios(damage, *self._spills.split_frequency(trial.worst, LIQUIDS[0]))
            expected[name] = np.where(trial.is_assessed, scenarios.expect(damage), np.nan)
        return pd.DataFrame(expected, self._elements.index)

    def _try(self, harm: Harm) -> _Trial:
        gaps, transport = find_gaps(self._elements, harm, self._parameters), self._transport
        liquids = LIQUIDS if harm is Harm.SURFACE_WATER else LIQUIDS[:1]
        is_assessed = gaps.is_assessed & ~np.isnan(sum(transport.releases[liquid] for liquid in liquids))
        releases = {f"{one}_releases": np.where(is_assessed, transport.releases[one], 0) for one in liquids}
        total, given = np.sum([*releases.values()], axis=0), gaps.given | {"off_share": transport.off_share}
        # Rounded, so that elements with the same mix of goods are of one kind whatever their traffic.
        shares = {name: (one / np.where(total > 0, total, 1)).round(12) for name, one in releases.items()}
        limits = self._parameters["criteria.colour_limits"]
        cases = try_cases(
            gaps.allowed, given | shares, lambda case: self._rate(harm, fill_case(case), TIE), total, limits
        )
        best, worst = (fill_case(given | releases | case) for case in (cases.best, cases.worst))
        telling = name_missing(gaps, cases.telling)
        if harm is Harm.GROUNDWATER and transport.is_groundwater_overstated:
            may_be_green = self._rate(harm, best) <= limits[0]
            telling = {name: one * may_be_green for name, one in telling.items()}
            best = best | {"wells": np.zeros_like(best["wells"])}
        return _Trial(best, worst, is_assessed, telling)

    def _pool(self, harm: Harm, case: Arrays) -> Curves:
        scenarios = self._spills.find_scenarios(case, harm).values()
        return pool_scenarios([round_scenarios(one, INDEX_STEPS) for one in scenarios], INDEX_STEPS)

    def _rate(self, harm: Harm, case: Arrays, tie: float = 0.0) -> np.ndarray:
        curves = self._pool(harm, case)
        ratios = rate_points(convert_index_to_deaths(curves.extent), curves.frequency, self._parameters)
        return ratios.max(axis=1) + tie * curves.extent[:, 0]


def _split(case: Arrays) -> Iterator[Arrays]:
    for start in range(0, max(len(case["off_share"]), 1), BATCH):
        yield {name: values[start : start + BATCH] for name, values in case.items()}

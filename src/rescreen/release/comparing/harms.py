"""How each harm's colours changed, and what caused every change for water, of which expected deaths say nothing."""

import numpy as np
import pandas as pd

from rescreen.network.coverage import measure_to_nearest
from rescreen.release.comparing.causes import Compute, Measure, Screening, split_among_causes
from rescreen.release.comparing.matching import REDRAWN_M
from rescreen.release.computing.summary import sum_km_by_colour
from rescreen.release.records.comparison import HarmComparison, WaterChange
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import COLOURS
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.risk.parameters import Parameters, complete_parameters
from rescreen.screening.mode import Mode, Surroundings

BEYOND = 3  # the scale of colours runs on for this many powers of ten below green's limit and above orange's
STATES = [f"{name}_{when}" for name in ("colour", "at_least", "at_most") for when in ("before", "after")]


def compare_harms(
    mode: Mode, before: Screening, after: Screening, old: pd.DataFrame, new: pd.DataFrame
) -> tuple[dict[Harm, HarmComparison], pd.DataFrame]:
    """Compare paired elements harm by harm, if water is assessed on any. Also return columns for each pair."""
    if not any(Bounds.read(side, harm).is_assessed.any() for side in (old, new) for harm in WATER_HARMS):
        return {}, pd.DataFrame(index=new.index)
    was, now = (complete_parameters(one.manifest.recipe.parameters) for one in (before, after))
    states = {harm: _colour(old, harm, was, "before").join(_colour(new, harm, now, "after")) for harm in Harm}
    is_paired = old["element_id"].notna() & new["element_id"].notna()
    has_moved = {harm: is_paired & _has_moved(states[harm]) for harm in WATER_HARMS}
    at = np.flatnonzero(np.any(list(has_moved.values()), axis=0))
    measure = Measure(_place(old.iloc[at], was), _place(new.iloc[at], now), _place_near(mode, new.iloc[at]))
    parts = split_among_causes(mode, before, after, old.iloc[at], new.iloc[at], measure)[0]
    compared = {}
    columns: dict[str, pd.Series] = {}
    for harm, state in states.items():
        compared[harm] = HarmComparison(
            km_before=sum_km_by_colour(old[["length_m"]].join(state), "colour_before"),
            km_after=sum_km_by_colour(new[["length_m"]].join(state), "colour_after"),
        )
        columns |= {f"{harm.colour_column}_{when}": state[f"colour_{when}"] for when in ("before", "after")}
        if harm.is_water:
            own = {cause: part[:, WATER_HARMS.index(harm)] for cause, part in parts.items()}
            moved = _name_causes(new.iloc[at].join(state), own)[has_moved[harm].iloc[at]]
            compared[harm].changes, columns[f"{harm}_cause"] = _list_changes(moved, list(own)), moved["cause"]
    return compared, pd.DataFrame(columns, new.index)


def _colour(elements: pd.DataFrame, harm: Harm, parameters: Parameters, when: str) -> pd.DataFrame:
    ranks, names = Bounds.read(elements, harm).rank_cases(parameters), pd.array(COLOURS, "str")
    return pd.DataFrame({f"{case}_{when}": names.take(rank) for case, rank in ranks.items()}, elements.index)


def _has_moved(state: pd.DataFrame) -> pd.Series:
    return (state["at_least_before"] != state["at_least_after"]) | (state["at_most_before"] != state["at_most_after"])


def _place(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return elements × water harms × both cases on the scale of colours, where 0, 1 and 2 are their limits.

    With the usual limits that is the logarithm of the exceedance factor. Where a harm is not assessed, the two
    cases lie just past the scale's ends.
    """
    limits = np.log10(parameters["criteria.colour_limits"])
    scale = [limits[0] - BEYOND, *limits, limits[-1] + BEYOND], [-BEYOND, 0, 1, 2, 2 + BEYOND]
    factors = [[one.at_least, one.worst] for one in (Bounds.read(elements, harm) for harm in WATER_HARMS)]
    with np.errstate(divide="ignore"):
        places = np.interp(np.log10(factors), *scale).transpose(2, 0, 1)
    return np.where(np.isnan(places), [-BEYOND - 1, 3 + BEYOND], places)


def _place_near(mode: Mode, wanted: pd.DataFrame) -> Compute:
    def compute(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
        """Screen only what can bear on the wanted elements."""
        reach_m = mode.method.measure_halo(elements, surroundings.parameters) + REDRAWN_M
        here, there = (one[["east", "north"]].to_numpy(float) for one in (wanted, elements))
        is_near = np.isfinite(measure_to_nearest(here, there, reach_m))
        places = np.full((len(elements), len(WATER_HARMS), 2), np.nan)
        if is_near.any():
            results = mode.screen(elements[is_near].reset_index(drop=True), surroundings).results
            places[is_near] = _place(results, surroundings.parameters)
        return places

    return compute


def _name_causes(table: pd.DataFrame, parts: dict[str, np.ndarray]) -> pd.DataFrame:
    """Add each cause's mean part in the two cases, and the `cause` that pushed them farthest the way they went."""
    if not parts:
        return table.assign(cause="program")
    way = np.sign(np.sum(list(parts.values()), axis=0))
    pushes = pd.DataFrame({cause: (part * way).sum(axis=1) for cause, part in parts.items()}, table.index)
    return table.assign(
        cause=pushes.idxmax(axis=1), **{f"part_{name}": one.mean(axis=1) for name, one in parts.items()}
    )


def _list_changes(moved: pd.DataFrame, causes: list[str]) -> list[WaterChange]:
    """Group the elements of a place that changed alike. The worst come first."""
    changes = [
        WaterChange(
            **dict(zip([*STATES, "cause", "place"], key, strict=True)),
            km=round(rows["length_m"].sum() / 1000, 3),
            element_ids=rows["element_id"].tolist(),
            causes={cause: rows[f"part_{cause}"].mean() for cause in causes},
        )
        for key, rows in moved.groupby([*STATES, "cause", "place"])
    ]
    return sorted(changes, key=lambda one: (-COLOURS.index(one.at_least_after), -COLOURS.index(one.at_most_after)))

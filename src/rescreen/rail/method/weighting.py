"""Weighting tonnes by UN number into the six lead substances."""

from collections.abc import Mapping
from fnmatch import filter as match_pattern
from typing import Any

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import list_some, msg
from rescreen.rail.method.frequency import TONNES
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.parameters import Parameters

NAMES = {
    "petrol": msg("petrol"),
    "propane": msg("propane"),
    "chlorine": msg("chlorine"),
    "mineral_oil": msg("mineral oil"),
    "epichlorohydrin": msg("epichlorohydrin"),
    "perchloroethylene": msg("perchloroethylene"),
}
LEAD_SUBSTANCES = tuple(NAMES)
WEIGHTED = [f"{substance}_tonnes" for substance in LEAD_SUBSTANCES]
MEASURES = ["dangerous_tonnes", *WEIGHTED, "un1017_tonnes"]
SUMS = [*MEASURES, "unweighted_tonnes"]  # what `weigh_tonnes` gives
TRAITS = ["un_number", "hazard_class", "code", "packing_group"]
CHLORINE = "1017"


def list_substances(parameters: Parameters, supplied: pd.DataFrame | None = None) -> pd.DataFrame:
    """Return the supplied substances and those that they lack, each with its weights under WEIGHTED."""
    rules = _spell(parameters["rail.weights"], ["lead_substance", *TRAITS])
    if wrong := sorted(set(rules["lead_substance"]) - set(LEAD_SUBSTANCES)):
        raise UsageError("rail.weights: {wrong} is none of {known}.", wrong=list_some(wrong), known=", ".join(NAMES))
    if lacking := [name for name in SUBSTANCES if not rules["lead_substance"].eq(name).any()]:
        raise UsageError(
            "rail.weights has no row for {name}. Add one, or it counts as harmless.", name=list_some(lacking)
        )
    named = rules.loc[rules["un_number"].str.isdigit(), ["un_number"]]
    sources = [supplied, _spell(parameters["rail.un_numbers"], ["name", *TRAITS]), named]
    table = pd.concat([part.assign(rank=rank) for rank, part in enumerate(sources) if part is not None])
    table = table[table["rank"] == table.groupby("un_number")["rank"].transform("min")]
    table = table[["name", *TRAITS]].fillna("").drop_duplicates(TRAITS, ignore_index=True)
    table[WEIGHTED] = 0.0
    for rule in rules[::-1].to_dict("records"):
        fits = [table[trait].isin(match_pattern(table[trait].unique(), rule[trait] or "*")) for trait in TRAITS]
        table.loc[np.all(fits, axis=0), f"{rule['lead_substance']}_tonnes"] = float(rule["weight"])
    return table


def weigh_tonnes(goods: pd.DataFrame, substances: pd.DataFrame) -> pd.DataFrame:
    """Return MEASURES for each row, and its `unweighted_tonnes` if the UN number is unknown.

    A supplier's own weighted tonnes stand. Without a packing group, a number takes its highest weight.
    """
    keys = ["un_number", "packing_group"]
    by_group = substances.groupby(keys)[WEIGHTED].max().reindex(pd.MultiIndex.from_frame(goods[keys]))
    by_number = substances.groupby("un_number")[WEIGHTED].max().reindex(goods["un_number"])
    weights = np.where(by_group.isna() | (goods[["packing_group"]] == "").to_numpy(), by_number, by_group)
    weighted = goods[WEIGHTED].where(goods[WEIGHTED].notna(), weights * goods[["tonnes"]].to_numpy(float))
    return weighted.fillna(0).assign(
        dangerous_tonnes=goods["tonnes"],
        un1017_tonnes=goods["un1017_tonnes"].fillna(goods["tonnes"] * (goods["un_number"] == CHLORINE)),
        unweighted_tonnes=goods["tonnes"] * weighted[list(TONNES)].isna().any(axis=1),
    )


def estimate_tonnes(gross_tonnes: np.ndarray, parameters: Parameters) -> dict[str, np.ndarray]:
    """Estimate the dangerous goods, and the lead substances for people, from gross freight tonnes."""
    total = gross_tonnes * parameters["rail.dangerous_share"]
    weighted = {name: total * share for name, share in zip(TONNES, parameters["rail.estimated_shares"], strict=True)}
    return {"dangerous_tonnes": total, **weighted, "un1017_tonnes": total * 0}


def _spell(rows: list[Mapping[str, Any]], columns: list[str]) -> pd.DataFrame:
    """Make text again of cells that a parameter table holds as numbers: 2.0 is class 2, 81 is UN 0081."""

    def spell(value: Any) -> str:
        return "" if value is None else f"{value:g}" if isinstance(value, float | int) else value.strip()

    table = pd.DataFrame([{**row, **{name: spell(row[name]) for name in columns}} for row in rows])
    numbers = table["un_number"]
    return table.assign(un_number=numbers.mask(numbers.str.isdigit(), numbers.str.zfill(4)))

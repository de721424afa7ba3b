"""The class `Vollzug`: the authority's decisions as they are stated. None is ever made up."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.config.erkas import Erkas
from rescreen.errors import UsageError
from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.register.names import DECISIONS, NOT_ASSESSED
from rescreen.register.roles.decisions import DECIDED
from rescreen.risk.harms import Harm
from rescreen.screening.attributes import Routes, lay_stretches
from rescreen.screening.kilometres import list_all_kilometres
from rescreen.screening.mode import Inputs

STUDIES, STUDY_DATES, JUDGED = ([f"{kind}_{harm}" for harm in Harm] for kind in ("study", "study_date", "judged"))
RAIL_STUDIES = [f"study_{kind}_{harm}" for harm in Harm for kind in ("date", "judged")]
ATTRIBUTES = {  # in the order of each model
    "road": ["date", "subject_since", "exempt", *STUDIES, *STUDY_DATES, "consultation_m"],
    "rail": ["date", "subject_since", *JUDGED, *STUDIES, *RAIL_STUDIES, "consultation_m"],
    "pipeline": ["date", "subject_since", *STUDIES, *STUDY_DATES, "consultation_m"],
}
LONGEST_OWNER = {"road": 6, "pipeline": 256}
TYPES = {"date": "datetime64[s]", "yes_no": "boolean", "whole": "Int64", "code": "str"}
REACH_M = 30.0


def gather_decisions(
    mode: str, elements: pd.DataFrame, stated: Erkas, inputs: Inputs
) -> tuple[pd.DataFrame, list[Finding]]:
    """Return each element's decisions under our names. Those of a stretch beat those of the workspace."""
    values, findings = pd.DataFrame(), list[Finding]()
    if (delivery := inputs.deliveries.get("decisions")) and (is_own := delivery.table["mode"].isin(["", mode])).any():
        routes = Routes(
            elements,
            list_all_kilometres(elements).query("~is_estimated").reset_index(names="element"),
            elements.assign(element=elements.index),
            REACH_M,
        )
        places = elements.index.to_frame(name="element").merge(routes.places, how="left").fillna({"route": ""})
        cautious = {one.name: one.name != "exempt" for one in DECIDED}
        own = replace(delivery, table=delivery.table[is_own])
        found = lay_stretches(own, "route", replace(routes, places=places), cautious, inputs)
        values, findings = found.values, list(found.findings)
    table = values.reindex(index=elements.index, columns=list(DECISIONS)).astype(object)
    table = table.fillna(stated.list_decisions(mode)).astype({one.name: TYPES[one.kind] for one in DECIDED})
    return table, findings


def write_decisions(mode: str, table: pd.DataFrame, places: pd.Series) -> pd.DataFrame:
    """Return the class's attributes, or refuse with all that the model needs and nobody has stated."""
    if mode != "rail":
        is_open = table[ATTRIBUTES[mode][2:]].isna().all(axis=1) & table["date"].isna()
        date = table["date"].mask(is_open, pd.Timestamp(NOT_ASSESSED))
        table = table.assign(
            date=date, exempt=table["exempt"].mask(table["exempt"].isna() & (date == NOT_ASSESSED), False)
        )
    gaps = [
        msg(
            "{what} on {count:,} elements ({places})",
            what=what,
            count=at.sum(),
            places=list_some(places[at].unique(), 2),
        )
        for what, at in _list_gaps(mode, table)
        if at.any()
    ]
    if gaps:
        raise UsageError(
            "Nothing was written, as the register needs:\n{gaps}\n"
            "State the authority's decisions under [erkas] in rescreen.toml, or by stretch in [sources.decisions].",
            gaps=join(gaps, "\n"),
        )
    dates = {one.name: table[one.name].dt.strftime("%Y-%m-%d") for one in DECIDED if one.kind == "date"}
    return table.assign(**dates)[ATTRIBUTES[mode]].rename(columns=DECISIONS)


def _list_gaps(mode: str, table: pd.DataFrame) -> Iterator[tuple[str, np.ndarray]]:
    """Yield what the model's constraints ask for, and the elements that lack it."""

    def need(name: str, where: pd.Series | bool = True) -> tuple[str, np.ndarray]:
        return f"{name} ({DECISIONS[name]})", (table[name].isna() & where).to_numpy(bool)

    is_decided = table["date"].notna() & (table["date"] != NOT_ASSESSED)
    is_due = True if mode == "rail" else is_decided & ~(table["exempt"].fillna(False) & (mode == "road"))
    if mode in LONGEST_OWNER:
        yield need("owner")
        is_unfit = ~table["owner"].str.strip().str.len().between(1, LONGEST_OWNER[mode]) & table["owner"].notna()
        yield msg("an owner of at most {most} characters", most=LONGEST_OWNER[mode]), is_unfit.to_numpy()
    yield need("date")
    yield need("exempt", is_decided & (mode == "road"))
    yield from (need(name, is_due) for name in (*(JUDGED if mode == "rail" else ()), *STUDIES, "consultation_m"))
    if mode != "road":
        yield msg("a consultation_m of at least 1"), (table["consultation_m"] == 0).fillna(False).to_numpy(bool)
    for harm in Harm:
        is_ordered, has_study = table[f"study_{harm}"].fillna(False), table[f"study_date_{harm}"].notna()
        yield need(f"study_date_{harm}", table[f"study_judged_{harm}"].notna() if mode == "rail" else is_ordered)
        if mode == "rail":
            yield msg("{name} = true beside its date", name=f"study_{harm}"), (has_study & ~is_ordered).to_numpy(bool)

"""Passenger trains and gross freight tonnes of each element.

SBB's counts have no row for traffic that never ran, so an absent row may be a zero or a loss. It is
taken as zero, and marked as a default, only where nothing speaks against that.
"""

from itertools import groupby

import numpy as np
import pandas as pd

from rescreen.findings import Finding, list_some
from rescreen.modes.mode import Inputs
from rescreen.modes.rail.attributes.study import Attribute, Study, warn_of_rows
from rescreen.modes.rail.track.graph import Chain, find_chains
from rescreen.modes.rail.track.sections import name_sections
from rescreen.sources.corrections import format_correction

DAYS = 365
KINDS = {
    "passenger": ("trains", "passenger_trains_per_day", DAYS),
    "freight": ("gross_tonnes", "freight_gross_tonnes", 1),
}
FLAGS = {
    "no_passenger_count": "The train counts have no row for passengers here, which is taken as no trains",
    "no_freight_count": "The train counts have no row for freight here, which is taken as no freight",
}
ABSENT_IS_NONE = "A section that the train counts list without passengers, or without freight, has none."


def add_traffic(study: Study, inputs: Inputs) -> Attribute:
    rows = inputs.deliveries["rail_traffic"].table
    rows = rows.assign(section=name_sections(rows["from_point"], rows["to_point"]))
    chains, columns, findings = find_chains(study.sections), {}, []
    for kind, (measure, name, divisor) in KINDS.items():
        own = rows[rows["kind"] == kind]
        totals = own.groupby("section")[measure].sum(skipna=False).reindex(study.sections.index)
        is_absent = pd.Series(~totals.index.isin(own["section"]), totals.index)
        is_none = is_absent & ~totals.index.isin(_find_gaps(chains, is_absent, totals))
        is_none &= is_absent.mean() <= inputs.parameters["rail.absent_count_share"]
        totals = totals.mask(is_none, 0.0)
        columns[name] = study.sum_sections(totals) / divisor
        is_used = kind == "passenger" or "rail_goods" not in inputs.deliveries
        is_default = study.find_any(is_none) & ~np.isnan(columns[name])
        columns[f"flag_no_{kind}_count"] = is_default & is_used
        columns[f"{kind}_mark"] = np.select(
            [np.isnan(columns[name]), is_default, study.find_any(own.groupby("section")["corrected"].any())],
            ["missing", "default", "corrected"],
            "measured",
        )
        if is_used:
            findings += _report(study.sections[is_none], kind, "so none is assumed", inputs)
            findings += _report(study.sections[is_absent & ~is_none], kind, "so their elements are unknown", inputs)
            empty = own[own[measure].isna() & own["section"].isin(study.incidence["section"].unique())]
            message = f"The {kind} {measure.replace('_', ' ')} are empty, so these sections' elements are unknown."
            findings += warn_of_rows(f"{kind}_count", "rail_traffic", empty, message, "Fill them in.")
    return Attribute(
        columns,
        {"rail_traffic": study.link(rows)},
        findings=tuple(findings),
        assumptions=(ABSENT_IS_NONE,) if any(columns[f"flag_{flag}"].any() for flag in FLAGS) else (),
        unknown={"no count of passenger trains": np.isnan(columns["passenger_trains_per_day"])},
    )


def _find_gaps(chains: list[Chain], is_absent: pd.Series, totals: pd.Series) -> list[str]:
    """List the sections without a row through which trains must run: there are some on both sides."""
    absent, used, gaps = set(is_absent.index[is_absent]), set(totals.index[totals > 0]), []
    for chain in chains:
        runs = [list(run) for _, run in groupby(chain.sections, absent.__contains__)]
        for before, run, after in zip(runs, runs[1:], runs[2:], strict=False):
            if run[0] in absent and before[-1] in used and after[0] in used:
                gaps += run
    return gaps


def _report(sections: pd.DataFrame, kind: str, outcome: str, inputs: Inputs) -> list[Finding]:
    sections = sections[sections["in_area"]]
    if sections.empty:
        return []
    message = (
        f"There is no {kind} count for {list_some(sections['place'])} "
        f"({sections['length_m'].sum() / 1000:,.1f} km), {outcome}."
    )
    remedy = "Record the yearly figures, or confirm the zeros, as a correction."
    correction = "\n".join(
        format_correction(
            "rail_traffic",
            add={
                **section[["from_point", "to_point", "from_name", "to_name"]],
                **{"kind": kind, "trains": 0, "gross_tonnes": 0},
            },
        )
        for _, section in sections.iterrows()
    )
    file = inputs.deliveries["rail_traffic"].file
    return [Finding(f"{kind}_count", "warning", message, remedy, "rail_traffic", file, correction=correction)]

"""Passenger trains and gross freight tonnes of each element.

SBB's counts have no row for traffic that never ran, so an absent row may be a zero or a loss. It is
taken as zero, and marked as a default, only where nothing speaks against that.
"""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.attributes.study import Attribute, StudyArea, join_attributes
from rescreen.rail.track.graph import Chain, find_chains
from rescreen.rail.track.sections import name_sections, name_stretch
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import list_corrected, warn_of_rows
from rescreen.sources.corrections import format_correction

KINDS = {  # the source's column, the element's, what the one is divided by to give the other, and its name
    "passenger": ("trains", "passenger_trains_per_day", 365, msg("passenger count")),
    "freight": ("gross_tonnes", "freight_gross_tonnes", 1, msg("freight count")),
}
FLAGS = {
    "no_passenger_count": msg("The train counts have no row for passengers here, which is taken as no trains"),
    "no_freight_count": msg("The train counts have no row for freight here, which is taken as no freight"),
}
NO_TRAINS = msg("no count of passenger trains")
ABSENT_IS_NONE = msg("A section that the train counts list without passengers, or without freight, has none.")


def add_traffic(study: StudyArea, inputs: Inputs) -> Attribute:
    rows = inputs.deliveries["rail_traffic"].table
    rows = rows.assign(section=name_sections(rows["from_point"], rows["to_point"]))
    chains = find_chains(study.sections)
    traffic = join_attributes([_add_kind(kind, rows[rows["kind"] == kind], chains, study, inputs) for kind in KINDS])
    return replace(
        traffic,
        links={"rail_traffic": study.link(rows)},
        assumptions=(ABSENT_IS_NONE,) if any(traffic.columns[f"flag_{flag}"].any() for flag in FLAGS) else (),
        unknown={NO_TRAINS: np.isnan(traffic.columns["passenger_trains_per_day"])},
    )


def _add_kind(kind: str, rows: pd.DataFrame, chains: list[Chain], study: StudyArea, inputs: Inputs) -> Attribute:
    measure, name, divisor, count = KINDS[kind]
    totals = rows.groupby("section")[measure].sum(skipna=False).reindex(study.sections.index)
    is_absent = pd.Series(~totals.index.isin(rows["section"]), totals.index)
    is_none = is_absent & ~totals.index.isin(_find_gaps(chains, is_absent, totals))
    is_none &= is_absent.mean() <= inputs.parameters["rail.absent_count_share"]
    values = study.sum_sections(totals.mask(is_none, 0.0)) / divisor
    is_default = study.find_on(totals.index[is_none]) & ~np.isnan(values)
    corrected = list_corrected(inputs.deliveries["rail_traffic"]).query("kind == @kind")
    is_corrected = study.find_on(name_sections(corrected["from_point"], corrected["to_point"]))
    marks = np.select([np.isnan(values), is_default, is_corrected], ["missing", "default", "corrected"], "measured")
    is_used = kind == "passenger" or "rail_goods" not in inputs.deliveries
    columns = {name: values, f"flag_no_{kind}_count": is_default & is_used, f"{kind}_mark": marks}
    if not is_used:
        return Attribute(columns)
    empty = rows[rows[measure].isna() & rows["section"].isin(study.incidence["section"].unique())]
    message = msg("The {count} is empty, so these sections' elements are unknown.", count=count)
    findings = (
        *_report_absent(study.sections[is_none], kind, msg("None is assumed."), inputs),
        *_report_absent(study.sections[is_absent & ~is_none], kind, msg("Their elements are unknown."), inputs),
        *warn_of_rows(f"{kind}_count", "rail_traffic", empty, message, msg("Fill them in.")),
    )
    return Attribute(columns, findings=findings)


def _find_gaps(chains: list[Chain], is_absent: pd.Series, totals: pd.Series) -> list[str]:
    """List the sections without a row through which trains must run: there are some on both sides."""
    absent, used, gaps = set(is_absent.index[is_absent]), set(totals.index[totals > 0]), []
    for chain in chains:
        runs = [list(run) for _, run in groupby(chain.sections, absent.__contains__)]
        for before, run, after in zip(runs, runs[1:], runs[2:], strict=False):
            if run[0] in absent and before[-1] in used and after[0] in used:
                gaps += run
    return gaps


def _report_absent(sections: pd.DataFrame, kind: str, outcome: str, inputs: Inputs) -> list[Finding]:
    sections = sections[sections["in_area"]]
    if sections.empty:
        return []
    count, where = KINDS[kind][-1], name_stretch(sections)
    message = msg("There is no {count} for {where}. {outcome}", count=count, where=where, outcome=outcome)
    remedy = msg("Record the yearly figures, or confirm the zeros, as a correction.")
    zeros = sections[["from_point", "to_point", "from_name", "to_name"]].assign(kind=kind, trains=0, gross_tonnes=0)
    correction = "\n".join(format_correction("rail_traffic", add=row) for row in zeros.to_dict("records"))
    file = inputs.deliveries["rail_traffic"].file
    return [Finding(f"{kind}_count", "warning", message, remedy, "rail_traffic", file, correction=correction)]

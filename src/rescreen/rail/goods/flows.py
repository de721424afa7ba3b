"""Stated flows of dangerous goods, routed over the sections and added to the estimate."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import join, msg
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.goods.lines import lay_lines
from rescreen.rail.method.weighting import MEASURES, WEIGHTED, list_substances, weigh_tonnes
from rescreen.rail.track.sections import ENDS
from rescreen.screening.mode import Inputs

ROLE = "rail_flows"
SPREAD_CHLORINE = msg(
    "Chlorine is spread over all freight, although it runs on few routes. On those it can be 70 times too little: "
    "state them as rail_flows."
)


def add_flows(goods: Attribute, study: StudyArea, inputs: Inputs) -> Attribute:
    """Add each flow to the estimated goods on its shortest way. A delivery holds the flows already."""
    flows, table_a = inputs.deliveries.get(ROLE), inputs.deliveries.get("substances")
    if "rail_goods" in inputs.deliveries:
        return replace(goods, findings=(*goods.findings, *([_warn_of_delivery(flows.file)] if flows else [])))
    if not flows:
        return replace(goods, assumptions=(*goods.assumptions, SPREAD_CHLORINE))
    rows = flows.table.assign(**dict.fromkeys([*WEIGHTED, "un1017_tonnes"], np.nan))
    weighed = weigh_tonnes(rows, list_substances(inputs.parameters, table_a.table if table_a else None))
    legs = _split_legs(rows)
    laid, lost = lay_lines(legs, study)
    remedy = msg("Correct the number, or give [sources.substances] a Table A that has it.")
    unknown = Finding("unknown_un_number", "blocking", msg("This UN number is unknown."), remedy, ROLE)
    raise_if_blocking([*unknown.point_at(rows[weighed["unweighted_tonnes"] > 0]), *_refuse_lost(legs.merge(lost))])

    routed = legs.merge(laid)
    by_section = routed.join(weighed, on="flow").groupby("section")[MEASURES].sum()
    by_section = by_section.reindex(study.sections.index, fill_value=0)
    added = {name: np.nan_to_num(study.sum_sections(by_section[name])) for name in MEASURES if name in goods.columns}
    columns = {name: goods.columns[name] + tonnes for name, tonnes in added.items()}
    chlorine = columns["chlorine_tonnes"]
    columns["un1017_share"] = np.minimum(columns["un1017_tonnes"], chlorine) / np.where(chlorine, chlorine, 1)
    spread = () if weighed["chlorine_tonnes"].any() else (SPREAD_CHLORINE,)
    return replace(
        goods,
        columns={**goods.columns, **columns},
        links={**goods.links, ROLE: study.link(routed)},
        assumptions=(*goods.assumptions, *spread),
    )


def _split_legs(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each stretch between a flow's start, its `via` points and its end."""
    stops = (rows["from_point"] + ";" + rows["via"] + ";" + rows["to_point"]).str.split(r"\s*[;,]\s*", regex=True)
    legs = [(flow, *ends) for flow, points in stops.items() for ends in pairwise(filter(None, points))]
    return pd.DataFrame(legs, columns=["flow", *ENDS]).join(rows[["file", "row"]], on="flow")


def _refuse_lost(lost: pd.DataFrame) -> Iterator[Finding]:
    """Without its flow, a route would look safer than the user knows it to be."""
    for leg in lost.to_dict("records"):
        ends = {"start": leg["from_point"], "end": leg["to_point"], "reason": msg(leg["reason"])}
        message = msg("The flow cannot be routed from {start} to {end}: {reason}.", **ends)
        nearest = join([leg[f"{end}_nearest"] for end in ENDS], ", ")
        remedy = msg("Name operating points as the train counts do.")
        remedy = join([remedy, nearest and msg("The nearest spelling is {names}.", names=nearest)])
        yield Finding("flow_unrouted", "blocking", message, remedy, ROLE, leg["file"], rows=(leg["row"],))


def _warn_of_delivery(file: str) -> Finding:
    message = msg("These flows are not added, as rail_goods delivers all dangerous goods.")
    return Finding("flows_unused", "warning", message, msg("Check that the delivery has them."), ROLE, file)

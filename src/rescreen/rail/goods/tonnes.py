"""Tonnes of dangerous goods on each element: delivered, or else estimated from the freight."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.goods.lines import lay_lines, list_crossed, list_doubted
from rescreen.rail.goods.sections import replace_tonnes, sum_sections
from rescreen.rail.method.weighting import MEASURES, SUMS, estimate_tonnes, list_substances, weigh_tonnes
from rescreen.rail.track.sections import ENDS
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import list_corrected, warn_of_rows

FLAGS = {
    "unweighted_goods": msg("Some of its goods have an unknown UN number, and count for no lead substance"),
    "unassigned_goods": msg("Goods with an unknown operating point may belong here, and are not counted"),
}
ESTIMATED = msg("No dangerous goods are delivered, so they are estimated from the gross freight tonnes.")
WEIGHTED = msg("The weights of the lead substances are this project's assumption, not the official ones.")


def estimate_goods(gross_tonnes: np.ndarray, parameters: Parameters) -> Attribute:
    is_missing = np.isnan(gross_tonnes)
    columns = estimate_tonnes(gross_tonnes, parameters) | {"un1017_share": gross_tonnes * 0}
    columns["goods_mark"] = np.where(is_missing, "missing", "estimated")
    return Attribute(columns, assumptions=(ESTIMATED,), unknown={msg("no count of freight"): is_missing})


def add_goods(study: StudyArea, inputs: Inputs) -> Attribute:
    parameters, table_a = inputs.parameters, inputs.deliveries.get("substances")
    substances = list_substances(parameters, table_a.table if table_a else None)
    rows = inputs.deliveries["rail_goods"].table
    rows = rows.drop(columns=SUMS, errors="ignore").join(weigh_tonnes(rows, substances))
    rows, replacements = rows[rows["replaces_tonnes"].isna()], rows[rows["replaces_tonnes"].notna()]
    laid, lost = lay_lines(rows, study)
    lines = rows.groupby(["supplier", *ENDS], as_index=False)[SUMS].sum().merge(laid)
    by_supplier = lines.groupby(["section", "supplier"], as_index=False)[SUMS].sum()
    sections, used, stale = replace_tonnes(sum_sections(by_supplier, study), replacements)
    unassigned = rows[["supplier", *ENDS, "line", "un_number", "tonnes", "file", "row"]].merge(lost)
    spread = _spread(sections, study, inputs)
    limits = {name: parameters[f"rail.{name}"] for name in ("jump_ratio", "jump_tonnes", "step_tonnes")}
    loading_points = list(map(str, parameters["rail.loading_points"]))
    return replace(
        spread,
        columns={**spread.columns, "flag_unassigned_goods": study.find_on(list_doubted(unassigned, study))},
        links=_link_rows(rows, laid, used, study, inputs),
        tables={
            "goods_balance": _tabulate_balance(rows, unassigned),
            "goods_unassigned": unassigned,
            "goods_substances": _tabulate_substances(rows, substances),
            "goods_sections": sections.reset_index(),
            "goods_suppliers": by_supplier[["section", "supplier", *MEASURES]],
            "goods_limits": pd.DataFrame([limits]).assign(loading_points="\n".join(loading_points)),
        },
        findings=(*_report_numbers(rows), *stale, *_report_loading_points(loading_points, study)),
        assumptions=() if parameters.is_supplied("rail.weights") else (WEIGHTED,),
    )


def _tabulate_balance(rows: pd.DataFrame, unassigned: pd.DataFrame) -> pd.DataFrame:
    is_lost = pd.MultiIndex.from_frame(rows[ENDS]).isin(pd.MultiIndex.from_frame(unassigned[ENDS]))
    shares = {"delivered_tonnes": True, "assigned_tonnes": ~is_lost, "unassigned_tonnes": is_lost}
    parts = pd.DataFrame({name: rows["tonnes"] * share for name, share in shares.items()})
    return parts.join(rows["unweighted_tonnes"]).groupby(rows["supplier"]).agg(math.fsum).reset_index()


def _tabulate_substances(rows: pd.DataFrame, substances: pd.DataFrame) -> pd.DataFrame:
    """Show what became of each UN number, also of those that count for no lead substance."""
    table = rows.groupby("un_number")[SUMS].sum().drop(columns="un1017_tonnes")
    table.insert(0, "name", substances.groupby("un_number")["name"].first().reindex(table.index).fillna(""))
    return table.reset_index()


def _spread(sections: pd.DataFrame, study: StudyArea, inputs: Inputs) -> Attribute:
    """Give each element the tonnes of its sections."""
    columns = {name: study.sum_sections(sections[name]) for name in SUMS}
    total, chlorine = columns["dangerous_tonnes"], columns["chlorine_tonnes"]
    unweighted = columns.pop("unweighted_tonnes")
    columns["un1017_share"] = np.minimum(columns["un1017_tonnes"], chlorine) / np.where(chlorine, chlorine, 1)
    columns["flag_unweighted_goods"] = unweighted > 0
    corrected = list_corrected(inputs.deliveries["rail_goods"])
    crossed = list_crossed(corrected[corrected["replaces_tonnes"].isna()], study)
    is_corrected = study.find_on([*crossed, *sections.index[sections["replaced"]]])
    columns["goods_mark"] = np.select([np.isnan(total), is_corrected], ["missing", "corrected"], "measured")
    unknown: dict[str, np.ndarray] = {
        msg("not covered by the delivery of dangerous goods"): np.isnan(total),
        msg("too many goods of unknown UN number"): unweighted > inputs.parameters["rail.unweighted_share"] * total,
    }
    return Attribute(columns, unknown=unknown)


def _link_rows(
    rows: pd.DataFrame, laid: pd.DataFrame, replacements: pd.DataFrame, study: StudyArea, inputs: Inputs
) -> dict[str, pd.DataFrame]:
    near = rows.merge(laid[laid["section"].isin(study.incidence["section"])])
    links = {"rail_goods": study.link(pd.concat([near, replacements]))}
    if table_a := inputs.deliveries.get("substances"):
        numbers = near[["section", "un_number"]].drop_duplicates()
        links["substances"] = study.link(numbers.merge(table_a.table[["un_number", "file", "row"]]))
    return links


def _report_numbers(rows: pd.DataFrame) -> Iterator[Finding]:
    for _, part in rows[rows["unweighted_tonnes"] > 0].groupby("file", observed=True):
        tonnes = part.groupby("un_number")["tonnes"].sum().sort_values(ascending=False, kind="stable")
        some = list_some(msg("UN {number} ({t:,.0f} t)", number=number, t=amount) for number, amount in tonnes.items())
        message = msg("{t:,.0f} t count for no lead substance, as these are unknown: {un}.", t=tonnes.sum(), un=some)
        remedy = msg("Correct the number, or give [sources.substances] a Table A that has it.")
        yield from warn_of_rows("unknown_un_number", "rail_goods", part, message, remedy)


def _report_loading_points(codes: list[str], study: StudyArea) -> Iterator[Finding]:
    known = set(study.track.points["point"])
    for code in sorted(set(codes) - known):
        message = msg("rail.loading_points has '{code}'.{hint}", code=code, hint=suggest(code, known))
        yield Finding("loading_points", "warning", message, msg("Use the code of an operating point."))

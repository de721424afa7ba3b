"""Tonnes of dangerous goods on each element: delivered, or else estimated from the freight."""

import numpy as np
import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.rail.attributes import Attribute
from rescreen.rail.attributes.study import Study
from rescreen.rail.goods.lines import find_crossed, find_doubted, lay_lines
from rescreen.rail.goods.replacements import replace_tonnes
from rescreen.rail.goods.tables import tabulate_balance, tabulate_limits, tabulate_substances
from rescreen.rail.method.weighting import MEASURES, SUMS, estimate_tonnes, list_substances, weigh_tonnes
from rescreen.rail.track.sections import ENDS
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import list_corrected, warn_of_rows

FLAGS = {
    "unweighted_goods": "Some of its goods have an unknown UN number, and count for no lead substance",
    "unassigned_goods": "Goods with an unknown operating point may belong here, and are not counted",
}
ESTIMATED = "No dangerous goods are delivered, so they are estimated from the gross freight tonnes."
WEIGHTED = "The weights of the lead substances are this project's assumption, not the official ones."


def estimate_goods(gross_tonnes: np.ndarray, parameters: Parameters) -> Attribute:
    is_missing = np.isnan(gross_tonnes)
    columns = estimate_tonnes(gross_tonnes, parameters) | {"un1017_share": gross_tonnes * 0}
    columns["goods_mark"] = np.where(is_missing, "missing", "estimated")
    return Attribute(columns, assumptions=(ESTIMATED,), unknown={"no count of freight": is_missing})


def add_goods(study: Study, inputs: Inputs) -> Attribute:
    parameters, table_a = inputs.parameters, inputs.deliveries.get("substances")
    substances = list_substances(parameters, table_a.table if table_a else None)
    rows, replacements = _weigh_rows(inputs.deliveries["rail_goods"].table, substances)
    laid, lost = lay_lines(rows, study)
    by_supplier = _sum_suppliers(rows, laid)
    sections, used, stale = replace_tonnes(_sum_sections(by_supplier, study), replacements)
    unassigned = rows[["supplier", *ENDS, "line", "un_number", "tonnes", "file", "row"]].merge(lost)
    columns, unknown = _spread(sections, study, inputs)
    return Attribute(
        columns | {"flag_unassigned_goods": study.find_any(find_doubted(unassigned, study))},
        links=_link_rows(rows, laid, used, study, inputs),
        tables={
            "goods_balance": tabulate_balance(rows, unassigned),
            "goods_unassigned": unassigned,
            "goods_substances": tabulate_substances(rows, substances),
            "goods_sections": sections.reset_index(),
            "goods_suppliers": by_supplier[["section", "supplier", *MEASURES]],
            "goods_limits": tabulate_limits(parameters),
        },
        findings=(*_report_numbers(rows), *stale, *_report_loading_points(study, parameters)),
        assumptions=() if parameters.is_supplied("rail.weights") else (WEIGHTED,),
        unknown=unknown,
    )


def _weigh_rows(rows: pd.DataFrame, substances: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the delivered rows and the replacements, each with SUMS."""
    rows = rows.drop(columns=SUMS, errors="ignore").join(weigh_tonnes(rows, substances))
    return rows[rows["replaces_tonnes"].isna()], rows[rows["replaces_tonnes"].notna()]


def _sum_suppliers(rows: pd.DataFrame, laid: pd.DataFrame) -> pd.DataFrame:
    lines = rows.groupby(["supplier", *ENDS], as_index=False)[SUMS].sum().merge(laid)
    return lines.groupby(["section", "supplier"], as_index=False)[SUMS].sum()


def _sum_sections(by_supplier: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Return a row for every section. One that no line covers has no tonnes, which is not 0."""
    grouped = by_supplier.groupby("section")
    sections = study.sections[[*ENDS, "from_name", "to_name", "place", "length_m", "in_area"]]
    return sections.join(grouped[SUMS].sum()).assign(suppliers=grouped.size().reindex(sections.index, fill_value=0))


def _spread(
    sections: pd.DataFrame, study: Study, inputs: Inputs
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """Return the columns of the elements, and the reasons why some are unknown."""
    columns = {name: study.sum_sections(sections[name]) for name in SUMS}
    total, chlorine = columns["dangerous_tonnes"], columns["chlorine_tonnes"]
    unweighted = columns.pop("unweighted_tonnes")
    columns["un1017_share"] = np.minimum(columns["un1017_tonnes"], chlorine) / np.where(chlorine, chlorine, 1)
    columns["flag_unweighted_goods"] = unweighted > 0
    corrected = list_corrected(inputs.deliveries["rail_goods"])
    is_crossed = find_crossed(corrected[corrected["replaces_tonnes"].isna()], study)
    is_corrected = study.find_any(is_crossed | sections["replaced"])
    columns["goods_mark"] = np.select([np.isnan(total), is_corrected], ["missing", "corrected"], "measured")
    return columns, {
        "not covered by the delivery of dangerous goods": np.isnan(total),
        "too many goods of unknown UN number": unweighted > inputs.parameters["rail.unweighted_share"] * total,
    }


def _link_rows(
    rows: pd.DataFrame, laid: pd.DataFrame, replacements: pd.DataFrame, study: Study, inputs: Inputs
) -> dict[str, pd.DataFrame]:
    near = rows.merge(laid[laid["section"].isin(study.incidence["section"])])
    links = {"rail_goods": study.link(pd.concat([near, replacements]))}
    if table_a := inputs.deliveries.get("substances"):
        numbers = near[["section", "un_number"]].drop_duplicates()
        links["substances"] = study.link(numbers.merge(table_a.table[["un_number", "file", "row"]]))
    return links


def _report_numbers(rows: pd.DataFrame) -> list[Finding]:
    findings: list[Finding] = []
    for _, part in rows[rows["unweighted_tonnes"] > 0].groupby("file", observed=True):
        tonnes = part.groupby("un_number")["tonnes"].sum().sort_values(ascending=False, kind="stable")
        listed = list_some(f"UN {number} ({amount:,.0f} t)" for number, amount in tonnes.items())
        message = f"{tonnes.sum():,.0f} t count for no lead substance, as these are unknown: {listed}."
        remedy = "Correct the number, or give [sources.substances] a Table A that has it."
        findings += warn_of_rows("unknown_un_number", "rail_goods", part, message, remedy)
    return findings


def _report_loading_points(study: Study, parameters: Parameters) -> list[Finding]:
    known, remedy = set(study.track.points["point"]), "Use the code of an operating point."
    return [
        Finding("loading_points", "warning", f"rail.loading_points has '{code}'.{suggest(code, known)}", remedy)
        for code in map(str, parameters["rail.loading_points"])
        if code not in known
    ]

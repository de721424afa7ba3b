"""Tonnes of dangerous goods on each element: delivered, or else estimated from the freight."""

import math

import numpy as np
import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding, list_some
from rescreen.methods.parameters import Parameters
from rescreen.methods.rail.weighting import MEASURES, estimate_tonnes, list_substances, weigh_tonnes
from rescreen.modes.mode import Inputs
from rescreen.modes.rail.attributes.study import LINK_COLUMNS, Attribute, Study, warn_of_rows
from rescreen.modes.rail.goods.lines import ENDS, find_doubted, lay_lines
from rescreen.modes.rail.track.sections import name_sections

FLAGS = {
    "unweighted_goods": "Some of its goods have an unknown UN number, and count for no lead substance",
    "unassigned_goods": "Goods with an unknown operating point may belong here, and are not counted",
}
ESTIMATED = "No dangerous goods are delivered, so they are estimated from the gross freight tonnes."
WEIGHTED = "The weights of the lead substances are this project's assumption, not the official ones."
SUMS = [*MEASURES, "unweighted_tonnes"]
LIMITS = ("jump_ratio", "jump_tonnes", "step_tonnes")
MATCH_T = 0.5  # a replacement names the tonnes that it expects to within rounding


def estimate_goods(gross_tonnes: np.ndarray, parameters: Parameters) -> Attribute:
    is_missing = np.isnan(gross_tonnes)
    columns = estimate_tonnes(gross_tonnes, parameters) | {"un1017_share": gross_tonnes * 0}
    columns["goods_mark"] = np.where(is_missing, "missing", "estimated")
    return Attribute(columns, assumptions=(ESTIMATED,), unknown={"no count of freight": is_missing})


def add_goods(study: Study, inputs: Inputs) -> Attribute:
    rows, table_a = inputs.deliveries["rail_goods"].table, inputs.deliveries.get("substances")
    substances = list_substances(inputs.parameters, table_a.table if table_a else None)
    weighed = weigh_tonnes(rows, substances)
    rows = rows.drop(columns=SUMS, errors="ignore").join(weighed)
    replacements, rows = rows[rows["replaces_tonnes"].notna()], rows[rows["replaces_tonnes"].isna()]
    laid, lost = lay_lines(rows, study)
    lines = rows.groupby(["supplier", *ENDS], as_index=False)[[*SUMS, "corrected"]].sum().merge(laid)
    by_supplier = lines.groupby(["section", "supplier"], as_index=False)[[*SUMS, "corrected"]].sum()
    sections, used, stale = _replace(_sum_sections(by_supplier, study), replacements)
    unassigned = rows[["supplier", *ENDS, "line", "un_number", "tonnes", "file", "row"]].merge(lost)
    tables = {
        "goods_balance": _balance(rows, unassigned),
        "goods_unassigned": unassigned,
        "goods_substances": _tabulate_substances(rows, substances),
        "goods_sections": sections.drop(columns="corrected").reset_index(),
        "goods_suppliers": by_supplier[["section", "supplier", *MEASURES]],
        "goods_limits": _tabulate_limits(inputs.parameters),
    }
    columns, unknown = _spread(sections, study, inputs.parameters)
    columns["flag_unassigned_goods"] = study.find_any(find_doubted(unassigned, study))
    near = rows.merge(laid[laid["section"].isin(study.incidence["section"])])
    links = {"rail_goods": study.link(pd.concat([near, used]))}
    if table_a:
        numbers = near[["section", "un_number"]].drop_duplicates()
        links["substances"] = study.link(numbers.merge(table_a.table[["un_number", *LINK_COLUMNS[1:]]]))
    findings = (*_report_numbers(rows), *stale, *_report_loading_points(study, inputs.parameters))
    assumptions = () if inputs.parameters.is_supplied("rail.weights") else (WEIGHTED,)
    return Attribute(columns, links, tables, findings, assumptions, unknown)


def _sum_sections(by_supplier: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Return a row for every section. One that no line covers has no tonnes, which is not 0."""
    grouped = by_supplier.groupby("section")
    sections = study.sections[[*ENDS, "from_name", "to_name", "place", "length_m", "in_area"]]
    return sections.join(grouped[SUMS].sum()).assign(
        suppliers=grouped.size().reindex(sections.index, fill_value=0),
        corrected=grouped["corrected"].any().reindex(sections.index, fill_value=False),
    )


def _replace(sections: pd.DataFrame, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, tuple[Finding, ...]]:
    """Put a replacement in the place of a section's tonnes, if these are still the ones that it expects."""
    rows = rows.assign(section=name_sections(rows["from_point"], rows["to_point"]))
    delivered = sections["dangerous_tonnes"].fillna(0)
    fits = (rows["section"].map(delivered).astype(float) - rows["replaces_tonnes"]).abs() <= MATCH_T
    used = rows[fits].sort_values("tonnes", ascending=False, kind="stable").drop_duplicates("section")
    sections = sections.assign(delivered_tonnes=delivered, replaced=sections.index.isin(used["section"]))
    sections.loc[used["section"], SUMS] = used[MEASURES].assign(unweighted_tonnes=0.0).to_numpy(float)
    stale = [_report_stale(row, delivered) for _, row in rows.drop(used.index).iterrows()]
    return sections.assign(corrected=sections["corrected"] | sections["replaced"]), used, tuple(stale)


def _spread(
    sections: pd.DataFrame, study: Study, parameters: Parameters
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    columns = {name: study.sum_sections(sections[name]) for name in SUMS}
    total, chlorine = columns["dangerous_tonnes"], columns["chlorine_tonnes"]
    unweighted = columns.pop("unweighted_tonnes")
    columns["un1017_share"] = np.minimum(columns["un1017_tonnes"], chlorine) / np.where(chlorine, chlorine, 1)
    columns["flag_unweighted_goods"] = unweighted > 0
    columns["goods_mark"] = np.select(
        [np.isnan(total), study.find_any(sections["corrected"])], ["missing", "corrected"], "measured"
    )
    return columns, {
        "not covered by the delivery of dangerous goods": np.isnan(total),
        "too many goods of unknown UN number": unweighted > parameters["rail.unweighted_share"] * total,
    }


def _balance(rows: pd.DataFrame, unassigned: pd.DataFrame) -> pd.DataFrame:
    is_lost = pd.MultiIndex.from_frame(rows[ENDS]).isin(pd.MultiIndex.from_frame(unassigned[ENDS]))
    parts = {
        "delivered_tonnes": rows["tonnes"],
        "assigned_tonnes": rows["tonnes"] * ~is_lost,
        "unassigned_tonnes": rows["tonnes"] * is_lost,
        "unweighted_tonnes": rows["unweighted_tonnes"],
    }
    return pd.DataFrame(parts).groupby(rows["supplier"]).agg(math.fsum).reset_index()


def _tabulate_substances(rows: pd.DataFrame, substances: pd.DataFrame) -> pd.DataFrame:
    """Show what became of each UN number, also of those that count for no lead substance."""
    table = rows.groupby("un_number")[SUMS].sum().drop(columns="un1017_tonnes")
    table.insert(0, "name", substances.groupby("un_number")["name"].first().reindex(table.index).fillna(""))
    return table.reset_index()


def _tabulate_limits(parameters: Parameters) -> pd.DataFrame:
    limits = {name: [parameters[f"rail.{name}"]] for name in LIMITS}
    return pd.DataFrame(limits).assign(loading_points="\n".join(map(str, parameters["rail.loading_points"])))


def _report_numbers(rows: pd.DataFrame) -> list[Finding]:
    findings: list[Finding] = []
    for _, part in rows[rows["unweighted_tonnes"] > 0].groupby("file", observed=True):
        tonnes = part.groupby("un_number")["tonnes"].sum().sort_values(ascending=False, kind="stable")
        listed = list_some(f"UN {number} ({amount:,.0f} t)" for number, amount in tonnes.items())
        message = f"{tonnes.sum():,.0f} t count for no lead substance, as these are unknown: {listed}."
        remedy = "Correct the number, or give [sources.substances] a Table A that has it."
        findings += warn_of_rows("unknown_un_number", "rail_goods", part, message, remedy)
    return findings


def _report_stale(row: pd.Series, delivered: pd.Series) -> Finding:
    if row["section"] not in delivered:
        cause = f"there is no such section.{suggest(row['section'], delivered.index)}"
    elif abs(delivered[row["section"]] - row["replaces_tonnes"]) > MATCH_T:
        cause = f"it expects {row['replaces_tonnes']:,.0f} t, not {delivered[row['section']]:,.0f} t."
    else:
        cause = "another one replaces the same tonnes."
    message = f"The replacement for {row['section']} is not applied: {cause}"
    remedy = "Remove the correction, or renew it."
    return Finding("correction_expired", "warning", message, remedy, "rail_goods", row["file"], rows=(int(row["row"]),))


def _report_loading_points(study: Study, parameters: Parameters) -> list[Finding]:
    known, remedy = set(study.track.points["point"]), "Use the code of an operating point."
    return [
        Finding("loading_points", "warning", f"rail.loading_points has '{code}'.{suggest(code, known)}", remedy)
        for code in map(str, parameters["rail.loading_points"])
        if code not in known
    ]

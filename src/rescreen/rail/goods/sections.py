"""The tonnes of each section: the sum of its suppliers, or a correction that takes the place of that sum."""

import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.attributes.study import StudyArea
from rescreen.rail.method.weighting import MEASURES, SUMS
from rescreen.rail.track.sections import ENDS, name_sections

MATCH_T = 0.5  # a replacement names the tonnes that it expects to within rounding


def sum_sections(by_supplier: pd.DataFrame, study: StudyArea) -> pd.DataFrame:
    """Return a row for every section. One that no line covers has no tonnes, which is not 0."""
    grouped = by_supplier.groupby("section")
    sections = study.sections[[*ENDS, "from_name", "to_name", "place", "length_m", "in_area"]]
    return sections.join(grouped[SUMS].sum()).assign(suppliers=grouped.size().reindex(sections.index, fill_value=0))


def replace_tonnes(
    sections: pd.DataFrame, rows: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, tuple[Finding, ...]]:
    """Put a replacement in the place of a section's tonnes, if these are still the ones that it expects.

    Return the sections, the replacements that were used, and a warning for each of the others.
    """
    rows = rows.assign(section=name_sections(rows["from_point"], rows["to_point"]))
    delivered = sections["dangerous_tonnes"].fillna(0)
    fits = (rows["section"].map(delivered).astype(float) - rows["replaces_tonnes"]).abs() <= MATCH_T
    used = rows[fits].sort_values("tonnes", ascending=False, kind="stable").drop_duplicates("section")
    sections = sections.assign(delivered_tonnes=delivered, replaced=sections.index.isin(used["section"]))
    sections.loc[used["section"], SUMS] = used[MEASURES].assign(unweighted_tonnes=0.0).to_numpy(float)
    stale = [_report_stale(row, delivered) for _, row in rows.drop(used.index).iterrows()]
    return sections, used, tuple(stale)


def _report_stale(row: pd.Series, delivered: pd.Series) -> Finding:
    section, expected = row["section"], row["replaces_tonnes"]
    if section not in delivered:
        cause = msg("there is no such section.{hint}", hint=suggest(section, delivered.index))
    elif abs(delivered[section] - expected) > MATCH_T:
        cause = msg("it expects {expected:,.0f} t, not {found:,.0f} t.", expected=expected, found=delivered[section])
    else:
        cause = msg("another one replaces the same tonnes.")
    message = msg("The replacement for {section} is not applied: {cause}", section=section, cause=cause)
    remedy = msg("Remove the correction, or renew it.")
    return Finding("correction_expired", "warning", message, remedy, "rail_goods", row["file"], rows=(int(row["row"]),))

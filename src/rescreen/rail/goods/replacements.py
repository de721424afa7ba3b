"""Corrections that take the place of all that was delivered for a section."""

import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.rail.method.weighting import MEASURES, SUMS
from rescreen.rail.track.sections import name_sections

MATCH_T = 0.5  # a replacement names the tonnes that it expects to within rounding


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
    if row["section"] not in delivered:
        cause = f"there is no such section.{suggest(row['section'], delivered.index)}"
    elif abs(delivered[row["section"]] - row["replaces_tonnes"]) > MATCH_T:
        cause = f"it expects {row['replaces_tonnes']:,.0f} t, not {delivered[row['section']]:,.0f} t."
    else:
        cause = "another one replaces the same tonnes."
    message = f"The replacement for {row['section']} is not applied: {cause}"
    remedy = "Remove the correction, or renew it."
    return Finding("correction_expired", "warning", message, remedy, "rail_goods", row["file"], rows=(int(row["row"]),))

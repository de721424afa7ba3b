"""What a release rests on, for the report: each source with its years, and every parameter that nothing vouches for."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from rescreen.messages import msg
from rescreen.messages.terms import name_term
from rescreen.outputs.workbook.sheets import list_unpublished_parameters
from rescreen.release.making.draft import Draft
from rescreen.release.records.manifest import Manifest
from rescreen.risk.parameters import Parameter
from rescreen.sources.snapshot import Snapshot


@dataclass(frozen=True)
class SourceRow:
    name: str
    years: str
    snapshot: Snapshot | None = None  # none for statistics that are shipped with the program
    credit: str = ""


def list_sources(draft: Draft) -> list[SourceRow]:
    manifest, rows = draft.manifest, []
    for role, ingredient in manifest.recipe.sources.items():
        table = draft.inputs.deliveries[role].table if role in draft.inputs.deliveries else pd.DataFrame({"file": []})
        year = manifest.sources[role].year if role in manifest.sources else None
        for snapshot in ingredient.snapshots:
            own = table[table["file"] == snapshot.name] if len(ingredient.snapshots) > 1 else table
            credit = " · ".join(filter(None, (snapshot.licence, snapshot.credit)))
            rows.append(SourceRow(name_term(role), _span_years(own) or str(year or ""), snapshot, credit))
    groups = {group for mode in manifest.modes.values() for group in mode.parameter_groups}
    for name, one in manifest.recipe.parameters.items():
        if one.table and name.split(".")[0] in groups and (years := _span_years(pd.DataFrame(one.value))):
            rows.append(SourceRow(msg(one.about), years, credit=msg(one.source)))
    return rows


def list_assumed(manifest: Manifest) -> dict[str, Parameter]:
    """List the parameters of the modes and of the site assessments."""
    listed = list_unpublished_parameters(manifest)
    for case in (case for result in manifest.assessments.values() for case in result.cases.values()):
        for mark in ("assumed", "supplied"):
            for one in getattr(case, mark):
                listed.setdefault(one.name, Parameter.model_construct(mark=mark, **dict(one)))  # keeps its messages
    return dict(sorted(listed.items()))


def _span_years(table: pd.DataFrame) -> str:
    years: Iterable[float] = ()
    if "year" in table:
        years = pd.to_numeric(table["year"], errors="coerce").dropna().unique()
    elif "date" in table:
        years = pd.to_datetime(table["date"], errors="coerce").dt.year.dropna().unique()
    ends = sorted(years)
    return "–".join(dict.fromkeys(f"{year:.0f}" for year in (*ends[:1], *ends[-1:])))

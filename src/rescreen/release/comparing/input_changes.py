"""Which sources, parameters, corrections and settings differ between two releases."""

import json
from typing import Any

from rescreen.digest import digest
from rescreen.messages import join, msg
from rescreen.network.elements import draw_area
from rescreen.release.records.comparison import InputChange
from rescreen.release.records.manifest import Manifest, SourceSummary
from rescreen.risk.parameters import Parameter
from rescreen.sources.snapshot import Snapshot

Described = dict[tuple[str, str], tuple[Any, str]]  # kind and name → what is compared, and what is shown


def list_input_changes(before: Manifest, after: Manifest) -> list[InputChange]:
    old, new = _describe_inputs(before, after), _describe_inputs(after, before)
    absent = (None, None)
    return [
        InputChange(kind=key[0], name=key[1], before=old.get(key, absent)[1], after=new.get(key, absent)[1])
        for key in {**new, **old}
        if old.get(key, absent)[0] != new.get(key, absent)[0]
    ]


def _describe_inputs(manifest: Manifest, other: Manifest) -> Described:
    recipe = manifest.recipe
    described: Described = {}
    for role, source in manifest.sources.items():
        snapshots = recipe.sources[role].snapshots if role in recipe.sources else []  # a what-if can add a role
        described["source", role] = source.content_key, _describe_source(source, snapshots)
    for name, parameter in recipe.parameters.items():
        if parameter != other.recipe.parameters.get(name):  # spares hashing every table
            described["parameter", name] = (parameter.value, parameter.mark), _describe_parameter(parameter)
    for correction in recipe.corrections:
        target = ", ".join(f"{key} = {value}" for key, value in (correction.where or correction.add).items())
        edit = f"{correction.expected} → {correction.value}"
        action = msg("add") if correction.add else msg("drop") if correction.drop else edit
        name = f"{correction.role} ({target}) {correction.column}".strip()
        described["correction", name] = correction, join([action, f"{correction.author}: {correction.reason}"], "; ")
    for name, content in recipe.assessments.items():
        described["assessment", name] = content, msg("version {key}", key=digest(content)[:8])
    for name, result in manifest.assessments.items():
        described |= {("assessment", f"{name}, {subject}"): (one, one) for subject, one in result.verdicts.items()}
    for name, value in {"name": recipe.name, "area": recipe.area, "crs": recipe.crs}.items():
        described["setting", name] = value, json.dumps(value, ensure_ascii=False)
    if isinstance(recipe.area, str):
        shown = msg(
            "an outline of {km2:,.1f} km² ({key})", km2=draw_area(recipe.area).area / 1e6, key=digest(recipe.area)[:8]
        )
        described["setting", "area"] = recipe.area, shown
    described["program", "rescreen"] = recipe.program, f"{recipe.version} ({recipe.program[:8]})"
    return described


def _describe_source(source: SourceSummary, snapshots: list[Snapshot]) -> str:
    """Name a source with its totals, its snapshots, and the version of its data as read and corrected."""
    totals = [
        msg("{name} {sum:,.0f}", name=msg(name.replace("_", " ")), sum=total) for name, total in source.totals.items()
    ]
    facts = [source.year or msg("no year"), msg("{count:,} rows", count=source.rows), *totals]
    facts += [msg("version {key}", key=source.content_key[:8])]
    facts += [msg("snapshot {key}", key=snapshot.sha256[:8]) for snapshot in snapshots]
    return msg("{file} ({facts})", file=source.file, facts=join(facts, "; "))


def _describe_parameter(parameter: Parameter) -> str:
    mark = join([msg(parameter.mark), digest(parameter.value)[:8] if parameter.table else ""])
    if parameter.table:
        return msg("table of {count} rows ({mark})", count=len(parameter.value), mark=mark)
    return msg("{value} ({mark})", value=join([str(parameter.value), msg(parameter.unit)]), mark=mark)

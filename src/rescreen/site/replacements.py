"""The parameters that an assessment replaces. Of a table it changes single cells, and needs no other file."""

from collections.abc import Mapping
from typing import Any

from rescreen.config.section import Section, parse_section
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.risk.parameters import Parameters
from rescreen.site.assessment_file import EventChange, Lethality, UseChange, check_name
from rescreen.site.method.events import list_bands, list_rates
from rescreen.sources.overrides import override_parameters

TABLES: dict[str, tuple[str, type[Section]]] = {"events": ("event", EventChange), "land_uses": ("use", UseChange)}


def replace_parameters(parameters: Parameters, values: Mapping[str, Any], place: str) -> Parameters:
    """Lay an assessment's values over the parameters. Names may also stand under `site`, as in rescreen.toml."""
    values = dict(values)
    if isinstance(values.get("site"), dict):
        values |= values.pop("site")
    if "lethality" in values:
        raise UsageError("{at}, parameters.lethality: give it in a case, as [baseline.lethality.EVENT].", at=place)
    for name in TABLES:
        if name in values:
            parameters = _replace_cells(parameters, name, values.pop(name), f"{place}, parameters.{name}")
    return override_parameters(parameters, {"site": values}, place, None)


def replace_lethality(parameters: Parameters, changes: Mapping[str, Mapping[str, Lethality]], place: str) -> Parameters:
    if not changes:
        return parameters
    bands, cells = list_bands(parameters), {}
    for event, by_band in changes.items():
        check_name(event, list_rates(parameters), place)
        for band, shares in by_band.items():
            check_name(band, bands, f"{place}.{event}")
            cells[event, bands[band]] = shares.model_dump(exclude_none=True)
    rows = [row | cells.get((row["event"], row["to_m"]), {}) for row in parameters["site.lethality"]]
    return parameters.replace({"site.lethality": rows}, _name_source(place, changes))


def _replace_cells(parameters: Parameters, name: str, changes: Any, place: str) -> Parameters:
    key, model = TABLES[name]
    rows = {row[key]: row for row in parameters[f"site.{name}"]}
    if not isinstance(changes, dict):
        raise UsageError("{at}: name the row to change, as in [parameters.{key}].", at=place, key=f"{name}.{min(rows)}")
    for row, given in changes.items():
        check_name(row, rows, place)
        cells = parse_section(model, given, f"{place}.{row}").model_dump(exclude_none=True)
        rows[row] = rows[row] | cells | ({"assumed": None} if rows[row].get("assumed") in cells else {})
    return parameters.replace({f"site.{name}": list(rows.values())}, _name_source(place, changes))


def _name_source(place: str, rows: Mapping[str, object]) -> str:
    return msg("Changed in {place} for {rows}", place=place, rows=", ".join(rows))

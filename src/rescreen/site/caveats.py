"""What a case's result rests on, which goes with it wherever it is shown."""

from collections.abc import Iterable
from typing import Any

from rescreen.risk.parameters import Parameters
from rescreen.site.assessment_file import Case
from rescreen.site.method.events import list_bands
from rescreen.site.method.land_use import list_land_uses
from rescreen.site.method.risk import LINES, list_line_parameters


def label_verdicts(
    verdicts: dict[str, str], parameters: Parameters, has_element: bool, has_land_use: bool
) -> dict[str, str]:
    """Land use gives only people, so it leaves the individual risks, named BAND.PLACE, as they are."""
    labelled = {}
    for name, verdict in verdicts.items():
        labels = ["estimated"] if has_element or (has_land_use and "." not in name) else []
        if name in LINES and not all(map(parameters.is_supplied, list_line_parameters(name))):
            labels.append("unconfirmed")
        labelled[name] = f"{verdict} ({', '.join(labels)})" if labels and verdict != "unknown" else verdict
    return labelled


def list_case_notes(case: Case, parameters: Parameters, has_element: bool) -> list[str]:
    reach_m = max(list_bands(parameters).values())
    notes = [
        f"The land use '{use.use}' at {use.distance_m:g} m lies beyond {reach_m:g} m and is not counted."
        for use in case.land_use
        if use.distance_m > reach_m
    ]
    if case.land_use:
        notes.append("The people include an estimate from land use.")
    if not has_element and case.wagons is None:
        notes.append("The case states no wagons, so its risks are unknown.")
    if not has_element and not case.people and not case.land_use:
        notes.append("The case states no people, so its societal risk is unknown.")
    return notes


def list_assumed(names: list[str], uses: list[str], parameters: Parameters) -> list[dict[str, Any]]:
    """A default counts as assumed even if published: it was published for another place."""
    lines = [name for line in LINES for name in list_line_parameters(line)]
    assumed = [
        _describe(name, parameters) for name in dict.fromkeys([*names, *lines]) if not parameters.is_supplied(name)
    ]
    return assumed + [
        {
            "name": f"site.land_uses.{name}.{use['assumed']}",
            "value": use[use["assumed"]],
            "unit": "",
            "about": f"The {use['assumed'].replace('_', ' ')} of the use '{name}'",
            "source": "This project",
        }
        for name, use in list_land_uses(parameters).items()
        if name in uses and use.get("assumed") in use
    ]


def list_supplied(names: Iterable[str], parameters: Parameters) -> list[dict[str, Any]]:
    return [_describe(name, parameters) for name in names if parameters.is_supplied(name)]


def _describe(name: str, parameters: Parameters) -> dict[str, Any]:
    return {"name": name} | parameters.records[name].model_dump(include={"value", "unit", "about", "source"})

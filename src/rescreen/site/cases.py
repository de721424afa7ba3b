"""From a case as the user states it to the method's inputs."""

from typing import Any

import numpy as np

from rescreen.errors import UsageError
from rescreen.risk.parameters import Parameters
from rescreen.site.assessment_file import Case, LandUse, People, check_name
from rescreen.site.caveats import label_verdicts, list_assumed, list_case_notes, list_supplied
from rescreen.site.element import USES, Element, Estimate
from rescreen.site.method.case import Site, assess_site
from rescreen.site.method.events import PLACES, list_bands
from rescreen.site.method.land_use import PERIODS, estimate_people, list_land_uses
from rescreen.site.replacements import replace_lethality, replace_parameters

SETTINGS = ("length_m", "day_share", "speed_kmh", "trains_per_day")


def assess_case(case: Case, place: str, parameters: Parameters, element: Element | None) -> dict[str, Any]:
    """`place` begins each message, as in 'site.toml, baseline'."""
    parameters = replace_parameters(parameters, case.parameters, place)
    parameters = replace_lethality(parameters, case.lethality, f"{place}.lethality")
    estimate = Estimate()
    if element:
        estimate = element.estimate(case.length_m or parameters["site.length_m"], parameters)
        parameters = _count_petrol_once(parameters)
    stated = estimate.traffic | case.model_dump(include={*SETTINGS, "building_distances_m"}, exclude_none=True)
    settings = {name: stated.get(name, parameters[f"site.{name}"]) for name in (*SETTINGS, "building_distances_m")}
    wagons, people = case.wagons, _count_people(case, place, parameters)
    if element:
        wagons = _add_wagons(estimate.wagons, wagons or {})
        people = None if estimate.people is None else estimate.people + (0 if people is None else people)
    result = assess_site(Site(wagons, people, **settings), parameters)
    defaults = [f"site.{name}" for name in SETTINGS if name not in stated]
    uses = [*(USES if estimate.people is not None else ()), *(one.use for one in case.land_use)]
    return result | {
        "name": case.name,
        "verdicts": label_verdicts(result["verdicts"], parameters, bool(element), bool(case.land_use)),
        "notes": [*estimate.notes, *list_case_notes(case, parameters, bool(element))],
        "assumed": list_assumed([*defaults, *estimate.parameters], uses, parameters),
        "supplied": list_supplied([*parameters.select("site"), *estimate.parameters], parameters),
    }


def _count_people(case: Case, place: str, parameters: Parameters) -> np.ndarray | None:
    parts = [_read_people(case.people, place, parameters)] if case.people else []
    for number, use in enumerate(case.land_use, 1):
        parts.append(_read_land_use(use, f"{place}.land_use.{number}", parameters))
    return np.sum(parts, axis=0) if parts else None


def _read_people(people: People, place: str, parameters: Parameters) -> np.ndarray:
    bands = list(list_bands(parameters))
    counts = np.zeros((len(PERIODS), len(bands), len(PLACES)))
    for at, period in enumerate(PERIODS):
        for band, persons in getattr(people, period).items():
            check_name("band", band, bands, f"{place}.people.{period}")
            counts[at, bands.index(band)] = persons.outdoors, persons.indoors
    return counts


def _read_land_use(given: LandUse, place: str, parameters: Parameters) -> np.ndarray:
    uses = list_land_uses(parameters)
    check_name("use", given.use, list(uses), place)
    unit = uses[given.use]["unit"]
    quantities = given.model_dump(include={"area_m2", "dwellings"}, exclude_none=True)
    if list(quantities) != [unit]:
        raise UsageError(f"{place}: the use '{given.use}' is counted by {unit}. Give that key alone.")
    limits = list(list_bands(parameters).values())
    return estimate_people(uses[given.use], quantities[unit], given.distance_m, limits)


def _count_petrol_once(parameters: Parameters) -> Parameters:
    """An element's tonnes are already weighted to petrol, so the method must not take its share again."""
    if parameters.is_supplied("site.petrol_share"):
        return parameters
    return parameters.replace({"site.petrol_share": 1.0}, "the element, whose tonnes are weighted already")


def _add_wagons(known: dict[str, float] | None, added: dict[str, float]) -> dict[str, float] | None:
    if known is None:
        return None
    return {name: known.get(name, 0) + added.get(name, 0) for name in sorted(known | added)}

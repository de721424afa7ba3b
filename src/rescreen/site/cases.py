"""One case of an assessment, from what the user states to its risks and verdicts."""

import numpy as np

from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.risk.parameters import Parameters
from rescreen.site.assessment_file import Case, check_name
from rescreen.site.caveats import label_verdicts, list_assumed, list_case_notes, list_supplied
from rescreen.site.element import USES, Element, Estimate
from rescreen.site.method import risk
from rescreen.site.method.events import PLACES, build_events, list_bands
from rescreen.site.method.impact import find_impact
from rescreen.site.method.land_use import PERIODS, estimate_people, list_land_uses
from rescreen.site.replacements import replace_lethality, replace_parameters
from rescreen.site.result import ByBand, CaseResult

SETTINGS = ("length_m", "day_share", "speed_kmh", "trains_per_day", "building_distances_m")


def assess_case(case: Case, place: str, parameters: Parameters, element: Element | None) -> CaseResult:
    """Assess a case. `place` begins each error, as in 'site.toml, baseline'."""
    parameters = replace_parameters(parameters, case.parameters, place)
    parameters = replace_lethality(parameters, case.lethality, f"{place}.lethality")
    estimate, wagons, people = Estimate(), case.wagons, _count_people(case, place, parameters)
    if element:
        estimate = element.estimate(case.length_m or parameters["site.length_m"], parameters)
        wagons, people = estimate.add(wagons or {}, people)
        if not parameters.is_supplied("site.petrol_share"):
            parameters = parameters.replace(
                {"site.petrol_share": 1.0}, msg("the element, whose tonnes are weighted already")
            )
    stated = estimate.traffic | case.model_dump(include=set(SETTINGS), exclude_none=True)
    given = {name: stated.get(name, parameters[f"site.{name}"]) for name in SETTINGS}
    bands, frequencies, individual, societal = list_bands(parameters), None, None, None
    if wagons is not None:
        events = build_events(wagons, parameters)
        frequencies = dict(zip(events.names, events.frequency.tolist(), strict=True))
        individual = _name_bands(risk.find_individual_risk(events), bands)
        if people is not None:
            societal = risk.find_societal_risk(events, people, given["day_share"], given["length_m"], parameters)
    verdicts = risk.judge_societal_risk(societal) | {
        f"{band}.{one}": risk.judge_individual_risk(individual[band][one], parameters) if individual else msg("unknown")
        for band in bands
        for one in PLACES
    }
    defaults = [f"site.{name}" for name in SETTINGS[:-1] if name not in stated]
    uses = [*(USES if estimate.people is not None else ()), *(one.use for one in case.land_use)]
    return CaseResult(
        **given,
        name=case.name,
        wagons=wagons,
        people=None if people is None else {name: _name_bands(people[at], bands) for at, name in enumerate(PERIODS)},
        bands=bands,
        individual_limits={name: parameters[f"site.individual_{name}"] for name in ("lower", "upper")},
        frequencies=frequencies,
        individual_risk=individual,
        societal_risk=societal,
        impact=find_impact(given["speed_kmh"], given["trains_per_day"], given["building_distances_m"], parameters),
        verdicts=label_verdicts(verdicts, parameters, bool(element), bool(case.land_use)),
        notes=[*estimate.notes, *list_case_notes(case, parameters, bool(element))],
        assumed=list_assumed([*defaults, *estimate.parameters], uses, parameters),
        supplied=list_supplied([*parameters.select("site"), *estimate.parameters], parameters),
    )


def _count_people(case: Case, place: str, parameters: Parameters) -> np.ndarray | None:
    """Return the people that a case states, and those of its land uses, as periods × bands × places."""
    bands = list_bands(parameters)
    counts = np.zeros((len(PERIODS), len(bands), len(PLACES)))
    for at, period in enumerate(PERIODS):
        for band, persons in getattr(case.people, period, {}).items():
            check_name(band, bands, f"{place}.people.{period}")
            counts[at, list(bands).index(band)] = persons.outdoors, persons.indoors
    for number, given in enumerate(case.land_use, 1):
        uses, where = list_land_uses(parameters), f"{place}.land_use.{number}"
        check_name(given.use, uses, where)
        unit = uses[given.use]["unit"]
        if given.model_fields_set != {"use", "distance_m", unit}:
            raise UsageError("{place}: this use is counted by {unit}. Give that key alone.", place=where, unit=unit)
        counts += estimate_people(uses[given.use], getattr(given, unit), given.distance_m, list(bands.values()))
    return counts if case.people or case.land_use else None


def _name_bands(values: np.ndarray, bands: dict[str, float]) -> ByBand:
    return {band: dict(zip(PLACES, row, strict=True)) for band, row in zip(bands, values.tolist(), strict=True)}
